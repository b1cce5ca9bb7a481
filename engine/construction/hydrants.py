"""Where hydrants stand, so that they reach the homes and keep the norm's spacing."""

import numpy as np
import shapely
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, least_in_group
from ..base.journal import Journal
from ..columns import Buildings, Quarters
from ..norms.in_force import norm
from ..plan.polygons import valid_polygons
from .levels import Levels
from .samples import STEP_M, Samples

TO_A_NODE_M = 20.0  # how far a hydrant is moved back, to share a node's chamber
HOMES_APART_M, SPARE_M = 20.0, 0.1  # of the points that stand for a quarter; and of the reach


def takes_hydrants(samples: Samples) -> Bools:
    """The pipes that are wide enough, and pass by homes or lead to a large consumer."""
    network, pipes = samples.network, samples.network.pipes
    has_fire = (network.nodes.fire_ls > 0) | (network.nodes.large_ls > 0)
    is_wanted = (pipes.sides != 0) | has_fire[network.start] | has_fire[network.end]
    is_wide = pipes.dn_mm >= norm().hydrant_dn_mm
    return samples.is_laid & network.carries_water & is_wide & is_wanted & ~pipes.is_kind("conduit")


def _home_points(homes: Buildings | Quarters) -> Floats:
    """A hose must get to a building, and to every part of a quarter."""
    shapes = homes.geometry[(shapely.get_num_coordinates(homes.geometry) > 0) & (homes.people != 0)]
    if isinstance(homes, Buildings) or not len(shapes):
        return shapely.get_coordinates(shapely.centroid(shapes))
    found = [shapely.get_coordinates(shapely.segmentize(shapes, HOMES_APART_M))]
    for shape in valid_polygons(shapes[shapely.area(shapes) > HOMES_APART_M**2]):
        west, south, east, north = shape.bounds
        x, y = np.mgrid[west:east:HOMES_APART_M, south:north:HOMES_APART_M].reshape(2, -1)
        found.append(np.column_stack([x, y])[shapely.intersects(shape, shapely.points(x, y))])
    return np.vstack(found)


def places_for_homes(
    levels: Levels, own: tuple[Ints, Floats], homes: Buildings | Quarters, journal: Journal
) -> tuple[Ints, Floats]:
    """For those so far from the mains that the spacing alone could leave them out of reach."""
    samples, reach_m = levels.samples, norm().hydrant_reach_m - SPARE_M
    is_free = takes_hydrants(samples)[samples.pipe] & levels.has_room(samples.pipe, samples.along_m)
    rows = np.flatnonzero(is_free & ~np.isin(samples.vertex, _sources(samples)))
    sites = cKDTree(samples.lines.points_at(samples.pipe[rows], samples.along_m[rows]))
    xy = _home_points(homes)
    gap_m = sites.query(xy, distance_upper_bound=reach_m)[0]
    is_far = np.isfinite(gap_m) & (np.hypot(gap_m, norm().hydrant_spacing_m / 2) > reach_m)
    xy = xy[is_far & (cKDTree(samples.lines.points_at(*own)).query(xy)[0] > reach_m)]
    pairs = sites.sparse_distance_matrix(cKDTree(xy), reach_m, output_type="ndarray")
    site, home, chosen = pairs["i"], pairs["j"], []
    is_node = samples.vertex[rows] < len(samples.network.nodes)
    while len(site):
        journal.advance()
        best = (np.bincount(site, minlength=len(rows)) + 0.5 * is_node).argmax()
        chosen.append(rows[best])
        is_left = ~np.isin(home, home[site == best])
        site, home = site[is_left], home[is_left]
    chosen.sort()
    return samples.pipe[chosen], samples.along_m[chosen]


def _sources(samples: Samples) -> Ints:
    return np.flatnonzero(samples.network.is_source)


def hydrant_places(
    levels: Levels, own: tuple[Ints, Floats], journal: Journal, spare_m: float = STEP_M
) -> tuple[Ints, Floats]:
    """Pipes, and distances along them. `own` are those of the user's hydrants.

    Every point of the pipes gets one within half the spacing. From the far ends inward, each is put
    as far toward the source as that allows, which on a tree takes the fewest.
    """
    samples = levels.samples
    network, usable = samples.network, takes_hydrants(samples)
    graph, reach_m = samples.graph(usable), (norm().hydrant_spacing_m - spare_m) / 2
    rows = np.flatnonzero(usable[samples.pipe])
    sample_of = np.full(samples.count, -1)
    sample_of[samples.vertex[rows[::-1]]] = rows[::-1]
    vertices = np.flatnonzero(sample_of >= 0)
    if not len(vertices):
        return np.empty(0, int), np.empty(0)
    is_covered, is_taken = np.zeros((2, samples.count), bool)
    is_taken[samples.vertex[~levels.has_room(samples.pipe, samples.along_m)]] = True
    is_taken[_sources(samples)] = True

    def cover(vertex: int, within_m: float) -> None:
        is_covered[np.isfinite(csgraph.dijkstra(graph, indices=vertex, limit=within_m))] = True

    for sample, along_m in zip(samples.before(*own), own[1], strict=True):
        for end in (sample, sample + 1):
            cover(samples.vertex[end], reach_m - abs(samples.along_m[end] - along_m))
    every = samples.graph(network.carries_water)
    from_source_m = csgraph.dijkstra(every, indices=_sources(samples), min_only=True)
    part = csgraph.connected_components(graph)[1]
    roots = vertices[least_in_group(part[vertices], from_source_m[vertices].round(3))]
    depth_m, parent, _ = csgraph.dijkstra(
        graph, indices=roots, min_only=True, return_predecessors=True
    )
    chosen = []
    for vertex in vertices[np.argsort(-depth_m[vertices].round(3), kind="stable")].tolist():
        if is_covered[vertex]:
            continue
        journal.advance()
        way = [vertex]
        while (up := parent[way[-1]]) >= 0 and depth_m[vertex] - depth_m[up] <= reach_m:
            way.append(up)
        while len(way) > 1 and is_taken[way[-1]]:
            way.pop()
        near = (one for one in reversed(way) if depth_m[one] - depth_m[way[-1]] <= TO_A_NODE_M)
        nodes = (one for one in near if one < len(network.nodes) and not is_taken[one])
        place = next(nodes, way[-1])
        chosen.append(sample_of[place])
        cover(place, reach_m + 1e-6)
    chosen.sort()
    return samples.pipe[chosen], samples.along_m[chosen]
