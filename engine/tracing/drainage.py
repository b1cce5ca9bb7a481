"""A tree of sewers over the streets, with a rough price that is quick to update."""

import math
from collections.abc import Iterable

import numpy as np

from ..base.arrays import Floats, Ints, subtree_sums
from ..base.journal import Journal
from ..norms.in_force import norm
from ..sewer.settings import LayingRules, trench_m2
from .streets import StreetGraph

START_DEPTH_M = 1.3
DEPTH_MARGIN_M = 0.3  # the design reads the ground more finely
BORE_M, MAIN_SHARE = 0.2, 0.8  # a pressure main's cost against a shallow sewer's
LONGEST_TURN, MOST_PASSES = 45, 4


class DrainageTree:
    """Each node drains to the one `below` it. Only nodes with people above them get a pipe.

    A sewer starts shallow and deepens against the ground. Where it would pass the greatest depth
    it is pumped, for as long as the ground goes on rising.
    """

    def __init__(
        self,
        graph: StreetGraph,
        ground_m: Floats,
        mean_ls: Floats,
        below: Ints,
        rules: LayingRules,
        outlets_m: Floats,
    ) -> None:
        """`outlets_m` is the greatest depth at each node of an existing sewer; else infinite."""
        self.graph, self.mean_ls, count = graph, mean_ls.copy(), len(below)
        self.ground_m: list[float] = ground_m.tolist()
        self.below: list[int] = below.tolist()
        self.above: list[list[int]] = [[] for _ in range(count)]
        for node in np.flatnonzero(below >= 0).tolist():
            self.above[self.below[node]].append(node)
        self.mains: dict[int, list[int]] = {}  # by station, the nodes that its main passes
        self.deepest_m = rules.depths.deepest_m - DEPTH_MARGIN_M
        self._deepest_at: list[float] = np.minimum(
            outlets_m.clip(START_DEPTH_M), self.deepest_m
        ).tolist()
        self._prices, self._pipe_price = (
            rules.prices,
            float(rules.prices.per_metre(np.array(1000 * BORE_M))),
        )
        self._length_m, self._factor = graph.length_m.tolist(), graph.factor.tolist()
        self._has_people = (mean_ls > 0).tolist()
        # What leaves each node: its depth on arriving below (-inf if nothing), and if it is pumped.
        self.arrival: list[tuple[float, bool]] = [(-math.inf, False)] * count
        self.is_station, self._cost, self._slope = [False] * count, [0.0] * count, [0.0] * count
        self.flow_ls = mean_ls
        self.recount()

    @property
    def cost(self) -> float:
        return math.fsum(self._cost)

    def far_first(self) -> Ints:
        order = [node for node, below in enumerate(self.below) if below < 0]
        for node in order:
            order += self.above[node]
        return np.array(order[::-1])

    def recount(self) -> None:
        """Flows, and so the least slopes, are brought up to date only here."""
        order, self._has_people = self.far_first(), (self.mean_ls > 0).tolist()
        self.flow_ls = subtree_sums(self.mean_ls, np.array(self.below), order)
        table = norm().table("layout_slopes")
        slope = np.interp(self.flow_ls, table.column("mean_ls"), table.column("slope"))
        self._slope = slope.tolist()
        for node in order.tolist():
            self._price(node)

    def _price(self, node: int) -> None:
        depth_m, pumped = START_DEPTH_M if self._has_people[node] else -math.inf, False
        for other in self.above[node]:
            arriving_m, by_pump = self.arrival[other]
            depth_m, pumped = max(depth_m, arriving_m), pumped or by_pump
        below, cost, is_station = self.below[node], 0.0, False
        if below < 0 or depth_m == -math.inf:
            arrival = (-math.inf, False)
        elif node in self.mains:
            arrival = (START_DEPTH_M, False)
        else:
            step = self.graph.step_between[node, below]
            length_m, rise_m = self._length_m[step], self.ground_m[below] - self.ground_m[node]
            end_m = max(depth_m + rise_m + self._slope[node] * length_m, START_DEPTH_M)
            pumped = pumped and rise_m > 0
            is_station = not pumped and end_m > self._deepest_at[below]
            if pumped or is_station:
                depth_m = end_m = START_DEPTH_M
            arrival = (end_m, pumped or is_station)
            per_m = self._pipe_price + self._prices.digging * trench_m2(
                BORE_M, (depth_m + end_m) / 2
            )
            cost = float(per_m) * length_m * self._factor[step] * (1 + MAIN_SHARE * arrival[1])
            cost += self._prices.station * is_station
        self.arrival[node], self._cost[node], self.is_station[node] = arrival, cost, is_station

    def turn(self, way: list[int], to: int) -> float:
        """`way` runs downstream now. It is made to run the other way, and out to `to`.

        Gives the change in cost.
        """
        left = self.below[way[-1]]
        for node, below in zip(way, [to, *way[:-1]], strict=True):
            self.above[self.below[node]].remove(node)
            self.below[node] = below
        for node in way:
            self.above[self.below[node]].append(node)
        change = 0.0
        for node in reversed(way):
            change -= self._cost[node]
            self._price(node)
            change += self._cost[node]
        return change + self._repriced((left, to))

    def _repriced(self, nodes: Iterable[int]) -> float:
        change = 0.0
        for node in nodes:
            while node >= 0:
                was, change = self.arrival[node], change - self._cost[node]
                self._price(node)
                change += self._cost[node]
                node = -1 if self.arrival[node] == was else self.below[node]
        return change

    def improve(self, journal: Journal) -> None:
        """Tries each street that carries no sewer as the way out for the sewers beside it."""
        pairs = list(self.graph.step_between)
        for done in range(MOST_PASSES):
            gain = 0.0
            for place, (node, to) in enumerate(pairs):
                if self.below[node] >= 0 and self.below[node] != to and self.below[to] != node:
                    journal.advance((done + place / len(pairs)) / MOST_PASSES)
                    gain += self._best_turn(node, to)
            self.recount()
            if gain < 1e-3 * self.cost:
                return

    def _best_turn(self, node: int, to: int) -> float:
        downstream, one = set(), to
        while one >= 0:
            downstream.add(one)
            one = self.below[one]
        way, best, ground_m = [node], (-1.0, 0), self.ground_m
        while way[-1] not in downstream and self.below[way[-1]] >= 0 and len(way) <= LONGEST_TURN:
            last, left = way[-1], self.below[way[-1]]
            at_crest = len(way) == 1 or ground_m[way[-2]] <= ground_m[last] >= ground_m[left]
            at_fork = len(self.above[left]) > 1 or len(self.above[last]) > 1
            if (at_crest or at_fork) and self.arrival[last][0] > 0:
                best = min(best, (round(self.turn(way, to), 3), len(way)))
                self.turn(way[::-1], left)
            way.append(left)
        return -self.turn(way[: best[1]], to) if best[1] else 0.0

    def climb_at(self, station: int) -> list[int]:
        """From the hollow that leads to this station, up to the crest after it."""
        way, ground_m = [station], self.ground_m
        while lower := [
            one
            for one in self.above[way[0]]
            if ground_m[one] < ground_m[way[0]]
            and self.arrival[one][0] > 0
            and one not in self.mains
        ]:
            way.insert(0, max(lower, key=lambda one: self.arrival[one][0]))
        while (
            (below := self.below[way[-1]]) >= 0
            and way[-1] not in self.mains
            and ground_m[below] > ground_m[way[-1]]
        ):
            way.append(below)
        return way

    def pump(self, way: list[int]) -> None:
        """A station at the way's start pumps to its end, and the sewers along it run back."""
        self.mains[way[0]] = way
        self.turn(way[:-1], way[-1])
