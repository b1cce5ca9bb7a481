"""How much room each node has for a label, so that a map can thin labels by scale."""

import numpy as np
from scipy.spatial import cKDTree

from .graph import G

NEIGHBOURS = (4, 12, 48)


def with_label_room(network: G) -> G:
    """A node is labelled once the nearest more important node is far enough away on the page."""
    nodes, xy = network.nodes, network.node_xy
    key_node = network.is_root | nodes.stands_out
    pipes_m = network.sum_at_nodes(network.pipes.length_m).round(2)
    rank = np.argsort(np.lexsort((-pipes_m, network.degree < 3, ~key_node)))
    tree, room_m, rows = cKDTree(xy), np.zeros(len(xy)), np.arange(len(xy))
    for count in NEIGHBOURS:  # the first few settle most nodes
        distance_m, neighbour = tree.query(xy[rows], k=min(count, len(xy)))
        outranked = rank[neighbour] < rank[rows, None]
        room_m[rows] = np.where(outranked, distance_m, 2 * distance_m[:, -1:]).min(axis=1)
        rows = rows[~outranked.any(axis=1)]
    return network.with_nodes(nodes.updated(room_m=room_m.round(1)))
