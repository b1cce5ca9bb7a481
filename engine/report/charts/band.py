"""The band of figures under a profile."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints
from .sheet import GREY, INK, Sheet

TITLES_MM, INSET_MM, ROW_MM, TEXT_PT = 36.0, 7.0, 7.0, 6.5
UPRIGHT_PITCH_MM, TALLEST_ROW_MM = 3.3, 24.0


class Row(NamedTuple):
    """A text at each of the places, or in each gap between them."""

    title: str
    texts: list[str]
    x_mm: Floats


def with_room(x_mm: Floats, wanted: Ints) -> list[int]:
    """The ends and the wanted places first, then as many others as fit."""
    shown: list[int] = []
    for place in (0, len(x_mm) - 1, *wanted, *range(len(x_mm))):
        if (np.abs(x_mm[shown] - x_mm[place]) >= UPRIGHT_PITCH_MM).all():
            shown.append(place)
    return sorted(shown)


def draw_band(sheet: Sheet, rows: Sequence[Row]) -> float:
    """From the bottom up. Gives the band's top."""
    y_mm, right = 1.0, sheet.size_mm[0] - 1
    for title, texts, x_mm in rows:
        draw = _node_row if len(texts) == len(x_mm) else _span_row
        height_mm = draw(sheet, texts, x_mm, y_mm, ROW_MM if "\n" in title else ROW_MM - 2)
        sheet.write(2, y_mm + height_mm / 2, title, TEXT_PT, ha="left")
        sheet.axes.hlines(y_mm, 1, right, color=INK, linewidth=0.5)
        y_mm += height_mm
    sheet.axes.hlines(y_mm, 1, right, color=INK, linewidth=0.5)
    sheet.axes.vlines([1, TITLES_MM, right], 1, y_mm, color=INK, linewidth=0.5)
    return y_mm


def _node_row(sheet: Sheet, texts: list[str], x_mm: Floats, y_mm: float, height_mm: float) -> float:
    """Level if there is room, else upright."""
    widest_mm = max(sheet.extent_mm(text, TEXT_PT)[0] for text in texts) + 1.2
    upright = widest_mm > min(np.diff(x_mm).min(initial=np.inf), 2 * INSET_MM)
    height_mm = min(max(widest_mm, height_mm), TALLEST_ROW_MM) if upright else height_mm
    for text, x in zip(texts, x_mm, strict=True):
        while upright and sheet.extent_mm(text, TEXT_PT)[0] > height_mm - 1:
            text = text[:-2] + "…"
        sheet.write(x, y_mm + height_mm / 2, text, TEXT_PT, rotation=90 * upright)
    return height_mm


def _span_row(sheet: Sheet, texts: list[str], x_mm: Floats, y_mm: float, height_mm: float) -> float:
    """A figure that fits its span neither level nor upright is left out."""
    widths_mm = np.array([sheet.extent_mm(text, TEXT_PT)[0] + 1 for text in texts])
    level = widths_mm <= np.diff(x_mm)
    upright = ~level & (widths_mm <= TALLEST_ROW_MM) & (np.diff(x_mm) >= 0.8 * UPRIGHT_PITCH_MM)
    height_mm = widths_mm[upright].max(initial=height_mm)
    sheet.axes.vlines(x_mm, y_mm, y_mm + height_mm, color=GREY, linewidth=0.4)
    for place in np.flatnonzero(level | upright):
        x = x_mm[place : place + 2].mean()
        sheet.write(x, y_mm + height_mm / 2, texts[place], TEXT_PT, rotation=90 * upright[place])
    return height_mm
