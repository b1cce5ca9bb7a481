"""Where pumps run: alone, in parallel and in series, against a system's curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from ...base.arrays import Floats
from ...base.journal import Journal, warning
from ...base.language import tr
from ...base.units import GRAVITY_MS2
from ...columns import DutyPoints
from ...norms.in_force import norm
from ...reading.user_tables import PumpTable

SAMPLES = 600

NO_DUTY_POINT = warning(
    "no_duty_point",
    "{feature}: the pumps cannot give the system's head at any flow of their curve. Choose pumps "
    "with more head, or put them in series.",
)
PAST_THE_CURVE = warning(
    "duty_past_the_curve",
    "{feature}: the duty point lies past the last point of the pump's curve, so none is given. Add "
    "points, or choose a pump with less head.",
)
UNSTEADY = warning(
    "duty_unsteady",
    "{feature}: the duty point is where the pump's curve still rises, so it may surge. Choose "
    "another pump, or run fewer.",
)


@dataclass(frozen=True)
class Pump:
    """A pump's curves, as monotone cubics through the catalogue's points. They are not extended."""

    table: PumpTable

    @cached_property
    def flows_ls(self) -> Floats:
        return np.linspace(self.table.flow_ls[0], self.table.flow_ls[-1], SAMPLES)

    @cached_property
    def head_m(self) -> Callable[..., Floats]:
        return PchipInterpolator(self.table.flow_ls, self.table.head_m)

    def efficiency(self, flow_ls: Floats) -> Floats:
        known = ~np.isnan(self.table.efficiency)
        if known.sum() < 2:
            return np.full(np.shape(flow_ls), np.nan)
        points = self.table.flow_ls[known], self.table.efficiency[known]
        return PchipInterpolator(*points, extrapolate=False)(flow_ls)

    @cached_property
    def good_ls(self) -> tuple[float, float]:
        efficiency = np.nan_to_num(self.efficiency(self.flows_ls))
        good = self.flows_ls[efficiency >= efficiency.max() - norm().good_efficiency_drop]
        return (good[0], good[-1]) if efficiency.any() else (np.nan, np.nan)


@dataclass(frozen=True)
class Group:
    parallel: int
    series: int

    @property
    def label(self) -> str:
        if self.series > 1:
            return tr("{count} in series", count=self.series)
        return (
            tr("{count} in parallel", count=self.parallel) if self.parallel > 1 else tr("One pump")
        )


def groups_of(most: int) -> list[Group]:
    more = range(2, most + 1)
    return [Group(1, 1), *(Group(count, 1) for count in more), *(Group(1, count) for count in more)]


def duty_points(
    pump: Pump, groups: list[Group], system_m: Callable[[Floats], Floats], journal: Journal
) -> DutyPoints:
    """Where each group of pumps meets the system's curve, as in the practicum.

    In parallel the flows add, and in series the heads. The useful power is ρ g Q H, and the shaft
    power is that over the efficiency.
    """
    each_ls = np.array([_duty_ls(pump, group, system_m, journal) for group in groups])
    flow_ls = each_ls * [group.parallel for group in groups]
    head_m = pump.head_m(each_ls) * [group.series for group in groups]
    efficiency, useful_kw = pump.efficiency(each_ls), GRAVITY_MS2 * flow_ls / 1000 * head_m
    low_ls, high_ls = pump.good_ls
    return DutyPoints(
        geometry=np.full(len(groups), None),
        name=np.array([group.label for group in groups], object),
        parallel=np.array([group.parallel for group in groups], float),
        series=np.array([group.series for group in groups], float),
        flow_ls=flow_ls,
        head_m=head_m,
        flow_gain=100 * (flow_ls / flow_ls[0] - 1),
        head_gain=100 * (head_m / head_m[0] - 1),
        efficiency=efficiency,
        useful_kw=useful_kw,
        shaft_kw=useful_kw / np.where(efficiency > 0, efficiency, np.nan),
        in_range=np.where(np.isnan(efficiency), np.nan, (low_ls <= each_ls) & (each_ls <= high_ls)),
    )


def _duty_ls(
    pump: Pump, group: Group, system_m: Callable[[Floats], Floats], journal: Journal
) -> float:
    """Each pump's flow. Of two crossings, the one at the greater flow is the steady one."""

    def spare_m(each_ls: Floats) -> Floats:
        return group.series * pump.head_m(each_ls) - system_m(group.parallel * each_ls)

    able = np.flatnonzero(spare_m(pump.flows_ls) > 0)
    if not len(able) or able[-1] == SAMPLES - 1:
        journal.add(PAST_THE_CURVE if len(able) else NO_DUTY_POINT, group.label)
        return np.nan
    low_ls, high_ls = pump.flows_ls[able[-1] : able[-1] + 2]
    each_ls = brentq(lambda flow_ls: spare_m(np.array([flow_ls]))[0], low_ls, high_ls)
    if pump.head_m(each_ls, 1) > 0:
        journal.add(UNSTEADY, group.label)
    return float(each_ls)
