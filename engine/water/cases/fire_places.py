"""Where the fires are put: at the nodes that the user names, or at every place in turn."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ...base.arrays import Bools, Floats, Ints, Texts, max_by, rows_by_group, sum_by
from ...base.cells import as_names
from ...base.journal import Journal, fatal
from ...columns import Places
from ...norms.in_force import norm
from ...plan.nearness import report_distances
from ...town.fire_demand import FireDemand
from ..network.model import Cases
from ..network.source_heads import with_sources_raised
from .baseline import Baseline, Case, Trials, outcomes_of, sampled
from .choosing import Effort, chosen_by_screen
from .cover import drawable
from .screening import Events, Screened, likeliest_margins_m, screened
from .settings import FireCaseSettings, FireSystem

FEWEST_SCREENED = 6  # fewer are solved as soon

NO_HYDRANT = fatal(
    "unknown_node",
    "A fire is put at '{feature}', which is not a junction that water can reach. List node ids "
    "with commas between them.",
)


@dataclass(frozen=True)
class Fires:
    """A row for each trial, whose fires are all in one part; the first is the one that moves."""

    nodes: Ints
    flow_ls: Floats
    candidates: int  # the trials that there would be, were none passed over
    is_chosen: bool = False  # by the user
    cleared: Ints = field(default_factory=lambda: np.empty(0, int))  # places that pass the screen
    spare_m: float = np.inf  # the least head that those have to spare

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def places(self) -> Ints:
        return self.nodes[np.arange(len(self)), (self.flow_ls > 0).argmax(axis=1)]

    def only(self, rows: Ints) -> "Fires":
        return replace(self, nodes=self.nodes[rows], flow_ls=self.flow_ls[rows])

    def named(self, row: int, ids: Texts) -> str:
        return ", ".join(dict.fromkeys(ids[self.nodes[row][self.flow_ls[row] > 0]]))

    def at_nodes_ls(self, rows: Ints, count: int) -> Floats:
        """Nodes by trials."""
        flow_ls = np.zeros((count, len(rows)))
        np.add.at(flow_ls, (self.nodes[rows], np.arange(len(rows))[:, None]), self.flow_ls[rows])
        return flow_ls


def has_fire_pumps(base: Baseline) -> Bools:
    """The sources at which fire pumps can add head.

    A station that fills a tower beside it is one, as the tower is then shut off.
    """
    nodes = base.network.nodes
    return base.unstated | (nodes.kind == "source") | (nodes.hourly_ls != "")


def fire_pumps_add_m(base: Baseline, settings: FireCaseSettings) -> Floats:
    """At each source: as set, or else as its node says. Sources with no stated head rise alike."""
    if settings.fire_pump_m is not None:
        return has_fire_pumps(base) * settings.fire_pump_m
    network = base.network
    own_m = np.nan_to_num(network.nodes.fire_add_m) * (network.is_source & has_fire_pumps(base))
    return np.where(base.unstated, max_by(network.part, own_m, len(own_m))[network.part], own_m)


def fire_case(base: Baseline, fire_ls: Floats, settings: FireCaseSettings) -> tuple[Cases, Floats]:
    """The cases with these fires, nodes by cases, and the heads wanted in the parts that burn."""
    nodes, part = base.network.nodes, base.network.part
    at_fire_m = settings.fire_free_m + np.zeros(len(nodes))
    if settings.fire_system is FireSystem.HIGH_PRESSURE:
        storeys = np.nan_to_num(nodes.storeys)
        idle, homes = base.taps.is_hydrant & (storeys == 0), np.flatnonzero(storeys > 0)
        if idle.any() and len(homes):
            xy = base.network.node_xy
            storeys[idle] = storeys[homes[cKDTree(xy[homes]).query(xy[idle])[1]]]
        roof_m = settings.storey_m * np.maximum(np.ceil(storeys), 1)
        at_fire_m = np.maximum(at_fire_m, roof_m + settings.hose_m)
    node, case = np.nonzero(fire_ls)
    burns = np.zeros((part.max() + 1, fire_ls.shape[1]), bool)
    burns[part[node], case] = True
    wanted_m = np.where(burns[part], base.wanted_m(settings.fire_free_m), np.nan)
    wanted_m[node, case] = np.fmax((nodes.elev_m + at_fire_m)[node], wanted_m[node, case])
    cases = replace(
        base.cases, other_ls=base.cases.other_ls + fire_ls, head_m=base.greatest_heads_m
    )
    return with_sources_raised(cases, fire_pumps_add_m(base, settings)[:, None]), wanted_m


def fire_trials(
    fires: Fires, settings: FireCaseSettings, limit_ms: float, hours: float = 0.0
) -> Trials:
    def build(base: Baseline, rows: Ints) -> tuple[Cases, Floats]:
        return fire_case(base, fires.at_nodes_ls(rows, len(base.network.nodes)), settings)

    key = fires.nodes.tobytes()
    return Trials(
        Case.FIRE, len(fires), build, limit_ms, key=key, hours=hours, spare_m=fires.spare_m
    )


def single_fires(nodes: Ints, flow_ls: float) -> Fires:
    return Fires(nodes[:, None], np.full((len(nodes), 1), flow_ls), len(nodes))


def chosen_nodes(base: Baseline, names: str, points: Places | None, journal: Journal) -> Ints:
    """The nodes that the user named, and the nearest to each of their points."""
    usable, network = np.flatnonzero(drawable(base)), base.network
    row_of = dict(zip(network.nodes.id[usable], usable, strict=True))
    row_of |= {base.taps.hydrant_id[row]: row for row in usable[base.taps.is_hydrant[usable]]}
    wanted = as_names(names)
    for name in wanted:
        if name not in row_of:
            journal.add(NO_HYDRANT, name)
    rows = [row_of[name] for name in wanted if name in row_of]
    if points is not None and len(usable):
        xy, owner = shapely.get_coordinates(points.geometry, return_index=True)
        distance_m, nearest = cKDTree(network.node_xy[usable]).query(xy)
        report_distances(points.take(owner), distance_m, journal)
        rows += usable[nearest].tolist()
    journal.check()
    return np.array(rows, int)


def chosen_fires(base: Baseline, chosen: Ints, demand: FireDemand) -> Fires:
    """One town fire at each of the chosen nodes, all burning at once."""
    groups = [chosen[rows] for rows in rows_by_group(base.network.part[chosen])]
    width = max(map(len, groups))
    trials = [
        _with_factory(
            base, np.resize(own, (1, width)), (np.arange(width) < len(own)) * demand.each_ls
        )
        for own in groups
    ]
    places = int((base.serves & drawable(base)).sum())
    return replace(_joined(trials, 0), candidates=max(places, len(groups)), is_chosen=True)


def fires_everywhere(
    base: Baseline,
    every: Ints,
    demand: FireDemand,
    settings: FireCaseSettings,
    limit_ms: float,
    effort: Effort,
    journal: Journal,
) -> Fires:
    """One fire at each of `every` place, and the town's other fires at the worst of them.

    Of more places than the effort allows, it gives a sample, or those that could fail.
    """
    places = every
    if effort.is_sample:
        places = _likeliest(base, every, demand.each_ls, effort.most, effort.others)
    alone, margin_m = single_fires(places, demand.each_ls), np.zeros(len(places))
    if demand.town_fires > 1 and len(places) > effort.most_ranked:
        margin_m = likeliest_margins_m(base, fire_events(base, alone, settings, np.inf, 0), journal)
    elif demand.town_fires > 1:
        outcomes = outcomes_of(base, fire_trials(alone, settings, np.inf, demand.hours), journal)
        margin_m = np.nan_to_num(outcomes.margin_m, nan=-1e9)
    fires = _with_the_rest(base, places, margin_m, demand, settings, len(every) - len(places))
    if len(places) <= effort.most:
        return fires
    return doubtful_fires(base, fires, settings, limit_ms, demand.hours, effort, journal)


def doubtful_fires(
    base: Baseline,
    fires: Fires,
    settings: FireCaseSettings,
    limit_ms: float,
    hours: float,
    effort: Effort,
    journal: Journal,
) -> Fires:
    """Those to solve. Trials that differ only in their first fire are screened together."""
    found = Screened.unknown(len(fires))
    others = np.where(fires.flow_ls[:, 1:] > 0, fires.nodes[:, 1:], -1)
    _, group = np.unique(np.hstack([others, fires.flow_ls]), axis=0, return_inverse=True)
    for rows in rows_by_group(group.ravel()):
        if len(rows) >= FEWEST_SCREENED:
            # In the nodes' order, so that a later screen of the same fires is known as that.
            own = rows[np.argsort(fires.nodes[rows, 0], kind="stable")]
            events = fire_events(base, fires.only(own), settings, limit_ms, hours)
            found.put(own, screened(base, events, journal))

    def trials_at(rows: Ints) -> Trials:
        return fire_trials(fires.only(rows), settings, limit_ms, hours)

    chosen = chosen_by_screen(base, found, trials_at, limit_ms, effort, journal.aside())
    cleared = fires.places[chosen.cleared]
    return replace(fires.only(chosen.solved), cleared=cleared, spare_m=chosen.spare_m)


def fire_events(
    base: Baseline, fires: Fires, settings: FireCaseSettings, limit_ms: float, hours: float
) -> Events:
    """The first fires of these trials, on top of the others, which they share."""
    count, places = len(base.network.nodes), fires.nodes[:, 0]
    others_ls = sum_by(fires.nodes[0, 1:], fires.flow_ls[0, 1:], count)[:, None]
    cases, wanted_m = fire_case(base, others_ls, settings)
    wanted_m = np.fmax(wanted_m, base.wanted_m(settings.fire_free_m))
    at_fire_m = fire_case(base, np.ones((count, 1)), settings)[1][places, 0]
    return Events(cases, wanted_m, places, hours, limit_ms, fires.flow_ls[0, 0], at_fire_m)


def _with_the_rest(
    base: Baseline,
    places: Ints,
    margin_m: Floats,
    demand: FireDemand,
    settings: FireCaseSettings,
    passed_over: int,
) -> Fires:
    """`margin_m` is what a single fire at each place leaves."""
    count, each_ls = max(demand.town_fires, 1), demand.each_ls * (demand.town_fires > 0)
    ranked = places[np.argsort(margin_m.round(3), kind="stable")]
    trials = []
    for rows in rows_by_group(base.network.part[ranked]):
        own = ranked[rows] if each_ls else ranked[rows[:1]]
        nodes = _with_other_fires(base.network.node_xy, own, count, settings.fire_spacing_m)
        trials.append(_with_factory(base, nodes, np.full(count, each_ls)))
    return _joined(trials, passed_over)


def _joined(trials: list[tuple[Ints, Floats]], passed_over: int) -> Fires:
    nodes = np.concatenate([one[0] for one in trials] or [np.empty((0, 1), int)])
    flow_ls = np.concatenate([one[1] for one in trials] or [np.empty((0, 1))])
    burning = flow_ls.any(axis=1)
    return Fires(nodes[burning], flow_ls[burning], int(burning.sum()) + passed_over)


def _likeliest(base: Baseline, nodes: Ints, flow_ls: float, most: int, others: int) -> Ints:
    """The nodes whose fires are likeliest to fail.

    Those have least head if one path carries the fire, or have the thinnest pipes.
    """
    if len(nodes) <= most:
        return nodes
    model, network = base.model, base.network
    now_m3s = np.abs(base.flows.flow_m3s[:, 0])
    more_m = model.curves(now_m3s + flow_ls / 1000)[0] - model.curves(now_m3s)[0]
    graph = network.graph(network.carries_water, model.supply.on_all_pipes(more_m) + 1e-9)
    sources = np.flatnonzero(model.is_known)
    drop_m = csgraph.dijkstra(graph, directed=False, indices=sources, min_only=True)
    free_m = base.flows.head_m[:, 0] - drop_m - network.nodes.elev_m
    section_m2 = np.nan_to_num(model.pipes.section_m2)
    section_m2 = network.sum_at_nodes(np.nan_to_num(model.supply.on_all_pipes(section_m2)))
    by_head, by_speed = (
        np.argsort(np.argsort(one[nodes], kind="stable")) for one in (free_m, section_m2)
    )
    ranked = nodes[np.argsort(np.minimum(by_head, 3 * by_speed), kind="stable")]
    return sampled(ranked, most, others)


def _with_other_fires(xy: Floats, ranked: Ints, count: int, spacing_m: float) -> Ints:
    """For each node's fire, the places of the town's other fires.

    They are the worst nodes that lie `spacing_m` apart, or as far apart as the town allows.
    """
    worst, gap_m = [], np.full(len(ranked), np.inf)
    for _ in range(2 * count):
        worst.append(ranked[np.minimum(gap_m, spacing_m).argmax()])
        gap_m = np.minimum(gap_m, np.hypot(*(xy[ranked] - xy[worst[-1]]).T))
    apart_m = np.linalg.norm(xy[ranked, None] - xy[worst], axis=2)
    chosen = np.argsort(-np.minimum(apart_m, spacing_m), axis=1, kind="stable")[:, : count - 1]
    return np.column_stack([ranked, np.array(worst)[chosen]])


def _with_factory(base: Baseline, nodes: Ints, town_ls: Floats) -> tuple[Ints, Floats]:
    """Adds the factories' fires to the town's.

    The factory that needs most burns in every trial, and each other one in a trial of its own. Of
    the town's need and the factory's, the smaller counts only in part.
    """
    network = base.network
    need_ls = np.nan_to_num(network.nodes.fire_ls) * (network.part == network.part[nodes[0, 0]])
    first, *others = np.argsort(-need_ls, kind="stable")[: max((need_ls > 0).sum(), 1)]
    factory = np.array([first] * len(nodes) + others, int)
    nodes = np.vstack([nodes, np.repeat(nodes[:1], len(others), axis=0)])
    factory_ls = need_ls[factory, None]
    town_leads, share = town_ls.sum() >= factory_ls, norm().lesser_fire_share
    flow_ls = np.hstack(
        [town_ls * np.where(town_leads, 1, share), factory_ls * np.where(town_leads, share, 1)]
    )
    return np.column_stack([nodes, factory]), flow_ls
