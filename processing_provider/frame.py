"""Between any CRS and the true metres that the engine works in.

QGIS does the projecting, not pyproj, which crashes QGIS when it is used from the pooled threads
that run algorithms.
"""

import struct
from typing import Any

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsEllipsoidUtils,
    QgsGeometry,
    QgsUnitTypes,
)

from ..engine.arrays import Floats, Geometries
from ..engine.journal import Journal, fatal, warning

WIDEST_PLAN_M = 500_000  # at its edges, lengths are 0.08 % long
WKB_LINE_HEADER = struct.Struct("<BII")
UNDEFINED_NAMES = ("undefined geographic srs", "undefined cartesian srs")
UNDEFINED_GRID = 'LOCAL_CS["Undefined cartesian SRS",UNIT["metre",1]]'

NO_CRS = warning(
    "no_crs",
    "The {feature} layer has no CRS, so it is taken as a local grid in metres, shared with the "
    "other layers. Set its CRS if that is not so.",
)
WRONG_CRS = fatal(
    "wrong_crs",
    "The coordinates of the {feature} layer do not fit its CRS ({crs}), or cannot be brought to "
    "the CRS of the plan. Set the layer's true CRS.",
)
PLAN_TOO_WIDE = fatal(
    "plan_too_wide",
    "The {feature} layer spans {width_km:.0f} km. Delete any stray features, and check that its "
    "CRS ({crs}) is the true one.",
)


def stated_crs(crs: Any) -> Any:
    """An invalid CRS in place of the two that a GeoPackage gives a layer that has none."""
    undefined = any(name in crs.toWkt()[:40].lower() for name in UNDEFINED_NAMES)
    return QgsCoordinateReferenceSystem() if undefined else crs


class Frame:
    """A transverse Mercator centred on the plan, on the ellipsoid of the plan's own CRS."""

    def __init__(
        self, name: str, crs: Any, geometry: Geometries, context: Any, journal: Journal
    ) -> None:
        self.crs, self._context, self._journal = crs, context, journal
        self._local, self._unit_m = None, 1.0
        xy = shapely.get_coordinates(geometry)
        if not crs.isValid() or not len(xy):
            return
        ellipsoid = QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym())
        if not ellipsoid.valid or crs.toWkt().startswith(("LOCAL_CS", "ENGCRS")):
            metres = QgsUnitTypes.DistanceUnit.DistanceMeters
            self._unit_m = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), metres)
            return
        centre = (xy.min(axis=0) + xy.max(axis=0))[None] / 2
        lon, lat = self._moved(centre, crs, QgsCoordinateReferenceSystem("EPSG:4326"))[0]
        if not (abs(lon) <= 360 and abs(lat) <= 90):
            raise journal.failure(WRONG_CRS, name, crs=crs.authid())
        # With no datum named, PROJ shifts nothing, and the way back is exact.
        self._local = QgsCoordinateReferenceSystem.fromProj(
            f"+proj=tmerc +lat_0={lat:.3f} +lon_0={lon:.3f} +k=1 +x_0=0 +y_0=0 "
            f"+a={ellipsoid.semiMajor} +b={ellipsoid.semiMinor} +units=m +no_defs"
        )
        width_m = np.ptp(self._moved(xy, crs, self._local), axis=0).max()
        if width_m > WIDEST_PLAN_M:
            raise journal.failure(PLAN_TOO_WIDE, name, width_km=width_m / 1000, crs=crs.authid())

    def to_metres(self, name: str, geometry: Geometries, crs: Any) -> Geometries:
        self.note_missing_crs(name, crs)

        def convert(xy: Floats) -> Floats:
            local_xy = self._moved(self._moved(xy, crs, self.crs), self.crs, self._local)
            if not np.isfinite(local_xy).all():
                raise self._journal.failure(WRONG_CRS, name, crs=crs.authid())
            return local_xy * self._unit_m

        return shapely.transform(geometry, convert)

    def from_metres(self, geometry: Geometries) -> Geometries:
        return shapely.transform(geometry, lambda xy: self.xy_from_metres(xy, self.crs))

    def xy_from_metres(self, xy: Floats, crs: Any) -> Floats:
        """NaN where the points have no place in that CRS."""
        return self._moved(self._moved(xy / self._unit_m, self._local, self.crs), self.crs, crs)

    def note_missing_crs(self, name: str, crs: Any) -> None:
        if crs.isValid():
            return
        if self.crs.isGeographic():
            raise self._journal.failure(WRONG_CRS, name, crs="none")
        self._journal.add(NO_CRS, name)

    def _moved(self, xy: Floats, source: Any, target: Any) -> Floats:
        """All the points go through QGIS at once, as the vertices of one line."""
        if not len(xy) or any(crs is None or not crs.isValid() for crs in (source, target)):
            return xy
        if source == target:
            return xy
        transform = QgsCoordinateTransform(source, target, self._context)
        transform.setBallparkTransformsAreAppropriate(True)
        line = QgsGeometry()
        line.fromWkb(WKB_LINE_HEADER.pack(1, 2, len(xy)) + xy.astype("<f8").tobytes())
        try:
            line.transform(transform)
        except QgsCsException:
            return np.full(xy.shape, np.nan)
        return np.frombuffer(bytes(line.asWkb()), offset=WKB_LINE_HEADER.size).reshape(-1, 2)
