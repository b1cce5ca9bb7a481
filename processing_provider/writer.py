"""Writing a run's outputs: all of them, styled, or none.

A file is written in a scratch folder beside its destination and moved into place only when every
output is complete, so a failed or cancelled run leaves the earlier results as they were.
"""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSink,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
)

from ..engine.journal import Journal
from ..engine.language import tr
from .destinations import Destination
from .features_out import WKB_TYPES, Content
from .frame import UNDEFINED_GRID
from .loading import arrange_on_load
from .styles.storage import apply_style, store_style

BATCH_FEATURES = 2000
# An old index or journal beside a new file would corrupt it.
STALE_SUFFIXES = {
    ".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
}


class Writer:
    def __init__(self, algorithm: Any, context: Any, journal: Journal) -> None:
        self._algorithm, self._context, self._journal = algorithm, context, journal
        self._scratch: dict[Destination, Path] = {}

    def write(self, outputs: Mapping[Destination, Content | bytes]) -> dict[str, str]:
        """Gives each output's path or layer id, by its name."""
        layers = {where: what for where, what in outputs.items() if isinstance(what, Content)}
        results = {}
        try:
            for done, (where, what) in enumerate(outputs.items()):
                self._journal.advance(done / len(outputs))
                if where.whole_file is not None:
                    self._write_aside(where, where.whole_file, what)
            self._journal.advance(1)  # the last chance to cancel: from here on results are replaced
            for where, content in layers.items():
                if where not in self._scratch:
                    results[where] = self._write_directly(where, content)
            for where, file in self._scratch.items():
                results[where] = self._move_into_place(where, file)
        finally:
            for file in self._scratch.values():
                shutil.rmtree(file.parent, ignore_errors=True)
        for where in layers.keys() & self._scratch.keys():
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
        except (OSError, QgsProcessingException) as cause:
            raise where.failure(getattr(cause, "strerror", None) or cause, self._journal) from cause

    def _write_aside(self, where: Destination, path: Path, what: Content | bytes) -> None:
        with self._reporting(where):
            path.parent.mkdir(parents=True, exist_ok=True)
            file = Path(tempfile.mkdtemp(prefix=".vodohin-", dir=path.parent)) / path.name
            self._scratch[where] = file
            if isinstance(what, bytes):
                file.write_bytes(what)
                return
            definition = QgsProcessingOutputLayerDefinition(str(file))
            definition.createOptions = {"fileEncoding": "UTF-8"}
            self._fill(where, definition, what, cancellable=True)
            store_style(file, "", what.style)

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

    def _move_into_place(self, where: Destination, file: Path) -> str:
        path = file.parent.parent / file.name
        with self._reporting(where):
            for suffix in STALE_SUFFIXES.get(path.suffix.lower(), ()):
                path.with_suffix(suffix).unlink(missing_ok=True)
            for part in file.parent.iterdir():
                part.replace(path.parent / part.name)
        return str(path)
