"""A note as a web page, or as a Word document."""

from collections.abc import Callable

from ..base.language import tr
from .document import Grid, Note, Picture
from .rendering import office_file, render
from .table_widths import LONGEST_UNBROKEN, column_twips, font_pt


def as_html(note: Note, workbook: Callable[[], bytes]) -> bytes:
    """One file. If it prints only a part of some table, it carries the workbook inside it."""
    partial = any(note.remark(grid) for grid in note.each(Grid))
    return render(
        "note.html",
        note=note,
        workbook=workbook() if partial else b"",
        font_pt=font_pt,
        unbroken=LONGEST_UNBROKEN,
        save=tr("Save the workbook"),
    )


def as_word(note: Note) -> bytes:
    images = {f"media/{n}.png": one.png for n, one in enumerate(note.each(Picture), 1)}
    parts = {
        "document.xml": render(
            "word_document.xml", note=note, widths=column_twips, font_pt=font_pt
        ),
        "styles.xml": render("word_styles.xml"),
        **images,
    }
    return office_file("word", "wordprocessingml", {"document.xml": "document.main"}, parts)
