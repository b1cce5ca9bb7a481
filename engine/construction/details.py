"""What each node and chamber is made of, from its pipes' sizes and directions.

A detail has a body, such as a tee, and an arm for each pipe. An arm's parts run outward from the
body, and each has the size that the one before it ends with.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..base.arrays import Floats
from ..plan.fittings import HYDRANT, VALVE
from .fitted import AIR_VALVE, WASHOUT, Fitted, size_of
from .samples import Samples
from .sizes import nominal_mm

BENDS = np.array([11.25, 22.5, 30, 45, 60, 90])
LEAST_BEND = 8.0  # degrees; the joints, or the pipe itself, take up less
SIGHT_M = 3.0  # along a pipe, for its direction at a node


class Part(NamedTuple):
    kind: str
    dn_mm: float  # toward the body
    other_mm: float = 0.0  # of a branch, of a reducer's far end, or of an adaptor's pipe
    degrees: float = 0.0
    material: str = ""  # of an adaptor's pipe, or of a bend that is laid in the pipe itself


@dataclass(frozen=True)
class Arm:
    pipe: int
    toward: str  # the node at its far end
    degrees: float  # as it is drawn
    port_mm: float  # of the body
    parts: tuple[tuple[Part, ...], ...]  # each with whatever stands on it
    is_inlet: bool = False  # from a source, so that it has no pipe of its own


@dataclass(frozen=True)
class Detail:
    node: str
    chamber: str
    place: tuple[float, float]
    body: tuple[Part, ...]
    arms: tuple[Arm, ...]

    @property
    def parts(self) -> list[Part]:
        return [*self.body, *(part for arm in self.arms for stack in arm.parts for part in stack)]


class _Way(NamedTuple):
    """A line that leaves a site."""

    pipe: int
    toward: int
    degrees: float
    fittings: tuple[int, ...] = ()  # the rows of those on it, outward
    is_inlet: bool = False  # from a source; it has the size of this pipe


def bends_for(degrees: float) -> Iterator[float]:
    while degrees >= LEAST_BEND:
        yield (bend := float(BENDS[np.abs(BENDS - degrees).argmin()]))
        degrees -= bend


def turn_between(one: float | Floats, other: float | Floats) -> Floats:
    return np.abs((np.subtract(one, other) + 180) % 360 - 180)


def turns_along(samples: Samples, pipe: int) -> tuple[Floats, Floats]:
    """The distance to each corner that needs a bend, and its angle."""
    lines = samples.lines
    own = slice(lines.first[pipe], lines.last[pipe] + 1)
    steps = np.diff(lines.xy[own], axis=0)
    heading = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    turns = turn_between(heading[1:], heading[:-1])
    return lines.along_m[own][1:-1][turns >= LEAST_BEND], turns[turns >= LEAST_BEND]


class _Detailer:
    def __init__(self, samples: Samples, fittings: Fitted) -> None:
        self._samples, self._fittings, self._network = samples, fittings, samples.network
        self._pipes, self._dn_mm = samples.network.pipes, nominal_mm(samples.network.pipes)
        self._is_new = samples.is_laid & ~self._pipes.is_existing

    def details(self) -> list[Detail]:
        network, fittings, table = self._network, self._fittings, self._fittings.table
        at_node, in_line = (defaultdict[Any, list[int]](list) for _ in range(2))
        ends = defaultdict(list)
        for row, node in enumerate(fittings.node.tolist()):
            (at_node[node] if node >= 0 else in_line[table.chamber[row]]).append(row)
        for pipe in np.flatnonzero(network.pipe_is_fed).tolist():
            ends[network.start[pipe]].append((pipe, 1))
            ends[network.end[pipe]].append((pipe, -1))
        found = []
        for node in sorted(ends):
            rows = at_node[node]
            outer = [row for row in rows if fittings.is_on_its_pipe[row]]
            ways = [
                self._way(pipe, 0 if way > 0 else np.inf, way, outer)
                for pipe, way in ends[node]
                for _ in range(int(self._pipes.lines[pipe]))
            ]
            if network.is_source[node] and len(ways) > 1:
                ways.append(self._inlet(ways))
            if self._is_new[[one.pipe for one in ways]].any():
                place = tuple(network.node_xy[node])
                found.append(
                    self._detail(network.nodes.id[node], place, ways, rows, network.is_source[node])
                )
        for rows in in_line.values():
            pipe, along_m = fittings.pipe[rows[0]], fittings.along_m[rows[0]]
            if self._is_new[pipe]:
                # The corner that it may stand at has its bend in the pipe.
                ahead = self._way(pipe, along_m, 1, rows)
                behind = _Way(pipe, network.start[pipe], ahead.degrees + 180)
                place = tuple(shapely.get_coordinates(table.geometry[rows[0]])[0])
                detail = self._detail("", place, [behind, ahead], rows, False)
                found += [detail] * int(self._pipes.lines[pipe])
        return [one for one in found if one.parts]

    def _way(self, pipe: int, along_m: float, way: int, rows: list[int]) -> _Way:
        lines, network = self._samples.lines, self._network
        along_m = min(along_m, lines.length_m[pipe])
        own = lines.along_m[lines.first[pipe] : lines.last[pipe] + 1]
        next_m = np.min(np.abs(own - along_m)[(own - along_m) * way > 1e-6], initial=SIGHT_M)
        here, there = lines.points_at(np.array([pipe, pipe]), along_m + np.array([0, way * next_m]))
        degrees = float(np.degrees(np.arctan2(*(there - here)[::-1])))
        own_rows = [row for row in rows if self._fittings.pipe[row] == pipe][::way]
        return _Way(pipe, (network.end if way > 0 else network.start)[pipe], degrees, (*own_rows,))

    def _inlet(self, ways: list[_Way]) -> _Way:
        """In the middle of the widest gap between the pipes."""
        degrees = np.sort([one.degrees % 360 for one in ways])
        gaps = np.diff(degrees, append=degrees[0] + 360)
        widest = max((one.pipe for one in ways), key=self._dn_mm.__getitem__)
        return _Way(widest, -1, degrees[gaps.argmax()] + gaps.max() / 2, is_inlet=True)

    def _detail(
        self,
        node: str,
        place: tuple[float, ...],
        ways: list[_Way],
        rows: list[int],
        is_source: bool,
    ) -> Detail:
        table, pipes = self._fittings.table, self._pipes
        chamber, at = table.chamber[rows[0]] if rows else "", (place[0], place[1])
        ways = self._in_order(ways)
        kinds = [
            (table.kind[row], table.dn_mm[row])
            for row in rows
            if not self._fittings.is_on_its_pipe[row]
        ]
        alike = len({(pipes.dn_mm[one.pipe], pipes.material[one.pipe]) for one in ways}) == 1
        if len(ways) == 2 and alike and not rows and self._is_new[[one.pipe for one in ways]].all():
            pipe, turn = ways[0].pipe, float(180 - turn_between(ways[0].degrees, ways[1].degrees))
            bends = (
                Part("bend", pipes.dn_mm[pipe], 0, one, pipes.material[pipe])
                for one in bends_for(turn)
            )
            return Detail(node, "", at, (*bends,), ())
        sizes_mm = self._dn_mm[[one.pipe for one in ways]].tolist()
        run_mm, ports_mm = max(sizes_mm), [max(sizes_mm)] * 2 + sizes_mm[2:]
        body = []
        if len(ways) == 1 and not is_source:
            body = [Part("blank", run_mm)]
        elif len(ways) == 3:
            body = [Part("tee", run_mm, sizes_mm[2])]
        elif len(ways) > 3:
            ports_mm[2:4] = [max(sizes_mm[2:4])] * 2
            body = [
                Part("cross", run_mm, ports_mm[2]),
                *(Part("tee", run_mm, it) for it in sizes_mm[4:]),
            ]
        arms, first = [], ways[0].degrees
        is_left = len(ways) > 2 and (ways[2].degrees - first) % 360 < 180
        side = 1 if is_left else -1
        for place_, (way, port_mm) in enumerate(zip(ways, ports_mm, strict=False)):
            ideal = (0, 180, 90 * side, -90 * side)[place_] if place_ < 4 else 90 * place_ + 45
            stacks = [self._stack(kind, dn_mm, run_mm) for kind, dn_mm in kinds] * (place_ == 0)
            turn = float(turn_between(way.degrees, first + ideal)) if place_ < 4 else 0.0
            stacks += self._parts_of(way, port_mm, turn)
            name = "" if way.is_inlet else self._network.nodes.id[way.toward]
            degrees = (90 * round(first / 90) + ideal) % 360
            arms.append(Arm(way.pipe, name, degrees, port_mm, (*stacks,), way.is_inlet))
        return Detail(node, chamber, at, (*body,), (*arms,))

    def _in_order(self, ways: list[_Way]) -> list[_Way]:
        """The straightest pair first, as the run of a tee; of like pairs, the widest."""
        if len(ways) < 2:
            return ways

        def merit(pair: tuple[int, int]) -> tuple[float, float]:
            one, other = (ways[place] for place in pair)
            straight = round(float(turn_between(one.degrees, other.degrees)) / 15)
            return straight, self._dn_mm[one.pipe] + self._dn_mm[other.pipe]

        run = max(combinations(range(len(ways)), 2), key=merit)
        others = [way for place, way in enumerate(ways) if place not in run]
        pair = sorted((ways[place] for place in run), key=lambda one: -self._dn_mm[one.pipe])
        return [*pair, *sorted(others, key=lambda one: -self._dn_mm[one.pipe])]

    @staticmethod
    def _stack(kind: str, dn_mm: float, run_mm: float) -> tuple[Part, ...]:
        if kind == HYDRANT:
            return Part("stand", run_mm), Part(HYDRANT, size_of(HYDRANT, run_mm))
        return Part("tee", run_mm, dn_mm), Part(WASHOUT if kind == WASHOUT else AIR_VALVE, dn_mm)

    def _parts_of(self, way: _Way, port_mm: float, turn: float) -> Iterator[tuple[Part, ...]]:
        pipes, table, dn_mm = self._pipes, self._fittings.table, self._dn_mm[way.pipe]
        if dn_mm != port_mm:
            yield (Part("reducer", port_mm, dn_mm),)
        for row in way.fittings:
            kind = table.kind[row]
            yield (
                (Part(VALVE, dn_mm),)
                if kind == VALVE
                else self._stack(kind, table.dn_mm[row], dn_mm)
            )
        # A device or a source has flanges of its own, and no true direction.
        if not (way.is_inlet or pipes.is_device[way.pipe]):
            yield from ((Part("bend", dn_mm, 0, one),) for one in bends_for(turn))
            yield (Part("adaptor", dn_mm, pipes.dn_mm[way.pipe], 0, pipes.material[way.pipe]),)


def details_of(samples: Samples, fittings: Fitted) -> list[Detail]:
    """Of every site that a new pipe meets. One with no arms is only a bend in the pipe."""
    return _Detailer(samples, fittings).details()


def bends_in_pipes(samples: Samples) -> Iterator[Part]:
    pipes = samples.network.pipes
    for pipe in np.flatnonzero(samples.is_laid & ~pipes.is_existing):
        for turn in turns_along(samples, pipe)[1]:
            bends = [
                Part("bend", pipes.dn_mm[pipe], 0, one, pipes.material[pipe])
                for one in bends_for(turn)
            ]
            yield from bends * int(pipes.lines[pipe])
