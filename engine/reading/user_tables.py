"""The user's own pipe catalogues, hourly patterns and pump curves, from rows of cells."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.cells import DASHES, as_number, as_text, comma_in, folded
from ..base.journal import Journal, fatal
from ..base.language import tr
from ..norms.catalogue import ANY_MATERIAL, Catalogue, Sizes
from ..norms.materials import Spellings, material_named
from .attributes import UNDERSTOOD, source_text
from .designations import designation_in
from .sheets import Sheet, Wanted, bad_row, records_of

CATALOGUE = Wanted(
    "catalogue",
    {"dn_mm": "mm", "inner_mm": "mm", "material": None, "cost": None},
    [("dn_mm", "inner_mm")],
)
PATTERN = Wanted("pattern", {"hour": None, "percent": "%"}, [("hour", "percent")])
PUMP = Wanted(
    "pump", {"flow_ls": "l/s", "head_m": "m", "efficiency": None}, [("flow_ls", "head_m")]
)
PERCENT_SLACK = 0.5  # rounding in a printed table

BAD_PATTERN = fatal(
    "bad_pattern",
    "{feature} has {count:# row that adds|# rows that add} up to {total:g} %. Give each hour from "
    "0 to 23 once, adding up to 100 %.",
)
TOO_FEW_POINTS = fatal(
    "bad_curve", "{feature} has fewer than two points of the pump's curve. Add rows."
)


@dataclass(frozen=True)
class PumpTable:
    """By rising flow. Efficiency is a share, and NaN where it is not given."""

    flow_ls: Floats
    head_m: Floats
    efficiency: Floats


def cells_by_row(sheet: Sheet, wanted: Wanted, journal: Journal) -> dict[int, dict[str, Any]]:
    """By row, the cells of our columns. Numbers are in our units, or NaN if unreadable."""
    records = records_of(sheet, wanted, journal)
    found = {
        name: one
        for name, one in wanted.columns_in(records.headers).items()
        if name in wanted.units
    }
    if others := [name for name, one in found.items() if folded(one.header) != name]:
        shown = (source_text(name, found[name], wanted.units[name]) for name in others)
        journal.add(UNDERSTOOD, sheet.name, columns="; ".join(shown))
    comma = comma_in(cell for row in sheet.rows for cell in row)

    def value(name: str, cell: Any) -> Any:
        if wanted.units[name] is None:
            return (
                cell
                if name in ("material", "hour", "item", "unit") or not as_text(cell)
                else _number(cell, comma)
            )
        return _number(cell, comma) * found[name].factor

    return {
        number: {name: value(name, row.get(one.header)) for name, one in found.items()}
        for number, row in records.rows.items()
    }


def _number(cell: Any, comma: str = "") -> float:
    """A dash is 0."""
    try:
        return 0.0 if as_text(cell) in DASHES else as_number(as_text(cell).rstrip("% "), comma)
    except ValueError:
        return math.nan


def _is_given(cell: Any) -> bool:
    return isinstance(cell, float) or bool(as_text(cell))


def read_catalogue(sheet: Sheet, materials: Spellings, journal: Journal) -> Catalogue:
    """Columns dn_mm and inner_mm, perhaps cost, and material if they are not for every pipe."""
    bores: dict[str, dict[float, float]] = {}
    costs: dict[str, dict[float, float]] = {}
    records = cells_by_row(sheet, CATALOGUE, journal)
    is_priced = any(_is_given(record.get("cost")) for record in records.values())
    for number, record in records.items():
        cost = _number(record.get("cost"))
        dn_mm, inner_mm = record["dn_mm"], record["inner_mm"]
        word = as_text(record.get("material"))
        named = designation_in(word, materials, False)
        material = material_named(word, materials) or (named and named.material) or None
        material = material if word else ANY_MATERIAL
        if material is None:
            cause = tr("the material is none of {known}", known=", ".join(materials))
        elif not (10 <= dn_mm <= 10_000 and 0.5 * dn_mm <= inner_mm <= 1.5 * dn_mm):
            cause = tr("dn_mm and inner_mm must be a size and its bore, in millimetres")
        elif bores.setdefault(material, {}).setdefault(dn_mm, inner_mm) != inner_mm:
            cause = tr("this size is listed above with another bore")
        elif is_priced and costs.setdefault(material, {}).setdefault(dn_mm, cost) != abs(cost):
            cause = tr("cost must be one plain price of a metre, 0 or more, for each size")
        else:
            continue
        bad_row(sheet, number, cause, journal)
    journal.check()
    return Catalogue(
        {material: Sizes.of(sizes, costs.get(material)) for material, sizes in bores.items()}
    )


def read_pattern(sheet: Sheet, journal: Journal) -> Floats:
    """Each hour's share of the day. Hours run 0 to 23 or 1 to 24, or read '0-1'."""
    pairs = []
    for number, record in cells_by_row(sheet, PATTERN, journal).items():
        hour = _number(re.split(r"[-–—:]", as_text(record.get("hour")))[0])
        percent = record["percent"]
        if not (hour >= 0 and percent >= 0):
            bad_row(sheet, number, tr("hour and percent must be plain numbers, 0 or more"), journal)
        pairs.append((hour, percent))
    journal.check()
    hours, percents = np.array(sorted(pairs)).T
    whole_day = hours.tolist() in (list(range(24)), list(range(1, 25)))
    if not whole_day or abs(percents.sum() - 100) > PERCENT_SLACK:
        raise journal.failure(BAD_PATTERN, sheet.name, count=len(hours), total=percents.sum())
    return percents / percents.sum()


def read_pump(sheet: Sheet, journal: Journal) -> PumpTable:
    """Columns flow_ls, head_m and perhaps efficiency, as shares or as percentages."""
    points: dict[float, tuple[float, float, float]] = {}
    for number, record in cells_by_row(sheet, PUMP, journal).items():
        flow_ls, head_m = record["flow_ls"], record["head_m"]
        written, efficiency = _is_given(record.get("efficiency")), _number(record.get("efficiency"))
        if not (flow_ls >= 0 and head_m >= 0 and (0 <= efficiency <= 100 or not written)):
            cause = tr("flow_ls, head_m and efficiency must be plain numbers, 0 or more")
            bad_row(sheet, number, cause, journal)
        elif flow_ls in points:
            bad_row(sheet, number, tr("this flow is listed above"), journal)
        points[flow_ls] = (flow_ls, head_m, efficiency)
    journal.check()
    if len(points) < 2:
        raise journal.failure(TOO_FEW_POINTS, sheet.name)
    flows_ls, heads_m, efficiencies = np.array(sorted(points.values())).T
    return PumpTable(flows_ls, heads_m, efficiencies / (100 if (efficiencies > 1).any() else 1))
