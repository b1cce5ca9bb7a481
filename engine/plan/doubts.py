"""Values that are in range but hard to believe: a plan's size, a length, a height."""

from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, max_by
from ..base.journal import Journal, fatal, warning
from ..columns import Links
from .frame import Frame
from .graph import Graph

WIDEST_IN_DEGREES, LONGEST_IN_DEGREES = 2.0, 0.2  # a plan, and its usual line
SMALLEST_PLAN_M, LARGE_PLAN_M, LARGEST_GRID_M = 5.0, 30_000.0, 100_000.0
LONG_PIPE_M = 5000.0
OTHER_LENGTH, OTHER_LENGTH_M = 1.3, 10.0  # a stated length against the drawn one
MOST_LISTED = 3
ODD_LENGTHS = 25  # times the usual one in a table, which has no line to check it by
ODD_STEP_M, ODD_GRADE, ODD_GRADES = 20.0, 0.06, 8  # the last against the network's usual grade
ABSURD_STEP_M = 100.0

IN_DEGREES = fatal(
    "degrees_as_metres",
    "The coordinates of the {feature} layer ({x:.4f}, {y:.4f}) look like degrees, but its CRS "
    "({crs}) is not in degrees. Set its true CRS, such as EPSG:4326; in a table, call the columns "
    "lon and lat.",
)
IN_MILLIMETRES = fatal(
    "plan_too_wide",
    "The {feature} layer has no CRS, and taken as metres it spans {width_km:.0f} km. If it is in "
    "millimetres, scale it to metres; else delete any stray features, or set its CRS.",
)
MAYBE_MILLIMETRES = warning(
    "plan_too_wide",
    "The {feature} layer spans {width_km:.0f} km, and its usual line is {usual_km:.0f} km long. "
    "Check that it is not drawn in millimetres or centimetres.",
)
TINY_PLAN = warning(
    "tiny_plan",
    "The {feature} layer is only {width_m:.2f} m long. Check that its coordinates and lengths are "
    "in metres, and not in kilometres, degrees or a sheet's scale.",
)
OTHER_THAN_DRAWN = warning(
    "length_differs",
    "Pipe {feature} has a stated length of {stated_m:g} m on a line that is drawn {drawn_m:.0f} m "
    "long, and the stated one is used. If the line was split or moved, correct or clear "
    "length_set.",
)
NOT_TO_SCALE = warning(
    "length_differs",
    "The stated lengths of {count:# pipe|# pipes} are far from the drawn ones, and are used; pipe "
    "{feature} has {stated_m:g} m, and is drawn {drawn_m:.0f} m long. Unless the plan is a "
    "diagram, check their unit.",
)
ODD_LENGTH = warning(
    "length_differs",
    "Pipe {feature} is {stated_m:g} m long, where the table's usual pipe is {usual_m:g} m. It is "
    "used as it is. Check it.",
)
ODD_GROUND = warning(
    "odd_height",
    "The ground at node {feature} is {elev_m:g} m, and the nearest in height of its neighbours has "
    "{near_m:g} m. It is used as it is. Check its elev_set, or the terrain there.",
)


def is_measured(pipes: Links) -> bool:
    """Whether any length is to be taken from the map."""
    return bool((np.isnan(pipes.length_set) & ~pipes.is_device).any())


def doubt_scale(name: str, geometry: Geometries, frame: Frame, journal: Journal) -> None:
    """Of a layer in metres whose lengths or areas are about to be measured."""
    xy = shapely.get_coordinates(geometry)
    if not len(xy):
        return
    width_m, own_xy = np.ptp(xy, axis=0).max(), frame.xy_from_metres(xy, frame.crs)
    in_range = (np.abs(own_xy) <= [180, 90]).all() and not frame.is_in_degrees
    width, usual_m = np.ptp(own_xy, axis=0).max(), np.nanmedian(shapely.length(geometry))
    in_range &= usual_m < LONGEST_IN_DEGREES
    # A sketch may be as small, but it starts near its origin.
    if in_range and 0 < width < WIDEST_IN_DEGREES < np.abs(own_xy).max(axis=1).min():
        x, y = own_xy[0]
        raise journal.failure(IN_DEGREES, name, x=x, y=y, crs=frame.crs_name(frame.crs))
    if frame.crs is None and width_m > LARGEST_GRID_M:
        raise journal.failure(IN_MILLIMETRES, name, width_km=width_m / 1000)
    if frame.is_local and width_m > LARGE_PLAN_M and usual_m > LONG_PIPE_M:
        journal.add(MAYBE_MILLIMETRES, name, width_km=width_m / 1000, usual_km=usual_m / 1000)
    if 0 < width_m < SMALLEST_PLAN_M:
        journal.add(TINY_PLAN, name, width_m=width_m)


def doubt_lengths(pipes: Links, is_to_scale: bool, journal: Journal) -> None:
    """`is_to_scale` unless the lines were made up, or are straight ones between a table's nodes."""
    stated_m, drawn_m = pipes.length_set, shapely.length(pipes.geometry)
    if len(pipes) and stated_m.max() < SMALLEST_PLAN_M:
        journal.add(TINY_PLAN, pipes.layer_name, width_m=stated_m.sum())
    if not is_to_scale and (listed := ~np.isnan(stated_m) & ~pipes.is_tied).sum() > 2:
        usual_m = np.median(stated_m[listed])
        is_odd = (stated_m > ODD_LENGTHS * usual_m) | (4 * ODD_LENGTHS * stated_m < usual_m)
        pipes.report(journal, ODD_LENGTH, listed & is_odd, stated_m=stated_m, usual_m=usual_m)
    longer_m, shorter_m = np.maximum(stated_m, drawn_m), np.minimum(stated_m, drawn_m)
    differs = (longer_m > OTHER_LENGTH * shorter_m) & (longer_m > shorter_m + OTHER_LENGTH_M)
    rows = np.flatnonzero(differs & ~pipes.is_tied & ~pipes.is_device & is_to_scale)
    lengths_m = {"stated_m": stated_m, "drawn_m": drawn_m}
    if len(rows) > max(MOST_LISTED, len(pipes) / 2):
        pipes.report(journal, NOT_TO_SCALE, rows[:1], count=len(rows), **lengths_m)
    else:
        pipes.report(journal, OTHER_THAN_DRAWN, rows, **lengths_m)


def odd_heights(
    height_m: Floats, one: np.ndarray, other: np.ndarray, apart_m: Floats
) -> tuple[np.ndarray, Floats]:
    """Which points stand far above or below all their neighbours, and the nearest height of those.

    `one` and `other` list the pairs of neighbours. Of two that disagree, the one farther from the
    common height is at fault.
    """
    known = ~np.isnan(height_m[one] + height_m[other]) & (one != other)
    count = len(height_m)
    if not known.any():
        return np.zeros(count, bool), height_m
    one, other = np.append(one[known], other[known]), np.append(other[known], one[known])
    step_m, apart_m = height_m[one] - height_m[other], np.tile(apart_m[known], 2)
    rise_m = np.abs(step_m)
    grade = rise_m / np.maximum(apart_m, 1)
    # In a small network one wrong height makes a large share of the grades.
    usual = np.percentile(grade, 50 if count > 10 else 25)
    is_cliff = (rise_m > ODD_STEP_M) & (grade > max(ODD_GRADE, ODD_GRADES * usual))
    is_cliff |= (rise_m > ABSURD_STEP_M) & (grade > 2 * ODD_GRADE)
    is_cliff |= (
        (rise_m > ODD_STEP_M)
        & (height_m[one] == 0)
        & (np.nanmedian(height_m) > ODD_STEP_M)
        & (grade > ODD_GRADE)
    )
    off_m = np.abs(height_m - np.nanmedian(height_m))
    is_astray = is_cliff & (off_m[one] >= off_m[other])
    cliffs, neighbours = (np.bincount(one, weight, count) for weight in (is_astray, None))
    # Blanks that became zeros may well lie side by side.
    is_odd = (cliffs > 0) & ((cliffs == neighbours) | (height_m == 0))
    least_m = -max_by(one[is_astray], -np.abs(step_m[is_astray]), count)
    return is_odd, height_m - least_m * np.sign(np.bincount(one, step_m * is_astray, count))


def doubt_ground(network: Graph[Any, Any], journal: Journal) -> None:
    """A source or a tank may stand on a hill of its own, and a model's has its water's level."""
    nodes, pipes = network.nodes, network.pipes
    is_store = np.isin(nodes.kind.astype(str), ("source", "tower", "tank"))
    ends = network.start[~pipes.is_device], network.end[~pipes.is_device]
    is_odd, near_m = odd_heights(nodes.elev_m, *ends, pipes.length_m[~pipes.is_device])
    is_odd &= ~is_store | (nodes.elev_m == 0)
    heights_m = {"elev_m": nodes.elev_m.round(2), "near_m": near_m.round(2)}
    nodes.report(journal, ODD_GROUND, is_odd, **heights_m)
