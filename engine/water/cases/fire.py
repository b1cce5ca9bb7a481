"""The step that checks the town's fires on top of the peak hour."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Ints, least_in_group, max_by
from ...base.journal import Journal, error, fatal, warning
from ...base.language import tr
from ...columns import Buildings, HydrantFlows, Quarters, Unreached
from ...norms.in_force import norm
from ...plan.network import Network
from ...town.fire_demand import FireDemand
from ..network.model import Cases
from ..network.required_heads import HEAD_SLACK_M
from ..network.source_heads import lifts_needed_m, short_at_any_head_m, with_sources_raised
from ..network.supply import main_sources
from .baseline import SPEED_SLACK_MS, Baseline, Case, Outcomes, Verdict, outcomes_of, tank_remarks
from .choosing import screen_remarks
from .cover import Cover, unreached_of
from .fire_places import Fires, fire_case, fire_pumps_add_m, fire_trials, has_fire_pumps
from .settings import FireCaseSettings, FireSystem
from .tank_levels import at_the_end

FIRE_SHORT = error(
    "fire_shortfall",
    "With a fire at node {fire}, node {feature} keeps {free_m:.2f} m of free head, {short_m:.2f} m "
    "too little. Enlarge the pipes to it or close a loop; or, if it lies too high for that, give "
    "it a booster or have fire pumps add that head (FIRE_PUMP_M).",
)
FIRE_TOO_FAST = error(
    "fire_too_fast",
    "With a fire at node {fire}, pipe {feature} runs at {v_ms:.2f} m/s, over the limit of "
    "{limit_ms:g} m/s. Make it larger, or lay a second pipe.",
)
FIRE_BEHIND_VALVE = error(
    "fire_behind_valve",
    "No head at source {source} cures the fire at node {fire}: node {feature} stays {short_m:.2f} "
    "m short, as a valve sheds whatever the source adds. Raise the valve's setting, or enlarge "
    "the pipes beyond it.",
)
FIRE_UNSETTLED = warning(
    "case_unsettled",
    "With a fire at node {feature} the network does not balance, so that fire counts as failed. "
    "Check the valves and pumps that feed it.",
)
STRANDED = error(
    "fire_out_of_reach",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:lies|lie} over {reach_m:g} m "
    "from any pipe that can carry a fire. Enlarge the pipes that lead there, or provide a fire "
    "store.",
)
NO_HYDRANT_NEAR = warning(
    "no_hydrant_near",
    "No hydrant is within {reach_m:g} m of {count:# place|# places} where people live "
    "({feature}{count:| and others}). OUTPUT_UNREACHED lists {count:it|them}. Add hydrants there, "
    "and pipes where none is near.",
)
DRY_HYDRANT = warning(
    "dry_hydrant", "No source reaches hydrant {feature}, so it is not counted. Check its pipes."
)
NO_FIRE = fatal(
    "no_fire", "There is no fire to check. Give FIRES and FIRE_EACH_LS, or nodes that draw water."
)


@dataclass(frozen=True)
class FireCheck:
    """`network` has the worst fires of every part burning."""

    demand: FireDemand
    settings: FireCaseSettings
    fires: Fires
    outcomes: Outcomes
    network: Network
    fire_ls: Floats  # at each node
    sources: Ints  # the main one of each part that burns
    ordinary_m: Floats  # their heads
    needed_m: Floats  # NaN where no head would do
    least_free_m: Floats  # by the fire's node: at the node that then has the least to spare
    verdict: Verdict
    base: Baseline
    cover: Cover
    unreached: Unreached
    passes_at: Floats  # by the fire's node; NaN where none was tried

    @property
    def hydrant_flows(self) -> HydrantFlows:
        taps, nodes = self.base.taps, self.network.nodes
        return HydrantFlows(
            geometry=nodes.geometry,
            id=taps.hydrant_id,
            dn_mm=self.network.max_at_nodes(self.network.pipes.dn_mm),
            elev_m=nodes.elev_m,
            free_m=self.base.shown(self.base.flows).nodes.free_m,
            fire_m=self.least_free_m,
            avail_ls=np.where(self.network.node_is_fed, nodes.avail_ls, 0),
            passes=np.where(self.network.node_is_fed, self.passes_at, 0),
        ).take(taps.is_hydrant)

    @property
    def head_lines(self) -> list[str]:
        heads = zip(
            self.network.nodes.id[self.sources], self.needed_m, self.ordinary_m, strict=True
        )
        return [
            tr("No head at source {source} cures the worst fire", source=source)
            if np.isnan(needed_m)
            else tr(
                "Source {source} needs a head of {needed_m:.2f} m in a fire, and has "
                "{ordinary_m:.2f} m on an ordinary day",
                source=source,
                needed_m=needed_m,
                ordinary_m=ordinary_m,
            )
            for source, needed_m, ordinary_m in heads
        ]

    def with_capacity(self, capacity_ls: Floats) -> "FireCheck":
        nodes = self.network.nodes.updated(avail_ls=capacity_ls)
        return replace(self, network=self.network.with_nodes(nodes))


def check_fires(
    base: Baseline,
    demand: FireDemand,
    fires: Fires,
    cover: Cover,
    homes: Buildings | Quarters | None,
    settings: FireCaseSettings,
    limit_ms: float,
    journal: Journal,
) -> FireCheck:
    """Tries the fires on top of the peak hour, and finds the head that the worst one needs."""
    if not len(fires):
        raise journal.failure(NO_FIRE)
    model, nodes = base.model, base.network.nodes
    trials = fire_trials(fires, settings, limit_ms, demand.hours)
    outcomes = outcomes_of(base, trials, journal)
    place = fires.places
    worst = least_in_group(base.network.part[place], outcomes.margin_m.round(3))
    fire_ls = fires.at_nodes_ls(worst, len(nodes)).sum(axis=1)
    cases, wanted_m = fire_case(base, fire_ls[:, None], settings)
    flows = model.solved(cases, journal, base.flows)
    cases, flows = at_the_end(model, cases, flows, wanted_m, demand.hours, journal)
    if not flows.settled.all():
        flows = model.solved(cases, journal)
    lift_m = lifts_needed_m(model, cases, flows, wanted_m, has_fire_pumps(base), journal)
    needed_m = (flows.head_m + lift_m)[:, 0]
    beyond_m, added_m = short_at_any_head_m(model, cases, flows, wanted_m, journal), 0 * lift_m
    if settings.fire_system is FireSystem.HIGH_PRESSURE and settings.fire_pump_m is None:
        added_m = np.fmax(lift_m, 0) * base.unstated[:, None]
        pumped = replace(base, cases=with_sources_raised(base.cases, added_m))
        outcomes = outcomes_of(pumped, trials, journal)
        flows = model.solved(with_sources_raised(cases, added_m), journal, flows)

    network = base.shown(flows)
    req_m = wanted_m[:, 0] - nodes.elev_m
    excess_m = network.nodes.free_m - req_m
    least_free_m = -max_by(place, -outcomes.free_m, len(nodes))
    network = network.with_nodes(
        network.nodes.updated(
            inflow_ls=network.nodes.inflow_ls + fire_ls,
            burning_ls=np.where(fire_ls > 0, fire_ls, np.nan),
            fire_m=least_free_m,
            req_m=req_m,
            rise_m=np.where(base.serves, nodes.high_m - nodes.elev_m, req_m + 0 * nodes.rise_m),
            excess_m=excess_m,
            dictating=np.isin(np.arange(len(nodes)), outcomes.node[worst]),
        )
    )
    sources = _leading_sources(network, cases)[place[worst]]
    _report(base, place, outcomes, limit_ms, journal)
    too_fast = outcomes.v_ms > limit_ms + SPEED_SLACK_MS
    fails = outcomes.is_short | outcomes.unsettled | too_fast
    stranded = cover.stranded[: 0 if fires.is_chosen else None]
    passes, unreached = not (fails.any() or len(stranded)), unreached_of(base, cover, homes)
    for source, fire in zip(sources, place[worst], strict=True):
        short_m = beyond_m * (base.network.part == base.network.part[source])
        if short_m.max() > HEAD_SLACK_M:
            needed_m[source], row = np.nan, short_m.round(3).argmax(keepdims=True)
            names = {"source": nodes.id[source], "fire": nodes.id[fire]}
            nodes.report(journal, FIRE_BEHIND_VALVE, row, short_m=short_m, **names)
    remarks = _cover_remarks(base, stranded, unreached, journal) + tank_remarks(base, outcomes)
    detail = "; ".join([_detail(base, fires, outcomes), *screen_remarks(fires.cleared), *remarks])
    pumped_m = fire_pumps_add_m(base, settings) + np.nan_to_num(added_m[:, 0])
    network, duties = _with_fire_pumps(network, pumped_m)
    detail = "; ".join([detail, *duties])
    covered = len(fires) + len(fires.cleared)
    is_partial = fires.is_chosen or covered < fires.candidates or bool(len(unreached))
    verdict = Verdict(Case.FIRE, passes, detail, is_partial)
    ordinary_m = base.greatest_heads_m[sources, 0]
    heads = (sources, ordinary_m, needed_m[sources], least_free_m)
    failed = np.append(1.0 * fails, np.zeros(len(fires.cleared)))
    reach = (
        base,
        cover,
        unreached,
        1 - max_by(np.append(place, fires.cleared), failed, len(nodes)),
    )
    return FireCheck(demand, settings, fires, outcomes, network, fire_ls, *heads, verdict, *reach)


def _with_fire_pumps(network: Network, added_m: Floats) -> tuple[Network, list[str]]:
    """The duty of each source's fire pumps in the worst fire, as columns and in words."""
    nodes = network.nodes
    runs = network.is_source & (added_m > HEAD_SLACK_M) & (nodes.inflow_ls > 0)
    flow_ls, head_m = np.where(runs, [nodes.inflow_ls, nodes.free_m], np.nan)
    duties = [
        tr(
            "with fire pumps that add {added_m:.2f} m at source {source}: {flow_ls:.2f} l/s at "
            "{head_m:.2f} m above its ground",
            added_m=added_m[row],
            source=nodes.id[row],
            flow_ls=flow_ls[row],
            head_m=head_m[row],
        )
        for row in np.flatnonzero(runs)
    ]
    return network.with_nodes(nodes.updated(fpump_ls=flow_ls, fpump_m=head_m)), duties


def _cover_remarks(
    base: Baseline, stranded: Ints, unreached: Unreached, journal: Journal
) -> list[str]:
    """Reports who lives out of reach, and gives the same for the verdict."""
    nodes, reach_m, remarks = base.network.nodes, norm().hydrant_reach_m, []
    is_dry = base.taps.is_hydrant & ~base.network.node_is_fed
    nodes.updated(id=base.taps.hydrant_id).report(journal, DRY_HYDRANT, is_dry)
    nodes.report(journal, STRANDED, stranded[:1], count=len(stranded), reach_m=reach_m)
    unreached.report(
        journal,
        NO_HYDRANT_NEAR,
        np.arange(len(unreached))[:1],
        count=len(unreached),
        reach_m=reach_m,
    )
    if len(stranded):
        remarks.append(
            tr(
                "{count:# node lies|# nodes lie} beyond pipes too small for a fire",
                count=len(stranded),
            )
        )
    if len(unreached):
        remarks.append(unreached_remark(len(unreached)))
    return remarks


def unreached_remark(count: int) -> str:
    return tr("no hydrant reaches {count:# place|# places} where people live", count=count)


def _leading_sources(network: Network, cases: Cases) -> Ints:
    """For each node, the source that gives most of those that hold its part's heads."""
    nodes = network.nodes
    holds = np.abs(nodes.head_m - cases.head_m[:, 0]) < HEAD_SLACK_M
    return main_sources(network.with_nodes(nodes.updated(inflow_ls=nodes.inflow_ls + 1e9 * holds)))


def _report(
    base: Baseline, place: Ints, outcomes: Outcomes, limit_ms: float, journal: Journal
) -> None:
    """Reports each short node and each fast pipe once, with the fire that is worst for it."""
    nodes, pipes = base.network.nodes, base.network.pipes
    short = np.flatnonzero(outcomes.is_short)
    for row in short[least_in_group(outcomes.node[short], outcomes.margin_m[short])]:
        details = {"free_m": outcomes.free_m[row], "short_m": -outcomes.margin_m[row]}
        nodes.report(
            journal, FIRE_SHORT, outcomes.node[[row]], fire=base.place_ids[place[row]], **details
        )
    fast = np.flatnonzero(outcomes.v_ms > limit_ms + SPEED_SLACK_MS)
    for row in fast[least_in_group(outcomes.pipe[fast], -outcomes.v_ms[fast])]:
        details = {"v_ms": outcomes.v_ms[row], "limit_ms": limit_ms}
        pipes.report(
            journal, FIRE_TOO_FAST, outcomes.pipe[[row]], fire=base.place_ids[place[row]], **details
        )
    nodes.report(journal, FIRE_UNSETTLED, place[outcomes.unsettled])


def _detail(base: Baseline, fires: Fires, outcomes: Outcomes) -> str:
    if outcomes.unsettled.all():
        return tr("the network does not balance")
    ids, row = base.network.nodes.id, np.nanargmin(outcomes.margin_m.round(3))
    return tr(
        "a fire was tried at {tried} of {all:# place|# places}; the worst fire draws {flow_ls:g} "
        "l/s at "
        "{count:point|points} {fires}; node {node} then has {free_m:.2f} m of free head, and needs "
        "{req_m:g} m; the greatest velocity in any fire is {v_ms:.2f} m/s",
        count=(fires.flow_ls[row] > 0).sum(),
        tried=len(fires) + len(fires.cleared),
        all=fires.candidates,
        flow_ls=fires.flow_ls[row].sum(),
        fires=fires.named(int(row), base.place_ids),
        node=ids[outcomes.node[row]],
        free_m=outcomes.free_m[row],
        req_m=round(outcomes.free_m[row] - outcomes.margin_m[row], 2),
        v_ms=np.nanmax(outcomes.v_ms),
    )
