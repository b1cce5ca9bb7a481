from ...base.journal import Journal
from ...plan.stated_sizes import KeptSizes, report_replaced_sizes
from ...plan.topology import JoinSettings
from ...water.balancing.balance import VelocityLimit, balance_network
from ...water.design import DesignRules
from ...water.network.pipe_properties import PipeSettings
from ...water.sizing.by_flow import SizingSettings, size_pipes
from ...water.sizing.prices import PriceRules
from .. import interface as io
from .. import unused_in_water
from ..judging import EVERY_CASE, brief_for, judged
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
)


class SizePipes(Step):
    """Chooses each pipe's size from a catalogue, by economic flows or by velocity. The network is
    sized and balanced in turn until no size changes, and cross-links are kept wide enough to back
    up the mains.

    A pipe keeps its size if it is locked, or if you changed the size that an earlier run gave it.
    """

    key, title = "sizepipes", "Size pipes"
    inputs = (*io.NETWORK, io.CATALOGUE)
    settings = (PipeSettings, SizingSettings, KeptSizes, VelocityLimit, PriceRules, JoinSettings)
    values = (io.PASSES,)
    stores = (io.CATALOGUE,)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network(keeps_imposed=False)
        rules, catalogue = read.settings(DesignRules), read.catalogue()
        sizing, balance, heads = rules.sizing_for(network, journal), rules.balance, rules.heads
        with journal.stage("Sizing the pipes", until=0.6):
            network = size_pipes(network, sizing, balance, heads, catalogue, journal)
            network = balance_network(network, balance, heads, catalogue, journal).network
        report_replaced_sizes(network.pipes, journal)
        unused_in_water.of_sizing(Unused(read, journal), network, rules)
        with journal.stage("", until=1):
            found = judged(read, network, brief_for(read, network, EVERY_CASE), journal)
        return network_outcome(found.judgement.written(network)) | found.outcome
