from dataclasses import replace
from functools import cache
from typing import Any

from ...base.journal import Journal
from ...columns import LiftStations
from ...sewer.design import SewerDesign, SewerPlan, design_sewer
from ...sewer.settings import SewerRules
from ...sewer.summary import design_lines, rules_line
from ...sewer.works import sewer_works
from .. import interface as io
from ..draining import keep_sewer_design, sewer_plan
from ..inspecting import works_outcome
from ..outcome import Outcome, drained_outcome
from ..reader import Reader
from ..step import Step
from ..textbooks import TextbookSettings

OUTPUT_LIFTS = io.Sink("OUTPUT_LIFTS", "Lift stations", LiftStations, "point", by_default=False)


class DesignSewer(Step):
    """Designs gravity sewers from the town's plan in one run: flows, manholes, sizes, slopes,
    levels, drops, and lift stations with their pressure mains. By default they are chosen over
    each whole tree for the least cost. The calculation note shows the working.

    It needs lines; an outfall; a DEM, contours or nodes with heights; and quarters, streets or
    flows at the nodes. Everything else has a default.

    A pipe that has dn_mm, inv_up_m and inv_dn_m of your own is checked, not designed, so the same
    run checks an existing sewer or extends one. Its splits and overflows are kept. Mark it
    'existing' to leave it out of the bill. To change a design, edit the result and run again.
    """

    key, title, group_key = "designsewer", "Design sewer", "design"
    inputs = (*io.SEWER_PLAN, io.CATALOGUE, replace(io.SEWER_ROUTE, advanced=True))
    settings = (SewerRules, TextbookSettings)
    sinks = (
        *io.SEWER_SINKS,
        io.OUTPUT_PARTS,
        OUTPUT_LIFTS,
        io.OUTPUT_QUARTERS.on_request(),
        io.OUTPUT_WORKS.on_request(),
    )
    documents = io.NOTE_FILES
    values = (*io.OUTFALL_VALUES, io.COST, io.DIG_M3, io.LIFTS, io.PASSES)
    stores = (io.QUARTERS, io.CONSUMERS, io.CATALOGUE)
    is_priced = True

    def planned(self, read: Reader, journal: Journal) -> SewerPlan:
        return sewer_plan(read, journal)

    def designed(self, design: SewerDesign) -> None:
        """For a subclass that keeps it."""

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = self.planned(read, journal)
        design = design_sewer(plan, read.settings(SewerRules), journal)
        self.designed(design)
        keep_sewer_design(read, design, journal)
        layers, stations = cache(design.layers), design.result.stations
        works = sewer_works(design, plan.catalogue)

        def note() -> Any:
            from ...report.sewer_note import sewer_note

            return sewer_note(design, works, read.text(io.SEWER_ROUTE), journal)

        outcome = Outcome(
            {
                io.OUTPUT_PIPES.name: lambda: layers()[0],
                io.OUTPUT_NODES.name: lambda: layers()[1],
                OUTPUT_LIFTS.name: lambda: stations,
            },
            values={
                io.COST.name: design.cost,
                io.DIG_M3.name: float(design.sewer.pipes.dig_m3.sum()),
                io.LIFTS.name: len(stations),
                io.PASSES.name: design.verdict,
            },
            summary=[*design_lines(design), rules_line(design)],
        )
        return outcome | works_outcome(works) | drained_outcome(design.drained) | Outcome(note=note)
