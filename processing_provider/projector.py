"""Projecting, by QGIS."""

import math
import struct
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsEllipsoidUtils,
    QgsGeometry,
    QgsUnitTypes,
)

from ..engine.base.arrays import Floats
from ..engine.base.language import tr
from ..engine.plan.frame import Projector, is_undefined

WKB_LINE_HEADER = struct.Struct("<BII")


def stated_crs(crs: Any) -> Any:
    return crs if crs.isValid() and not is_undefined(crs.toWkt()) else None


class QgisProjector(Projector):
    def __init__(self, transforms: Any) -> None:
        self._transforms = transforms

    def made(self, proj: str) -> Any:
        make = QgsCoordinateReferenceSystem
        return make.fromProj(proj) if proj.startswith("+") else make(proj)

    def name(self, crs: Any) -> str:
        return str(crs.authid() or tr("custom CRS"))

    def ellipsoid(self, crs: Any) -> tuple[float, float] | None:
        found = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
        is_local = not found.valid or crs.toWkt().startswith(("LOCAL_CS", "ENGCRS"))
        return None if is_local else (found.semiMajor, found.semiMinor)

    def area(self, crs: Any) -> tuple[float, float, float, float] | None:
        box = crs.bounds()
        found = (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())
        return found if found[1] < found[3] else None

    def unit_m(self, crs: Any) -> float:
        metres = QgsUnitTypes.DistanceUnit.DistanceMeters
        return (
            math.nan
            if crs.isGeographic()
            else QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), metres)
        )

    def moved(self, xy: Floats, source: Any, target: Any) -> Floats:
        """All the points go through QGIS at once, as the vertices of one line."""
        transform = QgsCoordinateTransform(source, target, self._transforms)
        transform.setBallparkTransformsAreAppropriate(True)
        line = QgsGeometry()
        line.fromWkb(WKB_LINE_HEADER.pack(1, 2, len(xy)) + xy.astype("<f8").tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            return np.full(xy.shape, np.nan)
        return np.frombuffer(bytes(line.asWkb()), offset=WKB_LINE_HEADER.size).reshape(-1, 2)
