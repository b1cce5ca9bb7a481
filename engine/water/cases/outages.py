"""Who goes without water until a burst is repaired. That depends on the layout, not on sizes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints, or_else
from ...base.journal import Journal
from ...base.units import M3H_PER_LS
from ...plan.rings import spanning_forest
from ..network.limited_sources import is_true_source
from .baseline import Baseline, batch_width
from .settings import FailureSettings


@dataclass(frozen=True)
class Outages:
    """One value for each burst."""

    cut_ls: Floats  # of the design flow
    people: Floats
    stored_m3: Floats  # in the tanks that alone would have to supply some nodes
    needed_m3: Floats  # by those nodes, until the repair ends
    lacks_heads: Bools  # a station of stated supply is parted from every known head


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

    def outages(self, shut: Ints, asked: Bools, residents: Floats, journal: Journal) -> Outages:
        """Finds who is cut off by the `asked` bursts, and by any that could isolate a tank."""
        model, values = self._base.model, np.zeros((5, len(shut)))
        rows, width = np.flatnonzero(asked | self.between[shut]), batch_width(model)
        needs_ls = self.served_ls - self.own_supply_ls
        residents = residents * self._base.network.node_is_fed
        for first in range(0, len(rows), width):
            journal.advance()
            own = rows[first : first + width]
            wet = fed = model.wet_without(shut[own])
            if self.between.any():
                fed = model.reached_without(shut[own], self._is_source)
            on_store, headless = wet & ~fed & self._filled[:, None], fed & ~wet
            stored_m3, needed_m3 = self.store_m3 @ on_store, self._m3_per_ls * needs_ls @ on_store
            asked_ls = self._share * needs_ls @ headless
            short = 1 - model.supply.supply_ls @ headless / np.maximum(asked_ls, 1e-12)
            cut = (~wet & ~fed) + on_store * (stored_m3 < needed_m3) + headless * short.clip(0)
            values[:, own] = needs_ls @ cut, residents @ cut, stored_m3, needed_m3, asked_ls
        return Outages(values[0], values[1], values[2], values[3], values[4] > 0)
