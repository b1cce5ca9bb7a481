"""The search for the zones that cost least, by their rough price.

A move picks a level, and spreads a new piece at that level from one element, over those of the old
pieces that can bear it. What is left of those falls into pieces of its own.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal
from ...norms.in_force import norm
from .feeds import Feeding, Piece, RoughPrices, feeding_of, weight_of
from .trunks import summits_m
from .windows import Windows, outliers_allowed

MOVES_PER_ELEMENT, FEWEST_MOVES, MOST_MOVES, MOST_WORK = 6, 200, 2500, 3e6
OUTLIER_SHARES = (0.0, 0.0, 0.15, 0.4, 1.0)  # of a pipe's homes, that a spreading piece may accept
TOO_MANY = 30.0  # times its price, for each outlier past those allowed
HEAT = 0.4  # of a zone's weight: how much dearer a move may usually be at the start
FORBIDDEN = 1e12
MOST_PIECES = 40
SAME_LEVEL_M = 5.0
OVER_CRESTS_M = 4.0  # of head, that a trunk must have to spare


@dataclass(frozen=True)
class Layout:
    """The zoning of one separate part of a network."""

    pieces: list[Piece]
    feeding: Feeding
    cost: float


def levels_in(feeding: Feeding) -> int:
    levels_m = np.sort([one.least_m for one in feeding.zones])
    return 1 + int((np.diff(levels_m) > SAME_LEVEL_M).sum())


class ZoneSearch:
    def __init__(self, windows: Windows, part: int, prices: RoughPrices, most_levels: int) -> None:
        network = windows.network
        self._windows, self._prices, self._most_levels = windows, prices, most_levels
        self._ends = windows.ends[:, network.part[windows.ends[1]] == part]
        self.elements, self._count = np.unique(self._ends), len(windows.least_m)
        self._beside: list[list[int]] = [[] for _ in range(self._count)]
        for pipe, node in self._ends.T.tolist():
            self._beside[pipe].append(node)
            self._beside[node].append(pipe)
        self._is_old = network.pipes.is_existing[self._ends[0] - len(network.nodes)]
        self._summits_m, self._graphs = summits_m(network), dict[float, csr_matrix]()
        self._homes = windows.by_element(windows.homes.count)
        self._chance = np.random.default_rng(0)

    def piece(self, elements: Ints, level_m: float | None = None) -> Piece:
        """With no level, it has the lowest that serves all its homes."""
        windows, network = self._windows, self._windows.network
        inside = np.zeros(self._count, bool)
        inside[elements] = True
        own, least_m = inside[windows.home_element], windows.least_m[elements].max()
        if level_m is None:
            level_m = windows.home_least_m[own].max(initial=least_m)
        is_high, is_low = windows.outliers(level_m)
        least_m = windows.home_least_m[own & ~is_high].max(initial=least_m)
        most_m = windows.home_most_m[own & ~is_low].min(initial=windows.most_m[elements].min())
        nodes, counts = elements[elements < len(network.nodes)], windows.homes.count
        under_m = float(np.floor(least_m - OVER_CRESTS_M)) if np.isfinite(least_m) else -np.inf
        way_m, low_way_m = (self._ways_m(nodes, one) for one in (np.inf, under_m))
        outliers = (float(counts[own & one].sum()) for one in (is_high, is_low))
        has_source = bool(network.is_source[nodes].any())
        figures = (
            float(least_m),
            float(max(most_m, least_m)),
            float(windows.draw_ls[elements].sum()),
        )
        return Piece(
            elements,
            nodes,
            level_m,
            *figures,
            next(outliers),
            next(outliers),
            has_source,
            way_m,
            under_m,
            low_way_m,
        )

    def _ways_m(self, nodes: Ints, under_m: float) -> Floats:
        network = self._windows.network
        if not len(nodes):
            return np.full(len(network.nodes), np.inf)
        if under_m not in self._graphs:
            graph = network.graph(network.carries_water & (self._summits_m <= under_m))
            self._graphs[under_m] = graph.maximum(graph.T)
        return csgraph.dijkstra(self._graphs[under_m], indices=nodes, min_only=True)

    def priced(self, pieces: list[Piece], may_raise: bool = True) -> Layout:
        label = self.labels(pieces)[self._ends]
        is_cut = label[0] != label[1]
        borders = Counter(map(tuple, np.hstack([label[:, is_cut], label[::-1, is_cut]]).T.tolist()))
        feeding = feeding_of(pieces, borders, self._prices, may_raise)
        cost = (
            feeding.cost
            + self._prices.boundary * is_cut.sum()
            + FORBIDDEN * (is_cut & self._is_old).sum()
        )
        cost += FORBIDDEN * max(levels_in(feeding) - self._most_levels, 0)
        counts = sum(one.boosted for one in pieces), sum(one.reduced for one in pieces)
        house_prices = norm().house_booster_price, norm().house_valve_price
        for count, allowed, price in zip(
            counts, outliers_allowed(self._windows.homes), house_prices, strict=True
        ):
            cost += price * count + TOO_MANY * max(house_prices) * max(count - allowed, 0)
        return Layout(pieces, feeding, float(cost))

    def labels(self, pieces: list[Piece]) -> Ints:
        label = np.full(self._count, -1)
        for place, one in enumerate(pieces):
            label[one.elements] = place
        return label

    def _spread(self, first: int, is_open: list[bool]) -> Ints:
        """Outward from an element over the open ones, which it closes."""
        found, is_open[first] = [first], False
        for element in found:
            for other in self._beside[element]:
                if is_open[other]:
                    is_open[other] = False
                    found.append(other)
        return np.sort(found)

    def connected(self, elements: Ints) -> list[Ints]:
        is_open = np.isin(np.arange(self._count), elements).tolist()
        return [self._spread(one, is_open) for one in elements.tolist() if is_open[one]]

    def _bearing(self, level_m: float, share: float) -> Bools:
        windows = self._windows
        outside = windows.by_element(
            windows.homes.count * np.logical_or(*windows.outliers(level_m))
        )
        return (
            (windows.least_m <= level_m)
            & (level_m <= windows.most_m)
            & (outside <= share * self._homes + 1e-9)
        )

    def _level_for(self, element: int, share: float) -> float:
        """That share of the way up the levels that the element and its homes can bear."""
        windows, own = self._windows, self._windows.home_element == element
        least_m = max(
            windows.least_m[element],
            windows.least_m[self.elements].min(
                initial=np.inf, where=np.isfinite(windows.least_m[self.elements])
            ),
        )
        most_m = min(
            windows.most_m[element],
            max(windows.least_m[self.elements].max(), windows.home_least_m.max(initial=least_m))
            + SAME_LEVEL_M,
        )
        low_m, high_m = (
            windows.home_least_m[own].max(initial=least_m),
            windows.home_most_m[own].min(initial=most_m),
        )
        return float(np.clip(low_m + share * (high_m - low_m), least_m, max(most_m, least_m)))

    def _swept(self, from_top: bool) -> list[Piece]:
        """Each piece starts from the highest element that is left, or from the lowest."""
        windows, left = self._windows, np.isin(np.arange(self._count), self.elements)
        pieces: list[Piece] = []
        order = np.argsort(-windows.least_m if from_top else windows.most_m, kind="stable")
        for first in order.tolist():
            if left[first]:
                level_m = self._level_for(first, 1 - from_top)
                elements = self._spread(
                    first,
                    (self._bearing(level_m, 1.0 * (len(pieces) > MOST_PIECES)) & left).tolist(),
                )
                left[elements] = False
                pieces.append(self.piece(elements, level_m))
        return pieces

    def _moved(self, pieces: list[Piece]) -> list[Piece] | None:
        chance = self._chance
        start = pieces[chance.integers(len(pieces))]
        first = int(chance.choice(start.elements))
        if chance.random() < 0.5:
            level_m = self._level_for(first, float(np.clip(chance.uniform(-0.3, 1.3), 0, 1)))
        else:  # another piece's, so that the two can become one
            other = pieces[chance.integers(len(pieces))]
            level_m = (
                float(np.clip(start.level_m, other.least_m, other.most_m))
                if chance.random() < 0.5
                else other.level_m
            )
        is_open = self._bearing(level_m, OUTLIER_SHARES[chance.integers(len(OUTLIER_SHARES))])
        if not self._windows.least_m[first] <= level_m <= self._windows.most_m[first]:
            return None
        if chance.random() < 0.5:  # over a few pieces alone
            spared = [one.elements for one in pieces if one is not start and chance.random() < 0.5]
            is_open[np.concatenate([np.empty(0, int), *spared])] = False
        taken = self._spread(first, is_open.tolist())
        is_taken, moved = np.isin(np.arange(self._count), taken), [self.piece(taken, level_m)]
        for one in pieces:
            rest = one.elements[~is_taken[one.elements]]
            if len(rest) == len(one.elements):
                moved.append(one)
            else:
                moved += (self.piece(elements, one.level_m) for elements in self.connected(rest))
        return moved if len(moved) <= len(pieces) + 3 else None

    def cheapest(self, journal: Journal) -> Layout:
        now = best = min(
            (self.priced(self._swept(way)) for way in (True, False)), key=lambda one: one.cost
        )
        count = len(self.elements)
        moves = int(
            min(
                np.clip(MOVES_PER_ELEMENT * count, FEWEST_MOVES, MOST_MOVES),
                max(MOST_WORK / count, FEWEST_MOVES),
            )
        )
        for done in range(moves):
            journal.advance(done / moves)
            if pieces := self._moved(now.pieces):
                other, heat = (
                    self.priced(pieces),
                    HEAT * weight_of(zones=1) * (1 - done / moves),
                )
                if other.cost <= now.cost + heat * self._chance.exponential() + 1e-3:
                    now = other
                    best = now if now.cost < best.cost - 1e-3 else best
        return best
