"""What explains the plans: the key plan, the legend and the general sheet."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import shapely

from ...base.language import tr
from ...construction.project import Project
from ...construction.specification import SEWER_MARK, WATER_MARK
from .page import GREY, MEDIUM, SEWAGE, THICK, THIN, WATER, Page, Sign, box, extent_mm, wrapped
from .paper import BLOCK_LEFT, BLOCK_TOP, BOTTOM, LEFT, RIGHT, TOP
from .plan import UTILITY, Drawn, Tile

KEY_LEFT, ROW_MM, COLUMN_MM = BLOCK_LEFT - 100, 6.2, 68.0


def key_plan(
    page: Page, area: Sequence[float], drawn: Drawn, tiles: list[Tile], first: int, own: int = -1
) -> None:
    """The sheets' outlines and numbers over the networks. `first` is the number of the first."""
    outlines = np.array([one.outline for one in tiles])
    low, high = shapely.total_bounds(outlines).reshape(2, 2)
    corner, room_mm = np.array(area[:2]) + 2, np.subtract(area[2:], area[:2]) - 4
    mm_per_m = (room_mm / (high - low)).min()
    corner += (room_mm - (high - low) * mm_per_m) / 2

    def on_page(xy: np.ndarray) -> np.ndarray:
        return (xy - low) * mm_per_m + corner

    frames = shapely.transform(outlines, on_page)
    for place, frame in enumerate(frames):
        page.line(*frame.exterior.coords, width_mm=MEDIUM, fill="#dfe3e8" * (place == own))
    for colour, lines in groupby(drawn.lines, key=lambda one: one.colour):
        whole = shapely.line_merge(shapely.multilinestrings([one.shape for one in lines]))
        for one in shapely.get_parts(shapely.simplify(shapely.transform(whole, on_page), 0.1)):
            page.line(*one.coords, width_mm=THIN * (1 + (own < 0)), colour=colour)
    width_mm = frames[0].bounds[2] - frames[0].bounds[0]
    size_pt = min(
        7.0 if own >= 0 else 16.0, 0.6 * 7 * width_mm / extent_mm(f"{first + len(tiles):02}")[0]
    )
    for number, frame in enumerate(frames, first):
        page.write(frame.centroid.x, frame.centroid.y, str(number), size_pt, weight="bold")


def _entries(project: Project, blocks: set[str]) -> list[tuple[str, str, str]]:
    """Each sign that is used: its block, or '' for a line; its colour and its meaning."""
    entries = [("", WATER, tr("{mark}, water main", mark=WATER_MARK))] * bool(project.mains)
    entries += [("FLOW", SEWAGE, tr("{mark}, sewer and its direction", mark=SEWER_MARK))] * bool(
        project.sewer
    )
    entries += [("", UTILITY, tr("Other utilities"))] * bool(project.utilities)
    signs = (
        *(("SOURCE", WATER, tr("Source")), ("CHAMBER", WATER, tr("Chamber"))),
        *(("VALVE", WATER, tr("Valve")), ("HYDRANT", WATER, tr("Hydrant"))),
        *(("AIR_VALVE", WATER, tr("Air valve")), ("WASHOUT", WATER, tr("Washout"))),
        *(("PUMP", WATER, tr("Booster")), ("REDUCING_VALVE", WATER, tr("Reducing valve"))),
        *(("MANHOLE", SEWAGE, tr("Manhole")), ("DROP", SEWAGE, tr("Drop manhole"))),
        *(("LIFT", SEWAGE, tr("Lift station")), ("OUTFALL", SEWAGE, tr("Outfall"))),
    )
    return entries + [one for one in signs if one[0] in blocks]


def add_keys(
    page: Page, project: Project, drawn: Drawn, tiles: list[Tile], first: int, own: int
) -> None:
    """The strip under a plan."""
    page.line((LEFT, BLOCK_TOP), (BLOCK_LEFT, BLOCK_TOP), width_mm=MEDIUM)
    page.line((KEY_LEFT, BOTTOM), (KEY_LEFT, BLOCK_TOP), width_mm=MEDIUM)
    key_plan(page, (KEY_LEFT, BOTTOM, BLOCK_LEFT, BLOCK_TOP), drawn, tiles, first, own)
    used = {block for mark in drawn.marks for block, _, _ in mark.blocks}
    for place, (block, colour, meaning) in enumerate(_entries(project, used)):
        x, y = LEFT + 9 + COLUMN_MM * (place // 7), BLOCK_TOP - 6 - ROW_MM * (place % 7)
        page.line((x - 5, y), (x + 5, y), width_mm=THICK, colour=colour)
        page.signs += [Sign(block, x, y, 0, colour)] * bool(block)
        page.write(x + 7, y, meaning, ha="left")
    page.write(
        LEFT + 4,
        BOTTOM + 4,
        tr("Sizes are in mm and lengths in m. A thick stretch of a main is a casing."),
        ha="left",
    )
    x, y, bar_m = KEY_LEFT - 58, BOTTOM + 12, tiles[own].scale / 20
    page.line((x, y + 1.5), (x, y), (x + 50, y), (x + 50, y + 1.5), width_mm=MEDIUM)
    page.write(x + 25, y + 3, tr("{length_m:g} m", length_m=bar_m))
    page.line((x + 25, y + 14), (x + 25, y + 32), width_mm=MEDIUM)
    page.signs.append(Sign("FLOW", x + 25, y + 32, 90, GREY))
    page.write(x + 25, y + 37, tr("North"))


def general_page(project: Project, drawn: Drawn, tiles: list[Tile], pages: Sequence[Page]) -> Page:
    """Sheet 1. `pages` are all the others, of which the plans come first."""
    page, y, right = Page(tr("General data")), TOP - 10, LEFT + 190
    page.write(LEFT + 6, y, tr("List of sheets"), 12, ha="left", weight="bold")
    number = 2
    for title, own in groupby(pages, key=lambda one: one.title):
        last, y = number + len([*own]) - 1, y - 8
        page.line(*box(LEFT + 6, y - 4, right, y + 4))
        page.line((LEFT + 32, y - 4), (LEFT + 32, y + 4))
        page.write(LEFT + 19, y, "–".join(dict.fromkeys(map(str, (number, last)))), 9)
        page.write_within((LEFT + 33, y - 4, right, y + 4), title, 9, ha="left")
        number = last + 1
    y -= 16
    page.write(LEFT + 6, y, tr("General notes"), 12, ha="left", weight="bold")
    y -= 5
    for place, remark in enumerate(project.remarks, 1):
        text = wrapped(f"{place}. {remark}", right - LEFT - 6, 9)
        height_mm = extent_mm(text, 9)[1]
        page.write(LEFT + 6, y - height_mm / 2, text, 9, ha="left")
        y -= height_mm + 2
    page.write(
        (right + RIGHT) / 2, TOP - 10, tr("Key plan, with the sheets' numbers"), 12, weight="bold"
    )
    key_plan(page, (right + 10, BLOCK_TOP + 5, RIGHT - 5, TOP - 16), drawn, tiles, 2)
    return page
