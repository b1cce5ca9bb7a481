"""Which pipes lie in loops, and which of those form one run between forks."""

import numpy as np
from scipy.sparse import csgraph

from ..base.arrays import Ints, least_in_group
from .network import Network

NOT_IN_A_LOOP = -1


def spanning_forest(network: Network) -> tuple[Ints, Ints, Ints]:
    """The shortest ways from one source of each part, through the pipes that carry water.

    Returns the nodes other than those sources, farthest first; then each node's parent, and the
    pipe to that parent.
    """
    sources = np.flatnonzero(network.is_source & network.node_is_fed)
    roots = sources[least_in_group(network.part[sources], sources)]
    distance_m, parent, _ = csgraph.dijkstra(
        network.graph(network.carries_water),
        directed=False,
        indices=roots,
        min_only=True,
        return_predecessors=True,
    )
    rows = np.flatnonzero(network.carries_water)
    start, end = network.start[rows], network.end[rows]
    child = np.where(parent[end] == start, end, np.where(parent[start] == end, start, -1))
    branches = least_in_group(child, network.pipes.length_m[rows])
    branches = branches[child[branches] >= 0]
    pipe = np.full(len(network.nodes), -1)
    pipe[child[branches]] = rows[branches]
    children = np.flatnonzero(parent >= 0)
    return children[np.argsort(-distance_m[children], kind="stable")], parent, pipe


def loop_runs(network: Network) -> Ints:
    """A number shared by the pipes that lie in exactly the same loops; NOT_IN_A_LOOP otherwise.

    Each pipe that closes a loop gets a random 63-bit tag, which is passed by exclusive-or along
    the tree path that it closes. Pipes in the same loops end up with the same tag.
    """
    children, parent, pipe_up = spanning_forest(network)
    closers = np.setdiff1d(np.flatnonzero(network.carries_water), pipe_up)
    tag = np.zeros(len(network.pipes), np.int64)
    tag[closers] = np.random.default_rng(0).integers(1, 2**63 - 1, len(closers))
    at_nodes = np.zeros(len(network.nodes), np.int64)
    for ends in (network.start, network.end):
        np.bitwise_xor.at(at_nodes, ends[closers], tag[closers])
    carried = at_nodes.tolist()
    for child, above in zip(children.tolist(), parent[children].tolist(), strict=True):
        carried[above] ^= carried[child]
    tag[pipe_up[children]] = np.array(carried)[children]
    return np.where(tag == 0, NOT_IN_A_LOOP, np.unique(tag, return_inverse=True)[1])
