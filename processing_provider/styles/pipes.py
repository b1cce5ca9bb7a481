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

from ...engine.base.arrays import Floats, Ints
from ...engine.base.language import figure, tr
from ...engine.columns import VALVE_KINDS, Pipes
from .parts import fixed, label, marker, on_page_mm, quoted, set_labels, set_rules, text_format

RAMP = np.array([(64, 176, 208), (26, 112, 196), (38, 52, 150), (122, 30, 130)])
THINNEST_MM, THICKEST_MM = 0.45, 1.7
OLD_RAMP = np.array([(150, 156, 163), (62, 68, 76)])
IS_NEW = '"existing" IS NOT 1'
ARROW_FROM_MM, SIZE_FROM_MM, FULL_LABEL_FROM_MM = 7, 14, 27
IN_SERVICE = '"fed" IS NOT 0 AND "status" IS NOT \'closed\''
DEVICE_FILL, DEVICE_INK = "#ffd75e", "#5a3d00"


def style_pipes(layer: Any, pipes: Pipes) -> None:
    sizes = pipes.dn_mm[~np.isnan(pipes.dn_mm) & ~pipes.is_device & ~pipes.is_existing]
    any_fed = bool(pipes.fed.any())
    in_service = IN_SERVICE if any_fed else "\"status\" IS NOT 'closed'"
    rules = old_size_rules(pipes.dn_mm[pipes.is_existing & ~pipes.is_device], in_service)
    rules += size_rules(sizes, RAMP, f"{in_service} AND {IS_NEW}")
    if (pipes.status == "closed").any():
        rules.append((tr("Closed"), "\"status\" = 'closed'", flow_line("#444444", 0.45, "dot")))
    if any_fed and not pipes.fed.all():
        rules.append(
            (tr("Not reached by a source"), '"fed" = 0', flow_line("#d0432f", 0.45, "dash"))
        )
    rules.append(
        (tr("Other size") if len(sizes) else tr("Pipe"), "ELSE", flow_line("#5b7083", 0.5))
    )
    set_rules(layer, [*rules, *_device_rules(pipes)])

    size = """if("parallel" > 1, round("parallel") || '×Ø', 'Ø') || round("dn_mm")"""
    flow, loss, velocity = fixed('abs("flow_ls")'), fixed('"loss_m"'), fixed('"v_ms"')
    above = f"""{size} || '–', round("length_m"), '–', {flow}"""
    metres = quoted(" " + tr("m"))
    solved = f"concat({above}, '\\n', {loss}, '–' || {velocity})"
    full = f"""if("flow_ls" IS NULL, "id" || '\\n' || round("length_m") || {metres}, {solved})"""
    page_mm = f"if({_of_kind('pump', *VALVE_KINDS)}, 0, {on_page_mm('length_m')})"
    litres, lift = quoted(f" {tr('l/s')}, "), fixed('-"loss_m"')
    device = f"""concat("id", '\\n' || {flow} || {litres} || {lift} || {metres})"""
    beside = label(
        device, text_format(7, DEVICE_INK, bold=True), QgsPalLayerSettings.Placement.AroundPoint, 8
    )
    beside.dist, beside.geometryGeneratorEnabled = 3, True
    beside.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
    set_labels(
        layer,
        [
            (tr("Pumps and valves"), _of_kind("pump", "prv", "psv", "fcv", "pbv"), beside),
            (
                tr("Size-length-flow, loss-velocity"),
                f"{page_mm} >= {FULL_LABEL_FROM_MM}",
                fraction_label(full),
            ),
            (
                tr("Size"),
                f"{page_mm} >= {SIZE_FROM_MM} AND {page_mm} < {FULL_LABEL_FROM_MM}",
                fraction_label(f"{size} || '\\n '"),
            ),
        ],
    )


def size_rules(dn_mm: Floats, ramp: Ints, condition: str) -> list[tuple[str, str, Any]]:
    sizes = np.unique(dn_mm[~np.isnan(dn_mm)])
    rules = []
    for size, share in zip(sizes, np.linspace(0, min(1, len(sizes) / 4), len(sizes)), strict=True):
        rgb = (int(np.interp(share, np.linspace(0, 1, len(ramp)), band)) for band in ramp.T)
        line = flow_line(QColor(*rgb).name(), THINNEST_MM + share * (THICKEST_MM - THINNEST_MM))
        rules.append(("Ø" + figure(size), f'"dn_mm" = {size:.17g} AND {condition}', line))
    return rules


def old_size_rules(dn_mm: Floats, condition: str) -> list[tuple[str, str, Any]]:
    """Existing pipes are grey, so that colour shows what is to be built."""
    rules = size_rules(dn_mm, OLD_RAMP, f"{condition} AND NOT ({IS_NEW})")
    return [(f"{title} ({tr('existing')})", within, line) for title, within, line in rules]


def _of_kind(*kinds: str) -> str:
    return f"""coalesce("kind" IN ({", ".join(map(quoted, kinds))}), 0)"""


def _device_rules(pipes: Pipes) -> list[tuple[str, str, Any]]:
    """A sign halfway along the line, which points the way that the device works."""
    rules = []
    for title, kinds, shapes in (
        (tr("Check valve"), ("cv",), [marker("filled_arrowhead", 3.4, DEVICE_FILL, DEVICE_INK)]),
        (tr("Valve"), ("tcv", "gpv"), [marker("diamond", 1.8, DEVICE_FILL, DEVICE_INK)]),
        (
            tr("Regulating valve"),
            ("prv", "psv", "fcv", "pbv"),
            [marker("diamond", 5.2, DEVICE_FILL, DEVICE_INK), _pointer()],
        ),
        (tr("Pump"), ("pump",), [marker("circle", 4.6, "white", DEVICE_INK, 0.4), _pointer()]),
    ):
        if pipes.is_kind(*kinds).any():
            symbol = QgsLineSymbol.createSimple({"color": DEVICE_INK, "width": "0.3"})
            for shape in shapes:
                symbol.appendSymbolLayer(_halfway(shape))
            rules.append((title, _of_kind(*kinds), symbol))
    return rules


def _pointer() -> Any:
    symbol = marker("equilateral_triangle", 2.8, DEVICE_INK, DEVICE_INK, 0.0)
    symbol.setAngle(90)
    return symbol


def _halfway(sign: Any) -> Any:
    part = QgsMarkerLineSymbolLayer.create({"placement": "centralpoint", "rotate": "1"})
    part.setSubSymbol(sign)
    return part


def flow_line(colour: str, width_mm: float, pattern: str = "solid") -> Any:
    symbol = QgsLineSymbol.createSimple(
        {"color": colour, "width": f"{width_mm:.2f}", "line_style": pattern, "joinstyle": "round"}
    )
    head = marker("filled_arrowhead", 2.2 + 1.3 * width_mm, colour, colour, 0.0)
    head.setDataDefinedAngle(QgsProperty.fromExpression('if("flow_ls" < 0, 180, 0)'))
    arrow = _halfway(head)
    shown = f'coalesce(abs("flow_ls") >= 0.005 AND {on_page_mm("length_m")} >= {ARROW_FROM_MM}, 0)'
    arrow.setDataDefinedProperty(
        QgsSymbolLayer.Property.PropertyLayerEnabled, QgsProperty.fromExpression(shown)
    )
    symbol.appendSymbolLayer(arrow)
    return symbol


def fraction_label(expression: str, colour: str = "#12335c") -> Any:
    """Two lines of text with the pipe running between them, like a fraction."""
    style = text_format(7, colour)
    style.setLineHeight(1.95)
    settings = label(expression, style, QgsPalLayerSettings.Placement.Line, 6)
    settings.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
    return settings
