"""A network that is given only as tables of pipes and nodes, as a diagram that can be drawn."""

from dataclasses import replace

import numpy as np
import shapely

from ..base.cells import as_text
from ..base.journal import Journal, fatal, info, warning
from ..columns import Links, Pipes, Places
from ..reading.attributes import RawLayer, other_numbers
from ..reading.features import Features
from .graph import J, L
from .layout import laid_out
from .lines import centres_xy

ENDS = (
    ("from_node", "to_node"),
    ("from", "to"),
    ("node1", "node2"),
    ("start", "end"),
    ("початок", "кінець"),
)
NODE_NAMES = (("id",), ("node",), ("вузол",))
USUAL_NAMES = {
    "from_node": [pair[0] for pair in ENDS],
    "to_node": [pair[1] for pair in ENDS],
    "length_set": ["length_set", "length_m", "length", "довжина"],
}
USUAL_NODE_NAMES = {
    "id": [name for (name,) in NODE_NAMES],
    "elev_set": ["elev_set", "elev_m", "elevation", "elev", "ground", "позначка"],
}

DIAGRAM = info(
    "diagram",
    "The network is given as tables, so its map is a diagram made from the pipes' lengths. The "
    "results do not depend on it.",
)
BAD_ENDS = fatal(
    "bad_ends",
    "Pipe {feature} has no line, and does not name two different nodes. Fill from_node and "
    "to_node.",
)
NO_LENGTH = fatal(
    "no_length", "Pipe {feature} has neither a line nor a length. Fill length_set, in metres."
)
BAD_NODE_NAME = fatal(
    "bad_node_name", "Node {feature} has no place, and no id of its own. Give each node its own id."
)
UNUSED_NODE = fatal(
    "unused_node",
    "Node {feature} has no place, and no pipe names it. Check the spelling, or delete its row.",
)
UNLISTED_NODE = warning(
    "unlisted_node",
    "Pipes name node {feature}, which the table of nodes lacks, so it is added with no values. "
    "Check the spelling, or add its row.",
)


def with_usual_names(
    name: str, features: Features, renames: dict[str, str], journal: Journal
) -> Features:
    """Finds a table's columns under their usual names, and makes points of any x and y."""
    theirs = {one.casefold() for one in features.cells}
    filled = {one.casefold() for one, cells in features.cells.items() if any(map(as_text, cells))}
    for ours, options in (USUAL_NAMES if name.endswith("pipes") else USUAL_NODE_NAMES).items():
        if found := [one for one in options if one in filled]:
            renames.setdefault(f"{name}.{ours}", found[0])
    if name.endswith("pipes") or not {"x", "y"} <= theirs:
        return features
    rows, raw = (
        Places(geometry=features.geometry, origin=features.ids),
        RawLayer(features.geometry, features.ids, features.cells),
    )
    x, y = (other_numbers(rows, raw, axis, journal) for axis in "xy")
    return replace(
        features, geometry=np.where(np.isnan(x + y), np.array(None), shapely.points(x, y))
    )


def is_only_a_table(pipes: Links) -> bool:
    has_ends = (pipes.from_node != "") | (pipes.to_node != "")
    return bool(shapely.is_missing(pipes.geometry).all() and has_ends.any())


def as_drawing(pipes: L, nodes: J, journal: Journal) -> tuple[L, J, bool]:
    """Gives lines to a table of pipes. Also tells if it is a mere diagram, for want of places."""
    names = [*pipes.from_node, *pipes.to_node]
    pipes.report(
        journal,
        BAD_ENDS,
        (pipes.from_node == pipes.to_node) | (pipes.from_node == "") | (pipes.to_node == ""),
    )
    _, first = np.unique(nodes.id.astype(str), return_index=True)
    nodes.report(journal, BAD_NODE_NAME, ~np.isin(np.arange(len(nodes)), first) | (nodes.id == ""))
    journal.check()
    named = set(names)
    is_unused = np.array([name not in named for name in nodes.id], bool)
    nodes.report(journal, UNUSED_NODE, is_unused & shapely.is_missing(nodes.geometry))
    unlisted = type(nodes).from_rows([{"id": name} for name in sorted(named - set(nodes.id))])
    unlisted.report(journal, UNLISTED_NODE, np.arange(len(unlisted) if len(nodes) else 0))
    nodes = nodes.followed_by(unlisted)
    nodes = nodes.take(np.argsort(nodes.id.astype(str), kind="stable"))
    row_of = {name: row for row, name in enumerate(nodes.id)}
    start, end = np.reshape([row_of[name] for name in names], (2, -1))

    xy, placed = np.full((len(nodes), 2), np.nan), ~shapely.is_missing(nodes.geometry)
    xy[placed] = centres_xy(nodes.geometry[placed])
    pipes.report(journal, NO_LENGTH, np.isnan(pipes.length_set) & ~(placed[start] & placed[end]))
    journal.check()
    if not placed.all():
        journal.add(DIAGRAM)
        order = np.lexsort((np.maximum(start, end), np.minimum(start, end)))
        ends = np.sort([start[order], end[order]], axis=0)
        xy = laid_out(xy, ends[0], ends[1], pipes.length_set[order])
    pipes = pipes.updated(geometry=shapely.linestrings(np.stack([xy[start], xy[end]], axis=1)))
    if isinstance(pipes, Pipes):
        pipes = pipes.updated(from_inp=1.0)
    return pipes, nodes.updated(geometry=shapely.points(xy)), not placed.all()
