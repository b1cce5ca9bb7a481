"""What changes from hour to hour in a network's day: draws, supplies and running pumps."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, or_else, sum_by
from ...base.journal import Journal, fatal, warning
from ...base.units import M3H_PER_LS
from ...plan.network import Network
from ...reading.hour_text import read_hours
from ...town.demand import DemandRules, Town
from ..allocation.node_draws import NO_DEMAND, with_node_draws
from .day import DaySettings, hourly_of, town_day_m3

BAD_HOURS = fatal(
    "bad_hourly",
    "The run_hours of {feature} are '{text}'. Write whole hours like 0-6; 22-24, for pumps alone.",
)
LEVEL_HELD = warning(
    "level_held",
    "Tank {feature} lacks head_set, head_min, head_max or tank_m2, so its level stays as it is all "
    "day. Fill them in, or run 'Water tower'.",
)
SCHEDULE_UNUSED = fatal(
    "schedule_unused",
    "Node {feature} has hourly_ls, but is neither a tank nor a source with supply_ls and no "
    "head_set. Make it one of those, or clear hourly_ls.",
)


@dataclass(frozen=True)
class Timetable:
    factor: Floats  # of the design draws, by the hour
    supply_ls: Floats  # nodes by hours
    running: Bools  # pipes by hours
    is_tank: Bools
    is_sole: Bools  # tanks that alone fix their part's heads, and so cannot be shut off
    first_m: Floats  # the tanks' levels at midnight


def timetable_of(
    network: Network, town: Town, settings: DaySettings, rules: DemandRules, journal: Journal
) -> Timetable:
    nodes, pipes = with_node_draws(network.nodes, journal), network.pipes
    if not nodes.demand_ls.any():
        raise journal.failure(NO_DEMAND)
    day_m3 = town_day_m3(nodes, town, settings, rules, journal)
    limits = (nodes.head_set, nodes.head_min, nodes.head_max, nodes.tank_m2)
    is_tank = network.is_source & network.node_is_fed & ~np.isnan(limits).any(axis=0)
    stores = (nodes.kind == "tank") | (nodes.kind == "tower")
    nodes.report(journal, LEVEL_HELD, stores & network.node_is_fed & ~is_tank)
    supplies = network.is_source & np.isnan(nodes.head_set) & ~np.isnan(nodes.supply_ls)
    supply_ls = np.repeat(np.where(supplies, nodes.supply_ls, 0)[:, None], 24, axis=1)
    scheduled = nodes.hourly_ls != ""
    nodes.report(journal, SCHEDULE_UNUSED, scheduled & ~(supplies | is_tank))
    for row in np.flatnonzero(scheduled):
        supply_ls[row] = hourly_of(nodes.hourly_ls[row], nodes.id[row], journal)
    running = np.ones((len(pipes), 24), bool)
    for row in np.flatnonzero(pipes.run_hours != ""):
        try:
            running[row] = read_hours(pipes.run_hours[row] if pipes.kind[row] == "pump" else "")
        except ValueError:
            pipes.report(journal, BAD_HOURS, np.array([row]), text=pipes.run_hours)
    journal.check()
    part = network.part
    heads, supplied = (
        sum_by(part, one * 1.0, len(nodes))[part]
        for one in (network.is_source & ~supplies, supply_ls.any(axis=1))
    )
    factor, first_m = day_m3 / M3H_PER_LS / nodes.demand_ls.sum(), nodes.head_0h.copy()
    # A sized tower whose levels were moved by hand starts as far above its lowest as it must.
    moved = (nodes.hourly_k != "") & nodes.is_own("head_set") & ~nodes.is_own("head_0h")
    for row in np.flatnonzero(moved & is_tank):
        own = part == part[row]
        gain_ls = supply_ls[own].sum(axis=0) - factor * nodes.demand_ls[own].sum()
        lacking_m3 = -M3H_PER_LS * np.cumsum(gain_ls).min(initial=0)
        first_m[row] = nodes.head_set[row] + lacking_m3 / nodes.tank_m2[row]
    first_m = np.clip(or_else(first_m, nodes.head_set), nodes.head_min, nodes.head_max)
    return Timetable(
        factor, supply_ls, running, is_tank, is_tank & (heads == 1) & (supplied > 0), first_m
    )
