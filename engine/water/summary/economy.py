"""The results on energy and cost in a few lines."""

from ...base.language import tr
from ..economy.energy import Energy
from ..optimiser.optimise import Optimised
from ..sizing.bill import Bill
from ..zoning.options import Zoning


def energy_lines(energy: Energy) -> list[str]:
    return [
        tr(
            "Power: {total_kw:.1f} kW, of which {useful_kw:.1f} useful, {loss_kw:.1f} friction and "
            "{excess_kw:.1f} excess; φ = {phi:.4f}",
            **energy.row(),
        ),
        tr(
            "Energy: {kwh_m3:.3f} kWh/m³ in the peak hour; {year_kwh:.0f} kWh a year, costing "
            "{cost:.0f}",
            kwh_m3=energy.kwh_m3,
            year_kwh=energy.year_kwh,
            cost=energy.year_cost,
        ),
    ]


def optimiser_lines(found: Optimised) -> list[str]:
    after, before = found.after, found.before
    lines = [tr("The pipes cost {cost:.0f}", cost=after.pipes)]
    if after.energy:
        lines.append(tr("With the discounted energy, {cost:.0f}", cost=after.total))
    if before is not None and not found.is_alike:
        lines.append(tr("The earlier sizes pass other cases, so their cost is not compared"))
    elif before is not None and before.total > 0:
        values = {"percent": 100 * (1 - after.total / before.total), "cost": before.total}
        lines.append(
            tr("That is {percent:.1f} % less than the earlier sizes' {cost:.0f}", **values)
        )
    return lines


def zoning_lines(zoning: Zoning) -> list[str]:
    if zoning.breaks_a_case:
        counts = {"zones": zoning.chosen.zones, "levels": zoning.chosen.levels}
        text = tr(
            "Zones: {zones}, at {levels:# level|# levels}; they fail a case that one zone passes, "
            "so their energy is not comparable until that is cured",
            **counts,
        )
        return [text]
    return [
        tr(
            "Zones: {zones}, at {levels:# level|# levels}; energy saved {saving:.1f} %, against "
            "an ideal {ideal:.1f} %",
            zones=zoning.chosen.zones,
            levels=zoning.chosen.levels,
            saving=zoning.saving_percent,
            ideal=zoning.ideal_percent,
        )
    ]


def bill_line(bill: Bill) -> str:
    return tr(
        "Whole cost: {total:.0f}, of which {energy:.0f} is energy",
        total=bill.total,
        energy=bill.energy,
    )
