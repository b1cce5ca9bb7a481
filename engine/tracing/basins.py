"""The land that drains to each outfall and each station."""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import sum_by
from ..columns import Basins
from ..plan.polygons import nearest_cells, valid_polygons
from ..sewer.network import Sewer
from .homes import Scope

BASIN_M = 80.0


def basins_of(sewer: Sewer, scope: Scope) -> Basins:
    """The land that drains by gravity to each outfall, and to each station that has a main."""
    gravity = np.flatnonzero(~sewer.is_pumped)
    foot = np.arange(len(sewer.nodes))
    for pipe in gravity[::-1]:
        foot[sewer.start[pipe]] = foot[sewer.end[pipe]]
    feet, basin = np.unique(foot[sewer.start[gravity]], return_inverse=True)
    lines = sewer.pipes.geometry[gravity]
    xy, line = shapely.get_coordinates(shapely.segmentize(lines, BASIN_M / 4), return_index=True)
    distinct = np.unique(xy.round(2), axis=0, return_index=True)[1]
    xy, owner = xy[distinct], basin[line[distinct]]
    around = shapely.buffer(lines, BASIN_M, quad_segs=3)
    cells, cell_owner = nearest_cells(xy, owner, shapely.total_bounds(around))
    shapes = [
        shapely.intersection(
            shapely.union_all(cells[cell_owner == one]), shapely.union_all(around[basin == one])
        )
        for one in range(len(feet))
    ]
    return Basins(
        geometry=valid_polygons(np.array(shapes, object)),
        id=sewer.nodes.id[feet],
        kind=np.where(sewer.is_root[feet], "outfall", "lift").astype(object),
        people=sum_by(owner[cKDTree(xy).query(scope.xy)[1]], scope.people, len(feet)),
        length_m=sum_by(basin, sewer.pipes.length_m[gravity], len(feet)),
        elev_m=sewer.nodes.elev_m[feet],
    )
