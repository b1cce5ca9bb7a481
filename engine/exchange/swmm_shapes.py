"""The area of each of SWMM's cross-sections, so that a round pipe can stand in for it."""

from collections.abc import Mapping

import numpy as np

from ..base.language import tr
from .inp.sections import Line, LineError

# Full area over the height squared, or over height times width (SWMM's Reference Manual, volume 2).
BY_HEIGHT = {
    "CIRCULAR": np.pi / 4,
    "FORCE_MAIN": np.pi / 4,
    "FILLED_CIRCULAR": np.pi / 4,
    "EGG": 0.5105,
    "HORSESHOE": 0.8293,
    "GOTHIC": 0.6554,
    "CATENARY": 0.70277,
    "SEMIELLIPTICAL": 0.785,
    "BASKETHANDLE": 0.7862,
    "SEMICIRCULAR": 1.2697,
}
BY_WIDTH = {
    "RECT_CLOSED": 1.0,
    "RECT_OPEN": 1.0,
    "RECT_TRIANGULAR": 0.9,
    "RECT_ROUND": 0.9,
    "MODBASKETHANDLE": 0.9,
    "TRIANGULAR": 0.5,
    "PARABOLIC": 2 / 3,
    "POWER": 2 / 3,
    "HORIZ_ELLIPSE": np.pi / 4,
    "VERT_ELLIPSE": np.pi / 4,
    "ARCH": 0.7879,
}
ROUND = ("CIRCULAR", "FORCE_MAIN")
WITHOUT_SIZE = ("DUMMY", "IRREGULAR", "STREET")


def bore_of(line: Line, curves: Mapping[str, list[float]]) -> float:
    """The bore of a round pipe with one barrel's area, in the file's unit; NaN if unknown."""
    shape = line.text(1).upper()
    if shape in WITHOUT_SIZE:
        return np.nan
    if shape not in (*BY_HEIGHT, *BY_WIDTH, "TRAPEZOIDAL", "CUSTOM"):
        raise LineError(tr("'{word}' is not a shape that SWMM has", word=line.text(1)))
    height = line.positive(2)
    if shape in ROUND:
        return height
    if shape == "FILLED_CIRCULAR":
        angle = 2 * np.arccos(1 - 2 * min(line.value(3, 0, low=0) / height, 0.99))
        area = height**2 * (2 * np.pi - angle + np.sin(angle)) / 8
    elif shape in BY_HEIGHT:
        area = BY_HEIGHT[shape] * height**2
    elif shape == "TRAPEZOIDAL":
        sides = line.value(4, 0, low=0) + line.value(5, 0, low=0)
        area = height * (line.value(3, low=0) + sides * height / 2)
    elif shape == "CUSTOM":
        if len(values := curves.get(line.text(3).upper(), [])) < 2:
            raise LineError(
                tr("'{name}' is not in {section}", name=line.text(3), section="[CURVES]")
            )
        depth, width = np.array([0, 0, *values[: len(values) // 2 * 2], 1, 0]).reshape(-1, 2).T
        area = height**2 * float(np.diff(depth.clip(0, 1)) @ (width[1:] + width[:-1]) / 2)
    elif shape.endswith(("ELLIPSE", "ARCH")) and (not line.value(3, 0) or line.value(4, 0)):
        return np.nan  # a standard size, by its number
    else:
        area = BY_WIDTH[shape] * height * line.positive(3)
    return float(np.sqrt(4 * max(area, 0) / np.pi))
