"""From drawn lines and points to a network. Geometry alone decides what is connected."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Geometries, Ints, least_in_group, or_else, rows_by_group, sum_by
from ..columns import Nodes, Pipes
from ..journal import Journal, fatal, info, warning
from ..settings import Settings, setting
from ..table import Role, columns_of, is_blank
from .lines import Lines, crossings, line_parts, parts_of_type
from .network import Network
from .snapping import Pieces, join, same_point_m

# Pipes on one route that differ in any of these are taken to be meant as two.
DISTINGUISHING_COLUMNS = ("kind", "status", "material", "dn_mm", "inner_mm", "length_set")

NO_PIPES = fatal("no_pipes", "There are no pipes. Choose a line layer with features in it.")
NO_LINE = warning("no_geometry", "Pipe {feature} has no line and is left out. Draw or delete it.")
NO_POINT = fatal("bad_point", "Node {feature} is not one point. Redraw it, or delete it.")
ZERO_LENGTH = warning(
    "zero_length", "Pipe {feature}, or a part of it, has no length and is left out. Delete it."
)
SNAPPED = info("snapped", "An end of pipe {feature} was moved {gap_m:.2f} m to make a joint.")
DUPLICATE = warning(
    "duplicate",
    "Pipe {feature} lies on top of pipe {other} and is left out. Delete it or, if both are real, "
    "draw them farther apart than the tolerance.",
)
TWIN = warning(
    "twin_pipes",
    "Pipe {feature} lies on top of pipe {other}, and both are kept as parallel pipes. Delete one "
    "if it is a leftover.",
)
SAME_PLACE = warning(
    "duplicate_node",
    "Node {feature} is at the same joint as node {other}, which takes over its draws and values. "
    "Delete one of them.",
)
NODES_DISAGREE = fatal(
    "nodes_disagree",
    "Nodes {feature} and {other} are at the same joint but differ in '{column}'. Delete one.",
)
DRAW_LEFT_BEHIND = warning(
    "draw_left_behind",
    "Node {feature} no longer lies on a pipe and is dropped with its {draw_ls:.2f} l/s. Allocate "
    "the demand again.",
)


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
    pipes: Pipes, nodes: Nodes, settings: JoinSettings, keep_joints: bool, journal: Journal
) -> tuple[Network, Bools]:
    """The network, and which of its pipes keep the direction of their from_node and to_node.

    With `keep_joints`, what an earlier step joined or left apart is not snapped again.
    """
    exact_m = same_point_m(settings.tolerance_m)
    nodes = _single_points(nodes, journal)
    pipes, named = _in_canonical_order(_single_lines(pipes, exact_m, journal), nodes, exact_m)
    lines = Lines(pipes.geometry)
    journal.advance(0.2)

    in_use = np.array([*pipes.from_node[named], *pipes.to_node[named]], object)
    settled = np.concatenate([named, named, _among(nodes.id, in_use)]) & keep_joints
    crossing_xy = crossings(pipes.geometry)[2] if settings.join_crossings else np.empty((0, 2))
    xy = np.vstack([lines.ends_xy, shapely.get_coordinates(nodes.geometry), crossing_xy])
    node_points = 2 * len(lines) + np.arange(len(nodes))
    fixed = np.zeros(len(xy), bool)
    fixed[node_points] = ~_was_made(nodes)
    loose = np.append(~settled, np.ones(len(crossing_xy), bool))
    pieces = join(lines, xy, fixed, loose, settings.tolerance_m)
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
    pipes, named = _cut(pipes, line, geometry), named[line]
    kept = _without_duplicates(
        pipes, start, end, named, max(settings.tolerance_m, exact_m), journal
    )
    pipes, start, end = pipes.take(kept), start[kept], end[kept]
    pipes = pipes.updated(length_m=or_else(pipes.length_set, shapely.length(pipes.geometry)))

    nodes, node_of_site = _nodes_at_sites(
        nodes, pieces, pieces.site_of_point[node_points], np.union1d(start, end), journal
    )
    return Network(pipes, nodes, node_of_site[start], node_of_site[end]), named[kept]


def turned(pipes: Pipes, rows: Bools) -> Pipes:
    """The same pipes with the chosen lines drawn the other way."""
    return pipes.updated(
        geometry=np.where(rows, shapely.reverse(pipes.geometry), pipes.geometry),
        **{
            name: np.where(rows, -1, 1) * getattr(pipes, name)
            for name, column in columns_of(Pipes).items()
            if column.directed
        },
    )


def _among(names: np.ndarray, wanted: np.ndarray) -> Bools:
    lookup = set(wanted)  # np.isin is quadratic on text
    return np.array([name in lookup for name in names], bool)


def _was_made(nodes: Nodes) -> Bools:
    """Nodes that an earlier run made and the user has not filled in since."""
    given = [name for name, spec in columns_of(Nodes).items() if spec.role is not Role.CARRIED]
    return ~is_blank(nodes.id) & ~np.any([nodes.is_own(name) for name in given], axis=0)


def _single_points(nodes: Nodes, journal: Journal) -> Nodes:
    points, row = parts_of_type(nodes.geometry, shapely.GeometryType.POINT)
    nodes.report(journal, NO_POINT, np.bincount(row, minlength=len(nodes)) != 1)
    journal.check()
    x, y = shapely.get_coordinates(points).round(3).T
    return nodes.updated(geometry=points).take(np.lexsort((nodes.id.astype(str), y, x)))


def _single_lines(pipes: Pipes, exact_m: float, journal: Journal) -> Pipes:
    parts, row = line_parts(pipes.geometry)
    pipes.report(journal, NO_LINE, np.setdiff1d(np.arange(len(pipes)), row))
    drawn = shapely.length(parts) > exact_m
    pipes.take(row).updated(geometry=parts).report(journal, ZERO_LENGTH, ~drawn)
    if not drawn.any():
        raise journal.failure(NO_PIPES)
    return _cut(pipes, row[drawn], parts[drawn])


def _cut(pipes: Pipes, row: Ints, geometry: Geometries) -> Pipes:
    """Pieces of the pipes, which share out stated lengths and draws in proportion."""
    length_m = shapely.length(geometry)
    share = length_m / sum_by(row, length_m, len(pipes))[row]
    pieces = pipes.take(row)
    additive = (name for name, column in columns_of(Pipes).items() if column.additive)
    return pieces.updated(
        geometry=geometry, **{name: getattr(pieces, name) * share for name in additive}
    )


def _in_canonical_order(pipes: Pipes, nodes: Nodes, exact_m: float) -> tuple[Pipes, Bools]:
    """An order and directions that do not depend on how the plan was drawn.

    Also tells which pipes name the nodes at their ends; those run from from_node to to_node.
    """
    lines = Lines(pipes.geometry)
    nearest = cKDTree(shapely.get_coordinates(nodes.geometry)).query(
        lines.ends_xy, distance_upper_bound=exact_m
    )[1]
    at_start, at_end = np.append(nodes.id, "")[nearest].reshape(2, -1)
    given = (pipes.from_node != "") & (pipes.to_node != "") & (pipes.from_node != pipes.to_node)
    backward = given & (pipes.from_node == at_end) & (pipes.to_node == at_start)
    named = backward | (given & (pipes.from_node == at_start) & (pipes.to_node == at_end))
    pipes = pipes.updated(
        geometry=np.where(backward, shapely.reverse(pipes.geometry), pipes.geometry)
    )

    place = lines.xy.round(3) @ np.array([1, 1j])  # complex numbers sort by x, then y
    first, last = place[lines.first], place[lines.last]
    against = np.where(first == last, place[lines.first + 1] > place[lines.last - 1], first > last)
    pipes = turned(pipes, against & ~named)
    ties = [pipes.own(name).astype(str) for name in ("id", *DISTINGUISHING_COLUMNS)]
    middle = lines.points_at(np.arange(len(lines)), lines.length_m / 2).round(3)
    order = np.lexsort((*ties, *middle.T, np.maximum(first, last), np.minimum(first, last)))
    return pipes.take(order), named[order]


def _without_duplicates(
    pipes: Pipes, start: Ints, end: Ints, named: Bools, tolerance_m: float, journal: Journal
) -> Bools:
    ends = np.minimum(start, end).astype(np.int64) * (max(start.max(), end.max()) + 1)
    ends += np.maximum(start, end)
    _, group, count = np.unique(ends, return_inverse=True, return_counts=True)
    parallel = np.flatnonzero(count[group] > 1)
    traits = [pipes.own(name) for name in DISTINGUISHING_COLUMNS]

    def meant_as_two(one: int, other: int) -> bool:
        if named[one] and named[other] and pipes.id[one] != pipes.id[other]:
            return True
        return any(_differ(values[one], values[other]) for values in traits)

    kept = np.ones(len(pipes), bool)
    for members in rows_by_group(group[parallel]):
        rows = parallel[members]
        for place, row in enumerate(rows):
            earlier = rows[:place][kept[rows[:place]]]
            apart_m = shapely.hausdorff_distance(pipes.geometry[earlier], pipes.geometry[row])
            under = list(earlier[apart_m <= tolerance_m])
            if under:
                copies = [other for other in under if not meant_as_two(row, other)]
                kept[row] = not copies
                other = pipes.name_of((copies or under)[0])
                pipes.report(journal, DUPLICATE if copies else TWIN, np.array([row]), other=other)
    return kept


def _differ(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one != other
    return not np.isclose(one, other, equal_nan=True)


def _nodes_at_sites(
    nodes: Nodes, pieces: Pieces, site: Ints, on_pipes: Ints, journal: Journal
) -> tuple[Nodes, Ints]:
    """One node per site, the user's where there is one; and each site's row among them."""
    made = _was_made(nodes)
    stale = made & ~np.isin(site, on_pipes)
    draw_ls: Floats = np.nan_to_num(nodes.demand_ls)
    nodes.report(journal, DRAW_LEFT_BEHIND, stale & (draw_ls > 0), draw_ls=draw_ls)
    nodes, site, made = nodes.take(~stale), site[~stale], made[~stale]

    leaders = least_in_group(site, made, is_blank(nodes.id))
    row_of_site = np.full(len(pieces.site_xy), -1)
    row_of_site[site[leaders]] = leaders
    for row in np.setdiff1d(np.arange(len(nodes)), leaders):
        nodes = _absorbed(nodes, row, row_of_site[site[row]], journal)
    journal.check()
    sites = np.union1d(on_pipes, site).astype(int)
    result = nodes.take(row_of_site[sites]).updated(geometry=shapely.points(pieces.site_xy[sites]))
    return result, np.searchsorted(sites, np.arange(len(pieces.site_xy)))


def _absorbed(nodes: Nodes, row: int, leader: int, journal: Journal) -> Nodes:
    """Hand one node's values to another: draws add up, and blanks are filled."""
    here, target, other = np.array([row]), np.arange(len(nodes)) == leader, nodes.name_of(leader)
    nodes.report(journal, SAME_PLACE, here, other=other)
    for name, column in columns_of(Nodes).items():
        values, own = getattr(nodes, name), nodes.is_own(name) & (column.role is not Role.CARRIED)
        blank = is_blank(values)
        if name == "id" or blank[row] or (name == "kind" and values[row] == "junction"):
            continue
        if column.additive and not blank[leader]:
            total = values[row] + values[leader]
            nodes = nodes.overwritten(name, target, total, nodes.marked(name)[[row, leader]].min())
        elif blank[leader] or values[leader] == "junction" or (own[row] and not own[leader]):
            nodes = nodes.overwritten(name, target, values[row], nodes.marked(name)[row])
        elif own[row] and _differ(values[row], values[leader]):
            nodes.report(journal, NODES_DISAGREE, here, other=other, column=name)
    return nodes
