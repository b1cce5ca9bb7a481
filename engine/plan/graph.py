"""Lines and points joined into a graph, whatever flows in them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, components, least_in_group, max_by, sum_by
from ..columns import Joints, Links

L = TypeVar("L", bound=Links)
J = TypeVar("J", bound=Joints)
G = TypeVar("G", bound="Graph[Any, Any]")


@dataclass(frozen=True, eq=False)
class Graph(Generic[L, J]):
    pipes: L
    nodes: J
    start: Ints  # each pipe's from_node, as a row of `nodes`
    end: Ints

    def with_pipes(self: G, pipes: L) -> G:
        return replace(self, pipes=pipes)

    def with_nodes(self: G, nodes: J) -> G:
        return replace(self, nodes=nodes)

    def with_fed_flags(self: G) -> G:
        pipes, nodes = self.pipes, self.nodes
        pipes, nodes = pipes.updated(fed=self.pipe_is_fed), nodes.updated(fed=self.node_is_fed)
        return self.with_pipes(pipes).with_nodes(nodes)

    @cached_property
    def is_root(self) -> Bools:
        """The sources of a water network, or the outfalls of a sewer."""
        raise NotImplementedError

    @cached_property
    def is_open(self) -> Bools:
        return np.ones(len(self.pipes), bool)

    @cached_property
    def node_xy(self) -> Floats:
        return shapely.get_coordinates(self.nodes.geometry)

    @cached_property
    def degree(self) -> Floats:
        return self.sum_at_nodes(np.ones(len(self.pipes)))

    @cached_property
    def part(self) -> Ints:
        """For each node, the piece of the network that open pipes join it to."""
        return components(self.start[self.is_open], self.end[self.is_open], len(self.nodes))

    @cached_property
    def node_is_fed(self) -> Bools:
        return np.isin(self.part, self.part[self.is_root & (self.degree > 0)])

    @cached_property
    def pipe_is_fed(self) -> Bools:
        return self.node_is_fed[self.start] | self.node_is_fed[self.end]

    def sum_at_nodes(self, per_pipe: Floats) -> Floats:
        return sum_by(np.append(self.start, self.end), np.tile(per_pipe, 2), len(self.nodes))

    def max_at_nodes(self, per_pipe: Floats) -> Floats:
        return max_by(np.append(self.start, self.end), np.tile(per_pipe, 2), len(self.nodes))

    def outflow(self, flow: Floats) -> Floats:
        """What leaves each node through its pipes."""
        count = len(self.nodes)
        return sum_by(self.start, flow, count) - sum_by(self.end, flow, count)

    def nearest_nodes(self, xy: Floats) -> tuple[Ints, Floats]:
        """The nearest node that lies on a pipe, and the distance to it."""
        on_pipes = np.flatnonzero(self.degree > 0)
        distance_m, nearest = cKDTree(self.node_xy[on_pipes]).query(xy)
        return on_pipes[nearest], distance_m

    def part_at(self, xy: Floats) -> Ints:
        """The part whose node is nearest to each point."""
        return self.part[self.nearest_nodes(xy)[0]]

    def graph(self, pipes: Bools | None = None, weight: Floats | None = None) -> sparse.csr_matrix:
        """Lengths, or other weights, between neighbouring nodes; of parallel pipes, the least."""
        rows = np.arange(len(self.pipes)) if pipes is None else np.flatnonzero(pipes)
        low, high = np.sort([self.start[rows], self.end[rows]], axis=0).astype(np.int64)
        weight = (self.pipes.length_m if weight is None else weight)[rows]
        kept = least_in_group(low * len(self.nodes) + high, weight)
        shape = (len(self.nodes),) * 2
        return sparse.csr_matrix((weight[kept], (low[kept], high[kept])), shape=shape)
