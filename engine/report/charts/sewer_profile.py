"""A sewer's longitudinal profile, drawn to a horizontal and a vertical scale."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats, Ints, round_up_to_1_2_5
from ...base.journal import Journal, fatal
from ...base.language import figure, fill, tr
from ...norms.materials import SewerMaterial
from ...sewer.clearances import Crossings
from ...sewer.design import SewerDesign
from ...sewer.profile import ScaleSettings
from .band import INSET_MM, TEXT_PT, TITLES_MM, Row, draw_band, with_room
from .sheet import BLUE, BROWN, GREEN, GREY, INK, NOTE_WIDTH_MM, RED, Sheet

USUAL_SCALES = np.outer(10.0 ** np.arange(2, 7), [1, 2, 5]).ravel().astype(float)
NOTE_SCALES = (
    np.outer(10.0 ** np.arange(2, 7), [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel().astype(float)
)
ROOM_MM, NOTE_ROOM_MM = (790.0, 260.0), (NOTE_WIDTH_MM - TITLES_MM - 2 * INSET_MM - 1, 85.0)
LONGEST_MM = 5000.0  # that a PDF page may be
BAND_MM, TOP_MM, UNDER_MM = 180.0, 24.0, 9.0  # the band's is the most that it can need
HALF_WIDTHS_MM = {"lift": 1.3, "outfall": 0.8, "joint": 0.0}

TOO_LARGE = fatal(
    "profile_too_large",
    "At these scales the profile is {size_m:.1f} m across. Choose smaller scales, or a shorter "
    "route.",
)


class SewerProfile:
    def __init__(self, design: SewerDesign, route: Ints, crossings: Crossings | None) -> None:
        sewer, relief = design.sewer, design.result.relief
        self._pipes = pipes = sewer.pipes.take(route)
        self._nodes = sewer.nodes.take(np.append(sewer.start[route], sewer.end[route[-1]]))
        self._node_at_m = np.append(0, np.cumsum(pipes.length_m))
        place = np.full(len(sewer.pipes), -1)
        place[route] = np.arange(len(route))
        on_route = place[relief.pipe] >= 0
        self._leg, share = place[relief.pipe[on_route]], relief.share[on_route]
        self._at_m = self._node_at_m[self._leg] + share * pipes.length_m[self._leg]
        self._ground_m = relief.ground_m[on_route]
        self._crossed: list[tuple[float, float, float, str]] = []
        if crossings is not None:
            others = crossings.others
            for row in np.flatnonzero((legs := place[crossings.pipe]) >= 0):
                at_m = self._node_at_m[legs[row]] + crossings.share[row] * pipes.length_m[legs[row]]
                name = tr(others.kind[row]) + fill(" Ø{dn:g}", dn=others.dn_mm[row]) * bool(
                    others.dn_mm[row]
                )
                self._crossed.append(
                    (at_m, crossings.underside_m[row], others.dn_mm[row] / 1000, name)
                )
        levels_m = [*self._nodes.invert_m, *(one[1] for one in self._crossed)]
        self._low_m, self._high_m = (
            np.nanmin(levels_m),
            max(self._ground_m.max(), np.nanmax(levels_m)),
        )

    def at_scales(self, settings: ScaleSettings, journal: Journal) -> Sheet:
        usual = self._scales(USUAL_SCALES, ROOM_MM)
        scales = (settings.horizontal_scale or usual[0], settings.vertical_scale or usual[1])
        size_mm = (1000 * self._extent_m / scales).max()
        if size_mm > LONGEST_MM - 2 * BAND_MM:
            raise journal.failure(TOO_LARGE, size_m=size_mm / 1000)
        return self._drawn(*scales, least_width_mm=150)

    def for_note(self) -> Sheet:
        return self._drawn(*self._scales(NOTE_SCALES, NOTE_ROOM_MM), least_width_mm=NOTE_WIDTH_MM)

    @property
    def _extent_m(self) -> Floats:
        return np.array([self._node_at_m[-1], self._high_m - self._low_m])

    def _scales(self, series: Floats, room_mm: tuple[float, float]) -> tuple[float, float]:
        across, up = series[np.searchsorted(series[:-1], 1000 * self._extent_m / room_mm)]
        return max(across, 500), up

    def _drawn(self, horizontal: float, vertical: float, least_width_mm: float) -> Sheet:
        def x_of(at_m: Any) -> Any:
            return TITLES_MM + INSET_MM + at_m * 1000 / horizontal

        step_m = round_up_to_1_2_5(7 * vertical / 1000)
        datum_m = np.floor((self._low_m - UNDER_MM * vertical / 1000) / step_m) * step_m
        plot_mm = (self._high_m - datum_m) * 1000 / vertical + TOP_MM
        x_mm = x_of(self._node_at_m)
        sheet = Sheet(max(x_mm[-1] + INSET_MM + 1, least_width_mm), BAND_MM + plot_mm)
        shown = with_room(x_mm, np.flatnonzero(self._nodes.kind != "manhole"))
        base_mm = draw_band(sheet, self._rows(x_mm, shown))
        sheet.cut_to(base_mm + plot_mm)

        def y_of(level_m: Any) -> Any:
            return base_mm + (level_m - datum_m) * 1000 / vertical

        levels_m = np.arange(datum_m, self._high_m + step_m, step_m)
        sheet.axes.vlines(TITLES_MM, base_mm, y_of(levels_m[-1]), color=INK, linewidth=0.5)
        sheet.axes.hlines(y_of(levels_m), TITLES_MM - 1.2, TITLES_MM, color=INK, linewidth=0.5)
        for level_m in levels_m[1:]:
            sheet.write(
                TITLES_MM - 2, y_of(level_m), figure(round(level_m, 6)), TEXT_PT, ha="right"
            )
        scales = tr(
            "Scales:\nhorizontal 1:{across:g}\nvertical 1:{up:g}", across=horizontal, up=vertical
        )
        sheet.write(2, base_mm + plot_mm - 6, scales, TEXT_PT, ha="left")
        datum = tr("Datum {level:g} m", level=round(datum_m, 6))
        sheet.write(2, base_mm + 2, datum, TEXT_PT, ha="left")
        sheet.axes.vlines(
            x_mm[shown], base_mm, y_of(self._nodes.invert_m[shown]), color=GREY, linewidth=0.3
        )
        self._draw_sewer(sheet, x_of, y_of, base_mm)
        self._draw_crossings(sheet, x_of, y_of)
        return sheet

    def _draw_sewer(
        self, sheet: Sheet, x_of: Callable[[Any], Any], y_of: Callable[[Any], Any], base_mm: float
    ) -> None:
        axes, pipes, nodes = sheet.axes, self._pipes, self._nodes
        x, y = x_of(self._at_m), y_of(self._ground_m)
        axes.fill_between(x, base_mm, y, color="#f7f1e6", linewidth=0, zorder=0)
        ground = shapely.get_coordinates(shapely.simplify(shapely.linestrings(x, y), 0.03))
        axes.plot(*ground.T, color=BROWN, linewidth=1, gid="GROUND")
        for leg in range(len(pipes)):
            at_m, size_m = self._node_at_m[leg : leg + 2], pipes.inner_mm[leg] / 1000
            invert_m = np.array([pipes.inv_up_m[leg], pipes.inv_dn_m[leg]])
            if pipes.pressure[leg] == 1:
                at_m, ends_m = self._at_m[self._leg == leg], invert_m
                invert_m = self._ground_m[self._leg == leg] - pipes.cover_m[leg] - size_m
                invert_m[[0, -1]] = ends_m
            x, colour = x_of(at_m), RED if pipes.pressure[leg] == 1 else INK
            water_m = invert_m + size_m * pipes.fill[leg]
            axes.fill_between(x, y_of(invert_m), y_of(water_m), color="#8ec1ea", linewidth=0)
            for level_m, width_pt in ((invert_m, 0.8), (invert_m + size_m, 0.45)):
                axes.plot(x, y_of(level_m), color=colour, linewidth=width_pt, gid="PIPE")
        words = {"lift": tr("Lift station"), "outfall": tr("Outfall"), "drop": tr("Drop")}
        for row, kind in enumerate(nodes.kind):
            x, top = x_of(self._node_at_m[row]), y_of(nodes.elev_m[row])
            if half := HALF_WIDTHS_MM.get(kind, 0.45):
                across = x + half * np.array([-1, -1, 1, 1, -1])
                up = np.array([top, *[y_of(nodes.invert_m[row])] * 2, top, top])
                axes.fill(across, up, color="white", linewidth=0, zorder=2.5)
                colour = RED if kind == "lift" else INK
                axes.plot(across, up, color=colour, linewidth=0.5, zorder=3, gid="MANHOLES")
            if kind in words:
                self._flag(sheet, x, top, words[kind], RED if kind == "lift" else INK)

    def _draw_crossings(
        self, sheet: Sheet, x_of: Callable[[Any], Any], y_of: Callable[[Any], Any]
    ) -> None:
        turn = np.linspace(0, 2 * np.pi, 17)
        for at_m, underside_m, size_m, name in self._crossed:
            x, top = x_of(at_m), y_of(np.interp(at_m, self._at_m, self._ground_m))
            foot = top - 1.5
            if not np.isnan(underside_m):
                half = max((y_of(size_m) - y_of(0)) / 2, 0.4)
                ring = (x + 0.5 * np.cos(turn), y_of(underside_m) + half * (1 + np.sin(turn)))
                sheet.axes.plot(*ring, color=BLUE, linewidth=0.7, zorder=4, gid="CROSSINGS")
                foot, name = (
                    y_of(underside_m) + 2 * half,
                    fill("{name} {m:.2f}", name=name, m=underside_m),
                )
            sheet.axes.plot([x, x], [foot, top + 1], color=GREEN, linewidth=0.4, gid="CROSSINGS")
            self._flag(sheet, x, top, name, GREEN)

    @staticmethod
    def _flag(sheet: Sheet, x: float, ground_mm: float, text: str, colour: str) -> None:
        y = ground_mm + 2 + sheet.extent_mm(text, TEXT_PT - 1)[0] / 2
        sheet.place(
            text, TEXT_PT - 1, [(x + aside, y, 90) for aside in (0, 2.4, -2.4)], color=colour
        )

    def _rows(self, x_mm: Floats, shown: list[int]) -> list[Row]:
        pipes, nodes = self._pipes, self._nodes
        legs = range(len(pipes))

        def at_nodes(title: str, *levels: Floats) -> Row:
            """What arrives and what leaves, where they differ."""
            texts = (
                [figure(one[n], ".2f") for one in levels if not np.isnan(one[n])] for n in shown
            )
            return Row(title, ["/".join(dict.fromkeys(both)) for both in texts], x_mm[shown])

        def in_runs(title: str, texts: list[str]) -> Row:
            """Neighbours that are alike share a cell."""
            edges = [0, *(leg for leg in legs[1:] if texts[leg] != texts[leg - 1]), len(pipes)]
            return Row(title, [texts[leg] for leg in edges[:-1]], x_mm[edges])

        def figures(values: Floats, spec: str) -> list[str]:
            return ["" if np.isnan(one) else figure(one, spec) for one in values]

        inverts_m = np.append(np.nan, pipes.inv_dn_m), np.append(pipes.inv_up_m, np.nan)
        lengths = [self._node_at_m[b] - self._node_at_m[a] for a, b in pairwise(shown)]
        materials = [SewerMaterial[one.upper()].label for one in pipes.material]
        return [
            Row(tr("Manhole"), list(nodes.id[shown]), x_mm[shown]),
            Row(tr("Distance, m"), figures(self._node_at_m[shown], ".0f"), x_mm[shown]),
            Row(tr("Length, m"), figures(np.array(lengths), ".1f"), x_mm[shown]),
            in_runs(tr("Slope, ‰"), figures(1000 * pipes.slope, ".1f")),
            in_runs(tr("Velocity, m/s"), figures(pipes.v_ms, ".2f")),
            in_runs(tr("Fill"), figures(pipes.fill, ".2f")),
            in_runs(tr("Design flow, l/s"), figures(pipes.flow_ls, ".2f")),
            in_runs(tr("Material"), materials),
            in_runs(tr("Size, mm"), figures(pipes.dn_mm, "g")),
            at_nodes(tr("Depth, m"), *(nodes.elev_m - one for one in inverts_m)),
            at_nodes(tr("Invert, m"), *inverts_m),
            at_nodes(tr("Ground, m"), nodes.elev_m),
        ]
