"""A water network: pipes and nodes joined into a graph."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Bools
from ..columns import SOURCE_KINDS, Nodes, Pipes
from .graph import Graph

_FOUND = {"is_open", "is_source", "is_root", "node_xy", "degree", "part"}
_FOUND |= {"node_is_fed", "pipe_is_fed", "carries_water"}


@dataclass(frozen=True, eq=False)
class Network(Graph[Pipes, Nodes]):
    shut: Bools | bool = False  # pipes that are open, but found to carry nothing

    def with_pipes(self, pipes: Pipes) -> "Network":
        names = ("kind", "status", "speed_rel")
        is_alike = all(getattr(pipes, name) is getattr(self.pipes, name) for name in names)
        return self._keeping(replace(self, pipes=pipes), is_alike)

    def with_nodes(self, nodes: Nodes) -> "Network":
        is_alike = nodes.kind is self.nodes.kind and nodes.geometry is self.nodes.geometry
        return self._keeping(replace(self, nodes=nodes), is_alike)

    def _keeping(self, other: "Network", is_alike: bool) -> "Network":
        """Most steps change no column that decides what is joined, so that is not found again."""
        if is_alike:
            vars(other).update((name, one) for name, one in vars(self).items() if name in _FOUND)
        return other

    def with_shut(self, more: Bools) -> "Network":
        return replace(self, shut=self.shut | more).with_fed_flags() if more.any() else self

    @cached_property
    def is_open(self) -> Bools:
        stopped = (self.pipes.kind == "pump") & (self.pipes.speed_rel == 0)
        return (self.pipes.status != "closed") & ~(stopped | self.shut)

    @cached_property
    def is_source(self) -> Bools:
        return np.any([self.nodes.kind == kind for kind in SOURCE_KINDS], axis=0)

    @cached_property
    def is_root(self) -> Bools:
        return self.is_source

    @cached_property
    def carries_water(self) -> Bools:
        return self.pipe_is_fed & self.is_open
