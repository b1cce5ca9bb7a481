"""What every algorithm shares: its dialog, its run, and how it reports."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtGui import QIcon

from ..engine.journal import CancelledError, DesignError, Journal, Severity, digest
from ..engine.plan.labelling import with_label_room
from ..engine.plan.network import Network
from ..engine.settings import settings_in
from ..engine.table import Table
from ..engine.water.summary import findings_line, network_lines
from . import interface as io
from . import parameters
from .features_out import content_of, findings_table
from .provider import icon_path
from .reader import Reader, is_text_table
from .styles import style_of
from .writer import Writer

LOGGED_PER_CODE = 3
GROUPS = {"design": "Design", "plan": "Steps: plan", "water": "Steps: water supply"}


@dataclass(frozen=True)
class Outcome:
    """What an algorithm found. Outputs that it does not declare are ignored."""

    tables: dict[str, Table] = field(default_factory=dict)  # by sink name
    values: dict[str, Any] = field(default_factory=dict)
    summary: list[str] = field(default_factory=list)

    def __or__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            self.tables | other.tables, self.values | other.values, self.summary + other.summary
        )


def network_outcome(network: Network) -> Outcome:
    tables = {
        io.OUTPUT_PIPES.name: network.pipes,
        io.OUTPUT_NODES.name: with_label_room(network).nodes,
    }
    return Outcome(tables, summary=network_lines(network))


class Algorithm(QgsProcessingAlgorithm):
    """A subclass declares its interface and writes `compute`. Its docstring is its help."""

    key: ClassVar[str]
    title: ClassVar[str]
    group_key: ClassVar[str] = "water"
    inputs: ClassVar[tuple[io.Input, ...]]
    settings: ClassVar[tuple[type, ...]]
    sinks: ClassVar[tuple[io.Sink, ...]] = io.NETWORK_SINKS
    values: ClassVar[tuple[io.Value, ...]] = ()

    @classmethod
    def outputs(cls) -> tuple[io.Sink | io.Value, ...]:
        return (*cls.sinks, *cls.values)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        raise NotImplementedError

    def name(self) -> str:
        return self.key

    def displayName(self) -> str:
        return self.title

    def groupId(self) -> str:
        return self.group_key

    def group(self) -> str:
        return GROUPS[self.group_key]

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.key)

    def shortHelpString(self) -> str:
        paragraphs = (self.__doc__ or "").strip().split("\n\n")
        return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        for item in self.inputs:
            self.addParameter(parameters.input_parameter(item))
        for name, spec in settings_in(*self.settings).items():
            self.addParameter(parameters.setting_parameter(name, spec))
        self.addParameter(parameters.input_parameter(io.COLUMNS))
        for sink in self.sinks:
            self.addParameter(parameters.sink_parameter(sink))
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
        try:
            read = Reader(self, values, context, journal)
            writer = Writer(self, values, context, journal)
            writer.check([sink.name for sink in self.sinks], read.input_files())
            with journal.stage("Reading the layers", until=0.85):
                outcome = self.compute(read, journal)
                journal.check()
            with journal.stage("Writing the results", until=1):
                written = self._write(outcome, read, writer, journal)
        except DesignError as cause:
            raise QgsProcessingException(str(cause)) from None
        except CancelledError:
            # An empty result would let a model go on to its next step.
            raise QgsProcessingException("Cancelled. Nothing was written.") from None
        _log(outcome, journal, feedback)
        return written | {value.name: outcome.values[value.name] for value in self.values}

    def _write(self, outcome: Outcome, read: Reader, writer: Writer, journal: Journal) -> Any:
        tables = outcome.tables | {io.OUTPUT_FINDINGS.name: findings_table(journal.findings)}
        layers = []
        for sink in filter(writer.wants, self.sinks):
            table = tables[sink.name]
            content = content_of(table, read.frame, read.features.get(sink.table), read.renames)
            layers.append((sink, content, style_of(table, content.fields, sink.geometry)))
        return writer.write(layers, read.frame.crs)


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
