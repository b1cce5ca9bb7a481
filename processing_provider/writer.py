"""Writing a run's outputs: all of them, styled, or none.

A file is written in a scratch folder beside its destination and moved into place only when every
output is complete, so a failed or cancelled run leaves the earlier results as they were.
"""

import re
import shutil
import tempfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureSink,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..engine.journal import Journal, fatal
from .compat import plain
from .features_out import WKB_TYPES, Content
from .interface import Sink
from .loading import arrange_on_load
from .styles.storage import apply_style, store_style

BATCH_FEATURES = 2000
# An old index or journal beside a new file would corrupt it.
STALE_SUFFIXES = {
    ".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
}
_PROVIDER_PREFIX = re.compile(r"\w{3,}:")
_TABLE_IN_FILE = re.compile(r"ogr:dbname='(?P<path>.+?)' table=\"(?P<table>.+?)\"")

OUTPUT_IS_INPUT = fatal(
    "output_is_input", "{feature} would overwrite the input {path}. Choose another destination."
)
OUTPUTS_COLLIDE = fatal(
    "outputs_collide",
    "{feature} would overwrite another output in {path}. Give each its own file, or its own table "
    "in a GeoPackage.",
)
CANNOT_WRITE = fatal(
    "cannot_write",
    "{feature} cannot be written to {path}: {cause}. Free the file or the disk, or choose another "
    "destination.",
)


class Writer:
    def __init__(self, algorithm: Any, parameters: Any, context: Any, journal: Journal) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._journal = journal
        self._scratch: list[Path] = []

    def wants(self, sink: Sink) -> bool:
        return bool(self._destination(sink.name))

    def check(self, names: Sequence[str], inputs: list[tuple[Path, str]]) -> None:
        """Refuse, before any work is done, destinations that would destroy something."""
        claimed: list[tuple[Path, str]] = []
        for name in names:
            target = self._file_and_table(name)
            if target is None:
                continue
            path, table = target
            for problem, others in ((OUTPUT_IS_INPUT, inputs), (OUTPUTS_COLLIDE, claimed)):
                if any(
                    path == file and (not table or other in ("", table)) for file, other in others
                ):
                    self._journal.add(problem, name, path=path)
            if path.is_dir() or (path.exists() and not path.stat().st_mode & 0o222):
                self._journal.add(CANNOT_WRITE, name, path=path, cause="it is not a writable file")
            claimed.append(target)
        self._journal.check()

    def write(self, layers: Sequence[tuple[Sink, Content, str]], crs: Any) -> dict[str, str]:
        """Takes each sink with its content and style; gives each one's destination id."""
        results, staged = {}, {}
        try:
            for done, (sink, content, style) in enumerate(layers):
                self._journal.advance(done / len(layers))
                if self._is_whole_file(sink.name):
                    staged[sink.name] = self._write_staged(sink, content, style, crs)
            self._journal.advance(1)  # the last chance to cancel: from here on results are replaced
            for sink, content, style in layers:
                if sink.name not in staged:
                    results[sink.name] = self._write_directly(sink, content, style, crs)
            for name, file in staged.items():
                results[name] = self._move_into_place(name, file)
        finally:
            for folder in self._scratch:
                shutil.rmtree(folder, ignore_errors=True)
        arrange_on_load(
            self._context, [(results[sink.name], sink.geometry, style) for sink, _, style in layers]
        )
        return results

    def _destination(self, name: str) -> str:
        value = plain(self._parameters.get(name))
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        return str(value or "")

    def _is_whole_file(self, name: str) -> bool:
        text, value = self._destination(name), self._parameters.get(name)
        appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
        special = text in ("", QgsProcessing.TEMPORARY_OUTPUT) or _PROVIDER_PREFIX.match(text)
        return not (appends or special or text.startswith("/vsi"))

    def _file_and_table(self, name: str) -> tuple[Path, str] | None:
        if self._is_whole_file(name):
            path = Path(self._destination(name))
            return (path if path.suffix else path.with_suffix(".gpkg")).resolve(), ""
        match = _TABLE_IN_FILE.match(self._destination(name))
        return (Path(match["path"]).resolve(), match["table"]) if match else None

    def _fill(self, sink: Sink, value: Any, content: Content, crs: Any, cancellable: bool) -> str:
        try:
            target, destination = self._algorithm.parameterAsSink(
                {sink.name: value},
                sink.name,
                self._context,
                content.fields,
                WKB_TYPES[sink.geometry],
                crs,
            )
        except QgsProcessingException as cause:
            raise self._cannot_write(sink.name, cause) from cause
        try:
            features = content.features()
            while batch := list(islice(features, BATCH_FEATURES)):
                if cancellable:
                    self._journal.advance()
                if not target.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                    raise self._cannot_write(sink.name, target.lastError())
            if not target.flushBuffer():
                raise self._cannot_write(sink.name, target.lastError())
        finally:
            del target  # closes the file
        return destination

    def _write_staged(self, sink: Sink, content: Content, style: str, crs: Any) -> Path:
        path = (self._file_and_table(sink.name) or (Path(),))[0]
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._scratch.append(Path(tempfile.mkdtemp(prefix=".vodohin-", dir=path.parent)))
            file = self._scratch[-1] / path.name
            definition = QgsProcessingOutputLayerDefinition(str(file))
            definition.createOptions = {"fileEncoding": "UTF-8"}
            self._fill(sink, definition, content, crs, cancellable=True)
            store_style(file, "", style)
        except OSError as cause:
            raise self._cannot_write(sink.name, cause.strerror or cause) from cause
        return file

    def _write_directly(self, sink: Sink, content: Content, style: str, crs: Any) -> str:
        destination = self._fill(sink, self._parameters[sink.name], content, crs, cancellable=False)
        in_file = self._file_and_table(sink.name)
        if in_file is not None:
            store_style(*in_file, style)
        layer = QgsProcessingUtils.mapLayerFromString(destination, self._context, False)
        if layer is not None and layer.thread() == self._context.thread():
            apply_style(layer, style)
        return destination

    def _move_into_place(self, name: str, file: Path) -> str:
        path = file.parent.parent / file.name
        try:
            for suffix in STALE_SUFFIXES.get(path.suffix.lower(), ()):
                path.with_suffix(suffix).unlink(missing_ok=True)
            for part in file.parent.iterdir():
                part.replace(path.parent / part.name)
        except OSError as cause:
            raise self._cannot_write(name, cause.strerror) from cause
        value = self._parameters[name]
        if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
            title = value.destinationName or self._algorithm.parameterDefinition(name).description()
            details = QgsProcessingContext.LayerDetails(title, value.destinationProject, name)
            self._context.addLayerToLoadOnCompletion(str(path), details)
        return str(path)

    def _cannot_write(self, name: str, cause: Any) -> Exception:
        return self._journal.failure(CANNOT_WRITE, name, path=self._destination(name), cause=cause)
