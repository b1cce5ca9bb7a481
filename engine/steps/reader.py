"""One run's parameters as the settings and the plans that the engine's steps take."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Geometries
from ..base.journal import Journal, warning
from ..base.settings import LanguageSettings, Setting, built
from ..base.table import Mark, T, columns_of
from ..columns import Hydrants, Joints, Nodes, Quarters, Streets, Utilities, Valves
from ..norms.catalogue import Catalogue
from ..norms.figures import FIGURES, Topic
from ..norms.in_force import BUILT_IN, follow
from ..norms.materials import MATERIAL_SPELLINGS, SEWER_SPELLINGS, Spellings
from ..norms.norm import Norm
from ..norms.price_list import own_parts
from ..plan.doubts import doubt_lengths, doubt_scale, is_measured
from ..plan.existing import TAKEN_AS_PLANNED, taken_as_existing
from ..plan.graph import J, L
from ..plan.ground import Terrain
from ..plan.network import Network
from ..plan.prepare import Drawing, reopen_network
from ..plan.rasters import HeightSettings
from ..plan.stated_sizes import KeptSizes, with_stated_sizes
from ..plan.table_network import as_drawing, is_only_a_table
from ..plan.topology import JoinSettings
from ..reading import user_tables
from ..reading.row_ends import with_end_values
from ..reading.settings_record import Record, as_entry, read_record
from ..reading.size_checks import check_sizes
from ..reading.user_prices import PRICES, read_prices
from ..sewer.clearances import ClearanceSettings, utilities_of
from ..sewer.design import SewerDesign, review_sewer
from ..sewer.prepare import SewerDrawing
from ..sewer.settings import SewerRules
from ..town.demand import Town
from ..town.quarters import QuarterSettings
from ..town.stored_consumers import with_cleared_draws
from ..tracing.site import Site
from ..water.network.pipe_properties import PipeSettings, with_bores, with_friction_laws
from ..water.optimiser.imposed import report_imposed, report_optimum_dropped, without_imposed
from ..water.pumping.station import Conduits, StationSettings
from . import interface as io
from .host import Host
from .in_force import InForce
from .layers import Layers
from .memory import AS_THE_NORM, DIAGRAM, STATION_CATALOGUE, TOWN, Memory
from .norm_choice import with_topics_held

NO_RECORD = warning(
    "record_missing",
    "These pipes are the result of an earlier run, whose settings, consumers and node flows are "
    "stored with its nodes. They are not used now. Give that layer as NODES, with its column "
    "made_with.",
)
QUARTERS_DIFFER = warning(
    "stored_setting_wins",
    "The quarters were made with {feature}={theirs:g}, but the network stores {value:g}, which is "
    "used. Give {feature} to choose.",
)


class Reader:
    """Read the drawing or network before all else: it brings what the design remembers.

    `offered` are the step's settings, and `stores` the inputs that it stores with the network. The
    run follows the norm of the reader that `leads`.
    """

    def __init__(
        self,
        host: Host,
        layers: Layers,
        offered: Mapping[str, Setting],
        stores: tuple[io.Input, ...],
        journal: Journal,
        leads: bool = True,
    ) -> None:
        self._host, self.layers, self._journal = host, layers, journal
        self._offered, self._stores, self._leads = offered, stores, leads
        self.in_force = InForce(host, offered, (one.name for one in stores), journal)
        self.settings, self.text = self.in_force.settings, layers.text
        self._parts: dict[str, Any] = {}
        self.defaults: list[str] = []  # those that filled gaps in the layers, in words
        self._nodes: Joints | None = None
        self.prices_name = ""  # of the user's list, if one is in force
        self.was_designed = False  # whether a step has sized the pipes that were read

    def start_again(self, distrusted: Collection[str]) -> None:
        """Forgets all that was read. These columns are then not guessed from their headers."""
        layers = self.layers.afresh(distrusted)
        vars(self).pop("memory", None)
        vars(self).pop("_given_norm", None)
        vars(self).pop("_given_prices", None)
        Reader.__init__(self, self._host, layers, self._offered, self._stores, self._journal)

    def instead(self, layers: Mapping[io.Layer[Any], Any]) -> "Reader":
        others = self.layers.with_others({item.name: layer for item, layer in layers.items()})
        return Reader(self._host, others, self._offered, self._stores, self._journal, leads=False)

    @cached_property
    def memory(self) -> Memory:
        own = STATION_CATALOGUE if io.PUMP_CURVE in self._stores else io.CATALOGUE.name
        return Memory(self._parts, self._nodes, self.in_force, own)

    @property
    def record(self) -> Record:
        entries, norm = self.in_force.entries, self.in_force.norm
        # These can be many, as in a saved model, so they go where there is most room.
        plain = {
            name: text
            for name, text in entries.items()
            if name.lower() in FIGURES and text == as_entry(norm.parts[name.lower()].value)
        }
        self.memory.keep(AS_THE_NORM, plain)
        self.memory.keep(DIAGRAM, self.is_diagram)
        self.memory.keep(io.NORMS.name, norm.as_stored())
        self.memory.keep(io.PRICES.name, self._prices)
        return Record(
            {key: one for key, one in entries.items() if key not in plain}, self.memory.parts
        )

    @cached_property
    def _given_norm(self) -> Norm | None:
        return self.layers.norm(io.NORMS)

    @cached_property
    def _given_prices(self) -> list[Any]:
        sheet = self.layers.sheet(io.PRICES, PRICES)
        if sheet is None:
            return []
        return [sheet.name, [list(one) for one in read_prices(sheet, self._journal)]]

    @property
    def _prices(self) -> list[Any]:
        """The name and the rows of the user's list, as given or stored; empty if there is none."""
        is_forgotten = io.PRICES.name in self.in_force.forgotten
        return self._given_prices or ([] if is_forgotten else self._parts.get(io.PRICES.name, []))

    def follow_norm(self, held: Collection[Topic] = ()) -> None:
        """As given, else as stored. On the `held` topics the stored one stays."""
        earlier = BUILT_IN.with_stored(self._parts.get(io.NORMS.name, {}))
        is_forgotten = io.NORMS.name in self.in_force.forgotten
        wanted = self._given_norm or (BUILT_IN if is_forgotten else earlier)
        if stored := self._parts.get(io.PRICES.name):
            earlier = earlier.with_parts(own_parts(*stored))
        if prices := self._prices:
            wanted, self.prices_name = wanted.with_parts(own_parts(*prices)), prices[0]
        self.in_force.earlier_norm = earlier
        self.in_force.norm = with_topics_held(wanted, earlier, held, self._journal)
        if self._leads:
            follow(self.in_force.norm)

    def _held_topics(self, nodes: Joints, is_sized: bool) -> list[Topic]:
        """Those that made the network's draws or sizes, which this step cannot make again."""
        has_town = bool(self._parts.keys() & TOWN)
        if io.QUARTERS not in self._stores:
            keeps_draws = has_town or (isinstance(nodes, Nodes) and (nodes.spread_ls > 0).any())
        else:
            knows_people = io.QUARTERS.name in self._parts or self.is_given(*io.HOME_LAYERS)
            keeps_draws = (
                isinstance(nodes, Nodes) and (nodes.residents > 0).any() and not knows_people
            )
        keeps_sizes = is_sized and isinstance(nodes, Nodes) and "KEEP_SIZES" not in self._offered
        return [Topic.DEMAND] * bool(keeps_draws) + [Topic.SIZING] * keeps_sizes

    @property
    def is_diagram(self) -> bool:
        """Whether the network came as tables with no places, in this run or an earlier one."""
        return self.layers.is_diagram or DIAGRAM in self._parts

    def is_given(self, *items: io.Input) -> bool:
        return any(self._host.is_given(item.name) for item in items)

    def table(self, layer: io.Layer[T]) -> T | None:
        table = self.layers.table(layer)
        return None if table is None else self._as_set_now(table)

    def required(self, layer: io.Layer[T]) -> T:
        return self._as_set_now(self.layers.required(layer))

    def _as_set_now(self, table: T) -> T:
        """Clears the values that a table took from a setting that is now forgotten."""
        for name, spec in self._offered.items():
            if spec.fills in table.marks and (
                name in self.in_force.forgotten
                or (self.in_force.changes(name) and self.in_force.value(name, spec) is None)
            ):
                blank = columns_of(type(table))[spec.fills].blank
                table = table.overwritten(
                    spec.fills, table.marked(spec.fills) == Mark.ASSUMED, blank
                )
        for name, spec in (
            QuarterSettings.declared().values() if isinstance(table, Quarters) else ()
        ):
            value = self.in_force.value(name, spec)
            theirs = getattr(table, spec.fills)[table.marked(spec.fills) == Mark.ASSUMED]
            if value is not None and not self.in_force.is_set(name):
                for one in theirs[~np.isclose(theirs, value)][:1]:
                    self._journal.add(QUARTERS_DIFFER, name, theirs=one, value=value)
        return table

    def listed(self, item: io.Input) -> list[tuple[str, Any]]:
        return self._host.layers(item) if self._host.is_given(item.name) else []

    def plan_in(
        self, crs: io.Input | None, drawn: Geometries
    ) -> Callable[[Geometries], Geometries]:
        """For a plan that comes from no layer. Gives the way to turn its geometry into metres."""
        own = self._host.crs(crs) if crs and self._host.is_given(crs.name) else None
        frame = self.layers.framed("pipes", own, drawn)
        return lambda geometry: frame.to_metres("pipes", geometry, own)

    def language(self) -> str:
        """It belongs to the reader of the results, and is not stored with the design."""
        chosen = built(LanguageSettings, self._host.setting).language
        return self._host.language() if chosen is None else chosen.key

    def network(self, keeps_imposed: bool = True) -> tuple[Network, Terrain]:
        """The network that an earlier step prepared, and any terrain."""
        drawing, journal = self.drawing(keeps_imposed), self._journal
        with journal.stage("", until=0.4):
            network = reopen_network(drawing, self.settings(JoinSettings), journal)
        # An edited size gets its bore from the catalogue that the network was designed with.
        if (catalogue := self.memory.catalogue()) is not None:
            pipes = with_friction_laws(
                network.pipes, self.settings(PipeSettings), catalogue, journal
            )
            lacking = ~np.isnan(pipes.dn_mm) & np.isnan(pipes.inner_mm)
            if lacking.any():
                network = network.with_pipes(with_bores(pipes, lacking, catalogue, journal))
        return network, drawing.terrain

    def any_network(self) -> Network | None:
        return self.network()[0] if self.is_given(io.PIPES) else None

    def conduits(self) -> Conduits | None:
        """The station's conduits, if the network has been through Pumps."""
        if "pumps" not in self.memory.steps:
            return None
        return Conduits(self.settings(StationSettings), self.catalogue(name=STATION_CATALOGUE))

    def terrain(self) -> Terrain:
        layers, unit = self.layers, self.settings(HeightSettings).height_unit
        contours = layers.heights(io.CONTOURS, io.CONTOUR_FIELD, unit)
        spots, dem = layers.heights(io.SPOT_HEIGHTS, io.SPOT_FIELD, unit), None
        if self._host.is_given(io.DEM.name):
            dem = layers.dem(self._host.layer(io.DEM), unit, is_alone=not (contours or spots))
        return Terrain(dem, contours, spots)

    def terrain_in(self, raster: Any) -> Terrain:
        return Terrain(self.layers.dem(raster, self.settings(HeightSettings).height_unit))

    def drawing(self, keeps_imposed: bool = True, is_laid: bool = False) -> Drawing:
        """The drawn water network. A step that sizes afresh drops what the optimiser imposed.

        With `is_laid`, pipes whose sizes no run chose are taken to be in the ground.
        """
        pipes, nodes = self.drawn(io.PIPES, io.NODES)
        self.was_designed = bool((pipes.sized_by != "").any())
        if is_laid and not (pipes.marked("dn_mm") == Mark.DERIVED).any():
            pipes = taken_as_existing(pipes, self._journal)
        elif is_laid and np.isnan(pipes.existing).all():
            self._journal.add(TAKEN_AS_PLANNED)
        pipes = with_stated_sizes(pipes, self.settings(KeptSizes).keep_sizes)
        if nodes is not None and not keeps_imposed:
            nodes = without_imposed(nodes, self._journal)
            report_optimum_dropped(pipes, self._journal)
            self.in_force.stored.pop("MIN_FREE_M", None)
        elif nodes is not None and not self.in_force.is_set("MIN_FREE_M"):
            report_imposed(nodes, self._journal)
        sources, terrain = self.layers.marks(io.SOURCES, io.SOURCE_POINT), self.terrain()
        valves, hydrants = self.table(io.VALVES), self.table(io.HYDRANTS)
        if valves is None and io.VALVES.name in self.in_force.forgotten:
            valves = Valves.from_rows([])
        if hydrants is None and io.HYDRANTS.name in self.in_force.forgotten:
            hydrants = Hydrants.from_rows([])
        return Drawing(pipes, nodes, sources, terrain, valves, hydrants)

    def sewer_drawing(self) -> SewerDrawing:
        pipes, nodes = self.drawn(io.SEWER_PIPES, io.SEWER_NODES)
        outfalls = self.layers.marks(io.OUTFALLS, io.OUTFALL_POINT)
        return SewerDrawing(with_stated_sizes(pipes), nodes, outfalls, self.terrain())

    def site(self, streets: Streets) -> Site:
        layers = (self.table(io.BUILDINGS), self.table(io.QUARTERS), self.table(io.AVOID))
        return Site(streets, *layers, self.terrain())

    def designed_sewer(self) -> SewerDesign:
        drawing = self.sewer_drawing()
        catalogue = self.catalogue(SEWER_SPELLINGS)
        return review_sewer(drawing, self.settings(SewerRules), catalogue, self._journal)

    def sewer_in(self, pipes: io.Input, nodes: io.Input, leads: bool) -> SewerDesign:
        """A designed sewer that these inputs give, with the settings that it stores itself."""
        layers = self.layers.renamed({io.SEWER_PIPES.name: pipes, io.SEWER_NODES.name: nodes})
        design = Reader(self._host, layers, {}, (), self._journal, leads).designed_sewer()
        self.layers.adopt_frame(layers)
        return design

    def utilities(self, design: SewerDesign) -> Utilities:
        others = [self.table(io.UTILITIES), self.table(io.OBJECTS)]
        settings = self.settings(ClearanceSettings)
        return utilities_of(design, self.table(io.WATER_PIPES), others, settings, self._journal)

    def drawn(self, lines: io.Layer[L], points: io.Layer[J]) -> tuple[L, J | None]:
        pipes = self.required(lines)
        is_result = bool((pipes.marked("dn_mm") == Mark.DERIVED).any())
        nodes = self.remembering(points, is_result)
        pipes = self._as_set_now(pipes)  # again, now that the stored settings are known
        if is_result and (nodes is None or (nodes.made_with == "").all()):
            self._journal.add(NO_RECORD)
        check_sizes(pipes, self.layers.sources, self._journal)
        if is_only_a_table(pipes):
            nodes = nodes or points.table.from_rows([])
            nodes = with_end_values(nodes, pipes, self.layers.end_values, self._journal)
            pipes, nodes, self.layers.is_diagram = as_drawing(pipes, nodes, self._journal)
            self._nodes = nodes
            if is_measured(pipes):
                doubt_scale(nodes.layer_name, pipes.geometry, self.layers.frame, self._journal)
        else:
            doubt_lengths(pipes, True, self._journal)
        return pipes, nodes

    def remembering(self, points: io.Layer[J], is_sized: bool = False) -> J | None:
        """The nodes, whose record this run then builds on."""
        nodes = self.table(points)
        if nodes is not None:
            record = read_record(nodes.made_with, self._journal)
            self.in_force.stored = record.parts.get(AS_THE_NORM, {}) | record.settings
            self._parts = record.parts
            if record.is_merged:
                self._parts = {name: one for name, one in record.parts.items() if name not in TOWN}
                self.in_force.report_rivals(record.rivals)
            if consumers := self._parts.get(io.CONSUMERS.name):
                nodes = with_cleared_draws(consumers, nodes)
            self.follow_norm(self._held_topics(nodes, is_sized))
        self._nodes = nodes
        return nodes

    def town(self) -> Town:
        """The town, each part of it as given, else as stored."""
        sheet, memory = self.layers.sheet(io.PATTERN, user_tables.PATTERN), self.memory
        quarters, consumers, watered = (
            self.table(io.QUARTERS),
            self.table(io.CONSUMERS),
            self.table(io.WATERED),
        )
        return Town(
            quarters,
            memory.consumers() if consumers is None else consumers,
            memory.watered() if watered is None else watered,
            memory.pattern() if sheet is None else user_tables.read_pattern(sheet, self._journal),
            memory.population(),
        )

    def catalogue(
        self, materials: Spellings = MATERIAL_SPELLINGS, name: str = io.CATALOGUE.name
    ) -> Catalogue | None:
        """The user's catalogue as given, else as stored under this name."""
        sheet = self.layers.sheet(io.CATALOGUE, user_tables.CATALOGUE)
        if sheet is None:
            return self.memory.catalogue(name)
        catalogue = user_tables.read_catalogue(sheet, materials, self._journal)
        if any(one.name == io.CATALOGUE.name for one in self._stores):
            self.memory.keep_catalogue(catalogue, name)
        return catalogue

    def pump(self) -> user_tables.PumpTable | None:
        sheet = self.layers.sheet(io.PUMP_CURVE, user_tables.PUMP)
        if sheet is not None:
            self.memory.keep_pump(user_tables.read_pump(sheet, self._journal))
        return self.memory.pump()
