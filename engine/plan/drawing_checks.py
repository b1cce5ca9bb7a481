"""Faults of the drawing that leave a valid network, but perhaps not the one that was meant."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, least_in_group, rows_by_group
from ..base.journal import Journal, error, warning
from .graph import Graph
from .lines import Lines, crossings
from .network import Network
from .topology import JoinSettings

MANY_PARTS, WIDEST_SLIP_M, SLIP_MARGIN = 10, 25.0, 1.8
DETOUR_RATIO = 5  # a gap is a near miss only if the way round is this many times its limit

IN_PIECES = warning(
    "in_pieces",
    "At a snapping tolerance of {tolerance_m:g} m the drawing falls into {parts:# piece|# pieces} "
    "whose ends nearly meet. Try {needed_m:g} m.",
)
NEAR_MISS = warning(
    "near_miss",
    "Node {feature} stops {gap_m:.2f} m short of pipe {pipe}. If they should join, move it or "
    "raise the snapping tolerance.",
)
CROSSING = warning(
    "crossing",
    "Pipes {feature} and {other} cross without joining. If they should join, put a node here or "
    "turn on 'Join pipes where they cross'.",
)
LONE_NODE = warning(
    "lone_node", "Node {feature} lies on no pipe and is left out. Move it onto one, or delete it."
)
NO_SOURCE_YET = warning(
    "no_source", "The network has no source. Give a source point, or set a node's kind to 'source'."
)
UNFED_PART = warning(
    "unfed_part",
    "No source reaches node {feature} and the {pipes:# pipe|# pipes} joined to it, so they are "
    "left out. Join them to the network, or give them a source.",
)
UNSERVED_DEMAND = error(
    "unserved_demand",
    "{demand_ls:.2f} l/s at and around node {feature} is not served, because no source reaches "
    "it. Join that part to the network, or give it a source.",
)


def check_joints(
    network: Graph[Any, Any],
    settings: JoinSettings,
    journal: Journal,
    meant_tips: Sequence[int] = (),
) -> None:
    # A model's links join what they name, and its map is often only a diagram.
    if not network.pipes.is_from_model.all():
        _report_crossings(network, settings.near_miss_m, journal)
        journal.advance(0.5)
        tips = np.setdiff1d(np.flatnonzero(network.degree <= 1), np.array(meant_tips, int))
        _report_near_misses(network, tips, settings.near_miss_m, journal)
        _suggest_tolerance(network, settings.tolerance_m, journal)
    network.nodes.report(journal, LONE_NODE, network.degree == 0)


def check_drawing(network: Network, settings: JoinSettings, journal: Journal) -> None:
    check_joints(network, settings, journal)
    if not network.node_is_fed.any():
        journal.add(NO_SOURCE_YET)
        return
    for rows in unfed_parts(network):
        count = int(network.degree[rows].sum() + 1) // 2
        if count:
            network.nodes.report(journal, UNFED_PART, rows[:1], pipes=count)


def report_unserved(network: Network, draw_ls: Floats, journal: Journal) -> None:
    for rows in unfed_parts(network):
        if draw_ls[rows].sum() > 0:
            network.nodes.report(journal, UNSERVED_DEMAND, rows[:1], demand_ls=draw_ls[rows].sum())


def unfed_parts(network: Graph[Any, Any]) -> list[np.ndarray]:
    unfed = np.flatnonzero(~network.node_is_fed)
    return [unfed[rows] for rows in rows_by_group(network.part[unfed])]


def _suggest_tolerance(network: Graph[Any, Any], tolerance_m: float, journal: Journal) -> None:
    """Where a drawing falls into many pieces whose ends nearly meet."""
    parts, tips = len(np.unique(network.part[network.start])), np.flatnonzero(network.degree == 1)
    if parts < max(MANY_PARTS, len(network.pipes) / 20) or len(tips) < 2:
        return
    gap_m, other = cKDTree(network.node_xy).query(network.node_xy[tips], 3)
    gap_m = np.where(network.part[other] != network.part[tips, None], gap_m, np.inf).min(axis=1)
    gap_m = gap_m[gap_m <= WIDEST_SLIP_M]
    if len(gap_m) >= parts:
        needed_m = np.ceil(SLIP_MARGIN * np.percentile(gap_m, 90))
        journal.add(IN_PIECES, parts=parts, tolerance_m=tolerance_m, needed_m=needed_m)


def _report_crossings(network: Graph[Any, Any], reach_m: float, journal: Journal) -> None:
    pipes, start, end = network.pipes, network.start, network.end
    exempt, is_device = pipes.is_from_model, pipes.is_device
    if isinstance(network, Network):
        is_device = is_device | (network.pipes.traced_as == "trunk")
    for one, other, xy in zip(*crossings(pipes.geometry), strict=True):
        shared = list({start[one], end[one]} & {start[other], end[other]})
        # Lines may wriggle across each other as they leave their own joint.
        apart = (np.hypot(*(network.node_xy[shared] - xy).T) > reach_m).all()
        if apart and not (exempt[[one, other]].all() or is_device[[one, other]].any()):
            journal.add(CROSSING, pipes.id[one], shapely.points(xy), other=pipes.id[other])


def _report_near_misses(
    network: Graph[Any, Any], tips: Ints, reach_m: float, journal: Journal
) -> None:
    lines = Lines(network.pipes.geometry)
    tip, pipe, along_m, gap_m = lines.near(network.node_xy[tips], np.full(len(tips), reach_m))
    start, end = network.start[pipe], network.end[pipe]
    missed = (start != tips[tip]) & (end != tips[tip])
    missed &= ~network.pipes.is_device[pipe]
    drawn = ~network.pipes.is_from_model
    missed &= drawn[pipe] | (
        network.degree[tips[tip]] == network.sum_at_nodes(drawn * 1.0)[tips[tip]]
    )
    graph, detour_m = network.graph(), DETOUR_RATIO * reach_m
    for rows in rows_by_group(tip):
        if missed[rows].any():
            journal.advance()
            way_m = csgraph.dijkstra(
                graph, directed=False, indices=tips[tip[rows[0]]], limit=detour_m
            )
            to_end_m = lines.length_m[pipe[rows]] - along_m[rows]
            round_m = np.minimum(way_m[start[rows]] + along_m[rows], way_m[end[rows]] + to_end_m)
            missed[rows] &= round_m > detour_m
    rows = np.flatnonzero(missed)
    for row in rows[least_in_group(tip[rows], gap_m[rows].round(6), pipe[rows])]:
        details = {"gap_m": gap_m[row], "pipe": network.pipes.id[pipe[row]]}
        network.nodes.report(journal, NEAR_MISS, tips[tip[[row]]], **details)
