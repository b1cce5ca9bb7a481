"""One run's parameters as the engine's tables and settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
)

from ..engine.arrays import Floats, Geometries
from ..engine.columns import Consumers, Contours, Utilities
from ..engine.formats import user_tables
from ..engine.formats.attributes import RawLayer, other_numbers, parse_renames, read_table
from ..engine.formats.heights import read_heights
from ..engine.formats.settings_record import as_entry, from_entry, read_record
from ..engine.journal import Journal
from ..engine.language import tr
from ..engine.norms.catalogue import Catalogue
from ..engine.norms.materials import MATERIAL_SPELLINGS, SEWER_SPELLINGS, Spellings
from ..engine.plan.dem import Dem
from ..engine.plan.graph import J
from ..engine.plan.ground import Terrain
from ..engine.plan.network import Network
from ..engine.plan.prepare import Drawing, reopen_network
from ..engine.plan.topology import JoinSettings
from ..engine.settings import LanguageSettings, Setting, built, values_in
from ..engine.sewer.clearances import ClearanceSettings, utilities_of
from ..engine.sewer.design import SewerDesign, SewerPlan, review_sewer
from ..engine.sewer.prepare import SewerDrawing
from ..engine.sewer.settings import FlowRules, LayingRules, SewerRules
from ..engine.table import Table
from ..engine.tracing.site import Site
from ..engine.water.demand import Town
from ..engine.water.pumping.station import StationSettings
from . import interface as io
from .compat import plain
from .frame import Frame
from .parameters import LAYER_LISTS, enum_values
from .qgis_language import qgis_language
from .raster_reading import open_dem
from .vector_reading import Features, matching, read_features

T = TypeVar("T", bound=Table)
S = TypeVar("S")
H = TypeVar("H", bound=Contours)

TEXT_TABLES = (".csv", ".tsv", ".txt")
STEPS = "STEPS"


class Reader:
    """An input that the algorithm does not offer, or that was left empty, reads as None.

    Read the drawing or network before any settings: it brings the earlier steps' record.
    """

    def __init__(self, algorithm: Any, parameters: Any, context: Any, journal: Journal) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._journal = journal
        self._frame: Frame | None = None
        self.features: dict[type[Table], Features] = {}
        self.record: dict[str, str] = {}
        self._sources_instead: dict[str, Any] = {}

    @cached_property
    def renames(self) -> dict[str, str]:
        tables = [item.table for item in self._algorithm.inputs if isinstance(item, io.Layer)]
        return dict(parse_renames(self.text(io.COLUMNS), tables, self._journal))

    @property
    def frame(self) -> Frame:
        """Set by the first layer read, whose CRS the outputs take."""
        if self._frame is None:
            self.plan_in(None, np.empty(0, object))
            return self.frame
        return self._frame

    def plan_in(
        self, crs: io.Input | None, drawn: Geometries
    ) -> Callable[[Geometries], Geometries]:
        """For a plan that comes from no layer. Gives the way to turn its geometry into metres."""
        own = (crs and self._value(crs, "Crs")) or QgsCoordinateReferenceSystem()
        self._frame = Frame("pipes", own, drawn, self._context.transformContext(), self._journal)
        return lambda geometry: self.frame.to_metres("pipes", geometry, own)

    def settings(self, kind: type[S], keep_recorded: bool = False) -> S:
        """This step's settings, which are also recorded for the steps after it."""

        def value_of(name: str, spec: Setting) -> Any:
            value = self._setting(name, spec)
            kept = value is None and (keep_recorded or spec.sticky)
            return self._recorded(name, spec) if kept else value

        settings = built(kind, value_of)
        self.remember(settings)
        return settings

    def settings_over_record(self, kind: type[S]) -> S:
        """For an earlier step's settings, offered again: one left at its default is not changed."""

        def value_of(name: str, spec: Setting) -> Any:
            value = self._setting(name, spec)
            return self._recorded(name, spec) if value == spec.default else value

        settings = built(kind, value_of)
        self.remember(settings)
        return settings

    def note_step(self) -> None:
        """So that the note of a later step has this one's chapter."""
        self.record[STEPS] = "+".join(sorted({*self.steps, self._algorithm.key}))

    @property
    def steps(self) -> set[str]:
        return set(filter(None, self.record.get(STEPS, "").split("+")))

    def remember(self, *settings: Any) -> None:
        for name, (spec, value) in values_in(*settings).items():
            self.record.pop(name, None)
            if value != spec.default:
                self.record[name] = as_entry(value)

    def recorded(self, kind: type[S]) -> S:
        """The settings that the earlier steps ran with."""
        return built(kind, self._recorded)

    def language(self) -> str:
        chosen = built(LanguageSettings, self._setting).language
        return qgis_language() if chosen is None else chosen.key

    def network(self) -> tuple[Network, Terrain]:
        """For the steps that follow the preparing of the network."""
        drawing = self.drawing()
        with self._journal.stage("", until=0.4):
            joining = built(JoinSettings, self._setting)
            return reopen_network(drawing, joining, self._journal), drawing.terrain

    def any_network(self) -> Network | None:
        return self.network()[0] if self._is_given(io.PIPES.name) else None

    def table(self, layer: io.Layer[T]) -> T | None:
        raw = self._raw(layer)
        return None if raw is None else read_table(layer.table, raw, self.renames, self._journal)

    def required(self, layer: io.Layer[T]) -> T:
        table = self.table(layer)
        if table is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError({}, layer.name))
        return table

    def layers(self, item: io.Input) -> list[Any]:
        return self._value(item, "LayerList") or []

    def instead(self, layers: Mapping[io.Layer[Any], Any]) -> "Reader":
        """A reader of other layers in the place of these inputs, in the same frame."""
        other = Reader(self._algorithm, self._parameters, self._context, self._journal)
        other._frame = self.frame
        other._sources_instead = {
            item.name: QgsProcessingFeatureSource(layer, self._context)
            for item, layer in layers.items()
        }
        return other

    def numbers(self, table: Table, column: str) -> Floats:
        """One of the user's other columns, for each row of a table that this has read."""
        features = self.features[type(table)]
        raw = RawLayer(features.geometry, features.ids, features.cells)
        return other_numbers(table, raw, column, self._journal)

    def dem(self, layer: Any) -> Dem:
        return open_dem(layer, self.frame, self._journal)

    def station(self) -> StationSettings | None:
        """If the network has been through Pumps."""
        return self.recorded(StationSettings) if "pumps" in self.steps else None

    def terrain(self) -> Terrain:
        dem = self._value(io.DEM, "RasterLayer")
        return Terrain(
            None if dem is None else self.dem(dem),
            self._heights(io.CONTOURS, io.CONTOUR_FIELD),
            self._heights(io.SPOT_HEIGHTS, io.SPOT_FIELD),
        )

    def drawing(self) -> Drawing:
        pipes, nodes = self.required(io.PIPES), self._nodes(io.NODES)
        return Drawing(pipes, nodes, self.marks(io.SOURCES, io.SOURCE_POINT), self.terrain())

    def sewer_drawing(self) -> SewerDrawing:
        pipes, nodes = self.required(io.SEWER_PIPES), self._nodes(io.SEWER_NODES)
        return SewerDrawing(pipes, nodes, self.marks(io.OUTFALLS, io.OUTFALL_POINT), self.terrain())

    def sewer_plan(self) -> SewerPlan:
        return SewerPlan(
            self.sewer_drawing(),
            self.table(io.QUARTERS),
            self.table(io.STREETS),
            self.table(io.CONSUMERS),
            self.catalogue(SEWER_SPELLINGS),
            self.table(io.BUILDINGS),
        )

    def site(self) -> Site:
        streets = self.required(io.STREETS)
        if condition := self.text(io.STREET_FILTER).strip():
            source = self._value(io.STREETS, "Source")
            context = self._algorithm.createExpressionContext(
                self._parameters, self._context, source
            )
            streets = streets.take(
                np.isin(streets.origin, matching(source, condition, context, self._journal))
            )
        layers = (self.table(io.BUILDINGS), self.table(io.QUARTERS), self.table(io.AVOID))
        return Site(streets, *layers, self.terrain())

    def designed_sewer(self) -> SewerDesign:
        drawing = self.sewer_drawing()
        flows = replace(self.recorded(FlowRules), joining=built(JoinSettings, self._setting))
        return review_sewer(drawing, SewerRules(flows, self.recorded(LayingRules)), self._journal)

    def utilities(self, design: SewerDesign) -> Utilities:
        others = [self.table(io.UTILITIES), self.table(io.OBJECTS)]
        settings = self.settings(ClearanceSettings)
        return utilities_of(design, self.table(io.WATER_PIPES), others, settings, self._journal)

    def _nodes(self, layer: io.Layer[J]) -> J | None:
        nodes = self.table(layer)
        if nodes is not None:
            self.record = read_record(nodes.made_with, self._journal)
        return nodes

    def town(self) -> Town:
        sheet = self._sheet(io.PATTERN, user_tables.PATTERN_COLUMNS)
        return Town(
            self.table(io.QUARTERS),
            self.table(io.CONSUMERS) or Consumers.from_rows([]),
            self.table(io.WATERED),
            None if sheet is None else user_tables.read_pattern(sheet, self._journal),
        )

    def catalogue(self, materials: Spellings = MATERIAL_SPELLINGS) -> Catalogue | None:
        sheet = self._sheet(io.CATALOGUE, user_tables.CATALOGUE_COLUMNS)
        return (
            None if sheet is None else user_tables.read_catalogue(sheet, materials, self._journal)
        )

    def pump(self) -> user_tables.PumpTable | None:
        sheet = self._sheet(io.PUMP_CURVE, user_tables.PUMP_COLUMNS)
        return None if sheet is None else user_tables.read_pump(sheet, self._journal)

    def input_files(self) -> list[tuple[Path, str]]:
        """Each input that is a file: its path, and its layer's name if it states one."""
        given = [item for item in self._algorithm.inputs if self._is_given(item.name)]
        found = [self._file(item) for item in given if item.kind not in LAYER_LISTS]
        found += [
            _file_of(one) for item in given if item.kind in LAYER_LISTS for one in self.layers(item)
        ]
        return [file for file in found if file is not None]

    def _is_given(self, name: str) -> bool:
        value = plain(self._parameters.get(name))
        offered = self._algorithm.parameterDefinition(name) is not None
        return offered and value is not None and not (isinstance(value, str) and not value)

    def _as(self, kind: str, name: str, *more: Any) -> Any:
        convert = getattr(self._algorithm, f"parameterAs{kind}")
        return convert(self._parameters, name, self._context, *more)

    def _value(self, item: io.Input, kind: str) -> Any:
        if not self._is_given(item.name):
            return None
        value = self._as(kind, item.name)
        if value is None:
            raise QgsProcessingException(
                self._algorithm.invalidSourceError(self._parameters, item.name)
            )
        return value

    def text(self, item: io.Input) -> str:
        return self._value(item, "String") or ""

    def _setting(self, name: str, spec: Setting) -> Any:
        if not self._is_given(name):
            return spec.default
        if spec.options:
            return enum_values(spec)[self._as("Enum", name)]
        if isinstance(spec.default, bool):
            return self._as("Boolean", name)
        return self._as("Int" if spec.whole else "Double", name)

    def _recorded(self, name: str, spec: Setting) -> Any:
        text = self.record.get(name)
        return spec.default if text is None else from_entry(text, spec, self._journal)

    def _raw(self, layer: io.Layer[Any]) -> RawLayer | None:
        source = self._sources_instead.get(layer.name)
        source = self._value(layer, "Source") if source is None else source
        if source is None:
            return None
        name, features = layer.table.layer_name, read_features(source, self._journal)
        self.features[layer.table] = features
        if self._frame is None:
            transforms = self._context.transformContext()
            self._frame = Frame(name, features.crs, features.geometry, transforms, self._journal)
        geometry = self._frame.to_metres(name, features.geometry, features.crs)
        return RawLayer(geometry, features.ids, features.cells)

    def _heights(self, layer: io.Layer[H], column: io.Input) -> H | None:
        raw = self._raw(layer)
        if raw is None:
            return None
        if self.text(column):
            self.renames[f"{layer.table.layer_name}.height_m"] = self.text(column)
        drawn = self.features[layer.table].geometry
        return read_heights(layer.table, raw, drawn, self.renames, self._journal)

    def marks(self, layer: io.Layer[T], position: io.Input) -> T | None:
        """A point layer, and the point that was picked on the map."""
        marks = self.table(layer)
        if not self._is_given(position.name):
            return marks
        # A point with no CRS of its own is in the project's, or else in the plan's.
        crs, point = self._as("PointCrs", position.name), self._as("Point", position.name)
        drawn = shapely.points([[point.x(), point.y()]])
        picked = self.frame.to_metres("pipes", drawn, crs if crs.isValid() else self.frame.crs)
        return (marks or layer.table.from_rows([])).followed_by(layer.table(geometry=picked))

    def _file(self, item: io.Input) -> tuple[Path, str] | None:
        value = self._parameters[item.name]
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        if item.kind in ("position", "text", "field", "crs", "expression"):
            return None
        layer = value
        if isinstance(value, str):
            if item.kind == "file" or is_text_table(value):
                return Path(value).resolve(), ""
            layer = QgsProcessingUtils.mapLayerFromString(value, self._context)
        return None if layer is None else _file_of(layer)

    def _sheet(self, item: io.Input, columns: Sequence[str]) -> user_tables.Sheet | None:
        if not self._is_given(item.name):
            return None
        value = self._parameters[item.name]
        # GDAL misreads text tables in UTF-16, or with a title above the header.
        if is_text_table(value):
            return user_tables.read_text_sheet(Path(value), columns, self._journal)
        features = read_features(self._value(item, "Source"), self._journal)
        return user_tables.Sheet(tr(item.label), [features.fields.names(), *features.rows])


def is_text_table(value: Any) -> bool:
    return isinstance(value, str) and value.lower().endswith(TEXT_TABLES) and Path(value).is_file()


def _file_of(layer: Any) -> tuple[Path, str] | None:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = plain(parts.get("path"))
    return (Path(path).resolve(), plain(parts.get("layerName")) or "") if path else None
