"""The plan sheets: a grid of windows at one scale, each with every pipe and node labelled."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ...base.arrays import Floats, Geometries, components, least_in_group, rows_by_group
from ...base.journal import Journal
from ...base.language import figure, fill, tr
from ...columns import Links, Utilities
from ...construction.fitted import AIR_VALVE, WASHOUT
from ...construction.project import Mains, Project
from ...construction.routes import kind_in_words
from ...construction.specification import SEWER_MARK, WATER_MARK
from ...plan.fittings import HYDRANT, VALVE
from ...plan.lines import line_parts
from ...sewer.design import SewerDesign
from .page import GREY, MEDIUM, PALE, SEWAGE, THICK, THIN, WATER, Page, Sign
from .paper import BLOCK_TOP, LEFT, RIGHT, TOP
from .placing import Placer

WINDOW = (LEFT, BLOCK_TOP, RIGHT, TOP)
WINDOW_MM = np.array([RIGHT - LEFT, TOP - BLOCK_TOP])
SCALES, USUAL_PIPE_MM = (2000, 1000, 500, 200), 18.0
LABELLED_FROM_MM = 30.0  # of a pipe's part on another sheet than its longest
APART_M = 50.0  # of two districts
VALVE_ASIDE_MM, PLAN_PT = 2.5, 6.5
UTILITY = "#23804f"


class Line(NamedTuple):
    shape: shapely.LineString
    text: str
    colour: str
    layer: str
    width_mm: float = THICK
    has_arrow: bool = False


class Mark(NamedTuple):
    xy: Floats
    blocks: tuple[tuple[str, float, float], ...]  # each with its direction, and how far that way
    text: str
    colour: str
    layer: str


@dataclass(frozen=True)
class Tile:
    """`corner` is the place on the ground of the window's lower left."""

    corner: Floats
    scale: int

    @property
    def outline(self) -> shapely.Polygon:
        return shapely.box(*self.corner, *(self.corner + WINDOW_MM * self.scale / 1000))

    def on_page(self, xy: Floats) -> Floats:
        return (xy - self.corner) * 1000 / self.scale + WINDOW[:2]

    def on_ground(self, xy_mm: Floats) -> Floats:
        return (xy_mm - WINDOW[:2]) * self.scale / 1000 + self.corner


@dataclass(frozen=True)
class Drawn:
    lines: list[Line]
    marks: list[Mark]

    @property
    def shapes(self) -> Geometries:
        return np.array([one.shape for one in self.lines], object)


def _pipe_text(pipes: Links, row: int, mark: str, lines: float, more: str = "") -> str:
    is_named = (
        pipes.is_own("id")[row] and pipes.id[row] != f"{pipes.from_node[row]}-{pipes.to_node[row]}"
    )
    size = fill(
        "{mark} {lines}Ø{dn:g}",
        mark=mark,
        lines=f"{lines:g}×" * int(lines > 1),
        dn=pipes.dn_mm[row],
    )
    size += f" {tr('exist.')}" * int(pipes.is_existing[row])
    name = f"{' '.join(pipes.id[row].split())}\n" * int(is_named)
    return f"{name}{size}\nL={figure(pipes.length_m[row], '.1f')}{more}"


def fitting_labels(mains: Mains) -> list[str]:
    """Each one's name. A valve that is to be kept shut says so."""
    table, pipes = mains.fittings.table, mains.levels.samples.network.pipes
    is_shut = (table.kind == VALVE) & (pipes.status[mains.fittings.pipe] == "closed")
    return [
        f"{name} ({tr('closed')})" if shut else name
        for name, shut in zip(table.id, is_shut, strict=True)
    ]


def _of_mains(mains: Mains) -> Iterator[Line | Mark]:
    samples, fittings = mains.levels.samples, mains.fittings
    network, pipes, table = samples.network, samples.network.pipes, fittings.table

    def heading(pipe: int, along_m: float) -> float:
        behind, ahead = samples.lines.points_at(
            np.array([pipe, pipe]), along_m + np.array([-0.2, 0.2])
        )
        return float(np.degrees(np.arctan2(*(ahead - behind)[::-1])))

    for row in range(len(pipes)):
        colour, layer = (GREY, "W-EXISTING") if pipes.is_existing[row] else (WATER, "W-PIPES")
        if pipes.is_device[row]:
            block, along_m = (
                "PUMP" if pipes.kind[row] == "pump" else "REDUCING_VALVE",
                samples.lines.length_m[row] / 2,
            )
            xy = samples.lines.points_at(np.array([row]), np.array([along_m]))[0]
            text = pipes.id[row]
            if pipes.kind[row] == "prv":
                text += "\n" + tr("set to {head_m:.1f} m", head_m=pipes.valve_set[row])
            yield Mark(xy, ((block, heading(row, along_m), 0),), text, colour, "W-FITTINGS")
        text = "" if pipes.is_device[row] else _pipe_text(pipes, row, WATER_MARK, pipes.lines[row])
        text += f"\n{tr('closed')}" * int(bool(text) and pipes.status[row] == "closed")
        yield Line(pipes.geometry[row], text, colour, layer)
    chambers, at_node, labels = defaultdict(list), {}, fitting_labels(mains)
    for row, name in enumerate(table.chamber):
        chambers[name].append(row)
        at_node[fittings.node[row]] = name

    def chamber(name: str) -> tuple[list[tuple[str, float, float]], list[str]]:
        rows = chambers.pop(name)
        kinds = [table.kind[row] for row in rows]
        blocks = [("HYDRANT" if HYDRANT in kinds else "CHAMBER", 0.0, 0.0)]
        blocks += [(kind.upper(), 0.0, 0.0) for kind in (AIR_VALVE, WASHOUT) if kind in kinds]
        for row in (one for one in rows if table.kind[one] == VALVE):
            pipe, node = fittings.pipe[row], fittings.node[row]
            is_back = (
                node >= 0
                and node == network.end[pipe]
                and fittings.along_m[row] > samples.lines.length_m[pipe] / 2
            )
            blocks.append(
                ("VALVE", heading(pipe, fittings.along_m[row]) + 180 * is_back, VALVE_ASIDE_MM)
            )
        named = (row for row in rows if table.kind[row] == HYDRANT or labels[row] != table.id[row])
        return blocks, [" ".join([name, *(labels[row] for row in named)])]

    for node in np.flatnonzero(network.degree > 0):
        blocks, names = chamber(at_node[node]) if node in at_node else ([("NODE", 0.0, 0.0)], [])
        blocks += [("SOURCE", 0.0, 0.0)] * int(network.is_source[node])
        yield Mark(
            network.node_xy[node],
            (*blocks,),
            "\n".join([network.nodes.id[node], *names]),
            WATER,
            "W-NODES",
        )
    for name, rows in list(chambers.items()):
        blocks, names = chamber(name)
        yield Mark(
            shapely.get_coordinates(table.geometry[rows[0]])[0],
            (*blocks,),
            names[0],
            WATER,
            "W-FITTINGS",
        )
    for pipe, along_m, length_m in zip(
        *mains.levels.crossed, mains.levels.crossings.casing_m, strict=True
    ):
        if length_m > 0:
            ends = samples.lines.points_at(
                np.array([pipe, pipe]), along_m + np.array([-0.5, 0.5]) * length_m
            )
            yield Line(shapely.LineString(ends), "", WATER, "W-CASINGS", 1.3)


def _of_sewer(design: SewerDesign, prefix: str) -> Iterator[Line | Mark]:
    sewer, pipes = design.sewer, design.sewer.pipes
    for row in range(len(pipes)):
        slope = (
            ""
            if np.isnan(pipes.slope[row])
            else fill("\ni={slope:.1f}‰", slope=1000 * pipes.slope[row])
        )
        text = _pipe_text(pipes, row, SEWER_MARK + "Н" * int(sewer.is_pumped[row]), 1, slope)
        colour, layer = (GREY, "S-EXISTING") if pipes.is_existing[row] else (SEWAGE, "S-PIPES")
        yield Line(pipes.geometry[row], text, colour, layer, has_arrow=True)
    blocks = {"joint": "NODE", "drop": "DROP", "lift": "LIFT", "outfall": "OUTFALL"}
    for row, kind in enumerate(sewer.nodes.kind):
        text = prefix + sewer.nodes.id[row]
        yield Mark(
            sewer.node_xy[row], ((blocks.get(kind, "MANHOLE"), 0, 0),), text, SEWAGE, "S-MANHOLES"
        )


def manhole_prefix(project: Project) -> str:
    """Both networks number their nodes from 1."""
    return "К-" if project.mains and project.sewer else ""


def drawn_of(project: Project) -> Drawn:
    every = [*(_of_sewer(project.sewer, manhole_prefix(project)) if project.sewer else ())]
    every += _of_mains(project.mains) if project.mains else ()
    return Drawn(
        [one for one in every if isinstance(one, Line)],
        [one for one in every if isinstance(one, Mark)],
    )


def usual_scales(drawn: Drawn) -> list[int]:
    """To try in turn, from the smallest at which the usual pipe has room for its label."""
    usual_m = np.median([one.shape.length for one in drawn.lines if one.text])
    return [one for one in SCALES if 1000 * usual_m / one >= USUAL_PIPE_MM or one <= 500]


def tiles_of(drawn: Drawn, scale: int) -> list[Tile]:
    """Districts that lie apart get a grid each, if that saves sheets and none shows another."""
    shapes = drawn.shapes
    around = shapely.box(*(shapely.bounds(shapes) + np.array([-1, -1, 1, 1]) * APART_M).T)
    one, other = shapely.STRtree(shapes).query(around)
    district = components(one, other, len(shapes))
    whole, apart = _grid_over(shapes, scale), list[Tile]()
    for rows in sorted(rows_by_group(district), key=lambda own: -shapes[own[0]].bounds[3]):
        apart += (own := _grid_over(shapes[rows], scale))
        covered = shapely.union_all([tile.outline for tile in own])
        if len(apart) >= len(whole) or covered.intersects(np.delete(shapes, rows)).any():
            return whole
    return apart


def _grid_over(shapes: Geometries, scale: int) -> list[Tile]:
    """Those that hold any pipe, like lines of text. The grid is shifted to need fewest."""
    size_m = WINDOW_MM * scale / 1000
    low, high = shapely.total_bounds(shapes).reshape(2, 2)
    counts = np.ceil((high - low + 0.02 * scale) / size_m).astype(int)
    spare_m, tree = counts * size_m - (high - low) - 0.02 * scale, shapely.STRtree(shapes)

    def used(shift: tuple[float, float]) -> list[Tile]:
        first = low - 0.01 * scale - spare_m * shift
        places = [(east, north) for north in range(counts[1])[::-1] for east in range(counts[0])]
        tiles = [Tile(first + size_m * place, scale) for place in places]
        hit = tree.query([one.outline for one in tiles], predicate="intersects")[0]
        return [tiles[row] for row in np.unique(hit)]

    return min((used((east, north)) for east in (0.5, 0, 1) for north in (0.5, 0, 1)), key=len)


def plan_pages(project: Project, drawn: Drawn, tiles: list[Tile], journal: Journal) -> list[Page]:
    """Raises NoRoomError."""
    shapes, outlines = drawn.shapes, np.array([one.outline for one in tiles])
    tile, line = shapely.STRtree(shapes).query(outlines, predicate="intersects")
    parts, pair = line_parts(shapely.intersection(shapes[line], outlines[tile]))
    tile, line, length_mm = tile[pair], line[pair], shapely.length(parts) * 1000 / tiles[0].scale
    is_labelled = length_mm >= LABELLED_FROM_MM
    is_labelled[least_in_group(line, -length_mm)] = True
    places = shapely.points([one.xy for one in drawn.marks])
    mark_tile = shapely.STRtree(outlines).query_nearest(places, all_matches=False)[1]
    pages = []
    for number, own in enumerate(tiles):
        journal.advance(number / len(tiles))
        page = Page(tr("Plan, scale 1:{scale}", scale=own.scale))
        for one in line_parts(shapely.clip_by_rect(project.backdrop, *own.outline.bounds))[0]:
            page.line(*own.on_page(shapely.get_coordinates(one)), width_mm=THIN, colour=PALE)
        rows = np.flatnonzero(tile == number)
        on_page = shapely.transform(parts[rows], own.on_page)
        marks = [drawn.marks[row] for row in np.flatnonzero(mark_tile == number)]
        lines = [
            (drawn.lines[line[row]], shape, is_labelled[row])
            for row, shape in zip(rows, on_page, strict=True)
        ]
        _draw(page, own, marks, [*_utilities_on(own, project.utilities), *lines])
        pages.append(page)
    return pages


def _utilities_on(
    tile: Tile, table: Utilities | None
) -> Iterator[tuple[Line, shapely.LineString, bool]]:
    if table is None:
        return
    parts, rows = line_parts(shapely.clip_by_rect(table.geometry, *tile.outline.bounds))
    for shape, row in zip(shapely.transform(parts, tile.on_page), rows, strict=True):
        size = fill(" Ø{dn:g}", dn=table.dn_mm[row]) if table.dn_mm[row] > 0 else ""
        line = Line(shape, kind_in_words(table.kind[row]) + size, UTILITY, "UTILITIES", MEDIUM)
        yield line, shape, shape.length >= LABELLED_FROM_MM / 2


def _draw(
    page: Page, tile: Tile, marks: list[Mark], lines: list[tuple[Line, shapely.LineString, bool]]
) -> None:
    placer = Placer(page, WINDOW, np.array([shape for _, shape, _ in lines], object))
    for line, shape, is_labelled in lines:
        page.line(*shape.coords, width_mm=line.width_mm, colour=line.colour)
        if line.has_arrow and is_labelled:
            behind, middle, ahead = shapely.get_coordinates(
                shapely.line_interpolate_point(shape, [0.49, 0.5, 0.51], normalized=True)
            )
            degrees = np.degrees(np.arctan2(*(ahead - behind)[::-1]))
            page.signs.append(Sign("FLOW", middle[0], middle[1], degrees, line.colour, line.layer))
    for mark in marks:
        for block, degrees, aside_mm in mark.blocks:
            way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
            xy = tile.on_page(mark.xy) + aside_mm * way
            page.signs.append(Sign(block, xy[0], xy[1], degrees, mark.colour, mark.layer))
    signs = [one for one in page.signs if one.block != "FLOW"]
    radius_mm = [
        {"AIR_VALVE": 2.6, "WASHOUT": 2.6, "NODE": 0.5, "MANHOLE": 0.9}.get(one.block, 1.4)
        for one in signs
    ]
    if signs:
        placer.reserve(
            shapely.buffer(shapely.points([one[1:3] for one in signs]), radius_mm, quad_segs=2)
        )
    for mark in marks:
        look = {"color": mark.colour, "layer": f"{mark.layer[0]}-LABELS", "weight": "bold"}
        placer.by_a_point(
            tile.on_page(mark.xy), 1.6 + 1.4 * (len(mark.blocks) > 1), mark.text, PLAN_PT, **look
        )
    for line, shape, is_labelled in sorted(lines, key=lambda one: one[1].length):
        if line.text and is_labelled:
            placer.along_a_line(
                shape, line.text, PLAN_PT, color=line.colour, layer=f"{line.layer[0]}-LABELS"
            )
