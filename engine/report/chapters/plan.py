"""The chapter on the plan, and the working of the heights and areas that are read from it."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...base.journal import Journal
from ...base.language import tr
from ...columns import Quarters
from ...water.design import Design
from ...water.heads.piezometry import fed_parts_of
from ..charts.maps import plan_map
from ..document import LONGEST_PRINTED, Block, Chapter, Field, Formula, Grid, Text, field_of
from .parts import MOST_PICTURED, in_users_order, pictured_parts

MOST_CORNERS_WORKED = 8


def plan_chapter(design: Design, is_diagram: bool) -> Chapter:
    network, pipes = design.network, design.network.pipes
    if is_diagram:
        caption = tr("Diagram of the network")
        text = tr("The network is given as tables, so the diagram is not to scale.")
    else:
        caption = tr("Plan of the network")
        text = tr("The pipes' lengths are measured on the plan.")
        if pipes.is_own("length_set").all():
            text = tr("The pipes' lengths are given.")
        elif pipes.is_own("length_set").any():
            text = tr("The pipes' lengths are measured on the plan, except those that are given.")
    signs = tr("A square marks a source, and a star the dictating node.")
    blocks: list[Block] = [Text(f"{text} {signs}")]
    consumers = None if design.demand is None else design.demand.town.consumers
    for _, part, title in pictured_parts(network, caption):
        sheet = plan_map(network, part, design.quarters, design.terrain.contours, consumers)
        blocks.append(sheet.picture(title))
    if len(fed_parts_of(network)) > MOST_PICTURED:
        text = tr("Only the {count} parts with most demand are drawn.", count=MOST_PICTURED)
        blocks.append(Text(text))
    return Chapter(tr("Plan"), [*blocks, *_read_heights(design)])


def _read_heights(design: Design) -> Iterator[Block]:
    nodes, terrain = design.network.nodes, design.terrain
    nodes = in_users_order(nodes.take(np.isnan(nodes.elev_set)))
    if terrain.dem is not None or not terrain.contours or not 0 < len(nodes) <= LONGEST_PRINTED:
        return
    xy = shapely.get_coordinates(nodes.geometry)
    low_m, high_m, from_low_m, between_m = terrain.readings(xy, Journal())
    read_m = low_m + (high_m - low_m) * from_low_m / between_m
    if np.isnan(read_m).all():
        return
    row = int(np.nanargmin(np.abs(read_m - nodes.elev_m).round(2)))
    terms = {"low": low_m[row], "high": high_m[row], "a": from_low_m[row], "l": between_m[row]}
    line = tr(
        "z = z_{{1}} + (z_{{2}} − z_{{1}}) · a / L = {low:g} + ({high:g} − {low:g}) · {a:.1f} / "
        "{l:.1f} = {z:.2f} m",
        z=read_m[row],
        **terms,
    )
    yield Formula(
        tr(
            "A node's ground is read between two contours, along the steepest line through it. "
            "For node {name}:",
            name=nodes.id[row],
        ),
        [line],
        tr(
            "z – ground at the node, m; z_{{1}} – the lower contour, m; z_{{2}} – the upper "
            "contour, m; a – distance from the lower contour, m; L – distance between them, m"
        ),
    )
    yield Text(
        tr(
            "The ground that is taken also allows for the bend of the slope, and so may differ a "
            "little. Where no line joins two contours, it comes from a smooth surface through them."
        )
    )
    fields = [
        field_of(nodes, "id"),
        Field(tr("Lower contour, m"), low_m, 2),
        Field(tr("Upper contour, m"), high_m, 2),
        Field(tr("a, m"), from_low_m, 1),
        Field(tr("L, m"), between_m, 1),
        Field(tr("Height read, m"), read_m, 2),
        Field(tr("Ground taken, m"), nodes.elev_m, 2),
    ]
    yield Grid(tr("Heights read from the contours"), fields)


def measured_area(quarters: Quarters) -> Iterator[Block]:
    """The working for the quarter with fewest corners, if any is simple enough to show."""
    corners = shapely.get_num_coordinates(quarters.geometry) - 1
    is_simple = (corners >= 3) & (corners <= MOST_CORNERS_WORKED)
    is_simple &= np.isclose(shapely.area(quarters.geometry) / 1e4, quarters.area_ha, rtol=1e-4)
    if not is_simple.any() or quarters.is_own("people").all():
        return
    row = int(np.where(is_simple, corners, np.inf).argmin())
    outline = shapely.get_parts(quarters.geometry[row])
    if len(outline) > 1 or outline[0].interiors:
        return
    xy = shapely.get_coordinates(shapely.reverse(shapely.normalize(outline[0])))[:-1]
    x, y = (xy - xy.min(axis=0)).T
    rise = np.roll(y, -1) - np.roll(y, 1)
    yield Formula(
        tr(
            "Areas are measured on the plan, from the corners' coordinates. For quarter {name}:",
            name=quarters.id[row],
        ),
        [
            tr(
                "F = Σ x · Δy / 20000 = {twice:.0f} / 20000 = {area_ha:.2f} ha",
                twice=x @ rise,
                area_ha=quarters.area_ha[row],
            )
        ],
        tr(
            "F – area, ha; x – a corner's distance to the east, m; Δy – how far north the next "
            "corner lies of the one before, m"
        ),
    )
    fields = [
        Field(tr("Corner"), [str(place + 1) for place in range(len(x))]),
        Field(tr("x, m"), x, 1),
        Field(tr("y, m"), y, 1),
        Field(tr("Δy, m"), rise, 1),
        Field(tr("x · Δy, m²"), x * rise, 0),
    ]
    yield Grid(tr("Area of quarter {name}", name=quarters.id[row]), fields).with_totals(4)
