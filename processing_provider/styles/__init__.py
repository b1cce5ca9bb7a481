"""How each output looks. A style travels as QML text."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsMemoryProviderUtils
from qgis.PyQt.QtXml import QDomDocument

from ...engine.columns import Findings, Isolines, LoopOutlines, Nodes, Pipes, Quarters
from ...engine.table import Table
from .forms import set_up_form
from .nodes import style_nodes
from .pipes import style_pipes
from .plan import style_findings, style_quarters
from .working import style_isolines, style_loops

STYLES: dict[type[Table], Callable[[Any, Any], None]] = {
    Pipes: style_pipes,
    Nodes: style_nodes,
    Quarters: style_quarters,
    Findings: style_findings,
    LoopOutlines: style_loops,
    Isolines: style_isolines,
}


def style_of(table: Table, fields: Any, wkb_type: Any) -> str:
    layer = QgsMemoryProviderUtils.createMemoryLayer(table.layer_name, fields, wkb_type)
    set_up_form(layer, type(table))
    if type(table) in STYLES:
        STYLES[type(table)](layer, table)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()
