"""The step that lays out a tree of sewers along the streets, basin by basin."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Floats, Geometries, Ints, least_in_group, rows_by_group
from ..base.journal import DesignError, Journal, fatal, info, warning
from ..base.settings import Choice, Settings, setting
from ..base.table import NO_FEATURE
from ..base.units import DAY_S
from ..columns import Basins, Outfalls, Quarters, SewerNodes, SewerPipes
from ..norms.in_force import norm
from ..plan.existing import taken_as_existing
from ..plan.nearness import FAR_MARK_M
from ..plan.topology import JoinSettings
from ..sewer.design import SewerPlan, design_sewer
from ..sewer.direction import LENGTH_WEIGHT, usual_slope
from ..sewer.network import Sewer
from ..sewer.prepare import SewerDrawing, prepare_sewer
from ..sewer.settings import DepthSettings, FlowRules, LayingRules, SewerRules
from .basins import basins_of
from .drainage import BORE_M, DrainageTree
from .homes import Homes, Scope, scope_of, served_quarters, town_parts
from .old_pipes import joined_to
from .open_land import with_open_land
from .rerouting import improve
from .sewer_lines import as_pipes, lay_mains
from .sides import SEWER
from .site import Lengths, Site, SiteRules, lengths_of, surveyed
from .streets import JOIN_M

OUTFALLS_TRIED, OUTFALLS_APART_M = 6, 300.0
TO_OLD_MANHOLE_M = 25.0
HOUSE_M = 6.0  # round a building that is only a point
HOLLOW_ROUNDS = 3  # a way out of one hollow may lead to another
MOST_DESIGNED, MOST_DESIGNED_STEPS = 4, 2000  # the layouts that are priced by a whole design

NO_TERRAIN = fatal(
    "no_terrain",
    "The ground is not known along the streets. Give a DEM or contours that cover the town.",
)
ALL_AT_THE_OUTFALL = fatal(
    "nothing_to_trace",
    "Everybody lives beside an outfall, so no sewer is needed. Check the layers.",
)
SUGGESTED = info(
    "outfall_suggested",
    "No outfall was given, so one is put here, at {ground_m:.1f} m, where the sewers cost least. "
    "Give an outfall to choose another place.",
)
OVER_OPEN_LAND = warning(
    "open_land",
    "A sewer of {length_m:.0f} m leaves the streets here, to drain a hollow without a lift "
    "station. Check that it may be laid there; if not, mark that land in AVOID, or turn off "
    "OPEN_LAND.",
)
UNUSED_OUTFALL = warning(
    "outfall_unused",
    "Nothing drains to outfall {feature}, as the others cost less to reach. It is left out.",
)


class Tracing(Choice):
    TERRAIN = "By the terrain"
    SHORTEST = "Shortest paths, for comparison"


@dataclass(frozen=True)
class SewerTraceSettings(Settings):
    tracing: Tracing = setting(Tracing.TERRAIN, "Routes", "How the way to the outfalls is chosen.")
    sewer_reach_m: float = setting(
        150.0,
        "Reach of a sewer",
        "A building farther than this from any street is not served.",
        unit="m",
        low=10,
        high=2000,
    )
    open_land: bool = setting(
        True,
        "Cross open land",
        "Where that spares a lift station, a sewer may leave the streets. It keeps clear of "
        "buildings and quarters.",
    )
    least_lift_people: float = setting(
        40.0,
        "Fewest people for a station",
        "Fewer, in buildings in a hollow, get no sewer and are listed.",
    )


@dataclass(frozen=True)
class SewerTraceRules:
    sewers: SewerTraceSettings = SewerTraceSettings()
    depths: DepthSettings = DepthSettings()
    site: SiteRules = SiteRules()


@dataclass(frozen=True)
class TracedSewers:
    sewer: Sewer
    quarters: Quarters
    basins: Basins
    served_share: float
    lengths: Lengths


def trace_sewers(
    site: Site,
    outfalls: Outfalls | None,
    old_pipes: SewerPipes | None,
    old_nodes: SewerNodes | None,
    rules: SewerTraceRules,
    laying: LayingRules,
    journal: Journal,
) -> TracedSewers:
    """New sewers may end on any existing one that runs to an outfall by gravity or by pumps."""
    settings, outfalls = rules.sewers, outfalls or Outfalls.from_rows([])
    old_pipes = taken_as_existing(old_pipes or SewerPipes.from_rows([]), journal)
    old, others = _old_sewers(old_pipes, old_nodes, outfalls, site, journal)
    reach_m, worth_m = settings.sewer_reach_m, rules.site.service.most_m_per_person
    with journal.stage("Joining the streets", until=0.2):
        graph, homes, roots = surveyed(
            site, others, old.geometry, SEWER, reach_m, rules.site, journal
        )
        ground_m = site.terrain.heights_m(graph.xy, journal)[0]
        if np.isnan(ground_m).all() or np.isnan(ground_m[roots]).any():
            raise journal.failure(NO_TERRAIN)
        graph = graph.only(~np.isnan(ground_m[graph.start] + ground_m[graph.end]))
        on_old = np.flatnonzero(graph.degree(graph.is_piped))
        roots, deepest_m = (
            np.union1d(roots, on_old) if len(on_old) else roots,
            np.full(len(ground_m), np.inf),
        )
        deepest_m[on_old] = ground_m[on_old] - _lowest_inverts_m(old, graph.xy[on_old])
        in_town, people = town_parts(graph, homes, reach_m)
        centres = least_in_group(graph.part, -people)
        scope = scope_of(
            graph,
            homes,
            roots if len(roots) else centres[in_town[centres]],
            reach_m,
            worth_m,
            journal,
        )
    mean_ls = scope.people_at * (rules.site.homes.quarters.norm_l or norm().norm) / DAY_S

    def tree_of(below: Ints) -> DrainageTree:
        return DrainageTree(scope.graph, ground_m, mean_ls, below, laying, deepest_m)

    def drained_to(outlets: Ints) -> DrainageTree:
        return tree_of(_first_tree(scope, ground_m, outlets, settings.tracing))

    with journal.stage("Following the ground", until=0.6):
        if is_suggested := not len(roots):
            roots = np.array(
                [
                    min(nodes, key=lambda one: drained_to(np.array([one])).cost)
                    for nodes in _low_points(scope, ground_m)
                ]
            )
        tree, street_nodes = drained_to(roots), len(graph.xy)
        if settings.tracing is Tracing.TERRAIN:
            with journal.stage("", until=0.5):
                improve(tree, 0, journal)
            tried = np.empty(0, int)
            for seed in range(1, 1 + HOLLOW_ROUNDS):
                if not len(feet := np.setdiff1d(_hollows(tree), tried)):
                    break
                tried, count = np.append(tried, feet), len(ground_m)
                if settings.open_land:
                    barred = _barred(site, homes)
                    graph, ground_m = with_open_land(
                        graph, ground_m, feet, barred, site.terrain, journal
                    )
                    more = (0, len(ground_m) - count)
                    mean_ls, deepest_m = (
                        np.pad(mean_ls, more),
                        np.pad(deepest_m, more, constant_values=np.inf),
                    )
                    scope = replace(scope, graph=graph, usable=np.pad(scope.usable, more))
                    tree = tree_of(np.append(tree.below, graph.end[graph.start >= count]))
                if is_suggested:
                    tree, roots = _with_best_outfalls(tree, roots, tree_of)
                with journal.stage("", until=0.5 + 0.5 * seed / HOLLOW_ROUNDS):
                    improve(tree, seed, journal, is_warm=True)
        if is_suggested:
            outfalls = Outfalls(geometry=shapely.points(graph.xy[roots]))
            outfalls.report(journal, SUGGESTED, np.arange(len(roots)), ground_m=ground_m[roots])

    def drawn(below: Ints, journal: Journal) -> tuple[SewerDrawing, Sewer, Quarters, float]:
        tree = tree_of(below)
        lay_mains(tree, scope, settings.least_lift_people * homes.are_buildings, journal)
        pipes = as_pipes(tree, scope, roots, reach_m)
        _report_open_land(pipes.geometry, graph.xy[street_nodes:], journal)
        if not (len(pipes) or len(old)):
            raise journal.failure(ALL_AT_THE_OUTFALL)
        lines = joined_to(pipes.geometry, old.geometry, 1.2 * JOIN_M, TO_OLD_MANHOLE_M)
        pipes = old_pipes.followed_by(pipes.updated(geometry=lines))
        ends = _reached(outfalls, pipes, journal)
        drawing = SewerDrawing(pipes, old_nodes, ends or None, site.terrain)
        sewer = prepare_sewer(drawing, JoinSettings(), True, journal)
        lines = sewer.pipes.geometry[~sewer.is_pumped]
        served = served_quarters(homes, lines, reach_m, site.streets, rules.site.homes, journal)
        return drawing, sewer, *served

    def designed(below: Ints) -> tuple[bool, float]:
        """Whether its design fails, and what it costs."""
        aside, design_rules = journal.aside(), SewerRules(FlowRules(homes=rules.site.homes), laying)
        try:
            drawing, _, quarters, _ = drawn(below, aside)
            design = design_sewer(SewerPlan(drawing, quarters), design_rules, aside)
        except DesignError:
            return True, np.inf
        return not design.passes, round(design.cost, 2)

    with journal.stage("", until=0.9):
        count = MOST_DESIGNED_STEPS // max((tree.flow_ls > 0).sum() + len(old_pipes), 1)
        count = min(count, MOST_DESIGNED) if settings.tracing is Tracing.TERRAIN else 1
        layouts = _other_layouts(tree, count, journal)
        best = min(layouts, key=designed) if len(layouts) > 1 else layouts[0]
    with journal.stage("", until=1):
        _, sewer, quarters, share = drawn(best, journal)
    is_new = sewer.pipes.origin == NO_FEATURE
    lengths = lengths_of(site, graph, scope.people_at, float(sewer.pipes.length_m[is_new].sum()))
    return TracedSewers(sewer, quarters, basins_of(sewer, scope), share, lengths)


def _other_layouts(tree: DrainageTree, count: int, journal: Journal) -> list[Ints]:
    """The tree's own, and up to `count` in all that the search finds nearly as cheap.

    The search prices a tree only to a few per cent, so a whole design must choose among them.
    """
    found = {tree.flow_ls.tobytes(): np.array(tree.below)}
    for done in range(1, count):
        with journal.stage("", until=done / count):
            improve(tree, HOLLOW_ROUNDS + done, journal, is_warm=True)
        found.setdefault(tree.flow_ls.tobytes(), np.array(tree.below))
    return list(found.values())


def _reached(outfalls: Outfalls, pipes: SewerPipes, journal: Journal) -> Outfalls:
    """An outfall that no pipe comes to would be taken to mark the nearest manhole."""
    away_m = shapely.distance(outfalls.geometry, shapely.GeometryCollection([*pipes.geometry]))
    is_unused = away_m > max(FAR_MARK_M, away_m.min(initial=np.inf))
    outfalls.report(journal, UNUSED_OUTFALL, is_unused)
    return outfalls.take(np.flatnonzero(~is_unused))


def _old_sewers(
    pipes: SewerPipes, nodes: SewerNodes | None, outfalls: Outfalls, site: Site, journal: Journal
) -> tuple[SewerPipes, Outfalls]:
    """The existing pipes that can take a new sewer, and the outfalls that are not theirs."""
    if not len(pipes):
        return pipes, outfalls
    is_theirs = np.zeros(len(outfalls), bool)
    is_theirs[shapely.STRtree(pipes.geometry).query_nearest(outfalls.geometry, FAR_MARK_M)[0]] = (
        True
    )
    drawing = SewerDrawing(pipes, nodes, outfalls.take(is_theirs) or None, site.terrain)
    old = prepare_sewer(drawing, JoinSettings(), False, journal.aside())
    takes = old.pipe_is_fed & ~(old.is_pumped | old.pipes.is_regulator) & ~old.is_overflow
    return old.pipes.take(takes), outfalls.take(~is_theirs)


def _lowest_inverts_m(pipes: SewerPipes, xy: Floats) -> Floats:
    """The level down to which a new sewer's invert may come at each point on these pipes."""
    if not len(xy):
        return np.empty(0)
    places = shapely.points(xy)
    pipes = pipes.take(shapely.STRtree(pipes.geometry).nearest(places))
    share = shapely.line_locate_point(pipes.geometry, places, normalized=True)
    invert_m = pipes.inv_up_m + share * (pipes.inv_dn_m - pipes.inv_up_m)
    return np.nan_to_num(invert_m + (pipes.dn_mm / 1000 - BORE_M).clip(0), nan=-np.inf)


def _first_tree(scope: Scope, ground_m: Floats, roots: Ints, tracing: Tracing) -> Ints:
    graph = scope.graph
    tail, head = np.append(graph.start, graph.end), np.append(graph.end, graph.start)
    cost = np.tile(graph.length_m, 2)
    if tracing is Tracing.TERRAIN:
        deepening_m = np.maximum(ground_m[head] - ground_m[tail] + usual_slope() * cost, 0)
        needed = scope.people_at[tail] > 0
        cost = deepening_m + LENGTH_WEIGHT * np.tile(graph.cost_m, 2) * np.where(needed, 1, 5)
    upstream = sparse.csr_matrix((cost.round(6) + 1e-6, (head, tail)), shape=(len(ground_m),) * 2)
    below = csgraph.dijkstra(upstream, indices=roots, min_only=True, return_predecessors=True)[1]
    return np.maximum(below, -1)


def _hollows(tree: DrainageTree) -> Ints:
    """The foot of each climb that needs a station."""
    stations = [node for node, one in enumerate(tree.leaving) if one.is_station]
    return np.unique([tree.climb_at(node)[0] for node in stations]).astype(int)


def _barred(site: Site, homes: Homes) -> Geometries:
    """Where no sewer may leave the streets."""
    layers = (site.avoid, site.buildings, homes.quarters)
    shapes = np.concatenate([one.geometry for one in layers if one is not None])
    return np.where(shapely.get_dimensions(shapes) == 0, shapely.buffer(shapes, HOUSE_M), shapes)


def _report_open_land(lines: Geometries, xy: Floats, journal: Journal) -> None:
    """`xy` are the nodes that lie there."""
    line, node = shapely.STRtree(shapely.points(xy)).query(shapely.buffer(lines, 0.1), "contains")
    for first in least_in_group(line, node):
        journal.add(
            OVER_OPEN_LAND, "", shapely.points(xy[node[first]]), length_m=lines[line[first]].length
        )


def _with_best_outfalls(
    tree: DrainageTree, roots: Ints, tree_of: Callable[[Ints], DrainageTree]
) -> tuple[DrainageTree, Ints]:
    """Moves an outfall to the foot of a station, where that costs less."""
    best = tree, roots
    for foot in _hollows(tree).tolist():
        below, way = np.array(tree.below), tree.way_down(foot)
        below[way] = [-1, *way[:-1]]
        if (other := tree_of(below)).cost < best[0].cost:
            best = other, np.where(roots == way[-1], foot, roots)
    return best


def _low_points(scope: Scope, ground_m: Floats) -> list[list[int]]:
    """For each separate town, a few of its lowest points, well apart."""
    graph, found = scope.graph, []
    lived_at = np.flatnonzero(scope.people_at > 0)
    for rows in rows_by_group(graph.part[lived_at]):
        nodes = lived_at[rows][np.argsort(ground_m[lived_at[rows]].round(3), kind="stable")]
        found.append(list[int]())
        while len(nodes) and len(found[-1]) < OUTFALLS_TRIED:
            found[-1].append(nodes[0])
            nodes = nodes[np.hypot(*(graph.xy[nodes] - graph.xy[nodes[0]]).T) > OUTFALLS_APART_M]
    return found
