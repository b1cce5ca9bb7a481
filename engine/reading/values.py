"""A column of the user's cells as our values."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.cells import (
    DASHES,
    DECIMAL,
    AmbiguousNumberError,
    as_flag,
    as_number,
    as_text,
    folded,
    has_three_decimals,
)
from ..base.language import tr
from ..base.table import Column
from ..norms.materials import MATERIAL_SPELLINGS, SEWER_SPELLINGS, Spellings
from .designations import Designation, designation_in
from .measures import unit_named

_PLAIN = (str, float, int, NoneType)
_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\d\s.,].*)")


class TooLowError(ValueError):
    """A number below its column's range."""


class NoSizeError(ValueError):
    """A word where the other cells name pipes, such as VIRTUAL among PVC110."""


@dataclass(frozen=True)
class CellRules:
    """How one column's cells are written."""

    factor: float = 1.0
    codes: Mapping[str, str] = field(default_factory=dict)
    comma: str = ""  # what a comma before three digits marks, if the file shows it
    zero_is_blank: bool = False
    materials: Spellings = field(default_factory=lambda: MATERIAL_SPELLINGS)


@dataclass
class Parsed:
    values: NDArray[Any]
    faults: dict[int, ValueError]  # by row; those cells are left blank
    designations: dict[int, Designation]


def unit_of(column: Column) -> str | None:
    """What a stated unit is converted to; None for a column that is not a number."""
    if column.type != "number":
        return None
    return "share" if (column.unit, column.high) == ("", 1) else column.unit


def parsed(name: str, cells: Sequence[Any], column: Column, rules: CellRules) -> Parsed:
    """Plain cells are read as one array, and the others one by one."""
    values, rows = _plainly_read(cells, column, rules)
    reader, known = _CellReader(name, column, rules), dict[Any, Any]()
    found = Parsed(values, {}, {})
    for row in rows:
        cell = cells[row]
        key = cell if isinstance(cell, _PLAIN) else str(cell)
        if key not in known:  # most columns repeat a few values
            try:
                known[key] = reader.read(cell)
            except ValueError as cause:
                known[key] = cause
        if isinstance(outcome := known[key], ValueError):
            found.faults[row], outcome = outcome, (column.blank, None)
        values[row] = outcome[0]
        if outcome[1]:
            found.designations[row] = outcome[1]
    if sum(one.material != "" for one in found.designations.values()) > len(found.faults):
        for row in found.faults:
            is_plain_word = not re.search(r"\d", as_text(cells[row]))
            if is_plain_word and any(one.dn_mm > 0 for one in found.designations.values()):
                found.faults[row] = NoSizeError()
    return found


def _plainly_read(
    cells: Sequence[Any], column: Column, rules: CellRules
) -> tuple[NDArray[Any], Sequence[int]]:
    """The values of the cells that mean just what they hold, and the rows of the others."""
    values = np.full(len(cells), column.blank, object if column.type == "text" else float)
    kinds = set(map(type, cells)) - {NoneType}
    if not kinds and not rules.codes:
        return values, ()
    if rules.codes or rules.zero_is_blank or rules.factor != 1:
        return values, range(len(cells))
    if column.type == "text" and kinds == {str}:
        words = [cell.strip() if cell else "" for cell in cells]
        values[:] = words
        others = set(words) - {"", *column.choices} if column.choices else ()
        return values, [row for row, word in enumerate(words) if word in others] if others else ()
    if column.type in ("number", "flag") and kinds <= {float, int}:
        values = np.array(cells, float)
        is_plain = np.isfinite(values) & (values >= column.low) & (values <= column.high)
        if column.type == "flag":
            is_plain = (values == 0) | (values == 1)
        return values, np.flatnonzero(~is_plain & ~np.isnan(values)).tolist()
    return values, range(len(cells))


class _CellReader:
    def __init__(self, name: str, column: Column, rules: CellRules) -> None:
        self._name, self._column, self._rules = name, column, rules
        self._spellings = {
            folded(word): value
            for value, others in column.choices.items()
            for word in (value, *others)
        }

    def read(self, cell: Any) -> tuple[Any, Designation | None]:
        column, rules = self._column, self._rules
        if rules.codes:
            cell = rules.codes.get(folded(as_text(cell)), cell)
        if cell is None or (rules.zero_is_blank and cell == 0):
            return column.blank, None
        if column.type == "flag":
            return as_flag(cell), None
        if column.type == "number":
            return self._number(cell)
        word = as_text(cell)
        if not word or not self._spellings:
            return word, None
        if folded(word) in self._spellings or word in DASHES:
            return self._spellings.get(folded(word), ""), None
        is_material = column.choices in (MATERIAL_SPELLINGS, SEWER_SPELLINGS)
        found = designation_in(word, column.choices, False) if is_material else None
        if found is None or not found.material:
            raise ValueError(cell)
        return found.material, found

    def _number(self, cell: Any) -> tuple[float, Designation | None]:
        column, found = self._column, None
        if isinstance(cell, str) and cell.strip() in DASHES:
            is_amount = column.low == 0 and (column.additive or self._name in ("people", "density"))
            return (0.0 if is_amount else math.nan), None
        try:
            value = self._measured(cell)
        except ValueError as cause:
            if type(cause) is ValueError and self._name == "dn_mm":
                found = designation_in(as_text(cell), self._rules.materials, True)
            if found is None:
                raise
            value = found.dn_mm
        if value == 0 and column.low > 0:  # how tables without NULL leave a size or length out
            return math.nan, None
        if value < column.low:
            raise TooLowError(cell)
        if value > column.high:
            raise ValueError(cell)
        return value, found

    def _measured(self, cell: Any) -> float:
        """A unit in the cell comes before that of the column."""
        if isinstance(cell, str) and (both := _WITH_UNIT.fullmatch(cell.strip())):
            unit = unit_named(both[2])
            if factor := unit and unit.worth.get(unit_of(self._column) or ""):
                return round(as_number(both[1], self._rules.comma) * factor, 9)
        value = as_number(cell, self._rules.comma)
        is_point = self._rules.comma == DECIMAL and has_three_decimals(cell) and "," not in cell
        if is_point and 1000 * value * self._rules.factor <= self._column.high:
            raise AmbiguousNumberError(cell)
        return value if self._rules.factor == 1 else float(f"{value * self._rules.factor:.14g}")


def expected(column: Column) -> str:
    """What the column accepts, in words."""
    if column.choices:
        return tr("one of {options}", options=", ".join(column.choices))
    if column.type != "number":
        return tr("1 or 0") if column.type == "flag" else tr("text")
    unit = f" {tr(column.unit)}" if column.unit else ""
    if math.isfinite(column.high):
        return tr(
            "a number from {low:g} to {high:g}{unit}", low=column.low, high=column.high, unit=unit
        )
    if 0 < column.low < 1:
        return tr("a positive number")
    if math.isfinite(column.low):
        return tr("a number of {low:g}{unit} or more", low=column.low, unit=unit)
    return tr("a number")
