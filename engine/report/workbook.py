"""A note's tables as an XLSX workbook: one sheet each, with numbers as numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import zip_longest
from string import ascii_uppercase
from typing import Any

from ..base.journal import Journal
from .document import Field, Grid, Note, is_empty
from .rendering import office_file, render
from .table_widths import widths

LONGEST_SHEET_NAME = 31
BOLD, HEADING = 10, 20  # styles in workbook_styles.xml; 1 + decimals is added for a number
CANCEL_EVERY = 2000
_LIKE_A_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(note: Note, journal: Journal) -> bytes:
    sheets = {
        _sheet_name(number, grid.title): (note.caption(grid), grid)
        for number, grid in enumerate(note.sheets, 1)
    }
    return _workbook(sheets, journal)


def of_grids(grids: Sequence[Grid], journal: Journal) -> bytes:
    sheets = {
        _sheet_name(number, one.title): (one.title, one) for number, one in enumerate(grids, 1)
    }
    return _workbook(sheets, journal)


def as_form(sheets: Mapping[str, tuple[str, list[str], list[Any]]], journal: Journal) -> bytes:
    """By title: what the sheet is for, its headings, and any rows, which may be short."""

    def grid(headings: list[str], rows: list[Any]) -> Grid:
        columns = [*zip_longest(*rows)] + [[None] * len(rows)] * len(headings)
        return Grid("", [Field(*pair) for pair in zip(headings, columns, strict=False)])

    grids = {name: (text, grid(headings, rows)) for name, (text, headings, rows) in sheets.items()}
    return _workbook(grids, journal)


def _workbook(sheets: Mapping[str, tuple[str, Grid]], journal: Journal) -> bytes:
    parts = {
        "workbook.xml": render("workbook.xml", names=[*sheets]),
        "styles.xml": render("workbook_styles.xml"),
    }
    types = {"workbook.xml": "sheet.main"}
    for number, (caption, grid) in enumerate(sheets.values(), 1):
        path, rows = f"worksheets/{number}.xml", "".join(_rows(grid, caption, journal))
        characters = [widths(field)[1] + 5 for field in grid.fields]
        parts[path] = render("workbook_sheet.xml", rows=rows, widths=characters)
        types[path] = "worksheet"
    return office_file("xl", "spreadsheetml", types, parts)


def _sheet_name(number: int, title: str) -> str:
    return re.sub(r"[\[\]:*?/\\']", " ", f"{number} {title}")[:LONGEST_SHEET_NAME].strip()


def _rows(grid: Grid, caption: str, journal: Journal) -> Iterator[str]:
    """Not in the template, which is several times slower on a city's tables."""
    headings = [f"{one.group}: {one.heading}" if one.group else one.heading for one in grid.fields]
    yield _row(1, [caption], [BOLD])
    yield _row(2, headings, [HEADING] * len(headings))
    plain = [0 if one.decimals is None else 1 + one.decimals for one in grid.fields]
    bold = [BOLD + style for style in plain]
    for row, values in enumerate(zip(*(one.values for one in grid.fields), strict=True)):
        if row % CANCEL_EVERY == 0:
            journal.advance()
        yield _row(row + 3, values, bold if row in grid.strong_rows else plain)


def _row(number: int, values: Sequence[Any], styles: list[int]) -> str:
    cells = []
    for letter, value, style in zip(ascii_uppercase, values, styles, strict=False):
        start = f'<c r="{letter}{number}" s="{style}"'
        if not isinstance(value, str):
            cells.append("" if is_empty(value) else f"{start}><v>{value:.12g}</v></c>")
        elif value:
            # An inline string is never a formula; _x0041_ would be read as the letter A.
            text = escape(_LIKE_A_CODE.sub("_x005F_", value) if "_x" in value else value)
            cells.append(f'{start} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'
