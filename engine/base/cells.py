"""One cell of user data as a number, a flag or a text."""

import math
import re
from collections.abc import Iterable
from typing import Any

DASHES = {"-", "–", "—", "−", "--"}
_YES = {"1", "true", "t", "yes", "y", "так", "да", "+"}
_NO = {"0", "false", "f", "no", "n", "ні", "нет", *DASHES}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_COMMA_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}(?![\d,])")
_COMMA_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:,\d{3}){2,})")
_POINT_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+,\d+")
_DECIMAL_COMMA = re.compile(r"[+-]?[\d\s.]*\d,\d+")
DECIMAL, THOUSANDS = "decimal", "thousands"
AFTER_POINTS = "decimal, with points between thousands"


class AmbiguousNumberError(ValueError):
    """Such as 1,200: the comma may mark decimals or thousands."""


def as_text(cell: Any) -> str:
    if type(cell) is str:
        return cell.strip()
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def as_names(text: str) -> list[str]:
    """With commas or semicolons between them."""
    return [name.strip() for name in re.split("[,;]", text) if name.strip()]


def has_three_decimals(cell: Any) -> bool:
    """Such as 1,200 or 1.200, whose mark may as well stand between thousands."""
    return isinstance(cell, str) and bool(_COMMA_EITHER_WAY.match(cell.replace(".", ",").strip()))


def comma_in(cells: Iterable[Any]) -> str:
    """What a file's commas mark, by its cells that can be read only one way; or ''."""
    marks, has_points = set(), False
    for text in (one.strip() for one in cells if isinstance(one, str) and "," in one):
        if _COMMA_THOUSANDS.fullmatch(text):
            marks.add(THOUSANDS)
        elif _DECIMAL_COMMA.fullmatch(text) and not _COMMA_EITHER_WAY.fullmatch(text):
            marks.add(DECIMAL)
        has_points |= bool(_POINT_THOUSANDS.fullmatch(text))
    if has_points and THOUSANDS not in marks:
        return AFTER_POINTS
    return marks.pop() if len(marks) == 1 else ""


def as_number(cell: Any, comma: str = "") -> float:
    """NaN for a blank. Text may have a decimal comma, and marks between thousands.

    `comma` is what it marks in the rest of the file.
    """
    if isinstance(cell, float | int):
        if math.isinf(cell):
            raise ValueError(cell)
        return float(cell)
    digits = as_text(cell).replace("−", "-")
    if not digits:
        return math.nan
    if (is_either := _COMMA_EITHER_WAY.fullmatch(digits)) and not comma:
        raise AmbiguousNumberError(cell)
    if _COMMA_THOUSANDS.fullmatch(digits) or (is_either and comma == THOUSANDS):
        digits = digits.replace(",", "")
    elif _POINT_THOUSANDS.fullmatch(digits) or (
        comma == AFTER_POINTS and has_three_decimals(digits)
    ):
        digits = digits.replace(".", "")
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
