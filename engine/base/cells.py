"""One cell of user data as a number, a flag or a text."""

import math
import re
from typing import Any

_YES = {"1", "true", "t", "yes", "y", "так", "+"}
_NO = {"0", "false", "f", "no", "n", "ні", "-"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_COMMA_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class AmbiguousNumberError(ValueError):
    """Such as 1,200: the comma may mark decimals or thousands."""


def as_text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def as_names(text: str) -> list[str]:
    """With commas or semicolons between them."""
    return [name.strip() for name in re.split("[,;]", text) if name.strip()]


def as_number(cell: Any) -> float:
    """NaN for a blank. Text may have a decimal comma and spaces between thousands."""
    if isinstance(cell, float | int):
        if math.isinf(cell):
            raise ValueError(cell)
        return float(cell)
    digits = as_text(cell).replace("−", "-")
    if not digits:
        return math.nan
    if _COMMA_EITHER_WAY.fullmatch(digits):
        raise AmbiguousNumberError(cell)
    digits = _SPACED_THOUSANDS.sub("", digits).replace(",", ".")
    if not _NUMBER.fullmatch(digits):
        raise ValueError(cell)
    return as_number(float(digits))


def as_flag(cell: Any) -> float:
    word = as_text(cell).casefold()
    if not word:
        return math.nan
    if word not in _YES | _NO:
        raise ValueError(cell)
    return float(word in _YES)


def folded(word: str) -> str:
    """The form in which names are compared: no case, and any separator as an underscore."""
    return re.sub(r"[\s\-_]+", "_", word.strip().casefold())
