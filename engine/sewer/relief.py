"""The ground along each pipe."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..base.arrays import Floats, Ints, sum_by
from ..base.journal import Journal, warning
from ..plan.ground import Terrain, ground_along
from .network import Sewer

DEM_STEP_M, CONTOUR_STEP_M = 1.0, 5.0
MOST_SAMPLES = 2000  # to a pipe
SAME_WAY_M = 0.1
STRAIGHT = np.zeros(2)

RELIEF_UNKNOWN = warning(
    "relief_unknown",
    "The ground along {count:# pipe|# pipes} ({feature}{count:| and others}) is not known, and is "
    "taken to run straight from end to end. Give the DEM or the contours again.",
)


@dataclass(frozen=True)
class Relief:
    """Samples in the order of the pipes, each pipe's two ends among them."""

    pipe: Ints
    share: Floats
    ground_m: Floats

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(np.diff(self.pipe, prepend=-1))

    def least(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self.first)

    def most(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self.first)

    def above_m(self, up_m: Floats, down_m: Floats) -> Floats:
        """The ground's height at each sample over a straight line between these levels."""
        return self.ground_m - up_m[self.pipe] - (down_m - up_m)[self.pipe] * self.share

    @cached_property
    def mean_m(self) -> Floats:
        step = np.maximum(np.diff(self.share), 0)
        middle_m = (self.ground_m[1:] + self.ground_m[:-1]) / 2
        return sum_by(self.pipe[1:], step * middle_m, len(self.first))

    def outlines(self, length_m: Floats) -> list[list[list[float]]]:
        """Each pipe's distances and heights at the only samples that can limit a straight pipe."""
        # A kink in the ground may lie between two samples, and lower than either.
        hollow_m = np.maximum(np.diff(self.ground_m, 2, prepend=0, append=0), 0) / 2
        hollow_m *= (self.share > 0) & (self.share < 1)
        points = np.column_stack([self.share * length_m[self.pipe], self.ground_m - hollow_m])
        hulls = shapely.convex_hull(shapely.linestrings(points, indices=self.pipe))
        xy, pipe = shapely.get_coordinates(hulls, return_index=True)
        order = np.lexsort((xy[:, 0], pipe))
        order = order[np.append(True, np.diff(xy[order, 0]) != 0)]
        return [
            one.tolist() for one in np.split(xy[order], np.flatnonzero(np.diff(pipe[order])) + 1)
        ]


def relief_of(sewer: Sewer, terrain: Terrain, journal: Journal, rows: Ints | None = None) -> Relief:
    """From the terrain, or else as an earlier run stored it. Both are to the millimetre."""
    rows = np.arange(len(sewer.pipes)) if rows is None else rows
    lines, elev_m = sewer.pipes.geometry[rows], sewer.nodes.elev_m
    ends_m = (elev_m[sewer.start[rows]], elev_m[sewer.end[rows]])
    if terrain.is_given:
        step_m = DEM_STEP_M if terrain.dem else CONTOUR_STEP_M
        counts = np.clip(np.ceil((shapely.length(lines) / step_m).round(4)), 1, MOST_SAMPLES) + 1
        found = Relief(*ground_along(lines, ends_m, counts.astype(int), terrain, journal))
        counts, above_mm = counts.astype(int), (1000 * found.above_m(*ends_m)).round()
    else:
        each = [STRAIGHT if one is None else one for one in _stored_mm(sewer, rows)]
        counts, above_mm = np.array([*map(len, each)]), np.concatenate(each)
    pipe, share, straight_m = ground_along(lines, ends_m, counts, Terrain(), journal)
    return Relief(pipe, share, straight_m + above_mm / 1000)


def with_relief_stored(sewer: Sewer, relief: Relief, terrain: Terrain, journal: Journal) -> Sewer:
    """A cell reads `49.7 -3.2 51;4 3 -1`: the way from end to end in metres, and the samples'
    number; then the steps, in millimetres, of the ground's height over a straight line.
    """
    pipes, elev_m = sewer.pipes, sewer.nodes.elev_m
    if not terrain.is_given:
        lacks = np.array([one is None for one in _stored_mm(sewer, np.arange(len(pipes)))])
        rows = np.flatnonzero(lacks & (pipes.relief != ""))
        pipes.report(journal, RELIEF_UNKNOWN, rows[:1], count=len(rows))
        return sewer
    above_mm = (1000 * relief.above_m(elev_m[sewer.start], elev_m[sewer.end])).round().astype(int)
    cells = []
    for (dx, dy), own_mm in zip(_ways_m(sewer), np.split(above_mm, relief.first[1:]), strict=True):
        steps = " ".join(map(str, np.trim_zeros(np.diff(own_mm), "b").tolist()))
        cells.append(f"{dx:.2f} {dy:.2f} {len(own_mm)};{steps}")
    return sewer.with_pipes(pipes.updated(relief=np.array(cells, object)))


def _ways_m(sewer: Sewer) -> Floats:
    return (sewer.node_xy[sewer.end] - sewer.node_xy[sewer.start]).round(2) + 0.0


def _stored_mm(sewer: Sewer, rows: Ints) -> list[Floats | None]:
    """None for a pipe that has no cell, or has been moved or cut since."""
    found: list[Floats | None] = []
    for text, way_m in zip(sewer.pipes.relief[rows], _ways_m(sewer)[rows], strict=True):
        found.append(None)
        with suppress(ValueError):
            head, steps = text.split(";")
            dx, dy, count = map(float, head.split())
            above_mm = np.cumsum([0, *map(float, steps.split())])
            if above_mm[-1] == 0 and len(above_mm) <= count <= MOST_SAMPLES + 1:
                for way in (1, -1):
                    if np.abs(way * way_m - (dx, dy)).max() < SAME_WAY_M:
                        found[-1] = np.pad(above_mm, (0, int(count) - len(above_mm)))[::way]
    return found
