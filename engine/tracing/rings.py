"""Cross-links that close mains into loops, and the removal of what is then needless."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, least_in_group, subtree_sums, sum_by
from ..base.journal import Journal
from .chains import STRAIGHT_DEGREES, chains_of, neighbours_of, steps_along, turn_degrees
from .homes import Coverage, Scope
from .streets import StreetGraph

VITAL_WEIGHT = 4.0  # of a metre that would cut off too many people, against any other dead end's
WORTHWHILE = 1.3  # metres of dead end brought into a loop, for each metre laid
SHORTEST_DEAD_END_M = 120.0


@dataclass(frozen=True)
class Exposure:
    """The network as a tree from its sources, and whom a burst in each node's feed cuts off."""

    below: Ints
    way_m: Floats
    is_sole: Bools  # the step from the node toward the source lies in no loop
    cut_people: Floats


def exposure_of(scope: Scope, laid: Bools, roots: Ints) -> Exposure:
    graph = scope.graph
    way_m, below, _ = csgraph.dijkstra(
        graph.matrix(graph.length_m, laid),
        directed=False,
        indices=roots,
        min_only=True,
        return_predecessors=True,
    )
    nodes, below = np.flatnonzero(np.isfinite(way_m)), np.maximum(below, -1)
    far_first = nodes[np.argsort(-way_m[nodes], kind="stable")]
    closers = laid & (below[graph.start] != graph.end) & (below[graph.end] != graph.start)
    # A closing step's two ends carry opposite tags, which cancel only below its loop.
    tag = np.random.default_rng(0).integers(1, 2**36, closers.sum()).astype(float)
    tags = sum_by(graph.start[closers], tag, len(below)) - sum_by(
        graph.end[closers], tag, len(below)
    )
    is_sole = (subtree_sums(tags, below, far_first) == 0) & (below >= 0)
    people = sum_by(nodes[cKDTree(graph.xy[nodes]).query(scope.xy)[1]], scope.people, len(below))
    return Exposure(below, way_m, is_sole, subtree_sums(people, below, far_first) * is_sole)


class Links:
    """The cheapest ways over unpiped streets between neighbouring points of the network."""

    def __init__(self, graph: StreetGraph, laid: Bools, roots: Ints) -> None:
        on_network = np.union1d(np.flatnonzero(graph.degree(laid) > 0), roots)
        cost_m, self._back, origin = csgraph.dijkstra(
            graph.matrix(graph.cost_m, ~laid),
            directed=False,
            indices=on_network,
            min_only=True,
            return_predecessors=True,
        )
        steps = np.flatnonzero(~laid & (origin[graph.start] != origin[graph.end]))
        ends = np.sort([origin[graph.start[steps]], origin[graph.end[steps]]], axis=0).astype(
            np.int64
        )
        whole_m = (cost_m[graph.start] + graph.cost_m + cost_m[graph.end])[steps]
        best = least_in_group(ends[0] * len(origin) + ends[1], whole_m.round(4))
        self._graph, self._steps = graph, steps[best]
        self.ends, self.cost_m = ends[:, best].T.tolist(), whole_m[best]

    def steps(self, link: int) -> list[int]:
        graph, step = self._graph, self._steps[link]
        found = [step]
        for node in (graph.start[step], graph.end[step]):
            while self._back[node] >= 0:
                found.append(graph.step_between[node, self._back[node]])
                node = self._back[node]
        return found


def with_loops(
    scope: Scope, laid: Bools, roots: Ints, most_people: float, journal: Journal
) -> Bools:
    """Closes every dead end that feeds more than `most_people`, and others where that is cheap."""
    graph, laid = scope.graph, laid.copy()
    while True:
        journal.advance()
        exposure, links = exposure_of(scope, laid, roots), Links(graph, laid, roots)
        is_vital = exposure.cut_people > most_people
        step_m = np.hypot(*(graph.xy - graph.xy[exposure.below]).T) * exposure.is_sole
        worth_m = step_m * np.where(is_vital, VITAL_WEIGHT, 1)
        below, way_m = exposure.below.tolist(), exposure.way_m.tolist()
        options = []
        for link, (one, other) in enumerate(links.ends):
            way = []
            while one != other and max(way_m[one], way_m[other]) > 0:
                one, other = (one, other) if way_m[one] >= way_m[other] else (other, one)
                way.append(one)
                one = below[one]
            gain_m = worth_m[way].sum()
            cheap = gain_m >= max(WORTHWHILE * links.cost_m[link], SHORTEST_DEAD_END_M)
            if cheap or is_vital[way].any():
                # By the square root of its cost, so one long loop beats a string of small ones.
                options.append((-round(gain_m / links.cost_m[link] ** 0.5, 4), link, way))
        if not options:
            return laid
        options.sort()
        closed = np.zeros(len(below), bool)
        for score, link, way in options:
            if score < options[0][0] / 2 and not closed[way].any():
                laid[links.steps(link)], closed[way] = True, exposure.is_sole[way]


def with_tips_joined(graph: StreetGraph, laid: Bools, roots: Ints, longest_m: float) -> Bools:
    """A dead end that stops this near another pipe is carried on to it."""
    laid = laid.copy()
    links, is_tip = Links(graph, laid, roots), graph.degree(laid) == 1
    for link in np.argsort(links.cost_m.round(4), kind="stable"):
        if links.cost_m[link] <= longest_m and is_tip[links.ends[link]].any():
            laid[links.steps(link)], is_tip[links.ends[link]] = True, False
    return laid


def _runs_through(graph: StreetGraph, neighbours: dict[int, list[int]], chain: list[int]) -> bool:
    """Whether other mains carry the run straight on at both its ends."""
    return all(
        any(turn_degrees(graph.xy, inner, end, one) <= STRAIGHT_DEGREES for one in neighbours[end])
        for end, inner in (chain[:2], chain[:-3:-1])
    )


def _detour_m(graph: StreetGraph, laid: Bools, one: int, other: int, limit_m: float) -> float:
    matrix = graph.matrix(graph.length_m, laid)
    return float(csgraph.dijkstra(matrix, directed=False, indices=one, limit=limit_m)[other])


def with_cross_links(
    graph: StreetGraph, laid: Bools, roots: Ints, longest_m: float, round_m: float, journal: Journal
) -> Bools:
    """Joins mains that are within `longest_m` by the streets, but over `round_m` by the pipes."""
    laid, links = laid.copy(), Links(graph, laid, roots)
    matrix, options = graph.matrix(graph.length_m, laid), []
    for link in np.flatnonzero(links.cost_m <= longest_m):
        journal.advance()
        one, other = links.ends[link]
        way_m = csgraph.dijkstra(matrix, directed=False, indices=one, limit=2 * round_m)[other]
        if way_m > round_m:
            options.append((round(2 * links.cost_m[link] - min(way_m, 2 * round_m), 3), link))
    for _, link in sorted(options):
        one, other = links.ends[link]
        if _detour_m(graph, laid, one, other, round_m) > round_m:
            laid[links.steps(link)] = True
    return laid


def without_needless(
    scope: Scope,
    reach: Coverage,
    laid: Bools,
    roots: Ints,
    round_m: float,
    spare_people: float,
    journal: Journal,
) -> Bools:
    """Takes out runs that leave no loop too long or open, and that few or none depend on."""
    graph, laid = scope.graph, laid.copy()
    stays = np.isin(np.arange(len(graph.xy)), roots) | (graph.degree(graph.is_piped) > 0)
    usual = scope.people.sum() / max(graph.length_m[laid].sum(), 1)
    while True:
        was, degree = laid.sum(), graph.degree(laid)
        counts, is_sole = (
            reach.counts((degree > 0) | stays),
            exposure_of(scope, laid, roots).is_sole,
        )
        neighbours, options = neighbours_of(graph, laid), []
        for chain in chains_of(graph, laid & ~graph.is_piped, stays):
            own = [
                node
                for node in chain
                if node not in (chain[0], chain[-1]) or (degree[node] == 1 and not stays[node])
            ]
            serving = np.asarray(reach.near[own].sum(axis=0)).ravel()
            homes, steps = np.flatnonzero(serving), steps_along(graph, chain)
            lost = scope.people[homes][counts[homes] == serving[homes]].sum()
            length_m = graph.cost_m[steps].sum()
            is_idle = lost <= min(spare_people, usual * length_m / 6)
            if is_idle and not _runs_through(graph, neighbours, chain):
                options.append(
                    (
                        round(lost / length_m, 9),
                        -round(length_m, 3),
                        chain,
                        own,
                        homes,
                        serving[homes],
                    )
                )
        touched = np.zeros(len(degree), bool)
        for _, _, chain, own, homes, serving in sorted(options, key=lambda one: one[:3]):
            journal.advance()
            lost = scope.people[homes][counts[homes] == serving].sum()
            if lost > spare_people or touched[[chain[0], chain[-1]]].any():
                continue
            fewer = laid.copy()
            fewer[steps_along(graph, chain)] = False
            if chain[0] not in own and chain[-1] not in own:
                if _detour_m(graph, fewer, chain[0], chain[-1], round_m) > round_m:
                    continue
                if exposure_of(scope, fewer, roots).is_sole.sum() > is_sole.sum():
                    continue
            is_sole[own], touched[[chain[0], chain[-1]]] = False, True
            laid, spare_people = fewer, spare_people - lost
            counts[homes] -= serving
        if laid.sum() == was:
            return laid
