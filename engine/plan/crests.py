"""The ground between the ends of a water pipe, as it bears on the heads."""

import numpy as np

from ..base.arrays import Floats, max_by
from ..base.journal import Journal
from ..norms.in_force import norm
from .ground import Terrain, ground_along
from .network import Network

STEP_M = 20.0  # between samples of the ground, where there are not too many
MOST_SAMPLES = {True: 200_000, False: 6000}  # from a DEM, and from contours, which are slow to read
NOTABLE_M = 0.05
GROUND_COLUMNS = ("high_m", "low_m", "home_m", "crest_m")


def with_crests(network: Network, terrain: Terrain, journal: Journal) -> Network:
    """The head that keeps each pipe full, if its lower end has it.

    That is the ground of a summit. Otherwise it is where a line from the upper end, clear of the
    ground all the way, comes down. From a stated head that line need only clear the pipe.
    """
    pipes, nodes = network.pipes, network.nodes
    if not terrain.is_given:
        return network
    step_m = max(STEP_M, pipes.length_m.sum() / MOST_SAMPLES[terrain.dem is not None])
    counts = np.ceil((pipes.length_m / step_m).round(4)).astype(int) + 2
    ends_m = nodes.elev_m[network.start], nodes.elev_m[network.end]
    pipe, share, ground_m = ground_along(pipes.geometry, ends_m, counts, terrain, journal.aside())
    falls = ends_m[0] >= ends_m[1]
    upper, share = (
        np.where(falls, network.start, network.end),
        np.where(falls[pipe], share, 1 - share),
    )
    top_m = np.fmax(nodes.elev_m, nodes.own("head_set"))[upper]
    ground_m = ground_m - nodes.is_own("head_set")[upper][pipe] * norm().frost_m
    down_to_m = top_m[pipe] + (ground_m - top_m[pipe]) / np.maximum(share, 1e-9)
    summit_m = max_by(pipe, ground_m, len(pipes))
    crest_m = np.fmin(summit_m, max_by(pipe, down_to_m, len(pipes)))
    counts = (crest_m > np.minimum(*ends_m) + NOTABLE_M) & ~(pipes.is_device | pipes.is_from_model)
    return network.with_pipes(pipes.updated(crest_m=np.where(counts, crest_m.round(3), np.nan)))


def with_ground_moved(network: Network, before_m: Floats) -> Network:
    """Where the nodes' ground has changed, what is stored of the ground beside them follows."""
    change_m = np.nan_to_num(network.nodes.elev_m - before_m)
    if not (np.abs(change_m) > NOTABLE_M).any():
        return network
    pipes, mean_m = network.pipes, (change_m[network.start] + change_m[network.end]) / 2
    moved = {name: (getattr(pipes, name) + mean_m).round(3) for name in GROUND_COLUMNS}
    return network.with_pipes(pipes.updated(**moved))
