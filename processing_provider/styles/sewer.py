"""Sewers by size, manholes by depth, the parts that drain to each reach, and clearances."""

from typing import Any

import numpy as np
from qgis.core import QgsFillSymbol, QgsPalLayerSettings

from ...engine.base.language import tr
from ...engine.base.palette import PART_TINTS, SEWER_BROWN
from ...engine.columns import Basins, Clearances, LiftStations, QuarterParts, SewerNodes, SewerPipes
from .nodes import ALARM_RED, boxed, dot, name_label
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
from .pipes import IS_NEW, flow_line, fraction_label, old_size_rules, size_rules

RAMP = np.array([(176, 124, 70), (140, 74, 30), (104, 36, 36), (52, 20, 52)])
DEPTH_BREAKS_M, DEPTH_COLOURS = (2, 3, 5), ("#ffffff", "#f7dc8a", "#e8913f", "#8c2d1c")
SIZE_FROM_MM, FULL_LABEL_FROM_MM = 11, 26
NAME_FROM_MM, LEVELS_FROM_MM = 12, 30
CLEAR = "0,0,0,0"


def style_sewer_pipes(layer: Any, pipes: SewerPipes) -> None:
    pumped, left_out = '"pressure" IS 1', '"fed" IS 0'
    is_plain, plain = (pipes.pressure != 1) & (pipes.fed == 1), f"NOT ({pumped} OR {left_out})"
    rules = old_size_rules(pipes.dn_mm[is_plain & pipes.is_existing], plain)
    rules += size_rules(pipes.dn_mm[is_plain & ~pipes.is_existing], RAMP, f"{plain} AND {IS_NEW}")
    if (pipes.overflow == 1).any():
        rules.append((tr("Side way"), '"overflow" IS 1', flow_line("#3fa7c4", 0.6, "dash")))
    if (pipes.pressure == 1).any():
        rules.append((tr("Pressure main"), pumped, flow_line(ALARM_RED, 0.6, "dash")))
    if not pipes.fed.all():
        rules.append((tr("Reaches no outfall"), left_out, flow_line("#7a8794", 0.45, "dot")))
    set_rules(layer, [*rules, (tr("Sewer"), "ELSE", flow_line(SEWER_BROWN, 0.5))])

    size, flow, page_mm = "'Ø' || round(\"dn_mm\")", fixed('"flow_ls"'), on_page_mm("length_m")
    slope, litres = fixed('"slope"', 4), quoted(" " + tr("l/s"))
    levelled = f"""concat({size}, '–', round("length_m"), '–', {flow}, '\\n', {slope}, ' ')"""
    full = f"""if("v_ms" IS NULL, concat("id", '\\n', {flow}, {litres}), {levelled})"""
    short = f"""concat(if("v_ms" IS NULL, {flow}, {size}), '\\n ')"""
    between = f"{page_mm} >= {SIZE_FROM_MM} AND {page_mm} < {FULL_LABEL_FROM_MM}"
    set_labels(
        layer,
        [
            (
                tr("Size-length-flow, slope"),
                f"{page_mm} >= {FULL_LABEL_FROM_MM}",
                fraction_label(full, "#4a2410"),
            ),
            (tr("Size"), between, fraction_label(short, "#4a2410")),
        ],
    )


def style_sewer_nodes(layer: Any, nodes: SewerNodes) -> None:
    def of_kind(kind: str) -> str:
        return f"\"kind\" = '{kind}'"

    rules = [(tr("Manhole"), f'{of_kind("manhole")} AND "depth_m" IS NULL', dot("white"))]
    if not np.isnan(nodes.depth_m).all():
        steps = zip(classes("depth_m", DEPTH_BREAKS_M, "m"), DEPTH_COLOURS, strict=True)
        rules += [
            (f"{tr('Depth')} {title}", f"{of_kind('manhole')} AND {within}", dot(colour))
            for (title, within), colour in steps
        ]
    rules += [
        (tr("Drop"), of_kind("drop"), marker("diamond", 2.4, "#3fa7c4")),
        (tr("Lift station"), of_kind("lift"), _station()),
        (tr("Outfall"), of_kind("outfall"), marker("square", 4.2, SEWER_BROWN, "white", 0.5)),
    ]
    set_rules(layer, rules)

    def titled(word: str) -> str:
        levels = ", ".join(f"'\\n' || {fixed(name)}" for name in ("elev_m", "invert_m"))
        return f"concat({quoted(word)}, ' ', id, {levels})"

    ordinary, room_mm = "\"kind\" IN ('manhole', 'drop')", on_page_mm("room_m")
    between = f"{room_mm} >= {NAME_FROM_MM} AND {room_mm} < {LEVELS_FROM_MM}"
    lift = boxed(f"concat({quoted(tr('Lift station'))}, ' ', id)", ALARM_RED)
    lift.displayAll = False
    set_labels(
        layer,
        [
            (tr("Outfall"), of_kind("outfall"), boxed(titled(tr("Outfall")), SEWER_BROWN)),
            (tr("Lift station"), of_kind("lift"), lift),
            (
                tr("Ground, invert"),
                f"{ordinary} AND {room_mm} >= {LEVELS_FROM_MM}",
                boxed(titled("№"), INK),
            ),
            (tr("Name"), f"{ordinary} AND {between}", name_label()),
        ],
    )


def _station() -> Any:
    return marker("equilateral_triangle", 5, ALARM_RED, "white", 0.3)


def style_lifts(layer: Any, stations: LiftStations) -> None:
    set_rules(layer, [(tr("Lift station"), "", _station())])
    litres, metres = quoted(f" {tr('l/s')}, "), quoted(" " + tr("m"))
    text = f"concat(id, '\\n', {fixed('flow_ls', 1)}, {litres}, {fixed('head_m', 1)}, {metres})"
    set_labels(layer, [(tr("Lift station"), "", boxed(text, ALARM_RED))])


def style_parts(layer: Any, parts: QuarterParts) -> None:
    tints = ", ".join(map(quoted, PART_TINTS))
    symbol = QgsFillSymbol.createSimple(
        {
            "color": PART_TINTS[0],
            "color_expression": f'array_get(array({tints}), to_int("tint"))',
            "outline_color": "160,135,105,150",
            "outline_width": "0.1",
        }
    )
    symbol.setOpacity(0.75)
    set_rules(layer, [(tr("Part of a quarter"), "", symbol)])
    text = f"concat(quarter, ' → ', reach, '\\n', {fixed('mean_ls')}, {quoted(' ' + tr('l/s'))})"
    settings = label(
        text, text_format(6, "#6f5a40", halo=False), QgsPalLayerSettings.Placement.Horizontal, 1
    )
    settings.fitInPolygonOnly = True
    settings.obstacleSettings().setIsObstacle(False)
    set_labels(layer, [(tr("Quarter, reach, mean flow"), "", settings)])


def style_basins(layer: Any, basins: Basins) -> None:
    rules = []
    for title, kind, colour in (
        (tr("Drains to an outfall"), "outfall", 1),
        (tr("Is pumped"), "lift", 2),
    ):
        look = {"color": PART_TINTS[colour], "outline_color": "#8a6f50", "outline_width": "0.25"}
        rules.append((title, f"\"kind\" = '{kind}'", QgsFillSymbol.createSimple(look)))
        rules[-1][2].setOpacity(0.7)
    set_rules(layer, rules)


def style_clearances(layer: Any, found: Clearances) -> None:
    fails = '"passes" = 0'
    set_rules(
        layer,
        [
            (tr("Clear crossing"), '"passes" = 1', marker("cross2", 2.2, CLEAR, "#23804f", 0.4)),
            (
                tr("Depth not known"),
                '"passes" IS NULL',
                marker("cross2", 2.2, CLEAR, "#7a8794", 0.4),
            ),
            (tr("Needs a casing"), '"casing_m" > 0', marker("square", 2.8, CLEAR, "#f08c00", 0.5)),
            (
                tr("Too near"),
                f'{fails} AND "casing_m" IS NULL',
                marker("diamond", 3.6, CLEAR, ALARM_RED, 0.5),
            ),
        ],
    )
    text = f"concat({fixed('clear_m')}, ' < ', {fixed('need_m', 1)})"
    settings = label(
        text, text_format(6.5, ALARM_RED), QgsPalLayerSettings.Placement.AroundPoint, 6
    )
    settings.dist = 2
    set_labels(layer, [(tr("Clear distance"), fails, settings)])
