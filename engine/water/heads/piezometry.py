"""The step that finds the dictating node, the source's head, and the free head everywhere."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import least_in_group, max_by, or_else, sum_by
from ...base.journal import Journal, error, warning
from ...plan.network import Network
from ..network.required_heads import HEAD_SLACK_M, HeadSettings, require_ground, with_required_heads
from ..network.source_heads import reserves_m
from ..network.supply import main_sources

SHORTFALL = error(
    "head_shortfall",
    "Node {feature} has {free_m:.2f} m of free head and needs {req_m:.2f} m. Raise the source's "
    "head by {short_m:.2f} m, or enlarge the pipes that lead to it.",
)
OVER_LIMIT = warning(
    "head_over_limit",
    "Node {feature} gives {free_m:.2f} m of free head, over the limit of {limit_m:g} m. It needs a "
    "pressure reducer or a lower zone, or larger pipes so that the source's head can fall.",
)


@dataclass(frozen=True)
class FedPart:
    """A separate fed part of the network. Nodes are given by their rows."""

    source: int
    dictating: int
    demand_ls: float


def find_heads(network: Network, settings: HeadSettings, journal: Journal) -> Network:
    """Finds the dictating node and every free head of a balanced network (Dushkin 2025).

        source head = max over the nodes of (ground + required head + loss from the source)
        free head   = source head − loss from the source − ground

    A stated head stays as it is, and any shortfall is reported.
    """
    fed, part = network.node_is_fed, network.part
    require_ground(network, journal)
    journal.check()
    nodes = with_required_heads(network, settings).nodes
    req_m = nodes.req_m
    source_m = max_by(part, nodes.elev_m + req_m + nodes.drop_m, len(nodes))[part]
    source_m += reserves_m(network)
    head_m = or_else(nodes.head_m, source_m - nodes.drop_m)
    free_m = head_m - nodes.elev_m
    excess_m = (free_m - req_m).round(9) + 0.0

    serves, lowest_m = (
        nodes.serves | (nodes.demand_ls > 0),
        head_m - or_else(nodes.low_m, nodes.elev_m),
    )
    over_m = np.where(serves | ~fed, np.maximum(lowest_m - settings.max_free_m, 0), 0)
    short = excess_m < -HEAD_SLACK_M
    nodes.report(journal, SHORTFALL, short, free_m=free_m, req_m=req_m, short_m=-excess_m)
    nodes.report(
        journal, OVER_LIMIT, over_m > HEAD_SLACK_M, free_m=lowest_m, limit_m=settings.max_free_m
    )
    nodes = nodes.updated(head_m=head_m, free_m=free_m, excess_m=excess_m, over_m=over_m)
    return with_dictating(network.with_nodes(nodes))


def with_dictating(network: Network) -> Network:
    """Marks the node with least head to spare in each part.

    A node with a stated head is chosen only if there is no other.
    """
    nodes, rows = network.nodes, np.flatnonzero(network.node_is_fed)
    is_stated, excess_m = ~np.isnan(nodes.head_set[rows]), nodes.excess_m[rows].round(6)
    worst = rows[least_in_group(network.part[rows], is_stated, excess_m)]
    dictating = np.where(network.node_is_fed, np.isin(np.arange(len(nodes)), worst), np.nan)
    return network.with_nodes(nodes.updated(dictating=dictating))


def fed_parts_of(network: Network) -> list[FedPart]:
    """The separate fed parts of a network with its heads, the greatest demand first."""
    demand_ls = sum_by(network.part, network.nodes.demand_ls, len(network.nodes))
    source = main_sources(network)
    fed_parts = [
        FedPart(int(source[row]), int(row), float(demand_ls[network.part[row]]))
        for row in np.flatnonzero(network.nodes.dictating == 1)
    ]
    return sorted(fed_parts, key=lambda fed_part: -round(fed_part.demand_ls, 6))
