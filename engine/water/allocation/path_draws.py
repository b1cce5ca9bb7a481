"""How the spread part of the demand is shared among the pipes."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from ...base.arrays import (
    Bools,
    Floats,
    Ints,
    least_in_group,
    max_by,
    or_else,
    rows_by_group,
    sum_by,
)
from ...base.journal import Journal, fatal
from ...columns import Buildings, Quarters
from ...plan.frontage import bits_of
from ...plan.lines import centres_xy
from ...plan.nearest import nearest_pipes
from ...plan.nearness import report_distances
from ...plan.network import Network
from ...town.buildings import NO_BUILDINGS, drawn_buildings, footprints_m2, typical
from ...town.quarters import require_drawn

SAME_DISTRICT = 0.02  # quarters this close in demand per hectare share a unit draw

NO_SERVING_PIPES = fatal(
    "no_serving_pipes",
    "Every pipe is a conduit or has 0 built-up sides, so none can take the demand. Give some "
    "pipes 1 or 2 in 'sides'.",
)


@dataclass(frozen=True)
class Catchment:
    """Bits of quarters, or buildings, each with the pipe that serves it."""

    owner: Ints  # the quarter or building
    pipe: Ints
    weight: Floats


@dataclass(frozen=True)
class District:
    """Quarters that share one unit draw."""

    quarters: Ints
    share: float  # of the spread demand
    effective_m: float  # 0 if it fronts no pipe


def _catchment(
    table: Quarters | Buildings,
    weight: Floats,
    xy: Floats,
    owner: Ints,
    network: Network,
    serving: Bools,
    journal: Journal,
) -> Catchment:
    rows = np.flatnonzero(serving)
    bit, pipe, distance_m = nearest_pipes(xy, network.pipes.geometry[rows], journal)
    nearest_m = -max_by(owner[bit], -distance_m, len(table))
    report_distances(table, np.where(weight > 0, nearest_m, 0), journal)
    per_bit = weight[owner] / np.bincount(owner)[owner] / np.bincount(bit)
    return Catchment(owner[bit], rows[pipe], per_bit[bit])


def area_catchment(
    network: Network, serving: Bools, quarters: Quarters, journal: Journal
) -> Catchment:
    require_drawn(quarters, journal)
    weight = quarters.day_m3 if quarters.day_m3.any() else quarters.area_ha
    xy, owner = bits_of(quarters.geometry)
    return _catchment(quarters, weight, xy, owner, network, serving, journal)


def peopled_buildings(
    buildings: Buildings | None, quarters: Quarters | None, journal: Journal
) -> Buildings:
    """The buildings with their storeys, and with `people` filled in by floor area."""
    buildings = drawn_buildings(buildings, journal)
    if quarters is not None and quarters.are_drawn:
        inside, quarter = shapely.STRtree(quarters.geometry).query(
            shapely.centroid(buildings.geometry), predicate="intersects"
        )
        around = max_by(inside, quarters.storeys[quarter], len(buildings))
        buildings = buildings.updated(storeys=or_else(buildings.storeys, around))

    floor_m2 = footprints_m2(buildings) * typical(buildings.storeys, 1)
    counted = (buildings.people > 0) & (floor_m2 > 0)
    per_m2 = buildings.people[counted].sum() / floor_m2[counted].sum() if counted.any() else 1.0
    people = or_else(buildings.people, floor_m2 * per_m2)
    if not people.any():
        raise journal.failure(NO_BUILDINGS)
    return buildings.updated(people=people)


def building_catchment(
    network: Network, serving: Bools, buildings: Buildings, journal: Journal
) -> Catchment:
    xy, owner = centres_xy(buildings.geometry), np.arange(len(buildings))
    return _catchment(buildings, buildings.people, xy, owner, network, serving, journal)


def weights_by_length(
    network: Network, quarters: Quarters, land: Catchment, facing_pipe: Ints, faced: Ints
) -> tuple[Floats, list[District]]:
    """Each pipe's share of the demand by its built-up length (Dushkin 2025).

        effective length = length × built-up sides / 2
        unit draw        = spread demand / Σ effective lengths

    Each district, in each separate part of the network, has its own unit draw. A pipe between two
    districts counts in each by the share of its frontage. A quarter that fronts no pipe, and whose
    nearest pipes would draw nothing, is a district apart; or its people would count elsewhere.
    """
    pipes, district = network.pipes, _districts(quarters)
    effective_m = pipes.length_m * pipes.sides / 2
    # A pipe with stated sides may face no quarter; it then belongs to the nearest.
    blind = np.setdiff1d(np.flatnonzero(effective_m > 0), facing_pipe)
    row, nearest = shapely.STRtree(quarters.geometry).query_nearest(pipes.geometry[blind])
    first = least_in_group(row, nearest)
    pipe, quarter = np.append(facing_pipe, blind[row[first]]), np.append(faced, nearest[first])
    by_idle_pipes = sum_by(land.owner, land.weight * (effective_m[land.pipe] == 0), len(quarters))
    is_apart = by_idle_pipes > sum_by(land.owner, land.weight, len(quarters)) / 2
    is_apart[quarter] = False
    district = np.unique(np.where(is_apart, -1, district), return_inverse=True)[1]

    part = network.part[network.start].astype(np.int64)
    keys = np.append(
        part[pipe] * len(quarters) + district[quarter],
        part[land.pipe] * len(quarters) + district[land.owner],
    )
    group, land_group = np.split(np.unique(keys, return_inverse=True)[1], [len(pipe)])
    groups = max(group.max(initial=0), land_group.max()) + 1
    lengths_m = sparse.csr_matrix(
        (effective_m[pipe] / np.bincount(pipe)[pipe], (pipe, group)), shape=(len(pipes), groups)
    )
    group_m = np.asarray(lengths_m.sum(axis=0)).ravel()
    group_weight = sum_by(land_group, land.weight, groups)
    unit = group_weight / np.where(group_m > 0, group_m, np.inf)
    inland = group_m[land_group] == 0  # a district that fronts no pipe goes to the nearest ones
    weight = lengths_m @ unit + sum_by(land.pipe[inland], land.weight[inland], len(pipes))
    return weight, [
        District(np.unique(land.owner[rows]), group_weight[one] / weight.sum(), group_m[one])
        for one, rows in zip(np.unique(land_group), rows_by_group(land_group), strict=True)
        if group_weight[one] > 0
    ]


def _districts(quarters: Quarters) -> Ints:
    per_ha = quarters.day_m3 / quarters.area_ha
    level, base = np.empty(len(quarters)), -1.0
    for row in np.argsort(per_ha):
        if per_ha[row] > base * (1 + SAME_DISTRICT):
            base = per_ha[row]
        level[row] = base
    names = np.where(quarters.district == "", level.astype(str), "=" + quarters.district)
    return np.unique(names.astype(str), return_inverse=True)[1]
