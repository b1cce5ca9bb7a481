"""A sheet to draw on, measured in millimetres, with text that is placed so as not to overlap."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from ...base.language import figure
from ..document import Picture

MM_PER_INCH, MM_PER_PT = 25.4, 25.4 / 72
NOTE_WIDTH_MM = 180.0
PNG_DPI = 220
FONT = "DejaVu Sans"  # comes with matplotlib, and has Cyrillic
LINE_SPACING = 1.2
INK, BLUE, RED, BROWN, GREEN, GREY = (
    "#1d2733",
    "#1a62b8",
    "#c8191e",
    "#8a6f50",
    "#23804f",
    "#8793a0",
)
PALE = "#9aa5b1"  # the network, where it is only the background
UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def literal(text: str) -> str:
    """matplotlib reads $...$ as a formula."""
    return text.replace("$", r"\$")


def _tick_text(value: float, _: Any) -> str:
    return figure(round(value, 6))


def x_title(axes: Any, text: str) -> None:
    axes.set_xlabel(text, fontsize=7.5, family=FONT)
    axes.xaxis.set_major_formatter(_tick_text)


def legend_above(axes: Any, columns: int) -> None:
    look = {"frameon": False, "prop": {"family": FONT, "size": 7}, "columnspacing": 1}
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=columns, **look)


class Sheet:
    def __init__(self, width_mm: float, height_mm: float) -> None:
        self.size_mm = np.array([width_mm, height_mm])
        self.figure = Figure(figsize=tuple(self.size_mm / MM_PER_INCH), facecolor="white")
        self.axes: Any = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width_mm), ylim=(0, height_mm))
        self.axes.set_axis_off()
        self._page = shapely.box(0, 0, width_mm, height_mm)
        self._taken: list[Any] = []
        self._ruler = TextToPath()

    def cut_to(self, height_mm: float) -> None:
        """Takes off the top, for a drawing whose height is known only once it is begun."""
        self.size_mm[1] = height_mm
        self.figure.set_size_inches(self.size_mm / MM_PER_INCH)
        self.axes.set_ylim(0, height_mm)
        self._page = shapely.box(0, 0, *self.size_mm)

    def plot_area(self, left: float, bottom: float, right: float, top: float, y_title: str) -> Any:
        (x, y), (width, height) = (
            np.array([[left, bottom], [right - left, top - bottom]]) / self.size_mm
        )
        axes = self.figure.add_axes((x, y, width, height))
        axes.tick_params(labelsize=7, length=2, width=0.5)
        axes.yaxis.set_major_formatter(_tick_text)
        axes.set_ylabel(y_title, fontsize=7.5, family=FONT)
        axes.grid(axis="y", color="#dde2e8", linewidth=0.4)
        axes.set_axisbelow(True)
        for spine in axes.spines.values():
            spine.set_linewidth(0.5)
        return axes

    def extent_mm(self, text: str, size_pt: float, bold: bool = False) -> tuple[float, float]:
        font = FontProperties(family=FONT, size=size_pt, weight="bold" if bold else "normal")
        lines = text.split("\n")
        width_pt = max(
            self._ruler.get_text_width_height_descent(one, font, False)[0] for one in lines
        )
        return width_pt * MM_PER_PT, len(lines) * size_pt * LINE_SPACING * MM_PER_PT

    def write(self, x: float, y: float, text: str, size_pt: float, **look: Any) -> None:
        look = {"ha": "center", "va": "center", "color": INK, "zorder": 9} | look
        self.axes.text(
            x, y, literal(text), size=size_pt, family=FONT, rotation_mode="anchor", **look
        )

    def reserve(self, *shapes: Any) -> None:
        self._taken += shapes

    def place(
        self,
        text: str,
        size_pt: float,
        spots: Iterable[Sequence[float]],
        avoid: Any = None,
        **look: Any,
    ) -> bool:
        """Write at the first free one of the spots (x, y, degrees); `avoid` is an STRtree."""
        width, height = self.extent_mm(text, size_pt, look.get("weight") == "bold")
        corners = (
            np.array([-1, 1, 1, -1]) * (width + 0.5) + np.array([-1j, -1j, 1j, 1j]) * height
        ) / 2
        for x, y, degrees in spots:
            turned = complex(x, y) + corners * np.exp(1j * np.radians(degrees))
            box = shapely.polygons(np.column_stack([turned.real, turned.imag]))
            if not self._page.contains(box) or shapely.intersects(box, [*self._taken, None]).any():
                continue
            if avoid is None or not len(avoid.query(box, predicate="intersects")):
                self.reserve(box)
                self.write(x, y, text, size_pt, rotation=degrees, **look)
                return True
        return False

    def spots_around(
        self, xy: Sequence[float], text: str, size_pt: float, *gaps_mm: float
    ) -> list[Any]:
        half = np.array(self.extent_mm(text, size_pt, bold=True)) / 2
        sides = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
        return [
            (*(xy + side * (half + gap / np.hypot(*side))), 0) for gap in gaps_mm for side in sides
        ]

    def saved(self, file_format: str) -> bytes:
        buffer = io.BytesIO()
        self.figure.savefig(
            buffer, format=file_format, dpi=PNG_DPI, metadata=UNDATED.get(file_format)
        )
        return buffer.getvalue()

    def picture(self, caption: str) -> Picture:
        return Picture(caption, self.saved("png"), self.size_mm.tolist())
