"""What every algorithm shares: its dialog, its run, and how it reports."""

import math
from dataclasses import replace
from itertools import starmap
from typing import Any, ClassVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtGui import QIcon

from ..engine.columns import Joints
from ..engine.formats.settings_record import write_record
from ..engine.journal import (
    CancelledError,
    DesignError,
    Journal,
    Severity,
    digest,
    fatal,
    findings_line,
)
from ..engine.language import speaking, tr
from ..engine.settings import LanguageSettings, Setting, settings_in
from . import interface as io
from . import parameters
from .destinations import Destination, check_destinations
from .features_out import Content, content_of, findings_table
from .outcome import Outcome
from .provider import icon_path
from .qgis_language import in_qgis_language, qgis_language
from .reader import Reader, is_text_table
from .requirements import FOR_DOCUMENTS, advice, missing_packages
from .writer import Writer

LOGGED_PER_CODE = 3
GROUPS = {
    "design": "Design",
    "plan": "Steps: plan",
    "water": "Steps: water supply",
    "cases": "Other cases, pumps and towers",
    "economy": "Energy and cost",
    "sewer": "Steps: sewers",
    "working": "The working",
    "exchange": "Other programs",
}

MISSING_PACKAGE = fatal("missing_package", "{feature} cannot be written. {advice}")


class Algorithm(QgsProcessingAlgorithm):
    """A subclass declares its interface and writes `compute`. Its docstring is its help."""

    key: ClassVar[str]
    title: ClassVar[str]
    group_key: ClassVar[str] = "water"
    inputs: ClassVar[tuple[io.Input, ...]]
    settings: ClassVar[tuple[type, ...]]
    sinks: ClassVar[tuple[io.Sink, ...]] = io.NETWORK_SINKS
    documents: ClassVar[tuple[io.Document, ...]] = ()
    values: ClassVar[tuple[io.Value, ...]] = ()

    @classmethod
    def outputs(cls) -> tuple[io.Sink | io.Document | io.Value, ...]:
        return (*cls.sinks, *cls.documents, *cls.values)

    @classmethod
    def offered_settings(cls) -> dict[str, Setting]:
        language = settings_in(LanguageSettings)["LANGUAGE"]
        return settings_in(*cls.settings) | {
            "LANGUAGE": replace(language, advanced=not cls.documents)
        }

    @classmethod
    def renaming(cls) -> tuple[io.Input, ...]:
        return (io.COLUMNS,) if any(isinstance(one, io.Layer) for one in cls.inputs) else ()

    @classmethod
    def help_paragraphs(cls) -> list[str]:
        return [" ".join(part.split()) for part in (cls.__doc__ or "").strip().split("\n\n")]

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return in_qgis_language(self.title)

    def groupId(self) -> str:
        return self.group_key

    def group(self) -> str:
        return in_qgis_language(GROUPS[self.group_key])

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.key)

    def shortHelpString(self) -> str:
        return "\n".join(map(in_qgis_language, self.help_paragraphs()))

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        with speaking(qgis_language()):
            for parameter in (
                *map(parameters.input_parameter, self.inputs),
                *starmap(parameters.setting_parameter, self.offered_settings().items()),
                *map(parameters.input_parameter, self.renaming()),
                *map(parameters.sink_parameter, self.sinks),
                *map(parameters.document_parameter, self.documents),
            ):
                self.addParameter(parameter)
            for value in self.values:
                self.addOutput(parameters.value_output(value))

    def checkParameterValues(self, values: Any, context: Any) -> tuple[bool, str]:
        """We read text tables ourselves, including those that QGIS cannot open as layers."""
        tables = {item.name for item in self.inputs if item.kind == "table"}
        others = {
            name: value
            for name, value in values.items()
            if not (name in tables and is_text_table(value))
        }
        return super().checkParameterValues(others, context)

    def processAlgorithm(self, values: Any, context: Any, feedback: Any) -> dict[str, Any]:
        journal = Journal(
            lambda share: feedback.setProgress(100 * share),
            feedback.setProgressText,
            feedback.isCanceled,
        )
        read = Reader(self, values, context, journal)
        with speaking(read.language()):
            try:
                destinations = self._destinations(values, context, read, journal)
                # A note takes about as long as the design itself.
                with_note = any(map(_needs_charts, destinations))
                with journal.stage("Reading the layers", until=0.45 if with_note else 0.8):
                    outcome = self.compute(read, journal)
                with journal.stage("Writing the results", until=0.9):
                    outputs = _made(outcome, destinations, read, journal)
                with journal.stage("", until=1):
                    written = Writer(self, context, journal).write(outputs)
            except DesignError as cause:
                raise QgsProcessingException(str(cause)) from None
            except CancelledError:
                # An empty result would let a model go on to its next step.
                raise QgsProcessingException(tr("Cancelled. Nothing was written.")) from None
            _log(outcome, journal, feedback)
        return written | {one.name: _plain(outcome.values[one.name]) for one in self.values}

    def _destinations(
        self, values: Any, context: Any, read: Reader, journal: Journal
    ) -> list[Destination]:
        outputs: tuple[io.Sink | io.Document, ...] = (*self.sinks, *self.documents)
        given = (Destination(output, values.get(output.name), context) for output in outputs)
        destinations = [one for one in given if one.text]
        documents = [one.output.name for one in destinations if _needs_charts(one)]
        if documents and (missing := missing_packages(FOR_DOCUMENTS)):
            journal.add(MISSING_PACKAGE, ", ".join(documents), advice=advice(missing))
        check_destinations(destinations, read.input_files(), journal)
        return destinations


def _plain(value: Any) -> Any:
    """A number that is not known is no value at all."""
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    return value


def _needs_charts(destination: Destination) -> bool:
    return isinstance(destination.output, io.Document) and destination.output.needs_charts


def _made(
    outcome: Outcome, destinations: list[Destination], read: Reader, journal: Journal
) -> dict[Destination, Content | bytes]:
    """The findings come last, because making the other outputs may add to them."""
    tables = outcome.tables | {io.OUTPUT_FINDINGS.name: lambda: findings_table(journal.findings)}
    made: dict[Destination, Content | bytes] = {}
    for where in sorted(destinations, key=lambda one: one.output.name == io.OUTPUT_FINDINGS.name):
        journal.advance()
        output = where.output
        if isinstance(output, io.Document):
            made[where] = outcome.documents[output.name](where.file_type)
            continue
        table = tables[output.name]()
        if isinstance(table, Joints):
            table = table.updated(made_with=write_record(read.record))
        source = read.features.get(output.table)
        made[where] = content_of(table, output, read.frame, source, read.renames)
    return made


def _log(outcome: Outcome, journal: Journal, feedback: Any) -> None:
    for severity, show in (
        (Severity.ERROR, feedback.reportError),
        (Severity.WARNING, feedback.pushWarning),
        (Severity.INFO, feedback.pushInfo),
    ):
        findings = [finding for finding in journal.findings if finding.problem.severity is severity]
        for line in digest(findings, LOGGED_PER_CODE):
            show(line)
    for line in (*outcome.summary, findings_line(journal.findings)):
        feedback.pushInfo(line)
