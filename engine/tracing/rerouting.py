"""The search for the cheapest tree of sewers, by simulated annealing.

A move sends the sewage of one node another way, along a random walk through the streets. Walks from
the foot of a lift station are tried often and keep to low ground, as only a long one can avoid it.
"""

import math

import numpy as np

from ..base.journal import Journal
from .chains import neighbours_of
from .drainage import DrainageTree

MOVES_PER_FORK, MOST_MOVES = 220, 90_000
FIRST_HEAT_M3, LAST_HEAT_M3 = 300.0, 1.5  # the rise in cost that is often accepted, as digging
STAGES = 40
ESCAPE_SHARE = 0.2  # of the moves, while there are stations
GO_ON, GO_ON_ESCAPING = 0.4, 0.8  # the chance that a walk passes a fork where it could end
MOST_FORKS = 14
AHEAD_STEPS, UPHILL_M = 4, 2.0


class _Walker:
    def __init__(self, tree: DrainageTree, seed: int) -> None:
        self._tree, self._random = tree, np.random.default_rng(seed)
        self._numbers: list[float] = []
        self.neighbours = neighbours_of(tree.graph, ~tree.graph.is_piped)

    def chance(self) -> float:
        if not self._numbers:
            self._numbers = self._random.random(4096).tolist()
        return self._numbers.pop()

    def one_of(self, nodes: list[int]) -> int:
        return nodes[int(self.chance() * len(nodes))]

    def _highest_ahead_m(self, node: int, after: int) -> float:
        ground_m = self._tree.ground_m
        high_m = ground_m[after]
        for _ in range(AHEAD_STEPS):
            if len(others := self.neighbours[after]) != 2:
                break
            node, after = after, sum(others) - node
            high_m = max(high_m, ground_m[after])
        return high_m

    def walk(self, node: int, is_escape: bool) -> tuple[list[int], list[int]] | None:
        """A new path from the node, and the way down from its end."""
        tree, path, seen, forks = self._tree, [node], {node}, 0
        has_left = False
        while forks < MOST_FORKS:
            options = [one for one in self.neighbours[node] if one not in seen]
            if len(path) == 1 and not is_escape:
                options = [one for one in options if one != tree.below[node]]
            if not options:
                return None
            after = self.one_of(options)
            if is_escape and len(options) > 1:
                after = min(
                    options,
                    key=lambda one: (
                        self._highest_ahead_m(path[-1], one)
                        + UPHILL_M * math.log(self.chance() + 1e-12)
                    ),
                )
            has_left, node = has_left or after != tree.below[node], after
            is_outlet = tree.below[node] < 0
            if is_outlet or len(self.neighbours[node]) > 2:
                forks += 1
                ends = self.chance() > (GO_ON_ESCAPING if is_escape else GO_ON)
                may_end = has_left and (is_outlet or (ends and tree.leaving[node].load))
                if may_end and seen.isdisjoint(onward := tree.way_down(node)):
                    return path, onward
                if is_outlet:
                    return None
            path.append(node)
            seen.add(node)
        return None


def improve(tree: DrainageTree, seed: int, journal: Journal, is_warm: bool = False) -> None:
    """A tree that `is_warm` has been searched before, and is given half the moves."""
    walker, leaving = _Walker(tree, seed), tree.leaving
    movable = [node for node in sorted(walker.neighbours) if tree.below[node] >= 0]
    forks = [node for node in movable if len(walker.neighbours[node]) > 2]
    moves = (
        min(MOVES_PER_FORK * sum(leaving[node].load > 0 for node in forks), MOST_MOVES) // STAGES
    )
    for stage in range(0, STAGES if moves else 0, 1 + is_warm):
        journal.advance(stage / STAGES)
        heat_m3 = FIRST_HEAT_M3 * (LAST_HEAT_M3 / FIRST_HEAT_M3) ** (stage / (STAGES - 2))
        heat = heat_m3 * tree.prices.digging * (stage < STAGES - 2)
        piped = [node for node in movable if leaving[node].load]
        pools = [piped, [node for node in forks if leaving[node].load] or piped]
        feet = [tree.climb_at(node)[0] for node in piped if leaving[node].is_station]
        for _ in range(moves):
            is_escape = bool(feet) and walker.chance() < ESCAPE_SHARE
            node = walker.one_of(feet if is_escape else pools[walker.chance() < 0.5])
            if leaving[node].load and (found := walker.walk(node, is_escape)):
                change, undo = tree.reroute(*found)
                if change > 1e-3 - heat * math.log(walker.chance() + 1e-12):
                    tree.undo(undo)
