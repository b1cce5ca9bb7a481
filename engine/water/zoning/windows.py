"""The heads at which each node and each pipe can be served.

Zones are made of elements: the nodes, and after them the pipes. A zone's level is its head with no
draw. It must be high enough to leave an allowance for the losses, and low enough for the night.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints, max_by, or_else, spread, sum_by
from ...columns import Buildings
from ...norms.in_force import norm
from ...plan.network import Network
from ..network.required_heads import HeadSettings, served_storeys
from ..network.served_ground import ServedGround, needs_m

PEAK_SHARE = 0.4  # of the allowance, which is for a fire's losses
FULL_PIPE_M = 2.0
PEOPLE_PER_HOME, GUESSED_HOMES = 3.0, 8


@dataclass(frozen=True)
class Homes:
    """Buildings; or, where those are not known, even steps from a pipe's lowest to its highest."""

    pipe: Ints
    ground_m: Floats
    count: Floats
    buildings: Buildings | None = None
    req_m: Floats | None = None  # of each building


def homes_of(network: Network, served: ServedGround | None, heads: HeadSettings) -> Homes:
    pipes = network.pipes
    if served is not None and isinstance(served.homes, Buildings):
        rows = np.flatnonzero(served.is_near & ~np.isnan(served.ground_m))
        return Homes(
            served.pipe[rows],
            served.ground_m[rows],
            np.ones(len(rows)),
            served.homes.take(served.owner[rows]),
            needs_m(network, served, heads)[rows],
        )
    pipe, place = spread(
        GUESSED_HOMES * (~np.isnan(pipes.high_m + pipes.low_m) & heads.heads_at_homes)
    )
    ground_m = pipes.low_m[pipe] + (pipes.high_m - pipes.low_m)[pipe] * place / (GUESSED_HOMES - 1)
    path_ls = np.nan_to_num(pipes.path_ls)
    people = path_ls / (path_ls.sum() or 1) * np.nansum(network.nodes.residents)
    return Homes(pipe, ground_m, np.maximum(people[pipe] / PEOPLE_PER_HOME, 1) / GUESSED_HOMES)


@dataclass(frozen=True, eq=False)
class Windows:
    """By element, the levels that the street itself allows; and by home, those that it does."""

    network: Network
    least_m: Floats
    most_m: Floats
    homes: Homes
    home_least_m: Floats
    home_most_m: Floats

    @cached_property
    def home_element(self) -> Ints:
        return len(self.network.nodes) + self.homes.pipe

    @cached_property
    def ends(self) -> Ints:
        """A row of pipes' elements, and one of the node at an end of each."""
        network, rows = self.network, np.flatnonzero(self.network.carries_water)
        return np.array(
            [
                np.tile(len(network.nodes) + rows, 2),
                np.append(network.start[rows], network.end[rows]),
            ]
        )

    @cached_property
    def draw_ls(self) -> Floats:
        return np.append(
            np.nan_to_num(self.network.nodes.demand_ls), np.zeros(len(self.network.pipes))
        )

    def outliers(self, level_m: Floats | float) -> tuple[Bools, Bools]:
        """The homes that are too high for their level, and those that are too low."""
        return self.home_least_m > level_m, self.home_most_m < level_m

    def by_element(self, values: Floats) -> Floats:
        return sum_by(self.home_element, values, len(self.least_m))


def windows_of(
    network: Network, homes: Homes, heads: HeadSettings, allowance_m: float, spare_m: float
) -> Windows:
    """Of a network with its heads. `spare_m` is wanted over the required head besides."""
    nodes, pipes, count = network.nodes, network.pipes, len(network.pipes)
    in_peak_m = PEAK_SHARE * allowance_m + spare_m
    own_m = nodes.req_m - np.nan_to_num(nodes.rise_m)
    in_fire_m = np.minimum(own_m, heads.first_storey_m) + allowance_m
    serves = nodes.serves | (nodes.demand_ls > 0)
    most_m = np.where(serves, nodes.elev_m + heads.max_free_m, np.inf)
    least_m = nodes.elev_m + np.where(serves, np.maximum(own_m + in_peak_m, in_fire_m), FULL_PIPE_M)
    least_m = np.where(network.is_source & ~serves, nodes.elev_m, np.minimum(least_m, most_m))

    ends, has_homes = np.array([network.start, network.end]), np.isin(np.arange(count), homes.pipe)
    ground_m = np.where(np.isnan(nodes.head_set), nodes.elev_m, -np.inf)[ends].max(axis=0)
    full_m = np.fmax(ground_m, pipes.crest_m if heads.heads_at_homes else np.nan)
    along_least_m = np.where(
        has_homes, np.fmax(least_m[ends].max(axis=0), full_m + FULL_PIPE_M), full_m
    )
    along_most_m = np.where(has_homes, np.maximum(most_m[ends].min(axis=0), along_least_m), np.inf)

    # The tanks and stated sources of one part work together, at the highest of their levels.
    stated_m = max_by(
        network.part,
        np.where(nodes.head_set > -np.inf, np.fmax(nodes.head_set, nodes.head_max), np.nan),
        len(nodes),
    )
    stated_m = np.where(network.is_source, stated_m[network.part], np.nan)
    pipe, storeys = (
        homes.pipe,
        np.fmin(pipes.home_st, served_storeys(network, nodes.storeys)[ends].max(axis=0)).clip(1),
    )
    req_m, top_m = heads.for_storeys_m(storeys)[pipe], pipes.home_m[pipe]
    if homes.req_m is not None:
        req_m, top_m = homes.req_m, homes.ground_m
    req_m = or_else(np.fmax(*nodes.req_set[ends])[pipe], req_m)
    home_least_m = np.maximum(
        np.fmin(homes.ground_m, top_m) + req_m + in_peak_m,
        homes.ground_m + np.minimum(req_m, heads.first_storey_m) + allowance_m,
    )
    home_most_m = homes.ground_m + heads.max_free_m
    return Windows(
        network,
        np.append(or_else(stated_m, least_m), along_least_m),
        np.append(or_else(stated_m, most_m), along_most_m),
        homes,
        np.minimum(home_least_m, home_most_m),
        home_most_m,
    )


def outliers_allowed(homes: Homes) -> tuple[float, float]:
    """How many may have house boosters, and how many house valves."""
    percents = norm().boosted_homes_percent, norm().reduced_homes_percent
    boosted, reduced = (
        max(one / 100 * homes.count.sum(), norm().few_homes * (one > 0)) for one in percents
    )
    return boosted, reduced
