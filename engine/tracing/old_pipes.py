"""A layout beside pipes that are in the ground: the streets that they take, and the joints."""

import numpy as np
import shapely

from ..base.arrays import Geometries, Ints
from ..plan.lines import Lines, line_parts

BESIDE_PIPE_M = 12.0  # a pipe this near a street's centre line lies in that street
ALONG_SHARE = 0.7  # of its length, that a street follows the pipe


def without_piped(roads: Geometries, pipes: Geometries) -> tuple[Geometries, Ints]:
    """The stretches of street that have no pipe along them, and the row of each one's street."""
    if not len(pipes):
        return roads, np.arange(len(roads))
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pipes)))
    strips, roads = (
        shapely.buffer(merged, BESIDE_PIPE_M, cap_style="flat", quad_segs=3),
        roads.copy(),
    )
    road, pipe = shapely.STRtree(strips).query(roads, predicate="intersects")
    parts, pair = line_parts(shapely.intersection(roads[road], strips[pipe]))
    road, under = road[pair], merged[pipe[pair]]
    first, last = (
        shapely.get_point(shapely.shortest_line(under, shapely.get_point(parts, end)), 0)
        for end in (0, -1)
    )
    length_m = shapely.length(parts)
    is_along = (shapely.distance(first, last) > ALONG_SHARE * length_m) | (
        length_m > 4 * BESIDE_PIPE_M
    )
    for row in np.unique(road[is_along]):
        taken = shapely.buffer(parts[is_along & (road == row)], 1e-3, cap_style="flat")
        roads[row] = shapely.difference(roads[row], shapely.union_all(taken))
    parts, row = line_parts(roads)
    return parts[shapely.length(parts) > 0.5], row[shapely.length(parts) > 0.5]


def links_to(pipes: Geometries, roads: Geometries, joined_m: float) -> Geometries:
    """From each street's end that stops beside a pipe, the shortest way to that pipe."""
    if not (len(pipes) and len(roads)):
        return np.empty(0, object)
    lines, tree = Lines(roads), shapely.STRtree(pipes)
    tips = shapely.points(np.unique(lines.ends_xy.round(2), axis=0))
    (tip, pipe), gap_m = tree.query_nearest(
        tips, 1.1 * BESIDE_PIPE_M, return_distance=True, all_matches=False
    )
    ways = shapely.shortest_line(tips[tip], pipes[pipe])[gap_m > joined_m]
    # A street that crosses the pipe there is joined to it already.
    crossed = shapely.STRtree(roads).query_nearest(shapely.get_point(ways, 1), 2 * joined_m)[0]
    return np.delete(ways, crossed)


def joined_to(new: Geometries, pipes: Geometries, near_m: float, to_end_m: float) -> Geometries:
    """The new lines, with each end that is `near_m` from an old pipe put exactly on it.

    Where that pipe's own end is within `to_end_m`, the joint is made there, and no tee is cut.
    """
    if not (len(new) and len(pipes)):
        return new
    lines = Lines(new)
    xy, vertex = lines.xy.copy(), np.append(lines.first, lines.last)
    tips = shapely.points(xy[vertex])
    tip, pipe = shapely.STRtree(pipes).query_nearest(tips, near_m, all_matches=False)
    along_m = shapely.line_locate_point(pipes[pipe], tips[tip])
    length_m, own_m = shapely.length(pipes[pipe]), np.tile(lines.length_m, 2)[tip]
    end_m = np.where(along_m < length_m / 2, 0, length_m)
    places = shapely.line_interpolate_point(pipes[pipe], along_m)
    # A short line that was pulled far along would come to lie over the old pipe.
    keeps_clear = np.abs(end_m - along_m) <= np.clip(own_m, 1.0, to_end_m)
    stays = shapely.get_coordinates(places)[~keeps_clear].round(2) @ np.array([1, 1j])
    moves = ~np.isin(shapely.get_coordinates(places).round(2) @ np.array([1, 1j]), stays)
    places[moves] = shapely.line_interpolate_point(pipes[pipe], end_m)[moves]
    xy[vertex[tip]] = shapely.get_coordinates(places)
    return shapely.linestrings(xy, indices=lines.line_of_vertex)
