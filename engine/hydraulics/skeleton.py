"""A network reduced to what needs iterating.

Dead-end branches are stripped, as their flows follow from the draws. Each run of pipes between two
forks becomes one chain, with one unknown flow.

It all follows from one depth-first walk. In the walk's order a node's descendants come right after
it, so sums over branches and along paths are running totals, and a chain's pipes lie side by side.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats, Ints
from .sums import differencing, summing


class Skeleton:
    """`kept` nodes stay forks. `whole` links come last, each a chain in its own direction.

    Every other link is a pipe, whose loss only changes sign with its flow. Every node must be
    joined to a kept one.
    """

    def __init__(self, start: Ints, end: Ints, kept: Bools, whole: Ints) -> None:
        kept = kept.copy()
        kept[start[whole]] = kept[end[whole]] = True
        is_pipe = np.ones(len(start), bool)
        is_pipe[whole] = False
        pipes = np.flatnonzero(is_pipe)
        self._order, parent = _walk(start[pipes], end[pipes], kept)
        count = len(kept)
        self._place = np.empty(count, int)
        self._place[self._order] = np.arange(count)
        # From here on a node goes by its place in the walk.
        start, end, kept = self._place[start], self._place[end], kept[self._order]
        above = np.append(self._place, -1)[parent[self._order]]
        self._after = _ends_of_subtrees(above)

        first, second = np.minimum(start, end), np.maximum(start, end)
        link_up = np.full(count, -1)
        on_tree = pipes[above[second[pipes]] == first[pipes]]
        link_up[second[on_tree]] = on_tree
        self._below = np.flatnonzero(link_up >= 0)
        self._tree_links = link_up[self._below]
        is_pipe[self._tree_links] = False
        closers = np.flatnonzero(is_pipe)

        marked = kept.copy()
        marked[start[closers]] = marked[end[closers]] = True
        running = np.append(0, np.cumsum(marked))
        in_core = (running[self._after] > running[:-1])[self._below]
        self._branch_nodes, self.branches = self._below[~in_core], self._tree_links[~in_core]
        lower = self._below[in_core]
        along = np.argsort(np.append(2 * lower, 2 * second[closers] + 1), kind="stable")
        self.links = np.append(np.append(self._tree_links[in_core], closers)[along], whole)
        tail = np.append(np.append(above[lower], second[closers])[along], start[whole])
        head = np.append(np.append(lower, first[closers])[along], end[whole])
        # The node whose branch a link feeds; past the last place where it feeds none.
        self._fed = np.full(len(self.links), count)
        self._fed[: len(along)] = np.append(lower, np.full(len(closers), count))[along]

        is_fork = kept | (np.bincount(np.append(tail, head), minlength=count) > 2)
        fork_number = np.cumsum(is_fork) - 1
        self.forks = self._order[is_fork]
        begins = is_fork[tail]
        self.chain = np.cumsum(begins) - 1
        self._firsts, self.lasts = np.flatnonzero(begins), np.flatnonzero(is_fork[head])
        self.start, self.end = fork_number[tail[self._firsts]], fork_number[head[self.lasts]]
        self._roots = np.flatnonzero(above < 0)
        self._root_forks = fork_number[self._roots]

        self._sense = np.ones((len(start), 1))  # of each link's line, against the walk
        self._sense[self.links, 0] = np.where(start[self.links] == tail, 1.0, -1.0)
        self._sense[self.branches, 0] = np.where(end[self.branches] == self._branch_nodes, 1.0, -1)
        self.over_chains = summing(self.chain, len(self._firsts))
        self.out_of_forks = differencing(self.start, self.end, len(self.forks))
        self._onto_subtrees = differencing(np.arange(count), self._after, count + 1)

    def carried(self, draw_m3s: Floats) -> tuple[Floats, Floats, Floats]:
        """The flows in `links` and `branches` if the walk's tree fed all; and the forks' draws.

        The true flow in a link is this one plus its chain's flow.
        """
        running = np.zeros((len(draw_m3s) + 1, draw_m3s.shape[1]))
        np.cumsum(draw_m3s.take(self._order, axis=0), axis=0, out=running[1:])
        beyond = running.take(np.append(self._after, len(draw_m3s)), axis=0) - running
        at_forks = np.zeros((len(self.forks), draw_m3s.shape[1]))
        at_forks[self._root_forks] = beyond[self._roots]
        return beyond.take(self._fed, axis=0), beyond.take(self._branch_nodes, axis=0), at_forks

    def chain_flows(self, flow_m3s: Floats, carried_m3s: Floats) -> Floats:
        """Each chain's flow, from the flows of all the links."""
        first = self.links[self._firsts]
        return flow_m3s[first] * self._sense[first] - carried_m3s[self._firsts]

    def on_all_links(self, in_links: Floats, in_branches: Floats) -> Floats:
        """Flows or losses, turned to run along each link's own line."""
        values = np.empty((len(self._sense), in_links.shape[1]))
        values[self.links], values[self.branches] = in_links, in_branches
        values *= self._sense
        return values

    def heads(self, fork_head_m: Floats, link_loss_m: Floats, branch_loss_m: Floats) -> Floats:
        """The head at every node, from the forks' heads and the losses down the tree."""
        rise_m = np.empty((len(self._order) + 1, link_loss_m.shape[1]))
        rise_m[self._fed], rise_m[self._branch_nodes] = -link_loss_m, -branch_loss_m
        rise_m[self._roots] = fork_head_m[self._root_forks]
        return np.cumsum(self._onto_subtrees @ rise_m[:-1], axis=0).take(self._place, axis=0)


def _walk(start: Ints, end: Ints, kept: Bools) -> tuple[Ints, Ints]:
    """The nodes depth first from the kept ones, and each one's parent; -1 for a root."""
    count = len(kept)
    has_pipe = np.bincount(np.append(start, end), minlength=count) > 0
    seeds = np.flatnonzero(kept & has_pipe)
    tails = np.concatenate([start, end, np.full(len(seeds), count)]).astype(np.int32)
    heads = np.concatenate([end, start, seeds]).astype(np.int32)
    graph = sparse.csr_matrix((np.ones(len(tails)), (tails, heads)), shape=(count + 1,) * 2)
    order, parent = csgraph.depth_first_order(graph, count)
    parent = np.where((parent < 0) | (parent == count), -1, parent)
    return np.append(order[1:], np.flatnonzero(~has_pipe)), parent


def _ends_of_subtrees(above: Ints) -> Ints:
    """The place after each node's last descendant, by following last children in doubling jumps."""
    last = np.arange(len(above))
    children = np.flatnonzero(above >= 0)
    last[above[children]] = children
    while not np.array_equal(further := last[last], last):
        last = further
    return last + 1
