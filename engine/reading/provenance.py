"""The `auto` column, which lets a later run tell computed values from the user's.

A note reads `1;sides=2;material~plastic;inner_mm@97|plastic|110`: the format version, then
`=` a derived value, `~` an assumed one, and `@` a value with the values it rested on. A cell
that no longer matches its note was edited, and so is the user's.
"""

import math
import re
import zlib
from typing import Any, TypeVar

import numpy as np

from ..base.journal import Journal, fatal
from ..base.table import Mark, Role, Table, columns_of, is_blank

T = TypeVar("T", bound=Table)

NOTE_COLUMN = "auto"
FORMAT_VERSION = 1
_SIGNS = {Mark.DERIVED.value: "=", Mark.ASSUMED.value: "~"}
_ENTRY = re.compile(r";(\w+[=~@])([^;]*)")

NEWER_FORMAT = fatal(
    "newer_format",
    "The {feature} layer was written by a newer Vodohin (format {version}). Update the plugin.",
)


def is_tracked(table: type[Table]) -> bool:
    return any(column.role is Role.EITHER for column in columns_of(table).values())


def _stamp(value: Any) -> str:
    """Short, and coarse enough to survive any file format."""
    if isinstance(value, str) and value.startswith("["):  # a series may be edited anywhere
        return f"{zlib.crc32(value.encode()):x}"
    if isinstance(value, str):
        return value.replace(";", ",")[:40]
    return "" if math.isnan(value) else f"{round(value, 7) + 0.0:.8g}"


def _stamps(table: Table, *names: str) -> list[str]:
    columns = []
    for name in names:
        values = getattr(table, name)
        filled = ~is_blank(values)
        listed = values[filled].tolist()
        stamp_of = {value: _stamp(value) for value in set(listed)}  # most columns repeat a few
        stamps = np.full(len(table), "", object)
        stamps[filled] = [stamp_of[value] for value in listed]
        columns.append(stamps.tolist())
    return columns[0] if len(columns) == 1 else [*map("|".join, zip(*columns, strict=True))]


def write_notes(table: Table) -> list[str]:
    notes = np.full(len(table), str(FORMAT_VERSION), object)
    for name, column in columns_of(type(table)).items():
        if column.role is not Role.EITHER or not (filled := ~is_blank(getattr(table, name))).any():
            continue
        stamps = np.array(_stamps(table, name), object)
        for mark, sign in _SIGNS.items():
            rows = filled & (table.marked(name) == mark)
            notes[rows] += f";{name}{sign}" + stamps[rows]
        if column.basis:
            notes[filled] += (
                f";{name}@" + np.array(_stamps(table, name, *column.basis), object)[filled]
            )
    return notes.tolist()


def apply_notes(table: T, notes: list[str], journal: Journal) -> T:
    """Mark the values that earlier runs wrote, and blank those whose basis has been edited."""
    versions = {note.partition(";")[0] for note in notes if _ENTRY.search(note)}
    newest = max((int(version) for version in versions if version.isdecimal()), default=0)
    if newest > FORMAT_VERSION:
        journal.add(NEWER_FORMAT, table.layer_name, version=newest)
    journal.advance()
    entries = [dict(_ENTRY.findall(note)) for note in notes]
    noted = table
    for name, column in columns_of(type(table)).items():
        if column.role is not Role.EITHER:
            continue
        journal.advance()
        stamps = _stamps(table, name)
        marks = np.zeros(len(table), int)
        for mark, sign in _SIGNS.items():
            for row, entry in enumerate(entries):
                if name + sign in entry:
                    marks[row] = mark if entry[name + sign] == stamps[row] else Mark.EDITED
        noted = noted.updated(marks={**noted.marks, name: marks})
        if column.basis:
            now = _stamps(table, name, *column.basis)
            then = [entry.get(name + "@", "") for entry in entries]
            lapsed = [
                old.startswith(stamp + "|") and old != new
                for stamp, old, new in zip(stamps, then, now, strict=True)
            ]
            noted = noted.overwritten(name, np.array(lapsed, bool), column.blank)
    return noted
