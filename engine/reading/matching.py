"""Which of the user's headers gives each of our columns."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from ..base.cells import folded
from .headers import Header, header_of
from .measures import Unit
from .vocabulary import VOCABULARY, Names

LONGEST_SYMBOL = 4  # such as qж


@dataclass(frozen=True)
class Match:
    header: str
    unit: Unit | None = None  # that the header states
    factor: float = 1.0  # to our unit


def factor_of(unit: Unit | None, ours: str | None) -> float | None:
    """None if the two do not measure the same thing. `ours` is None for a text."""
    return 1.0 if unit is None or ours is None else unit.worth.get(ours)


def fits(header: Header, names: Names) -> bool:
    if names.unit and (header.unit is None or not header.unit.name.endswith(names.unit)):
        return False
    if (
        names.by_unit
        and header.unit
        and header.unit.name.endswith(names.by_unit)
        and len(header.words) <= LONGEST_SYMBOL
    ):
        return True
    return any(re.fullmatch(names.sure, one) for one in header.spellings)


def understood(
    layer: str, headers: Iterable[str], units: Mapping[str, str | None]
) -> dict[str, list[Match]]:
    """By column, the headers that surely mean it. `units` has the columns that may be read."""
    found: dict[str, list[Match]] = {}
    for text in headers:
        header = header_of(text)
        for name, names in VOCABULARY.get(layer, {}).items():
            if name in units and fits(header, names):
                ours = None if names.has_any_unit else units[name]
                factor = factor_of(header.unit, ours)
                if factor and not (header.unknown_unit and ours is not None):
                    found.setdefault(name, []).append(Match(text, header.unit, factor))
                    break
    for name in found.keys() & {"id"}:  # a serial number counts only for want of a name
        named = [one for one in found[name] if len(header_of(one.header).words) > 6]
        named = named or [one for one in found[name] if not one.header.startswith(("№", "#"))]
        found[name] = (named or found[name])[:1]
    return found


def resembling(layer: str, name: str, headers: Iterable[str]) -> list[str]:
    """The headers that may mean this column."""
    names = VOCABULARY.get(layer, {}).get(name)
    if names is None or not names.likely:
        return []
    return [
        one
        for one in headers
        if fits(header := header_of(one), names) or re.search(names.likely, header.words)
    ]


def header_named(name: str, headers: Collection[str]) -> str | None:
    """As the user typed it, but for case and spacing."""
    for same in (str, str.casefold, folded):
        if found := [one for one in headers if same(one) == same(name)]:
            return found[0]
    return None
