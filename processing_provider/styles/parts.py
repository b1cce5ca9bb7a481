"""The pieces that the styles are built from."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsTextFormat,
)
from qgis.PyQt.QtGui import QColor

from ...engine.base.language import decimal_mark, fill, tr

INK = "#1d2733"


def on_page_mm(column: str) -> str:
    """An expression for how long a distance in metres comes out at the map's scale."""
    return f'("{column}" * 1000 / @map_scale)'


def fixed(expression: str, decimals: int = 2) -> str:
    """An expression for a number with its trailing zeros, and no thousands separator."""
    english = f"format_number(round({expression}, {decimals}) + 0, {decimals}, 'en')"
    return f"replace(replace({english}, ',', ''), '.', '{decimal_mark()}')"


def quoted(text: str) -> str:
    return QgsExpression.quotedString(text)


def marker(
    shape: str, size_mm: float, colour: str, outline: str = INK, width_mm: float = 0.2
) -> Any:
    details = {"name": shape, "size": size_mm, "color": colour, "outline_color": outline}
    details["outline_width"] = width_mm
    return QgsMarkerSymbol.createSimple({key: str(value) for key, value in details.items()})


def set_rules(layer: Any, rules: Iterable[tuple[str, str, Any]]) -> None:
    """Rules are (legend text, filter, symbol); later ones are drawn on top."""
    root = QgsRuleBasedRenderer.Rule(None)
    for level, (title, condition, symbol) in enumerate(rules):
        for part in symbol.symbolLayers():
            part.setRenderingPass(level)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, title))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def classes(column: str, breaks: Sequence[float], unit: str) -> list[tuple[str, str]]:
    """The legend text and the filter of each class, from the lowest."""
    titles = [
        tr("under {high:g} {unit}", high=breaks[0], unit=tr(unit)),
        *(fill("{a:g}–{b:g} {unit}", a=a, b=b, unit=tr(unit)) for a, b in pairwise(breaks)),
        tr("{low:g} {unit} and more", low=breaks[-1], unit=tr(unit)),
    ]
    value, bounds = f'round("{column}", 2)', pairwise((-1e9, *breaks, 1e9))
    filters = (f"{value} >= {low:g} AND {value} < {high:g}" for low, high in bounds)
    return list(zip(titles, filters, strict=True))


def text_format(size_pt: float, colour: str, bold: bool = False, halo: bool = True) -> Any:
    style = QgsTextFormat()
    font = style.font()
    font.setBold(bold)
    style.setFont(font)
    style.setSize(size_pt)
    style.setColor(QColor(colour))
    style.buffer().setEnabled(halo)
    style.buffer().setSize(0.6)
    style.buffer().setColor(QColor("white"))
    return style


def label(expression: str, style: Any, placement: Any, priority: int) -> Any:
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.placement, settings.priority = placement, priority
    settings.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
    settings.setFormat(style)
    return settings


def set_labels(layer: Any, rules: Iterable[tuple[str, str, Any]]) -> None:
    """Rules are (description, filter, label settings)."""
    root = QgsRuleBasedLabeling.Rule(None)
    for title, condition, settings in rules:
        root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, 0, condition, title))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)
