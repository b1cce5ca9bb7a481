"""One run's Processing parameters, as the engine asks for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from threading import RLock
from typing import Any

import numpy as np
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ..engine.base.arrays import Floats
from ..engine.base.journal import Journal
from ..engine.base.settings import Setting
from ..engine.base.staging import File
from ..engine.plan.rasters import Raster
from ..engine.reading.features import Features
from ..engine.reading.shapefile_text import with_mended_text
from ..engine.reading.sheets import Sheet
from ..engine.reading.table_files import WORKBOOKS, file_of, is_table_file
from ..engine.steps import interface as io
from ..engine.steps.host import NOT_LAYERS, Host
from ..engine.steps.in_force import number_in
from .compat import plain
from .projector import QgisProjector, stated_crs
from .qgis_language import qgis_language
from .raster_reading import open_raster
from .switches import is_on
from .vector_reading import matching, read_features, read_sheets

# QGIS can crash when two runs open layers at the same moment.
_OPENING = RLock()


@dataclass(frozen=True)
class Vector:
    source: Any
    layer: Any  # kept alive; None if QGIS has no layer behind the source


class QgisHost(Host):
    def __init__(self, algorithm: Any, parameters: Any, context: Any, journal: Journal) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._journal, self.projector = journal, QgisProjector(context.transformContext())

    def is_given(self, name: str) -> bool:
        value = plain(self._parameters.get(name))
        offered = self._algorithm.parameterDefinition(name) is not None
        return offered and value is not None and not (isinstance(value, str) and not value)

    def language(self) -> str:
        return qgis_language()

    def setting(self, name: str, spec: Setting) -> Any:
        value = self._parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self._context.expressionContext())[0]
        if not self.is_given(name) or plain(value) in (None, ""):
            return None
        if spec.options:
            return spec.choices[self._as("Enum", name)]
        if spec.is_switch:
            return is_on(value)
        if isinstance(value, str):  # QGIS would read 1,8 or any other text as 0
            return number_in(name, value, spec, self._journal)
        return self._as("Int" if spec.whole else "Double", name)

    def text(self, item: io.Input) -> str:
        return str(self._as("String", item.name))

    def crs(self, item: io.Input) -> Any:
        return stated_crs(self._as("Crs", item.name))

    def position(self, item: io.Input) -> tuple[Floats, Any]:
        """A point with no CRS of its own is in the project's, if there is one."""
        point = self._as("Point", item.name)
        return np.array([point.x(), point.y()]), stated_crs(self._as("PointCrs", item.name))

    def table_file(self, item: io.Input) -> str:
        value = self._parameters[item.name]
        if is_table_file(value):
            # With these beside it, a text file has a CRS or column types that only GDAL reads.
            is_layer = item.kind != "table" and file_of(value).with_suffix(".prj").exists()
            return "" if is_layer else str(value)
        layer = self._map_layer(item)
        if not isinstance(layer, QgsVectorLayer) or isinstance(
            value, QgsProcessingFeatureSourceDefinition
        ):
            return ""
        return whole_table_file(layer)

    def sheets(self, path: str) -> list[Sheet]:
        return read_sheets(path)

    def layer(self, item: io.Input) -> Any:
        found = self._as("RasterLayer" if item.kind == "raster" else "Source", item.name)
        if found is None:
            raise QgsProcessingException(
                self._algorithm.invalidSourceError(self._parameters, item.name)
            )
        if item.kind == "raster":
            return found
        return Vector(found, self._map_layer(item))

    def layers(self, item: io.Input) -> list[tuple[str, Any]]:
        return [
            (
                one.name(),
                Vector(QgsProcessingFeatureSource(one, self._context), one)
                if isinstance(one, QgsVectorLayer)
                else one,
            )
            for one in self._as("LayerList", item.name)
        ]

    def count(self, layer: Vector) -> int:
        return int(layer.source.featureCount())

    def features(self, layer: Vector) -> Features:
        file = None if layer.layer is None else file_of_layer(layer.layer)
        return with_its_file(read_features(layer.source, self._journal), file, self._journal)

    def matching(self, layer: Vector, condition: str) -> list[int]:
        context = self._algorithm.createExpressionContext(
            self._parameters, self._context, layer.source
        )
        return matching(layer.source, condition, context)

    def raster(self, layer: Any) -> Raster:
        return open_raster(layer, self._journal)

    def input_files(self, inputs: Sequence[io.Input]) -> list[File]:
        found: list[File | None] = []
        for item in (
            one for one in inputs if self.is_given(one.name) and one.kind not in NOT_LAYERS
        ):
            value = self._parameters[item.name]
            if item.kind in io.LISTS:
                found += map(file_of_layer, self._as("LayerList", item.name))
            elif item.kind == "file" or is_table_file(value):
                found.append((file_of(self.text(item)).resolve(), ""))
            elif (layer := self._map_layer(item)) is not None:
                found.append(file_of_layer(layer))
        return [file for file in found if file is not None]

    def _as(self, kind: str, name: str) -> Any:
        with _OPENING:
            value_of = getattr(self._algorithm, f"parameterAs{kind}")
            return value_of(self._parameters, name, self._context)

    def _map_layer(self, item: io.Input) -> Any:
        value = self._parameters[item.name]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        if not isinstance(value, str):
            return value
        with _OPENING:
            return QgsProcessingUtils.mapLayerFromString(value, self._context)


def file_of_layer(layer: Any) -> File | None:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = plain(parts.get("path"))
    return (Path(path).resolve(), plain(parts.get("layerName")) or "") if path else None


def whole_table_file(layer: Any) -> str:
    """The text file or sheet that a layer shows, if it shows it whole and unedited; else ''."""
    file = file_of_layer(layer)
    is_whole = not (layer.isSpatial() or layer.isModified() or layer.subsetString())
    if not (file and is_whole and is_table_file(str(file[0]))):
        return ""
    is_a_sheet = file[1] and file[0].suffix.lower() in WORKBOOKS
    return f"{file[0]}|layername={file[1]}" if is_a_sheet else str(file[0])


def with_its_file(features: Features, file: File | None, journal: Journal) -> Features:
    if not (file and file[0].is_file()):
        return features
    features = replace(features, file=file[0])
    return with_mended_text(features, file[0], journal) if features.suffix == ".shp" else features
