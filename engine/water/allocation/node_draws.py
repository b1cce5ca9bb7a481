"""The step that puts the demand onto the nodes."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, Texts, max_by, sum_by
from ...base.journal import Journal, fatal, warning
from ...base.settings import Choice, Settings, setting
from ...base.table import Mark
from ...columns import Buildings, Nodes, Quarters
from ...plan.drawing_checks import report_unserved
from ...plan.frontage import frontage
from ...plan.nearness import nearest_nodes_to
from ...plan.network import Network
from ...town.demand import Demand, Spread
from ...town.fire_demand import factory_fires_of
from .path_draws import (
    NO_SERVING_PIPES,
    District,
    area_catchment,
    building_catchment,
    peopled_buildings,
    weights_by_length,
)

ROUNDING_LS, SAME_DEMAND_LS = 1e-6, 0.005
ROUNDED_DRAW_LS = 0.005  # what a draw changes by when it is written to two decimals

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
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:keeps its|keep their} own "
    "demand_ls, and the other nodes' shares are scaled by {scale:.3f} to keep the total. Clear "
    "demand_ls to have it allocated.",
)
OWN_DRAWS_REPLACED = warning(
    "own_draws_replaced",
    "The nodes' own demand_ls is replaced by the allocation. To keep it, give no quarters and no "
    "total, and name a stored TOTAL_LS in FORGET; to add to the allocation, use conc_ls.",
)
DRAWS_EDITED = warning(
    "draws_edited",
    "The nodes' draws were edited, and come to {nodes_ls:.2f} l/s where the town needs "
    "{town_ls:.2f}. The verdict is for the nodes' draws. Give QUARTERS to have the other "
    "nodes make up the difference.",
)
SHARES_KEPT = warning(
    "shares_kept",
    "The demand was allocated by buildings, which are not given now, so each node keeps its share "
    "of it. Give BUILDINGS to have it allocated afresh.",
)
ONE_DISTRICT = warning(
    "one_district",
    "The quarters differ, but a table does not say where each lies. So all pipes take one unit "
    "draw, and all nodes {storeys:# storey|# storeys}. Draw the quarters, or give nodes their own "
    "storeys.",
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
    spread: Spread | None
    consumer_nodes: Texts  # the id of each large consumer's


def with_node_draws(nodes: Nodes, journal: Journal) -> Nodes:
    """Adds up each node's demand_ls, so that an edit of conc_ls needs no new allocation."""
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
    stored: Spread | None = None,
) -> Allocated:
    """Puts large consumers on their nearest nodes, and spreads the rest along the pipes.

    Without the layer that gave the `stored` spread, the nodes keep their shares of the demand. With
    neither people nor a total there is nothing to spread, and the nodes keep their draws.
    """
    town, spread = demand.town, stored
    districts: list[District] = []
    joined = nearest_nodes_to(network, town.consumers, journal)
    network = _with_consumers(network, demand, joined)
    layer = buildings if settings.allocation is Allocation.BUILDINGS else town.quarters
    keeps_shares = stored is not None and stored.by_layer and layer is None
    if stored is not None and keeps_shares:
        if town.quarters is not None:
            journal.add(SHARES_KEPT)
        if demand.is_whole:
            network, spread = _rescaled(network, stored, demand, journal)
    elif demand.spreads:
        network, weight, districts = _weigh_pipes(
            network, town.quarters, buildings, settings, journal
        )
        network, spread = _spread(network, weight / weight.sum(), demand.total_ls, journal)
        by_layer = layer is not None and spread.spread_ls > 0
        spread = replace(spread, by_layer=by_layer, people=demand.people)
        residents = network.sum_at_nodes(weight / weight.sum() / 2) * (demand.people or np.nan)
        network = network.with_nodes(network.nodes.derived("residents", residents))
    nodes = with_node_draws(network.nodes, journal)
    if not nodes.demand_ls.any():
        raise journal.failure(NO_DEMAND)
    report_unserved(network, nodes.demand_ls, journal)
    return Allocated(network.with_nodes(nodes), districts, spread, nodes.id[joined])


def report_edited_draws(nodes: Nodes, journal: Journal) -> None:
    """Warns if the user's edits of the draws no longer add up to what was allocated."""
    edited = nodes.is_own("demand_ls") & ~np.isnan(nodes.spread_ls)
    lacking_ls = (nodes.spread_ls + _concentrated_ls(nodes) - nodes.demand_ls)[edited].sum()
    if abs(lacking_ls) > max(SAME_DEMAND_LS, ROUNDED_DRAW_LS * edited.sum()):
        nodes_ls = float(np.nansum(nodes.demand_ls))
        journal.add(DRAWS_EDITED, nodes_ls=nodes_ls, town_ls=nodes_ls + lacking_ls)


def spread_in(nodes: Nodes, settings: AllocationSettings) -> Spread | None:
    """The spread demand as the nodes show it, for a network with no record of its allocation."""
    if not (spread_ls := float(np.nansum(nodes.spread_ls))):
        return None
    own = nodes.is_own("demand_ls") & np.isnan(nodes.spread_ls)
    own_ls = float((nodes.demand_ls - _concentrated_ls(nodes))[own].sum())
    by_quarters = bool(((nodes.residents > 0) & ~nodes.is_own("residents")).any())
    return Spread(spread_ls, own_ls, by_quarters or settings.allocation is not Allocation.LENGTH)


def lost_ls(nodes: Nodes, spread: Spread | None) -> float:
    """The part of the spread demand that is no longer at any node."""
    missing_ls = 0.0 if spread is None else spread.spread_ls - float(np.nansum(nodes.spread_ls))
    return missing_ls if missing_ls > SAME_DEMAND_LS else 0.0


def _concentrated_ls(nodes: Nodes) -> Floats:
    return np.nan_to_num(nodes.conc_ls) + np.nan_to_num(nodes.large_ls)


def _with_consumers(network: Network, demand: Demand, node: Ints) -> Network:
    consumers, nodes = demand.town.consumers, network.nodes
    if demand.spreads or len(consumers) or (nodes.large_ls > 0).any():
        nodes = nodes.updated(large_ls=sum_by(node, demand.consumers_ls, len(nodes)))
    fire_ls, store_m3 = factory_fires_of(consumers)[1], np.nan_to_num(consumers.store_m3)
    nodes = nodes.derived("fire_ls", max_by(node[fire_ls > 0], fire_ls[fire_ls > 0], len(nodes)))
    store_m3 = sum_by(node, store_m3, len(nodes))
    return network.with_nodes(nodes.derived("store_m3", np.where(store_m3 > 0, store_m3, np.nan)))


def _rescaled(
    network: Network, stored: Spread, demand: Demand, journal: Journal
) -> tuple[Network, Spread]:
    """Scales the nodes' and pipes' shares to a new total demand and population."""
    nodes, pipes = network.nodes, network.pipes
    fixed_ls, total_ls = float(_concentrated_ls(nodes).sum()) + stored.own_ls, demand.total_ls
    if fixed_ls > total_ls - ROUNDING_LS:
        raise journal.failure(TOTAL_TOO_SMALL, fixed_ls=fixed_ls, total_ls=total_ls)
    spread_ls = total_ls - fixed_ls
    if demand.people and stored.people:
        nodes = nodes.derived("residents", nodes.residents * demand.people / stored.people)
    along_pipes = (spread_ls + stored.own_ls) / (stored.spread_ls + stored.own_ls)
    network = network.with_pipes(pipes.updated(path_ls=pipes.path_ls * along_pipes))
    nodes = nodes.updated(spread_ls=nodes.spread_ls * spread_ls / stored.spread_ls)
    return network.with_nodes(nodes), replace(stored, spread_ls=spread_ls, people=demand.people)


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
    network = network.with_pipes(pipes.derived("sides", np.nan))  # only lengths have use for them
    pipes = network.pipes.assumed("sides", 2, 2)
    pipes = pipes.overwritten("sides", conduit, 0, Mark.ASSUMED)

    if settings.allocation is Allocation.BUILDINGS:
        houses = peopled_buildings(buildings, quarters, journal)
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
    if not quarters.are_drawn and settings.allocation is Allocation.LENGTH:
        return _along_all_pipes(network.with_pipes(pipes), quarters, journal)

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


def _along_all_pipes(
    network: Network, quarters: Quarters, journal: Journal
) -> tuple[Network, Floats, list[District]]:
    """For quarters that are only a table: one unit draw, and the highest storeys everywhere."""
    weight = network.pipes.length_m * network.pipes.sides
    if not weight.any():
        raise journal.failure(NO_SERVING_PIPES)
    lived_in = np.flatnonzero(quarters.people > 0)
    if len({*quarters.storeys[lived_in]}) > 1 or len({*quarters.district[lived_in]}) > 1:
        journal.add(ONE_DISTRICT, storeys=quarters.storeys[lived_in].max())
    serving, highest = (
        np.flatnonzero(weight),
        np.where(quarters.people > 0, quarters.storeys, 0).argmax(),
    )
    network = _with_storeys(network, quarters, serving, np.full(len(serving), highest))
    return network, weight, [District(np.arange(len(quarters)), 1.0, weight.sum() / 2)]


def _with_storeys(
    network: Network, served: Quarters | Buildings, pipe: Ints, owner: Ints
) -> Network:
    """Gives each node the highest storeys that any of its pipes serves."""

    def highest(values: Floats) -> Floats:
        return network.max_at_nodes(max_by(pipe, values[owner], len(network.pipes)))

    nodes = network.nodes
    serves_nobody: Bools = np.isnan(highest(np.ones(len(served))))
    serves_nobody &= (_concentrated_ls(nodes) == 0) & ~(nodes.own("demand_ls") > 0)
    storeys = np.where(serves_nobody, 0, highest(served.storeys))
    stated = serves_nobody | (highest(served.is_own("storeys") * 1.0) > 0)
    marks = np.where(stated, Mark.DERIVED, Mark.ASSUMED)
    return network.with_nodes(nodes.derived("storeys", storeys, marks))


def _spread(
    network: Network, share: Floats, total_ls: float, journal: Journal
) -> tuple[Network, Spread]:
    """Shares the demand among the pipes and their nodes (Dushkin 2025).

    path draw = (total − concentrated draws) × the pipe's share
    node draw = Σ path draws of its pipes / 2 + its concentrated draw
    """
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
    network = network.with_pipes(network.pipes.updated(path_ls=share * along_pipes_ls))
    nodes = nodes.updated(spread_ls=np.where(own, np.nan, node_share * per_share_ls))
    own_ls = float(fixed_ls - concentrated_ls.sum())
    return network.with_nodes(nodes), Spread(max(float(total_ls - fixed_ls), 0.0), own_ls)
