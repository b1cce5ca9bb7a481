"""The step that lays out a tree of sewers along the streets, basin by basin."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats, Geometries, Ints, least_in_group, rows_by_group
from ..base.journal import Journal, fatal, info, warning
from ..base.settings import Choice, Settings, setting
from ..base.table import NO_FEATURE
from ..base.units import DAY_S
from ..columns import Basins, Outfalls, Quarters, SewerNodes, SewerPipes
from ..norms.in_force import norm
from ..plan.existing import taken_as_existing
from ..plan.lines import bowed_aside
from ..plan.nearness import FAR_MARK_M
from ..plan.topology import JoinSettings
from ..sewer.checks import SLACK_DEGREES
from ..sewer.direction import LENGTH_WEIGHT, usual_slope
from ..sewer.network import Sewer
from ..sewer.prepare import SewerDrawing, prepare_sewer
from ..sewer.settings import DepthSettings, LayingRules
from .basins import basins_of
from .chains import chains_of, in_reaches, lines_of, without_idle_tips
from .drainage import BORE_M, START_DEPTH_M, DrainageTree
from .homes import Homes, Scope, scope_of, served_quarters, town_parts
from .old_pipes import joined_to
from .open_land import with_open_land
from .rerouting import improve
from .sides import SEWER
from .site import Lengths, Site, SiteRules, lengths_of, surveyed
from .streets import JOIN_M, STEP_M

LONGEST_REACH_M, SHORTEST_COLLECTOR_M = 300.0, 150.0
OUTFALLS_TRIED, OUTFALLS_APART_M = 6, 300.0
MAIN_ASIDE_M = 1.5  # a pressure main is drawn beside the sewer that shares its street
EASED_ASIDE_M, EASED_WITHIN_M = (
    0.7,
    (2.0, 15.0),
)  # of an added bend: from the line, and from the manhole
TO_OLD_MANHOLE_M = 25.0
HOUSE_M = 6.0  # round a building that is only a point
HOLLOW_ROUNDS = 3  # a way out of one hollow may lead to another
MOST_LEFT_LOW = 0.02  # of the people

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
TOO_LOW = warning(
    "too_low",
    "{people:# person here lives|# people here live} too low to drain by gravity, and that is too "
    "few for a lift station. Such homes need pumps of their own; or lower 'Fewest people for a "
    "station'.",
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

    with journal.stage("Following the ground", until=0.85):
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
        _lay_mains(tree, scope, settings.least_lift_people * homes.are_buildings, journal)
    with journal.stage("", until=1):
        pipes = _as_pipes(tree, scope, roots, reach_m)
        _report_open_land(pipes.geometry, graph.xy[street_nodes:], journal)
        if not (len(pipes) or len(old)):
            raise journal.failure(ALL_AT_THE_OUTFALL)
        pipes = pipes.updated(
            geometry=joined_to(pipes.geometry, old.geometry, 1.2 * JOIN_M, TO_OLD_MANHOLE_M)
        )
        outfalls = _reached(outfalls, old_pipes.followed_by(pipes), journal)
        drawing = SewerDrawing(
            old_pipes.followed_by(pipes), old_nodes, outfalls or None, site.terrain
        )
        sewer = prepare_sewer(drawing, JoinSettings(), True, journal)
        lines = sewer.pipes.geometry[~sewer.is_pumped]
        quarters, share = served_quarters(
            homes, lines, reach_m, site.streets, rules.site.homes, journal
        )
    is_new = sewer.pipes.origin == NO_FEATURE
    lengths = lengths_of(site, graph, scope.people_at, float(sewer.pipes.length_m[is_new].sum()))
    return TracedSewers(sewer, quarters, basins_of(sewer, scope), share, lengths)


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


def _lay_mains(tree: DrainageTree, scope: Scope, least_people: float, journal: Journal) -> None:
    """A climb that one lift cannot serve gets a station at its foot and a pressure main."""
    per_ls, spare_people = (
        scope.people.sum() / tree.mean_ls.sum(),
        MOST_LEFT_LOW * scope.people.sum(),
    )
    seen = set()
    while stations := [
        one for one in tree.far_first() if tree.leaving[one].is_station and one not in seen
    ]:
        journal.advance()
        seen.add(stations[0])
        way = tree.climb_at(stations[0])
        low, reach_m = [way[0]], tree.ground_m[way[-1]] - (tree.deepest_m - START_DEPTH_M)
        # Only those need be left out that lie too low for a sewer to the crest, or drain to them.
        for node in way[1:]:
            low += [node] * (
                tree.ground_m[node]
                < reach_m + usual_slope() * STEP_M * (len(way) - way.index(node))
            )
        cut_off = [low[-1]]
        for node in cut_off:
            cut_off += tree.above[node]
        people = tree.mean_ls[cut_off].sum() * per_ls
        if 0 < people < min(least_people, spare_people):
            journal.add(TOO_LOW, "", shapely.points(scope.graph.xy[way[0]]), people=people)
            tree.mean_ls[cut_off], spare_people = 0, spare_people - people
            seen.remove(stations[0])
        elif tree.ground_m[way[-1]] - tree.ground_m[way[0]] > tree.deepest_m - START_DEPTH_M:
            tree.pump(way)
        else:
            continue
        tree.recount()


def _as_pipes(tree: DrainageTree, scope: Scope, roots: Ints, reach_m: float) -> SewerPipes:
    graph, carries = scope.graph, tree.flow_ls > 0
    mains = [way for station, way in sorted(tree.mains.items()) if carries[station]]
    laid, stays = np.zeros(len(graph), bool), np.zeros(len(graph.xy), bool)
    stays[[*roots, *(way[end] for way in mains for end in (0, -1))]] = True
    for node, below in enumerate(tree.below):
        if carries[node] and below >= 0 and node not in tree.mains:
            laid[graph.step_between[node, below]] = True
    laid = without_idle_tips(graph, laid, stays, scope.by_frontage(reach_m))
    for way in mains:  # the homes at a station need a sewer that leads to it
        if not graph.degree(laid)[way[0]] and not graph.degree(laid)[way[1]] and len(way) > 2:
            laid[graph.step_between[way[0], way[1]]] = True
    no_load, level = np.zeros(len(stays)), np.zeros(len(stays))
    reaches = [
        one
        for chain in chains_of(graph, laid, stays)
        for one in in_reaches(graph.xy, chain, LONGEST_REACH_M, no_load, level)
    ]
    lines = lines_of(
        [
            *(_eased(tree, one) for one in reaches),
            *(bowed_aside(graph.xy[way], MAIN_ASIDE_M) for way in mains),
        ]
    )
    is_idle = np.array([not scope.people_at[one].any() for one in reaches + mains], bool)
    is_main: Bools = np.arange(len(lines)) >= len(reaches)
    is_collector = is_idle & ~is_main & (shapely.length(lines) >= SHORTEST_COLLECTOR_M)
    return SewerPipes(
        geometry=lines,
        kind=np.where(is_collector, "collector", "").astype(object),
        pressure=np.where(is_main, 1, np.nan),
    )


def _eased(tree: DrainageTree, reach: list[int]) -> Floats:
    """The reach's line, with a bend before each manhole that it would enter too sharply."""
    place, least = tree.graph.xy @ np.array([1, 1j]), np.radians(norm().least_angle)
    points = [place[reach[0]]]
    for ends in pairwise(reach):
        upper, node = ends if tree.below[ends[0]] == ends[1] else ends[::-1]
        if (below := tree.below[node]) >= 0 and node not in tree.mains:
            back, onward = place[upper] - place[node], place[below] - place[node]
            angle = np.angle(back / onward)
            if (lack := least - abs(angle)) > np.radians(SLACK_DEGREES / 2):
                away_m = min(np.clip(EASED_ASIDE_M / np.sin(lack), *EASED_WITHIN_M), abs(back) / 2)
                turned = np.exp(1j * np.copysign(least, angle))
                points.append(place[node] + away_m * onward / abs(onward) * turned)
        points.append(place[ends[1]])
    return np.column_stack([np.real(points), np.imag(points)])
