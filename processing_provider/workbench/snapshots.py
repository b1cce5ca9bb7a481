"""Layers as they were at one moment, so that a run can read them while the user goes on editing."""

from collections.abc import Mapping
from dataclasses import replace
from threading import Lock
from typing import Any

import numpy as np
from qgis.core import QgsFields, QgsVectorLayer, QgsVectorLayerFeatureSource

from ...engine.base.arrays import Floats
from ...engine.base.journal import DesignError, Journal
from ...engine.base.settings import Setting
from ...engine.plan.rasters import Raster
from ...engine.reading.features import Features
from ...engine.reading.sheets import Sheet
from ...engine.steps import interface as io
from ...engine.steps.host import Host
from ..host import file_of_layer, whole_table_file, with_its_file
from ..projector import QgisProjector, stated_crs
from ..qgis_language import qgis_language
from ..raster_reading import open_raster
from ..vector_reading import read_features, read_sheets

Values = Mapping[str, Any]  # by parameter: snapshots, features, texts, settings and (point, CRS)


class VectorSnapshot:
    """It is made in the main thread. It stands in for a feature source, and is read only once."""

    def __init__(self, layer: Any) -> None:
        self._source, self._fields = QgsVectorLayerFeatureSource(layer), QgsFields(layer.fields())
        self._name, self._crs, self._file = layer.name(), layer.crs(), file_of_layer(layer)
        self.table_file, self.count = whole_table_file(layer), int(layer.featureCount())
        self._read: Features | None = None

    def getFeatures(self, request: Any, _: Any) -> Any:
        return self._source.getFeatures(request)

    def fields(self) -> Any:
        return self._fields

    def sourceCrs(self) -> Any:
        return self._crs

    def sourceName(self) -> str:
        return str(self._name)

    def features(self, journal: Journal) -> Features:
        if self._read is None:
            self._read = read_features(self, journal)
            self._source = None  # it holds the file open
        return with_its_file(self._read, self._file, journal)


class RasterSnapshot:
    def __init__(self, layer: Any) -> None:
        self._opened: Raster | DesignError
        try:
            raster, lock = open_raster(layer, Journal()), Lock()
        except DesignError as refusal:
            self._opened = refusal
            return

        def read(*window: int) -> Floats:
            with lock:  # GDAL allows one thread at a time
                return raster.read(*window)

        self._opened = replace(raster, read=read)

    def raster(self) -> Raster:
        if isinstance(self._opened, DesignError):
            raise self._opened
        return self._opened


def snapshot_of(layer: Any) -> VectorSnapshot | RasterSnapshot:
    return VectorSnapshot(layer) if isinstance(layer, QgsVectorLayer) else RasterSnapshot(layer)


class SnapshotHost(Host):
    """A choice is given by its place in its drop-down, as in Processing."""

    def __init__(self, values: Values, transforms: Any, journal: Journal) -> None:
        self._values, self._journal, self.projector = values, journal, QgisProjector(transforms)

    def is_given(self, name: str) -> bool:
        return self._values.get(name) not in (None, "")

    def language(self) -> str:
        return qgis_language()

    def setting(self, name: str, spec: Setting) -> Any:
        if (value := self._values.get(name)) is None:
            return None
        if spec.options:
            return spec.choices[int(value)]
        return bool(value) if spec.is_switch else round(value) if spec.whole else float(value)

    def text(self, item: io.Input) -> str:
        return str(self._values[item.name])

    def crs(self, item: io.Input) -> Any:
        return stated_crs(self._values[item.name])

    def position(self, item: io.Input) -> tuple[Floats, Any]:
        point, crs = self._values[item.name]
        return np.array([point.x(), point.y()]), stated_crs(crs)

    def table_file(self, item: io.Input) -> str:
        value = self._values[item.name]
        return value if isinstance(value, str) else getattr(value, "table_file", "")

    def sheets(self, path: str) -> list[Sheet]:
        return read_sheets(path)

    def layer(self, item: io.Input) -> Any:
        return self._values[item.name]

    def layers(self, item: io.Input) -> list[tuple[str, Any]]:
        return []  # no task of the dock takes a list of layers

    def count(self, layer: VectorSnapshot | Features) -> int:
        return len(layer.ids) if isinstance(layer, Features) else layer.count

    def features(self, layer: VectorSnapshot | Features) -> Features:
        return layer if isinstance(layer, Features) else layer.features(self._journal)

    def matching(self, layer: Any, condition: str) -> list[int]:
        raise ValueError(condition)  # in the dock, a layer's own filter does this

    def raster(self, layer: RasterSnapshot) -> Raster:
        return layer.raster()
