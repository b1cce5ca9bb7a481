"""A note as plain data, which the HTML, Word and workbook writers each lay out."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from ..base.arrays import Floats
from ..base.language import figure, fill, tr
from ..base.table import Table, columns_of
from .mathematics import Equation, Term, equation_in, term_in

LONGEST_PRINTED, PRINTED_OF_LONG = 120, 25  # rows


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    alarm: bool = False


@dataclass(frozen=True)
class Formula:
    """Only `caption` may hold the user's text; `lines` are written as mathematics.py says.

    `where` explains the symbols, as 'q_{{0}} – what it is, unit; n – ...'.
    """

    caption: str
    lines: Sequence[str]
    where: str = ""

    @property
    def equations(self) -> list[Equation | str]:
        return [equation_in(line) or line for line in self.lines]

    @property
    def meanings(self) -> list[tuple[Term, str]]:
        """Of the symbols that these lines have."""
        rules = (one.rule for one in self.equations if isinstance(one, Equation))
        used = {
            one for rule in filter(None, rules) for side in rule.sides for one in side.symbols()
        }
        pairs = (one.split(" – ", 1) for one in fill(self.where).split("; ") if one)
        meanings = [(term_in(symbol), meaning) for symbol, meaning in pairs]
        return [(term, meaning) for term, meaning in meanings if {*term.symbols()} & used]


@dataclass(frozen=True)
class Picture:
    caption: str
    packed: Callable[[], bytes]  # waits until its PNG is ready
    size_mm: Sequence[float]

    @property
    def png(self) -> bytes:
        return self.packed()


@dataclass(frozen=True)
class Field:
    """A column of a table. `decimals` is None for text."""

    heading: str
    values: Sequence[Any] | Floats
    decimals: int | None = None
    group: str = ""  # a heading over several columns

    def shown(self, row: int) -> str:
        value = self.values[row]
        if isinstance(value, str):
            return value
        if is_empty(value):
            return ""
        return figure(value, "g" if self.decimals is None else f".{self.decimals}f")


def is_empty(value: Any) -> bool:
    return value is None or (not isinstance(value, str) and not math.isfinite(value))


def field_of(table: Table, name: str) -> Field:
    """A layer's column, under its own heading."""
    column = columns_of(type(table))[name]
    decimals = None if column.type == "text" else column.decimals
    return Field(column.heading, getattr(table, name).tolist(), decimals)


@dataclass(frozen=True)
class Grid:
    title: str
    fields: Sequence[Field]
    strong_rows: frozenset[int] = frozenset()
    workbook_only: bool = False
    has_totals: bool = False

    def __len__(self) -> int:
        return len(self.fields[0].values)

    @property
    def printed_rows(self) -> list[int]:
        """Of a long table, the first rows; and the last too, if that is a total."""
        if not self.is_cut:
            return list(range(len(self)))
        last = [len(self) - 1] if self.has_totals else []
        return [*range(PRINTED_OF_LONG), *last]

    @property
    def is_short(self) -> bool:
        """Short enough to be kept on one page."""
        return len(self.printed_rows) <= PRINTED_OF_LONG + 2

    @property
    def is_cut(self) -> bool:
        return len(self) > LONGEST_PRINTED

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper heading row as (text, columns spanned); empty if there is none."""
        spans: list[tuple[str, int]] = []
        for one in self.fields:
            same = bool(spans) and spans[-1][0] == one.group
            spans.append((one.group, spans.pop()[1] + 1 if same else 1))
        return spans if any(text for text, _ in spans) else []

    def with_totals(self, *summed: int) -> "Grid":
        """A last row that adds up the fields at these places."""

        def total(place: int, one: Field) -> Any:
            if place in summed:
                return math.fsum(value for value in one.values if not is_empty(value))
            return tr("Total") if place == 0 else None

        fields = [
            Field(one.heading, [*one.values, total(place, one)], one.decimals, one.group)
            for place, one in enumerate(self.fields)
        ]
        return Grid(self.title, fields, self.strong_rows | {len(self)}, has_totals=True)


Block = Heading | Text | Formula | Picture | Grid


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Block] = field(default_factory=list)
    is_appendix: bool = False


@dataclass(frozen=True)
class Note:
    title: str
    subtitle: str
    chapters: list[Chapter]
    subject: str = ""  # of a title page
    given: Grid | None = None  # the figures of an assignment sheet
    sources: Sequence[str] = ()

    @property
    def marks(self) -> list[str]:
        """Each chapter's number, or each appendix's letter."""
        numbers, letters = map(str, count(1)), iter(tr("A B C D E F G H").split())
        return [next(letters if one.is_appendix else numbers) for one in self.chapters]

    @property
    def headings(self) -> list[str]:
        return [
            tr("Appendix {mark}. {title}", mark=mark, title=one.title)
            if one.is_appendix
            else f"{mark}. {one.title}"
            for mark, one in zip(self.marks, self.chapters, strict=True)
        ]

    @property
    def sheets(self) -> list[Grid]:
        """The workbook's. Those that are not printed come last, so that no number is skipped."""
        return sorted(self.each(Grid), key=lambda grid: grid.workbook_only)

    def each(self, kind: type) -> Iterator[Any]:
        return (one for chapter in self.chapters for one in chapter.blocks if isinstance(one, kind))

    def number_of(self, block: Block) -> int:
        alike = self.sheets if isinstance(block, Grid) else self.each(type(block))
        return next(number for number, other in enumerate(alike, 1) if other is block)

    def caption(self, block: Grid | Picture) -> str:
        number = self.number_of(block)
        if isinstance(block, Grid):
            return tr("Table {number}. {title}", number=number, title=block.title)
        return tr("Figure {number}. {title}", number=number, title=block.caption)

    def remark(self, grid: Grid) -> str:
        """What stands under, or in place of, a table that only the workbook has whole."""
        values = {
            "number": self.number_of(grid),
            "rows": len(grid) - grid.has_totals,
            "shown": PRINTED_OF_LONG,
        }
        if grid.workbook_only:
            return tr("{title}: see sheet {number} of the workbook.", title=grid.title, **values)
        if grid.is_cut:
            return tr(
                "The first {shown} of {rows:# row|# rows}; sheet {number} of the workbook has all.",
                **values,
            )
        return ""


def sum_text(values: Sequence[float], spec: str = ".2f") -> str:
    """The terms of a sum written out, such as 6.05 + 7.21 − 6.54; a long one is shortened."""
    terms = [f"{'−' if value < 0 else '+'} {figure(abs(value), spec)}" for value in values]
    if len(terms) > 12:
        terms[5:-2] = ["+ …"]
    return " ".join(terms).removeprefix("+ ") or "0"
