from dataclasses import replace

from ...journal import Journal
from ...plan.quarters import QuarterSettings
from ...plan.topology import JoinSettings
from ...water.allocation import AllocationSettings, allocate_demand
from ...water.demand import DemandRules, settled_town, town_demand
from ...water.design import DesignRules, behind_the_draws
from .. import interface as io
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step


class AllocateDemand(Step):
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
        earlier = read.recorded(DesignRules)
        rules = replace(
            earlier,
            quarters=read.settings(QuarterSettings),
            demand=read.settings(DemandRules),
            allocation=read.settings(AllocationSettings),
        )
        with journal.stage("Allocating the demand", until=1):
            town = settled_town(town, rules.quarters, journal)
            demand = town_demand(town, rules.demand, journal, network.nodes)
            allocated = allocate_demand(network, demand, buildings, rules.allocation, journal)
        used = behind_the_draws(rules, earlier, demand)
        read.remember(used.quarters, used.demand, used.allocation)
        return network_outcome(allocated.network)
