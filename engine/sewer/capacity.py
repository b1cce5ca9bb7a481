"""How much more each pipe can carry, and how much can get from it to an outfall."""

import numpy as np

from ..base.arrays import Bools, Floats
from .limits import limits_of
from .network import Sewer
from .part_full import Friction, section
from .settings import LayingRules
from .splits import flows_at_spill_ls

DEEPEST_M, HIGHEST_M = 40.0, 10.0  # of an invert from the ground; past these it is a slip
STEP_M = 0.005


def flow_at_ls(inner_mm: Floats, slope: Floats, fill: Floats, friction: Friction) -> Floats:
    """The uniform flow at this fill; 0 if the pipe does not fall, or no depth is left."""
    flows, fill = (slope > 0) & (fill > 0), np.maximum(fill, 1e-3)
    flow_ls = 1000 * section(inner_mm / 1000, fill)[0]
    for _ in range(12):  # the slope grows nearly as the square of the flow
        flow_ls = flow_ls * np.sqrt(
            np.fmax(slope, 1e-9) / friction.at_fill(flow_ls, inner_mm / 1000, fill)[0]
        )
    return flow_ls * flows


def has_odd_levels(sewer: Sewer) -> Bools:
    depths_m = np.array([sewer.pipes.dep_up_m, sewer.pipes.dep_dn_m])
    is_odd = ((depths_m > DEEPEST_M) | (depths_m < -HIGHEST_M)).any(axis=0)
    return is_odd & sewer.pipes.is_existing & sewer.pipes.is_surveyed


def greatest_flows_ls(sewer: Sewer, rules: LayingRules) -> Floats:
    """What each gravity pipe carries at the greatest fill that the norm allows.

    Water ponds behind a rise in the invert, and that takes from the fill. A pipe that does not fall
    is driven by the water's own fall: half of the depth that is left is taken to drive it, and the
    other half to carry it. That errs low.
    """
    pipes, bore_m = sewer.pipes, sewer.pipes.inner_mm / 1000
    friction = Friction.of(pipes.material, rules.pipes)
    runs_on = ~(sewer.lacks_levels | (sewer.nodes.kind == "lift")[sewer.start])
    next_m = np.append(np.where(runs_on, pipes.inv_up_m, -np.inf), -np.inf)[sewer.next_pipe]
    pond_m = np.maximum(pipes.inv_dn_m, next_m) - np.minimum(pipes.inv_up_m, pipes.inv_dn_m)
    fill = (
        limits_of(pipes.dn_mm, pipes.inner_mm, friction).fill - pond_m * (pond_m > STEP_M) / bore_m
    )
    by_own_fall_ls = flow_at_ls(
        pipes.inner_mm, fill * bore_m / 2 / pipes.length_m, fill / 2, friction
    )
    return np.where(
        pipes.slope > 0, flow_at_ls(pipes.inner_mm, pipes.slope, fill, friction), by_own_fall_ls
    )


def with_spare_flows(sewer: Sewer, rules: LayingRules) -> Sewer:
    """A pressure main may run at its greatest velocity. No overflow may be made to spill."""
    pipes = sewer.pipes
    in_main_ls = 1000 * rules.pipes.main_v_ms * section(pipes.inner_mm / 1000, 1.0)[0]
    most_ls = np.where(sewer.is_pumped, in_main_ls, greatest_flows_ls(sewer, rules))
    is_unknown = pipes.is_regulator | sewer.lacks_levels | has_odd_levels(sewer)
    is_unknown |= sewer.is_pumped & pipes.is_existing & np.isnan(pipes.dn_stated)
    spare_ls = np.where(is_unknown, np.nan, most_ls - pipes.flow_ls)
    onward_ls = [*np.fmin(spare_ls, flows_at_spill_ls(sewer) - pipes.flow_ls).tolist(), np.nan]
    is_station = (sewer.nodes.kind == "lift")[sewer.start]
    is_known, below = [*(~(is_unknown | is_station)).tolist(), True], sewer.next_pipe.tolist()
    for pipe in reversed(range(len(pipes))):
        onward_ls[pipe] = np.fmin(onward_ls[pipe], onward_ls[below[pipe]])
        is_known[pipe] &= is_known[below[pipe]]
    return sewer.with_pipes(
        pipes.updated(spare_ls=spare_ls, onward_ls=onward_ls[:-1], onward_ok=is_known[:-1])
    )
