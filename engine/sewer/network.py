"""A sewer network: trees of pipes that run down to their outfalls.

A surveyed sewer may also have side ways, which leave a manhole beside the tree's own pipe.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, least_in_group, or_else
from ..columns import SewerNodes, SewerPipes
from ..plan.drawn_pipes import cut
from ..plan.graph import Graph
from ..plan.lines import Lines


@dataclass(frozen=True, eq=False)
class Sewer(Graph[SewerPipes, SewerNodes]):
    """Once it is directed and numbered, each pipe comes after all those upstream of it."""

    @cached_property
    def is_root(self) -> Bools:
        return self.nodes.kind == "outfall"

    @cached_property
    def leaving(self) -> Ints:
        """The pipe that leaves each node, or -1. At a split, the main way."""
        pipe, rows = np.full(len(self.nodes), -1), np.flatnonzero(self.pipes.overflow != 1)
        pipe[self.start[rows]] = rows
        return pipe

    @cached_property
    def has_splits(self) -> bool:
        return bool((self.pipes.overflow == 1).any())

    @cached_property
    def at_split(self) -> Bools:
        """The pipes that leave a manhole which has a side way."""
        return np.isin(self.start, self.start[self.pipes.overflow == 1])

    @cached_property
    def is_overflow(self) -> Bools:
        """The side ways, and the pipes below them that nothing else runs into."""
        found = (self.pipes.overflow == 1).tolist()
        inlets = self.entering.tolist()  # those that are not known to be overflows
        for pipe, (start, end) in enumerate(
            zip(self.start.tolist(), self.end.tolist(), strict=True)
        ):
            found[pipe] |= bool(self.entering[start]) and not inlets[start]
            inlets[end] -= found[pipe]
        return np.array(found, bool)

    @cached_property
    def is_dead_end(self) -> Bools:
        """Nodes of a fed part that sewage can enter and not leave."""
        return (self.leaving < 0) & ~self.is_root & self.node_is_fed

    @cached_property
    def entering(self) -> Ints:
        """How many pipes enter each node."""
        return np.bincount(self.end, minlength=len(self.nodes))

    @cached_property
    def next_pipe(self) -> Ints:
        return self.leaving[self.end]

    def main_entering(self, flow_ls: Floats) -> Ints:
        """For each pipe, the one with most flow that enters its head, or -1."""
        largest, pipe = least_in_group(self.end, -flow_ls.round(9)), np.full(len(self.nodes), -1)
        pipe[self.end[largest]] = largest
        return pipe[self.start]

    @cached_property
    def heads_reach(self) -> Bools:
        """The first of the consecutive pipes that make up each reach."""
        name = self.pipes.reach
        follows = (name[1:] == name[:-1]) & (name[1:] != "") & (self.start[1:] == self.end[:-1])
        return ~np.append(
            False, follows & (self.entering[self.start[1:]] == 1) & ~self.at_split[1:]
        )

    @cached_property
    def reach(self) -> Ints:
        return np.cumsum(self.heads_reach) - 1

    @cached_property
    def is_pumped(self) -> Bools:
        return self.pipes.pressure == 1

    @cached_property
    def lacks_levels(self) -> Bools:
        """The existing gravity pipes that cannot be checked."""
        pipes = self.pipes
        return pipes.is_existing & ~(pipes.is_surveyed | self.is_pumped | pipes.is_regulator)

    @cached_property
    def outlet(self) -> Ints:
        """For each pipe, the node at which its main way down ends."""
        last, below = self.end.tolist(), self.next_pipe.tolist()
        for pipe in reversed(range(len(last))):
            last[pipe] = last[below[pipe]] if below[pipe] >= 0 else last[pipe]
        return np.array(last, int)

    @cached_property
    def turn_degrees(self) -> Floats:
        """How far the flow turns as it leaves each pipe for the next."""
        lines = Lines(self.pipes.geometry)
        place = lines.xy @ np.array([1, 1j])
        leaving = place[lines.first + 1] - place[lines.first]
        arriving = place[lines.last] - place[lines.last - 1]
        turn = np.angle(leaving[self.next_pipe] * arriving.conj(), deg=True)
        return np.where(self.next_pipe >= 0, np.abs(turn), 0)

    def only(self, nodes: Bools) -> "Sewer":
        """Whole trees, chosen by their nodes."""
        row, pipes = np.cumsum(nodes) - 1, nodes[self.start]
        return Sewer(
            self.pipes.take(pipes),
            self.nodes.take(nodes),
            row[self.start[pipes]],
            row[self.end[pipes]],
        )

    def recut(self, pipe: Ints, along_m: Floats, ends: Ints, new_xy: Floats) -> "Sewer":
        """Stretches of the pipes in place of them all.

        `along_m` and `ends` have a row for the stretches' starts and one for their ends. The new
        nodes are numbered on from the old.
        """
        xy = np.vstack([self.node_xy, new_xy])
        geometry = Lines(self.pipes.geometry).pieces(pipe, *along_m, *xy[ends])
        pipes = cut(self.pipes, pipe, geometry)
        pipes = pipes.updated(length_m=or_else(pipes.length_set, shapely.length(geometry)))
        made = SewerNodes(geometry=shapely.points(new_xy))
        made = made.derived("kind", SewerNodes.plain_kind)
        return Sewer(pipes, self.nodes.followed_by(made), ends[0], ends[1])
