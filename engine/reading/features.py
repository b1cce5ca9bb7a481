"""A layer as any program hands it over, and the choosing of the shapes that an input needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Geometries, Ints
from ..base.cells import folded
from ..base.journal import Journal, fatal, info, warning
from ..base.language import tr
from ..base.table import Table
from ..columns import Joints, Links
from .attributes import passed_columns
from .renames import Renames

MOST_FEATURES = {"buildings": 5_000_000, "contours": 5_000_000, "spot_heights": 5_000_000}
MOST_OF_OTHERS = 1_000_000
DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
CAD_COLUMNS = {"Layer", "EntityHandle"}
CLOSED_WITHIN = 1e-6  # of its length

TOO_MANY = fatal(
    "too_large",
    "The {feature} layer has {count:# feature|# features}, and the most that can be taken is "
    "{most:.0f}. Select or filter one part of it.",
)
TOO_LONG = fatal(
    "too_large",
    "The lines are {km:.0f} km long in all, and the most that can be taken is {most:.0f} km. "
    "Select one part of them, and check their CRS and any length_set.",
)
OTHER_SHAPES = info(
    "other_shapes",
    "The {feature} layer mixes points, lines and areas. {count:# feature|# features} of the kinds "
    "that it has no use for {count:is|are} passed over.",
)
WRONG_SHAPES = fatal(
    "wrong_shapes",
    "The {feature} layer holds no {kind}. Check that it is the layer that was meant.",
)
CAD_LAYERS = warning(
    "cad_layers",
    "The {feature} are taken from all these layers of the drawing: {names}. If some hold other "
    "things, filter it, for example by \"Layer\" = '{first}'.",
)


@dataclass(frozen=True)
class Features:
    name: str
    crs: Any  # or None
    geometry: Geometries  # in that CRS; curves made straight, Z kept, M dropped
    ids: Ints
    cells: dict[str, Sequence[Any]]  # by column, with None for NULL
    types: dict[str, Any] = field(default_factory=dict)  # the program's own, by column
    file: Path | None = None

    @property
    def suffix(self) -> str:
        return "" if self.file is None else self.file.suffix.lower()

    @property
    def is_drawn(self) -> bool:
        return not shapely.is_missing(self.geometry).all()

    @property
    def is_from_cad(self) -> bool:
        return self.cells.keys() >= CAD_COLUMNS

    def take(self, rows: Ints) -> "Features":
        picked = rows.tolist()
        cells: dict[str, Sequence[Any]] = {
            name: [values[row] for row in picked] for name, values in self.cells.items()
        }
        return replace(self, geometry=self.geometry[rows], ids=self.ids[rows], cells=cells)


def passed_cells(
    table: Table, source: Features | None, renames: Renames
) -> Iterator[tuple[Any, str, list[Any]]]:
    """The user's other columns, for the rows of a result: each one's type, name and cells."""
    if source is not None:
        row_of = {feature_id: row for row, feature_id in enumerate(source.ids.tolist())}
        rows = [row_of.get(origin) for origin in table.origin.tolist()]
        # A network's table passes its headers on in lower case, with underscores for spaces.
        folds = not source.types and isinstance(table, Links | Joints)
        columns = {folded(name) if folds else name: one for name, one in source.cells.items()}
        for theirs, name in passed_columns(type(table), list(columns), renames).items():
            cells = columns[theirs]
            yield (
                source.types.get(theirs),
                name,
                [None if row is None else cells[row] for row in rows],
            )


def most_features(name: str) -> int:
    return MOST_FEATURES.get(name, MOST_OF_OTHERS)


def check_count(name: str, count: int, journal: Journal) -> None:
    if count > (most := most_features(name)):
        raise journal.failure(TOO_MANY, name, count=count, most=most)


def require_within(length_m: float, most_km: float, journal: Journal) -> None:
    if length_m > 1000 * most_km:
        raise journal.failure(TOO_LONG, km=length_m / 1000, most=most_km)


def of_kind(name: str, features: Features, kind: str, journal: Journal) -> Features:
    """Keeps the features of the wanted shape. A drawing's closed lines count as areas."""
    geometry, wanted = features.geometry, DIMENSIONS.get(kind)
    if wanted in (None, 2):
        geometry = _closed_as_areas(geometry)
    dimension = np.where(shapely.is_empty(geometry), -1, shapely.get_dimensions(geometry))
    if wanted is None:  # areas if there are any, since a drawing's points are its lettering
        wanted = 2 if features.is_from_cad and (dimension == 2).any() else None
    is_collection = shapely.get_type_id(geometry) == shapely.GeometryType.GEOMETRYCOLLECTION
    other = (dimension >= 0) & (dimension != wanted) & (wanted is not None)
    other &= ~(is_collection & (dimension > (wanted or 0)))
    # Consumers may be drawn as their sites.
    if other.any() and other.sum() == (dimension >= 0).sum():
        if name != "consumers":
            words = {"point": tr("points"), "line": tr("lines"), "polygon": tr("areas")}
            raise journal.failure(WRONG_SHAPES, name, kind=words[kind])
        other[:] = False
    features = replace(features, geometry=geometry)
    if other.any():
        journal.add(OTHER_SHAPES, name, count=other.sum())
        features = features.take(np.flatnonzero(~other))
    if features.is_from_cad and len(used := Counter(features.cells["Layer"])) > 1:
        names = [str(one) for one, _ in used.most_common()]
        journal.add(CAD_LAYERS, name, names=", ".join(names[:12]), first=names[0])
    return features


def _closed_as_areas(geometry: Geometries) -> Geometries:
    rows = np.flatnonzero(shapely.get_type_id(geometry) == shapely.GeometryType.LINESTRING)
    lines = geometry[rows]
    gap = shapely.distance(shapely.get_point(lines, 0), shapely.get_point(lines, -1))
    rows = rows[
        (gap <= CLOSED_WITHIN * shapely.length(lines)) & (shapely.get_num_points(lines) > 3)
    ]
    if not len(rows):
        return geometry
    xy, ring = shapely.get_coordinates(geometry[rows], return_index=True)
    result = geometry.copy()
    result[rows] = shapely.polygons(shapely.linearrings(xy, indices=ring))
    return result
