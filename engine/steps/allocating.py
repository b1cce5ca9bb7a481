"""The town of a step that allocates the demand: what it takes as stored, and what it stores."""

from dataclasses import asdict

from ..base.journal import Journal, warning
from ..base.settings import settings_in
from ..columns import Nodes
from ..town import population as people
from ..town.demand import Demand, DemandSettings, Spread, Town
from ..town.stored_consumers import stands_for_a_node
from ..town.watering import WateringSettings
from ..water.allocation.node_draws import Allocated, AllocationSettings, spread_in
from . import interface as io
from .memory import SPREAD
from .reader import Reader
from .unused import HELD, hold_homes

STORED_INPUTS = (io.QUARTERS, *io.TOWN)

ONLY_ITS_PEAK = warning(
    "consumer_unknown",
    "Of the large consumer at node {feature} only the peak draw is known, and it is taken to draw "
    "that all day. Give CONSUMERS for its own hours.",
)
TOTAL_STILL_STATED = warning(
    "total_still_stated",
    "The stored TOTAL_LS of {total_ls:g} l/s holds, although the town's layers give {town_ls:.2f} "
    "l/s. Name TOTAL_LS in FORGET to design for those.",
)
NEEDS_THE_PEOPLE = warning(
    "input_unused",
    "{feature} changes no draw, as the network has no record of its people. Give QUARTERS with it.",
)


def stored_spread(read: Reader) -> Spread | None:
    nodes, part = read.memory.nodes, read.memory.parts.get(SPREAD)
    if part is not None:
        return Spread(**part)
    if isinstance(nodes, Nodes):
        return spread_in(nodes, read.in_force.earlier(AllocationSettings))
    return None


def town_to_allocate(read: Reader, counts_buildings: bool, journal: Journal) -> Town:
    """The town as given or stored.

    Call it before reading the settings, as it holds those that the stored town cannot take.
    """
    in_force, spread = read.in_force, stored_spread(read)
    by_buildings = counts_buildings and read.is_given(io.BUILDINGS)
    by_buildings &= read.settings(DemandSettings).total_ls is None
    if not (read.is_given(io.QUARTERS, io.STREETS) or by_buildings):
        population = read.memory.population(adapted=False)
        hold_homes(read, population)
        needed = population.origin if population else people.DRAWN
        if spread and spread.by_layer and not read.is_given(io.BUILDINGS):
            in_force.hold(settings_in(AllocationSettings), HELD, needed=needed)
        if spread and not population:
            if read.settings(DemandSettings).total_ls is None:
                in_force.hold(["TOTAL_LS"], HELD, needed=needed)
            if spread.by_layer:
                names = [
                    "DENSITY",
                    "NORM",
                    "K_DAY",
                    "ALPHA_MAX",
                    "UNACCOUNTED_SHARE",
                    "DESIGN_FLOW",
                ]
                in_force.hold([*names, *settings_in(WateringSettings)], HELD, needed=needed)
                for item in filter(read.is_given, (io.WATERED, io.PATTERN)):
                    journal.add(NEEDS_THE_PEOPLE, item.name)
    return read.town()


def keep_town(read: Reader, demand: Demand, allocated: Allocated, journal: Journal) -> None:
    memory, town = read.memory, demand.town
    memory.keep_population(town.population)
    memory.keep(SPREAD, allocated.spread and asdict(allocated.spread))
    are_given = read.is_given(io.CONSUMERS)
    memory.keep_consumers(town.consumers, allocated.consumer_nodes, demand.consumers_ls, are_given)
    memory.keep_watered(town.watered)
    memory.keep_pattern(town.pattern)
    report_unknown_consumers(town, journal)
    is_stored = demand.settings.total_ls is not None and not read.in_force.is_set("TOTAL_LS")
    if is_stored and town.quarters is not None:
        journal.add(TOTAL_STILL_STATED, total_ls=demand.total_ls, town_ls=demand.computed_ls)


def report_unknown_consumers(town: Town, journal: Journal) -> None:
    """Warns of consumers whose hours are not stored, where the town's day needs them."""
    consumers = town.consumers
    if town.population is not None:
        unknown = stands_for_a_node(consumers) & (consumers.conc_ls > 0)
        consumers.report(journal, ONLY_ITS_PEAK, unknown)
