"""The long mains: from the sources, through the built-up land, the farthest people first."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats, Ints, spread
from ..base.journal import Journal
from .homes import Coverage, Scope
from .streets import StreetGraph
from .strokes import best_stretches

RIGHT_ANGLE_M = 150.0  # of pipe, that a main will add to spare itself a turn
IDLE_FACTOR = 1.0  # added where a main would serve nobody new
LAID_FACTOR = 0.3  # so that a new main leaves the others on the side of the source


class _Router:
    """Shortest ways with a price on turning: its vertices are the steps, taken either way."""

    def __init__(self, graph: StreetGraph, roots: Ints) -> None:
        tail, self.head = np.append(graph.start, graph.end), np.append(graph.end, graph.start)
        count, order = len(tail), np.argsort(tail, kind="stable")
        first = np.searchsorted(tail[order], np.arange(len(graph.xy) + 1))
        before, place = spread(np.diff(first)[self.head])
        after = order[first[self.head[before]] + place]
        onward = after % len(graph) != before % len(graph)
        before, after = before[onward], after[onward]
        heading = (graph.xy[self.head] - graph.xy[tail]) @ np.array([1, 1j])
        turn = np.abs(np.angle(heading[after] * heading[before].conj())) / (np.pi / 2)
        starts = np.flatnonzero(np.isin(tail, roots))
        self._turn_m = np.append(RIGHT_ANGLE_M * turn**2, np.zeros(len(starts)))
        self._before = np.append(before, np.full(len(starts), count))
        self._after = np.append(after, starts)
        self._first = np.searchsorted(self._before, np.arange(count + 2))

    def ways(self, weight: Floats, laid: Bools) -> tuple[Floats, Ints]:
        steps, count = len(weight), 2 * len(weight)
        free_turn = laid[self._after % steps] | laid[self._before % steps]
        data = weight[self._after % steps] + self._turn_m * ~free_turn
        matrix = sparse.csr_matrix(
            (data.round(5) + 1e-5, self._after, self._first), shape=(count + 1,) * 2
        )
        cost, before = csgraph.dijkstra(matrix, indices=count, return_predecessors=True)
        return cost[:-1], before


def trunk_mains_of(
    scope: Scope, reach: Coverage, roots: Ints, reach_m: float, journal: Journal
) -> Bools:
    """Lays the best stretches, joins them to the sources, and reaches whoever is left."""
    graph, router = scope.graph, _Router(scope.graph, roots)
    laid = graph.is_piped & scope.usable[graph.start]
    with journal.stage("", until=0.5):
        laid = best_stretches(scope, reach, laid, roots, reach_m, journal)
    way_m = csgraph.dijkstra(
        graph.matrix(graph.length_m), directed=False, indices=roots, min_only=True
    )
    far_first = np.argsort(-way_m[scope.node].round(3), kind="stable")
    around = reach.near @ reach.people
    plenty = np.median(around[scope.node])
    is_root = np.isin(np.arange(len(graph.xy)), roots)

    def lay_to(nodes: Ints, weight: Floats) -> None:
        cost, before = router.ways(np.where(laid, LAID_FACTOR * graph.length_m, weight), laid)
        arrivals = np.flatnonzero(np.isin(router.head, nodes))
        step = arrivals[cost[arrivals].argmin()]
        while 0 <= step < len(cost):
            laid[step % len(graph)], step = True, before[step]

    while True:
        pieces = csgraph.connected_components(graph.matrix(graph.length_m, laid), directed=False)[1]
        is_fed = np.isin(pieces, pieces[roots])
        adrift = np.flatnonzero(~is_fed & (graph.degree(laid) > 0))
        if not len(adrift):
            break
        journal.advance()
        lay_to(adrift, graph.cost_m)
    while True:
        waiting = reach.counts((graph.degree(laid) > 0) | is_root) == 0
        if not waiting.any():
            return laid
        journal.advance(1 - waiting.mean())
        gain = np.minimum(reach.near @ (reach.people * waiting) / plenty, 1)
        idle = 1 - (gain[graph.start] + gain[graph.end]) / 2
        home = far_first[waiting[far_first].argmax()]
        lay_to(reach.by_home[home].indices, graph.cost_m * (1 + IDLE_FACTOR * idle))
