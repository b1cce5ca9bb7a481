"""A layer's raw attributes as a typed, checked table."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Floats, Geometries, Ints
from ..base.cells import AmbiguousNumberError, as_flag, as_number, as_text, folded
from ..base.journal import Journal, fatal, warning
from ..base.language import tr
from ..base.table import Column, Role, Table, columns_of
from .provenance import NOTE_COLUMN, apply_notes, is_tracked

T = TypeVar("T", bound=Table)
Renames = Mapping[str, str]  # "pipes.dn_mm" -> the user's column, or "" to read none

_SCALED = re.compile(r"(.*?)\s*\*\s*(-?\d*\.?\d+)")

BAD_VALUE = fatal(
    "bad_value",
    "{noun} {feature}: column '{column}' holds '{value}', but needs {expected}. Correct the value "
    "or, if the column means something else, put '{key}=' in Other column names.",
)
IGNORED_VALUE = warning(
    "ignored_value",
    "{noun} {feature}: '{value}' in column '{column}' is not {expected}, and is taken as blank. "
    "Correct it to have it used.",
)
AMBIGUOUS_NUMBER = fatal(
    "ambiguous_number",
    "{noun} {feature}: '{value}' in column '{column}' may have a decimal comma or a thousands "
    "comma. Write it with a decimal point, or without the comma.",
)
BAD_RENAME = fatal(
    "bad_rename",
    "Other column names: '{feature}' is not understood. Write layer.column=your column, such as "
    "pipes.dn_mm=diameter, with one of: {known}.",
)
NO_SUCH_COLUMN = fatal(
    "no_such_column", "The {layer} layer has no column '{feature}'. Name one of: {known}."
)
NOT_MILLIMETRES = fatal(
    "size_unit",
    "{noun} {feature}: '{column}' holds {value}, which looks like inches or metres. Put "
    "'{key}={column}*25.4', or *1000, in Other column names; or *1 if it is millimetres.",
)
NEGATIVE_FLOW = fatal(
    "negative_flow",
    "{noun} {feature}: '{column}' holds {value}, but a draw cannot be negative. Give water that "
    "enters as a source's supply_ls or, if all draws are negative, put '{key}={column}*-1' in "
    "Other column names.",
)
BY_UNIT = {"mm": NOT_MILLIMETRES, "l/s": NEGATIVE_FLOW}


class TooLowError(ValueError):
    """A number below its column's range."""


@dataclass(frozen=True)
class RawLayer:
    """A layer as read, with its geometry in metres and None for NULL."""

    geometry: Geometries
    feature_ids: Ints
    cells: Mapping[str, Sequence[Any]]


def readable_columns(table: type[Table]) -> dict[str, Column]:
    return {name: spec for name, spec in columns_of(table).items() if spec.role is not Role.RESULT}


def source_of(rename: str) -> tuple[str, float | None]:
    """The column, and the factor of 'inches*25.4' if it has one."""
    match = _SCALED.fullmatch(rename)
    return (match[1], float(match[2])) if match else (rename, None)


def parse_renames(text: str, tables: Sequence[type[Table]], journal: Journal) -> Renames:
    """From 'pipes.dn_mm=diameter; nodes.elev_set=top_elev'."""
    known = [f"{table.layer_name}.{name}" for table in tables for name in readable_columns(table)]
    renames = {}
    for entry in filter(None, (entry.strip() for entry in re.split(r"[;,\n]", text))):
        key, sign, theirs = entry.partition("=")
        key = key.strip().lower()
        key = f"sewer_{key}" if f"sewer_{key}" in known else key
        if sign and key in known:
            renames[key] = theirs.strip()
        else:
            same_layer = [name for name in known if name.split(".")[0] == key.split(".")[0]]
            journal.add(BAD_RENAME, entry, known=", ".join(same_layer or known))
    return renames


def read_table(table: type[T], raw: RawLayer, renames: Renames, journal: Journal) -> T:
    """Columns are matched without regard to case. Each bad cell is reported and left blank."""
    cells = {name.casefold(): values for name, values in raw.cells.items()}
    result = table(geometry=raw.geometry, origin=raw.feature_ids)
    parsed: dict[str, Any] = {}
    for name, column in readable_columns(table).items():
        key = f"{table.layer_name}.{name}"
        theirs = renames.get(
            key, next((one for one in (name, *column.aliases) if one in cells), name)
        )
        theirs, factor = source_of(theirs)
        if theirs.casefold() in cells:
            own = cells[theirs.casefold()]
            parsed[name] = _parse(result, own, column, theirs, key, journal, factor or 1)
            if name == "id":  # so that messages about the other columns can use it
                result = result.updated(id=parsed[name])
        elif theirs and key in renames:
            journal.add(NO_SUCH_COLUMN, theirs, layer=table.layer_name, known=", ".join(raw.cells))
    result = result.updated(**parsed)
    if is_tracked(table) and NOTE_COLUMN in cells:
        result = apply_notes(result, [as_text(note) for note in cells[NOTE_COLUMN]], journal)
    return result


def other_numbers(table: Table, raw: RawLayer, name: str, journal: Journal) -> Floats:
    """A column that is not one of ours, for each row of a table that was read from this layer."""
    cells = {theirs.casefold(): values for theirs, values in raw.cells.items()}.get(name.casefold())
    if cells is None:
        raise journal.failure(
            NO_SUCH_COLUMN, name, layer=table.layer_name, known=", ".join(raw.cells)
        )
    of_feature = dict(zip(raw.feature_ids.tolist(), cells, strict=True))
    own = [of_feature.get(origin) for origin in table.origin.tolist()]
    values = _parse(table, own, Column("number", name, Role.GIVEN), name, name, journal)
    journal.check()
    return np.array(values, float)


def passed_columns(table: type[Table], names: Sequence[str], renames: Renames) -> dict[str, str]:
    """The user's other columns, each with the name it takes in the output."""
    ours = {*columns_of(table), NOTE_COLUMN}
    taken = ours | {name.casefold() for name in names}
    passed = {}
    for name in names:
        key = name.casefold()
        set_aside = renames.get(f"{table.layer_name}.{key}", key).casefold() != key
        # A GeoPackage takes `fid` for its key, and cutting a pipe would repeat the value.
        if key == "fid" or (key in ours and set_aside):
            free = (f"{name[:7]}_{count}" for count in range(1, len(taken) + 1))
            passed[name] = next(option for option in free if option.casefold() not in taken)
            taken.add(passed[name].casefold())
        elif key not in ours:
            passed[name] = name
    return passed


def _parse(
    table: Table,
    cells: Sequence[Any],
    column: Column,
    theirs: str,
    key: str,
    journal: Journal,
    factor: float = 1,
) -> list[Any]:
    spellings = {
        folded(word): value for value, others in column.choices.items() for word in (value, *others)
    }
    values = []
    journal.advance()
    for row, cell in enumerate(cells):
        try:
            values.append(column.blank if cell is None else _value(cell, column, spellings, factor))
        except ValueError as cause:
            problem = AMBIGUOUS_NUMBER if isinstance(cause, AmbiguousNumberError) else BAD_VALUE
            if isinstance(cause, TooLowError):
                problem = BY_UNIT.get(column.unit, problem)
            details = {"column": theirs, "value": as_text(cell), "expected": expected(column)}
            problem = IGNORED_VALUE if theirs in column.aliases else problem
            table.report(journal, problem, np.array([row]), key=key, **details)
            values.append(column.blank)
    return values


def _value(cell: Any, column: Column, spellings: Mapping[str, str], factor: float) -> Any:
    if column.type == "flag":
        return as_flag(cell)
    if column.type == "number":
        value = as_number(cell) * factor
        if value == 0 and column.low > 0:  # how tables without NULL leave a size or length out
            return math.nan
        if value < column.low:
            raise TooLowError(cell)
        if value > column.high:
            raise ValueError(cell)
        return value
    word = as_text(cell)
    if not word or not spellings:
        return word
    if folded(word) not in spellings:
        raise ValueError(cell)
    return spellings[folded(word)]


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
