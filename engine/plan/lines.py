"""Many polylines as flat arrays, for measuring along them and cutting them all at once."""

from functools import cached_property
from itertools import product

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, Ints

SAME_VERTEX_M = 1e-4


def parts_of_type(geometry: Geometries, *types: int) -> tuple[Geometries, Ints]:
    """The non-empty single parts of the wanted types, and the row that each came from."""
    if (shapely.get_type_id(geometry) == types[0]).all() and not shapely.is_empty(geometry).any():
        return geometry, np.arange(len(geometry))
    parts, row = shapely.get_parts(geometry, return_index=True)
    parts, inner = shapely.get_parts(parts, return_index=True)  # collections may nest multis
    wanted = np.isin(shapely.get_type_id(parts), types) & ~shapely.is_empty(parts)
    return parts[wanted], row[inner][wanted]


def line_parts(geometry: Geometries) -> tuple[Geometries, Ints]:
    return parts_of_type(geometry, shapely.GeometryType.LINESTRING)


def centres_xy(geometry: Geometries) -> Floats:
    """One x, y per geometry, none of which may be empty."""
    return shapely.get_coordinates(shapely.centroid(geometry))


def marker_on(geometry: Geometries) -> Geometries:
    """A point for each: halfway along a line, or inside an area."""
    points = shapely.point_on_surface(geometry)
    for row in np.flatnonzero(
        shapely.get_type_id(geometry) == shapely.GeometryType.MULTILINESTRING
    ):
        if geometry[row].length:
            points[row] = max(geometry[row].geoms, key=shapely.length).interpolate(
                0.5, normalized=True
            )
    rows = (shapely.get_type_id(geometry) == shapely.GeometryType.LINESTRING) & (
        shapely.length(geometry) > 0
    )
    points[rows] = shapely.line_interpolate_point(geometry[rows], 0.5, normalized=True)
    return np.where(shapely.is_empty(points), np.array(None), points)


def crossings(lines: Geometries) -> tuple[Ints, Ints, Floats]:
    """Each point where two lines cross away from their ends: the two lines, and x, y."""
    one, other = Lines(lines).meeting() if len(lines) else np.empty((2, 0), int)
    cross = shapely.crosses(lines[one], lines[other])
    one, other = one[cross], other[cross]
    points = shapely.difference(
        shapely.intersection(lines[one], lines[other]), shapely.boundary(lines[one])
    )
    xy, pair = shapely.get_coordinates(points, return_index=True)
    return one[pair], other[pair], xy


class Lines:
    def __init__(self, geometry: Geometries) -> None:
        self.geometry = geometry
        self.xy, self.line_of_vertex = shapely.get_coordinates(geometry, return_index=True)
        self.last = np.cumsum(shapely.get_num_coordinates(geometry)) - 1
        self.first = np.append(0, self.last[:-1] + 1)
        steps_m = np.hypot(*np.diff(self.xy, axis=0, prepend=self.xy[:1]).T)
        steps_m[self.first] = 1.0  # a gap, so that one running measure serves all the lines
        self._run_m = np.cumsum(steps_m)
        self.along_m = self._run_m - self._run_m[self.first][self.line_of_vertex]
        self.length_m = self.along_m[self.last]

    def __len__(self) -> int:
        return len(self.first)

    @property
    def ends_xy(self) -> Floats:
        """All the starts, then all the ends."""
        return self.xy[np.append(self.first, self.last)]

    @cached_property
    def _segments(self) -> tuple[Ints, shapely.STRtree]:
        tails = np.flatnonzero(np.diff(self.line_of_vertex) == 0)
        segments = shapely.linestrings(np.stack([self.xy[tails], self.xy[tails + 1]], axis=1))
        return tails, shapely.STRtree(segments)

    def meeting(self) -> tuple[Ints, Ints]:
        """Pairs of lines that may touch somewhere other than at an end of both.

        Most neighbours only share an end, and this rules them out far sooner than GEOS does.
        """
        tails, tree = self._segments
        one, other = tails[tree.query(tree.geometries)]
        apart = self.line_of_vertex[one] < self.line_of_vertex[other]
        one, other, place = one[apart], other[apart], self.xy @ np.array([1, 1j])
        is_end = np.zeros(len(place), bool)
        is_end[self.first] = is_end[self.last] = True
        may_meet = np.ones(len(one), bool)
        for a, b in ((one, other), (other, one)):
            way = (place[a + 1] - place[a]).conj()
            sides = [((place[b + step] - place[a]) * way).imag for step in (0, 1)]
            may_meet &= sides[0] * sides[1] <= 1e-9 * np.abs(way) ** 2
        for a, b in product((one, one + 1), (other, other + 1)):
            may_meet &= ~(is_end[a] & is_end[b] & (place[a] == place[b]))
        keys = self.line_of_vertex[one[may_meet]].astype(np.int64) * len(self)
        return np.divmod(np.unique(keys + self.line_of_vertex[other[may_meet]]), len(self))

    def segments_around(self, xy: Floats, reach_m: Floats) -> tuple[Ints, Ints]:
        """Pairs of a point and the first vertex of a segment that may be within its reach."""
        tails, tree = self._segments
        boxes = shapely.box(*(xy - reach_m[:, None]).T, *(xy + reach_m[:, None]).T)
        point, segment = tree.query(boxes)
        return point, tails[segment]

    def points_at(self, line: Ints, along_m: Floats) -> Floats:
        run_m = self._run_m[self.first[line]] + np.clip(along_m, 0, self.length_m[line])
        return np.column_stack([np.interp(run_m, self._run_m, axis) for axis in self.xy.T])

    def near(self, xy: Floats, reach_m: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """For each segment within a point's reach: point, line, distance along it, and gap."""
        point, tail = self.segments_around(xy, reach_m)
        span, offset = self.xy[tail + 1] - self.xy[tail], xy[point] - self.xy[tail]
        span_m = np.hypot(*span.T)
        share = np.clip((offset * span).sum(axis=1) / np.maximum(span_m**2, 1e-30), 0, 1)
        gap_m = np.hypot(*(offset - share[:, None] * span).T)
        along_m = self.along_m[tail] + share * span_m
        close = gap_m <= reach_m[point]
        return point[close], self.line_of_vertex[tail][close], along_m[close], gap_m[close]

    def pieces(
        self, line: Ints, from_m: Floats, to_m: Floats, from_xy: Floats, to_xy: Floats
    ) -> Geometries:
        """Stretches of the lines, with their ends put at the given points."""
        start_m = self._run_m[self.first[line]]
        first = np.searchsorted(self._run_m, start_m + from_m + SAME_VERTEX_M)
        stop = np.searchsorted(self._run_m, start_m + to_m - SAME_VERTEX_M)
        counts = np.maximum(stop - first, 0) + 2
        piece = np.repeat(np.arange(len(line)), counts)
        heads = np.cumsum(counts) - counts
        vertex = first[piece] + np.arange(len(piece)) - heads[piece] - 1
        xy = self.xy[np.clip(vertex, 0, len(self.xy) - 1)]
        xy[heads], xy[heads + counts - 1] = from_xy, to_xy
        moves = np.diff(xy, axis=0, prepend=xy[:1]).any(axis=1)  # repeated vertices trouble GEOS
        moves[heads] = True
        xy, piece = xy[moves], piece[moves]
        if np.array_equal(piece, self.line_of_vertex) and np.array_equal(xy, self.xy):
            return self.geometry  # joined already
        return shapely.linestrings(xy, indices=piece)


def bowed_aside(xy: Floats, aside_m: float) -> Floats:
    """A line between the same ends that runs this far to the left."""
    place = xy @ np.array([1, 1j])
    place[1:-1] += aside_m * 1j * np.exp(1j * np.angle(place[2:] - place[:-2]))
    return np.column_stack([place.real, place.imag])
