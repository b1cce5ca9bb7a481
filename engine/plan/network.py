"""A water network: pipes and nodes joined into a graph."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Bools
from ..columns import SOURCE_KINDS, Nodes, Pipes
from .graph import Graph


@dataclass(frozen=True, eq=False)
class Network(Graph[Pipes, Nodes]):
    shut: Bools | bool = False  # pipes that are open, but found to carry nothing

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
