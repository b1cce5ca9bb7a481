"""A tower's hours and a simulated day as tables."""

from typing import Any, TypeVar

import numpy as np

from ...base.table import Table, columns_of
from ...columns import DayNodes, DayPipes, DayTotals, TowerHours
from ..cases.simulation import Simulated
from .storage import Storage

T = TypeVar("T", bound=Table)


def tower_hours(storage: Storage) -> TowerHours:
    percent, gain_m3 = 100 / storage.day_m3, storage.supply_m3 - storage.draw_m3
    running_m3, reservoir_m3 = storage.running_m3, storage.reservoir_running_m3
    return TowerHours(
        geometry=np.full(24, None),
        hour=np.arange(24.0),
        draw_pc=percent * storage.draw_m3,
        supply_pc=percent * storage.supply_m3,
        in_pc=percent * np.maximum(gain_m3, 0),
        out_pc=percent * np.maximum(-gain_m3, 0),
        running_pc=percent * running_m3[1:],
        tank_m3=running_m3[1:] - running_m3.min(),
        store_m3=reservoir_m3[1:] - reservoir_m3.min(),
    )


def day_nodes(day: Simulated) -> DayNodes:
    return _step_by_step(DayNodes, [state.nodes for state in day.states], day.step_h)


def day_pipes(day: Simulated) -> DayPipes:
    return _step_by_step(DayPipes, [state.pipes for state in day.states], day.step_h)


def _step_by_step(kind: type[T], tables: list[Table], step_h: float) -> T:
    steps = []
    for step, table in enumerate(tables):
        values: dict[str, Any] = {name: getattr(table, name, None) for name in columns_of(kind)}
        values |= {
            "hour": step * step_h,
            "time_from": step * step_h,
            "time_to": (step + 1) * step_h,
        }
        steps.append(kind(geometry=table.geometry, **values))
    return kind.joined(steps)


def day_totals(day: Simulated) -> DayTotals:
    """A row for each step and tank; with no tank, one for each step."""
    rows, (least_m, most_m) = [], day.free_range_m
    for step, state in enumerate(day.states):
        common = {"hour": step * day.step_h, "least_m": least_m[step], "most_m": most_m[step]}
        common |= {"draw_ls": day.draw_ls[step], "supply_ls": day.supply_ls[step]}
        filling_ls = day.scheduled_ls(step) - state.nodes.inflow_ls
        rows += [
            common
            | {"tank": state.nodes.id[tank], "level_m": level_m, "filling_ls": filling_ls[tank]}
            for tank, level_m in zip(day.tanks, day.levels_m[step], strict=True)
        ] or [common]
    return DayTotals.from_rows(rows)
