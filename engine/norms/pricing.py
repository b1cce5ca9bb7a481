"""Look-ups in the price list in force, which both networks share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..base.arrays import Floats, Texts
from ..base.journal import Journal, warning
from .in_force import norm
from .price_list import ESTIMATED, FIGURE_OF, Price, at_sizes, listed_for

UNPRICED = warning(
    "unpriced",
    "PRICES has no price for {feature}, so that is estimated in proportion to the rest of the "
    "list. Add the rows.",
)


def _rows(item: str, material: str) -> tuple[list[Price], bool]:
    """And whether they are only estimated."""
    for is_estimated in (False, True):
        prices = [
            Price(row["item"], row["material"] or "", row["dn_mm"], row["price"])
            for row in norm().table("size_prices").rows
            if row["item"] == item and row["estimated"] == is_estimated
        ]
        if rows := listed_for(prices, item, material):
            return rows, is_estimated
    return [Price(item, "", 1000, np.nan)], True


def price_by_size(item: str, material: Texts | str, dn_mm: Floats) -> Floats:
    """An array of materials runs along the first axis of the sizes."""
    if isinstance(material, str):
        return at_sizes(_rows(item, material)[0], dn_mm)
    found = np.full(dn_mm.shape, np.nan)
    for name in set(material.tolist()):
        found[material == name] = price_by_size(item, name, dn_mm[material == name])
    return found


def trench_m2(inner_m: Any, depth_m: Any) -> Any:
    """A = H (d + b + m H), where b is the room beside the pipe and m the batter of the walls."""
    figures = norm()
    return depth_m * (inner_m + figures.trench_room_m + figures.trench_batter * depth_m)


def report_unpriced(
    items: Iterable[str], sized: Iterable[tuple[str, str, float]], journal: Journal
) -> None:
    """Of the things that a design has. `sized` are an item, a material and a size."""
    names = [item for item in items if norm().parts[FIGURE_OF[item]].source == ESTIMATED]
    for item, material, dn_mm in sorted(set(sized)) if "size_prices" in norm().replaced else ():
        rows, is_estimated = _rows(item, material)
        if is_estimated or not rows[0].dn_mm <= dn_mm <= rows[-1].dn_mm:
            names.append(" ".join(filter(None, (item, material, f"{dn_mm:g}"))))
    if names:
        journal.add(UNPRICED, ", ".join(dict.fromkeys(names)))
