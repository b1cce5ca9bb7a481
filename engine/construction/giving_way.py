"""Moves traced mains aside where they come too near to a sewer.

The main gives way, since a sewer runs straight from manhole to manhole and its levels are tight.
"""

from dataclasses import replace

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Geometries
from ..base.journal import Journal, info
from ..plan.fittings import stored_fittings
from ..plan.ground import Terrain
from ..plan.network import Network
from ..sewer.clearances import ClearanceSettings
from ..sewer.design import SewerDesign
from .neighbours import CHAMBER_RADIUS_M, too_near_sewers
from .sections import FROM_A_NODE_M

MOST_ROUNDS, FARTHEST_M, SPARE_M = 20, 4.0, 0.1
TOGETHER_M = 4.0  # pipes and nodes this near to each other move as one, and so keep their order

GAVE_WAY = info(
    "main_moved",
    "Pipe {feature} was moved aside by up to {moved_m:.1f} m, to keep clear of a sewer.",
)


def clear_of_sewers(
    network: Network,
    terrain: Terrain,
    sewer: SewerDesign,
    settings: ClearanceSettings,
    journal: Journal,
) -> Network:
    """What the user drew stays, and so does whatever carries their own fittings or heights."""
    is_free = _free_pipes(network)
    nodes, drawn = network.nodes, network.pipes.geometry
    is_held = (network.sum_at_nodes(1.0 * ~is_free) > 0) | (nodes.kind != "junction")
    is_held |= network.is_source | ~np.isnan(nodes.elev_set)
    held = set(network.node_xy[is_held] @ [1, 1j])
    now, best = network, (np.inf, network)
    for _ in range(MOST_ROUNDS * bool(is_free.any())):
        journal.advance()
        places, pushes = _pushes(now, sewer, settings)
        best = min(best, (np.abs(pushes).sum().round(3), now), key=lambda one: one[0])
        lines, done = now.pipes.geometry.copy(), np.empty(0, complex)
        for row in np.argsort(-np.abs(pushes).round(6), kind="stable"):
            if not (np.abs(done - places[row]) < 2 * TOGETHER_M).any():
                near = shapely.distance(lines, _point(places[row])) < TOGETHER_M
                rows = np.flatnonzero(is_free & near)
                moved = [_pushed(one, places[row], pushes[row], held) for one in lines[rows]]
                if (shapely.hausdorff_distance(moved, drawn[rows]) <= FARTHEST_M).all():
                    lines[rows], done = moved, np.append(done, places[row])
        if not len(done):
            break
        now = _with_lines(now, lines)
    return _resurveyed(best[1], network, terrain, journal)


def _free_pipes(network: Network) -> Bools:
    pipes, stored = network.pipes, stored_fittings(network)
    is_free = (pipes.traced_as != "") & ~pipes.is_existing
    own = shapely.points(stored.xy[~stored.is_placed])
    is_free[shapely.STRtree(pipes.geometry).query_nearest(own)[1]] = False
    return is_free


def _point(place: complex) -> shapely.Point:
    return shapely.Point(place.real, place.imag)


def _pushes(
    network: Network, sewer: SewerDesign, settings: ClearanceSettings
) -> tuple[Floats, Floats]:
    """The places on the mains that are too near, and the moves that would clear them, as x + iy."""
    pipes, sewers = network.pipes, sewer.sewer.pipes.geometry
    mains = pipes.take(~pipes.is_device & ~pipes.is_existing)
    found, line_of = (
        too_near_sewers(mains, sewer, settings),
        dict(zip(mains.id, mains.geometry, strict=True)),
    )
    lines = np.array([line_of[one] for one in found.other], object)
    # Any node may get a chamber with valves, even where its main crosses the sewer.
    points, room_m = network.nodes.geometry, CHAMBER_RADIUS_M + FROM_A_NODE_M
    node, over = shapely.STRtree(sewers).query_nearest(points, room_m, all_matches=False)
    ways = shapely.shortest_line(
        np.append(found.geometry, sewers[over]), np.append(lines, points[node])
    )
    tails, places = (shapely.get_coordinates(ways) @ [1, 1j]).reshape(-1, 2).T
    lack_m = np.append(found.need_m - found.clear_m, room_m - shapely.length(ways[len(found) :]))
    return places, np.exp(1j * np.angle(places - tails)) * (lack_m + SPARE_M)


def _pushed(
    line: shapely.LineString, place: complex, push: complex, held: set[complex]
) -> shapely.LineString:
    """Its vertices about the place move. If it has none there, it gets one."""
    way = shapely.get_coordinates(line) @ [1, 1j]
    if (np.abs(way - place) >= TOGETHER_M).all():
        along_m = line.project(_point(place))
        after = np.searchsorted(np.cumsum(np.abs(np.diff(way))), along_m) + 1
        way = np.insert(way, after, complex(*line.interpolate(along_m).coords[0]))
    way += push * ((np.abs(way - place) < TOGETHER_M) & [one not in held for one in way])
    return shapely.linestrings(way.real, way.imag)


def _with_lines(network: Network, lines: Geometries) -> Network:
    points = network.nodes.geometry.copy()
    rows = np.flatnonzero(lines != network.pipes.geometry)
    for ends, vertex in ((network.start, 0), (network.end, -1)):
        points[ends[rows]] = shapely.get_point(lines[rows], vertex)
    pipes, nodes = network.pipes.updated(geometry=lines), network.nodes.updated(geometry=points)
    return replace(network, pipes=pipes, nodes=nodes)


def _resurveyed(network: Network, before: Network, terrain: Terrain, journal: Journal) -> Network:
    """With the lengths and the ground that a later run would read."""
    pipes, nodes, drawn = network.pipes, network.nodes, before.pipes.geometry
    if not len(rows := np.flatnonzero(pipes.geometry != drawn)):
        return before
    moved_m = np.zeros(len(pipes))
    moved_m[rows] = shapely.hausdorff_distance(pipes.geometry[rows], drawn[rows])
    pipes.report(journal, GAVE_WAY, rows, moved_m=moved_m)
    longer_m = (shapely.length(pipes.geometry) - shapely.length(drawn)) * np.isnan(pipes.length_set)
    if terrain.is_given:
        ground_m = terrain.heights_m(network.node_xy, journal.aside())[0]
        is_read = (nodes.geometry != before.nodes.geometry) & ~np.isnan(ground_m)
        nodes = nodes.updated(elev_m=np.where(is_read, ground_m, nodes.elev_m))
    return replace(network, pipes=pipes.updated(length_m=pipes.length_m + longer_m), nodes=nodes)
