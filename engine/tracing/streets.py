"""The streets as a graph of short, straight steps that a pipe could follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Geometries, Ints, components, least_in_group, spread
from ..base.journal import Journal, fatal
from ..base.settings import Settings, setting
from ..columns import Streets
from ..plan.lines import Lines, crossings, line_parts
from ..plan.polygons import valid_polygons
from ..plan.snapping import Ties, join
from ..reading.features import require_within
from .old_pipes import links_to, without_piped

MOST_STREETS_KM = 10_000
STEP_M, JOIN_M = 40.0, 1.0
PIPE_GAP_M = 30.0  # an existing pipe's end is tied to a street this near
BESIDE_STREET_M = 25.0  # a source or outfall this near is taken to stand on the street
GAP_FACTOR, BRIDGE_FACTOR = 3.0, 1.5
# By OpenStreetMap's highway tag: how many times dearer than a street it is to lay a pipe there.
FACTORS = {
    **dict.fromkeys(("motorway", "motorway_link", "steps", "path", "bridleway"), 3.0),
    **dict.fromkeys(("trunk", "trunk_link", "track", "footway", "cycleway"), 2.0),
    "service": 1.3,
}
_NO = ("", "no", "0", "false", "f", "n", "ні")

NO_STREETS = fatal(
    "no_streets",
    "No street is left to lay pipes in. Check the layer, its filter and the areas to avoid.",
)


@dataclass(frozen=True)
class StreetSettings(Settings):
    street_gap_m: float = setting(
        10.0,
        "Gap between streets",
        "A street that stops this close to another may be joined to it.",
        unit="m",
        high=500,
    )
    straighten_m: float = setting(
        2.0,
        "Straighten within",
        "How far a pipe may stray from a street's line.",
        unit="m",
        high=20,
    )


@dataclass(frozen=True, eq=False)
class StreetGraph:
    xy: Floats
    start: Ints
    end: Ints
    factor: Floats  # what a metre costs, against one in a plain street
    is_piped: Bools  # the existing pipes

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def length_m(self) -> Floats:
        return np.hypot(*(self.xy[self.end] - self.xy[self.start]).T)

    @cached_property
    def cost_m(self) -> Floats:
        return self.length_m * self.factor

    @cached_property
    def part(self) -> Ints:
        return components(self.start, self.end, len(self.xy))

    def degree(self, steps: Bools) -> Ints:
        return np.bincount(np.append(self.start[steps], self.end[steps]), minlength=len(self.xy))

    def matrix(self, weight: Floats, steps: Bools | None = None) -> sparse.csr_matrix:
        """No two steps join the same two nodes."""
        rows = slice(None) if steps is None else steps
        ends, shape = (self.start[rows], self.end[rows]), (len(self.xy),) * 2
        return sparse.csr_matrix((weight[rows].round(6) + 1e-6, ends), shape=shape)

    @cached_property
    def step_between(self) -> dict[tuple[int, int], int]:
        pairs = zip(self.start.tolist(), self.end.tolist(), strict=True)
        return {key: step for step, (a, b) in enumerate(pairs) for key in ((a, b), (b, a))}

    def only(self, steps: Bools | Ints) -> "StreetGraph":
        start, end = self.start[steps], self.end[steps]
        return StreetGraph(self.xy, start, end, self.factor[steps], self.is_piped[steps])

    def with_spurs(self, xy: Floats, usable: Bools) -> tuple["StreetGraph", Ints]:
        """And each point's node: a usable one beside it, or a new one tied to the nearest."""
        open_to = np.flatnonzero(usable & (self.degree(np.ones(len(self), bool)) > 0))
        gap_m, nearest = cKDTree(self.xy[open_to]).query(xy)
        node, off = open_to[nearest], gap_m > BESIDE_STREET_M
        made = len(self.xy) + np.arange(off.sum())
        graph = StreetGraph(
            np.vstack([self.xy, xy[off]]),
            np.append(self.start, made),
            np.append(self.end, node[off]),
            np.append(self.factor, np.ones(len(made))),
            np.append(self.is_piped, np.zeros(len(made), bool)),
        )
        node[off] = made
        return graph, node


def street_graph(
    streets: Streets,
    existing: Geometries,
    avoid: Geometries,
    marks_xy: Floats,
    settings: StreetSettings,
    journal: Journal,
) -> StreetGraph:
    """It has a node abreast of each mark."""
    roads, row = line_parts(streets.geometry)
    roads, row = roads[shapely.length(roads) > 0], row[shapely.length(roads) > 0]
    if not len(roads):
        raise journal.failure(NO_STREETS)
    require_within(shapely.length(roads).sum(), MOST_STREETS_KM, journal)
    roads = shapely.normalize(roads)
    order = np.lexsort((shapely.length(roads), *shapely.bounds(roads).round(3).T))
    roads, streets = roads[order], streets.take(row[order])
    pipes = line_parts(existing)[0]
    pipes = pipes[shapely.length(pipes) > 0]
    roads, row = without_piped(roads, pipes)
    streets = streets.take(row)
    level = np.append(_levels(streets), np.zeros(len(pipes)))
    factor = np.array([FACTORS.get(one.casefold(), 1.0) for one in streets.highway])
    factor = np.append(
        factor * np.where(level[: len(roads)], BRIDGE_FACTOR, 1), np.zeros(len(pipes))
    )
    spurs = links_to(pipes, roads[level[: len(roads)] == 0], JOIN_M)
    drawn = np.concatenate([roads, pipes, spurs])
    level, factor = np.append(level, np.zeros(len(spurs))), np.append(factor, np.ones(len(spurs)))
    links = _gap_links(drawn, level, np.where(factor, settings.street_gap_m, PIPE_GAP_M))
    drawn, level = np.append(drawn, links), np.append(level, np.zeros(len(links)))
    factor = np.append(factor, np.full(len(links), GAP_FACTOR))
    journal.advance(0.3)

    lines, (one, other, crossing_xy) = Lines(drawn), crossings(drawn)
    at_grade = drawn[level == 0] if (level == 0).any() else drawn
    marks = shapely.points(marks_xy)
    nearest = at_grade[shapely.STRtree(at_grade).nearest(marks)]
    abreast_xy = shapely.get_coordinates(
        shapely.get_point(shapely.shortest_line(nearest, marks), 0)
    )
    meet = (level[one] == level[other]) & (factor[one] + factor[other] > 0)
    xy = np.vstack([lines.ends_xy, crossing_xy[meet], abreast_xy])
    everywhere = np.ones(len(xy), bool)
    ties = Ties(
        np.full(len(xy), -1), np.zeros(len(drawn), bool), _is_whole(level, one, other), factor == 0
    )
    pieces = join(lines, xy, ~everywhere, everywhere, ties, JOIN_M)
    real = pieces.start != pieces.end
    line, start, end = pieces.line[real], pieces.start[real], pieces.end[real]
    site_xy = pieces.site_xy
    shapes = lines.pieces(
        line, pieces.from_m[real], pieces.to_m[real], site_xy[start], site_xy[end]
    )
    journal.advance(0.6)
    within_m = np.where(factor[line] > 0, settings.straighten_m, JOIN_M / 4)
    shapes = shapely.simplify(shapes, within_m, preserve_topology=False)
    graph = _in_steps(shapes, start, end, site_xy, factor[line])
    graph = _kept(graph, avoid)
    if not len(graph):
        raise journal.failure(NO_STREETS)
    return graph


def _levels(streets: Streets) -> Floats:
    """0 on the ground. Only OpenStreetMap's `layer` is a level; a drawing's is a name."""

    def is_set(values: np.ndarray) -> Bools:
        return np.array([one.casefold() not in _NO for one in values], bool)

    layers = [int(one) if one.removeprefix("-").isdecimal() else 0 for one in streets.layer]
    stated = np.where(streets.highway != "", layers, 0)
    return np.where(stated, stated, 1.0 * is_set(streets.bridge) - is_set(streets.tunnel))


def _is_whole(level: Floats, one: Ints, other: Ints) -> Bools:
    """Bridges and tunnels, unless they cross another on their own level."""
    whole = level != 0
    whole[np.append(one, other)[np.tile(level[one] == level[other], 2)]] = False
    return whole


def _gap_links(drawn: Geometries, level: Floats, reach_m: Floats) -> Geometries:
    """From each end that touches nothing to the nearest other line within reach."""
    lines = Lines(drawn)
    own, ends_xy = np.tile(np.arange(len(drawn)), 2), lines.ends_xy
    tip, line, along_m, gap_m = lines.near(ends_xy, np.maximum(reach_m[own], JOIN_M))
    usable = (line != own[tip]) & ((level[line] == 0) | (gap_m <= JOIN_M))
    tip, line, along_m, gap_m = (one[usable] for one in (tip, line, along_m, gap_m))
    best = least_in_group(tip, gap_m, line)
    best = best[gap_m[best] > JOIN_M]
    far_xy = lines.points_at(line[best], along_m[best])
    return shapely.linestrings(np.stack([ends_xy[tip[best]], far_xy], axis=1))


def _in_steps(
    shapes: Geometries, start: Ints, end: Ints, site_xy: Floats, factor: Floats
) -> StreetGraph:
    lines = Lines(shapes)
    tail = np.flatnonzero(np.diff(lines.line_of_vertex) == 0)
    straight_m = np.diff(lines.along_m)[tail]
    counts = np.maximum(np.ceil((straight_m / STEP_M).round(4)), 1).astype(int)
    stretch, place = spread(counts)
    line = lines.line_of_vertex[tail][stretch]
    along_m = lines.along_m[tail][stretch] + straight_m[stretch] * place / counts[stretch]
    is_first = np.diff(line, prepend=-1) != 0
    # A node under or over another street would join the two.
    near, other, _, _ = lines.near(lines.points_at(line, along_m), np.full(len(line), JOIN_M))
    astray = np.unique(near[(other != line[near]) & ~is_first[near]])
    along_m[astray] += np.minimum(3 * JOIN_M, (straight_m / counts)[stretch[astray]] / 2)
    node = np.where(is_first, start[line], len(site_xy) + np.cumsum(~is_first) - 1)
    following = np.where(np.append(is_first[1:], True), end[line], np.roll(node, -1))
    xy = np.vstack([site_xy, lines.points_at(line[~is_first], along_m[~is_first])])
    return StreetGraph(xy, node, following, factor[line], factor[line] == 0)


def _kept(graph: StreetGraph, avoid: Geometries) -> StreetGraph:
    """Without the steps that are to be avoided, or that repeat another."""
    steps = shapely.linestrings(np.stack([graph.xy[graph.start], graph.xy[graph.end]], axis=1))
    barred = np.zeros(len(graph), bool)
    areas = valid_polygons(avoid)
    barred[shapely.STRtree(areas).query(steps, predicate="intersects")[0]] = True
    factor = graph.factor
    rows = np.flatnonzero(~barred | graph.is_piped)
    low, high = np.sort([graph.start[rows], graph.end[rows]], axis=0).astype(np.int64)
    first = least_in_group(low * len(graph.xy) + high, factor[rows])
    used, ends = np.unique([low[first], high[first]], return_inverse=True)
    rows, (start, end) = rows[first], ends.reshape(2, -1)
    return StreetGraph(graph.xy[used], start, end, factor[rows], graph.is_piped[rows])
