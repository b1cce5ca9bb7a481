"""Projecting, by QGIS."""

import math
import struct
from collections.abc import Callable
from functools import partial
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
NEWER_WKT = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED


def _is_hollow(crs: Any) -> bool:
    """The older form of WKT cannot describe a CRS with three axes, and is empty for those too."""
    return bool(crs.isValid()) and not (crs.toWkt() or crs.toWkt(NEWER_WKT))


def _sound(crs: Any, make_again: Callable[[], Any]) -> Any:
    """QGIS may have cached it in a thread that has ended. It is then hollow, and yet valid."""
    if not _is_hollow(crs):
        return crs
    QgsCoordinateReferenceSystem.invalidateCache()
    QgsCoordinateTransform.invalidateCache()
    return make_again()


def stated_crs(crs: Any) -> Any:
    if crs.authid():
        crs = _sound(crs, partial(QgsCoordinateReferenceSystem, crs.authid()))
    return crs if crs.isValid() and not is_undefined(crs.toWkt()) else None


class QgisProjector(Projector):
    def __init__(self, transforms: Any) -> None:
        self._transforms = transforms

    def made(self, proj: str) -> Any:
        kind = QgsCoordinateReferenceSystem
        make = partial(kind.fromProj if proj.startswith("+") else kind, proj)
        return _sound(make(), make)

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
        if _is_hollow(source) or _is_hollow(target):
            return np.full(xy.shape, np.nan)  # QGIS would hand the points back unmoved
        transform.setBallparkTransformsAreAppropriate(True)
        line = QgsGeometry()
        line.fromWkb(WKB_LINE_HEADER.pack(1, 2, len(xy)) + xy.astype("<f8").tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            return np.full(xy.shape, np.nan)
        return np.frombuffer(bytes(line.asWkb()), offset=WKB_LINE_HEADER.size).reshape(-1, 2)
