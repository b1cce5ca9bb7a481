"""The whole water design: the steps, in order."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..columns import Buildings, Quarters, Streets
from ..journal import Journal, warning
from ..norms.catalogue import Catalogue
from ..plan.buildings import PeopleSettings, peopled, quarters_of
from ..plan.ground import Terrain
from ..plan.network import Network
from ..plan.prepare import Drawing, prepare_network
from ..plan.quarters import BlockSettings, QuarterSettings
from ..plan.topology import JoinSettings
from .allocation import Allocation, AllocationSettings, allocate_demand
from .balance import BalanceRules, balance_network, rebalanced
from .cases.baseline import Verdict
from .cases.checks import CheckRules, Checks, check_cases, peak_verdict
from .cases.enlarging import enlarge_pipes
from .cases.settings import CaseRules, Enlarging
from .demand import Demand, DemandRules, Town, settled_town, town_demand
from .economy.prices import PriceRules, priced_sizing
from .path_draws import District
from .piezometry import find_heads
from .pipe_properties import with_bores
from .required_heads import HeadSettings, require_ground
from .rounds import BalanceSettings, Working
from .sizing import SizingSettings, size_pipes
from .supply import require_source

SAME_DEMAND_LS = 0.005

OTHER_DEMAND = warning(
    "other_demand",
    "These quarters and consumers need {town_ls:.2f} l/s, but the nodes draw {nodes_ls:.2f} l/s, "
    "so the note leaves them out. Give the layers that the demand was allocated from.",
)
OTHER_DRAWS = warning(
    "other_draws",
    "Allocating these quarters does not give the nodes' draws, which the note shows as stored. "
    "Give the quarters that they came from, or allocate the demand again.",
)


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
    people: PeopleSettings = PeopleSettings()
    demand: DemandRules = DemandRules()
    allocation: AllocationSettings = AllocationSettings()
    sizing: SizingSettings = SizingSettings()
    balance: BalanceRules = BalanceRules()
    heads: HeadSettings = HeadSettings()
    enlarging: Enlarging = Enlarging()
    cases: CaseRules = CaseRules()
    money: PriceRules = PriceRules()

    def sizing_for(self, network: Network, journal: Journal) -> SizingSettings:
        return priced_sizing(self.sizing, network.nodes, self.money, self.demand, journal)

    @property
    def checks(self) -> CheckRules:
        return CheckRules(self.cases, self.demand, self.balance, self.heads)


@dataclass(frozen=True)
class Design:
    """A network with its heads, and all that is known of how it came about."""

    network: Network
    rules: DesignRules
    terrain: Terrain
    demand: Demand | None
    districts: list[District]
    working: Callable[[], Working] | None
    checks: Checks | None = None
    later: tuple[object, ...] = ()  # the results of steps that came after the design
    later_rules: tuple[object, ...] = ()

    @property
    def verdicts(self) -> list[Verdict]:
        others = [one.verdict for one in self.checks.results] if self.checks else []
        return [peak_verdict(self.network, self.rules.checks.limit_ms), *others]

    @property
    def quarters(self) -> Quarters | None:
        return None if self.demand is None else self.demand.town.quarters


def design_water(plan: Plan, rules: DesignRules, journal: Journal) -> Design:
    with journal.stage("", until=0.15):
        network = prepare_network(plan.drawing, rules.joining, journal)
        require_source(network, journal)
        require_ground(network, journal)
    with journal.stage("Measuring the quarters", until=0.18):
        town, others = plan.town, (plan.town.quarters, plan.streets, rules.demand.general.total_ls)
        if plan.buildings is not None and all(one is None for one in others):
            homes = peopled(plan.buildings, rules.quarters.storeys, rules.people, journal)
            town = replace(town, quarters=quarters_of(homes, None))
        town = settled_town(town, rules.quarters, journal, plan.streets, rules.blocks)
    with journal.stage("Allocating the demand", until=0.3):
        demand = town_demand(town, rules.demand, journal, network.nodes)
        allocated = allocate_demand(network, demand, plan.buildings, rules.allocation, journal)
    with journal.stage("Sizing the pipes", until=0.4):
        sizing = rules.sizing_for(allocated.network, journal)
        network = size_pipes(
            allocated.network, sizing, rules.balance, rules.heads, plan.catalogue, journal
        )
    choice = rules.cases.choice
    # Sizing has kept the velocities, and a source with no stated head is raised to suit the peak.
    is_held = network.pipes.is_device.any() or not np.isnan(network.nodes.head_set).all()
    if rules.enlarging.enlarge and (is_held or choice.check_fire or choice.check_failures):
        with journal.stage("Enlarging pipes for the cases", until=0.75):
            network = enlarge_pipes(network, rules.checks, rules.sizing, plan.catalogue, journal)
    with journal.stage("Balancing", until=0.78):
        balanced = balance_network(network, rules.balance, rules.heads, plan.catalogue, journal)
    with journal.stage("Finding the heads", until=0.8):
        network = find_heads(balanced.network, rules.heads, journal)
    design = Design(
        network, rules, plan.drawing.terrain, demand, allocated.districts, balanced.working
    )
    with journal.stage("", until=1):
        return with_checks(design, journal)


def with_checks(design: Design, journal: Journal) -> Design:
    """Losses that were worked out elsewhere say nothing of other cases."""
    if design.working is None:
        return design
    checks = check_cases(design.network, design.rules.checks, journal)
    return replace(design, network=checks.written(design.network), checks=checks)


def behind_the_draws(rules: DesignRules, earlier: DesignRules, demand: Demand) -> DesignRules:
    """A run that spreads nothing keeps the stored draws, and so the settings that made them."""
    if demand.spreads:
        return rules
    factories = (rules if len(demand.town.consumers) else earlier).demand.factories
    return replace(
        rules,
        quarters=earlier.quarters,
        blocks=earlier.blocks,
        people=earlier.people,
        demand=replace(earlier.demand, factories=factories, fire=rules.demand.fire),
        allocation=earlier.allocation,
    )


def review_design(
    network: Network, terrain: Terrain, town: Town, rules: DesignRules, journal: Journal
) -> Design:
    """The design that earlier steps made. Draws and sizes stand; flows and heads are found again.

    The town's demand is shown with it only if it is the demand that the nodes draw.
    """
    balanced = rebalanced(network, rules.balance, rules.heads, journal)
    with_heads = find_heads(balanced.network, rules.heads, journal)
    demand, districts = None, []
    if town.quarters is not None or len(town.consumers):
        town = settled_town(town, rules.quarters, journal)
        demand = town_demand(town, rules.demand, journal, network.nodes)
        draws_ls = with_heads.nodes.demand_ls
        if abs(demand.total_ls - draws_ls.sum()) > SAME_DEMAND_LS:
            journal.add(OTHER_DEMAND, town_ls=demand.total_ls, nodes_ls=draws_ls.sum())
            demand = None
        elif rules.allocation.allocation is not Allocation.BUILDINGS:
            again = allocate_demand(network, demand, None, rules.allocation, journal)
            if np.allclose(again.network.nodes.demand_ls, draws_ls, atol=SAME_DEMAND_LS):
                districts = again.districts
            elif not network.pipes.is_device.any():  # zoning cuts the pipes, and keeps the draws
                journal.add(OTHER_DRAWS)
    return Design(with_heads, rules, terrain, demand, districts, balanced.working)


def exact_heads(network: Network, rules: DesignRules, journal: Journal) -> Network:
    """By Newton's method, whatever balanced it before. Ground is needed only to find a head."""
    exact = replace(rules.balance.as_stored, loops=BalanceSettings())
    network = balance_network(network, exact, rules.heads, None, journal).network
    pipes = network.pipes  # those that carry nothing have no bores yet
    network = network.with_pipes(with_bores(pipes, ~np.isnan(pipes.dn_mm), None, journal))
    if np.isnan(network.nodes.head_m[network.node_is_fed]).any():
        return find_heads(network, rules.heads, journal)
    return network
