"""Ways over open land by which a street that ends in a hollow could drain without a station."""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Geometries, Ints, least_in_group, spread
from ..base.journal import Journal
from ..plan.ground import Terrain
from ..sewer.direction import usual_slope
from .streets import STEP_M, StreetGraph

OPEN_LAND_FACTOR = 1.75  # what a metre there costs with its right of way, against one in a street
LONGEST_M, SHORTEST_M = 500.0, 15.0
CLEAR_M = 3.0  # of any building or quarter
DIRECTIONS = 8
DEEPEST_M = 4.0  # that the ground may stand above a sewer's least slope from the hollow


def with_open_land(
    graph: StreetGraph,
    ground_m: Floats,
    feet: Ints,
    barred: Geometries,
    terrain: Terrain,
    journal: Journal,
) -> tuple[StreetGraph, Floats]:
    """Adds the shortest clear way downhill from each of the `feet` in each direction.

    It passes no street, and none of the `barred` shapes. Also gives the ground of all the nodes.
    """
    near = cKDTree(graph.xy).query_ball_point(graph.xy[feet], LONGEST_M)
    foot = np.repeat(feet, [*map(len, near)])
    other = np.concatenate([np.empty(0, int), *(np.array(one, int) for one in near)])
    way = (graph.xy[other] - graph.xy[foot]) @ np.array([1, 1j])
    falls = ground_m[other] + usual_slope() * np.abs(way) < ground_m[foot] + DEEPEST_M / 2
    falls &= (np.abs(way) > SHORTEST_M) & (graph.degree(np.ones(len(graph), bool))[other] > 0)
    foot, other, way = foot[falls], other[falls], way[falls]
    inset = (graph.xy[other] - graph.xy[foot]) / np.abs(way)[:, None] * CLEAR_M
    lines = shapely.linestrings(np.stack([graph.xy[foot] + inset, graph.xy[other] - inset], axis=1))
    streets = shapely.linestrings(np.stack([graph.xy[graph.start], graph.xy[graph.end]], axis=1))
    is_clear = np.ones(len(lines), bool)
    is_clear[shapely.STRtree(streets).query(lines, predicate="intersects")[0]] = False
    strips = shapely.buffer(lines[is_clear], CLEAR_M, cap_style="flat")
    blocked = shapely.STRtree(barred).query(strips, predicate="intersects")[0]
    is_clear[np.flatnonzero(is_clear)[blocked]] = False
    foot, other, way = foot[is_clear], other[is_clear], way[is_clear]

    counts = np.ceil((np.abs(way) / STEP_M).round(4)).astype(int) + 1
    link, place = spread(counts)
    share = (place + 1) / counts[link]
    xy = graph.xy[foot][link] + (graph.xy[other] - graph.xy[foot])[link] * share[:, None]
    heights_m = terrain.heights_m(xy, journal.aside())[0]
    above_m = heights_m - ground_m[foot][link] + usual_slope() * np.abs(way)[link] * share
    drains = np.flatnonzero(np.bincount(link, ~(above_m < DEEPEST_M), len(way)) == 0)
    direction = (np.angle(way) / (2 * np.pi) * DIRECTIONS).round().astype(int) % DIRECTIONS
    kept = drains[
        least_in_group((foot * DIRECTIONS + direction)[drains], np.abs(way[drains]).round(3))
    ]
    # Of two ways that cross, the shorter stays.
    kept = kept[np.argsort(np.abs(way[kept]).round(3), kind="stable")]
    lines = lines[is_clear][kept]
    one, two = shapely.STRtree(lines).query(lines, predicate="intersects")
    is_kept = np.isin(link, np.delete(kept, one[one > two]))
    link, place, xy, heights_m = link[is_kept], place[is_kept], xy[is_kept], heights_m[is_kept]
    is_inner = place < counts[link] - 1
    end = np.where(is_inner, len(graph.xy) + np.cumsum(is_inner) - 1, other[link])
    start = np.where(place == 0, foot[link], np.roll(end, 1))
    wider = StreetGraph(
        np.vstack([graph.xy, xy[is_inner]]),
        np.append(graph.start, start),
        np.append(graph.end, end),
        np.append(graph.factor, np.full(len(end), OPEN_LAND_FACTOR)),
        np.append(graph.is_piped, np.zeros(len(end), bool)),
    )
    return wider, np.append(ground_m, heights_m[is_inner])
