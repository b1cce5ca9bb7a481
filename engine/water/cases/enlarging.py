"""Enlarges pipes until the peak hour, the fires and the bursts pass.

Each round solves the trials that still fail. A pipe that runs too fast goes up to the size that
cures it. If none does, the linearised network tells how much head each pipe's next size would give
each short node, and the pipes that give most for their price go up a size. Nodes that would be
short even with generous pipes are left to the findings. Once the failing trials pass, all are tried
again, since larger pipes can lower a source's head.
"""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, sum_by
from ...base.journal import Journal
from ...columns import Pipes
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ...plan.tapping import Tapped, tapped
from ...town.residents import town_fires_of
from ..balancing.balance import sized_model
from ..network.model import Cases, Flows, Model
from ..network.source_heads import worst_in_part
from ..sizing.by_flow import SizingSettings, bore_backed_up_mm
from ..sizing.renewals import Renewals
from ..sizing.size_options import SizeOptions
from .baseline import Baseline, Batch, Case, Trials, baseline_of, batches
from .checks import CheckRules, trials_of

SHORT_M = 0.002
MOST_ROUNDS, MOST_SWEEPS, MOST_CURED_AT_ONCE = 150, 8, 64
# A round stops at pipes that give less head for their price than this share of the best pipe's.
WORTH_SHARE = 0.4
UNEVEN_SHARING = 1.25  # what the busiest of a node's pipes brings, against an even share


def enlarge_pipes(
    network: Network,
    rules: CheckRules,
    sizing: SizingSettings,
    catalogue: Catalogue | None,
    journal: Journal,
    renewals: Renewals | None = None,
    most_cells: float = np.inf,
) -> Network:
    """With `renewals`, an existing pipe may grow too, to the equivalent bore of some work on it.

    It stops early once the pipes times the cases that it has solved come to `most_cells`.
    """
    taps = tapped(network)
    return taps.with_widest(
        _Enlarger(taps, rules, sizing, catalogue, renewals, journal).run(most_cells)
    )


class _Enlarger:
    def __init__(
        self,
        taps: Tapped,
        rules: CheckRules,
        sizing: SizingSettings,
        catalogue: Catalogue | None,
        renewals: Renewals | None,
        journal: Journal,
    ) -> None:
        self._rules, self._link_ratio, self._journal = rules, sizing.link_ratio, journal
        self._aside = journal.aside()
        model = sized_model(taps.network, rules.balance, catalogue, journal)
        self._base = baseline_of(model, rules.heads, journal, taps=taps)
        self._pipes, self._options = model.pipes, SizeOptions.of(model.pipes, catalogue)
        if renewals is not None:
            self._options = renewals.options(self._options, taps.pipe[model.supply.pipes])
        self._is_new = ~model.pipes.is_existing
        self._runs = loop_runs(self._base.network)
        self._allowance_m: dict[Case, Floats] = {}
        self._ceiling = self._options.largest
        self._cause = self._pipes.sized_by.copy()

    def run(self, most_cells: float) -> Network:
        choice, count = self._rules.cases.choice, len(self._pipes)
        if choice.check_fire and self._base.serves.sum() > choice.most_for(count):
            self._size_for_one_fire()
        for sweep in range(MOST_SWEEPS):
            self._journal.advance(1 - 0.4**sweep)
            every = trials_of(self._base, self._rules, self._aside)
            failing, grew = [np.arange(trials.count) for trials in every], False
            for _ in range(MOST_ROUNDS):
                most_cells -= count * sum(map(len, failing))
                if most_cells < 0 or not self._grow(every, failing):
                    break
                grew = True
            if most_cells < 0 or not grew:
                break
        supply = self._base.model.supply
        grown = self._pipes.inner_mm > supply.network.pipes.inner_mm[supply.pipes]
        return supply.with_sizes(self._pipes.updated(sized_by=self._cause), grown)

    def _size_for_one_fire(self) -> None:
        """Gives every node pipes wide enough for one fire, where not all can be tried."""
        base, supply = self._base, self._base.model.supply
        network, count = base.network, len(base.network.nodes)
        each_ls = town_fires_of(network.nodes, self._rules.demand, self._aside).each_ls
        needed_m2 = base.serves * each_ls / 1000 / self._rules.limit_ms
        in_loop = (self._runs != NOT_IN_A_LOOP)[supply.pipes]
        start, end = base.model.start, base.model.end
        # A dead end brings the whole fire, and shares it with no other pipe.
        outer = np.where(base.flows.flow_m3s[:, 0] >= 0, end, start)
        wanted_m2 = np.where(in_loop, 0, needed_m2[outer])
        ways = sum_by(np.append(start, end), np.tile(in_loop, 2) * 1.0, count)
        shared_m2 = UNEVEN_SHARING * needed_m2 / np.maximum(ways, 1)
        wanted_m2 = np.maximum(wanted_m2, in_loop * np.maximum(shared_m2[start], shared_m2[end]))
        bores_mm = 2000 * np.sqrt(wanted_m2 / self._pipes.lines / np.pi)
        if self._raise_to(self._options.reaching(bores_mm * self._is_new), Case.FIRE.key):
            self._widen_cross_links()
            self._base = self._resized(self._pipes)

    def _grow(self, every: list[Trials], failing: list[Ints]) -> bool:
        """Makes one round of enlargements, and tells whether any pipe grew.

        Velocities come first, since curing them often cures the heads too.
        """
        short_m, grew = [], False
        bore_ratio = np.zeros((len(every), len(self._pipes)))
        for place, trials in enumerate(every):
            rows, margins = [np.empty(0, int)], [np.empty(0)]
            for batch in batches(self._base, trials, failing[place], self._aside):
                settled = batch.flows.settled
                speed_ratio = batch.v_ms * settled / trials.limit_ms
                bore_ratio[place] = np.maximum(bore_ratio[place], np.sqrt(speed_ratio.max(axis=1)))
                margin_m = (batch.margin_m + self._allowance_m.get(trials.case, 0)).min(axis=0)
                fails = settled & ((margin_m < -SHORT_M) | (speed_ratio > 1).any(axis=0))
                rows.append(batch.rows[fails])
                margins.append(margin_m[fails])
            failing[place] = np.concatenate(rows)
            short_m.append(-np.concatenate(margins))
        wanted_mm = bore_ratio * self._pipes.inner_mm
        for trials, bores_mm in zip(every, wanted_mm, strict=True):
            grew |= self._raise_to(self._options.reaching(bores_mm), trials.case.key)
        if not grew and max(one.max(initial=0) for one in short_m) > SHORT_M:
            if not self._allowance_m:
                self._allow_for_incurable(every)
                return True
            for trials, tried, short in zip(every, failing, short_m, strict=True):
                worst = np.argsort(-short.round(4), kind="stable")[:MOST_CURED_AT_ONCE]
                grew = grew or self._cure(trials, tried[worst[short[worst] > SHORT_M]])
        if grew:
            self._widen_cross_links()
            self._base = self._resized(self._pipes)
        return grew

    def _raise_to(self, size_index: Ints, cause: str) -> bool:
        """Enlarges the pipes that are below these sizes, and tells whether any was."""
        options = self._options
        grows = options.at(options.inner_mm, size_index) > self._pipes.inner_mm + 1e-6
        self._pipes, self._cause[grows] = options.applied(self._pipes, size_index, grows), cause
        return bool(grows.any())

    def _resized(self, pipes: Pipes) -> Baseline:
        base = self._base
        return baseline_of(
            base.model.resized(pipes), self._rules.heads, self._aside, base.flows, base.taps
        )

    def _widen_cross_links(self) -> None:
        """Keeps each pipe in a loop wide enough for the main that it backs up."""
        supply, grew = self._base.model.supply, True
        while grew:
            inner_mm = supply.on_all_pipes(self._pipes.inner_mm)
            backed_mm = bore_backed_up_mm(supply.network, self._runs, inner_mm)[supply.pipes]
            grew = self._raise_to(
                self._options.reaching(np.where(self._is_new, self._link_ratio * backed_mm, 0)),
                "loop",
            )

    def _allow_for_incurable(self, every: list[Trials]) -> None:
        """Finds the shortfalls that remain when no pipe runs faster than the norm's `gentle_v_ms`.

        They are no reason for larger pipes, and are allowed from now on.
        """
        fastest_ms = np.zeros(len(self._pipes))
        for trials in every:
            for batch in batches(self._base, trials, np.arange(trials.count), self._aside):
                fastest_ms = np.maximum(fastest_ms, (batch.v_ms * batch.flows.settled).max(axis=1))
        gentle_mm = self._pipes.inner_mm * np.sqrt(np.maximum(fastest_ms / norm().gentle_v_ms, 1))
        self._ceiling = self._options.reaching(gentle_mm)
        generous = self._resized(
            self._options.applied(self._pipes, self._ceiling, self._options.is_free)
        )
        for trials in every:
            short_m = np.zeros((len(generous.network.nodes), 1))
            for batch in batches(generous, trials, np.arange(trials.count), self._aside):
                least_m = batch.margin_m[:, batch.flows.settled].min(axis=1, initial=np.inf)
                short_m = np.maximum(short_m, -least_m[:, None])
            in_part_m = np.nan_to_num(worst_in_part(generous.model, short_m))
            self._allowance_m[trials.case] = np.where(
                generous.unstated[:, None],
                (in_part_m > SHORT_M) * (in_part_m + norm().head_room_m),
                np.where(short_m > SHORT_M, np.inf, 0),
            )

    def _cure(self, trials: Trials, rows: Ints) -> bool:
        """Enlarges the pipes whose next size gives most of the missing head for its price.

        The price is length × (d_next^α − d^α), with the norm's `pipe_price_power` as α. It only
        ranks the pipes, so a catalogue's own prices are left to the optimiser.
        """
        if not len(rows):
            return False
        options, pipes = self._options, self._pipes
        size_index = np.minimum(options.reaching(pipes.inner_mm + 1e-3), self._ceiling)
        can_grow = options.at(options.inner_mm, size_index) > pipes.inner_mm + 1e-6
        larger = self._base.model.resized(options.applied(pipes, size_index, can_grow))
        found = [
            self._gains_m(larger, batch, trials.case)
            for batch in batches(self._base, trials, rows, self._aside)
        ]
        gain_m, short_m = (np.concatenate(values, axis=-1) for values in zip(*found, strict=True))
        power, now = norm().pipe_price_power, options.reaching(pipes.inner_mm)
        now_mm = np.where(self._is_new, pipes.inner_mm, options.at(options.bought_mm, now))
        price = pipes.laid_m * (options.at(options.bought_mm, size_index) ** power - now_mm**power)
        return self._raise_to(
            size_index * _best_value_pipes(gain_m, short_m, price, can_grow), trials.case.key
        )

    def _gains_m(self, larger: Model, batch: Batch, case: Case) -> tuple[Floats, Floats]:
        """The head that each pipe's next size gives each trial's worst node; and what it lacks.

        A source with no stated head is set by the peak hour, and falls by whatever a larger pipe
        saves in that hour. That fall is taken off the gain.
        """
        base, model = self._base, self._base.model
        margin_m = batch.margin_m + self._allowance_m[case]
        node = margin_m.argmin(axis=0)

        def gains_m(cases: Cases, flows: Flows, nodes: Ints) -> Floats:
            flow_m3s = flows.flow_m3s * model.line_flow_factor(cases)
            saved_m = model.curves(flow_m3s)[0] - larger.curves(flow_m3s)[0]
            return model.influence(cases, flows, nodes) * saved_m[..., None]

        gain_m = gains_m(batch.cases, batch.flows, node[:, None])[..., 0]
        nodes, part = base.network.nodes, base.network.part
        surplus_m = np.nan_to_num(base.flows.head_m[:, 0] - nodes.elev_m - nodes.req_m, nan=np.inf)
        dictating = np.where(part[:, None] == part[node], surplus_m[:, None], np.inf).argmin(axis=0)
        gain_m -= gains_m(base.cases, base.flows, dictating[None])[:, 0] * base.unstated[node]
        return gain_m, -margin_m.min(axis=0)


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
