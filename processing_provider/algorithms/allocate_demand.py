from ...engine.journal import Journal
from ...engine.plan.quarters import QuarterSettings
from ...engine.plan.topology import JoinSettings
from ...engine.water.allocation import AllocationSettings, allocate_demand
from ...engine.water.demand import DemandRules, settled_town, town_demand
from .. import interface as io
from ..algorithm import Algorithm
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader


class AllocateDemand(Algorithm):
    """Puts the demand onto the nodes. Large consumers go to their nearest nodes. The rest becomes
    the pipes' path draws, by built-up length, by area or by buildings, and half of each path draw
    goes to either end.

    The total is computed from the quarters unless you state it. Nodes take their storeys from the
    quarters they serve.
    """

    key, title = "allocatedemand", "Allocate demand"
    inputs = (io.PIPES, io.NODES, io.QUARTERS, *io.TOWN, io.BUILDINGS)
    settings = (AllocationSettings, QuarterSettings, DemandRules, JoinSettings)
    values = (io.PEAK_LS,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        town, buildings = read.town(), read.table(io.BUILDINGS)
        with journal.stage("Allocating the demand", until=1):
            town = settled_town(town, read.settings(QuarterSettings), journal)
            demand = town_demand(town, read.settings(DemandRules), journal, network.nodes)
            settings = read.settings(AllocationSettings)
            return network_outcome(
                allocate_demand(network, demand, buildings, settings, journal).network
            )
