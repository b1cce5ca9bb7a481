"""Nodes by free head, labelled with head, ground and free head."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qgis.core import (
    QgsPalLayerSettings,
    QgsProperty,
    QgsSimpleLineCallout,
    QgsSymbolLayer,
    QgsTextBackgroundSettings,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...engine.base.language import tr
from ...engine.columns import Nodes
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

BREAKS_M = (20, 30, 40, 50)
COLOURS = ("#fff7c2", "#f6dc5a", "#a6d05b", "#3fa76a", "#14625a")
SOURCE_BLUE, ALARM_RED, OVER_MAGENTA = "#0b4fb3", "#d7191c", "#c51b9d"
NAME_FROM_MM, HEADS_FROM_MM = 9, 26

IS_SOURCE = "\"kind\" IN ('source', 'tower', 'tank')"
IS_DICTATING = '"dictating" IS 1'
IS_SHORT = 'coalesce("excess_m", 0) < -0.005'
IS_OVER = 'coalesce("over_m", 0) > 0.005'


def style_nodes(layer: Any, nodes: Nodes) -> None:
    has_heads = not np.isnan(nodes.free_m).all()
    rules = [
        (
            tr("No head") if has_heads else tr("Node"),
            '"free_m" IS NULL AND "elev_m" IS NOT NULL',
            dot("white"),
        )
    ]
    if np.isnan(nodes.elev_m).any():
        rules.append((tr("No ground height"), '"elev_m" IS NULL', dot("#9aa3ab")))
    if has_heads:
        rules += free_head_rules(f"NOT ({IS_SHORT} OR {IS_OVER})", dot)
        rules.append((tr("Over the limit"), IS_OVER, dot(OVER_MAGENTA)))
        rules.append((tr("Short of head"), IS_SHORT, dot(ALARM_RED)))
        rules.append(
            (tr("Dictating node"), IS_DICTATING, marker("star", 6, ALARM_RED, "white", 0.3))
        )
    for kind, title, shape in (
        ("valve", tr("Valve"), "diamond"),
        ("hydrant", tr("Hydrant"), "pentagon"),
    ):
        if (nodes.kind == kind).any():
            rules.append((title, f"\"kind\" = '{kind}'", marker(shape, 3.6, "0,0,0,0", INK, 0.3)))
    rules.append(source_rule())
    set_rules(layer, rules)

    heads = ", ".join(f"'\\n' || {fixed(name)}" for name in ("head_m", "elev_m", "free_m"))

    def titled(word: str) -> str:
        return f"concat({quoted(word)}, ' ', id, {heads})"

    ordinary, room_mm = f"NOT ({IS_SOURCE} OR {IS_DICTATING})", on_page_mm("room_m")
    set_labels(
        layer,
        [
            (tr("Source"), IS_SOURCE, boxed(titled(tr("Source")), SOURCE_BLUE)),
            (
                tr("Dictating node"),
                f"{IS_DICTATING} AND NOT {IS_SOURCE}",
                boxed(titled(tr("Dictating")), ALARM_RED),
            ),
            (
                tr("Head, ground, free head"),
                f"{ordinary} AND {room_mm} >= {HEADS_FROM_MM}",
                boxed(titled("№"), INK),
            ),
            (
                tr("Name"),
                f"{ordinary} AND {room_mm} >= {NAME_FROM_MM} AND {room_mm} < {HEADS_FROM_MM}",
                name_label(),
            ),
        ],
    )


def free_head_rules(ordinary: str, symbol: Callable[[str], Any]) -> list[tuple[str, str, Any]]:
    return [
        (f"{tr('Free head')} {title}", f"{within} AND {ordinary}", symbol(colour))
        for (title, within), colour in zip(classes("free_m", BREAKS_M, "m"), COLOURS, strict=True)
    ]


def source_rule() -> tuple[str, str, Any]:
    return tr("Source"), IS_SOURCE, marker("square", 4.2, SOURCE_BLUE, "white", 0.5)


def dot(colour: str) -> Any:
    """Crowded nodes shrink, so that they do not bury the pipes."""
    symbol = marker("circle", 2.4, colour)
    size_mm = f"coalesce(scale_linear({on_page_mm('room_m')}, 1, 10, 1.1, 2.4), 2.4)"
    symbol.symbolLayer(0).setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertySize, QgsProperty.fromExpression(size_mm)
    )
    return symbol


def name_label() -> Any:
    settings = label('"id"', text_format(6.5, INK), QgsPalLayerSettings.Placement.AroundPoint, 4)
    settings.dist = 1.3
    return settings


def boxed(expression: str, colour: str) -> Any:
    stands_out = colour != INK
    style = text_format(7.5 if stands_out else 6.5, colour, bold=stands_out, halo=False)
    box = QgsTextBackgroundSettings()
    box.setEnabled(True)
    box.setSize(QSizeF(0.6, 0.2))
    box.setFillColor(QColor(255, 255, 255, 235))
    box.setStrokeColor(QColor(colour if stands_out else "#8793a0"))
    box.setStrokeWidth(0.3 if stands_out else 0.12)
    style.setBackground(box)
    placement = QgsPalLayerSettings.Placement.AroundPoint
    settings = label(expression, style, placement, 10 if stands_out else 7)
    settings.dist, settings.displayAll = (4.5 if stands_out else 3.0), stands_out
    settings.zIndex = 2 if stands_out else 1
    callout = QgsSimpleLineCallout()
    callout.setEnabled(True)
    callout.lineSymbol().setWidth(0.12)
    settings.setCallout(callout)
    return settings
