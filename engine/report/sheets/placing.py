"""Finds each label of a plan a place where it touches no other, with a leader if that is far."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats, Geometries
from .page import GREY, THIN, Page, extent_mm

MARGIN_MM = 0.35
FAR_MM = (5, 8, 12, 17, 23, 30, 40, 55, 75, 100, 130, 170)
CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


class NoRoomError(Exception):
    """A sheet is too full at this scale."""


class Placer:
    """`window` is the plan's left, bottom, right and top. Labels keep off `lines` if they can."""

    def __init__(self, page: Page, window: tuple[float, ...], lines: Geometries) -> None:
        self._page, self._window, self._lines = page, np.array(window), shapely.STRtree(lines)
        self._bounds: Floats = np.empty((0, 4))
        self._taken: Geometries = np.empty(0, object)

    def reserve(self, shapes: Geometries) -> None:
        self._taken = np.append(self._taken, shapes)
        self._bounds = np.vstack([self._bounds, shapely.bounds(shapes)])

    def by_a_point(self, xy: Floats, gap_mm: float, text: str, size_pt: float, **look: Any) -> None:
        half = np.array(extent_mm(text, size_pt, look.get("weight", "normal"))) / 2
        near = np.vstack([_around(xy, half, gap, 8) for gap in (gap_mm, gap_mm + 1.5)])
        self._place(xy, half, near, text, size_pt, look)

    def along_a_line(self, line: Any, text: str, size_pt: float, **look: Any) -> None:
        half, spots = np.array(extent_mm(text, size_pt)) / 2, []
        xy = shapely.get_coordinates(shapely.simplify(line, 0.5)) @ [1, 1j]
        for stretch in np.argsort(-np.abs(np.diff(xy)), kind="stable")[:3]:
            tail, span = xy[stretch], xy[stretch + 1] - xy[stretch]
            degrees = (np.degrees(np.angle(span)) + 89) % 180 - 89
            aside = 1j * np.exp(1j * np.radians(degrees)) * (half[1] + 1.3)
            spare = max(1 - 2 * half[0] / max(abs(span), 1e-9), 0.1)
            for shift in (0, 0.2, -0.2, 0.4, -0.4):
                middle = tail + span * (0.5 + shift * spare)
                spots += [(at.real, at.imag, degrees) for at in (middle + aside, middle - aside)]
        anchor = shapely.get_coordinates(line.interpolate(0.5, normalized=True))[0]
        self._place(anchor, half, np.array(spots), text, size_pt, look)

    def _place(
        self,
        anchor: Floats,
        half: Floats,
        near: Floats,
        text: str,
        size_pt: float,
        look: dict[str, Any],
    ) -> None:
        for spots, is_led, keeps_off in self._tries(anchor, half, near):
            if (
                found := self._first_free(
                    spots, half, anchor if is_led and keeps_off else None, keeps_off
                )
            ) is None:
                continue
            (x, y, degrees), outline = found
            self.reserve(np.array([outline]))
            self._page.write(x, y, text, size_pt, rotation=degrees, is_backed=not keeps_off, **look)
            if is_led:
                leader = shapely.shortest_line(shapely.Point(anchor), outline)
                self._page.line(*leader.coords, width_mm=THIN, colour=GREY, layer=look["layer"])
            return
        raise NoRoomError

    @staticmethod
    def _tries(anchor: Floats, half: Floats, near: Floats) -> Iterator[tuple[Floats, bool, bool]]:
        """Spots, whether they need a leader, and whether they must keep off the lines."""
        yield near, False, True
        for gaps, keeps_off in ((FAR_MM[:7], True), (FAR_MM, False)):
            yield from ((_around(anchor, half, gap, 16), True, keeps_off) for gap in gaps)

    def _first_free(
        self, spots: Floats, half: Floats, anchor: Floats | None, keeps_off: bool
    ) -> Any:
        corners = CORNERS.real * (half[0] + MARGIN_MM) + 1j * CORNERS.imag * (half[1] + MARGIN_MM)
        turned = (spots[:, :2] @ [1, 1j])[:, None] + corners * np.exp(1j * np.radians(spots[:, 2:]))
        xy = np.stack([turned.real, turned.imag], axis=2)
        is_free = ((xy >= self._window[:2]) & (xy <= self._window[2:])).all(axis=(1, 2))
        outlines, low, high = shapely.polygons(xy), xy.min(axis=(0, 1)), xy.max(axis=(0, 1))
        if keeps_off:
            is_free[self._lines.query(outlines, predicate="intersects")[0]] = False
        taken = self._taken[
            ((self._bounds[:, :2] <= high) & (self._bounds[:, 2:] >= low)).all(axis=1)
        ]
        others = (
            taken if anchor is None else taken[shapely.distance(taken, shapely.Point(anchor)) > 0.5]
        )
        for row in np.flatnonzero(is_free):
            if shapely.intersects(outlines[row], taken).any():
                continue
            leader = anchor is not None and shapely.shortest_line(
                shapely.Point(anchor), outlines[row]
            )
            if not (leader and shapely.intersects(leader, others).any()):
                return spots[row], outlines[row]
        return None


def _around(xy: Floats, half: Floats, gap_mm: float, count: int) -> Floats:
    """Level spots, from the upper right."""
    turn = np.pi / 4 + np.arange(count) * 2 * np.pi / count
    way = np.column_stack([np.cos(turn), np.sin(turn)])
    return np.column_stack([xy + way * gap_mm + np.clip(1.5 * way, -1, 1) * half, np.zeros(count)])
