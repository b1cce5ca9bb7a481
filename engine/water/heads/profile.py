"""Ground and heads along a route through the network."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ...base.arrays import Floats, Ints
from ...base.journal import Journal, fatal, warning
from ...plan.ground import Terrain, ground_along
from ...plan.loops import Walk, nodes_along
from ...plan.network import Network
from ...plan.routes import main_tree, route_stops, shortest_walk
from .piezometry import FedPart, fed_parts_of

SAMPLES = 400
NOTABLE_DIP_M = 1.0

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
        nodes = self.network.nodes.take(self.nodes)
        req_m, served = nodes.req_m - np.nan_to_num(nodes.rise_m), nodes.serves
        if not served.any():
            return np.full(len(self.sample_at_m), np.nan)
        idle = ~served & ~(np.append(False, served[:-1]) & np.append(served[1:], False))
        bridged_m = np.interp(self.node_at_m, self.node_at_m[served], req_m[served])
        return np.interp(self.sample_at_m, self.node_at_m, np.where(idle, np.nan, bridged_m))


def profile_of(network: Network, route: str, terrain: Terrain, journal: Journal) -> Profile:
    """The profile through the listed nodes, or from the source to the dictating node."""
    stops = route_stops(network, route, journal)
    if len(stops) < 2:
        part = network.part[stops[0]] if stops else None
        fed_part = next(
            one for one in fed_parts_of(network) if part in (None, network.part[one.source])
        )
        return part_profile(network, fed_part, terrain, journal, *stops)
    walk: Walk = []
    for start, goal in pairwise(stops):
        leg = shortest_walk(network, start, goal, network.carries_water)
        if not leg:
            raise journal.failure(NO_ROUTE, network.nodes.id[start], other=network.nodes.id[goal])
        walk += leg
    return _sampled(network, walk, terrain, journal)


def part_profile(
    network: Network, fed_part: FedPart, terrain: Terrain, journal: Journal, goal: int | None = None
) -> Profile:
    """The profile from a part's source to a node, along the largest flows."""
    goal = fed_part.dictating if goal is None else goal
    if goal == fed_part.source:  # then the longest fall of head shows most
        others = np.flatnonzero(network.part == network.part[goal])
        others = others[others != goal]
        goal = int(others[network.nodes.drop_m[others].round(6).argmax()])
    tree = main_tree(network, network.pipes.flow_ls)
    return _sampled(
        network, shortest_walk(network, fed_part.source, goal, tree) or [], terrain, journal
    )


def _sampled(network: Network, walk: Walk, terrain: Terrain, journal: Journal) -> Profile:
    steps = np.array(walk)
    pipes, nodes = steps // 2, nodes_along(network, walk)
    length_m = network.pipes.length_m[pipes]
    node_at_m = np.append(0, np.cumsum(length_m))
    counts = np.ceil(SAMPLES * length_m / node_at_m[-1]).astype(int) + 1
    lines, elev_m = network.pipes.geometry[pipes], network.nodes.elev_m[nodes]
    lines = np.where(steps % 2, shapely.reverse(lines), lines)
    leg, share, ground_m = ground_along(lines, (elev_m[:-1], elev_m[1:]), counts, terrain, journal)
    at_m = node_at_m[leg] + share * length_m[leg]
    profile = Profile(network, nodes, pipes, node_at_m, at_m, ground_m)

    free_m = np.interp(at_m, node_at_m, network.nodes.head_m[nodes]) - ground_m
    own_m = network.nodes.req_m - np.nan_to_num(network.nodes.rise_m)
    at_ends = [values[nodes] for values in (own_m, network.nodes.free_m)]
    req_m, end_free_m = (np.minimum(values[:-1], values[1:]) for values in at_ends)
    least_m = np.minimum.reduceat(free_m, np.cumsum(counts) - counts)
    low = least_m < np.minimum(req_m, end_free_m) - NOTABLE_DIP_M
    network.pipes.take(pipes).report(journal, HIGH_POINT, low, free_m=least_m, req_m=req_m)
    return profile
