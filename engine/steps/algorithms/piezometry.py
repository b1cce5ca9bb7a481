from ...base.journal import Journal
from ...plan.topology import JoinSettings
from ...water.balancing.balance import BalanceRules, rebalanced
from ...water.cases.baseline import Case
from ...water.heads.isolines import IsolineSettings
from ...water.heads.piezometry import find_heads
from ...water.network.required_heads import HeadSettings
from .. import interface as io
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    heads_outcome,
    isolines_when_asked,
)
from ..reader import Reader
from ..step import Step


class Piezometry(Step):
    """Finds the dictating node, the head that the source must give, and every node's piezometric,
    free and excess head. Where the source's head is stated, any shortfall is reported instead.
    Nodes over the greatest free head are listed. The isolines show head and free head over the
    town; with a DEM or contours, the free head follows the terrain.

    The network is balanced again first, so that edits count, unless every pipe has a loss_m of
    your own.
    """

    key, title = "piezometry", "Piezometry"
    inputs = (*io.NETWORK, *io.TERRAIN)
    settings = (HeadSettings, IsolineSettings, JoinSettings)
    sinks = (*io.NETWORK_SINKS, io.OUTPUT_ISOLINES)
    values = (*io.HEAD_VALUES, io.PASSES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        heads = read.settings(HeadSettings)
        with journal.stage("Finding the heads", until=0.6):
            network = rebalanced(network, read.settings(BalanceRules), heads, journal).network
            network = find_heads(network, heads, journal)
        with journal.stage("", until=1):
            found = judged(read, network, brief_for(read, network, [Case.PEAK]), journal)
        network = found.judgement.written(network)
        isolines = isolines_when_asked(network, terrain, read.settings(IsolineSettings), journal)
        return heads_outcome(network, isolines) | found.outcome
