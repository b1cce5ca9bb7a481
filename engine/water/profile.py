"""Ground and heads along a route through the network."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints, spread
from ..journal import Journal, fatal, warning
from ..plan.ground import Terrain
from ..plan.lines import Lines
from ..plan.loops import Walk, nodes_along
from ..plan.network import Network
from ..plan.routes import main_tree, shortest_walk
from .piezometry import Zone, zones_of

SAMPLES = 400
NOTABLE_DIP_M = 1.0

UNKNOWN_NODE = fatal(
    "unknown_node",
    "The route names node '{feature}', which is not in the fed network. List node ids with "
    "commas between them.",
)
NO_ROUTE = fatal(
    "no_route",
    "No open pipes lead from node {feature} to node {other}. Choose different nodes in one part "
    "of the network.",
)
HIGH_POINT = warning(
    "high_point",
    "The ground rises along pipe {feature}, so that its free head falls to {free_m:.2f} m where "
    "{req_m:.2f} m is required. Put a node at the high point, and design again.",
)


@dataclass(frozen=True)
class Profile:
    network: Network
    nodes: Ints
    pipes: Ints
    node_at_m: Floats  # distances along the route
    sample_at_m: Floats
    ground_m: Floats  # at the samples

    @property
    def required_m(self) -> Floats:
        """The required free head at the samples; NaN on stretches that serve nobody.

        A lone node that serves nobody, between two that do, is passed over.
        """
        req_m = self.network.nodes.req_m[self.nodes]
        served = req_m > 0
        if not served.any():
            return np.full(len(self.sample_at_m), np.nan)
        idle = ~served & ~(np.append(False, served[:-1]) & np.append(served[1:], False))
        bridged_m = np.interp(self.node_at_m, self.node_at_m[served], req_m[served])
        return np.interp(self.sample_at_m, self.node_at_m, np.where(idle, np.nan, bridged_m))


def profile_of(network: Network, route: str, terrain: Terrain, journal: Journal) -> Profile:
    """Through the nodes that `route` lists; by default from the source to the dictating node."""
    stops = _stops(network, route, journal)
    if len(stops) < 2:
        part = network.part[stops[0]] if stops else None
        zone = next(one for one in zones_of(network) if part in (None, network.part[one.source]))
        return zone_profile(network, zone, terrain, journal, *stops)
    walk: Walk = []
    for start, goal in pairwise(stops):
        leg = shortest_walk(network, start, goal, network.carries_water)
        if not leg:
            raise journal.failure(NO_ROUTE, network.nodes.id[start], other=network.nodes.id[goal])
        walk += leg
    return _sampled(network, walk, terrain, journal)


def zone_profile(
    network: Network, zone: Zone, terrain: Terrain, journal: Journal, goal: int | None = None
) -> Profile:
    """From the source along the largest flows."""
    goal = zone.dictating if goal is None else goal
    if goal == zone.source:  # then the longest fall of head shows most
        others = np.flatnonzero(network.part == network.part[goal])
        others = others[others != goal]
        goal = int(others[network.nodes.drop_m[others].round(6).argmax()])
    tree = main_tree(network, network.pipes.flow_ls)
    return _sampled(
        network, shortest_walk(network, zone.source, goal, tree) or [], terrain, journal
    )


def _stops(network: Network, route: str, journal: Journal) -> list[int]:
    row_of = {name: row for row, name in enumerate(network.nodes.id) if network.node_is_fed[row]}
    names = [name.strip() for name in re.split("[,;]", route) if name.strip()]
    if len(names) == 1 and names[0] not in row_of:  # written like 1-2-5, or 1 2 5
        names = [name for name in re.split(r"[\s\-–]+", names[0]) if name] or names
    for name in names:
        if name not in row_of:
            journal.add(UNKNOWN_NODE, name)
    journal.check()
    return [row_of[name] for name in names]


def _sampled(network: Network, walk: Walk, terrain: Terrain, journal: Journal) -> Profile:
    steps = np.array(walk)
    pipes, nodes = steps // 2, nodes_along(network, walk)
    length_m = network.pipes.length_m[pipes]
    node_at_m = np.append(0, np.cumsum(length_m))
    counts = np.ceil(SAMPLES * length_m / node_at_m[-1]).astype(int) + 1
    leg, place = spread(counts)
    share = place / (counts[leg] - 1)
    at_m = node_at_m[leg] + share * length_m[leg]
    ground_m = np.interp(at_m, node_at_m, network.nodes.elev_m[nodes])
    if terrain.is_given:
        lines = Lines(network.pipes.geometry[pipes])
        along_line = np.where(steps[leg] % 2, 1 - share, share)
        xy = lines.points_at(leg, along_line * lines.length_m[leg])
        terrain_m = terrain.heights_m(xy, journal)[0]
        # Only the terrain's relief is added, so the line still meets each node's stated ground.
        last = np.cumsum(counts) - 1
        chord_m = terrain_m[last - counts + 1][leg] * (1 - share) + terrain_m[last][leg] * share
        ground_m += np.nan_to_num(terrain_m - chord_m)
    profile = Profile(network, nodes, pipes, node_at_m, at_m, ground_m)

    free_m = np.interp(at_m, node_at_m, network.nodes.head_m[nodes]) - ground_m
    at_ends = [values[nodes] for values in (network.nodes.req_m, network.nodes.free_m)]
    req_m, end_free_m = (np.minimum(values[:-1], values[1:]) for values in at_ends)
    least_m = np.minimum.reduceat(free_m, np.cumsum(counts) - counts)
    low = least_m < np.minimum(req_m, end_free_m) - NOTABLE_DIP_M
    network.pipes.take(pipes).report(journal, HIGH_POINT, low, free_m=least_m, req_m=req_m)
    return profile
