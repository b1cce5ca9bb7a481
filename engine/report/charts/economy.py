"""Energy diagrams, the map of wasted head, variants side by side, and the map of zones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Patch

from ...base.language import figure, tr
from ...base.palette import EXCESS_BREAKS_M, EXCESS_COLOURS, SERIES
from ...plan.network import Network
from ...water.economy.energy import Energy
from ...water.economy.mains import Main
from ...water.economy.variants import Comparison
from .maps import PartMap
from .sheet import BLUE, FONT, INK, NOTE_WIDTH_MM, PALE, Sheet, legend_above, literal, x_title

PARTS = {"useful_kw": "#8fc79b", "excess_kw": "#f0a06b", "loss_kw": "#b9c6d6"}
MOST_DIAGRAMS, DIAGRAM_MM = 6, 60
LONGEST_NAME = 26


def _legend(sheet: Sheet) -> None:
    titles = (tr("Useful power"), tr("Excess power"), tr("Friction power"))
    patches = [
        Patch(color=colour, label=title)
        for colour, title in zip(PARTS.values(), titles, strict=True)
    ]
    sheet.axes.legend(
        handles=patches, loc="upper right", ncol=3, frameon=False, prop={"family": FONT, "size": 7}
    )


def energy_diagrams(energy: Energy) -> Sheet:
    """Head against the running sum of the draws, so that each area is a power."""
    mains = energy.mains[:MOST_DIAGRAMS]
    rows = max((len(mains) + 1) // 2, 1)
    sheet = Sheet(NOTE_WIDTH_MM, DIAGRAM_MM * rows + 6)
    _legend(sheet)
    for place, main in enumerate(mains):
        left, bottom = 90 * (place % 2), DIAGRAM_MM * (rows - 1 - place // 2)
        axes = sheet.plot_area(
            left + 15, bottom + 11, left + 87, bottom + DIAGRAM_MM - 7, tr("Height, m")
        )
        _diagram(axes, energy, main)
    return sheet


def _diagram(axes: Any, energy: Energy, main: Main) -> None:
    rows = main.nodes
    nodes, edges = energy.network.nodes.take(rows), np.append(0, np.cumsum(energy.draw_ls[rows]))
    datum_m = energy.datum_m[rows]
    levels = (datum_m, nodes.elev_m + nodes.req_m, nodes.head_m, datum_m + energy.lift_m[rows])
    for below, above, colour in zip(levels, levels[1:], PARTS.values(), strict=False):
        axes.stairs(above, edges, baseline=below, fill=True, color=colour, linewidth=0)
    axes.stairs(nodes.head_m, edges, baseline=None, color=BLUE, linewidth=1)
    axes.stairs(nodes.elev_m, edges, baseline=None, color="#6b5335", linewidth=0.6, linestyle="--")
    low_m, high_m = min(datum_m.min(), nodes.elev_m.min()), np.max(levels)
    axes.set(
        xlim=(0, edges[-1] or 1),
        ylim=(low_m - 0.04 * (high_m - low_m), high_m + 0.04 * (high_m - low_m) + 0.1),
    )
    title = tr("Main {name}: φ = {phi:.4f}", name=main.name, phi=energy.row(rows)["phi"])
    axes.set_title(literal(title), fontsize=7.5, family=FONT, loc="left", pad=3)
    x_title(axes, tr("Sum of the draws, l/s"))


def deviations_chart(variants: Sequence[tuple[str, Energy]]) -> Sheet:
    """As in Lysenko 2020: bars by main for one design, or each main's line over the variants."""
    sheet, count = Sheet(NOTE_WIDTH_MM, 95.0), len(variants[0][1].mains)
    names = [literal(one.name[:LONGEST_NAME]) for one in variants[0][1].mains]
    labels = names if len(variants) == 1 else [literal(one[:LONGEST_NAME]) for one, _ in variants]
    is_crowded = sum(map(len, labels)) + 2 * len(labels) > 48
    tables = [energy.table for _, energy in variants]
    for left, column, title in ((16, "phi", "φ"), (107, "deviation", tr("Deviation, %"))):
        axes = sheet.plot_area(left, 36 if is_crowded else 10, left + 71, 85, title)
        values = np.array([getattr(one, column)[:count] for one in tables])
        if len(variants) == 1:
            axes.bar(range(count), np.nan_to_num(values[0]), 0.6, color="#7fa9d6")
        for place in range(min(count, len(SERIES)) if len(variants) > 1 else 0):
            look = {"color": SERIES[place], "markersize": 2.5, "linewidth": 1}
            axes.plot(values[:, place], "o-", label=names[place], **look)
        if column == "deviation":
            axes.axhline(0, color=INK, linewidth=0.5)
        look = {"fontsize": 6.5, "family": FONT, "rotation": 90 * is_crowded}
        axes.set_xticks(range(len(labels)), labels, **look)
    if len(variants) > 1:
        legend_above(axes, len(SERIES))
    return sheet


def variants_chart(comparison: Comparison) -> Sheet:
    table, count = comparison.table, len(comparison.table)
    height_mm = min(max(5.5 * count, 22), 200)
    sheet = Sheet(NOTE_WIDTH_MM, height_mm + 20)
    _legend(sheet)
    power, phi, cost = (
        sheet.plot_area(left, 11, right, 11 + height_mm, "")
        for left, right in ((38, 92), (96, 132), (136, 177))
    )
    places, so_far = np.arange(count), np.zeros(count)
    for name, colour in PARTS.items():
        values = np.array([energy.row()[name] for energy in comparison.energies])
        power.barh(places, values, 0.7, so_far, color=colour)
        so_far = so_far + values
    for axes, values, spec, title in (
        (phi, table.phi, ".3f", "φ"),
        (cost, table.compared_cost, ".0f", tr("Yearly cost")),
    ):
        bars = axes.barh(places, np.nan_to_num(values), 0.7, color="#7fa9d6")
        axes.bar_label(
            bars,
            [figure(one, spec) for one in values],
            padding=2,
            fontsize=6.5,
            family=FONT,
            color=INK,
        )
        axes.set_xlim(0, 1.4 * np.nan_to_num(values).max() or 1)
        axes.locator_params(axis="x", nbins=3)
        x_title(axes, title)
    x_title(power, tr("Power, kW"))
    for axes in (power, phi, cost):
        axes.set(ylim=(count - 0.4, -0.6), yticks=[])
        axes.grid(False)
    names = [
        literal(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")
        for name in table.name
    ]
    power.set_yticks(places, names, fontsize=6.5, family=FONT)
    return sheet


def waste_map(network: Network, part: int) -> Sheet:
    plan = PartMap(network, part)
    plan.draw_network(PALE, 1.4)
    nodes = plan.nodes
    level = np.searchsorted(EXCESS_BREAKS_M, nodes.excess_m, side="right")
    for place, (low, colour) in enumerate(zip((0, *EXCESS_BREAKS_M), EXCESS_COLOURS, strict=True)):
        plan.mark_nodes(
            (level == place) & (nodes.given_ls > 0), tr("from {low:g} m", low=low), "o", 5, colour
        )
    plan.add_legend()
    plan.label_nodes([figure(one, ".1f") for one in nodes.excess_m])
    return plan.sheet


def zones_map(network: Network, part: int) -> Sheet:
    plan = PartMap(network, part)
    plan.draw_network(PALE, 0.6)
    zone = network.nodes.p_zone[network.end][network.part[network.start] == part]
    is_open = plan.pipes.status != "closed"
    for place, name in enumerate(sorted(set(zone) - {""}, key=int)):
        plan.mark_pipes((zone == name) & is_open, name, SERIES[place % len(SERIES)], 1.3)
    plan.mark_links(plan.pipes.kind == "prv", tr("Reducing valve"), "D")
    plan.mark_links(plan.pipes.kind == "pump", tr("Booster"), "o")
    plan.mark_links(~is_open, tr("Closed"), "x")
    plan.add_legend()
    plan.label_nodes(list(plan.nodes.id), key_only=True)
    return plan.sheet
