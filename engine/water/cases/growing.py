"""Enlarges pipes until the trials pass, while the sources hold given heads.

Each round solves the trials that still fail. A pipe that runs too fast goes up to the size that
cures it. If none does, the linearised network tells how much head each pipe's next size would give
each short node, and the pipes that give most for their price go up a size. Nodes that would be
short even with generous pipes are left to the findings.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints, Texts, sum_by
from ...base.journal import Journal
from ...columns import Pipes
from ...norms.in_force import norm
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ...town.residents import town_fires_of
from ..network.model import Model
from ..network.source_heads import with_sources_raised
from ..sizing.by_flow import bore_backed_up_mm
from ..sizing.size_options import SizeOptions
from .baseline import Baseline, Batch, Case, Trials, batches
from .checks import CheckRules, effort_for, trials_of
from .choosing import Effort
from .fire_places import fire_pumps_add_m

SHORT_M = 0.002
FIRST_SAMPLE_SHARE = 0.2  # of the trials that a network of that size could afford to solve
MOST_ROUNDS, MOST_SWEEPS, MOST_CURED_AT_ONCE = 150, 8, 64
# A round stops at pipes that give less head for their price than this share of the best pipe's.
WORTH_SHARE = 0.4
UNEVEN_SHARING = 1.25  # what the busiest of a node's pipes brings, against an even share


@dataclass(frozen=True)
class Sizes:
    pipes: Pipes
    cause: Texts


class Grower:
    """It stops once the pipes times the cases that it has solved come to `most_cells`."""

    def __init__(
        self,
        first: Baseline,
        rules: CheckRules,
        options: SizeOptions,
        link_ratio: float,
        journal: Journal,
        most_cells: float = np.inf,
    ) -> None:
        self.first = self.base = first
        self.rules, self.options, self._link_ratio = rules, options, link_ratio
        self._pipes, self._cause = first.model.pipes, first.model.pipes.sized_by.copy()
        self._aside, self._cells = journal.aside(), most_cells
        self.is_new, self._runs = ~self._pipes.is_existing, loop_runs(first.network)
        self._allowance_m: dict[Case, Floats] = {}
        self._ceiling = options.largest
        effort = effort_for(first, rules)
        self._sample: Effort | None = None
        if len(self._pipes) > effort.most and not effort.is_sample:
            self._sample = replace(
                effort, most=max(int(FIRST_SAMPLE_SHARE * effort.most), 8), is_sample=True
            )
        self._screened: tuple[Floats, Floats, list[Trials]] | None = None

    @property
    def sizes(self) -> Sizes:
        return Sizes(self._pipes, self._cause.copy())

    @property
    def cost(self) -> float:
        options = self.options
        per_metre = options.at(options.cost_per_m, options.reaching(self._pipes.inner_mm))
        return float(np.nansum(per_metre * self._pipes.laid_m))

    def restore(self, sizes: Sizes) -> None:
        self._pipes, self._cause = sizes.pipes, sizes.cause.copy()
        self.base = self._resized(sizes.pipes)

    def hold(self, lift_m: Floats, fire_add_m: Floats) -> None:
        """Raises the sources from their first heads. Both are by node."""
        first = self.first
        nodes = first.network.nodes.updated(fire_add_m=fire_add_m)
        cases = with_sources_raised(first.cases, lift_m[:, None])
        self.base = replace(self.base, cases=cases, network=first.network.with_nodes(nodes))
        self.base = self._resized(self._pipes)

    def trials(self) -> list[Trials]:
        """A screen is slow, so its choice stands until a pipe grows or the heads fall too far."""
        base, added_m = self.base, fire_pumps_add_m(self.base, self.rules.cases.fire)
        if self._sample is not None:
            return trials_of(base, self.rules, self._aside, self._sample)
        heads_m = base.cases.head_m[:, 0] + np.array([0 * added_m, added_m])
        if self._screened is not None:
            inner_mm, then_m, every = self._screened
            fall_m = np.nan_to_num(then_m - heads_m).max(axis=1)
            is_safe = all(fall_m[int(one.case is Case.FIRE)] < one.spare_m for one in every)
            if is_safe and np.array_equal(inner_mm, self._pipes.inner_mm, equal_nan=True):
                return every
        every = trials_of(base, self.rules, self._aside)
        if any(np.isfinite(one.spare_m) for one in every):
            self._screened = self._pipes.inner_mm, heads_m, every
        return every

    def widen_trials(self) -> bool:
        """A large network is first sized for a sample. Tells whether that has now been left."""
        was_sampled, self._sample = self._sample is not None, None
        return was_sampled

    def shortfalls_m(self, trials: Trials, rows: Ints) -> tuple[Floats, Ints]:
        """The most that each node lacks, if that can be cured; and the trials that fail."""
        short_m, failing = np.full(len(self.base.network.nodes), -np.inf), [np.empty(0, int)]
        for batch in batches(self.base, trials, rows, self._aside):
            margin_m = np.where(batch.flows.settled, self._margins_m(batch, trials.case), np.inf)
            short_m = np.maximum(short_m, -margin_m.min(axis=1))
            too_fast = (batch.v_ms * batch.flows.settled > trials.limit_ms).any(axis=0)
            failing.append(batch.rows[(margin_m.min(axis=0) < -SHORT_M) | too_fast])
        return short_m, np.concatenate(failing)

    def cure_all(self) -> bool:
        """Tries everything again until nothing grows, and tells whether any pipe grew."""
        for sweep in range(MOST_SWEEPS):
            every, before = self.trials(), self._pipes.inner_mm
            self.cure(every, [np.arange(trials.count) for trials in every])
            if np.array_equal(before, self._pipes.inner_mm, equal_nan=True):
                return sweep > 0
        return True

    def cure(self, every: list[Trials], rows: list[Ints], most_cost: float = np.inf) -> None:
        """With a `most_cost`, it gives up there, and nothing more is taken to be incurable."""
        failing = list(rows)
        for _ in range(MOST_ROUNDS):
            self._cells -= len(self._pipes) * sum(map(len, failing))
            if self._cells < 0 or not self._grow(every, failing, np.isinf(most_cost)):
                return
            if self.cost > most_cost:
                return

    def generous(self, every: list[Trials]) -> tuple[Baseline, Ints]:
        """The network in which no pipe runs faster than the norm's `gentle_v_ms`, and its sizes."""
        fastest_ms, options = np.zeros(len(self._pipes)), self.options
        for trials in every:
            for batch in batches(self.base, trials, np.arange(trials.count), self._aside):
                fastest_ms = np.maximum(fastest_ms, (batch.v_ms * batch.flows.settled).max(axis=1))
        gentle_mm = self._pipes.inner_mm * np.sqrt(np.maximum(fastest_ms / norm().gentle_v_ms, 1))
        size_index = options.reaching(gentle_mm)
        return self._resized(options.applied(self._pipes, size_index, options.is_free)), size_index

    def raise_to(self, size_index: Ints, cause: str) -> bool:
        """Enlarges the pipes that are below these sizes, and tells whether any was."""
        if grew := self._raise_to(size_index, cause):
            self._settle()
        return grew

    def size_for_one_fire(self) -> None:
        """Gives every node pipes wide enough for one fire, where not all are solved."""
        base, supply = self.base, self.base.model.supply
        network, count = base.network, len(base.network.nodes)
        each_ls = town_fires_of(network.nodes, self.rules.demand, self._aside).each_ls
        needed_m2 = base.serves * each_ls / 1000 / self.rules.limit_ms
        in_loop = (self._runs != NOT_IN_A_LOOP)[supply.pipes]
        start, end = base.model.start, base.model.end
        # A dead end brings the whole fire, and shares it with no other pipe.
        outer = np.where(base.flows.flow_m3s[:, 0] >= 0, end, start)
        wanted_m2 = np.where(in_loop, 0, needed_m2[outer])
        ways = sum_by(np.append(start, end), np.tile(in_loop, 2) * 1.0, count)
        shared_m2 = UNEVEN_SHARING * needed_m2 / np.maximum(ways, 1)
        wanted_m2 = np.maximum(wanted_m2, in_loop * np.maximum(shared_m2[start], shared_m2[end]))
        bores_mm = 2000 * np.sqrt(wanted_m2 / self._pipes.lines / np.pi)
        self.raise_to(self.options.reaching(bores_mm * self.is_new), Case.FIRE.key)

    def _grow(self, every: list[Trials], failing: list[Ints], may_give_up: bool) -> bool:
        """Makes one round of enlargements, and tells whether any pipe grew.

        Velocities come first, since curing them often cures the heads too.
        """
        short_m, grew = [], False
        bore_ratio = np.zeros((len(every), len(self._pipes)))
        for place, trials in enumerate(every):
            rows, margins = [np.empty(0, int)], [np.empty(0)]
            for batch in batches(self.base, trials, failing[place], self._aside):
                settled = batch.flows.settled
                speed_ratio = batch.v_ms * settled / trials.limit_ms
                bore_ratio[place] = np.maximum(bore_ratio[place], np.sqrt(speed_ratio.max(axis=1)))
                margin_m = self._margins_m(batch, trials.case).min(axis=0)
                fails = settled & ((margin_m < -SHORT_M) | (speed_ratio > 1).any(axis=0))
                rows.append(batch.rows[fails])
                margins.append(margin_m[fails])
            failing[place] = np.concatenate(rows)
            short_m.append(-np.concatenate(margins))
        wanted_mm = bore_ratio * self._pipes.inner_mm
        for trials, bores_mm in zip(every, wanted_mm, strict=True):
            grew |= self._raise_to(self.options.reaching(bores_mm), trials.case.key)
        if not grew and max(one.max(initial=0) for one in short_m) > SHORT_M:
            if may_give_up and not self._allowance_m:
                self._allow_for_incurable(every)
                return True
            for trials, tried, short in zip(every, failing, short_m, strict=True):
                worst = np.argsort(-short.round(4), kind="stable")[:MOST_CURED_AT_ONCE]
                grew = grew or self._cure(trials, tried[worst[short[worst] > SHORT_M]])
        if grew:
            self._settle()
        return grew

    def _raise_to(self, size_index: Ints, cause: str) -> bool:
        options = self.options
        grows = options.at(options.inner_mm, size_index) > self._pipes.inner_mm + 1e-6
        self._pipes, self._cause[grows] = options.applied(self._pipes, size_index, grows), cause
        return bool(grows.any())

    def _settle(self) -> None:
        self._widen_cross_links()
        self.base = self._resized(self._pipes)

    def _resized(self, pipes: Pipes) -> Baseline:
        base, model = self.base, self.base.model.resized(pipes)
        return replace(base, model=model, flows=model.solved(base.cases, self._aside, base.flows))

    def _margins_m(self, batch: Batch, case: Case) -> Floats:
        return batch.margin_m + self._allowance_m.get(case, 0)

    def _widen_cross_links(self) -> None:
        """Keeps each pipe in a loop wide enough for the main that it backs up."""
        supply, grew = self.base.model.supply, True
        while grew:
            inner_mm = supply.on_all_pipes(self._pipes.inner_mm)
            backed_mm = bore_backed_up_mm(supply.network, self._runs, inner_mm)[supply.pipes]
            grew = self._raise_to(
                self.options.reaching(np.where(self.is_new, self._link_ratio * backed_mm, 0)),
                "loop",
            )

    def _allow_for_incurable(self, every: list[Trials]) -> None:
        """What generous pipes leave short is no reason for larger ones, and is allowed from now."""
        generous, self._ceiling = self.generous(every)
        for trials in every:
            is_short = np.zeros(len(generous.network.nodes), bool)
            for batch in batches(generous, trials, np.arange(trials.count), self._aside):
                is_short |= (batch.margin_m[:, batch.flows.settled] < -SHORT_M).any(axis=1)
            self._allowance_m[trials.case] = np.where(is_short, np.inf, 0)[:, None]

    def _cure(self, trials: Trials, rows: Ints) -> bool:
        """Enlarges the pipes whose next size gives most of the missing head for its price."""
        if not len(rows):
            return False
        options, pipes = self.options, self._pipes
        size_index = np.minimum(options.reaching(pipes.inner_mm + 1e-3), self._ceiling)
        can_grow = options.at(options.inner_mm, size_index) > pipes.inner_mm + 1e-6
        larger = self.base.model.resized(options.applied(pipes, size_index, can_grow))
        found = [
            self._gains_m(larger, batch, trials.case)
            for batch in batches(self.base, trials, rows, self._aside)
        ]
        gain_m, short_m = (np.concatenate(values, axis=-1) for values in zip(*found, strict=True))
        per_metre = (
            options.at(options.cost_per_m, one)
            for one in (size_index, options.reaching(pipes.inner_mm))
        )
        price = pipes.laid_m * np.maximum(np.subtract(*per_metre), 1e-6)
        chosen = _best_value_pipes(gain_m, short_m, price, can_grow)
        return self._raise_to(size_index * chosen, trials.case.key)

    def _gains_m(self, larger: Model, batch: Batch, case: Case) -> tuple[Floats, Floats]:
        """The head that each pipe's next size gives each trial's worst node; and what it lacks."""
        model, margin_m = self.base.model, self._margins_m(batch, case)
        flow_m3s = batch.flows.flow_m3s * model.line_flow_factor(batch.cases)
        saved_m = model.curves(flow_m3s)[0] - larger.curves(flow_m3s)[0]
        influence = model.influence(batch.cases, batch.flows, margin_m.argmin(axis=0)[:, None])
        return influence[..., 0] * saved_m, -margin_m.min(axis=0)


def _best_value_pipes(gain_m: Floats, short_m: Floats, price: Floats, can_grow: Bools) -> Bools:
    """Picks pipes by head gained for the price, until no trial is short.

    `gain_m` is pipes by trials.
    """
    chosen = np.zeros(len(price), bool)
    rows = np.flatnonzero(can_grow & (gain_m.max(axis=1) > SHORT_M / 10))
    gain_m, least_worth = gain_m[rows], 0.0
    while len(rows) and short_m.max() > SHORT_M:
        useful_m = np.minimum(gain_m, np.maximum(short_m, 0)).sum(axis=1)
        worth = np.where(chosen[rows], 0, useful_m / price[rows])
        best = np.flatnonzero(worth >= worth.max() - 1e-6 * abs(worth.max()))[0]
        if worth[best] <= least_worth:
            break
        least_worth = max(least_worth, WORTH_SHARE * worth[best])
        chosen[rows[best]], short_m = True, short_m - gain_m[best]
    return chosen
