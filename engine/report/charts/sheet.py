"""A sheet to draw on, measured in millimetres, with text that is placed so as not to overlap."""

import io
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ...base.language import figure
from ..document import Picture
from .lettering import BACKING_PT, Label, as_png, lettering, width_ems
from .lettering import FONT as FONT
from .lettering import MM_PER_PT as MM_PER_PT

MM_PER_INCH = 25.4
NOTE_WIDTH_MM = 180.0
PNG_DPI = 220
LABELS_ORDER = 9  # above all else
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
        self.labels: list[Label] = []
        self._taken = np.empty(0, object)

    def cut_to(self, height_mm: float) -> None:
        """Takes off the top, for a drawing whose height is known only once it is begun."""
        self.size_mm[1] = height_mm
        self.figure.set_size_inches(self.size_mm / MM_PER_INCH)
        self.axes.set_ylim(0, height_mm)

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
        lines = text.split("\n")
        width_pt = size_pt * max(width_ems(one, "bold" if bold else "normal") for one in lines)
        return width_pt * MM_PER_PT, len(lines) * size_pt * LINE_SPACING * MM_PER_PT

    def write(self, x: float, y: float, text: str, size_pt: float, **look: Any) -> None:
        self.labels.append(Label(x, y, text, size_pt, look.pop("color", INK), **look))

    def reserve(self, *shapes: Any) -> None:
        self._taken = np.append(self._taken, np.array(shapes, object))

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
        x, y, degrees = np.reshape([*spots], (-1, 3)).T
        turned = (x + 1j * y)[:, None] + corners * np.exp(1j * np.radians(degrees))[:, None]
        xy = np.stack([turned.real, turned.imag], axis=2)
        rows = np.flatnonzero(((xy >= 0) & (xy <= self.size_mm)).all(axis=(1, 2)))
        boxes, is_free = shapely.polygons(xy[rows]), np.ones(len(rows), bool)
        if avoid is not None:
            is_free[avoid.query(boxes, predicate="intersects")[0]] = False
        for row, box in zip(rows[is_free], boxes[is_free], strict=True):
            if not shapely.intersects(box, self._taken).any():
                self.reserve(box)
                self.write(x[row], y[row], text, size_pt, rotation=degrees[row], **look)
                return True
        return False

    def spots_around(
        self, xy: Sequence[float], text: str, size_pt: float, *gaps_mm: float
    ) -> list[Any]:
        half = np.array(self.extent_mm(text, size_pt, bold=True)) / 2
        sides = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])
        gaps = np.array(gaps_mm)[:, None, None] / np.hypot(*sides.T)[:, None]
        return [(x, y, 0) for x, y in (xy + sides * (half + gaps)).reshape(-1, 2).tolist()]

    def saved(self, file_format: str) -> bytes:
        if file_format == "png":
            return as_png(self._pixels(), PNG_DPI)
        texts, buffer = self.add_texts(), io.BytesIO()
        self.figure.savefig(buffer, format=file_format, metadata=UNDATED.get(file_format))
        for one in texts:
            one.remove()
        return buffer.getvalue()

    def add_texts(self) -> list[Any]:
        """Sets the labels as real text, which a reader can search and copy."""
        common = {"family": FONT, "va": "center", "rotation_mode": "anchor", "zorder": LABELS_ORDER}
        backing = {"facecolor": "white", "edgecolor": "none", "pad": BACKING_PT}
        return [
            self.axes.text(
                one.x_mm,
                one.y_mm,
                literal(one.text),
                size=one.size_pt,
                bbox=backing if one.is_backed else None,
                **{name: getattr(one, name) for name in ("color", "ha", "rotation", "weight")},
                **common,
            )
            for one in self.labels
        ]

    def _pixels(self) -> Any:
        letters, canvas = lettering(self.labels, LABELS_ORDER), FigureCanvasAgg(self.figure)
        self.axes.add_collection(letters, autolim=False)
        self.figure.set_dpi(PNG_DPI)
        canvas.draw()
        letters.remove()
        FigureCanvasAgg(self.figure)  # a blank one, so that the figure does not hold the pixels
        return np.asarray(canvas.buffer_rgba())

    def picture(self, caption: str) -> Picture:
        """It is packed in a thread of its own, while the next picture is drawn."""
        packer = ThreadPoolExecutor(1)
        png = packer.submit(as_png, self._pixels(), PNG_DPI)
        packer.shutdown(wait=False)
        return Picture(caption, png.result, self.size_mm.tolist())
