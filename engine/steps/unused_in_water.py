"""The conditions under which each setting of a water design counts."""

import numpy as np

from ..base.journal import warning
from ..base.table import Mark
from ..norms.laws import Law
from ..plan.existing import report_assumed_materials
from ..plan.network import Network
from ..town.demand import DemandRules, Town
from ..town.watering import STREET_KINDS, WateringSettings
from ..water.allocation.node_draws import Allocation
from ..water.balancing.rounds import Method
from ..water.cases.fire_places import has_fire_pumps
from ..water.cases.judgement import Judgement
from ..water.cases.outages import Supplies
from ..water.cases.settings import FailureSettings, FireCaseSettings, FireSystem
from ..water.design import DesignRules
from ..water.network.pressure_draws import DemandModel
from ..water.sizing.by_flow import Sizing, SizingSettings
from ..water.sizing.prices import PriceRules
from . import interface as io
from .unused import (
    NEEDS_COLUMN,
    NEEDS_INPUT,
    NEEDS_SETTING,
    NO_DRAW_CHANGES,
    OVERRIDDEN,
    OWN_VALUES,
    Unused,
    names_of,
)

NOTHING_STATED = warning(
    "setting_unused",
    "{feature} has no effect, as every size was chosen by an earlier run and none by you. Tick "
    "'locked' to keep those.",
)
# Without people these still shape the night, and the guess of how many people there are.
PEAKING = "K_DAY ALPHA_MAX UNACCOUNTED_SHARE"


def of_town(unused: Unused, town: Town, rules: DemandRules, by_nodes: bool = False) -> None:
    """Takes a settled town."""
    unused.of_homes(town.population, by_nodes)
    unused.of_factories(town.consumers)
    watered, has_people = town.watered, town.population is not None
    if not has_people or rules.general.total_ls is not None:
        unused.read.in_force.warn(PEAKING.split(), NO_DRAW_CHANGES)
    unused.unless(has_people or watered, names_of(WateringSettings), NEEDS_INPUT, "QUARTERS")
    unused.unless(has_people or len(town.consumers), "DESIGN_FLOW", NEEDS_INPUT, "QUARTERS")
    if rules.general.total_ls is not None and not len(town.consumers):
        unused.unless(False, "DESIGN_FLOW", OVERRIDDEN, "TOTAL_LS")
    is_street = np.isin(watered.kind.astype(str), STREET_KINDS) if watered else np.empty(0, bool)
    unused.unless(not is_street.any(), "STREET_SHARE", OVERRIDDEN, "WATERED")
    unused.unless(is_street.all(), "GREEN_SHARE", OVERRIDDEN, "WATERED")


def of_allocation(unused: Unused, network: Network, town: Town, rules: DesignRules) -> None:
    nodes = network.nodes
    takes = (nodes.marked("storeys") == Mark.ASSUMED) | np.isnan(nodes.storeys)
    of_town(unused, town, rules.demand, bool(takes.any()))
    unused.unless(np.nansum(nodes.spread_ls), "ALLOCATION", NEEDS_INPUT, "QUARTERS")
    unused.unless(town.population, "FRONTAGE_M", NEEDS_INPUT, "QUARTERS")
    by_length = rules.allocation.allocation is Allocation.LENGTH
    unused.unless(by_length, "FRONTAGE_M", NEEDS_SETTING, "ALLOCATION=length")


def of_sizing(unused: Unused, network: Network, rules: DesignRules) -> None:
    sizing = rules.sizing.sizing
    unused.of_sizes(network.pipes, names_of(SizingSettings) + " ENLARGE")
    if not unused.read.in_force.offers("ENLARGE") and unused.read.in_force.offers("SIZING"):
        unused.unless(sizing is Sizing.PRICES, names_of(PriceRules), NEEDS_SETTING, "SIZING=prices")
    for names, needed in (
        ("SMALL_V_MS LARGE_V_MS", Sizing.VELOCITY),
        ("ECONOMIC_FACTOR", Sizing.ECONOMIC),
        ("PAYBACK_YEARS DEPRECIATION_PERCENT", Sizing.PRICES),
    ):
        unused.unless(sizing is needed, names, NEEDS_SETTING, f"SIZING={needed.key}")


def of_network(unused: Unused, network: Network, rules: DesignRules) -> None:
    pipes, nodes, balance = network.pipes, network.nodes, rules.balance
    plain = ~pipes.is_device
    if (pipes.law != "").any():
        unused.filling(pipes, "MATERIAL", "material", plain)
        unused.filling(pipes, "LAW", "law", plain)
        unused.filling(pipes, "LOSS_FACTOR", "loss_k", plain)
    is_unknown = pipes.is_existing & plain & ~pipes.is_own("roughness")
    if balance.pipes.material is None:
        report_assumed_materials(pipes, is_unknown, unused.journal)
    unused.unless((pipes.law == Law.DW.key).any(), "VISCOSITY", NEEDS_SETTING, "LAW=dw")
    method = unused.journal.found_settings.get("METHOD", balance.loops.method)
    hand = "MISCLOSURE MAX_ROUNDS FREEZE_RESISTANCES"
    unused.unless(method is not Method.NEWTON, hand, NEEDS_SETTING, "METHOD=lobachev")
    unused.journal.found_settings["MISCLOSURE"] = balance.loops.accepted_m
    driven = balance.physics.pressure_draws.demand_model is DemandModel.PRESSURE_DRIVEN
    names = "NO_DEMAND_M FULL_DEMAND_M DEMAND_EXPONENT"
    unused.unless(driven, names, NEEDS_SETTING, "DEMAND_MODEL=pressure_driven")
    unused.unless(
        (nodes.emitter_k > 0).any(), "EMITTER_EXPONENT BACKFLOW", NEEDS_COLUMN, "emitter_k"
    )
    if not unused.read.in_force.offers("DENSITY"):  # the other steps know of the quarters too
        takes = (nodes.marked("storeys") == Mark.ASSUMED) | np.isnan(nodes.storeys)
        unused.read.in_force.warn(["STOREYS"] * (not takes.any()), OWN_VALUES, needed="storeys")
    if (
        unused.read.was_designed
        and np.isnan(pipes.dn_stated).all()
        and np.isnan(pipes.in_stated).all()
    ):
        unused.read.in_force.warn(["KEEP_SIZES"], NOTHING_STATED)
    has_ground = not np.isnan([pipes.high_m, pipes.crest_m]).all()
    unused.unless(
        has_ground or unused.read.is_given(*io.TERRAIN),
        "HEADS_AT_HOMES",
        NEEDS_INPUT,
        "DEM / CONTOURS",
    )
    by_storeys = np.isnan(nodes.req_set) & (nodes.storeys != 0)
    unused.unless(by_storeys.any(), "FIRST_STOREY_M PER_STOREY_M", OWN_VALUES, "req_set")
    unused.unless(
        (by_storeys & (nodes.storeys != 1)).any(), "PER_STOREY_M", NEEDS_COLUMN, "storeys > 1"
    )


def of_cases(unused: Unused, judgement: Judgement, rules: DesignRules) -> None:
    fire, base = judgement.fire, judgement.base
    unused.unless(fire, names_of(FireCaseSettings), NEEDS_SETTING, "CHECK_FIRE")
    unused.unless(judgement.failures, names_of(FailureSettings), NEEDS_SETTING, "CHECK_FAILURES")
    unused.unless(judgement.night, "NIGHT_SHARE", NEEDS_SETTING, "CHECK_NIGHT")
    unused.unless(fire or judgement.failures, "MOST_CASES", NEEDS_SETTING, "CHECK_FIRE")
    is_high = rules.cases.fire.fire_system is FireSystem.HIGH_PRESSURE
    unused.unless(is_high, "HOSE_M STOREY_M", NEEDS_SETTING, "FIRE_SYSTEM=high_pressure")
    if fire and base:
        several = fire.demand.town_fires > 1 and not fire.fires.is_chosen
        unused.unless(several, "FIRE_SPACING_M", NEEDS_SETTING, "FIRES > 1")
        unused.unless(has_fire_pumps(base).any(), "FIRE_PUMP_M", NEEDS_COLUMN, "kind = source")
    if judgement.failures and base:
        stores = Supplies(base, rules.cases.failure).is_store | (base.network.nodes.store_m3 > 0)
        unused.unless(stores.any(), "REPAIR_H", NEEDS_COLUMN, "kind = tank / store_m3")
