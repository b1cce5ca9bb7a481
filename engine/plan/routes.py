"""Ways through a network, from node to node."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats
from ..base.cells import as_names
from ..base.journal import Journal, fatal
from .graph import Graph
from .loops import Walk
from .network import Network

UNKNOWN_NODE = fatal(
    "unknown_node",
    "The route names node '{feature}', which is not in the fed network. List node ids with "
    "commas between them.",
)


def route_stops(network: Graph[Any, Any], route: str, journal: Journal) -> list[int]:
    row_of = {name: row for row, name in enumerate(network.nodes.id) if network.node_is_fed[row]}
    names = as_names(route)
    if len(names) == 1 and names[0] not in row_of:  # written like 1-2-5, or 1 2 5
        names = [name for name in re.split(r"[\s\-–]+", names[0]) if name] or names
    for name in names:
        if name not in row_of:
            journal.add(UNKNOWN_NODE, name)
    journal.check()
    return [row_of[name] for name in names]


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
    largest_first = np.argsort(-np.abs(np.nan_to_num(flow)).round(6), kind="stable")
    rank = np.argsort(largest_first) + 1.0  # distinct, so that a tree edge's weight names its pipe
    tree = csgraph.minimum_spanning_tree(network.graph(network.carries_water, rank))
    return np.isin(rank, tree.data)
