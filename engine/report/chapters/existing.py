"""The chapters on a network that is in the ground: valves, works, splits and applicants."""

import numpy as np

from ...base.language import tr
from ...columns import Works
from ...norms.materials import Material, SewerMaterial
from ...plan.labelling import with_label_room
from ...sewer.connection import Drains
from ...sewer.network import Sewer
from ...town.answers import shortened, works_lines
from ...water.cases.valving import Valving
from ...water.existing.connection import Connections
from ...water.existing.works import Proposal
from ...water.heads.piezometry import with_dictating
from ...water.summary.existing import connection_lines, proposal_lines
from ..charts.case_maps import segment_map, spare_map, works_map
from ..document import Block, Chapter, Field, Grid, Text, field_of
from .cases import verdict_text
from .parts import MOST_PICTURED, all_fields, pictured_parts


def valving_chapter(found: Valving) -> Chapter:
    network, segments = with_label_room(found.check.network), found.segments
    blocks: list[Block] = [
        segment_map(found, network, part).picture(caption)
        for _, part, caption in pictured_parts(network, tr("Segments and their valves"))
    ]
    fails = (segments.cut_ok == 0) | (segments.burst_ok == 0)
    order = np.lexsort((-segments.cut_ls.round(6), ~fails))
    fields = all_fields(segments.take(order), "n_valves", "burst_ok", "cut_ok", "burst_node")
    blocks.append(Grid(tr("Segments, the worst first"), fields, frozenset(range(fails.sum()))))
    if len(found.sites):
        text = tr(
            "One more valve parts a segment in two, so that a burst shuts less. Each row is the "
            "best place in its segment, and is counted as the only valve added."
        )
        blocks += [Text(text), Grid(tr("Where a valve helps most"), all_fields(found.sites))]
    return Chapter(tr("Segments and valves"), blocks)


def _works_grid(works: Works, materials: type[Material] | type[SewerMaterial]) -> Grid:
    words = {"replace": tr("Replace"), "parallel": tr("Lay a second pipe")}
    fields = [
        field_of(works, "pipe"),
        Field(tr("Work"), [words[one] for one in works.work]),
        Field(tr("Material"), [materials[one.upper()].label for one in works.material]),
        *all_fields(works, "pipe", "cause", "work", "material", "chosen"),
    ]
    title = tr("Works, the cheapest first. The proposed way is bold, and the other way follows it")
    return Grid(title, fields, frozenset(np.flatnonzero(works.chosen == 1).tolist()))


def works_chapter(proposal: Proposal) -> Chapter:
    blocks: list[Block] = [Text(f"{line}.") for line in proposal_lines(proposal)]
    if len(proposal.works) and proposal.after is not None and proposal.after.base is not None:
        base = proposal.after.base
        network = with_label_room(with_dictating(base.shown(base.flows)))
        blocks += [
            works_map(network, part, proposal.chosen).picture(caption)
            for _, part, caption in pictured_parts(network, tr("Proposed works"))
            if {*proposal.chosen.pipe} & {*network.pipes.id[network.part[network.start] == part]}
        ]
        blocks += [
            _works_grid(proposal.works, Material),
            Text(tr("The cases with all the proposed works done:")),
        ]
        blocks += map(verdict_text, proposal.after.verdicts)
    return Chapter(tr("Works on existing pipes"), blocks)


def sewer_works_chapter(works: Works) -> Chapter:
    text = tr(
        "Each existing pipe that runs too full gets a larger one on the same inverts, or a second "
        "one beside it."
    )
    blocks: list[Block] = [Text(f"{text} {line}.") for line in works_lines(works)]
    return Chapter(
        tr("Works on existing pipes"), blocks + [_works_grid(works, SewerMaterial)] * bool(blocks)
    )


def splits_chapter(sewer: Sewer) -> Chapter:
    text = tr(
        "Where several pipes leave a manhole, the water rises until they carry the design flow "
        "together. Each takes its uniform flow at the depth over the highest invert on its way. "
        "Backwater is not followed."
    )
    pipes = sewer.pipes.take(sewer.at_split)
    fields = [
        field_of(pipes, name)
        for name in ("from_node", "id", "dn_mm", "inv_up_m", "share", "flow_ls")
    ]
    title = tr("Splits and overflows")
    return Chapter(title, [Text(text), Grid(title, fields)] if len(pipes) else [])


def connections_chapter(found: Connections) -> Chapter:
    network, table = with_label_room(found.network), found.table
    text = tr(
        "Each applicant draws from its nearest main while the sources keep their heads. The loss "
        "in its own service pipe is not counted. It may not leave any node shorter of head, or "
        "any pipe further over its velocity, in the peak hour or in a fire."
    )
    blocks: list[Block] = [Text(text), *(Text(f"{line}.") for line in connection_lines(found))]
    for _, part, caption in pictured_parts(network, tr("Spare flow in the peak hour")):
        blocks.append(spare_map(network, part, table).picture(caption))
    if len(table):
        table = table.updated(harmed=[*map(shortened, table.harmed)])
        blocks.append(Grid(tr("Connections"), all_fields(table)))
    return Chapter(tr("Connections"), blocks)


def drains_chapter(found: Drains) -> Chapter:
    sewer, table = with_label_room(found.sewer), found.table
    text = tr(
        "Each applicant drains into its nearest manhole, and the design flows are found again. No "
        "pipe that takes more for it may run over its greatest fill."
    )
    blocks: list[Block] = [Text(text), *(Text(f"{line}.") for line in found.lines)]
    for part in np.argsort(-np.bincount(sewer.part[sewer.start]), kind="stable")[
        : min(MOST_PICTURED, len({*sewer.part[sewer.start]}))
    ]:
        sheet = spare_map(sewer, part, table)
        blocks.append(sheet.picture(tr("Spare flow from each pipe down to its outfall")))
    if len(table):
        table = table.updated(harmed=[*map(shortened, table.harmed)])
        blocks.append(Grid(tr("Connections"), all_fields(table)))
    return Chapter(tr("Connections"), blocks)
