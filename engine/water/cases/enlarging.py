"""The step that makes a sized network pass its cases at the least cost, and tidies its sizes."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import max_by
from ...base.journal import Journal
from ...norms.catalogue import Catalogue
from ...plan.network import Network
from ...plan.tapping import tapped
from ..balancing.balance import sized_model
from ..network.pressure_classes import class_for, with_class_bores
from ..sizing.prices import PriceRules, priced_options
from ..sizing.renewals import Renewals
from ..sizing.size_options import SizeOptions
from ..sizing.tidying import in_a_short_range, stepped_down
from .baseline import baseline_of
from .checks import CheckRules
from .growing import Grower
from .pressures import greatest_heads_m
from .source_choice import SourceChoice

MOST_TIDYINGS, MOST_CLASSINGS = 6, 3


@dataclass(frozen=True)
class GrowthRules:
    checks: CheckRules
    money: PriceRules
    link_ratio: float
    catalogue: Catalogue | None


def enlarge_pipes(
    network: Network,
    rules: GrowthRules,
    journal: Journal,
    renewals: Renewals | None = None,
    most_cells: float = np.inf,
) -> Network:
    """With `renewals`, an existing pipe may grow too, to the equivalent bore of some work on it.

    It stops early once the pipes times the cases that it has solved come to `most_cells`.
    """
    for done in range(MOST_CLASSINGS):
        with journal.stage("", until=0.9 + 0.03 * done):
            network = _enlarged(network, rules, renewals, most_cells, journal)
        pipes = network.pipes
        is_new = ~pipes.is_existing & ~pipes.is_own("pn_bar") & (pipes.most_m > -np.inf)
        # A class never falls here, or it and the bore could change by turns.
        pn_bar = np.fmax(class_for(pipes, pipes.most_m), pipes.pn_bar)
        classed = pipes.overwritten("pn_bar", is_new, pn_bar)
        classed = classed if rules.catalogue else with_class_bores(classed)
        network = network.with_pipes(classed)
        if renewals or np.array_equal(classed.inner_mm, pipes.inner_mm, equal_nan=True):
            break
    return network


def _enlarged(
    network: Network,
    rules: GrowthRules,
    renewals: Renewals | None,
    most_cells: float,
    journal: Journal,
) -> Network:
    taps, checks, prices = tapped(network), rules.checks, rules.money.prices
    model = sized_model(taps.network, checks.balance, rules.catalogue, journal)
    first, supply = baseline_of(model, checks.heads, journal, taps=taps), model.supply
    options = priced_options(SizeOptions.of(model.pipes, rules.catalogue), model.pipes, prices)
    if renewals is not None:
        renewals = renewals.priced(priced_options(renewals.sizes, renewals.new, prices).cost_per_m)
        options = renewals.options(options, taps.pipe[supply.pipes])
    grower = Grower(first, checks, options, rules.link_ratio, journal, most_cells)
    sources, choice = (
        SourceChoice(grower, rules.money, renewals is None, journal),
        checks.cases.choice,
    )
    if choice.check_fire and first.serves.sum() > choice.most_for(len(model.pipes)):
        grower.size_for_one_fire()
    sources.choose()
    for done in range(MOST_TIDYINGS):
        journal.advance(0.6 + 0.4 * done / MOST_TIDYINGS)
        if (choice.check_fire or choice.check_failures) and _tidied(grower):
            grower.cure_all()
            continue
        has_new_trials = grower.widen_trials()
        nodes = sources.with_least_heads(supply.network.nodes)
        # Behind a valve, or under a stated reserve, lower heads may call for pipes once more.
        if not ((sources.may_fall_short or has_new_trials) and grower.cure_all()):
            break
    else:
        nodes = sources.with_least_heads(supply.network.nodes)
    pipes = grower.sizes.pipes.updated(sized_by=grower.sizes.cause)
    grown = supply.with_sizes(pipes, pipes.inner_mm > model.pipes.inner_mm).with_nodes(nodes)
    most_m = max_by(
        taps.pipe,
        greatest_heads_m(grower.base, checks.cases.fire, journal.aside()),
        len(network.pipes),
    )
    whole = taps.with_widest(grown)
    return whole.with_pipes(whole.pipes.updated(most_m=most_m))


def _tidied(grower: Grower) -> bool:
    """Whether any pipe grew."""
    options, grew = grower.options, False
    may_grow = options.is_free & grower.is_new
    while True:
        model, flow_m3s = grower.base.model, grower.base.flows.flow_m3s[:, 0]
        if not (
            grower.raise_to(stepped_down(model, flow_m3s, options, may_grow), "step")
            or grower.raise_to(in_a_short_range(model.pipes, options, may_grow), "range")
        ):
            return grew
        grew = True
