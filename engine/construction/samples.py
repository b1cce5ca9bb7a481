"""Points a few metres apart along the mains, with their ground, joined as the pipes are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from ..base.arrays import Bools, Floats, Geometries, Ints, least_in_group
from ..base.journal import Journal
from ..plan.ground import Terrain, ground_along
from ..plan.lines import Lines
from ..plan.network import Network

STEP_M = 5.0


@dataclass(frozen=True, eq=False)
class Samples:
    """In the order of the pipes. Distances are those of the drawing."""

    network: Network
    lines: Lines
    pipe: Ints
    along_m: Floats
    ground_m: Floats
    vertex: Ints  # a pipe's end has its node's row, and the others follow the nodes

    @cached_property
    def first(self) -> Ints:
        """Of each pipe, and one more for the end."""
        return np.searchsorted(self.pipe, np.arange(len(self.lines) + 1))

    @cached_property
    def count(self) -> int:
        """Of the vertices."""
        return max(int(self.vertex.max()) + 1, len(self.network.nodes))

    @cached_property
    def is_laid(self) -> Bools:
        """The pipes that are to be built; or all, where every one exists."""
        pipes = self.network.pipes
        plain = self.network.pipe_is_fed & ~pipes.is_device
        return plain & ~pipes.is_existing if (plain & ~pipes.is_existing).any() else plain

    def of_pipe(self, pipe: int) -> slice:
        return slice(self.first[pipe], self.first[pipe + 1])

    def graph(self, pipes: Bools) -> sparse.csr_matrix:
        """The distances between neighbouring vertices, along these pipes."""
        tails = np.flatnonzero((np.diff(self.pipe) == 0) & pipes[self.pipe[:-1]])
        low, high = np.sort([self.vertex[tails], self.vertex[tails + 1]], axis=0).astype(np.int64)
        step_m = np.diff(self.along_m)[tails] + 1e-9
        kept = least_in_group(low * self.count + high, step_m)
        half = sparse.csr_matrix((step_m[kept], (low[kept], high[kept])), (self.count,) * 2)
        return half + half.T

    def at(self, values: Floats, pipe: Ints, along_m: Floats) -> Floats:
        """Reads between the samples' values."""
        share = self.along_m / self.lines.length_m[self.pipe]
        wanted = np.clip(along_m / self.lines.length_m[pipe], 0, 1)
        return np.interp(2 * pipe + wanted, 2 * self.pipe + share, values)

    def before(self, pipe: Ints, along_m: Floats) -> Ints:
        """The sample that begins the step which holds each place."""
        found = self.at(np.arange(len(self.pipe), dtype=float), pipe, along_m).astype(int)
        return np.minimum(found, self.first[pipe + 1] - 2)

    def points(self, pipe: Ints, along_m: Floats) -> Geometries:
        return shapely.points(self.lines.points_at(pipe, along_m))


def samples_of(network: Network, terrain: Terrain, journal: Journal) -> Samples:
    lines, elev_m = Lines(network.pipes.geometry), network.nodes.elev_m
    counts = np.ceil(lines.length_m / STEP_M).astype(int).clip(2) + 1
    ends_m = elev_m[network.start], elev_m[network.end]
    pipe, share, ground_m = ground_along(lines.geometry, ends_m, counts, terrain, journal)
    is_inner = (share > 0) & (share < 1)
    vertex = np.where(share == 0, network.start[pipe], network.end[pipe])
    vertex[is_inner] = len(network.nodes) + np.arange(is_inner.sum())
    return Samples(network, lines, pipe, share * lines.length_m[pipe], ground_m, vertex)
