"""Who a layout is to serve, and which nodes of the streets are near enough to serve them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Geometries, Ints, sum_by
from ..base.journal import Journal, fatal, warning
from ..base.known import known
from ..columns import Buildings, Quarters, Streets
from ..plan.frontage import bits_of
from ..plan.lines import centres_xy
from ..town.buildings import HomeRules, peopled, quarters_of
from ..town.quarters import quarters_from_plan, require_drawn
from .streets import StreetGraph

HOME_M2, MOST_HOMES = 900.0, 150_000  # a quarter is a point for each so much of its area
FARTHEST_IN_QUARTER_M = 600.0
PIECE_REACHES = 2.2  # a wider quarter needs mains beside more than its middle
DEAREST_HOME = 3.0  # times the usual one's people: a remote shed or barn earns no more pipe
FRONTAGE_SLACK_M = 20.0  # a home may be served from a street this much farther than its nearest
LEAST_SHARE = 0.97  # of the homes, unless the streets cannot serve so many
TOWN_SHARE = 0.03  # streets that hang together are a town's if so many live by them

NOBODY_NEAR = fatal(
    "nobody_near",
    "Nobody lives within {reach_m:g} m of the streets that can be reached. Check the layers' "
    "positions, the filter and the areas to avoid.",
)
NOT_SERVED = warning(
    "not_served",
    "{noun} {feature}, of {people:# person|# people}, is {distance_m:.0f} m from the nearest pipe "
    "and is not served. Draw a pipe to it, or let it look after itself.",
)


@dataclass(frozen=True)
class Homes:
    """Points with people: the buildings, or else bits of the quarters."""

    xy: Floats
    people: Floats
    owner: Ints
    owners: Buildings | Quarters
    quarters: Quarters | None

    def centres_xy(self, reach_m: float) -> Floats:
        """What a main must come near: a building, or the middle of a quarter or of its piece."""
        low, high = (
            shapely.bounds(self.owners.geometry)[self.owner].reshape(-1, 2, 2).transpose(1, 0, 2)
        )
        size_m = np.maximum(high - low, 1e-6)
        cell = ((self.xy - low) / size_m * np.ceil(size_m / (PIECE_REACHES * reach_m))).astype(int)
        group = np.unique(np.column_stack([self.owner, cell]), axis=0, return_inverse=True)[
            1
        ].ravel()
        sums = np.column_stack([np.bincount(group, axis) for axis in self.xy.T])
        return (sums / np.bincount(group)[:, None])[group]

    @property
    def are_buildings(self) -> bool:
        return isinstance(self.owners, Buildings)

    def share(self, rows: Bools) -> float:
        """Of the people, or of the homes if that is less."""
        return float(min(self.people[rows].sum() / self.people.sum(), rows.mean()))


def homes_of(
    streets: Streets,
    buildings: Buildings | None,
    quarters: Quarters | None,
    rules: HomeRules,
    journal: Journal,
) -> Homes:
    """With neither buildings nor quarters, people live in the blocks between the streets."""
    if quarters is not None or buildings is None:
        blocks = streets if quarters is None else None
        quarters = quarters_from_plan(quarters, blocks, rules.quarters, rules.blocks, journal)
        require_drawn(quarters, journal)
    if buildings is not None:
        buildings = peopled(buildings, rules.quarters.storeys, rules.people, journal)
        rows = np.flatnonzero(buildings.people > 0)
        return Homes(
            centres_xy(buildings.geometry[rows]), buildings.people[rows], rows, buildings, quarters
        )
    quarters = known(quarters)
    rows = np.flatnonzero(quarters.people > 0)
    if not len(rows):
        raise journal.failure(NOBODY_NEAR, reach_m=FARTHEST_IN_QUARTER_M)
    shapes = quarters.geometry[rows]
    xy, owner = bits_of(shapes, min(shapely.area(shapes).sum() / HOME_M2, MOST_HOMES), 2)
    people = (quarters.people[rows] / np.bincount(owner))[owner]
    return Homes(xy, people, rows[owner], quarters, quarters)


def served_quarters(
    homes: Homes,
    lines: Geometries,
    reach_m: float,
    streets: Streets,
    rules: HomeRules,
    journal: Journal,
) -> tuple[Quarters, float]:
    """The quarters to design for, and the share of the homes that are near a pipe."""

    def distances_m(shapes: Geometries) -> Floats:
        return shapely.STRtree(lines).query_nearest(
            shapes, return_distance=True, all_matches=False
        )[1]

    owners, distance_m = homes.owners, distances_m(shapely.points(homes.centres_xy(reach_m)))
    nearest_m = distances_m(
        shapely.centroid(owners.geometry) if homes.are_buildings else owners.geometry
    )
    missed = (nearest_m > reach_m) & (owners.people > 0)
    owners.report(journal, NOT_SERVED, missed, people=owners.people, distance_m=nearest_m)
    share = float((distance_m <= reach_m).mean())
    if isinstance(owners, Buildings) and homes.quarters is None:
        made = quarters_of(owners.take(~missed), streets)
        return quarters_from_plan(made, None, rules.quarters, rules.blocks, journal), share
    return known(homes.quarters), share


@dataclass(frozen=True)
class Coverage:
    """Which nodes are near enough to which homes."""

    near: sparse.csr_matrix  # a row for each node
    people: Floats

    @cached_property
    def by_home(self) -> sparse.csr_matrix:
        return self.near.T.tocsr()

    def counts(self, nodes: Bools) -> Floats:
        """How many of these nodes serve each home."""
        return self.by_home @ nodes.astype(float)

    def homes_at(self, node: int) -> Ints:
        return self.near.indices[self.near.indptr[node] : self.near.indptr[node + 1]]


@dataclass(frozen=True)
class Scope:
    """The homes that are worth serving, each with its nearest usable node."""

    graph: StreetGraph
    xy: Floats
    centres_xy: Floats
    people: Floats
    node: Ints
    usable: Bools

    @cached_property
    def people_at(self) -> Floats:
        return sum_by(self.node, self.people, len(self.graph.xy))

    def within(self, reach_m: float) -> Coverage:
        """Where no street is that near, the nearest serve."""
        return self._reach(
            self.centres_xy,
            lambda gap_m: np.where(gap_m > reach_m, gap_m + FRONTAGE_SLACK_M, reach_m),
        )

    def by_frontage(self, reach_m: float) -> Coverage:
        return self._reach(
            self.xy, lambda gap_m: np.minimum(gap_m + FRONTAGE_SLACK_M, np.maximum(reach_m, gap_m))
        )

    def _reach(self, xy: Floats, radius_m: Callable[[Floats], Floats]) -> Coverage:
        nodes = np.flatnonzero(self.usable)
        tree = cKDTree(self.graph.xy[nodes])
        found = tree.query_ball_point(xy, radius_m(tree.query(xy)[0]) + 1e-6)
        first = np.append(0, np.cumsum([len(one) for one in found]))
        columns = nodes[np.concatenate(found).astype(int)]
        shape = (len(self.xy), len(self.graph.xy))
        by_home = sparse.csr_matrix((np.ones(len(columns)), columns, first), shape=shape)
        return Coverage(by_home.T.tocsr(), self.people)


def town_parts(graph: StreetGraph, homes: Homes, reach_m: float) -> tuple[Bools, Floats]:
    """The nodes of the streets that a town lives by, and the people nearest to every node."""
    gap_m, node = cKDTree(graph.xy).query(homes.xy)
    at_node = sum_by(node, homes.people * (gap_m <= _farthest_m(homes, reach_m)), len(graph.xy))
    people = sum_by(graph.part, at_node, graph.part.max() + 1)
    return (people >= min(TOWN_SHARE * people.sum(), people.max()))[graph.part], at_node


def _farthest_m(homes: Homes, reach_m: float) -> float:
    return reach_m if homes.are_buildings else max(reach_m, FARTHEST_IN_QUARTER_M)


def scope_of(
    graph: StreetGraph, homes: Homes, roots: Ints, reach_m: float, worth_m: float, journal: Journal
) -> Scope:
    """Outlying buildings that need more than `worth_m` of pipe for each person are left out.

    That limit is raised if it would leave out more than a few. Every quarter is served.
    """

    def near_to(usable: Bools) -> tuple[Scope, Bools]:
        nodes = np.flatnonzero(usable)
        gap_m, nearest = cKDTree(graph.xy[nodes]).query(homes.xy)
        rows = gap_m <= _farthest_m(homes, reach_m)
        node = nodes[nearest[rows]]
        return Scope(graph, homes.xy[rows], centres[rows], homes.people[rows], node, usable), rows

    centres = homes.centres_xy(reach_m)
    reached = np.isin(graph.part, graph.part[roots])
    scope, rows = near_to(reached)
    if not rows.any():
        raise journal.failure(NOBODY_NEAR, reach_m=reach_m)
    if not homes.are_buildings:
        return scope
    lived_by = (scope.people_at > 0)[graph.start] | (scope.people_at > 0)[graph.end]
    weight = graph.cost_m * np.where(lived_by, 0.2, 1)
    way_m, below, _ = csgraph.dijkstra(
        graph.matrix(weight), directed=False, indices=roots, min_only=True, return_predecessors=True
    )
    outward = np.argsort(way_m, kind="stable")
    outward = outward[below[outward] >= 0]
    step_m = np.hypot(*(graph.xy[outward] - graph.xy[below[outward]]).T)
    steps = list(zip(outward.tolist(), below[outward].tolist(), step_m.tolist(), strict=True))
    capped = np.minimum(scope.people, DEAREST_HOME * np.median(scope.people))
    earning = sum_by(scope.node, capped, len(reached))
    while True:
        gain_m, kept = (worth_m * earning).tolist(), np.isin(np.arange(len(reached)), roots)
        for node, parent, length_m in reversed(steps):
            gain_m[node] -= length_m
            gain_m[parent] += max(gain_m[node], 0)
        for node, parent, _ in steps:
            kept[node] = kept[parent] and gain_m[node] > 0
        fewer, within = near_to(kept)
        if homes.share(within) >= min(LEAST_SHARE, homes.share(rows)):
            return replace(fewer, usable=reached)
        worth_m *= 2
