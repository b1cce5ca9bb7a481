"""The ways to lay one pipe, given what arrives at its head."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..norms.in_force import norm
from ..norms.pricing import trench_m2
from .choices import SizeChoice
from .settings import LayingRules
from .spans import Span

FAULT_COST = 1e10  # for each metre by which a limit is broken: a last resort, but not forbidden
SAME_LEVEL_M = 2e-4


class Laid(NamedTuple):
    dn_mm: float
    inner_mm: float
    up_m: float
    down_m: float
    lifted: bool = False  # a station stands at its head
    pumped: bool = False


class Arrival(NamedTuple):
    """One design of everything above a node, and what that asks of the pipe that leaves it."""

    cost: float = 0.0
    dn_mm: float = 0.0
    crown_m: float = math.inf  # of the lowest gravity pipe; so are the next two
    water_m: float = math.inf
    invert_m: float = math.inf
    highest_crown_m: float = -math.inf
    v_ms: float = 0.0
    main_invert_m: float = math.inf  # the invert of a pressure main
    outlet_m: float = math.inf  # the highest that it may rise to, and keep its cover
    pipe: int = -1
    laid: Laid | None = None
    above: tuple["Arrival", ...] = ()

    def beside(self, other: "Arrival") -> "Arrival":
        """Joins two branches at a manhole. The velocity to be kept is this one's."""
        return Arrival(
            self.cost + other.cost,
            max(self.dn_mm, other.dn_mm),
            min(self.crown_m, other.crown_m),
            min(self.water_m, other.water_m),
            min(self.invert_m, other.invert_m),
            max(self.highest_crown_m, other.highest_crown_m),
            self.v_ms,
            min(self.main_invert_m, other.main_invert_m),
            min(self.outlet_m, other.outlet_m),
            above=(self, other),
        )


def lifted(arrival: Arrival, span: Span) -> Arrival:
    """The arrival after a lift station, whose cost includes lifting to the least depth."""
    outlet_m = span.ground[0][1] - span.main_depth_m
    lift_m = max(outlet_m - min(arrival.invert_m, arrival.main_invert_m), 0)
    cost = arrival.cost + span.station_cost + span.cost_per_lift_m * lift_m
    return Arrival(cost, arrival.dn_mm, above=(arrival,))


def pumped(pipe: int, span: Span, arrival: Arrival, from_station: bool) -> Arrival:
    """The arrival after this pipe is laid as a pressure main."""
    up_m, down_m = (span.ground[end][1] - span.main_depth_m for end in (0, -1))
    cost = arrival.cost + span.main_cost + span.cost_per_lift_m * max(down_m - up_m, 0)
    laid = Laid(span.main_mm, span.main_inner_mm, up_m, down_m, from_station, True)
    outlet_m = span.own_down_m
    if math.isnan(outlet_m):
        outlet_m = span.ground[-1][1] - span.main_least_depth_m
    return Arrival(
        cost,
        arrival.dn_mm,
        main_invert_m=down_m,
        outlet_m=outlet_m,
        pipe=pipe,
        laid=laid,
        above=(arrival,),
    )


class Gravity:
    """Lays one pipe of one size by gravity, below what arrives at its upper end.

    As in the practicum, its upper invert is the lowest that any of these asks for: crown level with
    the lowest arriving crown, less the turn's loss; crown level with the yard sewer's; a pressure
    main's outlet; and the least depth. Its water may not stand above the arriving water.

    Only large sewers have a turn's loss: ξ × (angle / 90°, at least 1 at a junction) × v²/2g.
    """

    def __init__(
        self, span: Span, choice: SizeChoice, arrival: Arrival, rules: LayingRules
    ) -> None:
        self._span, self._choice, self._arrival, self._rules = span, choice, arrival, rules
        self._inner_m = choice.inner_mm / 1000
        self._least = choice.slope_keeping(min(arrival.v_ms, span.most_kept_ms))
        self._turn_loss_m = (
            span.turn_loss_s2m * arrival.v_ms**2 * (choice.dn_mm > norm().large_sewer_mm)
        )
        self.highest_up_m = min(
            min(arrival.crown_m - self._inner_m, arrival.invert_m) - self._turn_loss_m,
            span.yard_crown_m - self._inner_m,
            arrival.outlet_m,
            span.ground[0][1] - choice.least_depth_m,
        )

    def ways(self, pipe: int, from_station: bool) -> Iterator[Arrival]:
        """The ways worth keeping, the one with the shallowest lower end first.

        If that needs a drop at the upper end, also the way with no drop, and the way that follows
        the ground's slope.
        """
        span = self._span
        if math.isnan(span.own_up_m):
            up_m, slope = self._level_and_slope(shallow_end=True)
            yield self._arrived(pipe, up_m, slope, from_station)
            if not math.isnan(span.own_down_m) or up_m > self._top_m(slope) - 10 * SAME_LEVEL_M:
                return
            up_m, slope = self._level_and_slope(shallow_end=False)
            if slope <= self._choice.most_slope:
                yield self._arrived(pipe, up_m, slope, from_station)
            slope = (span.ground[0][1] - span.ground[-1][1]) / span.length_m
            slope = max(self._least, min(slope, self._choice.most_slope))
            up_m = min(self._top_m(slope), self._covered_m(slope))
            yield self._arrived(pipe, up_m, slope, from_station)
            return
        slope = (span.own_up_m - span.own_down_m) / span.length_m
        if math.isnan(slope):
            slope = min(self._slope_from(span.own_up_m), self._choice.most_slope)
        yield self._arrived(pipe, span.own_up_m, slope, from_station)

    def _top_m(self, slope: float) -> float:
        """The highest start that backs no water up."""
        if self._arrival.water_m == math.inf:
            return self.highest_up_m
        depth_m = self._choice.fill(slope) * self._inner_m
        return min(self.highest_up_m, self._arrival.water_m - self._turn_loss_m - depth_m)

    def _level_and_slope(self, shallow_end: bool) -> tuple[float, float]:
        """Finds the upper invert and the slope together, by iterating.

        A higher start steepens the pipe, which lowers its water and so allows a higher start.
        """
        top_m = self._top_m(self._least)
        for _ in range(5):
            up_m, slope = (
                self._to_shallow_end(top_m) if shallow_end else (top_m, self._slope_from(top_m))
            )
            if top_m > self.highest_up_m - SAME_LEVEL_M or slope < self._least + 1e-9:
                break
            was_m, top_m = top_m, self._top_m(slope)
            if top_m < was_m + SAME_LEVEL_M:
                break
        return up_m, slope

    def _covered_m(self, slope: float) -> float:
        """The highest start that keeps the least depth all along."""
        return min([z + slope * x for x, z in self._span.ground]) - self._choice.least_depth_m

    def _slope_from(self, up_m: float) -> float:
        over_m = up_m + self._choice.least_depth_m
        return max(self._least, max([(over_m - z) / x for x, z in self._span.ground[1:]]))

    def _to_shallow_end(self, top_m: float) -> tuple[float, float]:
        span, least, depth_m = self._span, self._least, self._choice.least_depth_m
        length_m, down_m = span.length_m, span.own_down_m
        if math.isnan(down_m):
            down_m = min(top_m, self._covered_m(least)) - least * length_m
        under = min([(z - depth_m - down_m) / (length_m - x) for x, z in span.ground[:-1]])
        slope = max(least, min(under, (top_m - down_m) / length_m, self._choice.most_slope))
        return down_m + slope * length_m, slope

    def _arrived(self, pipe: int, up_m: float, slope: float, from_station: bool) -> Arrival:
        """The design with this pipe added, and the cost that the search minimises.

        cost = length × (pipe's price + digging's price × trench's section)
               + manhole's price × depth + drop's price × min(step / least drop, 1)
        """
        span, choice, arrival, inner_m = self._span, self._choice, self._arrival, self._inner_m
        prices, down_m = self._rules.prices, up_m - slope * span.length_m
        depths_m = [z + slope * x - up_m for x, z in span.ground]
        fault_m = max(max(depths_m) - self._rules.depths.deepest_m, span.lowest_down_m - down_m, 0)
        fault_m += max(slope - choice.most_slope, 0) * span.length_m
        below_crown = 0.0
        if span.is_existing:
            # A new pipe must not arrive below an old one. To arrive below its crown is only a pity.
            fault_m = max(up_m - arrival.invert_m - SAME_LEVEL_M, 0)
            below_crown = min(max(up_m - self._top_m(slope), 0) / inner_m, 1)
        elif not (math.isnan(span.own_up_m) and math.isnan(span.own_down_m)):
            too_high_m = max(up_m - self._top_m(slope), choice.least_depth_m - min(depths_m))
            too_flat_m = (choice.least_slope - slope) * span.length_m
            fault_m += max(too_high_m - SAME_LEVEL_M, 0) + max(too_flat_m - SAME_LEVEL_M, 0)
        digging = prices.digging * trench_m2(inner_m, span.mean_ground_m - (up_m + down_m) / 2)
        cost = arrival.cost + FAULT_COST * fault_m + span.length_m * (choice.cost_per_m + digging)
        cost += prices.station / 2 * below_crown
        if not from_station:
            drops = min(max(arrival.highest_crown_m - up_m - inner_m, 0) / norm().drop_m, 1)
            cost += prices.manhole * depths_m[0] + prices.drop * drops
        return Arrival(
            float(cost),
            choice.dn_mm,
            down_m + inner_m,
            down_m + choice.fill(slope) * inner_m,
            down_m,
            down_m + inner_m,
            choice.v_ms(slope),
            math.inf,
            math.inf,
            pipe,
            Laid(choice.dn_mm, choice.inner_mm, up_m, down_m, from_station),
            (arrival,),
        )
