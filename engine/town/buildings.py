"""People from buildings, and quarters from those."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..base.arrays import (
    Floats,
    Geometries,
    Ints,
    components,
    least_in_group,
    max_by,
    or_else,
    rows_by_group,
    sum_by,
)
from ..base.journal import Journal, fatal, warning
from ..base.settings import Settings, setting
from ..columns import Buildings, Quarters, Streets
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..plan.lines import centres_xy, line_parts
from ..plan.polygons import nearest_cells, valid_polygons
from .quarters import BlockSettings, QuarterSettings, quarters_from_plan

NEIGHBOUR_M, YARD_M, WIDEST_QUARTER_M = 70.0, 12.0, 300.0
NEIGHBOURS = 8

NO_SHAPE = warning(
    "no_geometry", "Building {feature} has no shape and is left out. Draw or delete it."
)
NO_BUILDINGS = fatal(
    "no_buildings", "There are no buildings with people in them. Give that layer, or quarters."
)
TOO_FEW_PEOPLE = fatal(
    "total_too_small",
    "The buildings' own people add up to {counted:.0f}, more than the total of {total:.0f}. Raise "
    "the total, or leave it empty.",
)


@dataclass(frozen=True)
class PeopleSettings(Settings):
    total_people: float | None = setting(
        None,
        "People in the town",
        "Shared among the buildings by floor area, where there are no quarters.",
        low=1,
        advanced=False,
        unset_label="by floor area",
    )
    floor_m2: float = norm_setting(
        Figures.floor_m2,
        "Footprint times storeys. A building with no storeys has those of the setting, or else "
        "one.",
    )


@dataclass(frozen=True)
class HomeRules:
    quarters: QuarterSettings = QuarterSettings()
    blocks: BlockSettings = BlockSettings()
    people: PeopleSettings = PeopleSettings()


def lived_in(
    quarters: Quarters | None,
    streets: Streets | None,
    buildings: Buildings | None,
    rules: HomeRules,
    journal: Journal,
) -> Quarters:
    """The measured quarters: as drawn, else groups of buildings, else blocks between streets."""
    if quarters is None and buildings is not None:
        homes = peopled(buildings, rules.quarters.storeys, rules.people, journal)
        quarters, streets = quarters_of(homes, streets), None
    return quarters_from_plan(quarters, streets, rules.quarters, rules.blocks, journal)


def drawn_buildings(buildings: Buildings | None, journal: Journal) -> Buildings:
    if buildings is None:
        raise journal.failure(NO_BUILDINGS)
    drawn = shapely.get_num_coordinates(buildings.geometry) > 0
    buildings.report(journal, NO_SHAPE, ~drawn)
    return buildings.take(drawn)


def typical(values: Floats, otherwise: float) -> Floats:
    """The values, with each blank replaced by the median of the rest."""
    return or_else(values, otherwise if np.isnan(values).all() else float(np.nanmedian(values)))


def footprints_m2(buildings: Buildings) -> Floats:
    return typical(shapely.area(valid_polygons(buildings.geometry)), norm().footprint_m2)


def peopled(
    buildings: Buildings | None, storeys: int | None, settings: PeopleSettings, journal: Journal
) -> Buildings:
    """The buildings with their storeys and people, in an order that the layer does not affect."""
    buildings = drawn_buildings(buildings, journal)
    buildings = buildings.take(np.lexsort(centres_xy(buildings.geometry).round(3).T))
    buildings = buildings.updated(
        storeys=or_else(buildings.storeys, storeys or norm().building_storeys)
    )
    by_floor = footprints_m2(buildings) * buildings.storeys / settings.floor_m2
    blank, counted = np.isnan(buildings.people), np.nansum(buildings.people)
    people, total = or_else(buildings.people, by_floor), settings.total_people
    if total and by_floor[blank].any():
        if counted > total:
            raise journal.failure(TOO_FEW_PEOPLE, counted=counted, total=total)
        people[blank] *= (total - counted) / by_floor[blank].sum()
    elif total and counted:
        people *= total / counted
    if not people.any():
        raise journal.failure(NO_BUILDINGS)
    return buildings.updated(people=people)


def quarters_of(buildings: Buildings, streets: Streets | None) -> Quarters:
    """A quarter for each group of buildings that no street parts."""
    buildings = buildings.take(buildings.people > 0)
    xy = centres_xy(buildings.geometry)
    group = _groups(xy, np.empty(0, object) if streets is None else line_parts(streets.geometry)[0])
    corners, owner = shapely.get_coordinates(buildings.geometry, return_index=True)
    order = np.argsort(group[owner], kind="stable")
    hulls = shapely.convex_hull(shapely.multipoints(corners[order], indices=group[owner][order]))
    count = group.max() + 1
    return Quarters(
        geometry=_kept_apart(shapely.buffer(hulls, YARD_M, quad_segs=2), xy, group),
        people=sum_by(group, buildings.people, count),
        storeys=max_by(group, buildings.storeys, count),
    )


def _groups(xy: Floats, streets: Geometries) -> Ints:
    gap_m, other = cKDTree(xy).query(xy, NEIGHBOURS + 1, distance_upper_bound=NEIGHBOUR_M)
    one, place = np.nonzero(np.isfinite(gap_m))
    other = other[one, place]
    ties = shapely.linestrings(np.stack([xy[one], xy[other]], axis=1))
    joined = np.ones(len(one), bool)
    joined[shapely.STRtree(streets).query(ties, predicate="intersects")[0]] = False
    group = components(one[joined], other[joined], len(xy))
    waiting = rows_by_group(group)
    count = len(waiting)
    while waiting:
        rows = waiting.pop()
        if (span_m := np.ptp(xy[rows], axis=0)).max() > WIDEST_QUARTER_M:
            along = xy[rows, span_m.argmax()]
            far = along > (along.min() + along.max()) / 2
            group[rows[far]], count = count, count + 1
            waiting += [rows[far], rows[~far]]
    return group


def _kept_apart(shapes: Geometries, xy: Floats, group: Ints) -> Geometries:
    """Trims overlapping shapes: shared land goes to the group with the nearest building."""
    distinct = np.unique(xy.round(2), axis=0, return_index=True)[1]
    cells, owner = nearest_cells(xy[distinct], group[distinct], shapely.total_bounds(shapes))
    pieces = shapely.intersection(shapes[owner], cells)
    largest = least_in_group(owner, -shapely.area(pieces))
    trimmed = shapes.copy()
    trimmed[owner[largest]] = valid_polygons(pieces[largest])
    return np.where(shapely.is_missing(trimmed), shapes, trimmed)
