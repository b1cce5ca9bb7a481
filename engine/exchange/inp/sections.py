"""An INP file cut into sections of numbered lines, and the reading of one line's fields."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from ...base.journal import Journal, fatal
from ...base.language import tr

V = TypeVar("V")

MOST_FAULTS = 50
SHOWN_CHARACTERS = 80
SECTIONS = (
    *("TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "CONTROLS", "RULES"),
    *("DEMANDS", "SOURCES", "EMITTERS", "LEAKAGE", "PATTERNS", "CURVES", "QUALITY", "STATUS"),
    *("ROUGHNESS", "ENERGY", "REACTIONS", "MIXING", "REPORT", "TIMES", "OPTIONS", "COORDINATES"),
    *("VERTICES", "LABELS", "BACKDROP", "TAGS", "END"),
)
# Older versions of EPANET know a section by its first letters.
_BY_START = {name[:size]: name for name in SECTIONS for size in range(min(len(name), 4), 12)}
_FIELD = re.compile(r'"([^"]*)"?|([^ \t]+)')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LARGEST = 1e30
_UNITS_H = {"SEC": 1 / 3600, "MIN": 1 / 60, "HOU": 1.0, "DAY": 24.0}

BAD_LINE = fatal("bad_line", "Line {feature} ({text}): {cause}. Correct that line of the file.")


class LineError(Exception):
    """Its text is the cause, in the user's language."""


@dataclass(slots=True)
class Line:
    number: int
    fields: list[str]
    comment: str

    def __len__(self) -> int:
        return len(self.fields)

    def text(self, place: int, default: str | None = None) -> str:
        if place < len(self.fields):
            return self.fields[place]
        if default is None:
            raise LineError(tr("it needs at least {count:# field|# fields}", count=place + 1))
        return default

    def begins(self, place: int, *starts: str) -> bool:
        return self.text(place, "").upper().startswith(starts)

    def option(self, place: int, options: Mapping[str, V]) -> V:
        """Keywords may be in any case, and may run on."""
        word = self.text(place)
        for start, value in options.items():
            if word.upper().startswith(start):
                return value
        raise LineError(tr("'{word}' is none of {known}", word=word, known=", ".join(options)))

    def is_number(self, place: int) -> bool:
        return bool(_NUMBER.fullmatch(self.text(place, "")))

    def value(self, place: int, default: float | None = None, low: float = -math.inf) -> float:
        try:
            word = self.fields[place]
            # Python also reads digits of other scripts, and underscores between digits.
            value = float(word)
            if low <= value and abs(value) <= _LARGEST and word.isascii() and "_" not in word:
                return value
        except (IndexError, ValueError):
            pass
        if place >= len(self.fields) and default is not None:
            return default
        word = self.text(place)
        if "," in word and _NUMBER.fullmatch(word.replace(",", ".")):
            raise LineError(
                tr("'{word}' has a decimal comma, and the file needs a point", word=word)
            )
        if not _NUMBER.fullmatch(word) or abs(value := float(word)) > _LARGEST:
            raise LineError(tr("'{word}' is not a number", word=word))
        if value < low:
            raise LineError(tr("{word} must not be below {low:g}", word=word, low=low))
        return value

    def plain_values(self, first: int, stop: int) -> list[float] | None:
        """Several fields at once, for the long sections. None unless all are plain numbers."""
        words = self.fields[first:stop]
        if len(words) < stop - first or "".join(words).strip("0123456789.-"):
            return None
        try:
            values = [*map(float, words)]
        except ValueError:
            return None
        return values if max(map(len, words)) < 25 else None

    def positive(self, place: int, default: float | None = None) -> float:
        value = self.value(place, default)
        if value < 1 / _LARGEST:
            raise LineError(tr("{word} must be above 0", word=self.text(place)))
        return value

    def named(self, place: int, known: Mapping[str, V], section: str) -> V:
        name = self.text(place)
        if name not in known:
            raise LineError(tr("'{name}' is not in {section}", name=name, section=section))
        return known[name]

    def first_number(self) -> int:
        """The place of the first field that starts as a number, after keywords of any length."""
        found = (place for place, word in enumerate(self.fields) if re.match(r"[\d.+-]", word))
        return next(found, len(self) - 1)

    def seconds(self, place: int) -> int:
        """From hours, h:mm or h:mm:ss, perhaps followed by a unit, AM or PM."""
        parts = Line(self.number, self.text(place).split(":"), "")
        hours = sum(parts.value(part, low=0) / 60**part for part in range(min(len(parts), 3)))
        if self.begins(place + 1, "AM", "PM"):
            hours = hours % 12 + 12 * self.begins(place + 1, "PM")
        elif len(self) > place + 1:
            hours *= self.option(place + 1, _UNITS_H)
        return round(3600 * hours)


def _lines_of(text: str) -> list[str]:
    plain = text.replace("\r\n", "\n")
    return re.split(r"\r*\n|\r", text) if "\r" in plain else plain.split("\n")


class Sections:
    """`known` gives each section by all the names that it may be written as."""

    def __init__(self, text: str, journal: Journal, known: Mapping[str, str] = _BY_START) -> None:
        self._journal, self._faults = journal, 0
        self.lines: dict[str, list[Line]] = defaultdict(list)
        section = "TITLE"
        for number, whole in enumerate(_lines_of(text), 1):
            if number % 5000 == 0:
                journal.advance()
            data, _, comment = whole.partition(";")
            data = data.strip(" \t")
            name = data[1:].partition("]")[0].strip().upper() if data.startswith("[") else None
            if name is not None and (section != "TITLE" or name in known):
                section = known.get(name, name)
                if section == "END":
                    break
            elif data:
                data = data.replace("\t", " ") if (is_bare := '"' not in data) else data
                if is_bare and data.isprintable():
                    fields = data.split()
                else:
                    fields = [quoted or bare for quoted, bare in _FIELD.findall(data)]
                self.lines[section].append(Line(number, fields, comment.strip()))

    def read(self, section: str, reader: Callable[[Line], object]) -> None:
        self.each(self.lines[section], reader)

    def each(self, lines: Iterable[Line], reader: Callable[[Line], object]) -> None:
        """A bad line is reported and passed over, so that one run shows many."""
        self._journal.advance()
        for line in lines:
            try:
                reader(line)
            except LineError as cause:
                self.report(line, str(cause))

    def report(self, line: Line, cause: str) -> None:
        text = " ".join(line.fields)[:SHOWN_CHARACTERS]
        self._journal.add(BAD_LINE, str(line.number), text=text, cause=cause)
        self._faults += 1
        if self._faults >= MOST_FAULTS:
            self._journal.check()
