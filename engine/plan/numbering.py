"""The order, names and directions of nodes and pipes."""

from collections import Counter
from itertools import count
from typing import Any

import numpy as np
import shapely
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats, Geometries, Ints, Texts, components, least_in_group, max_by
from ..base.journal import Journal, warning
from ..base.language import tr
from ..base.table import Table
from ..columns import SewerPipes
from .drawn_pipes import turned
from .graph import G, Graph
from .lines import centres_xy

REPEATED_ID = warning(
    "repeated_id",
    "{noun} id '{feature}' is used more than once, so this one is called '{name}'. Give each its "
    "own id.",
)


def numbered(network: G, keeps_direction: Bools, journal: Journal, order: Ints | None = None) -> G:
    """Orders and names the nodes and pipes: in the given order, or outward from the sources."""
    order = _outward_order(network) if order is None else order
    nodes = network.nodes.take(order)
    nodes = nodes.updated(id=distinct_ids(nodes, nodes.id, journal))
    nodes = nodes.overwritten("id", nodes.id == "", with_free_numbers(nodes.id))

    rank = np.argsort(order)
    start, end = rank[network.start], rank[network.end]
    inward = (start > end) & ~keeps_direction
    start, end = np.where(inward, end, start), np.where(inward, start, end)
    length_m = network.pipes.length_m.round(3)
    # A sewer's side way may run back up the order, and comes before the pipe that it feeds.
    is_onward = (start < end) | (not isinstance(network.pipes, SewerPipes))
    rows = np.lexsort((length_m, np.maximum(start, end), is_onward, np.minimum(start, end)))
    pipes, start, end = turned(network.pipes, inward).take(rows), start[rows], end[rows]
    pipes = pipes.updated(from_node=nodes.id[start], to_node=nodes.id[end])
    pipes = pipes.derived("id", pipes.from_node + "-" + pipes.to_node)
    pipes = pipes.updated(id=distinct_ids(pipes, pipes.id, journal))
    return type(network)(pipes, nodes, start, end)


def with_free_numbers(ids: Texts) -> Texts:
    """Fill the blanks with 1, 2, 3 ..., passing over the numbers already in use."""
    taken = set(ids.tolist())
    if "" not in taken:
        return ids
    free = (name for name in map(str, count(1)) if name not in taken)
    return np.array([name or next(free) for name in ids], object)


def distinct_ids(table: Table, ids: Texts, journal: Journal) -> Texts:
    """Rows that share an id become id.1, id.2 and so on."""
    uses, own = Counter(ids.tolist()), table.is_own("id")
    if len(uses) == len(ids):
        return ids
    taken, result = set(ids), ids.copy()
    last_suffix: Counter[str] = Counter()
    first_origin: dict[str, int] = {}
    for row, name in enumerate(ids):
        if not name or uses[name] == 1:
            continue
        while result[row] in taken:
            last_suffix[name] += 1
            result[row] = f"{name}.{last_suffix[name]}"
        taken.add(result[row])
        # Pieces of one feature share its id through no fault of the user.
        if own[row] and first_origin.setdefault(name, table.origin[row]) != table.origin[row]:
            journal.add(
                REPEATED_ID, name, table.geometry[row], noun=tr(table.noun), name=result[row]
            )
    return result


def reading_order(polygons: Geometries, *ties: np.ndarray) -> Ints:
    """Orders polygons like lines of text: in rows from the north, each from the west."""
    x, y = centres_xy(polygons).round(2).T
    bounds = shapely.bounds(polygons)
    row_height_m = np.median(bounds[:, 3] - bounds[:, 1]) / 2
    row_top, top = np.empty(len(y)), np.inf
    for polygon in np.argsort(-y):
        if y[polygon] < top - row_height_m:
            top = y[polygon]
        row_top[polygon] = top
    return np.lexsort((*ties, shapely.area(polygons).round(), -y, x, -row_top))


def _outward_order(network: Graph[Any, Any]) -> Ints:
    """Part by part, fed and large ones first; within each, by distance along the pipes."""
    x, y = network.node_xy.round(2).T
    part = components(network.start, network.end, len(network.nodes))
    has_source = max_by(part, network.is_root * 1.0, part.max() + 1) > 0
    first_node = least_in_group(part, ~network.is_root, x, -y)
    roots = np.union1d(np.flatnonzero(network.is_root), first_node)
    distance_m: Floats = csgraph.dijkstra(
        network.graph(), directed=False, indices=roots, min_only=True
    )
    part_order = np.lexsort((-y[first_node], x[first_node], -np.bincount(part), ~has_source))
    return np.lexsort((x, -y, distance_m.round(2), np.argsort(part_order)[part]))


def as_next_read(network: G, journal: Journal) -> tuple[G, Ints]:
    """Numbers a changed network as a later step would. Also gives each node's earlier row."""
    order = _outward_order(network)
    return numbered(network, np.ones(len(network.pipes), bool), journal, order), order
