"""Zones at a stated number of levels, as in the textbooks: equal bands of the head needed."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints, components, max_by, sum_by
from ...plan.network import Network

SMALL_SHARE = 0.25  # of a band's even share of the demand
WIDEST_BANDS = 1.35  # what a zone may span once it has taken in small neighbours


@dataclass(frozen=True)
class HeadLimits:
    """The least and the greatest head that each node may have."""

    least_m: Floats
    most_m: Floats  # infinite where nobody is served
    loss_m: float  # allowed for within a zone


def zones_in_bands(network: Network, needs: HeadLimits, bands: int) -> Ints:
    """Each node's zone: equal bands of the head needed, split into connected pieces.

    A small piece, or one that would gain nothing by standing alone, joins a neighbour.
    """
    nodes, part, count = network.nodes, network.part, len(network.nodes)
    serves, is_stated = np.isfinite(needs.most_m) & network.node_is_fed, ~np.isnan(nodes.head_set)
    least_m = np.where(serves, needs.least_m, np.nan)
    low_m, high_m = -max_by(part, -least_m, count)[part], max_by(part, least_m, count)[part]
    width_m = np.nan_to_num(np.fmax.reduce(high_m - low_m) / bands) + 1e-6
    band = np.nan_to_num((least_m - low_m) // width_m, nan=-1)
    rows = np.flatnonzero(network.carries_water)
    start, end = network.start[rows], network.end[rows]
    alike = (band[start] == band[end]) & serves[start] & ~is_stated[start] & ~is_stated[end]
    piece = components(start[alike], end[alike], count)
    merger = _Merger(piece, needs, serves, nodes.head_set, nodes.demand_ls, width_m)
    small_ls = SMALL_SHARE * sum_by(part, nodes.demand_ls, count)[part] / bands
    step_m = np.nan_to_num(np.abs(needs.least_m[start] - needs.least_m[end])).round(6)
    pairs = [(start[row], end[row]) for row in np.argsort(step_m, kind="stable")]
    while sum(merger.joined(*pair, small_ls[pair[0]]) for pair in pairs):
        pass
    return np.unique([merger.root(one) for one in piece], return_inverse=True)[1]


class _Merger:
    def __init__(
        self,
        piece: Ints,
        needs: HeadLimits,
        serves: Bools,
        stated_m: Floats,
        draw_ls: Floats,
        width_m: float,
    ) -> None:
        count = piece.max() + 1
        self._piece, self._width_m, self._loss_m = piece, width_m, needs.loss_m
        self._parent = list(range(count))
        self._draw_ls = sum_by(piece, draw_ls, count)
        served_m = np.where(serves, needs.least_m, np.nan)
        # Each row is kept as its greatest: the least heads, and the negated greatest ones.
        rows = (
            np.where(np.isnan(stated_m), needs.least_m, np.nan),
            -needs.most_m,
            served_m,
            -served_m,
            stated_m,
        )
        self._bounds = np.array([max_by(piece, one, count) for one in rows]).T

    def root(self, piece: int) -> int:
        while self._parent[piece] != piece:
            self._parent[piece] = piece = self._parent[self._parent[piece]]
        return piece

    def joined(self, node: int, other: int, small_ls: float) -> bool:
        one, two = self.root(self._piece[node]), self.root(self._piece[other])
        if one == two:
            return False
        least_m, negated_m, high_m, negated_low_m, stated_m = both = np.fmax(
            self._bounds[one], self._bounds[two]
        )
        head_m = least_m + self._loss_m * np.isfinite(high_m) if np.isnan(stated_m) else stated_m
        is_small = min(self._draw_ls[one], self._draw_ls[two]) < small_ls
        is_wide = high_m + negated_low_m > self._width_m * (WIDEST_BANDS if is_small else 1)
        is_empty = not min(self._draw_ls[one], self._draw_ls[two])
        breaks_a_limit = head_m > -negated_m or least_m > stated_m
        if (is_wide and not is_empty) or breaks_a_limit:
            return False
        self._parent[two], self._bounds[one] = one, both
        self._draw_ls[one] += self._draw_ls[two]
        return True
