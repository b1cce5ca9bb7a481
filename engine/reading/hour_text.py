"""A day in one cell: 24 figures from midnight, or the stretches of hours in which a pump runs."""

import re

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.cells import as_number


def read_hourly(text: str) -> Floats:
    """`[20 20 35 ...]`; the brackets may be left out. Raises ValueError."""
    text = text.strip()
    cells = re.split(r"[\s;]+|,\s+", text.strip("[] "))
    values = np.array([as_number(cell.replace(",", ".")) for cell in cells])
    if text.startswith("[") != text.endswith("]") or len(values) != 24 or not (values >= 0).all():
        raise ValueError(text)
    return values


def write_hourly(values: Floats) -> str:
    return "[" + " ".join(f"{value:.6g}" for value in values.round(9) + 0.0) + "]"


def read_hours(text: str) -> Bools:
    """`0-6; 22-24`, or `22-6`. Raises ValueError."""
    running = np.zeros(24, bool)
    for stretch in re.split("[;,]", text):
        start, end = (int(hour) for hour in re.split("[-–]", stretch))
        if not (0 <= start < 24 and 0 <= end <= 24 and start != end):
            raise ValueError(text)
        running[np.arange(start, end + 24 * (end < start)) % 24] = True
    return running
