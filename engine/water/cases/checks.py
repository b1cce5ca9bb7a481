"""All the chosen cases of a design, checked together."""

from dataclasses import dataclass

import numpy as np

from ...journal import Journal
from ...language import tr
from ...plan.network import Network
from ..balance import BalanceRules, sized_model
from ..demand import DemandRules
from ..required_heads import HEAD_SLACK_M, HeadSettings
from ..residents import residents_of, town_fires_of
from .baseline import SPEED_SLACK_MS, Baseline, Case, Trials, Verdict, baseline_of, peak_trials
from .failures import FailureCheck, check_failures, failure_trials, likeliest_bursts
from .fire import FireCheck, check_fires
from .fire_places import fire_trials, fires_everywhere
from .night import NightCheck, check_night, least_hour_share
from .settings import CaseRules


@dataclass(frozen=True)
class CheckRules:
    """All the settings that the cases depend on."""

    cases: CaseRules = CaseRules()
    demand: DemandRules = DemandRules()
    balance: BalanceRules = BalanceRules()
    heads: HeadSettings = HeadSettings()

    @property
    def limit_ms(self) -> float:
        return self.balance.velocity.max_v_ms


@dataclass(frozen=True)
class Checks:
    fire: FireCheck | None = None
    failures: FailureCheck | None = None
    night: NightCheck | None = None

    @property
    def results(self) -> list[FireCheck | FailureCheck | NightCheck]:
        return [one for one in (self.fire, self.failures, self.night) if one]

    def written(self, network: Network) -> Network:
        """The peak hour's network, with a few columns for each other case."""
        if self.fire:
            network = network.with_nodes(network.nodes.updated(fire_m=self.fire.least_free_m))
        if self.night:
            network = network.with_nodes(
                network.nodes.updated(night_m=self.night.network.nodes.free_m)
            )
        return self.failures.written(network) if self.failures else network


def stored_baseline(network: Network, rules: CheckRules, journal: Journal) -> Baseline:
    """Of a sized network, as its columns describe it."""
    model = sized_model(network, rules.balance.as_stored, None, journal)
    return baseline_of(model, rules.heads, journal)


def night_share(base: Baseline, rules: CheckRules, journal: Journal) -> float:
    if rules.cases.night.night_share is not None:
        return rules.cases.night.night_share
    people = residents_of(base.network.nodes, rules.demand, journal).sum()
    return least_hour_share(people, rules.demand.general)


def trials_of(base: Baseline, rules: CheckRules, journal: Journal) -> list[Trials]:
    """The cases that pipe sizes can cure."""
    choice, trials = rules.cases.choice, [peak_trials(rules.limit_ms)]
    most = choice.most_for(len(base.model.start))
    if choice.check_fire:
        demand = town_fires_of(base.network.nodes, rules.demand, journal)
        fires = fires_everywhere(base, demand, rules.cases.fire, most, journal)
        trials.append(fire_trials(fires, rules.cases.fire, rules.limit_ms))
    if choice.check_failures:
        trials.append(failure_trials(likeliest_bursts(base, most), rules.cases.failure))
    return trials


def check_cases(network: Network, rules: CheckRules, journal: Journal) -> Checks:
    """Takes a network with its peak hour's heads."""
    cases = rules.cases
    choice, fire, failures, night = cases.choice, None, None, None
    if not (choice.check_fire or choice.check_failures or choice.check_night):
        return Checks()
    base = stored_baseline(network, rules, journal)
    nodes, most = base.network.nodes, choice.most_for(len(base.model.start))
    if choice.check_fire:
        with journal.stage("Checking the fires", until=0.55):
            demand = town_fires_of(nodes, rules.demand, journal)
            fires = fires_everywhere(base, demand, cases.fire, most, journal)
            if len(fires):
                fire = check_fires(base, demand, fires, cases.fire, rules.limit_ms, journal)
    if choice.check_failures:
        with journal.stage("Shutting each pipe in turn", until=1):
            shut, residents = (
                likeliest_bursts(base, most),
                residents_of(nodes, rules.demand, journal),
            )
            failures = check_failures(base, shut, residents, cases.failure, journal)
    if choice.check_night:
        share, limit_m = night_share(base, rules, journal), rules.heads.max_free_m
        night = check_night(base, share, limit_m, journal, network.nodes.over_m)
    return Checks(fire, failures, night)


def peak_verdict(network: Network, limit_ms: float) -> Verdict:
    nodes, pipes = network.nodes, network.pipes
    v_ms = np.nan_to_num(pipes.v_ms[~pipes.is_device]).max(initial=0)
    short, unserved_ls = nodes.excess_m < -HEAD_SLACK_M, nodes.demand_ls[~network.node_is_fed].sum()
    detail = tr(
        "{short} node(s) short of head, {unserved_ls:.2f} l/s not served; greatest velocity "
        "{v_ms:.2f} m/s",
        short=short.sum(),
        unserved_ls=unserved_ls,
        v_ms=v_ms,
    )
    passes = not (short.any() or unserved_ls or v_ms > limit_ms + SPEED_SLACK_MS)
    return Verdict(Case.PEAK, passes, detail)
