"""The step that sizes a water tower and sets it in the network."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, least_in_group, sum_by
from ...base.integer_programs import require_milp
from ...base.journal import Journal, fatal, info, warning
from ...base.table import Mark
from ...base.units import M3H_PER_LS
from ...columns import Nodes
from ...plan.network import Network
from ...plan.numbering import as_next_read
from ...reading.hour_text import write_hourly
from ...town.demand import Town
from ...town.fire_demand import factory_fires_of
from ...town.residents import town_fires_of
from ..allocation.node_draws import with_node_draws
from ..balancing.balance import balance_network
from ..cases.baseline import far_towers
from ..cases.checks import CheckRules, stored_baseline
from ..cases.transit import Transit, check_transit
from ..heads.piezometry import find_heads
from ..hours.day import NO_DAY, DaySettings, as_one_node, hourly_of, town_day_m3
from ..network.required_heads import with_required_heads
from ..network.supply import require_source
from .storage import PumpingMode, Storage, StorageSettings, storage_for

LEAST_DEPTH_M = 0.01  # at its floor a tank would count as empty
TANK_COLUMNS = ("head_set", "head_min", "head_max", "head_0h", "tank_m2", "supply_ls")

NO_SUCH_NODE = fatal(
    "unknown_node", "The tower's node '{feature}' is not in the fed network. Give a node's id."
)
OTHER_SOURCES = fatal(
    "other_sources",
    "The tower's network has several sources: {feature}. A tower is sized for one station; make "
    "the others junctions, or state the tank yourself and simulate the day.",
)
NO_SCHEDULE = fatal("bad_hourly", "The schedule supplies nothing. Give some hour a flow.")
ONE_PART = info(
    "tower_in_one_part",
    "The tower at node {feature} serves its own part of the network, with {percent:.0f} % of the "
    "demand. Run this again for each other part.",
)
HEAD_REPLACED = warning(
    "station_head_replaced",
    "Source {feature} now supplies by the schedule, so its stated head is dropped and its head "
    "follows from the tower's.",
)


@dataclass(frozen=True)
class TowerRules:
    day: DaySettings = DaySettings()
    storage: StorageSettings = StorageSettings()


@dataclass(frozen=True)
class Placed:
    """The tower in its network, at the peak hour."""

    network: Network
    tower: int
    station: int
    transit: Transit | None  # None where the station feeds the tower directly

    @property
    def floor_m(self) -> float:
        """Above the ground."""
        nodes = self.network.nodes
        return float(nodes.head_min[self.tower] - nodes.elev_m[self.tower])


@dataclass(frozen=True)
class Tower:
    storage: Storage
    area_m2: float
    placed: Placed | None = None


def tower_alone(
    town: Town, schedule: str, own: TowerRules, rules: CheckRules, journal: Journal
) -> Tower:
    draw_m3 = town_day_m3(None, town, own.day, rules.demand, journal)
    nodes = as_one_node(draw_m3.sum())
    if (quarters := town.quarters) is not None:
        storeys = quarters.storeys[quarters.people > 0].max(initial=0)
        nodes = as_one_node(draw_m3.sum(), quarters.people.sum(), storeys)
        nodes = nodes.updated(fire_ls=factory_fires_of(town.consumers)[1].max(initial=0))
    storage = _storage(draw_m3, nodes, schedule, own, rules, journal)
    return Tower(storage, _area_m2(storage))


def tower_in_network(
    network: Network,
    node: str,
    town: Town,
    schedule: str,
    own: TowerRules,
    rules: CheckRules,
    journal: Journal,
) -> Tower:
    """Sizes a tower at the named node, else where one stands, else at the main source."""
    require_source(network, journal)
    journal.check()
    network = with_required_heads(
        network.with_nodes(with_node_draws(network.nodes, journal)), rules.heads
    )
    tower = _tower_row(network, node, journal)
    town_m3 = town_day_m3(network.nodes, town, own.day, rules.demand, journal)
    network = _without_earlier_tower(network, tower)
    nodes, in_part = network.nodes, network.part == network.part[tower]
    sources = np.flatnonzero(in_part & network.is_source & (np.arange(len(nodes)) != tower))
    if len(sources) > 1:
        raise journal.failure(OTHER_SOURCES, ", ".join(nodes.id[sources]))
    station = int(sources[0]) if len(sources) else tower
    part_ls = nodes.demand_ls[in_part].sum()
    share = part_ls / nodes.demand_ls.sum() if part_ls else np.nan
    if not share > 0:
        raise journal.failure(NO_DAY)
    if share < 1 - 1e-9:
        journal.add(ONE_PART, nodes.id[tower], nodes.geometry[tower], percent=100 * share)
    own_schedule = nodes.own("hourly_ls")[station]
    storage = _storage(town_m3 * share, nodes, schedule or own_schedule, own, rules, journal)
    area_m2 = float(np.nan_to_num(nodes.own("tank_m2")[tower], nan=_area_m2(storage)))

    is_tower, is_station = (np.arange(len(nodes)) == row for row in (tower, station))
    supply_ls = storage.supply_m3 / M3H_PER_LS
    mark = Mark.GIVEN if schedule or own_schedule else Mark.DERIVED
    nodes = nodes.overwritten("hourly_ls", is_station, write_hourly(supply_ls), mark)
    factors = write_hourly(storage.draw_m3 / M3H_PER_LS / part_ls)
    nodes = nodes.overwritten("hourly_k", is_tower, factors)
    nodes = nodes.overwritten("kind", is_tower & (nodes.kind != "tower"), "tower")
    nodes = nodes.overwritten("supply_ls", is_tower, np.nan)
    if station != tower:
        nodes.report(journal, HEAD_REPLACED, is_station & ~np.isnan(nodes.head_set))
        at_peak_ls = min(supply_ls[storage.draw_m3.round(9).argmax()], part_ls)
        nodes = nodes.overwritten("head_set", is_station, np.nan)
        nodes = nodes.overwritten("supply_ls", is_station, at_peak_ls)
    base = stored_baseline(network.with_nodes(nodes), rules, journal)
    nodes = _with_levels(nodes, is_tower, base.flows.head_m[tower, 0], storage, area_m2)
    network, was = as_next_read(network.with_nodes(nodes), journal)
    tower, station = (int(np.argmax(was == row)) for row in (tower, station))
    network = balance_network(network, rules.balance, rules.heads, None, journal).network
    network = find_heads(network, rules.heads, journal)
    transit = None
    if station != tower:
        base = stored_baseline(network, rules, journal)
        transit = check_transit(base, tower, station, rules, journal)
    return Tower(storage, area_m2, Placed(network, tower, station, transit))


def tower_as_stored(
    network: Network, tower: int, own: TowerRules, rules: CheckRules, journal: Journal
) -> Tower:
    """Describes a tower of a network with its heads, by the day and the levels that it has."""
    nodes = network.nodes
    station = dict(far_towers(network)).get(tower, tower)
    supply_m3 = M3H_PER_LS * hourly_of(nodes.hourly_ls[station], nodes.id[station], journal)
    shares = hourly_of(nodes.hourly_k[tower], nodes.id[tower], journal)
    fire, jets_ls = town_fires_of(nodes, rules.demand, journal), rules.demand.fire.indoor_jets_ls
    draw_m3 = shares * supply_m3.sum() / shares.sum()
    storage, transit = storage_for(draw_m3, supply_m3, fire, jets_ls, own.storage), None
    if station != tower:
        base = stored_baseline(network, rules, journal)
        transit = check_transit(base, tower, station, rules, journal)
    return Tower(storage, nodes.tank_m2[tower], Placed(network, tower, station, transit))


def _storage(
    draw_m3: Floats,
    nodes: Nodes,
    schedule: str,
    own: TowerRules,
    rules: CheckRules,
    journal: Journal,
) -> Storage:
    stated = hourly_of(schedule, "SCHEDULE", journal) if schedule.strip() else None
    if stated is not None and not stated.any():
        raise journal.failure(NO_SCHEDULE)
    if stated is None and own.storage.pumping is PumpingMode.STEPPED:
        require_milp(journal)
    fire = town_fires_of(nodes, rules.demand, journal)
    return storage_for(draw_m3, stated, fire, rules.demand.fire.indoor_jets_ls, own.storage)


def _area_m2(storage: Storage) -> float:
    """Of a round tank whose depth is `ratio` × D, so D = ∛(4W / (π ratio)), but at least 1 m."""
    across_m = (4 * storage.tank_m3 / np.pi / storage.settings.tank_height_ratio) ** (1 / 3)
    return float(np.pi / 4 * max(across_m, 1.0) ** 2)


def _tower_row(network: Network, name: str, journal: Journal) -> int:
    nodes, fed = network.nodes, network.node_is_fed
    if name:
        rows = np.flatnonzero((nodes.id == name) & fed)
        if not len(rows):
            raise journal.failure(NO_SUCH_NODE, name)
        return int(rows[0])
    rows = np.flatnonzero(network.is_source & fed)
    part_ls = sum_by(network.part, nodes.demand_ls, len(nodes))[network.part[rows]]
    return int(rows[least_in_group(0 * rows, nodes.kind[rows] != "tower", -part_ls.round(6))[0]])


def _without_earlier_tower(network: Network, tower: int) -> Network:
    """Clears what an earlier run of this step wrote in the tower's part."""
    nodes = network.nodes
    in_part = network.part == network.part[tower]
    was_tower, was_station = in_part & (nodes.hourly_k != ""), in_part & (nodes.hourly_ls != "")
    for name in TANK_COLUMNS:
        nodes = nodes.overwritten(name, (was_tower | was_station) & ~nodes.is_own(name), np.nan)
    kind = np.where(was_station, "source", "junction")
    nodes = nodes.overwritten("kind", was_tower & ~nodes.is_own("kind"), kind)
    return network.with_nodes(nodes.overwritten("hourly_k", was_tower, ""))


def _with_levels(
    nodes: Nodes, is_tower: np.ndarray, head_m: float, storage: Storage, area_m2: float
) -> Nodes:
    """Sets the tank's levels. Its floor gives the heads; a stated head is the reserve's top."""
    reserve_m = max(storage.fire_m3 / area_m2, LEAST_DEPTH_M)
    lowest_m = head_m + reserve_m * np.isnan(nodes.head_set[is_tower][0])
    levels = {
        "head_min": lowest_m - reserve_m,
        "head_set": lowest_m,
        "head_0h": lowest_m - storage.running_m3.min() / area_m2,
        "head_max": lowest_m + max(storage.regulating_m3 / area_m2, LEAST_DEPTH_M),
        "tank_m2": area_m2,
    }
    for name, value in levels.items():
        nodes = nodes.overwritten(name, is_tower & ~nodes.is_own(name), value)
    return nodes
