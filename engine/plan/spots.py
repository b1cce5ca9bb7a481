"""Ground heights from spot heights alone, as a surveyor reads them: flat within each triangle."""

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, cKDTree

from ..base.arrays import Floats
from ..base.journal import Journal, fatal, warning
from ..columns import SpotHeights
from .doubts import odd_heights

LEAST_REACH_M = 50.0
THINNEST = 1e-3  # of its length: a narrower survey is one along a line
NEIGHBOURS = 4

TOO_FEW_SPOTS = fatal(
    "too_few_contours",
    "The spot heights do not describe a surface, as fewer than two have a place and a height. "
    "Check the height column (SPOT_FIELD), or add more.",
)
ODD_SPOT = warning(
    "odd_height",
    "Spot height {feature} is {height_m:g} m, and the nearest in height of its neighbours is "
    "{near_m:g} m. It is used as it is. Check it.",
)


def doubt_spots(spots: SpotHeights, journal: Journal) -> None:
    xy, row = shapely.get_coordinates(spots.geometry, return_index=True)
    if (count := min(NEIGHBOURS, len(xy) - 1)) < 2:
        return
    apart_m, other = cKDTree(xy).query(xy, range(2, count + 2))
    one, height_m = np.repeat(np.arange(len(xy)), count), spots.height_m[row]
    is_odd, near_m = odd_heights(height_m, one, other.ravel(), apart_m.ravel())
    spots.take(row).report(journal, ODD_SPOT, is_odd, height_m=height_m, near_m=near_m.round(2))


class SpotSurface:
    """Outside the outermost spots the ground stays level, as far as the spots are apart."""

    def __init__(self, spots: SpotHeights, journal: Journal) -> None:
        xy, row = shapely.get_coordinates(spots.geometry, return_index=True)
        xy, same = np.unique(xy.round(3), axis=0, return_inverse=True)
        if len(xy) < 2:
            raise journal.failure(TOO_FEW_SPOTS)
        self._height_m = np.bincount(same.ravel(), spots.height_m[row]) / np.bincount(same.ravel())
        self._centre = xy.mean(axis=0)
        self._xy = xy = xy - self._centre
        _, spans, axes = np.linalg.svd(xy, full_matrices=False)
        self._inside = None
        if spans[1] > THINNEST * spans[0]:
            triangles = Delaunay(xy)
            self._inside, self._rim = (
                LinearNDInterpolator(triangles, self._height_m),
                triangles.convex_hull,
            )
        else:
            order = np.argsort(xy @ axes[0])
            self._rim = np.column_stack([order[:-1], order[1:]])
        self._edges = shapely.linestrings(xy[self._rim])
        self._reach_m = max(np.median(cKDTree(xy).query(xy, [2])[0]), LEAST_REACH_M)

    def _read(self, xy: Floats) -> tuple[Floats, Floats]:
        xy, outside_m = xy - self._centre, np.zeros(len(xy))
        heights_m = np.full(len(xy), np.nan) if self._inside is None else self._inside(xy)
        rows = np.flatnonzero(np.isnan(heights_m))
        points = shapely.points(xy[rows])
        (_, edge), outside_m[rows] = shapely.STRtree(self._edges).query_nearest(
            points, return_distance=True, all_matches=False
        )
        share = shapely.line_locate_point(self._edges[edge], points, normalized=True)
        first_m, last_m = self._height_m[self._rim[edge]].T
        heights_m[rows] = first_m + share * (last_m - first_m)
        return np.where(outside_m <= self._reach_m, heights_m, np.nan), outside_m

    def heights_m(self, xy: Floats, journal: Journal) -> Floats:
        journal.advance()
        return self._read(xy)[0]

    def distance_outside_m(self, xy: Floats) -> Floats:
        return self._read(xy)[1]
