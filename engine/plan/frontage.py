"""Which pipes the built-up land lies along, and points that stand for that land."""

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Geometries, Ints, least_in_group, spread
from ..base.journal import Journal
from .lines import Lines, parts_of_type

PROBE_STEP_M = 25.0
FEWEST_PROBES, MOST_PROBES = 3, 24  # to each side of a pipe
CLEARANCE_M = 2.0  # a pipe traced along a quarter's edge may stray this far into it
TWIN_GAP_M = 1.0  # a pipe this close beside another does not screen it
BUILT_UP_SHARE = 1 / 3  # of a side's length
BITS_IN_ALL, FEWEST_BITS, MOST_BITS = 120_000, 16, 6000
MOST_BITS_IN_ALL = 200_000  # in a city the quarters are small beside the whole
CITY_PIPES = 25_000
BATCH = 10_000
GOLDEN_RATIO = (1 + 5**0.5) / 2


def frontage(
    pipes: Geometries, quarters: Geometries, reach_m: float, journal: Journal
) -> tuple[Floats, Ints, Ints]:
    """Each pipe's built-up sides; then the pipe and quarter of every look that met a quarter.

    From points along each pipe, look square to either side. A quarter counts if it is within
    reach and no other pipe comes first.
    """
    lines = Lines(pipes)
    probes = np.clip(np.round(lines.length_m / PROBE_STEP_M), FEWEST_PROBES, MOST_PROBES).astype(
        int
    )
    if len(pipes) > CITY_PIPES:  # one pipe's share of the demand then matters too little
        probes = (probes + 1) // 2
    pipe, place = spread(probes)
    along_m = lines.length_m[pipe] * (place + 0.5) / probes[pipe]
    eye = lines.points_at(pipe, along_m)
    ahead = lines.points_at(pipe, along_m + 0.1) - lines.points_at(pipe, along_m - 0.1)
    left = ahead[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*ahead.T), 1e-12)[:, None]
    side = np.append(2 * pipe, 2 * pipe + 1)
    eye, outward = np.vstack([eye, eye]), np.vstack([left, -left])

    def rays(looks: Ints, from_m: float, to_m: Floats | float) -> Geometries:
        far = eye[looks] + outward[looks] * np.reshape(to_m, (-1, 1))
        return shapely.linestrings(np.stack([eye[looks] + outward[looks] * from_m, far], axis=1))

    quarter_tree, pipe_tree = shapely.STRtree(quarters), shapely.STRtree(pipes)
    seen = np.full(len(eye), -1)
    for first in range(0, len(eye), BATCH):
        journal.advance(first / len(eye))
        looks = np.arange(first, min(first + BATCH, len(eye)))
        ray, quarter = quarter_tree.query(rays(looks, CLEARANCE_M, reach_m), predicate="intersects")
        foot = shapely.points(eye[looks[ray]] + outward[looks[ray]] * CLEARANCE_M)
        distance_m = CLEARANCE_M + shapely.distance(foot, quarters[quarter])
        nearest = least_in_group(ray, distance_m, quarter)
        looks = looks[ray[nearest]]
        seen[looks] = quarter[nearest]
        ray, screen = pipe_tree.query(
            rays(looks, TWIN_GAP_M, distance_m[nearest]), predicate="intersects"
        )
        seen[looks[ray[screen != side[looks[ray]] // 2]]] = -1

    met = seen >= 0
    share = np.bincount(side[met], minlength=2 * len(lines)).reshape(-1, 2) / probes[:, None]
    return (share >= BUILT_UP_SHARE - 1e-9).sum(axis=1).astype(float), side[met] // 2, seen[met]


def bits_of(
    polygons: Geometries, in_all: float = BITS_IN_ALL, fewest: int = FEWEST_BITS
) -> tuple[Floats, Ints]:
    """Points spread evenly over each polygon, at least one in each: x, y and the polygon.

    A golden-ratio lattice, because rows of a square grid would line up with the streets.
    """
    bounds = shapely.bounds(polygons)
    size, area = bounds[:, 2:] - bounds[:, :2], shapely.area(polygons)
    fewest = min(fewest, max(MOST_BITS_IN_ALL // len(polygons), 4))
    wanted = np.clip(in_all * area / area.sum(), fewest, MOST_BITS)
    counts = np.ceil(wanted * np.minimum(size.prod(axis=1) / area, 20)).astype(int)
    owner, place = spread(counts)
    unit = np.column_stack([(place + 0.5) / counts[owner], (place * GOLDEN_RATIO + 0.5) % 1])
    xy = bounds[owner, :2] + unit * size[owner]
    inside = _is_inside(xy, polygons, counts)
    missed = np.flatnonzero(np.bincount(owner[inside], minlength=len(polygons)) == 0)
    spare_xy = shapely.get_coordinates(shapely.point_on_surface(polygons[missed]))
    return np.vstack([xy[inside], spare_xy]), np.append(owner[inside], missed)


def _is_inside(xy: Floats, polygons: Geometries, counts: Ints) -> Bools:
    """Whether an odd number of its polygon's edges pass above each point.

    A polygon's points are evenly spaced from its west to its east, so an edge spans a run of them.
    """
    parts, polygon = parts_of_type(polygons, shapely.GeometryType.POLYGON)
    rings, part = shapely.get_rings(parts, return_index=True)
    corner, ring = shapely.get_coordinates(rings, return_index=True)
    owner = polygon[part[ring]]
    west, _, east, _ = shapely.bounds(polygons)[owner].T
    passed = np.ceil((corner[:, 0] - west) / (east - west) * counts[owner] - 0.5).astype(int)
    passed += (np.cumsum(counts) - counts)[owner]
    tails = np.flatnonzero((np.diff(ring) == 0) & (np.diff(passed) != 0))
    edge, place = spread(np.abs(passed[tails + 1] - passed[tails]))
    point = np.minimum(passed[tails], passed[tails + 1])[edge] + place
    (x, y), (across, up) = corner[tails].T, (corner[tails + 1] - corner[tails]).T
    is_above = y[edge] + (xy[point, 0] - x[edge]) * (up / across)[edge] > xy[point, 1]
    return np.bincount(point[is_above], minlength=len(xy)) % 2 == 1
