"""Stretches of straight-running street that would each serve much built-up land."""

from itertools import combinations

import numpy as np
from scipy import sparse

from ..base.arrays import Bools, Floats, Ints, least_in_group
from ..base.journal import Journal
from .chains import STRAIGHT_DEGREES, neighbours_of, steps_along, turn_degrees
from .homes import Coverage, Scope
from .streets import StreetGraph

BEND_DEGREES = 65.0  # that a street may turn where there is no junction
LEAST_YIELD = 0.4  # of what a main serves when it has unserved land on both sides
ACROSS_WORTH = 0.6  # of a main that runs across the water's way, against one that runs with it
SPARSEST = 0.25  # of the usual density: thinner land counts by its people, and not by its area


def strokes_of(graph: StreetGraph, steps: Bools) -> list[list[int]]:
    """The nodes of each run that goes straight on through its junctions."""
    neighbours, onward = neighbours_of(graph, steps), {}
    for node, others in neighbours.items():
        pairs = sorted(
            (turn_degrees(graph.xy, a, node, b), a, b) for a, b in combinations(others, 2)
        )
        for degrees, a, b in pairs:
            is_free = (a, node) not in onward and (b, node) not in onward
            if is_free and degrees <= (BEND_DEGREES if len(others) == 2 else STRAIGHT_DEGREES):
                onward[a, node], onward[b, node] = b, a
    strokes, walked = [], set()
    firsts = [(node, other) for node in sorted(neighbours) for other in neighbours[node]]
    for first in sorted(firsts, key=lambda pair: pair[::-1] in onward):  # rings last
        stroke, (a, b) = [first[0]], first
        while b >= 0 and (a, b) not in walked:
            walked |= {(a, b), (b, a)}
            stroke.append(b)
            a, b = b, onward.get((a, b), -1)
        strokes += [stroke] * (len(stroke) > 1)
    return strokes


def _abreast(scope: Scope, reach: Coverage, node: Ints, stroke: Ints) -> sparse.csr_matrix:
    """For each stroke and each home near it, the stroke's nearest place to that home."""
    near = reach.near[node].tocoo()
    gap_m = np.hypot(*(scope.graph.xy[node[near.row]] - scope.centres_xy[near.col]).T)
    best = least_in_group(
        stroke[near.row].astype(np.int64) * near.shape[1] + near.col, gap_m.round(3)
    )
    return sparse.csr_matrix(
        (np.ones(len(best)), (near.row[best], near.col[best])), shape=near.shape
    )


def best_stretches(
    scope: Scope, reach: Coverage, laid: Bools, roots: Ints, reach_m: float, journal: Journal
) -> Bools:
    """Adds the stretches that serve most new land for their length, the best first."""
    graph, laid = scope.graph, laid.copy()
    strokes = strokes_of(graph, scope.usable[graph.start] & ~laid)
    if not strokes:
        return laid
    node = np.concatenate(strokes)
    stroke = np.repeat(np.arange(len(strokes)), [len(one) for one in strokes])
    step = np.concatenate([[-1, *steps_along(graph, one)] for one in strokes])  # to each place
    abreast = _abreast(scope, reach, node, stroke)
    around: Floats = (reach.near @ scope.people)[scope.node]
    land = scope.people / np.maximum(around, SPARSEST * float(np.median(around)) + 1e-9)
    price = LEAST_YIELD * 2 / (np.pi * reach_m) * graph.cost_m[step]
    outward_m = np.min([np.hypot(*(graph.xy[node] - graph.xy[root]).T) for root in roots], axis=0)
    along = np.minimum(np.abs(np.diff(outward_m, prepend=0)) / graph.length_m[step], 1)
    worth = ACROSS_WORTH + (1 - ACROSS_WORTH) * np.where(step < 0, np.roll(along, -1), along)
    price = np.where(step < 0, land.sum() + 1, price)  # no stretch runs on into the next stroke
    while True:
        waiting = reach.counts(graph.degree(laid) > 0) == 0
        journal.advance(1 - waiting.mean())
        gain = abreast @ (land * waiting) * worth
        total = np.cumsum(gain - price)
        before = total - gain
        net = total - np.minimum.accumulate(before)
        last = int(net.round(6).argmax())
        first = int(before[: last + 1].argmin())
        if net[last] < LEAST_YIELD:
            return laid
        laid[step[first + 1 : last + 1]] = True
        worth[first : last + 1] = 0
