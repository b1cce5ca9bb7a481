"""A conduit laid beside the mains, that carries a zone's full head across lower ground."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csgraph

from ...base.arrays import Floats, Ints, least_in_group
from ...base.table import Mark
from ...columns import Nodes, Pipes
from ...plan.lines import bowed_aside
from ...plan.network import Network
from ...plan.numbering import with_free_numbers

LEAVING_M = 4.0  # in which it draws away from the main
ASIDE_M, APART_M = (1.0, -1.0, 2.0, -2.0), 0.7  # the places beside a main; and of two trunks


def joints_beside(nodes: Nodes, rows: Ints, xy: Floats) -> Nodes:
    """New nodes that serve nobody, with the ground of these."""
    return Nodes(
        geometry=shapely.points(xy),
        id=with_free_numbers(np.append(nodes.id, [""] * len(rows)))[len(nodes) :],
        kind=np.full(len(rows), "junction", object),
        elev_set=nodes.elev_set[rows],
        elev_m=nodes.elev_m[rows],
        marks={name: np.full(len(rows), Mark.DERIVED) for name in ("id", "kind", "storeys")},
    ).updated(storeys=0.0, fed=1.0)


def free_ids(pipes: Pipes, prefixes: list[str]) -> np.ndarray:
    taken, names = set(pipes.id), []
    for prefix in prefixes:
        options = (f"{prefix}{number}" for number in range(1, len(taken) + 2))
        names.append(next(name for name in options if name not in taken))
        taken.add(names[-1])
    return np.array(names, object)


def summits_m(network: Network) -> Floats:
    """The highest ground along each pipe."""
    return np.fmax(
        network.nodes.elev_m[[network.start, network.end]].max(axis=0), network.pipes.crest_m
    )


def _in_a_free_place(xy: Floats, pipes: Pipes) -> Floats:
    """The way, moved to the nearest place beside it that no other trunk has taken."""
    taken = shapely.MultiLineString([*pipes.geometry[pipes.traced_as == "trunk"]]).buffer(APART_M)
    ways = [bowed_aside(xy, aside_m) for aside_m in ASIDE_M]
    with np.errstate(invalid="ignore"):  # a stray flag from inside GEOS
        shared_m = shapely.length(shapely.intersection(shapely.linestrings(ways), taken))
    return ways[int((shared_m <= shared_m.min() + 4 * LEAVING_M).argmax())]


def with_trunk(
    network: Network, mains: Network, givers: Ints, takers: Ints, under_m: float
) -> Network:
    """By the shortest way along the `mains` that stays `under_m`.

    The mains are the first pipes and nodes of the network.
    """
    is_usable = mains.carries_water & (summits_m(mains) <= under_m)
    way_m, back, _ = csgraph.dijkstra(
        mains.graph(is_usable),
        directed=False,
        indices=givers,
        min_only=True,
        return_predecessors=True,
    )
    route = [takers[way_m[takers].round(3).argmin()]]
    while back[route[0]] >= 0:
        route.insert(0, back[route[0]])
    rows, paths = [], []
    for ends in pairwise(route):
        joins = np.flatnonzero(np.isin(mains.start, ends) & np.isin(mains.end, ends) & is_usable)
        rows.append(joins[least_in_group(0 * joins, mains.pipes.length_m[joins])[0]])
        line = mains.pipes.geometry[rows[-1]]
        line = line if mains.start[rows[-1]] == ends[0] else line.reverse()
        xy, near_m = shapely.get_coordinates(line), min(LEAVING_M, line.length / 3)
        inner = xy[1:-1][
            np.minimum(*(np.hypot(*(xy[1:-1] - one).T) for one in xy[[0, -1]])) > near_m
        ]
        near = shapely.get_coordinates(shapely.line_interpolate_point(line, [near_m, -near_m]))
        paths.append(np.vstack([xy[:1], near[:1], inner, near[1:]]))
    xy = _in_a_free_place(np.vstack([*paths, mains.node_xy[route[-1:]]]), network.pipes)
    cuts = np.cumsum([0, *map(len, paths)])
    lines = np.array([shapely.linestrings(xy[first : last + 1]) for first, last in pairwise(cuts)])
    beside, joints = (
        mains.pipes.take(np.array(rows)),
        joints_beside(network.nodes, np.array(route[1:-1], int), xy[cuts[1:-1]]),
    )
    trunk = Pipes(
        geometry=lines,
        id=free_ids(network.pipes, ["T"] * len(rows)),
        length_set=beside.length_set,
        length_m=np.where(np.isnan(beside.length_set), shapely.length(lines), beside.length_set),
        crest_m=beside.crest_m,
        material=beside.material,
        marks={"material": beside.marked("material")},
    ).updated(kind="conduit", traced_as="trunk", fed=1.0)
    stops = np.array([route[0], *(len(network.nodes) + np.arange(len(joints))), route[-1]])
    start, end = np.append(network.start, stops[:-1]), np.append(network.end, stops[1:])
    return Network(network.pipes.followed_by(trunk), network.nodes.followed_by(joints), start, end)
