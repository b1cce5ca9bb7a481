from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.balance import BalanceRules, VelocityLimit, balance_network
from ...water.design import DesignRules
from ...water.economy.prices import PriceRules
from ...water.pipe_properties import PipeSettings
from ...water.sizing import SizingSettings, size_pipes
from .. import interface as io
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step


class SizePipes(Step):
    """Chooses each pipe's size from a catalogue, by economic flows or by velocity. The network is
    sized and balanced in turn until no size changes, and cross-links are kept wide enough to back
    up the mains.

    A pipe keeps its size if it is locked, or if you changed the size that an earlier run gave it.
    """

    key, title = "sizepipes", "Size pipes"
    inputs = (*io.NETWORK, io.CATALOGUE)
    settings = (PipeSettings, SizingSettings, VelocityLimit, PriceRules, JoinSettings)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        # The method is not offered here, so this balances by Newton.
        rules, catalogue = read.settings(BalanceRules), read.catalogue()
        read.settings(SizingSettings), read.settings_over_record(PriceRules)
        recorded = read.recorded(DesignRules)
        sizing, heads = recorded.sizing_for(network, journal), recorded.heads
        with journal.stage("Sizing the pipes", until=1):
            network = size_pipes(network, sizing, rules, heads, catalogue, journal)
            return network_outcome(
                balance_network(network, rules, heads, catalogue, journal).network
            )
