"""Steady flow in a network, by the global gradient method (Todini and Pilati, 1988).

Each iteration replaces every link's loss h(q) by its tangent, with conductance c = 1 / h'(q).
Continuity at the nodes is then a linear system in the corrections to the heads, and the flows
follow from those:

    dq = c (fall of head along the link − h(q)) + c (dH at its start − dH at its end)

Between iterations the pumps and valves are opened, shut or made to hold a head. The network is
first reduced to its `Skeleton`, so that dead ends and runs of pipes cost nothing. Many cases are
solved together: arrays have a row for each link or node, and a column for each case.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .control_links import AT_LEAST, FREE, HOLDING, NO_CONTROLS, ControlLinks
from .curves import Curves
from .elimination import Conductances
from .skeleton import Skeleton

MOST_ITERATIONS = 200
# After these, control links change one at a time and only once the flows have had time to settle.
EAGER_ITERATIONS, PATIENCE = 14, 6
UNDAMPED_ITERATIONS, CHORD_ITERATIONS = 60, 7
DAMPING = 0.6  # the share of each step that is taken once the undamped steps have not converged
MOST_FALL = 0.8  # the share of its flow that a cautious link may lose in one step
CHORD_RANGE = (0.54, 3.0)  # against the tangent; the first is for a flow that dies away
# These shape the steps alone, not the solution that the steps lead to.
LEAST_GRADIENT, SHUT_CONDUCTANCE, HOLDING_CONDUCTANCE, HOLDING_GIVE = 1e-7, 1e-10, 1.0, 1e-9
ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Tolerance:
    """The misclosure allowed along a chain of pipes, and the error allowed in any flow."""

    head_m: float
    flow_m3s: float


EXACT = Tolerance(1e-7, 1e-8)
ENGINEERING = Tolerance(1e-4, 1e-5)  # a tenth of a millimetre and a hundredth of a l/s
ROUGH = Tolerance(0.2, 4e-3)  # enough to choose among sizes


@dataclass(frozen=True)
class Load:
    """The losses, draws and known heads of one solve. A single column serves every case."""

    curves: Curves
    draw_m3s: Floats
    head_m: Floats  # read at the nodes of known head alone
    controls: ControlLinks = NO_CONTROLS
    shut: Bools | None = None  # the first links by cases: those that are closed


@dataclass(frozen=True)
class Solution:
    flow_m3s: Floats  # positive from a link's start to its end
    head_m: Floats
    state: Ints  # of the control links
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


class _Residuals(NamedTuple):
    energy_error_m: Floats  # the fall along each chain, less its loss
    conductance: Floats
    flow_error_m3s: Floats  # at the forks
    above_m: Floats  # the head at each holding control link, over the one that it is to hold
    in_controls_m: Floats  # energy_error_m of the control links, even where they are shut
    per_loss: Floats  # 1 / loss of each chain; less where its pipes flow both ways


class Solver:
    """Solves one network for any loads. Every node must be joined to a known head.

    Every link that is not a plain pipe must be among the control links, even if its flow has no
    bounds.
    """

    def __init__(
        self, start: Ints, end: Ints, is_known: Bools, controls: ControlLinks = NO_CONTROLS
    ) -> None:
        self._skeleton = skeleton = Skeleton(start, end, is_known, controls.links)
        self._controls = slice(len(skeleton.start) - len(controls.links), len(skeleton.start))
        self._place = np.full(len(start), -1)
        self._place[skeleton.links] = np.arange(len(skeleton.links))
        self._is_known = is_known[skeleton.forks]
        self._unknown = np.flatnonzero(~self._is_known)
        self._row = np.full(len(skeleton.forks), len(self._unknown))
        self._row[self._unknown] = np.arange(len(self._unknown))
        self._pressure_valves = np.flatnonzero(controls.side)
        self._pressure_valve_chains = chains = self._controls.start + self._pressure_valves
        self._side = controls.side[self._pressure_valves]
        self._held = np.where(self._side > 0, skeleton.end[chains], skeleton.start[chains])
        self._systems: dict[bool, Conductances] = {}
        self._curves: tuple[Any, ...] = (None,)

    def solve(
        self,
        load: Load,
        start: Solution | Floats,
        tolerance: Tolerance = EXACT,
        tick: Callable[[], None] = lambda: None,
    ) -> Solution:
        """Solves every case of the load.

        `start` is an earlier solution, or a usual size of flow for each link; the second does not
        depend on which way the lines were drawn. `tick` is called often, and may raise to stop the
        work.
        """
        skeleton = self._skeleton
        if self._curves[0] is not load.curves:
            self._curves = (
                load.curves,
                *map(load.curves.take, (skeleton.links, skeleton.branches)),
            )
        _, curves, branch_curves = self._curves
        cases = _cases(load)
        carried_m3s, branch_m3s, fork_m3s = (
            np.broadcast_to(values, (len(values), cases))
            for values in skeleton.carried(load.draw_m3s)
        )
        now = self._first_iterate(load, start, curves, carried_m3s, fork_m3s)
        with np.errstate(over="ignore", invalid="ignore"):
            unsettled = self._iterate(
                now, curves, load.controls, tolerance, isinstance(start, Solution), tick
            )

        flow_m3s = now.flow_m3s.take(skeleton.chain, axis=0) + carried_m3s
        loss_m, gradient = curves(flow_m3s)
        # What a chain has left over goes to its stiffest links, so every path gives the same heads.
        gradient += LEAST_GRADIENT
        gradient[self._shut_places(load)] = 1e100
        energy_error_m = self._falls(now.head_m) - skeleton.over_chains @ loss_m
        loss_m += gradient * (energy_error_m / (skeleton.over_chains @ gradient)).take(
            skeleton.chain, axis=0
        )
        return Solution(
            skeleton.on_all_links(flow_m3s, branch_m3s),
            skeleton.heads(now.head_m, loss_m, branch_curves(branch_m3s)[0]),
            now.state,
            unsettled,
        )

    def _shut_places(self, load: Load) -> tuple[Ints, Ints]:
        """The shut links in the skeleton, and their cases. A shut dead end draws nothing."""
        link, case = np.nonzero(np.zeros((0, 0)) if load.shut is None else load.shut)
        place = self._place[link]
        return place[place >= 0], case[place >= 0]

    def _first_iterate(
        self, load: Load, start: Any, curves: Curves, carried_m3s: Floats, draw_m3s: Floats
    ) -> _Iterate:
        skeleton, controls, cases = self._skeleton, load.controls, carried_m3s.shape[1]
        known_m = load.head_m[skeleton.forks]
        warm = isinstance(start, Solution)
        guess_m = start.head_m[skeleton.forks] if warm else known_m[self._is_known].max(axis=0)
        head_m = np.where(self._is_known[:, None], known_m, guess_m) + np.zeros(cases)
        flow_m3s = np.zeros((len(skeleton.start), cases))
        if warm:
            flow_m3s += skeleton.chain_flows(start.flow_m3s, carried_m3s)
            state = start.state + np.zeros(cases, np.int8)
            # A bound that held in the earlier solution may be gone now.
            state[np.isinf(controls.bounded(state, flow_m3s[self._controls]))] = FREE
        else:
            flow_m3s[self._controls], state = controls.usual_m3s, controls.first_states(cases)
        state[np.broadcast_to(controls.least_m3s >= controls.most_m3s, state.shape)] = AT_LEAST
        flow_m3s[self._controls] = controls.bounded(state, flow_m3s[self._controls])
        shut = np.zeros(flow_m3s.shape, bool)
        place, case = self._shut_places(load)
        shut[skeleton.chain[place], case] = True
        flow_m3s[skeleton.chain[place], case] = -carried_m3s[place, case]
        state[shut[self._controls]] = AT_LEAST
        now = _Iterate(np.arange(cases), carried_m3s, draw_m3s, flow_m3s, head_m, state, shut)
        if not warm:
            usual_m3s = start[skeleton.links, None] + np.zeros(cases)
            of_controls = slice(len(usual_m3s) - len(controls.links), None)
            usual_m3s[of_controls] = flow_m3s[self._controls]
            loss_m, gradient = curves(usual_m3s)
            pipes = slice(of_controls.start)
            gradient[pipes] = loss_m[pipes] / usual_m3s[pipes]
            loss_m[pipes] = (gradient * (flow_m3s[skeleton.chain] + carried_m3s))[pipes]
            self._step(now, controls, self._residuals(now, controls, loss_m, gradient), 1.0)
        return now

    def _iterate(
        self,
        every: _Iterate,
        curves: Curves,
        controls: ControlLinks,
        tolerance: Tolerance,
        is_warm: bool,
        tick: Callable[[], None],
    ) -> Ints:
        """Iterates until every case converges, and leaves the solution in `every`.

        Returns, for each case, the link that is furthest from converging, or -1.
        """
        now = every
        unsettled = np.full(len(now.case), -1)
        for iteration in range(MOST_ITERATIONS):
            tick()
            residuals = self._evaluated(now, curves, controls)
            out = self._errors_in_tolerances(now, tolerance, residuals)
            worst = out.max(axis=0, initial=0)
            settled = worst <= 1
            if len(controls.links):
                changed = self._switch(now, controls, residuals, settled, iteration)
                if changed.any():
                    residuals, settled = self._evaluated(now, curves, controls), settled & ~changed
            ended = settled | ~np.isfinite(worst) | (iteration == MOST_ITERATIONS - 1)
            for case in np.flatnonzero(ended & ~settled):
                unsettled[now.case[case]] = self._worst_link(now, out, case)
            # Copying out the few that have ended would cost more than carrying them along.
            if ended.mean() >= 0.25 or not np.isfinite(worst).all():
                for name in ("flow_m3s", "head_m", "state"):
                    getattr(every, name)[:, now.case[ended]] = getattr(now, name)[:, ended]
                if ended.all():
                    break
                going = np.flatnonzero(~ended)
                now, curves, controls = (
                    now.only(going),
                    curves.of_cases(going),
                    controls.of_cases(going),
                )
                residuals = _Residuals(*(values.take(going, axis=1) for values in residuals))
            if iteration < CHORD_ITERATIONS and (iteration or not is_warm):
                residuals = _by_chords(residuals)
            self._step(
                now, controls, residuals, 1.0 if iteration < UNDAMPED_ITERATIONS else DAMPING
            )
        return unsettled

    def _falls(self, head_m: Floats) -> Floats:
        return head_m.take(self._skeleton.start, axis=0) - head_m.take(self._skeleton.end, axis=0)

    def _evaluated(self, now: _Iterate, curves: Curves, controls: ControlLinks) -> _Residuals:
        flow_m3s = now.flow_m3s.take(self._skeleton.chain, axis=0)
        flow_m3s += now.carried_m3s
        return self._residuals(now, controls, *curves(flow_m3s))

    def _residuals(
        self, now: _Iterate, controls: ControlLinks, loss_m: Floats, gradient: Floats
    ) -> _Residuals:
        skeleton = self._skeleton
        along_m = skeleton.over_chains @ loss_m
        energy_error_m = self._falls(now.head_m) - along_m
        per_loss = along_m / ((skeleton.over_chains @ np.abs(loss_m)) ** 2 + 1e-300)
        per_loss[self._controls] = 0
        conductance = 1 / np.maximum(skeleton.over_chains @ gradient, LEAST_GRADIENT)
        in_controls_m = energy_error_m[self._controls].copy()
        fixed = now.shut.copy()
        fixed[self._controls] |= now.state != FREE
        energy_error_m[fixed], conductance[fixed] = 0, SHUT_CONDUCTANCE
        flow_error_m3s = -now.draw_m3s - skeleton.out_of_forks @ now.flow_m3s
        flow_error_m3s[self._is_known] = 0
        above_m = now.head_m[self._held] - controls.head_m[self._pressure_valves, None]
        return _Residuals(
            energy_error_m, conductance, flow_error_m3s, above_m, in_controls_m, per_loss
        )

    def _errors_in_tolerances(
        self, now: _Iterate, tolerance: Tolerance, residuals: _Residuals
    ) -> Floats:
        """The errors in units of the tolerance: of the chains, the forks and the held heads."""
        energy_error_m, conductance, flow_error_m3s, above_m, *_ = residuals
        # Rounding grows with the heads, which a hopelessly thin pipe makes enormous.
        rounding_m = ROUNDING * np.abs(now.head_m).max(axis=0)
        rounding_m = rounding_m + ROUNDING * np.abs(now.flow_m3s) / conductance
        allowed_m = np.minimum(tolerance.flow_m3s / conductance, tolerance.head_m) + rounding_m
        holding = now.state[self._pressure_valves] == HOLDING
        parts = (
            energy_error_m / allowed_m,
            flow_error_m3s / EXACT.flow_m3s,
            holding * above_m / tolerance.head_m,
        )
        return np.abs(np.concatenate(parts))

    def _worst_link(self, now: _Iterate, out: Floats, case: int) -> int:
        """The link to blame for a case that does not converge.

        That is a shut control link with a vast head across it, or else the chain with most error.
        """
        skeleton = self._skeleton
        across_m = np.abs(self._falls(now.head_m)[self._controls, case]) * (
            now.state[:, case] != FREE
        )
        chain = out[: len(skeleton.start), case].argmax()
        if across_m.max(initial=0) > 1e4:
            chain = self._controls.start + across_m.argmax()
        return int(skeleton.links[skeleton.lasts[chain]])

    def _switch(
        self,
        now: _Iterate,
        controls: ControlLinks,
        residuals: _Residuals,
        settled: Bools,
        iteration: int,
    ) -> Bools:
        """Opens, shuts or throttles the control links, and tells in which cases any changed."""
        above_m, energy_error_m = residuals.above_m, residuals.in_controls_m
        flow_m3s = now.flow_m3s[self._controls]
        over_m = np.full(energy_error_m.shape, -np.inf)
        over_m[self._pressure_valves] = self._side[:, None] * above_m
        state = controls.next_states(now.state, flow_m3s, energy_error_m, over_m)
        changing = (state != now.state) & ~now.shut[self._controls]
        if iteration >= EAGER_ITERATIONS:
            changing &= settled | (iteration % PATIENCE == 0)
        if iteration >= 3 * EAGER_ITERATIONS:
            # Taking turns breaks the cycles that changing together, or in one order, can make.
            turn = np.cumsum(changing, axis=0) - 1
            changing &= turn == iteration // 2 % np.maximum(changing.sum(axis=0), 1)
        if changing.any():
            opened = changing & (now.state == AT_LEAST)
            now.state[changing] = state[changing]
            restarted_m3s = np.where(opened, controls.usual_m3s, flow_m3s)
            flow_m3s[changing] = controls.bounded(now.state, restarted_m3s)[changing]
        return changing.any(axis=0)

    def _step(
        self, now: _Iterate, controls: ControlLinks, residuals: _Residuals, damping: float
    ) -> None:
        """One Newton step. It solves for corrections, so that rounding does not build up."""
        energy_error_m, conductance, flow_error_m3s, above_m, *_ = residuals
        skeleton, unknown = self._skeleton, self._unknown
        driven_m3s = conductance * energy_error_m
        holding = now.state[self._pressure_valves] == HOLDING
        active = np.flatnonzero(holding.any(axis=1))
        inflow_m3s = np.zeros((len(unknown) + 1, len(now.case), 1 + len(active)))
        inflow_m3s[:-1, :, 0] = (flow_error_m3s - skeleton.out_of_forks @ driven_m3s).take(
            unknown, axis=0
        )
        weights = np.concatenate([conductance, HOLDING_CONDUCTANCE * holding])
        if len(active):
            rise_m, valve_m3s = self._held_step(now, weights, inflow_m3s, active, above_m[active])
        else:
            rise_m = self._system(len(now.case)).solve(weights, inflow_m3s)[..., 0]
        rise_m = rise_m.take(self._row, axis=0)
        step_m3s = driven_m3s + conductance * self._falls(rise_m)
        step_m3s[now.shut] = 0
        of_controls = step_m3s[self._controls]
        of_controls[now.state != FREE] = 0
        if len(active):
            step_m3s[self._pressure_valve_chains[active]] += valve_m3s
        least_m3s = -MOST_FALL * now.flow_m3s[self._controls][controls.cautious]
        of_controls[controls.cautious] = np.maximum(of_controls[controls.cautious], least_m3s)
        now.flow_m3s += damping * step_m3s
        now.head_m += damping * rise_m

    def _held_step(
        self, now: _Iterate, weights: Floats, inflow_m3s: Floats, active: Ints, above_m: Floats
    ) -> tuple[Floats, Floats]:
        """A Newton step while some valves hold a head.

        Returns the rise of the heads, and the change of flow that brings each valve to its setting.
        That comes from the network's response to a unit flow through each such valve, which is
        solved with the step itself.
        """
        skeleton, chains = self._skeleton, self._pressure_valve_chains[active]
        holding = now.state[self._pressure_valves[active]] == HOLDING
        held, own = self._row[self._held[active]], np.arange(len(active))
        np.subtract.at(inflow_m3s[..., 0], held, HOLDING_CONDUCTANCE * holding * above_m)
        inflow_m3s[self._row[skeleton.start[chains]], :, 1 + own] -= holding
        inflow_m3s[self._row[skeleton.end[chains]], :, 1 + own] += holding
        answer_m = self._system(len(now.case)).solve(weights, inflow_m3s)
        at_held_m = (answer_m[held] * holding[..., None]).transpose(1, 0, 2)
        matrix = at_held_m[..., 1:] + np.diag(HOLDING_GIVE * self._side[active])
        missed_m = -(holding * above_m).T - at_held_m[..., 0]
        step_m3s = np.linalg.solve(matrix, missed_m[..., None])[..., 0]
        # A valve that asks for the impossible asks for a vast flow, of which only the sign matters.
        most_m3s = 4 * np.abs(now.flow_m3s).max(axis=0) + np.abs(now.draw_m3s).sum(axis=0)
        step_m3s *= np.minimum(1, most_m3s / (np.abs(step_m3s).max(axis=1) + 1e-300))[:, None]
        return answer_m[..., 0] + np.einsum("ncg,cg->nc", answer_m[..., 1:], step_m3s), step_m3s.T

    def _system(self, cases: int) -> Conductances:
        many = cases >= 8
        if many not in self._systems:
            skeleton, ground = self._skeleton, len(self._unknown)
            start = self._row[np.append(skeleton.start, self._held)]
            end = np.append(self._row[skeleton.end], np.full(len(self._held), ground))
            self._systems[many] = Conductances(start, end, ground, 64 if many else 1)
        return self._systems[many]


def _by_chords(residuals: _Residuals) -> _Residuals:
    """Replaces each chain's tangent by the chord to the flow that its fall of head would give.

    Along the tangent, a flow that should die away only halves at each step, and one that should
    grow from a trickle overshoots. Near the solution the chord is the tangent.

    With h ∝ q² and r = fall / loss, the chord is (1 + √r) / 2 times as steep as the tangent.
    """
    ratio = 1 + residuals.energy_error_m * residuals.per_loss
    root = np.sqrt(np.abs(ratio))
    chord = np.where(ratio > 0, 1 + root, (1 - ratio) / (1 + root)) / 2
    return residuals._replace(conductance=residuals.conductance / np.clip(chord, *CHORD_RANGE))


def _cases(load: Load) -> int:
    arrays = [load.draw_m3s, load.head_m, load.controls.most_m3s, load.controls.least_m3s]
    arrays += [values for term in load.curves.terms for values in term.values]
    return max(1 if load.shut is None else load.shut.shape[1], *(one.shape[1] for one in arrays))
