"""The algorithms' inputs and outputs, each declared once. Their names are public."""

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from .. import columns
from ..base.table import Table

T = TypeVar("T", bound=Table)
LISTS = ("points", "lines", "polygons", "rasters")  # the kinds of input that take several layers


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    help: str
    kind: str = "table"  # or a geometry ("point", "line", "polygon", "any"), "raster", "text" ...
    optional: bool = True
    advanced: bool = False
    parent: str = ""  # the layer that a field belongs to
    file_types: tuple[str, ...] = ()  # of a file


@dataclass(frozen=True, kw_only=True)
class Layer(Input, Generic[T]):
    table: type[T]

    @property
    def may_be_a_table(self) -> bool:
        """Whether rows with no shapes can stand in for it."""
        return self.kind == "point" or issubclass(self.table, columns.Links | columns.Quarters)

    def required(self) -> "Layer[T]":
        return replace(self, optional=False)


@dataclass(frozen=True)
class Sink:
    name: str
    label: str
    table: type[Table]
    geometry: str  # "point", "line", "lines", "polygon" or "none"
    by_default: bool = True
    look: str = ""  # a style other than its table's own

    def on_request(self) -> "Sink":
        return replace(self, by_default=False)


@dataclass(frozen=True)
class Document:
    """A chart, a note or another program's file."""

    name: str
    label: str
    file_types: tuple[str, ...]
    by_default: bool = True
    needs_charts: bool = True


@dataclass(frozen=True)
class Value:
    name: str
    label: str
    kind: type = float
    may_be_empty: bool = False


PIPES = Layer(
    "PIPES",
    "Pipes",
    "The pipes' lines, or a table with from_node, to_node and length_set.",
    "line",
    optional=False,
    table=columns.Pipes,
)
NODES = Layer(
    "NODES",
    "Nodes",
    "Nodes with names or values of their own. Any other pipe end gets a new node.",
    "point",
    table=columns.Nodes,
)
SOURCES = Layer(
    "SOURCES",
    "Sources",
    "Each point makes its nearest node a source.",
    "point",
    table=columns.Sources,
)
SOURCE_POINT = Input(
    "SOURCE_POINT", "Source point", "A source picked on the map, beside any others.", "position"
)
DEM = Input("DEM", "Elevation raster (DEM)", "Ground heights, in band 1.", "raster")
TERRAINS = Input("TERRAINS", "Terrains", "Each raster is a variant of the ground.", "rasters")
CONTOURS = Layer(
    "CONTOURS",
    "Contours",
    "Give the ground wherever the DEM does not.",
    "line",
    table=columns.Contours,
)
CONTOUR_FIELD = Input(
    "CONTOUR_FIELD",
    "Contour height column",
    "When empty, a column with a usual name (elev, height ...) is used, or else the lines' Z.",
    "field",
    parent="CONTOURS",
)
SPOT_HEIGHTS = Layer(
    "SPOT_HEIGHTS",
    "Spot heights",
    "Points that give the ground by themselves, or refine the contours.",
    "point",
    advanced=True,
    table=columns.SpotHeights,
)
SPOT_FIELD = Input(
    "SPOT_FIELD",
    "Spot height column",
    "Found like the contours' when empty.",
    "field",
    advanced=True,
    parent="SPOT_HEIGHTS",
)
QUARTERS = Layer(
    "QUARTERS",
    "Quarters",
    "The land that people live on, or a table of its areas.",
    "polygon",
    table=columns.Quarters,
)
STREETS = Layer(
    "STREETS",
    "Streets",
    "Without quarters, the blocks between these centre lines are used.",
    "line",
    table=columns.Streets,
)
CONSUMERS = Layer(
    "CONSUMERS",
    "Large consumers",
    "Factories and the like; each draws at its nearest node, or at the one that it names.",
    "point",
    table=columns.Consumers,
)
BUILDINGS = Layer(
    "BUILDINGS",
    "Buildings",
    "Polygons or points, perhaps with people or storeys. With no quarters, streets or total they "
    "give the people.",
    "any",
    advanced=True,
    table=columns.Buildings,
)
HOMES_IN_A_FIRE = replace(BUILDINGS, help="Those that no hydrant reaches are listed.")
HOMES = replace(
    BUILDINGS,
    help="Polygons or points, perhaps with people or storeys. They stand in for quarters.",
    advanced=False,
)
WATERED = Layer(
    "WATERED",
    "Watered areas",
    "Streets and greenery as drawn, in place of a share of the quarters' area.",
    "polygon",
    advanced=True,
    table=columns.WateredAreas,
)
PATTERN = Input(
    "PATTERN",
    "Residents' hourly pattern",
    "A table with the columns hour and percent, in place of the norm's nearest pattern.",
    advanced=True,
)
CATALOGUE = Input(
    "CATALOGUE",
    "Pipe catalogue",
    "A table with the columns dn_mm, inner_mm and perhaps material, in place of the built-in one.",
    advanced=True,
)
ROUTE = Input(
    "ROUTE",
    "Route of the profile",
    "Node ids with commas between them. When empty, from the source to the dictating node.",
    "text",
)
PUMP_CURVE = Input(
    "PUMP_CURVE", "Pump's curve", "A table with the columns flow_ls, head_m and perhaps efficiency."
)
COLUMNS = Input(
    "COLUMNS",
    "Other column names",
    "Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing after = reads no column. Your "
    "codes go in braces: pipes.material=code {7: steel}.",
    "text",
    advanced=True,
)
FORGET = Input(
    "FORGET",
    "Stored settings to forget",
    "Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their defaults. A stored input, such as "
    "CONSUMERS, may be named too.",
    "text",
    advanced=True,
)

NORMS = Input(
    "NORMS",
    "Your own norms",
    "A file that replaces any of the norm's figures and tables. Copy the plugin's "
    "engine/norms/ukraine.csv and edit it. It is stored with the network.",
    "file",
    advanced=True,
    file_types=("csv", "txt", "xlsx", "ods"),
)
PRICES = Input(
    "PRICES",
    "Price list",
    "A table with the columns item, material, dn_mm and price, for both networks in one currency. "
    "Copy the plugin's engine/norms/prices.csv and edit it. It is stored with the network.",
    advanced=True,
)
VALVES = Layer(
    "VALVES",
    "Isolation valves",
    "Points on or near the pipes. A burst then shuts all that lies between the nearest ones.",
    "point",
    advanced=True,
    table=columns.Valves,
)
HYDRANTS = Layer(
    "HYDRANTS",
    "Hydrants",
    "Points on or near the pipes. Fires are then tried at each in turn.",
    "point",
    advanced=True,
    table=columns.Hydrants,
)
APPLICANTS = Layer(
    "APPLICANTS",
    "Applicants",
    "New buildings or quarters, as points or polygons, with people or peak_ls.",
    "any",
    table=columns.Applicants,
)
APPLICANT_POINT = Input(
    "APPLICANT_POINT", "Applicant's point", "One picked on the map, beside any others.", "position"
)
FITTINGS = (VALVES, HYDRANTS)
DRAWING = (PIPES, NODES, SOURCES, SOURCE_POINT)
TERRAIN = (DEM, CONTOURS, CONTOUR_FIELD, SPOT_HEIGHTS, SPOT_FIELD)
NETWORK = (PIPES, NODES.required())
ANY_NETWORK = (replace(PIPES, optional=True), NODES)
HOME_LAYERS = (QUARTERS, STREETS, BUILDINGS)  # any of which gives the people
TOWN = (CONSUMERS, WATERED, PATTERN)

SEWER_PIPES = Layer(
    "PIPES",
    "Sewers",
    "The sewers' lines, drawn either way.",
    "line",
    False,
    table=columns.SewerPipes,
)
SEWER_NODES = Layer(
    "NODES",
    "Manholes",
    "Nodes with names, heights or flows of their own.",
    "point",
    table=columns.SewerNodes,
)
OUTFALLS = Layer(
    "OUTFALLS",
    "Outfalls",
    "Each point makes its nearest node an outfall.",
    "point",
    table=columns.Outfalls,
)
OUTFALL_POINT = Input(
    "OUTFALL_POINT", "Outfall point", "An outfall picked on the map, beside any others.", "position"
)
SEWER_ROUTE = replace(
    ROUTE,
    help="Node ids with commas between them; one alone is followed down to its outfall. When "
    "empty, the longest way down.",
)
WATER_PIPES = Layer(
    "WATER_PIPES",
    "Water mains",
    "With dn_mm, and perhaps depth_m.",
    "line",
    table=columns.WaterMains,
)
UTILITIES = Layer(
    "UTILITIES",
    "Other utilities",
    "Gas, heating, power lines, rails, kerbs and ditches, each with its kind.",
    "line",
    table=columns.Utilities,
)
OBJECTS = Layer(
    "OBJECTS",
    "Trees and poles",
    "Points, each with its kind.",
    "point",
    table=columns.PointUtilities,
)
SEWER = (SEWER_PIPES, SEWER_NODES.required())
SEWER_PLAN = (
    *(SEWER_PIPES, SEWER_NODES, OUTFALLS, OUTFALL_POINT, QUARTERS),
    *(replace(STREETS, advanced=True), replace(HOMES, advanced=True), CONSUMERS, *TERRAIN),
)
SEWERS_BESIDE = (
    replace(
        SEWER_PIPES,
        name="SEWER_PIPES",
        help="A designed sewer, whose levels the mains must clear.",
        optional=True,
    ),
    replace(SEWER_NODES, name="SEWER_NODES", help="Those of that sewer."),
)
STREET_FILTER = Input(
    "STREET_FILTER",
    "Streets to use",
    "An expression, such as highway <> 'footway'. All of them when empty.",
    "expression",
    parent="STREETS",
)
AVOID = Layer(
    "AVOID", "Areas to avoid", "No new pipe enters them.", "polygon", table=columns.AvoidedAreas
)
SITE = (
    replace(STREETS.required(), help="Their centre lines."),
    *(STREET_FILTER, HOMES, QUARTERS, AVOID),
)
NEIGHBOURS = (WATER_PIPES, UTILITIES, OBJECTS)

OUTPUT_PIPES = Sink("OUTPUT_PIPES", "Pipes", columns.Pipes, "line")
OUTPUT_NODES = Sink("OUTPUT_NODES", "Nodes", columns.Nodes, "point")
OUTPUT_FINDINGS = Sink("OUTPUT_FINDINGS", "Findings", columns.Findings, "point")
CHART_TYPES = ("png", "svg", "pdf")
OUTPUT_QUARTERS = Sink("OUTPUT_QUARTERS", "Quarters", columns.Quarters, "polygon")
OUTPUT_HOURLY = Sink("OUTPUT_HOURLY", "Hourly demand", columns.HourlyDemand, "none")
OUTPUT_DEMAND = Sink("OUTPUT_DEMAND", "Demand summary", columns.DemandSummary, "none")
OUTPUT_LOOPS = Sink("OUTPUT_LOOPS", "Loops", columns.LoopOutlines, "polygon")
OUTPUT_ROUNDS = Sink("OUTPUT_ROUNDS", "Balancing table", columns.BalanceRounds, "none")
OUTPUT_ISOLINES = Sink("OUTPUT_ISOLINES", "Isolines", columns.Isolines, "line", by_default=False)
NETWORK_SINKS = (OUTPUT_PIPES, OUTPUT_NODES, OUTPUT_FINDINGS)
OUTPUT_IDS = Sink("OUTPUT_IDS", "Changed ids", columns.IdMapping, "none", by_default=False)
OUTPUT_PARTS = Sink("OUTPUT_PARTS", "Parts of the quarters", columns.QuarterParts, "polygon")
OUTPUT_WORKS = Sink("OUTPUT_WORKS", "Works on existing pipes", columns.Works, "line")
OUTPUT_SEGMENTS = Sink("OUTPUT_SEGMENTS", "Segments", columns.SegmentOutages, "lines")
OUTPUT_VALVE_SITES = Sink(
    "OUTPUT_VALVE_SITES", "Where a valve helps most", columns.ValveSites, "point"
)
OUTPUT_HYDRANTS = Sink("OUTPUT_HYDRANTS", "Hydrants' flows", columns.HydrantFlows, "point")
OUTPUT_UNREACHED = Sink(
    "OUTPUT_UNREACHED", "Out of the hydrants' reach", columns.Unreached, "polygon"
)
VALVE_SINKS, HYDRANT_SINKS = (
    (OUTPUT_SEGMENTS, OUTPUT_VALVE_SITES),
    (OUTPUT_HYDRANTS, OUTPUT_UNREACHED),
)
SEWER_SINKS = (
    replace(OUTPUT_PIPES, label="Sewers", table=columns.SewerPipes),
    replace(OUTPUT_NODES, label="Manholes", table=columns.SewerNodes),
    OUTPUT_FINDINGS,
)

REPORT_DOCX = Document("REPORT_DOCX", "Calculation note for Word", ("docx",), by_default=False)
NOTE_FILES = (
    Document("REPORT", "Calculation note", ("html",)),
    REPORT_DOCX,
    Document("REPORT_XLSX", "Workbook of the note's tables", ("xlsx",), by_default=False),
)
STEP_NOTE_FILES = tuple(replace(one, by_default=False) for one in NOTE_FILES)

SUMMARY = Value("SUMMARY", "Summary", str)
PEOPLE = Value("PEOPLE", "People")
PEAK_LS = Value("PEAK_LS", "Design flow, l/s")
DAY_M3 = Value("DAY_M3", "Peak day's demand, m³")
FIRE_LS = Value("FIRE_LS", "Fire flow, l/s")
DICTATING_NODE = Value("DICTATING_NODE", "Dictating node of the part with most demand", str)
SOURCE_HEAD_M = Value("SOURCE_HEAD_M", "Piezometric head at that part's main source, m")
PASSES = Value("PASSES", "0 if a case fails, else 1; empty if none could be checked", int, True)
MEAN_LS = Value("MEAN_LS", "Mean flow, l/s")
COST = Value("COST", "Cost")
WHOLE_COST = Value("WHOLE_COST", "Cost of the new pipes and equipment, and of the energy")
DIG_M3 = Value("DIG_M3", "Digging, m³")
LIFTS = Value("LIFTS", "Lift stations", int)
TRACE_VALUES = (
    Value("LENGTH_M", "Length laid out, m"),
    Value("BUILT_UP_M", "Length of the streets that people live by, m"),
    Value("STREETS_M", "Length of all the streets, m"),
    Value("SERVED_PERCENT", "Homes within reach of a pipe, %"),
    PEOPLE,
)
OUTFALL_VALUES = (MEAN_LS, PEAK_LS)
DEMAND_VALUES = (PEOPLE, PEAK_LS, DAY_M3, FIRE_LS)
HEAD_VALUES = (DICTATING_NODE, SOURCE_HEAD_M)
