"""A smooth surface through contours and spot heights: one thin-plate spline for each point."""

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, least_in_group, spread
from .lines import Lines

LEVELS = 7
NEIGHBOURS_PER_LEVEL = 12
SAMPLES_PER_SPACING = 8
SMOOTHING = 1e-9  # keeps the system solvable when samples all but coincide, or lie in a row


class LocalSpline:
    """The nearest samples would all lie on one contour. So samples are dealt into levels, each
    half as dense as the last, and a point takes its neighbours from every level."""

    def __init__(
        self, lines: Lines, line_m: Floats, spacing_m: float, spot_xy: Floats, spot_m: Floats
    ) -> None:
        steps = np.maximum(np.ceil(lines.length_m * SAMPLES_PER_SPACING / spacing_m), 4).astype(int)
        line, place = spread(steps + 1)
        xy = np.vstack([lines.points_at(line, lines.length_m[line] * place / steps[line]), spot_xy])
        height_m = np.append(line_m[line], spot_m)
        level = (place[:, None] % 2 ** np.arange(1, LEVELS) == 0).sum(axis=1)
        level = np.append(level, np.full(len(spot_m), LEVELS))
        same_place = np.unique(xy.round(3), axis=0, return_inverse=True)[1].ravel()
        kept = least_in_group(same_place, -level, height_m)
        self._xy, self._height_m, level = xy[kept], height_m[kept], level[kept]
        members = [np.flatnonzero(level == one) for one in np.unique(level)]
        self._levels = [(rows, cKDTree(self._xy[rows])) for rows in members]

    def heights_m(self, xy: Floats, interval_m: float) -> Floats:
        """Kept within an interval of the nearest sample: beyond it another contour would run."""
        near = np.hstack(
            [
                rows[tree.query(xy, k=range(1, min(NEIGHBOURS_PER_LEVEL, len(rows)) + 1))[1]]
                for rows, tree in self._levels
            ]
        )
        offset = (self._xy[near] - xy[:, None]) @ np.array([1, 1j])
        nearest_m = self._height_m[near[np.arange(len(xy)), np.abs(offset).argmin(axis=1)]]
        fitted_m = _spline_at_origin(offset, self._height_m[near])
        return np.clip(fitted_m, nearest_m - interval_m, nearest_m + interval_m)


def _kernel(distance: Floats) -> Floats:
    return distance**2 * np.log(np.maximum(distance, 1e-30))


def _spline_at_origin(offset: np.ndarray, heights_m: Floats) -> Floats:
    """One spline per row of samples, whose positions are complex numbers."""
    points, count = offset.shape
    offset = offset / np.abs(offset).max(axis=1, keepdims=True)
    plane = np.stack([np.ones(offset.shape), offset.real, offset.imag], axis=2)
    matrix = np.zeros((points, count + 3, count + 3))
    matrix[:, :count, :count] = _kernel(np.abs(offset[:, :, None] - offset[:, None, :]))
    matrix[:, :count, count:] = plane
    matrix[:, count:, :count] = plane.transpose(0, 2, 1)
    matrix += SMOOTHING * np.diag([1.0] * count + [0.0, -1.0, -1.0])
    known = np.pad(heights_m, ((0, 0), (0, 3)))
    weights = np.linalg.solve(matrix, known[:, :, None])[:, :, 0]
    return (weights[:, :count] * _kernel(np.abs(offset))).sum(axis=1) + weights[:, count]
