"""How each output looks. A style travels as QML text."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsMemoryProviderUtils
from qgis.PyQt.QtXml import QDomDocument

from ...engine.columns import (
    Basins,
    Clearances,
    DayNodes,
    DayPipes,
    Findings,
    Isolines,
    LiftStations,
    LoopOutlines,
    Nodes,
    Pipes,
    PressureZones,
    QuarterParts,
    Quarters,
    SewerNodes,
    SewerPipes,
)
from ...engine.table import Table
from .cases import style_bursts, style_fire_flows
from .day import style_day_nodes, style_day_pipes
from .economy import style_waste, style_zones
from .forms import set_up_form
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
    Clearances: style_clearances,
}
# Other views of a table, which an output asks for by name.
LOOKS: dict[str, Callable[[Any, Any], None]] = {
    "fire": style_fire_flows,
    "bursts": style_bursts,
    "waste": style_waste,
}


def style_of(table: Table, fields: Any, wkb_type: Any, look: str) -> str:
    layer = QgsMemoryProviderUtils.createMemoryLayer(table.layer_name, fields, wkb_type)
    set_up_form(layer, type(table))
    if style := LOOKS[look] if look else STYLES.get(type(table)):
        style(layer, table)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()
