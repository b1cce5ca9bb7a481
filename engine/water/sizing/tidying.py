"""Sizes as an engineer would order them: a short range, stepping down away from the source.

Both rules only enlarge. Each gives, for every pipe of a model, the least size index that it allows.
"""

import numpy as np

from ...base.arrays import Bools, Floats, Ints, least_in_group
from ...columns import Pipes
from ...norms.in_force import norm
from ..network.model import Model
from .size_options import SizeOptions

FEWEST_SIZES = 4
WORTH_A_SIZE, PIPES_PER_SIZE = 0.01, 6  # one more size must save this share of the pipes' cost
STILL_M3S = 1e-5


def _reaching_size(options: SizeOptions, dn_mm: Floats) -> Ints:
    return np.minimum((options.dn_mm < dn_mm[:, None] - 1e-6).sum(axis=1), options.largest)


def stepped_down(model: Model, flow_m3s: Floats, options: SizeOptions, may_grow: Bools) -> Ints:
    """In the peak hour, the largest pipe into a node is no smaller than any that leaves it."""
    pipes, count = model.pipes, len(model.is_known)
    upper, lower = np.where(flow_m3s > 0, [model.start, model.end], [model.end, model.start])
    rows, lines = np.flatnonzero(np.abs(flow_m3s) > STILL_M3S), np.sqrt(pipes.lines)
    size_mm = np.where(pipes.is_device, np.inf, pipes.dn_mm * lines)
    chief = np.full(count, -1)
    widest = rows[least_in_group(lower[rows], -size_mm[rows], -np.abs(flow_m3s[rows]).round(7))]
    chief[lower[widest]] = widest
    rows = rows[may_grow[rows] & ~model.supply.network.is_source[upper[rows]]]
    rows = rows[(chief[upper[rows]] >= 0) & may_grow[chief[upper[rows]]]]
    feeder, wanted_mm = chief[upper[rows]], pipes.dn_mm.copy()
    while True:
        before_mm = wanted_mm.copy()
        np.maximum.at(
            wanted_mm, feeder, wanted_mm[rows] * np.minimum(lines[rows] / lines[feeder], 1)
        )
        if np.array_equal(before_mm, wanted_mm, equal_nan=True):
            return _reaching_size(options, np.where(may_grow, wanted_mm, 0))


def in_a_short_range(pipes: Pipes, options: SizeOptions, may_grow: Bools) -> Ints:
    """Each material keeps its least and greatest size, and those between that cost least.

    It has about one size for each `size_step` of the norm between the two, and more where there
    are pipes enough to pay for them.
    """
    wanted_mm = np.zeros(len(pipes))
    for material in sorted(set(pipes.material[may_grow])) if norm().size_step > 1 else ():
        rows = may_grow & (pipes.material == material)
        sizes_mm, place = np.unique(pipes.dn_mm[rows], return_inverse=True)
        steps = np.log(sizes_mm[-1] / sizes_mm[0]) / np.log(norm().size_step)
        if len(sizes_mm) > (most := max(FEWEST_SIZES, 1 + round(steps))):
            size_index = [_reaching_size(options, np.full(len(pipes), one)) for one in sizes_mm]
            costs = [
                (options.at(options.cost_per_m, one) * pipes.laid_m)[rows] for one in size_index
            ]
            cost = np.array([np.bincount(place, one) for one in costs], float)
            total, kept = _cheapest_range(cost, most)
            for more in range(most + 1, min(len(sizes_mm), rows.sum() // PIPES_PER_SIZE) + 1):
                if (wider := _cheapest_range(cost, more))[0] > (1 - WORTH_A_SIZE) * total:
                    break
                total, kept = wider
            wanted_mm[rows] = sizes_mm[kept[np.searchsorted(kept, place)]]
    return _reaching_size(options, wanted_mm)


def _cheapest_range(cost: Floats, most: int) -> tuple[float, Ints]:
    """`cost[new, old]` is that of laying all the pipes of one size in another."""
    count = len(cost)
    best = {0: (cost[0, 0], [0])}
    for _ in range(most - 1):
        best = {
            new: min(
                (total + cost[new, last + 1 : new + 1].sum(), [*kept, new])
                for last, (total, kept) in best.items()
                if last < new
            )
            for new in range(min(best) + 1, count)
        }
    return float(best[count - 1][0]), np.array(best[count - 1][1])
