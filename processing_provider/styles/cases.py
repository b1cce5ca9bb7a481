"""Nodes by the fire flow that they can give, and pipes by what a burst in them would do."""

from typing import Any

from qgis.core import QgsLineSymbol, QgsPalLayerSettings

from ...engine.base.language import tr
from ...engine.base.palette import FIRE_BREAKS_LS, FIRE_COLOURS
from ...engine.columns import Nodes, Pipes
from .nodes import ALARM_RED, IS_DICTATING, boxed, dot, source_rule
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

CUT_BREAKS, CUT_COLOURS = (100, 1000), ("#f5c04a", "#ec7f21", "#8f3a00")
CUT_RED = "#7b1040"
HEAD_BREAKS_M, HEAD_COLOURS = (15, 20), ("#7a3fa0", "#3f7fc4", "#a9c7de")
LABEL_FROM_MM = 9


def style_fire_flows(layer: Any, nodes: Nodes) -> None:
    steps = zip(classes("avail_ls", FIRE_BREAKS_LS, "l/s"), FIRE_COLOURS, strict=True)
    burning = '"burning_ls" > 0'
    rules = [
        (tr("Node"), '"avail_ls" IS NULL', dot("white")),
        *((f"{tr('Fire flow')} {title}", within, dot(colour)) for (title, within), colour in steps),
        source_rule(),
        (tr("Worst fire"), burning, marker("triangle", 6, "0,0,0,0", ALARM_RED, 0.6)),
    ]
    set_rules(layer, rules)
    flow = label(
        'round("avail_ls")', text_format(6.5, INK), QgsPalLayerSettings.Placement.AroundPoint, 4
    )
    flow.dist = 1.4
    word, litres = quoted(tr("Fire") + " "), quoted(" " + tr("l/s"))
    fire = f"'\\n' || {word} || {fixed('burning_ls', 1)} || {litres}"
    text = f"concat(id, {fire}, '\\n', {fixed('free_m')}, {quoted(' ' + tr('m'))})"
    marked = f"(coalesce({burning}, 0) OR {IS_DICTATING})"
    roomy = f"NOT {marked} AND {on_page_mm('room_m')} >= {LABEL_FROM_MM}"
    set_labels(
        layer, [(tr("Worst fire"), marked, boxed(text, ALARM_RED)), (tr("Fire flow"), roomy, flow)]
    )


def style_bursts(layer: Any, pipes: Pipes) -> None:
    def line(colour: str, width_mm: float) -> Any:
        return QgsLineSymbol.createSimple(
            {"color": colour, "width": str(width_mm), "capstyle": "round"}
        )

    holds, cuts = '"burst_ok" = 1', '"cut_ls" > 0'
    rules = [(tr("Not tried"), '"burst_ok" IS NULL', line("#b8bec5", 0.3))]
    heads = zip(classes("burst_m", HEAD_BREAKS_M, "m"), HEAD_COLOURS, (1.0, 0.7, 0.45), strict=True)
    for (title, within), colour, width_mm in reversed(list(heads)):
        condition = f"{holds} AND NOT {cuts} AND {within}"
        rules.append((f"{tr('Least free head')} {title}", condition, line(colour, width_mm)))
    cut = zip(
        classes("cut_people", CUT_BREAKS, "people"), CUT_COLOURS, (0.7, 1.1, 1.6), strict=True
    )
    for (title, within), colour, width_mm in cut:
        condition = f'{holds} AND {cuts} AND "cut_ok" = 1 AND {within}'
        rules.append((f"{tr('Cuts off')} {title}", condition, line(colour, width_mm)))
    rules.append((tr("Cuts off too much"), '"cut_ok" = 0 AND "burst_ok" = 1', line(CUT_RED, 1.8)))
    rules.append((tr("Heads fail"), '"burst_ok" = 0', line(ALARM_RED, 1.6)))
    set_rules(layer, rules)
    people, metres = quoted(" " + tr("people")), quoted(" " + tr("m"))
    text = f"if({cuts}, round(cut_people) || {people}, {fixed('burst_m', 1)} || {metres})"
    settings = label(text, text_format(7, INK), QgsPalLayerSettings.Placement.Line, 6)
    settings.dist = 1
    set_labels(layer, [(tr("Burst pipe"), f"{on_page_mm('length_m')} >= 16", settings)])
