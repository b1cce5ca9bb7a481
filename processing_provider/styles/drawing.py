"""Plain symbols for the layers that a user draws."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsSingleSymbolRenderer

from ...engine.base.palette import SEWER_BROWN
from .nodes import SOURCE_BLUE
from .parts import marker

POINTS = {
    "sources": ("square", 4.0, SOURCE_BLUE),
    "outfalls": ("square", 4.0, SEWER_BROWN),
    "consumers": ("pentagon", 4.0, "#8e6bb8"),
    "nodes": ("circle", 2.2, "white"),
    "sewer_nodes": ("circle", 2.2, "#f7dc8a"),
}
LINES = {
    "pipes": ("#1a70c4", "0.6"),
    "sewer_pipes": (SEWER_BROWN, "0.6"),
    "streets": ("#c9ced4", "0.5"),
    "contours": ("#d9c9b0", "0.15"),
}


def style_drawing(layer: Any, name: str) -> None:
    """`name` is that of the layer's table."""
    if name in POINTS:
        symbol = marker(*POINTS[name])
    elif name in LINES:
        symbol = QgsLineSymbol.createSimple(dict(zip(("color", "width"), LINES[name], strict=True)))
    else:
        symbol = QgsFillSymbol.createSimple(
            {"color": "226,200,140,70", "outline_color": "160,135,105,150"}
        )
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
