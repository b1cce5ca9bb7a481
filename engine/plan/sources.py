"""Which nodes feed the network."""

import numpy as np
import shapely

from ..columns import Sources
from ..journal import Journal, fatal, warning
from ..table import is_blank
from .nearness import FAR_MARK_M, marked_nodes
from .network import Network

FAR_SOURCE = warning(
    "far_source",
    "Source {feature} marks a node {distance_m:.0f} m away, and no pipe between them is counted. "
    "Draw the conduit, or put a node where the source joins.",
)
SOURCES_SHARE_NODE = fatal(
    "sources_share_node",
    "Source {feature} marks the same node as another, and one of them has a stated head or "
    "supply. Move or delete one.",
)
HEAD_AT_JUNCTION = fatal(
    "head_at_junction",
    "Node {feature} is a junction but has head_set. Clear it, or make the node's kind 'source'.",
)


def with_sources(network: Network, sources: Sources | None, journal: Journal) -> Network:
    """Source points replace the sources that earlier points marked, never the user's own."""
    nodes = network.nodes
    own_junction = nodes.is_own("kind") & (nodes.kind == "junction")
    nodes.report(journal, HEAD_AT_JUNCTION, own_junction & nodes.is_own("head_set"))
    if sources is not None:
        at_node = sources.take(_source_at_each_node(network, sources, journal))
        marked = ~shapely.is_missing(at_node.geometry)
        kind = np.where(at_node.kind == "", "source", at_node.kind)
        nodes = nodes.derived("kind", np.where(marked, kind, ""))
        nodes = nodes.overwritten("kind", marked & own_junction, kind)
        nodes = nodes.derived("head_set", at_node.head_set).derived("supply_ls", at_node.supply_ls)
    journal.check()
    nodes = nodes.overwritten("kind", is_blank(nodes.kind), "junction")
    feeds = ~np.isnan(nodes.head_set) | (nodes.supply_ls > 0)
    return network.with_nodes(
        nodes.overwritten("kind", feeds & (nodes.kind == "junction"), "source")
    )


def _source_at_each_node(network: Network, sources: Sources, journal: Journal) -> np.ndarray:
    each, row, node, distance_m = marked_nodes(network, sources, journal)
    each.report(journal, FAR_SOURCE, distance_m > FAR_MARK_M, distance_m=distance_m)
    stated = ~np.isnan(each.head_set) | ~np.isnan(each.supply_ls)
    each.report(journal, SOURCES_SHARE_NODE, stated & (np.bincount(node)[node] > 1))
    source = np.full(len(network.nodes), -1)
    source[node] = row
    return source
