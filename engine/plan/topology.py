"""From drawn lines and points to a network. Geometry alone decides what is connected."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Bools, or_else
from ..base.journal import Journal, info
from ..base.settings import Settings, setting
from ..base.table import NO_FEATURE
from ..columns import Joints, Links
from .drawn_nodes import nodes_at_sites, single_points, was_made
from .drawn_pipes import (
    DEVICE_IN_PIECES,
    NO_PIPES,
    ZERO_LENGTH,
    cut,
    in_canonical_order,
    named_nodes,
    single_lines,
    without_duplicates,
)
from .graph import G
from .lines import Lines, crossings
from .snapping import Ties, join, same_point_m

SNAPPED = info("snapped", "An end of pipe {feature} was moved {gap_m:.2f} m to make a joint.")


@dataclass(frozen=True)
class JoinSettings(Settings):
    tolerance_m: float = setting(
        0.5,
        "Snapping tolerance",
        "A pipe end or a node this close to another end, node or pipe is joined to it.",
        unit="m",
        high=100,
        name="TOLERANCE",
        advanced=False,
    )
    join_crossings: bool = setting(
        False, "Join pipes where they cross", "Otherwise crossings are only listed as findings."
    )
    near_miss_m: float = setting(
        3.0,
        "Near-miss distance",
        "A dead end this close to a pipe that it does not join is listed as a finding.",
        unit="m",
        high=500,
    )


def connect(
    kind: type[G],
    pipes: Links,
    nodes: Joints,
    settings: JoinSettings,
    keep_joints: bool,
    journal: Journal,
) -> tuple[G, Bools]:
    """The network, and which of its pipes keep the direction of their from_node and to_node.

    With `keep_joints`, what an earlier step joined or left apart is not snapped again.
    """
    exact_m = same_point_m(settings.tolerance_m)
    nodes = single_points(nodes, journal)
    pipes, named = in_canonical_order(
        single_lines(pipes, exact_m, journal), nodes, exact_m, journal
    )
    lines = Lines(pipes.geometry)
    journal.advance(0.2)

    in_use = np.append(pipes.from_node[named], pipes.to_node[named])
    settled = np.concatenate([named, named, _among(nodes.id, in_use)]) & keep_joints
    crossing_xy = crossings(pipes.geometry)[2] if settings.join_crossings else np.empty((0, 2))
    xy = np.vstack([lines.ends_xy, shapely.get_coordinates(nodes.geometry), crossing_xy])
    node_points = 2 * len(lines) + np.arange(len(nodes))
    fixed = np.zeros(len(xy), bool)
    fixed[node_points] = ~was_made(nodes)
    loose = np.append(~settled, np.ones(len(crossing_xy), bool))
    ties = _ties(pipes, nodes, named, len(xy))
    fixed[node_points] |= ties.joint[node_points] >= 0
    pieces = join(lines, xy, fixed, loose & (ties.joint < 0), ties, settings.tolerance_m)
    moved_m = np.hypot(*(pieces.site_xy[pieces.site_of_point] - xy).T)
    for point in np.flatnonzero(moved_m[: 2 * len(lines)] > exact_m):
        name = pipes.name_of(point % len(lines))
        journal.add(SNAPPED, name, shapely.points(xy[point]), gap_m=moved_m[point])
    journal.advance(0.6)

    real = pieces.start != pieces.end
    pipes.report(journal, ZERO_LENGTH, np.setdiff1d(pieces.line, pieces.line[real]))
    if not real.any():
        raise journal.failure(NO_PIPES)
    line, start, end = pieces.line[real], pieces.start[real], pieces.end[real]
    geometry = lines.pieces(
        line, pieces.from_m[real], pieces.to_m[real], pieces.site_xy[start], pieces.site_xy[end]
    )
    pipes, named = cut(pipes, line, geometry), named[line]
    _require_whole_devices(pipes, journal)
    kept = without_duplicates(pipes, start, end, named, max(settings.tolerance_m, exact_m), journal)
    pipes, start, end = pipes.take(kept), start[kept], end[kept]
    pipes = pipes.updated(length_m=or_else(pipes.length_set, shapely.length(pipes.geometry)))

    nodes, node_of_site = nodes_at_sites(
        nodes, pieces, pieces.site_of_point[node_points], np.union1d(start, end), journal
    )
    network = kind(pipes, nodes, node_of_site[start], node_of_site[end])
    return network, named[kept] | pipes.keeps_line


def _ties(pipes: Links, nodes: Joints, named: Bools, points: int) -> Ties:
    """The points are the pipes' starts, their ends, the nodes, and then any others."""
    joint, is_tied = np.full(points, -1), named & pipes.is_tied
    if is_tied.any():
        ends = np.where(named & pipes.tied_ends, named_nodes(pipes, nodes), -1).ravel()
        joint[: len(ends)] = ends
        joint[len(ends) + ends[ends >= 0]] = ends[ends >= 0]
    return Ties(joint, is_tied, pipes.is_device, pipes.is_existing)


def _require_whole_devices(pipes: Links, journal: Journal) -> None:
    devices = np.flatnonzero(pipes.is_device & (pipes.origin != NO_FEATURE))
    _, first, count = np.unique(pipes.origin[devices], return_index=True, return_counts=True)
    pipes.report(journal, DEVICE_IN_PIECES, devices[first[count > 1]])


def _among(names: np.ndarray, wanted: np.ndarray) -> Bools:
    lookup = set(wanted.tolist())  # np.isin is quadratic on text
    return np.array([name in lookup for name in names.tolist()], bool)
