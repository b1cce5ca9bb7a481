"""A note as a web page, a Word document or a workbook. The templates escape all text."""

import base64
import io
import re
import zipfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from ..language import current_language, tr
from .document import Field, Grid, Note, Picture, is_empty

TEXT_WIDTH_TWIPS = 10205  # 180 mm
LONGEST_UNBROKEN = 16  # characters; the page breaks longer cells anywhere
LONGEST_SHEET_NAME = 31
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.tests["empty"] = is_empty
    return environment


def _render(template: str, **values: Any) -> bytes:
    text = _templates().get_template(template).render(language=current_language(), **values)
    return _NOT_IN_XML.sub("\ufffd", text).encode()


def as_html(note: Note) -> bytes:
    """One file. If it prints only a part of some table, it carries the workbook inside it."""
    partial = any(note.remark(grid) for grid in note.each(Grid))
    workbook = as_workbook(note) if partial else b""
    return _render("note.html", note=note, workbook=workbook, font_pt=_font_pt, unbroken=LONGEST_UNBROKEN, save=tr("Save the workbook"))


def as_word(note: Note) -> bytes:
    images = {f"media/{n}.png": one.png for n, one in enumerate(note.each(Picture), 1)}
    parts = {
        "document.xml": _render("word_document.xml", note=note, widths=_column_twips),
        "styles.xml": _render("word_styles.xml"),
        **images,
    }
    return _office_file("word", "wordprocessingml", {"document.xml": "document.main"}, parts)


def as_workbook(note: Note) -> bytes:
    grids = list(note.each(Grid))
    names = [_sheet_name(number, grid.title) for number, grid in enumerate(grids, 1)]
    parts = {
        "workbook.xml": _render("workbook.xml", names=names),
        "styles.xml": _render("workbook_styles.xml"),
    }
    types = {"workbook.xml": "sheet.main"}
    for number, grid in enumerate(grids, 1):
        path = f"worksheets/{number}.xml"
        values = {"grid": grid, "caption": note.caption(grid), "width": _characters}
        parts[path], types[path] = (
            _render("workbook_sheet.xml", text=_cell_text, **values),
            "worksheet",
        )
    return _office_file("xl", "spreadsheetml", types, parts)


def _office_file(
    folder: str, family: str, types: Mapping[str, str], parts: Mapping[str, bytes]
) -> bytes:
    """An Office Open XML package. The first part is the main one, and refers to the others."""
    main, *others = parts
    kinds = {"media": "image", "worksheets": "worksheet", "styles.xml": "styles"}
    links = {path: kinds[path.split("/")[0]] for path in others}
    files = {
        "[Content_Types].xml": _render(
            "package_types.xml",
            folder=folder,
            family=family,
            types={**types, "styles.xml": "styles"},
        ),
        "_rels/.rels": _render("package_links.xml", links={f"{folder}/{main}": "officeDocument"}),
        f"{folder}/_rels/{main}.rels": _render("package_links.xml", links=links),
        **{f"{folder}/{path}": data for path, data in parts.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, data in files.items():  # undated, so that the same note gives the same bytes
            archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _sheet_name(number: int, title: str) -> str:
    return re.sub(r"[\[\]:*?/\\']", " ", f"{number} {title}")[:LONGEST_SHEET_NAME].strip()


def _cell_text(text: str) -> str:
    """A spreadsheet reads _x0041_ as the letter A unless its underscore is escaped."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)


def _characters(field: Field) -> int:
    """How wide a column needs to be."""
    cells = [len(field.shown(row)) for row in (*range(min(len(field.values), 200)), -1) if len(field.values)]
    return min(max([*cells, *map(len, field.heading.split()), 3]), 60) + 2


def _font_pt(grid: Grid) -> float:
    """Small enough for the table to fit the page even in a wide typeface."""
    widths = [min(_characters(field) - 2, LONGEST_UNBROKEN) for field in grid.fields]
    room_pt = TEXT_WIDTH_TWIPS / 20 - 7 * len(widths)
    return round(min(8.5, room_pt / (0.65 * sum(widths))), 1)


def _column_twips(grid: Grid) -> list[int]:
    widths = [_characters(field) for field in grid.fields]
    return [TEXT_WIDTH_TWIPS * width // sum(widths) for width in widths]
