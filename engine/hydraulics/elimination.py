"""Heads from conductances and inflows: the linear system of each Newton step, for many cases.

When there are many, nodes with few neighbours are eliminated in rounds, by the star-mesh rule, for
all the cases in one array operation. SuperLU factorises what is left. The rounds, the ordering and
the pattern are found once, and serve every later step.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..base.arrays import Floats, Ints, spread
from .sums import summing

# A round costs about as much as SuperLU takes for this many nodes, counted over all the cases.
LEAST_WORTH = 100
MOST_NEIGHBOURS = 9  # a star's mesh grows with the square of its spokes
# Keeps a pivot above rounding where only shut links join a piece to the rest.
PIVOT_MARGIN = 1 + 1e-14
_SUPERLU = {"diag_pivot_thresh": 0.0, "panel_size": 1, "relax": 1}


@dataclass(frozen=True)
class _Round:
    pivots: Ints
    others: Ints  # the nodes that stay, ground last
    spokes: Ints  # the pivots' edges, pivot by pivot
    owner: Ints  # each spoke's pivot, and its other end among `others`
    neighbour: Ints
    pairs: tuple[Ints, Ints]  # of spokes of one pivot
    kept_edges: Ints
    by_pivot: sparse.csc_matrix
    by_neighbour: sparse.csc_matrix
    merging: sparse.csc_matrix  # kept edges, then pairs -> the next round's edges


class Conductances:
    """Edges between `count` nodes and ground, which is node `count` and stays at 0."""

    def __init__(self, start: Ints, end: Ints, count: int, cases: int) -> None:
        low, high, self._merging = _distinct_edges(start, end, count)
        self._rounds: list[_Round] = []
        while cases > 1 and count * cases > 3 * LEAST_WORTH:
            is_pivot = _pivots(low, high, count)
            if is_pivot.sum() * cases < LEAST_WORTH:
                break
            one, low, high = _round(low, high, is_pivot)
            self._rounds.append(one)
            count = len(one.others) - 1
        self._rest = _Factorised(low, high, count)

    def solve(self, conductance: Floats, inflow: Floats) -> Floats:
        """`conductance` is edges by cases. `inflow` is nodes, ground last, by cases by loads."""
        weight = self._merging @ conductance
        eliminated = []
        for one in self._rounds:
            spoke = weight.take(one.spokes, axis=0)
            total = one.by_pivot @ spoke
            share = spoke / total.take(one.owner, axis=0)
            fill = share.take(one.pairs[0], axis=0) * spoke.take(one.pairs[1], axis=0)
            weight = one.merging @ np.concatenate([weight.take(one.kept_edges, axis=0), fill])
            own = inflow.take(one.pivots, axis=0)
            passed = _times(one.by_neighbour, share[..., None] * own.take(one.owner, axis=0))
            inflow = inflow.take(one.others, axis=0) + passed
            eliminated.append((one, share[..., None], own / total[..., None]))
        head = self._rest.solve(weight, inflow)
        for one, share, alone in reversed(eliminated):
            before = np.empty((len(one.pivots) + len(one.others), *head.shape[1:]))
            before[one.pivots] = alone + _times(one.by_pivot, share * head.take(one.neighbour, 0))
            before[one.others] = head
            head = before
        return head


class _Factorised:
    """The cases stand one after another along the diagonal of one matrix."""

    def __init__(self, low: Ints, high: Ints, count: int) -> None:
        self._low, self._high, self._count = low, high, count
        self._inner = np.flatnonzero(high < count)
        self._at_ends = summing(np.append(low, high), count + 1)
        self._ordered = False
        self._lay_out(np.arange(count))

    def _lay_out(self, rank: Ints) -> None:
        low, high = rank[self._low[self._inner]], rank[self._high[self._inner]]
        edges = np.arange(len(low))
        source = np.concatenate([edges, edges, len(low) + np.arange(self._count)])
        places = (np.concatenate([low, high, rank]), np.concatenate([high, low, rank]))
        self._pattern = sparse.csc_matrix((source * 1.0, places), shape=(self._count,) * 2)
        self._source = self._pattern.data.astype(int)
        self._rank, self._order = rank, np.argsort(rank)

    def solve(self, weight: Floats, inflow: Floats) -> Floats:
        count, (_, cases, loads) = self._count, inflow.shape
        head = np.zeros(inflow.shape)
        if not count:
            return head
        if not self._ordered and cases > 1:
            self.solve(weight[:, :1], inflow[:, :1])
        diagonal = (self._at_ends @ np.concatenate([weight, weight]))[:-1] * PIVOT_MARGIN
        values = np.concatenate([-weight.take(self._inner, axis=0), diagonal])
        factors = splu(
            self._matrix(values.take(self._source, axis=0)),
            permc_spec="NATURAL" if self._ordered else "MMD_AT_PLUS_A",
            options={"SymmetricMode": True, "Equil": False},
            **_SUPERLU,
        )
        stacked = inflow.take(self._order, axis=0).transpose(1, 0, 2).reshape(-1, loads)
        solved = factors.solve(stacked).reshape(cases, count, loads).transpose(1, 0, 2)
        head[:-1] = solved.take(self._rank, axis=0)
        if not self._ordered:
            self._ordered = True
            self._lay_out(factors.perm_c)
        return head

    def _matrix(self, values: Floats) -> Any:
        pattern, cases = self._pattern, values.shape[1]
        if cases == 1:
            pattern.data = values.ravel()
            return pattern
        case = np.arange(cases, dtype=np.int32)[:, None]
        starts = np.append(pattern.indptr[:-1] + case * len(values), np.int32(values.size))
        rows = (pattern.indices + case * self._count).ravel()
        return sparse.csc_matrix((values.T.ravel(), rows, starts), shape=(self._count * cases,) * 2)


def _times(matrix: sparse.csc_matrix, values: Floats) -> Floats:
    _, cases, loads = values.shape
    return (matrix @ values.reshape(-1, cases * loads)).reshape(-1, cases, loads)


def _distinct_edges(start: Ints, end: Ints, count: int) -> tuple[Ints, Ints, sparse.csc_matrix]:
    """Without repeats or loops; and the matrix that adds up the weights of the repeats."""
    real = start != end
    key = np.minimum(start, end).astype(np.int64) * (count + 1) + np.maximum(start, end)
    distinct, edge = np.unique(key[real], return_inverse=True)
    starts = np.append(0, np.cumsum(real)).astype(np.int32)
    merging = sparse.csc_matrix(
        (np.ones(len(edge)), edge.astype(np.int32), starts), shape=(len(distinct), len(start))
    )
    return distinct // (count + 1), distinct % (count + 1), merging


def _pivots(low: Ints, high: Ints, count: int) -> np.ndarray:
    """Nodes of which no two are neighbours, those with fewest neighbours first."""
    degree = np.bincount(np.append(low, high), minlength=count + 1)
    undecided = degree <= min(degree[:-1].min() + 3, MOST_NEIGHBOURS)
    undecided[-1] = False
    # Scrambled, because a run of rising ranks would give one pivot a pass.
    rank = degree + np.arange(count + 1) * 0.618033988749895 % 1
    is_pivot = np.zeros(count + 1, bool)
    for _ in range(3):
        rivals = undecided[low] & undecided[high]
        low, high = low[rivals], high[rivals]
        winners = undecided.copy()
        winners[np.where(rank[low] < rank[high], high, low)] = False
        is_pivot |= winners
        undecided &= ~winners
        undecided[high[winners[low]]] = undecided[low[winners[high]]] = False
    return is_pivot


def _round(low: Ints, high: Ints, is_pivot: np.ndarray) -> tuple[_Round, Ints, Ints]:
    """The round, and the edges that it leaves."""
    pivots, others = np.flatnonzero(is_pivot), np.flatnonzero(~is_pivot)
    number = np.empty(len(is_pivot), int)
    number[pivots], number[others] = np.arange(len(pivots)), np.arange(len(others))
    from_low = is_pivot[low]
    is_spoke = from_low | is_pivot[high]
    spokes, kept = np.flatnonzero(is_spoke), np.flatnonzero(~is_spoke)
    hub, rim = number[np.where(from_low, low, high)], number[np.where(from_low, high, low)]
    spokes = spokes[np.argsort(hub[spokes], kind="stable")]
    owner, neighbour = hub[spokes], rim[spokes]
    later = np.cumsum(np.bincount(owner))[owner] - np.arange(len(owner)) - 1
    one, skipped = spread(later)
    other = one + 1 + skipped
    low, high, merging = _distinct_edges(
        np.append(number[low[kept]], neighbour[one]),
        np.append(number[high[kept]], neighbour[other]),
        len(others) - 1,
    )
    sums = summing(owner, len(pivots)), summing(neighbour, len(others))
    made = _Round(pivots, others, spokes, owner, neighbour, (one, other), kept, *sums, merging)
    return made, low, high
