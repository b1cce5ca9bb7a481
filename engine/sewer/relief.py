"""The ground along each pipe."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..arrays import Floats, Ints, sum_by
from ..journal import Journal
from ..plan.ground import Terrain, ground_along
from .network import Sewer

DEM_STEP_M, CONTOUR_STEP_M = 1.0, 5.0
MOST_SAMPLES = 2000  # to a pipe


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
    rows = np.arange(len(sewer.pipes)) if rows is None else rows
    lines, elev_m = sewer.pipes.geometry[rows], sewer.nodes.elev_m
    step_m = DEM_STEP_M if terrain.dem else CONTOUR_STEP_M if terrain.is_given else np.inf
    counts = np.clip(np.ceil((shapely.length(lines) / step_m).round(4)), 1, MOST_SAMPLES) + 1
    ends_m = (elev_m[sewer.start[rows]], elev_m[sewer.end[rows]])
    return Relief(*ground_along(lines, ends_m, counts.astype(int), terrain, journal))
