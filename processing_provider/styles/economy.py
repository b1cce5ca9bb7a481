"""Nodes by the head that they waste, and pressure zones."""

from typing import Any

import numpy as np
from qgis.core import QgsFillSymbol, QgsPalLayerSettings, QgsProperty
from qgis.PyQt.QtGui import QColor

from ...engine.base.language import tr
from ...engine.base.palette import EXCESS_BREAKS_M, EXCESS_COLOURS, SERIES
from ...engine.columns import Nodes, PressureZones
from .nodes import source_rule
from .parts import (
    INK,
    classes,
    fixed,
    label,
    marker,
    on_page_mm,
    quoted,
    set_labels,
    set_rules,
    text_format,
)

SMALLEST_MM, LARGEST_MM = 1.2, 8.0


def style_waste(layer: Any, nodes: Nodes) -> None:
    """The colour is the excess head, and the area the excess power."""
    most_kw = max(np.nan_to_num(nodes.excess_kw).max(), 1e-9)
    largest_mm = np.clip(50 / np.sqrt(len(nodes)), 3.5, LARGEST_MM)
    share = f'max(coalesce("excess_kw", 0), 0) / {most_kw:.9f}'
    size = f"max({SMALLEST_MM}, {largest_mm:.2f} * sqrt({share}))"
    rules = []
    for (title, within), colour in zip(
        classes("excess_m", EXCESS_BREAKS_M, "m"), EXCESS_COLOURS, strict=True
    ):
        symbol = marker("circle", 3, colour)
        symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
        rules.append((f"{tr('Excess head')} {title}", within, symbol))
    set_rules(layer, [*rules, source_rule()])
    text = f"{fixed('excess_kw')} || {quoted(' ' + tr('kW'))}"
    settings = label(text, text_format(6.5, INK), QgsPalLayerSettings.Placement.AroundPoint, 4)
    settings.dist = largest_mm / 2
    set_labels(
        layer, [(tr("Excess power"), f'"excess_kw" > 0 AND {on_page_mm("room_m")} >= 14', settings)]
    )


def style_zones(layer: Any, zones: PressureZones) -> None:
    rules = []
    for place, name in enumerate(zones.id):
        colour = QColor(SERIES[place % len(SERIES)])
        colour.setAlpha(60)
        symbol = QgsFillSymbol.createSimple({"outline_style": "no"})
        symbol.setColor(colour)
        rules.append((f"{tr('Zone')} {name}", f'"id" = {quoted(name)}', symbol))
    set_rules(layer, rules)
    word, metres = quoted(tr("Zone") + " "), quoted(" " + tr("m"))
    text = f"concat({word}, id, '\\n', {fixed('head_m', 1)}, {metres})"
    settings = label(
        text, text_format(9, INK, bold=True), QgsPalLayerSettings.Placement.Horizontal, 9
    )
    settings.obstacleSettings().setIsObstacle(False)
    set_labels(layer, [(tr("Zone"), "", settings)])
