"""The peak day of a network with a sized tower: nobody may go short in any hour."""

import numpy as np

from ...base.journal import Journal
from ...base.language import tr
from ...plan.network import Network
from ...town.demand import Town
from ..hours.day import DaySettings
from ..hours.timetable import timetable_of
from .baseline import Case, Verdict
from .checks import CheckRules
from .simulation import SimulationSettings, simulate_day

FAULTS = ("tank_runs_dry", "day_shortfall", "day_unserved")


def check_day(network: Network, rules: CheckRules, journal: Journal) -> Verdict:
    """By the pattern and the pumping that the tower was sized for."""
    aside = journal.aside()
    timetable = timetable_of(network, Town(), DaySettings(), rules.demand, aside)
    least_m, most_m = simulate_day(
        network, timetable, SimulationSettings(), rules, aside
    ).free_range_m
    faults = [one for one in aside.findings if one.problem.code in FAULTS]
    for one in faults:
        journal.add(one.problem, one.feature, one.place, **one.values)
    detail = tr(
        "free heads from {least_m:.2f} to {most_m:.2f} m; tanks that run dry: {count}",
        least_m=np.fmin.reduce(least_m),
        most_m=np.fmax.reduce(most_m),
        count=sum(one.problem.code == FAULTS[0] for one in faults),
    )
    return Verdict(Case.DAY, not faults, detail)
