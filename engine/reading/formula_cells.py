"""Text that a spreadsheet would run as a formula, were it written to a CSV file as it is.

It is written after an apostrophe, which is taken off again when the file is read.
"""

import re
from typing import Any

TEXT_TABLES = (".csv", ".tsv", ".txt")
_LIVE = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"'*\s*(?:[+-]?[\d.,]*|[+-])")


def _is_live(text: str) -> bool:
    return bool(_LIVE.match(text)) and not _HARMLESS.fullmatch(text)


def guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _is_live(cell) else cell


def unguarded(cell: Any) -> Any:
    return cell[1:] if isinstance(cell, str) and cell[:1] == "'" and _is_live(cell) else cell
