"""Steady flow in a network by the global gradient method (Todini and Pilati).

Many cases are solved together: arrays have a row for each link or node and a column for each case.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from .curves import Curves
from .elimination import Conductances
from .gates import AT_LEAST, FREE, HOLDING, NO_GATES, Gates
from .skeleton import Skeleton

MOST_ITERATIONS = 200
# After these, gates change one at a time and only once the flows have had time to settle.
EAGER_ITERATIONS, PATIENCE = 14, 6
UNDAMPED_ITERATIONS, CHORD_ITERATIONS = 60, 7
CHORD_RANGE = (0.54, 3.0)  # against the tangent; the first is for a flow that dies away
# These shape the steps alone, not the solution that the steps lead to.
LEAST_GRADIENT, SHUT_CONDUCTANCE, HOLDING_CONDUCTANCE, HOLDING_GIVE = 1e-7, 1e-10, 1.0, 1e-9
ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Tolerance:
    """What may be left over round a chain of pipes, and in any flow."""

    head_m: float
    flow_m3s: float


EXACT = Tolerance(1e-7, 1e-8)
ENGINEERING = Tolerance(1e-4, 1e-5)  # a tenth of a millimetre and a hundredth of a l/s
ROUGH = Tolerance(0.2, 4e-3)  # enough to choose among sizes


@dataclass(frozen=True)
class Load:
    """What differs from one solve of a network to the next. One column serves every case."""

    curves: Curves
    draw_m3s: Floats
    head_m: Floats  # read at the nodes of known head alone
    gates: Gates = NO_GATES
    shut: Ints | None = None  # for each case, one more link that is closed, or -1


@dataclass(frozen=True)
class Solution:
    flow_m3s: Floats  # positive from a link's start to its end
    head_m: Floats
    state: Ints  # of the gates
    unsettled: Ints  # for each case, the link that is furthest out; -1 if the case converged

    def of_cases(self, cases: Ints) -> "Solution":
        return Solution(*(getattr(self, one.name)[..., cases] for one in fields(self)))


@dataclass
class _Iterate:
    """The cases still being solved, on the skeleton. The last axis of each array is the case."""

    case: Ints
    carried_m3s: Floats
    draw_m3s: Floats
    flow_m3s: Floats
    head_m: Floats
    state: Ints
    shut: Bools

    def only(self, cases: Ints) -> "_Iterate":
        return _Iterate(*(getattr(self, one.name).take(cases, axis=-1) for one in fields(self)))


class _Misfits(NamedTuple):
    spare_m: Floats  # the fall along each chain, less its loss
    conductance: Floats
    spare_m3s: Floats  # at the forks
    above_m: Floats  # the head at each holding gate, over the one that it is to hold
    in_gates_m: Floats  # spare_m of the gates, even where they are shut
    per_loss: Floats  # 1 / loss of each chain; less where its pipes flow both ways


class Solver:
    """One network, solved for any loads. Every node must be joined to a known head.

    Any link other than a pipe must be among the gates, though it need have no bounds.
    """

    def __init__(self, start: Ints, end: Ints, is_known: Bools, gates: Gates = NO_GATES) -> None:
        self._bones = bones = Skeleton(start, end, is_known, gates.links)
        self._gates = slice(len(bones.start) - len(gates.links), len(bones.start))
        self._place = np.full(len(start), -1)
        self._place[bones.links] = np.arange(len(bones.links))
        self._is_known = is_known[bones.forks]
        self._unknown = np.flatnonzero(~self._is_known)
        self._row = np.full(len(bones.forks), len(self._unknown))
        self._row[self._unknown] = np.arange(len(self._unknown))
        self._holders = np.flatnonzero(gates.side)
        self._holder_chains = chains = self._gates.start + self._holders
        self._side = gates.side[self._holders]
        self._held = np.where(self._side > 0, bones.end[chains], bones.start[chains])
        self._systems: dict[bool, Conductances] = {}
        self._curves: tuple[Any, ...] = (None,)

    def solve(
        self,
        load: Load,
        start: Solution | Floats,
        tolerance: Tolerance = EXACT,
        tick: Callable[[], None] = lambda: None,
    ) -> Solution:
        """From an earlier solution, or from each link's usual size of flow.

        The latter is a start that no line's direction affects. `tick` may raise to stop the work.
        """
        bones = self._bones
        if self._curves[0] is not load.curves:
            self._curves = (load.curves, *map(load.curves.take, (bones.links, bones.branches)))
        _, curves, branch_curves = self._curves
        cases = _cases(load)
        carried_m3s, branch_m3s, fork_m3s = (
            np.broadcast_to(values, (len(values), cases)) for values in bones.carried(load.draw_m3s)
        )
        now = self._first_iterate(load, start, curves, carried_m3s, fork_m3s)
        with np.errstate(over="ignore", invalid="ignore"):
            unsettled = self._iterate(
                now, curves, load.gates, tolerance, isinstance(start, Solution), tick
            )

        flow_m3s = now.flow_m3s.take(bones.chain, axis=0) + carried_m3s
        loss_m, gradient = curves(flow_m3s)
        # What a chain has left over goes to its stiffest links, so every path gives the same heads.
        gradient += LEAST_GRADIENT
        gradient[self._shut_places(load)] = 1e100
        spare_m = self._falls(now.head_m) - bones.over_chains @ loss_m
        loss_m += gradient * (spare_m / (bones.over_chains @ gradient)).take(bones.chain, axis=0)
        return Solution(
            bones.on_all_links(flow_m3s, branch_m3s),
            bones.heads(now.head_m, loss_m, branch_curves(branch_m3s)[0]),
            now.state,
            unsettled,
        )

    def _shut_places(self, load: Load) -> tuple[Ints, Ints]:
        """A shut branch needs nothing doing, since nothing may be drawn beyond it."""
        shut = np.empty(0, int) if load.shut is None else load.shut
        case = np.flatnonzero((shut >= 0) & (self._place[shut] >= 0))
        return self._place[shut[case]], case

    def _first_iterate(
        self, load: Load, start: Any, curves: Curves, carried_m3s: Floats, draw_m3s: Floats
    ) -> _Iterate:
        bones, gates, cases = self._bones, load.gates, carried_m3s.shape[1]
        known_m = load.head_m[bones.forks]
        warm = isinstance(start, Solution)
        guess_m = start.head_m[bones.forks] if warm else known_m[self._is_known].max(axis=0)
        head_m = np.where(self._is_known[:, None], known_m, guess_m) + np.zeros(cases)
        flow_m3s = np.zeros((len(bones.start), cases))
        if warm:
            flow_m3s += bones.chain_flows(start.flow_m3s, carried_m3s)
            state = start.state + np.zeros(cases, np.int8)
            # A bound that held in the earlier solution may be gone now.
            state[np.isinf(gates.bounded(state, flow_m3s[self._gates]))] = FREE
        else:
            flow_m3s[self._gates], state = gates.usual_m3s, gates.first_states(cases)
        state[np.broadcast_to(gates.least_m3s >= gates.most_m3s, state.shape)] = AT_LEAST
        flow_m3s[self._gates] = gates.bounded(state, flow_m3s[self._gates])
        shut = np.zeros(flow_m3s.shape, bool)
        place, case = self._shut_places(load)
        shut[bones.chain[place], case] = True
        flow_m3s[bones.chain[place], case] = -carried_m3s[place, case]
        state[shut[self._gates]] = AT_LEAST
        now = _Iterate(np.arange(cases), carried_m3s, draw_m3s, flow_m3s, head_m, state, shut)
        if not warm:
            usual_m3s = start[bones.links, None] + np.zeros(cases)
            of_gates = slice(len(usual_m3s) - len(gates.links), None)
            usual_m3s[of_gates] = flow_m3s[self._gates]
            loss_m, gradient = curves(usual_m3s)
            pipes = slice(of_gates.start)
            gradient[pipes] = loss_m[pipes] / usual_m3s[pipes]
            loss_m[pipes] = (gradient * (flow_m3s[bones.chain] + carried_m3s))[pipes]
            self._step(now, gates, self._misfits(now, gates, loss_m, gradient), 1.0)
        return now

    def _iterate(
        self,
        every: _Iterate,
        curves: Curves,
        gates: Gates,
        tolerance: Tolerance,
        is_warm: bool,
        tick: Callable[[], None],
    ) -> Ints:
        """Leaves the solution in `every`, and gives each case's unsettled link."""
        now = every
        unsettled = np.full(len(now.case), -1)
        for iteration in range(MOST_ITERATIONS):
            tick()
            misfits = self._evaluated(now, curves, gates)
            out = self._how_far_out(now, tolerance, misfits)
            worst = out.max(axis=0, initial=0)
            settled = worst <= 1
            if len(gates.links):
                changed = self._switch(now, gates, misfits, settled, iteration)
                if changed.any():
                    misfits, settled = self._evaluated(now, curves, gates), settled & ~changed
            ended = settled | ~np.isfinite(worst) | (iteration == MOST_ITERATIONS - 1)
            for case in np.flatnonzero(ended & ~settled):
                unsettled[now.case[case]] = self._culprit(now, out, case)
            # Copying out the few that have ended would cost more than carrying them along.
            if ended.mean() >= 0.25 or not np.isfinite(worst).all():
                for name in ("flow_m3s", "head_m", "state"):
                    getattr(every, name)[:, now.case[ended]] = getattr(now, name)[:, ended]
                if ended.all():
                    break
                going = np.flatnonzero(~ended)
                now, curves, gates = now.only(going), curves.of_cases(going), gates.of_cases(going)
                misfits = _Misfits(*(values.take(going, axis=1) for values in misfits))
            if iteration < CHORD_ITERATIONS and (iteration or not is_warm):
                misfits = _by_chords(misfits)
            self._step(now, gates, misfits, 1.0 if iteration < UNDAMPED_ITERATIONS else 0.6)
        return unsettled

    def _falls(self, head_m: Floats) -> Floats:
        return head_m.take(self._bones.start, axis=0) - head_m.take(self._bones.end, axis=0)

    def _evaluated(self, now: _Iterate, curves: Curves, gates: Gates) -> _Misfits:
        flow_m3s = now.flow_m3s.take(self._bones.chain, axis=0)
        flow_m3s += now.carried_m3s
        return self._misfits(now, gates, *curves(flow_m3s))

    def _misfits(self, now: _Iterate, gates: Gates, loss_m: Floats, gradient: Floats) -> _Misfits:
        bones = self._bones
        along_m = bones.over_chains @ loss_m
        spare_m = self._falls(now.head_m) - along_m
        per_loss = along_m / ((bones.over_chains @ np.abs(loss_m)) ** 2 + 1e-300)
        per_loss[self._gates] = 0
        conductance = 1 / np.maximum(bones.over_chains @ gradient, LEAST_GRADIENT)
        in_gates_m = spare_m[self._gates].copy()
        fixed = now.shut.copy()
        fixed[self._gates] |= now.state != FREE
        spare_m[fixed], conductance[fixed] = 0, SHUT_CONDUCTANCE
        spare_m3s = -now.draw_m3s - bones.out_of_forks @ now.flow_m3s
        spare_m3s[self._is_known] = 0
        above_m = now.head_m[self._held] - gates.head_m[self._holders, None]
        return _Misfits(spare_m, conductance, spare_m3s, above_m, in_gates_m, per_loss)

    def _how_far_out(self, now: _Iterate, tolerance: Tolerance, misfits: _Misfits) -> Floats:
        """In tolerances: for each chain, then each fork, then each holding gate."""
        spare_m, conductance, spare_m3s, above_m, *_ = misfits
        # Rounding grows with the heads, which a hopelessly thin pipe makes enormous.
        rounding_m = ROUNDING * np.abs(now.head_m).max(axis=0)
        rounding_m = rounding_m + ROUNDING * np.abs(now.flow_m3s) / conductance
        allowed_m = np.minimum(tolerance.flow_m3s / conductance, tolerance.head_m) + rounding_m
        holding = now.state[self._holders] == HOLDING
        parts = (
            spare_m / allowed_m,
            spare_m3s / EXACT.flow_m3s,
            holding * above_m / tolerance.head_m,
        )
        return np.abs(np.concatenate(parts))

    def _culprit(self, now: _Iterate, out: Floats, case: int) -> int:
        """A gate that starves what lies behind it, or else the chain that is furthest out."""
        bones = self._bones
        across_m = np.abs(self._falls(now.head_m)[self._gates, case]) * (now.state[:, case] != FREE)
        chain = out[: len(bones.start), case].argmax()
        if across_m.max(initial=0) > 1e4:
            chain = self._gates.start + across_m.argmax()
        return int(bones.links[bones.lasts[chain]])

    def _switch(
        self,
        now: _Iterate,
        gates: Gates,
        misfits: _Misfits,
        settled: Bools,
        iteration: int,
    ) -> Bools:
        """Change the gates' states, and tell in which cases any changed."""
        above_m, spare_m = misfits.above_m, misfits.in_gates_m
        flow_m3s = now.flow_m3s[self._gates]
        over_m = np.full(spare_m.shape, -np.inf)
        over_m[self._holders] = self._side[:, None] * above_m
        state = gates.next_states(now.state, flow_m3s, spare_m, over_m)
        changing = (state != now.state) & ~now.shut[self._gates]
        if iteration >= EAGER_ITERATIONS:
            changing &= settled | (iteration % PATIENCE == 0)
        if iteration >= 3 * EAGER_ITERATIONS:
            # Taking turns breaks the cycles that changing together, or in one order, can make.
            turn = np.cumsum(changing, axis=0) - 1
            changing &= turn == iteration // 2 % np.maximum(changing.sum(axis=0), 1)
        if changing.any():
            opened = changing & (now.state == AT_LEAST)
            now.state[changing] = state[changing]
            restarted_m3s = np.where(opened, gates.usual_m3s, flow_m3s)
            flow_m3s[changing] = gates.bounded(now.state, restarted_m3s)[changing]
        return changing.any(axis=0)

    def _step(self, now: _Iterate, gates: Gates, misfits: _Misfits, damping: float) -> None:
        """Solving for corrections, not for the heads, lets each step mend the last's rounding."""
        spare_m, conductance, spare_m3s, above_m, *_ = misfits
        bones, unknown = self._bones, self._unknown
        driven_m3s = conductance * spare_m
        holding = now.state[self._holders] == HOLDING
        active = np.flatnonzero(holding.any(axis=1))
        inflow_m3s = np.zeros((len(unknown) + 1, len(now.case), 1 + len(active)))
        inflow_m3s[:-1, :, 0] = (spare_m3s - bones.out_of_forks @ driven_m3s).take(unknown, axis=0)
        weights = np.concatenate([conductance, HOLDING_CONDUCTANCE * holding])
        if len(active):
            rise_m, valve_m3s = self._held_step(now, weights, inflow_m3s, active, above_m[active])
        else:
            rise_m = self._system(len(now.case)).solve(weights, inflow_m3s)[..., 0]
        rise_m = rise_m.take(self._row, axis=0)
        step_m3s = driven_m3s + conductance * self._falls(rise_m)
        step_m3s[now.shut] = 0
        of_gates = step_m3s[self._gates]
        of_gates[now.state != FREE] = 0
        if len(active):
            step_m3s[self._holder_chains[active]] += valve_m3s
        least_m3s = -0.8 * now.flow_m3s[self._gates][gates.cautious]
        of_gates[gates.cautious] = np.maximum(of_gates[gates.cautious], least_m3s)
        now.flow_m3s += damping * step_m3s
        now.head_m += damping * rise_m

    def _held_step(
        self, now: _Iterate, weights: Floats, inflow_m3s: Floats, active: Ints, above_m: Floats
    ) -> tuple[Floats, Floats]:
        """The heads' rise, and the change of flow that lets each holding gate meet its head.

        The network's answer to a unit flow through each such gate is found beside the step itself.
        """
        bones, chains = self._bones, self._holder_chains[active]
        holding = now.state[self._holders[active]] == HOLDING
        held, own = self._row[self._held[active]], np.arange(len(active))
        np.subtract.at(inflow_m3s[..., 0], held, HOLDING_CONDUCTANCE * holding * above_m)
        inflow_m3s[self._row[bones.start[chains]], :, 1 + own] -= holding
        inflow_m3s[self._row[bones.end[chains]], :, 1 + own] += holding
        answer_m = self._system(len(now.case)).solve(weights, inflow_m3s)
        at_held_m = (answer_m[held] * holding[..., None]).transpose(1, 0, 2)
        matrix = at_held_m[..., 1:] + np.diag(HOLDING_GIVE * self._side[active])
        missed_m = -(holding * above_m).T - at_held_m[..., 0]
        step_m3s = np.linalg.solve(matrix, missed_m[..., None])[..., 0]
        # Gates that ask for the impossible ask for vast flows, of which the sign alone matters.
        most_m3s = 4 * np.abs(now.flow_m3s).max(axis=0) + np.abs(now.draw_m3s).sum(axis=0)
        step_m3s *= np.minimum(1, most_m3s / (np.abs(step_m3s).max(axis=1) + 1e-300))[:, None]
        return answer_m[..., 0] + np.einsum("ncg,cg->nc", answer_m[..., 1:], step_m3s), step_m3s.T

    def _system(self, cases: int) -> Conductances:
        many = cases >= 8
        if many not in self._systems:
            bones, ground = self._bones, len(self._unknown)
            start = self._row[np.append(bones.start, self._held)]
            end = np.append(self._row[bones.end], np.full(len(self._held), ground))
            self._systems[many] = Conductances(start, end, ground, 64 if many else 1)
        return self._systems[many]


def _by_chords(misfits: _Misfits) -> _Misfits:
    """Lean each chain's tangent toward the flow that its present fall of head would give.

    Along the tangent, a flow that should die away only halves at each step, and one that should
    grow from a trickle overshoots. Near the solution the chord is the tangent.
    """
    ratio = 1 + misfits.spare_m * misfits.per_loss
    root = np.sqrt(np.abs(ratio))
    chord = np.where(ratio > 0, 1 + root, (1 - ratio) / (1 + root)) / 2
    return misfits._replace(conductance=misfits.conductance / np.clip(chord, *CHORD_RANGE))


def _cases(load: Load) -> int:
    arrays = [load.draw_m3s, load.head_m, load.gates.most_m3s, load.gates.least_m3s]
    arrays += [values for term in load.curves.terms for values in term.values]
    return max(1 if load.shut is None else len(load.shut), *(one.shape[1] for one in arrays))
