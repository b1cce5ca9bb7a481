"""One of EPANET's three laws for all the pipes, with the roughness that keeps each one's loss."""

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal, info
from ...base.units import area_m2
from ...columns import Pipes
from ...hydraulics.friction import ROUGHNESS_RANGE
from ...norms.laws import Law
from ...water.network.pipe_properties import friction_of

SLOWEST_MATCHED_MS = 0.02  # a still pipe has no loss to match

EQUIVALENT = info(
    "equivalent_roughness",
    "EPANET has one friction law for a whole model, and none of the norm's. "
    "{count:# pipe is|# pipes are} written with the {law} roughness that gives {count:its|their} "
    "loss at the design flow; at other flows EPANET's losses will differ a little.",
)


def epanet_friction(pipes: Pipes, viscosity: float, journal: Journal) -> tuple[Law, Floats, Floats]:
    """The law, each pipe's roughness, and the length to write. Takes balanced pipes alone."""
    laws = set(pipes.law)
    if len(laws) == 1 and laws <= set(ROUGHNESS_RANGE):
        law = Law[laws.pop().upper()]
        if law is Law.DW:  # no roughness scales this law's loss, but a length does
            return law, np.maximum(pipes.roughness, 1e-9), pipes.length_m * pipes.loss_k
        scale = pipes.loss_k ** (-1 / 1.852 if law is Law.HW else 0.5)
        return law, pipes.roughness * scale, pipes.length_m
    least_m3s = SLOWEST_MATCHED_MS * area_m2(pipes.inner_mm / 1000)
    flow_m3s = np.fmax(np.abs(pipes.flow_ls) / 1000 / pipes.lines, least_m3s)
    unit = pipes.updated(law=Law.HW.key, roughness=1.0, loss_k=1.0)
    ratio = friction_of(unit)(flow_m3s)[0] / friction_of(pipes, viscosity)(flow_m3s)[0]
    if converted := (pipes.law != Law.HW.key).sum():
        journal.add(EQUIVALENT, count=converted, law=Law.HW.label)
    return Law.HW, ratio ** (1 / 1.852), pipes.length_m
