"""What an algorithm found, and the outputs that several algorithms make alike."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cache, partial
from typing import Any

from ..base.journal import Journal
from ..base.language import tr
from ..base.settings import NoteStyle
from ..base.table import Table
from ..columns import Isolines, Nodes, Pipes, QuarterParts, Quarters
from ..plan.ground import Terrain
from ..plan.labelling import with_label_room
from ..plan.network import Network
from ..sewer.flows import Drained, at_outfalls_ls
from ..sewer.network import Sewer
from ..town.demand import Demand
from ..town.demand_tables import hourly_table, summary_table
from ..tracing.mains import TracedMains
from ..tracing.sewers import TracedSewers
from ..water.balancing.rounds import Working
from ..water.balancing.tables import loops_table, rounds_table
from ..water.design import Design
from ..water.heads.isolines import IsolineSettings, isolines_of
from ..water.heads.piezometry import fed_parts_of
from ..water.summary.design import demand_lines, network_lines
from . import interface as io
from .reader import Reader


@dataclass(frozen=True)
class Outcome:
    """Tables and documents are made only if they are asked for."""

    tables: dict[str, Callable[[], Table]] = field(default_factory=dict)
    documents: dict[str, Callable[[str], bytes]] = field(default_factory=dict)  # from a file type
    values: dict[str, Any] = field(default_factory=dict)
    summary: list[str] = field(default_factory=list)
    note: Callable[[], Any] | None = None  # which gives the documents of NOTE_FILES

    def __or__(self, other: "Outcome") -> "Outcome":
        return Outcome(
            self.tables | other.tables,
            self.documents | other.documents,
            self.values | other.values,
            self.summary + other.summary,
            other.note or self.note,
        )


def network_outcome(network: Network) -> Outcome:
    tables: dict[str, Callable[[], Table]] = {
        io.OUTPUT_PIPES.name: lambda: network.pipes,
        io.OUTPUT_NODES.name: lambda: with_label_room(network).nodes,
    }
    values = {io.PEAK_LS.name: float(network.nodes.demand_ls.sum())}
    return Outcome(tables, values=values, summary=network_lines(network))


def no_network_outcome() -> Outcome:
    empty: dict[str, type[Table]] = {io.OUTPUT_PIPES.name: Pipes, io.OUTPUT_NODES.name: Nodes}
    return Outcome({name: partial(table.from_rows, []) for name, table in empty.items()})


def sewer_outcome(sewer: Sewer) -> Outcome:
    return Outcome(
        {
            io.OUTPUT_PIPES.name: lambda: sewer.pipes,
            io.OUTPUT_NODES.name: lambda: with_label_room(sewer).nodes,
        }
    )


def traced_outcome(traced: TracedMains | TracedSewers) -> Outcome:
    lengths, percent, people = (
        astuple(traced.lengths),
        100 * traced.served_share,
        traced.quarters.people.sum(),
    )
    laid, built_up, streets = (length_m / 1000 for length_m in lengths)
    return Outcome(
        {io.OUTPUT_QUARTERS.name: lambda: traced.quarters},
        values=dict(
            zip((one.name for one in io.TRACE_VALUES), (*lengths, percent, people), strict=True)
        ),
        summary=[
            tr(
                "Laid out: {laid:.2f} km. The streets that people live by are {built_up:.2f} km, "
                "and all the streets {streets:.2f} km",
                laid=laid,
                built_up=built_up,
                streets=streets,
            ),
            tr(
                "Within reach: {percent:.1f} % of the homes; {people:# person|# people}",
                percent=percent,
                people=people,
            ),
        ],
    )


def drained_outcome(drained: Drained) -> Outcome:
    mean_ls, _, flow_ls = at_outfalls_ls(drained.sewer)
    return Outcome(
        {
            io.OUTPUT_PARTS.name: lambda: drained.parts or QuarterParts.from_rows([]),
            io.OUTPUT_QUARTERS.name: lambda: drained.quarters or Quarters.from_rows([]),
        },
        values={
            io.MEAN_LS.name: mean_ls,
            io.PEAK_LS.name: flow_ls,
        },
    )


def demand_outcome(demand: Demand, summary_sink: io.Sink) -> Outcome:
    return Outcome(
        {
            summary_sink.name: lambda: summary_table(demand),
            io.OUTPUT_HOURLY.name: lambda: hourly_table(demand),
        },
        values={
            io.PEOPLE.name: demand.people,
            io.PEAK_LS.name: demand.total_ls,
            io.DAY_M3.name: float(demand.hourly_m3.sum()),
            io.FIRE_LS.name: float(demand.fire.total_ls),
        },
        summary=demand_lines(demand),
    )


def balance_outcome(working: Callable[[], Working] | None, rounds_sink: io.Sink) -> Outcome:
    if working is None:
        return Outcome()
    return Outcome(
        {
            io.OUTPUT_LOOPS.name: lambda: loops_table(working()),
            rounds_sink.name: lambda: rounds_table(working()),
        }
    )


def isolines_when_asked(
    network: Network, terrain: Terrain, settings: IsolineSettings, journal: Journal
) -> Callable[[], Isolines]:
    return cache(lambda: isolines_of(network, terrain, settings, journal))


def heads_outcome(network: Network, isolines: Callable[[], Isolines] | None = None) -> Outcome:
    fed_part, nodes = fed_parts_of(network)[0], network.nodes
    values = {
        io.DICTATING_NODE.name: str(nodes.id[fed_part.dictating]),
        io.SOURCE_HEAD_M.name: float(nodes.head_m[fed_part.source]),
    }
    return network_outcome(network) | Outcome(
        {io.OUTPUT_ISOLINES.name: isolines} if isolines else {}, values=values
    )


def note_outcome(
    design: Design,
    isolines: Callable[[], Isolines],
    read: Reader,
    journal: Journal,
    more: Callable[[], Sequence[Any]] = tuple,
) -> Outcome:
    """`more` gives results that only the note needs; None stands for one that there is not."""

    def note() -> Any:
        from ..report.note import water_note

        return water_note(
            replace(design, later=(*filter(None, more()), *design.later)),
            isolines(),
            read.text(io.ROUTE),
            read.is_diagram,
            journal,
        )

    return Outcome(note=note)


def step_note_outcome(results: Sequence[Any], settings: Sequence[Any], journal: Journal) -> Outcome:
    """A note with only one step's chapters. A result may be a function that gives it, or None."""

    def note() -> Any:
        from ..report.note import step_note

        return step_note(
            [*filter(None, (one() if callable(one) else one for one in results))], settings, journal
        )

    return Outcome(note=note)


def chart_outcome(document: io.Document, result: Any) -> Outcome:
    def drawn(file_type: str) -> bytes:
        from ..report.results import chart_of

        return chart_of(result).saved(file_type)

    return Outcome(documents={document.name: drawn})


def note_documents(
    make: Callable[[], Any], style: NoteStyle, journal: Journal
) -> dict[str, Callable[[str], bytes]]:
    """The imports are late because everything else works without matplotlib and jinja2."""
    note = cache(make)

    @cache
    def workbook() -> bytes:
        from ..report.workbook import as_workbook

        return as_workbook(note(), journal)

    def written(file_type: str) -> bytes:
        from ..report.pages import as_html, as_word

        if file_type == "docx":
            return as_word(note(), style is NoteStyle.DSTU)
        return workbook() if file_type == "xlsx" else as_html(note(), workbook)

    return {document.name: written for document in io.NOTE_FILES}
