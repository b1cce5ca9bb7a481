"""Aliases and form widgets, from the table of columns."""

from typing import Any

from qgis.core import QgsEditorWidgetSetup

from ...engine.base.language import tr
from ...engine.base.table import Column, Role, Table, columns_of
from ...engine.reading.provenance import NOTE_COLUMN

NULL_IN_VALUE_MAP = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # QGIS's own marker


def set_up_form(layer: Any, table: type[Table]) -> None:
    columns = columns_of(table)
    hidden = {NOTE_COLUMN, *(name for name, column in columns.items() if column.hidden)}
    form = layer.editFormConfig()
    for index, name in enumerate(layer.fields().names()):
        if name in columns:
            layer.setFieldAlias(index, columns[name].heading)
            layer.setEditorWidgetSetup(index, _widget(columns[name]))
            form.setReadOnly(index, columns[name].role is Role.RESULT)
        if name in hidden:
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
    layer.setEditFormConfig(form)
    view = layer.attributeTableConfig()
    shown = view.columns()
    for column in shown:
        column.hidden = column.hidden or column.name in hidden
    view.setColumns(shown)
    layer.setAttributeTableConfig(view)


def _widget(column: Column) -> Any:
    if column.choices:
        options = [{"": NULL_IN_VALUE_MAP}, *({tr(value): value} for value in column.choices)]
        return QgsEditorWidgetSetup("ValueMap", {"map": options})
    if column.type == "time":
        return QgsEditorWidgetSetup("DateTime", {"display_format": "HH:mm"})
    if column.type == "flag":
        return QgsEditorWidgetSetup("CheckBox", {"CheckedState": "1", "UncheckedState": "0"})
    # A spin box rounds what it saves, which the next run would take for an edit.
    if column.type == "number" and column.role in (Role.RESULT, Role.CARRIED):
        details = {"Precision": column.decimals, "AllowNull": True, "Min": -1e15, "Max": 1e15}
        return QgsEditorWidgetSetup("Range", details)
    return QgsEditorWidgetSetup("TextEdit", {})
