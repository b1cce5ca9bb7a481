"""One of the engine's steps as a Processing algorithm: its dialog, its run, and how it reports."""

from dataclasses import replace
from itertools import starmap
from typing import Any

from qgis.core import (
    QgsExpressionContextUtils,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProject,
)
from qgis.PyQt.QtGui import QIcon

from ..engine.base.journal import CancelledError, DesignError, Journal, Severity, fatal
from ..engine.base.language import speaking, tr
from ..engine.base.process import rare_collections
from ..engine.reading.formula_cells import TEXT_TABLES, guarded
from ..engine.reading.output_formats import check_fits_format
from ..engine.reading.table_files import is_table_file
from ..engine.steps import interface as io
from ..engine.steps.layers import Layers
from ..engine.steps.step import GROUPS, Made, Step, log_of
from . import parameters
from .destinations import Destination, check_destinations
from .features_out import WKB_TYPES, Content, content_of
from .host import QgisHost
from .icons import icon_path
from .qgis_language import in_qgis_language, qgis_language
from .requirements import FOR_DOCUMENTS, advice, missing_packages
from .styles import style_of
from .writer import Writer

MISSING_PACKAGE = fatal("missing_package", "{feature} cannot be written. {advice}")


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self._step = step

    def name(self) -> str:
        return self._step.key

    def displayName(self) -> str:
        return in_qgis_language(self._step.title)

    def groupId(self) -> str:
        return self._step.group_key

    def group(self) -> str:
        return in_qgis_language(GROUPS[self._step.group_key])

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self._step.key)

    def shortHelpString(self) -> str:
        return "\n".join(map(in_qgis_language, self._step.help_paragraphs()))

    def createInstance(self) -> "Algorithm":
        return Algorithm(self._step)

    def initAlgorithm(self, configuration: Any = None) -> None:
        step = self._step
        with speaking(qgis_language()):
            for parameter in (
                *map(parameters.input_parameter, step.inputs),
                *starmap(parameters.setting_parameter, step.offered_settings().items()),
                *map(parameters.input_parameter, step.other_inputs()),
                *map(parameters.sink_parameter, step.sinks),
                *map(parameters.document_parameter, step.documents),
            ):
                self.addParameter(parameter)
            for value in step.offered_values():
                self.addOutput(parameters.value_output(value))

    def checkParameterValues(self, values: Any, context: Any) -> tuple[bool, str]:
        """We read tables from their files ourselves, including those that QGIS cannot open."""
        for one in self.parameterDefinitions():
            value = values.get(one.name())
            is_ours = one.type() == "source" and is_table_file(value)
            if not (is_ours or one.checkValueIsAcceptable(value, context)):
                others = {
                    name: given
                    for name, given in values.items()
                    if name == one.name() or not is_table_file(given)
                }
                return False, super().checkParameterValues(others, context)[1]
        return True, ""

    def prepareAlgorithm(self, values: Any, context: Any, feedback: Any) -> bool:
        """QGIS caches the project's variables when first asked, with no lock.

        If the run's thread and the map both find that cache empty, QGIS crashes. So it is filled
        here, before the run's thread starts.
        """
        QgsExpressionContextUtils.projectScope(QgsProject.instance())
        return True

    def processAlgorithm(self, values: Any, context: Any, feedback: Any) -> dict[str, Any]:
        journal = Journal(
            lambda share: feedback.setProgress(100 * share),
            feedback.setProgressText,
            feedback.isCanceled,
        )
        host = QgisHost(self, values, context, journal)
        read = self._step.reader(host, journal)
        with rare_collections, speaking(read.language()):
            try:
                destinations = self._destinations(values, context, host, journal)
                with journal.stage("", until=0.85):
                    wanted = {one.output.name: one.file_type for one in destinations}
                    made = self._step.run(read, wanted, journal)
                with journal.stage("", until=1):
                    outputs = {
                        one: _contents(one, made, read.layers, journal) for one in destinations
                    }
                    written = Writer(self, context, journal).write(outputs)
            except DesignError as cause:
                raise QgsProcessingException(str(cause)) from None
            except CancelledError:
                # An empty result would let a model go on to its next step.
                raise QgsProcessingException(tr("Cancelled. Nothing was written.")) from None
            show = {Severity.ERROR: feedback.reportError, Severity.WARNING: feedback.pushWarning}
            for severity, line in log_of(read, journal):
                show.get(severity, feedback.pushInfo)(line)
            for line in made.values[io.SUMMARY.name].splitlines():
                feedback.pushInfo(line)
        return written | made.values

    def _destinations(
        self, values: Any, context: Any, host: QgisHost, journal: Journal
    ) -> list[Destination]:
        outputs: tuple[io.Sink | io.Document, ...] = (*self._step.sinks, *self._step.documents)
        given = (Destination(output, values.get(output.name), context) for output in outputs)
        destinations = [one for one in given if one.text]
        documents = [
            one.output.name
            for one in destinations
            if isinstance(one.output, io.Document) and one.output.needs_charts
        ]
        if documents and (missing := missing_packages(FOR_DOCUMENTS)):
            journal.add(MISSING_PACKAGE, ", ".join(documents), advice=advice(missing))
        check_destinations(destinations, host.input_files(self._step.inputs), journal)
        return destinations


def _contents(where: Destination, made: Made, layers: Layers, journal: Journal) -> Content | bytes:
    journal.advance()
    output = where.output
    if isinstance(output, io.Document):
        return made.documents[output.name]
    check_fits_format(output.name, made.tables[output.name], f".{where.file_type}", journal)
    source = layers.features.get(output.table)
    table = made.tables[output.name]
    content = content_of(table, output.geometry, layers.frame, source, layers.renames, journal)
    style = style_of(table, content.fields, WKB_TYPES[output.geometry], output.look)
    content = replace(content, style=style)
    if f".{where.file_type}" in TEXT_TABLES:
        return replace(content, columns=[[*map(guarded, one)] for one in content.columns])
    return content
