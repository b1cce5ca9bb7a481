"""The layers of a simulated day, set up for the temporal controller."""

from typing import Any

from qgis.core import Qgis

from ...engine.base.language import tr
from ...engine.columns import DayNodes, DayPipes
from .nodes import ALARM_RED, IS_SHORT, IS_SOURCE, SOURCE_BLUE, boxed, free_head_rules, source_rule
from .parts import classes, fixed, marker, quoted, set_labels, set_rules
from .pipes import flow_line

SPEED_BREAKS_MS = (0.2, 0.5, 1, 1.5)
SPEED_COLOURS = ("#b5cfe3", "#6aaed6", "#2b7bba", "#26348f", "#8a1a7c")


def style_day_nodes(layer: Any, nodes: DayNodes) -> None:
    def dot(colour: str) -> Any:
        return marker("circle", 2.4, colour)

    rules = [
        (tr("No head"), '"free_m" IS NULL', dot("white")),
        *free_head_rules(f"NOT {IS_SHORT}", dot),
    ]
    set_rules(layer, [*rules, (tr("Short of head"), IS_SHORT, dot(ALARM_RED)), source_rule()])
    metres, litres = quoted(" " + tr("m")), quoted(" " + tr("l/s"))
    lines = ("id", f"{fixed('head_m')} || {metres}", f"{fixed('inflow_ls', 1)} || {litres}")
    text = "concat(" + ", '\\n', ".join(lines) + ")"
    set_labels(layer, [(tr("Source"), IS_SOURCE, boxed(text, SOURCE_BLUE))])
    _play_by_time(layer)


def style_day_pipes(layer: Any, pipes: DayPipes) -> None:
    steps = enumerate(zip(classes("v_ms", SPEED_BREAKS_MS, "m/s"), SPEED_COLOURS, strict=True))
    rules = [
        (title, within, flow_line(colour, 0.4 + 0.3 * n)) for n, ((title, within), colour) in steps
    ]
    set_rules(layer, [(tr("Pipe"), '"v_ms" IS NULL', flow_line("#5b7083", 0.3)), *rules])
    _play_by_time(layer)


def _play_by_time(layer: Any) -> None:
    timing = layer.temporalProperties()
    # Not by fields: QGIS 3.44 has a GeoPackage compare those as text, and shows the next step too.
    timing.setMode(Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromExpressions)
    timing.setStartExpression("to_datetime(time_from)")
    timing.setEndExpression("to_datetime(time_to)")
    timing.setIsActive(True)
