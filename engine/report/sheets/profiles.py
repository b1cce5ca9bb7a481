"""The sheets of longitudinal profiles. A long route is cut into strips, and short ones share a row.

Where stations stand too close for their figures, the band's columns are moved apart, and thin lines
lead to them from the true places.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal
from ...base.language import figure, tr
from ...construction.routes import Route, Station
from ...construction.specification import SEWER_MARK
from .page import EARTH, GREY, MEDIUM, PALE, SEWAGE, THIN, WATER, Page, box, extent_mm
from .paper import BLOCK_LEFT, BLOCK_TOP, BOTTOM, LEFT, RIGHT, TOP
from .plan import UTILITY

BAND_PT, PITCH_MM, TITLES_MM, INSET_MM, GAP_MM = 6.0, 2.9, 36.0, 3.0, 5.0
WIDEST_MM, NARROWEST_MM = RIGHT - LEFT - TITLES_MM - 2 * INSET_MM - 2 * GAP_MM, 52.0
TALLEST_PLOT_MM, LEVEL_ROW_MM, FAN_MM, UNDER_MM, TITLE_MM = 130.0, 4.0, 4.0, 5.0, 9.0
CORNER, OPEN_SHEETS = (LEFT + GAP_MM, TOP - 2), 6
Index = dict[tuple[str, str], set[int]]  # by network and station, the pages that show it
Area = tuple[float, float, float, float]  # left, bottom, right and top


def _spread(x_mm: Floats, width_mm: float) -> Floats:
    """The nearest places that are a pitch apart, within the width."""
    steps = PITCH_MM * np.arange(len(x_mm))
    low, high = (
        np.maximum.accumulate(x_mm - steps),
        np.minimum.accumulate((x_mm - steps)[::-1])[::-1],
    )
    return np.clip((low + high) / 2, 0, width_mm - steps[-1]) + steps


def _both(values: Sequence[float]) -> str:
    return "/".join(dict.fromkeys(figure(one, ".2f") for one in values))


@dataclass(frozen=True)
class Strip:
    route: Route
    first: int
    last: int
    scales: tuple[float, float]
    prefix: str

    @property
    def stations(self) -> list[Station]:
        return self.route.stations[self.first : self.last + 1]

    @cached_property
    def ground(self) -> Floats:
        at_m, ends_m = self.route.ground[:, 0], [self.stations[0].at_m, self.stations[-1].at_m]
        inner = self.route.ground[(at_m > ends_m[0]) & (at_m < ends_m[1])]
        ends = np.column_stack([ends_m, np.interp(ends_m, *self.route.ground.T)])
        return np.vstack([ends[:1], inner, ends[1:]])

    @cached_property
    def range_m(self) -> tuple[float, float]:
        """From the datum to the highest ground."""
        levels_m = [it for one in self.stations for it in (*one.levels_m, *(one.crossed or ())[:1])]
        low_m = min(np.nanmin(levels_m), self.ground[:, 1].min()) - UNDER_MM * self.scales[1] / 1000
        return float(np.floor(low_m)), float(max(self.ground[:, 1].max(), np.nanmax(levels_m)))

    @property
    def plot_mm(self) -> float:
        return (self.range_m[1] - self.range_m[0]) * 1000 / self.scales[1] + 2

    @property
    def length_mm(self) -> float:
        drawn_mm = (self.stations[-1].at_m - self.stations[0].at_m) * 1000 / self.scales[0]
        return max(drawn_mm, PITCH_MM * (self.last - self.first))

    @cached_property
    def columns_mm(self) -> tuple[Floats, Floats]:
        """Of the stations: their true places, and those of their figures."""
        x_mm = (
            np.array([one.at_m - self.stations[0].at_m for one in self.stations])
            * 1000
            / self.scales[0]
        )
        return x_mm, _spread(x_mm, self.length_mm)

    @cached_property
    def rows(self) -> list[tuple[str, str, list[tuple[int, int, str]]]]:
        """From the bottom: a title, whether it is of stations, figures or words, and its cells."""
        stations, spans = self.stations, self.route.spans[self.first : self.last]
        lengths_m = [after.at_m - one.at_m for one, after in pairwise(stations)]
        slopes = [
            1000 * (one.levels_m[1] - after.levels_m[0]) / length_m if length_m > 0.01 else np.nan
            for (one, after), length_m in zip(pairwise(stations), lengths_m, strict=True)
        ]
        for place in range(1, len(slopes)):  # two stations in one place part no grade
            slopes[place] = slopes[place - 1] if np.isnan(slopes[place]) else slopes[place]

        def at(texts: Iterator[str]) -> list[tuple[int, int, str]]:
            return [(place, place, text) for place, text in enumerate(texts)]

        def runs(texts: Sequence[str]) -> list[tuple[int, int, str]]:
            groups = [[*own] for _, own in groupby(range(len(texts)), key=texts.__getitem__)]
            return [(own[0], own[-1] + 1, texts[own[0]]) for own in groups]

        grades = runs(["" if np.isnan(one) else figure(one, ".1f") for one in slopes])
        is_sewer = self.route.mark == SEWER_MARK
        prefix = self.prefix * is_sewer
        return [
            (
                tr("Manhole") if is_sewer else tr("Node or chamber"),
                "at",
                at(prefix * bool(one.name) + one.name for one in stations),
            ),
            (
                tr("Angle of turn, °"),
                "at",
                at(figure(one.turn, ".0f") * bool(one.turn) for one in stations),
            ),
            (
                tr("Distance, m"),
                "figures",
                [(n, n + 1, figure(one, ".1f")) for n, one in enumerate(lengths_m)],
            ),
            (
                tr("Length, m"),
                "figures",
                [(a, b, figure(sum(lengths_m[a:b]), ".1f")) for a, b, _ in grades],
            ),
            (tr("Slope, ‰"), "figures", grades),
            (tr("Street"), "words", runs([one.street for one in spans])),
            (tr("Surface"), "words", runs([one.surface for one in spans])),
            (tr("Bedding"), "words", runs([one.bedding for one in spans])),
            (tr("Type of pipe"), "words", runs([one.pipe for one in spans])),
            (
                tr("Depth, m"),
                "at",
                at(_both([one.ground_m - it for it in one.levels_m]) for one in stations),
            ),
            (tr("Ground, m"), "at", at(figure(one.ground_m, ".2f") for one in stations)),
            (
                tr("Invert, m") if is_sewer else tr("Underside, m"),
                "at",
                at(_both(one.levels_m) for one in stations),
            ),
        ]

    def _room_mm(self, first: int, last: int) -> float:
        edges = self.columns_mm[1]
        return float(
            (self.inner_mm - INSET_MM if last == len(edges) - 1 else edges[last]) - edges[first]
        )

    @property
    def inner_mm(self) -> float:
        return max(self.length_mm, NARROWEST_MM) + INSET_MM

    def fits(self, first: int, last: int, text: str) -> bool:
        return extent_mm(text, BAND_PT)[0] + 1 <= self._room_mm(first, last)

    @cached_property
    def heights_mm(self) -> list[float]:
        upright = (
            [
                text
                for a, b, text in cells
                if kind == "at" or (kind == "figures" and not self.fits(a, b, text))
            ]
            for _, kind, cells in self.rows
        )
        return [
            max([LEVEL_ROW_MM, *(extent_mm(one, BAND_PT)[0] + 1.2 for one in own)])
            for own in upright
        ]

    @cached_property
    def footnotes(self) -> list[str]:
        """Words that have no room in their cells, and get a number there."""
        words = (cell for _, kind, cells in self.rows if kind == "words" for cell in cells)
        return [*dict.fromkeys(text for a, b, text in words if text and not self.fits(a, b, text))]

    @cached_property
    def flags_mm(self) -> float:
        return max(extent_mm(one.remark, BAND_PT)[0] for one in self.stations) + FAN_MM

    @cached_property
    def title(self) -> str:
        prefix = self.prefix * (self.route.mark == SEWER_MARK)
        names = [prefix + one.name for one in self.route.stations if one.name]
        text = tr(
            "{mark}, from {first} to {last}", mark=self.route.mark, first=names[0], last=names[-1]
        )
        if self.first or self.last < len(self.route.spans):
            text += tr(
                ": {first:.0f} to {last:.0f} m",
                first=self.stations[0].at_m,
                last=self.stations[-1].at_m,
            )
        return text

    @cached_property
    def size_mm(self) -> tuple[float, float]:
        notes_mm = max([0, *(extent_mm(f"00) {one}", BAND_PT)[0] for one in self.footnotes)])
        width_mm = max(
            TITLES_MM + INSET_MM + self.inner_mm, extent_mm(self.title, 8, "bold")[0], notes_mm
        )
        above_mm = max(self.plot_mm + self.flags_mm, 14)
        return width_mm, sum(self.heights_mm) + FAN_MM + above_mm + TITLE_MM + PITCH_MM * len(
            self.footnotes
        )


def strips_of(route: Route, scales: tuple[float, float], prefix: str) -> Iterator[Strip]:
    """Each as long as the sheet allows, and ending at a named station where it can."""
    first, count = 0, len(route.spans)
    while first < count:
        strip = Strip(route, first, first + 1, scales, prefix)
        for step in (16, 4, 1):
            while strip.last < count:
                longer = replace(strip, last=min(strip.last + step, count))
                if longer.length_mm > WIDEST_MM or longer.plot_mm > TALLEST_PLOT_MM:
                    break
                strip = longer
        named = [one for one in range(first + 1, strip.last + 1) if route.stations[one].name]
        if named and named[-1] - first > 0.7 * (strip.last - first):
            strip = replace(strip, last=named[-1])
        # One span alone can be too long or too steep for these scales.
        while strip.length_mm > WIDEST_MM or strip.plot_mm > TALLEST_PLOT_MM:
            across, up = strip.scales
            strip = replace(
                strip, scales=(2 * across, up) if strip.length_mm > WIDEST_MM else (across, 2 * up)
            )
        yield strip
        first = strip.last


def profile_pages(
    routes: Sequence[Route], scale: float, prefix: str, journal: Journal
) -> tuple[list[Page], Index]:
    """A strip fills the first gap on the last few sheets, but never comes before its forerunner."""
    pages: list[Page] = []
    index: Index = defaultdict(set)
    taken: list[list[Area]] = []
    for mark, own in groupby(routes, key=lambda one: one.mark):
        first = len(pages)
        for route in own:
            number, highest = max(first, len(pages) - OPEN_SHEETS), TOP
            for strip in strips_of(route, (scale, max(scale / 10, 100)), prefix):
                journal.advance()
                while number < len(pages) and not _gap_for(strip.size_mm, taken[number], highest):
                    number, highest = number + 1, TOP
                if number == len(pages):
                    pages.append(Page(tr("Profiles of {mark}", mark=mark)))
                    taken.append([])
                gap = _gap_for(strip.size_mm, taken[number], highest)
                taken[number].append(area := gap or _area_at(*CORNER, strip.size_mm))
                highest = area[3]
                _draw(pages[number], strip, *area[:2])
                for station in strip.stations:
                    index[mark, station.name].add(number)
    return pages, index


def _area_at(left: float, top: float, size_mm: tuple[float, float]) -> Area:
    return left, top - size_mm[1], left + size_mm[0], top


def _gap_for(size_mm: tuple[float, float], taken: list[Area], highest: float) -> Area | None:
    """The highest, and of those the leftmost."""
    others = [*taken, (BLOCK_LEFT - 2, BOTTOM, RIGHT, BLOCK_TOP + 2)]
    for top in sorted({CORNER[1], *(one[1] - 2 for one in taken)}, reverse=True):
        for left in sorted({CORNER[0], *(one[2] + GAP_MM for one in taken)}):
            _, bottom, right, _ = area = _area_at(left, top, size_mm)
            is_inside = right <= RIGHT - GAP_MM and bottom >= BOTTOM + 2 and top <= highest
            if is_inside and not any(
                left < one[2] + GAP_MM and one[0] < right and bottom < one[3] and one[1] < top
                for one in others
            ):
                return area
    return None


def _draw(page: Page, strip: Strip, left: float, bottom: float) -> None:
    for place, text in enumerate(strip.footnotes, 1):
        y = bottom + PITCH_MM * (len(strip.footnotes) - place + 0.4)
        page.write(left, y, f"{place}) {text}", BAND_PT, ha="left")
    top = _draw_band(page, strip, left, bottom + PITCH_MM * len(strip.footnotes))
    _draw_plot(page, strip, left, top)
    page.write(
        left, bottom + strip.size_mm[1] - TITLE_MM / 2, strip.title, 8, ha="left", weight="bold"
    )


def _draw_band(page: Page, strip: Strip, left: float, y: float) -> float:
    """Gives its top."""
    zero, bottom = left + TITLES_MM + INSET_MM, y
    x_mm, right = zero + strip.columns_mm[1], zero + strip.inner_mm
    for (title, kind, cells), height_mm in zip(strip.rows, strip.heights_mm, strict=True):
        middle = y + height_mm / 2
        page.line((left, y), (right, y))
        page.write(left + 1, middle, title, BAND_PT, ha="left")
        for first, last, text in cells:
            if kind == "at":
                page.write(x_mm[first], middle, text, BAND_PT, rotation=90)
                continue
            fits, end = strip.fits(first, last, text), x_mm[last]
            if fits and extent_mm(text, BAND_PT)[0] + 1 > end - x_mm[first]:
                end = right - INSET_MM  # the last cell of a short strip runs on
            for x in (x_mm[first], end):
                page.line((x, y), (x, y + height_mm), colour=GREY)
            if kind == "words" and text and not fits:
                text = str(strip.footnotes.index(text) + 1)
            size_pt = BAND_PT - 1.5 * (kind == "words" and not fits and len(text) > 1)
            page.write(
                (x_mm[first] + end) / 2,
                middle,
                text,
                size_pt,
                rotation=90 * (kind == "figures" and not fits),
            )
        y += height_mm
    page.line(*box(left, bottom, right, y), width_mm=MEDIUM)
    page.line((left + TITLES_MM, bottom), (left + TITLES_MM, y), width_mm=MEDIUM)
    return y


def _draw_plot(page: Page, strip: Strip, left: float, base: float) -> None:
    stations, zero, (datum_m, high_m) = strip.stations, left + TITLES_MM + INSET_MM, strip.range_m
    (across, up), (true_mm, moved_mm) = strip.scales, (zero + one for one in strip.columns_mm)
    colour, top = SEWAGE if strip.route.mark == SEWER_MARK else WATER, base + FAN_MM + strip.plot_mm

    def y_of(level_m: Floats | float) -> Floats:
        return base + FAN_MM + (np.asarray(level_m) - datum_m) * 1000 / up

    axis = left + TITLES_MM
    page.line((axis, base), (axis, top))
    for level_m in np.arange(datum_m, high_m + 0.01, np.ceil(up / 200)):
        page.line((axis - 1, y_of(level_m)), (axis, y_of(level_m)))
        page.write(axis - 1.5, float(y_of(level_m)), figure(level_m), BAND_PT, ha="right")
    text = tr("Scales:\nhorizontal 1:{across:g}\nvertical 1:{up:g}", across=across, up=up)
    page.write(left, base + 5, text, BAND_PT - 1, ha="left")
    at_m, ground_m = strip.ground.T
    page.line(
        *np.column_stack([zero + (at_m - stations[0].at_m) * 1000 / across, y_of(ground_m)]),
        width_mm=MEDIUM,
        colour=EARTH,
    )
    for station, x, moved in zip(stations, true_mm, moved_mm, strict=True):
        low, ground = y_of(min(station.levels_m)), y_of(station.ground_m)
        page.line((moved, base), (x, base + FAN_MM), (x, low), colour=PALE)
        if station.is_well:
            page.line(*box(x - 0.5, float(low), x + 0.5, float(ground)), colour=colour)
        if station.remark:
            page.line((x, ground), (x, top), (moved, top + FAN_MM - 1), colour=PALE)
            page.write(moved, top + FAN_MM - 0.5, station.remark, BAND_PT, rotation=90, ha="left")
        if station.crossed and not np.isnan(station.crossed[0]):
            under_m, size_m = station.crossed
            turn, half = np.linspace(0, 2 * np.pi, 13), max(500 * size_m / up, 0.4)
            ring = np.column_stack(
                [x + 0.45 * np.cos(turn), y_of(under_m) + half * (1 + np.sin(turn))]
            )
            page.line(*ring, width_mm=MEDIUM, colour=UTILITY)
    for place, span in enumerate(strip.route.spans[strip.first : strip.last]):
        ends_m = np.array([stations[place].levels_m[1], stations[place + 1].levels_m[0]])
        for rise_m, width_mm in ((0, 0.45), (span.size_m, THIN)):
            page.line(
                *zip(true_mm[place : place + 2], y_of(ends_m + rise_m), strict=True),
                width_mm=width_mm,
                colour=colour,
            )
