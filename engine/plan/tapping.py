"""A working copy of a network, with a node at each valve, hydrant or joint along its pipes.

Fires and bursts are solved on it, so that the user's own pipes stay whole. The nodes and pipes keep
their rows: a cut pipe's row holds its longest piece, and the new rows come after all the others.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, Texts, least_in_group, or_else, sum_by
from ..base.table import Mark, columns_of
from ..columns import LOWEST_GROUND_M, Nodes, Pipes
from .drawn_pipes import cut
from .fittings import HYDRANT, VALVE, Fittings, pipes_holding, stored_fittings
from .lines import Lines
from .network import Network

AT_NODE_M = 0.02
ASIDE_M = 0.01  # between two fittings in one place


@dataclass(frozen=True, eq=False)
class Tapped:
    whole: Network
    network: Network
    pipe: Ints  # for each piece, the row of its whole pipe
    node: Ints  # for each fitting, its node; -1 if it is on no pipe
    valve_id: Texts  # by node; '' where there is none
    hydrant_id: Texts

    @property
    def is_cut(self) -> bool:
        return self.network is not self.whole

    @property
    def is_valve(self) -> Bools:
        return self.valve_id != ""

    @property
    def is_hydrant(self) -> Bools:
        return self.hydrant_id != ""

    def untapped(self, solved: Network) -> Network:
        """A solved copy, with whole pipes again. Each shows the flow of its longest piece."""
        if not self.is_cut:
            return solved
        whole, pieces = self.whole, solved.pipes
        count = len(whole.pipes)
        kept = [name for name, column in columns_of(Pipes).items() if column.additive]
        values = {name: getattr(whole.pipes, name) for name in (*kept, "geometry", "length_m")}
        loss_m = sum_by(self.pipe, np.sign(pieces.flow_ls) * pieces.loss_m, count)
        values["loss_m"] = np.where(whole.pipes.is_device, pieces.loss_m[:count], np.abs(loss_m))
        nodes = solved.nodes.take(np.arange(len(whole.nodes)))
        return replace(whole, pipes=pieces.take(np.arange(count)).updated(**values), nodes=nodes)

    def with_widest(self, sized: Network) -> Network:
        """The whole network, each pipe with the size of its widest piece."""
        if not self.is_cut:
            return sized
        widest = sized.pipes.take(least_in_group(self.pipe, -np.nan_to_num(sized.pipes.inner_mm)))
        network = self.untapped(sized)
        pipes, everywhere = network.pipes, np.ones(len(widest), bool)
        for name in ("dn_mm", "inner_mm", "sized_by"):
            pipes = pipes.overwritten(name, everywhere, getattr(widest, name), widest.marked(name))
        return network.with_pipes(pipes.updated(flow_ls=np.nan, loss_m=np.nan))


def as_it_is(network: Network) -> Tapped:
    """With only the valves and hydrants that are marked nodes."""
    ids = (np.where(network.nodes.kind == kind, network.nodes.id, "") for kind in (VALVE, HYDRANT))
    return Tapped(network, network, np.arange(len(network.pipes)), np.empty(0, int), *ids)


def tapped(network: Network, more: Fittings | None = None, on_pipes: Ints | None = None) -> Tapped:
    """At its stored fittings; and at `more`, which lie on these pipes and come first."""
    fittings = stored_fittings(network)
    pipe = pipes_holding(network, fittings) if len(fittings) else np.empty(0, int)
    if more is not None and on_pipes is not None:
        fittings = more.followed_by(fittings)
        pipe = np.append(on_pipes, pipe)
    placed, node = np.flatnonzero(pipe >= 0), np.full(len(fittings), -1)
    pipe, lines = pipe[placed], network.pipes.geometry[pipe[placed]]
    along_m = shapely.line_locate_point(lines, shapely.points(fittings.xy[placed]))
    left_m = shapely.length(lines) - along_m
    node[placed] = np.where(along_m <= left_m, network.start[pipe], network.end[pipe])
    order = np.lexsort((along_m, pipe))
    order = order[np.minimum(along_m, left_m)[order] > AT_NODE_M]
    is_first = (np.diff(pipe[order], prepend=-1) != 0) | (
        np.diff(along_m[order], prepend=0) > ASIDE_M
    )
    node[placed[order]] = len(network.nodes) + np.cumsum(is_first) - 1
    leads = least_in_group(node[placed[order]], fittings.kind[placed[order]] == VALVE)
    first, result, piece = order[leads], network, np.arange(len(network.pipes))
    if len(first):
        result, piece = _cut(network, pipe[first], along_m[first], fittings.take(placed[first]))

    def ids_of(kind: str) -> Texts:
        ids = np.where(result.nodes.kind == kind, result.nodes.id, "")
        rows = np.flatnonzero((fittings.kind == kind) & (node >= 0))[::-1]
        ids[node[rows]] = fittings.id[rows]
        return ids

    return Tapped(network, result, piece, node, ids_of(VALVE), ids_of(HYDRANT))


def _cut(network: Network, pipe: Ints, along_m: Floats, fittings: Fittings) -> tuple[Network, Ints]:
    old, lines, each = network.pipes, Lines(network.pipes.geometry), np.arange(len(network.pipes))
    made, xy = len(network.nodes) + np.arange(len(pipe)), lines.points_at(pipe, along_m)
    whole = np.insert(each, pipe + 1, pipe)
    from_m, to_m = (
        np.insert(0 * lines.length_m, pipe + 1, along_m),
        np.insert(lines.length_m, pipe, along_m),
    )
    start, end = np.insert(network.start, pipe + 1, made), np.insert(network.end, pipe, made)
    longest = least_in_group(whole, (from_m - to_m).round(3))
    order = np.append(longest, np.setdiff1d(np.arange(len(whole)), longest))
    whole, from_m, to_m, start, end = (one[order] for one in (whole, from_m, to_m, start, end))
    every_xy = np.vstack([network.node_xy, xy])
    pieces = cut(old, whole, lines.pieces(whole, from_m, to_m, every_xy[start], every_xy[end]))
    pieces = pieces.updated(length_m=or_else(pieces.length_set, shapely.length(pieces.geometry)))

    elev_m, share = network.nodes.elev_m, along_m / lines.length_m[pipe]
    between_m = elev_m[network.start[pipe]] * (1 - share) + elev_m[network.end[pipe]] * share
    # A valve's ground is not known, so it is put where it can never dictate a source's head.
    is_alone = fittings.kind == VALVE
    nodes = Nodes(
        geometry=shapely.points(xy),
        id=fittings.id,
        marks={"kind": np.full(len(xy), Mark.DERIVED)},
        elev_m=np.where(is_alone, LOWEST_GROUND_M, or_else(fittings.elev_m, between_m)),
    ).updated(kind="junction", storeys=0.0, demand_ls=0.0)
    return Network(pieces, network.nodes.followed_by(nodes), start, end).with_fed_flags(), whole
