"""Features that attach to the nearest part of a network, and when that is too far."""

from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Ints
from ..base.journal import Journal, fatal, warning
from ..base.table import T, Table
from ..columns import Consumers
from .graph import Graph
from .lines import centres_xy, parts_of_type

FAR_M, OFF_THE_PLAN_M = 500.0, 20_000.0
FAR_CONSUMER_M = 200.0
FAR_MARK_M, MARK_OFF_THE_PLAN_M = 50.0, 5000.0

NO_POINT = fatal("bad_point", "{noun} {feature} has no point. Draw it, or delete it.")
NO_PLACE = fatal(
    "bad_point", "Consumer {feature} has no point. Draw it, or put its node's id in 'node'."
)
NO_SUCH_NODE = fatal(
    "bad_point", "Consumer {feature} names node {node}, which the network lacks. Correct 'node'."
)
MARK_OFF_THE_PLAN = fatal(
    "source_off_the_plan",
    "{noun} {feature} is {distance_m:.0f} m from the nearest node. Check its position and its CRS.",
)
FAR_FROM_PIPES = warning(
    "far_from_pipes",
    "{noun} {feature} is {distance_m:.0f} m from the network, yet its demand is put on it. Lay a "
    "pipe to it, or leave it out.",
)
OFF_THE_PLAN = fatal(
    "off_the_plan",
    "{noun} {feature} is {distance_m:.0f} m from the network. Check its position, and the CRS of "
    "its layer.",
)


def report_distances(
    table: Table, distance_m: Floats, journal: Journal, far_m: float = FAR_M
) -> None:
    table.report(journal, OFF_THE_PLAN, distance_m > OFF_THE_PLAN_M, distance_m=distance_m)
    journal.check()
    table.report(journal, FAR_FROM_PIPES, distance_m > far_m, distance_m=distance_m)


def named_nodes_of(network: Graph[Any, Any], consumers: Consumers, journal: Journal) -> Ints:
    """The node that each consumer with no point names; -1 for those that have a point."""
    row_of = {name: row for row, name in enumerate(network.nodes.id.tolist())}
    is_listed = shapely.get_num_coordinates(consumers.geometry) == 0
    node = np.array([row_of.get(name, -1) for name in consumers.node.tolist()], int)
    consumers.report(journal, NO_PLACE, is_listed & (consumers.node == ""))
    unknown = is_listed & (consumers.node != "") & (node < 0)
    consumers.report(journal, NO_SUCH_NODE, unknown, node=consumers.node)
    journal.check()
    return np.where(is_listed, node, -1)


def nearest_nodes_to(network: Graph[Any, Any], consumers: Consumers, journal: Journal) -> Ints:
    node = named_nodes_of(network, consumers, journal)
    drawn = consumers.take(node < 0)
    node[node < 0], distance_m = network.nearest_nodes(centres_xy(drawn.geometry))
    report_distances(drawn, distance_m, journal, FAR_CONSUMER_M)
    return node


def marked_nodes(
    network: Graph[Any, Any], marks: T, journal: Journal
) -> tuple[T, Ints, Ints, Floats]:
    """For each single point of the sources or outfalls: its values, row, node and distance."""
    points, row = parts_of_type(marks.geometry, shapely.GeometryType.POINT)
    marks.report(journal, NO_POINT, np.setdiff1d(np.arange(len(marks)), row))
    each = marks.take(row).updated(geometry=points)
    node, distance_m = network.nearest_nodes(shapely.get_coordinates(points))
    each.report(journal, MARK_OFF_THE_PLAN, distance_m > MARK_OFF_THE_PLAN_M, distance_m=distance_m)
    return each, row, node, distance_m
