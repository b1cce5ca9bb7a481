"""Valves and hydrants that were given as points: where each stands, and how it is stored.

Each is kept in the hidden column of its nearest node, as `v 12.5 -0.3 nan 80.2 V1;`: its kind, its
way east and north from that node, its ground, the length of its pipe from end to end, and its id.
So no pipe is cut for it.
"""

from contextlib import suppress
from dataclasses import dataclass, fields
from itertools import count
from urllib.parse import unquote

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Geometries, Ints, Texts, least_in_group, or_else
from ..base.journal import Journal, fatal, warning
from ..columns import Hydrants, MainFittings, Valves
from ..columns.construction import FITTING_SPELLINGS
from ..norms.in_force import norm
from .ground import Terrain
from .lines import centres_xy
from .network import Network
from .numbering import distinct_ids

VALVE, HYDRANT = "valve", "hydrant"
REACH_M = {VALVE: 10.0, HYDRANT: 30.0}
ON_PIPE_M = 1.0  # a hydrant this near a small pipe is on it, and not on the main beside it
STORED_XY_M, STORED_SPAN_M = 0.002, 0.06  # the most that rounding in the column can change

NO_POINT = warning("bad_point", "{noun} {feature} has no point and is left out. Draw it.")
OFF_THE_PIPES = warning(
    "fitting_off_pipes",
    "{noun} {feature} is more than {reach_m:g} m from any pipe, and is left out. Move it onto "
    "its pipe.",
)
CLOSES = warning(
    "valve_closed",
    "Valve {feature} is closed, so the status of pipe {pipe} is set to closed. It is opened again "
    "when VALVES shows the valve open.",
)
MOVED = warning(
    "fittings_moved",
    "The pipes of {count:# valve or hydrant|# valves or hydrants} ({feature}{count:| and others}) "
    "have been redrawn, so {count:it|they} may have moved. Give VALVES and HYDRANTS again.",
)
NONE_ON_PIPES = fatal(
    "fitting_off_pipes",
    "No point of the {feature} layer is within {reach_m:g} m of a pipe. Check the layer and its "
    "CRS.",
)


@dataclass(frozen=True)
class Fittings:
    kind: Texts
    id: Texts
    xy: Floats
    elev_m: Floats  # NaN where it is to be read between the pipe's ends
    span_m: Floats  # of its pipe, when it was put there
    has_closed: Bools  # whether it is a valve that set its pipe's status
    is_placed: Bools  # by Vodohin, which may place it afresh

    def __len__(self) -> int:
        return len(self.kind)

    def take(self, rows: Ints | Bools) -> "Fittings":
        return Fittings(*(getattr(self, one.name)[rows] for one in fields(self)))

    def followed_by(self, other: "Fittings") -> "Fittings":
        names = (one.name for one in fields(self))
        return Fittings(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))


def stored_fittings(network: Network) -> Fittings:
    kinds, ids, numbers = [], [], []
    for node in np.flatnonzero(network.nodes.fittings != ""):
        for entry in network.nodes.fittings[node].split(";")[:-1]:
            with suppress(ValueError, KeyError):  # a loss shows in the count that is stored
                letter, east, north, ground, span, name = entry.split(" ", 5)
                x, y = network.node_xy[node] + (float(east), float(north))
                kind, values = (
                    {"v": VALVE, "c": VALVE, "h": HYDRANT}[letter.lower()],
                    (x, y, float(ground), float(span), letter == "c", letter.isupper()),
                )
                kinds.append(kind)
                ids.append(unquote(name))
                numbers.append(values)
    table = np.reshape(numbers, (-1, 6))
    names = np.array(kinds, object), np.array(ids, object)
    return Fittings(*names, table[:, :2], table[:, 2], table[:, 3], *(table[:, 4:].T == 1))


def with_fittings(
    network: Network, kind: str, points: Valves | Hydrants, terrain: Terrain, journal: Journal
) -> Network:
    """Puts each point on its nearest pipe. They replace the stored fittings of this kind."""
    others = {
        word for key, words in FITTING_SPELLINGS.items() if key != kind for word in (key, *words)
    }
    points = points.take(np.array([one.casefold() not in others for one in points.kind], bool))
    is_drawn = shapely.get_num_coordinates(points.geometry) > 0
    points.report(journal, NO_POINT, ~is_drawn)
    parts, row = shapely.get_parts(points.geometry[is_drawn], return_index=True)
    points = points.take(np.flatnonzero(is_drawn)[row]).updated(geometry=parts)
    xy = centres_xy(parts)
    pipe = pipes_under(network, xy, REACH_M[kind], prefers_mains=kind == HYDRANT)
    if len(pipe) and (pipe < 0).all():
        raise journal.failure(NONE_ON_PIPES, points.layer_name, reach_m=REACH_M[kind])
    points.report(journal, OFF_THE_PIPES, pipe < 0, reach_m=REACH_M[kind])
    order = np.lexsort(xy.round(3).T)
    order = order[pipe[order] >= 0]
    points, pipe, xy = points.take(order), pipe[order], xy[order]
    elev_m = np.full(len(points), np.nan)
    if isinstance(points, Hydrants):
        elev_m = or_else(points.elev_set, _grounds_m(network, pipe, xy, terrain, journal))
    ways = shapely.shortest_line(network.pipes.geometry[pipe], shapely.points(xy))
    kept = stored_fittings(network)
    closes = np.zeros(len(points), bool)
    if isinstance(points, Valves):
        network = _reopened(network, kept.xy[kept.has_closed])
        closes = (points.status == "closed") & (network.pipes.status[pipe] != "closed")
    kept = kept.take(kept.kind != kind)
    every = Fittings(
        np.append(kept.kind, np.full(len(points), kind, object)),
        np.append(kept.id, _named(points, kind, journal)),
        np.vstack([kept.xy, shapely.get_coordinates(shapely.get_point(ways, 0))]),
        np.append(kept.elev_m, elev_m),
        np.append(kept.span_m, _spans_m(network)[pipe]),
        np.append(kept.has_closed, closes),
        np.append(kept.is_placed, np.zeros(len(points), bool)),
    )
    if isinstance(points, Valves):
        network = _with_closed(network, points.updated(id=every.id[len(kept) :]), pipe, journal)
    return _stored(network, every)


def with_placed(network: Network, placed: MainFittings, pipe: Ints) -> Network:
    """Stores these valves and hydrants, on these pipes, in the place of those placed before."""
    own, count = stored_fittings(network), len(placed)
    own, xy = own.take(~own.is_placed), shapely.get_coordinates(placed.geometry)
    flags = np.zeros(count, bool), np.ones(count, bool)
    new = Fittings(placed.kind, placed.id, xy, placed.elev_m, _spans_m(network)[pipe], *flags)
    return _stored(network, own.followed_by(new))


def _grounds_m(
    network: Network, pipe: Ints, xy: Floats, terrain: Terrain, journal: Journal
) -> Floats:
    """The terrain's relief, on top of the heights of the pipe's ends, as those may be stated."""
    if not (terrain.is_given and len(xy)):
        return np.full(len(xy), np.nan)
    share = shapely.line_locate_point(
        network.pipes.geometry[pipe], shapely.points(xy), normalized=True
    )
    ground_m = terrain.heights_m(xy, journal)[0]
    for node, weight in ((network.start[pipe], 1 - share), (network.end[pipe], share)):
        ground_m += weight * (
            network.nodes.elev_m[node] - terrain.heights_m(network.node_xy[node], journal)[0]
        )
    return ground_m


def _reopened(network: Network, xy: Floats) -> Network:
    """Opens the pipes that valves at these places closed in an earlier run."""
    pipes = network.pipes
    shut = np.flatnonzero(pipes.status == "closed")
    if not (len(xy) and len(shut)):
        return network
    tree, status = shapely.STRtree(pipes.geometry[shut]), pipes.status.copy()
    status[shut[tree.query_nearest(shapely.points(xy), ON_PIPE_M, all_matches=False)[1]]] = ""
    return network.with_pipes(pipes.updated(status=status))


def _with_closed(network: Network, valves: Valves, pipe: Ints, journal: Journal) -> Network:
    pipes = network.pipes
    closes = (valves.status == "closed") & (pipes.status[pipe] != "closed")
    valves.report(journal, CLOSES, closes, pipe=pipes.id[pipe])
    status = np.where(np.isin(np.arange(len(pipes)), pipe[closes]), "closed", pipes.status)
    return network.with_pipes(pipes.updated(status=status))


def _spans_m(network: Network) -> Floats:
    return np.hypot(*(network.node_xy[network.end] - network.node_xy[network.start]).T)


def placed_fittings(network: Network, journal: Journal) -> Fittings:
    """Those that still lie on a pipe. One whose pipe has grown may have moved with its node."""
    stored = stored_fittings(network)
    if not len(stored):
        return stored
    pipe = pipes_holding(network, stored)
    stored, pipe = stored.take(pipe >= 0), pipe[pipe >= 0]
    gap_m = shapely.distance(shapely.points(stored.xy), network.pipes.geometry[pipe])
    # At a node it may as well be found on the next pipe, and a tee only shortens its own.
    has_grown = (_spans_m(network)[pipe] > stored.span_m + ON_PIPE_M) & (
        network.nearest_nodes(stored.xy)[1] > 0.05
    )
    if len(moved := np.flatnonzero(has_grown | (gap_m > ON_PIPE_M))):
        journal.add(
            MOVED, stored.id[moved[0]], shapely.points(stored.xy[moved[0]]), count=len(moved)
        )
    return stored


def pipes_holding(network: Network, stored: Fittings) -> Ints:
    return pipes_under(network, stored.xy, REACH_M[VALVE], span_m=stored.span_m)


def pipes_under(
    network: Network,
    xy: Floats,
    reach_m: float,
    prefers_mains: bool = False,
    span_m: Floats | None = None,
) -> Ints:
    """The nearest pipe within reach of each point, or -1. Of twins, the existing one.

    Where pipes cross at a point, `span_m` tells the one that it was put on.
    """
    pipes, found = network.pipes, np.full(len(xy), -1)
    renewed = set(pipes.renews)
    is_replaced = (pipes.status == "closed") & np.array(
        [name in renewed for name in pipes.id], bool
    )
    rows = np.flatnonzero(~(pipes.is_device | is_replaced))
    places: Geometries = shapely.points(xy)
    boxes = shapely.box(*(xy - reach_m).T, *(xy + reach_m).T)
    point, pipe = shapely.STRtree(pipes.geometry[rows]).query(boxes)
    pipe = rows[pipe]
    gap_m = shapely.distance(places[point], pipes.geometry[pipe]).round(3)
    point, pipe, gap_m = (one[gap_m <= reach_m] for one in (point, pipe, gap_m))
    is_small = prefers_mains & (pipes.dn_mm[pipe] < norm().hydrant_dn_mm)
    is_its_own = np.zeros(len(point), bool)
    if span_m is not None:
        is_its_own = np.abs(_spans_m(network)[pipe] - span_m[point]) <= STORED_SPAN_M
    best = least_in_group(
        point,
        ~(is_its_own & (gap_m <= STORED_XY_M)),
        is_small & (gap_m > ON_PIPE_M),
        gap_m,
        pipes.status[pipe] == "closed",
        ~pipes.is_existing[pipe],
        is_small,
        pipe,
    )
    found[point[best]] = pipe[best]
    return found


def _named(points: Valves | Hydrants, kind: str, journal: Journal) -> Texts:
    ids = distinct_ids(points, points.id, journal)
    prefix, taken = "V" if kind == VALVE else "FH", set(ids)
    free = (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
    return np.array([name or next(free) for name in ids], object)


def _stored(network: Network, fittings: Fittings) -> Network:
    cells = np.full(len(network.nodes), "", object)
    for row, node in enumerate(network.nearest_nodes(fittings.xy)[0]):
        east, north = (fittings.xy[row] - network.node_xy[node]).round(3) + 0.0
        name = fittings.id[row].replace("%", "%25").replace(";", "%3B")
        letter = "c" if fittings.has_closed[row] else fittings.kind[row][0]
        letter = letter.upper() if fittings.is_placed[row] else letter
        cells[node] += (
            f"{letter} {east:.9g} {north:.9g} {fittings.elev_m[row]:.7g} "
            f"{fittings.span_m[row]:.1f} {name};"
        )
    return network.with_nodes(network.nodes.updated(fittings=cells))
