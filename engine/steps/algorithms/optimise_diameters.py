from dataclasses import replace

from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.design import DesignRules
from ...water.economy.energy import EnergyRules
from ...water.economy.summary import optimiser_lines
from ...water.optimiser.optimise import OptimiserRules, OptimiserSettings, optimise_sizes
from .. import interface as io
from ..outcome import (
    Outcome,
    heads_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step

CATALOGUE = replace(
    io.CATALOGUE,
    help="A table with the columns dn_mm, inner_mm, cost (of a metre) and perhaps material.",
    advanced=False,
)
COST = io.Value("COST", "Cost of the pipes")
TOTAL_COST = io.Value("TOTAL_COST", "Cost of the pipes and of the discounted energy")


class OptimiseDiameters(Step):
    """Finds the cheapest catalogue sizes that keep the required heads in the peak hour and, if you
    ask, in every fire and after every burst. Locked pipes stay as they are. Where the source's head
    is free, it is chosen too, by weighing the pipes' cost against the energy's.

    The search ends when it finds nothing more, or at the time limit. It gives the best design that
    the full solver has found to keep every limit.
    """

    key, title, group_key = "optimisediameters", "Optimise diameters", "economy"
    inputs = (*io.NETWORK, CATALOGUE)
    settings = (OptimiserRules, JoinSettings)
    documents = io.STEP_NOTE_FILES
    values = (COST, TOTAL_COST, *io.HEAD_VALUES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        own = OptimiserRules(
            read.settings(OptimiserSettings), read.settings_over_record(EnergyRules)
        )
        with journal.stage("Searching for the cheapest sizes", until=1):
            found = optimise_sizes(
                network, own, read.recorded(DesignRules), read.catalogue(), journal
            )
        values = {COST.name: found.after.pipes, TOTAL_COST.name: found.after.total}
        return (
            heads_outcome(found.network)
            | Outcome(values=values, summary=optimiser_lines(found))
            | step_note_outcome([found], [own], journal)
        )
