"""The nodes' figures in a table of sewers, which assignments print on each reach's own row."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal
from ..columns import Joints, Links
from .attributes import RawLayer, other_numbers
from .matching import Match, understood

UNITS: dict[str, str | None] = {"upper_m": "m", "lower_m": "m", "peak_ls": "l/s"}
J = TypeVar("J", bound=Joints)
SAME = 0.005

TWO_VALUES = fatal(
    "two_values",
    "The tables give node {feature} two values of {name}: {one:g} and {other:g}. Correct one.",
)


def ends_apart(raw: RawLayer) -> tuple[RawLayer, dict[str, Match]]:
    """The layer without those columns, and their headers."""
    found = {} if raw.is_drawn else understood("pipe_ends", raw.cells, UNITS)
    matches = {name: ones[0] for name, ones in found.items() if len(ones) == 1}
    headers = {one.header for one in matches.values()}
    cells = {header: one for header, one in raw.cells.items() if header not in headers}
    return (replace(raw, cells=cells) if matches else raw), matches


def end_values(
    pipes: Links, raw: RawLayer, matches: dict[str, Match], journal: Journal
) -> dict[str, Floats]:
    return {
        name: one.factor * other_numbers(pipes, raw, one.header, journal)
        for name, one in matches.items()
    }


def with_end_values(nodes: J, pipes: Links, values: dict[str, Floats], journal: Journal) -> J:
    """A concentrated flow enters at its reach's head. The last reach of all ends at the outfall."""
    if not values:
        return nodes
    if not len(nodes):
        names = [*dict.fromkeys([*pipes.from_node, *pipes.to_node])]
        is_last = [name not in pipes.from_node for name in names]
        kinds = ["outfall" * (last and sum(is_last) == 1) for last in is_last]
        nodes = type(nodes).from_rows([{"id": name} for name in names])
        nodes = nodes.updated(kind=kinds)
    row_of = {name: row for row, name in enumerate(nodes.id)}
    for name, column, ends in (
        ("upper_m", "elev_set", pipes.from_node),
        ("lower_m", "elev_set", pipes.to_node),
        ("peak_ls", "peak_ls", pipes.from_node),
    ):
        known = getattr(nodes, column).copy()
        for end, value in zip(ends, values.get(name, ()), strict=False):
            if end not in row_of and not np.isnan(value):
                row_of[end], known = len(known), np.append(known, np.nan)
                nodes = nodes.followed_by(type(nodes).from_rows([{"id": end}]))
            if not np.isnan(value):
                if abs(known[row_of[end]] - value) > SAME:
                    journal.add(TWO_VALUES, end, name=column, one=known[row_of[end]], other=value)
                known[row_of[end]] = value
        nodes = nodes.updated(**{column: known})
    journal.check()
    return nodes
