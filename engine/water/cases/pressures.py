"""The greatest head in each pipe, the class that bears it, and water that barely moves."""

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal, error, info
from ...columns import Pipes
from ...columns.common import LOWEST_GROUND_M
from ...norms.in_force import norm
from ..network.pressure_classes import METRES_PER_BAR, class_for
from ..network.source_heads import with_sources_raised, worst_in_part
from .baseline import Baseline
from .fire_places import fire_pumps_add_m
from .settings import FireCaseSettings
from .source_choice import STILL_SHARE

OVER_CLASS = error(
    "over_pressure_class",
    "Pipe {feature} has up to {most_m:.1f} m of head, and its class of {pn_bar:g} bar bears "
    "{bears_m:.0f} m. Clear its pn_bar and design again, choose a stronger material, or lower the "
    "head.",
)
STAGNANT = info(
    "stagnant",
    "In {count:# pipe|# pipes} ({feature}{count:| and others}) the water runs under {v_ms:g} m/s "
    "even in the peak hour. The column 'stagnant' marks {count:it|them}. Provide for flushing "
    "there.",
)


def greatest_heads_m(base: Baseline, fire: FireCaseSettings, journal: Journal) -> Floats:
    """At each pipe's lower end, with no draw, tanks full, fire pumps running."""
    network, model = base.network, base.model
    nodes, cases = network.nodes, base.at_share(STILL_SHARE)
    full_m = np.nan_to_num(nodes.head_max - cases.head_m[:, 0]).clip(0)
    cases = with_sources_raised(cases, (fire_pumps_add_m(base, fire) + full_m)[:, None])
    if model.pipes.is_device.any():
        flows = model.solve(cases, journal, base.flows)
        head_m = np.fmax(np.where(flows.settled, flows.head_m, np.nan), base.flows.head_m)
    else:
        head_m = worst_in_part(model, np.fmax(cases.head_m, base.flows.head_m))
    free_m = np.where(nodes.elev_m > LOWEST_GROUND_M, head_m[:, 0] - nodes.elev_m, np.nan)
    most_m = np.fmax(free_m[network.start], free_m[network.end])
    return np.where(network.pipes.is_device, np.nan, most_m)


def report_over_class(pipes: Pipes, most_m: Floats, journal: Journal) -> int:
    """A new pipe with no class is of the usual one. Gives the number of pipes over theirs."""
    usual_bar = np.where(pipes.sized_by == "locked", np.nan, class_for(pipes, 0 * most_m))
    pn_bar = np.where(
        pipes.pn_bar > 0, pipes.pn_bar, np.where(pipes.sized_by != "", usual_bar, np.nan)
    )
    is_over = most_m > (bears_m := pn_bar * METRES_PER_BAR) + 0.05
    pipes.report(journal, OVER_CLASS, is_over, most_m=most_m, pn_bar=pn_bar, bears_m=bears_m)
    return int(is_over.sum())


def stagnant_pipes(pipes: Pipes) -> Floats:
    is_slow = (pipes.v_ms < norm().stagnant_ms) & (pipes.status != "closed")
    return np.where(pipes.is_device | np.isnan(pipes.v_ms), np.nan, is_slow)


def report_stagnant(pipes: Pipes, journal: Journal) -> None:
    rows = np.flatnonzero((stagnant_pipes(pipes) == 1) & ~pipes.is_existing)
    pipes.report(journal, STAGNANT, rows[:1], count=len(rows), v_ms=norm().stagnant_ms)
