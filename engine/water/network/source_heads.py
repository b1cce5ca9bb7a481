"""How far a part's sources must be raised for every node to have the head that it needs."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Bools, Floats, max_by, rows_by_group
from ...base.journal import Journal
from ...columns import Nodes
from ...plan.network import Network
from .model import Cases, Flows, Model
from .required_heads import HeadSettings, require_ground, with_required_heads

FAR_M = 200.0
CLOSE_M = 1e-5
MOST_TRIALS = 80


def worst_in_part(model: Model, values: Floats) -> Floats:
    """At each node, the greatest value in its part of the network; NaN counts for nothing."""
    network = model.supply.network
    fed, worst = np.flatnonzero(network.node_is_fed), np.full(values.shape, np.nan)
    for members in rows_by_group(network.part[fed]):
        worst[fed[members]] = np.fmax.reduce(values[fed[members]], axis=0)
    return worst


def reserves_m(network: Network) -> Floats:
    """For each node, the head that its part's source keeps beyond the peak hour's need."""
    own_m = np.where(network.is_source, network.nodes.reserve_m, np.nan)
    return np.nan_to_num(max_by(network.part, own_m, len(own_m)))[network.part]


def without_added_heads(nodes: Nodes) -> Nodes:
    """Without the reserve and the fire pumps that an earlier run chose."""
    return nodes.without_derived("reserve_m").without_derived("fire_add_m")


def depends_on_pressure(model: Model) -> Bools:
    """The nodes of the parts whose flows change when all their sources are raised alike."""
    holders = model.start[model.controls.links[model.controls.side != 0]]
    part = model.supply.network.part
    return np.isin(part, part[np.append(holders, model.pressure_draws.nodes)])


def with_sources_raised(cases: Cases, lift_m: Floats) -> Cases:
    """The same cases with the sources' heads raised by this much."""
    return replace(cases, head_m=cases.head_m + np.nan_to_num(lift_m))


def lifts_needed_m(
    model: Model, cases: Cases, flows: Flows, wanted_m: Floats, movable: Bools, journal: Journal
) -> Floats:
    """How far each part's sources must rise for its nodes to have the wanted heads.

    The result is nodes by cases, and negative where there is head to spare. In a `movable` part
    whose flows depend on pressure it is found by trial. A node that a reducing valve keeps short is
    then asked for no more than the valve lets it have.
    """
    short_m = worst_in_part(model, wanted_m - flows.head_m)
    tried = (movable & depends_on_pressure(model))[:, None]
    if not tried.any():
        return short_m
    high = model.solve(
        with_sources_raised(cases, tried * (np.maximum(short_m, 0) + FAR_M)), journal, flows
    )
    wanted_m = np.minimum(wanted_m, high.head_m - 10 * CLOSE_M)
    tried = tried & ~np.isnan(short_m)
    lift_m, was_enough = np.zeros(short_m.shape), np.zeros(short_m.shape, bool)
    low_m, high_m = np.where(tried, -np.inf, 0), np.where(tried, np.inf, 0)
    for _ in range(MOST_TRIALS):
        left_m = np.nan_to_num(worst_in_part(model, wanted_m - flows.head_m))
        is_open, is_enough = high_m - low_m > 5 * CLOSE_M, left_m <= CLOSE_M
        is_enough &= flows.settled
        low_m = np.where(is_open & ~is_enough, lift_m, low_m)
        high_m = np.where(is_open & is_enough, lift_m, high_m)
        is_open = high_m - low_m > 5 * CLOSE_M
        if not is_open.any():
            break
        # Heads mostly follow the source. Behind a valve they may not move at all, and where one
        # returns water to a pump they outrun it; then the range is halved.
        guess_m = lift_m + left_m - 3 * CLOSE_M * is_enough
        is_sound = (guess_m > low_m) & (guess_m < high_m) & ~(is_enough & was_enough)
        halved_m = np.where(
            np.isinf(low_m), lift_m - FAR_M / 4, (low_m + np.minimum(high_m, 1e9)) / 2
        )
        lift_m, was_enough = (
            np.where(is_open, np.where(is_sound, guess_m, halved_m), high_m),
            is_enough,
        )
        start = flows if flows.settled.all() else high
        flows = model.solve(with_sources_raised(cases, lift_m), journal, start)
    return np.where(tried, np.where(np.isinf(high_m), lift_m, high_m), short_m)


def short_at_any_head_m(
    model: Model, cases: Cases, flows: Flows, wanted_m: Floats, journal: Journal
) -> Floats:
    """The head that each node would lack in one case, however high the sources stood."""
    short_m = np.nan_to_num(wanted_m - flows.head_m).clip(0)
    if not (short_m[depends_on_pressure(model)] > 0).any():
        return np.zeros(len(short_m))
    high = model.solve(with_sources_raised(cases, np.array(short_m.max() + FAR_M)), journal, flows)
    return np.nan_to_num(wanted_m - high.head_m).clip(0)[:, 0] * high.settled[0]


def design_flows(
    model: Model, heads: HeadSettings, journal: Journal, start: Flows | None = None
) -> tuple[Flows, Bools]:
    """Solves the peak hour. Also returns the nodes whose heads are still only relative.

    Where pressure changes the flows, a source with no stated head gets the least that serves.
    """
    supply, cases = model.supply, model.design_case
    unstated = supply.floating & depends_on_pressure(model)
    if not unstated.any():
        return model.solved(cases, journal, start), supply.floating
    require_ground(supply.network, journal)
    journal.check()
    nodes = with_required_heads(supply.network, heads).nodes
    wanted_m = (nodes.elev_m + nodes.req_m)[:, None]
    cases = with_sources_raised(cases, unstated[:, None] * worst_in_part(model, wanted_m))
    flows = model.solved(cases, journal, start)
    lift_m = lifts_needed_m(model, cases, flows, wanted_m, unstated, journal)
    lift_m = lift_m + reserves_m(supply.network)[:, None]
    flows = model.solved(with_sources_raised(cases, unstated[:, None] * lift_m), journal, flows)
    return flows, supply.floating & ~unstated
