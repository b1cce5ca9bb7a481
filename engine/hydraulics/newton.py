"""Steady flow in a pipe network by the global gradient method (Todini and Pilati)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..arrays import Bools, Floats, Ints

HEAD_TOLERANCE_M = 1e-7
FLOW_TOLERANCE_M3S = 1e-8
MOST_ITERATIONS = 200
UNDAMPED_ITERATIONS = 40
# Bounds the matrix's condition. It shapes the steps alone, not the solution they lead to.
LEAST_GRADIENT = 1e-7

LossCurves = Callable[[Floats], tuple[Floats, Floats]]  # flow -> signed loss, and its derivative


class NotConvergedError(Exception):
    def __init__(self, worst_pipe: int) -> None:
        super().__init__(worst_pipe)
        self.worst_pipe = worst_pipe


@dataclass(frozen=True)
class Solution:
    flow_m3s: Floats  # positive from a pipe's start to its end
    loss_m: Floats  # signed like the flow
    head_m: Floats


class Solver:
    """One network, solved for any loss curves. Every node must be joined to a known head."""

    def __init__(self, start: Ints, end: Ints, draw_m3s: Floats, known_head_m: Floats) -> None:
        pipes = np.arange(len(start))
        self._falls = sparse.csr_matrix(  # heads at nodes -> fall of head along pipes
            (np.repeat([1.0, -1.0], len(start)), (np.tile(pipes, 2), np.concatenate([start, end]))),
            shape=(len(start), len(draw_m3s)),
        )
        self._unknown = np.isnan(known_head_m)
        self._unknown_falls = self._falls[:, self._unknown]
        self._outflows = self._unknown_falls.T.tocsr()
        self._draw_m3s = draw_m3s[self._unknown]
        self._first_head_m = np.where(self._unknown, np.nanmax(known_head_m), known_head_m)

    def linear_flows(self, resistance: Floats) -> Floats:
        """Flows if loss were proportional to flow: a start that no line's direction affects."""
        return self._step(-self._draw_m3s, self._falls @ self._first_head_m, resistance)[0]

    def fit_heads(self, loss_m: Floats, trusted: Bools | bool = True) -> tuple[Floats, Floats]:
        """Each pipe's misfit, and the heads that agree best with the given signed losses.

        Misfits go to the pipes that are not trusted, as far as they can.
        """
        surplus_m = self._falls @ self._first_head_m - loss_m
        doubt = np.where(trusted, 1.0, 1e9) * np.ones(len(loss_m))
        scaled_m, step_m = self._step(0 * self._draw_m3s, surplus_m, doubt)
        head_m = self._first_head_m.copy()
        head_m[self._unknown] += step_m
        return scaled_m * doubt, head_m

    def solve(
        self, losses: LossCurves, flow_m3s: Floats, tick: Callable[[], None] = lambda: None
    ) -> Solution:
        """Iterate from the given flows; `tick` is called each time round and may raise."""
        head_m = self._first_head_m.copy()
        settled = False
        for iteration in range(MOST_ITERATIONS):
            tick()
            loss_m, gradient = losses(flow_m3s)
            surplus_m = self._falls @ head_m - loss_m
            if not np.isfinite(surplus_m).all():
                break
            # Rounding grows with the heads, which a hopelessly thin pipe makes enormous.
            if settled and np.abs(surplus_m).max() <= HEAD_TOLERANCE_M + 1e-12 * np.ptp(head_m):
                return Solution(flow_m3s, loss_m, head_m)
            spare_m3s = -self._draw_m3s - self._outflows @ flow_m3s
            flow_step, head_step = self._step(spare_m3s, surplus_m, gradient)
            settled = np.abs(flow_step).max() <= FLOW_TOLERANCE_M3S
            damping = 1.0 if iteration < UNDAMPED_ITERATIONS else 0.5
            flow_m3s = flow_m3s + damping * flow_step
            head_m[self._unknown] += damping * head_step
        raise NotConvergedError(int(np.abs(surplus_m).argmax()))

    def _step(
        self, spare_m3s: Floats, surplus_m: Floats, gradient: Floats
    ) -> tuple[Floats, Floats]:
        """Flow and head corrections, from the water spare at nodes and the head spare in pipes.

        Solving for corrections, not for the heads, lets each step mend the last one's rounding.
        """
        conductance = 1 / np.maximum(gradient, LEAST_GRADIENT)
        if not self._unknown.any():
            return conductance * surplus_m, np.empty(0)
        matrix = self._outflows @ sparse.diags(conductance) @ self._unknown_falls
        imbalance = spare_m3s - self._outflows @ (conductance * surplus_m)
        head_step = splu(
            matrix.tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        ).solve(imbalance)
        return conductance * (surplus_m + self._unknown_falls @ head_step), head_step
