"""The user's node features, matched to the joints of the pipes."""

import numpy as np
import shapely

from ..base.arrays import Bools, Ints, least_in_group
from ..base.journal import Journal, fatal, warning
from ..base.table import Role, columns_of, differ, is_blank
from ..columns import Joints
from .graph import J
from .lines import parts_of_type
from .snapping import Pieces

NO_POINT = fatal("bad_point", "Node {feature} is not one point. Redraw it, or delete it.")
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
    "Node {feature} no longer lies on a pipe and is dropped. Its {draw_ls:.2f} l/s is lost, unless "
    "it comes from quarters or consumers that are allocated again.",
)


def was_made(nodes: Joints) -> Bools:
    """Nodes that an earlier run made and the user has not filled in since."""
    given = [
        name for name, spec in columns_of(type(nodes)).items() if spec.role is not Role.CARRIED
    ]
    return ~is_blank(nodes.id) & ~np.any([nodes.is_own(name) for name in given], axis=0)


def single_points(nodes: J, journal: Journal) -> J:
    points, row = parts_of_type(nodes.geometry, shapely.GeometryType.POINT)
    nodes.report(journal, NO_POINT, np.bincount(row, minlength=len(nodes)) != 1)
    journal.check()
    x, y = shapely.get_coordinates(points).round(3).T
    return nodes.updated(geometry=points).take(np.lexsort((nodes.id.astype(str), y, x)))


def nodes_at_sites(
    nodes: J, pieces: Pieces, site: Ints, on_pipes: Ints, journal: Journal
) -> tuple[J, Ints]:
    """One node per site, the user's where there is one; and each site's row among them."""
    made = was_made(nodes)
    stale = made & ~np.isin(site, on_pipes)
    draw_ls = nodes.carried_ls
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


def _absorbed(nodes: J, row: int, leader: int, journal: Journal) -> J:
    """Hand one node's values to another: draws add up, and blanks are filled."""
    here, target, other = np.array([row]), np.arange(len(nodes)) == leader, nodes.name_of(leader)
    nodes.report(journal, SAME_PLACE, here, other=other)
    for name, column in columns_of(type(nodes)).items():
        values, own = getattr(nodes, name), nodes.is_own(name) & (column.role is not Role.CARRIED)
        blank = is_blank(values)
        if name == "id" or blank[row] or (name == "kind" and values[row] == nodes.plain_kind):
            continue
        if name == "fittings":
            nodes = nodes.updated(fittings=np.where(target, values[leader] + values[row], values))
        elif column.additive and not blank[leader]:
            total = values[row] + values[leader]
            nodes = nodes.overwritten(name, target, total, nodes.marked(name)[[row, leader]].min())
        elif blank[leader] or values[leader] == nodes.plain_kind or (own[row] and not own[leader]):
            nodes = nodes.overwritten(name, target, values[row], nodes.marked(name)[row])
        elif own[row] and differ(values[row], values[leader]):
            nodes.report(journal, NODES_DISAGREE, here, other=other, column=name)
    return nodes
