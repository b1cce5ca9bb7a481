"""Everything that differs between the QGIS and Qt versions we run on."""

from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt import QtGui, QtWidgets
from qgis.PyQt.QtCore import QMetaType, QVariant

QAction = getattr(QtGui, "QAction", None) or QtWidgets.QAction  # moved in Qt 6

_QT_TYPES = {
    "number": ("Double", "Double"),
    "flag": ("Int", "Int"),
    "text": ("QString", "String"),
    "time": ("QDateTime", "DateTime"),
}


def make_field(name: str, column_type: str) -> Any:
    meta_type, variant_type = _QT_TYPES[column_type]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QMetaType.Type, meta_type))
    return QgsField(name, getattr(QVariant, variant_type))


def plain(value: Any) -> Any:
    """An attribute with NULL as None; under Qt 5 a NULL is an empty QVariant."""
    return None if isinstance(value, QVariant) else value


def plain_column(values: list[Any]) -> list[Any]:
    return [None if type(value) is QVariant else value for value in values]


def set_text_format(item: Any, text_format: Any) -> None:
    """Of a layout's label."""
    if hasattr(item, "setTextFormat"):
        item.setTextFormat(text_format)
    else:
        item.setFont(text_format.toQFont())


def set_legend_format(legend: Any, part: Any, text_format: Any) -> None:
    style = legend.rstyle(part)
    if hasattr(style, "setTextFormat"):
        style.setTextFormat(text_format)
    else:
        style.setFont(text_format.toQFont())


def snap_to_vertices_and_segments(config: Any) -> None:
    if hasattr(Qgis, "SnappingType"):
        config.setMode(Qgis.SnappingMode.AllLayers)
        config.setTypeFlag(Qgis.SnappingTypes(Qgis.SnappingType.Vertex | Qgis.SnappingType.Segment))
    else:
        kind = type(config)
        config.setMode(kind.SnappingMode.AllLayers)
        config.setTypeFlag(
            kind.SnappingTypeFlag(kind.SnappingTypes.VertexFlag | kind.SnappingTypes.SegmentFlag)
        )


def tab_layout(form: Any) -> Any:
    """Of a form whose fields are arranged by hand."""
    if hasattr(Qgis, "AttributeFormLayout"):
        return Qgis.AttributeFormLayout.DragAndDrop
    return type(form).EditorLayout.TabLayout


def set_form_suppressed(layer: Any, is_suppressed: Any) -> None:
    """For new features. None leaves it to QGIS's own option."""
    form = layer.editFormConfig()
    name = {None: "Default", True: "On", False: "Off"}[is_suppressed]
    if hasattr(Qgis, "AttributeFormSuppression"):
        form.setSuppress(getattr(Qgis.AttributeFormSuppression, name))
    else:
        form.setSuppress(getattr(type(form).FeatureFormSuppress, f"Suppress{name}"))
    layer.setEditFormConfig(form)
