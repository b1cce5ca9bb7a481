"""Labels as the outlines of their letters, and a picture as a PNG file.

matplotlib lays out and draws each text by itself, which for a map's hundreds of labels takes far
longer than all the rest.
"""

import struct
import zlib
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextToPath

from ...base.arrays import Floats, Ints

FONT = "DejaVu Sans"  # comes with matplotlib, and has Cyrillic
MM_PER_PT = 25.4 / 72
# In ems, as matplotlib sets this font.
ASCENT, DESCENT, LINE_STEP = 0.76, 0.21, 1.12
BACKING_PT = 0.4
ANCHORS = {"left": 0.0, "center": 0.5, "right": 1.0}


@dataclass(frozen=True)
class Label:
    """Its place is on its middle line, at the side that `ha` names."""

    x_mm: float
    y_mm: float
    text: str
    size_pt: float
    color: str
    ha: str = "center"
    rotation: float = 0
    weight: str = "normal"
    is_backed: bool = False  # by white


@cache
def _letter(letter: str, weight: str) -> tuple[Any, Ints, float]:
    """Its corners as complex numbers, their codes, and its width; in ems."""
    ruler = TextToPath()
    font = FontProperties(family=FONT, size=ruler.FONT_SCALE, weight=weight)
    corners, codes = ruler.get_text_path(font, letter) if letter.strip() else ([], [])
    between, bare = (
        ruler.get_text_width_height_descent(text, font, False)[0] for text in (f"|{letter}|", "||")
    )
    place = np.reshape(corners, (-1, 2)) @ [1, 1j] / ruler.FONT_SCALE
    return place[: len(codes)], np.array(codes, np.uint8), (between - bare) / ruler.FONT_SCALE


def width_ems(line: str, weight: str) -> float:
    return sum(_letter(one, weight)[2] for one in line)


def _on_page(label: Label, place_ems: Any) -> Floats:
    turn = np.exp(1j * np.radians(label.rotation)) * label.size_pt * MM_PER_PT
    return np.asarray(complex(label.x_mm, label.y_mm) + place_ems * turn).view(float).reshape(-1, 2)


def _outline(label: Label) -> Path:
    lines = label.text.split("\n")
    corners, codes = [np.empty(0, complex)], [np.empty(0, np.uint8)]
    for number, line in enumerate(lines):
        across = -ANCHORS[label.ha] * width_ems(line, label.weight)
        up = LINE_STEP * ((len(lines) - 1) / 2 - number) - (ASCENT - DESCENT) / 2
        for place, own, width in (_letter(one, label.weight) for one in line):
            corners.append(place + complex(across, up))
            codes.append(own)
            across += width
    return Path(_on_page(label, np.concatenate(corners)), np.concatenate(codes))


def _backing(label: Label) -> Path:
    lines, pad = label.text.split("\n"), BACKING_PT / label.size_pt
    width = max(width_ems(line, label.weight) for line in lines)
    top = 1j * ((LINE_STEP * (len(lines) - 1) + ASCENT + DESCENT) / 2 + pad)
    left = -ANCHORS[label.ha] * width - pad
    right = left + width + 2 * pad
    return Path(_on_page(label, np.array([left - top, right - top, right + top, left + top])))


def lettering(labels: list[Label], zorder: float) -> PathCollection:
    """For axes that are measured in millimetres."""
    labels = [one for one in labels if one.text.strip()]
    backings = [_backing(one) for one in labels if one.is_backed]
    colours = ["white"] * len(backings) + [one.color for one in labels]
    paths = [*backings, *map(_outline, labels)]
    letters = PathCollection(paths, facecolors=colours, linewidths=0, zorder=zorder)
    letters.set_snap(False)
    return letters


def as_png(rgba: Any, dpi: float) -> bytes:
    """Drawings are mostly flat, so each pixel is stored against its left neighbour, in runs."""
    height, width, _ = rgba.shape
    rows, pixels = np.ones((height, 1 + 4 * width), np.uint8), rgba.reshape(height, -1)
    rows[:, 1:5] = pixels[:, :4]
    np.subtract(pixels[:, 4:], pixels[:, :-4], out=rows[:, 5:])
    packer, per_metre = zlib.compressobj(1, strategy=zlib.Z_RLE), round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + packer.compress(rows.data) + packer.flush(),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks
    )
