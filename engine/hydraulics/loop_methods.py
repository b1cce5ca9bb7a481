"""Balancing as it is done by hand: corrections round the loops, one round at a time."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints, components, sum_by
from .curves import LossCurves

MOST_HALVINGS = 30
WORST_OVERSHOOT = 0.9
TRICKLE_M3S = 1e-9  # stands in for no flow where a loss is divided by the flow


@dataclass(frozen=True)
class LoopSystem:
    loops: sparse.csr_matrix  # loops by pipes; 1 is clockwise
    fall_m: Floats  # what each loop's losses must add up to: 0, unless it joins two stated heads
    losses: LossCurves

    def state(self, flow_m3s: Floats) -> "State":
        loss_m = self.losses(flow_m3s)[0]
        moving_m3s = np.where(flow_m3s == 0, TRICKLE_M3S, flow_m3s)
        loss_per_flow = self.losses(moving_m3s)[0] / moving_m3s
        return State(flow_m3s, loss_m, loss_per_flow, self.loops @ loss_m - self.fall_m)


@dataclass(frozen=True)
class State:
    flow_m3s: Floats
    loss_m: Floats
    loss_per_flow: Floats  # h/q, which the tables call Sq
    misclosure_m: Floats

    @property
    def worst_m(self) -> float:
        return float(np.abs(self.misclosure_m).max(initial=0))


@dataclass(frozen=True)
class Correction:
    per_loop_m3s: Floats
    contour: Ints = field(default_factory=lambda: np.empty(0, int))  # Andriyashev's loops
    halvings: int = 0


def lobachev_cross(system: LoopSystem, state: State) -> Correction:
    """Corrects every loop at once, by the Lobachev-Cross method (Dushkin 2025).

        Δq = −Δh / (2 Σ|h/q|)

    That can swing for ever if some pipe lies in more than two loops, which no flat plan has.
    """
    incidence = abs(system.loops)
    correction = Correction(-state.misclosure_m / (2 * (incidence @ state.loss_per_flow)))
    overlapping = incidence.sum(axis=0).max() > 2
    return _without_overshoot(system, state, correction) if overlapping else correction


def andriyashev(system: LoopSystem, state: State) -> Correction:
    """Corrects one contour of p pipes, by Andriyashev's method (Martynov 2014).

        Δq = −Δh Σ|q| / (2 p Σ|h|)

    That takes the contour's pipes to be alike, and can overshoot where they are not.
    """
    contour = _worst_group(system.loops, state.misclosure_m)
    members = np.isin(np.arange(len(state.misclosure_m)), contour) * 1.0
    pipes = system.loops.T @ members != 0
    flows, losses = np.abs(state.flow_m3s[pipes]).sum(), np.abs(state.loss_m[pipes]).sum()
    per_flow = losses / flows if losses else state.loss_per_flow[pipes].mean()
    step_m3s = -state.misclosure_m[contour].sum() / (2 * pipes.sum() * per_flow)
    return _without_overshoot(system, state, Correction(members * step_m3s, contour))


def _without_overshoot(system: LoopSystem, state: State, correction: Correction) -> Correction:
    """Halve a correction that would leave the misclosures as large, with the other sign."""
    step_m3s, halvings = correction.per_loop_m3s, 0
    while halvings < MOST_HALVINGS:
        loss_m = system.losses(state.flow_m3s + system.loops.T @ step_m3s)[0]
        after_m = system.loops @ loss_m - system.fall_m
        if step_m3s @ after_m < -WORST_OVERSHOOT * (step_m3s @ state.misclosure_m):
            break
        step_m3s, halvings = step_m3s / 2, halvings + 1
    return Correction(step_m3s, correction.contour, halvings)


def _worst_group(loops: sparse.csr_matrix, misclosure_m: Floats) -> Ints:
    """The adjacent loops with misclosures of one sign whose sum is largest."""
    shared = (loops @ loops.T).tocoo()  # negative where two loops run opposite ways along a pipe
    sign = np.sign(misclosure_m.round(12))
    alike = (shared.data < 0) & (sign[shared.row] == sign[shared.col])
    group = components(shared.row[alike], shared.col[alike], len(misclosure_m))
    worst = np.abs(sum_by(group, misclosure_m, group.max() + 1)).round(12).argmax()
    contour = np.flatnonzero(group == worst)
    if np.abs(loops[contour].sum(axis=0)).max() > 1:  # overlapping loops have no one outline
        return contour[[np.abs(misclosure_m[contour]).argmax()]]
    return contour


def frozen_at(losses: LossCurves, flow_m3s: Floats) -> LossCurves:
    """h = S q², with each S kept at its value for the given flows."""
    resistance = losses(flow_m3s)[0] / flow_m3s**2
    return lambda flow: (resistance * flow * np.abs(flow), 2 * resistance * np.abs(flow))
