"""The chapters on fires, burst pipes and the night."""

import numpy as np

from ...base.arrays import Ints
from ...base.language import tr
from ...norms.in_force import norm
from ...plan.labelling import with_label_room
from ...plan.network import Network
from ...water.cases.baseline import Verdict
from ...water.cases.failures import FailureCheck
from ...water.cases.fire import FireCheck
from ...water.cases.judgement import Judgement
from ...water.cases.night import NightCheck
from ...water.cases.settings import FireSystem
from ..charts.case_maps import burst_map, fire_map, hydrant_map
from ..charts.maps import scheme_map
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of
from .heads import head_symbols, needed_head_line
from .parts import MOST_PICTURED, all_fields, in_users_order, pictured_parts, pipe_fields
from .summary import sentences, verdict_blocks

LISTED_AT_NIGHT = 10
MOST_IN_A_SCHEME = 60  # pipes


def verdict_text(verdict: Verdict) -> Text:
    opening = {
        True: tr("The network passes this case."),
        False: tr("The network FAILS this case."),
        None: tr("This case was not checked."),
    }[verdict.passes]
    if verdict.passes and verdict.is_partial:
        opening = tr("The network passes this case as far as it was checked.")
    return Text(f"{opening} {sentences(verdict.detail)}", alarm=verdict.passes is False)


def case_schemes(network: Network, caption: str) -> list[Block]:
    """Only of a network that is small enough for its figures to be read."""
    if len(network.pipes) > MOST_IN_A_SCHEME:
        return []
    network = with_label_room(network)
    parts = np.unique(network.part[network.start[network.carries_water]])[:MOST_PICTURED]
    return [scheme_map(network, part, None).picture(caption) for part in parts]


def verdict_chapter(judgement: Judgement) -> Chapter:
    return Chapter(tr("Verdict"), verdict_blocks(judgement.verdicts))


def fire_chapter(check: FireCheck) -> Chapter:
    network, settings = with_label_room(check.network), check.settings
    nodes, outcomes, fires = network.nodes, check.outcomes, check.fires
    values = {"count": check.demand.town_fires, "flow_ls": check.demand.each_ls}
    blocks: list[Block] = [
        Text(
            tr(
                "The town has {count:# fire of|# fires at once, each of} {flow_ls:g} l/s, on top "
                "of the peak hour. Every node that serves anybody must keep {free_m:g} m.",
                free_m=settings.fire_free_m,
                **values,
            )
        )
    ]
    if (nodes.fire_ls > 0).any():
        percent = 100 * norm().lesser_fire_share
        text = tr(
            "With a factory on fire too, {percent:g} % of the smaller need counts.", percent=percent
        )
        blocks.append(Text(text))
    if settings.fire_system is FireSystem.HIGH_PRESSURE:
        values = {"storey_m": settings.storey_m, "hose_m": settings.hose_m}
        text = tr(
            "The node of a fire needs {storey_m:g} m for each storey, and {hose_m:g} m more.",
            **values,
        )
        blocks.append(Text(text))
    blocks += [verdict_text(check.verdict), *_screen_blocks(fires.cleared)]
    for source, needed_m, line in zip(check.sources, check.needed_m, check.head_lines, strict=True):
        if np.isnan(needed_m):
            blocks.append(Text(f"{line}.", alarm=True))
            continue
        row = np.flatnonzero((nodes.dictating == 1) & (network.part == network.part[source]))[0]
        z, req_m = nodes.elev_m[row], nodes.req_m[row]
        formula = needed_head_line(z, req_m, needed_m - z - req_m)
        names = {"node": nodes.id[row], "source": nodes.id[source]}
        blocks.append(
            Formula(
                tr("In the worst fire node {node} dictates the head at source {source}:", **names),
                [formula],
                head_symbols(),
            )
        )
        blocks.append(Text(f"{line}."))
    mapped = not (np.isnan(nodes.avail_ls).all() or check.cover.has_hydrants)
    title = (
        tr("Fire flow that each node can give, l/s")
        if mapped
        else tr("Free heads in the worst fire, m")
    )
    blocks += [
        fire_map(network, part).picture(caption)
        for _, part, caption in pictured_parts(network, title)
        if not check.cover.has_hydrants
    ]
    blocks += _hydrant_blocks(check, network) if check.cover.has_hydrants else []
    order = np.argsort(np.nan_to_num(outcomes.margin_m, nan=-np.inf).round(3), kind="stable")
    fields = [
        Field(tr("Fires at"), [fires.named(row, check.base.place_ids) for row in order]),
        Field(tr("Flow, l/s"), fires.flow_ls.sum(axis=1)[order], 1),
        Field(tr("Worst node"), list(nodes.id[outcomes.node[order]])),
        Field(tr("Free head, m"), outcomes.free_m[order], 2),
        Field(tr("To spare, m"), outcomes.margin_m[order], 2),
        Field(tr("Fastest pipe"), list(network.pipes.id[outcomes.pipe[order]])),
        Field(tr("v, m/s"), outcomes.v_ms[order], 2),
    ]
    blocks.append(Grid(tr("Fires tried, the worst first"), fields))
    whole = check.base.taps.untapped(network)
    blocks += case_schemes(whole, tr("Calculation scheme for the worst fire"))
    pipes = in_users_order(whole.pipes.take(whole.carries_water))
    fields = pipe_fields(pipes, ("id", "dn_mm", "flow_ls", "v_ms", "loss_m"))
    blocks.append(Grid(tr("Pipes in the worst fire"), fields))
    if mapped:
        hydrants = nodes.take(
            np.argsort(nodes.avail_ls, kind="stable")[: (nodes.avail_ls >= 0).sum()]
        )
        blocks.append(
            Grid(title, [field_of(hydrants, name) for name in ("id", "elev_m", "avail_ls")])
        )
    return Chapter(tr("Fire"), blocks)


def _screen_blocks(cleared: Ints) -> list[Block]:
    text = tr(
        "The network is large, so each case was first estimated on the linearised network. Those "
        "that pass even with the estimate's error against them were not solved, and show no heads "
        "here. The checks of fires and of bursts solve every case."
    )
    return [Text(text)] if len(cleared) else []


def _hydrant_blocks(check: FireCheck, network: Network) -> list[Block]:
    hydrants, unreached = check.hydrant_flows, check.unreached
    text = tr(
        "A fire is tried at each hydrant in turn. Its available flow is the most that it gives in "
        "the peak hour while every node keeps its head for a fire, whatever the velocities. A "
        "hydrant reaches {reach_m:g} m in a straight line.",
        reach_m=norm().hydrant_reach_m,
    )
    blocks: list[Block] = [Text(text)]
    for _, part, caption in pictured_parts(
        network, tr("Hydrants, with the flow that each can give, l/s")
    ):
        blocks.append(hydrant_map(network, part, hydrants, unreached).picture(caption))
    hydrants = hydrants.take(np.argsort(hydrants.avail_ls.round(3), kind="stable"))
    failed = frozenset(np.flatnonzero(hydrants.passes == 0).tolist())
    blocks.append(Grid(tr("Hydrants, the weakest first"), all_fields(hydrants), failed))
    if len(unreached):
        unreached = unreached.take(np.argsort(-unreached.gap_m.round(1), kind="stable"))
        blocks.append(Grid(tr("Out of the hydrants' reach"), all_fields(unreached)))
    return blocks


def failure_chapter(check: FailureCheck) -> Chapter:
    network, settings = with_label_room(check.written(check.network)), check.settings
    text = tr(
        "Each pipe is shut in turn while the town draws {percent:g} % of the design flow. Every "
        "node that still gets water must keep {free_m:g} m. A pipe of several lines loses one of "
        "them. No burst may cut off more than {most:g} % of the demand, not counting what stores "
        "beyond it supply for a repair of {repair_h:g} h.",
        most=settings.most_cut_percent,
        repair_h=settings.repair_h,
        percent=100 * settings.failure_share,
        free_m=settings.failure_free_m,
    )
    if check.segments.has_valves:
        text = tr(
            "Each segment between valves is shut in turn while the town draws {percent:g} % of "
            "the design flow. Every node that still gets water must keep {free_m:g} m. No repair "
            "may cut off more than {most:g} % of the demand, in the segment and beyond it, not "
            "counting what stores supply for {repair_h:g} h.",
            most=settings.most_cut_percent,
            repair_h=settings.repair_h,
            percent=100 * settings.failure_share,
            free_m=settings.failure_free_m,
        )
    blocks: list[Block] = [Text(text), verdict_text(check.verdict), *_screen_blocks(check.cleared)]
    if check.is_accepted:
        text = tr(
            "The engineer has accepted a branched network. One burst may leave {percent:.1f} % of "
            "the demand without water until it is repaired, where the usual limit is {usual:g} %.",
            percent=check.cut_percent[~check.cuts_too_much].max(),
            usual=norm().most_cut_percent,
        )
        blocks.append(Text(text, alarm=True))
    if check.segments.has_valves:  # they have a chapter of their own
        return Chapter(tr("Burst pipe"), blocks)
    title = tr("What a burst in each pipe leaves")
    blocks += [
        burst_map(network, part).picture(caption)
        for _, part, caption in pictured_parts(network, title)
    ]
    pipes = network.pipes.take(check.pipes)
    order = np.lexsort((pipes.burst_m.round(3), -pipes.cut_ls.round(6), ~check.fails))
    pipes = pipes.take(order)
    names = ("id", "dn_mm", "burst_m", "burst_node", "cut_ls", "cut_people")
    failed = frozenset(np.flatnonzero(check.fails[order]).tolist())
    blocks.append(Grid(tr("Bursts, the worst first"), pipe_fields(pipes, names), failed))
    return Chapter(tr("Burst pipe"), blocks)


def night_chapter(check: NightCheck) -> Chapter:
    text = tr(
        "In the hour of least demand the losses are least and the heads highest. The sources keep "
        "their heads."
    )
    text += " " + tr(
        "Every draw is {percent:.0f} % of the peak hour's. Unless it is stated, that share is the "
        "residents' least hour of the least day over their peak hour.",
        percent=100 * check.share,
    )
    if (check.network.nodes.kind == "tower").any():
        text += " " + tr("The towers are full.")
    nodes = check.network.nodes.take(check.network.nodes.serves)
    count = max(LISTED_AT_NIGHT, int((nodes.over_m > 0).sum()))
    nodes = nodes.take(np.argsort(-nodes.free_m.round(3), kind="stable")[:count])
    fields = [field_of(nodes, name) for name in ("id", "elev_m", "head_m", "free_m", "over_m")]
    grid = Grid(tr("The highest free heads at night"), fields)
    schemes = case_schemes(check.network, tr("Calculation scheme for the night"))
    blocks = [Text(text), verdict_text(check.verdict), *[grid][: len(nodes)], *schemes]
    return Chapter(tr("Night"), blocks)
