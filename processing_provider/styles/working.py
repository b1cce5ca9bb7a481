"""The layers that show the working: loops and isolines."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsLabeling, QgsLineSymbol, QgsPalLayerSettings

from ...engine.base.language import decimal_mark, tr
from ...engine.columns import Isolines, LoopOutlines
from .parts import fixed, label, set_labels, set_rules, text_format

HEAD_BLUE, FREE_GREEN = "#5a8fd0", "#23804f"


def style_loops(layer: Any, loops: LoopOutlines) -> None:
    tint = QgsFillSymbol.createSimple({"color": "35,128,79,18", "outline_style": "no"})
    set_rules(layer, [(tr("Loop"), "", tint)])
    text = f"concat('↻', id, '\\nΔh = ', {fixed('dh_m')})"
    style = text_format(8, FREE_GREEN, bold=True)
    settings = label(text, style, QgsPalLayerSettings.Placement.Horizontal, 5)
    settings.fitInPolygonOnly = True
    settings.obstacleSettings().setIsObstacle(False)
    set_labels(layer, [(tr("Misclosure"), "", settings)])


def style_isolines(layer: Any, isolines: Isolines) -> None:
    rules, labels = [], []
    for title, kind, colour, pattern in (
        (tr("Isolines of head, m"), "head", HEAD_BLUE, "solid"),
        (tr("Isolines of free head, m"), "free", FREE_GREEN, "dash"),
    ):
        condition = f"kind = '{kind}'"
        line = QgsLineSymbol.createSimple({"color": colour, "width": "0.22", "line_style": pattern})
        text = f"replace(to_string(level_m), '.', '{decimal_mark()}')"
        settings = label(text, text_format(6.5, colour), QgsPalLayerSettings.Placement.Line, 3)
        settings.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
        settings.obstacleSettings().setIsObstacle(False)
        rules.append((title, condition, line))
        labels.append((title, condition, settings))
    set_rules(layer, rules)
    set_labels(layer, labels)
