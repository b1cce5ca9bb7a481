"""A network's result layers. They stay in the project, and only their features are renewed.

They are kept in memory. A saved project points to a copy in a GeoPackage instead, so that it opens
with its results where there is no Vodohin.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer, QgsWkbTypes

from ..processing_provider.blank_layers import write_features
from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.rows import Rows
from .jobs import Job
from .legend import add_to_results
from .stored import Kept

RESULT, LOOK, OPACITY = "vodohin/result", "vodohin/look", "vodohin/opacity"
USERS_OWN = "own"  # as a look: the user has styled the layer, and it is left alone
FADED = 0.25
LASTING = ("PIPES", "NODES", "HOMES", "MARKS", "FINDINGS")  # any other answers one task


def is_result(layer: Any) -> bool:
    return bool(layer.customProperty(RESULT))


class ResultLayers:
    def __init__(self, project: Any, job: Job, kept: Kept) -> None:
        self._project, self._job, self._ids = project, job, kept.results
        self._is_styling, self._watched = False, dict[str, Any]()
        self._titles = dict(
            zip(
                LASTING,
                (*map(tr, job.result_titles), tr("The case shown"), tr("Findings")),
                strict=True,
            )
        )
        for layer in self.layers:
            self._watch_style(layer)

    def release(self) -> None:
        for layer in (one for one in self.layers if one.id() in self._watched):
            with suppress(TypeError):  # it was read again, under the same id
                layer.styleChanged.disconnect(self._watched.pop(layer.id()))

    def layer(self, key: str) -> Any:
        return self._project.mapLayer(self._ids.get(key, ""))

    @property
    def layers(self) -> list[Any]:
        return [one for one in map(self.layer, self._ids) if one is not None]

    def show(self, every: Mapping[str, Rows], titles: Mapping[str, str] | None = None) -> None:
        for key, rows in every.items():
            if self.layer(key) is None and (rows.features or key in LASTING):
                self._add(key, {**self._titles, **(titles or {})}[key], rows)
            if (layer := self.layer(key)) is not None:
                self._fill(layer, rows)

    def _add(self, key: str, title: str, rows: Rows) -> None:
        options = QgsVectorLayer.LayerOptions()
        options.skipCrsValidation = True
        layer = QgsVectorLayer(_in_memory(rows.wkb_type), title, "memory", options)
        layer.setCrs(rows.crs)
        layer.setCustomProperty(RESULT, self._job.key)
        layer.setCustomProperty("skipMemoryLayersCheck", 1)
        self._ids[key] = layer.id()
        is_network = key in ("PIPES", "NODES")
        add_to_results(self._project, self._job, layer, is_network).setExpanded(is_network)
        self._watch_style(layer)

    def _watch_style(self, layer: Any) -> None:
        self._watched[layer.id()] = slot = partial(self._restyled, layer)
        layer.styleChanged.connect(slot)

    def _restyled(self, layer: Any) -> None:
        if not self._is_styling:
            layer.setCustomProperty(LOOK, USERS_OWN)

    def _fill(self, layer: Any, rows: Rows) -> None:
        self._is_styling = True
        try:
            self._empty(layer)
            provider = layer.dataProvider()
            if provider.fields().names() != rows.fields.names():
                provider.deleteAttributes(provider.attributeIndexes())
                provider.addAttributes(rows.fields)
                layer.updateFields()
                rows.set_up_form(layer)
            provider.addFeatures(rows.features)
            layer.setCrs(rows.crs)
            if layer.customProperty(LOOK) not in (USERS_OWN, rows.look):
                rows.style(layer)
                layer.setCustomProperty(LOOK, rows.look)
            self._renewed(layer)
        finally:
            self._is_styling = False

    def _empty(self, layer: Any) -> None:
        if layer.providerType() != "memory":  # as a saved project opens it
            crs = layer.crs()
            layer.setDataSource(_in_memory(layer.wkbType()), layer.name(), "memory")
            layer.setCrs(crs)
        layer.setReadOnly(True)
        layer.dataProvider().truncate()

    def _renewed(self, layer: Any) -> None:
        layer.updateExtents(True)
        layer.dataChanged.emit()
        layer.triggerRepaint()

    def clear(self, with_lasting: bool) -> None:
        self._is_styling = True
        for key in (one for one in self._ids if with_lasting or one not in LASTING):
            if (layer := self.layer(key)) is not None and layer.featureCount():
                self._empty(layer)
                self._renewed(layer)
        self._is_styling = False

    def fade(self, is_out_of_date: bool) -> None:
        self._is_styling = True
        for layer in self.layers:
            own = layer.customProperty(OPACITY, "")
            if is_out_of_date and own == "":
                layer.setCustomProperty(OPACITY, str(layer.opacity()))
                layer.setOpacity(FADED * layer.opacity())
            elif not is_out_of_date and own != "":
                layer.setOpacity(float(own))
                layer.removeCustomProperty(OPACITY)
            else:
                continue
            layer.triggerRepaint()
        self._is_styling = False

    def save(self, layer: Any, element: Any, folder: Path) -> None:
        """If it is one of these. `element` is its part of the project's file. Raises OSError."""
        for key in (one for one, own in self._ids.items() if own == layer.id()):
            if layer.providerType() == "memory":
                path = folder / f"results-{self._job.key}-{key.lower()}.gpkg"
                write_features(
                    path, layer.fields(), layer.wkbType(), layer.crs(), [*layer.getFeatures()]
                )
                texts = {"datasource": self._project.writePath(str(path)), "provider": "ogr"}
                for tag, text in texts.items():
                    element.firstChildElement(tag).firstChild().setNodeValue(text)


def _in_memory(wkb_type: Any) -> str:
    """With no spatial index: truncating leaves it whole, and drawing its ghosts can crash QGIS."""
    return str(QgsWkbTypes.displayString(wkb_type))
