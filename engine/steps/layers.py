"""The one place where layers, rasters and tables of any origin become the engine's."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries
from ..base.journal import Journal, fatal
from ..base.language import tr
from ..base.table import Table
from ..columns import Contours
from ..norms.in_force import BUILT_IN
from ..norms.norm import Norm
from ..norms.norm_file import lines_in, read_norm
from ..plan.dem import Dem
from ..plan.frame import Frame
from ..plan.rasters import HeightUnit, dem_of, note_unstated_unit
from ..plan.table_network import with_usual_names
from ..reading import user_tables
from ..reading.attributes import RawLayer, other_numbers, parse_renames, read_table
from ..reading.features import Features, check_count, features_of, of_kind
from ..reading.heights import read_heights
from . import interface as io
from .host import Host

T = TypeVar("T", bound=Table)
H = TypeVar("H", bound=Contours)

TEXT_TABLES, WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xls", ".ods")

NOT_GIVEN = fatal("missing_input", "{feature} is needed. Give that layer.")
BAD_FILTER = fatal("bad_filter", "The filter {feature} cannot be evaluated: {cause}. Correct it.")
NO_PLACES = fatal(
    "no_places",
    "The network is only tables, with no places, so {feature} cannot be laid over it. Give every "
    "node its x and y, or give heights and draws in the table of nodes.",
)


def is_table_file(value: Any) -> bool:
    return (
        isinstance(value, str)
        and value.lower().endswith(TEXT_TABLES + WORKBOOKS)
        and Path(value).is_file()
    )


class Layers:
    """An input that the algorithm does not offer, or that was left empty, reads as None."""

    def __init__(
        self,
        host: Host,
        inputs: Sequence[io.Input],
        journal: Journal,
        instead: Mapping[str, Any] | None = None,
    ) -> None:
        self._host, self._inputs, self._journal, self._instead = (
            host,
            inputs,
            journal,
            instead or {},
        )
        self._frame: Frame | None = None
        self.features: dict[type[Table], Features] = {}
        self.is_diagram = False

    def with_others(self, layers: Mapping[str, Any]) -> "Layers":
        """Other layers in the place of these inputs, in the same frame."""
        other = Layers(self._host, self._inputs, self._journal, layers)
        other._frame = self.frame
        return other

    @cached_property
    def renames(self) -> dict[str, str]:
        tables = [item.table for item in self._inputs if isinstance(item, io.Layer)]
        return dict(parse_renames(self.text(io.COLUMNS), tables, self._journal))

    @property
    def frame(self) -> Frame:
        """Set by the first layer read that has places. The outputs take its CRS."""
        return self._frame or self.framed("pipes", None, np.empty(0, object))

    def framed(self, name: str, crs: Any, drawn: Geometries) -> Frame:
        self._frame = Frame(name, crs, drawn, self._host.projector, self._journal)
        return self._frame

    def text(self, item: io.Input) -> str:
        return self._host.text(item) if self._host.is_given(item.name) else ""

    def table(self, layer: io.Layer[T]) -> T | None:
        raw = self._raw(layer)
        return None if raw is None else read_table(layer.table, raw, self.renames, self._journal)

    def required(self, layer: io.Layer[T]) -> T:
        table = self.table(layer)
        if table is None:
            raise self._journal.failure(NOT_GIVEN, layer.name)
        return table

    def filtered(self, layer: io.Layer[T], condition: io.Input) -> T:
        table, text = self.required(layer), self.text(condition).strip()
        try:
            ids = self._host.matching(self._host.layer(layer), text) if text else table.origin
        except ValueError as cause:
            raise self._journal.failure(BAD_FILTER, text, cause=str(cause).strip()) from cause
        return table.take(np.isin(table.origin, ids))

    def marks(self, layer: io.Layer[T], position: io.Input) -> T | None:
        """A point layer, and the point that was picked on the map."""
        marks = self.table(layer)
        if not self._host.is_given(position.name):
            return marks
        self._require_places(position)
        xy, crs = self._host.position(position)
        crs = self.frame.crs if crs is None else crs
        picked = self.frame.to_metres(self.frame.name, shapely.points([xy]), crs)
        return (marks or layer.table.from_rows([])).followed_by(layer.table(geometry=picked))

    def numbers(self, table: Table, column: str) -> Floats:
        """One of the user's other columns, for each row of a table that this has read."""
        features = self.features[type(table)]
        raw = RawLayer(features.geometry, features.ids, features.cells)
        return other_numbers(table, raw, column, self._journal)

    def heights(self, layer: io.Layer[H], column: io.Input, unit: HeightUnit | None) -> H | None:
        raw = self._raw(layer)
        if raw is None:
            return None
        name, features = layer.table.layer_name, self.features[layer.table]
        if self.text(column):
            self.renames[f"{name}.height_m"] = self.text(column)
        if unit is None and len(features.ids):
            note_unstated_unit(name, features.crs, self._host.projector, self._journal)
        unit_m = 1.0 if unit is None else unit.metres
        return read_heights(
            layer.table, raw, features.geometry, self.renames, unit_m, self._journal
        )

    def dem(self, layer: Any, unit: HeightUnit | None, is_alone: bool = True) -> Dem:
        self._require_places(io.DEM)
        return dem_of(self._host.raster(layer), unit, self.frame, is_alone, self._journal)

    def sheet(self, item: io.Input, columns: Sequence[str]) -> user_tables.Sheet | None:
        if not self._host.is_given(item.name):
            return None
        if path := self._host.table_file(item):
            return self._sheet_in(path, columns)
        cells = self._host.features(self._host.layer(item)).cells
        return user_tables.Sheet(tr(item.label), [list(cells), *zip(*cells.values(), strict=True)])

    def norm(self, item: io.Input) -> Norm | None:
        """The norm with the parts that the user's file replaces."""
        if not (text := self.text(item).strip()):
            return None
        path = Path(text)
        if path.suffix.lower() in WORKBOOKS and (sheets := self._host.sheets(text)):
            lines: list[Any] = [line for one in sheets for line in enumerate(one.rows, 1)]
        else:
            lines = lines_in(path, self._journal)
        return read_norm(lines, path.name, BUILT_IN, self._journal)

    def _sheet_in(self, path: str, *headers: Sequence[str]) -> user_tables.Sheet:
        """GDAL misreads text in UTF-16, and any table with a title above its header."""
        if path.lower().endswith(TEXT_TABLES):
            return user_tables.read_text_sheet(Path(path), headers, self._journal)
        return user_tables.sheet_with(self._host.sheets(path), headers, path, self._journal)

    def _require_places(self, item: io.Input) -> None:
        if self.is_diagram:
            raise self._journal.failure(NO_PLACES, item.name)

    def _features(self, layer: io.Layer[Any]) -> Features:
        host, name = self._host, layer.table.layer_name
        path = host.table_file(layer) if layer.headers and layer.name not in self._instead else ""
        if path:
            renamed = [[self.renames.get(f"{name}.{one}", one) for one in layer.headers[0]]]
            sheet = self._sheet_in(path, *renamed, *layer.headers, ("wkt",))
            features = features_of(sheet, (*renamed, *layer.headers, ("wkt",)), self._journal)
            check_count(name, len(features.ids), self._journal)
            return features
        source = self._instead[layer.name] if layer.name in self._instead else host.layer(layer)
        check_count(name, host.count(source), self._journal)
        return host.features(source)

    def _raw(self, layer: io.Layer[Any]) -> RawLayer | None:
        if not (layer.name in self._instead or self._host.is_given(layer.name)):
            return None
        name, features = layer.table.layer_name, self._features(layer)
        if layer.headers and shapely.is_missing(features.geometry).all():
            features = with_usual_names(name, features, self.renames, self._journal)
        self.features[layer.table] = features = of_kind(name, features, layer.kind, self._journal)
        geometry = features.geometry
        if not shapely.is_missing(geometry).all():
            self._require_places(layer)
            frame = self._frame or self.framed(name, features.crs, geometry)
            geometry = frame.to_metres(name, geometry, features.crs)
            frame.require_near(name, geometry, features.crs)
        elif self._frame is None and features.crs is not None and not len(geometry):
            self.framed(name, features.crs, geometry)
        return RawLayer(geometry, features.ids, features.cells)
