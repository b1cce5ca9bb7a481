"""Which way each drawn line flows, and where loops are opened."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    least_in_group,
    max_by,
    or_else,
    rows_by_group,
    sum_by,
)
from ..base.journal import Journal, warning
from ..norms.in_force import norm
from ..plan.drawn_pipes import turned
from ..plan.graph import Graph
from ..plan.ground import Terrain, ground_along
from ..plan.lines import Lines
from .network import Sewer
from .splits import sills_m

LENGTH_WEIGHT = 0.002  # metres of depth that a metre of route is worth
SAMPLE_M = 25.0
GAP_M = 3.5  # wider than a near miss, so that a later run leaves the loop open
CREST_M = 0.3  # a rise between a pipe's ends that makes it drain both ways
WRONG_WAY_M = 1000.0
MEETS_M = 0.05  # a step up that a survey's rounding may make
LAID_SHARE = 0.001  # of its cost: a pipe that has its levels needs no more digging

INVERTS_EXCHANGED = warning(
    "inverts_exchanged",
    "The inv_up_m of pipe {feature} meets the pipes at its lower end, so its two inverts are taken "
    "the other way round. If it does climb, fill from_node and to_node.",
)
DRAWN_UPSTREAM = warning(
    "drawn_backward",
    "Existing pipe {feature} is drawn against the way that its inverts and the outfalls give it, "
    "and is shown the other way round. If it does run as drawn, fill from_node and to_node.",
)


@dataclass(frozen=True)
class Falls:
    """The ground along each line, as it bears on a sewer there."""

    deepening_m: Floats  # what a sewer gains in depth: a row for along the line, a row for against
    crest_share: Floats  # where the ground stands above both ends; else NaN


def usual_slope() -> float:
    """The slope of a sewer that carries little, for choosing routes."""
    limits = norm().table("sewer_limits")
    slopes = limits.column("min_slope")[limits.column("dn_mm") >= norm().street_sewer_mm]
    return float(np.nanmax(slopes, initial=0.001))


def falls_of(graph: Graph[Any, Any], terrain: Terrain, journal: Journal) -> Falls:
    pipes, elev_m = graph.pipes, graph.nodes.elev_m
    counts = np.ceil(pipes.length_m / SAMPLE_M).astype(int) + 2
    ends_m = (elev_m[graph.start], elev_m[graph.end])
    pipe, share, ground_m = ground_along(pipes.geometry, ends_m, counts, terrain, journal)
    within = np.diff(pipe) == 0
    owner, rise_m = pipe[1:][within], np.nan_to_num(np.diff(ground_m)[within])
    fall_m = usual_slope() * (pipes.length_m / (counts - 1))[owner]
    deepening_m = [
        sum_by(owner, np.maximum(fall_m + way * rise_m, 0), len(pipes)) for way in (1, -1)
    ]
    top = least_in_group(pipe, -np.nan_to_num(ground_m).round(6))
    is_crest = ground_m[top] > np.maximum(*ends_m) + CREST_M
    return Falls(np.array(deepening_m), np.where(is_crest, share[top], np.nan))


def ways_down(graph: Graph[Any, Any], cost: Floats, roots: Ints) -> tuple[Ints, Floats]:
    """For each node, the first step of its cheapest way to a root, and that way's cost.

    Step p runs along pipe p, and step p + the number of pipes against it. Roots have -1.
    """
    count, cost = len(graph.nodes), cost.ravel().round(7) + 1e-7
    tail, head = np.append(graph.start, graph.end), np.append(graph.end, graph.start)
    steps = least_in_group(tail.astype(np.int64) * count + head, cost)
    steps = steps[np.isfinite(cost[steps])]
    upstream = sparse.csr_matrix((cost[steps], (head[steps], tail[steps])), shape=(count, count))
    total, below, _ = csgraph.dijkstra(
        upstream, indices=roots, min_only=True, return_predecessors=True
    )
    taken, step = steps[below[tail[steps]] == head[steps]], np.full(count, -1)
    step[tail[taken]] = taken
    return step, total


def directed(
    sewer: Sewer, is_named: Bools, terrain: Terrain, journal: Journal
) -> tuple[Sewer, Ints]:
    """Turns every line toward an outfall, by the way that needs least digging.

    A part with no outfall runs to its lowest node. Also returns the head manholes that were made by
    opening loops. A pipe that is surveyed or in the ground is never opened, and one that `is_named`
    from node to node keeps that way too.
    """
    pipes, elev_m = sewer.pipes, np.nan_to_num(sewer.nodes.elev_m).round(6)
    falls, hint = falls_of(sewer, terrain, journal), _stated_way(sewer)
    cost = np.where(pipes.is_device, 0, falls.deepening_m) + LENGTH_WEIGHT * pipes.length_m
    is_laid = pipes.is_existing | pipes.is_surveyed
    is_firm, by_levels = is_laid & is_named, hint
    hint = np.where(is_firm | (pipes.is_existing & (hint == 0)), 1, hint)
    cost = cost * np.where(is_laid, LAID_SHARE, 1) + WRONG_WAY_M * np.array([hint < 0, hint > 0])
    cost[1, is_firm] = np.inf
    step, way_m = _ways_out(sewer, cost, elev_m)

    in_tree, backward = np.zeros((2, len(pipes)), bool)
    in_tree[step[step >= 0] % len(pipes)] = True
    backward[step[step >= len(pipes)] - len(pipes)] = True
    rank = np.argsort(np.lexsort((way_m.round(6), elev_m)))
    uphill = np.where(hint != 0, hint < 0, rank[sewer.start] < rank[sewer.end])
    uphill = np.where(
        sewer.is_root[sewer.start] != sewer.is_root[sewer.end],
        np.where(is_laid & ~is_firm, sewer.is_root[sewer.start], uphill),
        uphill,
    )
    backward |= ~in_tree & uphill
    pipes.report(journal, DRAWN_UPSTREAM, backward & pipes.is_existing)
    sewer = _with_inverts_at_their_ends(
        sewer, is_laid & ~is_firm & (np.where(backward, by_levels, -by_levels) > 0), journal
    )
    crest_share = np.where(backward, 1 - falls.crest_share, falls.crest_share)
    sewer = _turned(sewer, backward)
    sewer, heads = _opened(sewer, ~(in_tree | is_laid), np.where(hint == 0, crest_share, np.nan))
    return (_with_main_ways(sewer) if (is_laid & ~in_tree).any() else sewer), heads


def _with_inverts_at_their_ends(sewer: Sewer, runs_against: Bools, journal: Journal) -> Sewer:
    """A register may give the inverts by the line's start and end, whichever way the pipe runs.

    That shows as a pipe that would climb, and whose inverts meet its neighbours' only if exchanged.
    """
    pipes = sewer.pipes
    rows = runs_against & (pipes.inv_up_m < pipes.inv_dn_m) & ~pipes.is_device
    arrives_m = -max_by(sewer.end, -np.fmin(pipes.inv_up_m, pipes.inv_dn_m), len(sewer.nodes))
    rows &= ~(pipes.inv_dn_m > arrives_m[sewer.start] + MEETS_M)
    pipes.report(journal, INVERTS_EXCHANGED, rows)
    up_m, down_m = np.where(
        rows, [pipes.inv_dn_m, pipes.inv_up_m], [pipes.inv_up_m, pipes.inv_dn_m]
    )
    return sewer.with_pipes(pipes.updated(inv_up_m=up_m, inv_dn_m=down_m))


def _ways_out(sewer: Sewer, cost: Floats, elev_m: Floats) -> tuple[Ints, Floats]:
    """To the outfalls. What reaches none runs to a dead end, or to its lowest node."""
    is_root, count = sewer.is_root.copy(), len(sewer.nodes)
    exits = sum_by(np.append(sewer.start, sewer.end), 1.0 * np.isfinite(cost).ravel(), count)
    while True:
        step, way_m = np.full(count, -1), np.full(count, np.inf)
        if is_root.any():
            step, way_m = ways_down(sewer, cost, np.flatnonzero(is_root))
        if not len(lost := np.flatnonzero(np.isinf(way_m))):
            return step, way_m
        ends = lost[exits[lost] == 0]
        is_root[ends if len(ends) else lost[least_in_group(sewer.part[lost], elev_m[lost])]] = True


def _with_main_ways(sewer: Sewer) -> Sewer:
    """Of the pipes that leave a manhole, the main way is the one that the water reaches first."""
    sill_m, count = sills_m(sewer), len(sewer.nodes)
    over_m = sill_m + max_by(sewer.start, -sill_m, count)[sewer.start]
    narrow = 1 / or_else(sewer.pipes.dn_mm, 1000)
    cost = np.array([np.minimum(over_m, WRONG_WAY_M) + narrow / 1000, np.full(len(sill_m), np.inf)])
    step = _ways_out(sewer, cost, np.nan_to_num(sewer.nodes.elev_m))[0]
    is_side = step[sewer.start] != np.arange(len(sill_m))
    return sewer.with_pipes(sewer.pipes.updated(overflow=np.where(is_side, 1, np.nan)))


def _turned(sewer: Sewer, rows: Bools) -> Sewer:
    start, end = np.where(rows, [sewer.end, sewer.start], [sewer.start, sewer.end])
    return Sewer(turned(sewer.pipes, rows), sewer.nodes, start, end)


def _stated_way(sewer: Sewer) -> Floats:
    """The way that each pipe is meant to run: 1 along its line, -1 against it, 0 if unknown.

    A pressure main climbs. A pipe with inverts lies so that they best meet its neighbours'.
    """
    pipes, elev_m = sewer.pipes, sewer.nodes.elev_m
    levels_m = np.array([pipes.own("inv_up_m"), pipes.own("inv_dn_m")])
    levelled = np.flatnonzero(~np.isnan(levels_m).any(axis=0))
    pipe, node = np.tile(levelled, 2), np.append(sewer.start[levelled], sewer.end[levelled])
    sign, misfit_m = np.repeat([1, -1], len(levelled)), np.zeros(len(pipes))
    for rows in rows_by_group(node):
        if len(rows) > 1:
            own_m = levels_m[:, pipe[rows]]
            gap_m = np.abs(own_m[:, :, None, None] - own_m).min(axis=2)
            gap_m = (gap_m + np.diag(np.full(len(rows), np.inf))).min(axis=2)
            misfit_m[pipe[rows]] += sign[rows] * (gap_m[1] - gap_m[0])
    rise_m = np.nan_to_num(elev_m[sewer.end] - elev_m[sewer.start])
    return np.sign(np.where(pipes.is_device, rise_m, misfit_m).round(4))


def _opened(sewer: Sewer, rows: Bools, crest_share: Floats) -> tuple[Sewer, Ints]:
    """Opens loops. Each chosen pipe starts after a gap, or runs both ways from its crest."""
    if not rows.any():
        return sewer, np.empty(0, int)
    lines, count = Lines(sewer.pipes.geometry), len(sewer.pipes)
    length_m, crest_m = lines.length_m, crest_share * lines.length_m
    both_ways = rows & (crest_m > 2 * GAP_M) & (crest_m < length_m - 2 * GAP_M)
    from_m = np.where(both_ways, crest_m + GAP_M / 2, rows * np.minimum(GAP_M, length_m / 3))
    opened, back = np.flatnonzero(rows), np.flatnonzero(both_ways)
    back_m = from_m[back] - GAP_M
    heads = len(sewer.nodes) + np.arange(len(opened) + len(back))
    start = sewer.start.copy()
    start[opened] = heads[: len(opened)]

    pipes, lowered = sewer.pipes, rows & sewer.pipes.is_own("inv_dn_m")
    up_m = pipes.inv_up_m + (pipes.inv_dn_m - pipes.inv_up_m) * from_m / length_m
    pipes = pipes.updated(inv_up_m=np.where(lowered, up_m, pipes.inv_up_m))
    on_pipe, at_m = np.append(opened, back), np.append(from_m[opened], back_m)
    result = sewer.with_pipes(pipes).recut(
        np.append(np.arange(count), back),
        np.hstack([[from_m, length_m], [0 * back_m, back_m]]),
        np.hstack([[start, sewer.end], [sewer.start[back], heads[len(opened) :]]]),
        lines.points_at(on_pipe, at_m),
    )
    # Stands until the terrain, if there is any, is read at the new nodes.
    elev_m, share = sewer.nodes.elev_m, at_m / length_m[on_pipe]
    between_m = elev_m[sewer.start[on_pipe]] * (1 - share) + elev_m[sewer.end[on_pipe]] * share
    result = result.with_nodes(result.nodes.updated(elev_m=np.append(elev_m, between_m)))
    return _turned(result, np.arange(len(result.pipes)) >= count), heads[: len(opened)]


def downstream_order(sewer: Sewer) -> Ints:
    """Orders the nodes downstream, with the longest branch and the largest tree first."""
    count = len(sewer.nodes)
    roots = np.flatnonzero(sewer.leaving < 0)
    tree = sewer.graph(sewer.pipes.overflow != 1)
    way_m = csgraph.dijkstra(tree, directed=False, indices=roots, min_only=True)
    farthest_m, below = (
        way_m.round(3).tolist(),
        np.where(sewer.leaving < 0, -1, sewer.end[sewer.leaving]).tolist(),
    )
    above: list[list[int]] = [[] for _ in range(count)]
    for node in np.argsort(-way_m, kind="stable").tolist():
        if below[node] >= 0:
            above[below[node]].append(node)
            farthest_m[below[node]] = max(farthest_m[below[node]], farthest_m[node])
    x, y = sewer.node_xy.round(2).T
    rank = np.argsort(np.lexsort((x, -y, -np.array(farthest_m), ~sewer.node_is_fed))).tolist()
    waiting, backward = sorted(roots.tolist(), key=rank.__getitem__), []
    while waiting:
        backward.append(waiting.pop())
        waiting += sorted(above[backward[-1]], key=rank.__getitem__)
    return np.array(backward[::-1])
