"""Other ways for the water to go.

Cost is concave in flow, so a cheap network is nearly a tree, and each tree is a local optimum.
The search steps between trees by moving the weak point of a loop to another of its pipes.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...base.arrays import Bools, Floats, Ints, least_in_group
from ..network.model import Model

NEAR_SHARE, USUAL_STEP = 0.6, 2.5  # most moves go only a few pipes along the loop


class Rerouting:
    """The tree of the greatest flows, with all the known heads taken as one node."""

    def __init__(self, model: Model, flow_m3s: Floats, movable: Bools) -> None:
        root = len(model.is_known)
        self._start, self._end = (
            np.where(model.is_known[one], root, one) for one in (model.start, model.end)
        )
        self._flow_m3s, self._movable = flow_m3s, movable
        rank = np.argsort(np.argsort(-np.abs(flow_m3s).round(9), kind="stable")) + 1.0
        low, high = np.sort([self._start, self._end], axis=0).astype(np.int64)
        kept = least_in_group(low * (root + 1) + high, rank)
        graph = sparse.csr_matrix((rank[kept], (low[kept], high[kept])), shape=(root + 1,) * 2)
        tree = csgraph.minimum_spanning_tree(graph)
        self.is_weak = ~np.isin(rank, tree.data)
        self._parent = csgraph.breadth_first_order(tree, root, directed=False)[1]
        pipes = np.flatnonzero(~self.is_weak)
        self._up = np.full(root + 1, -1)
        start, end = self._start[pipes], self._end[pipes]
        self._up[np.where(self._parent[end] == start, end, start)] = pipes

    def moved(self, dice: np.random.Generator) -> tuple[Floats, Bools, int] | None:
        """New flows, the pipes that are then weak, and the one that has just become so."""
        weak = np.flatnonzero(self.is_weak & self._movable)
        if not len(weak):
            return None
        old = int(dice.choice(weak))
        pipes, signs = self._loop(old)
        if len(pipes) < 2 or not self._movable[pipes].all():
            return None
        place = int(dice.integers(1, len(pipes)))
        if dice.random() < NEAR_SHARE:
            place = int(dice.choice([-1, 1]) * min(dice.geometric(1 / USUAL_STEP), len(pipes) - 1))
        new, flow_m3s, is_weak = int(pipes[place]), self._flow_m3s.copy(), self.is_weak.copy()
        flow_m3s[pipes] -= signs * signs[place] * flow_m3s[new]
        is_weak[[old, new]] = False, True
        return flow_m3s, is_weak, new

    def _loop(self, weak: int) -> tuple[Ints, Floats]:
        """Its pipes in order from the weak one, and whether each runs the same way round."""
        onward, back = self._way_up(self._end[weak]), self._way_up(self._start[weak])
        while onward and back and onward[-1] == back[-1]:
            onward.pop(), back.pop()
        pipes = self._up[onward + back[::-1]]
        leaves = np.append(
            self._start[self._up[onward]] == onward, self._end[self._up[back]] == back
        )
        leaves[len(onward) :] = leaves[len(onward) :][::-1].copy()
        return np.append(weak, pipes), np.append(1.0, np.where(leaves, 1.0, -1.0))

    def _way_up(self, node: int) -> list[int]:
        nodes = []
        while self._parent[node] >= 0:
            nodes.append(node)
            node = self._parent[node]
        return nodes
