"""Plain symbols for the layers that a user draws."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsPalLayerSettings, QgsSingleSymbolRenderer

from ...engine.base.palette import SEWER_BROWN
from .nodes import SOURCE_BLUE
from .parts import fixed, label, marker, set_labels, text_format

POINTS = {
    "sources": ("square", 4.0, SOURCE_BLUE),
    "outfalls": ("square", 4.0, SEWER_BROWN),
    "consumers": ("pentagon", 4.0, "#8e6bb8"),
    "nodes": ("circle", 1.0, "white"),
    "sewer_nodes": ("circle", 1.0, "#f7dc8a"),
    "valves": ("diamond", 2.2, "white"),
    "hydrants": ("pentagon", 2.4, "#f4a6a0"),
    "spot_heights": ("cross", 2.4, "#8a6f50"),
}
LINES = {
    "pipes": ("#1a70c4", "0.3"),
    "sewer_pipes": (SEWER_BROWN, "0.3"),
    "streets": ("#c9ced4", "0.5"),
    "contours": ("#c9a97c", "0.2"),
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
    if name == "spot_heights":
        height = label(
            fixed('"height_m"'),
            text_format(7, "#8a6f50"),
            QgsPalLayerSettings.Placement.AroundPoint,
            2,
        )
        height.dist = 1.5
        set_labels(layer, [("", "", height)])
