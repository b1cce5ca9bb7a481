"""The charts of a tower, of pumps against their system, and of a simulated day."""

from typing import Any

import numpy as np

from ...base.language import tr
from ...base.palette import SERIES
from ...water.cases.simulation import Simulated
from ...water.pumping.pumps import Pumping
from ...water.pumping.storage import Storage
from .sheet import (
    BLUE,
    BROWN,
    GREEN,
    GREY,
    INK,
    NOTE_WIDTH_MM,
    RED,
    Sheet,
    legend_above,
    literal,
    x_title,
)

HOURS = np.arange(25)
MOST_TANKS = 6


def _over_the_day(axes: Any, columns: int = 3) -> None:
    axes.set(xlim=(0, 24), xticks=range(0, 25, 2))
    x_title(axes, tr("Hour of the day"))
    legend_above(axes, columns)


def storage_chart(storage: Storage) -> Sheet:
    sheet, percent = Sheet(NOTE_WIDTH_MM, 150), 100 / storage.day_m3
    draw, supply = percent * storage.draw_m3, percent * storage.supply_m3
    steps = sheet.plot_area(17, 92, 177, 142, tr("In an hour, % of the day"))
    steps.stairs(draw, HOURS, fill=True, color="#cfe0f2", label=tr("Demand"))
    steps.stairs(draw, HOURS, color=BLUE, linewidth=0.8)
    steps.stairs(supply, HOURS, baseline=None, color=RED, linewidth=1.5, label=tr("Second lift"))
    steps.plot([0, 24], [100 / 24] * 2, "--", color=GREEN, linewidth=1, label=tr("First lift"))
    steps.set_ylim(0, 1.12 * max(draw.max(), supply.max()))
    _over_the_day(steps)

    sums = sheet.plot_area(17, 11, 177, 73, tr("Since midnight, % of the day"))
    drawn, supplied = (np.append(0, np.cumsum(one)) for one in (draw, supply))
    sums.plot(HOURS, drawn, color=BLUE, linewidth=1.3, label=tr("Demand"))
    sums.plot(HOURS, supplied, color=RED, linewidth=1.3, label=tr("Second lift"))
    gain = supplied - drawn
    ends = [gain.argmax(), gain.argmin()]
    text = tr("Regulating volume: {most:.2f} + {least:.2f} %", most=gain.max(), least=-gain.min())
    sums.vlines(ends, drawn[ends], supplied[ends], color=INK, linewidth=2.2, label=text, zorder=3)
    sums.set_ylim(0, 100)
    _over_the_day(sums)
    return sheet


def pump_chart(pumping: Pumping) -> Sheet:
    pump, station, duties = pumping.pump, pumping.station, pumping.duties
    has_efficiency = pump is not None and not np.isnan(pump.good_ls[0])
    below_mm = 44 * has_efficiency
    sheet = Sheet(NOTE_WIDTH_MM, 112 + below_mm)
    axes = sheet.plot_area(17, 11 + below_mm, 177, 98 + below_mm, tr("Head, m"))
    most_ls = 1.4 * np.nan_to_num(station.flow_ls) or 10.0
    top_m = 1.25 * np.nan_to_num(station.head_m)
    if pump is not None:
        most_ls = max(
            1.1 * np.nan_to_num(station.flow_ls), pump.flows_ls[-1] * duties.parallel.max()
        )
        heads_m = pump.head_m(pump.flows_ls)
        top_m = max(top_m, 1.08 * heads_m.max() * duties.series.max())
        for place, group in enumerate(pumping.groups):
            look = {"color": SERIES[place % len(SERIES)], "linewidth": 1.3, "label": group.label}
            axes.plot(group.parallel * pump.flows_ls, group.series * heads_m, **look)
        axes.plot(pump.table.flow_ls, pump.table.head_m, ".", color=SERIES[0], markersize=4)
        look = {"color": INK, "markerfacecolor": "white", "markersize": 5, "zorder": 5}
        axes.plot(duties.flow_ls, duties.head_m, "o", label=tr("Duty points"), **look)
    flows_ls = np.linspace(0, most_ls, 200)
    system_m = pumping.system_m(flows_ls)
    axes.plot(flows_ls, system_m, color=INK, linewidth=1.3, label=tr("System"))
    if station.flow_ls > 0:
        axes.plot(
            station.flow_ls,
            station.head_m,
            "*",
            color=RED,
            markersize=10,
            label=tr("Required"),
            zorder=6,
        )
    axes.set(xlim=(0, most_ls), ylim=(min(0, system_m[0]), max(top_m, 1.2 * system_m[0], 1)))
    x_title(axes, tr("Flow, l/s"))
    if pump is not None and has_efficiency:
        lower = sheet.plot_area(17, 11, 177, 41, tr("Efficiency, %"))
        lower.plot(pump.flows_ls, 100 * pump.efficiency(pump.flows_ls), color=GREEN, linewidth=1.3)
        lower.plot(duties.flow_ls / duties.parallel, 100 * duties.efficiency, "o", **look)
        lower.set(xlim=(0, most_ls), ylim=(0, 100))
        x_title(lower, tr("Flow of each pump, l/s"))
        lower.axvspan(*pump.good_ls, color=GREEN, alpha=0.12, linewidth=0)
        axes.axvspan(*pump.good_ls, color=GREEN, alpha=0.12, linewidth=0, label=tr("Good range"))
    legend_above(axes, 5)
    return sheet


def day_chart(day: Simulated) -> Sheet:
    panels, edges = 2 + bool(len(day.tanks)), np.arange(len(day.states) + 1) * day.step_h
    sheet = Sheet(NOTE_WIDTH_MM, 56 * panels)
    titles = [tr("Flow, l/s"), tr("Free head, m"), tr("Depth in the tank, m")][:panels]
    flows, heads, *levels = (
        sheet.plot_area(17, 56 * (panels - place) - 45, 177, 56 * (panels - place) - 8, title)
        for place, title in enumerate(titles)
    )
    flows.stairs(day.draw_ls, edges, fill=True, color="#cfe0f2", label=tr("Demand"))
    flows.stairs(day.supply_ls, edges, baseline=None, color=RED, linewidth=1.4, label=tr("Supply"))
    least_m, most_m = day.free_range_m
    heads.stairs(
        most_m, edges, baseline=None, color=BROWN, linewidth=1.3, label=tr("Greatest free head")
    )
    heads.stairs(
        least_m, edges, baseline=None, color=GREEN, linewidth=1.3, label=tr("Least free head")
    )
    nodes = day.states[0].nodes
    for place, tank in enumerate(day.tanks[:MOST_TANKS]):
        floor_m, top_m = day.limits_m[:, place]
        colour = SERIES[place % len(SERIES)]
        look = {
            "color": colour,
            "linewidth": 1.4,
            "label": literal(tr("Tank {name}", name=nodes.id[tank])),
        }
        levels[0].plot(edges, day.levels_m[:, place] - floor_m, **look)
        levels[0].hlines([0, top_m - floor_m], 0, 24, color=GREY, linewidth=0.6, linestyle="--")
    for axes in (flows, heads, *levels):
        _over_the_day(axes, MOST_TANKS)
    return sheet
