"""A design worked out as it stands, and all that the dock may ask of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from ...engine.base.journal import DesignError, Journal
from ...engine.base.language import tr
from ...engine.base.table import Table
from ...engine.columns import CaseMarks
from ...engine.plan.graph import Graph
from ...engine.plan.labelling import with_label_room
from ...engine.plan.network import Network
from ...engine.sewer import summary as sewer_summary
from ...engine.steps import interface as io
from ...engine.steps.cures import Cures
from ...engine.steps.following import FollowSewer, FollowWater
from ...engine.steps.reader import Reader
from ...engine.water.cases.baseline import Case
from ...engine.water.cases.judge import judge
from ...engine.water.cases.judgement import Brief
from ...engine.water.live import showing
from ...engine.water.live.open_network import OpenNetwork
from ...engine.water.summary.sizes import size_lines
from .lane import Tell
from .remarks import Remark, remarks_of
from .rows import Rows
from .runs import NETWORK, Given, Plan, Ran, run

Place = tuple[Any, Any]  # a point and its CRS
CellEdit = tuple[str, int, str, Any]  # PIPES or NODES, the feature's id, the column and its value
QUICK_CELLS = {
    ("PIPES", "dn_mm"),
    ("PIPES", "status"),
    ("NODES", "conc_ls"),
    ("NODES", "demand_ls"),
}


@dataclass(frozen=True)
class Verdict:
    case: str
    state: str  # pass, partial, trial, fail or unchecked
    detail: str


@dataclass(frozen=True)
class View:
    """One case, as the rows of the result layers."""

    network: Graph[Any, Any]
    rows: dict[str, Rows]
    lines: list[str] = field(default_factory=list)
    holds: bool = True


@dataclass(frozen=True)
class PipeCard:
    name: str
    feature_id: int  # in the design's layer
    wkb: bytes
    dn_mm: float | None
    is_closed: bool
    lines: list[str]


class Answer:
    """Until it `is_whole`, only its peak hour is known."""

    def __init__(self, plan: Plan, network: Graph[Any, Any], trials: int) -> None:
        self.plan, self.network, self.trials = plan, network, trials
        self.verdicts: list[Verdict] = []
        self.lines: list[str] = []
        self.remarks: list[Remark] = []
        self.figures: dict[str, float] = {}  # for comparing variants, by their headings
        self._others: dict[str, Rows] = {}

    @property
    def is_whole(self) -> bool:
        return isinstance(self.plan, Ran)

    def _verdict(self, case: str, passes: bool | None, detail: str, is_partial: bool) -> Verdict:
        """Trial sizes pass nothing for sure."""
        state = "trial" if self.trials else "partial" if is_partial else "pass"
        return Verdict(case, "unchecked" if passes is None else state if passes else "fail", detail)

    def _rows(self, table: Table, geometry: str) -> Rows:
        return Rows.of(table, self.plan.content(table, geometry))

    def _view(self, network: Graph[Any, Any], **more: Rows) -> dict[str, Rows]:
        nodes = with_label_room(network).nodes
        if isinstance(self.plan, Ran):
            record = self.plan.made.tables[io.OUTPUT_NODES.name].made_with  # type: ignore[attr-defined]
            nodes = nodes.updated(made_with=np.resize(record, len(nodes)))
        rows = {"PIPES": self._rows(network.pipes, "line"), "NODES": self._rows(nodes, "point")}
        return rows | more | self._others

    def view(self, case: str, place: Place | None, journal: Journal) -> View | None:
        """None if it cannot be told yet."""
        return View(self.network, self._view(self.network))

    def edited(self, edits: Sequence[CellEdit]) -> "Answer | None":
        """The peak hour after these edits, if that can be told without a run."""
        return None

    def node_at(self, place: Place) -> tuple[str, bytes]:
        row = self.network.nearest_nodes(self.plan.in_metres(*place)[None])[0][0]
        nodes = self.network.nodes
        return str(nodes.id[row]), self.plan.on_the_map([nodes.geometry[row]])[0].wkb

    def pipe_at(self, place: Place) -> PipeCard:
        pipes, point = self.network.pipes, shapely.points(self.plan.in_metres(*place))
        row = int(shapely.distance(pipes.geometry, point).argmin())
        with self.plan.in_force():
            lines = self._size_lines(row)
        return PipeCard(
            str(pipes.id[row]),
            int(pipes.origin[row]),
            self.plan.on_the_map([pipes.geometry[row]])[0].wkb,
            None if np.isnan(pipes.dn_mm[row]) else float(pipes.dn_mm[row]),
            not self.network.is_open[row],
            lines,
        )

    def _size_lines(self, row: int) -> list[str]:
        raise NotImplementedError


class WaterAnswer(Answer):
    network: Network

    def __init__(self, plan: Plan, step: FollowWater, network: Any = None) -> None:
        design = step.design
        super().__init__(plan, network or design.network, step.trials)
        self._step, self._rules = step, design.rules
        self._judgement = design.judgement if network is None else None
        self.terrain = design.terrain
        self._opened: OpenNetwork | None = None
        self._followed = 0

    def with_verdicts(self, verdicts: Sequence[Any]) -> "WaterAnswer":
        self.verdicts = [
            self._verdict(one.case.label, one.passes, one.detail, one.is_partial)
            for one in verdicts
        ]
        return self

    def open(self) -> None:
        """Gets ready for the next edit."""
        rules, catalogue = self._rules, self._step.catalogue
        with self.plan.in_force() as journal:
            self._opened = OpenNetwork(self.network, rules.balance, rules.heads, catalogue, journal)

    def edited(self, edits: Sequence[CellEdit]) -> Answer | None:
        """`edits` are all those since this answer, in their order."""
        opened, self._opened = self._opened, None
        if opened is None or self.trials:
            return None
        try:
            with self.plan.in_force():
                if not all(self._follow(opened, *one) for one in edits[self._followed :]):
                    return None
                network = opened.solved()
        except DesignError:  # the whole run will tell what it means, or what is wrong
            return None
        self._opened, self._followed = opened, len(edits)
        return WaterAnswer(Plan(self.plan.read), self._step, network)

    def _follow(
        self, opened: OpenNetwork, role: str, feature_id: int, column: str, value: Any
    ) -> bool:
        table = self.network.pipes if role == "PIPES" else self.network.nodes
        rows = table.origin == feature_id
        if (
            value is None
            or not rows.any()
            or (column == "dn_mm" and table.is_own("inner_mm")[rows].any())
        ):
            return False
        for name in table.id[rows]:
            if column == "dn_mm":
                opened.set_size(name, value)
            elif column == "status":
                opened.set_status(name, value)
            else:
                opened.set_draw(name, column, value)
        return True

    def view(self, case: str, place: Place | None, journal: Journal) -> View | None:
        with self.plan.in_force():
            if (shown := self._shown(case, place, journal)) is None:
                return None
        rows = self._view(shown.network, MARKS=self._rows(shown.marks, "point"))
        return View(shown.network, rows, shown.lines, shown.holds)

    def _shown(self, case: str, place: Place | None, journal: Journal) -> showing.Shown | None:
        """With no place, the worst fire or burst that was tried."""
        network, rules, judgement = self.network, self._rules.checks, self._judgement
        xy = None if place is None else self.plan.in_metres(*place)
        if case == "peak":
            return showing.Shown(network, CaseMarks.from_rows([]), True, [])
        if case == "night":
            return showing.at_night(network, rules, journal)
        if xy is None and judgement is None:
            return None
        if xy is None and case == "fire" and judgement and judgement.fire:
            return showing.shown_fire(judgement.fire)
        if xy is None and case == "burst" and judgement:
            xy = showing.worst_burst_xy(judgement)
        xy = network.node_xy[np.nanargmax(network.nodes.dictating)] if xy is None else xy
        return (showing.in_a_fire if case == "fire" else showing.after_a_burst)(
            network, xy, rules, journal
        )

    def _size_lines(self, row: int) -> list[str]:
        return size_lines(self.network.pipes, row)


class SewerAnswer(Answer):
    def __init__(self, plan: Ran, step: FollowSewer) -> None:
        super().__init__(plan, step.design.sewer, step.trials)
        self.design, self._drawn = step.design, step.drawn

    def view(self, case: str, place: Place | None, journal: Journal) -> View | None:
        pipes, nodes = self.design.layers()  # with those that reach no outfall
        rows = {"PIPES": self._rows(pipes, "line"), "NODES": self._rows(nodes, "point")}
        return View(self.network, rows | self._others)

    def _size_lines(self, row: int) -> list[str]:
        drawn = self._drawn.take(self._drawn.origin == self.network.pipes.origin[row])
        is_stated = bool((drawn.is_own("dn_mm") & ((drawn.locked == 1) | drawn.is_surveyed)).any())
        return sewer_summary.size_lines(self.design.sewer, row, is_stated)


def follow_water(given: Given, journal: Journal, tell: Tell | None = None) -> Answer:
    def at_peak(read: Reader) -> None:
        if tell is not None:
            design = step.design
            peak = judge(design.network, design.rules.checks, Brief({Case.PEAK}), journal.aside())
            tell(WaterAnswer(Plan(read), step).with_verdicts(peak.verdicts[:1]))

    step = FollowWater(at_peak)
    ran = run(step, given, NETWORK | {io.OUTPUT_QUARTERS.name: ""}, journal)
    answer, judgement = WaterAnswer(ran, step), step.design.judgement
    answer.with_verdicts(judgement.verdicts if judgement else [])
    kwh = sum(one.quantity for one in step.bill.lines if one.item == "energy")
    pipes = answer.network.pipes
    answer.figures = {
        tr("Design flow, l/s"): float(np.nansum(answer.network.nodes.demand_ls)),
        tr("Whole cost"): step.bill.total,
        tr("To build"): step.bill.total - step.bill.energy,
        tr("Energy, kWh a year"): kwh,
        tr("Length, m"): float(pipes.laid_m[~pipes.is_device].sum()),
    }
    _finish(answer, ran, step.drawn, io.OUTPUT_QUARTERS, journal)
    if tell is not None:
        answer.open()
    return answer


def follow_sewers(given: Given, journal: Journal, tell: Tell | None = None) -> Answer:
    step = FollowSewer()
    ran = run(step, given, NETWORK | {io.OUTPUT_PARTS.name: ""}, journal)
    answer, design = SewerAnswer(ran, step), step.design
    passes = None if design.verdict is None else bool(design.verdict)
    answer.verdicts = [answer._verdict(sewer_summary.rules_case(), passes, "", False)]
    answer.figures = {
        tr("Design flow, l/s"): ran.made.values[io.PEAK_LS.name],
        tr("Whole cost"): design.cost,
        tr("Lift stations"): len(design.result.stations),
        tr("Digging, m³"): float(design.sewer.pipes.dig_m3.sum()),
        tr("Length, m"): float(design.sewer.pipes.length_m.sum()),
    }
    _finish(answer, ran, step.drawn, io.OUTPUT_PARTS, journal, design.drained.sewer)
    answer.lines = [one for one in answer.lines if one != sewer_summary.rules_line(design)]
    return answer


def _finish(
    answer: Answer, ran: Ran, drawn: Any, homes: io.Sink, journal: Journal, joined: Any = None
) -> None:
    """`joined` is the network that the findings on the drawing name, if that is another."""
    answer.lines = ran.lines
    with ran.in_force():
        answer.remarks = remarks_of(journal.findings, ran, Cures(joined or answer.network, drawn))
    answer._others = {"HOMES": answer._rows(ran.made.tables[homes.name], "polygon")}


FOLLOW = {"water": follow_water, "sewers": follow_sewers}
