"""Ways through a network, from node to node."""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..arrays import Bools, Floats, least_in_group
from .loops import Walk
from .network import Network


def shortest_walk(network: Network, start: int, goal: int, pipes: Bools) -> Walk | None:
    """Along the chosen pipes; None if they do not join the two nodes."""
    distance_m, parent = csgraph.dijkstra(
        network.graph(pipes), directed=False, indices=goal, return_predecessors=True
    )
    if np.isinf(distance_m[start]):
        return None
    nodes = [start]
    while nodes[-1] != goal:
        nodes.append(int(parent[nodes[-1]]))
    on_way = np.isin(network.start, nodes) & np.isin(network.end, nodes) & pipes
    step_between = {}
    for row in sorted(
        np.flatnonzero(on_way).tolist(), key=lambda row: -network.pipes.length_m[row]
    ):
        step_between[network.start[row], network.end[row]] = 2 * row
        step_between[network.end[row], network.start[row]] = 2 * row + 1
    return [step_between[pair] for pair in pairwise(nodes)]


def main_tree(network: Network, flow: Floats) -> Bools:
    """The pipes that join all the fed nodes, without loops, by the largest flows."""
    rows = np.flatnonzero(network.carries_water)
    rows = rows[np.argsort(-np.abs(flow[rows]).round(6), kind="stable")]
    low, high = np.sort([network.start[rows], network.end[rows]], axis=0).astype(np.int64)
    place = least_in_group(low * len(network.nodes) + high, np.arange(len(rows)))
    graph = sparse.csr_matrix((place + 1.0, (low[place], high[place])), (len(network.nodes),) * 2)
    chosen = csgraph.minimum_spanning_tree(graph).data.astype(int) - 1
    return np.isin(np.arange(len(network.pipes)), rows[chosen])
