"""Valves and boosters that stay shut until a burst would leave a zone without water."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal
from ...norms.in_force import norm
from ...plan.network import Network
from .devices import WithDevices, devices_for, fitted
from .plan import ZonePlan

BYPASS_M = 1.5  # how far aside a bypass is drawn


@dataclass(frozen=True)
class Heads:
    """By node, a row for the peak hour and one for the night."""

    values_m: Floats

    def lift_m(self, giver: int, taker: int) -> float:
        return float((self.values_m[:, taker] - self.values_m[:, giver]).min())


def _wet(network: Network, burst: int, more: Ints | None = None) -> Bools:
    """The nodes that water reaches after this burst, with the `more` nodes as sources too."""
    count, usable = len(network.nodes), network.is_open & (np.arange(len(network.pipes)) != burst)
    back = usable & ~network.pipes.is_directed
    sources = np.append(np.flatnonzero(network.is_source), [] if more is None else more).astype(int)
    tail = np.concatenate([network.start[usable], network.end[back], np.full(len(sources), count)])
    head = np.concatenate([network.end[usable], network.start[back], sources])
    ways = sparse.csr_matrix((np.ones(len(tail)), (tail, head)), shape=(count + 1,) * 2)
    return np.isin(
        np.arange(count), csgraph.breadth_first_order(ways, count, return_predecessors=False)
    )


def with_standby_feeds(
    network: Network,
    zone: Ints,
    was_closed: Bools,
    most_share: float,
    fire_ls: float,
    journal: Journal,
) -> tuple[Network, Ints]:
    """Adds standby valves and boosters until no burst cuts off over this share of the demand.

    It takes the zoned network with its heads. `was_closed` marks the pipes that the user closed,
    which stay so.
    """
    nodes = network.nodes
    heads, draw_ls = (
        Heads(np.array([nodes.head_m, nodes.elev_m + nodes.night_m])),
        np.nan_to_num(nodes.demand_ls),
    )
    most_ls, flow_ls = most_share * draw_ls.sum(), np.abs(np.nan_to_num(network.pipes.flow_ls))
    is_idle = (network.pipes.kind == "pump") & (flow_ls == 0)  # a zone's second booster
    network = network.with_pipes(
        network.pipes.updated(status=np.where(is_idle, "standby", network.pipes.status))
    )
    order = np.argsort(-flow_ls.round(6), kind="stable")
    for burst in order[flow_ls[order] > most_ls].tolist():
        journal.advance()
        while True:
            wet, fed = _wet(network, burst), network.node_is_fed
            draw_ls = np.nan_to_num(network.nodes.demand_ls)
            if draw_ls[fed & ~wet].sum() <= most_ls:
                break
            pipes, start, end = network.pipes, network.start, network.end
            dormant = (pipes.status == "closed") | (pipes.is_device & wet[end])
            dormant[: len(was_closed)] &= ~was_closed
            dormant &= (wet[start] != wet[end]) & (zone[start] != zone[end])
            options = []
            for row in np.setdiff1d(np.flatnonzero(dormant), burst).tolist():
                giver, taker = (start[row], end[row]) if wet[start[row]] else (end[row], start[row])
                saved_ls = draw_ls[_wet(network, burst, np.array([taker])) & ~wet].sum()
                lift_m = round(heads.lift_m(giver, taker), 3)
                options.append((-round(saved_ls / most_ls), lift_m, row, giver, taker, saved_ls))
            if not options:
                break
            *_, row, giver, taker, saved_ls = min(options)
            made = _with_feed(network, zone, row, giver, taker, heads, saved_ls + fire_ls)
            if len(made.zone) > len(zone):  # a new joint, which has the head of its side
                side = giver if made.zone[-1] == zone[giver] else taker
                heads = Heads(np.column_stack([heads.values_m, heads.values_m[:, side]]))
            network, zone = made.network, made.zone
    return network, zone


def _with_feed(
    network: Network, zone: Ints, row: int, giver: int, taker: int, heads: Heads, flow_ls: float
) -> WithDevices:
    """Puts a standby device into a pipe that zoning closed, or in a bypass round a device."""
    pipes, count, lift_m = network.pipes, zone.max() + 1, heads.lift_m(giver, taker)
    is_booster = np.full(count, lift_m >= norm().standby_boost_m)
    if pipes.is_device[row]:
        a, b = network.node_xy[[giver, taker]] @ np.array([1, 1j])
        way = np.array([a, (a + b) / 2 + BYPASS_M * 1j * np.exp(1j * np.angle(b - a)), b])
        line = shapely.linestrings([np.column_stack([way.real, way.imag])])
        beside = np.flatnonzero(
            ~pipes.is_device & ((network.start == taker) | (network.end == taker))
        )[:1]
        bypass = devices_for(
            pipes, beside if len(beside) else np.array([row]), line, is_booster[:1]
        )
        bypass = bypass.updated(
            from_node=network.nodes.id[[giver]], to_node=network.nodes.id[[taker]]
        )
        start, end = np.append(network.start, giver), np.append(network.end, taker)
        grown = Network(pipes.followed_by(bypass), network.nodes, start, end)
        made = WithDevices(grown, zone, np.array([len(pipes)]), zone[[taker]])
    else:
        opened = pipes.updated(status=np.where(np.arange(len(pipes)) == row, "", pipes.status))
        parent, feeds = np.full(count, zone[giver]), {zone[taker]: np.array([row])}
        plan = ZonePlan(zone, parent, [], feeds, np.zeros(len(pipes), bool))
        made = fitted(network.with_pipes(opened), plan, is_booster)
    level_m = (
        lift_m if is_booster[0] else heads.values_m[:, taker].min()
    ) - norm().standby_margin_m
    made = made.set_to(is_booster, np.full(count, level_m), np.full(count, flow_ls))
    pipes = made.network.pipes
    marked = pipes.updated(status=np.append(pipes.status[:-1], "standby"))
    return WithDevices(made.network.with_pipes(marked), made.zone, made.devices, made.fed_zone)
