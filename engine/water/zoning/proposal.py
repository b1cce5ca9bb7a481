"""The step that divides a network into pressure zones, and sets their valves and boosters."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, max_by, sum_by
from ...base.journal import DesignError, Journal, error, fatal, info, warning
from ...base.settings import Settings, setting
from ...columns import PressureZones
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...plan.network import Network
from ...plan.numbering import as_next_read
from ...town.demand import Town
from ...town.residents import town_fires_of
from ..balancing.balance import sized_model
from ..cases.baseline import Baseline, baseline_of
from ..cases.checks import night_share, stored_baseline
from ..cases.night import check_night
from ..design import Design, DesignRules, exact_heads
from ..economy.energy import Energy, EnergyRules, energy_of
from ..heads.piezometry import find_heads
from ..network.required_heads import HEAD_SLACK_M
from ..sizing.by_flow import size_pipes
from .devices import WithDevices, fitted
from .plan import HeadLimits, ZonePlan, plan_feeds, zones_in_bands
from .standby import with_standby_feeds

LOSS_ALLOWANCES_M = (4.0, 10.0)
MOST_SETTINGS, SET_WITHIN_M = 25, 0.002
SPARE_M = 0.004  # so that a rounded setting leaves nobody short
OUTLINE_SHARE = 0.35  # of a usual pipe: how far a zone's outline stands from its pipes

ALREADY_ZONED = fatal(
    "already_zoned",
    "The network already has the pump or regulating valve {feature}. Give it as it was before it "
    "was zoned.",
)
OLD_PIPES_STAY = warning(
    "existing_not_zoned",
    "No zones are proposed, as they would cut or close existing pipes, or the existing network has "
    "its own pumps or valves. Put 0 in 'existing' on the pipes that may be changed.",
)
ONE_ZONE = info(
    "one_zone",
    "One zone keeps the limits, and more would not save enough energy. Nothing is changed.",
)
NO_STANDBY = warning(
    "no_standby",
    "Standby feeds would upset these zones, so none is added. Check bursts shows what a burst "
    "would cut off; add valves or boosters there by hand.",
)
NOT_CURED = error(
    "zones_do_not_suffice",
    "With the best zoning that was found, {count:# node|# nodes} ({feature}{count:| and others}) "
    "{count:is|are} still short of head or over the limit. Allow more levels, or give such nodes "
    "valves of their own.",
)


@dataclass(frozen=True)
class ZoneSettings(Settings):
    levels: int | None = setting(
        None,
        "Levels of pressure",
        "Each may fall into several zones.",
        low=1,
        high=30,
        whole=True,
        advanced=False,
        unset_label="as the limits and the saving call for",
    )
    most_levels: int = setting(
        12, "Most levels to try", "When they are not stated.", low=1, high=30, whole=True
    )
    worthwhile_percent: float = setting(
        10.0, "Saving that justifies one more level", "Of a year's energy.", unit="%", high=100
    )
    standby_percent: float = setting(
        5.0,
        "Demand that one burst may cut off",
        "Past this a zone gets a standby valve or booster, if a pipe leads to it. 100 adds none.",
        unit="%",
        low=0.1,
        high=100,
    )
    zone_spare_m: float = setting(
        0.0,
        "Spare head in a zone",
        "Behind a valve or booster, over the required head. Low houses need it for fires and "
        "bursts.",
        unit="m",
        high=50,
    )
    zone_feeds: int = setting(
        2,
        "Feeds of a zone",
        "At most; the other pipes into it are closed.",
        low=1,
        high=10,
        whole=True,
    )


@dataclass(frozen=True)
class ZoningRules:
    zones: ZoneSettings = ZoneSettings()
    energy: EnergyRules = EnergyRules()


@dataclass(frozen=True)
class _Basis:
    """What every zoning of one network is made from and judged by."""

    own: ZoningRules
    rules: DesignRules
    town: Town
    catalogue: Catalogue | None


@dataclass(frozen=True)
class Option:
    """One zoning, solved in the peak hour and at night."""

    levels: int
    network: Network
    zone: Ints
    energy: Energy
    is_out: Bools  # nodes short of head, or over the limit
    out_m: float

    @property
    def zones(self) -> int:
        return len(np.unique(self.zone[self.network.node_is_fed]))


@dataclass(frozen=True)
class Zoning:
    single: Option
    chosen: Option
    tried: list[Option]
    breaks_a_case: bool = False

    @property
    def saving_percent(self) -> float:
        return saving_percent(self.single, self.chosen)

    @property
    def ideal_percent(self) -> float:
        return ideal_percent(self.chosen.levels)

    @property
    def table(self) -> PressureZones:
        network = self.chosen.network
        pipes, nodes, rows = network.pipes, network.nodes, []
        reach_m = OUTLINE_SHARE * np.median(pipes.length_m)
        for name in dict.fromkeys(nodes.p_zone[network.node_is_fed]):
            inside = nodes.p_zone == name
            served = inside & ((nodes.req_m > 0) | ~(nodes.req_m[inside] > 0).any())
            feeds = pipes.is_directed & inside[network.end] & ~inside[network.start]
            own = inside[network.start] & inside[network.end]
            shapes = shapely.buffer(
                [*pipes.geometry[own], *nodes.geometry[inside]], reach_m, quad_segs=3
            )
            rows.append(
                {
                    "geometry": shapely.union_all(shapes),
                    "id": name,
                    "fed_by": ", ".join([*nodes.id[inside & network.is_source], *pipes.id[feeds]]),
                    "demand_ls": nodes.demand_ls[inside].sum(),
                    "head_m": nodes.head_m[inside].max(),
                    "low_m": nodes.elev_m[served].min(),
                    "high_m": nodes.elev_m[served].max(),
                    "least_m": nodes.free_m[served].min(),
                    "most_m": nodes.night_m[served].max(),
                }
            )
        return PressureZones.from_rows(sorted(rows, key=lambda row: int(row["id"])))


def saving_percent(single: Option, zoned: Option) -> float:
    return (
        100 * (1 - zoned.energy.year_kwh / single.energy.year_kwh)
        if single.energy.year_kwh
        else 0.0
    )


def ideal_percent(levels: int) -> float:
    """The energy that n equal zones save, which the textbooks give as (n − 1) / 2n."""
    return 100 * (levels - 1) / (2 * levels)


def propose_zones(
    design: Design, town: Town, own: ZoningRules, catalogue: Catalogue | None, journal: Journal
) -> Zoning:
    """Finds the fewest levels that keep the limits, and adds more while each saves enough."""
    network, rules, settings = design.network, design.rules, own.zones
    is_old, devices = network.pipes.is_existing, network.pipes.is_kind("pump", "prv", "psv")
    network.pipes.report(journal, ALREADY_ZONED, np.flatnonzero(devices & ~is_old)[:1])
    journal.check()
    aside, nodes, basis = journal.aside(), network.nodes, _Basis(own, rules, town, catalogue)
    best = single = _judged(1, network, network.part, basis, aside)
    tried, most_m = (
        [single],
        np.where(nodes.req_m > 0, nodes.elev_m + rules.heads.max_free_m, np.inf),
    )
    counts = [settings.levels] if settings.levels else range(1, settings.most_levels + 1)
    for done, levels in enumerate([] if devices.any() else counts):
        journal.advance(done / len(counts))
        options = [
            _zoned(
                network,
                HeadLimits(nodes.elev_m + nodes.req_m + settings.zone_spare_m, most_m, loss_m),
                levels,
                basis,
                aside,
            )
            for loss_m in LOSS_ALLOWANCES_M
        ]
        option = min(
            filter(None, options), key=lambda one: (round(one.out_m, 2), one.zones), default=None
        )
        if option is None:
            continue
        tried += [option] * ((option.zones, option.out_m) != (tried[-1].zones, tried[-1].out_m))
        gain = saving_percent(single, option) - saving_percent(single, best)
        is_worth = not option.out_m and gain >= settings.worthwhile_percent * max(
            option.levels - best.levels, 1
        )
        if settings.levels or is_worth or option.out_m < best.out_m - HEAD_SLACK_M:
            best = option
        elif not best.out_m and levels > best.levels + 1:
            break
    if best is single and is_old.any() and (single.out_m or settings.levels):
        journal.add(OLD_PIPES_STAY)
    elif best is single and not single.out_m:
        journal.add(ONE_ZONE)
    if best is not single:
        best = _with_standby(best, network.pipes.status == "closed", basis, journal)
    network, was = as_next_read(best.network, journal)
    best = _judged(best.levels, network, best.zone[was], basis, journal)
    out = np.flatnonzero(best.is_out)
    best.network.nodes.report(journal, NOT_CURED, out[:1], count=len(out))
    return Zoning(single, best, tried)


def _with_standby(option: Option, was_closed: Bools, basis: _Basis, journal: Journal) -> Option:
    fire_ls = town_fires_of(option.network.nodes, basis.rules.demand, journal.aside()).total_ls
    share = basis.own.zones.standby_percent / 100
    made = with_standby_feeds(option.network, option.zone, was_closed, share, fire_ls, journal)
    with suppress(DesignError):
        safer = _judged(option.levels, *made, basis, journal.aside())
        if safer.out_m <= option.out_m + HEAD_SLACK_M:
            return safer
    journal.add(NO_STANDBY)
    return option


def _zoned(
    network: Network,
    needs: HeadLimits,
    levels: int,
    basis: _Basis,
    journal: Journal,
) -> Option | None:
    """The network zoned at this many levels; None if that is one zone, or does not balance."""
    zone = zones_in_bands(network, needs, levels)
    while True:
        plan = plan_feeds(network, zone, basis.own.zones.zone_feeds)
        stated_m = max_by(zone, network.nodes.head_set, zone.max() + 1)
        head_m = np.where(
            np.isnan(stated_m), max_by(zone, needs.least_m, len(stated_m)) + needs.loss_m, stated_m
        )
        most_m = -max_by(zone, -needs.most_m, len(stated_m))
        # A valve saves no energy, so a zone that can bear its parent's head needs none.
        above_m = head_m[plan.parent]
        is_idle = (head_m <= above_m) & (above_m <= most_m)
        # Nor is a booster worth building for a few metres that its parent can give.
        is_slight = (above_m < head_m) & (head_m < above_m + norm().least_boost_m)
        # Nor one that only gives back what its parent's valve has taken.
        before_m = np.where(plan.parent >= 0, above_m, -np.inf)[plan.parent]
        is_slight |= (above_m < head_m) & (head_m <= before_m)
        is_idle |= is_slight & (head_m <= most_m[plan.parent]) & np.isnan(stated_m[plan.parent])
        idle = [one for one in plan.feeds if is_idle[one]]
        if not idle:
            break
        zone = np.unique(
            np.where(zone == idle[0], plan.parent[idle[0]], zone), return_inverse=True
        )[1]
    touched = np.concatenate([np.flatnonzero(plan.shut), *plan.feeds.values()])
    if not len(touched) or network.pipes.is_existing[touched].any():
        return None
    is_booster = (plan.parent >= 0) & (head_m > head_m[plan.parent])
    try:
        made = _set(
            fitted(network, plan, is_booster),
            plan,
            is_booster,
            head_m,
            basis,
            journal.aside(),
        )
        most = max(len(set(zone[network.part == part])) for part in set(network.part))
        return _judged(min(levels, most), made.network, made.zone, basis, journal.aside())
    except DesignError:
        return None


def _set(
    made: WithDevices,
    plan: ZonePlan,
    is_booster: Bools,
    head_m: Floats,
    basis: _Basis,
    journal: Journal,
) -> WithDevices:
    """Enlarges the pipes for their new flows, and gives each zone the least head that serves."""
    count, nodes = len(head_m), made.network.nodes
    rules, spare_m = basis.rules, basis.own.zones.zone_spare_m
    flow_ls = sum_by(made.zone, np.nan_to_num(nodes.demand_ls), count)
    for zone in reversed(plan.order):
        flow_ls[plan.parent[zone]] += flow_ls[zone] * (plan.parent[zone] >= 0)
    flow_ls += town_fires_of(nodes.take(np.arange(len(plan.zone))), rules.demand, journal).total_ls
    level_m = np.where(is_booster, head_m - head_m[plan.parent], head_m)
    is_free = made.network.is_source & np.isnan(nodes.head_set) & np.isnan(nodes.supply_ls)

    def held(made: WithDevices) -> Network:
        network = made.set_to(is_booster, level_m, flow_ls).network
        stated_m = np.where(is_free, level_m[made.zone], nodes.head_set)
        return network.with_nodes(network.nodes.updated(head_set=stated_m))

    before = made.network.pipes
    sized = size_pipes(
        held(made),
        rules.sizing_for(made.network, journal),
        rules.balance,
        rules.heads,
        basis.catalogue,
        journal,
    ).pipes
    grown = sized.inner_mm > before.inner_mm
    for name in ("dn_mm", "inner_mm", "sized_by"):
        before = before.overwritten(name, grown, getattr(sized, name))
    made = replace(made, network=made.network.with_pipes(before))
    adjustable = (plan.parent >= 0) | (sum_by(made.zone, is_free * 1.0, count) > 0)
    for _ in range(MOST_SETTINGS):
        base = baseline_of(
            sized_model(held(made), rules.balance, None, journal), rules.heads, journal
        )
        step_m = _steps_m(made, plan, is_booster, adjustable, level_m, spare_m, base)
        step_m = np.where(is_booster, np.maximum(step_m, 0.1 - level_m), step_m)
        if np.abs(step_m).max() < SET_WITHIN_M:
            break
        level_m = level_m + step_m
    return made.set_to(is_booster, level_m, flow_ls)


def _steps_m(
    made: WithDevices,
    plan: ZonePlan,
    is_booster: Bools,
    adjustable: Bools,
    level_m: Floats,
    spare_m: float,
    base: Baseline,
) -> Floats:
    """How far to change each zone's source head, valve head or booster lift."""
    nodes, head_m, count = base.network.nodes, base.flows.head_m[:, 0], len(level_m)
    short_m = max_by(made.zone, nodes.elev_m + nodes.req_m - head_m, count) + SPARE_M
    short_m += spare_m * (plan.parent >= 0)
    is_valve = ~is_booster[made.fed_zone]
    valves, fed = made.devices[is_valve], made.fed_zone[is_valve]
    outlet_m = max_by(fed, head_m[made.network.end[valves]], count)
    inlet_m = -max_by(fed, -head_m[made.network.start[valves]], count)
    # A valve cannot give more head than it gets, so a zone's want passes to the one above.
    for zone in reversed(plan.order):
        if zone in fed:
            lacking_m = outlet_m[zone] + short_m[zone] - inlet_m[zone]
            short_m[plan.parent[zone]] = max(short_m[plan.parent[zone]], lacking_m)
    rise_m = np.nan_to_num(short_m) * adjustable
    by_booster_m: Floats = rise_m - rise_m[plan.parent] * is_booster
    return np.where(np.isnan(outlet_m), by_booster_m, outlet_m + rise_m - level_m)


def _judged(
    levels: int,
    network: Network,
    zone: Ints,
    basis: _Basis,
    journal: Journal,
) -> Option:
    """Solves a zoning in the peak hour and at night, and finds its energy."""
    rules = basis.rules
    network = find_heads(exact_heads(network, rules, journal), rules.heads, journal)
    base = stored_baseline(network, rules.checks, journal)
    share, nodes = night_share(base, rules.checks, journal), network.nodes
    night = check_night(base, share, rules.heads.max_free_m, journal, nodes.over_m).network.nodes
    out_m = np.nan_to_num(np.fmax(-nodes.excess_m, np.fmax(night.over_m, nodes.over_m)))
    is_out = out_m > HEAD_SLACK_M
    top_m = np.nan_to_num(max_by(zone, nodes.head_m, zone.max() + 1), nan=np.inf)
    names = (np.argsort(np.argsort(top_m.round(3), kind="stable")) + 1).astype(str)[zone]
    nodes = nodes.updated(night_m=night.free_m, p_zone=np.where(network.node_is_fed, names, ""))
    network = network.with_nodes(nodes)
    # A zoning that falls short of head is charged for the head that it lacks.
    lacking_m = np.maximum(max_by(network.part, -nodes.excess_m, len(nodes)), 0)[network.part]
    served = network.with_nodes(nodes.updated(head_m=nodes.head_m + lacking_m))
    energy = energy_of(served, basis.town, basis.own.energy, None, rules.demand, journal.aside())
    return Option(levels, network, zone, energy, is_out, float(out_m[is_out].sum()))
