"""The free head that each node needs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...base.arrays import Floats, max_by, or_else
from ...base.journal import Journal, fatal
from ...base.settings import setting
from ...base.table import Mark
from ...columns import Nodes
from ...columns.common import LOWEST_GROUND_M
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...plan.network import Network
from ...town.quarters import StoreySettings

HEAD_SLACK_M = 0.005  # heads are shown to the centimetre

NO_GROUND = fatal(
    "no_height",
    "Node {feature} has no ground height, so the heads cannot be found. Give a DEM or contours "
    "that cover it, or fill elev_set. 'Prepare network' shows such nodes on the map.",
)


@dataclass(frozen=True)
class HeadSettings(StoreySettings):
    first_storey_m: float = norm_setting(Figures.first_storey_m, "Required at a node.")
    per_storey_m: float = norm_setting(Figures.per_storey_m, "Added to that.")
    max_free_m: float = norm_setting(Figures.max_free_m, "A consumer's node over it is a finding.")
    heads_at_homes: bool = setting(
        True,
        "Count the ground under the homes",
        "And along the pipes. Otherwise only the nodes' ground counts, as in the textbooks.",
    )

    def for_storeys_m(self, storeys: Floats) -> Floats:
        return self.first_storey_m + self.per_storey_m * (np.ceil(storeys) - 1)


def require_ground(network: Network, journal: Journal) -> None:
    network.nodes.report(journal, NO_GROUND, network.node_is_fed & np.isnan(network.nodes.elev_m))


def with_required_heads(network: Network, settings: HeadSettings) -> Network:
    """Gives each fed node its required free head (Dushkin 2025).

        required = first storey's head + head for each further storey × (storeys − 1)

    A node that serves nobody needs 0 m, so that its pipes stay full.
    """
    nodes = network.nodes
    draws = nodes.demand_ls > 0
    # A node once found to serve nobody may have been given a draw since.
    nodes = nodes.overwritten(
        "storeys", draws & (nodes.storeys == 0), nodes.own("storeys"), nodes.marked("storeys")
    )
    idle_source = network.is_source & ~draws
    nodes = nodes.overwritten("storeys", idle_source & ~nodes.is_own("storeys"), 0, Mark.DERIVED)
    if settings.storeys is None:
        nodes = _like_their_neighbours(nodes, network.node_xy)
    nodes = nodes.assumed("storeys", settings.storeys, norm().storeys)
    storeys = served_storeys(network, nodes.storeys)
    by_storeys_m = np.where(storeys > 0, settings.for_storeys_m(storeys), 0)
    req_m = np.where(network.node_is_fed, or_else(nodes.req_set, by_storeys_m), np.nan)
    nodes = nodes.updated(req_m=req_m, rise_m=np.nan, high_m=np.nan, low_m=np.nan)
    network = network.with_nodes(nodes)
    return _with_ground_served(network, settings) if settings.heads_at_homes else network


def served_storeys(network: Network, storeys: Floats) -> Floats:
    """Of each node's storeys, those that have no house boosters."""
    if np.isnan(network.pipes.boost_st).all():
        return storeys
    return np.fmin(storeys, -network.max_at_nodes(-network.pipes.boost_st))


def crest_heads_m(network: Network) -> Floats:
    """The head that each node needs to keep its pipes full; NaN where its own ground does that."""
    crest_m = network.max_at_nodes(np.where(network.is_open, network.pipes.crest_m, np.nan))
    is_known = (network.nodes.elev_m > LOWEST_GROUND_M) & np.isnan(network.nodes.head_set)
    return np.where(is_known, crest_m, np.nan)


def _with_ground_served(network: Network, settings: HeadSettings) -> Network:
    """A node also needs what the homes along its pipes need, and bears no more than they do."""
    pipes, nodes, count = network.pipes, network.nodes, len(network.nodes)
    if np.isnan([pipes.high_m, pipes.crest_m, pipes.reduce_m]).all():
        return network
    node, pipe = np.append(network.start, network.end), np.tile(np.arange(len(pipes)), 2)
    serves = (nodes.req_m > 0)[node] & ~(pipes.is_device | pipes.is_kind("conduit"))[pipe]
    node, pipe = node[serves], pipe[serves]

    def unboosted_m(ground_m: Floats) -> Floats:
        return np.minimum(ground_m, or_else(pipes.boost_m, np.inf))[pipe]

    storeys = np.fmin(pipes.home_st[pipe], served_storeys(network, nodes.storeys)[node]).clip(1)
    at_home_m = or_else(nodes.req_set[node], settings.for_storeys_m(storeys))
    high_m = np.fmax(max_by(node, unboosted_m(pipes.high_m), count), nodes.elev_m)
    needed_m = np.fmax.reduce(
        [
            max_by(node, unboosted_m(pipes.home_m) + at_home_m, count),
            high_m + np.minimum(nodes.req_m, settings.first_storey_m),
            crest_heads_m(network),
        ]
    )
    lowest_m = np.fmax(np.fmin(pipes.low_m[pipe], nodes.elev_m[node]), pipes.reduce_m[pipe])
    rise_m = np.maximum(needed_m - nodes.elev_m - nodes.req_m, 0).round(9)
    return network.with_nodes(
        nodes.updated(
            req_m=nodes.req_m + np.nan_to_num(rise_m),
            rise_m=rise_m,
            high_m=np.where(nodes.req_m > 0, high_m, np.nan),
            low_m=-max_by(node, -lowest_m, count),
        )
    )


def _like_their_neighbours(nodes: Nodes, xy: Floats) -> Nodes:
    """Gives a node with no residents, such as a factory's, the nearest homes' storeys."""
    homes = (nodes.residents > 0) & (nodes.storeys > 0)
    unknown = ~homes & (np.isnan(nodes.storeys) | (nodes.marked("storeys") == Mark.ASSUMED))
    if not (homes.any() and unknown.any()):
        return nodes
    storeys = nodes.storeys.copy()
    storeys[unknown] = nodes.storeys[homes][cKDTree(xy[homes]).query(xy[unknown])[1]]
    return nodes.overwritten("storeys", unknown, storeys, Mark.ASSUMED)
