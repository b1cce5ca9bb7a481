"""A table's rows as features, and the places that its columns give them."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..base.cells import as_text, has_three_decimals
from ..base.journal import Journal
from ..base.table import Table
from ..columns import Contours, Joints, Links, Places, Quarters
from .attributes import TABLE_NAMES, RawLayer, other_numbers
from .features import Features
from .matching import understood
from .renames import Renames, readable_columns
from .sheets import Sheet, Wanted, records_of
from .values import unit_of
from .vocabulary import PLACES

BY_PLACE = (("x", "y"), ("lon", "lat"), ("wkt",))


def wanted_for(table: type[Table], renames: Renames) -> Wanted:
    """How the header of this layer's table is known."""
    units = {name: unit_of(column) for name, column in readable_columns(table).items()}
    units |= {other: "m" for name, other in TABLE_NAMES.items() if name in units}
    needs: list[tuple[str, ...]]
    if issubclass(table, Links):
        needs = [("from_node", "to_node"), ("id",), ("wkt",)]
    elif issubclass(table, Joints):
        needs = [("id",), *BY_PLACE]
    elif issubclass(table, Quarters):
        needs = [("area_ha",), ("people",), ("wkt",)]
    elif issubclass(table, Contours):
        needs = [*BY_PLACE]
    else:
        needs = [*BY_PLACE, *((name,) for name in units if name not in ("id", "kind"))]
    prefix = f"{table.layer_name}."
    named = {key.removeprefix(prefix): one.header for key, one in renames.items()}
    return Wanted(table.layer_name, units, needs, named)


def _written(cell: Any) -> str:
    """A workbook's true number gets a fourth decimal, so that its point is not doubted."""
    text = as_text(cell)
    return text + "0" if isinstance(cell, float) and has_three_decimals(text) else text


def features_of(sheet: Sheet, wanted: Wanted, journal: Journal) -> Features:
    """The rows under the header, numbered as in the file."""
    records = records_of(sheet, wanted, journal)
    journal.check()
    cells: dict[str, Any] = {
        name: [_written(one.get(name)) or None for one in records.rows.values()]
        for name in records.headers
    }
    rows = np.array(list(records.rows))
    return Features(sheet.name, None, np.full(len(rows), None), rows, cells)


def with_places(features: Features, are_points: bool, journal: Journal) -> tuple[Features, bool]:
    """Gives shapes to a table from its WKT, or its x and y. Also tells if they are degrees."""
    found = understood("places", features.cells, dict.fromkeys(PLACES))
    headers = {name: matches[0].header for name, matches in found.items()}
    if "wkt" in headers:
        cells = dict(features.cells)
        shapes = np.array([as_text(one) or None for one in cells.pop(headers["wkt"])], object)
        return replace(
            features, geometry=shapely.from_wkt(shapes, on_invalid="ignore"), cells=cells
        ), False
    for axes in BY_PLACE[:2] if are_points else ():
        if {*axes} <= headers.keys():
            rows = Places(geometry=features.geometry, origin=features.ids)
            raw = RawLayer(features.geometry, features.ids, features.cells)
            x, y = (other_numbers(rows, raw, headers[axis], journal) for axis in axes)
            points = np.where(np.isnan(x + y), np.array(None), shapely.points(x, y))
            return replace(features, geometry=points), axes[0] == "lon"
    return features, False
