"""Finds the fires and bursts that could fail, so that only those need be solved.

Each is estimated on the linearised network, with a bound on the estimate's error. It is cleared
only if it passes at the bad end of that bound, and no pump or valve could change its state.
"""

from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints, or_else, spread
from ...base.journal import Journal
from ...base.threads import in_threads
from ...base.units import HOUR_S, area_m2
from ...hydraulics.linearised import Estimate
from ..network.model import Cases
from .baseline import Baseline
from .segments import Segments

MOST_ROUNDS, MOST_SHUT, CLOSELY_RANKED = 4, 12, 200
BATCH_CELLS, BATCH_RANGE = 100_000, (32, 128)  # links times cases; and cases
FIRE_MS, BURST_MS = 1.2, 0.4  # likely changes of velocity, over which the pipes are linearised
# A rise and a fall may cancel, so any head also has this share of its case's greatest doubt.
GREATEST_SHARE, ALWAYS_M = 0.15, 0.02


@dataclass(frozen=True)
class Events:
    """Single fires or bursts on top of one case, with the heads that the nodes must keep."""

    cases: Cases
    wanted_m: Floats  # a column; it counts only in the part of the network where an event is
    nodes: Ints  # of each fire, or one in the same part as each burst
    hours: float
    limit_ms: float = np.inf
    fire_ls: float = 0.0
    at_fire_m: Floats | None = None  # what each fire's own node must keep
    bursts: tuple[Segments, Ints] | None = None


@dataclass(frozen=True)
class Screened:
    """One value for each event."""

    margin_m: Floats  # the likeliest least margin of head
    least_m: Floats  # what it is at the worst; minus infinity where there is no telling
    speed_ms: Floats  # the most that the greatest velocity can be, if there is a limit
    fall_m: Floats  # the most that a tank can fall; infinite if it may run dry
    dry: Floats  # the number of nodes that get no water

    @classmethod
    def unknown(cls, count: int) -> "Screened":
        return cls(*np.repeat([[0], [-np.inf], [0], [0], [0]], count, axis=1))

    def put(self, rows: Ints, other: "Screened") -> None:
        for name, values in vars(self).items():
            values[rows] = getattr(other, name)

    def could_fail(self, limit_ms: float) -> Bools:
        return ~((self.least_m > 0) & (self.speed_ms <= limit_ms))


def likeliest_margins_m(base: Baseline, events: Events, journal: Journal) -> Floats:
    """For ranking. The rounds do not depend on the sources' heads, so neither does the order."""
    screen = _Screen(base, events, journal)
    margin_m = screen.of(np.arange(len(events.nodes)), rounds=1).margin_m
    worst = np.sort(np.argsort(margin_m.round(3), kind="stable")[:CLOSELY_RANKED])
    margin_m[worst] = screen.of(worst, rounds=MOST_ROUNDS).margin_m
    return margin_m


def screened(base: Baseline, events: Events, journal: Journal) -> Screened:
    """Where tanks fall, the least margin is that at the event's end."""
    found = _Screen(base, events, journal).of(np.arange(len(events.nodes)))
    rows = np.flatnonzero(~found.could_fail(events.limit_ms) & (found.least_m <= found.fall_m))
    least_m = found.least_m - found.fall_m
    if len(rows):  # at the worst, every tank is empty and being filled
        depth_m = np.nan_to_num(base.model.limited.depth_m.clip(1e-9))[:, None]
        emptied = replace(
            events, cases=replace(events.cases, fall_m=depth_m, fallen_tanks_fill=True), hours=0
        )
        end = _Screen(base, emptied, journal).of(rows)
        is_sure = (end.dry <= found.dry[rows]) & ~end.could_fail(events.limit_ms)
        least_m[rows[is_sure]] = np.minimum(found.least_m[rows], end.least_m)[is_sure]
    return replace(found, least_m=least_m)


def _is_same(one: Floats, other: Floats) -> bool:
    """To a millimetre or a thousandth of a l/s, which the bounds cover many times over."""
    return one.shape == other.shape and np.allclose(one, other, 0, 1e-3, equal_nan=True)


class _Screen:
    def __init__(self, base: Baseline, events: Events, journal: Journal) -> None:
        self._base, self._events, self._journal = base, events, journal
        model = base.model
        self._flows = flows = model.solve(events.cases, journal, base.flows)
        if not flows.settled.all():
            return
        section_m2 = model.pipes.lines * area_m2(or_else(model.pipes.inner_mm, 100) / 1000)
        usual_m3s = BURST_MS * section_m2
        if events.bursts is None:
            usual_m3s = np.minimum(FIRE_MS * section_m2, events.fire_ls / 2000 + 1e-6)
        self._network, self._draw_m3s = model.linearised(events.cases, flows, usual_m3s)
        self._row = self._network.row[: len(model.is_known)]
        self._margin_m = np.nan_to_num(flows.head_m - events.wanted_m, nan=np.inf)
        self._is_dry = np.isnan(flows.head_m)
        self._per_flow = np.where(model.pipes.is_device, 0, 1 / section_m2)[:, None]

    def of(self, rows: Ints, rounds: int | None = None) -> Screened:
        """With `rounds`, each gets just so many. Otherwise it gets more while it could fail.

        The judge often asks what the sizing last asked, but for the level of the sources.
        """
        if not self._flows.settled.all():
            return Screened.unknown(len(rows))
        basis, level_m = self._basis(rows, rounds)
        for earlier, (then, then_m) in self._journal.worked_out:
            if len(earlier) == len(basis) and all(map(_is_same, earlier, basis)):
                found, limit_ms = deepcopy(then), self._events.limit_ms
                found.margin_m[:] += level_m - then_m
                found.least_m[:] += level_m - then_m
                again = np.flatnonzero(found.could_fail(limit_ms) & ~then.could_fail(limit_ms))
                if rounds is None:
                    found.put(again, self._estimated(rows[again], None))
                return found
        found = self._estimated(rows, rounds)
        self._journal.worked_out.append((basis, (deepcopy(found), level_m)))
        return found

    def _basis(self, rows: Ints, rounds: int | None) -> tuple[list[Floats], float]:
        """All that the answer rests on, with the heads taken from one level; and that level."""
        events, level_m = self._events, float(np.nanmax(self._flows.head_m))
        basis = [*self._network.basis, self._margin_m - level_m, 1000 * self._draw_m3s]
        basis += [np.array([rounds or 0, events.hours, events.limit_ms, events.fire_ls])]
        if events.bursts is not None:
            segments, shut = events.bursts
            return [*basis, segments.of_pipe, segments.of_node, shut[rows]], level_m
        own_m = self._flows.head_m[events.nodes, 0] - events.at_fire_m - level_m
        return [*basis, events.nodes[rows], own_m[rows]], level_m

    def _estimated(self, rows: Ints, rounds: int | None) -> Screened:
        found = Screened.unknown(len(rows))
        width = int(np.clip(BATCH_CELLS // len(self._per_flow), *BATCH_RANGE))
        places = np.arange(len(rows))
        if self._events.bursts is not None:  # alike ones together, as a batch is padded
            segments, shut = self._events.bursts
            places = np.flatnonzero(segments.lost_line[shut[rows]] < 0)
            own = shut[rows[places]]
            places = places[np.lexsort((segments.may_cut[own], segments.borders[own]))]
        parts = [places[first : first + width] for first in range(0, len(places), width)]
        batches = in_threads(lambda own: self._batch(rows[own], rounds), parts, self._journal)
        for chosen, batch in zip(parts, batches, strict=True):
            found.put(chosen, batch)
        return found

    def _batch(self, rows: Ints, rounds: int | None) -> Screened:
        estimate, is_dry, is_told = self._first(rows)
        found, going = Screened.unknown(len(rows)), np.arange(len(rows))
        for done in range(1, MOST_ROUNDS + 1):
            now = self._judged(estimate, rows[going], None if is_dry is None else is_dry[:, going])
            found.put(going, now)
            again = (now.could_fail(self._events.limit_ms) | (rounds is not None)) & ~estimate.leaks
            if done == (rounds or MOST_ROUNDS) or not again.any():
                break
            estimate, going = self._network.following(estimate, np.flatnonzero(again)), going[again]
        found.least_m[~is_told] = -np.inf
        return found

    def _first(self, rows: Ints) -> tuple[Estimate, Bools | None, Bools]:
        """Also the nodes that each event leaves dry, and the events that could be set up."""
        events, network, model = self._events, self._network, self._base.model
        cases, is_told = np.arange(len(rows)), np.ones(len(rows), bool)
        inflow_m3s = np.zeros((network.rows, len(rows)))
        if events.bursts is None:
            inflow_m3s[self._row[events.nodes[rows]], cases] = -events.fire_ls / 1000
            return network.first(inflow_m3s, np.empty((0, len(rows)), int)), None, is_told
        segments, own = events.bursts[0], events.bursts[1][rows]
        if not segments.may_cut[own].any():
            return network.first(None, segments.longest[None, own]), None, is_told
        is_shut = segments.shut(own)
        is_dry = ~model.wet_in(replace(events.cases, shut=is_shut)) & ~self._is_dry
        inflow_m3s[self._row] = self._draw_m3s * is_dry
        case, link = np.nonzero((is_shut & ~(is_dry[model.start] & is_dry[model.end])).T)
        counts = np.bincount(case, minlength=len(rows))
        links = np.full((counts.max(), len(rows)), -1)
        links[spread(counts)[1], case] = link
        return network.first(inflow_m3s, links[:MOST_SHUT]), is_dry, counts <= MOST_SHUT

    def _judged(self, estimate: Estimate, rows: Ints, is_dry: Bools | None) -> Screened:
        events, network, part = self._events, self._network, self._base.network.part
        nodes, cases = events.nodes[rows], np.arange(len(rows))
        change_m = estimate.head_m.take(self._row, axis=0)
        doubt_m = estimate.head_doubt_m.take(self._row, axis=0)
        if is_dry is not None:
            change_m[is_dry], doubt_m[is_dry] = np.inf, 0
        if part.any():
            change_m[part[:, None] != part[nodes]] = np.inf
        at_event_m = change_m[nodes, cases]
        margin_m = np.add(change_m, self._margin_m, out=change_m)
        if events.at_fire_m is not None:
            own_m = self._flows.head_m[nodes, 0] + at_event_m - events.at_fire_m[rows]
            margin_m[nodes, cases] = np.fmin(margin_m[nodes, cases], own_m)
        likeliest_m = margin_m.min(axis=0)
        margin_m -= doubt_m
        least_m = margin_m.min(axis=0) - GREATEST_SHARE * doubt_m.max(axis=0) - ALWAYS_M
        least_m[estimate.leaks | network.may_switch(estimate).any(axis=0)] = -np.inf
        dry = self._is_dry.sum() + (0 * cases if is_dry is None else is_dry.sum(axis=0))
        speed_ms = self._speeds_ms(estimate) if np.isfinite(events.limit_ms) else 0.0 * cases
        return Screened(likeliest_m, least_m, speed_ms, self._falls_m(estimate), dry)

    def _speeds_ms(self, estimate: Estimate) -> Floats:
        pipes = slice(len(self._per_flow))
        flow_m3s, doubt_m3s = estimate.flow_range_m3s(pipes)
        flow_m3s += self._network.flow_m3s[pipes]
        doubt_m3s += np.abs(flow_m3s, out=flow_m3s)
        doubt_m3s *= self._per_flow
        return doubt_m3s.max(axis=0)

    def _falls_m(self, estimate: Estimate) -> Floats:
        """One tank may take over from another, so each is taken to give what they all give."""
        limited = self._base.model.limited
        is_finite = np.isfinite(limited.depth_m)
        if not (self._events.hours and is_finite.any()):
            return np.zeros(len(estimate.leaks))
        links = np.arange(-len(limited.tanks), 0)
        change_m3s, doubt_m3s = estimate.flow_range_m3s(links)
        given_m3s = (doubt_m3s - change_m3s - self._network.flow_m3s[links]).clip(0).sum(axis=0)
        fall_m = given_m3s * self._events.hours * HOUR_S / limited.area_m2[is_finite, None]
        return np.where(fall_m >= limited.depth_m[is_finite, None], np.inf, fall_m).max(axis=0)
