"""The ground under the homes that each pipe serves, and along the pipe itself.

The head runs straight from one end of a pipe to the other. So a home has its head wherever it
stands if both ends have it, which errs on the safe side by at most the pipe's loss.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, least_in_group, max_by, or_else, sum_by
from ...base.journal import Journal, error, warning
from ...columns import Buildings, Pipes, Quarters
from ...norms.in_force import norm
from ...plan.crests import MOST_SAMPLES, STEP_M
from ...plan.frontage import bits_of
from ...plan.ground import Terrain
from ...plan.lines import centres_xy
from ...plan.nearest import nearest_pipes
from ...plan.network import Network
from ...plan.polygons import valid_polygons
from ...town.buildings import typical
from .required_heads import HEAD_SLACK_M, HeadSettings, served_storeys

HOME_SHORT = error(
    "home_short",
    "{noun} {feature}, on ground of {ground_m:.1f} m, gets {free_m:.1f} m of free head from pipe "
    "{pipe} and needs {req_m:g} m. Raise the source's head, make a higher zone, or give it a house "
    "booster by the pipe's boost_m.",
)
GROUND_UNKNOWN = warning(
    "home_ground_unknown",
    "The ground under the homes is not known, so only that of the nodes and pipes counts. Give the "
    "DEM or the contours with the quarters or buildings.",
)
OUT_OF_REACH = warning(
    "home_out_of_reach",
    "{noun} {feature} is {distance_m:.0f} m from the nearest pipe, too far to dictate the heads, "
    "and would get {free_m:.1f} m of the {req_m:g} m that it needs. Lay a pipe to it, or give it a "
    "house booster.",
)


@dataclass(frozen=True)
class ServedGround:
    """Points: one for each building, or many in each quarter."""

    homes: Buildings | Quarters
    owner: Ints
    xy: Floats
    pipe: Ints
    distance_m: Floats
    ground_m: Floats
    storeys: Floats  # NaN where they are those of the nodes
    is_near: Bools


def _samples_of(quarters: Quarters, most: int) -> tuple[Floats, Ints]:
    """Round each one's edge, where its ground is usually highest, and within it."""
    shapes = valid_polygons(quarters.geometry)
    step_m = max(STEP_M, 2 * shapely.length(shapes).sum() / most)
    edges = shapely.segmentize(shapely.simplify(shapes, step_m / 10), step_m)
    edge_xy, edge_owner = shapely.get_coordinates(edges, return_index=True)
    xy, owner = bits_of(shapes, min(shapely.area(shapes).sum() / STEP_M**2, most / 2), 1)
    return np.vstack([edge_xy, xy]), np.append(edge_owner, owner)


def with_homes(
    network: Network,
    buildings: Buildings | None,
    quarters: Quarters | None,
    terrain: Terrain,
    reach_m: float,
    heads: HeadSettings,
    journal: Journal,
) -> tuple[Network, ServedGround | None]:
    """With no homes or no terrain, the pipes keep the ground that they have stored."""
    if not heads.heads_at_homes:
        return network, None
    served = served_ground(network, buildings, quarters, terrain, reach_m, heads, journal)
    if served is not None:
        return with_served_ground(network, served, heads), served
    had_terrain, pipes = not np.isnan(network.pipes.crest_m).all(), network.pipes
    if (buildings or quarters) and had_terrain and np.isnan(pipes.high_m).all():
        journal.add(GROUND_UNKNOWN)
    return network, None


def served_ground(
    network: Network,
    buildings: Buildings | None,
    quarters: Quarters | None,
    terrain: Terrain,
    reach_m: float,
    heads: HeadSettings,
    journal: Journal,
) -> ServedGround | None:
    """Buildings say best where people live. One beyond `reach_m` counts only within a quarter."""
    pipes = network.pipes
    serving = network.carries_water & ~(pipes.is_kind("conduit") | pipes.is_device)
    rows = np.flatnonzero(serving & (pipes.own("sides") != 0))
    quarters = quarters.take(quarters.people > 0) if quarters and quarters.are_drawn else None
    if buildings is not None:
        is_drawn = shapely.get_num_coordinates(buildings.geometry) > 0
        buildings = buildings.take(is_drawn & (buildings.people != 0))
    homes = buildings or quarters
    if not (homes and terrain.is_given and len(rows)):
        return None
    if isinstance(homes, Buildings):
        xy, owner, storeys = (
            centres_xy(homes.geometry),
            np.arange(len(homes)),
            typical(or_else(homes.storeys, heads.storeys or np.nan), np.nan),
        )
    else:
        xy, owner = _samples_of(homes, MOST_SAMPLES[terrain.dem is not None])
        storeys = homes.own("storeys")
    pipe, distance_m = _nearest(xy, pipes, rows, journal.aside())
    is_near = (distance_m <= reach_m + 0.5) | isinstance(homes, Quarters)
    if quarters and not is_near.all():
        inside = shapely.STRtree(quarters.geometry).query(shapely.points(xy), "intersects")[0]
        is_near[inside] = True
    # A node's stated height may be on another datum, so only the terrain's relief is added to it.
    heights_m = terrain.heights_m(np.vstack([xy, network.node_xy]), journal.aside())[0]
    shift_m = np.nan_to_num(network.nodes.elev_m - heights_m[len(xy) :])
    ground_m = heights_m[: len(xy)] + (shift_m[network.start] + shift_m[network.end])[pipe] / 2
    return ServedGround(
        homes, owner, xy, pipe, distance_m, ground_m.round(3), storeys[owner], is_near
    )


def _nearest(xy: Floats, pipes: Pipes, rows: Ints, journal: Journal) -> tuple[Ints, Floats]:
    """Of these pipes, each with the ends that zoning cut from it; the shorter of two as near."""
    row_of = dict(zip(pipes.id[rows], rows.tolist(), strict=True))
    ends = [row for row in np.flatnonzero(pipes.cut_from != "") if pipes.cut_from[row] in row_of]
    parts = np.append(rows, np.array(ends, int))
    owner = np.append(rows, np.array([row_of[name] for name in pipes.cut_from[ends]], int))
    whole_m = sum_by(owner, shapely.length(pipes.geometry[parts]), len(pipes))
    point, part, distance_m = nearest_pipes(xy, pipes.geometry[parts], journal)
    once = least_in_group(point, whole_m[owner[part]].round(3))
    return owner[part[once]], distance_m[once]


def needs_m(network: Network, served: ServedGround, heads: HeadSettings) -> Floats:
    """The free head that each point needs."""
    storeys = or_else(network.nodes.storeys, heads.storeys or norm().storeys)
    storeys = served_storeys(network, storeys)
    most = np.maximum(storeys[network.start], storeys[network.end])[served.pipe]
    return heads.for_storeys_m(np.fmin(served.storeys, most).clip(1))


def with_served_ground(network: Network, served: ServedGround, heads: HeadSettings) -> Network:
    count, rows = len(network.pipes), np.flatnonzero(served.is_near & ~np.isnan(served.ground_m))
    pipe, ground_m = served.pipe[rows], served.ground_m[rows]
    own_m = np.fmin(ground_m, network.pipes.boost_m[pipe])
    wanted_m = (own_m + needs_m(network, served, heads)[rows]).round(3)
    first = rows[least_in_group(pipe, own_m < ground_m, -wanted_m)]  # a boosted home comes last
    home_id, (home_m, storeys) = np.full(count, "", object), np.full((2, count), np.nan)
    home_id[served.pipe[first]] = [*map(served.homes.name_of, served.owner[first])]
    home_m[served.pipe[first]] = served.ground_m[first]
    storeys[served.pipe[first]] = served.storeys[first]
    return network.with_pipes(
        network.pipes.updated(
            high_m=max_by(pipe, ground_m, count),
            low_m=-max_by(pipe, -ground_m, count),
            home_id=home_id,
            home_m=home_m,
            home_st=storeys,
        )
    )


def report_short_homes(
    network: Network, served: ServedGround, heads: HeadSettings, journal: Journal
) -> None:
    """Names each home that lacks head in the peak hour, at its worst point."""
    pipes, head_m, pipe = network.pipes, network.nodes.head_m, served.pipe
    req_m = needs_m(network, served, heads)
    ends_m = head_m[network.start[pipe]], head_m[network.end[pipe]]
    is_stated = ~np.isnan(network.nodes.req_set)
    counts = ~(served.ground_m > pipes.boost_m[pipe]) & ~is_stated[network.start[pipe]]
    rows = np.flatnonzero(counts & (np.minimum(*ends_m) < served.ground_m + req_m - HEAD_SLACK_M))
    places = shapely.points(served.xy[rows])
    share = shapely.line_locate_point(pipes.geometry[pipe[rows]], places, normalized=True)
    free_m = ends_m[0][rows] * (1 - share) + ends_m[1][rows] * share - served.ground_m[rows]
    for place in least_in_group(served.owner[rows], free_m - req_m[rows]):
        if free_m[place] < req_m[row := rows[place]] - HEAD_SLACK_M:
            served.homes.report(
                journal,
                HOME_SHORT if served.is_near[row] else OUT_OF_REACH,
                served.owner[[row]],
                ground_m=served.ground_m[row],
                free_m=free_m[place],
                req_m=req_m[row],
                pipe=pipes.id[pipe[row]],
                distance_m=served.distance_m[row],
            )
