"""A sheet as plain lines, signs and labels, in millimetres of paper; and its frame."""

import textwrap
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.language import tr
from ..charts.lettering import LINE_STEP, MM_PER_PT, Label, width_ems
from .paper import BLOCK_LEFT, BLOCK_TOP, BOTTOM, LEFT, RIGHT, TOP

BLACK, GREY, PALE, WATER, SEWAGE, EARTH = (
    "#000000",
    "#6f7780",
    "#c3c8ce",
    "#0b55b0",
    "#8a3d0c",
    "#8a6f50",
)
RED = "#c01818"
THIN, MEDIUM, THICK = 0.15, 0.3, 0.6
TEXT_PT = 7.0


class Stroke(NamedTuple):
    xy: Floats
    width_mm: float = THIN
    colour: str = BLACK
    fill: str = ""
    layer: str = ""  # in the DXF, which has only those that name one


class Sign(NamedTuple):
    block: str
    x_mm: float
    y_mm: float
    degrees: float
    colour: str
    layer: str = ""


@dataclass(frozen=True)
class Text(Label):
    layer: str = ""


def _ring(radius_mm: float, x_mm: float = 0.0, y_mm: float = 0.0) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 21)
    return np.column_stack([x_mm + radius_mm * np.cos(turn), y_mm + radius_mm * np.sin(turn)])


def box(left: float, bottom: float, right: float, top: float) -> Floats:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])


# Each is outlines, with whether they are solid. The others hide what lies beneath.
BLOCKS: dict[str, list[tuple[Floats, bool]]] = {
    "NODE": [(_ring(0.5), True)],
    "SOURCE": [(box(-1.6, -1.6, 1.6, 1.6), True)],
    "CHAMBER": [(_ring(1.3), False)],
    "VALVE": [(np.array([(-1, -0.8), (1, 0.8), (1, -0.8), (-1, 0.8), (-1, -0.8)]), True)],
    "HYDRANT": [(_ring(1.3), False), (_ring(1.3)[[*range(11), 0]], True)],
    "AIR_VALVE": [(np.array([(-0.9, 1.3), (0.9, 1.3), (0, 3), (-0.9, 1.3)]), False)],
    "WASHOUT": [(np.array([(-0.9, -1.3), (0.9, -1.3), (0, -3), (-0.9, -1.3)]), True)],
    "PUMP": [
        (_ring(1.8), False),
        (np.array([(-0.9, -1.4), (1.7, 0), (-0.9, 1.4), (-0.9, -1.4)]), True),
    ],
    "REDUCING_VALVE": [
        (box(-1.8, -1.3, 1.8, 1.3), False),
        (np.array([(-1.2, -0.9), (1.2, 0), (-1.2, 0.9), (-1.2, -0.9)]), True),
    ],
    "MANHOLE": [(_ring(0.9), False)],
    "DROP": [(_ring(1.1), True)],
    "LIFT": [(box(-1.8, -1.8, 1.8, 1.8), False), (_ring(1.1), True)],
    "OUTFALL": [(box(-1.6, -1.6, 1.6, 1.6), True)],
    "FLOW": [(np.array([(1.3, 0), (-1.1, 0.75), (-1.1, -0.75), (1.3, 0)]), True)],
}


def extent_mm(text: str, size_pt: float = TEXT_PT, weight: str = "normal") -> tuple[float, float]:
    lines, em_mm = text.split("\n"), size_pt * MM_PER_PT
    return em_mm * max(width_ems(one, weight) for one in lines), em_mm * LINE_STEP * len(lines)


def wrapped(text: str, width_mm: float, size_pt: float = TEXT_PT, weight: str = "normal") -> str:
    letters = max(len(text), 1)
    while (
        letters > 1
        and extent_mm(lines := textwrap.fill(text, letters), size_pt, weight)[0] > width_mm
    ):
        letters = min(letters - 1, int(0.95 * letters))
    return lines if letters > 1 else text


@dataclass
class Page:
    title: str
    strokes: list[Stroke] = field(default_factory=list)
    signs: list[Sign] = field(default_factory=list)
    labels: list[Text] = field(default_factory=list)

    def line(self, *xy: Any, width_mm: float = THIN, colour: str = BLACK, **more: str) -> None:
        self.strokes.append(Stroke(np.array(xy, float), width_mm, colour, **more))

    def write(self, x: float, y: float, text: str, size_pt: float = TEXT_PT, **look: Any) -> None:
        if text.strip():
            self.labels.append(Text(x, y, text, size_pt, look.pop("color", BLACK), **look))

    def write_within(self, area: tuple[float, ...], text: str, size_pt: float, **look: Any) -> None:
        """Wrapped, and as small as it takes to fit between left, bottom, right and top."""
        left, bottom, right, top = area
        weight = look.get("weight", "normal")
        while (
            extent_mm(lines := wrapped(text, right - left - 2, size_pt, weight), size_pt)[1]
            > top - bottom - 0.6
        ):
            size_pt *= 0.9
        x = left + 1 if look.get("ha") == "left" else (left + right) / 2
        self.write(x, (bottom + top) / 2, lines, size_pt, **look)


def add_frame(page: Page, project: str, marks: str, number: int, count: int, stamp: str) -> None:
    """With the usual title block of 185 by 55 mm."""
    x, y = BLOCK_LEFT, BOTTOM
    for outline in (box(LEFT, BOTTOM, RIGHT, TOP), box(x, y, RIGHT, BLOCK_TOP)):
        page.line(*outline, width_mm=THICK)
    for up in range(5, 55, 5):
        page.line((x, y + up), (x + 65, y + up), width_mm=THICK if up in (30, 35) else THIN)
    rules = [(10, 30, 10, 55), (30, 30, 30, 55), *((at, 0, at, 55) for at in (20, 40, 55, 65))]
    rules += [(65, up, 185, up) for up in (15, 30, 45)]
    rules += [(135, 0, 135, 30), (135, 25, 185, 25), (150, 15, 150, 30), (165, 15, 165, 30)]
    for left, bottom, right, top in rules:
        page.line((x + left, y + bottom), (x + right, y + top), width_mm=THICK)

    def cell(text: str, size_pt: float, *area: float, **look: Any) -> None:
        page.write_within(
            (x + area[0], y + area[1], x + area[2], y + area[3]), text, size_pt, **look
        )

    edges = (0, 10, 20, 30, 40, 55, 65)
    for place, text in enumerate(tr("Rev.|Qty|Sheet|Doc.|Signed|Date").split("|")):
        cell(text, 6, edges[place], 30, edges[place + 1], 35)
    for up, text in ((25, tr("Designed by")), (20, tr("Checked by")), (5, tr("Approved by"))):
        cell(text, 6.5, 0, up, 20, up + 5, ha="left")
    for left, right, title, value in (
        (135, 150, tr("Stage"), ""),
        (150, 165, tr("Sheet"), str(number)),
        (165, 185, tr("Sheet count"), str(count)),
    ):
        cell(title, 6.5, left, 25, right, 30)
        cell(value, 10, left, 15, right, 25)
    cell(stamp, 14, 65, 45, 185, 55, weight="bold", color=RED)
    cell(project, 12, 65, 30, 185, 45)
    cell(marks, 10, 65, 15, 135, 30)
    cell(page.title, 10, 65, 0, 135, 15, weight="bold")
