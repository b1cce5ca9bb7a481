"""A network cut at the borders of its zones, with a valve, a booster or a closed valve at each."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, sum_by
from ...base.journal import Journal
from ...base.table import Mark
from ...columns import Nodes, Pipes
from ...norms.in_force import norm
from ...plan.drawn_pipes import turned
from ...plan.ground import Terrain
from ...plan.lines import Lines
from ...plan.network import Network
from ...reading.curve_text import write_curve
from ..allocation.node_draws import with_node_draws
from .feeds import Zone
from .search import Layout
from .trunks import free_ids, joints_beside, with_trunk

DEVICE_M, DEVICE_SHARE = 3.0, 0.3  # its drawn length, and the most of its pipe that it takes


@dataclass(frozen=True)
class Zoned:
    """Zones are numbered so that each comes after the one that feeds it."""

    network: Network
    zone: Ints  # by node
    parent: Ints  # by zone; -1 if it has a source
    is_boosted: Bools
    setting_m: Floats  # a valve's head, or a booster's lift
    flow_ls: Floats  # the most that a booster must give
    borders: Ints  # the short links between zones
    below_m: Floats  # by border: how far under its zone's setting a valve is set

    def with_network(self, network: Network) -> "Zoned":
        return replace(self, network=network)

    def opened(self, borders: Ints, givers: Ints, kinds: list[str]) -> "Zoned":
        """Puts valves or boosters in place of these closed links. `givers` are nodes."""
        network, rows = self.network, self.borders[borders]
        chosen, backward = (
            np.isin(np.arange(len(network.pipes)), rows),
            np.zeros(len(network.pipes), bool),
        )
        backward[rows] = network.start[rows] != givers
        pipes = turned(network.pipes, backward)
        start, end = np.where(backward, [network.end, network.start], [network.start, network.end])
        ids, kind = pipes.id.copy(), pipes.kind.copy()
        ids[rows], kind[rows] = (
            free_ids(pipes, [{"pump": "P", "prv": "PRV"}[one] for one in kinds]),
            kinds,
        )
        for name in ("dn_mm", "inner_mm"):
            pipes = pipes.overwritten(name, chosen & (kind == "pump"), np.nan)
        pipes = pipes.updated(
            id=ids,
            kind=kind,
            status=np.where(chosen, "", pipes.status),
            from_node=network.nodes.id[start],
            to_node=network.nodes.id[end],
        )
        return self.with_network(Network(pipes, network.nodes, start, end)).set_to(self.setting_m)

    def set_to(self, setting_m: Floats) -> "Zoned":
        network, rows = self.network, self.borders
        pipes, own = network.pipes, self.zone[network.end[rows]]
        valve_set, curve = pipes.valve_set.copy(), pipes.curve_qh.copy()
        free_m = setting_m[own] - self.below_m - network.nodes.elev_m[network.end[rows]]
        valve_set[rows] = np.where(pipes.kind[rows] == "prv", free_m.clip(0).round(2), np.nan)
        for row, zone in zip(rows, own, strict=True):
            if pipes.kind[row] == "pump":
                head_m = round(setting_m[zone], 2)
                points = [
                    [0, head_m],
                    [2 * self.flow_ls[zone] / 1000, (1 - norm().booster_droop) * head_m],
                ]
                curve[row] = write_curve(np.round(points, 6))
        pipes = pipes.updated(valve_set=valve_set, curve_qh=curve)
        return replace(self, network=network.with_pipes(pipes), setting_m=setting_m)


def zoned_by(
    mains: Network,
    layouts: list[Layout],
    terrain: Terrain,
    most_feeds: int,
    fire_ls: float,
    allowance_m: float,
) -> Zoned:
    """Valves start at the most that the night allows, and boosters with twice the allowance."""
    zones = [one for layout in layouts for one in layout.feeding.zones]
    number = {id(one): place for place, one in enumerate(zones)}
    network, of_node, of_pipe = _with_trunks(mains, layouts, number)
    parent = np.array([-1 if one.parent is None else number[id(one.parent)] for one in zones])
    is_boosted, flow_ls = (
        np.array([one.is_boosted for one in zones]),
        np.array([one.draw_ls for one in zones]),
    )
    for place in np.flatnonzero(parent >= 0)[::-1]:
        flow_ls[parent[place]] += flow_ls[place]
    setting_m = np.array([_first_setting_m(one, allowance_m) for one in zones])
    network, zone, borders, cut_from = _cut(network, of_node, of_pipe)
    made = Zoned(
        _with_joints_on(terrain, network, len(mains.nodes)),
        zone,
        parent,
        is_boosted,
        setting_m,
        flow_ls + fire_ls,
        borders,
        np.zeros(len(borders)),
    )
    return _fed(made, cut_from, most_feeds)


def _with_joints_on(terrain: Terrain, network: Network, first: int) -> Network:
    """The new joints get the ground that a later run would read."""
    if not terrain.is_given:
        return network
    nodes, ground_m = network.nodes, terrain.heights_m(network.node_xy, Journal())[0]
    is_read = (np.arange(len(nodes)) >= first) & np.isnan(nodes.elev_set) & ~np.isnan(ground_m)
    return network.with_nodes(nodes.updated(elev_m=np.where(is_read, ground_m, nodes.elev_m)))


def _with_trunks(
    mains: Network, layouts: list[Layout], number: dict[int, int]
) -> tuple[Network, Ints, Ints]:
    """And the zones of the nodes and of the pipes. A booster stands at its trunk's start."""
    label, network = np.zeros(len(mains.nodes) + len(mains.pipes), int), mains
    for layout in layouts:
        for piece, zone in layout.feeding.zone_of.items():
            label[layout.pieces[piece].elements] = number[id(zone)]
    of_node, of_pipe = np.split(label, [len(mains.nodes)])
    trunks = [(one, feed) for one in layouts for feed in one.feeding.feeds if feed.trunk_m]
    for layout, feed in trunks:
        givers, takers = (layout.pieces[one].nodes for one in (feed.giver, feed.taker))
        network = with_trunk(network, mains, givers, takers, feed.under_m)
        giver, taker = (layout.feeding.zone_of[one] for one in (feed.giver, feed.taker))
        own = number[id(taker if taker.is_boosted else giver)]
        of_node = np.pad(of_node, (0, len(network.nodes) - len(of_node)), constant_values=own)
        of_pipe = np.pad(of_pipe, (0, len(network.pipes) - len(of_pipe)), constant_values=own)
    return network, of_node, of_pipe


def _fed(made: Zoned, cut_from: Ints, most_feeds: int) -> Zoned:
    """Opens each zone to its parent: at a trunk first, and then in the pipes that carried most."""
    network, zone, borders = made.network, made.zone, made.borders
    flow_ls = np.where(network.pipes.traced_as == "trunk", 1e9, np.abs(network.pipes.flow_ls))
    ends = np.array([network.start[borders], network.end[borders]])
    side, border = np.nonzero(made.parent[zone[ends[::-1]]] == zone[ends])
    givers: dict[int, int] = {}  # by border
    fed: list[int] = []  # two valves cannot hold the head at one node
    for place in np.argsort(-np.nan_to_num(flow_ls[cut_from[border]]).round(6), kind="stable"):
        giver, taker = ends[side[place], border[place]], ends[1 - side[place], border[place]]
        most = 1 if made.is_boosted[zone[taker]] else most_feeds
        if taker not in fed and (zone[fed] == zone[taker]).sum() < most:
            givers[border[place]] = giver
            fed.append(taker)
    kinds = ["pump" if one else "prv" for one in made.is_boosted[zone[fed]]]
    return made.opened(np.array(list(givers), int), np.array(list(givers.values()), int), kinds)


def _level_m(zone: Zone, allowance_m: float) -> float:
    """Of a source, or behind a booster."""
    return (
        zone.least_m if zone.parent is None else min(zone.most_m - 0.1, zone.least_m + allowance_m)
    )


def _first_setting_m(zone: Zone, allowance_m: float) -> float:
    if zone.parent is None or not zone.is_boosted:
        return min(zone.most_m - 0.02, zone.least_m + 4 * allowance_m)
    return max(_level_m(zone, allowance_m) - _level_m(zone.parent, allowance_m), 0.1)


def _cut(network: Network, of_node: Ints, of_pipe: Ints) -> tuple[Network, Ints, Ints, Ints]:
    """Ends each pipe in a short closed link wherever its node is in another zone.

    Also gives the zones of all the nodes, the links, and the pipe that each was cut from.
    """
    pipes, nodes, ends = network.pipes, network.nodes, np.array([network.start, network.end])
    side, pipe = np.nonzero((of_node[ends] != of_pipe) & network.carries_water)
    lines, node = Lines(pipes.geometry), ends[side, pipe]
    own_m, length_m = (
        np.minimum(DEVICE_M, DEVICE_SHARE * lines.length_m[pipe]),
        lines.length_m[pipe],
    )
    cut_m = np.where(side, length_m - own_m, own_m)
    xy, joints = lines.points_at(pipe, cut_m), len(nodes) + np.arange(len(pipe))
    every_xy = np.vstack([network.node_xy, xy])
    links = np.where(side, [joints, node], [node, joints])
    link_lines = lines.pieces(pipe, cut_m * side, np.where(side, length_m, cut_m), *every_xy[links])
    span_m = np.array([0 * lines.length_m, lines.length_m])
    ends[side, pipe], span_m[side, pipe] = joints, cut_m
    geometry, rows = pipes.geometry.copy(), np.unique(pipe)
    geometry[rows] = lines.pieces(rows, *span_m[:, rows], *every_xy[ends[:, rows]])
    nodes = _with_draws_moved(network, pipe, node, joints_beside(nodes, node, xy))
    added = Pipes(
        geometry=link_lines,
        id=free_ids(pipes, ["V"] * len(pipe)),
        length_m=own_m,
        cut_from=pipes.id[pipe],
        **{
            name: getattr(pipes, name)[pipe]
            for name in ("dn_mm", "inner_mm", "material", "from_inp")
        },
        marks={name: np.full(len(pipe), Mark.DERIVED) for name in ("dn_mm", "inner_mm")}
        | {"material": pipes.marked("material")[pipe]},
    ).updated(kind="conduit", status="closed", traced_as="boundary", fed=1.0)
    # Its ends keep no limits, so a later run must not spread demand on it.
    is_bare = (
        np.isin(np.arange(len(pipes)), pipe) & np.isnan(pipes.high_m) & ~pipes.is_kind("conduit")
    )
    pipes = pipes.overwritten("sides", is_bare & ~np.isnan(pipes.high_m).all(), 0.0, Mark.GIVEN)
    shorter_m = sum_by(pipe, own_m, len(pipes)) * np.isnan(pipes.length_set)
    pipes = pipes.updated(geometry=geometry, length_m=pipes.length_m - shorter_m).followed_by(added)
    start, end = np.hstack([ends, links])
    pipes = pipes.updated(from_node=nodes.id[start], to_node=nodes.id[end])
    borders = len(pipes) - len(pipe) + np.arange(len(pipe))
    return Network(pipes, nodes, start, end), np.append(of_node, of_pipe[pipe]), borders, pipe


def with_cuts_renamed(pipes: Pipes, before: Pipes) -> Pipes:
    """A pipe is named after its nodes, so one that was cut has a new name once it is numbered."""
    name_at = dict(zip(shapely.to_wkb(shapely.normalize(pipes.geometry)), pipes.id, strict=True))
    lines = shapely.to_wkb(shapely.normalize(before.geometry))
    names = {old: name_at.get(line, "") for old, line in zip(before.id, lines, strict=True)}
    return pipes.updated(cut_from=np.array([names.get(one, "") for one in pipes.cut_from], object))


def _with_draws_moved(network: Network, pipe: Ints, node: Ints, joints: Nodes) -> Nodes:
    """The homes along a pipe stay in its zone, so their share of the draw goes to its new end."""
    pipes, nodes = network.pipes, network.nodes
    has_homes, path_ls = ~np.isnan(pipes.high_m[pipe]), np.nan_to_num(pipes.path_ls)
    share = has_homes * path_ls[pipe] / np.maximum(network.sum_at_nodes(path_ls)[node], 1e-12)
    share *= ~nodes.is_own("demand_ls")[node]
    joints = joints.overwritten(
        "storeys", has_homes, nodes.storeys[node], nodes.marked("storeys")[node]
    )
    joints = joints.overwritten(
        "req_set", has_homes, nodes.req_set[node], nodes.marked("req_set")[node]
    )
    joints = joints.updated(spread_ls=nodes.spread_ls[node] * share).derived(
        "residents", nodes.residents[node] * share
    )
    left = (1 - sum_by(node, share, len(nodes))).clip(0)
    nodes = nodes.updated(spread_ls=nodes.spread_ls * left, residents=nodes.residents * left)
    return with_node_draws(nodes.followed_by(joints), Journal())
