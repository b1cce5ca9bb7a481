"""A raster, as any program hands it over, as a DEM in metres."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from ..base.arrays import Floats
from ..base.cells import folded
from ..base.journal import Journal, fatal, warning
from ..base.settings import Choice, Settings, setting
from ..base.units import FOOT_M
from .dem import Dem
from .frame import Frame, Projector

US_FOOT_M = 1200 / 3937
UNITS_M = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international_foot"), FOOT_M),
    **dict.fromkeys(("us_survey_foot", "us_survey_feet", "ftus", "us_ft", "foot_us"), US_FOOT_M),
    **{"cm": 0.01, "dm": 0.1, "mm": 0.001},
}
# Before scaling, which could bring them among the true heights.
USUAL_VOIDS = (-9999, -32768, -32767, 32767, 65535)
SAMPLE_CELLS = 512
AROUND_CELLS, CLIFF_M = 64, 10.0  # a shore rises less than this from one cell to the next
SHADE_MEDIAN, SCAN_STEP = 120, 20  # of grey levels

UNREADABLE_DEM = fatal(
    "unreadable_dem", "The DEM '{feature}' cannot be read as a file of heights. Save it as GeoTIFF."
)
PICTURE_AS_DEM = fatal(
    "picture_as_dem",
    "The DEM '{feature}' is a colour picture, not heights. Choose a single-band elevation raster.",
)
GREY_AS_DEM = fatal(
    "picture_as_dem",
    "The DEM '{feature}' holds only 0 to 255, and looks like a hillshade or a scanned map. Choose "
    "an elevation raster or, if these are heights, state 'Heights are in'.",
)
MAYBE_A_PICTURE = warning(
    "byte_dem",
    "The DEM '{feature}' holds only whole numbers from 0 to 255, which are taken as metres. Check "
    "that it is not a picture, and state 'Heights are in'.",
)
NOT_PLACED = fatal(
    "dem_not_placed",
    "The DEM '{feature}' has no place on the map. Georeference it, or choose another.",
)
DEM_ELSEWHERE = fatal(
    "dem_elsewhere",
    "The DEM '{feature}' ({crs}) does not reach the {first} layer ({first_crs}). Choose the right "
    "tile, or set the true CRS of whichever is wrong.",
)
ZEROS_ARE_VOIDS = warning(
    "dem_zeros",
    "The DEM '{feature}' has cells of 0 beside ground at about {height_m:.0f} m, as in the collar "
    "of a reprojected raster, and they are taken as voids. Declare 0 as its no-data value.",
)
UNIT_UNSTATED = warning(
    "height_unit",
    "The CRS of {feature} is in feet, but nothing says what its heights are in, so they are taken "
    "as metres. State 'Heights are in'.",
)


class HeightUnit(Choice):
    METRES = "Metres"
    FEET = "Feet"
    US_FEET = "US survey feet"

    @property
    def metres(self) -> float:
        return {HeightUnit.FEET: FOOT_M, HeightUnit.US_FEET: US_FOOT_M}.get(self, 1.0)


@dataclass(frozen=True)
class HeightSettings(Settings):
    height_unit: HeightUnit | None = setting(
        None,
        "Heights are in",
        "Of the DEM, the contours and the spot heights.",
        options=HeightUnit,
        unset_label="as the file says, else metres",
        blank_option="as stored, or as the file says, else metres",
    )


@dataclass(frozen=True)
class Raster:
    """Band 1 of a file. `read` takes column, row, width and height; it raises OSError."""

    name: str
    crs: Any
    columns: int
    rows: int
    transform: tuple[float, ...]  # as GDAL has it
    read: Callable[[int, int, int, int], Floats]  # the stored values, NaN in declared voids
    scale: float = 1.0
    offset: float = 0.0
    unit: str = ""
    is_bytes: bool = False
    is_colour: bool = False


def is_in_feet(crs: Any, projector: Projector) -> bool:
    return abs(projector.unit_m(crs) - FOOT_M) < 1e-3


def note_unstated_unit(name: str, crs: Any, projector: Projector, journal: Journal) -> None:
    if crs is not None and is_in_feet(crs, projector):
        journal.add(UNIT_UNSTATED, name)


def dem_of(
    raster: Raster, unit: HeightUnit | None, frame: Frame, is_alone: bool, journal: Journal
) -> Dem:
    """`is_alone` if no contours could stand in for it."""
    name, is_scaled = raster.name, (raster.scale, raster.offset) != (1, 0)
    if raster.is_colour:
        raise journal.failure(PICTURE_AS_DEM, name)
    to_map = np.reshape(raster.transform, (2, 3))
    if not np.linalg.det(to_map[:, 1:]) or tuple(raster.transform) == (0, 1, 0, 0, 0, 1):
        raise journal.failure(NOT_PLACED, name)
    frame.note_missing_crs("DEM", raster.crs)
    to_cells, stated_m = np.linalg.inv(to_map[:, 1:]), UNITS_M.get(folded(raster.unit))
    unit_m = (stated_m or 1.0) if unit is None else unit.metres

    def locate(xy: Floats) -> Floats:
        return (frame.xy_from_metres(xy, raster.crs) - to_map[:, 0]) @ to_cells.T

    def stored_m(column: int, row: int, width: int, height: int) -> Floats:
        try:
            values = raster.read(column, row, width, height)
        except OSError as cause:
            raise journal.failure(UNREADABLE_DEM, name) from cause
        heights_m = (values * raster.scale + raster.offset) * unit_m
        is_void = np.isin(values, USUAL_VOIDS) | ((values == -999) & (not is_scaled))
        return np.where(is_void, np.nan, heights_m)

    collar: list[bool] = []

    def read(column: int, row: int, width: int, height: int) -> Floats:
        heights_m = stored_m(column, row, width, height)
        if not collar and (heights_m == 0).any():
            first = np.maximum([column, row], AROUND_CELLS) - AROUND_CELLS
            last = np.minimum(np.add([column + width, row + height], AROUND_CELLS), size)
            rim_m = _beside_zeros_m(stored_m(*first.tolist(), *(last - first).tolist()))
            if len(rim_m) > 2 and np.percentile(rim_m, 25) > CLIFF_M:
                collar.append(True)
                journal.add(ZEROS_ARE_VOIDS, name, height_m=np.median(rim_m))
        return np.where(heights_m == 0, np.nan, heights_m) if collar else heights_m

    corners, size = locate(frame.corners_m), np.array([raster.columns, raster.rows])
    low, high = (
        np.clip([corners.min(axis=0), corners.max(axis=0)], -1, size + 1)
        if len(corners)
        else (0 * size, size)
    )
    if is_alone and not ((high >= 0) & (low <= size)).all():
        crs = {"crs": frame.crs_name(raster.crs), "first_crs": frame.crs_name(frame.crs)}
        raise journal.failure(DEM_ELSEWHERE, name, first=frame.name, **crs)
    if unit is None and stated_m is None:
        note_unstated_unit(name, raster.crs, frame.projector, journal)
        if raster.is_bytes and not is_scaled:
            span = np.minimum(size, SAMPLE_CELLS)
            corner = np.clip(np.nan_to_num(low + high - span) // 2, 0, size - span).astype(int)
            _judge_bytes(name, stored_m(*corner.tolist(), *span.tolist()), journal)
    return Dem(raster.columns, raster.rows, locate, read)


def _beside_zeros_m(heights_m: Floats) -> Floats:
    """The heights of the cells that touch a cell of 0."""
    is_zero = heights_m == 0
    return heights_m[ndimage.binary_dilation(is_zero) & ~is_zero & ~np.isnan(heights_m)]


def _judge_bytes(name: str, values: Floats, journal: Journal) -> None:
    """Level ground in a hillshade is a light grey, and a scan has sharp edges."""
    steps = np.abs(np.append(np.diff(values, axis=0), np.diff(values, axis=1)))
    is_shade = np.isfinite(values).any() and np.nanmedian(values) >= SHADE_MEDIAN
    if is_shade or (steps > SCAN_STEP).sum() > 0.03 * steps.size:
        raise journal.failure(GREY_AS_DEM, name)
    journal.add(MAYBE_A_PICTURE, name)
