"""The free head that each node needs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...base.arrays import Floats, or_else
from ...base.journal import Journal, fatal
from ...base.table import Mark
from ...columns import Nodes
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
    by_storeys_m = settings.first_storey_m + settings.per_storey_m * (np.ceil(nodes.storeys) - 1)
    req_m = or_else(nodes.req_set, np.where(nodes.storeys > 0, by_storeys_m, 0))
    return network.with_nodes(nodes.updated(req_m=np.where(network.node_is_fed, req_m, np.nan)))


def _like_their_neighbours(nodes: Nodes, xy: Floats) -> Nodes:
    """Gives a node with no residents, such as a factory's, the nearest homes' storeys."""
    homes = (nodes.residents > 0) & (nodes.storeys > 0)
    unknown = ~homes & (np.isnan(nodes.storeys) | (nodes.marked("storeys") == Mark.ASSUMED))
    if not (homes.any() and unknown.any()):
        return nodes
    storeys = nodes.storeys.copy()
    storeys[unknown] = nodes.storeys[homes][cKDTree(xy[homes]).query(xy[unknown])[1]]
    return nodes.overwritten("storeys", unknown, storeys, Mark.ASSUMED)
