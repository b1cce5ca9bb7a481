"""Where a layer of contours or spot heights keeps its heights: in a column, or in Z."""

from typing import TypeVar

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, max_by
from ..base.journal import Journal, fatal, info
from ..columns import Contours
from .attributes import RawLayer, Renames, read_table

T = TypeVar("T", bound=Contours)

LEVEL_WITHIN_M = 0.01
USUAL_NAMES = {
    *("height_m", "elev_m", "elev", "elevation", "height", "contour", "altitude", "alt", "ele"),
    *("z", "h", "висота", "відмітка", "позначка"),
}

NO_HEIGHT_COLUMN = fatal(
    "no_height_column",
    "It is not clear where the {feature} layer keeps its heights. Name the height column, one of: "
    "{known}.",
)
HEIGHT_COLUMN = info("height_column", "Heights of the {feature} layer are taken from '{column}'.")


def read_heights(
    table: type[T],
    raw: RawLayer,
    drawn: Geometries,
    renames: Renames,
    unit_m: float,
    journal: Journal,
) -> T:
    """From the column named; else from the one column with a usual name; else from Z.

    `drawn` is the geometry as it came, with its Z.
    """
    key = f"{table.layer_name}.height_m"
    if not renames.get(key):
        usual = [name for name in raw.cells if name.casefold() in USUAL_NAMES]
        z_m = _level_z_m(drawn)
        if len(usual) == 1:
            renames = {key: usual[0]}
            journal.add(HEIGHT_COLUMN, table.layer_name, column=usual[0])
        elif np.nan_to_num(z_m).any():
            renames, raw = {}, RawLayer(raw.geometry, raw.feature_ids, {"height_m": z_m.tolist()})
        elif len(drawn):
            journal.add(NO_HEIGHT_COLUMN, table.layer_name, known=", ".join(raw.cells))
    if unit_m != 1:
        renames = {key: f"{renames.get(key) or 'height_m'}*{unit_m!r}"}
    return read_table(table, raw, renames, journal)


def _level_z_m(geometry: Geometries) -> Floats:
    """NaN for a feature without Z, or whose Z varies."""
    xyz, row = shapely.get_coordinates(geometry, include_z=True, return_index=True)
    high_m, low_m = max_by(row, xyz[:, 2], len(geometry)), -max_by(row, -xyz[:, 2], len(geometry))
    return np.where(high_m - low_m <= LEVEL_WITHIN_M, high_m, np.nan)
