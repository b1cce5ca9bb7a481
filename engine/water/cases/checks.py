"""What the cases depend on, and the trials that pipe sizes are chosen for."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.journal import Journal
from ...plan.network import Network
from ...plan.tapping import Tapped
from ...town.demand import DemandRules
from ...town.residents import residents_of, town_fires_of
from ..balancing.balance import BalanceRules, sized_model
from ..network.required_heads import HeadSettings
from ..network.results import blocked_pumps
from .baseline import Baseline, Trials, baseline_of, peak_trials
from .choosing import Effort
from .cover import cover_of
from .failures import bursts_to_solve, failure_trials
from .fire_places import fire_trials, fires_everywhere
from .night import least_hour_share
from .segments import segments_of
from .settings import CaseChoice, CaseRules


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


def stored_baseline(
    network: Network, rules: CheckRules, journal: Journal, taps: Tapped | None = None
) -> Baseline:
    """Of a sized network, as its columns describe it. `taps` are those that it is the copy for."""
    model = sized_model(network, rules.balance, None, journal)
    base = baseline_of(model, rules.heads, journal, taps=taps)
    if (blocked := model.supply.on_all_pipes(blocked_pumps(model, base.flows)) == 1).any():
        return stored_baseline(network.with_shut(blocked), rules, journal, taps)
    return base


def night_share(base: Baseline, rules: CheckRules, journal: Journal) -> float:
    if rules.cases.night.night_share is not None:
        return rules.cases.night.night_share
    people = residents_of(base.network.nodes, rules.demand, journal).sum()
    return least_hour_share(people, rules.demand.general)


def effort_for(base: Baseline, rules: CheckRules) -> Effort:
    choice = rules.cases.choice
    most, usual = (one.most_for(len(base.model.start)) for one in (choice, CaseChoice()))
    return Effort(most, usual, choice.most_cases is not None)


def trials_of(
    base: Baseline, rules: CheckRules, journal: Journal, effort: Effort | None = None
) -> list[Trials]:
    """The cases that pipe sizes can cure."""
    choice, trials = rules.cases.choice, [peak_trials(rules.limit_ms)]
    effort = effort or effort_for(base, rules)
    if choice.check_fire:
        demand, own = town_fires_of(base.network.nodes, rules.demand, journal), rules.cases.fire
        cover = cover_of(base, demand.each_ls, rules.limit_ms, base.model.pipes.locked == 1)
        places = np.union1d(cover.places, cover.stranded)
        fires = fires_everywhere(base, places, demand, own, rules.limit_ms, effort, journal)
        trials.append(fire_trials(fires, own, rules.limit_ms, demand.hours))
    if choice.check_failures:
        segments = segments_of(base)
        chosen = bursts_to_solve(segments, rules.cases.failure, effort, journal)
        bursts = failure_trials(segments, chosen.solved, rules.cases.failure)
        trials.append(replace(bursts, spare_m=chosen.spare_m))
    return trials
