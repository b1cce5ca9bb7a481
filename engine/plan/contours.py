"""Ground heights from contour lines and spot heights.

Between two contours a height is read as a surveyor reads it: along the steepest line through
the point. Where no such line exists (hilltops, hollows, saddles, beyond the last contour) and
around spot heights, a spline takes over.
"""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, least_in_group, spread
from ..base.journal import Journal, fatal, warning
from ..columns import Contours, SpotHeights
from .lines import Lines, line_parts
from .spline import LocalSpline

RAYS = 48
STEEPNESS_POWER = 4
# A contour is likelier to fall on a bank than on a terrace, so ground is on average a little
# steeper at the contours than midway. This bends the reading by at most 2 % of the interval.
BANK_BIAS = 0.2
SEARCH_DOUBLINGS = 7
BATCH_POINTS = 250
ON_LINE_M = 1e-6
ODD_STEPS, ABSURD_STEPS, ABSURD_M = 5, 20, 30.0  # from a neighbour, in usual intervals

NO_CONTOUR_HEIGHT = warning(
    "no_contour_height", "{noun} {feature} has no height and is left out. Give it one."
)
NO_SPOT_PLACE = warning(
    "no_geometry",
    "Spot height {feature} has no place and is left out. Give it a point, or x and y.",
)
ABSURD_HEIGHT = fatal(
    "absurd_contour",
    "Contour line {feature} has a height of {height_m:g} m, and the nearest in height of its "
    "neighbours has {near_m:g} m. Correct it, or clear it to have the line left out.",
)
ODD_HEIGHT = warning(
    "odd_contour",
    "Contour line {feature} has a height of {height_m:g} m beside one of {near_m:g} m, and is used "
    "as it is. Check it.",
)
TOO_FEW_CONTOURS = fatal(
    "too_few_contours",
    "The contours do not describe a surface: there are none, or they all have one height. Check "
    "the height column (CONTOUR_FIELD), or add contours or spot heights.",
)


class ContourSurface:
    def __init__(self, contours: Contours, spots: SpotHeights | None, journal: Journal) -> None:
        spots = SpotHeights.from_rows([]) if spots is None else spots
        for table in (contours, spots):
            table.report(journal, NO_CONTOUR_HEIGHT, np.isnan(table.height_m))
        parts, row = line_parts(contours.geometry)
        usable = (shapely.length(parts) > 0) & ~np.isnan(contours.height_m[row])
        parts, self._line_height_m = (
            shapely.normalize(parts[usable]),
            contours.height_m[row[usable]],
        )
        line_row = row[usable]
        spots.report(journal, NO_SPOT_PLACE, shapely.is_missing(spots.geometry))
        spots = spots.take(~np.isnan(spots.height_m))
        self._spot_xy, row = shapely.get_coordinates(spots.geometry, return_index=True)
        heights_m = np.unique(np.append(self._line_height_m, spots.height_m))
        if not len(parts) or len(heights_m) < 2:
            raise journal.failure(TOO_FEW_CONTOURS)

        self._lines = Lines(parts)
        everything = shapely.linestrings(np.vstack([self._lines.xy, self._spot_xy]))
        self._outline = shapely.convex_hull(everything)
        self._spacing_m = max(self._outline.area / self._lines.length_m.sum(), 1.0)
        steps_m = np.diff(np.unique(self._line_height_m))
        self._interval_m = np.median(steps_m) if len(steps_m) else np.ptp(heights_m)
        self._report_odd_heights(contours, line_row, journal)
        self._spline = LocalSpline(
            self._lines, self._line_height_m, self._spacing_m, self._spot_xy, spots.height_m[row]
        )

    def _report_odd_heights(self, contours: Contours, row: Ints, journal: Journal) -> None:
        """Each line is set against those that can be seen from either side of its middle."""
        lines, own_m = self._lines, self._line_height_m
        each = np.arange(len(lines))
        before, after = (lines.points_at(each, lines.length_m / 2 + step) for step in (-0.05, 0.05))
        aside = (after - before)[:, ::-1] * [-1, 1]
        step_m = np.full(len(lines), np.inf)
        nearest_m = own_m.copy()
        for first in range(0, len(lines), BATCH_POINTS):
            journal.advance()
            batch = slice(first, first + BATCH_POINTS)
            seen_m = np.hstack(
                [
                    self._first_hits(before[batch] + way * aside[batch], 3 * self._spacing_m)[1]
                    for way in (1, -1)
                ]
            )
            apart_m = np.abs(seen_m - own_m[batch, None])
            apart_m[apart_m == 0] = np.inf
            step_m[batch] = apart_m.min(axis=1)
            nearest_m[batch] = seen_m[np.arange(len(seen_m)), apart_m.argmin(axis=1)]
        is_seen = np.isfinite(step_m)
        if not is_seen.any():
            return
        usual_m, middle_m = np.percentile(step_m[is_seen], 40), np.median(own_m)
        # Of two lines that disagree, the one farther from the common height is at fault.
        is_odd = is_seen & (np.abs(own_m - middle_m) >= np.abs(nearest_m - middle_m))
        is_absurd = is_odd & (step_m > max(ABSURD_STEPS * usual_m, ABSURD_M))
        odd = contours.take(row)
        odd.report(journal, ABSURD_HEIGHT, is_absurd, height_m=own_m, near_m=nearest_m)
        odd.report(
            journal,
            ODD_HEIGHT,
            is_odd & ~is_absurd & (step_m > ODD_STEPS * usual_m),
            height_m=own_m,
            near_m=nearest_m,
        )
        journal.check()

    def distance_outside_m(self, xy: Floats) -> Floats:
        return shapely.distance(shapely.points(xy), self._outline)

    def heights_m(self, xy: Floats, journal: Journal) -> Floats:
        """NaN where a point is farther outside the contours than they are apart."""
        heights_m = np.full(len(xy), np.nan)
        covered = np.flatnonzero(self.distance_outside_m(xy) <= self._spacing_m)
        to_spot_m = cKDTree(self._spot_xy).query(xy)[0]
        for first in range(0, len(covered), BATCH_POINTS):
            journal.advance(first / len(covered))
            batch = covered[first : first + BATCH_POINTS]
            heights_m[batch] = self._batch_heights_m(xy[batch], to_spot_m[batch])
        return heights_m

    def readings(self, xy: Floats) -> Floats:
        """Four rows, for the steepest line through each point; NaN where there is none.

        They are its lower and its upper contour, the distance from the lower, and its length.
        """
        distance_m, seen_m = self._look_around(xy)
        chord_m, each = _chords_m(distance_m, seen_m), np.arange(len(xy))
        ahead = chord_m.argmin(axis=1)
        behind = ahead + RAYS // 2
        rises = seen_m[each, ahead] < seen_m[each, behind]
        low, high = np.where(rises, [ahead, behind], [behind, ahead])
        found = [seen_m[each, low], seen_m[each, high], distance_m[each, low], chord_m[each, ahead]]
        return np.where(np.isfinite(found[-1]), found, np.nan)

    def _batch_heights_m(self, xy: Floats, to_spot_m: Floats) -> Floats:
        distance_m, seen_m = self._look_around(xy)
        heights_m = _along_steepest_lines(distance_m, seen_m)
        to_contour_m = distance_m.min(axis=1)
        on_contour = to_contour_m < 100 * ON_LINE_M
        heights_m[on_contour] = seen_m[on_contour, distance_m[on_contour].argmin(axis=1)]
        spline_share = np.where(np.isnan(heights_m), 1.0, 0.0)
        by_spot = (spline_share == 0) & (to_spot_m < 10 * to_contour_m)
        spline_share[by_spot] = 1 / (1 + (to_spot_m[by_spot] / to_contour_m[by_spot]) ** 2)
        rows = spline_share > 0
        if rows.any():
            fitted_m = self._spline.heights_m(xy[rows], self._interval_m)
            heights_m[rows] = np.nan_to_num(heights_m[rows]) * (1 - spline_share[rows])
            heights_m[rows] += fitted_m * spline_share[rows]
        return heights_m

    def _look_around(self, xy: Floats) -> tuple[Floats, Floats]:
        """Distance to, and height of, the first contour on each ray from each point."""
        distance_m, seen_m = np.empty((len(xy), RAYS)), np.empty((len(xy), RAYS))
        pending, reach_m = np.arange(len(xy)), self._spacing_m / 2
        for _ in range(SEARCH_DOUBLINGS):
            distance_m[pending], seen_m[pending] = self._first_hits(xy[pending], reach_m)
            shortest_m = _chords_m(distance_m[pending], seen_m[pending]).min(axis=1)
            # Longer chords, if any are still to be found, would weigh next to nothing.
            done = (3 * shortest_m <= reach_m) | np.isfinite(distance_m[pending]).all(axis=1)
            pending, reach_m = pending[~done], 2 * reach_m
            if not len(pending):
                break
        return distance_m, seen_m

    def _first_hits(self, xy: Floats, reach_m: float) -> tuple[Floats, Floats]:
        lines, as_complex, turn = self._lines, np.array([1, 1j]), 2 * np.pi / RAYS
        point, vertex = lines.segments_around(xy, np.full(len(xy), reach_m))
        # The nudge keeps a point that is exactly on a contour to one side of it.
        eye = xy[point] + ON_LINE_M * np.array([0.7, 0.3])
        tail, head = ((lines.xy[vertex + step] - eye) @ as_complex for step in (0, 1))
        sweep = np.angle(head * tail.conj()) / turn
        lowest = np.angle(tail) / turn + np.minimum(sweep, 0)
        segment, place = spread((np.floor(lowest + np.abs(sweep)) - np.floor(lowest)).astype(int))
        ray = (np.floor(lowest).astype(int)[segment] + 1 + place) % RAYS
        tail, span = tail[segment], (head - tail)[segment]
        hit_m = (tail * span.conj()).imag / (np.exp(1j * turn * ray) * span.conj()).imag
        slot = point[segment] * RAYS + ray
        first = least_in_group(slot, hit_m)
        first = first[hit_m[first] <= reach_m]
        distance_m, seen_m = np.full((2, len(xy) * RAYS), np.inf)
        distance_m[slot[first]] = np.maximum(hit_m[first], ON_LINE_M)
        seen_m[slot[first]] = self._line_height_m[lines.line_of_vertex[vertex[segment[first]]]]
        return distance_m.reshape(-1, RAYS), seen_m.reshape(-1, RAYS)


def _chords_m(distance_m: Floats, seen_m: Floats) -> Floats:
    """Length of each line through the point; infinite unless it joins two different heights."""
    ahead, behind = np.hsplit(seen_m, 2)
    return np.where(ahead != behind, np.add(*np.hsplit(distance_m, 2)), np.inf)


def _along_steepest_lines(distance_m: Floats, seen_m: Floats) -> Floats:
    """NaN for a point on no line between two heights."""
    chord_m = _chords_m(distance_m, seen_m)
    ahead_m, behind_m = np.hsplit(seen_m, 2)
    with np.errstate(invalid="ignore"):
        share = np.hsplit(distance_m, 2)[0] / chord_m
        share += BANK_BIAS * share * (1 - share) * (1 - 2 * share)
        heights_m = np.where(np.isfinite(chord_m), ahead_m + share * (behind_m - ahead_m), 0)
        weight = (chord_m.min(axis=1, keepdims=True) / chord_m) ** STEEPNESS_POWER
        return (weight * heights_m).sum(axis=1) / weight.sum(axis=1)
