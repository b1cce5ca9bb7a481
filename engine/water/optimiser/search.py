"""The search: good flows first, with pipes of mixed sizes; then whole sizes near those.

It ends when neither finds anything more, or when time is up.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.sparse import csgraph

from ...base.arrays import Bools, Floats
from .problem import SAFETY_M, Candidate, SizingProblem
from .programme import AllowedChange, proposed
from .rerouting import Rerouting

FLOW_SHARES = (0.5, 0.35, 0.2, 0.1, 0.04)
WHOLE_FLOW_SHARE = 0.3
FAULT_SHARE = 0.02  # of the cost: what a metre of missing head counts for when comparing
PROMISING, ACCEPTED = 0.02, 0.002  # over the cost in hand
ROUTING_SHARE = 0.25  # of the time that is left, in each round
MOVES_PER_LOOP, TRIES_PER_PIPE = 12, 0.4
IDLE_CALLS, IDLE_CALLS_PER_PIPE = 3000, 10
TURNS = 24  # of the search among whole sizes, to each search among the trees
PATCH_PIPES, SWAPS, SWAPPED_PIPES = 45, 128, 3.0
LONGEST_CALL_S = 10.0
MOST_REPAIRS = 4


class TimeUpError(Exception):
    """The time limit has passed."""


class Search:
    def __init__(
        self, problem: SizingProblem, seed: int, seconds: float, show: Callable[[float], None]
    ) -> None:
        self._problem, self._random, self._show = problem, np.random.default_rng(seed), show
        self._seconds, self._began = seconds, time.monotonic()
        self._size_indices = np.arange(problem.price.shape[1])
        self._listed = self._size_indices <= problem.options.largest[:, None]
        model = problem.base.model
        self._movable = (
            ~np.isin(np.arange(len(model.start)), model.controls.links) | ~model.pipes.is_directed
        )
        self._graph = problem.base.network.graph(weight=np.ones(len(problem.base.network.pipes)))
        self.best: Candidate | None = None
        self.nearest: Candidate | None = None  # to being feasible
        self.timed_out = False
        self._improved_before: set[bytes] = set()
        self._calls = self._best_at = 0  # programmes solved; in all, and up to the best design
        self._patience = IDLE_CALLS + IDLE_CALLS_PER_PIPE * len(model.start)

    def run(self, starts: list[Floats]) -> None:
        firsts = [self._judged(size_index) for size_index in starts]
        try:
            mixed = self._settled(min(firsts, key=self._merit))
            self._made_whole(mixed)
            for turn in count():
                if turn % TURNS == 0:
                    mixed = self._rerouted(mixed, shake=min(turn, 3))
                    design = self._made_whole(mixed)
                elif turn % 6 == 5 or self.best is None:
                    design = self._made_whole(self._moved(mixed, np.inf) or mixed)
                else:
                    design = self._perturbed(self.best)
                ceiling = self.best.cost + PROMISING * abs(self.best.cost) if self.best else np.inf
                if (
                    self._merit(design) < ceiling
                    and design.size_index.tobytes() not in self._improved_before
                ):
                    self._improved_before.add(design.size_index.tobytes())
                    self._improved_locally(design)
                if self._calls > self._best_at + max(self._best_at, self._patience):
                    break
        except TimeUpError:
            self.timed_out = True

    @property
    def _left_s(self) -> float:
        return self._seconds - (time.monotonic() - self._began)

    def _merit(self, design: Candidate) -> float:
        """The cost with a penalty for missing head, by which designs are compared."""
        return design.cost + FAULT_SHARE * design.fault * abs(design.cost)

    def _judged(self, size_index: Floats) -> Candidate:
        """Solves a design, and keeps it if it is the best so far."""
        design = self._problem.judged(size_index)
        if not design.is_whole:
            return design
        while not design.fault and (self.best is None or design.cost < self.best.cost):
            if self._problem.holds_in_every_case(design):
                self.best, self._best_at = design, self._calls
                break
            earlier, design = (
                design,
                self._problem.judged(size_index),
            )  # with the cases that it failed
            if (design.fault, design.cost) == (earlier.fault, earlier.cost):
                design = replace(design, fault=SAFETY_M)
        if self.nearest is None or design.fault < self.nearest.fault:
            self.nearest = design
        return design

    def _proposed(self, design: Candidate, freedom: AllowedChange) -> tuple[Floats, float] | None:
        self._show(1 - self._left_s / self._seconds)
        self._calls += 1
        if self._left_s <= 0:
            raise TimeUpError
        return proposed(self._problem, design, freedom, min(self._left_s, LONGEST_CALL_S))

    def _within(self, design: Candidate, size_indices: float, pipes: Bools | bool = True) -> Bools:
        away = np.abs(self._size_indices - design.size_index[:, None])
        return self._listed & (away < 1 + size_indices * np.reshape(pipes, (-1, 1)))

    def _settled(
        self, design: Candidate, shares: tuple[float, ...] = (0, *FLOW_SHARES[:1] * 4, *FLOW_SHARES)
    ) -> Candidate:
        """Alternates the programme with the solver, allowing ever smaller changes of flow."""
        best = design
        for share in shares:
            found = self._proposed(
                design, AllowedChange(self._within(design, 2 if share else 99), share)
            )
            if found is not None:
                design = self._judged(found[0])
                best = min(best, design, key=self._merit)
        return best

    def _moved(self, design: Candidate, ceiling: float) -> Candidate | None:
        """Sends the water another way round one loop, and sizes for it; None if too dear."""
        ways = Rerouting(design.base.model, design.base.flows.flow_m3s[:, 0], self._movable)
        move = ways.moved(self._random)
        if move is None:
            return None
        flow_m3s, is_weak, new = move
        allowed = self._within(design, 99, ~is_weak)
        allowed[new] = self._size_indices == 0
        found = self._proposed(design, AllowedChange(allowed, 0, flow_m3s=flow_m3s, loose=is_weak))
        if found is None or found[1] > ceiling:
            return None
        return self._settled(self._judged(found[0]), FLOW_SHARES)

    def _rerouted(self, design: Candidate, shake: int) -> Candidate:
        """Tries other routes until none helps, accepting slightly dearer ones on the way.

        It starts with `shake` pairs of random moves.
        """
        model = design.base.model
        loops = len(model.start) - int((model.supply.network.node_is_fed & ~model.is_known).sum())
        for _ in range(2 * shake):
            design = self._moved(design, np.inf) or design
        best, until_s, idle = design, (1 - ROUTING_SHARE) * self._left_s, 0
        while idle < MOVES_PER_LOOP * loops and self._left_s > until_s:
            idle += 1
            moved = self._moved(design, design.cost + PROMISING * abs(design.cost))
            if moved is None:
                continue
            if self._merit(moved) < self._merit(design) + ACCEPTED * self._random.random() * abs(
                design.cost
            ):
                design = moved
            if self._merit(moved) < self._merit(best) - 1e-4 * abs(best.cost):
                best, idle = moved, 0
        return best

    def _made_whole(self, mixed: Candidate) -> Candidate:
        """Rounds mixed sizes to catalogue sizes."""
        design = self._judged(np.ceil(mixed.size_index - 1e-9))
        if len(mixed.size_index) > 4 * PATCH_PIPES:
            return self._repaired(design, True)
        found = self._proposed(mixed, AllowedChange(self._within(mixed, 1), WHOLE_FLOW_SHARE, True))
        return self._repaired(self._judged(found[0]) if found else design, True)

    def _repaired(self, design: Candidate, pipes: Bools | bool) -> Candidate:
        """Linearises again and resizes, until the design keeps its limits."""
        for attempt in range(MOST_REPAIRS):
            if not design.fault:
                break
            allowed = self._within(design, 1, pipes)
            if attempt or np.size(pipes) == 1:
                allowed &= self._size_indices >= design.size_index[:, None]
            found = self._proposed(design, AllowedChange(allowed, WHOLE_FLOW_SHARE, True))
            if found is None or (found[0] == design.size_index).all():
                break
            design = self._judged(found[0])
        return design

    def _perturbed(self, design: Candidate) -> Candidate:
        """Changes one or two pipes at random, and fits their neighbours to them."""
        options, size_index = self._problem.options, design.size_index.copy()
        patch = self._patch()
        pipes = self._random.choice(np.flatnonzero(patch), self._random.integers(1, 3))
        size_index[pipes] += self._random.choice([-3, -2, -1, 1, 2, 3], len(pipes))
        patch[pipes] = False
        design = self._judged(np.clip(size_index, 0, options.largest))
        found = self._proposed(
            design, AllowedChange(self._within(design, 2, patch), WHOLE_FLOW_SHARE, True)
        )
        return self._repaired(self._judged(found[0]) if found else design, patch)

    def _patch(self) -> Bools:
        """Picks some pipes that lie near each other."""
        model, free = self._problem.base.model, np.flatnonzero(self._problem.options.is_free)
        centre = model.start[self._random.choice(free)]
        steps = csgraph.dijkstra(self._graph, directed=False, indices=centre)[model.start[free]]
        blurred = np.minimum(steps + 1, 1e6) * self._random.random(
            len(free)
        ) ** self._random.uniform(0.2, 1.5)
        count = min(PATCH_PIPES, max(4, int(len(free) * self._random.uniform(0.4, 1.1))))
        return np.isin(np.arange(len(model.start)), free[np.argsort(blurred)[:count]])

    def _swapped(self, design: Candidate) -> Candidate:
        """The best of many small random changes, each truly solved.

        In a small network one step of size moves the flows too far for a straight-line model.
        """
        problem, pipes = self._problem, len(design.size_index)
        changes = self._random.random((pipes, 8 * SWAPS)) < SWAPPED_PIPES / pipes
        steps = changes * self._random.choice([-2, -1, -1, -1, 1, 1, 2], changes.shape)
        size_indices = np.clip(
            design.size_index.astype(int)[:, None] + steps, 0, problem.options.largest[:, None]
        )
        saves = (
            problem.options.at(problem.price, size_indices).sum(axis=0)
            < problem.between(problem.price, design.size_index).sum()
        )
        size_indices = size_indices[
            :, np.argsort(~saves & (not len(problem.free_sources)), kind="stable")[:SWAPS]
        ]
        costs = problem.screened(design, size_indices)
        return (
            self._judged(size_indices[:, costs.argmin()] * 1.0)
            if costs.min() < design.cost
            else design
        )

    def _improved_locally(self, design: Candidate) -> None:
        """Resizes one patch of pipes after another, until that saves nothing more."""
        idle, tries = 0, max(TRIES_PER_PIPE * min(len(design.size_index), 200), 5)
        while idle < tries:
            idle, patch = idle + 1, self._patch()
            found = self._proposed(
                design, AllowedChange(self._within(design, 1, patch), WHOLE_FLOW_SHARE, True)
            )
            tried = design
            if found is not None and (found[0] != design.size_index).any():
                tried = self._repaired(self._judged(found[0]), patch)
            if len(design.size_index) <= PATCH_PIPES:
                tried = min(tried, self._swapped(design), key=lambda one: (one.fault, one.cost))
            if (tried.fault, tried.cost) < (design.fault, design.cost - 1e-9 * abs(design.cost)):
                design, idle = tried, 0
