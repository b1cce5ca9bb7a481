"""The mains' fittings with their places, sizes and chambers."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, Texts
from ..base.journal import Journal, warning
from ..base.language import tr
from ..columns import MainFittings, Pipes
from ..plan.fittings import HYDRANT, OFF_THE_PIPES, REACH_M, VALVE, pipes_under
from ..plan.numbering import distinct_ids
from ..sewer.clearances import NO_KIND
from .levels import Levels
from .samples import Samples
from .sizes import NOMINAL_MM, nominal_mm

AIR_VALVE, WASHOUT = "air_valve", "washout"
PREFIXES = {VALVE: "V", HYDRANT: "FH", AIR_VALVE: "AV", WASHOUT: "WO"}
ONE_CHAMBER_M, SAME_LINE_M = 2.6, 0.1
HYDRANT_MM = 125.0

NO_AIR_VALVE = warning(
    "no_air_valve",
    "{count:# high point has|# high points have} no air valve (on pipe {feature}{count:| and "
    "others}). Place the fittings again, with the same terrain, sewers and utilities as here.",
)


def size_of(kind: str, main_mm: float) -> float:
    """By common practice an air valve has an eighth of the main's size, and a washout a third."""
    if kind in (AIR_VALVE, WASHOUT):
        wanted_mm = max(main_mm / (8 if kind == AIR_VALVE else 3), min(50, main_mm))
        return float(NOMINAL_MM[np.searchsorted(NOMINAL_MM, wanted_mm)])
    return HYDRANT_MM if kind == HYDRANT else main_mm


@dataclass(frozen=True, eq=False)
class Fitted:
    table: MainFittings
    pipe: Ints
    along_m: Floats
    node: Ints  # whose chamber each stands in, or -1
    is_on_its_pipe: (
        Bools  # and not in a junction: it is a valve, lies beyond one, or is in the line
    )


def located(
    samples: Samples, points: MainFittings, journal: Journal
) -> tuple[MainFittings, Ints, Floats]:
    """Those that are on the pipes, each with its pipe and its distance along it."""
    points = points.take(shapely.get_num_coordinates(points.geometry) > 0)
    points.report(journal, NO_KIND, points.kind == "", known=", ".join(PREFIXES))
    journal.check()
    points = points.updated(geometry=shapely.centroid(points.geometry))
    reach_m, xy = REACH_M[HYDRANT], shapely.get_coordinates(points.geometry)
    pipe = pipes_under(samples.network, xy, reach_m)
    points.report(journal, OFF_THE_PIPES, pipe < 0, reach_m=reach_m)
    points, pipe = points.take(pipe >= 0), pipe[pipe >= 0]
    # Where two pipes lie along each other, only its column says which it is on.
    row_of, lines = {name: row for row, name in enumerate(samples.network.pipes.id)}, samples.lines
    named = np.array([row_of.get(*one) for one in zip(points.pipe, pipe, strict=True)], int)
    away_m = shapely.distance(points.geometry, lines.geometry[np.array([named, pipe])])
    pipe = np.where(away_m[0] <= away_m[1] + SAME_LINE_M, named, pipe)
    return points, pipe, shapely.line_locate_point(samples.lines.geometry[pipe], points.geometry)


def fitted(
    levels: Levels, points: MainFittings, pipe: Ints, along_m: Floats, journal: Journal
) -> Fitted:
    """In the order of the pipes. Those with no name are numbered."""
    samples, order = levels.samples, np.lexsort((points.kind.astype(str), along_m.round(3), pipe))
    network, points, pipe, along_m = (
        samples.network,
        points.take(order),
        pipe[order],
        along_m[order],
    )
    left_m = samples.lines.length_m[pipe] - along_m
    node = np.where(along_m <= left_m, network.start[pipe], network.end[pipe])
    node[np.minimum(along_m, left_m) > ONE_CHAMBER_M] = -1
    is_valve, from_node_m = points.kind == VALVE, np.minimum(along_m, left_m)
    valve_m = dict(
        zip(zip(node[is_valve], pipe[is_valve], strict=True), from_node_m[is_valve], strict=True)
    )
    first_valve_m = np.array([valve_m.get(key, np.inf) for key in zip(node, pipe, strict=True)])
    is_on_its_pipe = is_valve | (node < 0) | (from_node_m > first_valve_m)
    ground_m, main_mm = samples.at(samples.ground_m, pipe, along_m), nominal_mm(network.pipes)[pipe]
    table = points.updated(
        geometry=samples.points(pipe, along_m),
        id=_named(points, network.pipes, journal),
        pipe=network.pipes.id[pipe],
        chamber=_chambers(pipe, along_m, node),
        dn_mm=[*map(size_of, points.kind, main_mm)],
        count=np.where(is_on_its_pipe, network.pipes.lines[pipe], 1),
        elev_m=ground_m,
        depth_m=ground_m - samples.at(levels.under_m, pipe, along_m),
    )
    return Fitted(table, pipe, along_m, node, is_on_its_pipe)


def _named(points: MainFittings, pipes: Pipes, journal: Journal) -> Texts:
    """The closed links between zones are named like valves, so their names are passed over."""
    ids, last = distinct_ids(points, points.id, journal).copy(), dict.fromkeys(PREFIXES, 0)
    taken = {*ids, *pipes.id}
    for row in np.flatnonzero(ids == ""):
        kind = points.kind[row]
        while ids[row] in taken:
            last[kind] += 1
            ids[row] = f"{PREFIXES[kind]}{last[kind]}"
    return ids


def _chambers(pipe: Ints, along_m: Floats, node: Ints) -> Texts:
    numbers: dict[tuple[int, int], int] = {}
    names, first = [], 0
    for row in range(len(pipe)):
        is_apart = pipe[row] != pipe[first] or along_m[row] - along_m[row - 1] > ONE_CHAMBER_M
        first = row if is_apart or node[first] >= 0 else first
        key = (0, node[row]) if node[row] >= 0 else (1, first)
        names.append(tr("CH-{number}", number=numbers.setdefault(key, len(numbers) + 1)))
    return np.array(names, object)


def report_trapped_air(levels: Levels, fittings: MainFittings, journal: Journal) -> None:
    samples = levels.samples
    pipe = samples.pipe[levels.high]
    tops = samples.points(pipe, samples.along_m[levels.high])
    vents = shapely.multipoints(fittings.geometry[fittings.kind == AIR_VALVE])
    if len(bare := np.flatnonzero(~(shapely.distance(tops, vents) < 2 * ONE_CHAMBER_M))):
        name = samples.network.pipes.id[pipe[bare[0]]]
        journal.add(NO_AIR_VALVE, name, tops[bare[0]], count=len(bare))
