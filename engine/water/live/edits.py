"""One edit of a network's rows, made as the next run would read it from the edited layers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats, Texts, or_else
from ...base.cells import as_text
from ...base.journal import Journal, fatal
from ...base.language import tr
from ...base.table import Mark, T, columns_of
from ...columns import Pipes
from ...plan.network import Network
from ...plan.snapping import SAME_POINT_M
from ...reading.values import CellRules, expected, parsed

BAD_EDIT = fatal(
    "bad_value", "{noun} {feature}: {column} cannot be '{value}'. It needs {expected}."
)
NO_SUCH_FEATURE = fatal(
    "unknown_id", "The network has no '{feature}' among its {layer}. Give an id that it has."
)
ENDS_MOVED = fatal(
    "ends_moved",
    "The new line of pipe {feature} must run between its two nodes, and have some length. Move a "
    "node to move the ends, or open the edited layers to join it elsewhere.",
)
WOULD_JOIN = fatal(
    "would_join",
    "That would join {feature} to {other}, which an open network cannot do. Keep them apart, or "
    "make the edit in the layers and open those.",
)
NO_SIZE = fatal("bad_value", "Pump {feature} has no size. Change its curve in the layers instead.")
_ONE = np.ones(1, bool)


def with_cell(row: T, name: str, cell: Any, journal: Journal) -> T:
    """A table of one row, with a value of the user's. Values that rested on it lapse."""
    columns = columns_of(type(row))
    found = parsed(
        name, [cell.item() if isinstance(cell, np.generic) else cell], columns[name], CellRules()
    )
    value = found.values[0]
    if found.faults or value == "" or (isinstance(value, float) and math.isnan(value)):
        details = {"column": name, "value": as_text(cell), "expected": expected(columns[name])}
        raise journal.failure(BAD_EDIT, row.name_of(0), noun=tr(row.noun), **details)
    if value == getattr(row, name)[0]:
        return row
    for other, column in columns.items():
        if name in column.basis:
            row = row.overwritten(other, _ONE, column.blank)
    return row.overwritten(name, _ONE, value, Mark.EDITED)


def with_line(row: Pipes, xy: Floats, ends_xy: Floats, journal: Journal) -> Pipes:
    """A stated length stays as it is."""
    is_line = len(xy) > 1 and np.isfinite(xy).all() and np.ptp(xy, axis=0).any()
    if is_line and np.hypot(*(xy[[-1, 0]] - ends_xy).T).max() <= SAME_POINT_M:
        xy = xy[::-1]
    if not (is_line and np.hypot(*(xy[[0, -1]] - ends_xy).T).max() <= SAME_POINT_M):
        raise journal.failure(ENDS_MOVED, row.name_of(0))
    line = shapely.linestrings(np.vstack([ends_xy[:1], xy[1:-1], ends_xy[1:]])[None])
    return row.updated(geometry=line, length_m=or_else(row.length_set, shapely.length(line)))


def require_apart(
    network: Network,
    moved: Mapping[int, Pipes],
    node: int | None,
    joins_crossings: bool,
    journal: Journal,
) -> None:
    """A run would join a line to any node that it touches. A model's links join what they name."""
    pipes, nodes, xy = network.pipes, network.nodes, network.node_xy
    if pipes.is_tied.all():
        return
    lines = pipes.geometry.copy()
    lines[[*moved]] = [one.geometry[0] for one in moved.values()]

    def refuse(name: str, others: Texts) -> None:
        if len(others):
            raise journal.failure(WOULD_JOIN, name, other=others[0])

    if node is not None:
        others = np.flatnonzero((network.start != node) & (network.end != node))
        gap_m = shapely.distance(nodes.geometry[node], lines[others])
        refuse(nodes.id[node], pipes.id[others[gap_m <= SAME_POINT_M]])
    for row in moved:
        low, high = np.reshape(lines[row].bounds, (2, 2)) + np.array([[-1], [1]])
        near = np.flatnonzero(((xy >= low) & (xy <= high)).all(axis=1))
        near = near[(near != network.start[row]) & (near != network.end[row])]
        gap_m = shapely.distance(nodes.geometry[near], lines[row])
        refuse(pipes.id[row], nodes.id[near[gap_m <= SAME_POINT_M]])
        if joins_crossings:
            refuse(pipes.id[row], pipes.id[shapely.crosses(lines[row], lines)])
