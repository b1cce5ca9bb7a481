"""What can be done about a finding at one stroke: some edits of the drawing, or a step to run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from ..base.journal import Finding, Problem
from ..base.language import tr
from ..columns import Links
from ..plan import drawing_checks
from ..plan.graph import Graph
from ..plan.network import Network
from ..water.cases import dead_ends, failures

FARTHEST_JOIN_M = 50.0
AT_ITS_END_M = 1.0  # the joining may have moved a drawn end this far

TO_ZONE = {"night_over_limit", "head_over_limit"}
TO_ENLARGE = {
    *("head_shortfall", "home_short", "too_fast", "fire_shortfall", "fire_too_fast"),
    *("fire_out_of_reach", "burst_shortfall", "transit_too_fast", "over_pressure_class"),
}
TO_LAY_AGAIN = {
    *("too_full", "too_fast", "too_flat", "too_slow", "too_shallow", "too_deep", "too_small"),
    *("full_in_rain", "adverse_slope", "invert_rises", "size_falls", "backs_up", "pumps_overload"),
}


@dataclass(frozen=True)
class Edit:
    """Of the drawn feature with this id; with none, a new one. Shapes are in the plan's metres."""

    origin: int | None
    geometry: Any = None
    cells: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Cure:
    title: str
    edits: tuple[Edit, ...] = ()  # a point is a node's, and any other a pipe's
    step: str = ""  # the algorithm to run instead


class Cures:
    """`drawn` are the features that the network was joined from."""

    def __init__(self, network: Graph[Any, Any], drawn: Links) -> None:
        self._network, self._drawn = network, drawn
        self._node = {name: row for row, name in enumerate(network.nodes.id.tolist())}
        self._pipe = {name: row for row, name in enumerate(network.pipes.id.tolist())}
        self._by_problem: dict[Problem, Callable[[Finding], Cure | None]] = {
            drawing_checks.NEAR_MISS: lambda one: self._joined(one.feature, one.values["pipe"]),
            dead_ends.GAP: lambda one: self._joined(one.values["cut"], one.values["pipe"]),
            drawing_checks.UNFED_PART: self._part_joined,
            drawing_checks.UNSERVED_DEMAND: self._part_joined,
            drawing_checks.CROSSING: lambda one: Cure(tr("Join them"), (Edit(None, one.place),)),
            dead_ends.CUTS_OFF: self._loop_closed,
            dead_ends.SOLE_CONDUIT: lambda one: self._doubled([self._pipe[one.feature]]),
            dead_ends.STORE_TOO_SMALL: lambda one: self._doubled([self._pipe[one.feature]]),
            failures.CUTS_TOO_MUCH: lambda _: self._doubled(
                np.flatnonzero(network.pipes.cut_ok == 0)
            ),
        }

    def of(self, finding: Finding) -> Cure | None:
        network, code = self._network, finding.problem.code
        if finding.problem in self._by_problem:
            try:
                return self._by_problem[finding.problem](finding)
            except KeyError:  # it names a piece that a valve or a manhole cut off later
                return None
        is_water = isinstance(network, Network)
        if code == "not_designed_yet":
            return Cure(tr("Design"), step="designwater" if is_water else "designsewer")
        if network.pipes.is_existing.all():
            return None
        if not is_water:
            return Cure(tr("Design"), step="designsewer") if code in TO_LAY_AGAIN else None
        if code in TO_ZONE and not network.pipes.is_existing.any():
            return Cure(tr("Zone the town"), step="pressurezones")
        return Cure(tr("Enlarge the pipes"), step="enlargepipes") if code in TO_ENLARGE else None

    def _joined(self, node: str, pipe: str) -> Cure:
        """Lengthens the line that ends at the node, or else adds a short one like it."""
        network, row = self._network, self._node[node]
        pipes, tip = network.pipes, network.nodes.geometry[row]
        link = shapely.shortest_line(tip, pipes.geometry[self._pipe[pipe]])
        own = np.flatnonzero((network.start == row) | (network.end == row))[0]
        origin, edit = int(pipes.origin[own]), Edit(None, link)
        lines = self._drawn.geometry[self._drawn.origin == origin]
        parts = shapely.get_parts(lines)
        if (
            network.degree[row] == 1
            and len(parts) == 1
            and not (pipes.is_tied | pipes.is_existing)[own]
        ):
            xy, far_xy = shapely.get_coordinates(parts), link.coords[-1]
            if tip.distance(shapely.points(xy[-1])) <= AT_ITS_END_M:
                edit = Edit(origin, shapely.linestrings([*xy, far_xy]))
            elif tip.distance(shapely.points(xy[0])) <= AT_ITS_END_M:
                edit = Edit(origin, shapely.linestrings([far_xy, *xy]))
        return Cure(tr("Join the gap"), (edit,))

    def _part_joined(self, finding: Finding) -> Cure | None:
        network = self._network
        nodes = np.flatnonzero(network.part == network.part[self._node[finding.feature]])
        fed = np.flatnonzero(network.pipe_is_fed & ~network.pipes.is_device)
        (node, pipe), gap_m = shapely.STRtree(network.pipes.geometry[fed]).query_nearest(
            network.nodes.geometry[nodes], FARTHEST_JOIN_M, True, all_matches=False
        )
        if not len(node) or not network.degree[nodes].all():
            return None
        best = gap_m.argmin()
        return self._joined(network.nodes.id[nodes[node[best]]], network.pipes.id[fed[pipe[best]]])

    def _loop_closed(self, finding: Finding) -> Cure:
        ends = [self._node[finding.values[name]] for name in ("cut", "fed")]
        line = shapely.linestrings(self._network.node_xy[ends])
        return Cure(tr("Close the loop"), (Edit(None, line),))

    def _doubled(self, rows: Any) -> Cure | None:
        """An existing pipe's second line would be taken to be in the ground too."""
        pipes = self._network.pipes.take(np.asarray(rows, int))
        pipes = pipes.take(~pipes.is_existing & (pipes.lines == 1))
        edits = tuple(
            Edit(one, cells={"parallel": 2.0}) for one in sorted({*pipes.origin.tolist()})
        )
        return Cure(tr("Lay a second line"), edits) if edits else None
