"""The step that puts the demand onto the nodes."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints, max_by, sum_by
from ..columns import Buildings, Nodes, Quarters
from ..journal import Journal, fatal, warning
from ..plan.drawing_checks import report_unserved
from ..plan.frontage import frontage
from ..plan.nearness import nearest_nodes_to
from ..plan.network import Network
from ..settings import Choice, Settings, setting
from ..table import Mark
from .demand import Demand
from .fire_demand import factory_fires_of
from .path_draws import (
    NO_SERVING_PIPES,
    District,
    area_catchment,
    building_catchment,
    settled_buildings,
    weights_by_length,
)

ROUNDING_LS = 1e-6

NO_DEMAND = fatal(
    "no_demand",
    "There is no demand. Give quarters, a total demand, large consumers, or demand_ls at nodes.",
)
NEEDS_QUARTERS = fatal(
    "needs_quarters", "Allocation by area needs quarters. Give them, or allocate by length."
)
TOTAL_TOO_SMALL = fatal(
    "total_too_small",
    "The concentrated and stated node draws add up to {fixed_ls:.2f} l/s, more than the total of "
    "{total_ls:.2f} l/s. Raise the total, or lower those draws.",
)
OWN_DRAWS_KEPT = warning(
    "own_draws_kept",
    "{count} node(s), the first being {feature}, keep their own demand_ls, and the other nodes' "
    "shares are scaled by {scale:.3f} to keep the total. Clear demand_ls to have it allocated.",
)
OWN_DRAWS_REPLACED = warning(
    "own_draws_replaced",
    "The nodes' own demand_ls is replaced by the allocation. To keep it, give no quarters and no "
    "total; to add to the allocation, use conc_ls.",
)
DRAW_HIDES_CONCENTRATED = warning(
    "draw_hides_concentrated",
    "Node {feature} has its own demand_ls, which is taken as its whole draw; its concentrated "
    "{draw_ls:.2f} l/s is not added. Clear demand_ls, or include that draw in it.",
)


class Allocation(Choice):
    LENGTH = "By length"
    AREA = "By area"
    BUILDINGS = "By buildings"


@dataclass(frozen=True)
class AllocationSettings(Settings):
    allocation: Allocation = setting(
        Allocation.LENGTH,
        "Allocate the demand",
        "In proportion to the pipes' built-up length, or from each bit of a quarter or each "
        "building to its nearest pipe.",
        advanced=False,
    )
    frontage_m: float = setting(
        50.0,
        "Frontage reach",
        "A side of a pipe is built up where a quarter lies within this distance.",
        unit="m",
        low=3,
        high=2000,
    )


@dataclass(frozen=True)
class Allocated:
    network: Network
    districts: list[District]  # when allocated by length from quarters


def with_node_draws(nodes: Nodes, journal: Journal) -> Nodes:
    """demand_ls from its parts, so that an edit of conc_ls counts without a new allocation."""
    concentrated_ls = _concentrated_ls(nodes)
    hidden = nodes.is_own("demand_ls") & (concentrated_ls > 0)
    nodes.report(journal, DRAW_HIDES_CONCENTRATED, hidden, draw_ls=concentrated_ls)
    return nodes.derived("demand_ls", concentrated_ls + np.nan_to_num(nodes.spread_ls))


def allocate_demand(
    network: Network,
    demand: Demand,
    buildings: Buildings | None,
    settings: AllocationSettings,
    journal: Journal,
) -> Allocated:
    """With neither quarters nor a total there is nothing to spread, and the nodes' draws stand."""
    town = demand.town
    districts: list[District] = []
    if demand.spreads or len(town.consumers):
        network = _with_consumers(network, demand, journal)
    if demand.spreads:
        network, weight, districts = _weigh_pipes(
            network, town.quarters, buildings, settings, journal
        )
        network = _spread(network, weight / weight.sum(), demand.total_ls, journal)
        residents = network.sum_at_nodes(weight / weight.sum() / 2) * (demand.people or np.nan)
        network = network.with_nodes(network.nodes.derived("residents", residents))
    nodes = with_node_draws(network.nodes, journal)
    if not nodes.demand_ls.any():
        raise journal.failure(NO_DEMAND)
    report_unserved(network, nodes.demand_ls, journal)
    return Allocated(network.with_nodes(nodes), districts)


def _concentrated_ls(nodes: Nodes) -> Floats:
    return np.nan_to_num(nodes.conc_ls) + np.nan_to_num(nodes.large_ls)


def _with_consumers(network: Network, demand: Demand, journal: Journal) -> Network:
    consumers = demand.town.consumers
    node = nearest_nodes_to(network, consumers, journal)
    nodes, fire_ls = network.nodes, factory_fires_of(consumers)[1]
    nodes = nodes.updated(large_ls=sum_by(node, demand.consumers_ls, len(nodes)))
    burning = fire_ls > 0
    return network.with_nodes(
        nodes.derived("fire_ls", max_by(node[burning], fire_ls[burning], len(nodes)))
    )


def _weigh_pipes(
    network: Network,
    quarters: Quarters | None,
    buildings: Buildings | None,
    settings: AllocationSettings,
    journal: Journal,
) -> tuple[Network, Floats, list[District]]:
    """The network with its sides and storeys, and each pipe's weight in the spread demand."""
    pipes = network.pipes
    conduit = pipes.is_kind("conduit") | pipes.is_device
    serving = ~conduit & (pipes.own("sides") != 0)
    if not serving.any():
        raise journal.failure(NO_SERVING_PIPES)
    pipes = pipes.assumed("sides", 2, 2).overwritten("sides", conduit, 0, Mark.ASSUMED)

    if settings.allocation is Allocation.BUILDINGS:
        houses = settled_buildings(buildings, quarters, journal)
        land = building_catchment(network, serving, houses, journal)
        draws = land.weight > 0
        network = _with_storeys(network, houses, land.pipe[draws], land.owner[draws])
        return network, sum_by(land.pipe, land.weight, len(pipes)), []
    if quarters is None:
        if settings.allocation is Allocation.AREA:
            raise journal.failure(NEEDS_QUARTERS)
        if not pipes.sides.any():
            raise journal.failure(NO_SERVING_PIPES)
        return network.with_pipes(pipes), pipes.length_m * pipes.sides, []

    with journal.stage("", until=0.5):
        land = area_catchment(network, serving, quarters, journal)
    lived_in = np.flatnonzero(quarters.people > 0)
    districts: list[District] = []
    if settings.allocation is Allocation.AREA:
        weight = sum_by(land.pipe, land.weight, len(pipes))
        pipe, quarter = land.pipe, land.owner
    else:
        rows = np.flatnonzero(serving)
        sides = np.zeros(len(pipes))
        with journal.stage("", until=1):
            sides[rows], facing, faced = frontage(
                pipes.geometry[rows], quarters.geometry[lived_in], settings.frontage_m, journal
            )
        network = network.with_pipes(pipes.derived("sides", sides))
        weight, districts = weights_by_length(
            network, quarters, land, rows[facing], lived_in[faced]
        )
        pipe, quarter = np.append(land.pipe, rows[facing]), np.append(land.owner, lived_in[faced])
    # A pipe that draws must serve someone, even if no quarter is nearest to it.
    others = np.setdiff1d(np.flatnonzero(weight > 0), pipe[np.isin(quarter, lived_in)])
    row, nearest = shapely.STRtree(quarters.geometry[lived_in]).query_nearest(
        pipes.geometry[others]
    )
    pipe, quarter = np.append(pipe, others[row]), np.append(quarter, lived_in[nearest])
    serves = np.isin(quarter, lived_in)
    return _with_storeys(network, quarters, pipe[serves], quarter[serves]), weight, districts


def _with_storeys(
    network: Network, served: Quarters | Buildings, pipe: Ints, owner: Ints
) -> Network:
    """A node takes the highest storeys that any of its pipes serves."""

    def highest(values: Floats) -> Floats:
        return network.max_at_nodes(max_by(pipe, values[owner], len(network.pipes)))

    nodes = network.nodes
    serves_nobody: Bools = np.isnan(highest(np.ones(len(served))))
    serves_nobody &= (_concentrated_ls(nodes) == 0) & ~(nodes.own("demand_ls") > 0)
    storeys = np.where(serves_nobody, 0, highest(served.storeys))
    stated = serves_nobody | (highest(served.is_own("storeys") * 1.0) > 0)
    marks = np.where(stated, Mark.DERIVED, Mark.ASSUMED)
    return network.with_nodes(nodes.derived("storeys", storeys, marks))


def _spread(network: Network, share: Floats, total_ls: float, journal: Journal) -> Network:
    """Path draws, and half of each to either end. The nodes' draws add up to the total."""
    nodes = network.nodes
    node_share, concentrated_ls = network.sum_at_nodes(share / 2), _concentrated_ls(nodes)
    own = nodes.is_own("demand_ls")
    if not node_share[~own].any() or own[network.degree > 0].all():
        journal.add(OWN_DRAWS_REPLACED)
        nodes, own = nodes.overwritten("demand_ls", own, np.nan), np.zeros(len(nodes), bool)
    fixed_ls = np.where(own, nodes.demand_ls, concentrated_ls).sum()
    if fixed_ls > total_ls + ROUNDING_LS:
        raise journal.failure(TOTAL_TOO_SMALL, fixed_ls=fixed_ls, total_ls=total_ls)
    along_pipes_ls = max(total_ls - concentrated_ls.sum(), 0)
    per_share_ls = max(total_ls - fixed_ls, 0) / node_share[~own].sum()
    if own.any():
        scale = per_share_ls / (along_pipes_ls or np.inf)
        nodes.report(journal, OWN_DRAWS_KEPT, np.flatnonzero(own)[:1], count=own.sum(), scale=scale)
    return network.with_pipes(network.pipes.updated(path_ls=share * along_pipes_ls)).with_nodes(
        nodes.updated(spread_ls=np.where(own, np.nan, node_share * per_share_ls))
    )
