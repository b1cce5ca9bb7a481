"""A network that is given only as tables of pipes and nodes, as a diagram that can be drawn."""

import re

import numpy as np
import shapely

from ..base.journal import Journal, fatal, info, warning
from ..base.table import differ
from ..columns import Links, Pipes
from ..reading.attributes import ends_in
from .doubts import doubt_lengths
from .graph import J, L
from .layout import laid_out, unmirrored
from .lines import centres_xy

DIAGRAM = info(
    "diagram",
    "The network is given as tables, so its map is a diagram made from the pipes' lengths. The "
    "results do not depend on it.",
)
BAD_ENDS = fatal(
    "bad_ends",
    "Pipe {feature} has no line, and does not name two different nodes. Fill from_node and "
    "to_node, or name it by its ends, as 1-2, in a cell that is text and not a date.",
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
LISTED_TWICE = warning(
    "duplicate",
    "The pipe between nodes {first} and {second} is listed again as {feature}, and counts once. If "
    "there are two, give each its own id, or put 2 in 'parallel'.",
)
MAYBE_TWICE = warning(
    "twin_pipes",
    "Pipes {other} and {feature} both join nodes {first} and {second}, and both are kept. Delete "
    "one if it is the same pipe listed twice.",
)
UNLISTED_NODE = warning(
    "unlisted_node",
    "Pipes name node {feature}, which the table of nodes lacks, so it is added with no values. "
    "Check the spelling, or add its row.",
)


def is_only_a_table(pipes: Links) -> bool:
    is_listed = (pipes.from_node != "") | (pipes.to_node != "") | (pipes.length_set > 0)
    return bool(shapely.is_missing(pipes.geometry).all() and is_listed.any())


def as_drawing(pipes: L, nodes: J, journal: Journal) -> tuple[L, J, bool]:
    """Gives lines to a table of pipes. Also tells if it is a mere diagram, for want of places."""
    pipes.report(
        journal,
        BAD_ENDS,
        (pipes.from_node == pipes.to_node) | (pipes.from_node == "") | (pipes.to_node == ""),
    )
    _, first = np.unique(nodes.id.astype(str), return_index=True)
    nodes.report(journal, BAD_NODE_NAME, ~np.isin(np.arange(len(nodes)), first) | (nodes.id == ""))
    journal.check()
    pipes = _each_once(pipes, journal)
    named = set(names := [*pipes.from_node, *pipes.to_node])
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
        if not placed.any():
            rank = np.argsort(
                sorted(range(len(nodes)), key=lambda row: _as_counted(str(nodes.id[row])))
            )
            xy = unmirrored(xy, start, end, rank)
    pipes = pipes.updated(geometry=shapely.linestrings(np.stack([xy[start], xy[end]], axis=1)))
    doubt_lengths(pipes, False, journal)
    if isinstance(pipes, Pipes):
        pipes = pipes.updated(from_inp=1.0)
    return pipes, nodes.updated(geometry=shapely.points(xy)), not placed.all()


def _as_counted(name: str) -> list[tuple[int, str]]:
    """So that 2 comes before 10."""
    return [(len(one) * one.isdecimal(), one) for one in re.findall(r"\d+|\D+", name)]


def _each_once(pipes: L, journal: Journal) -> L:
    """A table by loops lists a pipe that two loops share in both."""
    first_row: dict[frozenset[str], int] = {}
    kept, traits = np.ones(len(pipes), bool), [pipes.own(name) for name in pipes.distinguishing]
    for row, ends in enumerate(zip(pipes.from_node, pipes.to_node, strict=True)):
        other = first_row.setdefault(frozenset(ends), row)
        if other == row or pipes.is_tied[row] or pipes.is_device[row]:
            continue
        names = {one for one in pipes.id[[row, other]] if one and {*ends_in(one)} != {*ends}}
        kept[row] = len(names) > 1 or any(differ(one[row], one[other]) for one in traits)
        details = {"first": ends[0], "second": ends[1], "other": pipes.name_of(other)}
        pipes.report(
            journal, MAYBE_TWICE if kept[row] else LISTED_TWICE, np.array([row]), **details
        )
    return pipes.take(kept)
