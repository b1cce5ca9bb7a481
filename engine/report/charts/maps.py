"""The note's three maps of one part of the network: plan, calculation scheme and isolines."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Generic

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from shapely.ops import polylabel

from ...base.arrays import Bools, Floats, Geometries, round_up_to_1_2_5
from ...base.language import figure, fill, tr
from ...base.palette import OLD_GREY
from ...columns import Consumers, Contours, Isolines, LoopOutlines, Nodes, Quarters
from ...plan.graph import Graph, J, L
from ...plan.lines import Lines, centres_xy, line_parts
from ...plan.network import Network
from .sheet import BLUE, BROWN, FONT, GREEN, INK, NOTE_WIDTH_MM, PALE, RED, Sheet

MARGIN_MM, FOOT_MM, TALLEST_MM = 13.0, 7.0, 205.0
MOST_LABELS = 300  # of each kind, the most important first
TEXT_PT = 6.0
CONTOUR, MOST_LEVELS = "#b0702e", 25
DRAW_ARROW_MM, ROOMY_MM = 7.0, 16.0  # a node with less room gets its draw in brackets


class PartMap(Generic[L, J]):
    def __init__(
        self,
        network: Graph[L, J],
        part: int,
        around: Geometries | None = None,
        margin_mm: float = MARGIN_MM,
    ) -> None:
        self.pipes = network.pipes.take(network.part[network.start] == part)
        in_part = network.part == part
        self.nodes, self._is_source = network.nodes.take(in_part), network.is_root[in_part]
        shown = [*self.pipes.geometry, *self.nodes.geometry, *([] if around is None else around)]
        low, high = shapely.total_bounds(shown).reshape(2, 2)
        room_mm = np.array([NOTE_WIDTH_MM, TALLEST_MM - FOOT_MM]) - 2 * margin_mm
        self._mm_per_m = (room_mm / np.maximum(high - low, 1e-3)).min()
        height_mm = (high - low)[1] * self._mm_per_m + 2 * margin_mm + FOOT_MM
        self.sheet = Sheet(NOTE_WIDTH_MM, height_mm)
        self._shift = np.array([NOTE_WIDTH_MM, height_mm + FOOT_MM]) / 2
        self._shift -= (low + high) / 2 * self._mm_per_m
        self._lines = self.on_page(self.pipes.geometry)
        self._pipe_tree = shapely.STRtree(self._lines)
        self._xy = shapely.get_coordinates(self.on_page(self.nodes.geometry))
        self.text_pt = float(np.clip(np.median(shapely.length(self._lines)) / 6, TEXT_PT, 8.5))
        self._arrows: dict[int, list[float]] = defaultdict(list)  # their angles, by node
        is_measured = np.isnan(self.pipes.length_set)
        is_true = np.isclose(shapely.length(self.pipes.geometry), self.pipes.length_set, rtol=0.02)
        if (is_measured | is_true).mean() > 0.5:  # a diagram has no scale
            self._scale_bar()

    def on_page(self, geometry: Geometries) -> Geometries:
        return shapely.transform(geometry, lambda xy: xy * self._mm_per_m + self._shift)

    def draw_lines(self, lines: Geometries, **look: Any) -> None:
        paths = [shapely.get_coordinates(line) for line in lines]
        self.sheet.axes.add_collection(LineCollection(paths, capstyle="round", **look))

    def draw_network(self, colour: str = BLUE, widest_pt: float = 2.2) -> None:
        line_flow_factor = min(1, np.median(shapely.length(self._lines)) / 4 + 0.15)
        sizes = np.nan_to_num(self.pipes.dn_mm, nan=1)
        widths = widest_pt * np.maximum(sizes / sizes.max(), 0.3) * max(line_flow_factor, 0.4)
        is_old = self.pipes.is_existing & (colour != PALE)
        if is_old.any() and not is_old.all():
            self.draw_lines(
                self._lines[is_old],
                colors=OLD_GREY,
                linewidths=widths[is_old],
                zorder=3,
                label=tr("Existing"),
            )
            self.draw_lines(
                self._lines[~is_old],
                colors=colour,
                linewidths=widths[~is_old],
                zorder=3,
                label=tr("New"),
            )
            self.add_legend()
        else:
            colour = OLD_GREY if is_old.any() else colour
            self.draw_lines(self._lines, colors=colour, linewidths=widths, zorder=3)
        axes, dictating = self.sheet.axes, self.nodes.stands_out
        if line_flow_factor > 0.5:
            look = {
                "markersize": 3 * line_flow_factor,
                "markeredgewidth": 0.5,
                "markerfacecolor": "white",
            }
            axes.plot(*self._xy.T, "o", color=INK, zorder=4, **look)
        if isinstance(self.nodes, Nodes):
            axes.plot(*self._xy[self._is_source].T, "s", color=BLUE, markersize=6.5, zorder=5)
            axes.plot(*self._xy[dictating].T, "*", color=RED, markersize=10, zorder=6)
        self.sheet.reserve(
            *shapely.buffer(shapely.points(self._xy[self._is_source | dictating]), 1.5)
        )

    def fill_areas(self, shapes: Geometries, colours: list[str]) -> None:
        rings = (shapely.get_rings(shapely.get_parts(shape)) for shape in shapely.normalize(shapes))
        paths = [
            Path.make_compound_path(
                *(Path(shapely.get_coordinates(one), closed=True) for one in own)
            )
            for own in rings
        ]
        look = {"facecolors": colours, "edgecolors": "#c4b08f", "linewidths": 0.3, "zorder": 1}
        self.sheet.axes.add_collection(PathCollection(paths, **look))

    def mark_nodes(
        self, rows: Bools, title: str, shape: str, size_pt: float, colour: str, edge: str = INK
    ) -> None:
        if rows.any():
            look = {"markerfacecolor": colour, "markeredgewidth": 0.3 if edge == INK else 1.2}
            look |= {"markersize": size_pt, "color": edge, "label": title, "zorder": 5.5}
            self.sheet.axes.plot(*self._xy[rows].T, shape, **look)

    def mark_pipes(self, rows: Bools, title: str, colour: str, width_pt: float) -> None:
        if rows.any():
            look = {"colors": colour, "linewidths": width_pt, "label": title, "zorder": 3.5}
            self.draw_lines(self._lines[rows], **look)

    def mark_points(
        self, points: Geometries, title: str, shape: str, size_pt: float, colour: str
    ) -> None:
        if len(points):
            look = {"markerfacecolor": colour, "markeredgewidth": 0.4, "markersize": size_pt}
            xy = shapely.get_coordinates(self.on_page(points))
            self.sheet.axes.plot(*xy.T, shape, color=INK, label=title, zorder=6.5, **look)

    def label_points(self, points: Geometries, texts: list[str], colour: str = INK) -> None:
        for xy, text in zip(
            shapely.get_coordinates(self.on_page(points))[:MOST_LABELS], texts, strict=False
        ):
            spots = self.sheet.spots_around(xy, text, self.text_pt, 1.4, 3)
            self.sheet.place(text, self.text_pt, spots, color=colour, weight="bold", is_backed=True)

    def mark_links(self, rows: Bools, title: str, shape: str) -> None:
        if rows.any():
            look = {"markerfacecolor": "#ffd75e", "markeredgewidth": 0.6, "markersize": 4}
            xy = centres_xy(self._lines[rows])
            self.sheet.axes.plot(*xy.T, shape, color=INK, label=title, zorder=5.5, **look)

    def add_legend(self) -> None:
        """Of what was marked, beside the scale bar."""
        look = {"frameon": False, "prop": {"family": FONT, "size": TEXT_PT}, "columnspacing": 1}
        if not self.sheet.axes.get_legend_handles_labels()[0]:
            return
        self.sheet.axes.legend(loc="lower right", ncol=8, handletextpad=0.3, **look)
        self.sheet.reserve(shapely.box(0, 0, NOTE_WIDTH_MM, FOOT_MM))

    def label_nodes(self, texts: list[str], key_only: bool = False) -> None:
        """Sources and the dictating node always; the others where they have room."""
        key = self._is_source | self.nodes.stands_out
        for row in np.lexsort((-self.nodes.room_m, ~key))[:MOST_LABELS]:
            text, xy = texts[row], self._xy[row]
            if key[row]:
                colour = BLUE if self._is_source[row] else RED
                look = {"weight": "bold", "color": colour, "is_backed": True}
                spots = self.sheet.spots_around(xy, text, self.text_pt + 0.5, 2.2, 4)
                if not self.sheet.place(text, self.text_pt + 0.5, spots, self._pipe_tree, **look):
                    self.sheet.place(text, self.text_pt + 0.5, spots, **look)
            elif not key_only and self.nodes.room_m[row] * self._mm_per_m >= 4:
                spots = self.sheet.spots_around(xy, text, self.text_pt, 1.0, 2.2)
                self.sheet.place(text, self.text_pt, spots, self._pipe_tree)

    def label_pipes(self, above: list[str], below: list[str]) -> None:
        for row in np.argsort(-shapely.length(self._lines), kind="stable")[:MOST_LABELS]:
            text = f"{above[row]}\n\n{below[row]}"
            width_mm = self.sheet.extent_mm(text, self.text_pt)[0]
            spots = np.reshape([*_spots_along(self._lines[row], width_mm)], (-1, 3))
            turn = np.radians(spots[:, 2])
            up = 0.325 * self.text_pt * np.column_stack([-np.sin(turn), np.cos(turn), 0 * turn])
            look = {"avoid": self._pipe_tree, "color": "#12335c"}
            if len(spots) and self.sheet.place(above[row], self.text_pt, spots + up, **look):
                last = self.sheet.labels[-1]
                taken = (
                    np.abs(spots + up - [last.x_mm, last.y_mm, last.rotation]).sum(axis=1).argmin()
                )
                self.sheet.place(below[row], self.text_pt, (spots - up)[[taken]], **look)

    def label_areas(
        self, shapes: Geometries, texts: list[str], size_pt: float, **look: Any
    ) -> None:
        """Inside each shape, if it is large enough on the page."""
        for row in np.argsort(-shapely.area(shapes), kind="stable")[:MOST_LABELS]:
            if (
                np.sqrt(shapes[row].area)
                >= 0.9 * max(self.sheet.extent_mm(texts[row], size_pt)) + 1
            ):
                largest = max(shapely.get_parts(shapes[row]), key=shapely.area)
                with np.errstate(invalid="ignore"):  # a stray flag from inside GEOS
                    x, y = shapely.get_coordinates(polylabel(largest, 0.3))[0]
                spots = [
                    (x + dx, y + dy, 0) for dx, dy in ((0, 0), (0, 2), (0, -2), (3, 0), (-3, 0))
                ]
                self.sheet.place(texts[row], size_pt, spots, self._pipe_tree, **look)

    def label_line(self, line: Any, text: str, colour: str) -> None:
        spots = _spots_along(line, 4)
        self.sheet.place(text, TEXT_PT, spots, self._pipe_tree, color=colour, is_backed=True)

    def draw_exchanges(self, out_ls: Floats, colour: str) -> Bools:
        """An arrow from each node that gives this flow away, or into one that takes it in.

        Each points into the widest gap between what meets at its node. Tells which had room.
        """
        is_drawn = np.zeros(len(out_ls), bool)
        is_roomy = self.nodes.room_m * self._mm_per_m >= ROOMY_MM
        for row in np.flatnonzero((np.abs(out_ls) >= 0.005) & (is_roomy | (out_ls < 0))):
            xy, text = self._xy[row], figure(abs(out_ls[row]), ".2f")
            way = self._widest_gap(row)
            near, far = xy + 1.3 * way, xy + DRAW_ARROW_MM * way
            half = np.array(self.sheet.extent_mm(text, self.text_pt)) / 2
            spots = [(*(far + way * (half + 0.6)), 0)]
            spots += self.sheet.spots_around(far, text, self.text_pt, 0.5)
            if self.sheet.place(text, self.text_pt, spots, self._pipe_tree, color=colour):
                tail, tip = (near, far) if out_ls[row] > 0 else (far, near)
                look = {"width": 0.15, "head_width": 1.3, "head_length": 2, "linewidth": 0.3}
                self.sheet.axes.arrow(
                    *tail, *(tip - tail), length_includes_head=True, color=colour, zorder=7, **look
                )
                self._arrows[row].append(float(np.arctan2(*way[::-1])))
                self.sheet.reserve(shapely.linestrings([near, far]))
                is_drawn[row] = True
        return is_drawn

    def _widest_gap(self, row: int) -> Floats:
        xy = self._xy[row]
        ring = shapely.Point(xy).buffer(DRAW_ARROW_MM / 2).exterior
        met = shapely.intersection(ring, self._lines[self._pipe_tree.query(ring)])
        ways = shapely.get_coordinates(met) - xy
        angles = np.sort([*np.arctan2(ways[:, 1], ways[:, 0]), *self._arrows[row]] or [0.0])
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        angle = (angles + gaps / 2)[gaps.round(3).argmax()]
        return np.array([np.cos(angle), np.sin(angle)])

    def draw_arrows(self, colour: str = BLUE) -> None:
        lines, flow_ls = Lines(self._lines), np.nan_to_num(self.pipes.flow_ls)
        rows = np.flatnonzero((lines.length_m >= 5) & (np.abs(flow_ls) >= 0.005))
        middle, ahead = (
            lines.points_at(rows, lines.length_m[rows] / 2 + step) @ np.array([1, 1j])
            for step in (0, 0.2 * np.sign(flow_ls[rows]))
        )
        heading = np.exp(1j * np.angle(ahead - middle))
        heading *= np.clip(lines.length_m[rows] / 20, 1, 1.7)
        corners = middle[:, None] + heading[:, None] * np.array([1.3, -1 + 0.65j, -1 - 0.65j])
        paths = [Path(np.column_stack([one.real, one.imag])) for one in corners]
        self.sheet.axes.add_collection(
            PathCollection(paths, facecolors=colour, linewidths=0, zorder=3)
        )

    def _scale_bar(self) -> None:
        length_m = round_up_to_1_2_5(18 / self._mm_per_m)
        end_mm = 3 + length_m * self._mm_per_m
        self.sheet.axes.plot([3, 3, end_mm, end_mm], [4, 3, 3, 4], color=INK, linewidth=0.7)
        self.sheet.write(
            end_mm + 1.5, 3.3, tr("{length_m:g} m", length_m=length_m), TEXT_PT, ha="left"
        )
        self.sheet.reserve(shapely.box(0, 0, end_mm + 14, 5.5))


def _spots_along(line: Any, width_mm: float) -> Iterator[Any]:
    """On the line's straight stretches that are long enough, the longest first."""
    xy = shapely.get_coordinates(shapely.simplify(line, 0.4))
    spans = np.diff(xy, axis=0)
    lengths_mm = np.hypot(*spans.T)
    for stretch in np.argsort(-lengths_mm)[:3]:
        spare = (lengths_mm[stretch] - width_mm - 1) / lengths_mm[stretch]
        degrees = (np.degrees(np.arctan2(*spans[stretch][::-1])) + 89) % 180 - 89
        for shift in (0, 0.25, -0.25, 0.45, -0.45) if spare > 0 else ():
            yield np.append(xy[stretch] + spans[stretch] * (0.5 + shift * spare), degrees)


def plan_map(
    network: Network,
    part: int,
    quarters: Quarters | None,
    contours: Contours | None,
    consumers: Consumers | None,
) -> Sheet:
    quarters = quarters if quarters is not None and quarters.are_drawn else None
    if quarters is not None:
        quarters = quarters.take(network.part_at(centres_xy(quarters.geometry)) == part)
    places, names = _consumers_in(network, part, consumers)
    plan = PartMap(network, part, np.append(places, [] if quarters is None else quarters.geometry))
    plan.draw_network()
    plan.mark_points(places, tr("Large consumer"), "p", 15, "#d9a44170")
    plan.add_legend()
    plan.label_nodes(list(plan.nodes.id))
    plan.label_points(places, names, BROWN)
    if quarters is not None:
        shapes = plan.on_page(quarters.geometry)
        plan.fill_areas(shapes, ["#f3eadb"])
        pairs = zip(quarters.id, quarters.area_ha, strict=True)
        texts = [
            tr("{name}\n{area_ha:.2f} ha", name=name, area_ha=area_ha) for name, area_ha in pairs
        ]
        plan.label_areas(shapes, texts, plan.text_pt, color=BROWN)
    if contours is not None:
        _draw_contours(plan, contours)
    return plan.sheet


def _consumers_in(
    network: Network, part: int, consumers: Consumers | None
) -> tuple[Geometries, list[str]]:
    """Their points and names. One that only names its node stands there."""
    if consumers is None:
        return np.empty(0, object), []
    at_node = dict(zip(network.nodes.id, network.nodes.geometry, strict=True))
    named = np.array([at_node.get(name) for name in consumers.node], object)
    places = np.where(shapely.is_missing(consumers.geometry), named, consumers.geometry)
    rows = np.flatnonzero(~shapely.is_missing(places))
    rows = rows[network.part_at(centres_xy(places[rows])) == part] if len(rows) else rows
    return shapely.centroid(places[rows]), list(consumers.id[rows])


def _draw_contours(plan: PartMap[Any, Any], contours: Contours) -> None:
    width_mm, height_mm = plan.sheet.size_mm
    shown = shapely.clip_by_rect(plan.on_page(contours.geometry), 0, FOOT_MM, width_mm, height_mm)
    lines, row = line_parts(shown)
    heights_m = contours.height_m[row]
    levels = np.unique(heights_m[~np.isnan(heights_m)])
    drawn = np.isin(heights_m, levels[:: -(-len(levels) // MOST_LEVELS) or 1])
    lines, heights_m = lines[drawn], heights_m[drawn]
    plan.draw_lines(lines, colors=CONTOUR, linewidths=0.45, zorder=2)
    for one in np.argsort(-shapely.length(lines), kind="stable")[: 2 * MOST_LEVELS]:
        plan.label_line(lines[one], figure(heights_m[one]), CONTOUR)


def times(lines: float) -> str:
    """What stands before the size of a pipe that is laid as several lines."""
    return f"{lines:g}×" if lines > 1 else ""


def scheme_map(network: Network, part: int, loops: LoopOutlines | None) -> Sheet:
    scheme = PartMap(network, part, margin_mm=MARGIN_MM + DRAW_ARROW_MM)
    pipes, nodes = scheme.pipes, scheme.nodes
    scheme.draw_network()
    scheme.draw_arrows()

    def joined(*values: tuple[float, str]) -> str:
        return "–".join(figure(value, spec) for value, spec in values if not np.isnan(value))

    supply_ls = np.where(network.is_source[network.part == part], nodes.inflow_ls, 0)
    scheme.draw_exchanges(-np.nan_to_num(supply_ls), BLUE)
    given_ls = np.nan_to_num(np.fmin(nodes.given_ls, nodes.demand_ls))
    has_arrow = scheme.draw_exchanges(given_ls, INK)
    scheme.draw_exchanges(np.nan_to_num(nodes.burning_ls), RED)
    rows = range(len(pipes))
    scheme.label_pipes(
        [
            times(pipes.lines[n]) + joined((pipes.dn_mm[n], "g"), (pipes.length_m[n], ".0f"))
            for n in rows
        ],
        [joined((abs(pipes.flow_ls[n]), ".2f"), (pipes.loss_m[n], ".2f")) for n in rows],
    )
    draws = zip(nodes.id, given_ls * ~has_arrow, strict=True)
    scheme.label_nodes(
        [fill("{name}\n({ls:.2f})", name=name, ls=ls) if ls else name for name, ls in draws]
    )
    if loops is not None:
        loops = loops.take(~shapely.is_missing(loops.geometry))
        inside = shapely.get_coordinates(shapely.point_on_surface(loops.geometry))
        loops = loops.take(network.part_at(inside) == part)
        texts = [f"↻{name}" for name in loops.id]
        scheme.label_areas(
            scheme.on_page(loops.geometry), texts, scheme.text_pt + 2, color=GREEN, weight="bold"
        )
    return scheme.sheet


def isoline_map(network: Network, part: int, isolines: Isolines, kind: str) -> Sheet:
    heads = PartMap(network, part)
    heads.draw_network(PALE, 1.2)
    values = heads.nodes.head_m if kind == "head" else heads.nodes.free_m
    pairs = zip(heads.nodes.id, values, strict=True)
    heads.label_nodes([fill("{name}\n{m:.2f}", name=name, m=m) for name, m in pairs])
    starts = shapely.get_coordinates(shapely.get_point(isolines.geometry, 0))
    in_part = network.part_at(starts) == part
    isolines = isolines.take(in_part & (isolines.kind == kind))
    lines, colour = heads.on_page(isolines.geometry), BLUE if kind == "head" else GREEN
    heads.draw_lines(lines, colors=colour, linewidths=0.7, zorder=3.5)
    for row in np.argsort(-shapely.length(lines), kind="stable")[:MOST_LABELS]:
        heads.label_line(lines[row], figure(isolines.level_m[row]), colour)
    return heads.sheet
