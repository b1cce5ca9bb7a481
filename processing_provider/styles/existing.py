"""Segments, hydrants, works, connections, and the spare flows of both networks."""

from typing import Any

from qgis.core import QgsFillSymbol, QgsLineSymbol, QgsPalLayerSettings, QgsProperty, QgsSymbolLayer

from ...engine.base.language import tr
from ...engine.base.palette import (
    FIRE_BREAKS_LS,
    FIRE_COLOURS,
    SEWER_BROWN,
    SPARE_BREAKS_LS,
    UNREACHED_TINT,
    WORK_COLOURS,
)
from ...engine.base.table import Table
from .cases import CUT_BREAKS, CUT_COLOURS, CUT_RED, LABEL_FROM_MM
from .nodes import ALARM_RED, boxed, dot, source_rule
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
from .pipes import flow_line

YES_GREEN, UNKNOWN_GREY = "#23804f", "#7a8794"
AROUND, ALONG = QgsPalLayerSettings.Placement.AroundPoint, QgsPalLayerSettings.Placement.Line


def _line(colour: str, width_mm: float, pattern: str = "solid") -> Any:
    look = {"color": colour, "width": str(width_mm), "line_style": pattern, "capstyle": "flat"}
    return QgsLineSymbol.createSimple(look)


def beside(expression: str, placement: Any, colour: str = INK, priority: int = 6) -> Any:
    settings = label(expression, text_format(7, colour), placement, priority)
    settings.dist = 1.6
    return settings


def style_segments(layer: Any, segments: Table) -> None:
    holds = '"burst_ok" IS NOT 0'
    steps = zip(classes("cut_people", CUT_BREAKS, "people"), CUT_COLOURS, strict=True)
    rules = [
        (f"{tr('Cuts off')} {title}", f'{holds} AND "cut_ok" = 1 AND {within}', _line(colour, 1.2))
        for (title, within), colour in steps
    ]
    rules.append((tr("Cuts off too much"), f'{holds} AND "cut_ok" = 0', _line(CUT_RED, 1.6)))
    set_rules(layer, [*rules, (tr("Heads fail"), '"burst_ok" = 0', _line(ALARM_RED, 1.6))])
    text = f"concat(id, ': ', round(cut_people), {quoted(' ' + tr('people'))})"
    set_labels(layer, [(tr("Segment"), f"{on_page_mm('length_m')} >= 25", beside(text, ALONG))])


def style_valve_sites(layer: Any, sites: Table) -> None:
    set_rules(layer, [(tr("Add a valve"), "", marker("cross_fill", 4, "#2ca25f", "white", 0.3))])
    text = f"concat('№', round(rank), ': ', {fixed('percent', 1)}, ' %')"
    set_labels(layer, [(tr("Gain"), "", beside(text, AROUND, YES_GREEN, 8))])


def style_hydrants(layer: Any, hydrants: Table) -> None:
    steps = zip(classes("avail_ls", FIRE_BREAKS_LS, "l/s"), FIRE_COLOURS, strict=True)
    rules = [
        (f"{tr('Fire flow')} {title}", within, marker("circle", 3.4, colour))
        for (title, within), colour in steps
    ]
    ring = marker("circle", 5.4, "0,0,0,0", ALARM_RED, 0.6)
    set_rules(layer, [*rules, (tr("Its fire fails"), '"passes" = 0', ring)])
    text = f"concat(id, '\\n', round(avail_ls), {quoted(' ' + tr('l/s'))})"
    set_labels(layer, [(tr("Hydrant"), "", beside(text, AROUND, priority=8))])


def style_unreached(layer: Any, unreached: Table) -> None:
    look = {"color": UNREACHED_TINT, "outline_color": ALARM_RED, "outline_width": "0.1"}
    symbol = QgsFillSymbol.createSimple(look)
    symbol.setOpacity(0.6)
    set_rules(layer, [(tr("Out of reach"), "", symbol)])


def style_works(layer: Any, works: Table) -> None:
    rules = [
        (title, f'"chosen" = 1 AND "work" = \'{work}\'', _line(WORK_COLOURS[work], 1.8, pattern))
        for work, title, pattern in (
            ("replace", tr("Replace"), "solid"),
            ("parallel", tr("Lay a second pipe"), "dash"),
        )
    ]
    set_rules(layer, rules)
    text = "concat('Ø', round(old_mm), if(work = 'replace', ' → Ø', ' + Ø'), round(dn_mm))"
    set_labels(layer, [(tr("Work"), '"chosen" = 1', beside(text, ALONG, ALARM_RED, 8))])


def style_connections(layer: Any, connections: Table) -> None:
    rules, labels = [], []
    for word, condition, colour in (
        (tr("can connect"), '"passes" = 1', YES_GREEN),
        (tr("CANNOT connect"), '"passes" = 0', ALARM_RED),
        (tr("not checked"), '"passes" IS NULL', UNKNOWN_GREY),
    ):
        rules.append((word, condition, _line(colour, 1.0)))
        settings = boxed(f"concat(id, ': ', {quoted(word)})", colour)
        settings.geometryGenerator, settings.geometryGeneratorEnabled = (
            "start_point($geometry)",
            True,
        )
        labels.append((word, condition, settings))
    set_rules(layer, rules)
    set_labels(layer, labels)


def style_spare_nodes(layer: Any, nodes: Table) -> None:
    steps = zip(classes("spare_ls", SPARE_BREAKS_LS, "l/s"), FIRE_COLOURS, strict=True)
    rules = [
        (f"{tr('Spare flow')} {title}", within, dot(colour)) for (title, within), colour in steps
    ]
    set_rules(layer, [*rules, source_rule()])
    roomy = f"{on_page_mm('room_m')} >= {LABEL_FROM_MM}"
    set_labels(layer, [(tr("Spare flow"), roomy, beside(fixed("spare_ls", 1), AROUND, priority=4))])


def style_spare_sewers(layer: Any, pipes: Table) -> None:
    """A dashed pipe has unchecked links below it, so its figure is only an upper bound."""
    rules = []
    for (title, within), colour in zip(
        classes("onward_ls", SPARE_BREAKS_LS, "l/s"), FIRE_COLOURS, strict=True
    ):
        line = flow_line(colour, 0.9)
        pattern = QgsProperty.fromExpression("if(onward_ok = 1, 'solid', 'dash')")
        line.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyStrokeStyle, pattern
        )
        rules.append((f"{tr('Spare flow')} {title}", within, line))
    rules.append(
        (tr("Unchecked links below"), '"onward_ls" IS NULL', flow_line(UNKNOWN_GREY, 0.5, "dash"))
    )
    set_rules(
        layer,
        [*rules, (tr("Over its greatest fill"), '"spare_ls" < -0.005', flow_line(CUT_RED, 1.8))],
    )
    text = f"concat(if(onward_ok = 1, '', '≤ '), {fixed('onward_ls', 1)})"
    set_labels(layer, [(tr("Spare flow"), f"{on_page_mm('length_m')} >= 14", beside(text, ALONG))])


def style_plain_manholes(layer: Any, nodes: Table) -> None:
    """They show only where they leave room for the pipes' colours."""
    roomy, outfall = f"{on_page_mm('room_m')} >= {LABEL_FROM_MM}", "\"kind\" = 'outfall'"
    rules = [(tr("Manhole"), roomy, marker("circle", 1.4, "white"))]
    set_rules(
        layer, [*rules, (tr("Outfall"), outfall, marker("square", 3.4, SEWER_BROWN, "white", 0.4))]
    )
