from ...engine.journal import Journal
from ...engine.plan.prepare import reopen_network
from ...engine.plan.quarters import QuarterSettings
from ...engine.plan.topology import JoinSettings
from ...engine.water.allocation import AllocationSettings, allocate_demand
from ...engine.water.demand import DemandRules, settled_town, town_demand
from .. import interface as io
from ..algorithm import Algorithm, Outcome, network_outcome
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
        drawing, town, buildings = read.drawing(), read.town(), read.table(io.BUILDINGS)
        with journal.stage("", until=0.4):
            network = reopen_network(drawing, read.settings(JoinSettings), journal)
        with journal.stage("Allocating the demand", until=1):
            town = settled_town(town, read.settings(QuarterSettings), journal)
            demand = town_demand(town, read.settings(DemandRules), journal, network.nodes)
            settings = read.settings(AllocationSettings)
            network = allocate_demand(network, demand, buildings, settings, journal)
        total = {io.PEAK_LS.name: float(network.nodes.demand_ls.sum())}
        return network_outcome(network) | Outcome(values=total)
