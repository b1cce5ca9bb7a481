"""Which nodes feed the network."""

import numpy as np
import shapely

from ..base.arrays import Bools
from ..base.journal import Journal, fatal, warning
from ..base.table import is_blank
from ..columns import Nodes, Sources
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
TOWER_DROPPED = warning(
    "tower_dropped",
    "The tower at node {feature} is taken out, as its station is no longer among the sources. Run "
    "Water tower again.",
)
TOWER_COLUMNS = ("head_min", "head_max", "head_0h", "tank_m2")


def with_sources(network: Network, sources: Sources | None, journal: Journal) -> Network:
    """Marks the sources. Points replace those of an earlier run, but not the user's own nodes."""
    nodes = network.nodes
    own_junction = nodes.is_own("kind") & ~network.is_source
    nodes.report(journal, HEAD_AT_JUNCTION, own_junction & nodes.is_own("head_set"))
    if sources is not None:
        at_node = sources.take(_source_at_each_node(network, sources, journal))
        marked = ~shapely.is_missing(at_node.geometry)
        kind = np.where(at_node.kind == "", "source", at_node.kind)
        nodes, stays = _with_towers(network, marked, journal)
        stated = {"head_set": at_node.head_set, "supply_ls": at_node.supply_ls}
        for name, new in ({"kind": np.where(marked, kind, "")} | stated).items():
            nodes = nodes.overwritten(name, ~(stays | nodes.is_own(name)), new)
        nodes = nodes.overwritten("kind", marked & own_junction, kind)
    journal.check()
    nodes = nodes.overwritten("kind", is_blank(nodes.kind), "junction")
    feeds = ~np.isnan(nodes.head_set) | (nodes.supply_ls > 0)
    return network.with_nodes(
        nodes.overwritten("kind", feeds & (nodes.kind == "junction"), "source")
    )


def _with_towers(network: Network, marked: Bools, journal: Journal) -> tuple[Nodes, Bools]:
    """Keeps a sized tower and its station if that station is still marked, and clears the rest."""
    nodes = network.nodes
    is_tower, is_station = nodes.hourly_k != "", nodes.hourly_ls != ""
    has_tower = np.isin(network.part, network.part[is_tower])
    stays = np.isin(network.part, network.part[is_station & (marked | nodes.is_own("kind"))])
    gone = has_tower & ~stays & (is_tower | is_station)
    nodes.report(journal, TOWER_DROPPED, gone & is_tower)
    for name in TOWER_COLUMNS:
        nodes = nodes.overwritten(name, gone & ~nodes.is_own(name), np.nan)
    nodes = nodes.overwritten("hourly_k", gone, "").overwritten("hourly_ls", gone, "")
    return nodes, has_tower & stays & (is_tower | is_station)


def _source_at_each_node(network: Network, sources: Sources, journal: Journal) -> np.ndarray:
    each, row, node, distance_m = marked_nodes(network, sources, journal)
    each.report(journal, FAR_SOURCE, distance_m > FAR_MARK_M, distance_m=distance_m)
    stated = ~np.isnan(each.head_set) | ~np.isnan(each.supply_ls)
    each.report(journal, SOURCES_SHARE_NODE, stated & (np.bincount(node)[node] > 1))
    source = np.full(len(network.nodes), -1)
    source[node] = row
    return source
