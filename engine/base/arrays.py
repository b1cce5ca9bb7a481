"""Array types and the few array operations that several steps share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

Floats = NDArray[np.float64]
Ints = NDArray[Any]  # numpy, scipy and shapely each return their own integer width
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]
Geometries = NDArray[np.object_]

SORTED_FROM = 1000  # values; numpy 1.24 takes them one at a time unless they are sorted


def sum_by(group: Ints, values: Floats, count: int) -> Floats:
    """Total of the values in each of `count` groups."""
    return np.bincount(group, weights=values, minlength=count).astype(float)


def max_by(group: Ints, values: Floats, count: int) -> Floats:
    """Largest value in each group; NaN for a group that has none."""
    largest = np.full(count, np.nan)
    values = np.broadcast_to(values, group.shape)
    rows = np.flatnonzero(~np.isnan(values))  # many columns are nearly all blank
    if len(rows) < SORTED_FROM:
        np.fmax.at(largest, group[rows], values[rows])
        return largest
    rows = rows[np.argsort(group[rows], kind="stable")]
    firsts = np.flatnonzero(np.diff(group[rows], prepend=group[rows[0]] - 1))
    largest[group[rows[firsts]]] = np.maximum.reduceat(values[rows], firsts)
    return largest


def least_in_group(group: Ints, *keys: NDArray[Any]) -> Ints:
    """For each group that occurs, the row with the least keys; earlier keys decide first."""
    order = np.lexsort((*reversed(keys), group))
    return order[np.unique(group[order], return_index=True)[1]]


def rows_by_group(group: Ints) -> list[Ints]:
    """The rows of each group that occurs, in ascending order of the groups."""
    if not len(group):
        return []
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For `counts[i]` items of each owner i: every item's owner, and its place within that."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def components(first: Ints, second: Ints, count: int) -> Ints:
    """Connected component of each of `count` vertices, given the two ends of each edge."""
    graph = sparse.coo_matrix((np.ones(len(first)), (first, second)), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]


def subtree_sums(values: Floats, below: Ints, far_first: Ints) -> Floats:
    """Each node's value and those of all that lead to it. Roots have -1 below them."""
    total, parent = [*values.tolist(), 0.0], below.tolist()
    for node in far_first.tolist():
        total[parent[node]] += total[node]
    return np.array(total[:-1])


def or_else(values: Floats, fallback: Floats | float) -> Floats:
    """The values, with the fallback where they are blank."""
    return np.where(np.isnan(values), fallback, values)


def round_up_to_1_2_5(value: float) -> float:
    """The next of ... 0.5, 1, 2, 5, 10 ..., for a step or a scale bar."""
    steps = np.outer(10.0 ** np.arange(-3, 7), [1, 2, 5]).ravel()
    return float(steps[np.searchsorted(steps[:-1], value)])
