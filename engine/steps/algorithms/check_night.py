from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.cases.checks import CheckRules, night_share, stored_baseline
from ...water.cases.night import check_night
from ...water.cases.settings import NightSettings
from ...water.required_heads import HeadSettings
from .. import interface as io
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
    verdicts_outcome,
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
        own: list[object] = [*map(read.settings_over_record, (NightSettings, HeadSettings))]
        rules = read.recorded(CheckRules)
        base = stored_baseline(network, rules, journal)
        check = check_night(
            base, night_share(base, rules, journal), rules.heads.max_free_m, journal
        )
        return (
            Outcome(network_outcome(check.network).tables)
            | verdicts_outcome([check.verdict])
            | step_note_outcome([check], own, journal)
        )
