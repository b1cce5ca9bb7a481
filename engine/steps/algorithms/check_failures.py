from dataclasses import replace

from ...base.journal import Journal
from ...base.known import known
from ...plan.topology import JoinSettings
from ...water.cases.baseline import Case
from ...water.cases.settings import FailureSettings
from .. import interface as io
from ..inspecting import Inspection
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step


class CheckFailures(Step):
    """Shuts every pipe in turn, at 70 % of the design flow. Each pipe gets the least free head that
    its burst would leave, and the demand and the people that it would cut off. The style maps them.

    With valves, a burst shuts the whole segment between the nearest ones. The segments are then a
    layer, with the valves to close for each.

    The case passes if no burst cuts off over 5 % of the demand, and all who still get water keep
    10 m. Dead ends are findings, each with the new pipe that would close its loop.
    """

    key, title, group_key = "checkfailures", "Check burst pipes", "cases"
    inputs = (*io.NETWORK, *(replace(one, advanced=False) for one in io.FITTINGS))
    stores = io.FITTINGS
    settings = (FailureSettings, JoinSettings)
    sinks = (
        replace(io.OUTPUT_PIPES, look="bursts"),
        io.OUTPUT_NODES,
        io.OUTPUT_FINDINGS,
        *(one.on_request() for one in io.VALVE_SINKS),
    )
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        found = judged(read, network, brief_for(read, network, [Case.PEAK], Case.FAILURE), journal)
        judgement, check = found.judgement, known(found.judgement.failures)
        inspection = Inspection(read, judgement, journal)
        return (
            network_outcome(judgement.written(check.segments.base.taps.untapped(check.network)))
            | inspection.outcome
            | found.outcome
            | step_note_outcome(
                [check, inspection.valving, judgement], [read.settings(FailureSettings)], journal
            )
        )
