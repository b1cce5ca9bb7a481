"""How wide a table's columns must be, and how small its type, for it to fit the page."""

import re

from .document import Field, Grid

TEXT_WIDTH_TWIPS = 10205  # 180 mm
LONGEST_UNBROKEN = 20  # characters; the page breaks longer words anywhere


def longest_word(text: str) -> int:
    return max(map(len, re.split(r"\s|(?<=\d-)", text)))


def widths(field: Field) -> tuple[int, int]:
    """The least that a column needs, and what it would like, in characters."""
    rows = (*range(min(len(field.values), 200)), -1) if len(field.values) else ()
    cells = [*map(field.shown, {field.values[row]: row for row in rows}.values())]
    least = min(longest_word(" ".join([*cells, field.heading])), LONGEST_UNBROKEN)
    return least, min(max([least, *map(len, cells)]), 60)


def font_pt(grid: Grid) -> float:
    """Small enough for the table to fit the page even in a wide typeface."""
    room_pt = TEXT_WIDTH_TWIPS / 20 - 7 * len(grid.fields)
    return round(min(8.5, room_pt / (0.65 * sum(widths(one)[0] for one in grid.fields))), 1)


def column_twips(grid: Grid) -> list[int]:
    """Each column gets its least, and the rest of the page goes where it is wanted."""
    least, liked = zip(*map(widths, grid.fields), strict=True)
    per_character = 13 * font_pt(grid)
    needed = [per_character * width + 120 for width in least]
    wishes = [more - width + 1 for width, more in zip(least, liked, strict=True)]
    spare = (TEXT_WIDTH_TWIPS - sum(needed)) / sum(wishes)
    return [int(twips + spare * wish) for twips, wish in zip(needed, wishes, strict=True)]
