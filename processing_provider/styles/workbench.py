"""What only the dock's map shows: the marks of a case, trial sizes and a variant's differences."""

from typing import Any

from qgis.core import QgsLineSymbol, QgsPalLayerSettings, QgsRuleBasedRenderer

from ...engine.base.language import tr
from ...engine.base.table import Table
from ...engine.columns import CaseMarks, Differences, Pipes
from .nodes import ALARM_RED
from .parts import INK, label, marker, set_labels, set_rules, text_format


def _line(colour: str, width_mm: float, pattern: str = "solid") -> Any:
    return QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width_mm), "line_style": pattern}
    )


def style_case_marks(layer: Any, marks: CaseMarks) -> None:
    rules = [
        (tr("No water"), "dry", marker("circle", 3.4, "#3a3a3a", "white", 0.3)),
        (tr("Valve to close"), "valve", marker("diamond", 4.4, "#ffd75e", INK, 0.4)),
        (tr("Burst"), "burst", marker("cross2", 6, ALARM_RED, ALARM_RED, 1.0)),
        (tr("Fire"), "fire", marker("triangle", 7, "#ff8c1a", ALARM_RED, 0.6)),
    ]
    set_rules(layer, [(title, f"\"kind\" = '{kind}'", sign) for title, kind, sign in rules])
    text = label(
        '"label"',
        text_format(8, ALARM_RED, bold=True),
        QgsPalLayerSettings.Placement.AroundPoint,
        9,
    )
    text.dist = 3.5
    set_labels(layer, [(tr("Name"), '"label" IS NOT NULL', text)])


def style_differences(layer: Any, differences: Differences) -> None:
    rules = [
        (tr("Only in the variant"), "removed", _line("215,25,28,170", 2.0, "dot")),
        (tr("Only in the design"), "added", _line("27,160,70,170", 2.6)),
        (tr("Larger than in the variant"), "larger", _line("240,140,0,170", 2.6)),
        (tr("Smaller than in the variant"), "smaller", _line("197,27,157,150", 2.6)),
    ]
    set_rules(layer, [(title, f"\"change\" = '{kind}'", line) for title, kind, line in rules])
    sizes = """concat('Ø' || round("was_mm"), ' → ', 'Ø' || round("dn_mm"))"""
    text = label(
        sizes, text_format(8, "#8f3a00", bold=True), QgsPalLayerSettings.Placement.Line, 10
    )
    text.dist = 2
    set_labels(layer, [(tr("Size"), "", text)])


def with_live_rules(layer: Any, table: Table) -> None:
    """A pipe of trial size is dashed with yellow."""
    if isinstance(table, Pipes) and (table.sized_by == "trial").any():
        gaps = _line("#ffd75e", 0.45, "dash")
        gaps.symbolLayer(0).setRenderingPass(len(layer.renderer().rootRule().children()))
        rule = QgsRuleBasedRenderer.Rule(gaps, 0, 0, "\"sized_by\" = 'trial'", tr("Trial size"))
        layer.renderer().rootRule().appendChild(rule)
