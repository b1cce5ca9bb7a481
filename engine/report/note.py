"""The calculation note of a water design: its chapters, in order."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ..base.journal import Journal
from ..base.language import tr
from ..base.settings import values_in
from ..base.table import Mark
from ..columns import Isolines
from ..norms.figures import Topic
from ..norms.in_force import norm
from ..plan.labelling import with_label_room
from ..town.demand import Demand, DemandRules
from ..town.quarters import QuarterSettings
from ..water.design import Design
from ..water.heads.profile import part_profile, profile_of
from ..water.sizing.by_flow import Sizing
from .chapters import overview
from .chapters.balancing import balancing_chapter
from .chapters.demand import demand_chapter, drawn_demand_chapter, quarters_chapter
from .chapters.draws import draws_chapter
from .chapters.heads import heads_chapter, profile_chapter
from .chapters.norms import norms_chapter, sources_on
from .chapters.parts import pictured_parts
from .chapters.plan import plan_chapter
from .chapters.scheme import scheme_chapter
from .chapters.summary import given_grid, summary_chapter
from .document import Chapter, Note
from .results import chapter_of, topics_of


def water_note(
    design: Design, isolines: Isolines, route: str, is_diagram: bool, journal: Journal
) -> Note:
    design = replace(design, network=with_label_room(design.network))
    network, terrain = design.network, design.terrain
    if route.strip():
        profiles = [profile_of(network, route, terrain, journal)]
    else:
        fed_parts = [fed_part for fed_part, _, _ in pictured_parts(network, "")]
        profiles = [part_profile(network, fed_part, terrain, journal) for fed_part in fed_parts]
    steps = (
        lambda design: plan_chapter(design, is_diagram),
        lambda design: quarters_chapter(design.quarters),
        drawn_demand_chapter,
        draws_chapter,
        scheme_chapter,
        balancing_chapter,
        lambda design: heads_chapter(design, isolines),
        lambda _: profile_chapter(profiles, design.judgement.hours if design.judgement else {}),
        overview.bill_chapter,
    )
    middle = []
    for done, step in enumerate(steps):
        journal.advance(done / len(steps))
        middle.append(step(design))
    middle[-1:-1] = map(
        chapter_of, (*(design.judgement.checks if design.judgement else ()), *design.later)
    )
    # Last, because the chapters above may add findings.
    summary = summary_chapter(design, journal.findings)
    title = tr("Water supply network: calculation note")
    topics = topics_of([*(design.judgement.checks if design.judgement else ()), *design.later])
    topics |= {Topic.HEADS} | ({Topic.DEMAND, Topic.FIRE} if design.demand else set())
    if ((network.pipes.marked("dn_mm") == Mark.DERIVED) & ~network.pipes.is_existing).any():
        topics |= {Topic.SIZING, *[Topic.ECONOMY] * (design.rules.sizing.sizing is Sizing.PRICES)}
    settings = overview.settings_behind(design, is_diagram)
    note = finished_note(title, [summary, *middle], settings, topics, journal)
    given = given_grid(design.quarters, design.demand.town.consumers if design.demand else None)
    return replace(note, subject=tr("Water supply network of a town"), given=given)


def demand_note(
    demand: Demand, rules: DemandRules, homes: QuarterSettings, journal: Journal
) -> Note:
    town, own = demand.town, demand_chapter(demand, rules)
    title = tr("{subject}: calculation note", subject=own.title)
    chapters, topics = [quarters_chapter(town.quarters), own], [Topic.DEMAND, Topic.FIRE]
    note = finished_note(title, chapters, [homes, rules], topics, journal)
    return replace(note, subject=own.title, given=given_grid(town.quarters, town.consumers))


def step_note(results: Sequence[Any], settings: Sequence[Any], journal: Journal) -> Note:
    chapters = [*map(chapter_of, results)]
    title = tr("{subject}: calculation note", subject=chapters[0].title)
    return finished_note(title, chapters, settings, topics_of(results), journal)


def finished_note(
    title: str,
    chapters: list[Chapter],
    settings: Sequence[Any],
    topics: Collection[Topic],
    journal: Journal,
) -> Note:
    """With the findings, the settings and the norms on these topics after the chapters."""
    listed = {spec.figure for spec, _ in values_in(*settings).values()}
    last = [
        overview.findings_chapter(journal.findings),
        overview.settings_chapter(settings, journal),
        norms_chapter(topics, listed),
    ]
    is_sewer = bool({Topic.SEWER, Topic.CLEARANCES} & {*topics})
    subtitle = tr(
        "Made with Vodohin, by the textbook method that follows DBN V.2.5-{part}. It is not a "
        "certified check against the norm.",
        part="75" if is_sewer else "74",
    )
    if norm().as_stored():
        subtitle += " " + tr("Your own norms replace some of its figures.")
    body, appendices = ([one for one in chapters if one.is_appendix == it] for it in (False, True))
    chapters = [one for one in (*body, last[0], *appendices, *last[1:]) if one.blocks]
    return Note(title, subtitle, chapters, chapters[0].title, sources=sources_on(is_sewer))
