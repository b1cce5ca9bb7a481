"""A QGIS feature source as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ..engine.arrays import Geometries, Ints
from ..engine.journal import Journal, fatal
from ..engine.language import tr
from .compat import plain
from .frame import stated_crs

CANCEL_EVERY = 2000
# The engine mends invalid shapes and reports them; Processing would stop at the first.
UNCHECKED = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks

BAD_FILTER = fatal("bad_filter", "The filter {feature} cannot be evaluated: {cause}. Correct it.")


@dataclass(frozen=True)
class Features:
    name: str
    crs: Any
    fields: Any
    geometry: Geometries  # in the layer's CRS; curves made straight, Z kept, M dropped
    ids: Ints
    rows: list[list[Any]]

    @property
    def cells(self) -> dict[str, list[Any]]:
        """By column. A `fid` that only repeats the feature numbers is the file's, not data."""
        names = self.fields.names()
        cells = {name: [row[index] for row in self.rows] for index, name in enumerate(names)}
        return {
            name: values
            for name, values in cells.items()
            if name.casefold() != "fid" or values != self.ids.tolist()
        }


def read_features(source: Any, journal: Journal) -> Features:
    shapes, ids, rows = [], [], []
    for count, feature in enumerate(source.getFeatures(QgsFeatureRequest(), UNCHECKED)):
        if count % CANCEL_EVERY == 0:
            journal.advance()
        shapes.append(_wkb(feature.geometry()))
        ids.append(feature.id())
        rows.append([plain(value) for value in feature.attributes()])
    geometry = shapely.from_wkb(np.array(shapes, object), on_invalid="ignore")
    return Features(
        source.sourceName(),
        stated_crs(source.sourceCrs()),
        source.fields(),
        geometry,
        np.array(ids, np.int64),
        rows,
    )


def matching(source: Any, condition: str, context: Any, journal: Journal) -> list[int]:
    """The ids of the features for which the expression holds."""
    expression, ids = QgsExpression(condition), []
    known = {name.casefold() for name in source.fields().names()} | {
        QgsFeatureRequest.ALL_ATTRIBUTES.casefold()
    }
    # QGIS may take an unknown column for NULL.
    for name in sorted(expression.referencedColumns()):
        if name.casefold() not in known:
            raise journal.failure(
                BAD_FILTER, condition, cause=tr("there is no column '{name}'", name=name)
            )
    expression.prepare(context)
    for feature in source.getFeatures(QgsFeatureRequest(), UNCHECKED):
        context.setFeature(feature)
        ids += [feature.id()] * bool(plain(expression.evaluate(context)))
        if cause := expression.parserErrorString() or expression.evalErrorString():
            raise journal.failure(BAD_FILTER, condition, cause=cause.strip())
    return ids


def _wkb(geometry: Any) -> bytes | None:
    if geometry.isEmpty():
        return None
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry = QgsGeometry(geometry.constGet().segmentize())
    if QgsWkbTypes.hasM(geometry.wkbType()):
        geometry.get().dropMValue()
    return bytes(geometry.asWkb())
