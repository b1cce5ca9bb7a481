"""Estimates of many small changes to one solved case, each with a bound on its error.

A change is an added draw, or some links shut. The network is linearised once, with each link's
chord for its resistance r. That gives changes of flow x which keep continuity. Each round then
takes the links' true changes of loss e(x), and corrects x by a circulation s:

    r s = change of the fall along the link − e(x)

The heads that come with s are wrong only to the second order of the error in x. So their change
from round to round, and the size of s, bound what is left.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy import sparse

from ..base.arrays import Bools, Floats, Ints
from .control_links import FREE, HOLDING
from .newton import HOLDING_CONDUCTANCE, LEAST_GRADIENT, SHUT_CONDUCTANCE, Load, Solution
from .substitution import Substitution

LEAST_RESISTANCE_SHARE = 1e-4  # of the median; it shapes the rounds, and not what they lead to
# The bounds, as shares of a change itself and of its last correction. The tests hold them to
# the full sweep.
HEAD_SHARE, HEAD_STEP_SHARE = 0.15, 0.6
FLOW_SHARE, FLOW_STEP_SHARE = 0.02, 1.0
SINGULAR, LEAK_M3S = 1e-10, 1e-6
STEP_RANGE = (0.1, 1.5)


@dataclass(frozen=True)
class Shut:
    """A few links in each case that pass no water. The last axis of each array is the case."""

    links: Ints  # padded with -1
    answers: Floats  # for each, the heads that a metre of loss in it gives
    inverse: Floats  # links by links: the losses in them that stop given flows

    def only(self, cases: Ints) -> "Shut":
        return Shut(*(getattr(self, one.name).take(cases, axis=-1) for one in fields(self)))


@dataclass(frozen=True)
class Estimate:
    """Changes against the solved case, with a column for each case.

    Heads are by `Linearised.row`. The flows are those before their step.
    """

    flow_m3s: Floats
    step_m3s: Floats
    head_m: Floats
    head_doubt_m: Floats
    shut: Shut
    leaks: Bools  # no other way was found for the flow of a shut link

    def flow_range_m3s(self, links: Ints | slice) -> tuple[Floats, Floats]:
        """The likeliest change in these links, and how far it may be out."""
        change_m3s, doubt_m3s = (
            self.flow_m3s[links] + self.step_m3s[links],
            np.abs(self.step_m3s[links]),
        )
        doubt_m3s *= FLOW_STEP_SHARE
        doubt_m3s += FLOW_SHARE * np.abs(change_m3s)
        return change_m3s, doubt_m3s


class Linearised:
    """`usual_m3s` is a likely change of each link's flow, over which its chord is taken.

    An array of heads has a row for each unknown head, then one of zeros for all the known ones, and
    then the flow of each valve that holds a head.
    """

    def __init__(
        self,
        start: Ints,
        end: Ints,
        is_known: Bools,
        load: Load,
        solved: Solution,
        usual_m3s: Floats,
    ) -> None:
        self._controls = controls = load.controls
        self._state, self.flow_m3s, links = solved.state, solved.flow_m3s, controls.links
        self._control_curves = load.curves.take(links)
        self._resistance = self._fit(load, usual_m3s[:, None])
        self._conductance = 1 / self._resistance
        self._is_fixed = np.zeros(len(start), bool)
        self._is_fixed[links] = solved.state[:, 0] != FREE
        self._conductance[self._is_fixed] = SHUT_CONDUCTANCE
        held = np.where(controls.side > 0, end[links], start[links])
        is_holding = solved.state[:, 0] == HOLDING
        self._factorise(start, end, is_known, links[is_holding], held[is_holding])
        self._start, self._end, self._held = self.row[start], self.row[end], self.row[held]
        self._fall_m = solved.head_m[start[links]] - solved.head_m[end[links]]
        over_m = controls.side * (solved.head_m[held, 0] - controls.head_m)
        self._over_m = np.where(controls.side != 0, over_m, -np.inf)[:, None]

    @property
    def basis(self) -> list[Floats]:
        """All that the estimates rest on."""
        controls, links = self._controls, self._controls.links
        of_links = [self._start, self._end, 1000 * self.flow_m3s, np.log(self._resistance)]
        bounds = [controls.least_m3s, controls.most_m3s, self._state, self._loss_m[links]]
        return [*of_links, links, *bounds, self._fall_m, self._over_m]

    def _fit(self, load: Load, usual_m3s: Floats) -> Floats:
        """Fits each pipe's loss by a q + b q |q| about its flow, and gives every link's chord."""
        size_m3s, links = np.abs(self.flow_m3s), load.controls.links
        size_m3s[links] = self.flow_m3s[links]
        loss_m, gradient = load.curves(size_m3s)
        chord = (load.curves(size_m3s + usual_m3s)[0] - loss_m) / usual_m3s
        self._square = ((chord - gradient) / usual_m3s).clip(0)
        self._linear = (gradient - 2 * self._square * np.abs(size_m3s)).clip(0)
        self._loss_m = self._losses_m(self.flow_m3s)
        return np.maximum(
            chord, max(LEAST_RESISTANCE_SHARE * float(np.median(chord)), LEAST_GRADIENT)
        )

    def _losses_m(self, flow_m3s: Floats) -> Floats:
        loss_m, links = np.abs(flow_m3s), self._controls.links
        loss_m *= self._square
        loss_m += self._linear
        loss_m *= flow_m3s
        loss_m[links] = self._control_curves(flow_m3s[links])[0]
        return loss_m

    def _factorise(self, start: Ints, end: Ints, is_known: Bools, valves: Ints, held: Ints) -> None:
        links, unknown = np.arange(len(start)), np.flatnonzero(~is_known)
        entries = np.repeat([1.0, -1.0], len(links)), (np.tile(links, 2), np.append(start, end))
        falls = sparse.csc_matrix(entries, (len(links), len(is_known)))[:, unknown]
        conductances = sparse.diags(self._conductance[:, 0])
        ties = sparse.diags(HOLDING_CONDUCTANCE * np.isin(unknown, held) + SHUT_CONDUCTANCE**2)
        self._system = Substitution((falls.T @ conductances @ falls + ties).tocsc())
        self._count, self.rows = len(unknown), len(unknown) + 1 + len(valves)
        self.row = np.full(len(is_known), self._count)
        self.row[unknown[self._system.order]] = np.arange(self._count)
        falls = falls[:, self._system.order].tocsr()
        self._by_valves_m, self._holding = -falls[valves].T.toarray(), self.row[held]
        self._system.solve(self._by_valves_m)
        self._valve_inverse = -np.linalg.pinv(self._by_valves_m[self._holding])
        falls.resize(len(links), self.rows)
        self._driving = (conductances @ falls).T.tocsr()
        own = np.ones(len(valves)), (valves, np.arange(self._count + 1, self.rows))
        self._flows = (conductances @ falls + sparse.csr_matrix(own, falls.shape)).tocsr()

    def _solve(self, values: Floats) -> Floats:
        """Turns inflows into heads, in place."""
        head_m = values[: self._count]
        self._system.solve(head_m)
        values[self._count] = 0
        if len(self._holding):
            values[self._count + 1 :] = valve_m3s = self._valve_inverse @ head_m[self._holding]
            head_m += self._by_valves_m @ valve_m3s
        return values

    def first(self, inflow_m3s: Floats | None, links: Ints) -> Estimate:
        """After one round. The inflows are by `row`, and are used up. `links` are the shut ones."""
        shut, is_real = self._shut(links), links >= 0
        head_m = np.zeros((self.rows, links.shape[1])) if inflow_m3s is None else inflow_m3s
        if inflow_m3s is not None:
            self._solve(head_m)
        stopped_m3s = -self.flow_m3s[links, 0] * is_real
        leaks = (self._is_fixed[links] & is_real).any(axis=0)
        flow_m3s, leaks = self._flows_with(head_m, None, shut, stopped_m3s, leaks)
        return self._round(flow_m3s, head_m, shut, leaks)

    def following(self, last: Estimate, cases: Ints) -> Estimate:
        """One more round for these cases. The step's length is by Newton, along its direction."""
        flow_m3s, step_m3s, head_m = (
            one.take(cases, axis=1) for one in (last.flow_m3s, last.step_m3s, last.head_m)
        )
        gradient = self._linear + 2 * self._square * np.abs(self.flow_m3s + flow_m3s + step_m3s / 2)
        squares = step_m3s**2
        length = (
            self._resistance[:, 0] @ squares / (np.einsum("lc,lc->c", gradient, squares) + 1e-300)
        )
        flow_m3s += step_m3s * length.clip(*STEP_RANGE)
        return self._round(flow_m3s, head_m, last.shut.only(cases), last.leaks[cases])

    def _round(self, flow_m3s: Floats, before_m: Floats, shut: Shut, leaks: Bools) -> Estimate:
        loss_m = self._losses_m(self.flow_m3s + flow_m3s)
        loss_m -= self._loss_m
        head_m = self._solve(self._driving @ loss_m)
        step_m3s, leaks = self._flows_with(head_m, loss_m, shut, np.zeros(shut.links.shape), leaks)
        before_m -= head_m
        doubt_m = np.abs(before_m, out=before_m)
        doubt_m *= HEAD_STEP_SHARE
        doubt_m += HEAD_SHARE * np.abs(head_m)
        return Estimate(flow_m3s, step_m3s, head_m, doubt_m, shut, leaks)

    def _shut(self, links: Ints) -> Shut:
        """Where a case parts the network, one of its links is left to stop by itself."""
        cases, size = np.arange(links.shape[1]), len(links)
        conductance = self._conductance[links, 0] * (links >= 0)
        answers = np.zeros((size, self.rows, len(cases)))
        for own, weight, answer in zip(links, conductance, answers, strict=True):
            answer[self._start[own], cases] += weight
            answer[self._end[own], cases] -= weight
            self._solve(answer)
        if not size:
            return Shut(links, answers, np.zeros((0, 0, len(cases))))
        # Scaled so that it lies between 0, where no other way exists, and 1.
        root = np.sqrt(self._conductance[links, 0]).T
        falls = (answers[:, self._start[links], cases] - answers[:, self._end[links], cases]).T
        matrix = (
            np.eye(size) - (falls * (links >= 0).T[..., None]) * root[..., None] / root[:, None]
        )
        left, values, right = np.linalg.svd(np.nan_to_num(matrix))
        inverse = np.einsum(
            "cki,ck,cjk->cij", right, (values > SINGULAR) / values.clip(SINGULAR), left
        )
        return Shut(links, answers, np.moveaxis(inverse / root[..., None] / root[:, None], 0, -1))

    def _flows_with(
        self, head_m: Floats, loss_m: Floats | None, shut: Shut, wanted_m3s: Floats, leaks: Bools
    ) -> tuple[Floats, Bools]:
        """The flows, once the shut links have the wanted ones. The heads are changed to suit."""
        links, cases = shut.links, np.arange(head_m.shape[1])
        conductance = self._conductance[links, 0] * (links >= 0)

        def excess_m3s(lost_m: Floats | float) -> Floats:
            fall_m = head_m[self._start[links], cases] - head_m[self._end[links], cases]
            return conductance * (fall_m - lost_m) - wanted_m3s

        lost_m = 0.0 if loss_m is None else loss_m[links, cases]
        added_m = np.einsum("ijc,jc->ic", shut.inverse, excess_m3s(lost_m))
        for answer, metres in zip(shut.answers, added_m, strict=True):
            head_m += answer * metres
        leaks = leaks | ~(np.abs(excess_m3s(lost_m + added_m)) < LEAK_M3S).all(axis=0)
        flow_m3s = self._flows @ head_m
        if loss_m is not None:
            loss_m *= self._conductance
            flow_m3s -= loss_m
        place, case = np.nonzero(links >= 0)
        flow_m3s[links[place, case], case] = wanted_m3s[place, case]
        return flow_m3s, leaks

    def may_switch(self, estimate: Estimate) -> Bools:
        """Control links by cases: whether one may open, shut or begin to throttle."""
        controls, links, head_m = self._controls, self._controls.links, estimate.head_m
        change_m3s, doubt_m3s = estimate.flow_range_m3s(links)
        doubt_m3s += HEAD_SHARE * np.abs(change_m3s)
        start, end, doubt_m = self._start[links], self._end[links], estimate.head_doubt_m
        flow_m3s = self.flow_m3s[links] + change_m3s
        spare_m = self._fall_m + head_m[start] - head_m[end] - self._control_curves(flow_m3s)[0]
        over_m = self._over_m + controls.side[:, None] * head_m[self._held]
        state, found = np.broadcast_to(self._state, flow_m3s.shape), np.zeros(flow_m3s.shape, bool)
        # A shut link conducts a little, and carries a flow that has no other way.
        found |= (state != FREE) & (state != HOLDING) & (np.abs(change_m3s) > LEAK_M3S)
        for sign in (1, -1):
            found |= state != controls.next_states(
                state,
                flow_m3s + sign * doubt_m3s,
                spare_m + sign * (doubt_m[start] + doubt_m[end]),
                over_m - sign * doubt_m[self._held],
            )
        for own in estimate.shut.links:
            found &= links[:, None] != own
        return found
