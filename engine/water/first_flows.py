"""The flows that sizing and the hand methods start from."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..journal import Journal, fatal
from .supply import Supply

ROUNDING_LS = 0.011  # per pipe at a node: flows are written to two decimals
RESISTANCE_S2_M6 = 1.0  # any value gives the same flows
CREEPING_M3S = 1e-6

FIRST_FLOW_MISSING = fatal(
    "first_flow_missing",
    "Pipe {feature} has no first_ls, though other pipes do. Give it one, or clear them all.",
)
FIRST_FLOWS_DO_NOT_MEET = fatal(
    "first_flows_do_not_meet",
    "At node {feature} the first flows bring {brought_ls:.2f} l/s, but the node draws "
    "{draw_ls:.2f} l/s. Correct first_ls, which is positive along the pipe's line.",
)


def own_first_flows_m3s(supply: Supply, journal: Journal) -> Floats | None:
    """The user's first flows, checked at every node."""
    network = supply.network
    pipes = network.pipes
    missing = network.carries_water & np.isnan(pipes.first_ls)
    if missing.sum() == len(supply.pipes):
        return None
    pipes.report(journal, FIRST_FLOW_MISSING, missing)
    journal.check()
    brought_ls = -network.outflow(np.where(network.carries_water, pipes.first_ls, 0))
    off = np.abs(brought_ls - supply.net_draw_ls) > ROUNDING_LS * (network.degree + 1) / 2
    off &= network.node_is_fed & np.isnan(supply.held_head_m)
    details = {"brought_ls": brought_ls, "draw_ls": supply.net_draw_ls}
    network.nodes.report(journal, FIRST_FLOWS_DO_NOT_MEET, off, **details)
    journal.check()
    return pipes.first_ls[supply.pipes] / 1000


def first_flows_m3s(supply: Supply, journal: Journal) -> Floats:
    """The user's; or else the flows if all pipes were of one size.

    Those send water the short way and share it between parallel mains.
    """
    own_m3s = own_first_flows_m3s(supply, journal)
    if own_m3s is not None:
        return own_m3s
    resistance = RESISTANCE_S2_M6 * supply.network.pipes.length_m[supply.pipes]

    def losses(flow_m3s: Floats) -> tuple[Floats, Floats]:
        size_m3s = np.abs(flow_m3s)
        loss_m = resistance * flow_m3s * (size_m3s + CREEPING_M3S)
        return loss_m, resistance * (2 * size_m3s + CREEPING_M3S)

    level_sources = replace(supply, held_head_m=supply.held_head_m * 0)
    return level_sources.solve(losses, journal).flow_m3s
