"""The text form that EPANET's and SWMM's input files share."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any


class Sectioned:
    """`headings` gives the sections in order, each with the titles of its columns."""

    def __init__(self, headings: Mapping[str, str]) -> None:
        self._headings = headings
        self._rows: dict[str, list[str]] = defaultdict(list)

    def add(self, section: str, *fields: Any) -> None:
        texts = (one if isinstance(one, str) else f"{one + 0.0:.12g}" for one in fields)
        self._rows[section].append(" ".join(f"{text:<14}" for text in texts).rstrip())

    def text(self, notes: Sequence[str], *last_lines: str) -> bytes:
        """The notes stand as comments under the title."""
        lines = []
        for section, heading in self._headings.items():
            if self._rows[section]:
                titles = ";" + " ".join(f"{word:<14}" for word in heading.split())
                lines += [f"[{section}]", *[titles.rstrip()] * bool(heading), *self._rows[section]]
                if section == "TITLE":
                    lines += [f"; {line}" for note in notes for line in textwrap.wrap(note, 76)]
                lines.append("")
        return "\r\n".join([*lines, *last_lines, ""]).encode()
