from typing import Any

from ...base.journal import Journal, fatal
from ...columns import Clearances
from ...plan.topology import JoinSettings
from ...sewer.clearances import ClearanceSettings, check_clearances, clearance_line
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Sink("OUTPUT", "Clearances", Clearances, "point")

NOTHING_BESIDE = fatal(
    "no_utilities", "There is nothing to check against. Give water mains, utilities or objects."
)


class CheckClearances(Step):
    """Checks a designed sewer's clear distances to water mains, gas, heating, power lines, rails,
    kerbs, ditches, trees and poles: in plan, and at each crossing.

    A sewer must pass 0.4 m below a water main, or the main needs a casing, whose length is given.
    Other buried pipes need 0.2 m above or below. The result has a point for every crossing, and
    for every pipe that is too near to something.
    """

    key, title, group_key = "checkclearances", "Check clearances", "sewer"
    inputs = (*io.SEWER, *io.NEIGHBOURS, *io.TERRAIN)
    settings = (ClearanceSettings, JoinSettings)
    sinks = (OUTPUT, io.OUTPUT_FINDINGS)
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        with journal.stage("", until=0.6):
            design = read.designed_sewer()
        utilities, settings = read.utilities(design), read.settings(ClearanceSettings)
        if not len(utilities):
            raise journal.failure(NOTHING_BESIDE)
        found = check_clearances(design, utilities, settings, journal)

        def note() -> Any:
            from ...report.sewer_note import clearances_note

            return clearances_note(found, settings, journal)

        return Outcome(note=note) | Outcome(
            {OUTPUT.name: lambda: found},
            values={io.PASSES.name: int(not (found.passes == 0).any())},
            summary=[clearance_line(found)],
        )
