"""Manholes that several pipes leave: which is the main way, and what share each takes.

The water in the manhole rises until the pipes together carry what comes in. Each takes its uniform
flow at the depth by which the water stands over its sill. Backwater is not followed.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

from ..base.arrays import Bools, Floats, Ints, or_else, rows_by_group, sum_by
from ..base.journal import Journal, info, warning
from ..columns import SewerPipes
from .network import Sewer
from .part_full import FULLEST, section

SPLIT_N = 0.014  # the shares hardly depend on a roughness that the pipes have in common
WEIR_LS = 1700.0  # over a metre of broad crest under a metre of head: q = 1.7 b h^1.5
LEAST_SLOPE = 1e-4
USUAL_BORE_MM = 200.0
SPILL_SHARE = 0.0005

SPLIT = info(
    "split",
    "Several pipes leave manhole {feature}, and their levels share its design flow: {shares}. "
    "Fill 'share' where a gate or a pump's control decides instead.",
)
SHARES_SCALED = warning(
    "shares_scaled",
    "The shares of the pipes that leave manhole {feature} add up to {total:g}, and are scaled to "
    "1. Correct 'share'.",
)
OVERFLOWS = warning(
    "overflow_spills",
    "Pipe {feature} lies above the main way, yet takes {flow_ls:.2f} l/s of the design flow. If it "
    "is an overflow, it spills in dry weather; enlarge the main way.",
)


def sills_m(sewer: Sewer) -> Floats:
    """For each pipe, the level that the water at its head must reach to get to an outfall.

    That is the highest invert on the lowest way on. Pumps draw from their own level.
    """
    pipes, count = sewer.pipes, len(sewer.nodes)
    up_m, down_m = (or_else(pipes.own(name), -np.inf) for name in ("inv_up_m", "inv_dn_m"))
    is_last = np.bincount(sewer.start, minlength=count) == 0
    at_nodes_m = np.where(sewer.is_root | (sewer.nodes.own("kind") == "lift"), -np.inf, np.inf)
    at_nodes_m[is_last & ~sewer.is_root] = 1e6  # a dead end is the way of last resort
    while True:
        sill_m = np.where(
            pipes.is_device, up_m, np.max([up_m, down_m, at_nodes_m[sewer.end]], axis=0)
        )
        lower_m = at_nodes_m.copy()
        np.minimum.at(lower_m, sewer.start, sill_m)
        if (lower_m == at_nodes_m).all():
            return sill_m.clip(-1e6, 2e6)
        at_nodes_m = lower_m


def carried(sewer: Sewer, share: Floats, at_nodes: Floats, own: Floats) -> Floats:
    """Each pipe's own value, and its share of all that comes to its head."""
    count = len(sewer.nodes)
    # Pumps may return sewage to a manhole above, so there need be no order to add it up in.
    onward = sparse.csc_matrix((share * (1 - 1e-12), (sewer.end, sewer.start)), (count, count))
    arriving = at_nodes + sum_by(sewer.end, own, count)
    through = spsolve(sparse.identity(count, format="csc") - onward, arriving)
    return (own + share * through[sewer.start]).round(9) + 0.0


def first_shares(sewer: Sewer) -> Floats:
    return np.where(sewer.pipes.overflow == 1, 0.0, 1.0)


def shares_for(sewer: Sewer, sill_m: Floats, flow_ls: Floats) -> Floats:
    """`flow_ls` is what leaves each node. The user's shares stay, and levels share the rest."""
    share, own = first_shares(sewer), sewer.pipes.own("share")
    for rows in _splits(sewer):
        free, stated = rows[np.isnan(own[rows])], rows[~np.isnan(own[rows])]
        total = own[stated].sum()
        if not len(free) and not total:
            continue
        share[stated] = own[stated] / (total if total > 1 or not len(free) else 1)
        if len(free):
            rest = max(1 - total, 0)
            share[free] = rest * _by_levels(
                sewer, free, sill_m[free], rest * flow_ls[sewer.start[rows[0]]]
            )
    return share


def report_splits(sewer: Sewer, journal: Journal) -> None:
    pipes, own = sewer.pipes, sewer.pipes.own("share")
    for rows in _splits(sewer):
        node, total = sewer.start[rows[:1]], np.nansum(own[rows])
        if total > 1 + SPILL_SHARE or (not np.isnan(own[rows]).any() and total < 1 - SPILL_SHARE):
            sewer.nodes.report(journal, SHARES_SCALED, node, total=total)
        if np.isnan(own[rows]).any():
            shares = ", ".join(f"{pipes.id[row]} {100 * pipes.share[row]:.0f} %" for row in rows)
            sewer.nodes.report(journal, SPLIT, node, shares=shares)
    spills = spillways(sewer) & (pipes.share > SPILL_SHARE) & np.isnan(own)
    pipes.report(journal, OVERFLOWS, spills, flow_ls=pipes.flow_ls)


def spillways(sewer: Sewer) -> Bools:
    """The side ways that start above the main way and lead elsewhere, or start far above it."""
    pipes = sewer.pipes
    if not sewer.has_splits:
        return np.zeros(len(pipes), bool)
    sill_m, main = sills_m(sewer), sewer.leaving[sewer.start]
    high_m = np.where(
        sewer.outlet == sewer.outlet[main], or_else(pipes.dn_mm, USUAL_BORE_MM)[main] / 2000, 0.01
    )
    return (pipes.overflow == 1) & (main >= 0) & (sill_m - sill_m[main] > high_m)


def flows_at_spill_ls(sewer: Sewer) -> Floats:
    """For each main way that has an overflow, its flow when the water reaches that; else NaN."""
    found_ls, is_spillway = np.full(len(sewer.pipes), np.nan), spillways(sewer)
    rows = np.flatnonzero(is_spillway & np.isnan(sewer.pipes.own("share")))
    sill_m = sills_m(sewer) if len(rows) else found_ls
    for row, main in zip(rows, sewer.leaving[sewer.start[rows]], strict=True):
        pipe = sewer.pipes.take(np.array([main]))
        if not (pipe.is_device | pipe.is_regulator)[0]:
            found_ls[main] = np.fmin(
                found_ls[main], _flows_ls(pipe, sill_m[[row]] - sill_m[main])[0]
            )
    return found_ls


def _splits(sewer: Sewer) -> list[Ints]:
    rows = np.flatnonzero(sewer.at_split & ~sewer.is_root[sewer.start])
    return [rows[own] for own in rows_by_group(sewer.start[rows])]


def _by_levels(sewer: Sewer, rows: Ints, sill_m: Floats, flow_ls: float) -> Floats:
    pipes, sill_m = sewer.pipes.take(rows), sill_m - sill_m.min()
    if (pumps := pipes.is_device & (sill_m < 1e-6)).any():
        return pumps / pumps.sum()
    return shares_by_level(pipes, sill_m, flow_ls)


def shares_by_level(pipes: SewerPipes, sill_m: Floats, flow_ls: float) -> Floats:
    """Of pipes that leave one manhole. The lowest sill is 0."""

    def surplus_ls(level_m: float) -> float:
        return float(_flows_ls(pipes, level_m - sill_m).sum() - max(flow_ls, 1e-3))

    top_m = 1.0
    while surplus_ls(top_m) < 0:
        top_m *= 4
    found_ls = _flows_ls(pipes, brentq(surplus_ls, 0, top_m, xtol=1e-12, disp=False) - sill_m)
    return found_ls / found_ls.sum()


def _flows_ls(pipes: SewerPipes, depth_m: Floats) -> Floats:
    """What each takes with the water this far over its sill."""
    bore_m = or_else(or_else(pipes.own("inner_mm"), pipes.dn_mm), USUAL_BORE_MM) / 1000
    slope = or_else((pipes.own("inv_up_m") - pipes.own("inv_dn_m")) / pipes.length_m, 0.005)
    depth_m = np.maximum(depth_m, 0)
    area_m2, radius_m = section(bore_m, np.clip(depth_m / bore_m, 1e-6, FULLEST))
    # A full pipe is driven by the head over it too, and a level one by the water's own fall.
    head_m = np.where(slope > LEAST_SLOPE, np.maximum(depth_m - FULLEST * bore_m, 0), depth_m)
    fall = np.maximum(slope, LEAST_SLOPE) + head_m / pipes.length_m
    in_pipe_ls = 1000 * area_m2 * radius_m ** (2 / 3) * np.sqrt(fall) / SPLIT_N
    over_crest = pipes.is_regulator | pipes.is_device
    return np.where(over_crest, WEIR_LS * bore_m * depth_m**1.5, in_pipe_ls) * (depth_m > 0)
