"""One run's parameters as the settings and the plans that the engine's steps take."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..arrays import Geometries
from ..columns import Consumers, Utilities
from ..formats import user_tables
from ..formats.rasters import HeightSettings
from ..formats.settings_record import as_entry, from_entry, read_record
from ..formats.size_checks import check_sizes
from ..formats.table_network import as_drawing, is_only_a_table
from ..journal import Journal
from ..norms.catalogue import Catalogue
from ..norms.materials import MATERIAL_SPELLINGS, SEWER_SPELLINGS, Spellings
from ..plan.graph import J, L
from ..plan.ground import Terrain
from ..plan.network import Network
from ..plan.prepare import Drawing, reopen_network
from ..plan.topology import JoinSettings
from ..settings import LanguageSettings, Setting, built, values_in
from ..sewer.clearances import ClearanceSettings, utilities_of
from ..sewer.design import SewerDesign, SewerPlan, review_sewer
from ..sewer.prepare import SewerDrawing
from ..sewer.settings import FlowRules, LayingRules, SewerRules
from ..tracing.site import Site
from ..water.demand import Town
from ..water.pumping.station import StationSettings
from . import interface as io
from .host import Host
from .layers import Layers

S = TypeVar("S")

STEPS = "STEPS"


class Reader:
    """Read the drawing or network before any settings: it brings the earlier steps' record."""

    def __init__(self, host: Host, layers: Layers, journal: Journal) -> None:
        self._host, self.layers, self._journal = host, layers, journal
        self.table, self.required, self.text = layers.table, layers.required, layers.text
        self.record: dict[str, str] = {}

    def instead(self, layers: Mapping[io.Layer[Any], Any]) -> "Reader":
        others = self.layers.with_others({item.name: layer for item, layer in layers.items()})
        return Reader(self._host, others, self._journal)

    def listed(self, item: io.Input) -> list[tuple[str, Any]]:
        return self._host.layers(item) if self._host.is_given(item.name) else []

    def plan_in(
        self, crs: io.Input | None, drawn: Geometries
    ) -> Callable[[Geometries], Geometries]:
        """For a plan that comes from no layer. Gives the way to turn its geometry into metres."""
        own = self._host.crs(crs) if crs and self._host.is_given(crs.name) else None
        frame = self.layers.framed("pipes", own, drawn)
        return lambda geometry: frame.to_metres("pipes", geometry, own)

    def settings(self, kind: type[S], keep_recorded: bool = False) -> S:
        """This step's settings, which are also recorded for the steps after it."""

        def value_of(name: str, spec: Setting) -> Any:
            value = self._host.setting(name, spec)
            kept = value is None and (keep_recorded or spec.sticky)
            return self._recorded(name, spec) if kept else value

        settings = built(kind, value_of)
        self.remember(settings)
        return settings

    def settings_over_record(self, kind: type[S]) -> S:
        """For an earlier step's settings, offered again: one left at its default is not changed."""

        def value_of(name: str, spec: Setting) -> Any:
            value = self._host.setting(name, spec)
            return self._recorded(name, spec) if value == spec.default else value

        settings = built(kind, value_of)
        self.remember(settings)
        return settings

    def note_step(self, key: str) -> None:
        """So that the note of a later step has this one's chapter."""
        self.record[STEPS] = "+".join(sorted({*self.steps, key}))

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
        chosen = built(LanguageSettings, self._host.setting).language
        return self._host.language() if chosen is None else chosen.key

    def network(self) -> tuple[Network, Terrain]:
        """For the steps that follow the preparing of the network."""
        drawing = self.drawing()
        with self._journal.stage("", until=0.4):
            joining = built(JoinSettings, self._host.setting)
            return reopen_network(drawing, joining, self._journal), drawing.terrain

    def any_network(self) -> Network | None:
        return self.network()[0] if self._host.is_given(io.PIPES.name) else None

    def station(self) -> StationSettings | None:
        """If the network has been through Pumps."""
        return self.recorded(StationSettings) if "pumps" in self.steps else None

    def terrain(self) -> Terrain:
        layers, unit = self.layers, self.settings(HeightSettings).height_unit
        contours = layers.heights(io.CONTOURS, io.CONTOUR_FIELD, unit)
        spots, dem = layers.heights(io.SPOT_HEIGHTS, io.SPOT_FIELD, unit), None
        if self._host.is_given(io.DEM.name):
            dem = layers.dem(self._host.layer(io.DEM), unit, is_alone=not contours)
        return Terrain(dem, contours, spots)

    def terrain_in(self, raster: Any) -> Terrain:
        return Terrain(self.layers.dem(raster, self.settings(HeightSettings).height_unit))

    def drawing(self) -> Drawing:
        pipes, nodes = self._drawn(io.PIPES, io.NODES)
        return Drawing(pipes, nodes, self.layers.marks(io.SOURCES, io.SOURCE_POINT), self.terrain())

    def sewer_drawing(self) -> SewerDrawing:
        pipes, nodes = self._drawn(io.SEWER_PIPES, io.SEWER_NODES)
        outfalls = self.layers.marks(io.OUTFALLS, io.OUTFALL_POINT)
        return SewerDrawing(pipes, nodes, outfalls, self.terrain())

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
        streets = self.layers.filtered(io.STREETS, io.STREET_FILTER)
        layers = (self.table(io.BUILDINGS), self.table(io.QUARTERS), self.table(io.AVOID))
        return Site(streets, *layers, self.terrain())

    def designed_sewer(self) -> SewerDesign:
        drawing = self.sewer_drawing()
        flows = replace(self.recorded(FlowRules), joining=built(JoinSettings, self._host.setting))
        return review_sewer(drawing, SewerRules(flows, self.recorded(LayingRules)), self._journal)

    def utilities(self, design: SewerDesign) -> Utilities:
        others = [self.table(io.UTILITIES), self.table(io.OBJECTS)]
        settings = self.settings(ClearanceSettings)
        return utilities_of(design, self.table(io.WATER_PIPES), others, settings, self._journal)

    def _drawn(self, lines: io.Layer[L], points: io.Layer[J]) -> tuple[L, J | None]:
        pipes, nodes = self.required(lines), self.table(points)
        check_sizes(pipes, self.layers.renames, self._journal)
        if nodes is not None:
            self.record = read_record(nodes.made_with, self._journal)
        if is_only_a_table(pipes):
            nodes = nodes or points.table.from_rows([])
            pipes, nodes, self.layers.is_diagram = as_drawing(pipes, nodes, self._journal)
        return pipes, nodes

    def town(self) -> Town:
        sheet = self.layers.sheet(io.PATTERN, user_tables.PATTERN_COLUMNS)
        return Town(
            self.table(io.QUARTERS),
            self.table(io.CONSUMERS) or Consumers.from_rows([]),
            self.table(io.WATERED),
            None if sheet is None else user_tables.read_pattern(sheet, self._journal),
        )

    def catalogue(self, materials: Spellings = MATERIAL_SPELLINGS) -> Catalogue | None:
        sheet = self.layers.sheet(io.CATALOGUE, user_tables.CATALOGUE_COLUMNS)
        return (
            None if sheet is None else user_tables.read_catalogue(sheet, materials, self._journal)
        )

    def pump(self) -> user_tables.PumpTable | None:
        sheet = self.layers.sheet(io.PUMP_CURVE, user_tables.PUMP_COLUMNS)
        return None if sheet is None else user_tables.read_pump(sheet, self._journal)

    def _recorded(self, name: str, spec: Setting) -> Any:
        text = self.record.get(name)
        return spec.default if text is None else from_entry(text, spec, self._journal)
