"""Which nodes water can get to, when some links pass it one way and some not at all."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Bools, Ints


class Reachability:
    def __init__(self, start: Ints, end: Ints, count: int) -> None:
        tails, heads = np.append(start, end), np.append(end, start)
        self._order = np.argsort(tails)
        self._tails, self._heads = (one[self._order].astype(np.int32) for one in (tails, heads))
        self._exits = np.bincount(tails, minlength=count)

    def __call__(self, forward: Bools, backward: Bools, feeds: Bools) -> Bools:
        """Nodes by cases. `forward` and `backward` are links by cases: where water may pass.

        `feeds` are the nodes that it starts from, for all the cases or with a column for each.
        """
        feeds = feeds.reshape(len(feeds), -1)
        count, cases = len(feeds), max(forward.shape[1], feeds.shape[1])
        # The cases are copies of one graph, in which a barred link leads back to where it began.
        passable = np.concatenate([forward, backward])[self._order].T
        shift = count * np.arange(cases, dtype=np.int32)[:, None]
        targets = np.where(passable, self._heads, self._tails) + shift
        fed = np.flatnonzero(np.broadcast_to(feeds, (count, cases)).T)
        targets = np.append(targets, fed.astype(np.int32))
        starts = np.concatenate([[0], np.cumsum(np.tile(self._exits, cases)), [len(targets)]])
        root = count * cases
        graph = sparse.csr_matrix(
            (np.ones(len(targets)), targets, starts.astype(np.int32)), shape=(root + 1,) * 2
        )
        found = np.zeros(root + 1, bool)
        found[csgraph.breadth_first_order(graph, root, return_predecessors=False)] = True
        return found[:-1].reshape(cases, count).T
