"""What the dock does on the map: clicks, highlights, drawing and zooming."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor

from ..processing_provider.workbench.answers import Place

CLOSE_SCALE, FIRST_ZOOM_MS = 2500, 50
HIGHLIGHT = QColor(255, 214, 0, 150)


def geometry_of(wkb: bytes) -> Any:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


class _Picker(QgsMapTool):
    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.picked: Callable[[Place], None] = lambda place: None

    def canvasReleaseEvent(self, event: Any) -> None:
        self.picked((event.mapPoint(), self.canvas().mapSettings().destinationCrs()))


class MapTools:
    """`crs` gives that of the design in hand, and `hint` shows what a click will do."""

    def __init__(self, iface: Any, crs: Callable[[], Any], hint: Callable[[str], None]) -> None:
        self._iface, self.canvas, self._crs, self._hint = iface, iface.mapCanvas(), crs, hint
        self._picker = _Picker(self.canvas)
        self._bands: dict[str, tuple[Any, list[bytes]]] = {}
        self._hinted: Any = None  # the tool that the hint is for
        self.canvas.mapToolSet.connect(self._tool_changed)

    def release(self) -> None:
        with suppress(RuntimeError):  # the canvas may be gone already
            self.clear()
            self.canvas.mapToolSet.disconnect(self._tool_changed)

    def clear(self) -> None:
        self.drop()
        for key in list(self._bands):
            self.highlight(key, [])

    def _tool_changed(self, tool: Any, *_: Any) -> None:
        if tool is not self._hinted:
            self._hint("")

    def _say(self, hint: str) -> None:
        self._hinted = self.canvas.mapTool()
        self._hint(hint)

    def pick(self, picked: Callable[[Place], None], hint: str) -> None:
        """Until another tool is chosen."""
        self._picker.picked = picked
        self.canvas.setMapTool(self._picker)
        self._say(hint)

    def drop(self) -> None:
        """Any tool that the dock has taken up, so that a stray click does nothing."""
        if self._hinted is not None and self.canvas.mapTool() is self._hinted:
            self._hinted = None
            self._iface.actionPan().trigger()

    def draw_in(self, layer: Any, hint: str) -> None:
        self._edit(layer, self._iface.actionAddFeature(), hint)

    def reshape(self, layer: Any, hint: str) -> None:
        self._edit(layer, self._iface.actionVertexToolActiveLayer(), hint)

    def _edit(self, layer: Any, tool: Any, hint: str) -> None:
        """Raises OSError."""
        self._iface.setActiveLayer(layer)
        if not (layer.isEditable() or layer.startEditing()):
            raise OSError(layer.name())
        tool.trigger()
        self._say(hint)

    def transform(self) -> Any:
        """From the design to the map."""
        settings = self.canvas.mapSettings()
        return QgsCoordinateTransform(
            self._crs(), settings.destinationCrs(), settings.transformContext()
        )

    def look_at(self, extent: Any) -> None:
        """QGIS zooms to a project's first layer by itself, a moment after it is added."""
        self.canvas.zoomToFeatureExtent(QgsRectangle(extent))
        QTimer.singleShot(FIRST_ZOOM_MS, lambda: self.canvas.zoomToFeatureExtent(extent))

    def look_at_design(self, pipes: Any) -> None:
        pipes.updateExtents()
        self.look_at(self.transform().transformBoundingBox(pipes.extent()))

    def go_to(self, place: tuple[float, float]) -> None:
        point = QgsPointXY(*place)
        self.canvas.setCenter(self.transform().transform(point))
        self.canvas.zoomScale(min(self.canvas.scale(), CLOSE_SCALE))
        self.canvas.flashGeometries([QgsGeometry.fromPointXY(point)], self._crs())

    def highlight(self, key: str, shapes: list[bytes]) -> None:
        """Lines or points of the design, in the place of those that had this key."""
        band, before = self._bands.pop(key, (None, []))
        if shapes == before and band is not None:
            self._bands[key] = band, before
            return
        if band is not None:
            self.canvas.scene().removeItem(band)
        if shapes:
            whole = QgsGeometry.collectGeometry([*map(geometry_of, shapes)])
            whole.transform(self.transform())
            is_point = whole.type() == QgsWkbTypes.GeometryType.PointGeometry
            band = QgsRubberBand(self.canvas, whole.type())
            band.setColor(QColor("#d7191c") if is_point else HIGHLIGHT)
            band.setWidth(2 if is_point else 7)
            band.setIconSize(12)
            band.setToGeometry(whole, None)
            self._bands[key] = band, shapes
