"""The user's pipe features as single lines, in an order of their own, each counted once."""

from collections import defaultdict
from itertools import repeat

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Geometries, Ints, rows_by_group, sum_by
from ..base.journal import Journal, fatal, warning
from ..base.table import columns_of, differ
from ..columns import Joints, Links
from .graph import L
from .lines import Lines, line_parts

NO_PIPES = fatal("no_pipes", "There are no pipes. Choose a line layer with features in it.")
NO_LINE = warning("no_geometry", "Pipe {feature} has no line and is left out. Draw or delete it.")
ZERO_LENGTH = warning(
    "zero_length", "Pipe {feature}, or a part of it, has no length and is left out. Delete it."
)
DRAWN_BACKWARD = warning(
    "drawn_backward",
    "The line of {feature} runs against its from_node and to_node, which decide its direction. To "
    "turn it round, swap those two or clear them.",
)
DEVICE_IN_PIECES = fatal(
    "device_in_pieces",
    "The pump, valve or pressure main {feature} is not one line between two nodes. Draw it as a "
    "single line.",
)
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


def _reversed(lines: Geometries, rows: Bools) -> Geometries:
    lines = lines.copy()
    lines[rows] = shapely.reverse(lines[rows])
    return lines


def turned(pipes: L, rows: Bools) -> L:
    """The same pipes with the chosen lines drawn the other way."""
    return pipes.updated(
        geometry=_reversed(pipes.geometry, rows),
        **{
            name: np.where(rows, -1, 1) * getattr(pipes, name)
            for name, column in columns_of(type(pipes)).items()
            if column.directed
        },
    )


def single_lines(pipes: L, exact_m: float, journal: Journal) -> L:
    parts, row = line_parts(pipes.geometry)
    pipes.report(journal, NO_LINE, np.setdiff1d(np.arange(len(pipes)), row))
    drawn = shapely.length(parts) > np.where(pipes.is_from_model[row], 0, exact_m)
    if not drawn.all():
        pipes.take(row).updated(geometry=parts).report(journal, ZERO_LENGTH, ~drawn)
    if not drawn.any():
        raise journal.failure(NO_PIPES)
    return cut(pipes, row[drawn], parts[drawn])


def cut(pipes: L, row: Ints, geometry: Geometries) -> L:
    """Cuts the pipes into these pieces, which share stated lengths and draws in proportion."""
    length_m = shapely.length(geometry)
    share = length_m / sum_by(row, length_m, len(pipes))[row]
    pieces = pipes.take(row)
    additive = (name for name, column in columns_of(type(pipes)).items() if column.additive)
    return pieces.updated(
        geometry=geometry, **{name: getattr(pieces, name) * share for name in additive}
    )


def named_nodes(pipes: Links, nodes: Joints) -> Ints:
    """The rows of each pipe's from_node, then of its to_node; -1 for a name that no node has.

    Of nodes that share a name, as in merged layers, the one nearest to the pipe is meant.
    """
    row_of = dict(zip(nodes.id.tolist(), range(len(nodes)), strict=True))
    row_of.pop("", None)
    names = (pipes.from_node, pipes.to_node)
    ends = np.array([[*map(row_of.get, one.tolist(), repeat(-1))] for one in names], int)
    if len(row_of) < (nodes.id != "").sum():
        namesakes: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(nodes.id.tolist()):
            namesakes[name].append(row)
        for end, pipe in zip(*np.nonzero(ends >= 0), strict=True):
            if len(rows := namesakes[names[end][pipe]]) > 1:
                gap_m = shapely.distance(nodes.geometry[rows], pipes.geometry[pipe])
                ends[end, pipe] = rows[gap_m.argmin()]
    return ends


def in_canonical_order(
    pipes: L, nodes: Joints, exact_m: float, journal: Journal
) -> tuple[L, Bools]:
    """An order and directions that do not depend on how the plan was drawn.

    Also tells which pipes name the nodes at their ends; those run from from_node to to_node.
    """
    lines = Lines(pipes.geometry)
    given = (pipes.from_node != "") & (pipes.to_node != "") & (pipes.from_node != pipes.to_node)
    node_xy, (along, against) = (
        shapely.get_coordinates(nodes.geometry),
        np.zeros((2, len(pipes)), bool),
    )
    if pipes.is_tied.any():  # a model may have several nodes in one place
        named_xy = np.vstack([node_xy, [np.nan] * 2])[named_nodes(pipes, nodes)]
        along, against = (
            (np.hypot(*(named_xy - xy).T) <= exact_m).all(axis=1) & given & pipes.is_tied
            for xy in (lines.ends_xy.reshape(2, -1, 2)[::way] for way in (1, -1))
        )
    backward, named = against & ~along, along | against
    if len(rows := np.flatnonzero(given & ~along)):
        ends_xy = lines.ends_xy.reshape(2, -1, 2)[:, rows]
        nearest = cKDTree(node_xy).query(ends_xy, distance_upper_bound=exact_m)[1]
        at_start, at_end = np.append(nodes.id, "")[nearest]
        from_node, to_node = pipes.from_node[rows], pipes.to_node[rows]
        backward[rows] |= (from_node == at_end) & (to_node == at_start)
        named[rows] |= backward[rows] | ((from_node == at_start) & (to_node == at_end))
    pipes.report(journal, DRAWN_BACKWARD, backward & pipes.is_directed)
    pipes = pipes.updated(geometry=_reversed(pipes.geometry, backward))

    place = lines.xy.round(3) @ np.array([1, 1j])  # complex numbers sort by x, then y
    first, last = place[lines.first], place[lines.last]
    against = np.where(first == last, place[lines.first + 1] > place[lines.last - 1], first > last)
    pipes = turned(pipes, against & ~named & ~pipes.keeps_line)
    middle = lines.points_at(np.arange(len(lines)), lines.length_m / 2).round(3)
    # Of two lines on one route the first is kept, and that must be the one in the ground.
    keys = np.array(
        [~pipes.is_existing, *middle.T, np.maximum(first, last), np.minimum(first, last)]
    )
    order = np.lexsort(keys)
    is_tie = (np.diff(keys[:, order]) == 0).all(axis=0)
    tied = np.flatnonzero(np.append(is_tie, False) | np.append(False, is_tie))
    rows = order[tied]
    ties = [pipes.own(name)[rows].astype(str) for name in ("id", *pipes.distinguishing)]
    order[tied] = rows[np.lexsort((*ties, *keys[:, rows]))]
    return pipes.take(order), named[order]


def without_duplicates(
    pipes: Links, start: Ints, end: Ints, named: Bools, tolerance_m: float, journal: Journal
) -> Bools:
    ends = np.minimum(start, end).astype(np.int64) * (max(start.max(), end.max()) + 1)
    ends += np.maximum(start, end)
    _, group, count = np.unique(ends, return_inverse=True, return_counts=True)
    parallel = np.flatnonzero((count[group] > 1) & ~(named & pipes.is_from_model))
    traits = [pipes.own(name) for name in pipes.distinguishing]

    def meant_as_two(one: int, other: int) -> bool:
        if named[one] and named[other] and pipes.id[one] != pipes.id[other]:
            return True
        return any(differ(values[one], values[other]) for values in traits)

    kept = np.ones(len(pipes), bool)
    for members in rows_by_group(group[parallel]):
        rows = parallel[members]
        for place, row in enumerate(rows):
            earlier = rows[:place][kept[rows[:place]]]
            apart_m = shapely.hausdorff_distance(pipes.geometry[earlier], pipes.geometry[row])
            under = [
                other
                for other in earlier[apart_m <= tolerance_m]
                if not (pipes.renewing(row) or pipes.renewing(other))
            ]
            if under:
                copies = [other for other in under if not meant_as_two(row, other)]
                kept[row] = not copies
                other = pipes.name_of((copies or under)[0])
                pipes.report(journal, DUPLICATE if copies else TWIN, np.array([row]), other=other)
    return kept
