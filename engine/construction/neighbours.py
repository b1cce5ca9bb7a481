"""What lies too near to the mains, their chambers or the sewers in plan."""

import numpy as np
import shapely

from ..base.journal import Journal, warning
from ..base.language import tr
from ..columns import Buildings, Clearances, Links, MainFittings, Pipes, Utilities
from ..norms.in_force import norm
from ..plan.lines import parts_of_type
from ..plan.polygons import valid_polygons
from ..sewer.clearances import APPROACH, SLACK_M, TOO_NEAR, ClearanceSettings, check_clearances
from ..sewer.design import SewerDesign

CHAMBER_RADIUS_M, GRAZING_M = 0.9, 0.5

CHAMBER_ON_A_LINE = warning(
    "chamber_on_a_line",
    "Chamber {feature} would stand on {other} ({kind}). Move its fittings or its node.",
)


THROUGH_A_BUILDING = warning(
    "through_a_building",
    "Pipe {feature} runs through building {other}. Move the pipe, unless that building is to go.",
)


def check_buildings(pipes: Links, buildings: Buildings | None, journal: Journal) -> None:
    if buildings:
        new = pipes.take(~pipes.is_existing)
        areas = valid_polygons(buildings.geometry)
        pipe, other = shapely.STRtree(areas).query(new.geometry, predicate="intersects")
        inside = shapely.intersection(new.geometry[pipe], areas[other])
        for row in np.flatnonzero(shapely.length(inside) > GRAZING_M):
            place, name = inside[row].representative_point(), buildings.name_of(other[row])
            journal.add(THROUGH_A_BUILDING, new.id[pipe[row]], place, other=name)


def too_near_sewers(mains: Pipes, sewer: SewerDesign, settings: ClearanceSettings) -> Clearances:
    own = Utilities(geometry=mains.geometry, id=mains.id, dn_mm=mains.dn_mm)
    own = own.updated(kind="water", depth_m=settings.water_depth_m)
    found = check_clearances(sewer, own, settings, Journal())
    return found.take(found.crossing == 0)


def check_mains_in_plan(
    mains: Pipes,
    sewer: SewerDesign | None,
    utilities: Utilities | None,
    settings: ClearanceSettings,
    journal: Journal,
) -> None:
    """Their crossings are settled by their levels."""
    if sewer is not None:
        found = too_near_sewers(mains, sewer, settings)
        for row in range(len(found)):
            values = {name: getattr(found, name)[row] for name in ("other", "clear_m", "need_m")}
            journal.add(TOO_NEAR, found.pipe[row], found.geometry[row], kind=tr("water"), **values)
    if utilities is not None:
        _check_beside(mains, utilities, journal)


def _check_beside(mains: Pipes, utilities: Utilities, journal: Journal) -> None:
    """A main keeps the same distances from buried utilities as a sewer does."""
    kinds, tree = norm().table("clearances").by_key, shapely.STRtree(mains.geometry)
    for row in range(len(utilities)):
        kind, shape = utilities.kind[row], utilities.geometry[row]
        if kind == "water" or not kinds[kind]["buried"]:
            continue
        need_m = kinds[kind]["plan_m"]
        met = mains.geometry[tree.query(shape, predicate="intersects")]
        points = parts_of_type(shapely.intersection(met, shape), shapely.GeometryType.POINT)[0]
        crossings = shapely.MultiPoint([*points])
        for pipe in tree.query(shapely.buffer(shape, need_m + 1, quad_segs=2)):
            halves_m = (mains.dn_mm[pipe] + np.nan_to_num(utilities.dn_mm[row])) / 2000
            line = mains.geometry[pipe].difference(crossings.buffer(APPROACH * (need_m + halves_m)))
            if (clear_m := shapely.distance(line, shape) - halves_m) < need_m - SLACK_M:
                place = shapely.get_point(shapely.shortest_line(line, shape), 0)
                values = {"other": utilities.name_of(row), "clear_m": max(clear_m, 0.0)}
                journal.add(TOO_NEAR, mains.id[pipe], place, kind=tr(kind), need_m=need_m, **values)


def check_chambers(
    fittings: MainFittings, sewer: SewerDesign | None, utilities: Utilities | None, journal: Journal
) -> None:
    tree, said = shapely.STRtree(fittings.geometry[fittings.by_user != 1]), set()
    chambers = fittings.chamber[fittings.by_user != 1]
    for table in (one for one in (sewer and sewer.sewer.pipes, utilities) if one):
        near = shapely.buffer(table.geometry, CHAMBER_RADIUS_M, quad_segs=2)
        for other, row in tree.query(near, predicate="intersects").T.tolist():
            if chambers[row] not in said:
                said.add(chambers[row])
                kind = tr(table.kind[other] if table is utilities else "sewer")
                names = {"other": table.name_of(other), "kind": kind}
                journal.add(CHAMBER_ON_A_LINE, chambers[row], tree.geometries[row], **names)
