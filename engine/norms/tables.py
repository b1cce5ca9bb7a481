"""Look-ups in the norm tables."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from ..base.arrays import Floats

LOW_RISE_STOREYS = 2


@cache
def rows(table: str) -> tuple[dict[str, str], ...]:
    with Path(__file__).with_name(f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def column(table: str, name: str) -> Floats:
    return np.array([float(row[name] or "nan") for row in rows(table)])


def beta(people: float, name: str) -> float:
    """beta_max or beta_min: linear in the town's people, and held beyond the table's ends."""
    values = column("beta", name)
    listed = ~np.isnan(values)
    return float(
        np.interp(people / 1000, column("beta", "thousand_people")[listed], values[listed])
    )


def hourly_shares(pattern: str) -> Floats:
    """Each hour's share of the day."""
    percent = np.ones(24) if pattern == "even" else column("hourly_percent", pattern)
    return percent / percent.sum()


def nearest_pattern(k_hour: float) -> str:
    patterns = [name for name in rows("hourly_percent")[0] if name.startswith("k")]
    return min(patterns, key=lambda name: abs(float(name[1:]) - k_hour))


def town_fires(people: float, storeys: float) -> tuple[int, float]:
    """The number of fires at once, and each one's flow in l/s."""
    limits = column("fire_flow", "up_to_thousand_people") * 1000
    row = rows("fire_flow")[min(int(np.searchsorted(limits, round(people))), len(limits) - 1)]
    low, high = row["ls_up_to_2_storeys"], row["ls_3_storeys_and_more"]
    return int(row["fires"]), float(low if low and storeys <= LOW_RISE_STOREYS else high)


def economic_bore_mm(reduced_flow_ls: Floats) -> Floats:
    """The first size whose limiting flow holds the reduced flow."""
    limits_ls = column("economic_flow", "up_to_ls")[:-1]
    return column("economic_flow", "dn_mm")[np.searchsorted(limits_ls, reduced_flow_ls.round(6))]
