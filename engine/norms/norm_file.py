"""A norm's file: sections such as `[figures]` or `[fire_flow]`, each with its rows of cells.

Every fault is reported with its line, and none is passed over.
"""

import csv
import difflib
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

from ..base.cells import AmbiguousNumberError, as_number, as_text
from ..base.journal import Journal, fatal
from ..base.language import tr
from ..base.text_files import decoded
from .figures import FIGURES, Topic
from .norm import Norm, NormTable, Part, Standing, topic_of
from .price_list import shipped_parts
from .table_checks import faults_between, faults_in
from .tables import TABLES, Number, TableForm, Word

FIGURES_SECTION = "figures"
FIGURE_COLUMNS = ("name", "value", "source")  # where the section has no header
ABOUT = ("standing", "source")
DELIMITERS = ",;\t|"
SHOWN_CHARACTERS = 60
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")

Line = tuple[int, list[str]]  # its number, and its cells

UNREADABLE = fatal(
    "bad_norms", "The norms in {feature} cannot be read: {cause}. Save the file as CSV in UTF-8."
)
BAD_LINE = fatal("bad_norms", "{feature}, line {line} ({cells}): {cause}. Correct that line.")
NO_PARTS = fatal(
    "bad_norms",
    "{feature} has no figure and no table. Begin with a line such as [figures], as in Vodohin's "
    "own ukraine.csv.",
)


class LineError(ValueError):
    """Its text is the cause."""


@dataclass
class Section:
    title: Line
    lines: list[Line] = field(default_factory=list)


def lines_in(path: Path, journal: Journal) -> list[Line]:
    """A text file, cut at the delimiter that most of its lines have first."""
    try:
        text = decoded(path.read_bytes())[0]
        filled = [one for one in text.splitlines() if not one.lstrip('" ').startswith("#")]
        firsts = [found[0] for one in filled if (found := re.search(f"[{DELIMITERS}]", one))]
        delimiter = max(DELIMITERS, key=firsts.count)
        # A quotation mark in a remark must not swallow the lines after it.
        text = re.sub(r"(?m)^[ \t]*#[^\r\n]*", "", text)
        reader = csv.reader(
            io.StringIO(text, newline=None),
            delimiter=delimiter,
            skipinitialspace=True,
            strict=False,
        )
        lines = [(reader.line_num, cells) for cells in reader]
    except (OSError, UnicodeError, csv.Error) as cause:
        words = getattr(cause, "strerror", None) or str(cause)
        raise journal.failure(UNREADABLE, path.name, cause=words) from cause
    if delimiter == ";":  # as Excel writes it where the comma marks decimals
        for _, cells in lines:
            cells[:] = (
                one.replace(",", ".") if _DECIMAL_COMMA.fullmatch(one.strip()) else one
                for one in cells
            )
    return lines


def read_norm(
    lines: Iterable[tuple[int, Sequence[Any]]], name: str, base: Norm | None, journal: Journal
) -> Norm:
    """The `base` with the parts that differ replaced. With no base, the lines must be complete."""
    return _Reader(name, base, journal).read(lines)


class _Reader:
    def __init__(self, name: str, base: Norm | None, journal: Journal) -> None:
        self._name, self._base, self._journal = name, base, journal
        self._parts: dict[str, Part] = {} if base else shipped_parts()
        self._line_of: dict[str, Line] = {}
        self._rows_of: dict[str, list[Line]] = {}

    def read(self, lines: Iterable[tuple[int, Sequence[Any]]]) -> Norm:
        for title, section in self._sections(lines):
            if title == FIGURES_SECTION:
                self._read_figures(section)
            else:
                self._read_table(title, section)
        self._journal.check()
        if not self._parts:
            raise self._journal.failure(NO_PARTS, self._name)
        norm = self._base.with_parts(self._parts) if self._base else Norm(self._parts)
        for names, row, cause in faults_between(norm):
            name = next(one for one in names if one in self._line_of)
            is_own_row = row is not None and name == names[0]
            self._refuse(
                self._rows_of[name][row or 0] if is_own_row else self._line_of[name], cause
            )
        self._journal.check()
        return norm

    def _refuse(self, line: Line, cause: str) -> None:
        shown = "; ".join(line[1])
        shown = shown if len(shown) <= SHOWN_CHARACTERS else shown[:SHOWN_CHARACTERS] + "…"
        self._journal.add(BAD_LINE, self._name, line=str(line[0]), cells=shown, cause=cause)

    def _sections(
        self, lines: Iterable[tuple[int, Sequence[Any]]]
    ) -> Iterator[tuple[str, Section]]:
        sections: list[tuple[str, Section]] = []
        for number, raw in lines:
            cells = [*map(as_text, raw)]
            while cells and not cells[-1]:
                cells.pop()
            if not cells or cells[0].startswith(("#", "sep=")):  # Excel's hint of its delimiter
                continue
            if cells[0].startswith("["):
                sections.append((cells[0].strip("[] ").casefold(), Section((number, cells))))
            elif sections:
                sections[-1][1].lines.append((number, cells))
            else:
                self._refuse((number, cells), tr("it stands before any section, such as [figures]"))
                self._journal.check()
        for title, section in sections:
            if title not in (FIGURES_SECTION, *TABLES):
                self._refuse(section.title, _unknown(title, (FIGURES_SECTION, *TABLES)))
            elif len(section.title[1]) > 1:
                self._refuse(section.title, tr("a section's name must stand alone on its line"))
            else:
                yield title, section

    def _read_figures(self, section: Section) -> None:
        header: Sequence[str] = FIGURE_COLUMNS
        for line in section.lines:
            names = [one.casefold() for one in line[1]]
            if {"name", "value"} <= {*names}:
                header = names
                continue
            try:
                if len(line[1]) > len(header):
                    raise LineError(tr("it has more cells than the header"))
                self._read_figure(dict(zip_longest(header, line[1], fillvalue="")), line)
            except LineError as cause:
                self._refuse(line, str(cause))

    def _read_figure(self, cells: dict[str, str], line: Line) -> None:
        name = cells["name"].casefold()
        if name not in FIGURES:
            raise LineError(_unknown(name, FIGURES))
        figure, after = FIGURES[name], line[1][2:3]
        # 1,5 in a file of commas is two cells, and its decimals would pass for a unit or a source.
        if after and after[0].isdecimal():
            raise LineError(tr("write the value with a decimal point"))
        unit = cells.get("unit", "")
        if unit not in ("", figure.unit) and unit.isascii() and figure.unit.isascii():
            raise LineError(tr("its unit must stay '{unit}'", unit=figure.unit))
        form = Number(figure.low, figure.high, whole=figure.whole)
        self._keep(name, _cell(cells["value"], name, form), cells, line)

    def _read_table(self, name: str, section: Section) -> None:
        form, about, lines = TABLES[name], {}, list(section.lines)
        while lines and lines[0][1][0].casefold() in ABOUT:
            key, *words = lines.pop(0)[1]
            about[key.casefold()] = ", ".join(words)
        at, rows = lines[0] if lines else section.title, []
        try:
            columns = _columns(at[1] if lines else [], form)
        except LineError as cause:
            self._refuse(at, str(cause))
            return
        header = [one.casefold() for one in at[1]]
        for line in lines[1:]:
            try:
                if len(line[1]) > len(header):
                    raise LineError(tr("it has more cells than the header"))
                cells = dict(zip_longest(header, line[1], fillvalue=""))
                rows.append({key: _cell(cells[key], key, one) for key, one in columns.items()})
            except LineError as cause:
                self._refuse(line, str(cause))
        if len(rows) == len(lines) - 1:
            for row, fault in faults_in(name, rows):
                self._refuse(section.title if row is None else lines[1 + row], fault)
        try:
            self._keep(name, NormTable([*rows]), about, section.title)
            self._rows_of[name] = lines[1:]
        except LineError as cause:
            self._refuse(section.title, str(cause))

    def _keep(self, name: str, value: Any, about: dict[str, str], line: Line) -> None:
        if name in self._line_of:
            raise LineError(tr("it repeats line {line}", line=str(self._line_of[name][0])))
        if self._base and topic_of(name) is Topic.PRICES:
            raise LineError(tr("prices belong in the list that is given as PRICES"))
        self._line_of[name], source = line, about.get("source", "")
        if self._base is None:
            self._parts[name] = Part(value, Standing[about["standing"].upper()], source)
            return
        usual = self._base.parts[name]
        is_own = source and source != usual.source
        if value == usual.value and not is_own:
            self._parts[name] = usual
        else:  # a source that was copied with the old value does not vouch for the new one
            self._parts[name] = Part(value, Standing.YOURS, source if is_own else self._name)


def _columns(header: list[str], form: TableForm) -> dict[str, Number | Word]:
    names, last = [one.casefold() for one in header], [*form.columns.values()][-1]
    more = [one for one in names if one not in form.columns]
    is_known = all(form.more_columns and re.fullmatch(form.more_columns, one) for one in more)
    if not is_known or len({*names}) < len(names) or form.columns.keys() - names:
        raise LineError(tr("the header must be {columns}", columns=", ".join(form.columns)))
    return {**form.columns, **dict.fromkeys(more, last)}


def _cell(text: str, name: str, form: Number | Word) -> Any:
    if not text and form.may_be_blank:
        return None
    if isinstance(form, Word):
        if not text:
            raise LineError(tr("{name} is blank", name=name))
        return text.casefold()
    try:
        value = as_number(text)
    except AmbiguousNumberError as cause:
        raise LineError(tr("write the value with a decimal point")) from cause
    except ValueError:
        value = float("nan")
    if not form.low <= value <= form.high or (form.whole and value % 1):
        limits = {"name": name, "low": form.low, "high": form.high}
        raise LineError(
            tr("{name} must be a whole number from {low:g} to {high:g}", **limits)
            if form.whole
            else tr("{name} must be a number from {low:g} to {high:g}", **limits)
        )
    return int(value) if form.whole else value


def _unknown(name: str, known: Iterable[str]) -> str:
    if near := difflib.get_close_matches(name, list(known), 1):
        return tr("there is no '{name}'; perhaps '{near}' is meant", name=name, near=near[0])
    return tr("there is no '{name}'; Vodohin's own ukraine.csv has every name", name=name)
