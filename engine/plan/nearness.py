"""Features that attach to the nearest part of a network, and when that is too far."""

from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Ints
from ..base.journal import Journal, fatal, warning
from ..base.table import T, Table
from .graph import Graph
from .lines import centres_xy, parts_of_type

FAR_M, OFF_THE_PLAN_M = 500.0, 20_000.0
FAR_MARK_M, MARK_OFF_THE_PLAN_M = 50.0, 5000.0

NO_POINT = fatal("bad_point", "{noun} {feature} has no point. Draw it, or delete it.")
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


def nearest_nodes_to(network: Graph[Any, Any], table: Table, journal: Journal) -> Ints:
    table.report(journal, NO_POINT, shapely.get_num_coordinates(table.geometry) == 0)
    journal.check()
    node, distance_m = network.nearest_nodes(centres_xy(table.geometry))
    report_distances(table, distance_m, journal)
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
