"""What is known of each pipe before its size and levels are chosen, as plain numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, max_by, or_else, sum_by
from ..base.units import GRAVITY_MS2
from ..norms.catalogue import Catalogue
from ..norms.in_force import norm
from ..norms.pricing import trench_m2
from .choices import listed_bores
from .lifts import (
    lifted_ls,
    main_depth_m,
    main_flow,
    main_size_mm,
)
from .limits import least_depth_m, least_sizes_mm, sizes_for_lengths_mm, yard_depths_m
from .network import Sewer
from .relief import Relief
from .settings import LayingRules

WORTH_PUMPING_M = 0.5  # of rise still ahead
USUAL_DEPTH_M = 2.5  # of an existing sewer, where nothing is known


class Span(NamedTuple):
    """All that the search needs to know of one pipe, as plain numbers for speed."""

    length_m: float
    ground: list[list[float]]  # distance and height, from the upper end to the lower
    mean_ground_m: float
    flow_ls: float
    rain_ls: float  # that leaks in besides, by the end of its reach
    material: str
    least_mm: float
    kept: tuple[float, ...]  # size, bore and price, if they may not change
    own_up_m: float
    own_down_m: float
    is_existing: bool
    lowest_down_m: float  # the lowest lower invert allowed
    yard_crown_m: float
    turn_loss_s2m: float  # times the arriving velocity squared
    most_kept_ms: float  # up to this velocity, it may be no slower than the pipe before it
    main_entering: int  # the arriving pipe that has most flow; the other `main`s are pressure mains
    must_lift: bool
    may_lift: bool
    must_pump: bool
    may_pump: bool
    passes_through: bool  # a pressure main need not discharge at its head
    station_cost: float  # with all lifting but that from the inlet to the outlet
    cost_per_lift_m: float
    main_mm: float
    main_inner_mm: float
    main_depth_m: float
    main_least_depth_m: float  # where it discharges
    main_cost: float  # with its friction


def keeps_size(sewer: Sewer) -> Bools:
    """Pipes whose size stays."""
    pipes = sewer.pipes
    return (((pipes.locked == 1) | pipes.is_existing) & ~np.isnan(pipes.dn_mm)) | pipes.is_surveyed


def spans_of(
    sewer: Sewer, relief: Relief, stations: Bools, rules: LayingRules, catalogue: Catalogue | None
) -> Iterator[Span]:
    """`stations` are the pipes that are known to have one at their heads."""
    pipes, nodes, prices = sewer.pipes, sewer.nodes, rules.prices
    kept, chief_inlet = keeps_size(sewer), sewer.main_entering(pipes.flow_ls)
    listed_mm, listed_cost = listed_bores(pipes, catalogue)
    inner_mm = or_else(pipes.own("inner_mm"), listed_mm)
    sizes = np.column_stack(
        [
            pipes.dn_mm,
            inner_mm,
            or_else(listed_cost, prices.per_metre(pipes.material, pipes.dn_mm, inner_mm)),
        ]
    )
    turns = np.where(sewer.entering[sewer.start] > 1, 1, 0)
    turns = np.maximum(turns, sewer.turn_degrees[chief_inlet] / 90) * (chief_inlet >= 0)
    is_calculated = np.append(pipes.flow_ls, 0)[chief_inlet] >= norm().small_flow_ls
    must_lift = (nodes.own("kind") == "lift")[sewer.start] | stations
    inflow_ls = np.nan_to_num([nodes.conc_ls, nodes.peak_ls, nodes.large_ls]).sum(axis=0)
    through = ((sewer.entering == 1) & (inflow_ls == 0))[sewer.start] & ~(pipes.own_ls > 0)

    into_old = np.append(pipes.is_existing, False)[sewer.next_pipe]

    fitted_mm = main_size_mm(pipes.flow_ls, rules.pipes)
    main_mm, main_inner_mm = np.where(kept & pipes.is_device, [pipes.dn_mm, inner_mm], fitted_mm)
    depth_m, per_lift_m = main_depth_m(main_mm, rules.depths), prices.lifting * lifted_ls(sewer)
    main_cost = prices.per_metre(
        pipes.material, main_mm, main_inner_mm
    ) + prices.digging * trench_m2(main_inner_mm / 1000, depth_m)
    main_cost += (
        per_lift_m * main_flow(pipes.flow_ls, main_inner_mm, pipes.material, rules.pipes)[1]
    )
    station_cost = prices.station + prices.station_ls * pipes.flow_ls
    columns = (
        pipes.length_m,
        relief.outlines(pipes.length_m),
        relief.mean_m,
        pipes.flow_ls,
        max_by(sewer.reach, pipes.rain_ls, len(pipes))[sewer.reach],
        pipes.material,
        np.maximum(least_sizes_mm(sewer), sizes_for_lengths_mm(sewer, rules.layout)),
        [tuple(size) if stays else () for size, stays in zip(sizes.tolist(), kept, strict=True)],
        *_fixed_inverts_m(sewer),
        pipes.is_existing,
        or_else(nodes.inv_min, -np.inf)[sewer.end],
        nodes.elev_m[sewer.start] - yard_depths_m(sewer, rules.depths),
        rules.pipes.turn_xi * turns / (2 * GRAVITY_MS2),
        rules.pipes.kept_v_ms * is_calculated,
        chief_inlet,
        must_lift,
        ~(pipes.is_surveyed | pipes.is_existing) & ((chief_inlet >= 0) | into_old),
        pipes.is_device,
        _may_pump(sewer, through, kept),
        through & ~must_lift,
        station_cost + per_lift_m * (norm().wet_well_m + norm().lift_station_loss_m),
        per_lift_m,
        main_mm,
        main_inner_mm,
        depth_m,
        least_depth_m(main_mm, main_inner_mm, rules.depths),
        main_cost * pipes.length_m,
    )
    plain = (one.tolist() if isinstance(one, np.ndarray) else one for one in columns)
    return map(Span._make, zip(*plain, strict=True))


def _fixed_inverts_m(sewer: Sewer) -> tuple[Floats, Floats]:
    """The user's own. An existing pipe with none lies as deep as its neighbours do."""
    pipes, elev_m = sewer.pipes, sewer.nodes.elev_m
    up_m, down_m = pipes.own("inv_up_m"), pipes.own("inv_dn_m")
    if not sewer.lacks_levels.any():
        return up_m, down_m
    floor_m = -max_by(np.append(sewer.start, sewer.end), -np.append(up_m, down_m), len(elev_m))
    known_m = (elev_m - floor_m)[~np.isnan(floor_m)]
    floor_m = or_else(floor_m, elev_m - (np.median(known_m) if len(known_m) else USUAL_DEPTH_M))
    up_m = np.where(sewer.lacks_levels, or_else(up_m, floor_m[sewer.start]), up_m)
    return up_m, np.where(sewer.lacks_levels, or_else(down_m, floor_m[sewer.end]), down_m)


def _may_pump(sewer: Sewer, through: Bools, kept: Bools) -> Bools:
    """The pipes that may become a pressure main: they take no sewage, and climb to a crest."""
    pipes, elev_m = sewer.pipes, sewer.nodes.elev_m
    serves = sum_by(sewer.reach, np.nan_to_num(pipes.own_ls), len(pipes))[sewer.reach] > 0
    levelled = pipes.is_own("inv_up_m") | pipes.is_own("inv_dn_m")
    free = ~(serves | kept | levelled | pipes.is_existing | (pipes.own("pressure") == 0)) & (
        pipes.flow_ls > 0
    )
    crest_m, goes_on = elev_m[sewer.end].tolist(), np.append(free & through, False).tolist()
    for pipe, below in reversed(list(enumerate(sewer.next_pipe.tolist()))):
        if goes_on[below]:
            crest_m[pipe] = max(crest_m[pipe], crest_m[below])
    return free & (np.array(crest_m) > elev_m[sewer.start] + WORTH_PUMPING_M)
