"""The fed part of a network as the solver sees it: draws, supplies and known heads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints, least_in_group, rows_by_group
from ...base.journal import Journal, fatal, warning
from ...columns import Pipes
from ...hydraulics.head_fit import fit_heads
from ...plan.drawing_checks import report_unserved
from ...plan.network import Network
from ..allocation.node_draws import with_node_draws
from .devices import check_devices
from .idle_links import idle_links

SUPPLY_SLACK = 0.001  # of the demand: what rounding in stated supplies may leave over

NO_SOURCE = fatal(
    "no_source",
    "No source feeds any open pipe. Give a source point, or set a node's kind to 'source'.",
)
SOURCE_UNDECIDED = fatal(
    "source_undecided",
    "Source {feature} has neither head_set nor supply_ls, while another source of the same "
    "network has a stated head. Give it one of the two.",
)
SUPPLIES_DO_NOT_MATCH = fatal(
    "supplies_do_not_match",
    "Source {feature} and those joined to it supply {supply_ls:.2f} l/s, but the demand is "
    "{demand_ls:.2f} l/s. Clear supply_ls at one source, so that it gives the rest.",
)
EQUAL_HEADS = warning(
    "equal_source_heads",
    "Source {feature} is one of {count} in its network with neither head_set nor supply_ls, so "
    "they are given equal heads. State their heads, or the supplies of all but one.",
)
SUPPLY_IGNORED = warning(
    "supply_ignored",
    "Source {feature} has both head_set and supply_ls. The head is kept and the supply follows "
    "from it; clear one of them.",
)


@dataclass(frozen=True, eq=False)
class Supply:
    network: Network
    supply_ls: Floats  # stated
    held_head_m: Floats  # NaN where the head is to be found
    floating: Bools  # nodes whose heads are only relative until a dictating node fixes them
    levels_vary: bool = False

    @cached_property
    def pipes(self) -> Ints:
        """The rows of the pipes that the solver sees."""
        return np.flatnonzero(self.network.carries_water)

    @property
    def net_draw_ls(self) -> Floats:
        return self.network.nodes.demand_ls - self.supply_ls

    def fit_heads(self, loss_m: Floats, trusted: Bools | bool = True) -> tuple[Floats, Floats]:
        """Each pipe's misfit, and the heads that agree best with the given signed losses."""
        network = self.network
        known_m = np.where(network.node_is_fed, self.held_head_m, 0)
        ends = network.start[self.pipes], network.end[self.pipes]
        return fit_heads(*ends, known_m, loss_m, trusted)

    def with_sizes(self, own: Pipes, changed: Bools) -> Network:
        """The network with the sizes of the chosen ones among the solver's pipes."""
        place = np.full(len(self.network.pipes), -1)
        place[self.pipes[changed]] = np.flatnonzero(changed)
        pipes, spread = self.network.pipes, own.take(place)
        for name in ("dn_mm", "inner_mm", "sized_by"):
            pipes = pipes.overwritten(name, place >= 0, getattr(spread, name))
        return self.network.with_pipes(pipes)

    def on_all_pipes(self, values: Floats | Bools) -> Floats:
        """The solver's values among all the pipes: 0 if closed, and NaN if unfed."""
        result = np.where(self.network.pipe_is_fed, 0, np.nan)
        result[self.pipes] = values
        return result


def main_sources(network: Network) -> Ints:
    """For each node, the source that gives most to its part of the network; -1 if unfed."""
    sources = np.flatnonzero(network.is_source & network.node_is_fed)
    inflow_ls = network.nodes.inflow_ls[sources].round(6)
    mains = sources[least_in_group(network.part[sources], -inflow_ls)]
    of_part = np.full(len(network.nodes), -1)
    of_part[network.part[mains]] = mains
    return of_part[network.part]


def require_source(network: Network, journal: Journal) -> None:
    if not network.carries_water.any():
        journal.add(NO_SOURCE)


def supply_of(network: Network, journal: Journal, levels_vary: bool = False) -> Supply:
    """Works out which sources hold a head and which give a stated flow.

    Unless the tanks' levels are to vary, a link that a full or empty tank bars is shut.
    """
    network = network.with_nodes(with_node_draws(network.nodes, journal))
    check_devices(network, journal)
    journal.check()
    level_m = network.nodes.head_set + (np.nan if levels_vary else 0)
    is_known = network.is_source & (np.isnan(network.nodes.supply_ls) | ~np.isnan(level_m))
    network = network.with_shut(idle_links(network, level_m, is_known))
    nodes = network.nodes
    require_source(network, journal)
    journal.check()
    report_unserved(network, nodes.demand_ls, journal)
    has_head = ~np.isnan(nodes.head_set)
    nodes.report(journal, SUPPLY_IGNORED, has_head & (nodes.supply_ls > 0))
    supply_ls = np.where(network.is_source & ~has_head, nodes.supply_ls, np.nan)
    held_m, floating = nodes.head_set.copy(), np.zeros(len(nodes), bool)

    fed = np.flatnonzero(network.node_is_fed)
    for members in rows_by_group(network.part[fed]):
        part = fed[members]
        sources = part[network.is_source[part]]
        undecided = sources[~has_head[sources] & np.isnan(supply_ls[sources])]
        if has_head[sources].any():
            nodes.report(journal, SOURCE_UNDECIDED, undecided)
            continue
        if len(undecided) > 1:
            nodes.report(journal, EQUAL_HEADS, undecided, count=len(undecided))
        elif not len(undecided):
            undecided = sources[[supply_ls[sources].argmax()]]
            given_ls, demand_ls = supply_ls[sources].sum(), nodes.demand_ls[part].sum()
            if abs(given_ls - demand_ls) > max(SUPPLY_SLACK * demand_ls, 0.01):
                details = {"supply_ls": given_ls, "demand_ls": demand_ls}
                nodes.report(journal, SUPPLIES_DO_NOT_MATCH, undecided, **details)
        held_m[undecided], floating[part] = 0.0, True
    journal.check()
    return Supply(network, np.nan_to_num(supply_ls), held_m, floating, levels_vary)
