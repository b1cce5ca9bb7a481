"""The pumps and valves among the pipes: their checks, loss curves and control links."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...base.arrays import Bools, Floats, Ints, components, or_else
from ...base.journal import Journal, fatal, warning
from ...base.units import area_m2
from ...columns import Pipes
from ...hydraulics import devices
from ...hydraulics.control_links import NO_CONTROLS, ControlLinks
from ...hydraulics.curves import Term
from ...hydraulics.friction import minor_losses
from ...plan.network import Network
from ...reading.curve_text import read_curve

USUAL_MS = 0.3  # where Newton starts from
USUAL_LIFT_M = 50.0
AT_LIMIT_M = 1e-9
SET_VALVES = ("prv", "psv", "fcv", "tcv", "pbv")

NO_SETTING = fatal(
    "no_valve_setting",
    "Valve {feature} has no valve_set. Give it one, or make its status 'full' or 'closed'.",
)
NO_PUMP_CURVE = fatal(
    "no_pump_curve", "Pump {feature} needs either curve_qh or power_kw. Give exactly one of them."
)
BAD_CURVE = fatal(
    "bad_curve",
    "The curve_qh of {feature} is '{text}', which is cut short or is not pairs of flow and head. "
    "Write it like [0 40; 25 36.5; 50 22], with rising flows in l/s and heads in m.",
)
PUMP_CURVE_RISES = fatal(
    "pump_curve_rises",
    "The head of pump {feature} does not fall steadily after its highest point. Correct curve_qh.",
)
LOSS_FALLS = warning(
    "loss_curve_falls",
    "The loss of valve {feature} falls as its flow rises on a part of its curve. There the network "
    "may have several solutions, and EPANET, which takes that part as level, gives other heads. "
    "Correct curve_qh.",
)
RISE_LEFT_OUT = warning(
    "rise_left_out",
    "The curve of pump {feature} rises up to {flow_ls:g} l/s, where a pump does not run steadily. "
    "It is taken as level there. Make sure that the pump gives more than that flow.",
)
NO_GROUND_AT_VALVE = fatal(
    "no_height",
    "Valve {feature} holds a pressure at a node that has no ground height. Give a DEM or "
    "contours, or fill elev_set.",
)
BAD_LINES = fatal(
    "bad_parallel",
    "{feature} has {lines:g} in 'parallel'. Give a whole number of lines, and only for a pipe "
    "or a pump: draw each valve by itself.",
)
NOT_A_DEVICE = warning(
    "not_a_device",
    "Pipe {feature} has a value in '{column}', which its kind does not use. Set its kind, or "
    "clear the value.",
)


def check_devices(network: Network, journal: Journal) -> None:
    pipes = network.pipes.take(network.carries_water)
    odd = (pipes.lines % 1 > 0) | (pipes.is_device & (pipes.kind != "pump") & (pipes.lines > 1))
    pipes.report(journal, BAD_LINES, odd, lines=pipes.lines)
    is_pump, has_curve = pipes.kind == "pump", pipes.curve_qh != ""
    has_setting = pipes.is_kind(*SET_VALVES)
    unset = has_setting & (pipes.status != "full") & np.isnan(pipes.valve_set)
    pipes.report(journal, NO_SETTING, unset)
    pipes.report(journal, NO_PUMP_CURVE, is_pump & (has_curve != np.isnan(pipes.power_kw)))
    for column, idle in (
        ("valve_set", ~has_setting & ~np.isnan(pipes.valve_set)),
        ("curve_qh", has_curve & ~pipes.is_kind("pump", "gpv")),
        ("power_kw", ~is_pump & ~np.isnan(pipes.power_kw)),
    ):
        pipes.report(journal, NOT_A_DEVICE, idle, column=column)
    for row in np.flatnonzero((is_pump & has_curve) | (pipes.kind == "gpv")):
        _check_curve(pipes, row, journal)
    no_ground = (_side(network.pipes) != 0) & np.isnan(held_heads_m(network))
    no_ground &= network.carries_water & ~np.isnan(network.pipes.valve_set)
    network.pipes.report(journal, NO_GROUND_AT_VALVE, no_ground)


def _check_curve(pipes: Pipes, row: int, journal: Journal) -> None:
    here = np.array([row])
    try:
        points = read_curve(pipes.curve_qh[row])
    except ValueError:
        points = np.empty((0, 2))
    is_pump = pipes.kind[row] == "pump"
    if len(points) < 2 and not (is_pump and points.size and (points > 0).all()):
        pipes.report(journal, BAD_CURVE, here, text=pipes.curve_qh[row])
    elif is_pump:
        falling = devices.falling_part(points)
        if (np.diff(falling[:, 1]) >= 0).any() or len(falling) < min(len(points), 2):
            pipes.report(journal, PUMP_CURVE_RISES, here)
        elif len(falling) < len(points):
            pipes.report(journal, RISE_LEFT_OUT, here, flow_ls=1000 * falling[0, 0])
    elif (np.diff(points[:, 1]) < 0).any():
        pipes.report(journal, LOSS_FALLS, here)


@lru_cache(maxsize=1000)
def pump_curve(text: str) -> Floats:
    return devices.falling_part(read_curve(text))


def regulates(pipes: Pipes, *kinds: str) -> Bools:
    """Which links are valves of these kinds that are not held wide open."""
    valves = pipes.is_kind(*kinds)
    valves[valves] = pipes.status[valves] != "full"
    return valves


def sum_of_xi(pipes: Pipes) -> Floats:
    """Each link's local loss coefficient. A throttle valve's is its setting."""
    xi = np.where(regulates(pipes, "tcv"), pipes.valve_set, np.nan_to_num(pipes.minor_k))
    return np.where(pipes.is_kind("pump", "gpv"), 0, xi)


def _lift_m4s(pipes: Pipes, rows: Ints) -> Floats:
    return devices.LIFT_M4S_PER_KW * pipes.power_kw[rows] * or_else(pipes.speed_rel[rows], 1) ** 3


def local_terms(pipes: Pipes, inner_m: Floats) -> list[Term]:
    """The terms of every loss other than friction: fittings, valves and pumps."""
    xi = sum_of_xi(pipes)
    breaking = regulates(pipes, "pbv") & (pipes.valve_set > 0)
    minor, breakers = np.flatnonzero((xi > 0) & ~breaking), np.flatnonzero(breaking)
    terms = [minor_losses(minor, xi[minor], inner_m[minor])]
    if not pipes.is_device.any():
        return terms
    pumps, general = (np.flatnonzero(pipes.is_kind(kind)) for kind in ("pump", "gpv"))
    powered, curved = pumps[pipes.curve_qh[pumps] == ""], pumps[pipes.curve_qh[pumps] != ""]
    own_loss = minor_losses(breakers, xi[breakers], inner_m[breakers])
    return [
        *terms,
        *devices.curve_pumps(
            curved, [*map(pump_curve, pipes.curve_qh[curved])], or_else(pipes.speed_rel[curved], 1)
        ),
        devices.power_pumps(powered, _lift_m4s(pipes, powered)),
        devices.open_valves(np.flatnonzero(pipes.is_kind(*SET_VALVES) & (xi == 0))),
        devices.breaker_valves(breakers, pipes.valve_set[breakers], own_loss),
        devices.curve_valves(general, [*map(read_curve, pipes.curve_qh[general])]),
    ]


def _side(pipes: Pipes) -> Ints:
    return regulates(pipes, "prv") * 1 - regulates(pipes, "psv")


def held_heads_m(network: Network) -> Floats:
    """The head that each link would hold, if it were a reducing or a sustaining valve."""
    node = np.where(network.pipes.is_kind("psv"), network.start, network.end)
    return network.nodes.elev_m[node] + network.pipes.valve_set


def is_one_way(pipes: Pipes) -> Bools:
    return pipes.is_kind("cv", "pump") | (_side(pipes) != 0)


def controls_of(network: Network, rows: Ints, is_known: Bools) -> ControlLinks:
    """The control links among these pipes. A pipe at a tank is one, as the tank may fill."""
    pipes, nodes = network.pipes, network.nodes
    has_limit = is_known & ~(np.isnan(nodes.head_min) & np.isnan(nodes.head_max))
    is_control = pipes.is_directed | has_limit[network.start] | has_limit[network.end]
    links = np.flatnonzero(is_control[rows])
    if not len(links):
        return NO_CONTROLS
    own = pipes.take(rows[links])
    throttles = ~sole_feed_valves(network, rows, is_known)[rows[links]]
    most_m3s = np.where(regulates(own, "fcv") & throttles, own.valve_set / 1000, np.inf)
    powered = (own.kind == "pump") & (own.curve_qh == "")
    usual_m3s = USUAL_MS * area_m2(or_else(own.inner_mm, 100) / 1000)
    usual_m3s[powered] = _lift_m4s(own, powered) / USUAL_LIFT_M
    for place in np.flatnonzero((own.kind == "pump") & ~powered):
        flows_m3s = pump_curve(own.curve_qh[place])[:, 0] * or_else(own.speed_rel[place], 1)
        usual_m3s[place] = np.median(flows_m3s)
    return ControlLinks(
        links,
        np.where(is_one_way(own), 0, -np.inf)[:, None],
        most_m3s[:, None],
        np.minimum(usual_m3s, most_m3s)[:, None],
        _side(own) * throttles,
        held_heads_m(network)[rows[links]],
        np.flatnonzero(powered),
        tuple(np.flatnonzero((own.status == "standby") & is_one_way(own) & ~powered).tolist()),
    )


def sole_feed_valves(network: Network, rows: Ints, is_known: Bools) -> Bools:
    """Flow control and sustaining valves that alone feed some nodes, and so cannot throttle."""
    throttling = regulates(network.pipes, "fcv", "psv")
    valves, others = rows[throttling[rows]], rows[~throttling[rows]]
    sole = np.zeros(len(throttling), bool)
    if len(valves):
        count, known = len(network.nodes), np.flatnonzero(is_known)
        piece = components(
            np.append(network.start[others], known),
            np.append(network.end[others], np.full(len(known), count)),
            count + 1,
        )
        start, end = piece[network.start[valves]], piece[network.end[valves]]
        for place, row in enumerate(valves):
            joined = components(np.delete(start, place), np.delete(end, place), piece.max() + 1)
            sole[row] = joined[start[place]] != joined[end[place]]
    return sole


def at_tank_limits(
    controls: ControlLinks, network: Network, rows: Ints, head_m: Floats
) -> ControlLinks:
    """Bars flow into a full tank that cannot spill, and out of an empty one."""
    nodes = network.nodes
    full = (head_m >= nodes.head_max[:, None] - AT_LIMIT_M) & (nodes.spills != 1)[:, None]
    empty = head_m <= nodes.head_min[:, None] + AT_LIMIT_M
    if not (full.any() or empty.any()):
        return controls
    start, end = network.start[rows[controls.links]], network.end[rows[controls.links]]
    return replace(
        controls,
        least_m3s=np.where(full[start] | empty[end], 0, controls.least_m3s),
        most_m3s=np.where(full[end] | empty[start], 0, controls.most_m3s),
    )
