"""Aliases and form widgets, from the table of columns."""

from typing import Any

from qgis.core import QgsAttributeEditorContainer, QgsAttributeEditorField, QgsEditorWidgetSetup

from ...engine.base.language import tr
from ...engine.base.table import Column, Role, Table, columns_of
from ...engine.reading.provenance import NOTE_COLUMN
from ..compat import tab_layout

NULL_IN_VALUE_MAP = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # QGIS's own marker
DRAWN_AS = "drawn_as"  # ties a row of the dock's design to the user's own feature

# What a reader looks for first, by table. The files keep their own order of columns.
ANSWERS = {
    "pipes": "id dn_mm flow_ls v_ms loss_m length_m material pn_bar sized_by",
    "nodes": "id free_m req_m excess_m head_m elev_m demand_ls night_m kind",
    "sewer_pipes": "id dn_mm flow_ls slope fill v_ms length_m inv_up_m inv_dn_m dep_up_m dep_dn_m",
    "sewer_nodes": "id kind elev_m invert_m depth_m drop_m",
    "quarters": "id people area_ha density storeys day_m3",
}
# Of a long table, what is usually filled in by hand.
BY_HAND = {
    "pipes": "id dn_mm material status parallel locked existing kind length_set sides",
    "nodes": "id kind elev_set conc_ls storeys demand_ls supply_ls head_set",
    "sewer_pipes": "id dn_mm material inv_up_m inv_dn_m locked existing kind pressure",
    "sewer_nodes": "id kind elev_set conc_ls peak_ls",
    "streets": "width_m bridge tunnel",
    "valves": "id status",
    "hydrants": "id elev_set",
}


def filled_by_hand(table: type[Table]) -> list[str]:
    given = (name for name, one in columns_of(table).items() if one.role is not Role.RESULT)
    return BY_HAND.get(table.layer_name, "").split() or [*given]


def set_up_form(layer: Any, table: type[Table]) -> None:
    """The table and the form lead with the answers."""
    first, hidden = ANSWERS.get(table.layer_name, "").split(), _set_up_fields(layer, table, ())
    view, names = layer.attributeTableConfig(), layer.fields().names()
    rank = {name: place for place, name in enumerate(first)}
    view.setColumns(sorted(view.columns(), key=lambda one: rank.get(one.name, len(rank))))
    layer.setAttributeTableConfig(view)
    if not first:
        return
    form = layer.editFormConfig()
    form.setLayout(tab_layout(form))
    form.clearTabs()
    others = [name for name in names if name not in {*first, *hidden}]
    for title, own in ((tr("Answers"), first), (tr("Other columns"), others)):
        tab = QgsAttributeEditorContainer(title, form.invisibleRootContainer())
        tab.setIsGroupBox(False)
        for name in own:
            tab.addChildElement(QgsAttributeEditorField(name, names.index(name), tab))
        form.addTab(tab)
    layer.setEditFormConfig(form)


def set_up_drawing_form(layer: Any, table: type[Table]) -> None:
    """What only a later step reads is hidden, as it shows the last design and not today's town."""
    carried = [name for name, one in columns_of(table).items() if one.role is Role.CARRIED]
    is_network = table.layer_name in BY_HAND
    _set_up_fields(layer, table, ("fid", DRAWN_AS, "loss_m", *carried * is_network))


def _set_up_fields(layer: Any, table: type[Table], unseen: tuple[str, ...]) -> set[str]:
    """Gives the names that it hides."""
    columns = columns_of(table)
    hidden = {NOTE_COLUMN, *unseen, *(name for name, column in columns.items() if column.hidden)}
    form = layer.editFormConfig()
    for index, name in enumerate(layer.fields().names()):
        if name in columns:
            layer.setFieldAlias(index, columns[name].heading)
            layer.setEditorWidgetSetup(index, _widget(columns[name], layer.readOnly()))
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
    return hidden


def _widget(column: Column, is_read_only: bool) -> Any:
    if column.choices:
        options = [{"": NULL_IN_VALUE_MAP}, *({tr(value): value} for value in column.choices)]
        return QgsEditorWidgetSetup("ValueMap", {"map": options})
    if column.type == "time":
        return QgsEditorWidgetSetup("DateTime", {"display_format": "HH:mm"})
    if column.type == "flag":
        return QgsEditorWidgetSetup("CheckBox", {"CheckedState": "1", "UncheckedState": "0"})
    # A spin box rounds what it saves, which the next run would take for an edit.
    if column.type == "number" and (is_read_only or column.role in (Role.RESULT, Role.CARRIED)):
        details = {"Precision": column.decimals, "AllowNull": True, "Min": -1e11, "Max": 1e11}
        return QgsEditorWidgetSetup("Range", details)
    return QgsEditorWidgetSetup("TextEdit", {})
