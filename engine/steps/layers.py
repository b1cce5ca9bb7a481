"""The one place where layers, rasters and tables of any origin become the engine's."""

import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries
from ..base.journal import Journal, fatal, warning
from ..base.language import tr
from ..base.table import Table
from ..columns import (
    Consumers,
    Contours,
    Links,
    Nodes,
    Pipes,
    Quarters,
    SewerPipes,
    SpotHeights,
    Streets,
)
from ..norms.in_force import BUILT_IN
from ..norms.norm import Norm
from ..norms.norm_file import lines_in, read_norm
from ..plan.dem import Dem
from ..plan.doubts import doubt_scale, is_measured
from ..plan.frame import Frame, local_grid
from ..plan.rasters import HeightUnit, dem_of, is_in_feet, note_unstated_unit
from ..reading import cad
from ..reading.attributes import RawLayer, Sources, other_numbers, read_table
from ..reading.features import Features, check_count, most_features, of_kind
from ..reading.formula_cells import TEXT_TABLES, unguarded
from ..reading.heights import read_heights
from ..reading.places import features_of, wanted_for, with_places
from ..reading.renames import Rename, Renames, parse_renames
from ..reading.row_ends import end_values, ends_apart
from ..reading.sheets import Sheet, Wanted, read_text_sheet, sheet_with
from ..reading.table_files import WITHOUT_NULLS, WORKBOOKS, check_table_file, file_of
from . import interface as io
from .host import Host

T = TypeVar("T", bound=Table)
H = TypeVar("H", bound=Contours)

RIVALS = (Pipes, Nodes, Quarters, Consumers)  # the tables that a workbook may hold side by side

NOT_GIVEN = fatal("missing_input", "{feature} is needed. Give that layer.")
BAD_FILTER = fatal("bad_filter", "The filter {feature} cannot be evaluated: {cause}. Correct it.")
NO_PLACES = fatal(
    "no_places",
    "The network is only tables, with no places, so {feature} cannot be laid over it. Give every "
    "node its x and y, or give heights and draws in the table of nodes.",
)


AXES_SWAPPED = warning(
    "axes_swapped",
    "The {feature} table fits the plan only with its x to the north and its y to the east, as "
    "surveyors write them, and is read so.",
)


class Layers:
    """An input that the algorithm does not offer, or that was left empty, reads as None."""

    def __init__(
        self,
        host: Host,
        inputs: Sequence[io.Input],
        journal: Journal,
        instead: Mapping[str, Any] | None = None,
        distrusted: Collection[str] = (),
    ) -> None:
        self._host, self._inputs, self._journal, self._instead = (
            host,
            inputs,
            journal,
            instead or {},
        )
        self._distrusted = distrusted
        self._frame: Frame | None = None
        self.features: dict[type[Table], Features] = {}
        self.is_diagram = False
        self.end_values: dict[str, Floats] = {}  # that a table of sewers gives its nodes

    def afresh(self, distrusted: Collection[str]) -> "Layers":
        return Layers(self._host, self._inputs, self._journal, None, distrusted)

    def with_others(self, layers: Mapping[str, Any]) -> "Layers":
        """Other layers in the place of these inputs, in the same frame."""
        other = Layers(self._host, self._inputs, self._journal, layers)
        other._frame, other.sources = self.frame, self.sources
        return other

    def renamed(self, inputs: Mapping[str, io.Input]) -> "Layers":
        """With these inputs' layers under other names. Call `adopt_frame` once they are read."""
        given = {name: one for name, one in inputs.items() if self._host.is_given(one.name)}
        others = {name: self._host.layer(one) for name, one in given.items()}
        other = Layers(self._host, self._inputs, self._journal, others)
        other._frame, other.sources = self._frame, self.sources
        return other

    def adopt_frame(self, other: "Layers") -> None:
        self._frame = self._frame or other._frame

    def has_column(self, layer: io.Layer[Any], name: str) -> bool:
        if not self._host.is_given(layer.name) or self._host.table_file(layer):
            return False
        return name in self._host.features(self._host.layer(layer)).cells

    @cached_property
    def sources(self) -> Sources:
        tables = [item.table for item in self._inputs if isinstance(item, io.Layer)]
        return Sources(
            parse_renames(self.text(io.COLUMNS), tables, self._journal), self._distrusted
        )

    @property
    def renames(self) -> Renames:
        return self.sources.renames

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
        if raw is None:
            return None
        own, ends = ends_apart(raw) if layer.table is SewerPipes else (raw, {})
        table = read_table(layer.table, own, self.sources, self._journal)
        if isinstance(table, SewerPipes):
            self.end_values = end_values(table, raw, ends, self._journal)
        counts = (
            is_measured(table)
            if isinstance(table, Links)
            else isinstance(table, Quarters | Streets)
        )
        if counts and raw.is_drawn and self.frame.name == table.layer_name:
            doubt_scale(table.layer_name, table.geometry, self.frame, self._journal)
        return table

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
        is_named = bool(self.text(column)) or f"{layer.table.layer_name}.height_m" in self.renames
        raw = self._raw(layer, finds_labels=not is_named)
        if raw is None:
            return None
        name, features = layer.table.layer_name, self.features[layer.table]
        if self.text(column):
            self.sources.renames[f"{name}.height_m"] = Rename(self.text(column))
        if unit is None and len(features.ids):
            note_unstated_unit(name, features.crs, self._host.projector, self._journal)
        unit_m = None if unit is None else unit.metres
        return read_heights(
            layer.table, raw, features.geometry, self.sources, unit_m, self._journal
        )

    def dem(self, layer: Any, unit: HeightUnit | None, is_alone: bool = True) -> Dem:
        self._require_places(io.DEM)
        return dem_of(self._host.raster(layer), unit, self.frame, is_alone, self._journal)

    def sheet(self, item: io.Input, wanted: Wanted) -> Sheet | None:
        if not self._host.is_given(item.name):
            return None
        if path := self._host.table_file(item):
            return self._sheet_in(path, wanted)
        cells = self._host.features(self._host.layer(item)).cells
        return Sheet(tr(item.label), [list(cells), *zip(*cells.values(), strict=True)])

    def norm(self, item: io.Input) -> Norm | None:
        """The norm with the parts that the user's file replaces."""
        if not (text := self.text(item).strip()):
            return None
        path = Path(text)
        check_table_file(path, most_features(item.name), self._journal)
        if path.suffix.lower() in WORKBOOKS and (sheets := self._host.sheets(text)):
            lines: list[Any] = [line for one in sheets for line in enumerate(one.rows, 1)]
        else:
            lines = lines_in(path, self._journal)
        return read_norm(lines, path.name, BUILT_IN, self._journal)

    def _sheet_in(self, source: str, wanted: Wanted) -> Sheet:
        """GDAL misreads text in UTF-16, and any table with a title above its header."""
        path = file_of(source)
        check_table_file(path, most_features(wanted.layer), self._journal)
        if path.suffix.lower() in TEXT_TABLES:
            return read_text_sheet(path, wanted, self._journal)
        rivals = [wanted_for(one, {}) for one in RIVALS if one.layer_name not in wanted.layer]
        return sheet_with(self._host.sheets(str(path)), wanted, rivals, source, self._journal)

    def _require_places(self, item: io.Input) -> None:
        if self.is_diagram:
            raise self._journal.failure(NO_PLACES, item.name)

    def _features(self, layer: io.Layer[Any]) -> Features:
        host, name, journal = self._host, layer.table.layer_name, self._journal
        is_own = layer.may_be_a_table and layer.name not in self._instead
        if path := host.table_file(layer) if is_own else "":
            wanted = wanted_for(layer.table, self.renames)
            features = features_of(self._sheet_in(path, wanted), wanted, journal)
            check_count(name, len(features.ids), journal)
            return features
        source = self._instead[layer.name] if layer.name in self._instead else host.layer(layer)
        check_count(name, host.count(source), journal)
        features = host.features(source)
        if features.file is not None:
            check_table_file(features.file, sys.maxsize, journal)
        if features.suffix in TEXT_TABLES:
            cells = {key: [*map(unguarded, one)] for key, one in features.cells.items()}
            return replace(features, cells=dict(cells))
        return features

    def _placed(self, layer: io.Layer[Any], features: Features) -> Features:
        """A table's rows, with any places that its columns give."""
        features, in_degrees = with_places(features, layer.kind == "point", self._journal)
        frame, name = self._frame, layer.table.layer_name
        if in_degrees:
            return replace(features, crs=self._host.projector.made("EPSG:4326"))
        if frame is None or features.crs is not None or not features.is_drawn:
            return features
        swapped = shapely.transform(features.geometry, lambda xy: xy[:, ::-1])
        if not frame.is_near(features.geometry) and frame.is_near(swapped):
            self._journal.add(AXES_SWAPPED, name)
            features = replace(features, geometry=swapped)
        is_in_range = (np.abs(shapely.get_coordinates(features.geometry)) <= [180, 90]).all()
        return replace(features, crs=frame.crs) if frame.is_in_degrees and is_in_range else features

    def _with_drawing_unit(self, features: Features) -> Features:
        """A drawing's own unit counts unless the plan has a CRS, which the drawing then shares."""
        frame = self._frame
        if features.suffix != ".dxf" or not (frame is None or frame.is_local):
            return features
        if frame is not None and frame.is_near(features.geometry) and frame.fits(features.geometry):
            return replace(features, crs=frame.crs)
        unit = cad.drawing_unit(features, self._journal)
        if unit is None and (frame is None or frame.crs is None):
            return features
        name, unit_m = unit or ("metre", 1)
        return replace(features, crs=local_grid(name, unit_m, self._host.projector))

    def _raw(self, layer: io.Layer[Any], finds_labels: bool = False) -> RawLayer | None:
        if not (layer.name in self._instead or self._host.is_given(layer.name)):
            return None
        name, features, journal = layer.table.layer_name, self._features(layer), self._journal
        if layer.may_be_a_table and not features.is_drawn:
            features = self._placed(layer, features)
        features = self._with_drawing_unit(features)
        if finds_labels and features.is_from_cad:
            unit_m, are_spots = self.frame.unit_m_of(features.crs), layer.table is SpotHeights
            features = cad.with_labelled_heights(name, features, are_spots, unit_m, journal)
        features = of_kind(name, features, layer.kind, journal)
        geometry = features.geometry
        if features.is_drawn:
            self._require_places(layer)
            frame = self._frame or self.framed(name, features.crs, geometry)
            geometry = frame.to_metres(name, geometry, features.crs)
            frame.require_near(name, geometry, features.crs)
            if issubclass(layer.table, Links) and "from_node" not in features.cells:
                rows, geometry = cad.without_symbols(features, geometry, journal)
                features = features if len(rows) == len(features.ids) else features.take(rows)
        elif self._frame is None and features.crs is not None and not len(geometry):
            self.framed(name, features.crs, geometry)
        self.features[layer.table] = features
        in_feet = features.crs is not None and is_in_feet(features.crs, self._host.projector)
        return RawLayer(
            geometry, features.ids, features.cells, features.suffix in WITHOUT_NULLS, in_feet
        )
