from ...base.journal import Journal
from ...plan.topology import JoinSettings
from ...town.demand import DemandRules, peopled_town, town_demand
from ...town.quarters import QuarterSettings
from ...tracing.mains import MainsSettings
from ...water.allocation.node_draws import AllocationSettings, allocate_demand
from ...water.design import DesignRules
from ...water.network.served_ground import with_homes
from .. import interface as io
from .. import unused_in_water
from ..allocating import STORED_INPUTS, keep_town, stored_spread, town_to_allocate
from ..judging import judged_if_designed
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import Unused


class AllocateDemand(Step):
    """Puts the demand onto the nodes. Large consumers go to their nearest nodes. The rest becomes
    the pipes' path draws, by built-up length, by area or by buildings, and half of each path draw
    goes to either end.

    The total is computed from the quarters unless you state it. Nodes take their storeys from the
    quarters they serve. With the terrain, each pipe also gets the ground of the homes along it.
    """

    key, title = "allocatedemand", "Allocate demand"
    inputs = (io.PIPES, io.NODES, io.QUARTERS, *io.TOWN, io.BUILDINGS, *io.TERRAIN)
    settings = (AllocationSettings, QuarterSettings, DemandRules, JoinSettings)
    values = (io.PEAK_LS, io.PASSES)
    stores = STORED_INPUTS

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        town = town_to_allocate(read, False, journal)
        buildings, rules = read.table(io.BUILDINGS), read.settings(DesignRules)
        with journal.stage("Allocating the demand", until=0.7):
            town = peopled_town(town, rules.quarters, journal)
            demand = town_demand(town, rules.demand, journal, network.nodes)
            allocated = allocate_demand(
                network, demand, buildings, rules.allocation, journal, stored_spread(read)
            )
        keep_town(read, demand, allocated, journal)
        homes = (buildings, town.quarters, terrain, read.settings(MainsSettings).reach_m)
        network = with_homes(allocated.network, *homes, rules.heads, journal)[0]
        unused_in_water.of_allocation(Unused(read, journal), network, town, rules)
        return network_outcome(network) | judged_if_designed(read, network, journal)
