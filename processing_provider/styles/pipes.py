"""Pipes by size, with flow arrows, and size-length-flow over loss-velocity."""

from typing import Any

import numpy as np
from qgis.core import (
    QgsLabeling,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsSymbolLayer,
)
from qgis.PyQt.QtGui import QColor

from ...engine.columns import Pipes
from ...engine.language import figure, tr
from .parts import fixed, label, marker, on_page_mm, quoted, set_labels, set_rules, text_format

RAMP = np.array([(64, 176, 208), (26, 112, 196), (38, 52, 150), (122, 30, 130)])
THINNEST_MM, THICKEST_MM = 0.45, 1.7
ARROW_FROM_MM, SIZE_FROM_MM, FULL_LABEL_FROM_MM = 7, 14, 27
IN_SERVICE = '"fed" IS NOT 0 AND "status" IS NOT \'closed\''


def style_pipes(layer: Any, pipes: Pipes) -> None:
    sizes = np.unique(pipes.dn_mm[~np.isnan(pipes.dn_mm)])
    any_fed = bool(pipes.fed.any())
    in_service = IN_SERVICE if any_fed else "\"status\" IS NOT 'closed'"
    rules = []
    for size, share in zip(sizes, np.linspace(0, min(1, len(sizes) / 4), len(sizes)), strict=True):
        rgb = (int(np.interp(share, np.linspace(0, 1, len(RAMP)), band)) for band in RAMP.T)
        line = _line(QColor(*rgb).name(), THINNEST_MM + share * (THICKEST_MM - THINNEST_MM))
        rules.append(("Ø" + figure(size), f'"dn_mm" = {size:.17g} AND {in_service}', line))
    if (pipes.status == "closed").any():
        rules.append((tr("Closed"), "\"status\" = 'closed'", _line("#444444", 0.45, "dot")))
    if any_fed and not pipes.fed.all():
        rules.append((tr("Not reached by a source"), '"fed" = 0', _line("#d0432f", 0.45, "dash")))
    rules.append((tr("Other size") if len(sizes) else tr("Pipe"), "ELSE", _line("#5b7083", 0.5)))
    set_rules(layer, rules)

    size = "'Ø' || round(\"dn_mm\")"
    flow, loss, velocity = fixed('abs("flow_ls")'), fixed('"loss_m"'), fixed('"v_ms"')
    above = f"""{size} || '–', round("length_m"), '–', {flow}"""
    metres = quoted(" " + tr("m"))
    solved = f"concat({above}, '\\n', {loss}, '–' || {velocity})"
    full = f"""if("flow_ls" IS NULL, "id" || '\\n' || round("length_m") || {metres}, {solved})"""
    page_mm = on_page_mm("length_m")
    set_labels(
        layer,
        [
            (
                tr("Size-length-flow, loss-velocity"),
                f"{page_mm} >= {FULL_LABEL_FROM_MM}",
                _label(full),
            ),
            (
                tr("Size"),
                f"{page_mm} >= {SIZE_FROM_MM} AND {page_mm} < {FULL_LABEL_FROM_MM}",
                _label(f"{size} || '\\n '"),
            ),
        ],
    )


def _line(colour: str, width_mm: float, pattern: str = "solid") -> Any:
    symbol = QgsLineSymbol.createSimple(
        {"color": colour, "width": f"{width_mm:.2f}", "line_style": pattern, "joinstyle": "round"}
    )
    head = marker("filled_arrowhead", 2.2 + 1.3 * width_mm, colour, colour, 0.0)
    head.setDataDefinedAngle(QgsProperty.fromExpression('if("flow_ls" < 0, 180, 0)'))
    arrow = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint", "rotate": "1"})
    arrow.setSubSymbol(head)
    shown = f'coalesce(abs("flow_ls") >= 0.005 AND {on_page_mm("length_m")} >= {ARROW_FROM_MM}, 0)'
    arrow.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyLayerEnabled, QgsProperty.fromExpression(shown)
    )
    symbol.appendSymbolLayer(arrow)
    return symbol


def _label(expression: str) -> Any:
    """Two lines of text with the pipe running between them, like a fraction."""
    style = text_format(7, "#12335c")
    style.setLineHeight(1.95)
    settings = label(expression, style, QgsPalLayerSettings.Placement.Line, 6)
    settings.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
    return settings
