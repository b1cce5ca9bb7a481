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

from ..engine.journal import Journal, fatal
from ..engine.language import tr
from .compat import plain
from .interface import Document, Sink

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
WRONG_FILE_TYPE = fatal(
    "wrong_file_type", "{feature} cannot be written as {path}. End its name with one of: {known}."
)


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
    destinations: list[Destination], inputs: list[tuple[Path, str]], journal: Journal
) -> None:
    """Refuse, before any work is done, destinations that would destroy something."""
    claimed: list[tuple[Path, str]] = []
    for one in destinations:
        name, path, table = one.output.name, one.path, one.table
        if isinstance(one.output, Document) and one.file_type not in one.output.file_types:
            journal.add(
                WRONG_FILE_TYPE, name, path=one.text, known=", ".join(one.output.file_types)
            )
        if path is None:
            continue
        for problem, others in ((OUTPUT_IS_INPUT, inputs), (OUTPUTS_COLLIDE, claimed)):
            if any(path == file and (not table or other in ("", table)) for file, other in others):
                journal.add(problem, name, path=path)
        if path.is_dir() or (path.exists() and not path.stat().st_mode & 0o222):
            journal.add(CANNOT_WRITE, name, path=path, cause=tr("it is not a writable file"))
        claimed.append((path, table))
    journal.check()
