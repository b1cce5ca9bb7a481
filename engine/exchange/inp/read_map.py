"""Where a model's nodes and links lie."""

from collections import defaultdict
from itertools import chain

import numpy as np
import shapely

from ...base.arrays import Floats, Geometries, spread
from ...base.journal import Journal, warning
from ...plan.layout import laid_out
from .read_nodes import Row
from .sections import SHOWN_CHARACTERS, Line, LineError, Sections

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
    places = [(np.nan, np.nan)] * len(nodes)
    bends: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def xy_of(line: Line) -> tuple[float, float] | None:
        """EPANET runs a model whatever its map holds."""
        try:
            return line.value(1), line.value(2)
        except LineError:
            text = " ".join(line.fields)[:SHOWN_CHARACTERS]
            journal.add(BAD_PLACE, str(line.number), text=text)
            return None

    def place(line: Line) -> None:
        # Editors leave the places of deleted nodes behind.
        if line.fields[0] in row_of and (found := xy_of(line)):
            places[row_of[line.fields[0]]] = found

    def bend(line: Line) -> None:
        if found := xy_of(line):
            bends[line.fields[0]].append(found)

    sections.read("COORDINATES", place)
    sections.read("VERTICES", bend)
    journal.check()
    start, end = (
        np.array([row_of[link["line"].fields[place]] for link in links.values()])
        for place in (1, 2)
    )
    xy = np.array(places)
    missing = np.isnan(xy[:, 0])
    has_map = bool((xy[~missing] != xy[~missing][:1]).any())
    if not has_map:
        xy[:], bends = np.nan, defaultdict(list)
        journal.add(NO_MAP)
    elif missing.any():
        journal.add(PLACED, list(nodes)[missing.argmax()], count=missing.sum())
    if np.isnan(xy).any():
        length_m = np.array([link.get("length_set", np.nan) for link in links.values()])
        xy = laid_out(xy, start, end, length_m)
    lines = _lines(xy[start], xy[end], [bends.get(name, []) for name in links])
    return shapely.points(xy), lines, has_map


def _lines(start_xy: Floats, end_xy: Floats, bends: list[list[tuple[float, float]]]) -> Geometries:
    span = np.hypot(*(end_xy - start_xy).T)
    loop = LOOP_SHARE * (np.median(span[span > 0]) if span.any() else 1.0)
    for row in np.flatnonzero(span == 0):
        x, y = start_xy[row]
        if all(bend == (x, y) for bend in bends[row]):
            bends[row] = [(x - loop / 2, y + loop), (x + loop / 2, y + loop)]
    counts = np.array([*map(len, bends)]) + 2
    line, place = spread(counts)
    xy = np.where((place == 0)[:, None], start_xy[line], end_xy[line])
    xy[(place > 0) & (place < counts[line] - 1)] = np.reshape([*chain(*bends)], (-1, 2))
    return shapely.linestrings(xy, indices=line)
