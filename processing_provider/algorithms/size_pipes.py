from ...engine.journal import Journal
from ...engine.plan.prepare import reopen_network
from ...engine.plan.topology import JoinSettings
from ...engine.water.balance import VelocityLimit, balance_network
from ...engine.water.pipe_properties import PipeSettings
from ...engine.water.sizing import SizingSettings, size_pipes
from .. import interface as io
from ..algorithm import Algorithm, Outcome, network_outcome
from ..reader import Reader


class SizePipes(Algorithm):
    """Chooses each pipe's size from a catalogue, by economic flows or by velocity. The network is
    sized and balanced in turn until no size changes, and cross-links are kept wide enough to back
    up the mains.

    A pipe keeps its size if it is locked, or if you changed the size that an earlier run gave it.
    """

    key, title = "sizepipes", "Size pipes"
    inputs = (*io.NETWORK, io.CATALOGUE)
    settings = (PipeSettings, SizingSettings, VelocityLimit, JoinSettings)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        drawing, catalogue = read.drawing(), read.catalogue()
        rules = (read.settings(PipeSettings), read.settings(VelocityLimit), catalogue, journal)
        with journal.stage("", until=0.3):
            network = reopen_network(drawing, read.settings(JoinSettings), journal)
        with journal.stage("Sizing the pipes", until=1):
            network = size_pipes(network, read.settings(SizingSettings), *rules)
            return network_outcome(balance_network(network, *rules))
