"""A curve in one cell: `[0 40; 25 36.5; 50 22]`, pairs of flow in l/s and head in m.

The brackets may be left out. We write them, because they show that no format has cut the text.
"""

import numpy as np

from ..base.arrays import Floats
from ..base.cells import as_number


def read_curve(text: str) -> Floats:
    """Points by rising flow, which is given in m³/s. Raises ValueError."""
    text = text.strip()
    if text.startswith("[") != text.endswith("]"):
        raise ValueError(text)
    pairs = [one.replace(",", ".").split() for one in text.strip("[]").split(";") if one.strip()]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise ValueError(text)
    points = np.array([[as_number(cell) for cell in pair] for pair in pairs])
    if points[0, 0] < 0 or (np.diff(points[:, 0]) <= 0).any():
        raise ValueError(text)
    return points * [1e-3, 1]


def write_curve(points: Floats) -> str:
    return "[" + "; ".join(f"{1000 * flow:.8g} {head_m:.8g}" for flow, head_m in points) + "]"
