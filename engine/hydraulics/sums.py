"""Sums of rows by group, set up once and then taken for many cases at a time."""

import numpy as np
from scipy import sparse

from ..base.arrays import Ints


def summing(group: Ints, count: int) -> sparse.csc_matrix:
    """The matrix that adds up rows by their group."""
    return _by_columns(np.ones(len(group)), group, 1, count)


def differencing(plus: Ints, minus: Ints, count: int) -> sparse.csc_matrix:
    """The matrix that adds each row to one group and takes it from another."""
    signs = np.tile([1.0, -1.0], len(plus))
    return _by_columns(signs, np.column_stack([plus, minus]).ravel(), 2, count)


def _by_columns(values: np.ndarray, rows: Ints, each: int, count: int) -> sparse.csc_matrix:
    starts = np.arange(0, len(rows) + 1, each, dtype=np.int32)
    return sparse.csc_matrix(
        (values, rows.astype(np.int32), starts), shape=(count, len(starts) - 1)
    )
