"""One network's state in the dock: its answer, and whether that still holds."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Answer, CellEdit, Place, View
from ..processing_provider.workbench.remarks import Remark
from ..processing_provider.workbench.variants import Compared
from .jobs import Job
from .results import ResultLayers
from .stored import Kept

SEVERITIES = ("error", "warning", "info")


@dataclass
class Report:
    """What the last task said."""

    title: str
    lines: list[str]
    is_refusal: bool = False
    is_of_the_design: bool = False  # it changed that, so the live verdicts come first
    fails: bool = False
    is_a_paper: bool = False  # which is made whether or not the design fails


@dataclass(eq=False)
class Work:
    job: Job
    kept: Kept
    results: ResultLayers
    answer: Answer | None = None
    is_fresh: bool = False  # whether nothing has changed since the answer, or the refusal
    is_settled: bool = False  # and whether there is no more to work out
    is_taken: bool = False  # whether the design has all that is in the user's own layers
    refusal: list[str] = field(default_factory=list)
    cell_edits: list[CellEdit] | None = None  # since the answer, if there has been nothing else
    case: str = "peak"
    place: Place | None = None  # of its fire or its burst
    view: View | None = None
    is_shown: bool = False  # whether the map has the view of the design as it is now
    report: Report | None = None
    unsorted: dict[str, list[Remark]] = field(default_factory=dict)  # a task's, to be kept
    is_as_designed: bool = False  # whether nothing has changed since a task wrote the design
    compared: list[Compared] | None = None
    departed: dict[str, Any] = field(default_factory=dict)  # the user's pipes, by their shapes

    @property
    def whole_answer(self) -> Answer | None:
        return self.answer if self.is_fresh and self.is_settled else None

    def outdate(self) -> None:
        self.is_fresh = self.is_settled = self.is_shown = self.is_as_designed = False
        self.compared = self.report = None

    def keep_remarks(self, answer: Answer) -> None:
        """Of a task's findings, those that working the design out again cannot give."""
        repeated = {one.code for one in answer.remarks}
        for key, remarks in self.unsorted.items():
            own = (one for one in remarks if one.code not in repeated and one.severity != "error")
            self.kept.remarks[key] = list({one.message: one.as_stored() for one in own}.values())
        self.unsorted = {}

    def kept_remarks(self, key: str) -> list[Remark]:
        return [Remark(*one) for one in self.kept.remarks.get(key, ())]

    @property
    def remarks(self) -> list[Remark]:
        """The gravest first. One that an earlier task made says so."""
        if self.answer is None:
            return []
        remarks, codes = list(self.answer.remarks), {one.code for one in self.answer.remarks}
        sources: dict[str, Any] = {
            "taken": tr("In your own layer: {message}"),
            "layout": tr("At the layout: {message}"),
            "design": tr("At the last design: {message}"),
        }
        for key, text in sources.items():
            said = {one.message for one in remarks}
            own = [
                one
                for one in self.kept_remarks(key)
                if (one.message not in said if key == "taken" else one.code not in codes)
            ]
            remarks += [replace(one, message=text.format(message=one.message)) for one in own]
            codes |= {one.code for one in own}
        return sorted(remarks, key=lambda one: SEVERITIES.index(one.severity))
