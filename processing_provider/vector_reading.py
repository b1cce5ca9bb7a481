"""A QGIS feature source as arrays, and a workbook as rows of cells."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal
from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ..engine.base.journal import Journal
from ..engine.base.language import tr
from ..engine.reading.features import Features
from ..engine.reading.sheets import Sheet
from .compat import plain, plain_column
from .projector import stated_crs

CANCEL_EVERY = 2000
# The engine mends invalid shapes and reports them; Processing would stop at the first.
UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


def read_features(source: Any, journal: Journal) -> Features:
    shapes, ids, rows = [], [], []
    for count, feature in enumerate(source.getFeatures(QgsFeatureRequest(), UNCHECKED)):
        if count % CANCEL_EVERY == 0:
            journal.advance()
        shapes.append(_wkb(feature.geometry()))
        ids.append(feature.id())
        rows.append(feature.attributes())
    cells: dict[str, Sequence[Any]] = {}
    for index, name in enumerate(source.fields().names()):
        journal.advance()
        values = plain_column([row[index] for row in rows])
        if source.fields().at(index).isNumeric():
            # Until a new feature is saved, its key holds a text such as "Autogenerate".
            values = (
                [
                    None if feature_id < 0 and not isinstance(one, int | float) else one
                    for feature_id, one in zip(ids, values, strict=True)
                ]
                if min(ids, default=0) < 0
                else values
            )
        pairs = zip(values, ids, strict=True)
        if name.casefold() != "fid" or any(
            0 <= key != one for one, key in pairs
        ):  # else it is the file's key
            cells[name] = values
    geometry = shapely.from_wkb(np.array(shapes, object), on_invalid="ignore")
    crs = stated_crs(source.sourceCrs())
    return Features(
        source.sourceName(),
        crs,
        geometry,
        np.array(ids, np.int64),
        cells,
        {one.name(): QgsField(one) for one in source.fields()},
    )


def matching(source: Any, condition: str, context: Any) -> list[int]:
    expression, ids = QgsExpression(condition), []
    known = {
        name.casefold() for name in (*source.fields().names(), QgsFeatureRequest.ALL_ATTRIBUTES)
    }
    for name in sorted(expression.referencedColumns()):  # QGIS may take an unknown one for NULL
        if name.casefold() not in known:
            raise ValueError(tr("there is no column '{name}'", name=name))
    expression.prepare(context)
    for feature in source.getFeatures(QgsFeatureRequest(), UNCHECKED):
        context.setFeature(feature)
        ids += [feature.id()] * bool(plain(expression.evaluate(context)))
        if cause := expression.parserErrorString() or expression.evalErrorString():
            raise ValueError(cause)
    return ids


def read_sheets(path: str) -> list[Sheet]:
    """Empty if GDAL cannot open it. The first row may be a title, so it gives no names."""
    options = [f"OGR_{kind}_HEADERS" for kind in ("XLSX", "XLS", "ODS")]
    try:
        for option in options:
            gdal.SetThreadLocalConfigOption(option, "DISABLE")
        book = gdal.OpenEx(path, gdal.OF_VECTOR)
        sheets = [book.GetLayer(index) for index in range(book.GetLayerCount() if book else 0)]
        return [
            Sheet(Path(path).name, [list(row.items().values()) for row in one], one.GetName())
            for one in sheets
        ]
    except RuntimeError:
        return []
    finally:
        for option in options:
            gdal.SetThreadLocalConfigOption(option, None)


def _wkb(geometry: Any) -> bytes | None:
    if geometry.isEmpty():
        return None
    kind = geometry.wkbType()
    if QgsWkbTypes.isCurvedType(kind):
        geometry = QgsGeometry(geometry.constGet().segmentize())
    if QgsWkbTypes.hasM(kind):
        geometry.get().dropMValue()
    return bytes(geometry.asWkb())
