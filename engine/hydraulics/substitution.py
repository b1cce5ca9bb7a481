"""Heads from inflows through one set of conductances, for thousands of sets of inflows.

SuperLU factorises the matrix once, as L D Lᵀ, but would then solve one set at a time. Rows at the
same height of the elimination tree do not depend on each other, so here each such level is one
product for all the sets. The narrow top of the tree is inverted as a whole.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..base.arrays import Floats, Ints

TOP_PER_ROOT = 6  # rows in the dense top, for the square root of all the rows


class Substitution:
    """For a symmetric matrix that is positive definite. Its rows are taken in the `order`."""

    def __init__(self, matrix: sparse.csc_matrix) -> None:
        options = {"SymmetricMode": True, "Equil": False}
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
        count, lower = matrix.shape[0], sparse.tril(factors.L, -1, "csc")
        height = _heights(lower)
        rows = np.argsort(height, kind="stable")
        self.order: Ints = np.argsort(factors.perm_c)[rows]
        lower, self._pivots = lower.tocsr()[rows][:, rows], factors.U.diagonal()[rows, None]
        firsts = np.append(np.flatnonzero(np.diff(height[rows], prepend=-1)), count)
        top = firsts[firsts >= count - TOP_PER_ROOT * np.sqrt(count)][0]
        levels = [slice(*ends) for ends in pairwise(firsts[firsts <= top].tolist())]
        self._top, upper = slice(top, count), lower.T.tocsr()
        self._down = [(one, lower[one, : one.start]) for one in (*levels[1:], self._top)]
        self._up = [(one, upper[one]) for one in reversed(levels)]
        inverse = np.linalg.inv(lower[top:, top:].toarray() + np.eye(count - top))
        self._top_inverse = inverse.T @ (inverse / self._pivots[top:])

    def solve(self, values: Floats) -> None:
        """Turns inflows, rows by sets, into heads."""
        for level, before in self._down:
            values[level] -= before @ values[: level.start]
        values[self._top] = self._top_inverse @ values[self._top]
        values[: self._top.start] /= self._pivots[: self._top.start]
        for level, after in self._up:
            values[level] -= after @ values


def _heights(lower: sparse.csc_matrix) -> Ints:
    """One more than the greatest among the rows that each row depends on."""
    count, has_parent = lower.shape[0], np.diff(lower.indptr) > 0
    parent, height = np.full(count, count), [0] * (count + 1)
    parent[has_parent] = np.minimum.reduceat(lower.indices, lower.indptr[:-1][has_parent])
    for row, above in enumerate(parent.tolist()):
        height[above] = max(height[above], height[row] + 1)
    found, entries = np.array(height[:-1]), lower.tocoo()
    # An entry that was too small to store may have hidden a parent.
    while (is_low := found[entries.row] <= found[entries.col]).any():
        np.maximum.at(found, entries.row[is_low], found[entries.col[is_low]] + 1)
    return found
