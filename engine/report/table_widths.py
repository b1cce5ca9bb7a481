"""How wide a table's columns must be, and how small its type, for it to fit the page."""

import re
from dataclasses import dataclass

from .document import Field, Grid

LONGEST_UNBROKEN = 20  # characters; the page breaks longer words anywhere
TURNED_LINE = 20  # characters in each line of a heading that is set on end
CELL_MARGINS_PT = 7
LONG_TABLE, CAPITAL_WIDTH = 30, 1.3  # rows; characters


def longest_word(text: str) -> int:
    return max(map(len, re.split(r"\s|(?<=\d-)", text)))


def widths(field: Field, is_turned: bool = False) -> tuple[int, int]:
    """The least that a column needs, and what it would like, in characters."""
    rows = (*range(min(len(field.values), 200)), -1) if len(field.values) else ()
    cells = [*map(field.shown, {field.values[row]: row for row in rows}.values())]
    lines = -(-len(field.heading) // TURNED_LINE)
    heading = "0" * (2 * lines + 1) if is_turned else field.heading
    least = min(longest_word(" ".join([*cells, heading])), LONGEST_UNBROKEN)
    least = max(
        [least, *(round(CAPITAL_WIDTH * len(one)) for one in cells if "_" in one and one.isupper())]
    )
    return least, min(max([least, *map(len, cells)]), 60)


@dataclass(frozen=True)
class Fit:
    font_pt: float
    column_twips: list[int]
    is_turned: bool  # whether the headings are set on end


@dataclass(frozen=True)
class Measure:
    """The text's width on a page, and the sizes of type that its tables may have."""

    width_twips: int
    most_pt: float
    least_pt: float = 0.0  # the headings are turned rather than go below it
    character_ems: float = 0.65  # enough for a wide typeface

    def _font_pt(self, grid: Grid, characters: int) -> float:
        room_pt = self.width_twips / 20 - CELL_MARGINS_PT * len(grid.fields)
        most_pt = self.least_pt if len(grid) > LONG_TABLE and self.least_pt else self.most_pt
        return int(2 * min(most_pt, room_pt / (self.character_ems * characters))) / 2

    def fit(self, grid: Grid) -> Fit:
        """Each column gets its least, and the rest of the page goes where it is wanted."""
        for is_turned in (False, True):
            least, liked = zip(*(widths(one, is_turned) for one in grid.fields), strict=True)
            if (font_pt := self._font_pt(grid, sum(least))) >= self.least_pt:
                break
        needed = [20 * (self.character_ems * font_pt * one + CELL_MARGINS_PT) for one in least]
        wishes = [more - width + 1 for width, more in zip(least, liked, strict=True)]
        spare = (self.width_twips - sum(needed)) / sum(wishes)
        twips = [int(one + spare * wish) for one, wish in zip(needed, wishes, strict=True)]
        return Fit(font_pt, twips, is_turned)


PLAIN = Measure(10205, 8.5)  # 180 mm
DSTU = Measure(9921, 12, 10, 0.54)  # 175 mm, in Times New Roman
