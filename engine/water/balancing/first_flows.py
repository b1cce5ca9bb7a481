"""The flows that sizing and the hand methods start from."""

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal, fatal
from ...hydraulics.curves import Curves, term
from ...hydraulics.newton import Load, Solver
from ..network.supply import Supply

ROUNDING_LS = 0.011  # per pipe at a node: flows are written to two decimals
RESISTANCE_S2_M6 = 1.0  # any value gives the same flows
CREEPING_M3S, USUAL_M3S = 1e-6, 0.01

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
    """The user's first flows, or else the flows that pipes of one size would carry.

    Those send water the short way, and share it between parallel mains.
    """
    own_m3s = own_first_flows_m3s(supply, journal)
    if own_m3s is not None:
        return own_m3s
    network, rows = supply.network, supply.pipes
    resistance = RESISTANCE_S2_M6 * (network.pipes.length_m / network.pipes.lines**2)[rows]
    curves = Curves(len(rows), [term(np.arange(len(rows)), _quadratic, resistance)])
    is_known = ~np.isnan(supply.held_head_m) | ~network.node_is_fed
    level = Load(curves, supply.net_draw_ls[:, None] / 1000, np.zeros((len(is_known), 1)))
    solver = Solver(network.start[rows], network.end[rows], is_known)
    usual_m3s = np.full(len(rows), USUAL_M3S)
    return solver.solve(level, usual_m3s, tick=journal.advance).flow_m3s[:, 0]


def _quadratic(flow_m3s: Floats, resistance: Floats) -> tuple[Floats, Floats]:
    size_m3s = np.abs(flow_m3s)
    loss_m = resistance * flow_m3s * (size_m3s + CREEPING_M3S)
    return loss_m, resistance * (2 * size_m3s + CREEPING_M3S)
