"""Ground heights from a raster, reading only the cells around the points asked for."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, rows_by_group
from ..base.journal import Journal
from ..columns import HIGHEST_GROUND_M, LOWEST_GROUND_M

TILE_CELLS = 256
EDGE_SLACK_CELLS = 1e-6  # a point on the raster's rim is inside, whatever the rounding


@dataclass(frozen=True)
class Dem:
    columns: int
    rows: int
    # Plan x, y -> column, row, where (0, 0) is the outer corner of the first cell.
    locate: Callable[[Floats], Floats]
    # First column, first row, width, height -> heights in metres, NaN in voids.
    read: Callable[[int, int, int, int], Floats]

    def heights_m(self, xy: Floats, journal: Journal) -> Floats:
        """Bilinear between cell centres and level in the outer half cell; NaN off the data."""
        size = np.array([self.columns, self.rows])
        position = self.locate(xy)
        inside = ((position >= -EDGE_SLACK_CELLS) & (position <= size + EDGE_SLACK_CELLS)).all(1)
        points = np.flatnonzero(inside)
        from_centre = np.clip(position[points] - 0.5, 0, size - 1)
        tile = (from_centre // TILE_CELLS).astype(np.int64)
        tiles = rows_by_group(tile[:, 1] * self.columns + tile[:, 0])
        heights_m = np.full(len(xy), np.nan)
        for done, rows in enumerate(tiles):
            journal.advance(done / len(tiles))
            heights_m[points[rows]] = self._interpolate(from_centre[rows], size)
        return heights_m

    def _interpolate(self, from_centre: Floats, size: Ints) -> Floats:
        low = from_centre.astype(int)
        high = np.minimum(low + 1, size - 1)
        corner = low.min(axis=0)
        window = self.read(*corner.tolist(), *(high.max(axis=0) - corner + 1).tolist())
        across, down = (from_centre - low).T
        (left, top), (right, bottom) = (low - corner).T, (high - corner).T
        cells = window[[top, top, bottom, bottom], [left, right, left, right]]
        weights = np.array(
            [(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down]
        )
        # Voids are often filled with some other value than the declared one.
        valid = (cells >= LOWEST_GROUND_M) & (cells <= HIGHEST_GROUND_M)
        weights_kept = np.where(valid, weights, 0)
        own_cell_valid = weights_kept.max(axis=0) >= weights.max(axis=0) - EDGE_SLACK_CELLS
        total = np.where(own_cell_valid, weights_kept.sum(axis=0), np.nan)
        return (weights_kept * np.where(valid, cells, 0)).sum(axis=0) / total
