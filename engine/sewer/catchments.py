"""The parts of the quarters that drain to each reach."""

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, Ints, least_in_group, max_by, spread, sum_by
from ..base.journal import Journal, fatal
from ..base.units import DAY_S
from ..columns import QuarterParts, Quarters
from ..plan.lines import Lines, parts_of_type
from ..plan.nearness import report_distances
from ..plan.polygons import nearest_cells
from ..town.quarters import require_drawn
from .network import Sewer
from .settings import Drainage, FlowSettings

STEP_M = 10.0
SLIVER = 0.002  # of the quarter's largest part; what it holds is shared among the other parts
A_SIDE = 0.25  # of the quarter's largest part
TINTS = 7

NO_SERVING_REACH = fatal(
    "no_serving_pipes",
    "Every sewer is a collector or a pressure main, so no quarter can drain. Clear some pipes' "
    "kind.",
)
NO_LOW_SIDE = fatal(
    "no_low_side",
    "The low side of quarter {feature} is not known without the ground. Give a DEM or contours, or "
    "let the quarters drain to all sides.",
)


def parts_of(
    sewer: Sewer, quarters: Quarters, settings: FlowSettings, journal: Journal
) -> tuple[QuarterParts, Ints]:
    """Cuts the quarters into the parts that drain to each reach; also gives each part's reach.

    mean flow = norm × density / 86400 × area × (1 + unaccounted share), as in the practicum
    """
    require_drawn(quarters, journal)
    xy, owner = _points_along(sewer)
    if not len(xy):
        raise journal.failure(NO_SERVING_REACH)
    lines = shapely.STRtree(sewer.pipes.geometry[np.isin(sewer.reach, owner)])
    distance_m = lines.query_nearest(quarters.geometry, return_distance=True, all_matches=False)[1]
    report_distances(quarters, np.where(quarters.day_m3 > 0, distance_m, 0), journal)
    cells, cell_reach = nearest_cells(xy, owner, shapely.total_bounds(quarters.geometry))
    journal.advance(0.7)
    quarter, reach, shapes = _cut(quarters.geometry, cells, cell_reach)
    area_m2 = shapely.area(shapes)
    if settings.drainage is Drainage.LOW_SIDE:
        sides = area_m2 >= A_SIDE * max_by(quarter, area_m2, len(quarters))[quarter]
        quarter, reach, ground_m = quarter[sides], reach[sides], _mean_ground_m(sewer)[reach[sides]]
        quarters.report(journal, NO_LOW_SIDE, np.unique(quarter[np.isnan(ground_m)]))
        journal.check()
        lowest = least_in_group(quarter, ground_m.round(3), -area_m2[sides].round(1))
        quarter, reach, area_m2 = quarter[lowest], reach[lowest], area_m2[sides][lowest]
        shapes = quarters.geometry[quarter]
    share = area_m2 / sum_by(quarter, area_m2, len(quarters))[quarter]
    mean_ls = (quarters.day_m3 * 1000 / DAY_S)[quarter]
    parts = QuarterParts(
        geometry=shapes,
        quarter=quarters.id[quarter],
        reach=sewer.pipes.reach[sewer.heads_reach][reach],
        area_ha=quarters.area_ha[quarter] * share,
        people=quarters.people[quarter] * share,
        modulus=mean_ls / quarters.area_ha[quarter],
        mean_ls=mean_ls * share * (1 + settings.unaccounted_share),
        tint=(reach % TINTS).astype(float),
    )
    return parts, reach


def _mean_ground_m(sewer: Sewer) -> Floats:
    elev_m, length_m, count = sewer.nodes.elev_m, sewer.pipes.length_m, sewer.reach[-1] + 1
    middle_m = (elev_m[sewer.start] + elev_m[sewer.end]) / 2
    return sum_by(sewer.reach, middle_m * length_m, count) / sum_by(sewer.reach, length_m, count)


def _points_along(sewer: Sewer) -> tuple[Floats, Ints]:
    """Points along each reach, spaced from both ends so that the cuts bisect street corners."""
    pipes, lines = sewer.pipes, Lines(sewer.pipes.geometry)
    is_spillway = sewer.is_overflow & sewer.is_root[sewer.end]
    serving = np.flatnonzero(
        ((pipes.kind != "collector") & ~(pipes.is_device | pipes.is_regulator | is_spillway))[
            sewer.heads_reach
        ]
    )
    length_m = sum_by(sewer.reach, lines.length_m, sewer.reach[-1] + 1)[serving]
    which, place = spread(np.maximum(np.ceil((length_m / 2 - 1.3) / STEP_M - 0.5), 0).astype(int))
    from_end_m = (place + 0.5) * STEP_M
    along_m = np.concatenate([from_end_m, length_m[which] - from_end_m, length_m / 2])
    reach = serving[np.concatenate([which, which, np.arange(len(serving))])]
    before_m = np.cumsum(lines.length_m) - lines.length_m
    run_m = before_m[sewer.heads_reach][reach] + along_m
    pipe = np.searchsorted(before_m, run_m, side="right") - 1
    return lines.points_at(pipe, run_m - before_m[pipe]), reach


def _cut(quarters: Geometries, cells: Geometries, owner: Ints) -> tuple[Ints, Ints, Geometries]:
    """One shape for each quarter and owner that meet."""
    quarter, cell = shapely.STRtree(cells).query(quarters, predicate="intersects")
    shared = shapely.intersection(quarters[quarter], cells[cell])
    pieces, pair = parts_of_type(shared, shapely.GeometryType.POLYGON)
    keys = quarter[pair].astype(np.int64) * (owner.max() + 1) + owner[cell[pair]]
    order = np.argsort(keys, kind="stable")
    keys, part = np.unique(keys[order], return_inverse=True)
    shapes = shapely.multipolygons(pieces[order], indices=part)
    quarter, reach = np.divmod(keys, owner.max() + 1)
    area_m2 = shapely.area(shapes)
    kept = area_m2 >= SLIVER * max_by(quarter, area_m2, len(quarters))[quarter]
    return quarter[kept], reach[kept], shapes[kept]
