"""An engine table as QGIS fields and features, with the user's other columns passed through."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime

from ..engine.base.arrays import Geometries
from ..engine.base.journal import Journal
from ..engine.base.table import MIDNIGHT, Column, Table, columns_of, is_blank
from ..engine.plan.frame import Frame
from ..engine.reading.features import Features, passed_cells
from ..engine.reading.provenance import NOTE_COLUMN, is_tracked, write_notes
from ..engine.reading.renames import Renames
from .compat import make_field

WKB_TYPES = {
    "point": QgsWkbTypes.Type.Point,
    "line": QgsWkbTypes.Type.LineString,
    "lines": QgsWkbTypes.Type.MultiLineString,
    "polygon": QgsWkbTypes.Type.MultiPolygon,
    "none": QgsWkbTypes.Type.NoGeometry,
}


@dataclass(frozen=True)
class Content:
    geometry: str
    crs: Any
    fields: Any
    columns: list[list[Any]]
    wkb: list[bytes | None]
    style: str = ""

    def features(self) -> Iterator[Any]:
        for wkb, *values in zip(self.wkb, *self.columns, strict=True):
            feature = QgsFeature(self.fields)
            feature.setAttributes(values)
            if wkb is not None:
                geometry = QgsGeometry()
                geometry.fromWkb(wkb)
                if geometry.wkbType() == QgsWkbTypes.Type.Polygon:
                    geometry.convertToMultiType()
                feature.setGeometry(geometry)
            yield feature


def content_of(
    table: Table,
    geometry: str,
    frame: Frame,
    source: Features | None,
    renames: Renames,
    journal: Journal,
) -> Content:
    shapes, passed = frame.from_metres(table.geometry), passed_cells(table, source, renames)
    return content_in(table, geometry, shapes, frame.crs, passed, journal)


def content_in(
    table: Table,
    geometry: str,
    shapes: Geometries,
    crs: Any,
    passed: Iterable[tuple[Any, str, list[Any]]],
    journal: Journal,
) -> Content:
    """`shapes` are in that CRS, which may be None."""
    fields, columns = QgsFields(), []
    for name, column in columns_of(type(table)).items():
        journal.advance()
        fields.append(make_field(name, column.type))
        columns.append(_cells(getattr(table, name), column))
    for kind, name, cells in passed:
        field = make_field(name, "text") if kind is None else QgsField(kind)
        field.setName(name)
        field.setConstraints(type(field.constraints())())  # cutting a pipe repeats its values
        fields.append(field)
        columns.append(cells)
    if is_tracked(type(table)):
        fields.append(make_field(NOTE_COLUMN, "text"))
        columns.append(write_notes(table))
    journal.advance()
    crs = QgsCoordinateReferenceSystem() if crs is None else crs
    return Content(
        geometry, crs, fields, columns, shapely.to_wkb(shapes, output_dimension=2).tolist()
    )


@cache
def _moment(hours: float) -> Any:
    return QDateTime(MIDNIGHT).addSecs(round(3600 * hours))


def _cells(values: np.ndarray, column: Column) -> list[Any]:
    if not (filled := ~is_blank(values)).any():
        return [None] * len(values)
    cells = np.full(len(values), None, object)
    if column.type == "time":
        cells[filled] = [*map(_moment, values[filled])]
    else:
        cells[filled] = values[filled].astype(int) if column.type == "flag" else values[filled]
    return cells.tolist() if column.type != "text" else [one and str(one) for one in cells.tolist()]
