"""Values known along the pipes, spread over the town on a grid, and their isolines."""

from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Geometries, Ints, spread
from .lines import Lines
from .network import Network

MARGIN_SHARE = 0.07  # of the network's span: how far past the outer pipes the surface reaches
SAMPLES_PER_CELL = 8


class Surface:
    """Holds the pipes' values on the pipes, and is as smooth as can be between them."""

    def __init__(self, network: Network, pipes: Ints, cells_across: int) -> None:
        lines = Lines(network.pipes.geometry[pipes])
        span_m = np.ptp(lines.xy, axis=0).max()
        cell_m, margin_m = span_m / cells_across, span_m * MARGIN_SHARE
        low, high = lines.xy.min(axis=0) - margin_m, lines.xy.max(axis=0) + margin_m + cell_m
        self._xy = np.stack(np.meshgrid(*map(np.arange, low, high, [cell_m] * 2)), axis=-1)

        counts = np.ceil(lines.length_m / cell_m * SAMPLES_PER_CELL).astype(int) + 1
        line, place = spread(counts)
        share = place / (counts[line] - 1)
        gap_m, sample = cKDTree(lines.points_at(line, share * lines.length_m[line])).query(self._xy)
        self._inside = ndimage.binary_fill_holes(gap_m <= margin_m)
        self._on_pipe = (gap_m <= 0.6 * cell_m)[self._inside]
        sample = sample[self._inside][self._on_pipe]
        self._ends = network.start[pipes][line[sample]], network.end[pipes][line[sample]]
        self._share = share[sample]

        self._number = np.full(self._inside.shape, -1)
        self._number[self._inside] = np.arange(self._inside.sum())
        grid = self._number
        pairs = np.hstack(
            [[grid[:-1].ravel(), grid[1:].ravel()], [grid[:, :-1].ravel(), grid[:, 1:].ravel()]]
        )
        pairs = pairs[:, (pairs >= 0).all(axis=0)]
        links = sparse.coo_matrix((np.ones(pairs.shape[1]), pairs), shape=(len(self._on_pipe),) * 2)
        laplacian = csgraph.laplacian(links + links.T).tocsr()[~self._on_pipe]
        self._pull = laplacian[:, self._on_pipe]
        self._between = splu(laplacian[:, ~self._on_pipe].tocsc())

    @cached_property
    def xy(self) -> Floats:
        return self._xy[self._inside]

    def spread(self, per_node: Floats) -> Floats:
        """The value at each point of `xy`."""
        start, end = (per_node[nodes] for nodes in self._ends)
        values = np.empty(len(self._on_pipe))
        values[self._on_pipe] = start + self._share * (end - start)
        values[~self._on_pipe] = self._between.solve(-(self._pull @ values[self._on_pipe]))
        return values

    @cached_property
    def _edges(self) -> Ints:
        """The three edges of each cell's two triangles, as pairs of points of `xy`."""
        grid = self._number
        a, b, c, d = (
            part.ravel() for part in (grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1])
        )
        corners = np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
        corners = corners[(corners >= 0).all(axis=1)]
        # Sorted, so that two triangles work out their shared point to the same last bit.
        return np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1), axis=-1)

    def isolines(self, values: Floats, level: float) -> Geometries:
        """By cutting the triangles' edges."""
        edges = self._edges
        above = values[edges] > level
        start, end = edges[above[..., 0] != above[..., 1]].T
        share = (level - values[start]) / (values[end] - values[start])
        points = self.xy[start] + share[:, None] * (self.xy[end] - self.xy[start])
        if not len(points):
            return np.empty(0, object)
        segments = shapely.multilinestrings(shapely.linestrings(points.reshape(-1, 2, 2)))
        return shapely.get_parts(shapely.line_merge(segments))
