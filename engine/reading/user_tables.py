"""The user's own pipe catalogues, hourly patterns and pump curves, from rows of cells."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.cells import as_number, as_text, folded
from ..base.journal import Journal, fatal
from ..base.language import tr
from ..base.text_files import decoded
from ..norms.catalogue import ANY_MATERIAL, Catalogue, Sizes
from ..norms.materials import Spellings, material_named

CATALOGUE_COLUMNS = ("dn_mm", "inner_mm")
PATTERN_COLUMNS = ("hour", "percent")
PUMP_COLUMNS = ("flow_ls", "head_m")
PERCENT_SLACK = 0.5  # rounding in a printed table

Headers = Sequence[Sequence[str]]  # each a set of columns that would mark the header row

UNREADABLE_TABLE = fatal(
    "unreadable_table", "{feature} cannot be read: {cause}. Save it as CSV in UTF-8."
)
NO_HEADER = fatal(
    "no_header", "{feature} has no header row with the columns {columns}, each once. Add one."
)
SEVERAL_SHEETS = fatal(
    "several_sheets",
    "{feature} has several sheets with the columns {columns}. Add the one that is meant to the "
    "project as a layer, or save it as a file of its own.",
)
EMPTY_TABLE = fatal("empty_table", "{feature} has no rows below its header. Fill it in.")
BAD_ROW = fatal("bad_row", "{feature}, row {row} ({cells}): {cause}. Correct the row.")
BAD_PATTERN = fatal(
    "bad_pattern",
    "{feature} has {count:# row that adds|# rows that add} up to {total:g} %. Give each hour from "
    "0 to 23 once, adding up to 100 %.",
)
TOO_FEW_POINTS = fatal(
    "bad_curve", "{feature} has fewer than two points of the pump's curve. Add rows."
)


@dataclass(frozen=True)
class PumpTable:
    """By rising flow. Efficiency is a share, and NaN where it is not given."""

    flow_ls: Floats
    head_m: Floats
    efficiency: Floats


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Sequence[Any]]


def read_text_sheet(path: Path, headers: Headers, journal: Journal) -> Sheet:
    """A delimited text file, cut at whichever delimiter reveals the wanted header."""
    try:
        text = decoded(path.read_bytes())[0]
        for delimiter in ",;\t|":
            reader = csv.reader(
                io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
            )
            rows = list(reader)
            if _header_row(rows, headers) is not None:
                break
    except (OSError, UnicodeError, csv.Error) as cause:
        raise journal.failure(UNREADABLE_TABLE, path.name, cause=cause) from cause
    return Sheet(path.name, rows)


def sheet_with(sheets: list[Sheet], headers: Headers, path: str, journal: Journal) -> Sheet:
    """The one sheet of a workbook that has the wanted header."""
    if not sheets:
        raise journal.failure(UNREADABLE_TABLE, Path(path).name, cause=tr("it is not a workbook"))
    found = [one for one in sheets if _header_row(one.rows, headers) is not None]
    if len(found) > 1:
        raise journal.failure(SEVERAL_SHEETS, found[0].name, columns=", ".join(headers[0]))
    return (found or sheets)[0]


def _header_row(rows: Sequence[Sequence[Any]], headers: Headers) -> int | None:
    for number, row in enumerate(rows):
        names = [folded(as_text(cell)) for cell in row]
        if any(all(names.count(folded(column)) == 1 for column in one) for one in headers):
            return number
    return None


def records_of(sheet: Sheet, headers: Headers, journal: Journal) -> dict[int, dict[str, Any]]:
    """The filled rows under the header, by row number."""
    start = _header_row(sheet.rows, headers)
    if start is None:
        raise journal.failure(NO_HEADER, sheet.name, columns=", ".join(headers[0]))
    names = [folded(as_text(cell)) for cell in sheet.rows[start]]
    records = {}
    for number, row in enumerate(sheet.rows[start + 1 :], start + 2):
        if any(map(as_text, row[len(names) :])):
            _bad_row(sheet, number, tr("it has more cells than the header"), journal)
        elif any(map(as_text, row)):
            records[number] = dict(zip(names, row, strict=False))
    if not records:
        raise journal.failure(EMPTY_TABLE, sheet.name)
    return records


def _bad_row(sheet: Sheet, number: int, cause: str, journal: Journal) -> None:
    cells = "; ".join(map(as_text, sheet.rows[number - 1]))
    journal.add(BAD_ROW, sheet.name, row=number, cells=cells, cause=cause)


def _number(cell: Any) -> float:
    try:
        return as_number(cell)
    except ValueError:
        return math.nan


def read_catalogue(sheet: Sheet, materials: Spellings, journal: Journal) -> Catalogue:
    """Columns dn_mm and inner_mm, perhaps cost, and material if they are not for every pipe."""
    bores: dict[str, dict[float, float]] = {}
    costs: dict[str, dict[float, float]] = {}
    records = records_of(sheet, [CATALOGUE_COLUMNS], journal)
    is_priced = any(as_text(record.get("cost")) for record in records.values())
    for number, record in records.items():
        cost = _number(record.get("cost"))
        dn_mm, inner_mm = (_number(record.get(name)) for name in CATALOGUE_COLUMNS)
        word = as_text(record.get("material"))
        material = material_named(word, materials) if word else ANY_MATERIAL
        if material is None:
            cause = tr("the material is none of {known}", known=", ".join(materials))
        elif not (10 <= dn_mm <= 10_000 and 0.5 * dn_mm <= inner_mm <= 1.5 * dn_mm):
            cause = tr("dn_mm and inner_mm must be a size and its bore, in millimetres")
        elif bores.setdefault(material, {}).setdefault(dn_mm, inner_mm) != inner_mm:
            cause = tr("this size is listed above with another bore")
        elif is_priced and costs.setdefault(material, {}).setdefault(dn_mm, cost) != abs(cost):
            cause = tr("cost must be one plain price of a metre, 0 or more, for each size")
        else:
            continue
        _bad_row(sheet, number, cause, journal)
    journal.check()
    return Catalogue(
        {material: Sizes.of(sizes, costs.get(material)) for material, sizes in bores.items()}
    )


def read_pattern(sheet: Sheet, journal: Journal) -> Floats:
    """Each hour's share of the day. Hours run 0 to 23 or 1 to 24, or read '0-1'."""
    pairs = []
    for number, record in records_of(sheet, [PATTERN_COLUMNS], journal).items():
        hour = _number(re.split(r"[-–—:]", as_text(record.get("hour")))[0])
        percent = _number(as_text(record.get("percent")).rstrip("%"))
        if not (hour >= 0 and percent >= 0):
            _bad_row(
                sheet, number, tr("hour and percent must be plain numbers, 0 or more"), journal
            )
        pairs.append((hour, percent))
    journal.check()
    hours, percents = np.array(sorted(pairs)).T
    whole_day = hours.tolist() in (list(range(24)), list(range(1, 25)))
    if not whole_day or abs(percents.sum() - 100) > PERCENT_SLACK:
        raise journal.failure(BAD_PATTERN, sheet.name, count=len(hours), total=percents.sum())
    return percents / percents.sum()


def read_pump(sheet: Sheet, journal: Journal) -> PumpTable:
    """Columns flow_ls, head_m and perhaps efficiency, as shares or as percentages."""
    points: dict[float, tuple[float, float, float]] = {}
    for number, record in records_of(sheet, [PUMP_COLUMNS], journal).items():
        flow_ls, head_m = (_number(record.get(name)) for name in PUMP_COLUMNS)
        written = as_text(record.get("efficiency")).rstrip("% ")
        efficiency = _number(written)
        if not (flow_ls >= 0 and head_m >= 0 and (0 <= efficiency <= 100 or not written)):
            cause = tr("flow_ls, head_m and efficiency must be plain numbers, 0 or more")
            _bad_row(sheet, number, cause, journal)
        elif flow_ls in points:
            _bad_row(sheet, number, tr("this flow is listed above"), journal)
        points[flow_ls] = (flow_ls, head_m, efficiency)
    journal.check()
    if len(points) < 2:
        raise journal.failure(TOO_FEW_POINTS, sheet.name)
    flows_ls, heads_m, efficiencies = np.array(sorted(points.values())).T
    return PumpTable(flows_ls, heads_m, efficiencies / (100 if (efficiencies > 1).any() else 1))
