"""A price list as parts of the norm: a figure for each plain item, and a table for those by size.

What a user's list lacks is estimated from the shipped one, in the user's own unit, and is marked.
"""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from .norm import ESTIMATED, NormTable, Part, Standing

SHIPPED_FILE = Path(__file__).with_name("prices.csv")
FIGURE_OF = {
    "energy": "price_kwh",
    "digging": "dig_price",
    "manhole": "manhole_price",
    "drop": "drop_price",
    "lift_station": "station_price",
    "lift_station_ls": "station_ls_price",
    "lifting": "lift_price",
    "booster": "booster_price",
    "fire_pumps": "fire_pumps_price",
    "pump_kw": "pump_kw_price",
    "house_booster": "house_booster_price",
    "house_valve": "house_valve_price",
    "tank": "tank_price",
    "tower": "tower_price",
}
BY_SIZE = ("water_pipe", "sewer_pipe", "valve", "reducing_valve", "hydrant", "air_valve", "fitting")
BEYOND_POWER = 1.6  # of the size, past the ends of a list


class Price(NamedTuple):
    item: str
    material: str  # '' for any
    dn_mm: float  # 0 for an item that has no size
    price: float


def _shipped() -> list[Price]:
    with SHIPPED_FILE.open(encoding="utf-8", newline="") as file:
        return [
            Price(row["item"], row["material"], float(row["dn_mm"] or 0), float(row["price"]))
            for row in csv.DictReader(file)
        ]


SHIPPED = _shipped()


def listed_for(prices: Sequence[Price], item: str, material: str) -> list[Price]:
    """The rows of this material, else of its new or used twin, else those for any material."""
    twin = material.removesuffix("_new") if material.endswith("_new") else material + "_new"
    for name in (material, twin, ""):
        if rows := [one for one in prices if (one.item, one.material) == (item, name)]:
            return sorted(rows, key=lambda one: one.dn_mm)
    return []


def at_sizes(rows: Sequence[Price], dn_mm: Floats) -> Floats:
    """Read linearly between the logarithms, so that a power law is followed exactly."""
    sizes_mm, prices = np.array([(one.dn_mm, one.price) for one in rows]).T
    within_mm = np.clip(dn_mm, sizes_mm[0], sizes_mm[-1])
    found = np.exp(np.interp(np.log(within_mm), np.log(sizes_mm), np.log(prices + 1e-12)))
    return found.round(9) * (dn_mm / within_mm) ** BEYOND_POWER


def unit_ratios(own: Sequence[Price]) -> dict[str, float]:
    """By item, how many of the user's units stand for one of the shipped list's."""
    ratios: dict[str, list[float]] = {}
    for one in (one for one in own if one.price > 0):
        rows = listed_for(SHIPPED, one.item, one.material)
        usual = float(at_sizes(rows, np.array(one.dn_mm))) if one.dn_mm else rows[0].price
        ratios.setdefault(one.item, []).append(one.price / usual)
    return {item: float(np.median(one)) for item, one in ratios.items()}


def shipped_parts() -> dict[str, Part]:
    return _parts(SHIPPED, [], Standing.OURS, "Vodohin")


def own_parts(name: str, rows: Sequence[Sequence[Any]]) -> dict[str, Part]:
    """Of the user's list, whose file has this name."""
    own = [Price(*row) for row in rows]
    ratio = float(np.median([*unit_ratios(own).values()] or 1))
    for energy in listed_for(own, "energy", "")[: not listed_for(own, "lifting", "")]:
        lifting, usual = (listed_for(SHIPPED, item, "")[0] for item in ("lifting", "energy"))
        own.append(lifting._replace(price=round(lifting.price * energy.price / usual.price, 6)))
    lacking = [
        one._replace(price=float(f"{one.price * ratio:.4g}"))
        for one in SHIPPED
        if not listed_for(own, one.item, one.material)
    ]
    return _parts(own, lacking, Standing.YOURS, name)


def _parts(
    listed: Sequence[Price], estimated: Sequence[Price], standing: Standing, source: str
) -> dict[str, Part]:
    parts, by_size = {}, []
    for is_estimated, prices in enumerate((listed, estimated)):
        for one in prices:
            if one.item in BY_SIZE:
                by_size.append(one._asdict() | {"estimated": is_estimated})
            else:
                origin = ESTIMATED if is_estimated else source
                parts[FIGURE_OF[one.item]] = Part(one.price, standing, origin)
    return parts | {"size_prices": Part(NormTable([*by_size]), standing, source)}
