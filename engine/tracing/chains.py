"""Chosen steps as runs from fork to fork, and those as the lines of pipes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Geometries
from .homes import Coverage
from .streets import StreetGraph

STRAIGHT_DEGREES = 35.0
SHORTEST_CUT_M = 60.0
NOTABLE_RELIEF_M = 3.0
MOST_FALL_M = 12.0  # along one pipe, so that a pressure zone can end near where it should


def neighbours_of(graph: StreetGraph, steps: Bools) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for one, other in zip(graph.start[steps].tolist(), graph.end[steps].tolist(), strict=True):
        found.setdefault(one, []).append(other)
        found.setdefault(other, []).append(one)
    return found


def turn_degrees(xy: Floats, before: int, node: int, after: int) -> float:
    arriving, leaving = (complex(*(xy[b] - xy[a])) for a, b in ((before, node), (node, after)))
    return round(abs(float(np.angle(leaving * arriving.conjugate(), deg=True))), 3)


def chains_of(graph: StreetGraph, steps: Bools, stops: Bools) -> list[list[int]]:
    """The nodes of each run between forks, ends and stops."""
    neighbours, chains = neighbours_of(graph, steps), []
    is_end = (stops | (graph.degree(steps) != 2)).tolist()
    walked: set[tuple[int, int]] = set()
    for first in sorted(neighbours):
        for second in neighbours[first] if is_end[first] else ():
            chain = [first, second]
            if (first, second) not in walked:
                while not is_end[chain[-1]]:
                    chain.append(sum(neighbours[chain[-1]]) - chain[-2])
                walked.add((chain[-1], chain[-2]))
                chains.append(chain)
    return chains


def steps_along(graph: StreetGraph, chain: list[int]) -> list[int]:
    return [graph.step_between[pair] for pair in pairwise(chain)]


def without_idle_tips(graph: StreetGraph, steps: Bools, stays: Bools, reach: Coverage) -> Bools:
    """Dead ends are cut back for as long as everybody is still served."""
    steps, neighbours = steps.copy(), neighbours_of(graph, steps)
    counts = reach.counts((graph.degree(steps) > 0) | stays)
    tips = [node for node in sorted(neighbours) if len(neighbours[node]) == 1]
    for tip in tips:
        homes = reach.homes_at(tip)
        if len(neighbours[tip]) == 1 and not stays[tip] and (counts[homes] > 1).all():
            counts[homes] -= 1
            other = neighbours[tip].pop()
            neighbours[other].remove(tip)
            steps[graph.step_between[tip, other]] = False
            tips += [other] * (len(neighbours[other]) == 1)
    return steps


def in_reaches(
    xy: Floats, chain: list[int], longest_m: float, load: Floats, ground_m: Floats
) -> Iterator[list[int]]:
    """Cuts a run at a notable crest or hollow, and where it is too long or `load` exceeds 1."""
    along_m = np.append(0, np.cumsum(np.hypot(*np.diff(xy[chain], axis=0).T)))
    is_ring, heights_m = chain[0] == chain[-1], ground_m[chain]
    inner = np.flatnonzero(
        np.minimum(along_m, along_m[-1] - along_m) >= (0.1 if is_ring else SHORTEST_CUT_M)
    )
    ends_m = heights_m[[0, -1]]
    beyond_m = np.nan_to_num(np.maximum(heights_m - ends_m.max(), ends_m.min() - heights_m))[inner]
    pieces = max(along_m[-1] / longest_m, load[chain].sum(), 2 * is_ring)
    pieces = max(pieces, np.nan_to_num(np.ptp(heights_m)) / MOST_FALL_M)
    if len(inner) and beyond_m.max() > NOTABLE_RELIEF_M:
        cut = inner[beyond_m.round(3).argmax()]
    elif len(inner) and pieces > 1:
        wanted_m = along_m[-1] * (np.ceil(pieces) // 2) / np.ceil(pieces)
        cut = inner[np.abs(along_m[inner] - wanted_m).round(3).argmin()]
    else:
        yield chain
        return
    for half in (chain[: cut + 1], chain[cut:]):
        yield from in_reaches(xy, half, longest_m, load, ground_m)


def lines_of(paths: list[Floats]) -> Geometries:
    return shapely.simplify(
        np.array([*map(shapely.linestrings, paths)], object), 0.01, preserve_topology=False
    )
