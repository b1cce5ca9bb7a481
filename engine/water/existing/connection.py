"""Whether a new building or quarter can draw from the network, and what that does to others."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, or_else
from ...base.journal import Journal, error, fatal, info, warning
from ...base.units import DAY_S
from ...columns import Applicants, WaterConnections
from ...norms.in_force import norm
from ...norms.lookups import beta
from ...plan.fittings import Fittings
from ...plan.nearness import report_distances
from ...plan.network import Network
from ...plan.tapping import tapped
from ...town.fire_demand import FireDemand
from ...town.residents import residents_of, town_fires_of
from ..cases.baseline import SPEED_SLACK_MS, Baseline, Trials, batches, peak_trials
from ..cases.checks import effort_for, stored_baseline
from ..cases.cover import cover_of, drawable
from ..cases.fire_capacity import M_PER_MS, TRIFLE_M, may_lose_m, spare_capacity_ls
from ..cases.fire_places import fire_trials, fires_everywhere
from ..cases.judge import unknown_sources
from ..design import DesignRules
from ..network.required_heads import HEAD_SLACK_M

NO_MAIN = fatal(
    "no_serving_pipes", "No open pipe with water in it can take a connection. Check the network."
)
LOW_HEAD = error(
    "applicant_short",
    "Applicant {feature} gets {free_m:.2f} m of free head in the peak hour, and needs {req_m:.2f} "
    "m. It needs a booster of its own, another joint, or larger pipes on the way.",
)
LOW_IN_FIRE = error(
    "applicant_short",
    "With a fire at its joint, applicant {feature} gets {fire_m:.2f} m of free head, and needs "
    "{req_m:g} m. It needs a fire store, another joint, or larger pipes on the way.",
)
NO_FIRE_WATER = error(
    "applicant_short",
    "Applicant {feature} is over {reach_m:g} m from any pipe that can carry a fire. It needs a "
    "larger main or a fire store.",
)
NODE_HARMED = error(
    "connection_harms",
    "{case}: with {applicant} connected, node {feature} lacks {after:.2f} m of head, where it "
    "lacked {before:.2f} m. Enlarge the pipes that feed both, or choose another joint.",
)
PIPE_HARMED = error(
    "connection_harms",
    "{case}: with {applicant} connected, pipe {feature} runs {after:.2f} m/s over its limit, where "
    "it ran {before:.2f} m/s over. Enlarge it, or choose another joint.",
)
NEEDS_A_MAIN = warning(
    "applicant_far",
    "Applicant {feature} is {gap_m:.0f} m from the network, and the loss on that way is not "
    "counted. Draw its main, and design it with the existing pipes.",
)
HIGH_HEAD = warning(
    "head_over_limit",
    "Applicant {feature} gets {free_m:.2f} m of free head, over the limit of {limit_m:g} m. It "
    "needs a pressure reducer.",
)
NEEDS_A_HYDRANT = warning(
    "no_hydrant_near",
    "Applicant {feature} is {gap_m:.0f} m from the nearest hydrant. It needs a new one at its "
    "joint.",
)
GROUND_ASSUMED = info(
    "applicant_ground",
    "Applicant {feature} has no ground height, and takes that of its joint. Give a DEM, or fill "
    "its elev_set.",
)


@dataclass(frozen=True)
class Connections:
    network: Network
    table: WaterConnections
    together: bool | None  # whether all of them at once leave everybody their heads

    @property
    def passes(self) -> int | None:
        passes = self.table.passes
        if (passes == 0).any() or self.together is False:
            return 0
        return None if np.isnan(passes).any() or not len(passes) else 1


def with_spare_flows(
    network: Network, base: Baseline, limit_ms: float, journal: Journal
) -> Network:
    spare_ls = spare_capacity_ls(base, np.flatnonzero(drawable(base)), limit_ms, journal)
    return network.with_nodes(network.nodes.updated(spare_ls=spare_ls))


def check_connections(
    network: Network, applicants: Applicants, rules: DesignRules, journal: Journal
) -> Connections:
    """Tries each applicant alone, and then all at once. The sources keep their present heads."""
    if not len(applicants):
        return Connections(network, WaterConnections.from_rows([]), None)
    checks, aside = rules.checks, journal.aside()
    people = float(residents_of(network.nodes, rules.demand, aside).sum() + applicants.people.sum())
    draw_ls = applicants.peak_ls + applicants.people * _each_ls(people, rules)
    pipe, ways = _joints(network, applicants, journal)
    xy, blank = shapely.get_coordinates(shapely.get_point(ways, 1)), np.full(len(ways), np.nan)
    taps = tapped(
        network,
        Fittings(
            np.full(len(ways), "joint", object),
            applicants.id,
            xy,
            blank,
            blank,
            blank > 0,
            blank > 0,
        ),
        pipe,
    )
    base, node = stored_baseline(taps.network, checks, aside, taps), taps.node[: len(ways)]
    applicants.report(journal, GROUND_ASSUMED, np.isnan(applicants.elev_set))
    storeys = or_else(applicants.storeys, _storeys_near(base, xy, rules)).clip(1)
    table = WaterConnections(
        geometry=ways,
        id=applicants.id,
        pipe=network.pipes.id[pipe],
        gap_m=shapely.length(ways),
        peak_ls=draw_ls,
        elev_m=or_else(applicants.elev_set, base.network.nodes.elev_m[node]),
        req_m=rules.heads.first_storey_m + rules.heads.per_storey_m * (np.ceil(storeys) - 1),
        spare_ls=spare_capacity_ls(base, node, checks.limit_ms, aside)[node],
    )
    # What falls short of a head that was only assumed is no finding.
    is_assumed = np.isin(base.network.part[node], base.network.part[unknown_sources(base)]).all()
    asking = _Asking(
        base, table, node, applicants.people, storeys, rules, aside if is_assumed else journal
    )
    each = WaterConnections.joined([asking.tried(np.array([row])) for row in range(len(table))])
    if len(table) == 1 or (each.passes == 0).any():
        return Connections(network, each, None)
    passes = asking.tried(np.arange(len(table))).passes
    return Connections(
        network, each, None if np.isnan(passes).any() and 0 not in passes else bool(passes.all())
    )


def _each_ls(people: float, rules: DesignRules) -> float:
    """One resident's peak draw in a town of so many: norm × K_day × α × β × (1 + unaccounted)."""
    general, norm_l = rules.demand.general, rules.quarters.norm_l or norm().norm
    peaking = general.k_day * general.alpha_max * beta(people, "beta_max")
    return norm_l / DAY_S * peaking * (1 + general.unaccounted_share)


def _joints(network: Network, applicants: Applicants, journal: Journal) -> tuple[Ints, np.ndarray]:
    """Each one's nearest pipe, and the line to it. A house service is no place to join."""
    pipes = network.pipes
    usable = network.carries_water & ~pipes.is_device
    for better in (pipes.dn_mm >= norm().service_below_mm, pipes.kind != "conduit"):
        usable = usable & better if (usable & better).any() else usable
    if not usable.any():
        raise journal.failure(NO_MAIN)
    rows = np.flatnonzero(usable)
    nearest, gap_m = shapely.STRtree(pipes.geometry[rows]).query_nearest(
        applicants.geometry, return_distance=True, all_matches=False
    )
    report_distances(applicants, gap_m, journal, far_m=np.inf)
    pipe = rows[nearest[1]]
    return pipe, shapely.shortest_line(applicants.geometry, pipes.geometry[pipe])


def _storeys_near(base: Baseline, xy: Floats, rules: DesignRules) -> Floats:
    homes = np.flatnonzero(base.network.nodes.storeys > 0)
    if not len(homes):
        return np.full(len(xy), rules.heads.storeys or norm().storeys)
    gap_m = np.linalg.norm(xy[:, None] - base.network.node_xy[homes], axis=2)
    return base.network.nodes.storeys[homes[gap_m.argmin(axis=1)]]


class _Asking:
    def __init__(
        self,
        base: Baseline,
        table: WaterConnections,
        node: Ints,
        people: Floats,
        storeys: Floats,
        rules: DesignRules,
        journal: Journal,
    ) -> None:
        self._base, self._table, self._node, self._people, self._storeys = (
            base,
            table,
            node,
            people,
            storeys,
        )
        self._rules, self._journal, self._aside = rules.checks, journal, journal.aside()
        self._fires = town_fires_of(base.network.nodes, rules.demand, self._aside)
        self._before = [self._faults(base, one) for one in self._trials(base, self._fires)]

    def tried(self, rows: Ints) -> WaterConnections:
        """These applicants at once."""
        before, table, node, journal = (
            self._base,
            self._table.take(rows),
            self._node[rows],
            self._journal,
        )
        more_ls = np.bincount(node, table.peak_ls, len(before.network.nodes))[:, None]
        cases = replace(before.cases, other_ls=before.cases.other_ls + more_ls)
        base = replace(before, cases=cases, flows=before.model.solved(cases, journal, before.flows))
        fires, name, harmed = self._fires_with(rows), ", ".join(table.id), list[str]()
        for trials, then in zip(self._trials(base, fires), self._before, strict=False):
            harmed += self._harmed(base, trials, then, name)
        head_m = base.flows.head_m[node, 0]
        fire_m, has_water = self._own_fires(base, rows, fires, name, harmed)
        table = table.updated(
            head_m=head_m, free_m=head_m - table.elev_m, fire_m=fire_m - table.elev_m
        )
        least_m, reach_m = self._rules.cases.fire.fire_free_m, norm().hydrant_reach_m
        is_low, is_far = ~(table.free_m >= table.req_m - HEAD_SLACK_M), table.gap_m > reach_m
        is_low_in_fire = table.fire_m < least_m - HEAD_SLACK_M
        table.report(journal, LOW_HEAD, is_low, free_m=table.free_m, req_m=table.req_m)
        table.report(journal, LOW_IN_FIRE, is_low_in_fire, fire_m=table.fire_m, req_m=least_m)
        table.report(journal, NO_FIRE_WATER, ~has_water, reach_m=reach_m)
        table.report(journal, NEEDS_A_MAIN, is_far, gap_m=table.gap_m)
        fails = is_low | is_low_in_fire | ~has_water | bool(harmed)
        passes, part = np.where(fails, 0, np.where(is_far, np.nan, 1)), before.network.part
        passes[np.isin(part[node], part[unknown_sources(before)])] = np.nan
        table.report(
            journal,
            HIGH_HEAD,
            table.free_m > self._rules.heads.max_free_m,
            free_m=table.free_m,
            limit_m=self._rules.heads.max_free_m,
        )
        hydrants = shapely.multipoints(
            before.network.node_xy[before.taps.is_hydrant & before.network.node_is_fed]
        )
        table = table.updated(
            hydrant_m=shapely.distance(shapely.get_point(table.geometry, 0), hydrants)
        )
        table.report(journal, NEEDS_A_HYDRANT, table.hydrant_m > reach_m, gap_m=table.hydrant_m)
        names = np.where(passes == 0, ", ".join(dict.fromkeys(harmed)), "")
        return table.updated(harmed=names, passes=passes)

    def _fires_with(self, rows: Ints) -> FireDemand:
        """More people may give the town a larger fire."""
        nodes = self._base.network.nodes
        residents = residents_of(nodes, self._rules.demand, self._aside)
        residents = residents + np.bincount(self._node[rows], self._people[rows], len(nodes))
        storeys = nodes.storeys.copy()
        np.fmax.at(storeys, self._node[rows], self._storeys[rows])
        return town_fires_of(
            nodes.updated(residents=residents, storeys=storeys), self._rules.demand, self._aside
        )

    def _trials(self, base: Baseline, fires: FireDemand) -> list[Trials]:
        rules = self._rules
        if not rules.cases.choice.check_fire:
            return [peak_trials(rules.limit_ms)]
        places = cover_of(self._base, self._fires.each_ls, rules.limit_ms).places
        return [peak_trials(rules.limit_ms), self._fire_trials(base, places, fires)]

    def _fire_trials(self, base: Baseline, places: Ints, fires: FireDemand) -> Trials:
        rules = self._rules
        effort, own = effort_for(base, rules), rules.cases.fire
        burning = fires_everywhere(base, places, fires, own, rules.limit_ms, effort, self._aside)
        return fire_trials(burning, rules.cases.fire, rules.limit_ms, fires.hours)

    def _faults(
        self, base: Baseline, trials: Trials, rows: Ints | None = None
    ) -> tuple[Floats, Floats]:
        """The most head that each node lacks in any trial, and how much too fast each pipe runs."""
        short_m, fast_ms = np.zeros(len(base.network.nodes)), np.zeros(len(base.model.start))
        for batch in batches(
            base, trials, np.arange(trials.count) if rows is None else rows, self._aside
        ):
            settled = batch.flows.settled
            short_m = np.maximum(short_m, -batch.margin_m[:, settled].min(axis=1, initial=0))
            fast_ms = np.maximum(
                fast_ms, batch.v_ms[:, settled].max(axis=1, initial=0) - trials.limit_ms
            )
        return short_m, fast_ms

    def _harmed(
        self,
        base: Baseline,
        trials: Trials,
        then: tuple[Floats, Floats],
        name: str,
        rows: Ints | None = None,
    ) -> list[str]:
        """Those that fall short because of the draw, or fall shorter than they did."""
        found, is_own = [], np.arange(len(base.network.nodes)) < len(base.taps.whole.nodes)
        for table, counts, problem, slack, before, after in zip(
            (base.network.nodes, base.model.pipes),
            (is_own | base.taps.is_hydrant, True),
            (NODE_HARMED, PIPE_HARMED),
            (
                may_lose_m(then[0], base.serves),
                np.where(then[1] > SPEED_SLACK_MS, TRIFLE_M / M_PER_MS, SPEED_SLACK_MS),
            ),
            then,
            self._faults(base, trials, rows),
            strict=True,
        ):
            worse = np.flatnonzero((after > before + slack) & counts)
            worse = worse[np.argsort(-after[worse].round(4), kind="stable")]
            names = {"case": trials.case.label, "applicant": name}
            table.report(self._journal, problem, worse, before=before, after=after, **names)
            found += [table.name_of(row) for row in worse]
        return found

    def _own_fires(
        self, base: Baseline, rows: Ints, fires: FireDemand, name: str, harmed: list[str]
    ) -> tuple[Floats, Bools]:
        """The head at each joint with a fire there, or at the nearest place that can give one."""
        head_m, has_water, rules = np.full(len(rows), np.nan), np.ones(len(rows), bool), self._rules
        if not (rules.cases.choice.check_fire and fires.town_fires and fires.each_ls):
            return head_m, has_water
        cover, xy = cover_of(base, fires.each_ls, rules.limit_ms), base.network.node_xy
        usable = np.flatnonzero(cover.can_burn)
        for place, node in enumerate(self._node[rows]):
            own_xy = shapely.get_coordinates(self._table.geometry[rows[place]])[0]
            gap_m = np.hypot(*(xy[usable] - (xy[node] if cover.can_burn[node] else own_xy)).T)
            is_at_source = base.model.is_known[node]
            has_water[place] = is_at_source or gap_m.min(initial=np.inf) <= norm().hydrant_reach_m
            head_m[place] = base.flows.head_m[node, 0] if is_at_source else np.nan
            if has_water[place] and not is_at_source:
                burning = usable[gap_m.argmin()]
                places = np.union1d(cover.places if fires.town_fires > 1 else burning, burning)
                every = fires_everywhere(
                    base,
                    places,
                    fires,
                    rules.cases.fire,
                    np.inf,
                    effort_for(base, rules).unlimited,
                    self._aside,
                )
                trials = fire_trials(every, rules.cases.fire, rules.limit_ms, fires.hours)
                own = np.flatnonzero(every.nodes[:, 0] == burning)[:1]
                head_m[place] = next(batches(base, trials, own, self._aside)).flows.head_m[node, 0]
                harmed += self._harmed(base, trials, self._before[1], name, own)
        return head_m, has_water
