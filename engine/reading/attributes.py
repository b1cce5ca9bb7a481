"""A layer's raw attributes as a typed, checked table.

A column is read from the header that COLUMNS names, else from the one with our name, else from one
that plainly means it. That last kind is a guess, so its faults are warnings and never refusals.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, Ints
from ..base.cells import DASHES, AmbiguousNumberError, as_text, comma_in, has_three_decimals
from ..base.journal import Journal, fatal, info, warning
from ..base.language import tr
from ..base.table import Column, Role, T, Table, columns_of, is_blank
from ..columns import Links, Quarters
from ..norms.materials import MATERIAL_SPELLINGS
from .designations import Designation, designation_in
from .headers import header_of
from .matching import Match, factor_of, header_named, resembling, understood
from .provenance import NOTE_COLUMN, apply_notes, is_tracked
from .renames import Rename, Renames, readable_columns
from .values import CellRules, NoSizeError, Parsed, TooLowError, expected, parsed, unit_of
from .vocabulary import PLACES

MOST_UNREAD_SHARE = 0.25  # of a guessed column's numbers; past it the guess is dropped
SAME_LENGTH = 0.1
ENDS = ("from_node", "to_node")
# A table with no shapes is of no use without these, so they are no mere guesses there.
VITAL = {*ENDS, "id", "length_set", "height_m"}
# What a table's columns could be called in the first release.
TABLE_NAMES = {"length_set": "length_m", "elev_set": "elev_m"}

BAD_VALUE = fatal(
    "bad_value",
    "{noun} {feature}: column '{column}' holds '{value}', but needs {expected}. Correct the value "
    "or, if the column means something else, put '{key}=' in Other column names.",
)
BAD_CODE = fatal(
    "bad_value",
    "{noun} {feature}: column '{column}' holds '{value}', but needs {expected}. Correct it, or say "
    "what it means in Other column names: {key}={column} {{{value}: {example}}}. '{key}=' there "
    "ignores the column.",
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
AMBIGUOUS_POINT = fatal(
    "ambiguous_number",
    "{noun} {feature}: '{value}' in column '{column}' may have a decimal point or a point between "
    "thousands, as the file's other numbers have decimal commas. Write it with a comma, or "
    "without the point.",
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
WRONG_UNIT = fatal(
    "wrong_unit",
    "Column '{feature}' is in {unit}, but {key} is in {ours}. Name another column, or give its "
    "factor: '{key}={feature}*1'.",
)
UNDERSTOOD = info(
    "column_understood",
    "In {feature}, {columns}. If that is wrong, name the columns in Other column names.",
)
UNREAD = warning(
    "unread_column",
    "The {layer} layer's column '{feature}' is not read, but it may hold {name}, which is "
    "otherwise missing. To read it, put '{key}={feature}' in Other column names, with a factor "
    "such as *25.4 if its unit is not ours; '{key}=' there silences this.",
)
SHADOWED = warning(
    "unread_column",
    "{noun} {feature}: '{column}' holds {value}, but {name} holds {ours} and comes first. Edit "
    "{name}, or put '{key}={column}' in Other column names.",
)
LEFT_OUT = warning(
    "unread_column",
    "In {feature}, no use is made of {headers}. If a figure there is meant to count, give it in "
    "one of the columns that the reference lists, or name it in Other column names.",
)
ZEROS_ARE_BLANKS = info(
    "zeros_as_blanks",
    "MapInfo stores a blank as 0, so the zeros of the {feature} layer's {columns} are taken as "
    "blanks. Save it as a GeoPackage if some are true zeros.",
)


@dataclass(frozen=True)
class RawLayer:
    """A layer as read, with its geometry in metres and None for NULL."""

    geometry: Geometries
    feature_ids: Ints
    cells: Mapping[str, Sequence[Any]]
    zero_is_blank: bool = False
    is_in_feet: bool = False  # its CRS is, so a header with no unit may not be metric either

    @cached_property
    def comma(self) -> str:
        return comma_in(cell for cells in self.cells.values() for cell in cells)

    @cached_property
    def is_drawn(self) -> bool:
        return not shapely.is_missing(self.geometry).all()

    def is_filled(self, header: str) -> bool:
        return header in self._filled

    @cached_property
    def _filled(self) -> set[str]:
        return {
            header
            for header, cells in self.cells.items()
            if ((len(cells) and cells[0] is not None) or cells.count(None) < len(cells))
            and any(map(as_text, cells))
        }


@dataclass
class Sources:
    """What a run's columns were read from, by keys such as "pipes.dn_mm"."""

    renames: dict[str, Rename]
    distrusted: Collection[str] = ()  # not to be guessed
    read: dict[str, str] = field(default_factory=dict)  # in words
    headers: dict[str, str] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=dict)  # the headers, by layer
    guessed: list[str] = field(default_factory=list)


def read_table(table: type[T], raw: RawLayer, sources: Sources, journal: Journal) -> T:
    """Each bad cell is reported and left blank."""
    return _TableReader(table, raw, sources, journal).read()


class _TableReader(Generic[T]):
    def __init__(self, kind: type[T], raw: RawLayer, sources: Sources, journal: Journal) -> None:
        self._raw, self._sources, self._journal = raw, sources, journal
        self._table, self._layer = (
            kind(geometry=raw.geometry, origin=raw.feature_ids),
            kind.layer_name,
        )
        self._blank, self._columns = self._table, readable_columns(kind)
        if raw.is_drawn and kind is Quarters:
            del self._columns["area_ha"]  # it is measured
        self._notes = header_named(NOTE_COLUMN, raw.cells) if is_tracked(kind) else None
        # In a result our own columns hold the design, and the user's merely pass through.
        self._is_result = self._notes is not None and raw.is_filled(self._notes)
        self._used: dict[str, Match] = {}
        self._parsed: dict[str, Parsed] = {}

    def read(self) -> T:
        stated = {name: match for name in self._columns if (match := self._stated(name))}
        taken = {one.header for one in stated.values()} | {self._notes}
        free = [
            one
            for one in self._raw.cells
            if one not in taken and self._raw.is_filled(one) and not self._is_ours(one)
        ]
        units = {name: unit_of(column) for name, column in self._columns.items()}
        guesses = understood(self._layer, free, units)
        for name in sorted(self._columns, key=lambda one: one != "id"):  # messages use the id
            is_blank_here = name not in stated or not self._raw.is_filled(stated[name].header)
            if is_blank_here and self._may_guess(name, guesses.get(name, [])):
                self._take_guess(name, guesses[name][0])
            elif name in stated:
                self._take(name, stated[name])
        self._split_sections()
        self._complete_pipes()
        self._settle_dashes()
        if self._notes is not None:
            notes = [*map(as_text, self._raw.cells[self._notes])]
            self._table = apply_notes(self._table, notes, self._journal)
        self._report(stated, guesses, free)
        return self._table

    def _key(self, name: str) -> str:
        return f"{self._layer}.{name}"

    def _is_ours(self, header: str) -> bool:
        """One of our computed columns, but for those that a user's own layer may well state."""
        name = header.casefold()
        may_be_theirs = not self._is_result and name == TABLE_NAMES["length_set"]
        return name in columns_of(type(self._table)) and not may_be_theirs

    def _stated(self, name: str) -> Match | None:
        """The header that COLUMNS names, or the one with our name."""
        raw, key = self._raw, self._key(name)
        rename = self._sources.renames.get(key)
        if rename is None:
            options = [
                name,
                *([TABLE_NAMES[name]] if name in TABLE_NAMES and not raw.is_drawn else []),
            ]
            found = [one for option in options if (one := header_named(option, raw.cells))]
            filled = [one for one in found if raw.is_filled(one)]
            return Match((filled or found)[0]) if found else None
        if not rename.header:
            return None
        if (header := header_named(rename.header, raw.cells)) is None:
            known = ", ".join(f"'{one}'" if "," in one else one for one in raw.cells)
            self._journal.add(NO_SUCH_COLUMN, rename.header, layer=self._layer, known=known)
            return None
        if rename.factor is not None:
            return Match(header, None, rename.factor)
        unit, ours = header_of(header).unit, unit_of(self._columns[name])
        factor = factor_of(unit, ours)
        if unit and not factor and ours:
            self._journal.add(WRONG_UNIT, header, unit=unit.name, key=key, ours=tr(ours))
        return Match(header, unit, factor) if factor else Match(header)

    def _may_guess(self, name: str, matches: list[Match]) -> bool:
        key = self._key(name)
        if len(matches) != 1 or self._is_result or key in self._sources.renames:
            return False
        if self._raw.is_in_feet and self._columns[name].unit and matches[0].unit is None:
            return False
        if self._raw.is_drawn and name == "length_set":
            # A GIS fills such a column from the lines, in any unit, and it then goes stale.
            header = matches[0].header
            if header.isascii() and (matches[0].unit is None or header.casefold() == "length_m"):
                return False
        return not (self._raw.is_drawn and name in ENDS) and key not in self._sources.distrusted

    def _parse(self, name: str, match: Match) -> Parsed:
        self._journal.advance()
        raw, rename = self._raw, self._sources.renames.get(self._key(name))
        if not (rename or raw.is_filled(match.header)):
            return Parsed(getattr(self._blank, name), {}, {})
        material = self._columns.get("material")
        rules = CellRules(
            match.factor,
            rename.codes if rename else {},
            zero_is_blank=raw.zero_is_blank,
            materials=material.choices if material else MATERIAL_SPELLINGS,
        )
        cells, column = raw.cells[match.header], self._columns[name]
        has_text = column.type == "number" and str in set(map(type, cells))
        if has_text and any(map(has_three_decimals, cells)):
            rules = replace(rules, comma=raw.comma)
        return parsed(name, cells, column, rules)

    def _take_guess(self, name: str, match: Match) -> None:
        is_vital = name in VITAL or (name == "area_ha" and isinstance(self._table, Quarters))
        if (is_vital and not self._raw.is_drawn) or name == "height_m":
            self._take(name, match)
            return
        found, column = self._parse(name, match), self._columns[name]
        read = (~is_blank(found.values)).sum()
        is_unit_wrong = any(isinstance(one, TooLowError) for one in found.faults.values())
        most_unread = MOST_UNREAD_SHARE * read + 1 if column.type == "number" else np.inf
        if (
            read
            and len(found.faults) <= most_unread
            and not (is_unit_wrong and column.unit == "mm")
        ):
            if name in ("kind", "status"):  # a register has many that mean nothing to the flows
                found.faults.clear()
            self._sources.guessed.append(self._key(name))
            self._take(name, match, found)

    def _take(self, name: str, match: Match, guessed: Parsed | None = None) -> None:
        found, column = guessed or self._parse(name, match), self._columns[name]
        self._used[name], self._parsed[name] = match, found
        self._table = self._table.updated(**{name: found.values})
        details = {"key": self._key(name), "column": match.header, "expected": expected(column)}
        details["example"] = next(iter(column.choices), "")
        for row, cause in found.faults.items():
            problem = BAD_CODE if column.choices else BAD_VALUE
            if guessed or isinstance(cause, NoSizeError):
                problem = IGNORED_VALUE
            elif isinstance(cause, AmbiguousNumberError):
                has_comma = "," in as_text(self._raw.cells[match.header][row])
                problem = AMBIGUOUS_NUMBER if has_comma else AMBIGUOUS_POINT
            elif isinstance(cause, TooLowError):
                problem = BY_UNIT.get(column.unit, problem)
            value = as_text(self._raw.cells[match.header][row])
            self._table.report(self._journal, problem, np.array([row]), value=value, **details)

    def _split_sections(self) -> None:
        """A table may name each pipe by its ends alone, as 1-2."""
        pipes = self._table
        if not isinstance(pipes, Links) or self._raw.is_drawn or "id" not in self._used:
            return
        if (pipes.from_node == "").all() and (pipes.to_node == "").all():
            ends = np.array([*map(ends_in, pipes.id)], object).reshape(-1, 2)
            self._table = self._table.updated(from_node=ends[:, 0], to_node=ends[:, 1])
            self._used |= dict.fromkeys(ENDS, self._used["id"])

    def _complete_pipes(self) -> None:
        """One cell such as PVC110 or 110x6,6 may also give the material, the size and the bore."""
        for source in (one for one in ("dn_mm", "material") if one in self._parsed):
            found = self._parsed[source].designations
            for name in ("material", "dn_mm", "inner_mm") if found else ():
                if name in self._columns and self._key(name) not in self._sources.renames:
                    self._complete(name, found, self._used[source])

    def _complete(self, name: str, found: Mapping[int, Designation], match: Match) -> None:
        table: Any = self._table
        values = getattr(table, name).copy()
        blank = is_blank(values)
        for row, one in found.items():
            value = getattr(one, name)
            is_stated = value != "" if name == "material" else value >= self._columns[name].low
            # The wall belongs to the size that it was written with.
            if blank[row] and is_stated and (name != "inner_mm" or table.dn_mm[row] == one.dn_mm):
                values[row] = value
                if name not in self._used or not self._raw.is_filled(self._used[name].header):
                    self._used[name] = match
        self._table = table.updated(**{name: values})

    def _settle_dashes(self) -> None:
        """Of a quarter's people and density, a dash in one leaves the word to the other."""
        for name, other in (("people", "density"), ("density", "people")):
            if isinstance(self._table, Quarters) and name in self._used:
                cells = self._raw.cells[self._used[name].header]
                yields = np.array([as_text(one) in DASHES for one in cells], bool)
                yields &= getattr(self._table, other) > 0
                values = np.where(yields, np.nan, getattr(self._table, name))
                self._table = self._table.updated(**{name: values})

    def _report(
        self, stated: Mapping[str, Match], guesses: Mapping[str, list[Match]], free: list[str]
    ) -> None:
        raw, used, journal = self._raw, self._used, self._journal
        filled = {name: one for name, one in used.items() if raw.is_filled(one.header)}
        self._sources.read |= {self._key(name): self._source_text(name) for name in filled}
        self._sources.headers |= {self._key(name): one.header for name, one in filled.items()}
        if others := [name for name, one in filled.items() if one != stated.get(name)]:
            shown = (self._source_text(name) for name in others)
            journal.add(UNDERSTOOD, self._layer, columns="; ".join(shown))
        if raw.zero_is_blank and (
            zeroed := [one.header for one in used.values() if 0 in raw.cells[one.header]]
        ):
            journal.add(ZEROS_ARE_BLANKS, self._layer, columns=", ".join(zeroed))
        free = [one for one in free if one not in {match.header for match in used.values()}]
        self._sources.unread[self._layer] = free
        named: set[str] = set()
        explained = {one.header for matches in guesses.values() for one in matches}
        for name in (one for one in self._columns if self._key(one) not in self._sources.renames):
            meant = [one.header for one in guesses.get(name, [])]
            if name in filled:
                for match in (one for one in guesses.get(name, []) if one.header in free):
                    self._report_shadowed(name, match)
                    named.add(match.header)
                continue
            similar = resembling(self._layer, name, [one for one in free if one not in explained])
            similar += meant if name not in ("id", "kind", *ENDS) else []
            similar += self._designating(free) if name == "dn_mm" and not similar else []
            for header in (one for one in similar if self._could_hold(name, one)):
                journal.add(UNREAD, header, layer=self._layer, name=name, key=self._key(name))
                named.add(header)
        if others := [one for one in free if one not in named and self._is_a_figure(one)]:
            journal.add(LEFT_OUT, self._layer, headers=", ".join(f"'{one}'" for one in others))

    def _is_a_figure(self, header: str) -> bool:
        """Whether an unread column looks meant for the design: it states a unit, and holds numbers.

        A drawn layer has many other measures, so there only flows and people count.
        """
        parts, is_table = header_of(header), not self._raw.is_drawn
        is_silenced = any(
            not one.header and key.startswith(f"{self._layer}.")
            for key, one in self._sources.renames.items()
        )
        if self._is_result or is_silenced or understood("places", [header], dict.fromkeys(PLACES)):
            return False
        is_demand = (
            parts.unit is not None and {"l/s", "people", "people/ha"} & parts.unit.worth.keys()
        )
        is_stated = is_table and (parts.unit or parts.unknown_unit or self._layer == "consumers")
        numbers = (re.fullmatch(r"[\d\s.,%]+", as_text(one)) for one in self._raw.cells[header])
        return bool((is_demand or is_stated) and any(numbers))

    def _source_text(self, name: str) -> str:
        column = self._columns[name]
        return source_text(name, self._used[name], column.unit if column.type == "number" else None)

    def _designating(self, headers: list[str]) -> list[str]:
        """The columns whose cells name pipes, whatever their headers say."""

        def share(cells: Sequence[Any]) -> float:
            texts = [one for one in cells[:200] if isinstance(one, str)]
            found = (designation_in(one, MATERIAL_SPELLINGS, True) for one in texts)
            named = sum(one is not None and one.material != "" and one.dn_mm >= 32 for one in found)
            return named / max(len(cells[:200]), 1)

        return [one for one in headers if share(self._raw.cells[one]) > 1 / 3]

    def _could_hold(self, name: str, header: str) -> bool:
        cells = self._raw.cells[header]
        if self._columns[name].type != "number":
            return True
        if name == "length_set" and self._raw.is_drawn:
            is_gis = self._is_result or re.match("(?i)shape|st_", header)
            stated_m = parsed(name, cells, self._columns[name], CellRules()).values
            drawn_m = np.maximum(shapely.length(self._raw.geometry), 1e-9)
            ratio = (stated_m / drawn_m)[~np.isnan(stated_m / drawn_m)]
            agrees = (np.abs(ratio / unit - 1) <= SAME_LENGTH for unit in (1, 1 / 0.3048, 0.001))
            return bool(not is_gis and len(ratio) and max(one.mean() for one in agrees) < 0.9)
        return any(re.search(r"\d", as_text(cell)) for cell in cells)

    def _report_shadowed(self, name: str, match: Match) -> None:
        """Where a second header means the same column, and says otherwise."""
        column, table = self._columns[name], self._table
        is_shared_out = column.additive and self._is_result and isinstance(table, Links)
        if column.type != "number" or is_shared_out:
            return
        theirs, ours = self._parse(name, match).values, getattr(table, name)
        differs = table.is_own(name) & (np.abs(theirs - ours) > 0.005 + 0.001 * np.abs(ours))
        details = {"column": match.header, "name": name, "key": self._key(name)}
        rows = np.flatnonzero(differs)[:1]
        table.report(self._journal, SHADOWED, rows, value=theirs, ours=ours, **details)


def ends_in(section: str) -> tuple[str, str]:
    """From 1-2, НС – 1 or К-1-К-2. Blanks if it is not plain where to cut."""
    for dash in (r"\s+[-–—−]\s+", r"\s*[–—−→÷]\s*", r"\s*-+>?\s*"):
        parts = re.split(dash, section)
        if len(parts) == 2 or (len(parts) == 4 and not any(map(str.isdecimal, parts[::2]))):
            return "-".join(parts[: len(parts) // 2]), "-".join(parts[len(parts) // 2 :])
    return "", ""


def source_text(name: str, match: Match, ours: str | None) -> str:
    """Such as "length_set from 'Довжина, км' (km)". `ours` is the unit of our column."""
    unit = match.unit.name if match.unit else ours or ""
    if match.header.casefold() != name:
        name = tr("{name} from '{header}'", name=name, header=match.header)
    if match.unit is None and match.factor != 1:
        name = tr("{name} × {factor:g}", name=name, factor=match.factor)
    return f"{name} ({tr(unit)})" if unit and ours is not None else name


def other_numbers(table: Table, raw: RawLayer, name: str, journal: Journal) -> Floats:
    """A column that is not one of ours, for each row of a table that was read from this layer."""
    if (header := header_named(name, raw.cells)) is None:
        known = ", ".join(raw.cells)
        raise journal.failure(NO_SUCH_COLUMN, name, layer=table.layer_name, known=known)
    of_feature = dict(zip(raw.feature_ids.tolist(), raw.cells[header], strict=True))
    cells = [of_feature.get(origin) for origin in table.origin.tolist()]
    column = Column("number", name, Role.GIVEN)
    found = parsed(name, cells, column, CellRules(comma=raw.comma))
    for row, cause in found.faults.items():
        problem = AMBIGUOUS_NUMBER if isinstance(cause, AmbiguousNumberError) else BAD_VALUE
        details = {"column": name, "key": name, "expected": expected(column)}
        table.report(journal, problem, np.array([row]), value=as_text(cells[row]), **details)
    journal.check()
    return found.values


def passed_columns(table: type[Table], names: Sequence[str], renames: Renames) -> dict[str, str]:
    """The user's other columns, each with the name it takes in the output."""
    ours = {*columns_of(table), NOTE_COLUMN}
    taken = ours | {name.casefold() for name in names}
    passed = {}
    for name in names:
        key = name.casefold()
        rename = renames.get(f"{table.layer_name}.{key}", Rename(key))
        set_aside = rename.header.casefold() != key or rename.factor is not None
        # A GeoPackage takes `fid` for its key, and cutting a pipe would repeat the value.
        if key == "fid" or (key in ours and set_aside):
            free = (f"{name[:7]}_{count}" for count in range(1, len(taken) + 1))
            passed[name] = next(option for option in free if option.casefold() not in taken)
            taken.add(passed[name].casefold())
        elif key not in ours:
            passed[name] = name
    return passed
