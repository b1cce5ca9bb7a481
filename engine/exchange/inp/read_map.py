"""Where a model's nodes and links lie."""

from collections import defaultdict

import numpy as np
import shapely

from ...base.arrays import Floats, Geometries
from ...base.journal import Journal, warning
from ...plan.layout import laid_out
from .read_nodes import Row
from .sections import SHOWN_CHARACTERS, Line, Sections

LOOP_SHARE = 0.2  # of a usual link: the size of the loop that shows a link with no length

NO_MAP = warning(
    "no_coordinates",
    "The model has no coordinates, so its map is a diagram made from the pipes' lengths, in no "
    "CRS. The results do not depend on it.",
)
BAD_PLACE = warning(
    "bad_place",
    "Line {feature} ({text}) is not an x and a y with decimal points, and is passed over. The "
    "results do not depend on it.",
)
PLACED = warning(
    "node_placed",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:has|have} no coordinates and "
    "{count:is placed among its|are placed among their} neighbours. The results do not depend on "
    "where a node lies.",
)


def read_map(
    sections: Sections, nodes: dict[str, Row], links: dict[str, Row], journal: Journal
) -> tuple[Geometries, Geometries, bool]:
    """Points and lines in the file's coordinates, and whether it has any of its own."""
    row_of = {name: row for row, name in enumerate(nodes)}
    xy = np.full((len(nodes), 2), np.nan)
    bends: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def is_a_place(line: Line) -> bool:
        """EPANET runs a model whatever its map holds."""
        if not (is_whole := line.is_number(1) and line.is_number(2)):
            journal.add(BAD_PLACE, str(line.number), text=" ".join(line.fields)[:SHOWN_CHARACTERS])
        return is_whole

    def place(line: Line) -> None:
        # Editors leave the places of deleted nodes behind.
        if line.text(0) in row_of and is_a_place(line):
            xy[row_of[line.text(0)]] = line.value(1), line.value(2)

    def bend(line: Line) -> None:
        if is_a_place(line):
            bends[line.text(0)].append((line.value(1), line.value(2)))

    sections.read("COORDINATES", place)
    sections.read("VERTICES", bend)
    journal.check()
    start, end = (
        np.array([row_of[link["line"].text(place)] for link in links.values()]) for place in (1, 2)
    )
    missing = np.isnan(xy[:, 0])
    has_map = len(np.unique(xy[~missing], axis=0)) > 1
    if not has_map:
        xy[:], bends = np.nan, defaultdict(list)
        journal.add(NO_MAP)
    elif missing.any():
        journal.add(PLACED, list(nodes)[missing.argmax()], count=missing.sum())
    if np.isnan(xy).any():
        length_m = np.array([link.get("length_set", np.nan) for link in links.values()])
        xy = laid_out(xy, start, end, length_m)
    return shapely.points(xy), _lines(xy[start], xy[end], [bends[name] for name in links]), has_map


def _lines(start_xy: Floats, end_xy: Floats, bends: list[list[tuple[float, float]]]) -> Geometries:
    span = np.hypot(*(end_xy - start_xy).T)
    loop = LOOP_SHARE * (np.median(span[span > 0]) if span.any() else 1.0)
    vertices = []
    for first, between, last, apart in zip(
        start_xy.tolist(), bends, end_xy.tolist(), span, strict=True
    ):
        if not apart and all(list(bend) == first for bend in between):
            x, y = first
            between = [(x - loop / 2, y + loop), (x + loop / 2, y + loop)]
        vertices.append([first, *between, last])
    line = np.repeat(np.arange(len(vertices)), [len(one) for one in vertices])
    return shapely.linestrings([point for one in vertices for point in one], indices=line)
