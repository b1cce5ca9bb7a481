from dataclasses import replace

import numpy as np

from ...base.journal import Journal, warning
from ...base.known import known
from ...norms.in_force import norm
from ...plan.table_network import DIAGRAM
from ...reading.attributes import UNDERSTOOD
from ...water.design import Design
from .. import interface as io
from ..assignment import ASSIGNMENT, Assignment
from ..assignment_form import entries
from ..host import Host
from ..marking import AGREES, OUTPUT_SLIPS, marked
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step
from ..textbooks import TextbookSettings
from .design_water import DesignWater

NOT_FILLED = warning(
    "assignment_blank",
    "The assignment leaves '{feature}' blank, so the usual value is taken: {value}. Fill it in.",
)
ONE_SHIFT = warning(
    "assignment_blank",
    "The factory has workers in its first shift alone, so it is taken to work that one shift. Fill "
    "in all its workers, or put 0 for the second shift.",
)


class CourseWork(Step):
    """Works a course assignment from its workbook to the finished Word note: people, demand, draws,
    sizes, balancing and heads, by the textbook that the workbook names. Make the workbook with
    Blank assignment.

    If you have filled in your own figures too, it names the first one that differs, and why.
    """

    key, title, group_key = "coursework", "Course work from a workbook", "course"
    inputs = (ASSIGNMENT,)
    settings = (TextbookSettings,)
    sinks = (
        io.OUTPUT_PIPES.on_request(),
        io.OUTPUT_NODES.on_request(),
        io.OUTPUT_FINDINGS,
        OUTPUT_SLIPS.on_request(),
    )
    documents = tuple(replace(one, by_default=one is io.REPORT_DOCX) for one in io.NOTE_FILES)
    values = (*io.DEMAND_VALUES, *io.HEAD_VALUES, io.PASSES, AGREES)

    def reader(self, host: Host, journal: Journal) -> Reader:
        offered = DesignWater.offered_settings()
        del offered["LANGUAGE"]
        return DesignWater().reader(Assignment(host, offered, journal), journal)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        return _Marked().compute(read, journal)


class _Marked(DesignWater):
    def added(self, read: Reader, design: Design, journal: Journal) -> Outcome:
        for problem in (UNDERSTOOD, DIAGRAM):  # the form's own headings, and what the note says
            journal.withdraw(problem)
        for one in entries():
            is_wanted = one.key in ("TEXTBOOK", "STOREYS") or (
                one.key in ("DENSITY", "NORM") and design.quarters is not None
            )
            if is_wanted and one.key not in {*read.in_force.given, *journal.unused_settings}:
                spec = self.offered_settings()[one.key]
                value = norm().parts[spec.figure].value if spec.figure else spec.default
                journal.add(NOT_FILLED, one.label, value=spec.shown(value))
        factory = known(design.demand).town.consumers
        if (np.isnan(factory.workers) & np.isnan(factory.shift_2) & (factory.shift_1 > 0)).any():
            journal.add(ONE_SHIFT)
        return marked(read, design, journal, is_needed=False)
