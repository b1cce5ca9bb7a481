from dataclasses import replace

from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.cases.checks import CheckRules, stored_baseline
from ...water.cases.failures import check_failures, likeliest_bursts
from ...water.cases.settings import FailureSettings
from ...water.residents import residents_of
from .. import interface as io
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
    verdicts_outcome,
)
from ..reader import Reader
from ..step import Step


class CheckFailures(Step):
    """Shuts every pipe in turn, at 70 % of the design flow. Each pipe gets the least free head that
    its burst would leave, and the demand and the people that it would cut off. The style maps them.

    The case passes if all who still get water keep 10 m. Dead ends are findings, each with the
    new pipe that would close its loop.
    """

    key, title, group_key = "checkfailures", "Check burst pipes", "cases"
    inputs = io.NETWORK
    settings = (FailureSettings, JoinSettings)
    sinks = (replace(io.OUTPUT_PIPES, look="bursts"), io.OUTPUT_NODES, io.OUTPUT_FINDINGS)
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        settings, rules = read.settings_over_record(FailureSettings), read.recorded(CheckRules)
        base = stored_baseline(network, rules, journal)
        residents = residents_of(base.network.nodes, rules.demand, journal)
        with journal.stage("Shutting each pipe in turn", until=1):
            every = likeliest_bursts(base, len(network.pipes))
            check = check_failures(base, every, residents, settings, journal)
        return (
            network_outcome(check.written(check.network))
            | verdicts_outcome([check.verdict])
            | step_note_outcome([check], [settings], journal)
        )
