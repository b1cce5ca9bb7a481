"""How each output looks. A style travels as QML text."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtXml import QDomDocument

from ...engine.base.table import Table
from ...engine.columns import (
    Basins,
    CaseMarks,
    Clearances,
    DayNodes,
    DayPipes,
    Differences,
    Findings,
    HydrantFlows,
    Isolines,
    LiftStations,
    LoopOutlines,
    MainCrossings,
    MainFittings,
    Nodes,
    Pipes,
    PressureZones,
    QuarterParts,
    Quarters,
    SegmentOutages,
    SewerConnections,
    SewerNodes,
    SewerPipes,
    SheetFrames,
    Unreached,
    ValveSites,
    WaterConnections,
    Works,
)
from . import existing
from .cases import style_bursts, style_fire_flows
from .construction import style_crossings, style_fittings, style_sheets
from .day import style_day_nodes, style_day_pipes
from .drawing import style_drawing
from .economy import style_waste, style_zones
from .forms import set_up_drawing_form, set_up_form
from .nodes import style_nodes
from .pipes import style_pipes
from .plan import style_findings, style_quarters
from .sewer import (
    style_basins,
    style_clearances,
    style_lifts,
    style_parts,
    style_sewer_nodes,
    style_sewer_pipes,
)
from .workbench import style_case_marks, style_differences
from .working import style_isolines, style_loops

STYLES: dict[type[Table], Callable[[Any, Any], None]] = {
    Pipes: style_pipes,
    Nodes: style_nodes,
    Quarters: style_quarters,
    Findings: style_findings,
    LoopOutlines: style_loops,
    Isolines: style_isolines,
    PressureZones: style_zones,
    DayNodes: style_day_nodes,
    DayPipes: style_day_pipes,
    SewerPipes: style_sewer_pipes,
    SewerNodes: style_sewer_nodes,
    QuarterParts: style_parts,
    LiftStations: style_lifts,
    Basins: style_basins,
    CaseMarks: style_case_marks,
    Differences: style_differences,
    Clearances: style_clearances,
    MainFittings: style_fittings,
    MainCrossings: style_crossings,
    SheetFrames: style_sheets,
    SegmentOutages: existing.style_segments,
    ValveSites: existing.style_valve_sites,
    HydrantFlows: existing.style_hydrants,
    Unreached: existing.style_unreached,
    Works: existing.style_works,
    WaterConnections: existing.style_connections,
    SewerConnections: existing.style_connections,
}
# Other views of a table, which an output asks for by name.
LOOKS: dict[str, Callable[[Any, Any], None]] = {
    "fire": style_fire_flows,
    "bursts": style_bursts,
    "waste": style_waste,
    "spare": existing.style_spare_nodes,
    "plain_manholes": existing.style_plain_manholes,
    "spare_sewer": existing.style_spare_sewers,
}


def empty_layer(name: str, fields: Any, wkb_type: Any) -> Any:
    """Made by Python, not by createMemoryLayer or through dataProvider().

    PyQt hears late that an object made by C++ has died in another thread, and then marks as
    deleted whichever new one has taken its address.
    """
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsVectorLayer(QgsWkbTypes.displayString(wkb_type), name, "memory", options)
    layer.startEditing()
    for field in fields:
        layer.addAttribute(field)
    layer.commitChanges()
    return layer


def style_of(table: Table, fields: Any, wkb_type: Any, look: str) -> str:
    layer = empty_layer(table.layer_name, fields, wkb_type)
    set_up_form(layer, type(table))
    if style := LOOKS[look] if look else STYLES.get(type(table)):
        style(layer, table)
    return _as_text(layer)


def drawing_style_of(layer: Any, table: type[Table]) -> str:
    set_up_drawing_form(layer, table)
    style_drawing(layer, table.layer_name)
    return _as_text(layer)


def _as_text(layer: Any) -> str:
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()
