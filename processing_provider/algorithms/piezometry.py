from ...engine.journal import Journal
from ...engine.plan.network import Network
from ...engine.plan.prepare import reopen_network
from ...engine.plan.topology import JoinSettings
from ...engine.water.balance import rebalanced
from ...engine.water.piezometry import HeadSettings, find_heads, zones_of
from .. import interface as io
from ..algorithm import Algorithm, Outcome, network_outcome
from ..reader import Reader

HEAD_VALUES = (io.DICTATING_NODE, io.SOURCE_HEAD_M)


def heads_outcome(network: Network) -> Outcome:
    zone, nodes = zones_of(network)[0], network.nodes
    values = {
        io.DICTATING_NODE.name: str(nodes.id[zone.dictating]),
        io.SOURCE_HEAD_M.name: float(nodes.head_m[zone.source]),
    }
    return network_outcome(network) | Outcome(values=values)


class Piezometry(Algorithm):
    """Finds the dictating node, the head that the source must give, and every node's piezometric,
    free and excess head. Where the source's head is stated, any shortfall is reported instead.
    Nodes over the greatest free head are listed.

    The network is balanced again first, so that edits count, unless every pipe has a loss_m of
    your own.
    """

    key, title = "piezometry", "Piezometry"
    inputs = io.NETWORK
    settings = (HeadSettings, JoinSettings)
    values = HEAD_VALUES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        with journal.stage("", until=0.5):
            network = reopen_network(read.drawing(), read.settings(JoinSettings), journal)
        with journal.stage("Finding the heads", until=1):
            network = rebalanced(network, journal)
            return heads_outcome(find_heads(network, read.settings(HeadSettings), journal))
