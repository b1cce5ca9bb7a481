"""A tree of sewers over the streets, priced as the design would price it, but quick to update."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..norms.in_force import norm
from ..norms.materials import SewerMaterial
from ..sewer.choices import Chooser
from ..sewer.flows import peaking_factor
from ..sewer.settings import LayingRules
from .streets import StreetGraph

START_DEPTH_M = 1.35
DEPTH_MARGIN_M = 0.5  # the design reads the ground more finely
BORE_M = 0.2
UNITS_PER_LS = 1e6  # flows are whole numbers, so that a sum does not depend on its order
FLOW_STEP = 1.12  # between the flows for which sizes are worked out
WORTH_OF_SLOPE = 600.0  # m³ of digging further down, for each metre of depth gained
MANHOLES_PER_STEP = 0.85
SPEED_POWER = 2.8  # at one flow, a part-full pipe's slope goes about as this power of its velocity


class Size(NamedTuple):
    dn_mm: float
    least_slope: float
    price: float
    least_depth_m: float
    width_m: float  # of its trench's floor
    pace_per_slope: float  # 0 for a flow too small to be calculated


class Leaving(NamedTuple):
    """The sewer from a node to the one below."""

    load: int = 0
    depth_m: float = 0.0  # where it arrives
    dn_mm: float = 0.0
    is_pumped: bool = False
    cost: float = 0.0
    is_station: bool = False
    pace: float = 0.0  # the velocity that the next pipe must keep, to the SPEED_POWER


NOTHING = Leaving()
Undo = tuple[list[int], list[int], list[tuple[int, Leaving]]]


def _sizes_by_load(most_ls: float, rules: LayingRules) -> tuple[list[float], list[list[Size]]]:
    """For each range of mean flow, the sizes worth having, each flatter than the last."""
    count = int(math.log(max(most_ls, 2)) / math.log(FLOW_STEP)) + 2
    mean_ls = FLOW_STEP ** np.arange(count)
    chooser, found = Chooser(rules, None), []
    material = (rules.pipes.material or SewerMaterial.PLASTIC).key
    for flow_ls in (mean_ls * peaking_factor(mean_ls)).tolist():
        sizes: list[Size] = []
        for one in chooser.of(flow_ls, material, norm().street_sewer_mm, ()):
            saved = (
                (sizes[-1].least_slope - one.least_slope) * WORTH_OF_SLOPE * rules.prices.digging
                if sizes
                else 0
            )
            if not sizes or (
                flow_ls >= norm().small_flow_ls and saved > one.cost_per_m - sizes[-1].price
            ):
                width_m = one.inner_mm / 1000 + norm().trench_room_m
                pace = one.v_ms(one.least_slope) ** SPEED_POWER * (flow_ls >= norm().small_flow_ls)
                shape = one.least_depth_m, width_m, pace / one.least_slope
                sizes.append(Size(one.dn_mm, one.least_slope, one.cost_per_m, *shape))
        found.append(sizes)
    return (mean_ls[:-1] * UNITS_PER_LS).tolist(), found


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
        self.prices, self._batter = rules.prices, norm().trench_batter
        self._station_head_m = norm().wet_well_m + norm().lift_station_loss_m
        self._most_pace, self._drop_m = rules.pipes.kept_v_ms**SPEED_POWER, norm().drop_m
        self._loads, self._sizes = _sizes_by_load(mean_ls.sum(), rules)
        lengths = zip(graph.length_m.tolist(), graph.factor.tolist(), strict=True)
        self._steps = [*lengths]
        self.leaving = [NOTHING] * count
        self.recount()

    @property
    def cost(self) -> float:
        return math.fsum(one.cost for one in self.leaving)

    @property
    def flow_ls(self) -> Floats:
        return np.array([one.load for one in self.leaving]) / UNITS_PER_LS

    def far_first(self) -> list[int]:
        order = [node for node, below in enumerate(self.below) if below < 0]
        for node in order:
            order += self.above[node]
        return order[::-1]

    def recount(self) -> None:
        self._own: list[int] = (
            np.ceil((self.mean_ls * UNITS_PER_LS).round(2)).astype(np.int64).tolist()
        )
        for node in self.far_first():
            self.leaving[node] = self._priced(node)

    def _priced(self, node: int) -> Leaving:
        load, depth_m, dn_mm, pumped = self._own[node], 0.0, 0.0, False
        chief, highest_m = NOTHING, math.inf
        for other in self.above[node]:
            one = self.leaving[other]
            if one.load:
                chief = one if one.load > chief.load else chief
                highest_m = one.depth_m if one.depth_m < highest_m else highest_m
                load, pumped = load + one.load, pumped or one.is_pumped
                depth_m = one.depth_m if one.depth_m > depth_m else depth_m
                dn_mm = one.dn_mm if one.dn_mm > dn_mm else dn_mm
        below, prices, depth_m = self.below[node], self.prices, depth_m or START_DEPTH_M
        if not load or below < 0 or node in self.mains:
            return Leaving(load, START_DEPTH_M) if load else NOTHING
        length_m, factor = self._steps[self.graph.step_between[node, below]]
        rise_m, sizes = (
            self.ground_m[below] - self.ground_m[node],
            self._sizes[bisect_right(self._loads, load)],
        )
        for size in sizes:
            slope = size.least_slope
            if chief.pace > slope * size.pace_per_slope > 0:
                slope = chief.pace / size.pace_per_slope
            # Pipes join crown to crown.
            start_m = depth_m + ((size.dn_mm - dn_mm) / 1000 if 0 < dn_mm < size.dn_mm else 0)
            end_m = start_m + rise_m + slope * length_m
            if size.dn_mm >= dn_mm and end_m <= size.least_depth_m:
                break
        end_m, cost = max(end_m, size.least_depth_m), prices.manhole * MANHOLES_PER_STEP * depth_m
        if depth_m > highest_m:
            cost += prices.drop * min((depth_m - highest_m) / self._drop_m, 1)
        pace = min((end_m - start_m - rise_m) / length_m * size.pace_per_slope, self._most_pace)
        pumped = pumped and rise_m > 0
        if is_station := not pumped and end_m > self._deepest_at[below]:
            cost += prices.station + prices.station_ls * (3 + 2 * load / UNITS_PER_LS)
            cost += prices.lifting * load / UNITS_PER_LS * (depth_m + self._station_head_m)
        if pumped := pumped or is_station:
            cost += prices.lifting * load / UNITS_PER_LS * max(rise_m, 0)
            depth_m, end_m, pace = START_DEPTH_M, START_DEPTH_M, 0.0
            factor *= 1.8  # the main, and a sewer beside it
        mean_m = (depth_m + end_m) / 2
        per_m = size.price + prices.digging * mean_m * (size.width_m + self._batter * mean_m)
        cost += per_m * length_m * factor
        return Leaving(load, end_m, size.dn_mm, pumped, cost, is_station, pace)

    def way_down(self, node: int) -> list[int]:
        way, below = [node], self.below
        while (node := below[node]) >= 0:
            way.append(node)
        return way

    def reroute(self, path: list[int], onward: list[int]) -> tuple[float, Undo]:
        """Drains along the path and into `onward`, a way down that does not meet it.

        Gives the change in cost, and what undoes it.
        """
        before, leaving, change = [self.below[node] for node in path], self.leaving, 0.0
        self._point(path, [*path[1:], onward[0]])
        route = [*path, *onward]
        place, last = dict(zip(route, range(len(route)), strict=True)), len(path)
        log: list[tuple[int, Leaving]] = []

        for node in before:
            while node >= 0 and node not in place:
                was, leaving[node] = leaving[node], self._priced(node)
                log.append((node, was))
                change += leaving[node].cost - was.cost
                node = -1 if leaving[node] == was else self.below[node]
            last = max(last, place.get(node, 0))
        for step, node in enumerate(route):
            was, leaving[node] = leaving[node], self._priced(node)
            log.append((node, was))
            change += leaving[node].cost - was.cost
            if step >= last and leaving[node] == was:
                break
        return change, (path, before, log)

    def undo(self, undo: Undo) -> None:
        path, before, log = undo
        self._point(path, before)
        for node, was in reversed(log):
            self.leaving[node] = was

    def _point(self, nodes: list[int], belows: list[int]) -> None:
        for node, below in zip(nodes, belows, strict=True):
            if self.below[node] != below:
                self.above[self.below[node]].remove(node)
                self.above[below].append(node)
                self.below[node] = below

    def climb_at(self, station: int) -> list[int]:
        """From the hollow that leads to this station, up to the crest after it."""
        way, ground_m = [station], self.ground_m
        while lower := [
            one
            for one in self.above[way[0]]
            if ground_m[one] < ground_m[way[0]] and self.leaving[one].load and one not in self.mains
        ]:
            way.insert(0, max(lower, key=lambda one: self.leaving[one].depth_m))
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
        self._point(way[:-1], [way[-1], *way[:-2]])
