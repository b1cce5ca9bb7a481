"""The layers that lie under and over a network: quarters and findings."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsPalLayerSettings

from ...engine.base.language import tr
from ...engine.columns import Findings, Quarters
from .parts import fixed, label, marker, quoted, set_labels, set_rules, text_format

QUARTER_LABEL_FROM_MM = 20


def style_quarters(layer: Any, quarters: Quarters) -> None:
    # See-through, so that contours or a base map show.
    classes = (
        (tr("1–2 storeys"), '"storeys" <= 2', "226,200,140,60"),
        (tr("3–5 storeys"), '"storeys" > 2 AND "storeys" <= 5', "205,160,105,70"),
        (tr("6 storeys and more"), '"storeys" > 5', "170,105,80,85"),
    )
    outline = {"outline_color": "160,135,105,150", "outline_width": "0.12"}
    set_rules(
        layer,
        [
            (title, condition, QgsFillSymbol.createSimple({"color": colour, **outline}))
            for title, condition, colour in classes
        ],
    )
    hectares, people = quoted(" " + tr("ha")), quoted(" " + tr("people"))
    text = f"concat(id, '\\n', {fixed('area_ha')}, {hectares}, '\\n', round(people), {people})"
    style = text_format(6.5, "#8a6f50", halo=False)
    settings = label(text, style, QgsPalLayerSettings.Placement.Horizontal, 1)
    settings.fitInPolygonOnly = True
    settings.obstacleSettings().setIsObstacle(False)
    roomy = f'sqrt("area_ha" * 10000) * 1000 / @map_scale >= {QUARTER_LABEL_FROM_MM}'
    set_labels(layer, [(tr("Number, area, people"), roomy, settings)])


def style_findings(layer: Any, findings: Findings) -> None:
    """Rings, so that what they point at stays visible."""
    clear = "0,0,0,0"
    set_rules(
        layer,
        [
            (tr("Remark"), "\"severity\" = 'info'", marker("circle", 3.4, clear, "#7a8794", 0.25)),
            (
                tr("Warning"),
                "\"severity\" = 'warning'",
                marker("circle", 4, clear, "#f08c00", 0.35),
            ),
            (tr("Error"), "\"severity\" = 'error'", marker("diamond", 5.5, clear, "#d7191c", 0.5)),
        ],
    )
    layer.setDisplayExpression('"message"')
