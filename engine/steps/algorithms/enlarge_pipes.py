from ...base.journal import Journal
from ...columns import Works
from ...plan.stated_sizes import KeptSizes, report_replaced_sizes
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.cases.enlarging import enlarge_pipes
from ...water.cases.pressures import report_stagnant
from ...water.cases.settings import CaseRules
from ...water.design import DesignRules, review_design
from ...water.existing.works import renewed
from ...water.sizing.renewals import RenewalSettings
from .. import interface as io
from ..billing import billed
from ..inspecting import renews_existing, works_outcome
from ..judging import EVERY_CASE, brief_for, judged
from ..outcome import (
    Outcome,
    heads_outcome,
)
from ..reader import Reader
from ..step import Step


class EnlargePipes(Step):
    """Enlarges the pipes of a sized network until it passes the peak hour, the fires and the
    bursts, each time where a larger size buys most head for its price. The column sized_by names
    the case that decided each size. Locked pipes stay as they are, and so do existing ones, unless
    you allow works on them.

    Where the source has no stated head, more head or fire pumps are chosen if they cost less.
    The sizes are then made to step down, within a short range, and each gets its pressure class.

    What no size can cure, such as a hilltop or a dead end, is a finding that says what would.
    """

    key, title = "enlargepipes", "Enlarge pipes for the cases"
    inputs = (*io.NETWORK, io.CATALOGUE, *io.FITTINGS)
    settings = (CaseRules, KeptSizes, RenewalSettings, JoinSettings)
    sinks = (*io.NETWORK_SINKS, io.OUTPUT_WORKS.on_request())
    values = (io.PASSES, *io.HEAD_VALUES, io.WHOLE_COST)
    stores = (io.CATALOGUE, *io.FITTINGS)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        rules, works = read.settings(DesignRules), Works.from_rows([])
        with journal.stage("Enlarging pipes for the cases", until=0.7):
            if renews_existing(read, network, journal):
                done = renewed(network, rules, read.catalogue(), journal)
                network, works = done.network, done.chosen
            else:
                network = enlarge_pipes(network, rules.growth(read.catalogue()), journal)
        report_replaced_sizes(network.pipes, journal)
        with journal.stage("", until=1):
            network = review_design(network, terrain, Town(), rules, journal).network
            report_stagnant(network.pipes, journal)
            found = judged(read, network, brief_for(read, network, EVERY_CASE), journal)
        network = found.judgement.written(network)
        priced = billed(read, network, journal)[1]
        return heads_outcome(network) | works_outcome(works) | priced | found.outcome
