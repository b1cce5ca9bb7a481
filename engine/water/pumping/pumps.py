"""The step that finds what a station must give, and what the user's pumps would."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from ...base.arrays import Floats
from ...base.journal import Journal, error, fatal, info, warning
from ...base.settings import Settings, setting
from ...columns import DutyPoints
from ...norms.catalogue import Catalogue
from ...plan.network import Network
from ...reading.user_tables import PumpTable
from ...town.demand import Town
from ..cases.checks import CheckRules, stored_baseline
from ..cases.simulation import SimulationSettings, clock, simulate_day
from ..heads.piezometry import fed_parts_of
from ..hours.day import DaySettings, hourly_of
from ..hours.timetable import timetable_of
from ..network.required_heads import HEAD_SLACK_M
from ..network.source_heads import lifts_needed_m, reserves_m
from .duty import Group, Pump, duty_points, groups_of
from .station import Station, StationSettings, station_for

CURVE_POINTS = 33
ENOUGH = 0.9999  # of the station's flow

NO_SUCH_SOURCE = fatal(
    "unknown_node", "The station's node '{feature}' is not a source of the network. Give one's id."
)
NEEDS_LEVELS = fatal(
    "no_lift", "The lift is unknown. Give a network, LIFT_M, or TOWN_HEAD_M and RESERVOIR_LEVEL_M."
)
LEVEL_ASSUMED = info(
    "level_assumed",
    "The reservoir's water is taken to be level with the ground at source {feature}, {level_m:.2f} "
    "m. State RESERVOIR_LEVEL_M if it is not.",
)
MORE_IN_TRANSIT = warning(
    "more_head_in_transit",
    "At {time}, while the tower fills, station {feature} must give {flow_ls:.2f} l/s at "
    "{head_m:.2f} m, more head than in the peak hour. Choose pumps that give that too.",
)
TOO_WEAK = error(
    "pumps_too_weak",
    "No arrangement of these pumps gives the station's {flow_ls:.2f} l/s. Allow more pumps, or "
    "choose larger ones.",
)


@dataclass(frozen=True)
class PumpSettings(Settings):
    most_pumps: int = setting(
        2,
        "Pumps working together",
        "The most, in parallel and in series.",
        low=1,
        high=8,
        whole=True,
    )


@dataclass(frozen=True)
class PumpRules:
    station: StationSettings = StationSettings()
    pumps: PumpSettings = PumpSettings()


@dataclass(frozen=True)
class Pumping:
    station: Station
    source: str  # its id; blank without a network
    level_m: float  # NaN for a simple pipeline
    system_m: Callable[[Floats], Floats]
    pump: Pump | None
    groups: list[Group]
    duties: DutyPoints

    @property
    def chosen(self) -> int | None:
        """The fewest pumps that give the station's flow; with no flow stated, the single pump."""
        enough = self.duties.flow_ls >= ENOUGH * np.nan_to_num(self.station.flow_ls)
        count = np.where(enough, self.duties.parallel * self.duties.series, np.inf)
        return int(count.argmin()) if enough.any() else None

    @property
    def duty(self) -> tuple[float, float]:
        """The chosen pumps' flow in l/s, and their head."""
        row = self.chosen
        return (
            (np.nan, np.nan) if row is None else (self.duties.flow_ls[row], self.duties.head_m[row])
        )


def find_pumping(
    network: Network | None,
    town: Town,
    node: str,
    table: PumpTable | None,
    own: PumpRules,
    rules: CheckRules,
    catalogue: Catalogue | None,
    journal: Journal,
) -> Pumping:
    """The flow and head that the station must give, and the duty points of the user's pumps."""
    settings, source = own.station, -1
    stated = (settings.station_ls, settings.town_head_m, settings.reservoir_level_m)
    flow_ls, head_m, level_m = (np.nan if one is None else one for one in stated)
    if network is not None:
        nodes, source = network.nodes, _source_row(network, node, journal)
        flow_ls = settings.station_ls or _greatest_supply_ls(network, source, journal)
        head_m = head_m if settings.town_head_m is not None else _town_head_m(network, source)
        if settings.reservoir_level_m is None and settings.lift_m is None:
            level_m = nodes.elev_m[source]
            nodes.report(journal, LEVEL_ASSUMED, np.array([source]), level_m=level_m)
    lift_m = head_m - level_m if settings.lift_m is None else settings.lift_m
    if np.isnan(lift_m):
        raise journal.failure(NEEDS_LEVELS)
    station = station_for(flow_ls, lift_m, settings, catalogue, journal)
    journal.found_settings |= {
        "CONDUITS": station.conduits,
        "STATION_LOSS_M": station.loss_m,
        "OUTFLOW_MARGIN_M": station.margin_m,
    }

    pump, groups = None if table is None else Pump(table), groups_of(own.pumps.most_pumps)
    rise_m: Callable[[Floats], Floats] = np.zeros_like
    if network is not None and settings.lift_m is None:
        most_ls = max(1.5 * flow_ls, own.pumps.most_pumps * table.flow_ls[-1] if table else 0)
        flows_ls = np.union1d(np.linspace(0, most_ls, CURVE_POINTS), np.linspace(0, flow_ls, 9))
        flows_ls = flows_ls[np.diff(flows_ls, prepend=-1) > 1e-9]
        heads_m = _network_curve_m(network, source, flows_ls, rules, journal)
        at_peak_ls = (
            network.nodes.inflow_ls[source] if _has_other_heads(network, source) else flow_ls
        )
        rise_m = PchipInterpolator(flows_ls, heads_m - np.interp(at_peak_ls, flows_ls, heads_m))
        station = replace(station, lift_m=lift_m + float(rise_m(np.array(flow_ls))))
        if network.nodes.hourly_ls[source] and _has_other_heads(network, source):
            _report_transit(network, town, source, station, lift_m, rules, journal)

    def system_m(flow_ls: Floats) -> Floats:
        return lift_m + rise_m(flow_ls) + station.losses_m(flow_ls)

    duties = (
        DutyPoints.from_rows([]) if pump is None else duty_points(pump, groups, system_m, journal)
    )
    name = "" if network is None else network.nodes.id[source]
    level_m = level_m if settings.lift_m is None else np.nan
    pumping = Pumping(station, name, level_m, system_m, pump, groups, duties)
    if pump is not None and flow_ls > 0 and pumping.chosen is None:
        journal.add(TOO_WEAK, flow_ls=flow_ls)
    return pumping


def _report_transit(
    network: Network,
    town: Town,
    source: int,
    station: Station,
    lift_m: float,
    rules: CheckRules,
    journal: Journal,
) -> None:
    """Warns if filling the tower takes more head than the peak hour, whose lift is `lift_m`."""
    aside, peak_m = journal.aside(), network.nodes.head_m[source]
    timetable = timetable_of(network, town, DaySettings(), rules.demand, aside)
    day = simulate_day(network, timetable, SimulationSettings(), rules, aside)
    rise_m = np.array([state.nodes.head_m[source] for state in day.states]) - peak_m
    flow_ls = timetable.supply_ls[source]
    head_m = np.nan_to_num(lift_m + rise_m + station.losses_m(flow_ls)) * (flow_ls > 0)
    if head_m[hour := int(head_m.argmax())] > station.head_m + HEAD_SLACK_M:
        details = {"time": clock(hour), "flow_ls": flow_ls[hour], "head_m": head_m[hour]}
        network.nodes.report(journal, MORE_IN_TRANSIT, np.array([source]), **details)


def _source_row(network: Network, name: str, journal: Journal) -> int:
    """By default the one that pumps by a schedule, or else the one that gives most."""
    nodes = network.nodes
    chosen = nodes.id == name if name else nodes.hourly_ls != ""
    rows = np.flatnonzero(chosen & network.is_source & network.node_is_fed)
    if name and not len(rows):
        raise journal.failure(NO_SUCH_SOURCE, name)
    return int(rows[0]) if len(rows) else fed_parts_of(network)[0].source


def _greatest_supply_ls(network: Network, source: int, journal: Journal) -> float:
    nodes = network.nodes
    if nodes.hourly_ls[source]:
        return float(hourly_of(nodes.hourly_ls[source], nodes.id[source], journal).max())
    return float(nodes.inflow_ls[source])


def _fills_a_tank(network: Network, source: int) -> bool:
    return bool(network.nodes.hourly_ls[source]) and not np.isnan(network.nodes.head_max[source])


def _town_head_m(network: Network, source: int) -> float:
    """A station that feeds a tank directly must reach its highest level."""
    nodes = network.nodes
    return float(nodes.head_max[source] if _fills_a_tank(network, source) else nodes.head_m[source])


def _has_other_heads(network: Network, source: int) -> bool:
    holds = network.is_source & (network.part == network.part[source])
    holds &= np.isnan(network.nodes.supply_ls) | ~np.isnan(network.nodes.head_set)
    return bool(np.delete(holds, source).any())


def _network_curve_m(
    network: Network, source: int, flows_ls: Floats, rules: CheckRules, journal: Journal
) -> Floats:
    """The head at the source against its flow.

    Where a tower or another source takes the difference, the draws stay as they are. Otherwise
    they all grow in proportion, and the head is what the dictating node then needs.
    """
    nodes, aside = network.nodes, journal.aside()
    if _fills_a_tank(network, source):
        return 0 * flows_ls
    share = flows_ls / (nodes.inflow_ls[source] or np.inf)
    if np.isnan(network.pipes.v_ms[network.carries_water]).all():  # losses worked out elsewhere
        in_part = network.part == network.part[source]
        needs_m = (nodes.elev_m + nodes.req_m)[in_part, None] + nodes.drop_m[
            in_part, None
        ] * share**2
        return needs_m.max(axis=0)
    if _has_other_heads(network, source):
        here = np.arange(len(nodes)) == source
        held = network.is_source & ~here & (np.isnan(nodes.supply_ls) | ~np.isnan(nodes.head_set))
        nodes = nodes.updated(
            head_set=np.where(held, nodes.head_m, np.nan),
            supply_ls=np.where(here, flows_ls[-1], nodes.supply_ls),
            spills=1.0,
            head_min=np.nan,
        )
        base = stored_baseline(network.with_nodes(nodes), rules, aside)
        cases = replace(
            base.cases, other_ls=np.where(here[:, None], -flows_ls, base.cases.other_ls)
        )
        return base.model.solved(cases, journal, base.flows).head_m[source]
    base = stored_baseline(network, rules, aside)
    cases = replace(
        base.cases, demand_ls=base.cases.demand_ls * share, other_ls=base.cases.other_ls * share
    )
    flows, wanted_m = base.model.solved(cases, journal, base.flows), nodes.elev_m + nodes.req_m
    lift_m = lifts_needed_m(
        base.model, cases, flows, wanted_m[:, None], network.node_is_fed, journal
    )
    return flows.head_m[source] + lift_m[source] + reserves_m(network)[source]
