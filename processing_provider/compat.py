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
