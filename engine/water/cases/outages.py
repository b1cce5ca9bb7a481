"""Who goes without water until a burst is repaired. That depends on the layout, not on sizes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, or_else, sum_by
from ...base.journal import Journal
from ...base.units import M3H_PER_LS
from ...plan.rings import spanning_forest
from ..network.limited_sources import is_true_source
from .baseline import Baseline, batch_width
from .segments import Segments
from .settings import FailureSettings


@dataclass(frozen=True)
class Outages:
    """One value for each burst."""

    cut_ls: Floats  # of the design flow
    people: Floats
    beyond_ls: Floats  # of the demand cut off, what lies outside the segment
    hydrants: Floats
    stored_m3: Floats  # in the tanks that alone would have to supply some nodes
    needed_m3: Floats  # by those nodes, until the repair ends
    lacks_heads: Bools  # a station of stated supply is parted from every known head


class Users(NamedTuple):
    """The demand, the people and the hydrants: a row of each."""

    at_nodes: Floats
    on_pipes: Floats
    is_assumed: Bools  # by pipe: its valves are not known


class Supplies:
    """The network's sources, and its stores: the tanks and towers that those sources fill."""

    def __init__(self, base: Baseline, settings: FailureSettings) -> None:
        self._base, self._share = base, settings.failure_share
        self._m3_per_ls = M3H_PER_LS * settings.failure_share * settings.repair_h
        network, nodes = base.network, base.network.nodes
        self._is_source, self._filled = is_true_source(network), base.model.is_filled
        self.is_store = base.model.is_store
        self.served_ls = nodes.demand_ls * network.node_is_fed

    @cached_property
    def store_m3(self) -> Floats:
        """Each tank's volume between its stated level and its lowest; 0 if that is not known."""
        nodes = self._base.network.nodes
        return np.nan_to_num((nodes.head_set - nodes.head_min) * nodes.tank_m2) * self.is_store

    @cached_property
    def own_need_m3(self) -> Floats:
        """At each node, what its concentrated draw takes during a repair."""
        nodes = self._base.network.nodes
        whole = nodes.is_own("demand_ls")
        draw_ls = np.where(whole, nodes.demand_ls, nodes.demand_ls - or_else(nodes.spread_ls, 0))
        return np.minimum(draw_ls, self.served_ls) * self._m3_per_ls

    @cached_property
    def own_supply_ls(self) -> Floats:
        """At each node, the concentrated draw whose consumer has a store that outlasts a repair."""
        lasts = self._base.network.nodes.store_m3 >= self.own_need_m3
        return np.where(lasts, self.own_need_m3 / (self._m3_per_ls or np.inf), 0)

    @cached_property
    def between(self) -> Bools:
        """The pipes on one path from each source or tank to the others.

        Only a burst in such a pipe can part them.
        """
        network, found = self._base.network, np.zeros(len(self._base.network.pipes), bool)
        if self.is_store.any() or self._base.model.supply.supply_ls.any():
            _, parent, pipe_up = spanning_forest(network)
            for node in np.flatnonzero(network.is_source & network.node_is_fed).tolist():
                while parent[node] >= 0 and not found[pipe_up[node]]:
                    found[pipe_up[node]], node = True, parent[node]
        return found[self._base.model.supply.pipes]

    def outages(
        self, segments: Segments, shut: Ints, asked: Bools, residents: Floats, journal: Journal
    ) -> Outages:
        """Finds who is cut off by the `asked` bursts, and by any that could isolate a tank."""
        values, width = np.zeros((7, len(shut))), batch_width(self._base.model)
        rows = np.flatnonzero(asked | (segments.total(1.0 * self.between) > 0)[shut])
        users = self.users(segments, residents)
        for first in range(0, len(rows), width):
            journal.advance()
            own = shut[rows[first : first + width]]
            emptied = segments.of_pipe[:, None] == own, segments.of_node[:, None] == own
            values[:, rows[first : first + width]] = self.losses(
                segments.shut(own), *emptied, users
            )
        cut_ls, people, beyond_ls, hydrants, stored_m3, needed_m3, asked_ls = values
        return Outages(cut_ls, people, beyond_ls, hydrants, stored_m3, needed_m3, asked_ls > 0)

    def users(self, segments: Segments, residents: Floats) -> Users:
        """A node's share of the path draws belongs to people who live along its pipes.

        A valve can part them from that node. So the share goes back to those pipes where valves
        are known, and to a pipe that is the only way on.
        """
        base, taps = self._base, self._base.taps
        network, whole, rows = base.network, taps.whole, base.model.supply.pipes
        fed, count = network.node_is_fed, len(whole.nodes)
        at_nodes = np.array(
            [self.served_ls - self.own_supply_ls, residents * fed, taps.is_hydrant & fed]
        )
        on_pipes = np.zeros((3, len(rows)))
        is_along = ~segments.is_assumed | segments.is_sole_way
        if not is_along.any():
            return Users(at_nodes, on_pipes, segments.is_assumed)
        half_ls = np.nan_to_num(whole.pipes.path_ls) / 2
        all_ls = whole.sum_at_nodes(half_ls)
        spread_ls = np.minimum(np.nan_to_num(network.nodes.spread_ls), at_nodes[0])
        spread = np.array([spread_ls, at_nodes[1], 0 * spread_ls])[:, :count]
        per_ls = spread / np.where(all_ls > 0, all_ls, np.inf)
        own_ls = np.nan_to_num(network.pipes.path_ls[rows]) / 2 * is_along
        for ends in (whole.start[taps.pipe[rows]], whole.end[taps.pipe[rows]]):
            on_pipes += per_ls[:, ends] * own_ls
            at_nodes[:, :count] -= per_ls * sum_by(ends, own_ls, count)
        return Users(at_nodes.round(12).clip(0), on_pipes, segments.is_assumed)

    def losses(self, shut: Bools, emptied: Bools, emptied_nodes: Bools, users: Users) -> Floats:
        """The rows of `Outages` by cases. The masks are pipes, pipes and nodes by cases."""
        model, (at_nodes, on_pipes, is_assumed) = self._base.model, users
        needs_ls = self.served_ls - self.own_supply_ls
        wet = fed = model.wet_without(shut)
        if self.between.any():
            fed = model.reached_without(shut, self._is_source)
        on_store = wet & ~fed & self._filled[:, None] & ~emptied_nodes
        headless = fed & ~wet & ~emptied_nodes
        stored_m3, needed_m3 = self.store_m3 @ on_store, self._m3_per_ls * needs_ls @ on_store
        asked_ls = self._share * needs_ls @ headless
        short = 1 - model.supply.supply_ls @ headless / np.maximum(asked_ls, 1e-12)
        cut = (~wet & ~fed) + on_store * (stored_m3 < needed_m3) + headless * short.clip(0)
        cut = np.maximum(cut, emptied_nodes)
        lost, within_ls = at_nodes @ cut, at_nodes[0] @ emptied_nodes
        if on_pipes.any():
            ends = cut[model.start], cut[model.end]
            # Valves yet to be placed could spare a pipe's consumers only if both its ends are fed.
            drained = emptied * np.maximum(np.maximum(*ends), ~is_assumed[:, None])
            lost += on_pipes @ np.maximum(drained, np.minimum(*ends))
            within_ls += on_pipes[0] @ drained
        beyond_ls = (lost[0] - within_ls).round(9).clip(0)
        return np.array([lost[0], lost[1], beyond_ls, lost[2], stored_m3, needed_m3, asked_ls])
