"""Widgets for an algorithm's layers and settings, made from its parameters."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsDoubleSpinBox, QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ..processing_provider.qgis_language import in_qgis_language as tr
from .guessing import AREA, LINE, POINT, WANTED

Changed = Callable[[str, Any], None]


class _Form(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.widgets: dict[str, Any] = {}
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)

    def _add(self, parameter: Any, title: str, widget: Any) -> None:
        if isinstance(widget, QComboBox):
            widget.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            widget.setMinimumContentsLength(10)
        label = QLabel(title)
        for one in (label, widget):
            one.setToolTip(f"<p><b>{parameter.description()}</b></p><p>{parameter.help()}</p>")
        self._rows.addRow(label, widget)
        self.widgets[parameter.name()] = widget


class LayersForm(_Form):
    """`changed` hears only of the user's own choices."""

    def __init__(self, parameters: Iterable[Any], changed: Changed) -> None:
        super().__init__()
        kinds = QgsMapLayerProxyModel.Filter
        filters = {POINT: kinds.PointLayer, LINE: kinds.LineLayer, AREA: kinds.PolygonLayer}
        for parameter in parameters:
            name, box = parameter.name(), QgsMapLayerComboBox()
            wanted = [filters[one] for one in WANTED[name][0] or ()] or [kinds.RasterLayer]
            wanted += [kinds.NoGeometry] * (name in ("PIPES", "NODES"))
            box.setFilters(wanted[0] | wanted[-1])
            box.setAllowEmptyLayer(True)
            box.activated.connect(
                lambda _, name=name: changed(name, self.widgets[name].currentLayer())
            )
            self._add(parameter, parameter.description(), box)

    def show_layers(self, layer_for: Callable[[str], Any]) -> None:
        for name, box in self.widgets.items():
            box.setLayer(layer_for(name))


class SettingsForm(_Form):
    """`changed` gets None for a setting that is no longer set."""

    def __init__(self, parameters: Iterable[Any], values: dict[str, Any], changed: Changed) -> None:
        super().__init__()
        for parameter in parameters:
            name, make = parameter.name(), WIDGETS[parameter.type()]
            widget = make(parameter, values.get(name), partial(changed, name))
            self._add(parameter, parameter.metadata().get("title", parameter.description()), widget)


def _choice(parameter: Any, value: int | None, tell: Callable[[Any], None]) -> Any:
    """Its first entry leaves it unset. Some parameters have such an option of their own."""
    box, added = QComboBox(), int(parameter.defaultValue() != 0)
    unset = parameter.metadata()["unset"]
    box.addItems([unset[:1].upper() + unset[1:]] * added + parameter.options())
    box.setCurrentIndex(0 if value is None else int(value) + added)
    box.currentIndexChanged.connect(lambda place: tell(place - added if place else None))
    return box


def _number(parameter: Any, value: float | None, tell: Callable[[Any], None]) -> Any:
    box, least = QgsDoubleSpinBox(), parameter.minimum()
    is_whole = parameter.dataType() == type(parameter).Type.Integer
    box.setDecimals(0 if is_whole else 3 if parameter.maximum() <= 100 or least % 1 else 2)
    box.setRange(least - 1, parameter.maximum())
    box.setMinimumWidth(120)
    box.setClearValue(least - 1, parameter.metadata()["unset"])
    box.setValue(least - 1 if value is None else value)
    box.valueChanged.connect(lambda one: tell(None if one <= box.minimum() else max(one, least)))
    return box


def _file(parameter: Any, path: str | None, tell: Callable[[Any], None]) -> Any:
    box = QgsFileWidget()
    box.setFilter(parameter.fileFilter())
    box.setFilePath(path or "")
    box.fileChanged.connect(lambda chosen: tell(chosen or None))
    return box


WIDGETS: dict[str, Callable[..., Any]] = {"number": _number, "enum": _choice, "file": _file}


def ask_all_settings(
    algorithms: list[Any], values: dict[str, Any], parent: Any
) -> dict[str, Any] | None:
    """None if the user thinks better of it."""
    dialog, edited = QDialog(parent), dict(values)
    dialog.setWindowTitle(tr("All settings"))
    page, seen = QWidget(), set()
    column = QVBoxLayout(page)
    for one in algorithms:
        own = [
            item
            for item in one.parameterDefinitions()
            if item.type() in WIDGETS and item.name() not in seen
        ]
        seen |= {item.name() for item in own}
        column.addWidget(QLabel(f"<h3>{one.displayName()}</h3>"))
        column.addWidget(SettingsForm(own, values, edited.__setitem__))
    scroll, kinds = QScrollArea(), QDialogButtonBox.StandardButton
    scroll.setWidget(page)
    scroll.setWidgetResizable(True)
    scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(scroll)
    layout.addWidget(buttons)
    dialog.resize(720, 720)
    return (
        {name: value for name, value in edited.items() if value is not None}
        if dialog.exec()
        else None
    )
