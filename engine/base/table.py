"""Immutable tables of columns that remember which of their values the user gave."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from enum import Enum, IntEnum
from functools import cache
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Bools, Geometries, Ints
from .journal import Journal, Problem
from .language import tr, with_unit

T = TypeVar("T", bound="Table")

MIDNIGHT = datetime(2000, 1, 1)  # that times are written from
NO_FEATURE = np.int64(-(2**63))  # not -1: QGIS numbers unsaved features from there down


class Role(Enum):
    GIVEN = "given"  # only the user fills it
    EITHER = "given or computed"  # a step fills what the user leaves blank
    CARRIED = "computed, read by later steps"
    RESULT = "computed"  # never read back, so it cannot go stale


class Mark(IntEnum):
    """Where a value in a Role.EITHER column came from."""

    GIVEN = 0
    EDITED = 1  # the user changed a value that a step wrote
    DERIVED = 2  # worked out from the plan
    ASSUMED = 3  # taken from a setting


@dataclass(frozen=True)
class Column:
    type: str  # "number", "flag", "text", or "time" in hours from a midnight
    label: str
    role: Role
    unit: str = ""
    help: str = ""
    low: float = -math.inf
    high: float = math.inf
    decimals: int = 2  # for display only
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)  # value -> other spellings
    basis: tuple[str, ...] = ()  # the value lapses when the user edits one of these instead
    additive: bool = False  # shared out when a feature is cut, summed when features merge
    directed: bool = False  # changes sign when the line is turned round
    hidden: bool = False

    @property
    def blank(self) -> Any:
        return "" if self.type == "text" else math.nan

    @property
    def heading(self) -> str:
        return with_unit(self.label, self.unit)


def _column(*values: Any, **details: Any) -> Any:
    return field(default=None, metadata={"column": Column(*values, **details)})


def number(label: str, unit: str, role: Role, **details: Any) -> Any:
    return _column("number", label, role, unit, **details)


def flag(label: str, role: Role, **details: Any) -> Any:
    return _column("flag", label, role, **details)


def text(label: str, role: Role, **details: Any) -> Any:
    return _column("text", label, role, **details)


def time(label: str, role: Role, **details: Any) -> Any:
    return _column("time", label, role, **details)


def _is_one_value(values: NDArray[Any]) -> bool:
    """Most columns of a table are empty, and those take no memory and no work."""
    return values.strides == (0,) and len(values) > 1


def _as_column(given: Any, column: Column, count: int) -> NDArray[Any]:
    """Read-only, and of this length."""
    values = np.asarray(
        column.blank if given is None else given, object if column.type == "text" else float
    )
    if values.shape != (count,):
        return np.broadcast_to(values, count)
    if values.flags.writeable:
        values = values.view()
        values.flags.writeable = False
    return values


def is_blank(values: NDArray[Any]) -> Bools:
    if _is_one_value(values):
        return np.full(len(values), is_blank(values[:1])[0])
    return np.asarray(values == "" if values.dtype == object else np.isnan(values), dtype=bool)


def differ(one: float | str, other: float | str) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one != other
    return not np.isclose(one, other, equal_nan=True)


def columns_of(table: type) -> Mapping[str, Column]:
    return _columns_of(table)  # mypy does not take a table's class for a key of a cache


@cache
def _columns_of(table: type) -> Mapping[str, Column]:
    return {item.name: item.metadata["column"] for item in fields(table) if item.metadata}


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    """One array per column. A blank is NaN in numbers and flags, and "" in text."""

    layer_name: ClassVar[str]  # as in "pipes.dn_mm"
    noun: ClassVar[str]

    geometry: Geometries
    origin: Ints = field(default_factory=lambda: np.empty(0, int))  # the input feature's id
    marks: Mapping[str, Ints] = field(default_factory=dict)

    def __post_init__(self) -> None:
        count = len(self.geometry)
        object.__setattr__(self, "geometry", np.asarray(self.geometry, dtype=object))
        origin = self.origin if len(self.origin) == count else np.full(count, NO_FEATURE)
        # numpy's default integer has 32 bits on Windows.
        object.__setattr__(self, "origin", np.asarray(origin, np.int64))
        for name, column in columns_of(type(self)).items():
            object.__setattr__(self, name, _as_column(getattr(self, name), column, count))

    def __len__(self) -> int:
        return len(self.geometry)

    @classmethod
    def from_rows(cls: type[T], rows: Sequence[Mapping[str, Any]]) -> T:
        named = set[str]().union(*rows)
        blanks = {name: one.blank for name, one in columns_of(cls).items() if name in named}
        values: dict[str, Any] = {name: [blank] * len(rows) for name, blank in blanks.items()}
        for place, row in enumerate(rows):  # row by row, as each is then read from memory once
            for name, value in row.items():
                if name in values:
                    values[name][place] = value
        return cls(geometry=np.array([row.get("geometry") for row in rows], object), **values)

    @classmethod
    def joined(cls: type[T], tables: Sequence[T]) -> T:
        """Computed tables, one after another."""
        names = ("geometry", *columns_of(cls))
        values: dict[str, Any] = {
            name: np.concatenate([getattr(table, name) for table in tables]) for name in names
        }
        return cls(**values)

    def followed_by(self: T, other: T) -> T:
        """With the other's rows added, and the marks and origins of both."""
        marks = {
            name: np.append(self.marked(name), other.marked(name))
            for name in {*self.marks, *other.marks}
        }
        return self.joined([self, other]).updated(
            origin=np.append(self.origin, other.origin), marks=marks
        )

    def updated(self: T, **values: Any) -> T:
        columns = columns_of(type(self))
        if not values.keys() - {"marks"} <= columns.keys():
            return replace(self, **values)
        # Steps do this thousands of times, so the columns that stay are not checked again.
        table = object.__new__(type(self))
        own, new = vars(self), vars(table)
        new.update((name, own[name]) for name in ("geometry", "origin", "marks", *columns))
        for name, given in values.items():
            new[name] = given if name == "marks" else _as_column(given, columns[name], len(self))
        return table

    def take(self: T, rows: Ints | Bools) -> T:
        """The chosen rows; a row number of -1 gives a blank row."""
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        if len(rows) == len(self) and (rows == np.arange(len(rows))).all():
            return self
        any_blank, is_long = bool((rows < 0).any()), len(rows) > 500

        def pick(values: NDArray[Any], blank: Any) -> NDArray[Any]:
            if is_long and _is_one_value(values) and not any_blank:
                return np.broadcast_to(values[:1], len(rows))
            if any_blank:
                return np.append(values, np.array([blank], values.dtype))[rows]
            return values[rows]

        return self.updated(
            geometry=pick(self.geometry, None),
            origin=pick(self.origin, NO_FEATURE),
            marks={name: pick(marks, Mark.GIVEN) for name, marks in self.marks.items()},
            **{
                name: pick(getattr(self, name), column.blank)
                for name, column in columns_of(type(self)).items()
            },
        )

    def with_rows(self: T, rows: Ints, other: T) -> T:
        """These rows are replaced by those of the other table."""
        place = np.arange(len(self))
        place[rows] = len(self) + np.arange(len(rows))
        return self.followed_by(other).take(place)

    def marked(self, name: str) -> Ints:
        return self.marks.get(name, np.zeros(len(self), int))

    def is_own(self, name: str) -> Bools:
        """Where the column holds a value from the user."""
        return (self.marked(name) <= Mark.EDITED) & ~is_blank(getattr(self, name))

    def own(self, name: str) -> NDArray[Any]:
        """The user's values alone; blank elsewhere."""
        return np.where(self.is_own(name), getattr(self, name), columns_of(type(self))[name].blank)

    def overwritten(self: T, name: str, rows: Bools, values: Any, mark: Any = Mark.DERIVED) -> T:
        return self.updated(
            marks={**self.marks, name: np.where(rows, mark, self.marked(name))},
            **{name: np.where(rows, values, getattr(self, name))},
        )

    def derived(self: T, name: str, values: Any, mark: Any = Mark.DERIVED) -> T:
        """Fill the column afresh wherever the value is not the user's."""
        return self.overwritten(name, ~self.is_own(name), values, mark)

    def without_derived(self: T, name: str) -> T:
        blank = columns_of(type(self))[name].blank
        return self.overwritten(name, self.marked(name) == Mark.DERIVED, blank)

    def assumed(self: T, name: str, stated: Any, fallback: Any) -> T:
        """Fill blanks from a setting.

        A stated setting also replaces what an earlier run assumed. An unset one leaves that
        alone, so a value chosen in one step of a model holds in the steps after it.
        """
        rows = is_blank(getattr(self, name))
        if stated is None:
            return self.overwritten(name, rows, fallback, Mark.ASSUMED)
        rows = rows | (self.marked(name) == Mark.ASSUMED)
        return self.overwritten(name, rows, stated, Mark.ASSUMED)

    def name_of(self, row: int) -> str:
        """How a message names the row: by its id, or else by its feature number."""
        ids = getattr(self, "id", None)
        if ids is not None and ids[row]:
            return str(ids[row])
        return f"#{row + 1 if self.origin[row] == NO_FEATURE else self.origin[row]}"

    def report(self, journal: Journal, problem: Problem, rows: Ints | Bools, **values: Any) -> None:
        """Record the problem at each chosen row. Array values run over the whole table."""
        for row in np.flatnonzero(rows) if rows.dtype == bool else rows:
            here = {
                key: value[row] if isinstance(value, np.ndarray) else value
                for key, value in values.items()
            }
            journal.add(problem, self.name_of(row), self.geometry[row], noun=tr(self.noun), **here)
