"""Two clicks on the map that choose a profile's ends, and the window that shows it."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsFeatureRequest, QgsRectangle
from qgis.gui import QgsMapToolEmitPoint, QgsVertexMarker
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPixmap
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QScrollArea,
    QVBoxLayout,
)

from ..processing_provider.qgis_language import in_qgis_language as tr

REACH_PIXELS, SHOWN_HEIGHT, SHOWN_WIDTH = 14, 720, 1200


class NodePicker(QgsMapToolEmitPoint):
    def __init__(self, canvas: Any, nodes: Any, picked: Callable[[list[str]], None]) -> None:
        """`picked` hears the ids so far after each click on a node."""
        super().__init__(canvas)
        self._nodes, self._picked = nodes, picked
        self._ids: list[str] = []
        self._marks: list[Any] = []
        self.canvasClicked.connect(self._clicked)

    def _clicked(self, point: Any, _: Any) -> None:
        around = QgsRectangle(point, point).buffered(
            REACH_PIXELS * self.canvas().mapUnitsPerPixel()
        )
        request = QgsFeatureRequest().setFilterRect(self.toLayerCoordinates(self._nodes, around))
        near = [
            (self.toMapCoordinates(self._nodes, one.geometry().asPoint()), one["id"])
            for one in self._nodes.getFeatures(request)
            if one["id"] not in self._ids
        ]
        if near:
            place, name = min(near, key=lambda one: point.sqrDist(one[0]))
            mark = QgsVertexMarker(self.canvas())
            mark.setCenter(place)
            mark.setColor(QColor("#d7191c"))
            mark.setIconSize(16)
            mark.setPenWidth(3)
            self._ids.append(name)
            self._marks.append(mark)
            self._picked(self._ids)

    def deactivate(self) -> None:
        while self._marks:
            self.canvas().scene().removeItem(self._marks.pop())
        self._ids = []
        super().deactivate()


class ProfileWindow(QDialog):
    def __init__(
        self, picture: str, file_filter: str, save_as: Callable[[str], None], parent: Any
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Profile"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        shown = QPixmap(picture).scaledToHeight(
            SHOWN_HEIGHT, Qt.TransformationMode.SmoothTransformation
        )
        label, scroll, kinds = QLabel(), QScrollArea(), QDialogButtonBox.StandardButton
        label.setPixmap(shown)
        scroll.setWidget(label)
        scroll.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = QDialogButtonBox(kinds.Save | kinds.Close)
        buttons.rejected.connect(self.reject)
        buttons.accepted.connect(lambda: self._save(file_filter, save_as))
        layout = QVBoxLayout(self)
        layout.addWidget(scroll)
        layout.addWidget(buttons)
        self.resize(min(shown.width(), SHOWN_WIDTH) + 40, SHOWN_HEIGHT + 90)

    def _save(self, file_filter: str, save_as: Callable[[str], None]) -> None:
        path, kind = QFileDialog.getSaveFileName(self, tr("Profile"), "", file_filter)
        if path:
            suffix = "." + kind.partition(" ")[0].lower()
            save_as(path if "." in path[-5:] else path + suffix)
