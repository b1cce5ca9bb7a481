"""Between any CRS and the true metres that the engine works in."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries
from ..base.journal import Journal, fatal, warning
from ..base.language import tr

WIDEST_PLAN_M = 500_000  # at its edges, lengths are 0.08 % long
FARTHEST_LAYER_M = 20_000
# Towns are often mapped in the next zone, but never several zones away.
DOUBTED_OUTSIDE_DEGREES, REFUSED_OUTSIDE_DEGREES = 4.0, 12.0
MOST_DISTORTION = 0.05
UNDEFINED_NAMES = ("undefined geographic srs", "undefined cartesian srs", "undefined srs")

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
OUTSIDE_ITS_AREA = fatal(
    "outside_crs_area",
    "The {feature} layer lies at {lon:.1f}° E, {lat:.1f}° N, far outside the area of its CRS "
    "({crs}), where lengths would be wrong. Set its true CRS, or none for a local grid; check too "
    "that x has its zone's number, and that x and y are not swapped.",
)
BESIDE_ITS_AREA = warning(
    "outside_crs_area",
    "The {feature} layer lies at {lon:.1f}° E, {lat:.1f}° N, outside the area of its CRS ({crs}), "
    "where a true metre is {scale:.3f} of the CRS's own. Check that this is its true CRS.",
)
PLAN_TOO_WIDE = fatal(
    "plan_too_wide",
    "The {feature} layer spans {width_km:.0f} km. Delete any stray features, and check that its "
    "CRS ({crs}) is the true one.",
)
LAYERS_APART = fatal(
    "layers_apart",
    "The {feature} layer ({crs}) lies {km:.0f} km from the {first} layer ({first_crs}). One of "
    "them is the wrong layer or has the wrong CRS: set its true CRS, without reprojecting it.",
)


def is_undefined(wkt: str) -> bool:
    """A GeoPackage gives a layer with no CRS one of these."""
    return any(name in wkt[:40].lower() for name in UNDEFINED_NAMES)


class Projector(ABC):
    """QGIS projects for the plugin, as pyproj can crash it from the threads that run algorithms."""

    @abstractmethod
    def made(self, proj: str) -> Any:
        """The CRS that a PROJ string or an EPSG code describes."""

    @abstractmethod
    def name(self, crs: Any) -> str: ...

    @abstractmethod
    def ellipsoid(self, crs: Any) -> tuple[float, float] | None:
        """Its two semi-axes; None for a local grid."""

    @abstractmethod
    def area(self, crs: Any) -> tuple[float, float, float, float] | None:
        """Where it is meant for: west, south, east and north in degrees, if that is known."""

    @abstractmethod
    def unit_m(self, crs: Any) -> float:
        """NaN for degrees."""

    @abstractmethod
    def moved(self, xy: Floats, source: Any, target: Any) -> Floats:
        """Not finite where the points have no place in the target."""


def local_grid(unit: str, unit_m: float, projector: Projector) -> Any:
    return projector.made(f'LOCAL_CS["Drawing",UNIT["{unit}",{unit_m}]]')


class Frame:
    """A transverse Mercator centred on the plan, on the ellipsoid of the plan's own CRS."""

    def __init__(
        self, name: str, crs: Any, geometry: Geometries, projector: Projector, journal: Journal
    ) -> None:
        self.name, self.crs, self.projector, self._journal = name, crs, projector, journal
        self._local, self._unit_m = None, 1.0
        xy = shapely.get_coordinates(geometry)
        if crs is not None and len(xy):
            if axes_m := projector.ellipsoid(crs):
                self._local = self._centred_on((xy.min(axis=0) + xy.max(axis=0)) / 2, *axes_m)
                self._check_area((xy.min(axis=0) + xy.max(axis=0)) / 2)
            else:
                self._unit_m = float(np.nan_to_num(projector.unit_m(crs), nan=1))
        xy = self._moved(xy, crs, self._local) * self._unit_m
        low, high = (xy.min(axis=0), xy.max(axis=0)) if len(xy) else np.empty((2, 2))
        self.corners_m = np.array([low, high, [low[0], high[1]], [high[0], low[1]]])[: 4 * len(xy)]
        if self._local is not None and (width_m := (high - low).max()) > WIDEST_PLAN_M:
            raise journal.failure(
                PLAN_TOO_WIDE, name, width_km=width_m / 1000, crs=self.crs_name(crs)
            )

    def _centred_on(self, xy: Floats, major_m: float, minor_m: float) -> Any:
        lon, lat = self._moved(xy[None], self.crs, self.projector.made("EPSG:4326"))[0]
        if not (abs(lon) <= 360 and abs(lat) <= 90):
            raise self._journal.failure(WRONG_CRS, self.name, crs=self.crs_name(self.crs))
        # With no datum named, PROJ shifts nothing, and the way back is exact.
        return self.projector.made(
            f"+proj=tmerc +lat_0={lat:.3f} +lon_0={lon:.3f} +k=1 +x_0=0 +y_0=0 "
            f"+a={major_m} +b={minor_m} +units=m +no_defs"
        )

    def _check_area(self, xy: Floats) -> None:
        projector, unit_m = self.projector, self.projector.unit_m(self.crs)
        if np.isnan(unit_m):
            return
        lon, lat = self._moved(xy[None], self.crs, projector.made("EPSG:4326"))[0]
        true_xy = self._moved(xy + np.array([[0, 0], [100, 0]]), self.crs, self._local)
        scale = 100 * unit_m / max(np.hypot(*(true_xy[1] - true_xy[0])), 1e-9)
        if (area := projector.area(self.crs)) is None:
            # Mercator's scale is 1 / cos(latitude), and it is the one such projection in wide use.
            is_true = (
                min(abs(scale - 1), abs(scale * np.cos(np.radians(lat)) - 1)) <= MOST_DISTORTION
            )
            outside = 0 if is_true else REFUSED_OUTSIDE_DEGREES
        else:
            west, south, east, north = area
            half = ((east - west) % 360 or 360) / 2
            aside = abs((lon - west - half + 180) % 360 - 180) - half
            outside = max(aside * np.cos(np.radians(lat)), south - lat, lat - north)
        details = {"lon": lon, "lat": lat, "crs": self.crs_name(self.crs), "scale": scale}
        if outside > REFUSED_OUTSIDE_DEGREES:
            raise self._journal.failure(OUTSIDE_ITS_AREA, self.name, **details)
        if outside > DOUBTED_OUTSIDE_DEGREES:
            self._journal.add(BESIDE_ITS_AREA, self.name, **details)

    @property
    def is_local(self) -> bool:
        """Whether the plan is on a grid that has no place on the earth."""
        return self._local is None

    @property
    def is_in_degrees(self) -> bool:
        return self.crs is not None and bool(np.isnan(self.projector.unit_m(self.crs)))

    def unit_m_of(self, crs: Any) -> float:
        """A layer with no CRS shares the plan's."""
        crs = self.crs if crs is None else crs
        return 1.0 if crs is None else float(np.nan_to_num(self.projector.unit_m(crs), nan=1))

    def is_near(self, geometry: Geometries) -> bool:
        """Of shapes in the plan's own coordinates."""
        xy = self._moved(shapely.get_coordinates(geometry), self.crs, self._local) * self._unit_m
        return bool(self._gap_m(xy.min(axis=0), xy.max(axis=0)) <= FARTHEST_LAYER_M)

    def fits(self, geometry: Geometries) -> bool:
        """Whether shapes in the plan's own coordinates are of about its size."""
        width_m = np.ptp(shapely.get_coordinates(geometry), axis=0).max() * self._unit_m
        own_m = np.ptp(self.corners_m, axis=0).max() if len(self.corners_m) else width_m
        return bool(width_m == 0 or own_m / 100 <= width_m <= 100 * own_m)

    def _gap_m(self, low: Floats, high: Floats) -> float:
        if not len(self.corners_m):
            return 0.0
        gaps_m = np.max([low - self.corners_m[1], self.corners_m[0] - high, [0, 0]], axis=0)
        return float(np.hypot(*gaps_m))

    def crs_name(self, crs: Any) -> str:
        return tr("no CRS") if crs is None else self.projector.name(crs)

    def to_metres(self, name: str, geometry: Geometries, crs: Any) -> Geometries:
        self.note_missing_crs(name, crs)

        def convert(xy: Floats) -> Floats:
            if self.is_local and crs is not None and not self.projector.ellipsoid(crs):
                return xy * self.unit_m_of(crs)  # two local grids share their origin
            local_xy = self._moved(self._moved(xy, crs, self.crs), self.crs, self._local)
            if not np.isfinite(local_xy).all():
                raise self._journal.failure(WRONG_CRS, name, crs=self.crs_name(crs))
            return local_xy * self._unit_m

        return _transformed(geometry, convert)

    def require_near(self, name: str, in_metres: Geometries, crs: Any) -> None:
        gap_m = self._gap_m(*shapely.total_bounds(in_metres).reshape(2, 2))
        if gap_m > FARTHEST_LAYER_M:
            names = {"crs": self.crs_name(crs), "first_crs": self.crs_name(self.crs)}
            raise self._journal.failure(
                LAYERS_APART, name, km=gap_m / 1000, first=self.name, **names
            )

    def from_metres(self, geometry: Geometries) -> Geometries:
        return _transformed(geometry, lambda xy: self.xy_from_metres(xy, self.crs))

    def xy_from_metres(self, xy: Floats, crs: Any) -> Floats:
        """Not finite where the points have no place in that CRS."""
        return self._moved(self._moved(xy / self._unit_m, self._local, self.crs), self.crs, crs)

    def note_missing_crs(self, name: str, crs: Any) -> None:
        is_placed = crs is not None and bool(self.projector.ellipsoid(crs))
        if crs is not None and is_placed != self.is_local:
            return
        if is_placed:  # the plan is on a local grid, and takes this layer's coordinates as its own
            if self.crs is not None:
                self._journal.add(NO_CRS, self.name)
            return
        if self.is_in_degrees:
            raise self._journal.failure(WRONG_CRS, name, crs=self.crs_name(crs))
        self._journal.add(NO_CRS, name)

    def _moved(self, xy: Floats, source: Any, target: Any) -> Floats:
        if not len(xy) or source is None or target is None or source == target:
            return xy
        if not (self.projector.ellipsoid(source) and self.projector.ellipsoid(target)):
            return xy  # a local grid has no place on the earth, and shares the other's coordinates
        return self.projector.moved(xy, source, target)


def _transformed(geometry: Geometries, convert: Callable[[Floats], Floats]) -> Geometries:
    """Flat shapes that do not move are kept, since making shapes is slow."""
    before = shapely.get_coordinates(geometry)
    after = convert(before)
    if np.array_equal(before, after) and not shapely.has_z(geometry).any():
        return geometry
    return shapely.transform(geometry, lambda _: after)
