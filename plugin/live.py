"""The peak hour of a water design, following the user's edits of its layers as they are made."""

from contextlib import suppress
from functools import partial
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QLabel

from ..processing_provider.open_network import OpenLayers
from ..processing_provider.qgis_language import in_qgis_language as tr
from .outcome_view import AMBER, RED

MOST_PIPES = 20_000  # more would hold up the desktop while they are read
PAUSE_MS = 100  # so that the edits of one action are answered together
MOST_FOLLOWED, MOST_LINES = 20, 4  # edits in one action; past that, reading again is quicker


class LiveHeads(QLabel):
    """It is hidden until the result is edited."""

    def __init__(self, project: Any) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setTextFormat(Qt.TextFormat.RichText)
        self._project, self._followed = project, 0
        self._links: list[tuple[Any, Any]] = []
        self._soon = QTimer(self, singleShot=True, interval=PAUSE_MS, timeout=self._show)
        self.layers: OpenLayers | None = None

    def watch(self, pipes: Any, nodes: Any) -> None:
        """None for either stops the watch."""
        for signal, slot in self._links:
            with suppress(RuntimeError, TypeError):  # the layer may be gone already
                signal.disconnect(slot)
        self._links, self.layers = [], None
        self._soon.stop()
        self.hide()
        if pipes is None or nodes is None or pipes.featureCount() > MOST_PIPES:
            return
        self.layers = OpenLayers(pipes, nodes, self._project)
        for layer in (pipes, nodes):
            self._links += [
                (layer.attributeValueChanged, partial(self._cell_changed, layer)),
                (layer.geometryChanged, partial(self._shape_changed, layer)),
                (layer.willBeDeleted, partial(self.watch, None, None)),
            ]
            others = (layer.featureAdded, layer.featureDeleted, layer.afterRollBack)
            self._links += [(signal, self._changed_otherwise) for signal in others]
            if layer.isModified():
                self._soon.start()
        for signal, slot in self._links:
            signal.connect(slot)

    def _cell_changed(self, layer: Any, feature_id: int, column: int, value: Any) -> None:
        if layers := self._following():
            layers.change_cell(layer, feature_id, layer.fields().at(column).name(), value)

    def _shape_changed(self, layer: Any, feature_id: int, geometry: Any) -> None:
        if layers := self._following():
            layers.change_shape(layer, feature_id, geometry)

    def _changed_otherwise(self, *_: Any) -> None:
        if layers := self._following():
            layers.close()

    def _following(self) -> OpenLayers | None:
        self._followed += 1
        self._soon.start()
        if self.layers and self._followed > MOST_FOLLOWED:
            self.layers.close()
        return self.layers

    def _show(self) -> None:
        self._followed = 0
        if self.layers is None:
            return
        holds, lines = self.layers.lines()
        title = (
            tr("With your edits, the peak hour holds.")
            if holds
            else tr("With your edits, the peak hour fails.")
        )
        lines = [
            *lines[:MOST_LINES],
            tr("The map and the summary are from before the edits. Run the design to renew them."),
        ]
        self.setText(
            f'<b style="color:{AMBER if holds else RED}">{title}</b><br>'
            + "<br>".join(map(escape, lines))
        )
        self.show()
