"""The heads that agree best with losses that do not quite close round their loops."""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .elimination import Conductances
from .sums import differencing

DOUBT = 1e9  # how much more readily a pipe that is not trusted takes a misfit


def fit_heads(
    start: Ints, end: Ints, known_head_m: Floats, loss_m: Floats, trusted: Bools | bool = True
) -> tuple[Floats, Floats]:
    """Each pipe's misfit, and the heads, by least squares. Losses are signed along the pipes."""
    unknown = np.isnan(known_head_m)
    count = int(unknown.sum())
    row = np.where(unknown, np.cumsum(unknown) - 1, count)
    head_m = np.nan_to_num(known_head_m)
    weight = np.where(trusted, 1.0, 1 / DOUBT) * np.ones(len(loss_m))
    pull = differencing(row[end], row[start], count + 1) @ (
        weight * (head_m[start] - head_m[end] - loss_m)
    )
    system = Conductances(row[start], row[end], count, 1)
    head_m += system.solve(weight[:, None], pull[:, None, None])[row, 0, 0]
    return head_m[start] - head_m[end] - loss_m, head_m
