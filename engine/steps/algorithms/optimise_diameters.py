from dataclasses import replace

from ...base.journal import Journal, warning
from ...plan.stated_sizes import KeptSizes, report_replaced_sizes
from ...plan.topology import JoinSettings
from ...water.cases.baseline import Case
from ...water.cases.judge import judge
from ...water.design import DesignRules
from ...water.economy.energy import EnergySettings
from ...water.optimiser.optimise import OptimiserRules, optimise_sizes
from ...water.summary.economy import optimiser_lines
from .. import interface as io
from ..inspecting import renews_existing, works_outcome
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    heads_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
    names_of,
)

CATALOGUE = replace(
    io.CATALOGUE,
    help="A table with the columns dn_mm, inner_mm, cost (of a metre) and perhaps material.",
    advanced=False,
)
COST = io.Value("COST", "Cost of the pipes")
TOTAL_COST = io.Value("TOTAL_COST", "Cost of the pipes and of the discounted energy")
ENERGY_SETTINGS = (
    f"{names_of(EnergySettings)} PRICE_KWH PUMP_EFFICIENCY MOTOR_EFFICIENCY DRIVE_EFFICIENCY "
    "DISCOUNT_PERCENT HORIZON_YEARS"
)

NO_ENERGY = warning(
    "setting_unused",
    "{feature} has no effect, as no energy is counted. That takes a source with no stated head, "
    "and an OBJECTIVE with energy.",
)


class OptimiseDiameters(Step):
    """Finds the cheapest catalogue sizes that keep the required heads in the peak hour and, if you
    ask, in every fire and after every burst. Locked pipes stay as they are. Where the source's head
    is free, it is chosen too, by weighing the pipes' cost against the energy's.

    Existing pipes stay too. If you allow works on them, it also chooses which get a second pipe.

    The search ends when it finds nothing more, or at the time limit. It gives the best design that
    the full solver has found to keep every limit.
    """

    key, title, group_key = "optimisediameters", "Optimise diameters", "economy"
    inputs = (*io.NETWORK, CATALOGUE, *io.FITTINGS)
    sinks = (*io.NETWORK_SINKS, io.OUTPUT_WORKS.on_request())
    settings = (OptimiserRules, KeptSizes, JoinSettings)
    documents = io.STEP_NOTE_FILES
    values = (COST, TOTAL_COST, *io.HEAD_VALUES, io.PASSES)
    stores = (CATALOGUE, *io.FITTINGS)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        own, rules = read.settings(OptimiserRules), read.settings(DesignRules)
        renews_existing(read, network, journal)
        with journal.stage("Searching for the cheapest sizes", until=0.95):
            found = optimise_sizes(network, own, rules, read.catalogue(), journal, read.town())
        report_replaced_sizes(found.network.pipes, journal)
        kept = [Case.FIRE] * own.search.keep_fire + [Case.FAILURE] * own.search.keep_failures
        brief = brief_for(read, found.network, [Case.PEAK])
        brief, earlier = replace(brief, cases={*brief.cases, *kept}), None
        if found.before is not None:
            earlier = judge(found.earlier, rules.checks, brief, journal.aside())
        verdict = judged(read, found.network, brief, journal, earlier)
        judgement = verdict.judgement
        found = replace(found, is_alike=earlier is None or earlier.failed == judgement.failed)
        Unused(read, journal).unless(found.after.energy, ENERGY_SETTINGS, NO_ENERGY)
        values = {COST.name: found.after.pipes, TOTAL_COST.name: found.after.total}
        return (
            heads_outcome(judgement.written(found.network))
            | Outcome(values=values, summary=optimiser_lines(found))
            | works_outcome(found.works)
            | verdict.outcome
            | step_note_outcome([found, judgement], [own], journal)
        )
