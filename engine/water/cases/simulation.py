"""The step that follows a network through 24 hours, as its tanks fill and empty."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal, error, warning
from ...base.settings import Choice, Settings, setting
from ...base.units import DAY_S, HOUR_S
from ...plan.network import Network
from ..balancing.balance import sized_model
from ..hours.timetable import Timetable
from ..network.model import Cases
from ..network.required_heads import HEAD_SLACK_M
from .baseline import baseline_of
from .checks import CheckRules

NOTABLE_M = 0.005  # of a tank's level

RUNS_DRY = error(
    "tank_runs_dry",
    "Tank {feature} is empty from {time}, and {volume_m3:.1f} m³ is not supplied. Pump more or "
    "earlier, or make the tank larger.",
)
SPILLS = warning(
    "tank_spills",
    "Tank {feature} is full from {time}, and {volume_m3:.1f} m³ spills. Pump less or later, or "
    "make the tank larger.",
)
DRIFTS = warning(
    "tank_drifts",
    "Tank {feature} ends the day {change_m:+.2f} m from where it began, so the next day would "
    "differ. Match the day's supply to its demand.",
)
SHORT_IN_THE_DAY = error(
    "day_shortfall",
    "At {time} node {feature} has {free_m:.2f} m of free head and needs {req_m:.2f} m. Raise the "
    "tank, run the pumps then, or enlarge the pipes.",
)
DRY_IN_THE_DAY = error(
    "day_unserved",
    "At {time} no water reaches node {feature} and {count:# other|# others}. Run the pumps then, "
    "or make the tanks larger.",
)
DRIFT_M = 0.05


class TimeStep(Choice):
    MIN_60 = "1 hour"
    MIN_30 = "30 minutes"
    MIN_15 = "15 minutes"
    MIN_5 = "5 minutes"


@dataclass(frozen=True)
class SimulationSettings(Settings):
    time_step: TimeStep = setting(
        TimeStep.MIN_60, "Time step", "Of the calculation and of the layers."
    )

    @property
    def step_s(self) -> int:
        return 60 * int(self.time_step.name.removeprefix("MIN_"))


@dataclass(frozen=True)
class Simulated:
    timetable: Timetable
    step_h: float
    states: list[Network]  # at the start of each step
    tanks: Ints
    limits_m: Floats  # their lowest levels, then their highest
    levels_m: Floats  # steps and the day's end, by tanks

    @cached_property
    def draw_ls(self) -> Floats:
        return np.array([np.nansum(state.nodes.given_ls) for state in self.states])

    def scheduled_ls(self, step: int) -> Floats:
        return self.timetable.supply_ls[:, int(step * self.step_h + 1e-9)]

    @cached_property
    def supply_ls(self) -> Floats:
        """From all but the tanks."""
        is_tank, steps = self.timetable.is_tank, enumerate(self.states)
        given = (
            np.where(is_tank, self.scheduled_ls(step), one.nodes.inflow_ls) for step, one in steps
        )
        return np.nansum([*given], axis=1)

    @cached_property
    def free_range_m(self) -> tuple[Floats, Floats]:
        """The least and the greatest free head at each step, where anybody is served."""
        free_m = [np.where(one.nodes.serves, one.nodes.free_m, np.nan) for one in self.states]
        return np.fmin.reduce(free_m, axis=1), np.fmax.reduce(free_m, axis=1)


def clock(hours: float) -> str:
    minutes = round(60 * hours)
    return f"{minutes // 60}:{minutes % 60:02d}"


def simulate_day(
    network: Network,
    timetable: Timetable,
    settings: SimulationSettings,
    rules: CheckRules,
    journal: Journal,
) -> Simulated:
    """Balances the network at each step, and moves the tanks' levels by their inflows.

    A step is cut short, as EPANET's is, when a tank becomes full or empty.
    """
    nodes, tanks = network.nodes, np.flatnonzero(timetable.is_tank)
    low_m, high_m, area_m2 = nodes.head_min[tanks], nodes.head_max[tanks], nodes.tank_m2[tanks]
    unbarred = {
        name: np.where(timetable.is_sole, np.nan, getattr(nodes, name))
        for name in ("head_min", "head_max")
    }
    model = sized_model(
        network.with_nodes(nodes.updated(**unbarred)), rules.balance, None, journal, True
    )
    base = baseline_of(model, rules.heads, journal)
    level_m, flows, now_s = timetable.first_m[tanks], base.flows, 0
    states, levels_m = [], []
    beyond_m3, since_h = np.zeros((2, len(tanks))), np.full((2, len(tanks)), np.nan)
    while now_s < DAY_S:
        journal.advance(now_s / DAY_S)
        hour, head_m = now_s // HOUR_S, base.cases.head_m.copy()
        head_m[tanks, 0] = level_m
        supply_ls = timetable.supply_ls[:, hour]
        stopped = ~timetable.running[model.supply.pipes[model.controls.links], hour, None]
        demand_ls = base.cases.demand_ls * timetable.factor[hour]
        flows = model.solved(
            Cases(demand_ls, -supply_ls[:, None], head_m, None, stopped), journal, flows
        )
        state = base.shown(flows)
        rise_ms = (supply_ls - state.nodes.inflow_ls)[tanks] / 1000 / area_m2
        if now_s % settings.step_s == 0:
            empty = tanks[(level_m <= low_m) & (rise_ms * settings.step_s < -NOTABLE_M)]
            states.append(_without_dry_parts(state, empty))
            levels_m.append(level_m)
        with np.errstate(divide="ignore", invalid="ignore"):
            until_s = np.round((np.where(rise_ms > 0, high_m, low_m) - level_m) / rise_ms)
        step_s = int(until_s[until_s > 0].min(initial=settings.step_s - now_s % settings.step_s))
        level_m = level_m + rise_ms * step_s
        for side, over_m in enumerate((low_m - level_m, level_m - high_m)):
            beyond_m3[side] += np.maximum(over_m, 0) * area_m2
            since_h[side] = np.fmin(
                since_h[side], np.where(over_m > NOTABLE_M, now_s / HOUR_S, np.nan)
            )
        # A tank within a second of a limit is at it.
        level_m = np.where(
            level_m + rise_ms <= low_m,
            low_m,
            np.where(level_m + rise_ms >= high_m, high_m, level_m),
        )
        now_s += step_s
    for problem, volumes_m3, hours in zip((RUNS_DRY, SPILLS), beyond_m3, since_h, strict=True):
        for place in np.flatnonzero(~np.isnan(hours)):
            details = {"time": clock(hours[place]), "volume_m3": volumes_m3[place]}
            nodes.report(journal, problem, tanks[[place]], **details)
    change_m = level_m - levels_m[0]
    nodes.take(tanks).report(journal, DRIFTS, np.abs(change_m) > DRIFT_M, change_m=change_m)
    day = Simulated(
        timetable,
        settings.step_s / HOUR_S,
        states,
        tanks,
        np.array([low_m, high_m]),
        np.array([*levels_m, level_m]),
    )
    _report_heads(day, journal)
    return day


def _without_dry_parts(state: Network, empty_tanks: Ints) -> Network:
    """A part whose only tank is empty has no heads or flows to show."""
    dry = np.isin(state.part, state.part[empty_tanks])
    nodes = state.nodes

    def blanked(table: object, rows: Bools, *names: str) -> dict[str, Floats]:
        return {name: np.where(rows, np.nan, getattr(table, name)) for name in names}

    nodes = nodes.updated(
        **blanked(nodes, dry, "head_m", "free_m", "excess_m", "given_ls", "inflow_ls")
    )
    pipes = state.pipes.updated(
        **blanked(state.pipes, dry[state.start], "flow_ls", "v_ms", "loss_m")
    )
    return replace(state, nodes=nodes, pipes=pipes)


def _report_heads(day: Simulated, journal: Journal) -> None:
    first = day.states[0]
    excess_m = np.array([state.nodes.excess_m for state in day.states])
    dry = np.isnan(excess_m) & first.node_is_fed & (first.nodes.demand_ls > 0)
    for step in np.flatnonzero(dry.any(axis=1))[:1]:
        rows = np.flatnonzero(dry[step])
        first.nodes.report(
            journal, DRY_IN_THE_DAY, rows[:1], time=clock(step * day.step_h), count=len(rows) - 1
        )
    excess_m = np.nan_to_num(excess_m, nan=np.inf)
    step, least_m = excess_m.argmin(axis=0), excess_m.min(axis=0)
    times = np.array([clock(one * day.step_h) for one in step], object)
    req_m = first.nodes.req_m
    first.nodes.report(
        journal,
        SHORT_IN_THE_DAY,
        least_m < -HEAD_SLACK_M,
        time=times,
        free_m=least_m + req_m,
        req_m=req_m,
    )
