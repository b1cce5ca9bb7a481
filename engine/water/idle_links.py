"""Links that are open but can carry nothing, and so count as closed."""

import numpy as np

from ..arrays import Bools, Floats, components, sum_by
from ..hydraulics.reach import Reach
from ..plan.network import Network
from .devices import at_tank_limits, gates_of


def idle_links(network: Network, level_m: Floats, is_known: Bools) -> Bools:
    """Those barred both ways, and the one-way exits of a piece that no water can enter.

    A check valve or a pump with a curve stays open if nothing is drawn behind it, which gives the
    still water there a head.
    """
    rows, nodes = np.flatnonzero(network.carries_water), network.nodes
    idle = np.zeros(len(network.pipes), bool)
    gates = at_tank_limits(gates_of(network, rows, is_known), network, rows, level_m[:, None])
    if not len(gates.links):
        return idle
    start, end = network.start[rows], network.end[rows]
    forward, backward = np.ones((2, len(rows), 1), bool)
    forward[gates.links], backward[gates.links] = gates.most_m3s > 0, gates.least_m3s < 0
    dry = ~Reach(start, end, len(nodes))(forward, backward, network.is_source)[:, 0]
    barred = ~(forward | backward)[:, 0]
    within = dry[start] & dry[end] & ~barred
    piece = components(start[within], end[within], len(nodes))
    draws = (nodes.demand_ls > 0) | (nodes.emitter_k > 0)
    thirsty = dry & (sum_by(piece, draws * 1.0, len(nodes)) > 0)[piece]
    needs_water = np.zeros(len(rows), bool)
    needs_water[gates.links[gates.side != 0]] = needs_water[gates.links[gates.cautious]] = True
    exits = (dry[start] != dry[end]) & (thirsty[start] | thirsty[end])
    idle[rows] = barred | exits | (needs_water & dry[start])
    return idle
