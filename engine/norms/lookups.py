"""Look-ups in the tables of the norm in force."""

import re

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal
from .in_force import norm
from .tables import RESIDENTS_PATTERN

BEYOND_THE_TABLE = fatal(
    "bad_norms",
    "The town has {people:# person|# people}, but [fire_flow] in your norms ends at {most:g}. That "
    "table is replaced whole, so give it all its rows.",
)


def beta(people: float, name: str) -> float:
    """beta_max or beta_min: linear in the town's people, and held beyond the table's ends."""
    table = norm().table("beta")
    values, thousands = table.column(name), table.column("thousand_people")
    listed = ~np.isnan(values)
    return float(np.interp(people / 1000, thousands[listed], values[listed]))


def hourly_shares(pattern: str) -> Floats:
    """Each hour's share of the day."""
    percent = np.ones(24) if pattern == "even" else norm().table("hourly_percent").column(pattern)
    return percent / percent.sum()


def nearest_pattern(k_hour: float) -> str:
    names = norm().table("hourly_percent").rows[0]
    patterns = [name for name in names if re.fullmatch(RESIDENTS_PATTERN, name)]
    return min(patterns, key=lambda name: abs(float(name[1:]) - k_hour))


def town_fires(people: float, storeys: float) -> tuple[int, float]:
    """The number of fires at once, and each one's flow in l/s."""
    table = norm().table("fire_flow")
    limits = table.column("up_to_thousand_people") * 1000
    if round(people) > limits[-1] and "fire_flow" in norm().replaced:
        raise Journal().failure(BEYOND_THE_TABLE, people=people, most=limits[-1])
    row = table.rows[min(int(np.searchsorted(limits, round(people))), len(limits) - 1)]
    low_ls, is_low = row["ls_up_to_2_storeys"], storeys <= norm().low_rise_storeys
    return row["fires"], low_ls if is_low and low_ls is not None else row["ls_3_storeys_and_more"]


def economic_bore_mm(reduced_flow_ls: Floats) -> Floats:
    """The first size whose limiting flow holds the reduced flow."""
    table = norm().table("economic_flow")
    limits_ls = table.column("up_to_ls")[:-1]
    return table.column("dn_mm")[np.searchsorted(limits_ls, reduced_flow_ls.round(6))]
