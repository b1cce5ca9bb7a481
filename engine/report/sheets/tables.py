"""The specification and the tables of manholes and chambers, and the sheets that hold them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from ...base.language import figure, tr
from ...construction.project import Project
from ...construction.specification import SEWER_MARK, WATER_MARK, chamber_levels
from ...plan.frame import Frame
from ..document import Field, Grid, field_of
from .page import MEDIUM, Page, box, extent_mm
from .paper import BLOCK_TOP, LEFT, RIGHT, TOP
from .plan import fitting_labels, manhole_prefix

ROW_MM, HEAD_MM, TABLE_PT, WIDEST_COLUMN_MM = 5.0, 14.0, 8.0, 110.0


def specification_grid(project: Project, is_priced: bool) -> Grid:
    def each(name: str) -> list[float]:
        return [getattr(one, name) for one in project.items]

    amounts = np.array(each("amount"))
    fields = [
        Field(tr("Position"), [*range(1, len(amounts) + 1)], 0),
        Field(tr("Network"), each("mark")),
        Field(tr("Item"), each("name")),
        Field(tr("Material"), each("material")),
        Field(tr("Size, mm"), each("dn_mm"), 0),
        Field(tr("Class, PN"), ["" if np.isnan(one) else figure(one) for one in each("pn_bar")]),
        Field(tr("Standard"), each("standard")),
        Field(tr("Unit"), each("unit")),
        Field(tr("Quantity"), amounts, 1),
        Field(tr("Mass of one, kg"), each("mass_kg"), 1),
        Field(tr("Whole mass, kg"), amounts * each("mass_kg"), 0),
    ]
    if not is_priced:
        pieces = [
            figure(one.amount, ".0f") if one.amount % 1 == 0 else one.amount
            for one in project.items
        ]
        fields[8] = Field(tr("Quantity"), pieces, 1)
        return Grid(tr("Specification"), fields)
    fields += [Field(tr("Price"), each("price"), 2), Field(tr("Cost"), amounts * each("price"), 0)]
    return Grid(tr("Specification"), fields).with_totals(10, 12)


def _places(xy: np.ndarray, frame: Frame) -> list[Field]:
    """In the plan's own coordinates, for setting out."""
    own, decimals = frame.xy_from_metres(xy, frame.crs), 7 if frame.is_in_degrees else 2
    return [Field(tr("East"), own[:, 0], decimals), Field(tr("North"), own[:, 1], decimals)]


def well_grids(
    project: Project, frame: Frame, shown_on: Mapping[tuple[str, str], str] | None = None
) -> list[Grid]:
    """`shown_on` gives the sheets of each station's profiles, by network and name."""

    def sheets(mark: str, names: Iterable[str]) -> list[Field]:
        if shown_on is None:
            return []
        return [Field(tr("Profile sheets"), [shown_on.get((mark, one), "") for one in names])]

    grids = []
    mains = project.mains
    if mains and (levels := chamber_levels(mains.levels, mains.fittings, mains.details)):
        held, details = defaultdict(list), {one.chamber: one for one in mains.details}
        for name, label in zip(mains.fittings.table.chamber, fitting_labels(mains), strict=True):
            held[name].append(label)
        grounds_m, depths_m = zip(*levels.values(), strict=True)
        fields = [
            Field(tr("Chamber"), [*levels]),
            Field(tr("Node"), [details[name].node for name in levels]),
            *_places(np.array([details[name].place for name in levels]), frame),
            Field(tr("Ground, m"), grounds_m, 2),
            Field(tr("Depth, m"), depths_m, 2),
            Field(tr("Fittings"), [", ".join(held[name]) for name in levels]),
            *sheets(WATER_MARK, (details[name].node or name for name in levels)),
        ]
        grids.append(Grid(tr("Table of chambers"), fields))
    if project.sewer:
        sewer = project.sewer.sewer
        rows = sewer.nodes.kind != "joint"
        nodes, widest_mm = sewer.nodes.take(rows), sewer.max_at_nodes(sewer.pipes.dn_mm)[rows]
        fields = [
            Field(tr("Manhole"), [manhole_prefix(project) + one for one in nodes.id]),
            Field(tr("Kind"), [*map(tr, nodes.kind)]),
            *_places(sewer.node_xy[rows], frame),
            *(field_of(nodes, name) for name in ("elev_m", "invert_m", "depth_m")),
            Field(tr("Drop, m"), np.where(nodes.drop_m > 0.005, nodes.drop_m, np.nan), 2),
            Field(tr("Widest pipe, mm"), widest_mm, 0),
            *sheets(SEWER_MARK, nodes.id),
        ]
        grids.append(Grid(tr("Table of manholes"), fields))
    return grids


def table_pages(grid: Grid) -> list[Page]:
    """In as many columns as a sheet has room for."""
    cells = [[" ".join(one.shown(row).split()) for row in range(len(grid))] for one in grid.fields]
    widths_mm = [
        min(
            max(
                extent_mm(text, TABLE_PT)[0]
                for text in (*set(own), *one.heading.split(" "), "00000")
            )
            + 3,
            WIDEST_COLUMN_MM,
        )
        for one, own in zip(grid.fields, cells, strict=True)
    ]
    edges, pages = np.append(0, np.cumsum(widths_mm)), list[Page]()
    left, count = np.inf, int((TOP - 5 - HEAD_MM - BLOCK_TOP - 2) // ROW_MM)
    for first in range(0, len(grid), count):
        if left + edges[-1] > RIGHT - 3:
            pages.append(Page(grid.title))
            left = LEFT + 5
        page, rows, top = pages[-1], range(first, min(first + count, len(grid))), TOP - 5 - HEAD_MM
        bottom, x = top - ROW_MM * len(rows), left + edges
        page.line(*box(left, bottom, x[-1], top + HEAD_MM), width_mm=MEDIUM)
        for y in top - ROW_MM * np.arange(len(rows)):
            page.line((left, y), (x[-1], y))
        for place, field in enumerate(grid.fields):
            page.line((x[place], bottom), (x[place], top + HEAD_MM), width_mm=MEDIUM)
            page.write_within((x[place], top, x[place + 1], top + HEAD_MM), field.heading, TABLE_PT)
            for down, row in enumerate(rows):
                text, y = cells[place][row], top - ROW_MM * down
                if field.decimals is not None:
                    page.write(x[place + 1] - 1.2, y - ROW_MM / 2, text, TABLE_PT, ha="right")
                elif text:
                    page.write_within(
                        (x[place], y - ROW_MM, x[place + 1], y), text, TABLE_PT, ha="left"
                    )
        left += edges[-1] + 6
    return pages
