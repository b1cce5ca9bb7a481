"""All the sheets of a project in their order, and the PDF that holds them."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ...base.journal import Journal, fatal
from ...base.language import tr
from ...construction.project import Project
from ...construction.specification import SEWER_MARK, WATER_MARK
from ...plan.frame import Frame
from ..charts.lettering import ANCHORS, ASCENT, DESCENT, FONT, LINE_STEP, MM_PER_PT, width_ems
from ..charts.sheet import UNDATED
from .keys import add_keys, general_page
from .nodes import node_pages
from .page import BLOCKS, MEDIUM, Page, Stroke, Text, add_frame, extent_mm
from .paper import SIZE_MM
from .placing import CORNERS, NoRoomError
from .plan import Drawn, Tile, drawn_of, manhole_prefix, plan_pages, tiles_of, usual_scales
from .profiles import profile_pages
from .tables import specification_grid, table_pages, well_grids

MOST_PLANS, PROFILE_SCALES = 1000, (1000, 2000)

NO_ROOM = fatal(
    "no_room", "At 1:{feature} the labels have no room on the plan. Choose a larger PLAN_SCALE."
)
TOO_MANY_SHEETS = fatal(
    "too_large",
    "At 1:{feature} the plan takes {count} sheets. Choose a smaller PLAN_SCALE, or give a part of "
    "the network.",
)


@dataclass(frozen=True)
class Plans:
    drawn: Drawn
    tiles: list[Tile]
    pages: list[Page]


def plans_of(project: Project, scale: int | None, journal: Journal) -> Plans:
    drawn = drawn_of(project)
    for tried in [scale] if scale else usual_scales(drawn):
        if len(tiles := tiles_of(drawn, tried)) > MOST_PLANS:
            raise journal.failure(TOO_MANY_SHEETS, str(tried), count=len(tiles))
        try:
            return Plans(drawn, tiles, plan_pages(project, drawn, tiles, journal))
        except NoRoomError:
            continue
    raise journal.failure(NO_ROOM, str(tried))


def album_of(project: Project, plans: Plans, frame: Frame, journal: Journal) -> list[Page]:
    pages = [Page(one.title, [*one.strokes], [*one.signs], [*one.labels]) for one in plans.pages]
    for place, page in enumerate(pages):
        add_keys(page, project, plans.drawn, plans.tiles, 2, place)
    scale = float(np.clip(plans.tiles[0].scale, *PROFILE_SCALES))
    profiles, index = profile_pages(project.routes, scale, manhole_prefix(project), journal)
    shown_on = {
        key: ", ".join(str(2 + len(pages) + one) for one in sorted(own))
        for key, own in index.items()
    }
    pages += [*profiles, *node_pages(project)]
    wells = well_grids(project, frame, shown_on)
    for grid in (*wells, specification_grid(project, is_priced=False)):
        pages += table_pages(grid)
    pages.insert(0, general_page(project, plans.drawn, plans.tiles, pages))
    names = [tr("Water supply {mark}", mark=WATER_MARK)] * bool(project.mains)
    names += [tr("Sewerage {mark}", mark=SEWER_MARK)] * bool(project.sewer)
    stamp = "" if project.is_sound else tr("NOT FOR CONSTRUCTION")
    for number, page in enumerate(pages, 1):
        add_frame(page, project.title, ". ".join(names), number, len(pages), stamp)
    return pages


def lines_of(label: Text) -> Iterator[tuple[str, complex]]:
    """Each line, with the place where its baseline begins."""
    lines, em_mm = label.text.split("\n"), label.size_pt * MM_PER_PT
    turn = np.exp(1j * np.radians(label.rotation)) * em_mm
    for number, line in enumerate(lines):
        across = -ANCHORS[label.ha] * width_ems(line, label.weight)
        up = LINE_STEP * ((len(lines) - 1) / 2 - number) - (ASCENT - DESCENT) / 2
        yield line, complex(label.x_mm, label.y_mm) + complex(across, up) * turn


def _strokes_of(page: Page) -> Iterator[Stroke]:
    yield from page.strokes
    for sign in page.signs:
        turn = np.exp(1j * np.radians(sign.degrees))
        for outline, is_solid in BLOCKS[sign.block]:
            xy = (
                (outline @ [1, 1j] * turn + complex(sign.x_mm, sign.y_mm))
                .view(float)
                .reshape(-1, 2)
            )
            yield Stroke(xy, 0.8 * MEDIUM, sign.colour, sign.colour if is_solid else "#ffffff")
    for label in (one for one in page.labels if one.is_backed):
        width_mm, height_mm = extent_mm(label.text, label.size_pt, label.weight)
        corners = (CORNERS.real * width_mm + 1j * CORNERS.imag * height_mm) / 2
        xy = corners * np.exp(1j * np.radians(label.rotation)) + complex(label.x_mm, label.y_mm)
        yield Stroke(xy.view(float).reshape(-1, 2), 0, "#ffffff", "#ffffff")


class _Drawing(Artist):
    """Straight to the renderer, as an artist for each of so many lines and texts is far slower."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page

    def draw(self, renderer: Any) -> None:
        pen, to_points = renderer.new_gc(), Affine2D().scale(1 / MM_PER_PT)
        pen.set_capstyle("round")
        for (width_mm, colour, fill), own in groupby(_strokes_of(self._page), lambda one: one[1:4]):
            pen.set_linewidth(width_mm / MM_PER_PT)
            pen.set_foreground(colour)
            lines = [one.xy for one in own]
            for part in [[one] for one in lines] if fill else [lines]:
                codes = np.full(sum(map(len, part)), Path.LINETO, Path.code_type)
                codes[np.cumsum([0, *map(len, part[:-1])])] = Path.MOVETO
                renderer.draw_path(
                    pen, Path(np.vstack(part), codes), to_points, to_rgb(fill) if fill else None
                )
        fonts: dict[tuple[float, str], Any] = {}
        for label in self._page.labels:
            key = label.size_pt, label.weight
            font = fonts.get(key) or fonts.setdefault(
                key, FontProperties(FONT, size=key[0], weight=key[1])
            )
            pen.set_foreground(label.color)
            for line, at in lines_of(label):
                renderer.draw_text(
                    pen, at.real / MM_PER_PT, at.imag / MM_PER_PT, line, font, label.rotation
                )
        pen.restore()


def as_pdf(pages: Sequence[Page], journal: Journal) -> bytes:
    buffer = io.BytesIO()
    # A whole font, so that Cyrillic can be searched and copied.
    with rc_context({"pdf.fonttype": 42}), PdfPages(buffer, metadata=UNDATED["pdf"]) as file:
        for page in pages:
            journal.advance()
            figure = Figure(figsize=(SIZE_MM[0] / 25.4, SIZE_MM[1] / 25.4))
            figure.add_artist(_Drawing(page))
            file.savefig(figure)
    return buffer.getvalue()
