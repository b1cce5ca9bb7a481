"""The pipe nearest to each of very many points.

The points are sorted into a quadtree. Each square keeps only those segments of its parent's that
could be nearest to some point in it, so a point is at last measured against a few.
"""

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, Ints, spread
from ..base.journal import Journal

DEEPEST = 20  # levels
POINTS_TO_A_SQUARE = 6  # on average; smaller squares would cost more than they save
PAIRS_AT_ONCE = 50_000
TIE_M = 1e-9


def nearest_pipes(xy: Floats, pipes: Geometries, journal: Journal) -> tuple[Ints, Ints, Floats]:
    """Point, pipe and distance. A point equally near to several pipes appears with each."""
    if not len(xy):
        return np.empty(0, int), np.empty(0, int), np.empty(0)
    vertices, owner = shapely.get_coordinates(pipes, return_index=True)
    first = np.flatnonzero(owner[1:] == owner[:-1])
    segments = np.hstack([vertices[first], vertices[first + 1] - vertices[first]]).T.copy()
    code = _square_codes(xy)
    order = np.argsort(code)
    code, places = code[order], xy[order].T.copy()
    starts, counts, rivals = np.zeros(1, int), np.array([len(first)]), np.arange(len(first))
    for level in range(2, DEEPEST + 1):
        journal.advance(len(starts) * POINTS_TO_A_SQUARE / len(xy) / 2)
        inner = np.flatnonzero(np.diff(code >> 2 * (DEEPEST - level), prepend=-1))
        if len(inner) * POINTS_TO_A_SQUARE > len(xy) and len(rivals) < 16 * len(starts):
            break
        low, high = (one.reduceat(places, inner, axis=1) for one in (np.minimum, np.maximum))
        # No point is farther from the centre than half the diagonal.
        slack_m, parent = np.hypot(*(high - low)), np.searchsorted(starts, inner, "right") - 1
        square, rivals, _ = _within((low + high) / 2, slack_m, parent, counts, rivals, segments)
        starts, counts = inner, np.bincount(square)
    parent = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(xy)))
    point, near, distance_m = _within(places, np.zeros(len(xy)), parent, counts, rivals, segments)
    point, pipe = order[point], owner[first[near]]
    _, once = np.unique(point.astype(np.int64) * len(pipes) + pipe, return_index=True)
    return point[once], pipe[once], distance_m[once]


def _square_codes(xy: Floats) -> Ints:
    """The bits of each point's column and row by turns, so that a square's points sort together."""
    offset = xy - xy.min(axis=0)
    cell = (offset * ((2**DEEPEST - 1) / (offset.max() or 1))).astype(np.int64)
    for shift, mask in zip((16, 8, 4, 2, 1), (0xFFFF, 0xFF, 0xF, 3, 1), strict=True):
        cell = (cell | cell << shift) & np.int64(mask * (2**64 - 1) // (4**shift - 1))
    return cell[:, 0] | cell[:, 1] << 1


def _within(
    places: Floats, slack_m: Floats, parent: Ints, counts: Ints, rivals: Ints, segments: Floats
) -> tuple[Ints, Ints, Floats]:
    """Place, segment and distance, for the parent's rivals within the slack of the nearest.

    `rivals` lists the segments of one parent after another, and `counts` tells how many each has.
    """
    firsts, own = (np.cumsum(counts) - counts)[parent], counts[parent]
    cuts = np.flatnonzero(np.diff(np.cumsum(own, dtype=np.int64) // PAIRS_AT_ONCE)) + 1
    found = []
    for rows in np.split(np.arange(len(parent)), cuts):
        place, number = spread(own[rows])
        segment = rivals[firsts[rows][place] + number]
        x, y, east, north = segments.take(segment, axis=1)
        x, y = places[0, rows][place] - x, places[1, rows][place] - y
        share = np.clip((x * east + y * north) / np.maximum(east**2 + north**2, 1e-300), 0, 1)
        distance_m = np.sqrt((x - share * east) ** 2 + (y - share * north) ** 2)
        least_m = np.minimum.reduceat(distance_m, np.flatnonzero(number == 0))
        kept = np.flatnonzero(distance_m <= (least_m + slack_m[rows] + TIE_M)[place])
        found.append((rows[place[kept]], segment[kept], distance_m[kept]))
    place, segment, distance_m = (np.concatenate(values) for values in zip(*found, strict=True))
    return place, segment, distance_m
