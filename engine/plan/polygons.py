"""Mending polygons, and sharing out land by nearness."""

import numpy as np
import shapely
from scipy.spatial import Voronoi, cKDTree

from ..base.arrays import Floats, Geometries, Ints
from .lines import parts_of_type


def valid_polygons(geometry: Geometries) -> Geometries:
    """Invalid outlines mended; None where a feature has no polygon."""
    result = geometry.copy()
    for row in np.flatnonzero(~shapely.is_valid(geometry) | (shapely.get_type_id(geometry) == 7)):
        # Part by part, so that the overlap of two parts is kept, not cut out.
        mended = shapely.make_valid(shapely.get_parts(geometry[row : row + 1]))
        result[row] = shapely.union_all(parts_of_type(mended, shapely.GeometryType.POLYGON)[0])
    return np.where(shapely.area(result) > 0, result, np.array(None))


def nearest_cells(xy: Floats, owner: Ints, bounds: Floats) -> tuple[Geometries, Ints]:
    """The land within the bounds, cut up by the owner of the nearest point."""
    low, high = np.minimum(xy.min(axis=0), bounds[:2]), np.maximum(xy.max(axis=0), bounds[2:])
    centre, size_m = (low + high) / 2, (high - low).max() + 1
    far = 3 * size_m * np.array([[1, 1], [1, -1.1], [-1.2, 1], [-1, -1.3]])  # closes every cell
    # Points in rows, as streets make them, leave Qhull with ties that slow it many times over.
    nudge_m = 1e-3 * np.sin(np.arange(xy.size) ** 2.0).reshape(-1, 2)
    points = xy - centre + nudge_m
    diagram = Voronoi(np.vstack([points, far]))
    sides = np.append(owner, [-1] * len(far))[diagram.ridge_points]
    ridges = np.array(diagram.ridge_vertices)[sides[:, 0] != sides[:, 1]]
    edges = shapely.linestrings(diagram.vertices[ridges] + centre)
    cells = shapely.get_parts(shapely.polygonize(edges))
    inside = shapely.get_coordinates(shapely.point_on_surface(cells))
    return shapely.make_valid(cells), owner[cKDTree(points).query(inside - centre)[1]]
