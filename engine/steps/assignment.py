"""A filled-in assignment, as the layers and the settings of a water design."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from ..base.cells import DASHES, DECIMAL, as_flag, as_number, as_text, folded
from ..base.journal import Journal, fatal, warning
from ..base.language import ENGLISH, UKRAINIAN, speaking, tr
from ..base.settings import Setting
from ..base.table import columns_of
from ..columns import Consumers
from ..reading.features import most_features
from ..reading.sheets import Sheet
from ..reading.table_files import check_table_file
from . import interface as io
from .assignment_form import entries, titles
from .host import Host
from .in_force import number_in
from .textbooks import TEXTBOOK, Textbook

ASSIGNMENT = io.Input(
    "ASSIGNMENT",
    "Assignment",
    "The workbook from Blank assignment, filled in.",
    "file",
    optional=False,
    file_types=("xlsx", "ods"),
)
LABEL, VALUE, KEY = range(3)  # the columns of the first sheet
HEADER_ROWS, FIRST_FLOW = 2, 4  # the last is a column of the pipes

NO_SHEET = fatal(
    "bad_assignment",
    "{feature} has no filled-in sheet '{title}'. Make the workbook with Blank assignment, fill it "
    "in, and keep its sheets' names.",
)
BAD_ENTRY = fatal(
    "bad_assignment", "Row {row} of the assignment ({feature}): {cause}. Correct it, or clear it."
)
SHARE_OF_ONE = warning(
    "odd_share",
    "The assignment gives 1 for '{feature}', which is taken as 1 %. For all, write 100.",
)


class Assignment(Host):
    """`own` are the parameters of the call itself, which come first."""

    def __init__(self, own: Host, offered: Mapping[str, Setting], journal: Journal) -> None:
        self._own, self._offered, self._journal = own, offered, journal
        self.projector = own.projector

    @cached_property
    def _path(self) -> str:
        return self._own.text(ASSIGNMENT).strip() if self._own.is_given(ASSIGNMENT.name) else ""

    @cached_property
    def _sheets(self) -> dict[str, Sheet]:
        """Those that have rows, by input."""
        path, found = Path(self._path), dict[str, Sheet]()
        check_table_file(path, most_features(io.PIPES.name), self._journal)
        filled = {
            folded(one.title): one
            for one in self._own.sheets(self._path)
            if sum(any(map(as_text, row)) for row in one.rows) > HEADER_ROWS
        }
        for language in (ENGLISH, UKRAINIAN):
            with speaking(language):
                own = {name: folded(title) for name, title in titles().items()}
            found |= {name: filled[title] for name, title in own.items() if title in filled}
        for name in (ASSIGNMENT.name, io.PIPES.name, io.NODES.name):
            if name not in found:
                raise self._journal.failure(NO_SHEET, path.name, title=titles()[name])
        return found

    @cached_property
    def _values(self) -> dict[str, Any]:
        """The first sheet's: settings by their names, and the factory's cells by column."""
        values: dict[str, Any] = {}
        rows = [[*row, *[None] * KEY] for row in self._sheets[ASSIGNMENT.name].rows if len(row)]
        keys = {folded(key): key for key in (*self._offered, *columns_of(Consumers))}
        for number, row in enumerate(rows[HEADER_ROWS:], HEADER_ROWS + 1):
            label, text = as_text(row[LABEL]) or as_text(row[KEY]), as_text(row[VALUE])
            if not text or text in DASHES:
                continue
            key = keys.get(folded(as_text(row[KEY]) or label))
            try:
                if key is None:
                    raise ValueError(tr("no setting has that parameter"))
                if key in values:
                    raise ValueError(tr("it is listed above with another figure"))
                values[key] = self._parsed(key, text, label)
            except ValueError as cause:
                self._journal.add(BAD_ENTRY, f"{label}: {text}", row=number, cause=cause)
        self._journal.check()
        return values

    @cached_property
    def _has_percents(self) -> bool:
        """Cells that are formatted as percentages hold the shares, and so none is over 1."""
        keys = {one.key for one in entries() if one.is_share}
        rows = (row for row in self._sheets[ASSIGNMENT.name].rows if len(row) > KEY)
        cells = (as_text(row[VALUE]) for row in rows if as_text(row[KEY]) in keys)
        return any(re.fullmatch(r"0*[1-9]\d*([.,]\d*)?", one) for one in cells)

    @cached_property
    def _has_first_flows(self) -> bool:
        rows = self._sheets[io.PIPES.name].rows[HEADER_ROWS:]
        return any(len(row) > FIRST_FLOW and as_text(row[FIRST_FLOW]) for row in rows)

    def _parsed(self, key: str, text: str, label: str) -> Any:
        """Raises ValueError with the cause."""
        if (spec := self._offered.get(key)) is None:
            if not any(one.is_share and one.key == key for one in entries()):
                return text
            try:
                value = as_number(text.rstrip("% "), DECIMAL)
            except ValueError:
                raise ValueError(tr("'{cell}' is not a number", cell=text)) from None
            if not 0 <= value <= 100:
                raise ValueError(tr("a share lies between 0 and 100 %"))
            if value == 1 and "%" not in text:
                self._journal.add(SHARE_OF_ONE, label)
            return value / 100 if "%" in text or self._has_percents else value
        if spec.options:
            return _option_named(text, spec)
        if spec.is_switch:
            try:
                return bool(as_flag(text))
            except ValueError:
                raise ValueError(tr("1 or 0")) from None
        return number_in(key, text, spec, self._journal)

    @cached_property
    def _factory(self) -> Sheet | None:
        cells = {key: one for key, one in self._values.items() if key in columns_of(Consumers)}
        if not cells.keys() - {"fire_ls"} and not cells.get("fire_ls", "0").strip("0.,"):
            return None
        cells = {"id": tr("Factory")} | cells
        return Sheet(Path(self._path).name, [[*cells], [*cells.values()]], io.CONSUMERS.name)

    def _sheet(self, name: str) -> Sheet | None:
        return self._factory if name == io.CONSUMERS.name else self._sheets.get(name)

    def is_given(self, name: str) -> bool:
        return self._own.is_given(name) or self._sheet(name) is not None

    def language(self) -> str:
        return self._own.language()

    def setting(self, name: str, spec: Setting) -> Any:
        value = self._own.setting(name, spec)
        if value is not None or name not in self._offered:
            return value
        usual = {"KEEP_SIZES": True}
        if name == "FREEZE_RESISTANCES" and self._has_first_flows:
            # As Dushkin does. Resistances from first flows that nobody chose may be far off.
            book = self.setting(TEXTBOOK, self._offered[TEXTBOOK])
            usual |= {name: True} if book is Textbook.DUSHKIN else {}
        return self._values.get(name, usual.get(name))

    def table_file(self, item: io.Input) -> str:
        sheet = self._sheet(item.name)
        return "" if sheet is None else f"{self._path}|layername={sheet.title}"

    def sheets(self, path: str) -> list[Sheet]:
        if Path(path) != Path(self._path):
            return self._own.sheets(path)
        return [*self._sheets.values(), *filter(None, [self._factory])]

    def text(self, item: io.Input) -> str:
        return self._own.text(item)

    def _refused(self, *_: Any, **__: Any) -> Any:
        raise TypeError("An assignment has only tables.")

    crs = position = layer = layers = count = features = matching = raster = _refused


def _option_named(text: str, spec: Setting) -> Any:
    """By its key, or by a word of its label in either language, if only one option has that."""
    options, found = [*(spec.options or ())], set()
    for language in (ENGLISH, UKRAINIAN):
        with speaking(language):
            if same := [one for one in options if folded(text) in (one.key, folded(one.label))]:
                return same[0]
            found |= {one for one in options if len(text) > 3 and folded(text) in folded(one.label)}
    if len(found) != 1:
        raise ValueError(tr("one of {options}", options="; ".join(one.label for one in options)))
    return found.pop()
