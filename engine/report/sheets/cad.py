"""The plan as an R12 DXF drawing in its own coordinates, with layers, blocks and real text."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...base.arrays import Floats
from ...construction.project import Project
from ...plan.frame import Frame
from ...plan.lines import line_parts
from ..charts.dxf import CAPITAL_HEIGHT, Group, dxf_file, polyline
from ..charts.lettering import MM_PER_PT
from .album import Plans, lines_of
from .page import BLOCKS

LAYERS = {
    **{"W-PIPES": 5, "W-EXISTING": 8, "W-NODES": 5, "W-FITTINGS": 5, "W-CASINGS": 4, "W-LABELS": 5},
    **{"S-PIPES": 34, "S-EXISTING": 8, "S-MANHOLES": 34, "S-LABELS": 34},
    **{"UTILITIES": 3, "U-LABELS": 3, "BACKDROP": 9, "SHEETS": 8},
}


def as_cad_plan(project: Project, plans: Plans, frame: Frame) -> bytes:
    """A plan in degrees is written in metres from its middle, as no CAD draws in degrees."""

    def own(xy: Floats) -> Floats:
        return xy if frame.is_in_degrees else frame.xy_from_metres(xy, frame.crs)

    corner = plans.tiles[len(plans.tiles) // 2].corner
    east = np.diff(own(corner + np.array([[0.0, 0.0], [100.0, 0.0]])) @ [1, 1j])[0] / 100
    unit, degrees = abs(east) * plans.tiles[0].scale / 1000, np.degrees(np.angle(east))

    def entities() -> Iterator[Group]:
        shapes = [(one.shape, one.layer) for one in plans.drawn.lines]
        shapes += [(one.outline.exterior, "SHEETS") for one in plans.tiles]
        shapes += [(one, "BACKDROP") for one in project.backdrop]
        if project.utilities:
            shapes += [(one, "UTILITIES") for one in line_parts(project.utilities.geometry)[0]]
        lines = shapely.transform(np.array([shape for shape, _ in shapes], object), own)
        for line, (_, layer) in zip(lines, shapes, strict=True):
            yield from polyline(shapely.get_coordinates(line), layer)
        for tile, page in zip(plans.tiles, plans.pages, strict=True):
            for stroke in (one for one in page.strokes if one.layer):
                yield from polyline(own(tile.on_ground(stroke.xy)), stroke.layer)
            places = own(tile.on_ground(np.reshape([one[1:3] for one in page.signs], (-1, 2))))
            for sign, (x, y) in zip(page.signs, places.tolist(), strict=True):
                yield from [(0, "INSERT"), (8, sign.layer), (2, sign.block), (10, x), (20, y)]
                yield from [(41, unit), (42, unit), (50, float(sign.degrees + degrees) % 360)]
            texts = [(one, *line) for one in page.labels for line in lines_of(one)]
            places = own(
                tile.on_ground(np.reshape([(at.real, at.imag) for *_, at in texts], (-1, 2)))
            )
            for (label, line, _), (x, y) in zip(texts, places.tolist(), strict=True):
                height = CAPITAL_HEIGHT * label.size_pt * MM_PER_PT * unit
                yield from [(0, "TEXT"), (8, label.layer), (10, x), (20, y), (40, height)]
                yield from [(1, line), (50, float(label.rotation + degrees) % 360)]

    return dxf_file([*_tables(), *_blocks()], entities())


def _tables() -> Iterator[Group]:
    yield from [(0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LTYPE"), (70, 1), (0, "LTYPE")]
    yield from [
        (2, "CONTINUOUS"),
        (70, 0),
        (3, "Solid"),
        (72, 65),
        (73, 0),
        (40, 0.0),
        (0, "ENDTAB"),
    ]
    yield from [(0, "TABLE"), (2, "LAYER"), (70, len(LAYERS))]
    for name, colour in LAYERS.items():
        yield from [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    yield from [(0, "ENDTAB"), (0, "TABLE"), (2, "STYLE"), (70, 1), (0, "STYLE"), (2, "STANDARD")]
    yield from [(70, 0), (40, 0.0), (41, 1.0), (50, 0.0), (71, 0), (42, 1.0), (3, "arial.ttf")]
    yield from [(4, ""), (0, "ENDTAB"), (0, "ENDSEC")]


def _blocks() -> Iterator[Group]:
    yield from [(0, "SECTION"), (2, "BLOCKS")]
    for name, outlines in BLOCKS.items():
        yield from [(0, "BLOCK"), (8, "0"), (2, name), (70, 0), (10, 0.0), (20, 0.0), (3, name)]
        for outline, _ in outlines:
            yield from polyline(outline, "0")
        yield from [(0, "ENDBLK"), (8, "0")]
    yield (0, "ENDSEC")
