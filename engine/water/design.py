"""The whole water design: the steps, in order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ..base.journal import DesignError, Journal, info, warning
from ..columns import Buildings, Quarters, Streets
from ..norms.catalogue import Catalogue
from ..plan.ground import Terrain
from ..plan.network import Network
from ..plan.prepare import Drawing, prepare_network
from ..plan.stated_sizes import KeptSizes
from ..plan.topology import JoinSettings
from ..town.buildings import PeopleSettings, peopled, quarters_of
from ..town.demand import Demand, DemandRules, Spread, Town, peopled_town, town_demand
from ..town.old_town import require_old_town
from ..town.population import BUILDINGS
from ..town.quarters import BlockSettings, QuarterSettings
from ..town.residents import residents_of
from .allocation.metered import metered_nodes, with_draws_concentrated, with_old_people
from .allocation.node_draws import (
    SAME_DEMAND_LS,
    Allocated,
    Allocation,
    AllocationSettings,
    allocate_demand,
    with_node_draws,
)
from .allocation.path_draws import District
from .balancing.balance import BalanceRules, balance_network, rebalanced
from .balancing.rounds import Working
from .cases.baseline import Case
from .cases.checks import CheckRules
from .cases.enlarging import GrowthRules, enlarge_pipes
from .cases.judge import judge
from .cases.judgement import Brief, Judgement
from .cases.settings import CaseRules, Enlarging
from .heads.piezometry import find_heads
from .network.pipe_properties import with_bores
from .network.required_heads import HeadSettings, require_ground, with_required_heads
from .network.served_ground import ServedGround, report_short_homes, with_homes
from .network.supply import require_source
from .sizing.bill import bill_of
from .sizing.by_flow import Sizing, SizingSettings, size_pipes
from .sizing.prices import PriceRules, pipe_costs, priced_sizing

TRIAL = "trial"  # in sized_by, and only on the dock's map
LEAN_SHARE, WORTHWHILE_SHARE, MOST_SIZED_TWICE = 0.5, 0.03, 1000

LEANER = info(
    "leaner_sizes",
    "Sizes for an economic factor of {factor:g} are taken, as the whole cost is then {percent:.1f} "
    "% less. State ECONOMIC_FACTOR to keep to the table, or to get these sizes step by step.",
)
OTHER_DEMAND = warning(
    "other_demand",
    "These quarters and consumers need {town_ls:.2f} l/s, but the nodes draw {nodes_ls:.2f} l/s, "
    "so the note leaves them out. Give the layers that the demand was allocated from.",
)
PEOPLE_RECOUNTED = warning(
    "people_recounted",
    "The buildings give {people:.0f} people, in place of the {before:.0f} that the network was "
    "designed for. Give {needed} as well to keep those.",
)
METERED = warning(
    "metered_draws_kept",
    "The existing nodes have their own demand_ls, which stays. The quarters or buildings add "
    "nothing to it here, and only show whom the hydrants reach. To add new ones, use Connect to "
    "the water network or Design water network.",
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
    spread: Spread | None = None  # of the earlier run
    insists: bool = False  # on the method of balancing
    reach_m: float = np.inf  # of a pipe, for the buildings that dictate its head


@dataclass(frozen=True)
class DesignRules:
    joining: JoinSettings = JoinSettings()
    quarters: QuarterSettings = QuarterSettings()
    blocks: BlockSettings = BlockSettings()
    people: PeopleSettings = PeopleSettings()
    demand: DemandRules = DemandRules()
    allocation: AllocationSettings = AllocationSettings()
    sizing: SizingSettings = SizingSettings()
    kept: KeptSizes = KeptSizes()
    balance: BalanceRules = BalanceRules()
    heads: HeadSettings = HeadSettings()
    enlarging: Enlarging = Enlarging()
    cases: CaseRules = CaseRules()
    money: PriceRules = PriceRules()

    def sizing_for(self, network: Network, journal: Journal) -> SizingSettings:
        return priced_sizing(self.sizing, network.nodes, self.money, self.demand, journal)

    def growth(self, catalogue: Catalogue | None) -> GrowthRules:
        return GrowthRules(self.checks, self.money, self.sizing.link_ratio, catalogue)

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
    allocated: Allocated | None
    working: Callable[[], Working] | None
    judgement: Judgement | None = None
    later: tuple[object, ...] = ()  # the results of steps that came after the design
    later_rules: tuple[object, ...] = ()

    @property
    def districts(self) -> list[District]:
        return self.allocated.districts if self.allocated else []

    def judged(self, judgement: Judgement) -> "Design":
        return replace(self, network=judgement.written(self.network), judgement=judgement)

    @property
    def quarters(self) -> Quarters | None:
        return None if self.demand is None else self.demand.town.quarters


def design_water(plan: Plan, rules: DesignRules, journal: Journal) -> Design:
    demand, allocated, served = _loaded(plan, rules, True, journal)
    sizing, choice = rules.sizing_for(allocated.network, journal), rules.cases.choice
    weighs_cost = (
        sizing.sizing is Sizing.ECONOMIC
        and sizing.economic_factor is None
        and rules.enlarging.enlarge
        and (choice.check_fire or choice.check_failures)
        and len(allocated.network.pipes) <= MOST_SIZED_TWICE
    )
    with journal.stage("Sizing the pipes", until=0.5):
        start = _sized(allocated.network, sizing, plan, rules, journal)
    with journal.stage("", until=0.72 if weighs_cost else 0.94):
        network = _enlarged(start, plan, rules, journal)
    if weighs_cost:
        with journal.stage("", until=0.94):
            network = _leaner(allocated.network, start, network, sizing, plan, rules, journal)
    return _solved(network, plan, rules, demand, allocated, served, journal)


def _sized(
    network: Network, sizing: SizingSettings, plan: Plan, rules: DesignRules, journal: Journal
) -> Network:
    return size_pipes(network, sizing, rules.balance, rules.heads, plan.catalogue, journal, True)


def _enlarged(network: Network, plan: Plan, rules: DesignRules, journal: Journal) -> Network:
    choice = rules.cases.choice
    # Sizing has kept the velocities, and a source with no stated head is raised to suit the peak.
    has_fixed_heads = network.pipes.is_device.any() or not np.isnan(network.nodes.head_set).all()
    has_cases = choice.check_fire or choice.check_failures or choice.check_night
    if rules.enlarging.enlarge and (has_fixed_heads or has_cases):
        with journal.stage("Enlarging pipes for the cases", until=1):
            network = enlarge_pipes(network, rules.growth(plan.catalogue), journal)
    return network


def _leaner(
    loaded: Network,
    start: Network,
    usual: Network,
    sizing: SizingSettings,
    plan: Plan,
    rules: DesignRules,
    journal: Journal,
) -> Network:
    """Starts again from smaller sizes, and takes that design if it is cheaper and no worse.

    The economic flows know nothing of what the cases will add to the pipes and to the head. `start`
    has the sizes that `usual` was enlarged from.
    """
    aside, sizing = journal.aside(), replace(sizing, economic_factor=LEAN_SHARE * sizing.factor)
    choice = rules.cases.choice
    checked = (True, choice.check_fire, choice.check_failures, choice.check_night)
    brief = Brief({*compress((Case.PEAK, Case.FIRE, Case.FAILURE, Case.NIGHT), checked)})

    def priced(network: Network) -> tuple[Network, float]:
        network = find_heads(exact_heads(network, rules, aside), rules.heads, aside)
        return network, bill_of(network, rules.money, rules.demand, plan.catalogue, aside).total

    try:
        lean = _sized(loaded, sizing, plan, rules, aside)
        costs = (pipe_costs(one.pipes, plan.catalogue, rules.money.prices) for one in (start, lean))
        at_most = float(np.nansum(np.subtract(*costs)))
        if at_most <= 0:
            return usual
        dearer, before = priced(usual)
        if at_most < WORTHWHILE_SHARE * before:
            return usual
        lean = _enlarged(lean, plan, rules, aside)
        cheaper, after = priced(lean)
        if not after < (1 - WORTHWHILE_SHARE) * before:
            return usual
        for case in judge(cheaper, rules.checks, brief, aside).failed:
            if case is not Case.NIGHT or not judge(dearer, rules.checks, brief, aside).failed:
                return usual
    except DesignError:
        return usual
    journal.add(LEANER, factor=sizing.factor, percent=100 * (1 - after / before))
    return lean


def check_water(plan: Plan, rules: DesignRules, journal: Journal) -> Design:
    """The same steps for a network that has its sizes, none of which changes."""
    demand, allocated, served = _loaded(plan, rules, False, journal)
    return _solved(allocated.network, plan, rules, demand, allocated, served, journal)


def follow_water(plan: Plan, rules: DesignRules, journal: Journal) -> Design:
    """Like `check_water`, but a new pipe that has no size yet is given a trial one."""
    demand, allocated, served = _loaded(
        plan, rules, not plan.drawing.pipes.is_existing.all(), journal
    )
    network, pipes = allocated.network, allocated.network.pipes
    is_new = np.isnan(pipes.dn_mm) & np.isnan(pipes.inner_mm) & (pipes.kind != "pump")
    if (is_new := is_new & network.pipe_is_fed).any():
        held, aside = network.with_pipes(pipes.updated(locked=~is_new)), journal.aside()
        sized = _sized(held, rules.sizing_for(held, aside), plan, rules, aside).pipes
        pipes = pipes.overwritten("dn_mm", is_new, sized.dn_mm)
        network = network.with_pipes(
            pipes.updated(sized_by=np.where(is_new, TRIAL, pipes.sized_by))
        )
    return _solved(network, plan, rules, demand, allocated, served, journal)


def _loaded(
    plan: Plan, rules: DesignRules, adds_homes: bool, journal: Journal
) -> tuple[Demand, Allocated, ServedGround | None]:
    """`adds_homes` to a metered network's draws; otherwise those are the whole demand."""
    with journal.stage("", until=0.19):
        network = prepare_network(plan.drawing, rules.joining, journal)
        require_source(network, journal)
        require_ground(network, journal)
    with journal.stage("Measuring the quarters", until=0.23):
        has_homes = any(
            one is not None for one in (plan.town.quarters, plan.streets, plan.buildings)
        )
        metered = metered_nodes(network) & has_homes & (rules.demand.general.total_ls is None)
        if metered.any() and not adds_homes:
            journal.add(METERED)
            plan = replace(
                plan, town=replace(plan.town, quarters=None), streets=None, buildings=None
            )
            metered[:] = False
        town = _peopled(plan, rules, journal)
    with journal.stage("Allocating the demand", until=0.38):
        if metered.any():
            old = with_required_heads(
                network.with_nodes(with_node_draws(network.nodes, journal)), rules.heads
            ).nodes
            people = residents_of(old, rules.demand, journal), old.storeys
            network = with_draws_concentrated(network, metered, journal)
        demand = town_demand(town, rules.demand, journal, network.nodes)
        allocated = allocate_demand(
            network, demand, plan.buildings, rules.allocation, journal, plan.spread
        )
        if metered.any():
            allocated = replace(
                allocated, network=with_old_people(allocated.network, metered, *people)
            )
        if has_homes and plan.town.population is not None:
            require_old_town(
                network.pipes, network.pipes.path_ls, allocated.network.pipes.path_ls, journal
            )
    with journal.stage("", until=0.4):
        quarters = town.quarters if plan.buildings is None else plan.town.quarters
        homes = (plan.buildings, quarters, plan.drawing.terrain, plan.reach_m)
        network, served = with_homes(allocated.network, *homes, rules.heads, journal)
    return demand, replace(allocated, network=network), served


def _solved(
    network: Network,
    plan: Plan,
    rules: DesignRules,
    demand: Demand,
    allocated: Allocated,
    served: ServedGround | None,
    journal: Journal,
) -> Design:
    with journal.stage("Balancing", until=0.98):
        balanced = balance_network(
            network, rules.balance, rules.heads, plan.catalogue, journal, insists=plan.insists
        )
    with journal.stage("Finding the heads", until=1):
        network = find_heads(balanced.network, rules.heads, journal)
        if served is not None:
            report_short_homes(network, served, rules.heads, journal)
    return Design(network, rules, plan.drawing.terrain, demand, allocated, balanced.working)


def _peopled(plan: Plan, rules: DesignRules, journal: Journal) -> Town:
    """The town with its people. Buildings give them if no quarters, streets or total do."""
    town, others = plan.town, (plan.town.quarters, plan.streets, rules.demand.general.total_ls)
    if plan.buildings is None or any(one is not None for one in others):
        return peopled_town(town, rules.quarters, journal, plan.streets, rules.blocks)
    homes = peopled(plan.buildings, rules.quarters.storeys, rules.people, journal)
    if town.population is not None and town.population.origin != BUILDINGS:
        counts = {"people": homes.people.sum(), "before": town.population.people}
        journal.add(PEOPLE_RECOUNTED, needed=town.population.origin, **counts)
    town = replace(town, quarters=quarters_of(homes, None))
    return peopled_town(town, rules.quarters, journal, origin=BUILDINGS)


def review_design(
    network: Network, terrain: Terrain, town: Town, rules: DesignRules, journal: Journal
) -> Design:
    """Finds the flows and heads of a network that earlier steps designed.

    Its draws and sizes are kept. The town's demand comes with it only if it is the demand that the
    nodes draw.
    """
    balanced = rebalanced(network, rules.balance, rules.heads, journal)
    with_heads = find_heads(balanced.network, rules.heads, journal)
    town, draws_ls = peopled_town(town, rules.quarters, journal), with_heads.nodes.demand_ls
    design = Design(with_heads, rules, terrain, None, None, balanced.working)
    if town.population is None and not len(town.consumers):
        return design
    is_given = town.quarters is not None
    demand = town_demand(
        town, rules.demand, journal if is_given else journal.aside(), network.nodes
    )
    if abs(demand.total_ls - draws_ls.sum()) > SAME_DEMAND_LS:
        if is_given:
            journal.add(OTHER_DEMAND, town_ls=demand.total_ls, nodes_ls=draws_ls.sum())
        return design
    if is_given and rules.allocation.allocation is not Allocation.BUILDINGS:
        again = allocate_demand(network, demand, None, rules.allocation, journal)
        if np.allclose(again.network.nodes.demand_ls, draws_ls, atol=SAME_DEMAND_LS):
            return replace(design, demand=demand, allocated=again)
        if not network.pipes.is_device.any():  # zoning cuts the pipes, and keeps the draws
            journal.add(OTHER_DRAWS)
    return replace(design, demand=demand)


def exact_heads(network: Network, rules: DesignRules, journal: Journal) -> Network:
    """Balances the network by Newton's method, whatever balanced it before, and finds its heads."""
    network = balance_network(network, rules.balance.exact, rules.heads, None, journal).network
    pipes = network.pipes  # those that carry nothing have no bores yet
    network = network.with_pipes(with_bores(pipes, ~np.isnan(pipes.dn_mm), None, journal))
    if np.isnan(network.nodes.head_m[network.node_is_fed]).any():
        return find_heads(network, rules.heads, journal)
    return network
