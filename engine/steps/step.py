"""What every algorithm declares, and how it is run, whoever offers it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from ..base.journal import Journal, Severity, digest, findings_line
from ..base.language import tr
from ..base.settings import LanguageSettings, NoteSettings, Setting, settings_in
from ..base.table import Table
from ..columns import Findings, Joints, Links, Quarters, SewerPipes
from ..norms.in_force import BUILT_IN, following
from ..plan.lines import marker_on
from ..plan.rasters import HeightSettings
from ..plan.stated_sizes import with_only_users_locks
from ..reading.settings_record import write_record
from ..reading.shapefile_text import LONGEST_BYTES
from . import interface as io
from .account import defaults_in, reading_lines
from .guesses import with_safe_guesses
from .host import Host
from .layers import Layers
from .outcome import Outcome, note_documents
from .reader import Reader
from .unused import report_unused_here

LOGGED_PER_CODE = 3
GROUPS = {
    "design": "Design",
    "building": "Fittings and drawings",
    "existing": "Existing networks",
    "course": "Course work",
    "plan": "Steps: plan",
    "water": "Steps: water supply",
    "cases": "Other cases, pumps and towers",
    "economy": "Energy and cost",
    "sewer": "Steps: sewers",
    "working": "The working",
    "exchange": "Other programs",
}


@dataclass(frozen=True)
class Made:
    """By the outputs' names."""

    tables: dict[str, Table]
    documents: dict[str, bytes]
    values: dict[str, Any]


class Step:
    """A subclass declares its interface and writes `compute`. Its docstring is its help."""

    key: ClassVar[str]
    title: ClassVar[str]
    group_key: ClassVar[str] = "water"
    inputs: ClassVar[tuple[io.Input, ...]]
    settings: ClassVar[tuple[type, ...]]
    sinks: ClassVar[tuple[io.Sink, ...]] = io.NETWORK_SINKS
    documents: ClassVar[tuple[io.Document, ...]] = ()
    values: ClassVar[tuple[io.Value, ...]] = ()
    stores: ClassVar[tuple[io.Input, ...]] = ()  # the inputs that the network is to remember
    is_priced: ClassVar[bool] = False  # whether it takes a price list

    @classmethod
    def outputs(cls) -> tuple[io.Sink | io.Document | io.Value, ...]:
        return (*cls.sinks, *cls.documents, *cls.offered_values())

    @classmethod
    def offered_values(cls) -> tuple[io.Value, ...]:
        return (*cls.values, io.SUMMARY)

    @classmethod
    def offered_settings(cls) -> dict[str, Setting]:
        reads_heights = any(item.kind in ("raster", "rasters") for item in cls.inputs)
        language = settings_in(LanguageSettings)["LANGUAGE"]
        has_note = any(one.name == io.REPORT_DOCX.name for one in cls.documents)
        others = [*[HeightSettings] * reads_heights, *[NoteSettings] * has_note]
        return settings_in(*cls.settings, *others) | {
            "LANGUAGE": replace(language, advanced=not cls.documents)
        }

    @classmethod
    def other_inputs(cls) -> tuple[io.Input, ...]:
        """Those that follow from the inputs, and are listed after the settings."""
        layers = [one.table for one in cls.inputs if isinstance(one, io.Layer)]
        remembers = any(issubclass(table, Joints | Quarters) for table in layers)
        others = (io.COLUMNS,) * bool(layers) + (io.FORGET,) * remembers + (io.NORMS,)
        return others + (io.PRICES,) * cls.is_priced

    def reader(self, host: Host, journal: Journal) -> Reader:
        offered = {
            name: spec for name, spec in self.offered_settings().items() if name != "LANGUAGE"
        }
        return Reader(host, Layers(host, self.inputs, journal), offered, self.stores, journal)

    @classmethod
    def help_paragraphs(cls) -> list[str]:
        return [" ".join(part.split()) for part in (cls.__doc__ or "").strip().split("\n\n")]

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        raise NotImplementedError

    def run(self, read: Reader, wanted: Mapping[str, str], journal: Journal) -> Made:
        """Makes the outputs that are `wanted`, which gives each one's file type."""
        with following(BUILT_IN):
            return self._made(read, wanted, journal)

    def _made(self, read: Reader, wanted: Mapping[str, str], journal: Journal) -> Made:
        def compute() -> Outcome:
            read.follow_norm()
            outcome = self.compute(read, journal)
            journal.check()
            return outcome

        documents = [one for one in self.documents if one.name in wanted]
        # A note takes about as long as the design itself.
        with_note = any(one.needs_charts for one in documents)
        with journal.stage("Reading the layers", until=0.5 if with_note else 0.95):
            outcome = with_safe_guesses(compute, read, journal)
        read.in_force.report_overruled()
        report_unused_here(read, wanted.keys(), journal)
        with journal.stage("Writing the results", until=1):
            makers = outcome.documents
            if outcome.note is not None:
                style = read.settings(NoteSettings).note_style
                makers = makers | note_documents(outcome.note, style, journal)
            files = {one.name: makers[one.name](wanted[one.name]) for one in documents}
            tables = {}
            for name in (
                one.name for one in self.sinks if one.name in wanted.keys() & outcome.tables
            ):
                journal.advance()
                tables[name] = table = outcome.tables[name]()
                if isinstance(table, Joints):
                    cells = write_record(read.record, len(table), wanted[name] == "shp", journal)
                    tables[name] = table.updated(made_with=cells)
                elif isinstance(table, Links):
                    tables[name] = with_only_users_locks(table)
                if isinstance(table, SewerPipes) and wanted[name] == "shp":
                    tables[name] = table.within(LONGEST_BYTES)
            read.defaults = defaults_in(outcome, tables)
        if io.OUTPUT_FINDINGS.name in wanted:  # last, since making the others may add to them
            tables[io.OUTPUT_FINDINGS.name] = _findings_table(journal)
        values = {one.name: _plain(outcome.values[one.name], one.kind) for one in self.values}
        summary = "\n".join([*outcome.summary, findings_line(journal.findings)])
        return Made(tables, files, values | {io.SUMMARY.name: summary})


def log_of(read: Reader, journal: Journal) -> list[tuple[Severity, str]]:
    """The first few findings of each kind, what was read, and what came with the network."""
    lines = [
        (severity, line)
        for severity in Severity
        for line in digest(
            [one for one in journal.findings if one.problem.severity is severity], LOGGED_PER_CODE
        )
    ]
    lines += ((Severity.INFO, line) for line in reading_lines(read.layers.sources, read.defaults))
    if kept := read.in_force.kept:
        lines.append((Severity.INFO, tr("Stored with the network: {kept}", kept=", ".join(kept))))
    if prices := read.prices_name:
        lines.append((Severity.INFO, tr("Prices from {name}", name=prices)))
    if replaced := read.in_force.norm.as_stored():
        lines.append((Severity.INFO, tr("From your norms: {parts}", parts=", ".join(replaced))))
    return lines


def _plain(value: Any, kind: type) -> Any:
    """A number that is not known is no value at all."""
    return None if value is None or (kind is not str and math.isnan(value)) else kind(value)


def _findings_table(journal: Journal) -> Findings:
    findings = journal.findings
    table = Findings.from_rows(
        [
            {
                "geometry": one.place,
                "severity": one.problem.severity.value,
                "code": one.problem.code,
                "feature": one.feature,
                "message": one.message,
            }
            for one in findings
        ]
    )
    return table.updated(geometry=marker_on(table.geometry))
