"""The sizes of flanges and casings."""

import numpy as np

from ..base.arrays import Floats
from ..columns import Pipes

CASING_ROOM_MM = 200.0  # a casing is at least this much wider than its pipe
NOMINAL_MM = np.array(
    [25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300, 350, 400, 450, *range(500, 2100, 100)]
)


def nominal_mm(pipes: Pipes) -> Floats:
    """The size of the flanges that suit each pipe. A plastic pipe is named by its outside."""
    is_outside = pipes.inner_mm < 0.97 * pipes.dn_mm
    wanted_mm = np.nan_to_num(np.where(is_outside, 0.94, 1) * pipes.dn_mm, nan=100)
    return NOMINAL_MM[np.abs(np.log(wanted_mm[:, None] / NOMINAL_MM)).argmin(axis=1)].astype(float)


def casing_mm(dn_mm: Floats) -> Floats:
    return NOMINAL_MM[np.searchsorted(NOMINAL_MM[:-1], dn_mm + CASING_ROOM_MM)].astype(float)
