"""What is to be made cheapest, and the judging of one design by the full solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...hydraulics.newton import ENGINEERING
from ...journal import Journal
from ..cases.baseline import Baseline, Trials, batches
from ..ladders import Ladders
from ..source_heads import raised, worst_in_part

SAFETY_M = 0.0015  # more than another solver's rounded constants make
WATCHED_AT_ONCE = 12
NEAR_LIMIT_M, NODES_PER_CASE = 5.0, 3


@dataclass(frozen=True)
class Cut:
    """Heads in the other cases, as straight functions of the sizes: rows by pipes by rungs."""

    gain_m: Floats
    margin_m: Floats
    node: Ints


@dataclass(frozen=True)
class Candidate:
    """A rung between two whole ones stands for a pipe made partly of each size."""

    rung: Floats
    base: Baseline  # with the sources at their heads in `SizingProblem.base`
    lift_m: Floats  # by node: how far its part's free source is raised
    cost: float
    fault: float  # 0 if it is feasible; else about the metres that it is out by
    worst_node: int
    fastest_m3s: Floats  # by pipe: the greatest flow over its case's limit of velocity

    @property
    def is_whole(self) -> bool:
        return bool((self.rung == self.rung.round()).all())


class SizingProblem:
    """Pipes are the model's. `metre_cost` is by node: the price of raising its part's source."""

    def __init__(
        self,
        base: Baseline,
        ladders: Ladders,
        wanted_m: Floats,
        highest_m: Floats,
        limit_ms: float,
        metre_cost: Floats,
        trials_of: Callable[[Baseline], list[Trials]],
        journal: Journal,
    ) -> None:
        self.base, self.ladders, self.journal = base, ladders, journal
        self.wanted_m, self.highest_m, self.limit_ms = wanted_m + SAFETY_M, highest_m, limit_ms
        self.metre_cost, self.is_free_head = metre_cost, metre_cost > 0
        self.price = ladders.cost_per_m * base.model.pipes.laid_m[:, None]
        self.at_each_rung = base.model.sized_by_case(ladders.dn_mm, ladders.inner_mm).curves
        self._trials_of = trials_of
        self._watched: dict[bytes, tuple[Trials, Ints]] = {}
        part = base.network.part
        self.free_sources = np.unique(np.where(self.is_free_head, part, -1), return_index=True)[1]
        self.free_sources = self.free_sources[self.is_free_head[self.free_sources]]
        self._last = base.flows

    def between(self, values: Floats, rung: Floats) -> Floats:
        low = rung.astype(int)
        high, share = np.minimum(low + 1, self.ladders.top), rung - low
        return (1 - share) * self.ladders.at(values, low) + share * self.ladders.at(values, high)

    def judged(self, rung: Floats) -> Candidate:
        """In the peak hour, and in those other cases that have been seen to fail."""
        ladders, model = self.ladders, self.base.model
        inner_mm = self.between(ladders.inner_mm**-5.0, rung) ** -0.2  # loss goes about so
        whole = rung.round().astype(int)
        inner_mm = np.where(rung == whole, ladders.at(ladders.inner_mm, whole), inner_mm)
        model = model.resized(
            model.pipes.updated(inner_mm=inner_mm, dn_mm=ladders.at(ladders.dn_mm, whole))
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
        lift_m = np.zeros(len(short_m))
        if len(self.free_sources):
            lift_m = np.where(self.is_free_head, worst_in_part(model, short_m[:, None])[:, 0], 0)
        out_m = np.fmax(short_m - lift_m, flows.head_m[:, 0] + lift_m - self.highest_m)
        too_fast = np.where(model.pipes.is_device, 0, fastest_m3s / model.pipes.section_m2) - 1
        fault = max(out_m.max(), 0) + 10 * max(too_fast.max(), 0) + 1e6 * unsettled
        cost = (
            self.between(self.price, rung).sum()
            + (self.metre_cost * lift_m)[self.free_sources].sum()
        )
        return Candidate(
            rung, base, lift_m, float(cost), float(fault), int(out_m.argmax()), fastest_m3s
        )

    def screened(self, design: Candidate, rungs: Ints) -> Floats:
        """The costs of many neighbours, solved together; infinite if short in the peak hour."""
        ladders, base = self.ladders, design.base
        model = base.model.sized_by_case(
            ladders.at(ladders.dn_mm, rungs), ladders.at(ladders.inner_mm, rungs)
        )
        flows = model.solve(base.cases, self.journal, base.flows, ENGINEERING)
        short_m = worst_in_part(model, self.wanted_m[:, None] - flows.head_m)
        cost = ladders.at(self.price, rungs).sum(axis=0) + (self.metre_cost[:, None] * short_m)[
            self.free_sources
        ].sum(axis=0)
        return np.where(
            (short_m[~self.is_free_head] > 0).any(axis=0) | ~flows.settled, np.inf, cost
        )

    def holds_in_every_case(self, design: Candidate) -> bool:
        """Those that it fails worst are watched from now on."""
        base = replace(design.base, cases=raised(design.base.cases, design.lift_m[:, None]))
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
        """Pipes by rungs, with the gradients."""
        return self.at_each_rung(np.repeat(flow_m3s[:, None], self.price.shape[1], axis=1))

    def cuts(self, design: Candidate) -> list[Cut]:
        model, cuts = design.base.model, []
        for trials, rows in self._watched.values():
            for batch in batches(design.base, trials, rows, self.journal):
                lifted_m = batch.margin_m + design.lift_m[:, None]
                nodes = np.argsort(lifted_m, axis=0, kind="stable")[:NODES_PER_CASE].T
                influence = model.influence(batch.cases, batch.flows, nodes)
                flow_m3s = batch.flows.flow_m3s * model.crowding(batch.cases)
                now_m = model.curves(flow_m3s)[0]
                for case, own in enumerate(nodes):
                    near: Bools = lifted_m[own, case] < NEAR_LIMIT_M
                    saved_m = now_m[:, case, None] - self.losses_m(flow_m3s[:, case])[0]
                    gain_m = influence[:, case, near].T[..., None] * saved_m
                    cuts.append(Cut(gain_m, batch.margin_m[own[near], case] - SAFETY_M, own[near]))
        return cuts
