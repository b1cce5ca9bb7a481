"""A table as people lay it out: titles, a header of one or two rows, units and totals."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from ..base.cells import DASHES, DECIMAL, as_number, as_text, folded
from ..base.journal import Journal, fatal, info
from ..base.language import tr
from ..base.text_files import decoded
from .formula_cells import unguarded
from .headers import plain_words
from .matching import Match, factor_of, header_named, understood
from .measures import unit_named
from .vocabulary import PLACES, SHEET_TITLES

HEADER_WITHIN = 200  # rows
LONGEST_CELL = 2**27  # an outline as WKT can pass the csv module's own limit
_TOTAL = re.compile(
    r"(?:разом|у?всього|усього|итого|всего|сума|сумма|total|sum|загалом|підсумок|по (?:місту|"
    r"городу))\b|[σς]"
)
_HEADING = re.compile(r"(?:\w{1,3} )?(?:кільце|кольцо|loop|ring)(?: no)?(?: \w{1,4})?")

Row = Sequence[Any]

UNREADABLE_TABLE = fatal(
    "unreadable_table", "{feature} cannot be read: {cause}. Save it as CSV in UTF-8."
)
NO_HEADER = fatal(
    "no_header", "{feature} has no header row with the columns {columns}, each once. Add one."
)
SEVERAL_SHEETS = fatal(
    "several_sheets",
    "{feature} has several sheets with the columns {columns}: {titles}. Add '|layername=' and the "
    "one that is meant to its path, or add that sheet to the project as a layer.",
)
NO_SUCH_SHEET = fatal("no_such_sheet", "{feature} has no sheet '{title}'. Name one of: {titles}.")
EMPTY_TABLE = fatal("empty_table", "{feature} has no rows below its header. Fill it in.")
BAD_ROW = fatal("bad_row", "{feature}, row {row} ({cells}): {cause}. Correct the row.")
PASSED_OVER = info("row_passed_over", "{feature}, row {row} ({cells}) is passed over: {cause}.")


@dataclass(frozen=True)
class Sheet:
    name: str  # of the file
    rows: Sequence[Row]
    title: str = ""


@dataclass(frozen=True)
class Wanted:
    """The table that is looked for. Its header has all the columns of one of the `needs`."""

    layer: str
    units: Mapping[str, str | None]  # by column
    needs: Sequence[Sequence[str]]
    named: Mapping[str, str] = field(default_factory=dict)  # by column, the user's own header

    def columns_in(self, headers: Sequence[str]) -> dict[str, Match]:
        words = [one for one in headers if re.search(r"[^\d\s.,+-]", one)]
        found = {
            name: matches[0] for name, matches in understood(self.layer, words, self.units).items()
        }
        found |= {
            name: matches[0]
            for name, matches in understood("places", words, dict.fromkeys(PLACES)).items()
        }
        for name in self.units if words else ():
            if header := header_named(self.named.get(name) or name, words):
                found[name] = Match(header)
        return found

    def score(self, headers: Sequence[str]) -> int:
        """How many of our columns it has; 0 if it is not this table's header."""
        found, names = self.columns_in(headers), [*map(folded, headers)]
        once = {name for name, one in found.items() if names.count(folded(one.header)) == 1}
        if len(once) < len(found) or not any({*one} <= once for one in self.needs):
            return 0
        return len(found)


@dataclass(frozen=True)
class Records:
    headers: list[str]
    rows: dict[int, dict[str, Any]]  # by number in the file, then by header


def read_text_sheet(path: Path, wanted: Wanted, journal: Journal) -> Sheet:
    """A delimited text file, cut at the delimiter that shows most of the wanted header."""

    def rows(delimiter: str) -> Iterator[list[str]]:
        lines = io.StringIO(text, newline=None)
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)

    def merit(delimiter: str) -> tuple[int, int]:
        top = [*islice(rows(delimiter), HEADER_WITHIN)]
        return _header_in(top, wanted)[0], len(next(filter(None, top), ()))

    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    try:
        text = decoded(path.read_bytes())[0]
        return Sheet(path.name, [[*map(unguarded, row)] for row in rows(max(",;\t|", key=merit))])
    except (OSError, UnicodeError, csv.Error) as cause:
        raise journal.failure(UNREADABLE_TABLE, path.name, cause=cause) from cause


def sheet_with(
    sheets: list[Sheet], wanted: Wanted, rivals: Sequence[Wanted], path: str, journal: Journal
) -> Sheet:
    """The sheet that the path names, or that with the wanted header and no rival's better one."""
    file, _, title = path.partition("|layername=")
    name, titles = Path(file).name, ", ".join(one.title for one in sheets)
    if not sheets:
        raise journal.failure(UNREADABLE_TABLE, name, cause=tr("it is not a workbook"))
    if title:
        if (named := header_named(title, [one.title for one in sheets])) is None:
            raise journal.failure(NO_SUCH_SHEET, name, title=title, titles=titles)
        return next(one for one in sheets if one.title == named)

    def score(sheet: Sheet, table: Wanted) -> int:
        return _header_in(sheet.rows, table)[0]

    found = [one for one in sheets if score(one, wanted)]
    own = [one for one in found if all(score(one, rival) <= score(one, wanted) for rival in rivals)]
    word = SHEET_TITLES.get(wanted.layer.removeprefix("sewer_"))
    found = own or found
    found = [one for one in found if word and re.search(word, one.title.casefold())] or found
    if len(found) > 1:
        columns, titles = ", ".join(wanted.needs[0]), ", ".join(one.title for one in found)
        raise journal.failure(SEVERAL_SHEETS, name, columns=columns, titles=titles)
    return (found or sheets)[0]


def _header_in(rows: Sequence[Row], wanted: Wanted) -> tuple[int, int, list[str]]:
    """The best header's score, its last row and its cells."""
    best: tuple[int, int, list[str]] = (0, 0, [])
    above: list[str] = []
    for number, row in enumerate(rows[:HEADER_WITHIN]):
        cells = [*map(as_text, row)]
        is_data = any(re.fullmatch(r"[-\d.,]+", one) for one in cells)
        for headers in (cells, *(() if is_data else _with_row_above(above, cells))):
            if (score := wanted.score(headers)) > best[0]:
                best = (score, number, headers)
        above = cells
    return best


def _with_row_above(above: list[str], cells: list[str]) -> Iterator[list[str]]:
    """A merged cell has its text in its first row and column alone."""
    if sum(map(bool, above)) > 1 and any(cells):
        pairs, spanning = [*zip_longest(above, cells, fillvalue="")], ""
        yield [lower or upper for upper, lower in pairs]
        joined = []
        for upper, lower in pairs:
            spanning = upper or spanning
            words, comma, unit = spanning.partition(",")
            joined.append(f"{words} {lower}{comma}{unit}" if lower else upper)
        yield joined


def records_of(sheet: Sheet, wanted: Wanted, journal: Journal) -> Records:
    """The filled rows under the header."""
    score, start, headers = _header_in(sheet.rows, wanted)
    if not score:
        raise journal.failure(NO_HEADER, sheet.name, columns=", ".join(wanted.needs[0]))
    below = enumerate(sheet.rows[start + 1 :], start + 2)
    filled = {number: row for number, row in below if any(map(as_text, row))}
    own = [*map(as_text, sheet.rows[start])]
    for number in [*filled][:2]:
        cells = [*map(as_text, filled[number])]
        if _is_of_units(cells):
            pairs = zip_longest(headers, cells, fillvalue="")
            headers = [_with_unit(name, unit, wanted) for name, unit in pairs]
        elif _is_numbering(cells, [as_text(row[0]) for row in filled.values()]):
            _report(PASSED_OVER, sheet, number, tr("it numbers the columns"), journal)
        else:
            break
        del filled[number]
    records, last = {}, max(filled, default=0)
    for number, row in filled.items():
        first = next(filter(None, map(as_text, row)))
        is_word = not first[0].isdigit()
        if (is_word and (first[0] == "∑" or _TOTAL.match(plain_words(first)))) or (
            number == last and _is_unlabelled_total([*filled.values()], wanted)
        ):
            _report(PASSED_OVER, sheet, number, tr("it is a total"), journal)
        elif is_word and _is_heading([*map(as_text, row)], own):
            continue
        elif any(map(as_text, row[len(headers) :])):
            bad_row(sheet, number, tr("it has more cells than the header"), journal)
        else:
            records[number] = dict(zip(headers, row, strict=False))
    if not records:
        raise journal.failure(EMPTY_TABLE, sheet.name)
    return Records([*dict.fromkeys(filter(None, headers))], records)


def _is_of_units(cells: list[str]) -> bool:
    stated = [one for one in cells if one and one not in DASHES]
    units = [one for one in stated if unit_named(one)]
    has_number = any(one[0].isdigit() for one in stated)
    return not has_number and 2 * len(units) >= max(len(stated), 1)


def _with_unit(header: str, unit: str, wanted: Wanted) -> str:
    """A header that is our own name, over our own unit, stays as it is."""
    found = unit_named(unit)
    is_ours = folded(header) in wanted.units and factor_of(found, wanted.units[folded(header)]) == 1
    return header if found is None or is_ours else f"{header}, {unit}"


def _is_numbering(cells: list[str], firsts: list[str]) -> bool:
    """1, 2, 3 under the header. With two columns it could be data, unless its 1 comes again."""
    cells = [*filter(None, cells)]
    counts = cells == [str(place + 1) for place in range(len(cells))]
    is_odd = firsts.count("1") > 1 or not all(one.isdecimal() for one in firsts[1:2])
    return counts and len(firsts) > 1 and (len(cells) > 2 or (len(cells) == 2 and is_odd))


def _is_unlabelled_total(rows: list[Row], wanted: Wanted) -> bool:
    """Whether the last row adds up a column above it, and has no name like the other rows'.

    A source may well supply the sum of the draws, so a node's name is always believed.
    """
    *others, last = (as_text(row[0]) for row in rows)
    is_named = not all(one[:1].isdigit() for one in others) or last[:1].isdigit()
    if len(others) < 2 or not all(others) or (last and (is_named or "nodes" in wanted.layer)):
        return False
    for *cells, total in zip_longest(*rows):
        try:
            values = [
                as_number(one, DECIMAL) for one in (total, *cells) if as_text(one) not in DASHES
            ]
        except ValueError:
            continue
        if as_text(total) and len(values) > 2 and 0 < values[0] == round(np.nansum(values[1:]), 6):
            return True
    return False


def _is_heading(cells: list[str], header: list[str]) -> bool:
    """The header again, as on a new page; or a loop's name across the table."""
    words = [*filter(None, cells)]
    return cells == header or (len(words) == 1 and bool(_HEADING.fullmatch(plain_words(words[0]))))


def _report(problem: Any, sheet: Sheet, number: int, cause: str, journal: Journal) -> None:
    cells = "; ".join(map(as_text, sheet.rows[number - 1]))[:200]
    journal.add(problem, sheet.name, row=number, cells=cells, cause=cause)


def bad_row(sheet: Sheet, number: int, cause: str, journal: Journal) -> None:
    _report(BAD_ROW, sheet, number, cause, journal)
