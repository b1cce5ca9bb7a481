"""One edit of a network's rows, made as the next run would read it from the edited layers."""

import math
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats, or_else
from ...base.cells import as_text
from ...base.journal import Journal, fatal
from ...base.language import tr
from ...base.table import Mark, T, columns_of
from ...columns import Pipes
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
    "The new line of pipe {feature} must run from its from_node to its to_node, and have some "
    "length. Move a node to move the ends, or open the edited layers to join it elsewhere.",
)
_ONE = np.ones(1, bool)


def with_cell(row: T, name: str, cell: Any, journal: Journal) -> T:
    """A table of one row, with a value of the user's. Values that rested on it lapse."""
    columns = columns_of(type(row))
    found = parsed(
        name, [cell.item() if isinstance(cell, np.generic) else cell], columns[name], CellRules()
    )
    value = found.values[0]
    if found.faults or (isinstance(value, float) and math.isnan(value)):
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
    if not (is_line and np.hypot(*(xy[[0, -1]] - ends_xy).T).max() <= SAME_POINT_M):
        raise journal.failure(ENDS_MOVED, row.name_of(0))
    line = shapely.linestrings(np.vstack([ends_xy[:1], xy[1:-1], ends_xy[1:]])[None])
    return row.updated(geometry=line, length_m=or_else(row.length_set, shapely.length(line)))
