from typing import Any

from ...base.journal import Journal
from ...sewer.balance import balance_of
from ...sewer.design import drain, without_levels
from ...sewer.settings import FlowRules
from ...sewer.summary import flow_lines
from .. import interface as io
from ..draining import keep_drained, sewer_plan
from ..outcome import Outcome, drained_outcome, sewer_outcome
from ..reader import Reader
from ..step import Step


class SewerFlows(Step):
    """Turns the sewer lines toward their outfalls, however they were drawn, and opens any loop at
    its high point. It cuts the quarters into the parts that drain to each reach, and finds each
    reach's own, side, transit, concentrated and design flow.

    It needs lines and an outfall. The ground decides where loops are opened, and which is a
    quarter's low side. The pipes' attribute table is the usual table of flows.
    """

    key, title, group_key = "sewerflows", "Sewage flows", "sewer"
    inputs = io.SEWER_PLAN
    settings = (FlowRules,)
    sinks = (*io.SEWER_SINKS, io.OUTPUT_PARTS, io.OUTPUT_QUARTERS.on_request())
    documents = io.STEP_NOTE_FILES
    values = io.OUTFALL_VALUES
    stores = (io.QUARTERS, io.CONSUMERS)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan, rules = sewer_plan(read, journal), read.settings(FlowRules)
        drained = drain(plan, rules, journal)
        keep_drained(read, drained, journal)
        balance_of(drained, drained.sewer, plan.lost_ls, journal)
        sewer = without_levels(drained.sewer)

        def note() -> Any:
            from ...report.sewer_note import flows_note

            return flows_note(drained, rules, journal)

        layers = sewer_outcome(sewer) | Outcome(summary=flow_lines(sewer))
        return layers | drained_outcome(drained) | Outcome(note=note)
