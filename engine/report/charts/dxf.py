"""A sheet's lines and text as an R12 DXF drawing, in millimetres of paper."""

from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib.colors import to_hex

from ...base.arrays import Floats
from .lettering import Label
from .sheet import BLUE, BROWN, GREEN, GREY, MM_PER_PT, RED, Sheet

COLOURS = {RED: 1, GREEN: 3, BLUE: 5, GREY: 8, BROWN: 33}
BLACK = 7
CAPITAL_HEIGHT = 0.7  # of the font's size, which is how DXF measures text
ACROSS = {"left": 0, "center": 1, "right": 2}
MIDDLE = 2  # how a text is aligned upward

Group = tuple[int, Any]


def as_dxf(sheet: Sheet) -> bytes:
    """Each artist goes on the layer that its gid names. Fills are left out."""
    return dxf_file((), _entities(sheet))


def dxf_file(sections: Iterable[Group], entities: Iterable[Group]) -> bytes:
    """In the Cyrillic code page. `sections` stand between the header and the entities."""
    groups = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009")]
    groups += [(9, "$DWGCODEPAGE"), (3, "ANSI_1251"), (0, "ENDSEC"), *sections]
    groups += [(0, "SECTION"), (2, "ENTITIES"), *entities, (0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code:>3}\r\n{_written(value)}\r\n" for code, value in groups).encode("cp1251")


def _written(value: Any) -> str:
    """A text must not be read as one of CAD's codes, which begin with %%, ^ or a backslash."""
    if not isinstance(value, str):
        return f"{value:.4f}" if isinstance(value, float) else str(value)
    text = value.replace("%%", "%%%%%%").replace("^", "^ ").replace("\\U+", "\\U+005CU+")
    text = text.replace("Ø", "%%c").replace("×", "x")  # not every reader knows the escapes
    text = "".join(one if one.isprintable() else " " for one in text)
    return "".join(
        one if one.encode("cp1251", "ignore") else f"\\U+{min(ord(one), 0xFFFD):04X}"
        for one in text
    )


def _entities(sheet: Sheet) -> Iterator[Group]:
    axes = sheet.axes
    for line in axes.lines:
        yield from polyline(line.get_xydata(), line.get_gid() or "FRAME", line.get_color())
    for lines in axes.collections:
        for xy in getattr(lines, "get_segments", list)():
            yield from polyline(xy, lines.get_gid() or "FRAME", lines.get_color()[0])
    for label in sheet.labels:
        yield from _text(label)


def polyline(xy: Floats, layer: str, colour: Any = None) -> Iterator[Group]:
    """With no colour it takes its layer's."""
    yield from [(0, "POLYLINE"), (8, layer)]
    yield from [] if colour is None else [(62, COLOURS.get(to_hex(colour), BLACK))]
    yield from [(66, 1), (10, 0.0), (20, 0.0), (30, 0.0)]
    for x, y in xy.tolist():
        yield from [(0, "VERTEX"), (8, layer), (10, float(x)), (20, float(y))]
    yield from [(0, "SEQEND"), (8, layer)]


def _text(label: Label) -> Iterator[Group]:
    """Only level text has several lines."""
    size_mm, lines = label.size_pt * MM_PER_PT, label.text.split("\n")
    x, y = float(label.x_mm), float(label.y_mm)
    for place, line in enumerate(lines):
        at_y = y + 1.2 * size_mm * ((len(lines) - 1) / 2 - place)
        yield from [(0, "TEXT"), (8, "TEXT"), (10, x), (20, at_y), (40, CAPITAL_HEIGHT * size_mm)]
        yield from [(1, line), (50, float(label.rotation % 360)), (72, ACROSS[label.ha])]
        yield from [(11, x), (21, at_y), (73, MIDDLE)]
