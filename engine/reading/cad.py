"""A CAD drawing: its unit, its symbols, and the heights that stand beside things as labels."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Geometries, Ints, max_by
from ..base.cells import as_text
from ..base.journal import Journal, info, warning
from ..base.units import FOOT_M
from .features import Features

# By $INSUNITS, as the DXF reference numbers them. The names are those of PROJ.
DRAWING_UNITS = {
    1: ("inch", 0.0254),
    2: ("foot", FOOT_M),
    4: ("millimetre", 0.001),
    5: ("centimetre", 0.01),
    7: ("kilometre", 1000.0),
    14: ("decimetre", 0.1),
}
HEADER_BYTES = 100_000
PLAN_RANGE_M = (30.0, 100_000.0)  # across
WIDEST_SYMBOL_M, TOUCH_M = 6.0, 0.1
LABEL_REACH_M = 10.0
SHORE_M = 5.0  # a height of 0 is believed where others come this near to it
_STATED_UNIT = re.compile(rb"\$INSUNITS\s+70\s+(\d+)")
_HEIGHT = re.compile(r"(?:[hzнз]\s*=\s*)?([+-]?\d{1,4}(?:[.,]\d+)?)\s*[мm]?", re.IGNORECASE)

UNIT_APPLIED = warning(
    "drawing_unit",
    "The drawing {feature} says that its unit is the {unit}, which makes it {width_m:.0f} m "
    "across. If it is drawn in metres, set its units (INSUNITS) to metres.",
)
UNIT_DOUBTED = warning(
    "drawing_unit",
    "The drawing {feature} says that its unit is the {unit}, which would make it {width_m:g} m "
    "across, so it is taken to be in metres. Set its units (INSUNITS) to the true ones.",
)
SYMBOLS = info(
    "symbols",
    "{count:# shape|# shapes} on the pipes' layer, such as circles for wells, {count:is|are} taken "
    "for symbols and left out. A pipe that ends on one runs on to its centre.",
)
FROM_LABELS = info(
    "height_column",
    "In the {feature} layer, {count:# height is|# heights are} read from the labels.",
)


def drawing_unit(features: Features, journal: Journal) -> tuple[str, float] | None:
    """A DXF's unit and its length in metres, unless that is the metre.

    Many plans in metres keep their template's millimetres, so the plan's size has to agree.
    """
    unit = stated_unit(features.file)
    if unit is None or features.crs is not None or not features.is_drawn:
        return None
    low, high = shapely.total_bounds(features.geometry).reshape(2, 2)
    width_m = (high - low).max() * unit[1]
    is_likely = PLAN_RANGE_M[0] <= width_m <= PLAN_RANGE_M[1]
    problem = UNIT_APPLIED if is_likely else UNIT_DOUBTED
    journal.add(problem, features.file.name if features.file else "", unit=unit[0], width_m=width_m)
    return unit if is_likely else None


def stated_unit(file: Path | None) -> tuple[str, float] | None:
    if file is None or file.suffix.lower() != ".dxf":
        return None
    with file.open("rb") as opened:
        found = _STATED_UNIT.search(opened.read(HEADER_BYTES))
    return DRAWING_UNITS.get(int(found[1])) if found else None


def _widths(geometry: Geometries) -> Floats:
    bounds = shapely.bounds(geometry)
    return (bounds[:, 2:] - bounds[:, :2]).max(axis=1)


def _centres(geometry: Geometries) -> Floats:
    bounds = shapely.bounds(geometry)
    return (bounds[:, 2:] + bounds[:, :2]) / 2


def _of_class(features: Features, pattern: str) -> Bools:
    if (classes := features.cells.get("SubClasses")) is None:
        return np.zeros(len(features.ids), bool)
    return np.array([bool(re.search(pattern, as_text(one))) for one in classes], bool)


def without_symbols(
    features: Features, in_metres: Geometries, journal: Journal
) -> tuple[Ints, Geometries]:
    """The rows that are pipes, and their lines. One that met a symbol now meets its centre."""
    is_small = _widths(in_metres) <= WIDEST_SYMBOL_M
    is_round = (is_small & shapely.is_closed(in_metres)) | _of_class(features, "AcDbCircle$")
    is_joint = (is_round | (is_small & _of_class(features, "Block"))) & (_widths(in_metres) > 0)
    is_symbol = is_joint | _of_class(features, "Dimension|Leader|Hatch|Text")
    if is_symbol.all() or not is_symbol.any():
        return np.arange(len(in_metres)), in_metres
    journal.add(SYMBOLS, count=is_symbol.sum())
    rows, joints = np.flatnonzero(~is_symbol), in_metres[is_joint]
    lines, centres = in_metres[rows], _centres(joints)
    outlines = shapely.STRtree(shapely.buffer(shapely.convex_hull(joints), TOUCH_M))
    for end in (0, -1):
        touching = outlines.query(shapely.get_point(lines, end), predicate="within")
        for line, joint in dict(touching.T.tolist()).items():
            xy = shapely.get_coordinates(lines[line])
            # One that stops just short gets a last leg; one that runs in is cut back.
            if shapely.distance(lines[line], shapely.points(centres[joint])) > TOUCH_M:
                xy = np.insert(xy, len(xy) * -end, centres[joint], axis=0)
            xy[end] = centres[joint]
            lines[line] = shapely.linestrings(xy)
    return rows, lines


def level_z(geometry: Geometries, within: float) -> Floats:
    """NaN for a feature without Z, or whose Z varies."""
    xyz, row = shapely.get_coordinates(geometry, include_z=True, return_index=True)
    high, low = max_by(row, xyz[:, 2], len(geometry)), -max_by(row, -xyz[:, 2], len(geometry))
    return np.where(high - low <= within, high, np.nan)


def _height_in(label: object) -> float:
    found = _HEIGHT.fullmatch(as_text(label).replace("−", "-"))
    return float(found[1].replace(",", ".")) if found else np.nan


def with_labelled_heights(
    name: str, features: Features, are_spots: bool, unit_m: float, journal: Journal
) -> Features:
    """A drawing's contours or spots, with a column `height_m`: Z, else the label beside each."""
    geometry, texts = (
        features.geometry.copy(),
        features.cells.get("Text", [None] * len(features.ids)),
    )
    is_text = np.array([as_text(one) != "" for one in texts], bool) & _of_class(
        features, "Text|Attr"
    )
    written = np.where(is_text, np.array([*map(_height_in, texts)], float), np.nan)
    z = level_z(geometry, 0.01 / unit_m)
    z = z * (unit_m if np.nan_to_num(np.abs(z)).max(initial=0) > 1000 else 1)
    is_small = _widths(geometry) * unit_m <= WIDEST_SYMBOL_M
    is_symbol = is_small & _of_class(features, "Circle$|Block|Hatch")
    if are_spots:
        is_own = ~is_text & (is_symbol | (shapely.get_dimensions(geometry) == 0))
        geometry[is_own] = shapely.points(_centres(geometry[is_own]))
    else:
        is_own = ~is_symbol & (shapely.get_dimensions(geometry) == 1)
    levels = np.abs(np.append(z[is_own], written))
    if not (levels[levels > 0] <= SHORE_M).any() or not np.nan_to_num(z[is_own]).any():
        z = np.where(z == 0, np.nan, z)
    has_decimals = np.array([bool(re.search(r"[.,]\d", as_text(one))) for one in texts], bool)
    # A whole number beside a spot is its number, or a house's, if other labels have decimals.
    if are_spots and (not is_own.any() or (has_decimals & ~np.isnan(written)).any()):
        written = np.where(has_decimals, written, np.nan)
    labels, own = np.flatnonzero(~np.isnan(written)), np.flatnonzero(is_own)
    if are_spots and not len(own):  # the labels are all there is
        own = labels
        heights = written[own]
    else:
        heights = z[own]
        if len(labels) and np.isnan(heights).any():
            pair = _spot_labels if are_spots else _contour_labels
            found = pair(geometry[own], geometry[labels], written[labels], LABEL_REACH_M / unit_m)
            heights = np.where(np.isnan(heights), found, heights)
    if count := int((~np.isnan(heights) & (heights != z[own])).sum()):
        journal.add(FROM_LABELS, name, count=count)
    kept = replace(features, geometry=geometry).take(own)
    return replace(kept, cells={**kept.cells, "height_m": heights.tolist()})


def _spot_labels(spots: Geometries, labels: Geometries, written: Floats, reach: float) -> Floats:
    """Each label goes to one spot, the nearest pairs first."""
    spot_xy, heights = _centres(spots), np.full(len(spots), np.nan)
    gaps, near = cKDTree(_centres(labels)).query(spot_xy, [1, 2, 3], distance_upper_bound=reach)
    taken: dict[int, int] = {}
    for spot, rank in zip(*np.unravel_index(np.argsort(gaps, axis=None), gaps.shape), strict=True):
        if np.isfinite(gaps[spot, rank]) and np.isnan(heights[spot]):
            first = taken.setdefault(near[spot, rank], spot)
            if np.allclose(
                spot_xy[first], spot_xy[spot], rtol=0, atol=reach / 100
            ):  # a dot in a ring
                heights[spot] = written[near[spot, rank]]
    return heights


def _contour_labels(lines: Geometries, labels: Geometries, written: Floats, reach: float) -> Floats:
    """Each label goes to its nearest line, and each line takes the label nearest to it."""
    (label, line), gap = shapely.STRtree(lines).query_nearest(labels, reach, return_distance=True)
    heights, far_first = np.full(len(lines), np.nan), np.argsort(-gap, kind="stable")
    heights[line[far_first]] = written[label[far_first]]
    # A label often stands in a gap of its line, so a piece that ends by it takes it too.
    ends = np.concatenate([shapely.get_point(lines, end) for end in (0, -1)])
    (end, label) = shapely.STRtree(labels).query_nearest(ends, reach)
    piece = end % len(lines)
    in_gap = np.isnan(heights[piece]) & (np.bincount(label, minlength=len(labels))[label] == 2)
    heights[piece[in_gap]] = written[label[in_gap]]
    return heights
