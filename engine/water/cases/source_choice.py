"""Where a source's head is free: larger pipes, more head all day, or fire pumps, whichever is
cheapest.

It starts from the least pipes that pass at the greatest heads allowed, and lowers the heads step by
step for as long as the larger pipes cost less than they save. Heads are by node, and are counted
from the sources' first heads.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints, max_by, or_else
from ...base.journal import Journal
from ...columns import Nodes
from ...norms.in_force import norm
from ...town.residents import town_fires_of
from ..network.source_heads import (
    depends_on_pressure,
    lifts_needed_m,
    reserves_m,
    with_sources_raised,
    worst_in_part,
)
from ..sizing.prices import PriceRules, mean_share
from .baseline import Baseline, Case, Trials, peak_trials
from .growing import SHORT_M, Grower, Sizes
from .settings import FireSystem

STEPS_DOWN = (0.65, 0.4, 0.2, 0.08, 0.0)  # shares of the head that could be saved
STILL_SHARE = 1e-3  # of the draws; the night's heads are then no lower with any pipes
TRIAL_LIFT_M, UNLIMITED_M = 20.0, 150.0
WORTH_WEIGHING_M = 0.2


@dataclass(frozen=True)
class Needs:
    """What the cases ask of the sources, with the pipes as they are."""

    peak_m: Floats
    burst_m: Floats
    fire_m: Floats

    def ordinary_m(self, has_pumps: Bools | bool) -> Floats:
        return np.maximum(self.burst_m, np.where(has_pumps, self.peak_m, self.fire_m))


@dataclass(frozen=True)
class _Option:
    cost: float
    sizes: Sizes
    needs: Needs
    has_pumps: bool


class SourceChoice:
    def __init__(
        self, grower: Grower, money: PriceRules, may_choose: bool, journal: Journal
    ) -> None:
        """Unless it `may_choose`, and for a source that is there already, no head is added."""
        first, self._grower, self._aside = grower.first, grower, journal.aside()
        network, nodes, cases = first.network, first.network.nodes, grower.rules.cases
        self._part, self._nodes, self._prices = network.part, nodes, money.prices
        self._is_free = first.unstated & ~self._in_part(nodes.is_own("reserve_m"))
        is_old = self._in_part(network.sum_at_nodes(1.0 * network.pipes.is_existing) > 0)
        self._may_rise = self._is_free & ~is_old & may_choose
        self._may_pump = self._may_rise & ~self._in_part(nodes.is_own("fire_add_m"))
        self._may_pump &= cases.choice.check_fire and cases.fire.fire_pump_m is None
        self._has_pumps = self._may_pump & self._in_part(nodes.fire_add_m > 0)
        self._most_m, self._most_in_fire_m = np.zeros((2, len(nodes)))
        self._money = money
        self.may_fall_short = bool(
            (first.unstated & (depends_on_pressure(first.model) | ~self._is_free)).any()
        )

    def _in_part(self, rows: Bools) -> Bools:
        return np.isin(self._part, self._part[rows])

    def _hold(self, ordinary_m: Floats, in_fire_m: Floats) -> None:
        added_m = np.where(self._may_pump, (in_fire_m - ordinary_m).clip(0), self._nodes.fire_add_m)
        self._grower.hold(ordinary_m, added_m)

    def _peak_need_m(self, base: Baseline) -> Floats:
        nodes, model = self._nodes, base.model
        wanted_m = (nodes.elev_m + nodes.req_m)[:, None]
        lift_m = lifts_needed_m(model, base.cases, base.flows, wanted_m, base.unstated, self._aside)
        raised_m = worst_in_part(model, base.cases.head_m - self._grower.first.cases.head_m)
        return np.where(base.unstated, np.nan_to_num(lift_m + raised_m)[:, 0], 0)

    def _night_room_m(self) -> Floats:
        """How far each source may rise before a home that follows it has too much head."""
        first, nodes = self._grower.first, self._nodes
        still = first.at_share(STILL_SHARE)
        head_m = first.model.solve(still, self._aside, first.flows).head_m
        counts = (first.serves | (nodes.demand_ls > 0))[:, None]
        if depends_on_pressure(first.model).any():
            raised = with_sources_raised(still, np.array(TRIAL_LIFT_M))
            rise_m = first.model.solve(raised, self._aside, first.flows).head_m - head_m
            counts = counts & (rise_m > TRIAL_LIFT_M / 2)
        limit_m = or_else(nodes.low_m, nodes.elev_m)[:, None] + self._grower.rules.heads.max_free_m
        over_m = worst_in_part(first.model, np.where(counts, head_m - limit_m, np.nan))
        return np.nan_to_num(-over_m[:, 0], nan=UNLIMITED_M) - 0.02

    def _set_limits(self) -> None:
        """The night sets the greatest head, unless no pipes could bring the source down to it."""
        grower, rules = self._grower, self._grower.rules
        room_m, peak_m = self._night_room_m(), self._peak_need_m(grower.base)
        keeps_night = room_m >= peak_m
        if rules.cases.choice.check_night and (self._may_rise & ~keeps_night).any():
            keeps_night |= room_m >= self._peak_need_m(grower.generous([peak_trials(np.inf)])[0])
        most_m = np.where(keeps_night, room_m, peak_m + norm().head_room_m)
        self._most_m = most_m * self._may_rise
        in_fire_m = room_m + norm().most_fire_m - rules.heads.max_free_m
        in_fire_m += UNLIMITED_M * (rules.cases.fire.fire_system is FireSystem.HIGH_PRESSURE)
        self._most_in_fire_m = np.maximum(in_fire_m, most_m + norm().head_room_m) * self._may_rise

    def _needs(self, every: list[Trials], rows: list[Ints]) -> tuple[Needs, list[Ints]]:
        """And the trials that fail at the peak hour's head. It leaves the sources at that head."""
        grower = self._grower
        peak_m = self._peak_need_m(grower.base)
        peak_m = np.where(self._is_free, peak_m, peak_m + reserves_m(grower.first.network))
        peak_m *= grower.first.unstated
        self._hold(peak_m, peak_m)
        asked_m, failing = dict.fromkeys((Case.FAILURE, Case.FIRE), peak_m), []
        for trials, tried in zip(every, rows, strict=True):
            short_m, fails = grower.shortfalls_m(trials, tried)
            failing.append(tried if trials.case is Case.PEAK else fails)
            worst_m = max_by(self._part, short_m.clip(0), len(short_m))[self._part]
            asked_m[trials.case] = peak_m + worst_m * (worst_m > SHORT_M) * self._is_free
        return Needs(peak_m, asked_m[Case.FAILURE], asked_m[Case.FIRE]), failing

    def _all_needs(self) -> tuple[Needs, list[Trials], list[Ints]]:
        every = self._grower.trials()
        needs, failing = self._needs(every, [np.arange(one.count) for one in every])
        return needs, every, failing

    def choose(self) -> None:
        """Sizes the pipes, and leaves the sources at the heads that go with them."""
        grower = self._grower
        if not self._may_rise.any():
            grower.cure_all()
            return
        self._set_limits()
        if (self._most_m > -SHORT_M).all() and self._passes_as_it_is():
            return
        self._hold(self._most_m, self._most_in_fire_m)
        grower.cure_all()
        needs, every, failing = self._all_needs()
        asks_more = self._may_rise & (needs.ordinary_m(False) > needs.peak_m)
        self._has_pumps = np.zeros(len(asks_more), bool)
        for part in np.unique(self._part[asks_more]):
            best = self._cheapest(self._part == part, needs, every, failing)
            grower.restore(best.sizes)
            needs, self._has_pumps[self._part == part] = best.needs, best.has_pumps
        self._hold(*self._heads_m(needs))

    def _passes_as_it_is(self) -> bool:
        grower = self._grower
        return not any(
            len(grower.shortfalls_m(one, np.arange(one.count))[1]) for one in grower.trials()
        )

    def _heads_m(self, needs: Needs) -> tuple[Floats, Floats]:
        """On an ordinary day, and in a fire."""
        ordinary_m = np.maximum(
            np.minimum(needs.ordinary_m(self._has_pumps), self._most_m), needs.peak_m
        )
        in_fire_m = np.minimum(needs.fire_m, self._most_in_fire_m)
        return ordinary_m, np.where(self._has_pumps, in_fire_m, ordinary_m)

    def _cheapest(
        self, inside: Bools, needs: Needs, every: list[Trials], rows: list[Ints]
    ) -> _Option:
        grower, prices = self._grower, self._prices
        demand, node = grower.rules.demand, np.flatnonzero(inside & grower.first.model.is_known)[0]
        peak_ls = self._nodes.demand_ls[inside].sum()
        per_m = prices.of_head(peak_ls * mean_share(self._nodes, self._money, demand, self._aside))
        fire_ls = town_fires_of(self._nodes, demand, self._aside).total_ls
        first_lift_m = grower.first.cases.head_m[node, 0] - self._nodes.elev_m[node]

        def priced(needs: Needs, with_pumps: bool) -> _Option:
            ordinary_m, fire_m = needs.ordinary_m(with_pumps)[node], needs.fire_m[node]
            cost, has_pumps = grower.cost + per_m * ordinary_m, fire_m > ordinary_m + SHORT_M
            if has_pumps:
                shaft_kw = prices.shaft_kw(peak_ls + fire_ls, max(first_lift_m + fire_m, 0))
                cost += norm().fire_pumps_price + norm().pump_kw_price * shaft_kw
            is_too_high = not with_pumps and ordinary_m > self._most_m[node] + 10 * SHORT_M
            return _Option(np.inf if is_too_high else cost, grower.sizes, needs, has_pumps)

        def tried(start: _Option, heads_m: tuple[float, float], most_cost: float) -> _Option:
            """The pipes that these heads call for, on an ordinary day and in a fire."""
            grower.restore(start.sizes)
            limits_m = (self._most_m, self._most_in_fire_m)
            self._hold(*(np.where(inside, *pair) for pair in zip(heads_m, limits_m, strict=True)))
            grower.cure(
                every, rows, most_cost - per_m * (start.needs.peak_m[node] - norm().head_room_m)
            )
            return priced(self._needs(every, rows)[0], heads_m[1] > heads_m[0])

        def lowered(best: _Option, with_pumps: bool, in_fire: bool, rival: float) -> _Option:
            high_m = min(best.needs.ordinary_m(with_pumps)[node], self._most_m[node])
            low_m, fire_m = best.needs.peak_m[node], max(best.needs.fire_m[node], high_m + SHORT_M)
            steps = [
                (high_m, high_m + SHORT_M + share * (fire_m - high_m))
                if in_fire
                else (head_m := low_m + share * (high_m - low_m), fire_m if with_pumps else head_m)
                for share in (*[1.0] * bool(np.isinf(best.cost)), *STEPS_DOWN)
            ]
            room_m = fire_m - high_m if in_fire else high_m - low_m
            for heads_m in steps if room_m > WORTH_WEIGHING_M or np.isinf(best.cost) else ():
                other = tried(best, heads_m, min(best.cost, rival, 1e30))
                if other.cost > best.cost + 1e-6 or np.isinf(other.cost):
                    break
                best = other
            return best

        starts, options = (priced(needs, True), priced(needs, False)), []
        if self._may_pump[node] and starts[0].has_pumps:
            options.append(lowered(lowered(starts[0], True, False, np.inf), True, True, np.inf))
        options.append(lowered(starts[1], False, False, options[0].cost if options else np.inf))
        return min(options, key=lambda one: one.cost)

    def with_least_heads(self, nodes: Nodes) -> Nodes:
        """Writes the least reserve and fire pumps with which the pipes, as they now are, pass."""
        first = self._grower.first
        if not first.unstated.any():
            return nodes
        needs = self._all_needs()[0]
        ordinary_m, in_fire_m = self._heads_m(needs)
        self._hold(ordinary_m, in_fire_m)
        is_source = self._is_free & first.model.is_known
        for name, rows, added_m in (
            ("reserve_m", is_source, ordinary_m - needs.peak_m),
            ("fire_add_m", is_source & self._may_pump, in_fire_m - ordinary_m),
        ):
            added_m = np.where(added_m > SHORT_M, np.ceil((100 * added_m).round(3)) / 100, np.nan)
            nodes = nodes.overwritten(name, rows[: len(nodes)], added_m[: len(nodes)])
        return nodes
