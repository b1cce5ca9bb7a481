"""Whether a tower that an earlier step sized still suits its town, and which day is to be used."""

from dataclasses import replace

import numpy as np

from ..base.journal import Journal, warning
from ..plan.network import Network
from ..town.demand import DemandRules, Town, town_demand
from ..water.allocation.node_draws import with_node_draws
from ..water.hours.day import DaySettings
from . import interface as io
from .allocating import report_unknown_consumers
from .memory import TOWER
from .reader import Reader
from .unused import OVERRIDDEN, Unused

TOWER_OUTDATED = warning(
    "tower_outdated",
    "The tower at node {feature} and its station's supply were sized for another demand or other "
    "fires, and are kept as they were. Run Water tower again.",
)


def keep_tower(read: Reader, network: Network, journal: Journal) -> None:
    read.memory.keep_step("tower")
    read.memory.keep(TOWER, _what_it_serves(read, network, journal))


def report_outdated_tower(read: Reader, network: Network, journal: Journal) -> None:
    if _is_outdated(read, network, journal):
        network.nodes.report(journal, TOWER_OUTDATED, network.nodes.hourly_k != "")


def town_of_the_day(read: Reader, network: Network | None, journal: Journal) -> Town:
    """The day that a tower was sized for stands, unless this call or a later design changes it."""
    town, in_force = read.town(), read.in_force
    if read.settings(DaySettings).norm_pattern is not None:
        if read.is_given(io.PATTERN):
            Unused(read, journal).unless(False, "NORM_PATTERN", OVERRIDDEN, io.PATTERN.name)
        else:
            town = replace(town, pattern=None)
    renews = read.is_given(io.QUARTERS, *io.TOWN) or in_force.changes("NORM_PATTERN")
    renews = renews or in_force.changes("PEAK_DAY_M3")
    report_unknown_consumers(town, journal)
    return replace(town, renews_day=renews or _is_outdated(read, network, journal))


def _is_outdated(read: Reader, network: Network | None, journal: Journal) -> bool:
    then = read.memory.parts.get(TOWER)
    if then is None or network is None or not (network.nodes.hourly_k != "").any():
        return False
    return not np.allclose(then, _what_it_serves(read, network, journal), rtol=1e-5)


def _what_it_serves(read: Reader, network: Network, journal: Journal) -> list[float]:
    """The design flow, the fires, and the stored day's volume and its moment about midnight."""
    memory, aside = read.memory, journal.aside()
    nodes = with_node_draws(network.nodes, aside)
    town = Town(None, memory.consumers(), memory.watered(), memory.pattern(), memory.population())
    demand = town_demand(town, read.settings(DemandRules), aside, nodes)
    hourly_m3 = demand.hourly_m3
    values = (
        nodes.demand_ls.sum(),
        demand.fire.total_ls,
        hourly_m3.sum(),
        hourly_m3 @ np.arange(24),
    )
    return [*map(float, values)]
