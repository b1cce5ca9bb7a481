"""Units and physical constants that several parts share."""

import numpy as np

from .arrays import Floats

GRAVITY_MS2 = 9.81
HOUR_S, DAY_S = 3600, 86_400
FOOT_M = 0.3048
M2_PER_HA = 10_000
M3H_PER_LS = 3.6


def area_m2(inner_m: Floats) -> Floats:
    """The section of a round pipe, π d² / 4."""
    return np.pi / 4 * inner_m**2
