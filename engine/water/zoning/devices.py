"""A network with valves or boosters cut into the pipes that feed its zones."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Geometries, Ints
from ...base.table import Mark
from ...columns import Nodes, Pipes
from ...norms.in_force import norm
from ...plan.drawn_pipes import turned
from ...plan.lines import Lines
from ...plan.network import Network
from ...plan.numbering import with_free_numbers
from ...reading.curve_text import write_curve
from .plan import ZonePlan

DEVICE_M, DEVICE_SHARE = 3.0, 0.3  # its drawn length, and the most of its pipe that it takes


@dataclass(frozen=True)
class WithDevices:
    """A zoned network. Its last pipes are the valves and boosters, and its last nodes theirs."""

    network: Network
    zone: Ints  # by node
    devices: Ints
    fed_zone: Ints  # by device

    def set_to(self, is_booster: Bools, level_m: Floats, flow_ls: Floats) -> "WithDevices":
        """Sets the devices, zone by zone. A level is a valve's head or a booster's lift."""
        network, own = self.network, self.fed_zone
        pipes, boosts = network.pipes, is_booster[own]
        setting, curve = pipes.valve_set.copy(), pipes.curve_qh.copy()
        ground_m = network.nodes.elev_m[network.end[self.devices]]
        setting[self.devices] = np.where(boosts, np.nan, (level_m[own] - ground_m).round(3))
        for row, zone in zip(self.devices[boosts], own[boosts], strict=True):
            head_m = max(level_m[zone], 0.1)
            points = [[0, head_m], [2 * flow_ls[zone] / 1000, (1 - norm().booster_droop) * head_m]]
            curve[row] = write_curve(np.round(points, 6))
        return replace(
            self, network=network.with_pipes(pipes.updated(valve_set=setting, curve_qh=curve))
        )


def fitted(network: Network, plan: ZonePlan, is_booster: Bools) -> WithDevices:
    """Cuts a valve or a booster into each feed, at its low end so that the pipe stays full."""
    pipes, nodes = network.pipes, network.nodes
    pipes = pipes.updated(status=np.where(plan.shut, "closed", pipes.status))
    if not plan.feeds:
        return WithDevices(network.with_pipes(pipes), plan.zone, np.empty(0, int), np.empty(0, int))
    rows = np.concatenate(list(plan.feeds.values()))
    fed_zone = np.repeat(list(plan.feeds), [len(one) for one in plan.feeds.values()])
    backward = np.zeros(len(pipes), bool)
    backward[rows] = plan.zone[network.end[rows]] != fed_zone
    pipes = turned(pipes, backward)
    start, end = np.where(backward, [network.end, network.start], [network.start, network.end])
    boosts, lines, each = is_booster[fed_zone], Lines(pipes.geometry[rows]), np.arange(len(rows))
    own_m = np.minimum(DEVICE_M, DEVICE_SHARE * lines.length_m)
    cut_m = np.where(boosts, own_m, lines.length_m - own_m)
    xy, (first_xy, last_xy) = lines.points_at(each, cut_m), np.split(lines.ends_xy, 2)
    before = lines.pieces(each, 0 * cut_m, cut_m, first_xy, xy)
    after = lines.pieces(each, cut_m, lines.length_m, xy, last_xy)

    beside, joints = np.where(boosts, start[rows], end[rows]), len(nodes) + each
    added = Nodes(
        geometry=shapely.points(xy),
        id=with_free_numbers(np.append(nodes.id, [""] * len(rows)))[joints],
        kind=np.full(len(rows), "junction", object),
        elev_set=nodes.elev_set[beside],
        elev_m=nodes.elev_m[beside],
        marks={name: np.full(len(rows), Mark.DERIVED) for name in ("id", "kind", "storeys")},
    ).updated(storeys=0.0, fed=1.0)
    nodes = nodes.followed_by(added)
    devices = devices_for(pipes, rows, np.where(boosts, before, after), boosts)
    geometry, length_m = pipes.geometry.copy(), pipes.length_m.copy()
    geometry[rows] = np.where(boosts, after, before)
    length_m[rows] -= own_m * np.isnan(pipes.length_set[rows])
    pipes = pipes.updated(geometry=geometry, length_m=length_m).followed_by(devices)
    device_ends = np.where(boosts, [beside, joints], [joints, beside])
    start[rows], end[rows] = np.where(boosts, [joints, end[rows]], [start[rows], joints])
    start, end = np.append(start, device_ends[0]), np.append(end, device_ends[1])
    pipes = pipes.updated(from_node=nodes.id[start], to_node=nodes.id[end])
    zone = np.append(plan.zone, np.where(boosts, fed_zone, plan.parent[fed_zone]))
    return WithDevices(
        Network(pipes, nodes, start, end), zone, len(pipes) - len(rows) + each, fed_zone
    )


def devices_for(pipes: Pipes, rows: Ints, lines: Geometries, boosts: Bools) -> Pipes:
    """A booster, or a valve of the pipe's size, for each of these pipes."""
    return Pipes(
        geometry=lines,
        id=_device_ids(pipes, boosts),
        kind=np.where(boosts, "pump", "prv").astype(object),
        length_m=shapely.length(lines),
        dn_mm=np.where(boosts, np.nan, pipes.dn_mm[rows]),
        inner_mm=np.where(boosts, np.nan, pipes.inner_mm[rows]),
        from_inp=pipes.from_inp[rows],
        marks={name: np.full(len(rows), Mark.DERIVED) for name in ("dn_mm", "inner_mm")},
    ).updated(fed=1.0)


def _device_ids(pipes: Pipes, boosts: Bools) -> np.ndarray:
    taken, names = set(pipes.id), []
    for is_booster in boosts:
        options = (f"{'P' if is_booster else 'PRV'}{number}" for number in range(1, len(taken) + 2))
        names.append(next(name for name in options if name not in taken))
        taken.add(names[-1])
    return np.array(names, object)
