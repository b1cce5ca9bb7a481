"""What is shut to repair a burst: the pipes between the nearest valves.

Where no valves are known, each pipe is taken to have one at both ends, as the norm's case assumes.
So is a pipe of several lines, a second pipe beside an old one, and a new part of an old network
that has been given none.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...base.arrays import Bools, Floats, Ints, components, least_in_group, sum_by
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ...plan.tapping import Tapped
from .baseline import Baseline

# A model with fewer throttle valves for each pipe uses them to throttle, and not to isolate.
LEAST_VALVES_SHARE = 0.02
CHAMBER_M = 2.0  # a node with a valve this near on every pipe is a chamber, and no pipe to burst


def valve_links(taps: Tapped) -> Bools:
    """The throttle valves that stand for isolation valves."""
    pipes = taps.network.pipes
    links = pipes.is_kind("tcv")
    if taps.is_valve.any():
        return links
    links &= pipes.is_from_model | pipes.is_existing
    return links & (links.sum() >= LEAST_VALVES_SHARE * len(pipes))


def second_pipes(network: Network) -> Bools:
    """Those laid beside an existing pipe. One in its place takes over the old valves instead."""
    pipes = network.pipes
    in_use = set(pipes.id[pipes.status != "closed"])
    return np.array([name in in_use for name in pipes.renews], bool)


def valve_nodes(taps: Tapped) -> Bools:
    """Those that say which pipe they shut. One where three pipes meet does not."""
    network = taps.network
    is_open = network.pipes.status != "closed"
    ways = network.sum_at_nodes(1.0 * (is_open & ~second_pipes(network)))
    old_ways = network.sum_at_nodes(1.0 * (is_open & network.pipes.is_existing))
    return taps.is_valve & ((ways <= 2) | (old_ways == 2))


def bare_new_pipes(network: Network, has_fitting: Bools) -> Bools:
    """The parts that are added to an existing network with no such fitting in them."""
    new = ~network.pipes.is_existing
    if new.all() or not new.any():
        return np.zeros(len(new), bool)
    part = components(network.start[new], network.end[new], len(network.nodes))
    is_within = network.sum_at_nodes(1.0 - new) == 0
    return new & ~np.isin(part[network.start], part[has_fitting & is_within])


@dataclass(frozen=True, eq=False)
class Segments:
    """Pipes are the model's. A valve or a chamber belongs to no segment, and has -1."""

    base: Baseline
    of_pipe: Ints
    of_node: Ints
    is_assumed: Bools  # pipes that are taken to have a valve at each end
    has_valves: bool

    @cached_property
    def count(self) -> int:
        return int(self.of_pipe.max()) + 1

    @cached_property
    def longest(self) -> Ints:
        """The pipe that stands for each segment in messages."""
        rows = np.flatnonzero(self.of_pipe >= 0)
        return rows[
            least_in_group(self.of_pipe[rows], -self.base.model.pipes.length_m[rows].round(3))
        ]

    @cached_property
    def length_m(self) -> Floats:
        return self.total(self.base.model.pipes.length_m)

    def total(self, per_pipe: Floats) -> Floats:
        return sum_by(self.of_pipe + 1, per_pipe, self.count + 1)[1:]

    @cached_property
    def lost_line(self) -> Ints:
        """For each segment, the pipe that loses only one of its lines, or -1."""
        return np.where(self.base.model.pipes.lines[self.longest] > 1, self.longest, -1)

    @cached_property
    def _closes(self) -> sparse.csc_matrix:
        model, pipe = self.base.model, np.arange(len(self.of_pipe))
        own = np.where(model.pipes.lines > 1, -1, self.of_pipe)
        segment = np.concatenate([own, self.of_node[model.start], self.of_node[model.end]])
        places = np.tile(pipe, 3)[segment >= 0], segment[segment >= 0]
        return sparse.csc_matrix((np.ones(len(places[0]), bool), places), (len(pipe), self.count))

    @cached_property
    def is_sole_way(self) -> Bools:
        """The pipes of one line that lie in no loop."""
        model = self.base.model
        in_no_loop = loop_runs(self.base.network)[model.supply.pipes] == NOT_IN_A_LOOP
        return in_no_loop & (model.pipes.lines == 1)

    @cached_property
    def may_cut(self) -> Bools:
        """For each segment, whether it holds nodes, or is the only way to some."""
        return self.is_sole_way[self.longest] | self.has_valves

    @cached_property
    def borders(self) -> Floats:
        """For each segment, how many of the pipes that it shuts lead out of it."""
        model = self.base.model
        ends = self.of_node[model.start], self.of_node[model.end]
        leaving = np.append(*ends)[np.tile(ends[0] != ends[1], 2)]
        return sum_by(leaving + 1, np.ones(len(leaving)), self.count + 1)[1:]

    def shut(self, segments: Ints) -> Bools:
        """Pipes by segments: those that then pass no water."""
        return self._closes[:, segments].toarray(order="C")


def segments_of(base: Baseline) -> Segments:
    model, network, taps = base.model, base.network, base.taps
    pipes, is_link, is_valve = network.pipes, valve_links(taps), valve_nodes(taps)
    rows, count = model.supply.pipes, len(network.nodes)
    if not (is_link.any() or is_valve.any()):
        each = np.arange(len(rows))
        return Segments(base, each, np.full(count, -1), np.ones(len(rows), bool), False)
    has_valve = is_valve | (network.sum_at_nodes(1.0 * is_link) > 0)
    is_assumed = (
        (pipes.lines > 1)
        | second_pipes(network)
        | (bare_new_pipes(network, has_valve) & (pipes.renews == ""))
    )
    # A closed pipe is closed by a valve, but a stopped pump holds nothing back.
    joins = ~(is_link | is_assumed | ((pipes.status == "closed") & (pipes.kind != "pump")))
    pipe, node = (
        np.tile(np.flatnonzero(joins), 2),
        np.append(network.start[joins], network.end[joins]),
    )
    passes = ~is_valve[node]
    piece = components(count + pipe[passes], node[passes], count + len(pipes))
    own = np.where(is_link[rows], -1, piece[count + rows])
    if taps.is_cut:
        is_stub = (pipes.length_m <= CHAMBER_M) & (is_valve[network.start] != is_valve[network.end])
        # A new pump or reducing valve stands in its chamber too.
        is_inside = (is_stub & joins) | (
            pipes.is_device & ~(pipes.is_existing | pipes.is_from_model)
        )
        has_pipe = sum_by(piece[count:], 1.0 * ~is_inside, len(piece)) > 0
        own = np.where(has_pipe[own], own, -1)
    pieces, first = np.unique(own[own >= 0], return_index=True)
    number = np.full(len(piece) + 1, -1)
    number[pieces] = np.argsort(np.argsort(taps.pipe[rows[own >= 0][first]], kind="stable"))
    return Segments(
        base, number[own], number[piece[:count]], is_assumed[rows] & ~is_link[rows], True
    )
