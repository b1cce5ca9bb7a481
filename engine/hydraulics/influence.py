"""How much head a node gains for each metre of loss that a link saves.

By reciprocity that is the share which the link would carry of a little more water drawn at the
node, so one linear solve gives it for all the links.
"""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .control_links import FREE, HOLDING, ControlLinks
from .elimination import Conductances
from .newton import LEAST_GRADIENT, SHUT_CONDUCTANCE, Load, Solution

HELD_CONDUCTANCE = 1e6


class Influence:
    def __init__(self, start: Ints, end: Ints, is_known: Bools, controls: ControlLinks) -> None:
        self._count = count = int((~is_known).sum())
        self._row = np.where(is_known, count, np.cumsum(~is_known) - 1)
        self._start, self._end = self._row[start], self._row[end]
        held = np.where(controls.side > 0, self._end[controls.links], self._start[controls.links])
        edges = np.append(self._start, held), np.append(self._end, np.full(len(held), count))
        self._system = Conductances(*edges, count, 1)

    def __call__(self, load: Load, solution: Solution, nodes: Ints) -> Floats:
        """Links by cases by nodes, for loss along each link's line. `nodes` is cases by nodes."""
        conductance = 1 / np.maximum(load.curves(solution.flow_m3s)[1], LEAST_GRADIENT)
        controls = load.controls.links
        conductance[controls] = np.where(
            solution.state == FREE, conductance[controls], SHUT_CONDUCTANCE
        )
        if load.shut is not None:
            conductance[: len(load.shut)][load.shut] = SHUT_CONDUCTANCE
        inflow = np.zeros((self._count + 1, *nodes.shape))
        inflow[(self._row[nodes], *np.indices(nodes.shape))] = 1
        weights = np.concatenate([conductance, HELD_CONDUCTANCE * (solution.state == HOLDING)])
        head = self._system.solve(weights, inflow)
        return conductance[..., None] * (head[self._end] - head[self._start])
