"""The curves of pumps and valves, as EPANET defines them. A gain of head is a negative loss."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.units import FOOT_M
from .curves import Term, power_law, tabulated, term

# Head times flow that a kilowatt gives, by EPANET's weight of water.
LIFT_M4S_PER_KW = 8.814 * FOOT_M**4 / 0.7457
# A pump of constant power has no shut-off head. Beyond this its curve goes on straight.
GREATEST_LIFT_M = 5000.0
OPEN_VALVE_S_M2 = 1e-6 / FOOT_M**2  # settles how parallel valves without loss share a flow
ONE_POINT_SHUT_OFF = 1.33334
CREEPING_SHARE = 1e-4  # of a pump's usual flow
LEVEL_FALL_M = 1e-4
CRACKING_M3S = 1e-6


def falling_part(points: Floats) -> Floats:
    """The points of a pump's curve from its highest head on, where it runs steadily."""
    return points[len(points) - 1 - points[::-1, 1].argmax() :]


def is_power_curve(points: Floats) -> bool:
    return len(points) == 1 or (len(points) == 3 and points[0, 0] == 0)


def curve_pumps(rows: Ints, curves: Sequence[Floats], speed: Floats) -> list[Term]:
    """Pumps with curves, as in the EPANET 2 manual.

    One point, or three that start at no flow, are fitted by H = a − b q^c. Other points are joined
    by straight lines. At a relative speed s, flows scale by s and heads by s².
    """
    scaled = [points * [one, one**2] for points, one in zip(curves, speed, strict=True)]
    fitted = np.array([is_power_curve(points) for points in scaled], bool)
    fits = np.array([_fit(scaled[place]) for place in np.flatnonzero(fitted)]).reshape(-1, 4)
    tables = [_level_to_no_flow(scaled[place]) * [1, -1] for place in np.flatnonzero(~fitted)]
    return [term(rows[fitted], _fitted_pump, *fits.T), tabulated(rows[~fitted], tables)]


def _fit(points: Floats) -> tuple[float, float, float, float]:
    if len(points) == 1:
        points = points * [[0, ONE_POINT_SHUT_OFF], [1, 1], [2, 0]]
    (_, shut_off_m), (flow, head_m), (most_flow, least_m) = points
    exponent = np.log((shut_off_m - least_m) / (shut_off_m - head_m)) / np.log(most_flow / flow)
    return shut_off_m, (shut_off_m - head_m) / flow**exponent, exponent, CREEPING_SHARE * flow


def _level_to_no_flow(points: Floats) -> Floats:
    """Extends a pump's curve, level, from its first point back to no flow."""
    return points if points[0, 0] == 0 else np.vstack([[0, points[0, 1] + LEVEL_FALL_M], points])


def _fitted_pump(flow_m3s: Floats, shut_off_m: Floats, *fit: Floats) -> tuple[Floats, Floats]:
    fall_m, gradient = power_law(flow_m3s, *fit)
    return fall_m - shut_off_m, gradient


def power_pumps(rows: Ints, lift_m4s: Floats) -> Term:
    """Pumps of constant power, whose head is H = P / (ρ g q)."""
    return term(rows, _power_pump, lift_m4s)


def _power_pump(flow_m3s: Floats, lift_m4s: Floats) -> tuple[Floats, Floats]:
    on_curve_m3s = np.maximum(flow_m3s, lift_m4s / GREATEST_LIFT_M)
    gradient = lift_m4s / on_curve_m3s**2
    return gradient * (flow_m3s - 2 * on_curve_m3s), gradient


def open_valves(rows: Ints) -> Term:
    return term(rows, lambda flow, slope: (slope * flow, slope + 0 * flow), OPEN_VALVE_S_M2)


def breaker_valves(rows: Ints, drop_m: Floats, own_loss: Term) -> Term:
    """Pressure breaker valves, which lose their set drop or their own loss if that is more."""

    def formula(flow_m3s: Floats, drop_m: Floats, *values: Floats) -> tuple[Floats, Floats]:
        loss_m, gradient = own_loss.formula(flow_m3s, *values)
        return np.maximum(loss_m, drop_m), np.where(loss_m > drop_m, gradient, 0)

    return term(rows, formula, drop_m, *own_loss.values)


def curve_valves(rows: Ints, curves: Sequence[Floats]) -> Term:
    """General-purpose valves, whose loss follows a curve in either direction."""
    tables = []
    for points in curves:
        (flow, loss_m), (next_flow, next_m) = points[:2]
        first_m = loss_m + (next_m - loss_m) * (CRACKING_M3S - flow) / (next_flow - flow)
        half = np.vstack([[CRACKING_M3S, max(first_m, 0)], points[points[:, 0] > CRACKING_M3S]])
        tables.append(np.vstack([-half[::-1], half]))
    return tabulated(rows, tables)
