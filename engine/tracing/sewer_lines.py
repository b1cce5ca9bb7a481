"""A drainage tree as the lines of its sewers and pressure mains."""

from itertools import pairwise

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints
from ..base.journal import Journal, warning
from ..columns import SewerPipes
from ..norms.in_force import norm
from ..plan.lines import bowed_aside
from ..sewer.checks import SLACK_DEGREES
from ..sewer.direction import usual_slope
from .chains import chains_of, in_reaches, lines_of, without_idle_tips
from .drainage import START_DEPTH_M, DrainageTree
from .homes import Scope
from .streets import STEP_M

LONGEST_REACH_M, SHORTEST_COLLECTOR_M = 300.0, 150.0
MAIN_ASIDE_M = 1.5  # a pressure main is drawn beside the sewer that shares its street
EASED_ASIDE_M, EASED_WITHIN_M = 0.7, (2.0, 15.0)  # an added bend, from its line and its manhole
HOOK_M = 2.0
MOST_LEFT_LOW = 0.02  # of the people

TOO_LOW = warning(
    "too_low",
    "{people:# person here lives|# people here live} too low to drain by gravity, and that is too "
    "few for a lift station. Such homes need pumps of their own; or lower 'Fewest people for a "
    "station'.",
)


def lay_mains(tree: DrainageTree, scope: Scope, least_people: float, journal: Journal) -> None:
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


def as_pipes(tree: DrainageTree, scope: Scope, roots: Ints, reach_m: float) -> SewerPipes:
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
    # A junction that is moved to its side of the street may pass the next point, and leave a hook.
    is_clear = np.abs(place[reach, None] - place[[reach[0], reach[-1]]]).min(axis=1) >= HOOK_M
    is_clear[[0, -1]] = True
    points = [place[reach[0]]]
    for first, last in pairwise(np.flatnonzero(is_clear)):
        ends = reach[first], reach[last]
        upper, node = ends if tree.below[ends[0]] == reach[first + 1] else ends[::-1]
        if (below := tree.below[node]) >= 0 and node not in tree.mains:
            if abs(place[below] - place[node]) < HOOK_M and len(tree.above[below]) == 1:
                below = below if tree.below[below] < 0 else tree.below[below]
            back, onward = place[upper] - place[node], place[below] - place[node]
            angle = np.angle(back / onward)
            if (lack := least - abs(angle)) > np.radians(SLACK_DEGREES / 2):
                away_m = min(np.clip(EASED_ASIDE_M / np.sin(lack), *EASED_WITHIN_M), abs(back) / 2)
                turned = np.exp(1j * np.copysign(least, angle))
                points.append(place[node] + away_m * onward / abs(onward) * turned)
        points.append(place[ends[1]])
    return np.column_stack([np.real(points), np.imag(points)])
