"""The fewest isolation valves that keep each repair section within its limits.

The mains are cut into pieces wherever a valve could stand. Sections then grow piece by piece from
the far ends, and any two neighbours that can be one section are made one. So no valve is left that
could be spared.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import compress, pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import Bools, Floats, Ints, components, sum_by
from ..base.journal import Journal
from ..norms.in_force import norm
from .levels import Levels
from .samples import Samples

FROM_A_NODE_M = 1.5  # where a valve stands in a node's chamber, or beside a hydrant
LEAST_APART_M = 6.0  # of two places for a valve
PIECES_IN_A_LIMIT = 4
Places = tuple[Ints, Floats]  # pipes, and distances along them


@dataclass(frozen=True, eq=False)
class Pieces:
    """Stretches of pipe in their order, and the blocks that they make: what no valve can part."""

    pipe: Ints
    from_m: Floats
    to_m: Floats
    block: Ints
    node_block: Ints
    joints: Ints  # the stretches that begin where a valve stands, or may stand
    is_own: Bools  # by joint: the user's valve stands there
    is_needed: Bools  # by joint: a valve must

    def holding(self, pipe: Ints, along_m: Floats) -> Ints:
        span_m = self.to_m.max() + 1
        starts_m = self.pipe * span_m + self.from_m
        return np.searchsorted(starts_m, pipe * span_m + along_m, side="right") - 1


def pieces_of(levels: Levels, valves: Places, hydrants: Places, most_ls: float) -> Pieces:
    samples = levels.samples
    network, pipes, lengths_m = samples.network, samples.network.pipes, samples.lines.length_m
    own, beside = (defaultdict[int, list[float]](list) for _ in range(2))
    crossed = set(levels.crossed[0].tolist())
    for found, (rows, along_m) in ((own, valves), (beside, hydrants)):
        for row, at_m in zip(rows.tolist(), along_m.tolist(), strict=True):
            found[row].append(at_m)
    stretches: list[tuple[int, float, float, bool, bool]] = []
    for row, length_m in enumerate(lengths_m.tolist()):
        cuts = {min(max(one, 0.001), length_m - 0.001): (True, True) for one in own[row]}
        stub_m, is_shut = min(FROM_A_NODE_M, length_m / 3), not network.is_open[row]
        if samples.is_laid[row]:
            is_twin = pipes.lines[row] > 1
            count = int(np.nan_to_num(pipes.path_ls[row]) / most_ls * PIECES_IN_A_LIMIT)
            inner = [one + FROM_A_NODE_M for one in beside[row]]
            inner += np.linspace(0, length_m, count + 2)[1:-1].tolist()
            if row in crossed:
                inner = [
                    *compress(inner, levels.has_room(np.full(len(inner), row), np.array(inner)))
                ]
            for at_m in (stub_m, length_m - stub_m)[: 2 - is_shut]:
                if all(abs(at_m - one) > stub_m for one in own[row]):
                    cuts[at_m] = (False, is_twin or is_shut)
            for at_m in () if is_twin or is_shut else inner:
                if at_m < length_m and all(abs(at_m - one) >= LEAST_APART_M for one in cuts):
                    cuts[at_m] = (False, False)
        edges = [0.0, *sorted(cuts), length_m]
        stretches += [
            (row, first, last, *cuts.get(first, (False, False))) for first, last in pairwise(edges)
        ]
    pipe, from_m, to_m, is_own, is_needed = map(np.array, zip(*stretches, strict=True))
    count, heads = len(network.nodes), np.flatnonzero(from_m == 0)
    tails = np.append(heads[1:], len(pipe)) - 1
    # A closed pipe with no valve of its own still parts its two nodes.
    joins = network.is_open | (heads != tails)
    block = components(
        count + np.append(heads, tails[joins]),
        np.append(network.start, network.end[joins]),
        count + len(pipe),
    )
    joints = np.flatnonzero(from_m > 0)
    return Pieces(
        pipe, from_m, to_m, block[count:], block[:count], joints, is_own[joints], is_needed[joints]
    )


class Sectioning:
    """A block's load is its demand and its hydrants."""

    def __init__(self, samples: Samples, pieces: Pieces, hydrants: Places, most_ls: float) -> None:
        network, pipes, nodes = samples.network, samples.network.pipes, samples.network.nodes
        self._pieces, count = pieces, int(max(pieces.block.max(), pieces.node_block.max())) + 1
        length_m, path_ls = pieces.to_m - pieces.from_m, np.nan_to_num(pipes.path_ls)
        along_ls = np.minimum(np.nan_to_num(nodes.spread_ls), network.sum_at_nodes(path_ls / 2))
        at_nodes_ls = (np.nan_to_num(nodes.demand_ls) - along_ls) * ~(nodes.store_m3 > 0)
        share = length_m / samples.lines.length_m[pieces.pipe]
        demand_ls = sum_by(pieces.block, path_ls[pieces.pipe] * share, count)
        demand_ls += sum_by(pieces.node_block, at_nodes_ls, count)
        hydrants_in = np.bincount(pieces.block[pieces.holding(*hydrants)], minlength=count)
        self._load = (demand_ls + 1j * hydrants_in).tolist()
        self._limit = complex(most_ls, norm().section_hydrants)
        self._is_pipe = ~np.isin(np.arange(count), pieces.node_block)
        can_burst = network.is_open & ~pipes.is_device
        is_long = (length_m > FROM_A_NODE_M + 1e-6) & can_burst[pieces.pipe]
        self._is_pipe |= sum_by(pieces.block, 1.0 * is_long, count) > 0
        self.is_node = ~self._is_pipe
        self._ends = ends = pieces.block[pieces.joints - 1], pieces.block[pieces.joints]
        is_open = network.is_open[pieces.pipe[pieces.joints]]
        self._ways: list[list[int]] = [[] for _ in range(count)]  # that water can take
        self._free: list[list[int]] = [[] for _ in range(count)]  # where no valve must stand
        for one, other, passes, is_needed in zip(*ends, is_open, pieces.is_needed, strict=True):
            for ways in [self._ways] * int(passes) + [self._free] * (not is_needed):
                ways[one].append(int(other))
                ways[other].append(int(one))
        span_m = sum_by(pieces.block, length_m, count) + 0.01
        first, second = (one[is_open] for one in ends)
        graph = sparse.csr_matrix((span_m[first] + span_m[second], (first, second)), (count, count))
        self._sources = set(pieces.node_block[network.is_source].tolist())
        self._depth = csgraph.dijkstra(graph, False, [*self._sources], min_only=True).tolist()
        self._alone: dict[int, complex] = {}

    def _cut(self, section: Collection[int]) -> complex:
        """Its own load, and that of all which it parts from the sources."""
        depth, load = self._depth, self._load
        cut, lost, fed = sum(load[one] for one in section), set(section), set[int]()
        # A block that is nearer to a source than the whole section does not depend on it.
        nearest = min(depth[one] for one in section)
        for start in (other for one in section for other in self._ways[one]):
            if start in lost or start in fed:
                continue
            seen, heap = {start}, [(depth[start], start)]
            while heap and not (heap[0][0] <= nearest or heap[0][1] in fed):
                for other in self._ways[heappop(heap)[1]]:
                    if other not in seen and other not in lost:
                        seen.add(other)
                        heappush(heap, (depth[other], other))
            (fed if heap else lost).update(seen)
            cut += 0 if heap else sum(load[one] for one in seen)
        return complex(cut)

    def _holds(self, section: Collection[int]) -> bool:
        """Where a burst cuts off too much whatever the valves, only its own load is limited."""
        own = sum(self._load[one] for one in section)
        if own.real > self._limit.real or own.imag > self._limit.imag:
            return False
        cut = self._cut(section)
        for measure in ("real", "imag"):
            limit = getattr(self._limit, measure)
            for one in section if getattr(cut, measure) > limit else ():
                if one not in self._alone:
                    self._alone[one] = self._cut([one])
                if self._is_pipe[one] and getattr(self._alone[one], measure) <= limit:
                    return False
        return True

    def sections(self, apart: Collection[int], journal: Journal) -> Ints:
        """Each block's section. The blocks that are to be kept `apart` join no other."""
        depth, section = self._depth, [-1] * len(self._load)
        members: dict[int, list[int]] = {}
        barred = {*apart, *(one for one, it in enumerate(depth) if it == np.inf)}
        for seed in sorted(range(len(section)), key=lambda one: -round(depth[one], 3)):
            if section[seed] >= 0:
                continue
            journal.advance()
            section[seed], members[seed], tried = seed, [seed], set(barred)
            while seed not in barred:
                shared = Counter(
                    other
                    for one in members[seed]
                    for other in self._free[one]
                    if section[other] < 0 and other not in tried
                )
                if not shared:
                    break
                best = min(
                    shared,
                    key=lambda one: (len(self._free[one]) - 2 * shared[one], -depth[one], one),
                )
                tried.add(best)
                if self._holds([*members[seed], best]):
                    section[best] = seed
                    members[seed].append(best)
        joints = [(one, other) for one, others in enumerate(self._free) for other in others]
        has_merged = True
        while has_merged:
            has_merged = False
            for one, other in joints:
                ours, theirs = section[one], section[other]
                is_free = ours < theirs and one not in barred and other not in barred
                if is_free and self._holds(members[ours] + members[theirs]):
                    for block in members[theirs]:
                        section[block] = ours
                    members[ours] += members.pop(theirs)
                    has_merged = True
        return np.array(section)

    def valves(self, section: Ints) -> Places:
        """The new ones."""
        pieces = self._pieces
        parts = section[self._ends[0]] != section[self._ends[1]]
        joints = pieces.joints[(parts | pieces.is_needed) & ~pieces.is_own]
        return pieces.pipe[joints], pieces.from_m[joints]
