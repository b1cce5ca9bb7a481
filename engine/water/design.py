"""The whole water design: the steps, in order."""

from dataclasses import dataclass

from ..columns import Buildings, Streets
from ..journal import Journal
from ..norms.catalogue import Catalogue
from ..plan.network import Network
from ..plan.prepare import Drawing, prepare_network
from ..plan.quarters import BlockSettings, QuarterSettings
from ..plan.topology import JoinSettings
from .allocation import AllocationSettings, allocate_demand
from .balance import BalanceSettings, VelocityLimit, balance_network
from .demand import Demand, DemandRules, Town, settled_town, town_demand
from .piezometry import HeadSettings, find_heads, require_ground
from .pipe_properties import PipeSettings
from .sizing import SizingSettings, size_pipes
from .supply import require_source


@dataclass(frozen=True)
class Plan:
    drawing: Drawing
    town: Town = Town()
    streets: Streets | None = None
    buildings: Buildings | None = None
    catalogue: Catalogue | None = None


@dataclass(frozen=True)
class DesignRules:
    joining: JoinSettings = JoinSettings()
    quarters: QuarterSettings = QuarterSettings()
    blocks: BlockSettings = BlockSettings()
    demand: DemandRules = DemandRules()
    allocation: AllocationSettings = AllocationSettings()
    pipes: PipeSettings = PipeSettings()
    sizing: SizingSettings = SizingSettings()
    velocity: VelocityLimit = VelocityLimit()
    balance: BalanceSettings = BalanceSettings()
    heads: HeadSettings = HeadSettings()


@dataclass(frozen=True)
class Design:
    network: Network
    demand: Demand


def design_water(plan: Plan, rules: DesignRules, journal: Journal) -> Design:
    with journal.stage("", until=0.3):
        network = prepare_network(plan.drawing, rules.joining, journal)
        require_source(network, journal)
        require_ground(network, journal)
    with journal.stage("Measuring the quarters", until=0.35):
        town = settled_town(plan.town, rules.quarters, journal, plan.streets, rules.blocks)
    with journal.stage("Allocating the demand", until=0.6):
        demand = town_demand(town, rules.demand, journal, network.nodes)
        network = allocate_demand(network, demand, plan.buildings, rules.allocation, journal)
    with journal.stage("Sizing the pipes", until=0.9):
        network = size_pipes(
            network, rules.sizing, rules.pipes, rules.velocity, plan.catalogue, journal
        )
    with journal.stage("Balancing", until=0.97):
        network = balance_network(network, rules.pipes, rules.velocity, plan.catalogue, journal)
    with journal.stage("Finding the heads", until=1):
        return Design(find_heads(network, rules.heads, journal), demand)
