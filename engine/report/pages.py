"""A note as a web page, or as a Word document."""

from collections.abc import Callable

from ..base.language import tr
from .document import Grid, Note, Picture
from .numbering import Numbering
from .rendering import office_file, render
from .table_widths import DSTU, LONGEST_UNBROKEN, PLAIN


def as_html(note: Note, workbook: Callable[[], bytes]) -> bytes:
    """One file. If it prints only a part of some table, it carries the workbook inside it."""
    partial = any(note.remark(grid) for grid in note.each(Grid))
    return render(
        "note.html",
        note=note,
        numbering=Numbering(note),
        workbook=workbook() if partial else b"",
        measure=PLAIN,
        unbroken=LONGEST_UNBROKEN,
        words={"save": tr("Save the workbook"), "where": tr("where")},
    )


def as_word(note: Note, by_dstu: bool) -> bytes:
    images = {f"media/{n}.png": one.png for n, one in enumerate(note.each(Picture), 1)}
    parts = {
        "document.xml": render(
            "word_dstu.xml" if by_dstu else "word_plain.xml",
            note=note,
            numbering=Numbering(note),
            measure=DSTU if by_dstu else PLAIN,
            words=_form_words(),
        ),
        "styles.xml": render("word_styles.xml", by_dstu=by_dstu),
        **images,
        "header.xml": render("word_header.xml"),
        "settings.xml": render("word_settings.xml", by_dstu=by_dstu),
    }
    types = {"document.xml": "document.main", "header.xml": "header", "settings.xml": "settings"}
    return office_file("word", "wordprocessingml", types, parts)


def _form_words() -> dict[str, str]:
    """What stands in square brackets is left for the author, and is highlighted."""
    return {
        "where": tr("where"),
        "by": tr("By formula"),
        "by_several": tr("By formulas"),
        "ministry": tr("Ministry of Education and Science of Ukraine"),
        "school": tr("[Name of the institution]"),
        "department": tr("Department of [name]"),
        "work": tr("Course work"),
        "course": tr("in the course [name]"),
        "topic": tr("on the topic:"),
        "student": tr("Student: [name], group [number]"),
        "teacher": tr("Supervisor: [post and name]"),
        "grade": tr("Grade: ____________"),
        "place": tr("[City] – [year]"),
        "assignment": tr("Assignment"),
        "variant": tr("Variant: [number]"),
        "given": tr("Given data"),
        "dates": tr("Issued on [date], due on [date]"),
        "signed": tr("Student ______________          Supervisor ______________"),
        "contents": tr("Table of contents"),
        "introduction": tr("Introduction"),
        "conclusions": tr("Conclusions"),
        "own": tr("[Write this part yourself.]"),
        "sources": tr("List of sources"),
        "appendix": tr("Appendix"),
    }
