"""The `auto` column, which lets a later run tell computed values from the user's.

A note reads `1;sides=2;material~plastic;inner_mm@97|plastic|110`: the format version, then
`=` a derived value, `~` an assumed one, and `@` a value with the values it rested on. A cell
that no longer matches its note was edited, and so is the user's.
"""

import math
import re
import zlib
from collections import defaultdict
from operator import eq, ne
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Bools, Ints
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


def _stamps(table: Table, rows: Ints, *names: str) -> list[str]:
    columns = []
    for name in names:
        values = getattr(table, name)[rows]
        if values.dtype == object:
            texts = values.tolist()
            stamp_of = {text: _stamp(text) for text in set(texts)}
            columns.append([*map(stamp_of.__getitem__, texts)])
        else:  # most columns repeat a few values
            distinct, place = np.unique(values, return_inverse=True)
            columns.append(np.array([*map(_stamp, distinct.tolist())], object)[place].tolist())
    return columns[0] if len(columns) == 1 else [*map("|".join, zip(*columns, strict=True))]


def write_notes(table: Table) -> list[str]:
    parts = [[str(FORMAT_VERSION)] * len(table)]

    def add(key: str, chosen: Bools, *names: str) -> None:
        if len(rows := np.flatnonzero(chosen)):
            for texts in (key, _stamps(table, rows, *names)):
                part = np.full(len(table), "", object)
                part[rows] = texts
                parts.append(part.tolist())

    for name, column in columns_of(type(table)).items():
        if column.role is Role.EITHER and (filled := ~is_blank(getattr(table, name))).any():
            for mark, sign in _SIGNS.items():
                add(f";{name}{sign}", filled & (table.marked(name) == mark), name)
            add(f";{name}@", filled & bool(column.basis), name, *column.basis)
    return [*map("".join, zip(*parts, strict=True))]


def _entries(notes: list[str]) -> dict[str, tuple[Ints, list[str]]]:
    """By keys such as "dn_mm=": the rows whose notes have that entry, and its text in each."""
    found: dict[str, dict[int, str]] = defaultdict(dict)
    read: dict[str, list[tuple[str, str]]] = {}
    for row, note in enumerate(notes):
        if note not in read:
            read[note] = _ENTRY.findall(note)
        for key, stamp in read[note]:
            found[key][row] = stamp
    return {key: (np.fromiter(one, int, len(one)), [*one.values()]) for key, one in found.items()}


def apply_notes(table: T, notes: list[str], journal: Journal) -> T:
    """Mark the values that earlier runs wrote, and blank those whose basis has been edited."""
    versions = {note.partition(";")[0] for note in set(notes) if _ENTRY.search(note)}
    newest = max((int(version) for version in versions if version.isdecimal()), default=0)
    if newest > FORMAT_VERSION:
        journal.add(NEWER_FORMAT, table.layer_name, version=newest)
    journal.advance()
    entries, noted = _entries(notes), table
    for name, column in columns_of(type(table)).items():
        if column.role is not Role.EITHER:
            continue
        journal.advance()
        marks = np.zeros(len(table), int)
        for mark, sign in _SIGNS.items():
            if name + sign in entries:
                rows, then = entries[name + sign]
                is_same = [*map(eq, then, _stamps(table, rows, name))]
                marks[rows] = np.where(is_same, mark, Mark.EDITED)
        noted = noted.updated(marks={**noted.marks, name: marks})
        if column.basis and name + "@" in entries:
            rows, then = entries[name + "@"]
            changed = np.flatnonzero([*map(ne, then, _stamps(table, rows, name, *column.basis))])
            stamps = zip(changed.tolist(), _stamps(table, rows[changed], name), strict=True)
            lapsed = np.zeros(len(table), bool)
            lapsed[rows[changed]] = [then[place].startswith(one + "|") for place, one in stamps]
            noted = noted.overwritten(name, lapsed, column.blank)
    return noted
