"""Fittings, crossings and the outlines of the sheets."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsPalLayerSettings

from ...engine.base.language import tr
from ...engine.base.table import Table
from ...engine.report.sheets import paper as paper  # the print layout has the same parts
from .existing import AROUND, UNKNOWN_GREY, beside
from .nodes import ALARM_RED
from .parts import INK, label, marker, quoted, set_labels, set_rules, text_format

LABELLED_TO_SCALE = 5000
NEAR = f"@map_scale <= {LABELLED_TO_SCALE}"


def style_fittings(layer: Any, fittings: Table) -> None:
    looks = (
        ("washout", tr("Washout"), marker("square", 3.4, "#8a6f50", "white")),
        ("air_valve", tr("Air valve"), marker("triangle", 3.6, "#7fd0f0")),
        ("valve", tr("Valve"), marker("diamond", 3.0, INK, "white")),
        ("hydrant", tr("Hydrant"), marker("circle", 2.2, ALARM_RED, "white")),
    )
    set_rules(layer, [(title, f"\"kind\" = '{kind}'", sign) for kind, title, sign in looks])
    set_labels(layer, [(tr("Name"), NEAR, beside("id", AROUND, priority=4))])


def style_crossings(layer: Any, crossings: Table) -> None:
    cased = '"casing_m" > 0'
    rules = [
        (
            tr("Crossing"),
            'coalesce("casing_m", 0) = 0',
            marker("cross2", 2.4, INK, UNKNOWN_GREY, 0.5),
        ),
        (tr("Casing needed"), cased, marker("cross2", 2.8, INK, "#e08214", 0.7)),
    ]
    set_rules(layer, rules)
    text = f"concat(round(casing_m), {quoted(' ' + tr('m'))})"
    set_labels(
        layer, [(tr("Casing needed"), f"{cased} AND {NEAR}", beside(text, AROUND, priority=3))]
    )


def style_sheets(layer: Any, sheets: Table | None = None) -> None:
    look = {"style": "no", "outline_color": UNKNOWN_GREY, "outline_style": "dash"}
    set_rules(layer, [(tr("Sheet"), "", QgsFillSymbol.createSimple(look))])
    inside = QgsPalLayerSettings.Placement.Horizontal
    number = label("round(sheet)", text_format(14, UNKNOWN_GREY), inside, 2)
    set_labels(layer, [(tr("Sheet"), "", number)])
