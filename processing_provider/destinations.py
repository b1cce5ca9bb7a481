"""Where a run's outputs are to go, and whether it is safe to put them there."""

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..engine.base.journal import Journal
from ..engine.base.staging import CANNOT_WRITE, File, check_file_type, check_files
from ..engine.steps.interface import Document, Sink
from .compat import plain

_PROVIDER_PREFIX = re.compile(r"\w{3,}:")
_TABLE_IN_FILE = re.compile(r"ogr:dbname='(?P<path>.+?)' table=\"(?P<table>.+?)\"")


class Destination:
    """`path` is None for a layer that is not in a file; `table` names a layer within one."""

    def __init__(self, output: Sink | Document, value: Any, context: Any) -> None:
        self.output, self.value = output, plain(value)
        definition = isinstance(value, QgsProcessingOutputLayerDefinition)
        self.project = value.destinationProject if definition else None
        text = value.sink if definition else self.value
        if isinstance(text, QgsProperty):
            text = text.valueAsString(context.expressionContext())[0]
        self.text = str(text or "")
        self.path: Path | None = None
        self.table = ""
        suffix = output.file_types[0] if isinstance(output, Document) else "gpkg"
        if self.text == QgsProcessing.TEMPORARY_OUTPUT:
            if isinstance(output, Document):
                self.path = Path(QgsProcessingUtils.generateTempFilename(f"{output.name}.{suffix}"))
        elif match := _TABLE_IN_FILE.match(self.text):
            self.path, self.table = Path(match["path"]).resolve(), match["table"]
        elif self.text and not (_PROVIDER_PREFIX.match(self.text) or self.text.startswith("/vsi")):
            path = Path(self.text)
            self.path = (path if path.suffix else path.with_suffix(f".{suffix}")).resolve()
        self._appends = definition and value.useRemapping()

    @property
    def whole_file(self) -> Path | None:
        """The file that this output replaces, if it replaces one."""
        return None if self.table or self._appends else self.path

    @property
    def file_type(self) -> str:
        suffix = "" if self.path is None else self.path.suffix[1:].lower()
        return "html" if suffix == "htm" else suffix

    def failure(self, cause: Any, journal: Journal) -> Exception:
        return journal.failure(CANNOT_WRITE, self.output.name, path=self.text, cause=str(cause))


def check_destinations(
    destinations: list[Destination], inputs: list[File], journal: Journal
) -> None:
    for one in destinations:
        if isinstance(one.output, Document):
            check_file_type(
                one.output.name, one.text, one.file_type, one.output.file_types, journal
            )
    files = {one.output.name: (one.path, one.table) for one in destinations if one.path is not None}
    check_files(files, inputs, journal)
