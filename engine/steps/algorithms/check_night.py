from ...base.journal import Journal
from ...base.known import known
from ...plan.topology import JoinSettings
from ...water.cases.baseline import Case
from ...water.cases.settings import NightSettings
from ...water.network.required_heads import HeadSettings
from .. import interface as io
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step


class CheckNight(Step):
    """Balances the network in the hour of least demand, when the heads are highest, and lists the
    nodes over the greatest free head. The layers show that hour.

    The sources keep the heads that they have in the peak hour, and towers are full.
    """

    key, title, group_key = "checknight", "Check the night", "cases"
    inputs = io.NETWORK
    settings = (NightSettings, HeadSettings, JoinSettings)
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        own = [read.settings(kind) for kind in (NightSettings, HeadSettings)]
        found = judged(read, network, brief_for(read, network, [Case.PEAK], Case.NIGHT), journal)
        judgement, check = found.judgement, known(found.judgement.night)
        return (
            Outcome(network_outcome(judgement.written(check.network)).tables)
            | found.outcome
            | step_note_outcome([check, judgement], own, journal)
        )
