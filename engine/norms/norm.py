"""A norm as one object: its figures and its tables, each with where it comes from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.language import tr
from ..base.settings import Choice
from .figures import FIGURES, Figures, Topic
from .tables import TABLES

Row = Mapping[str, Any]  # a blank is None

ESTIMATED = "estimated"  # as the source of a price that a user's list lacks


class Standing(Choice):
    TEXTS = "from the texts"
    QUOTED = "quoted"
    CUSTOMARY = "customary"
    OURS = "Vodohin's own"
    YOURS = "from your file"


@dataclass(frozen=True)
class NormTable:
    rows: list[Row]

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        return {}

    def column(self, name: str) -> Floats:
        """With NaN for a blank."""
        if name not in self._columns:
            self._columns[name] = np.array([row[name] for row in self.rows], float)
            self._columns[name].flags.writeable = False
        return self._columns[name]

    @cached_property
    def by_key(self) -> dict[str, Row]:
        """By the word in the first column."""
        return {next(iter(row.values())): row for row in self.rows}


@dataclass(frozen=True)
class Part:
    """A figure or a table. Two are equal if their values are."""

    value: Any
    standing: Standing = field(compare=False)
    source: str = field(compare=False)

    @property
    def shown_source(self) -> str:
        if self.source == ESTIMATED:
            return tr("estimated")
        return self.source if self.standing is Standing.YOURS else tr(self.source)


def topic_of(name: str) -> Topic:
    return FIGURES[name].topic if name in FIGURES else TABLES[name].topic


class Norm(Figures):
    """Its figures are attributes, such as `first_storey_m`."""

    def __init__(self, parts: Mapping[str, Part]) -> None:
        self.parts = parts
        if lacking := [name for name in (*FIGURES, *TABLES) if name not in parts]:
            raise LookupError(f"ukraine.csv lacks {', '.join(lacking)}")
        vars(self).update({name: parts[name].value for name in FIGURES})

    def table(self, name: str) -> NormTable:
        return self.parts[name].value

    def with_parts(self, parts: Mapping[str, Part]) -> "Norm":
        return Norm({**self.parts, **parts})

    @cached_property
    def replaced(self) -> dict[str, Part]:
        """The parts that a user's file has changed."""
        return {name: one for name, one in self.parts.items() if one.standing is Standing.YOURS}

    def as_stored(self) -> dict[str, Any]:
        """The replaced parts as plain lists: the source, then a value or a header and its rows."""
        stored = {}
        for name, part in self.replaced.items():
            if topic_of(name) is Topic.PRICES:  # the list is stored as it was given
                continue
            value = part.value
            if isinstance(value, NormTable):
                value = [list(value.rows[0]), *(list(row.values()) for row in value.rows)]
            stored[name] = [part.source, value]
        return stored

    def with_stored(self, stored: Mapping[str, Any]) -> "Norm":
        parts = {}
        for name, (source, value) in stored.items():
            if isinstance(value, list):
                value = NormTable([dict(zip(value[0], row, strict=True)) for row in value[1:]])
            parts[name] = Part(value, Standing.YOURS, source)
        return self.with_parts(parts)
