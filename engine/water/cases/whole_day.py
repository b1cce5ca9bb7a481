"""The peak day of a network with a sized tower: nobody may have too little or too much head."""

import numpy as np

from ...base.arrays import or_else
from ...base.journal import Journal, warning
from ...base.language import tr
from ...plan.network import Network
from ...town.demand import Town
from ..hours.day import DaySettings
from ..hours.timetable import timetable_of
from ..network.required_heads import HEAD_SLACK_M
from .baseline import Case, Verdict
from .checks import CheckRules
from .simulation import Simulated, SimulationSettings, clock, simulate_day

FAULTS = ("tank_runs_dry", "day_shortfall", "day_unserved")

OVER_IN_THE_DAY = warning(
    "day_over_limit",
    "At {time} node {feature} gives {free_m:.2f} m of free head, over the limit of {limit_m:g} m. "
    "Enlarge the pipes to the tower, pump more evenly, or give it a pressure reducer.",
)


def check_day(network: Network, rules: CheckRules, journal: Journal) -> Verdict:
    """By the pattern and the pumping that the tower was sized for."""
    aside = journal.aside()
    timetable = timetable_of(network, Town(), DaySettings(), rules.demand, aside)
    day = simulate_day(network, timetable, SimulationSettings(), rules, aside)
    least_m, most_m = day.free_range_m
    faults = [one for one in aside.findings if one.problem.code in FAULTS]
    for one in faults:
        journal.add(one.problem, one.feature, one.place, **one.values)
    detail = tr(
        "free heads from {least_m:.2f} to {most_m:.2f} m; tanks that run dry: {count}",
        least_m=np.fmin.reduce(least_m),
        most_m=np.fmax.reduce(most_m),
        count=sum(one.problem.code == FAULTS[0] for one in faults),
    )
    limit_m = rules.heads.max_free_m
    # The greatest head is the night's rule, and is turned off with it.
    if over := rules.cases.choice.check_night and _report_over_limit(day, limit_m, journal):
        detail += "; " + tr(
            "{count:# node is|# nodes are} over {limit_m:g} m", count=over, limit_m=limit_m
        )
    return Verdict(Case.DAY, not (faults or over), detail)


def _report_over_limit(day: Simulated, limit_m: float, journal: Journal) -> int:
    """At the lowest home of each node, as at night. Gives the number of such nodes."""
    nodes = day.states[0].nodes
    heads_m = np.array([state.nodes.head_m for state in day.states])
    free_m = np.nan_to_num(heads_m - or_else(nodes.low_m, nodes.elev_m), nan=-np.inf)
    most_m = free_m.max(axis=0)
    is_over = (nodes.serves | (nodes.demand_ls > 0)) & (most_m > limit_m + HEAD_SLACK_M)
    times = np.array([clock(step * day.step_h) for step in free_m.argmax(axis=0)], object)
    nodes.report(journal, OVER_IN_THE_DAY, is_over, time=times, free_m=most_m, limit_m=limit_m)
    return int(is_over.sum())
