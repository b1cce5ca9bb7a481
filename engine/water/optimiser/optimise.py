"""The step that finds the cheapest sizes that keep the heads."""

import time
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, or_else, sum_by
from ...base.integer_programs import require_milp
from ...base.journal import Journal, fatal, info
from ...base.settings import Choice, Settings, setting
from ...base.table import Mark
from ...columns import Pipes, Works
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...plan.network import Network
from ...plan.tapping import as_it_is, tapped
from ...town.demand import Town
from ..balancing.balance import sized_model
from ..cases.baseline import Baseline, Trials, baseline_of
from ..cases.checks import CheckRules, trials_of
from ..design import DesignRules, exact_heads
from ..economy.energy import EnergyRules, energy_of
from ..heads.piezometry import find_heads, with_dictating
from ..network.pipe_properties import with_bores, with_friction_laws
from ..network.source_heads import depends_on_pressure, worst_in_part
from ..sizing.prices import pipe_costs, priced_options
from ..sizing.renewals import Renewals, RenewalSettings
from ..sizing.size_options import SizeOptions
from .problem import Candidate, SizingProblem
from .search import Search

SAME_HEAD_M = 0.01
SEARCH_SHARE = 0.95  # of the time limit; the rest is for reading and writing

NOTHING_FITS = fatal(
    "no_feasible_sizes",
    "No sizes were found that keep the limits; the nearest are out by about {fault:.2f} m, at node "
    "{feature} or in a velocity. Raise the source's head, allow larger sizes, unlock pipes or ease "
    "the limits.",
)
ALL_LOCKED = fatal(
    "all_locked",
    "Every pipe is locked, so there is nothing to choose. Unlock some, turn off KEEP_SIZES, or "
    "turn on RENEW_EXISTING.",
)
BY_FORMULA = info(
    "priced_by_formula",
    "No catalogue gives a cost for {feature}, so those pipes are priced by a power of their bore.",
)
TIMED_OUT = info(
    "timed_out",
    "The search was still going when its time ran out. More time may find cheaper sizes.",
)


class Objective(Choice):
    WITH_ENERGY = "Pipes, plus energy where the source's head is free"
    PIPES = "Pipes alone, at the sources' present heads"


@dataclass(frozen=True)
class OptimiserSettings(Settings):
    objective: Objective = setting(
        Objective.WITH_ENERGY, "Cost to make least", "Energy is discounted.", advanced=False
    )
    min_free_m: float | None = setting(
        None,
        "Least free head",
        "At every junction that has no req_set of its own.",
        unit="m",
        high=1000,
        advanced=False,
        unset_label="by the nodes' storeys",
    )
    time_limit_s: float = setting(
        60.0, "Time limit", "The search may end sooner.", unit="s", low=0.1, advanced=False
    )
    seed: int = setting(
        0, "Seed", "The same seed repeats a search that ends within its time.", whole=True
    )
    keep_fire: bool = setting(
        False, "Keep the heads in a fire", "With its limit of velocity.", advanced=False
    )
    keep_failures: bool = setting(
        False, "Keep the heads after a burst", "In any pipe of a loop.", advanced=False
    )
    limit_v_ms: float | None = setting(
        None,
        "Greatest velocity in the peak hour",
        "In any pipe.",
        unit="m/s",
        low=0.1,
        high=20,
        unset_label="no limit",
    )
    limit_free_m: float | None = setting(
        None,
        "Greatest free head in the peak hour",
        "Where anybody is served.",
        unit="m",
        unset_label="no limit",
    )
    least_dn_mm: float | None = setting(
        None,
        "Least size",
        "No pipe is sized below it.",
        unit="mm",
        unset_label="100, or none with a catalogue",
    )
    discount_percent: float = setting(8.0, "Discount rate", "A year.", unit="%", high=100)
    horizon_years: float = setting(
        25.0, "Years of energy counted", "From now.", unit="years", high=200
    )

    @property
    def annuity_years(self) -> float:
        rate = self.discount_percent / 100
        return (1 - (1 + rate) ** -self.horizon_years) / rate if rate else self.horizon_years


@dataclass(frozen=True)
class OptimiserRules:
    search: OptimiserSettings = OptimiserSettings()
    energy: EnergyRules = EnergyRules()
    renewal: RenewalSettings = RenewalSettings()


@dataclass(frozen=True)
class Costing:
    pipes: float
    energy: float  # discounted; of the parts whose source's head is free

    @property
    def total(self) -> float:
        return self.pipes + self.energy


@dataclass(frozen=True)
class Optimised:
    """`before` is None if the network came without sizes, or with sizes that break the limits."""

    network: Network
    earlier: Network
    after: Costing
    before: Costing | None
    costs: Floats  # by pipe
    works: Works  # on existing pipes
    is_alike: bool = True  # whether the earlier sizes and these pass the same cases


def optimise_sizes(
    network: Network,
    own: OptimiserRules,
    design: DesignRules,
    catalogue: Catalogue | None,
    journal: Journal,
    town: Town = Town(),  # noqa: B008 - frozen
) -> Optimised:
    """Finds the cheapest sizes, and the cost of the earlier ones if they keep the same limits."""
    require_milp(journal)
    rules, began = design.checks, time.monotonic()
    settings, aside = own.search, journal.aside()
    network, is_sized = _ready(network, settings, rules, catalogue, journal)
    taps = (tapped if settings.keep_fire or settings.keep_failures else as_it_is)(network)
    model = sized_model(taps.network, rules.balance, catalogue, aside)
    earlier, least_mm = taps.untapped(model.supply.network), settings.least_dn_mm
    least_mm = norm().min_dn_mm * (catalogue is None) if least_mm is None else least_mm
    options = _priced(SizeOptions.of(model.pipes, catalogue, least_mm), model.pipes, own, journal)
    renewals, is_new = None, options.is_free
    if own.renewal.renew_existing:
        renewals = Renewals.of(
            earlier, rules.balance.pipes, catalogue, least_mm, rules.balance.physics.viscosity
        )
        renewals = renewals.priced(_priced(renewals.sizes, renewals.new, own, journal).cost_per_m)
        options = renewals.options(options, taps.pipe[model.supply.pipes])
    if not options.is_free.any():
        raise journal.failure(ALL_LOCKED)
    starts = [options.largest * 1.0, options.reaching(np.nan_to_num(model.pipes.inner_mm)) * 1.0]
    is_listed = is_sized and np.allclose(
        options.at(options.inner_mm, starts[1].astype(int)), model.pipes.inner_mm, equal_nan=True
    )
    if not (is_listed or model.supply.floating.any()):  # its sizes may be mere placeholders
        model = model.resized(options.applied(model.pipes, options.largest, options.is_free))
    base = baseline_of(model, rules.heads, journal, taps=taps)
    is_free_head = (
        base.unstated & ~depends_on_pressure(model) & (settings.objective is Objective.WITH_ENERGY)
    )
    metre_cost, energy_now = _energy_prices(base, is_free_head, town, own, rules, aside)
    problem = _problem(base, options, metre_cost, settings, rules, aside)

    left_s = SEARCH_SHARE * settings.time_limit_s - (time.monotonic() - began)
    search = Search(problem, settings.seed, max(left_s, 1e-3), journal.advance)
    search.run(starts)
    if search.best is None:
        nearest, nodes = search.nearest or problem.judged(starts[0]), base.network.nodes
        row = nearest.worst_node
        raise journal.failure(NOTHING_FITS, nodes.id[row], nodes.geometry[row], fault=nearest.fault)
    if search.timed_out:
        journal.add(TIMED_OUT)

    def built(sizes: Candidate) -> tuple[Network, Works]:
        network = taps.with_widest(_with_heads_held(_sized(sizes, is_new), sizes))
        if renewals is None:
            return network, Works.from_rows([])
        chosen = renewals.chosen(taps.with_widest(_sized(sizes, options.is_free)).pipes.inner_mm)
        costs = pipe_costs(renewals.laid(chosen), catalogue, own.energy.prices)
        works = renewals.works(chosen, np.full(len(network.pipes), "cost", object), costs)
        return renewals.carried_out(network, chosen), works.take(np.argsort(costs, kind="stable"))

    def costing(sizes: Candidate) -> Costing:
        energy = energy_now + (metre_cost * sizes.added_head_m)[problem.free_sources].sum()
        costs = pipe_costs(built(sizes)[0].pipes, catalogue, own.energy.prices)
        return Costing(float(np.nansum(costs)), energy)

    given = problem.judged(starts[1])
    holds = is_listed and given.fault < SAME_HEAD_M and problem.holds_in_every_case(given)
    network, works = built(search.best)
    network = find_heads(exact_heads(network, design, journal), rules.heads, journal)
    costs = pipe_costs(network.pipes, catalogue, own.energy.prices)
    return Optimised(
        network, earlier, costing(search.best), costing(given) if holds else None, costs, works
    )


def _ready(
    network: Network,
    settings: OptimiserSettings,
    rules: CheckRules,
    catalogue: Catalogue | None,
    journal: Journal,
) -> tuple[Network, bool]:
    """Gives the nodes their required heads and every pipe some size; tells if all had one."""
    nodes = network.nodes
    nodes = nodes.overwritten("head_set", nodes.marked("head_set") == Mark.ASSUMED, np.nan)
    least_m = np.nan if settings.min_free_m is None else settings.min_free_m
    nodes = nodes.derived("req_set", np.where(network.is_source, np.nan, least_m))
    pipes = with_friction_laws(network.pipes, rules.balance.pipes, catalogue, journal)
    options = SizeOptions.of(pipes, catalogue)
    unsized = (
        options.is_free & network.carries_water & np.isnan(or_else(pipes.dn_mm, pipes.inner_mm))
    )
    if settings.objective is Objective.WITH_ENERGY or not np.isnan(nodes.head_set).all():
        pipes = options.applied(pipes, options.largest, unsized)
    pipes = with_bores(pipes, network.carries_water, catalogue, journal.aside())
    return network.with_nodes(nodes).with_pipes(pipes), not unsized.any()


def _priced(
    options: SizeOptions, pipes: Pipes, own: OptimiserRules, journal: Journal
) -> SizeOptions:
    prices, is_blank = own.energy.prices, np.isnan(options.cost_per_m[:, 0]) & options.is_free
    if prices.is_by_formula and is_blank.any():
        journal.add(BY_FORMULA, ", ".join(sorted(set(pipes.material[is_blank]))))
    return priced_options(options, pipes, prices)


def _energy_prices(
    base: Baseline,
    is_free_head: Bools,
    town: Town,
    own: OptimiserRules,
    rules: CheckRules,
    journal: Journal,
) -> tuple[Floats, float]:
    """The discounted cost of a metre of head at each free source, and of their present heads."""
    if not is_free_head.any():
        return np.zeros(len(is_free_head)), 0.0
    network, years = with_dictating(base.shown(base.flows)), own.search.annuity_years
    network = network.with_nodes(
        network.nodes.updated(
            given_ls=network.nodes.given_ls * is_free_head,
            inflow_ls=network.nodes.inflow_ls * is_free_head,
        )
    )
    energy = energy_of(network, town, own.energy, None, rules.demand, journal)
    draw_ls = sum_by(network.part, energy.draw_ls, len(is_free_head))[network.part]
    return years * energy.year_cost_per_m(draw_ls), years * energy.year_cost


def _problem(
    base: Baseline,
    options: SizeOptions,
    metre_cost: Floats,
    settings: OptimiserSettings,
    rules: CheckRules,
    journal: Journal,
) -> SizingProblem:
    nodes = base.network.nodes
    choice = replace(
        rules.cases.choice, check_fire=settings.keep_fire, check_failures=settings.keep_failures
    )
    chosen = replace(rules, cases=replace(rules.cases, choice=choice))

    def others(base: Baseline) -> list[Trials]:
        return trials_of(base, chosen, journal)[1:]

    # A source that is to be given its head must itself stay under pressure.
    watched = ~np.isnan(base.wanted_m(0, at_tanks=False)[:, 0]) | (base.unstated & (metre_cost > 0))
    wanted_m = np.where(watched, nodes.elev_m + nodes.req_m, np.nan)
    most_m = np.inf if settings.limit_free_m is None else settings.limit_free_m
    highest_m = np.where(watched & base.serves, nodes.elev_m + most_m, np.inf)
    limit_ms = settings.limit_v_ms or np.inf
    return SizingProblem(base, options, wanted_m, highest_m, limit_ms, metre_cost, others, journal)


def _sized(design: Candidate, rows: Bools) -> Network:
    model = design.base.model
    return model.supply.with_sizes(model.pipes.updated(sized_by="cost"), rows)


def _with_heads_held(network: Network, design: Candidate) -> Network:
    """States the head of a source that needs more for the other cases than for the peak hour."""
    base, nodes = design.base, design.base.network.nodes
    head_m = base.flows.head_m[:, 0] + design.added_head_m
    short_m = worst_in_part(base.model, (nodes.elev_m + nodes.req_m - head_m)[:, None])[:, 0]
    held = base.unstated & base.model.is_known & (short_m < -SAME_HEAD_M)
    nodes = network.nodes.overwritten("reserve_m", ~np.isnan(nodes.reserve_m), np.nan)
    return network.with_nodes(nodes.overwritten("head_set", held, head_m, Mark.ASSUMED))
