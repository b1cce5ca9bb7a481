"""The calculation notes of a sewer: their chapters, in order."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import least_in_group, sum_by
from ..base.journal import Journal
from ..base.language import tr
from ..base.table import columns_of
from ..columns import Clearances, Quarters, Works
from ..norms.figures import Topic
from ..plan.labelling import with_label_room
from ..sewer.clearances import clearance_line
from ..sewer.design import SewerDesign
from ..sewer.flows import Drained
from ..sewer.profile import route_of, way_down
from ..sewer.settings import FlowRules
from .chapters import sewer_levels
from .chapters.demand import quarters_chapter
from .chapters.existing import sewer_works_chapter, splits_chapter
from .chapters.parts import MOST_PICTURED
from .chapters.sewer_flows import by_own_area, flows_chapter
from .chapters.summary import figures_grid, flow_figures, given_grid, sewer_summary_chapter
from .charts.sewer_map import sewer_map
from .charts.sewer_profile import SewerProfile
from .document import Block, Chapter, Field, Grid, Note, Text, field_of
from .note import finished_note

PIPES_TO_A_STRIP, MOST_STRIPS = 22, 4


def sewer_note(design: SewerDesign, works: Works, route: str, journal: Journal) -> Note:
    flows = design.rules.flows
    steps = (
        _plan_chapter,
        lambda _: quarters_chapter(design.drained.quarters),
        lambda _: flows_chapter(design.drained, flows),
        sewer_levels.hydraulics_chapter,
        sewer_levels.levels_chapter,
        sewer_levels.lifts_chapter,
        lambda _: _profile_chapter(design, route, journal),
        lambda _: splits_chapter(design.sewer),
        lambda _: sewer_works_chapter(works),
        sewer_levels.quantities_chapter,
        sewer_levels.manholes_chapter,
    )
    chapters = []
    for done, step in enumerate(steps):
        journal.advance(done / len(steps))
        chapters.append(step(design))
    summary = sewer_summary_chapter(design, journal.findings)
    title = tr("Gravity sewers: calculation note")
    note = finished_note(
        title, [summary, *chapters], [design.rules], [Topic.SEWER, Topic.PRICES], journal
    )
    given = given_grid(design.drained.quarters, design.drained.inflows.consumers)
    if (terms := by_own_area(design.drained.sewer.pipes, flows)) and given is None:
        area_ha = np.nansum(design.drained.sewer.pipes.area_ha)
        homes = {name: terms[name] for name in ("density", "norm_l")}
        given = given_grid(Quarters.from_rows([{"area_ha": area_ha, **homes}]), None)
    return replace(note, subject=tr("Gravity sewers of a town"), given=given)


def flows_note(drained: Drained, rules: FlowRules, journal: Journal) -> Note:
    summary = Chapter(tr("Summary"), [figures_grid(tr("Key figures"), flow_figures(drained.sewer))])
    chapters = [summary, quarters_chapter(drained.quarters), flows_chapter(drained, rules)]
    title = tr("{subject}: calculation note", subject=chapters[-1].title)
    return finished_note(title, chapters, [rules], [Topic.SEWER], journal)


def clearances_note(found: Clearances, settings: Any, journal: Journal) -> Note:
    title = tr("Clearances")
    fields = [field_of(found, name) for name in columns_of(Clearances)]
    fields[2] = Field(tr("Kind"), [*map(tr, found.kind)])
    for place, flags in ((3, found.crossing), (-1, found.passes)):
        words = [{0: tr("no"), 1: tr("yes")}.get(flag, "") for flag in flags]
        fields[place] = Field(fields[place].heading, words)
    failed = frozenset(np.flatnonzero(found.passes == 0).tolist())
    blocks: list[Block] = [Text(clearance_line(found), alarm=bool(failed))]
    chapter = Chapter(title, blocks + [Grid(title, fields, failed)] * bool(len(found)))
    return finished_note(
        tr("{subject}: calculation note", subject=title),
        [chapter],
        [settings],
        [Topic.CLEARANCES],
        journal,
    )


def _pictured(design: SewerDesign) -> list[tuple[int, int]]:
    """The longest trees: each one's part and outfall."""
    sewer = design.sewer
    outfalls = np.flatnonzero(sewer.is_root)
    length_m = sum_by(sewer.part[sewer.start], sewer.pipes.length_m, sewer.part.max() + 1)
    outfalls = outfalls[
        least_in_group(
            sewer.part[outfalls],
            -sum_by(sewer.end, sewer.pipes.flow_ls, len(sewer.nodes))[outfalls],
        )
    ]
    outfalls = outfalls[np.lexsort((outfalls, -length_m[sewer.part[outfalls]]))]
    return [(sewer.part[node], node) for node in outfalls[:MOST_PICTURED]]


def _plan_chapter(design: SewerDesign) -> Chapter:
    sewer, blocks = with_label_room(design.sewer), list[Block]()
    for part, outfall in _pictured(design):
        caption = tr(
            "The sewers to outfall {outfall}, with each manhole's name and depth",
            outfall=sewer.nodes.id[outfall],
        )
        blocks.append(sewer_map(sewer, part, design.drained.parts).picture(caption))
    return Chapter(tr("Plan"), blocks)


def _profile_chapter(design: SewerDesign, route: str, journal: Journal) -> Chapter:
    sewer, blocks = design.sewer, list[Block]()
    routes = [way_down(sewer, int(np.argmax(sewer.part == part))) for part, _ in _pictured(design)]
    for place, pipes in enumerate([route_of(sewer, route, journal)] if route.strip() else routes):
        strips = min(-(-len(pipes) // PIPES_TO_A_STRIP), 1 if place else MOST_STRIPS)
        for strip in np.array_split(pipes, strips):
            journal.advance()
            ends = {
                "first": sewer.pipes.from_node[strip[0]],
                "last": sewer.pipes.to_node[strip[-1]],
            }
            sheet = SewerProfile(design, strip, None).for_note()
            blocks.append(sheet.picture(tr("Profile from node {first} to node {last}", **ends)))
    return Chapter(tr("Longitudinal profile"), blocks)
