"""Manholes at bends, at even spacing, and wherever the ground is too uneven for one pipe."""

from itertools import count

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, least_in_group, spread
from ..base.journal import Journal
from ..plan.ground import Terrain
from ..plan.lines import Lines
from ..plan.numbering import numbered
from .flows import with_flows
from .limits import spacings_m
from .network import Sewer
from .prepare import with_inverts_shared, with_reach_ground
from .relief import relief_of
from .settings import LayingRules

SHORTEST_M = 1.0
MOST_HALVINGS = 6


def with_manholes(
    sewer: Sewer, dn_mm: Floats, rules: LayingRules, terrain: Terrain, journal: Journal
) -> Sewer:
    """They are spaced for these sizes."""
    free = may_be_cut(sewer)
    simple = shapely.simplify(
        sewer.pipes.geometry, rules.layout.straight_within_m, preserve_topology=False
    )
    geometry = np.where(free, simple, sewer.pipes.geometry)
    lines = Lines(geometry)
    tail = np.flatnonzero((np.diff(lines.line_of_vertex) == 0) & free[lines.line_of_vertex[1:]])
    pipe, straight_m = lines.line_of_vertex[tail], np.diff(lines.along_m)[tail]
    scale = np.nan_to_num(sewer.pipes.length_set / lines.length_m.clip(1e-9), nan=1)[pipe]
    spacing_m = spacings_m(dn_mm, rules.layout)[pipe]
    spans = np.ceil((straight_m * scale / spacing_m).round(4)).astype(int)
    stretch, place = spread(spans)
    along_m = lines.along_m[tail][stretch] + straight_m[stretch] * place / spans[stretch]
    sewer = sewer.with_pipes(sewer.pipes.updated(geometry=geometry))
    inner = along_m > 0
    return cut_at(sewer, pipe[stretch][inner], along_m[inner], terrain, journal)[0]


def with_manholes_for_relief(
    sewer: Sewer, slopes: Floats, leeway_m: Floats, terrain: Terrain, journal: Journal
) -> Sewer:
    """Cuts pipes until one slope fits each within its leeway of depth.

    `slopes` has a row of the least slopes, and one of the greatest.
    """
    rows = np.flatnonzero(may_be_cut(sewer))
    for _ in range(MOST_HALVINGS):
        if not len(rows):
            break
        relief, elev_m = relief_of(sewer, terrain, journal, rows), sewer.nodes.elev_m
        up_m, down_m = elev_m[sewer.start[rows]], elev_m[sewer.end[rows]]
        length_m, drawn_m = sewer.pipes.length_m[rows], shapely.length(sewer.pipes.geometry[rows])
        fall_m = np.clip(up_m - down_m, *(slopes[:, rows] * length_m))
        depth_m = relief.above_m(up_m, up_m - fall_m)
        range_m = relief.most(depth_m) - relief.least(depth_m)
        uneven = (range_m > leeway_m[rows]) & (drawn_m > 2 * SHORTEST_M)
        if not uneven.any():
            break
        off_chord_m = np.abs(relief.above_m(up_m, down_m))
        worst = least_in_group(relief.pipe, -off_chord_m.round(4))
        share = np.where(off_chord_m[worst] > range_m / 3, relief.share[worst], 0.5)
        along_m = np.clip(share * drawn_m, SHORTEST_M, drawn_m - SHORTEST_M)
        sewer, whole = cut_at(sewer, rows[uneven], along_m[uneven], terrain, journal)
        slopes, leeway_m = slopes[:, whole], leeway_m[whole]
        rows = np.flatnonzero(np.isin(whole, rows[uneven]))
    return sewer


def may_be_cut(sewer: Sewer) -> Bools:
    pipes = sewer.pipes
    return ~(pipes.is_device | pipes.stays_whole)


def cut_at(
    sewer: Sewer, pipe: Ints, along_m: Floats, terrain: Terrain, journal: Journal
) -> tuple[Sewer, Ints]:
    """Cuts pipes at points listed from upstream. Also gives the pipe that each piece came from."""
    lines, old = Lines(sewer.pipes.geometry), sewer.pipes
    new_nodes = len(sewer.nodes) + np.arange(len(pipe))

    def with_cuts(at_heads: Floats | Ints, at_tails: Floats | Ints, cuts: Floats | Ints) -> Ints:
        return np.array([np.insert(at_heads, pipe + 1, cuts), np.insert(at_tails, pipe, cuts)])

    whole = np.insert(np.arange(len(old)), pipe + 1, pipe)
    measures_m = with_cuts(np.zeros(len(old)), lines.length_m, along_m)
    ends = with_cuts(sewer.start, sewer.end, new_nodes)
    result = sewer.recut(whole, measures_m, ends, lines.points_at(pipe, along_m))
    first = measures_m[0] == 0  # a reach's own flow enters at its head
    pipes = result.pipes.updated(own_ls=old.own_ls[whole], area_ha=old.area_ha[whole] * first)
    result = result.with_pipes(pipes.overwritten("own_ls", ~first, 0.0))

    taken, names = set(sewer.nodes.id), [*sewer.nodes.id]
    for head in sewer.nodes.id[sewer.start[sewer.heads_reach][sewer.reach[pipe]]]:
        names.append(next(name for n in count(1) if (name := f"{head}.{n}") not in taken))
        taken.add(names[-1])
    nodes = result.nodes.overwritten("id", result.nodes.id == "", np.array(names, object))
    order = np.insert(np.arange(len(sewer.nodes)), sewer.start[pipe] + 1, new_nodes)
    result = numbered(result.with_nodes(nodes), np.ones(len(whole), bool), journal, order)
    result = with_reach_ground(with_inverts_shared(result), terrain, journal)
    return with_flows(result.with_fed_flags()), whole
