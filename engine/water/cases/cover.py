"""Where a fire can be drawn from, and who lives too far from any such place."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...base.arrays import Bools, Floats, Geometries, Ints, components
from ...columns import LOWEST_GROUND_M, Buildings, Nodes, Quarters, Unreached
from ...norms.in_force import norm
from ...plan.lines import parts_of_type
from ...plan.polygons import valid_polygons
from .baseline import SPEED_SLACK_MS, Baseline
from .segments import bare_new_pipes

LEAST_SHARE = 0.01  # of a quarter
MARK_M = 5.0  # the radius of the circle that shows a point


@dataclass(frozen=True)
class Cover:
    """Rows of the nodes."""

    places: Ints  # where fires are tried
    stranded: Ints  # those that serve anybody, far beyond pipes too small for a fire
    can_burn: Bools  # the nodes that pipes wide enough lead to, with a hydrant or not
    has_hydrants: bool
    lines: Geometries  # the hydrants, and the pipes that could have some


def drawable(base: Baseline) -> Bools:
    """The nodes that water can be drawn from."""
    network = base.network
    is_open_tap = base.is_tap & (network.nodes.elev_m > LOWEST_GROUND_M) & network.node_is_fed
    return ~np.isnan(base.wanted_m(0)[:, 0]) | (is_open_tap & ~base.model.is_still)


def cover_of(
    base: Baseline, fire_ls: float, limit_ms: float, is_fixed: Bools | bool = True
) -> Cover:
    """The hydrants; or without any, the nodes that no small pipe parts from every source.

    A pipe is small if it is under the norm's size for hydrants, and one fire alone would run too
    fast in it. Only those of the model's pipes count that are `is_fixed`, as the others can grow.
    """
    model, network, is_hydrant = base.model, base.network, base.taps.is_hydrant
    pipes, can_give = model.pipes, drawable(base)
    is_small = (pipes.dn_mm < norm().hydrant_dn_mm) & ~pipes.is_device & is_fixed
    is_small &= fire_ls / 1000 / pipes.section_m2 > limit_ms + SPEED_SLACK_MS
    piece = components(model.start[~is_small], model.end[~is_small], len(can_give))
    is_open = np.isin(piece, piece[network.is_source])
    wanted, mains = can_give & base.serves, ~is_small & is_open[model.start]
    if is_hydrant.any():
        is_bare = bare_new_pipes(network, is_hydrant) & (network.pipes.renews == "")
        wanted &= network.sum_at_nodes(1.0 * is_bare) > 0
        mains &= is_bare[model.supply.pipes]
    hydrants = is_hydrant & network.node_is_fed
    lines = np.append(network.nodes.geometry[hydrants], pipes.geometry[mains])
    beyond, usable = np.flatnonzero(wanted & ~is_open), np.flatnonzero(can_give & is_open)
    is_place = (wanted & is_open) | (is_hydrant & can_give)
    if len(beyond) and len(usable):
        is_place[usable[cKDTree(network.node_xy[usable]).query(network.node_xy[beyond])[1]]] = True
    stranded = beyond[_gaps_m(network.nodes.geometry[beyond], lines) > norm().hydrant_reach_m]
    places = np.flatnonzero(is_place) if is_place.any() else beyond
    return Cover(places, stranded, can_give & is_open, bool(is_hydrant.any()), lines)


def unreached_of(base: Baseline, cover: Cover, homes: Buildings | Quarters | None) -> Unreached:
    """The buildings, or the parts of quarters, out of reach. Without either, the nodes."""
    nodes = base.network.nodes
    if not cover.has_hydrants:
        return Unreached.from_rows([])
    if homes is None or shapely.is_missing(homes.geometry).all():
        return _out_of_reach(_as_homes(nodes.take(base.serves)), cover)
    # The people of a metered town are at its nodes, and in no quarter that was added to it.
    metered = _as_homes(nodes.take(nodes.is_own("residents") & (nodes.conc_ls > 0)))
    return _out_of_reach(homes, cover).followed_by(_out_of_reach(metered, cover))


def _as_homes(nodes: Nodes) -> Buildings:
    return Buildings(
        geometry=nodes.geometry,
        id=nodes.id,
        people=np.where(nodes.residents > 0, nodes.residents, np.nan),
    )


def _out_of_reach(homes: Buildings | Quarters, cover: Cover) -> Unreached:
    reach_m = norm().hydrant_reach_m
    homes = homes.take((shapely.get_num_coordinates(homes.geometry) > 0) & (homes.people != 0))
    shapes, share = homes.geometry.copy(), np.ones(len(homes))
    gap_m = _gaps_m(shapes, cover.lines)
    if isinstance(homes, Quarters):
        reached = shapely.union_all(shapely.buffer(cover.lines, reach_m, quad_segs=64))
        shapes = shapely.difference(whole := valid_polygons(shapes), reached)
        share = shapely.area(shapes) / np.maximum(shapely.area(whole), 1e-9)
        xy, owner = shapely.get_coordinates(
            shapely.segmentize(shapes, reach_m / 10), return_index=True
        )
        np.maximum.at(gap_m, owner, _gaps_m(shapely.points(xy), cover.lines))
    rows = np.flatnonzero((gap_m > reach_m) & (share >= LEAST_SHARE))
    shapes = np.where(
        shapely.area(shapes[rows]) > 0, shapes[rows], shapely.buffer(shapes[rows], MARK_M)
    )
    parts, row = parts_of_type(shapes, shapely.GeometryType.POLYGON)
    return Unreached(
        geometry=shapely.multipolygons(parts, indices=row) if len(rows) else shapes,
        id=np.array([homes.name_of(one) for one in rows], object),
        share=share[rows],
        people=(homes.people * share)[rows],
        gap_m=np.where(np.isinf(gap_m), np.nan, gap_m)[rows],
    )


def _gaps_m(shapes: Geometries, lines: Geometries) -> Floats:
    if not (len(lines) and len(shapes)):
        return np.full(len(shapes), np.inf)
    return shapely.STRtree(lines).query_nearest(shapes, return_distance=True, all_matches=False)[1]
