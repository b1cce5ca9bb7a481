"""Writing a run's outputs: all of them, styled, or none."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)

from ..engine.base.journal import Journal
from ..engine.base.language import tr
from ..engine.base.staging import Staging
from ..engine.reading.shapefile_text import has_all_records
from .destinations import Destination
from .features_out import WKB_TYPES, Content
from .loading import arrange_on_load
from .styles.storage import apply_style, store_style

BATCH_FEATURES = 2000
CHECKED_FORMATS = (".gpkg", ".shp", ".geojson", ".csv", ".fgb", ".sqlite")
UNDEFINED_GRID = 'LOCAL_CS["Undefined cartesian SRS",UNIT["metre",1]]'


class Writer:
    def __init__(self, algorithm: Any, context: Any, journal: Journal) -> None:
        self._algorithm, self._context, self._journal = algorithm, context, journal

    def write(self, outputs: Mapping[Destination, Content | bytes]) -> dict[str, str]:
        """Gives each output's path or layer id, by its name."""
        layers = {where: what for where, what in outputs.items() if isinstance(what, Content)}
        results = {}
        with Staging(self._journal) as staging:
            for done, (where, what) in enumerate(outputs.items()):
                self._journal.advance(done / len(outputs))
                if where.whole_file is not None:
                    with staging.writing(where.output.name, where.whole_file) as file:
                        self._write_aside(where, file, what)
                    results[where] = str(where.whole_file)
            self._journal.advance(1)  # the last chance to cancel: from here on results are replaced
            in_files = set(results)
            for where in (one for one in layers if one not in in_files):
                results[where] = self._write_directly(where, layers[where])
            staging.move_in()
        for where in layers.keys() & in_files:
            if where.project is not None:
                title = where.value.destinationName or tr(where.output.label)
                details = QgsProcessingContext.LayerDetails(title, where.project, where.output.name)
                self._context.addLayerToLoadOnCompletion(results[where], details)
        arrange_on_load(self._context, {results[where]: what for where, what in layers.items()})
        return {where.output.name: result for where, result in results.items()}

    @contextmanager
    def _reporting(self, where: Destination) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError, QgsProcessingException) as cause:
            raise where.failure(getattr(cause, "strerror", None) or cause, self._journal) from cause

    def _write_aside(self, where: Destination, file: Path, what: Content | bytes) -> None:
        if isinstance(what, bytes):
            file.write_bytes(what)
            return
        definition = QgsProcessingOutputLayerDefinition(str(file))
        definition.createOptions = {"fileEncoding": "UTF-8"}
        try:
            self._fill(where, definition, what, cancellable=True)
            _require_whole(file, len(what.wkb))
            store_style(file, "", what.style)
        except (QgsProcessingException, RuntimeError) as cause:
            raise OSError(str(cause)) from cause

    def _write_directly(self, where: Destination, content: Content) -> str:
        with self._reporting(where):
            result = self._fill(where, where.value, content, cancellable=False)
            if where.path is not None and where.table:
                store_style(where.path, where.table, content.style)
        layer = QgsProcessingUtils.mapLayerFromString(result, self._context, False)
        if layer is not None and layer.thread() == self._context.thread():
            apply_style(layer, content.style)
            if not content.crs.isValid():  # a memory layer would claim to be in degrees
                layer.setCrs(content.crs)
        return result

    def _fill(self, where: Destination, value: Any, content: Content, cancellable: bool) -> str:
        name, wkb_type, crs = where.output.name, WKB_TYPES[content.geometry], content.crs
        if where.file_type == "gpkg" and not crs.isValid():  # its default is in degrees
            crs = QgsCoordinateReferenceSystem.fromWkt(UNDEFINED_GRID)
        sink, result = self._algorithm.parameterAsSink(
            {name: value}, name, self._context, content.fields, wkb_type, crs
        )
        try:
            features = content.features()
            while batch := list(islice(features, BATCH_FEATURES)):
                if cancellable:
                    self._journal.advance()
                if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                    raise OSError(sink.lastError())
            if not sink.flushBuffer():
                raise OSError(sink.lastError())
        finally:
            del sink  # closes the file
        return result


def _require_whole(file: Path, count: int) -> None:
    """On a full disk, some drivers fail only as the file is closed, and do not say so."""
    if not count or file.suffix.lower() not in CHECKED_FORMATS:
        return
    written = gdal.OpenEx(str(file), gdal.OF_VECTOR)
    layer = written.GetLayer(0) if written else None
    is_whole = layer is not None and layer.GetFeatureCount() == count
    if is_whole and file.suffix.lower() == ".shp":
        is_whole = has_all_records(file.with_suffix(".dbf"), count)
    if not is_whole:
        raise OSError(tr("it was cut short"))
