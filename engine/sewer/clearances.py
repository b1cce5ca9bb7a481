"""Clear distances from a sewer to water mains and other utilities, in plan and at crossings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, Texts, least_in_group, or_else, rows_by_group
from ..base.journal import Journal, error, fatal, info, warning
from ..base.language import tr
from ..base.settings import Settings, setting
from ..columns import Clearances, Utilities, WaterMains
from ..norms.in_force import norm
from ..norms.materials import UTILITY_SPELLINGS
from ..plan.lines import parts_of_type
from .design import SewerDesign
from .limits import least_depth_m, outer_m

APPROACH = 2.0  # times the distance needed: how far from a crossing at 30° the two stay too near
LEAST_SINE = 0.05  # of the angle of a crossing
WIDEST_PIPES_M = 6.0  # half the widths of two pipes, at most
SLACK_M = 0.005
DITCH, TRACKS = "ditch", ("railway", "tram")

NO_KIND = fatal("no_kind", "{noun} {feature} has no kind. Give one of: {known}.")
TOO_NEAR = error(
    "too_near",
    "Pipe {feature} is {clear_m:.2f} m from {other} ({kind}) in plan, and needs {need_m:g} m. Move "
    "one of them.",
)
NEEDS_CASING = warning(
    "needs_casing",
    "Pipe {feature} crosses water main {other} less than {need_m:g} m below it. Lower the sewer, "
    "or lay the main in a casing {casing_m:.1f} m long.",
)
UNDER_TRACKS = warning(
    "needs_casing",
    "Pipe {feature} passes under {other} ({kind}), and needs a casing {casing_m:.1f} m long. Agree "
    "its depth with the track's owner.",
)
CLASH = error(
    "clash",
    "Pipe {feature} crosses {other} ({kind}) with {clear_m:.2f} m between them, and needs "
    "{need_m:g} m. Change the level of one.",
)
UNKNOWN_DEPTH = info(
    "unchecked_crossing",
    "Pipe {feature} crosses {other} ({kind}), whose depth is not known. Fill its depth_m to have "
    "the crossing checked.",
)


@dataclass(frozen=True)
class ClearanceSettings(Settings):
    water_depth_m: float | None = setting(
        None,
        "Depth of water mains",
        "To their underside, for those with no depth_m.",
        unit="m",
        high=50,
        advanced=False,
        unset_label="below the frost, by the norm",
    )
    permeable: bool = setting(
        False,
        "Permeable ground",
        "Sand or gravel, which needs greater distances and longer casings than clay.",
        advanced=False,
    )


@dataclass(frozen=True)
class Crossings:
    pipe: Ints
    share: Floats  # of the pipe's length
    others: Utilities  # one row for each crossing, with its point
    underside_m: Floats


def utilities_of(
    design: SewerDesign,
    water: WaterMains | None,
    others: Sequence[Utilities | None],
    settings: ClearanceSettings,
    journal: Journal,
) -> Utilities:
    """All in one table, each with a name."""
    tables = [one for one in others if one is not None]
    for table in tables:
        table.report(journal, NO_KIND, table.kind == "", known=", ".join(UTILITY_SPELLINGS))
    journal.check()
    if water is not None:
        values = {
            name: getattr(water, name) for name in ("geometry", "origin", "id", "dn_mm", "depth_m")
        }
        tables.append(Utilities(kind=np.array("water", object), **values))
    named = (one.updated(id=[*map(one.name_of, range(len(one)))]) for one in tables)
    found = Utilities.joined([Utilities.from_rows([]), *named])
    usual_m = settings.water_depth_m or design.rules.laying.depths.frost_m + norm().below_frost_m
    journal.found_settings["WATER_DEPTH_M"] = usual_m
    depth_m = or_else(found.depth_m, np.where(found.kind == "water", usual_m, np.nan))
    return found.updated(depth_m=depth_m, dn_mm=np.nan_to_num(found.dn_mm))


def crossings_of(design: SewerDesign, utilities: Utilities) -> Crossings:
    sewer = design.sewer
    lines = sewer.pipes.geometry
    other, pipe = shapely.STRtree(lines).query(utilities.geometry, predicate="intersects")
    is_line = shapely.get_dimensions(utilities.geometry[other]) == 1
    pipe, other = pipe[is_line], other[is_line]
    met = shapely.intersection(lines[pipe], utilities.geometry[other])
    points, pair = parts_of_type(met, shapely.GeometryType.POINT)
    order = np.lexsort((other[pair], pipe[pair]))
    points, pipe, other = points[order], pipe[pair][order], other[pair][order]
    share = shapely.line_locate_point(lines[pipe], points, normalized=True)
    # Lines that lie along each other meet anywhere, and are a matter for the plan.
    aside = (np.clip(share + way / shapely.length(lines[pipe]), 0, 1) for way in (-1, 1))
    probes = [shapely.line_interpolate_point(lines[pipe], one, normalized=True) for one in aside]
    apart = shapely.distance(probes, utilities.geometry[other]).max(axis=0) > LEAST_SINE
    points, pipe, other, share = points[apart], pipe[apart], other[apart], share[apart]
    underside_m = levels_at(design, pipe, share)[0] - utilities.depth_m[other]
    return Crossings(pipe, share, utilities.take(other).updated(geometry=points), underside_m)


def levels_at(design: SewerDesign, pipe: Ints, share: Floats) -> tuple[Floats, Floats, Floats]:
    """The ground, the invert and the top of the pipe."""
    relief, pipes = design.result.relief, design.sewer.pipes.take(pipe)
    ground_m = np.interp(2 * pipe + share, 2 * relief.pipe + relief.share, relief.ground_m)
    size_m = outer_m(pipes.dn_mm, pipes.inner_mm)
    straight_m = pipes.inv_up_m + (pipes.inv_dn_m - pipes.inv_up_m) * share
    invert_m = np.where(pipes.pressure == 1, ground_m - pipes.cover_m - size_m, straight_m)
    return ground_m, invert_m, invert_m + size_m


def check_clearances(
    design: SewerDesign, utilities: Utilities, settings: ClearanceSettings, journal: Journal
) -> Clearances:
    """Every crossing, and every pipe that is too near to something in plan."""
    crossings = crossings_of(design, utilities)
    journal.advance(0.3)
    found = Clearances.joined(
        [
            _in_plan(design, utilities, crossings, settings),
            _at_crossings(design, crossings, settings),
        ]
    )
    for row in range(len(found)):
        one = {
            name: getattr(found, name)[row] for name in ("other", "clear_m", "need_m", "casing_m")
        }
        if np.isnan(found.passes[row]):
            problem = UNKNOWN_DEPTH
        elif found.kind[row] in TRACKS and one["casing_m"] > 0:
            problem = UNDER_TRACKS
        elif found.passes[row]:
            continue
        else:
            problem = (
                TOO_NEAR
                if not found.crossing[row]
                else NEEDS_CASING
                if one["casing_m"] > 0
                else CLASH
            )
        journal.add(problem, found.pipe[row], found.geometry[row], kind=tr(found.kind[row]), **one)
    return found


def clearance_line(found: Clearances) -> str:
    return tr(
        "Crossings: {crossings}, of which {failed} fail; pipes too near in plan: {near}",
        crossings=(found.crossing == 1).sum(),
        failed=((found.crossing == 1) & (found.passes == 0)).sum(),
        near=(found.crossing == 0).sum(),
    )


def casing_side_m(is_permeable: bool) -> float:
    return float(norm().permeable_casing_m if is_permeable else norm().clay_casing_m)


def track_casing_m(kinds: Texts, is_permeable: bool) -> Floats:
    """It reaches as far as a pipe must keep from the track. NaN for any other kind."""
    rows, side_m = norm().table("clearances").by_key, casing_side_m(is_permeable)
    return np.array(
        [2 * max(rows[one]["plan_m"], side_m) if one in TRACKS else np.nan for one in kinds], float
    )


def has_a_depth(kinds: Texts) -> Bools:
    """Whether a crossing cannot be judged without it."""
    rows = norm().table("clearances").by_key
    return np.array([one == DITCH or one not in rows or rows[one]["buried"] for one in kinds], bool)


def _at_crossings(
    design: SewerDesign, crossings: Crossings, settings: ClearanceSettings
) -> Clearances:
    others, pipes = crossings.others, design.sewer.pipes
    _, invert_m, top_m = levels_at(design, crossings.pipe, crossings.share)
    below_m = crossings.underside_m - top_m
    apart_m = np.maximum(below_m, invert_m - crossings.underside_m - others.dn_mm / 1000)
    is_water = others.kind == "water"
    # A casing lets a main pass nearer, or under; nothing lets it pass through the sewer.
    by_casing = is_water & (apart_m > 0)
    clear_m = np.where(by_casing, below_m, apart_m)
    need_m = np.where(is_water, norm().below_main_m, norm().crossing_clear_m)
    # A ditch is open, so a sewer needs its whole cover below the bed.
    is_ditch, own = others.kind == DITCH, pipes.take(crossings.pipe)
    least_m = least_depth_m(own.dn_mm, own.inner_mm, design.rules.laying.depths)
    clear_m = np.where(is_ditch, below_m, clear_m)
    need_m = np.where(is_ditch, (least_m - (top_m - invert_m)).round(2), need_m)
    passes = clear_m >= need_m - SLACK_M
    side_m = casing_side_m(settings.permeable)
    casing_m = np.where(by_casing & ~passes, 2 * side_m + top_m - invert_m, np.nan)
    casing_m = or_else(track_casing_m(others.kind, settings.permeable), casing_m)
    clear_m[np.isin(others.kind, TRACKS)] = np.nan
    passes = np.where(np.isnan(clear_m), np.where(has_a_depth(others.kind), np.nan, 1), passes)
    return Clearances(
        geometry=others.geometry,
        pipe=pipes.id[crossings.pipe],
        other=others.id,
        kind=others.kind,
        crossing=np.ones(len(others)),
        clear_m=clear_m,
        need_m=np.where(np.isnan(clear_m), np.nan, need_m),
        casing_m=casing_m,
        passes=passes,
    )


def _in_plan(
    design: SewerDesign, utilities: Utilities, crossings: Crossings, settings: ClearanceSettings
) -> Clearances:
    pipes = design.sewer.pipes
    low, high = shapely.bounds(pipes.geometry).reshape(-1, 2, 2).transpose(1, 2, 0)
    kinds = norm().table("clearances").by_key
    needs_m = (norm().large_main_clear_m, norm().lower_main_clear_m)
    widest_m = max(*needs_m, *(one["plan_m"] for one in kinds.values())) + WIDEST_PIPES_M
    around = shapely.box(*(low - widest_m), *(high + widest_m))
    pipe, other = shapely.STRtree(utilities.geometry).query(around)
    lines, others = pipes.geometry[pipe], utilities.take(other)

    is_water = others.kind == "water"
    need_m = np.array([kinds[kind]["plan_m"] for kind in others.kind])
    need_m[is_water & (others.dn_mm > norm().large_main_mm)] = norm().large_main_clear_m
    if settings.permeable:
        nearest = shapely.get_point(shapely.shortest_line(lines, others.geometry), 0)
        share = shapely.line_locate_point(lines, nearest, normalized=True)
        ground_m, invert_m, _ = levels_at(design, pipe, share)
        need_m[is_water & (invert_m >= ground_m - others.depth_m + norm().above_main_m)] = (
            norm().lower_main_clear_m
        )
    axes_m = need_m + (outer_m(pipes.dn_mm, pipes.inner_mm)[pipe] + others.dn_mm / 1000) / 2
    near = np.flatnonzero(shapely.distance(lines, others.geometry) < axes_m - SLACK_M)

    # Two lines that cross must come near each other on the way.
    points = crossings.others.geometry
    reach_m = APPROACH * axes_m[near]
    which, crossing = shapely.STRtree(points).query(
        shapely.buffer(lines[near], reach_m, quad_segs=2)
    )
    same = crossings.others.kind[crossing] == others.kind[near[which]]
    same &= shapely.distance(points[crossing], others.geometry[near[which]]) < reach_m[which]
    which, crossing = which[same], crossing[same]
    for members in rows_by_group(which):
        one = which[members[0]]
        excused = shapely.buffer(shapely.multipoints(points[crossing[members]]), reach_m[one])
        lines[near[one]] = shapely.difference(lines[near[one]], excused)
    gap_m = shapely.distance(lines[near], others.geometry[near])  # NaN where nothing is left
    near, gap_m = near[gap_m < axes_m[near] - SLACK_M], gap_m[gap_m < axes_m[near] - SLACK_M]
    kind = np.unique(others.kind[near].astype(str), return_inverse=True)[1]
    is_point = shapely.get_dimensions(others.geometry[near]) == 0  # each tree is a finding
    group = pipe[near].astype(np.int64) * (len(UTILITY_SPELLINGS) + len(utilities))
    worst = least_in_group(
        group + np.where(is_point, len(UTILITY_SPELLINGS) + other[near], kind), gap_m - axes_m[near]
    )
    near, gap_m = near[worst], gap_m[worst]
    return Clearances(
        geometry=shapely.get_point(shapely.shortest_line(lines[near], others.geometry[near]), 0),
        pipe=pipes.id[pipe[near]],
        other=others.id[near],
        kind=others.kind[near],
        crossing=np.zeros(len(near)),
        clear_m=np.maximum(gap_m - (axes_m - need_m)[near], 0),
        need_m=need_m[near],
        passes=np.zeros(len(near)),
    )
