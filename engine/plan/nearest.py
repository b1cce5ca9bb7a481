"""The pipe nearest to each of very many points.

A k-d tree of marks along the pipes gives each point its few likeliest segments, and those are
measured exactly. That is several times quicker than asking GEOS point by point.
"""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Geometries, Ints, spread
from ..base.journal import Journal

MARK_STEP_M = 20.0
FIRST_TRIED = 4  # marks
PAIRS_AT_ONCE = 100_000
TIE_M = 1e-9


def nearest_pipes(xy: Floats, pipes: Geometries, journal: Journal) -> tuple[Ints, Ints, Floats]:
    """Point, pipe and distance. A point equally near to several pipes appears with each."""
    vertices, owner = shapely.get_coordinates(pipes, return_index=True)
    first = np.flatnonzero(owner[1:] == owner[:-1])
    start, run = vertices[first], vertices[first + 1] - vertices[first]
    steps = np.maximum(np.ceil(np.hypot(*run.T) / MARK_STEP_M), 1).astype(int)
    segment, place = spread(steps + 1)
    tree = cKDTree(start[segment] + run[segment] * (place / steps[segment])[:, None])

    found, unsure, tried = [], np.arange(len(xy)), FIRST_TRIED
    while len(unsure):
        tried, again = min(tried, tree.n), []
        for points in np.array_split(unsure, len(unsure) * tried // PAIRS_AT_ONCE + 1):
            journal.advance(points.min(initial=len(xy)) / len(xy) * (tried == FIRST_TRIED))
            to_mark_m, mark = tree.query(xy[points], tried)
            near = segment[mark]
            distance_m = _to_segments_m(xy[points, None] - start[near], run[near])
            least_m = distance_m.min(axis=1) + TIE_M
            # Any segment as near as that has a mark within this reach, by Pythagoras.
            is_sure = (to_mark_m[:, -1] > np.hypot(least_m, MARK_STEP_M / 2)) | (tried == tree.n)
            row, column = np.nonzero((distance_m <= least_m[:, None]) & is_sure[:, None])
            found.append((points[row], owner[first[near[row, column]]], distance_m[row, column]))
            again.append(points[~is_sure])
        unsure, tried = np.concatenate(again), 4 * tried
    point, pipe, distance_m = (np.concatenate(values) for values in zip(*found, strict=True))
    _, once = np.unique(point.astype(np.int64) * len(pipes) + pipe, return_index=True)
    return point[once], pipe[once], distance_m[once]


def _to_segments_m(offset: Floats, run: Floats) -> Floats:
    """From points to segments, by each point's offset from its segment's start."""
    (x, y), (east, north) = np.moveaxis(offset, -1, 0), np.moveaxis(run, -1, 0)
    share = np.clip((x * east + y * north) / np.maximum(east**2 + north**2, 1e-300), 0, 1)
    return np.sqrt((x - share * east) ** 2 + (y - share * north) ** 2)
