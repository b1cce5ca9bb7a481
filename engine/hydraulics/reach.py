"""Which nodes water can get to, when some links pass it one way and some not at all."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..arrays import Bools, Ints


def reached(start: Ints, end: Ints, forward: Bools, backward: Bools, feeds: Bools) -> Bools:
    """Nodes by cases. `forward` and `backward` are links by cases: where water may pass."""
    count, cases = len(feeds), forward.shape[1]
    tails, heads = np.append(start, end), np.append(end, start)
    order = np.argsort(tails, kind="stable")
    # The cases are copies of one graph, in which a barred link leads back to where it began.
    passable = np.concatenate([forward, backward])[order].T
    shift = count * np.arange(cases)[:, None]
    targets = np.where(passable, heads[order], tails[order]) + shift
    targets = np.append(targets, np.flatnonzero(feeds) + shift).astype(np.int32)
    exits = np.tile(np.bincount(tails, minlength=count), cases)
    starts = np.concatenate([[0], np.cumsum(exits), [len(targets)]]).astype(np.int32)
    root = count * cases
    graph = sparse.csr_matrix((np.ones(len(targets)), targets, starts), shape=(root + 1,) * 2)
    found = np.zeros(root + 1, bool)
    found[csgraph.breadth_first_order(graph, root, return_predecessors=False)] = True
    return found[:-1].reshape(cases, count).T
