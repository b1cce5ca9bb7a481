"""What is to be made cheapest, and the judging of one design by the full solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal
from ...hydraulics.newton import ENGINEERING
from ..cases.baseline import Baseline, Trials, batches
from ..network.source_heads import with_sources_raised, worst_in_part
from ..sizing.size_options import SizeOptions

SAFETY_M = 0.0015  # more than another solver's rounded constants make
WATCHED_AT_ONCE = 12
NEAR_LIMIT_M, NODES_PER_CASE = 5.0, 3


@dataclass(frozen=True)
class HeadConstraints:
    """The heads in the other cases, linearised in the sizes: constraints by pipes by sizes."""

    gain_m: Floats
    margin_m: Floats
    node: Ints


@dataclass(frozen=True)
class Candidate:
    """A solved design. A size index between two whole ones is a pipe made partly of each size."""

    size_index: Floats
    base: Baseline  # with the sources at their heads in `SizingProblem.base`
    added_head_m: Floats  # by node: how far its part's free source is raised
    cost: float
    fault: float  # 0 if it is feasible; else about the metres that it is out by
    worst_node: int
    fastest_m3s: Floats  # by pipe: the greatest flow over its case's limit of velocity

    @property
    def is_whole(self) -> bool:
        return bool((self.size_index == self.size_index.round()).all())


class SizingProblem:
    """Pipes are the model's. `metre_cost` is by node: the price of raising its part's source."""

    def __init__(
        self,
        base: Baseline,
        options: SizeOptions,
        wanted_m: Floats,
        highest_m: Floats,
        limit_ms: float,
        metre_cost: Floats,
        trials_of: Callable[[Baseline], list[Trials]],
        journal: Journal,
    ) -> None:
        self.base, self.options, self.journal = base, options, journal
        self.wanted_m, self.highest_m, self.limit_ms = wanted_m + SAFETY_M, highest_m, limit_ms
        self.metre_cost, self.is_free_head = metre_cost, metre_cost > 0
        self.price = options.cost_per_m * base.model.pipes.laid_m[:, None]
        self.at_each_size = base.model.sized_by_case(options.dn_mm, options.inner_mm).curves
        self._trials_of = trials_of
        self._watched: dict[bytes, tuple[Trials, Ints]] = {}
        part = base.network.part
        self.free_sources = np.unique(np.where(self.is_free_head, part, -1), return_index=True)[1]
        self.free_sources = self.free_sources[self.is_free_head[self.free_sources]]
        self._last = base.flows

    def between(self, values: Floats, size_index: Floats) -> Floats:
        """The values at fractional size indices, interpolated."""
        low = size_index.astype(int)
        high, share = np.minimum(low + 1, self.options.largest), size_index - low
        return (1 - share) * self.options.at(values, low) + share * self.options.at(values, high)

    def judged(self, size_index: Floats) -> Candidate:
        """Solves a design in the peak hour, and in the other cases that have been seen to fail."""
        options, model = self.options, self.base.model
        # A pipe of two sizes loses as much as one of the bore (Σ share × d⁻⁵)^(−1/5).
        inner_mm = self.between(options.inner_mm**-5.0, size_index) ** -0.2
        whole = size_index.round().astype(int)
        inner_mm = np.where(size_index == whole, options.at(options.inner_mm, whole), inner_mm)
        model = model.resized(
            model.pipes.updated(inner_mm=inner_mm, dn_mm=options.at(options.dn_mm, whole))
        )
        flows = model.solve(self.base.cases, self.journal, self._last)
        self._last = flows if flows.settled.all() else self.base.flows
        base = replace(self.base, model=model, flows=flows)
        short_m = np.nan_to_num(self.wanted_m - flows.head_m[:, 0], nan=-np.inf)
        fastest_m3s, unsettled = (
            np.abs(flows.flow_m3s[:, 0]) / self.limit_ms,
            not flows.settled.all(),
        )
        for trials, rows in self._watched.values():
            for batch in batches(base, trials, rows, self.journal):
                short_m = np.maximum(short_m, SAFETY_M - batch.margin_m.min(axis=1))
                fastest_m3s = np.maximum(
                    fastest_m3s, np.abs(batch.flows.flow_m3s).max(axis=1) / trials.limit_ms
                )
                unsettled |= not batch.flows.settled.all()
        added_head_m = np.zeros(len(short_m))
        if len(self.free_sources):
            added_head_m = np.where(
                self.is_free_head, worst_in_part(model, short_m[:, None])[:, 0], 0
            )
        out_m = np.fmax(short_m - added_head_m, flows.head_m[:, 0] + added_head_m - self.highest_m)
        too_fast = np.where(model.pipes.is_device, 0, fastest_m3s / model.pipes.section_m2) - 1
        # Metres of head out of limits, 10 m for each 100 % too fast, and 10⁶ if unsolved.
        fault = max(out_m.max(), 0) + 10 * max(too_fast.max(), 0) + 1e6 * unsettled
        cost = (
            self.between(self.price, size_index).sum()
            + (self.metre_cost * added_head_m)[self.free_sources].sum()
        )
        return Candidate(
            size_index,
            base,
            added_head_m,
            float(cost),
            float(fault),
            int(out_m.argmax()),
            fastest_m3s,
        )

    def screened(self, design: Candidate, size_indices: Ints) -> Floats:
        """The costs of many neighbours, solved together; infinite if short in the peak hour."""
        options, base = self.options, design.base
        model = base.model.sized_by_case(
            options.at(options.dn_mm, size_indices), options.at(options.inner_mm, size_indices)
        )
        flows = model.solve(base.cases, self.journal, base.flows, ENGINEERING)
        short_m = worst_in_part(model, self.wanted_m[:, None] - flows.head_m)
        cost = options.at(self.price, size_indices).sum(axis=0) + (
            self.metre_cost[:, None] * short_m
        )[self.free_sources].sum(axis=0)
        return np.where(
            (short_m[~self.is_free_head] > 0).any(axis=0) | ~flows.settled, np.inf, cost
        )

    def holds_in_every_case(self, design: Candidate) -> bool:
        """Tries every fire and burst. Those that fail worst are checked from now on."""
        base = replace(
            design.base, cases=with_sources_raised(design.base.cases, design.added_head_m[:, None])
        )
        holds = True
        for trials in self._trials_of(base):  # the worst places for fires move with the sizes
            out = np.zeros(trials.count)
            for batch in batches(base, trials, np.arange(trials.count), self.journal):
                too_fast = batch.v_ms.max(axis=0) / trials.limit_ms - 1
                out[batch.rows] = (
                    np.maximum(-batch.margin_m.min(axis=0), 10 * too_fast) + ~batch.flows.settled
                )
            worst = np.argsort(-out, kind="stable")[:WATCHED_AT_ONCE]
            if len(worst := worst[out[worst] > 0]):
                _, earlier = self._watched.get(trials.key, (trials, worst))
                self._watched[trials.key], holds = (trials, np.union1d(earlier, worst)), False
        return holds

    def losses_m(self, flow_m3s: Floats) -> tuple[Floats, Floats]:
        """Pipes by sizes, with the gradients."""
        return self.at_each_size(np.repeat(flow_m3s[:, None], self.price.shape[1], axis=1))

    def cuts(self, design: Candidate) -> list[HeadConstraints]:
        model, cuts = design.base.model, []
        for trials, rows in self._watched.values():
            for batch in batches(design.base, trials, rows, self.journal):
                lifted_m = batch.margin_m + design.added_head_m[:, None]
                nodes = np.argsort(lifted_m, axis=0, kind="stable")[:NODES_PER_CASE].T
                influence = model.influence(batch.cases, batch.flows, nodes)
                flow_m3s = batch.flows.flow_m3s * model.line_flow_factor(batch.cases)
                now_m = model.curves(flow_m3s)[0]
                for case, own in enumerate(nodes):
                    near: Bools = lifted_m[own, case] < NEAR_LIMIT_M
                    saved_m = now_m[:, case, None] - self.losses_m(flow_m3s[:, case])[0]
                    gain_m = influence[:, case, near].T[..., None] * saved_m
                    cuts.append(
                        HeadConstraints(
                            gain_m, batch.margin_m[own[near], case] - SAFETY_M, own[near]
                        )
                    )
        return cuts
