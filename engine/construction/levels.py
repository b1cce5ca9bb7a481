"""The levels of the water mains: below the frost, evenly sloped, and clear of what they cross."""

from dataclasses import dataclass
from heapq import heapify, heappop, heappush

import numpy as np
import shapely

from ..base.arrays import Bools, Floats, Ints, or_else
from ..base.journal import Journal
from ..base.language import tr
from ..base.settings import Settings, setting
from ..columns import MainCrossings, Utilities
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..plan.lines import parts_of_type
from ..sewer.clearances import (
    DITCH,
    UNKNOWN_DEPTH,
    casing_side_m,
    has_a_depth,
    levels_at,
    track_casing_m,
)
from ..sewer.design import SewerDesign
from .samples import Samples
from .sizes import casing_mm

SEWER = "sewer"
BESIDE_A_CROSSING_M = 2.5
EVEN_WITHIN_M, SPARE_M = 0.2, 0.05  # a straight grade may stray this far from the usual depth
CUT_THROUGH_M = 1.0  # a rise that is lower than this gets a deeper trench, and no air valve
LONGEST_GRADE_M = 300.0  # so that flat ground has places where the slope can turn


@dataclass(frozen=True)
class LevelSettings(Settings):
    frost_m: float = norm_setting(Figures.frost_m, "Mains lie below it.", advanced=False)
    permeable: bool = setting(
        False,
        "Permeable ground",
        "Sand or gravel, which needs greater distances and longer casings than clay.",
    )


@dataclass(frozen=True, eq=False)
class Levels:
    samples: Samples
    under_m: Floats  # of the main, at each sample; as usual for a pipe that is not laid now
    is_break: Bools  # the samples where its slope changes
    high: Ints  # the samples at its high points
    crossings: MainCrossings
    crossed: tuple[Ints, Floats]  # for each crossing, the main and the distance along it
    other_mm: Floats  # the size of what is crossed

    def has_room(self, pipe: Ints, along_m: Floats) -> Bools:
        """Whether a chamber at each place would stand clear of all the crossings."""
        is_clear = np.ones(len(pipe), bool)
        for own, at_m, aside_m in zip(*self.crossed, self.aside_m, strict=True):
            is_clear &= (pipe != own) | (np.abs(along_m - at_m) >= aside_m - 1e-6)
        return is_clear

    @property
    def aside_m(self) -> Floats:
        """How far from each crossing a chamber must stand: beyond the end of any casing."""
        return np.fmax(self.crossings.casing_m / 2 + 1, BESIDE_A_CROSSING_M)


def levels_of(
    samples: Samples,
    sewer: SewerDesign | None,
    utilities: Utilities | None,
    settings: LevelSettings,
    journal: Journal,
) -> Levels:
    """A main dips under what it would be too near to. Sewers and tracks call for casings."""
    pipes = samples.network.pipes
    pipe, along_m, others, low_m, top_m = _crossed(samples, sewer, utilities)
    size_m, step = pipes.dn_mm[pipe] / 1000, samples.before(pipe, along_m)
    least_depth_m, is_ditch = settings.frost_m + norm().below_frost_m, others.kind == DITCH
    usual_m = samples.ground_m - least_depth_m - EVEN_WITHIN_M - SPARE_M
    # Near a sewer the main is cased, and the gap is from the casing. A ditch lets the frost in.
    around_m = (others.kind == SEWER) * (casing_mm(pipes.dn_mm[pipe]) / 1000 - size_m) / 2
    need_m = np.where(is_ditch, least_depth_m - size_m, norm().crossing_clear_m + around_m)
    is_break, dips = _breaks(samples, usual_m), np.zeros(len(pipe), bool)
    while True:
        journal.advance()
        most_m = usual_m.copy()
        for end in (step[dips], step[dips] + 1):
            np.minimum.at(most_m, end, (low_m - need_m - size_m)[dips])
            is_break[end] = True
        under_m, high = _sloped(samples, most_m, is_break)
        own_m = samples.at(under_m, pipe, along_m)
        clear_m = np.maximum(np.where(is_ditch, -np.inf, own_m - top_m), low_m - own_m - size_m)
        too_near = (clear_m < need_m - 1e-6) & ~dips & samples.is_laid[pipe]
        if not too_near.any():
            break
        dips |= too_near
    side_m = casing_side_m(settings.permeable)
    is_cased = (others.kind == SEWER) & (own_m - top_m < norm().below_main_m - 1e-6)
    casing_m = np.where(is_cased, 2 * side_m + top_m - low_m, np.nan)
    casing_m = or_else(track_casing_m(others.kind, settings.permeable), casing_m)
    crossings = MainCrossings(
        geometry=others.geometry,
        pipe=pipes.id[pipe],
        other=others.id,
        kind=others.kind,
        under_m=own_m,
        other_m=low_m,
        clear_m=clear_m,
        casing_m=np.where(samples.is_laid[pipe], np.ceil(10 * casing_m - 1e-6) / 10, np.nan),
    )
    for row in np.flatnonzero(np.isnan(low_m) & samples.is_laid[pipe] & has_a_depth(others.kind)):
        names = {"other": others.id[row], "kind": tr(others.kind[row])}
        journal.add(UNKNOWN_DEPTH, crossings.pipe[row], others.geometry[row], **names)
    return Levels(samples, under_m, is_break, high, crossings, (pipe, along_m), others.dn_mm)


def _crossed(
    samples: Samples, sewer: SewerDesign | None, utilities: Utilities | None
) -> tuple[Ints, Floats, Utilities, Floats, Floats]:
    """For each crossing: the main, how far along it, the other, and its underside and top."""
    tables = [Utilities.from_rows([])]
    if sewer is not None:
        own = sewer.sewer.pipes
        tables.append(
            Utilities(geometry=own.geometry, id=own.id, dn_mm=own.dn_mm).updated(kind=SEWER)
        )
    if utilities is not None:
        tables.append(utilities.updated(id=[*map(utilities.name_of, range(len(utilities)))]))
    every, lines = Utilities.joined(tables), samples.lines.geometry
    other, pipe = shapely.STRtree(lines).query(every.geometry, predicate="intersects")
    met = shapely.intersection(lines[pipe], every.geometry[other])
    points, pair = parts_of_type(met, shapely.GeometryType.POINT)
    pipe, other = pipe[pair], other[pair]
    along_m = shapely.line_locate_point(lines[pipe], points)
    order = np.lexsort((other, along_m.round(3), pipe))
    order = order[~samples.network.pipes.is_device[pipe[order]]]
    pipe, other, along_m, points = pipe[order], other[order], along_m[order], points[order]
    found = every.take(other)
    low_m = samples.at(samples.ground_m, pipe, along_m) - found.depth_m
    top_m = low_m + np.nan_to_num(found.dn_mm) / 1000
    if sewer is not None and (rows := found.kind == SEWER).any():
        share = shapely.line_locate_point(found.geometry[rows], points[rows], normalized=True)
        _, low_m[rows], top_m[rows] = levels_at(sewer, other[rows], share)
    return pipe, along_m, found.updated(geometry=points), low_m, top_m


def _breaks(samples: Samples, usual_m: Floats) -> Bools:
    """The fewest samples that keep straight grades near the usual depth (Douglas and Peucker)."""
    is_break, along_m = np.zeros(len(usual_m), bool), samples.along_m
    spans = [*zip(samples.first[:-1].tolist(), (samples.first[1:] - 1).tolist(), strict=True)]
    while spans:
        first, last = spans.pop()
        is_break[[first, last]] = True
        own = slice(first, last + 1)
        ends = [first, last]
        off_m = np.abs(usual_m[own] - np.interp(along_m[own], along_m[ends], usual_m[ends]))
        if off_m.max() > EVEN_WITHIN_M:
            middle = first + int(off_m.argmax())
        elif along_m[last] - along_m[first] > LONGEST_GRADE_M:
            middle = (first + last) // 2
        else:
            continue
        spans += [(first, middle), (middle, last)]
    return is_break


def _sloped(samples: Samples, most_m: Floats, is_break: Bools) -> tuple[Floats, Ints]:
    """Lowers the breaks until every grade has the least slope. Also gives the high points.

    From each high point the main falls outward. A break that would lie too deep that way is made a
    high point of its own.
    """
    rows = np.flatnonzero(is_break & samples.is_laid[samples.pipe])
    level_m = np.full(samples.count, np.inf)
    np.minimum.at(level_m, samples.vertex[rows], most_m[rows])
    near: dict[int, list[tuple[int, float]]] = {one: [] for one in samples.vertex[rows].tolist()}
    for tail, head in zip(rows[:-1].tolist(), rows[1:].tolist(), strict=True):
        if samples.pipe[tail] == samples.pipe[head]:
            fall_m = norm().main_slope * (samples.along_m[head] - samples.along_m[tail])
            one, other = samples.vertex[[tail, head]].tolist()
            near[one].append((other, fall_m))
            near[other].append((one, fall_m))
    is_source = np.append(samples.network.is_source, np.zeros(samples.count, bool))
    # A source lets its air out by itself, so it is made a high point before any like it.
    rank = {one: -round(level_m[one], 6) - 0.5 * CUT_THROUGH_M * is_source[one] for one in near}
    heap, done, reached, tops = [(it, one) for one, it in rank.items()], set[int](), set[int](), []
    heapify(heap)
    while heap:
        place, vertex = heappop(heap)
        if vertex in done or place != rank[vertex]:
            continue
        done.add(vertex)
        tops += [vertex] * (vertex not in reached and not is_source[vertex])
        for other, fall_m in near[vertex]:
            if other not in done:
                reached.add(other)
                level_m[other] = min(level_m[other], level_m[vertex] - fall_m)
                rank[other] = -round(level_m[other] + CUT_THROUGH_M, 6)
                heappush(heap, (rank[other], other))
    at_breaks_m = np.where(np.isin(np.arange(len(most_m)), rows), level_m[samples.vertex], np.nan)
    place_m = 2 * samples.pipe + samples.along_m / samples.lines.length_m[samples.pipe]
    under_m = np.interp(place_m, place_m[is_break], or_else(at_breaks_m, most_m)[is_break])
    sample_of = dict(zip(samples.vertex[rows[::-1]].tolist(), rows[::-1].tolist(), strict=True))
    return under_m, np.array(sorted(sample_of[one] for one in tops), int)
