"""The peak day's demand, hour by hour, for a network or for a town alone."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal, fatal, info
from ...base.settings import Choice, Settings, setting
from ...base.units import M3H_PER_LS
from ...columns import Nodes
from ...norms.in_force import norm
from ...norms.lookups import beta, hourly_shares, nearest_pattern
from ...reading.hour_text import read_hourly
from ...town.demand import DemandRules, Town, town_demand
from ...town.residents import residents_of

NO_DAY = fatal(
    "no_demand", "The day's demand is unknown. Give a network, quarters, or PEAK_DAY_M3."
)
DAY_GUESSED = info(
    "day_guessed",
    "The network has no record of its town, so the day is taken to follow one pattern that peaks "
    "at the nodes' draws. Give QUARTERS and CONSUMERS, or PEAK_DAY_M3, for the real day.",
)
DAY_SCALED = info(
    "day_scaled",
    "The town's day is scaled by {factor:.3f}, as its design flow is by the stated TOTAL_LS. Give "
    "PEAK_DAY_M3 to state the day too.",
)
BAD_HOURLY = fatal(
    "bad_hourly",
    "{feature}: '{text}' is cut short, or is not 24 numbers of 0 or more. Give one for each hour "
    "from midnight, with spaces between them.",
)


class NormPattern(Choice):
    K1_25 = "K = 1.25"
    K1_35 = "K = 1.35"
    K1_5 = "K = 1.5"
    K1_7 = "K = 1.7"
    K2_0 = "K = 2.0"


@dataclass(frozen=True)
class DaySettings(Settings):
    peak_day_m3: float | None = setting(
        None,
        "Peak day's demand",
        "Of the whole town.",
        unit="m³",
        low=1e-3,
        advanced=False,
        unset_label="from the quarters or the network",
    )
    norm_pattern: NormPattern | None = setting(
        None,
        "Hourly pattern",
        "One of the norm's, for the residents.",
        advanced=False,
        options=NormPattern,
        unset_label="the nearest to the town's hourly factor",
        blank_option="the nearest to the town's hourly factor",
    )


def hourly_of(text: str, feature: str, journal: Journal) -> Floats:
    try:
        return read_hourly(text)
    except ValueError as cause:
        raise journal.failure(BAD_HOURLY, feature, text=text) from cause


def town_day_m3(
    nodes: Nodes | None, town: Town, settings: DaySettings, rules: DemandRules, journal: Journal
) -> Floats:
    """The peak day's demand in each hour.

    It comes from the town's people if they are known, and otherwise from a pattern that peaks at
    the nodes' draws. The day that a tower was sized for is kept, unless the town renews it.
    """
    shares = town.pattern
    if shares is None and settings.norm_pattern is not None:
        shares = hourly_shares(settings.norm_pattern.key.replace("_", "."))
    design_m3h = 0.0 if nodes is None else M3H_PER_LS * nodes.demand_ls.sum()
    stored = [] if nodes is None else np.flatnonzero(nodes.hourly_k != "").tolist()
    is_known = town.population is not None or shares is not None
    if nodes is not None and len(stored) and not (town.renews_day and is_known):
        hourly_m3 = design_m3h * hourly_of(nodes.hourly_k[stored[0]], nodes.id[stored[0]], journal)
    elif town.population is not None:
        demand = town_demand(replace(town, pattern=shares), rules, journal, nodes)
        hourly_m3 = demand.hourly_m3
        if rules.general.total_ls and demand.computed_ls and settings.peak_day_m3 is None:
            journal.add(DAY_SCALED, factor=demand.total_ls / demand.computed_ls)
            hourly_m3 = hourly_m3 * demand.total_ls / demand.computed_ls
    else:
        if nodes is not None and settings.peak_day_m3 is None:
            journal.add(DAY_GUESSED)
        if shares is None:
            drawing = as_one_node(settings.peak_day_m3 or 0.0) if nodes is None else nodes
            people = residents_of(drawing, rules, journal).sum()
            shares = hourly_shares(
                nearest_pattern(rules.general.alpha_max * beta(people, "beta_max"))
            )
        hourly_m3 = shares * (settings.peak_day_m3 or design_m3h / shares.max())
    if not hourly_m3.any():
        raise journal.failure(NO_DAY)
    return hourly_m3 * (settings.peak_day_m3 or hourly_m3.sum()) / hourly_m3.sum()


def as_one_node(day_m3: float, people: float = 0.0, storeys: float | None = None) -> Nodes:
    """A town that has no network, at the usual hourly factor."""
    values = {"demand_ls": norm().usual_k_hour * day_m3 / 24 / M3H_PER_LS, "residents": people}
    values["storeys"] = norm().storeys if storeys is None else storeys
    return Nodes.from_rows([values])
