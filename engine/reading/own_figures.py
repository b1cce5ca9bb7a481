"""A student's own figures for the pipes and the nodes, from rows of cells."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats, Texts
from ..base.cells import DASHES, DECIMAL, as_number, as_text
from ..base.journal import Journal
from ..base.language import tr
from ..columns import Nodes, Pipes
from .attributes import ends_in
from .sheets import Sheet, Wanted, bad_row, records_of

MY_PIPES = Wanted(
    "my_pipes",
    {"id": None, "from_node": None, "to_node": None}
    | {"path_ls": "l/s", "flow_ls": "l/s", "loss_m": "m"},
    [("from_node", "to_node"), ("id",)],
)
MY_NODES = Wanted(
    "my_nodes", {"id": None, "demand_ls": "l/s", "head_m": "m", "free_m": "m"}, [("id",)]
)


@dataclass(frozen=True)
class OwnFigures:
    """By column, on the network's rows, and NaN where none is given. Flows follow the lines."""

    columns: dict[str, Floats] = field(default_factory=dict)
    has_signs: bool = False  # whether any flow was written as negative


def own_figures(
    pipes_sheet: Sheet | None,
    nodes_sheet: Sheet | None,
    pipes: Pipes,
    nodes: Nodes,
    journal: Journal,
) -> OwnFigures:
    ends = [*zip(pipes.from_node, pipes.to_node, strict=True)]
    places: dict[tuple[str, ...], tuple[int, int]] = {
        (name,): (row, 1) for row, name in enumerate(pipes.id)
    }
    places |= {one[::-1]: (row, -1) for row, one in enumerate(ends)}
    places |= {one: (row, 1) for row, one in enumerate(ends)}
    of_pipes, has_signs = _read(pipes_sheet, MY_PIPES, places, pipes.id, journal)
    places = {(name,): (row, 1) for row, name in enumerate(nodes.id)}
    of_nodes = _read(nodes_sheet, MY_NODES, places, nodes.id, journal)[0]
    journal.check()
    return OwnFigures(of_pipes | of_nodes, has_signs)


def _read(
    sheet: Sheet | None,
    wanted: Wanted,
    places: dict[tuple[str, ...], tuple[int, int]],
    ids: Texts,
    journal: Journal,
) -> tuple[dict[str, Floats], bool]:
    """`places` gives the row and the direction for each name, or for each pair of ends."""
    columns = {name: np.full(len(ids), np.nan) for name, unit in wanted.units.items() if unit}
    if sheet is None:
        return columns, False
    records, has_signs = records_of(sheet, wanted, journal), False
    found = wanted.columns_in(records.headers)
    for number, record in records.rows.items():
        cells = {name: as_text(record.get(one.header)) for name, one in found.items()}
        name = cells.get("id", "")
        keys = [(name,), (cells.get("from_node", ""), cells.get("to_node", "")), ends_in(name)]
        # A spreadsheet may write node 6 as 6.0.
        keys += [tuple(re.sub(r"^(\d+)[.,]0+$", r"\1", one) for one in key) for key in keys[:2]]
        row, way = next((places[key] for key in keys if key in places), (-1, 0))
        if not way:
            bad_row(sheet, number, tr("the network has no such pipe or node"), journal)
            continue
        for column in columns.keys() & cells:
            try:
                value = math.nan if cells[column] in DASHES else as_number(cells[column], DECIMAL)
            except ValueError:
                bad_row(sheet, number, tr("'{cell}' is not a number", cell=cells[column]), journal)
                continue
            has_signs |= column == "flow_ls" and value < 0
            value = found[column].factor * value * (way if column == "flow_ls" else 1)
            if abs(abs(value) - abs(columns[column][row])) > 0.005:
                bad_row(sheet, number, tr("it is listed above with another figure"), journal)
            elif not math.isnan(value):
                columns[column][row] = value
    return columns, has_signs
