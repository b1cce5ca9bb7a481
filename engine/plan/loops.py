"""The loops of a network as a person sees them: the faces of the drawing, taken clockwise."""

import heapq
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from ..base.arrays import (
    Bools,
    Floats,
    Geometries,
    Ints,
    components,
    least_in_group,
    spread,
    sum_by,
)
from ..base.journal import Journal, info
from .lines import Lines, crossings
from .network import Network
from .numbering import reading_order
from .polygons import valid_polygons
from .rings import NOT_IN_A_LOOP, loop_runs, spanning_forest

# A step is a pipe walked one way: 2 * row along its line, 2 * row + 1 against it.
Walk = list[int]

SLIVER_HALF_WIDTH_M = 1.0

LOOPS_OVERLAP = info(
    "loops_overlap",
    "Some pipes cross without joining, so "
    "{count:# loop is the shortest circuit|# loops are the shortest circuits} through those pipes "
    "rather than {count:a face|faces} of the plan.",
)


@dataclass(frozen=True)
class Loops:
    walks: list[Walk]
    shapes: Geometries  # None for a path between two stated heads

    def __len__(self) -> int:
        return len(self.walks)

    def steps(self) -> tuple[Ints, Ints]:
        """All the walks end to end: each step's loop, and the step."""
        loop = spread(np.array([len(walk) for walk in self.walks], int))[0]
        return loop, np.array([step for walk in self.walks for step in walk], int)

    def matrix(self, pipes: int) -> sparse.csr_matrix:
        """Loops by pipes: 1 where the pipe runs clockwise in the loop, -1 where it runs against."""
        loop, steps = self.steps()
        return sparse.csr_matrix((signs_of(steps), (loop, steps // 2)), shape=(len(self), pipes))


def signs_of(steps: Ints) -> Floats:
    return 1.0 - 2 * (steps % 2)


def _tails_of(network: Network) -> Ints:
    """The node that each step leaves; the node it reaches is that of step ^ 1."""
    return np.column_stack([network.start, network.end]).ravel()


def nodes_along(network: Network, walk: Walk) -> Ints:
    """The nodes that a walk passes, its last one included."""
    steps = np.array([*walk, walk[-1] ^ 1])
    return np.where(steps % 2, network.end[steps // 2], network.start[steps // 2])


def find_loops(network: Network, journal: Journal) -> Loops:
    looped = loop_runs(network) != NOT_IN_A_LOOP
    if not looped.any():
        return Loops([], np.empty(0, object))
    lines = Lines(network.pipes.geometry)
    area_m2 = _swept_area_m2(lines)
    flat = _without_crossings(network, looped)
    walks = _faces(network, lines, area_m2, flat)
    if walks is None:  # lines that run along each other leave the order round a node unclear
        flat = looped & np.isin(np.arange(len(looped)), spanning_forest(network)[2])
        walks = []
    journal.advance()
    circuits = _shortest_circuits(network, flat, looped & ~flat, journal)
    if circuits:
        journal.add(LOOPS_OVERLAP, count=len(circuits))
    tails = _tails_of(network)
    walks = [_tidied(walk, area_m2, tails) for walk in walks + circuits]
    shapes = _shapes(lines, walks)
    order = reading_order(shapes)
    return Loops([walks[row] for row in order], shapes[order])


def _swept_area_m2(lines: Lines) -> Floats:
    """Each step's term of the shoelace formula; a clockwise walk sums to less than 0."""
    x, y = (lines.xy - lines.xy.mean(axis=0)).T
    within = np.diff(lines.line_of_vertex) == 0
    terms = (x[:-1] * y[1:] - x[1:] * y[:-1])[within] / 2
    area_m2 = sum_by(lines.line_of_vertex[1:][within], terms, len(lines))
    return np.column_stack([area_m2, -area_m2]).ravel()


def _without_crossings(network: Network, looped: Bools) -> Bools:
    """Leave out one pipe of each crossing pair, by preference one that crosses many."""
    rows = np.flatnonzero(looped)
    one, other, _ = crossings(network.pipes.geometry[rows])
    crossed = np.bincount(np.append(one, other), minlength=len(rows))
    flat = looped.copy()
    for pair in sorted(zip(one, other, strict=True), key=lambda pair: -crossed[list(pair)].max()):
        if flat[rows[list(pair)]].all():
            flat[rows[max(pair, key=lambda row: (crossed[row], row))]] = False
    return flat


def _faces(network: Network, lines: Lines, area_m2: Floats, flat: Bools) -> list[Walk] | None:
    """The faces of the drawing, each found by always turning right; None if it is not flat."""
    steps, tails = np.flatnonzero(np.repeat(flat, 2)), _tails_of(network)
    near, far = lines.xy[lines.first], lines.xy[lines.last]
    leaving = np.stack([lines.xy[lines.first + 1] - near, lines.xy[lines.last - 1] - far], axis=1)
    x, y = leaving.reshape(-1, 2)[steps].T
    # Pipes on one route must come in opposite orders at its two ends.
    twins = np.where(tails[steps] < tails[steps ^ 1], steps, -steps)
    ordered = steps[np.lexsort((twins, np.arctan2(y, x).round(9), tails[steps]))]
    firsts = np.flatnonzero(np.diff(tails[ordered], prepend=-1))
    next_round = np.roll(ordered, -1)
    next_round[np.roll(firsts, -1) - 1] = ordered[firsts]
    following = dict(zip((ordered ^ 1).tolist(), next_round.tolist(), strict=True))

    walks = []
    for step in steps.tolist():
        walk = []
        while step in following:
            walk.append(step)
            step = following.pop(step)
        if walk:
            walks.append(walk)
    piece = components(network.start[flat], network.end[flat], len(network.nodes))
    walk_piece = piece[tails[[walk[0] for walk in walks]]]
    outer = set(least_in_group(walk_piece, -np.array([area_m2[walk].sum() for walk in walks])))
    inner = [walk for row, walk in enumerate(walks) if row not in outer]
    return inner if len(inner) == flat.sum() - len(network.nodes) + piece.max() + 1 else None


def _shortest_circuits(network: Network, laid: Bools, added: Bools, journal: Journal) -> list[Walk]:
    """The shortest loop through each added pipe, using only the pipes laid before it."""
    if not added.any():
        return []
    tails, length_m = _tails_of(network).tolist(), network.pipes.length_m.round(3).tolist()
    exits: dict[int, list[int]] = defaultdict(list)
    for step in np.flatnonzero(np.repeat(laid, 2)).tolist():
        exits[tails[step]].append(step)

    def way(start: int, goal: int) -> Walk | None:
        arrived_by: dict[int, int] = {}
        queue = [(0.0, start, -1)]
        while queue and goal not in arrived_by:
            distance_m, node, step = heapq.heappop(queue)
            if node not in arrived_by:
                arrived_by[node] = step
                for step in exits[node]:
                    heapq.heappush(queue, (distance_m + length_m[step // 2], tails[step ^ 1], step))
        if goal not in arrived_by:
            return None
        walk = [arrived_by[goal]]
        while tails[walk[-1]] != start:
            walk.append(arrived_by[tails[walk[-1]]])
        return walk[::-1]

    circuits = []
    for step in (2 * np.flatnonzero(added)).tolist():
        journal.advance()
        back = way(tails[step ^ 1], tails[step])
        if back is not None:
            circuits.append([step, *back])
        exits[tails[step]].append(step)
        exits[tails[step ^ 1]].append(step ^ 1)
    return circuits


def _tidied(walk: Walk, area_m2: Floats, tails: Ints) -> Walk:
    """Clockwise, from the node nearest the source, and without pipes walked there and back."""
    taken = set(walk)
    walk = [step for step in walk if step ^ 1 not in taken]
    if area_m2[walk].sum() > 1e-3:
        walk = [step ^ 1 for step in reversed(walk)]
    first = int(tails[walk].argmin())
    return walk[first:] + walk[:first]


def _shapes(lines: Lines, walks: list[Walk]) -> Geometries:
    def vertices(step: int) -> Ints:
        rows = np.arange(lines.first[step // 2], lines.last[step // 2] + 1)
        return rows[::-1] if step % 2 else rows

    rings = [np.concatenate([vertices(step) for step in walk]) for walk in walks]
    ring = np.repeat(np.arange(len(rings)), [len(rows) for rows in rings])
    outlines = shapely.linearrings(lines.xy[np.concatenate(rings)], indices=ring)
    shapes = valid_polygons(shapely.polygons(outlines))
    for row in np.flatnonzero(~(shapely.area(shapes) > SLIVER_HALF_WIDTH_M**2)):
        shapes[row] = shapely.buffer(lines.geometry[walks[row][0] // 2], SLIVER_HALF_WIDTH_M)
    return shapes
