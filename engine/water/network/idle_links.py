"""Links that are open but can carry nothing, and so count as closed."""

import numpy as np

from ...base.arrays import Bools, Floats, components, sum_by
from ...hydraulics.reachability import Reachability
from ...plan.network import Network
from .devices import at_tank_limits, controls_of


def idle_links(network: Network, level_m: Floats, is_known: Bools) -> Bools:
    """Finds the links that are barred both ways, or that lead out of a piece no water enters.

    A check valve or a pump with a curve stays open if nothing is drawn behind it, which gives the
    still water there a head.
    """
    rows, nodes = np.flatnonzero(network.carries_water), network.nodes
    idle = np.zeros(len(network.pipes), bool)
    controls = at_tank_limits(controls_of(network, rows, is_known), network, rows, level_m[:, None])
    if not len(controls.links):
        return idle
    start, end = network.start[rows], network.end[rows]
    forward, backward = np.ones((2, len(rows), 1), bool)
    forward[controls.links], backward[controls.links] = (
        controls.most_m3s > 0,
        controls.least_m3s < 0,
    )
    dry = ~Reachability(start, end, len(nodes))(forward, backward, network.is_source)[:, 0]
    barred = ~(forward | backward)[:, 0]
    within = dry[start] & dry[end] & ~barred
    piece = components(start[within], end[within], len(nodes))
    draws = (nodes.demand_ls > 0) | (nodes.emitter_k > 0)
    thirsty = dry & (sum_by(piece, draws * 1.0, len(nodes)) > 0)[piece]
    needs_water = np.zeros(len(rows), bool)
    needs_water[controls.links[controls.side != 0]] = needs_water[
        controls.links[controls.cautious]
    ] = True
    exits = (dry[start] != dry[end]) & (thirsty[start] | thirsty[end])
    idle[rows] = barred | exits | (needs_water & dry[start])
    return idle
