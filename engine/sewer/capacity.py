"""How much more each pipe can carry, and how much can get from it to an outfall."""

import numpy as np

from ..base.arrays import Floats
from .limits import limits_of
from .network import Sewer
from .part_full import Friction, section
from .settings import LayingRules


def greatest_flow_ls(dn_mm: Floats, inner_mm: Floats, slope: Floats, friction: Friction) -> Floats:
    """What a pipe carries at the greatest fill that the norm allows; 0 if it does not fall."""
    fill, flow_ls = (
        limits_of(dn_mm, inner_mm, friction).fill,
        1000 * section(inner_mm / 1000, 0.5)[0],
    )
    for _ in range(12):  # the slope grows nearly as the square of the flow
        flow_ls = flow_ls * np.sqrt(
            np.fmax(slope, 1e-9) / friction.at_fill(flow_ls, inner_mm / 1000, fill)[0]
        )
    return flow_ls * (slope > 0)


def with_spare_flows(sewer: Sewer, rules: LayingRules) -> Sewer:
    """A pressure main may run at its greatest velocity.

    Uniform flow says nothing of a regulator or of a pipe that does not fall, so theirs is blank.
    """
    pipes = sewer.pipes
    most_ls = greatest_flow_ls(
        pipes.dn_mm, pipes.inner_mm, pipes.slope, Friction.of(pipes.material, rules.pipes)
    )
    in_main_ls = 1000 * rules.pipes.main_v_ms * section(pipes.inner_mm / 1000, 1.0)[0]
    is_unknown = pipes.is_regulator | (
        sewer.is_pumped & pipes.is_existing & np.isnan(pipes.dn_stated)
    )
    is_unknown |= ~sewer.is_pumped & ((pipes.is_existing & ~pipes.is_surveyed) | ~(pipes.slope > 0))
    spare_ls = np.where(
        is_unknown, np.nan, np.where(sewer.is_pumped, in_main_ls, most_ls) - pipes.flow_ls
    )
    onward_ls, below = [*spare_ls.tolist(), np.nan], sewer.next_pipe.tolist()
    for pipe in reversed(range(len(pipes))):
        onward_ls[pipe] = np.fmin(onward_ls[pipe], onward_ls[below[pipe]])
    return sewer.with_pipes(pipes.updated(spare_ls=spare_ls, onward_ls=onward_ls[:-1]))
