"""Where large consumers join a sewer."""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import Ints
from ..base.journal import Journal
from ..columns import Consumers
from ..plan.ground import Terrain
from ..plan.lines import Lines, centres_xy
from ..plan.nearness import named_nodes_of, report_distances
from .manholes import SHORTEST_M, cut_at, may_be_cut
from .network import Sewer


def with_inlets(
    sewer: Sewer, consumers: Consumers, terrain: Terrain, journal: Journal
) -> tuple[Sewer, Ints]:
    """Adds a manhole at the point nearest to each consumer, and gives each one's node.

    A pressure main takes sewage only at its head. So does a pipe whose levels are the user's.
    """
    named = named_nodes_of(sewer, consumers, journal)
    consumers = consumers.updated(
        geometry=np.where(named < 0, consumers.geometry, sewer.nodes.geometry[named])
    )
    if not len(consumers):
        return sewer, np.empty(0, int)
    pipes, places = sewer.pipes, shapely.points(centres_xy(consumers.geometry))
    open_to = np.where(pipes.is_device, sewer.nodes.geometry[sewer.start], pipes.geometry)
    (_, pipe), distance_m = shapely.STRtree(open_to).query_nearest(
        places, return_distance=True, all_matches=False
    )
    report_distances(consumers, distance_m, journal)
    lines = Lines(pipes.geometry)
    along_m = shapely.line_locate_point(pipes.geometry[pipe], places) * ~pipes.is_device[pipe]
    at_tail = (along_m > lines.length_m[pipe] - SHORTEST_M) & (along_m > lines.length_m[pipe] / 2)
    within = (along_m >= SHORTEST_M) & ~at_tail & may_be_cut(sewer)[pipe] & (named < 0)
    nearest = np.where(at_tail, sewer.end[pipe], sewer.start[pipe])
    names = sewer.nodes.id[np.where(named < 0, nearest, named)]
    if within.any():
        xy = lines.points_at(pipe[within], along_m[within])
        order = np.flatnonzero(within)[np.lexsort((along_m[within], pipe[within]))]
        apart = (np.diff(pipe[order]) != 0) | (np.diff(along_m[order]) >= SHORTEST_M)
        order, before = order[np.append(True, apart)], set(sewer.nodes.id)
        sewer = cut_at(sewer, pipe[order], along_m[order], terrain, journal)[0]
        made = np.flatnonzero([name not in before for name in sewer.nodes.id])
        names[within] = sewer.nodes.id[made[cKDTree(sewer.node_xy[made]).query(xy)[1]]]
    row_of = {name: row for row, name in enumerate(sewer.nodes.id.tolist())}
    return sewer, np.array([row_of[name] for name in names])
