from ...engine.journal import Journal
from ...engine.plan.prepare import reopen_network
from ...engine.plan.topology import JoinSettings
from ...engine.water.balance import BalanceSettings, VelocityLimit, balance_network
from ...engine.water.pipe_properties import PipeSettings
from .. import interface as io
from ..algorithm import Algorithm, Outcome, network_outcome
from ..reader import Reader


class Balance(Algorithm):
    """Finds the flow, velocity and head loss in every pipe of a sized network, branched or looped,
    with one source or several.

    Heads are written where a source has a stated head. Elsewhere each node gets its loss from the
    source, and Piezometry finds the heads.
    """

    key, title = "balance", "Balance network"
    inputs = (*io.NETWORK, io.CATALOGUE)
    settings = (BalanceSettings, PipeSettings, VelocityLimit, JoinSettings)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        drawing, catalogue = read.drawing(), read.catalogue()
        with journal.stage("", until=0.5):
            network = reopen_network(drawing, read.settings(JoinSettings), journal)
        with journal.stage("Balancing", until=1):
            rules = read.settings(PipeSettings), read.settings(VelocityLimit)
            return network_outcome(balance_network(network, *rules, catalogue, journal))
