# The package's functions, for editors and type checkers. scripts/reference.sh writes this file.

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict, type_check_only

from geopandas import GeoDataFrame
from pandas import DataFrame
from pyproj import CRS
from rasterio import DatasetReader
from shapely import Point

from .result import Result

File: TypeAlias = str | Path
Layer: TypeAlias = DataFrame | File
Layers: TypeAlias = Sequence[Layer] | Mapping[str, Layer]
Raster: TypeAlias = DatasetReader | File
Rasters: TypeAlias = Sequence[Raster] | Mapping[str, Raster]
Position: TypeAlias = Point | Sequence[float] | str
Crs: TypeAlias = CRS | str
Progress: TypeAlias = Callable[[float, str], object]

@type_check_only
class Network(TypedDict):
    pipes: Layer
    nodes: Layer

__all__ = [
    "designwater",
    "DesignwaterResult",
    "designsewer",
    "DesignsewerResult",
    "tracemains",
    "TracemainsResult",
    "tracesewers",
    "TracesewersResult",
    "placefittings",
    "PlacefittingsResult",
    "drawings",
    "DrawingsResult",
    "checkwater",
    "CheckwaterResult",
    "connectwater",
    "ConnectwaterResult",
    "connectsewer",
    "ConnectsewerResult",
    "blankassignment",
    "BlankassignmentResult",
    "coursework",
    "CourseworkResult",
    "checkwork",
    "CheckworkResult",
    "preparenetwork",
    "PreparenetworkResult",
    "quarters",
    "QuartersResult",
    "demand",
    "DemandResult",
    "allocatedemand",
    "AllocatedemandResult",
    "sizepipes",
    "SizepipesResult",
    "balance",
    "BalanceResult",
    "piezometry",
    "PiezometryResult",
    "enlargepipes",
    "EnlargepipesResult",
    "checkfire",
    "CheckfireResult",
    "checkfailures",
    "CheckfailuresResult",
    "checknight",
    "ChecknightResult",
    "tower",
    "TowerResult",
    "pumps",
    "PumpsResult",
    "simulateday",
    "SimulatedayResult",
    "energy",
    "EnergyResult",
    "comparevariants",
    "ComparevariantsResult",
    "pressurezones",
    "PressurezonesResult",
    "economicfactor",
    "EconomicfactorResult",
    "optimisediameters",
    "OptimisediametersResult",
    "sewerflows",
    "SewerflowsResult",
    "sewerprofile",
    "SewerprofileResult",
    "checkclearances",
    "CheckclearancesResult",
    "profile",
    "ProfileResult",
    "report",
    "ReportResult",
    "importinp",
    "ImportinpResult",
    "exportinp",
    "ExportinpResult",
    "importswmm",
    "ImportswmmResult",
    "exportswmm",
    "ExportswmmResult",
]

class DesignwaterResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    quarters: GeoDataFrame
    """Quarters."""
    isolines: GeoDataFrame
    """Isolines. Only if output_isolines is given."""
    loops: GeoDataFrame
    """Loops. Only if output_loops is given."""
    demand: DataFrame
    """Demand summary. Only if output_demand is given."""
    hourly: DataFrame
    """Hourly demand. Only if output_hourly is given."""
    rounds: DataFrame
    """Balancing table. Only if output_rounds is given."""
    works: GeoDataFrame
    """Works on existing pipes. Only if output_works is given."""
    segments: GeoDataFrame
    """Segments. Only if output_segments is given."""
    valve_sites: GeoDataFrame
    """Where a valve helps most. Only if output_valve_sites is given."""
    hydrants: GeoDataFrame
    """Hydrants' flows. Only if output_hydrants is given."""
    unreached: GeoDataFrame
    """Out of the hydrants' reach. Only if output_unreached is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    people: float
    """People."""
    peak_ls: float
    """Design flow, l/s."""
    day_m3: float
    """Peak day's demand, m³."""
    fire_ls: float
    """Fire flow, l/s."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    whole_cost: float
    """Cost of the new pipes and equipment, and of the energy."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_quarters: GeoDataFrame
    output_isolines: GeoDataFrame
    output_loops: GeoDataFrame
    output_demand: DataFrame
    output_hourly: DataFrame
    output_rounds: DataFrame
    output_works: GeoDataFrame
    output_segments: GeoDataFrame
    output_valve_sites: GeoDataFrame
    output_hydrants: GeoDataFrame
    output_unreached: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def designwater(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    sources: Layer | None = None,
    source_point: Position | None = None,
    quarters: Layer | None = None,
    streets: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    buildings: Layer | None = None,
    catalogue: Layer | None = None,
    route: str | None = None,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    total_ls: float | None = None,
    k_day: float | None = None,
    k_day_min: float | None = None,
    alpha_max: float | None = None,
    alpha_min: float | None = None,
    unaccounted_share: float | None = None,
    design_flow: Literal["sum_of_peaks", "peak_hour"] | int | None = None,
    street_share: float | None = None,
    green_share: float | None = None,
    street_l_m2: float | None = None,
    green_l_m2: float | None = None,
    waterings: float | None = None,
    watered_share: float | None = None,
    watering_k: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    allocation: Literal["length", "area", "buildings"] | int | None = None,
    frontage_m: float | None = None,
    sizing: Literal["economic", "velocity", "prices"] | int | None = None,
    economic_factor: float | None = None,
    small_v_ms: float | None = None,
    large_v_ms: float | None = None,
    min_dn_mm: float | None = None,
    link_ratio: float | None = None,
    keep_sizes: bool | None = None,
    material: Literal["cast_iron", "plastic", "asbestos_cement", "steel", "cast_iron_new", "steel_new", "concrete_pressed", "concrete_spun", "pvc_new", "ductile_new"] | int | None = None,
    law: Literal["norm", "table", "hw", "dw", "cm", "table_no_k"] | int | None = None,
    loss_factor: float | None = None,
    max_v_ms: float | None = None,
    method: Literal["newton", "lobachev", "andriyashev"] | int | None = None,
    misclosure: float | None = None,
    max_rounds: int | None = None,
    freeze_resistances: bool | None = None,
    viscosity: float | None = None,
    demand_model: Literal["fixed", "pressure_driven"] | int | None = None,
    no_demand_m: float | None = None,
    full_demand_m: float | None = None,
    demand_exponent: float | None = None,
    emitter_exponent: float | None = None,
    backflow: Literal["allowed", "barred"] | int | None = None,
    first_storey_m: float | None = None,
    per_storey_m: float | None = None,
    max_free_m: float | None = None,
    heads_at_homes: bool | None = None,
    enlarge: bool | None = None,
    check_fire: bool | None = None,
    check_failures: bool | None = None,
    check_night: bool | None = None,
    most_cases: int | None = None,
    fire_system: Literal["low_pressure", "high_pressure"] | int | None = None,
    fire_free_m: float | None = None,
    hose_m: float | None = None,
    storey_m: float | None = None,
    fire_pump_m: float | None = None,
    fire_spacing_m: float | None = None,
    failure_share: float | None = None,
    failure_free_m: float | None = None,
    most_cut_percent: float | None = None,
    repair_h: float | None = None,
    night_share: float | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    payback_years: float | None = None,
    depreciation_percent: float | None = None,
    k_hour: float | None = None,
    isoline_step_m: float | None = None,
    textbook: Literal["none", "dushkin", "martynov", "practicum"] | int | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_quarters: File | bool | None = None,
    output_isolines: File | bool | None = None,
    output_loops: File | bool | None = None,
    output_demand: File | bool | None = None,
    output_hourly: File | bool | None = None,
    output_rounds: File | bool | None = None,
    output_works: File | bool | None = None,
    output_segments: File | bool | None = None,
    output_valve_sites: File | bool | None = None,
    output_hydrants: File | bool | None = None,
    output_unreached: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> DesignwaterResult:
    """Design water network.

    Designs a water network from the town's plan in one run: it joins and measures the pipes, reads
    the ground, finds and allocates the demand, sizes and balances the network, and finds the head
    at every node. The calculation note shows the working.

    It needs pipes; a source; a DEM, contours or nodes with heights; and quarters, streets or a
    total demand. Everything else has a default.

    Pipes marked 'existing' stay as they are. Where one causes a failure, works on it are proposed.

    To change the design, edit the result and run again with it as the pipes and nodes. Your edits
    are kept, and so are the settings and the town, unless you give others.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        sources: Sources. Each point makes its nearest node a source.
        source_point: Source point. A source picked on the map, beside any others.
        quarters: Quarters. The land that people live on, or a table of its areas.
        streets: Streets. Without quarters, the blocks between these centre lines are used.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. With no quarters,
            streets or total they give the people.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        route: Route of the profile. Node ids with commas between them. When empty, from the source
            to the dictating node.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        total_ls: Total demand, l/s. Replaces the computed design flow. It includes the concentrated
            draws. From 0. Default: computed.
        k_day: Peak-day factor. Usually 1.1-1.3. From 1 to 5. Default: 1.2.
        k_day_min: Least-day factor. Against the mean day. From 0 to 1. Default: 0.8.
        alpha_max: Alpha max. Usually 1.2-1.4. From 1 to 5. Default: 1.3.
        alpha_min: Alpha min. Usually 0.4-0.6. From 0 to 1. Default: 0.5.
        unaccounted_share: Unaccounted. As a share of the residents' demand; usually 0.05-0.1. From
            0 to 1. Default: 0.05.
        design_flow: Design flow. Which computed flow the network is designed for. Default:
            'sum_of_peaks'.
        street_share: Streets' area. As a share of the quarters' area, if no streets are drawn. From
            0 to 10. Default: 0.15.
        green_share: Green area. As a share of the quarters' area, if none is drawn. From 0 to 10.
            Default: 0.08.
        street_l_m2: Street watering, l/m². Usually 0.3-0.4. From 0 to 100. Default: 0.3.
        green_l_m2: Green watering, l/m². Usually 3-4. From 0 to 100. Default: 4.
        waterings: Waterings a day. Of streets and greenery. From 0 to 24. Default: 2.
        watered_share: Share watered. Of the area, from the mains. From 0 to 1. Default: 0.1.
        watering_k: Watering's hourly factor. 4, or 2 in a large city. From 2 to 12. Default: 4.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        allocation: Allocate the demand. In proportion to the pipes' built-up length, or from each
            bit of a quarter or each building to its nearest pipe. Default: 'length'.
        frontage_m: Frontage reach, m. A side of a pipe is built up where a quarter lies within this
            distance. From 3 to 2000. Default: 50.
        sizing: Choose sizes. From the table of limiting economic flows, or as the least size within
            a velocity. Default: 'economic'.
        economic_factor: Economic factor. A higher one gives larger pipes. From 0.01 to 100.
            Default: the norm's; or half of it, if a design for the cases then costs less.
        small_v_ms: Velocity in small pipes, m/s. The most, when sizing small pipes by velocity;
            usually 0.7-1.2. From 0.1 to 20. Default: 1.2.
        large_v_ms: Velocity in large pipes, m/s. The most, when sizing large pipes by velocity;
            usually 1-1.5. From 0.1 to 20. Default: 1.5.
        min_dn_mm: Least size, mm. No pipe is sized below it. From 0. Default: 100.
        link_ratio: Least bore of a cross-link. As a share of the bore of the mains that it backs
            up; 0 turns the rule off. From 0 to 1. Default: 0.5.
        keep_sizes: Keep the stated sizes. Every size that you gave a pipe stays, as if it were
            locked. Default: False.
        material: Material. For pipes that have no material of their own. Default: plastic.
        law: Friction law. For pipes that have no law of their own. Default: the norm formula.
        loss_factor: Local loss factor. Multiplies the friction loss of pipes, other than conduits,
            that have no loss_k. From 1 to 10. Default: 1.
        max_v_ms: Greatest velocity, m/s. Sizing keeps below it, and a faster pipe is a finding.
            From 0.1 to 20. Default: 2.5.
        method: Balancing method. Newton is exact and fast. The two hand methods give the textbooks'
            tables. Default: 'newton'.
        misclosure: Accepted misclosure, m. A hand method stops when every loop is within it. From
            1e-09 to 10. Default: 0.5 for Lobachev-Cross, 0.01 for Andriyashev.
        max_rounds: Rounds. Stops a hand method after this many corrections, for stepping through
            it. From 0 to 1e+06. Default: until it settles.
        freeze_resistances: Keep the first round's resistances. As is done by hand. The flows then
            differ a little from the exact ones. Default: False.
        viscosity: Relative viscosity. Against water at 20 °C. Only Darcy-Weisbach uses it. From
            1e-09 to 1e+06. Default: 1.
        demand_model: Demand model. Pressure-driven, a node that is short of pressure gets only a
            part of its draw. Default: fixed.
        no_demand_m: Free head that gives no water, m. When pressure-driven. From 0. Default: 0.
        full_demand_m: Free head that gives the whole draw, m. When pressure-driven. From 0.001.
            Default: 10.
        demand_exponent: Exponent of pressure-driven demand. The draw grows with this power of the
            pressure. From 0.05 to 5. Default: 0.5.
        emitter_exponent: Exponent of emitters. An emitter gives emitter_k times this power of the
            free head. From 0.05 to 5. Default: 0.5.
        backflow: Backflow through emitters. EPANET allows it unless told otherwise. Default:
            allowed.
        first_storey_m: Free head for one storey, m. Required at a node. From 0 to 500. Default: 10.
        per_storey_m: Free head per further storey, m. Added to that. From 0 to 50. Default: 4.
        max_free_m: Greatest free head, m. A consumer's node over it is a finding. From 0. Default:
            60.
        heads_at_homes: Count the ground under the homes. And along the pipes. Otherwise only the
            nodes' ground counts, as in the textbooks. Default: True.
        enlarge: Enlarge pipes until the cases pass. Otherwise the cases are only checked. Default:
            True.
        check_fire: Design for fires. On top of the peak hour, anywhere in the town. Default: True.
        check_failures: Design for a burst pipe. With each pipe shut in turn. Default: True.
        check_night: Check the night. For heads over the limit. Default: True.
        most_cases: Most fires, and most bursts, to try. Only those that an estimate ranks worst are
            then tried, and the verdict says so. From 1. Default: all.
        fire_system: Fire system. At high pressure the node of a fire needs its buildings' height
            and the hose's head. Default: 'low_pressure'.
        fire_free_m: Free head in a fire, m. At every node that serves anybody. From 0 to 500.
            Default: 10.
        hose_m: Head for a hose, m. Above the roof, at high pressure. From 0 to 500. Default: 28.
        storey_m: Height of a storey, m. For the roof. From 0 to 50. Default: 3.
        fire_pump_m: Head that fire pumps add, m. To the sources' ordinary head, in a fire. From 0
            to 1000. Default: none; at high pressure, what is needed.
        fire_spacing_m: Least distance between fires, m. When they are placed automatically. From 0.
            Default: 400.
        failure_share: Share of the demand after a burst. With any one pipe shut. From 0 to 1.
            Default: 0.7.
        failure_free_m: Free head after a burst, m. At every node that serves anybody. From 0 to
            500. Default: 10.
        most_cut_percent: Demand that one burst may cut off, %. More fails the case. 100 accepts a
            branched network, and the note records that. From 0 to 100. Default: 5.
        repair_h: A repair lasts, h. A tank beyond a burst must hold the water for this long. From
            0.1 to 240. Default: 8.
        night_share: Share of the demand at night. The least hour's demand against the design flow.
            From 0 to 1. Default: by the least-day and least-hour factors.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        payback_years: Payback time, years. For the economic factor. From 0.1. Default: 6.7.
        depreciation_percent: Depreciation, %. A year, with repairs. From 0 to 100. Default: 15.
        k_hour: Hourly factor. For the economic factor. From 1 to 10. Default: by the town's people.
        isoline_step_m: Isoline step, m. For both the head and the free head. From 0.001 to 1000.
            Default: a round step for each.
        textbook: Textbook. For course work. It sets the book's own factors, pipes and method, sizes
            for the peak hour alone, and writes the Word note by DSTU 3008. Your own settings come
            first. Default: 'none'.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_quarters: Quarters. A path writes it; False leaves it out.
        output_isolines: Isolines. A path writes it; True makes it without a file.
        output_loops: Loops. A path writes it; True makes it without a file.
        output_demand: Demand summary. A path writes it; True makes it without a file.
        output_hourly: Hourly demand. A path writes it; True makes it without a file.
        output_rounds: Balancing table. A path writes it; True makes it without a file.
        output_works: Works on existing pipes. A path writes it; True makes it without a file.
        output_segments: Segments. A path writes it; True makes it without a file.
        output_valve_sites: Where a valve helps most. A path writes it; True makes it without a
            file.
        output_hydrants: Hydrants' flows. A path writes it; True makes it without a file.
        output_unreached: Out of the hydrants' reach. A path writes it; True makes it without a
            file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        quarters: Quarters.
        isolines: Isolines. Only if output_isolines is given.
        loops: Loops. Only if output_loops is given.
        demand: Demand summary. Only if output_demand is given.
        hourly: Hourly demand. Only if output_hourly is given.
        rounds: Balancing table. Only if output_rounds is given.
        works: Works on existing pipes. Only if output_works is given.
        segments: Segments. Only if output_segments is given.
        valve_sites: Where a valve helps most. Only if output_valve_sites is given.
        hydrants: Hydrants' flows. Only if output_hydrants is given.
        unreached: Out of the hydrants' reach. Only if output_unreached is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        people: People.
        peak_ls: Design flow, l/s.
        day_m3: Peak day's demand, m³.
        fire_ls: Fire flow, l/s.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        whole_cost: Cost of the new pipes and equipment, and of the energy.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class DesignsewerResult(Result):
    pipes: GeoDataFrame
    """Sewers."""
    nodes: GeoDataFrame
    """Manholes."""
    findings: GeoDataFrame
    """Findings."""
    parts: GeoDataFrame
    """Parts of the quarters."""
    output_lifts: GeoDataFrame
    """Lift stations. Only if output_lifts is given."""
    quarters: GeoDataFrame
    """Quarters. Only if output_quarters is given."""
    works: GeoDataFrame
    """Works on existing pipes. Only if output_works is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    mean_ls: float
    """Mean flow, l/s."""
    peak_ls: float
    """Design flow, l/s."""
    cost: float
    """Cost."""
    dig_m3: float
    """Digging, m³."""
    lifts: int
    """Lift stations."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_parts: GeoDataFrame
    output_quarters: GeoDataFrame
    output_works: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def designsewer(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    outfalls: Layer | None = None,
    outfall_point: Position | None = None,
    quarters: Layer | None = None,
    streets: Layer | None = None,
    buildings: Layer | None = None,
    consumers: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    catalogue: Layer | None = None,
    route: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    drainage: Literal["all_sides", "low_side"] | int | None = None,
    sewer_unaccounted: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    laying: Literal["least_cost", "textbook"] | int | None = None,
    manhole_spacing_m: float | None = None,
    straight_within_m: float | None = None,
    sewer_material: Literal["plastic", "pvc", "polypropylene", "ceramic", "concrete", "asbestos_cement", "cast_iron", "steel"] | int | None = None,
    sewer_law: Literal["fedorov", "manning", "table"] | int | None = None,
    manning_n: float | None = None,
    justified_slopes: bool | None = None,
    max_slope: float | None = None,
    kept_v_ms: float | None = None,
    turn_xi: float | None = None,
    main_v_ms: float | None = None,
    daily_rain_mm: float | None = None,
    frost_m: float | None = None,
    min_cover_m: float | None = None,
    soil: Literal["dry", "wet", "rock"] | int | None = None,
    max_depth_m: float | None = None,
    yard_depth_m: float | None = None,
    yard_length_m: float | None = None,
    sewer_price: float | None = None,
    dig_price: float | None = None,
    manhole_price: float | None = None,
    drop_price: float | None = None,
    station_price: float | None = None,
    station_ls_price: float | None = None,
    lift_price: float | None = None,
    textbook: Literal["none", "dushkin", "martynov", "practicum"] | int | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_parts: File | bool | None = None,
    output_lifts: File | bool | None = None,
    output_quarters: File | bool | None = None,
    output_works: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> DesignsewerResult:
    """Design sewer.

    Designs gravity sewers from the town's plan in one run: flows, manholes, sizes, slopes, levels,
    drops, and lift stations with their pressure mains. By default they are chosen over each whole
    tree for the least cost. The calculation note shows the working.

    It needs lines; an outfall; a DEM, contours or nodes with heights; and quarters, streets or
    flows at the nodes. Everything else has a default.

    A pipe that has dn_mm, inv_up_m and inv_dn_m of your own is checked, not designed, so the same
    run checks an existing sewer or extends one. Its splits and overflows are kept. Mark it
    'existing' to leave it out of the bill. To change a design, edit the result and run again.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        outfalls: Outfalls. Each point makes its nearest node an outfall.
        outfall_point: Outfall point. An outfall picked on the map, beside any others.
        quarters: Quarters. The land that people live on, or a table of its areas.
        streets: Streets. Without quarters, the blocks between these centre lines are used.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. They stand in for
            quarters.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        route: Route of the profile. Node ids with commas between them; one alone is followed down
            to its outfall. When empty, the longest way down.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        drainage: Quarters drain. Each part to its nearest reach, or the whole quarter to the lowest
            reach beside it. Default: 'all_sides'.
        sewer_unaccounted: Unaccounted sewage. As a share of the quarters' flow. From 0 to 1.
            Default: 0.05.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        laying: Sizes and slopes. How they are chosen. Default: 'least_cost'.
        manhole_spacing_m: Manhole spacing, m. The most allowed. From 5 to 1000. Default: by the
            pipe's size.
        straight_within_m: Straight within, m. A line that strays less than this is laid straight.
            Any other bend gets a manhole. From 0.001 to 20. Default: 0.1.
        sewer_material: Material. For sewers that have no material of their own. Default: plastic.
        sewer_law: Law of part-full flow. For every sewer. Default: 'fedorov'.
        manning_n: Manning's n. For that law. From 0.005 to 0.05. Default: 0.014.
        justified_slopes: Flatter small pipes. Allows the norm's slopes for justified cases, such as
            0.005 at 200 mm. Default: False.
        max_slope: Greatest slope. Steeper ground gets drop manholes. From 0.02 to 1. Default: 0.15.
        kept_v_ms: Velocity that is kept, m/s. A pipe is no slower than the one before it, up to
            this velocity. 0 lifts the rule. From 0 to 4. Default: 1.
        turn_xi: Loss coefficient of a turn. At a right angle or a junction, in large sewers. From 0
            to 5. Default: 0.3.
        main_v_ms: Velocity in pressure mains, m/s. The most allowed. From 0.7 to 4. Default: 1.5.
        daily_rain_mm: Greatest rain in a day, mm. It sets the rain and ground water that leak in. 0
            counts none. From 0 to 2000. Default: 70.
        frost_m: Frost depth, m. Sets the least depth. From 0 to 4. Default: 1.2.
        min_cover_m: Least cover, m. Over the crown. From 0 to 3. Default: 0.7.
        soil: Soil. Sets the greatest depth, past which sewage is lifted. Default: 'dry'.
        max_depth_m: Greatest depth, m. To the invert. From 2 to 50. Default: by the soil.
        yard_depth_m: Yard sewer's start depth, m. Sets the depth of head manholes. From 0 to 5.
            Default: 0.9.
        yard_length_m: Yard sewer's length, m. For head manholes with no yard_m. From 0 to 500.
            Default: 50.
        sewer_price: Price of a metre of 1 m sewer. A size that no catalogue prices then costs this
            times a power of its bore in metres. From 0. Default: by the price list.
        dig_price: Price of digging a m³. With backfill. From 0. Default: 25.
        manhole_price: Price of a manhole. For each metre of its depth. From 0. Default: 150.
        drop_price: Price of a drop. Added to its manhole's. A step too low to be a drop costs its
            share of this. From 0. Default: 300.
        station_price: Price of a lift station. However small it is. From 0. Default: 60000.
        station_ls_price: Price of a station's l/s. Added for its design flow. From 0. Default:
            1000.
        lift_price: Price of lifting. Of a mean l/s by one metre, over the sewer's life. From 0.
            Default: 280.
        textbook: Textbook. For course work. It sets the book's own factors, pipes and method, sizes
            for the peak hour alone, and writes the Word note by DSTU 3008. Your own settings come
            first. Default: 'none'.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Sewers. A path writes it; False leaves it out.
        output_nodes: Manholes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_parts: Parts of the quarters. A path writes it; False leaves it out.
        output_lifts: Lift stations. A path writes it; True makes it without a file.
        output_quarters: Quarters. A path writes it; True makes it without a file.
        output_works: Works on existing pipes. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Sewers.
        nodes: Manholes.
        findings: Findings.
        parts: Parts of the quarters.
        output_lifts: Lift stations. Only if output_lifts is given.
        quarters: Quarters. Only if output_quarters is given.
        works: Works on existing pipes. Only if output_works is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        mean_ls: Mean flow, l/s.
        peak_ls: Design flow, l/s.
        cost: Cost.
        dig_m3: Digging, m³.
        lifts: Lift stations.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class TracemainsResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    quarters: GeoDataFrame
    """Quarters."""
    length_m: float
    """Length laid out, m."""
    built_up_m: float
    """Length of the streets that people live by, m."""
    streets_m: float
    """Length of all the streets, m."""
    served_percent: float
    """Homes within reach of a pipe, %."""
    people: float
    """People."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_quarters: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def tracemains(
    *,
    streets: Layer,
    street_filter: str | None = None,
    buildings: Layer | None = None,
    quarters: Layer | None = None,
    avoid: Layer | None = None,
    sources: Layer | None = None,
    source_point: Position | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    pipes: Layer | None = None,
    nodes: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    main_spacing_m: float | None = None,
    link_spacing_m: float | None = None,
    distribution: bool | None = None,
    most_cut_percent: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    street_gap_m: float | None = None,
    straighten_m: float | None = None,
    most_m_per_person: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_quarters: File | bool | None = None,
    progress: Progress | None = None,
) -> TracemainsResult:
    """Lay out water mains.

    Lays out a first network of water mains along the streets. Long mains run from the sources
    through the built-up land, and cross-links close them into loops, so that no single burst cuts
    off many people wherever the streets allow. Roads that serve nobody are left out.

    It needs streets, a source, and buildings or quarters. Streets join where they cross, but not on
    bridges or in tunnels. Paths and highways are used only where they help much. The terrain puts
    nodes on the high and low points.

    Given existing pipes, it extends them, and lays nothing in a street that has one.

    Edit the result as you wish, and give it with its quarters to Design water network.

    A setting that is left out is as stored with the network, else its default.

    Args:
        streets: Streets. Their centre lines.
        street_filter: Streets to use. An expression, such as highway <> 'footway'. All of them when
            empty.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. They stand in for
            quarters.
        quarters: Quarters. The land that people live on, or a table of its areas.
        avoid: Areas to avoid. No new pipe enters them.
        sources: Sources. Each point makes its nearest node a source.
        source_point: Source point. A source picked on the map, beside any others.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        pipes: Existing pipes. They are kept and count as mains. Those with sizes are marked as
            existing.
        nodes: Existing nodes. Nodes with names or values of their own. Any other pipe end gets a
            new node.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        main_spacing_m: Spacing of mains, m. Homes lie within half of this from a main. Usually
            300-600. From 20 to 5000. Default: 300.
        link_spacing_m: Spacing of cross-links, m. The length of a usual loop. Usually 400-1000.
            From 20 to 20000. Default: 700.
        distribution: Distribution lines. Also lays a pipe in every street that people live by.
            Default: False.
        most_cut_percent: People that one burst may cut off, %. A dead end that feeds more is closed
            into a loop, wherever the streets allow. From 0 to 100. Default: 5.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        street_gap_m: Gap between streets, m. A street that stops this close to another may be
            joined to it. From 0 to 500. Default: 10.
        straighten_m: Straighten within, m. How far a pipe may stray from a street's line. From 0 to
            20. Default: 2.
        most_m_per_person: Pipe worth laying for a person, m. Outlying buildings that need more are
            left out and listed, while 97 % of all are served. From 0.1. Default: 30.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_quarters: Quarters. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        quarters: Quarters.
        length_m: Length laid out, m.
        built_up_m: Length of the streets that people live by, m.
        streets_m: Length of all the streets, m.
        served_percent: Homes within reach of a pipe, %.
        people: People.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class TracesewersResult(Result):
    pipes: GeoDataFrame
    """Sewers."""
    nodes: GeoDataFrame
    """Manholes."""
    findings: GeoDataFrame
    """Findings."""
    quarters: GeoDataFrame
    """Quarters."""
    basins: GeoDataFrame
    """Basins."""
    length_m: float
    """Length laid out, m."""
    built_up_m: float
    """Length of the streets that people live by, m."""
    streets_m: float
    """Length of all the streets, m."""
    served_percent: float
    """Homes within reach of a pipe, %."""
    people: float
    """People."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_quarters: GeoDataFrame
    output_basins: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def tracesewers(
    *,
    streets: Layer,
    street_filter: str | None = None,
    buildings: Layer | None = None,
    quarters: Layer | None = None,
    avoid: Layer | None = None,
    outfalls: Layer | None = None,
    outfall_point: Position | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    pipes: Layer | None = None,
    nodes: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    tracing: Literal["terrain", "shortest"] | int | None = None,
    sewer_reach_m: float | None = None,
    open_land: bool | None = None,
    least_lift_people: float | None = None,
    frost_m: float | None = None,
    min_cover_m: float | None = None,
    soil: Literal["dry", "wet", "rock"] | int | None = None,
    max_depth_m: float | None = None,
    yard_depth_m: float | None = None,
    yard_length_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    street_gap_m: float | None = None,
    straighten_m: float | None = None,
    most_m_per_person: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_quarters: File | bool | None = None,
    output_basins: File | bool | None = None,
    progress: Progress | None = None,
) -> TracesewersResult:
    """Lay out sewers.

    Lays out a first tree of sewers along the streets that people live by, following the ground so
    as to dig little and lift seldom. A basin that cannot drain by gravity gets a lift station at
    its foot, and a pressure main to the crest.

    It needs streets, terrain, and buildings or quarters. With no outfall, it suggests one for each
    separate town. Streets join where they cross, but not on bridges or in tunnels.

    Given existing sewers, it runs the new ones into them, and lays nothing in a street that has
    one.

    Edit the result as you wish, and give it with its quarters to Design sewer.

    A setting that is left out is as stored with the network, else its default.

    Args:
        streets: Streets. Their centre lines.
        street_filter: Streets to use. An expression, such as highway <> 'footway'. All of them when
            empty.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. They stand in for
            quarters.
        quarters: Quarters. The land that people live on, or a table of its areas.
        avoid: Areas to avoid. No new pipe enters them.
        outfalls: Outfalls. Each point makes its nearest node an outfall.
        outfall_point: Outfall point. An outfall picked on the map, beside any others.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        pipes: Existing sewers. They are kept, and new sewers run into them. Those with sizes are
            marked as existing.
        nodes: Existing manholes. Nodes with names, heights or flows of their own.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        tracing: Routes. How the way to the outfalls is chosen. Default: 'terrain'.
        sewer_reach_m: Reach of a sewer, m. A building farther than this from any street is not
            served. From 10 to 2000. Default: 150.
        open_land: Cross open land. Where that spares a lift station, a sewer may leave the streets.
            It keeps clear of buildings and quarters. Default: True.
        least_lift_people: Fewest people for a station. Fewer, in buildings in a hollow, get no
            sewer and are listed. From 0. Default: 40.
        frost_m: Frost depth, m. Sets the least depth. From 0 to 4. Default: 1.2.
        min_cover_m: Least cover, m. Over the crown. From 0 to 3. Default: 0.7.
        soil: Soil. Sets the greatest depth, past which sewage is lifted. Default: 'dry'.
        max_depth_m: Greatest depth, m. To the invert. From 2 to 50. Default: by the soil.
        yard_depth_m: Yard sewer's start depth, m. Sets the depth of head manholes. From 0 to 5.
            Default: 0.9.
        yard_length_m: Yard sewer's length, m. For head manholes with no yard_m. From 0 to 500.
            Default: 50.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        street_gap_m: Gap between streets, m. A street that stops this close to another may be
            joined to it. From 0 to 500. Default: 10.
        straighten_m: Straighten within, m. How far a pipe may stray from a street's line. From 0 to
            20. Default: 2.
        most_m_per_person: Pipe worth laying for a person, m. Outlying buildings that need more are
            left out and listed, while 97 % of all are served. From 0.1. Default: 30.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Sewers. A path writes it; False leaves it out.
        output_nodes: Manholes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_quarters: Quarters. A path writes it; False leaves it out.
        output_basins: Basins. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Sewers.
        nodes: Manholes.
        findings: Findings.
        quarters: Quarters.
        basins: Basins.
        length_m: Length laid out, m.
        built_up_m: Length of the streets that people live by, m.
        streets_m: Length of all the streets, m.
        served_percent: Homes within reach of a pipe, %.
        people: People.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class PlacefittingsResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    fittings: GeoDataFrame
    """Fittings."""
    crossings: GeoDataFrame
    """Crossings. Only if output_crossings is given."""
    segments: GeoDataFrame
    """Segments. Only if output_segments is given."""
    hydrants: GeoDataFrame
    """Hydrants' flows. Only if output_hydrants is given."""
    unreached: GeoDataFrame
    """Out of the hydrants' reach. Only if output_unreached is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_fittings: GeoDataFrame
    output_crossings: GeoDataFrame
    output_segments: GeoDataFrame
    output_hydrants: GeoDataFrame
    output_unreached: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def placefittings(
    *,
    pipes: Layer,
    nodes: Layer,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    sewer_pipes: Layer | None = None,
    sewer_nodes: Layer | None = None,
    utilities: Layer | None = None,
    buildings: Layer | None = None,
    quarters: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    frost_m: float | None = None,
    permeable: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_fittings: File | bool | None = None,
    output_crossings: File | bool | None = None,
    output_segments: File | bool | None = None,
    output_hydrants: File | bool | None = None,
    output_unreached: File | bool | None = None,
    progress: Progress | None = None,
) -> PlacefittingsResult:
    """Place fittings.

    Places the fittings of a designed water network: hydrants at their spacing, the fewest valves
    that keep each repair within its limits, air valves at the mains' high points, and a washout at
    the low point of each repair section. Your own valves and hydrants are kept.

    The mains lie below the frost and clear of what they cross, so give the terrain, and any sewers
    and other utilities. A traced main that is too near to a sewer is moved aside. The network then
    stores its valves and hydrants, and is judged with them.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        sewer_pipes: Sewers. A designed sewer, whose levels the mains must clear.
        sewer_nodes: Manholes. Those of that sewer.
        utilities: Other utilities. Gas, heating, power lines, rails, kerbs and ditches, each with
            its kind.
        buildings: Buildings. The hydrants must reach them.
        quarters: Quarters. The hydrants must reach them.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        frost_m: Frost depth, m. Mains lie below it. From 0 to 4. Default: 1.2.
        permeable: Permeable ground. Sand or gravel, which needs greater distances and longer
            casings than clay. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_fittings: Fittings. A path writes it; False leaves it out.
        output_crossings: Crossings. A path writes it; True makes it without a file.
        output_segments: Segments. A path writes it; True makes it without a file.
        output_hydrants: Hydrants' flows. A path writes it; True makes it without a file.
        output_unreached: Out of the hydrants' reach. A path writes it; True makes it without a
            file.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        fittings: Fittings.
        crossings: Crossings. Only if output_crossings is given.
        segments: Segments. Only if output_segments is given.
        hydrants: Hydrants' flows. Only if output_hydrants is given.
        unreached: Out of the hydrants' reach. Only if output_unreached is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class DrawingsResult(Result):
    sheets: GeoDataFrame
    """Outlines of the plan's sheets. Only if output_sheets is given."""
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    output: Path
    """Sheets. Only if its path is given."""
    dxf: Path
    """Plan for CAD. Only if its path is given."""
    xlsx: Path
    """Priced specification. Only if its path is given."""
    cost: float
    """Cost."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_sheets: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def drawings(
    *,
    pipes: Layer | None = None,
    nodes: Layer | None = None,
    fittings: Layer | None = None,
    sewer_pipes: Layer | None = None,
    sewer_nodes: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    streets: Layer | None = None,
    buildings: Layer | None = None,
    quarters: Layer | None = None,
    utilities: Layer | None = None,
    title: str | None = None,
    standards: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    plan_scale: int | None = None,
    frost_m: float | None = None,
    permeable: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_sheets: File | bool | None = None,
    output_findings: File | bool | None = None,
    output: File | None = None,
    output_dxf: File | None = None,
    output_xlsx: File | None = None,
    progress: Progress | None = None,
) -> DrawingsResult:
    """Drawings and specification.

    Draws the sheets of a designed water network, a designed sewer, or both: plans with every pipe
    and node labelled, profiles of all the mains and collectors, the details of the nodes, the
    tables of chambers and manholes, and the specification.

    It writes them as one PDF of A2 sheets, the plan as a DXF in its own coordinates, and the
    specification as a priced workbook. A design that fails a check says so on every sheet.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. Of a designed water network, or of a sewer alone.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        fittings: Fittings. From Place fittings, with any edits of yours. When empty, they are
            placed now.
        sewer_pipes: Sewers. A designed sewer, whose levels the mains must clear.
        sewer_nodes: Manholes. Those of that sewer.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        streets: Streets. Drawn under the pipes. The profiles give their name and surface.
        buildings: Buildings. Drawn under the pipes. The hydrants must reach them.
        quarters: Quarters. Drawn under the pipes. The hydrants must reach them.
        utilities: Other utilities. Gas, heating, power lines, rails, kerbs and ditches, each with
            its kind.
        title: Name of the project. For the title blocks.
        standards: Standards. Such as 'plastic=DSTU EN 12201-2; valve=DSTU EN 1074-2', in place of
            the European ones.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        plan_scale: Scale of the plans. 2000 means 1:2000. From 100 to 25000. Default: so that the
            labels have room.
        frost_m: Frost depth, m. Mains lie below it. From 0 to 4. Default: 1.2.
        permeable: Permeable ground. Sand or gravel, which needs greater distances and longer
            casings than clay. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_sheets: Outlines of the plan's sheets. A path writes it; True makes it without a
            file.
        output_findings: Findings. A path writes it; True makes it without a file.
        output: Sheets. Written only if given a path: pdf.
        output_dxf: Plan for CAD. Written only if given a path: dxf.
        output_xlsx: Priced specification. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        sheets: Outlines of the plan's sheets. Only if output_sheets is given.
        findings: Findings. Only if output_findings is given.
        output: Sheets. Only if its path is given.
        dxf: Plan for CAD. Only if its path is given.
        xlsx: Priced specification. Only if its path is given.
        cost: Cost.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CheckwaterResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    segments: GeoDataFrame
    """Segments."""
    valve_sites: GeoDataFrame
    """Where a valve helps most."""
    hydrants: GeoDataFrame
    """Hydrants' flows."""
    unreached: GeoDataFrame
    """Out of the hydrants' reach."""
    works: GeoDataFrame
    """Works on existing pipes."""
    quarters: GeoDataFrame
    """Quarters. Only if output_quarters is given."""
    demand: DataFrame
    """Demand summary. Only if output_demand is given."""
    isolines: GeoDataFrame
    """Isolines. Only if output_isolines is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    people: float
    """People."""
    peak_ls: float
    """Design flow, l/s."""
    day_m3: float
    """Peak day's demand, m³."""
    fire_ls: float
    """Fire flow, l/s."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_segments: GeoDataFrame
    output_valve_sites: GeoDataFrame
    output_hydrants: GeoDataFrame
    output_unreached: GeoDataFrame
    output_works: GeoDataFrame
    output_quarters: GeoDataFrame
    output_demand: DataFrame
    output_isolines: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checkwater(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    sources: Layer | None = None,
    source_point: Position | None = None,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    quarters: Layer | None = None,
    streets: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    buildings: Layer | None = None,
    catalogue: Layer | None = None,
    route: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    total_ls: float | None = None,
    k_day: float | None = None,
    k_day_min: float | None = None,
    alpha_max: float | None = None,
    alpha_min: float | None = None,
    unaccounted_share: float | None = None,
    design_flow: Literal["sum_of_peaks", "peak_hour"] | int | None = None,
    street_share: float | None = None,
    green_share: float | None = None,
    street_l_m2: float | None = None,
    green_l_m2: float | None = None,
    waterings: float | None = None,
    watered_share: float | None = None,
    watering_k: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    allocation: Literal["length", "area", "buildings"] | int | None = None,
    frontage_m: float | None = None,
    material: Literal["cast_iron", "plastic", "asbestos_cement", "steel", "cast_iron_new", "steel_new", "concrete_pressed", "concrete_spun", "pvc_new", "ductile_new"] | int | None = None,
    law: Literal["norm", "table", "hw", "dw", "cm", "table_no_k"] | int | None = None,
    loss_factor: float | None = None,
    max_v_ms: float | None = None,
    method: Literal["newton", "lobachev", "andriyashev"] | int | None = None,
    misclosure: float | None = None,
    max_rounds: int | None = None,
    freeze_resistances: bool | None = None,
    viscosity: float | None = None,
    demand_model: Literal["fixed", "pressure_driven"] | int | None = None,
    no_demand_m: float | None = None,
    full_demand_m: float | None = None,
    demand_exponent: float | None = None,
    emitter_exponent: float | None = None,
    backflow: Literal["allowed", "barred"] | int | None = None,
    first_storey_m: float | None = None,
    per_storey_m: float | None = None,
    max_free_m: float | None = None,
    heads_at_homes: bool | None = None,
    check_fire: bool | None = None,
    check_failures: bool | None = None,
    check_night: bool | None = None,
    most_cases: int | None = None,
    fire_system: Literal["low_pressure", "high_pressure"] | int | None = None,
    fire_free_m: float | None = None,
    hose_m: float | None = None,
    storey_m: float | None = None,
    fire_pump_m: float | None = None,
    fire_spacing_m: float | None = None,
    failure_share: float | None = None,
    failure_free_m: float | None = None,
    most_cut_percent: float | None = None,
    repair_h: float | None = None,
    night_share: float | None = None,
    isoline_step_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_segments: File | bool | None = None,
    output_valve_sites: File | bool | None = None,
    output_hydrants: File | bool | None = None,
    output_unreached: File | bool | None = None,
    output_works: File | bool | None = None,
    output_quarters: File | bool | None = None,
    output_demand: File | bool | None = None,
    output_isolines: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> CheckwaterResult:
    """Check water network.

    Checks a water network as it is, in the peak hour, in a fire at each hydrant, with each segment
    between valves shut, and at night. It changes no pipe. The calculation note shows the working.

    It needs pipes with their sizes; a source with its head; the ground; and quarters, buildings or
    draws at the nodes. An imported model has all of these. Give the valves and the hydrants too, or
    a burst is taken to shut one pipe, and fires are tried at the nodes.

    Where an existing pipe causes a failure, a layer of works proposes its replacement or a second
    pipe beside it. Other layers show who each repair cuts off, and where one more valve helps most.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        sources: Sources. Each point makes its nearest node a source.
        source_point: Source point. A source picked on the map, beside any others.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        quarters: Quarters. The land that people live on, or a table of its areas.
        streets: Streets. Without quarters, the blocks between these centre lines are used.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. With no quarters,
            streets or total they give the people.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        route: Route of the profile. Node ids with commas between them. When empty, from the source
            to the dictating node.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        total_ls: Total demand, l/s. Replaces the computed design flow. It includes the concentrated
            draws. From 0. Default: computed.
        k_day: Peak-day factor. Usually 1.1-1.3. From 1 to 5. Default: 1.2.
        k_day_min: Least-day factor. Against the mean day. From 0 to 1. Default: 0.8.
        alpha_max: Alpha max. Usually 1.2-1.4. From 1 to 5. Default: 1.3.
        alpha_min: Alpha min. Usually 0.4-0.6. From 0 to 1. Default: 0.5.
        unaccounted_share: Unaccounted. As a share of the residents' demand; usually 0.05-0.1. From
            0 to 1. Default: 0.05.
        design_flow: Design flow. Which computed flow the network is designed for. Default:
            'sum_of_peaks'.
        street_share: Streets' area. As a share of the quarters' area, if no streets are drawn. From
            0 to 10. Default: 0.15.
        green_share: Green area. As a share of the quarters' area, if none is drawn. From 0 to 10.
            Default: 0.08.
        street_l_m2: Street watering, l/m². Usually 0.3-0.4. From 0 to 100. Default: 0.3.
        green_l_m2: Green watering, l/m². Usually 3-4. From 0 to 100. Default: 4.
        waterings: Waterings a day. Of streets and greenery. From 0 to 24. Default: 2.
        watered_share: Share watered. Of the area, from the mains. From 0 to 1. Default: 0.1.
        watering_k: Watering's hourly factor. 4, or 2 in a large city. From 2 to 12. Default: 4.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        allocation: Allocate the demand. In proportion to the pipes' built-up length, or from each
            bit of a quarter or each building to its nearest pipe. Default: 'length'.
        frontage_m: Frontage reach, m. A side of a pipe is built up where a quarter lies within this
            distance. From 3 to 2000. Default: 50.
        material: Material. For pipes that have no material of their own. Default: plastic.
        law: Friction law. For pipes that have no law of their own. Default: the norm formula.
        loss_factor: Local loss factor. Multiplies the friction loss of pipes, other than conduits,
            that have no loss_k. From 1 to 10. Default: 1.
        max_v_ms: Greatest velocity, m/s. Sizing keeps below it, and a faster pipe is a finding.
            From 0.1 to 20. Default: 2.5.
        method: Balancing method. Newton is exact and fast. The two hand methods give the textbooks'
            tables. Default: 'newton'.
        misclosure: Accepted misclosure, m. A hand method stops when every loop is within it. From
            1e-09 to 10. Default: 0.5 for Lobachev-Cross, 0.01 for Andriyashev.
        max_rounds: Rounds. Stops a hand method after this many corrections, for stepping through
            it. From 0 to 1e+06. Default: until it settles.
        freeze_resistances: Keep the first round's resistances. As is done by hand. The flows then
            differ a little from the exact ones. Default: False.
        viscosity: Relative viscosity. Against water at 20 °C. Only Darcy-Weisbach uses it. From
            1e-09 to 1e+06. Default: 1.
        demand_model: Demand model. Pressure-driven, a node that is short of pressure gets only a
            part of its draw. Default: fixed.
        no_demand_m: Free head that gives no water, m. When pressure-driven. From 0. Default: 0.
        full_demand_m: Free head that gives the whole draw, m. When pressure-driven. From 0.001.
            Default: 10.
        demand_exponent: Exponent of pressure-driven demand. The draw grows with this power of the
            pressure. From 0.05 to 5. Default: 0.5.
        emitter_exponent: Exponent of emitters. An emitter gives emitter_k times this power of the
            free head. From 0.05 to 5. Default: 0.5.
        backflow: Backflow through emitters. EPANET allows it unless told otherwise. Default:
            allowed.
        first_storey_m: Free head for one storey, m. Required at a node. From 0 to 500. Default: 10.
        per_storey_m: Free head per further storey, m. Added to that. From 0 to 50. Default: 4.
        max_free_m: Greatest free head, m. A consumer's node over it is a finding. From 0. Default:
            60.
        heads_at_homes: Count the ground under the homes. And along the pipes. Otherwise only the
            nodes' ground counts, as in the textbooks. Default: True.
        check_fire: Design for fires. On top of the peak hour, anywhere in the town. Default: True.
        check_failures: Design for a burst pipe. With each pipe shut in turn. Default: True.
        check_night: Check the night. For heads over the limit. Default: True.
        most_cases: Most fires, and most bursts, to try. Only those that an estimate ranks worst are
            then tried, and the verdict says so. From 1. Default: all.
        fire_system: Fire system. At high pressure the node of a fire needs its buildings' height
            and the hose's head. Default: 'low_pressure'.
        fire_free_m: Free head in a fire, m. At every node that serves anybody. From 0 to 500.
            Default: 10.
        hose_m: Head for a hose, m. Above the roof, at high pressure. From 0 to 500. Default: 28.
        storey_m: Height of a storey, m. For the roof. From 0 to 50. Default: 3.
        fire_pump_m: Head that fire pumps add, m. To the sources' ordinary head, in a fire. From 0
            to 1000. Default: none; at high pressure, what is needed.
        fire_spacing_m: Least distance between fires, m. When they are placed automatically. From 0.
            Default: 400.
        failure_share: Share of the demand after a burst. With any one pipe shut. From 0 to 1.
            Default: 0.7.
        failure_free_m: Free head after a burst, m. At every node that serves anybody. From 0 to
            500. Default: 10.
        most_cut_percent: Demand that one burst may cut off, %. More fails the case. 100 accepts a
            branched network, and the note records that. From 0 to 100. Default: 5.
        repair_h: A repair lasts, h. A tank beyond a burst must hold the water for this long. From
            0.1 to 240. Default: 8.
        night_share: Share of the demand at night. The least hour's demand against the design flow.
            From 0 to 1. Default: by the least-day and least-hour factors.
        isoline_step_m: Isoline step, m. For both the head and the free head. From 0.001 to 1000.
            Default: a round step for each.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_segments: Segments. A path writes it; False leaves it out.
        output_valve_sites: Where a valve helps most. A path writes it; False leaves it out.
        output_hydrants: Hydrants' flows. A path writes it; False leaves it out.
        output_unreached: Out of the hydrants' reach. A path writes it; False leaves it out.
        output_works: Works on existing pipes. A path writes it; False leaves it out.
        output_quarters: Quarters. A path writes it; True makes it without a file.
        output_demand: Demand summary. A path writes it; True makes it without a file.
        output_isolines: Isolines. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        segments: Segments.
        valve_sites: Where a valve helps most.
        hydrants: Hydrants' flows.
        unreached: Out of the hydrants' reach.
        works: Works on existing pipes.
        quarters: Quarters. Only if output_quarters is given.
        demand: Demand summary. Only if output_demand is given.
        isolines: Isolines. Only if output_isolines is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        people: People.
        peak_ls: Design flow, l/s.
        day_m3: Peak day's demand, m³.
        fire_ls: Fire flow, l/s.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ConnectwaterResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    connections: GeoDataFrame
    """Connections."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    connects: int | None
    """0 if any cannot connect, else 1; empty if that is not known."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_connections: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def connectwater(
    *,
    pipes: Layer,
    nodes: Layer,
    applicants: Layer | None = None,
    applicant_point: Position | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    hydrants: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    new_people: float | None = None,
    new_peak_ls: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_connections: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> ConnectwaterResult:
    """Connect to the water network.

    Answers whether a new building or quarter can connect to a water network. Each applicant is
    joined to its nearest main. It gets its free head in the peak hour and in a fire, and the list
    of those who fall short because of it. The network itself is not changed.

    The nodes also get their spare flow: how much more each could draw in the peak hour before
    anybody falls short. With no applicant, that map is the result.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        applicants: Applicants. New buildings or quarters, as points or polygons, with people or
            peak_ls.
        applicant_point: Applicant's point. One picked on the map, beside any others.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        new_people: Applicant's people. For one that states no figures. From 0. Default: none.
        new_peak_ls: Applicant's peak flow, l/s. For one that states no figures. It is added to that
            of the people. From 0 to 10000. Default: none.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_connections: Connections. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        connections: Connections.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        connects: 0 if any cannot connect, else 1; empty if that is not known.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ConnectsewerResult(Result):
    pipes: GeoDataFrame
    """Sewers."""
    nodes: GeoDataFrame
    """Manholes."""
    findings: GeoDataFrame
    """Findings."""
    connections: GeoDataFrame
    """Connections."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    connects: int | None
    """0 if any cannot connect, else 1; empty if that is not known."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_connections: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def connectsewer(
    *,
    pipes: Layer,
    nodes: Layer,
    applicants: Layer | None = None,
    applicant_point: Position | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    new_people: float | None = None,
    new_peak_ls: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_connections: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> ConnectsewerResult:
    """Connect to the sewer.

    Answers whether a new building or quarter can connect to a sewer that has its sizes and inverts.
    Each applicant is joined to its nearest manhole, and its sewage is followed down to the outfall.
    The answer names the tightest pipe, and any that it would overload. The sewer itself is not
    changed.

    The pipes are shown by the spare flow from each down to its outfall. With no applicant, that map
    is the result.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        applicants: Applicants. New buildings or quarters, as points or polygons, with people or
            peak_ls.
        applicant_point: Applicant's point. One picked on the map, beside any others.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        new_people: Applicant's people. For one that states no figures. From 0. Default: none.
        new_peak_ls: Applicant's peak flow, l/s. For one that states no figures. It is added to that
            of the people. From 0 to 10000. Default: none.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Sewers. A path writes it; False leaves it out.
        output_nodes: Manholes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_connections: Connections. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Sewers.
        nodes: Manholes.
        findings: Findings.
        connections: Connections.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        connects: 0 if any cannot connect, else 1; empty if that is not known.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class BlankassignmentResult(Result):
    output: Path
    """Workbook to fill in. Only if its path is given."""
    summary: str
    """Summary."""

def blankassignment(
    *,
    with_example: bool | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output: File | None = None,
    progress: Progress | None = None,
) -> BlankassignmentResult:
    """Blank assignment.

    Writes the workbook for a course assignment on a town's water network. It has sheets for the
    assignment's figures, the pipes' lengths, the nodes' heights and the quarters' areas, and two
    for your own calculation. Fill it in, and give it to Course work from a workbook.

    A setting that is left out is as stored with the network, else its default.

    Args:
        with_example: Fill in Dushkin's worked example. To see how it is done, and to compare the
            result with the book. Default: False.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output: Workbook to fill in. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        output: Workbook to fill in. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CourseworkResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    slips: DataFrame
    """Where my work differs. Only if output_slips is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    people: float
    """People."""
    peak_ls: float
    """Design flow, l/s."""
    day_m3: float
    """Peak day's demand, m³."""
    fire_ls: float
    """Fire flow, l/s."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    agrees: int | None
    """1 if all my figures agree, else 0; empty if none is given."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_slips: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def coursework(
    *,
    assignment: File,
    norms: File | None = None,
    textbook: Literal["none", "dushkin", "martynov", "practicum"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_slips: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> CourseworkResult:
    """Course work from a workbook.

    Works a course assignment from its workbook to the finished Word note: people, demand, draws,
    sizes, balancing and heads, by the textbook that the workbook names. Make the workbook with
    Blank assignment.

    If you have filled in your own figures too, it names the first one that differs, and why.

    A setting that is left out is as stored with the network, else its default.

    Args:
        assignment: Assignment. The workbook from Blank assignment, filled in.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        textbook: Textbook. For course work. It sets the book's own factors, pipes and method, sizes
            for the peak hour alone, and writes the Word note by DSTU 3008. Your own settings come
            first. Default: 'none'.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_slips: Where my work differs. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        slips: Where my work differs. Only if output_slips is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        people: People.
        peak_ls: Design flow, l/s.
        day_m3: Peak day's demand, m³.
        fire_ls: Fire flow, l/s.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        agrees: 1 if all my figures agree, else 0; empty if none is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CheckworkResult(Result):
    slips: DataFrame
    """Where my work differs."""
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    agrees: int | None
    """1 if all my figures agree, else 0; empty if none is given."""
    summary: str
    """Summary."""
    output_slips: DataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checkwork(
    *,
    pipes: Layer,
    nodes: Layer,
    my_pipes: Layer | None = None,
    my_nodes: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_slips: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> CheckworkResult:
    """Check my work.

    Compares your own hand calculation with a designed network, and names the first figure that
    differs, with its likely cause. It goes in the order of the work: path draws, node draws, flows,
    losses and heads.

    Each stage is judged by your own earlier figures, and rounding is allowed for. Any flows are
    right that meet at the nodes and close the loops. Design the network with your own sizes first.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        my_pipes: My figures for the pipes. A table with each pipe's id or its two nodes, and any of
            path_ls, flow_ls and loss_m.
        my_nodes: My figures for the nodes. A table with each node's id, and any of demand_ls,
            head_m and free_m.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_slips: Where my work differs. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; True makes it without a file.
        progress: Is called with the share done and the stage's title.

    Returns:
        slips: Where my work differs.
        findings: Findings. Only if output_findings is given.
        agrees: 1 if all my figures agree, else 0; empty if none is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class PreparenetworkResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def preparenetwork(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    sources: Layer | None = None,
    source_point: Position | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> PreparenetworkResult:
    """Prepare network.

    Turns drawn lines into a network. Ends are snapped, pipes are cut at T-junctions and at your
    nodes, and the other nodes are made and numbered outward from the source.

    Lengths are true metres in any CRS. Ground heights come from the DEM or the contours.

    The findings layer shows duplicates, near misses, crossings, parts that no source reaches, and
    nodes without a height.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        sources: Sources. Each point makes its nearest node a source.
        source_point: Source point. A source picked on the map, beside any others.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class QuartersResult(Result):
    quarters: GeoDataFrame
    """Quarters."""
    findings: GeoDataFrame
    """Findings."""
    people: float
    """People."""
    summary: str
    """Summary."""
    output_quarters: GeoDataFrame
    output_findings: GeoDataFrame

def quarters(
    *,
    quarters: Layer | None = None,
    streets: Layer | None = None,
    buildings: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_quarters: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> QuartersResult:
    """Quarters.

    Numbers the quarters and finds their true areas, people and mean daily demand.

    Give polygons, or street centre lines: the quarters are then the blocks that the streets
    enclose, less the streets' width. A quarter's own density, people, norm_l or storeys comes
    before the settings.

    With buildings and no quarters, each group of neighbours becomes a quarter. Its people come from
    the buildings' floor area, or are a share of a stated total.

    A setting that is left out is as stored with the network, else its default.

    Args:
        quarters: Quarters. The land that people live on, or a table of its areas.
        streets: Streets. Without quarters, the blocks between these centre lines are used.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. They stand in for
            quarters.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_quarters: Quarters. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        quarters: Quarters.
        findings: Findings.
        people: People.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class DemandResult(Result):
    table: DataFrame
    """Demand summary."""
    hourly: DataFrame
    """Hourly demand."""
    findings: GeoDataFrame
    """Findings."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    people: float
    """People."""
    peak_ls: float
    """Design flow, l/s."""
    day_m3: float
    """Peak day's demand, m³."""
    fire_ls: float
    """Fire flow, l/s."""
    summary: str
    """Summary."""
    output_table: DataFrame
    output_hourly: DataFrame
    output_findings: GeoDataFrame

def demand(
    *,
    quarters: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    total_ls: float | None = None,
    k_day: float | None = None,
    k_day_min: float | None = None,
    alpha_max: float | None = None,
    alpha_min: float | None = None,
    unaccounted_share: float | None = None,
    design_flow: Literal["sum_of_peaks", "peak_hour"] | int | None = None,
    street_share: float | None = None,
    green_share: float | None = None,
    street_l_m2: float | None = None,
    green_l_m2: float | None = None,
    waterings: float | None = None,
    watered_share: float | None = None,
    watering_k: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    textbook: Literal["none", "dushkin", "martynov", "practicum"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_table: File | bool | None = None,
    output_hourly: File | bool | None = None,
    output_findings: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> DemandResult:
    """Water demand.

    Finds the town's demand by category: residents, watering, factories and other large consumers,
    unaccounted water, and fires.

    The design flow is the sum of the categories' peaks, the real peak hour of the hourly table, or
    a total that you state. The summary shows them side by side. With consumers and no quarters, it
    finds a factory's demand alone.

    A setting that is left out is as stored with the network, else its default.

    Args:
        quarters: Quarters. The land that people live on, or a table of its areas.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        total_ls: Total demand, l/s. Replaces the computed design flow. It includes the concentrated
            draws. From 0. Default: computed.
        k_day: Peak-day factor. Usually 1.1-1.3. From 1 to 5. Default: 1.2.
        k_day_min: Least-day factor. Against the mean day. From 0 to 1. Default: 0.8.
        alpha_max: Alpha max. Usually 1.2-1.4. From 1 to 5. Default: 1.3.
        alpha_min: Alpha min. Usually 0.4-0.6. From 0 to 1. Default: 0.5.
        unaccounted_share: Unaccounted. As a share of the residents' demand; usually 0.05-0.1. From
            0 to 1. Default: 0.05.
        design_flow: Design flow. Which computed flow the network is designed for. Default:
            'sum_of_peaks'.
        street_share: Streets' area. As a share of the quarters' area, if no streets are drawn. From
            0 to 10. Default: 0.15.
        green_share: Green area. As a share of the quarters' area, if none is drawn. From 0 to 10.
            Default: 0.08.
        street_l_m2: Street watering, l/m². Usually 0.3-0.4. From 0 to 100. Default: 0.3.
        green_l_m2: Green watering, l/m². Usually 3-4. From 0 to 100. Default: 4.
        waterings: Waterings a day. Of streets and greenery. From 0 to 24. Default: 2.
        watered_share: Share watered. Of the area, from the mains. From 0 to 1. Default: 0.1.
        watering_k: Watering's hourly factor. 4, or 2 in a large city. From 2 to 12. Default: 4.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        textbook: Textbook. For course work. It sets the book's own factors, pipes and method, sizes
            for the peak hour alone, and writes the Word note by DSTU 3008. Your own settings come
            first. Default: 'none'.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_table: Demand summary. A path writes it; False leaves it out.
        output_hourly: Hourly demand. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        table: Demand summary.
        hourly: Hourly demand.
        findings: Findings.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        people: People.
        peak_ls: Design flow, l/s.
        day_m3: Peak day's demand, m³.
        fire_ls: Fire flow, l/s.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class AllocatedemandResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    peak_ls: float
    """Design flow, l/s."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def allocatedemand(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    quarters: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    buildings: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    allocation: Literal["length", "area", "buildings"] | int | None = None,
    frontage_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    total_ls: float | None = None,
    k_day: float | None = None,
    k_day_min: float | None = None,
    alpha_max: float | None = None,
    alpha_min: float | None = None,
    unaccounted_share: float | None = None,
    design_flow: Literal["sum_of_peaks", "peak_hour"] | int | None = None,
    street_share: float | None = None,
    green_share: float | None = None,
    street_l_m2: float | None = None,
    green_l_m2: float | None = None,
    waterings: float | None = None,
    watered_share: float | None = None,
    watering_k: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> AllocatedemandResult:
    """Allocate demand.

    Puts the demand onto the nodes. Large consumers go to their nearest nodes. The rest becomes the
    pipes' path draws, by built-up length, by area or by buildings, and half of each path draw goes
    to either end.

    The total is computed from the quarters unless you state it. Nodes take their storeys from the
    quarters they serve. With the terrain, each pipe also gets the ground of the homes along it.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        quarters: Quarters. The land that people live on, or a table of its areas.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. With no quarters,
            streets or total they give the people.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        allocation: Allocate the demand. In proportion to the pipes' built-up length, or from each
            bit of a quarter or each building to its nearest pipe. Default: 'length'.
        frontage_m: Frontage reach, m. A side of a pipe is built up where a quarter lies within this
            distance. From 3 to 2000. Default: 50.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        total_ls: Total demand, l/s. Replaces the computed design flow. It includes the concentrated
            draws. From 0. Default: computed.
        k_day: Peak-day factor. Usually 1.1-1.3. From 1 to 5. Default: 1.2.
        k_day_min: Least-day factor. Against the mean day. From 0 to 1. Default: 0.8.
        alpha_max: Alpha max. Usually 1.2-1.4. From 1 to 5. Default: 1.3.
        alpha_min: Alpha min. Usually 0.4-0.6. From 0 to 1. Default: 0.5.
        unaccounted_share: Unaccounted. As a share of the residents' demand; usually 0.05-0.1. From
            0 to 1. Default: 0.05.
        design_flow: Design flow. Which computed flow the network is designed for. Default:
            'sum_of_peaks'.
        street_share: Streets' area. As a share of the quarters' area, if no streets are drawn. From
            0 to 10. Default: 0.15.
        green_share: Green area. As a share of the quarters' area, if none is drawn. From 0 to 10.
            Default: 0.08.
        street_l_m2: Street watering, l/m². Usually 0.3-0.4. From 0 to 100. Default: 0.3.
        green_l_m2: Green watering, l/m². Usually 3-4. From 0 to 100. Default: 4.
        waterings: Waterings a day. Of streets and greenery. From 0 to 24. Default: 2.
        watered_share: Share watered. Of the area, from the mains. From 0 to 1. Default: 0.1.
        watering_k: Watering's hourly factor. 4, or 2 in a large city. From 2 to 12. Default: 4.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        peak_ls: Design flow, l/s.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class SizepipesResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def sizepipes(
    *,
    pipes: Layer,
    nodes: Layer,
    catalogue: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    material: Literal["cast_iron", "plastic", "asbestos_cement", "steel", "cast_iron_new", "steel_new", "concrete_pressed", "concrete_spun", "pvc_new", "ductile_new"] | int | None = None,
    law: Literal["norm", "table", "hw", "dw", "cm", "table_no_k"] | int | None = None,
    loss_factor: float | None = None,
    sizing: Literal["economic", "velocity", "prices"] | int | None = None,
    economic_factor: float | None = None,
    small_v_ms: float | None = None,
    large_v_ms: float | None = None,
    min_dn_mm: float | None = None,
    link_ratio: float | None = None,
    keep_sizes: bool | None = None,
    max_v_ms: float | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    payback_years: float | None = None,
    depreciation_percent: float | None = None,
    k_hour: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> SizepipesResult:
    """Size pipes.

    Chooses each pipe's size from a catalogue, by economic flows or by velocity. The network is
    sized and balanced in turn until no size changes, and cross-links are kept wide enough to back
    up the mains.

    A pipe keeps its size if it is locked, or if you changed the size that an earlier run gave it.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        material: Material. For pipes that have no material of their own. Default: plastic.
        law: Friction law. For pipes that have no law of their own. Default: the norm formula.
        loss_factor: Local loss factor. Multiplies the friction loss of pipes, other than conduits,
            that have no loss_k. From 1 to 10. Default: 1.
        sizing: Choose sizes. From the table of limiting economic flows, or as the least size within
            a velocity. Default: 'economic'.
        economic_factor: Economic factor. A higher one gives larger pipes. From 0.01 to 100.
            Default: the norm's; or half of it, if a design for the cases then costs less.
        small_v_ms: Velocity in small pipes, m/s. The most, when sizing small pipes by velocity;
            usually 0.7-1.2. From 0.1 to 20. Default: 1.2.
        large_v_ms: Velocity in large pipes, m/s. The most, when sizing large pipes by velocity;
            usually 1-1.5. From 0.1 to 20. Default: 1.5.
        min_dn_mm: Least size, mm. No pipe is sized below it. From 0. Default: 100.
        link_ratio: Least bore of a cross-link. As a share of the bore of the mains that it backs
            up; 0 turns the rule off. From 0 to 1. Default: 0.5.
        keep_sizes: Keep the stated sizes. Every size that you gave a pipe stays, as if it were
            locked. Default: False.
        max_v_ms: Greatest velocity, m/s. Sizing keeps below it, and a faster pipe is a finding.
            From 0.1 to 20. Default: 2.5.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        payback_years: Payback time, years. For the economic factor. From 0.1. Default: 6.7.
        depreciation_percent: Depreciation, %. A year, with repairs. From 0 to 100. Default: 15.
        k_hour: Hourly factor. For the economic factor. From 1 to 10. Default: by the town's people.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class BalanceResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    loops: GeoDataFrame
    """Loops."""
    table: DataFrame
    """Balancing table."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_loops: GeoDataFrame
    output_table: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def balance(
    *,
    pipes: Layer,
    nodes: Layer,
    catalogue: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    material: Literal["cast_iron", "plastic", "asbestos_cement", "steel", "cast_iron_new", "steel_new", "concrete_pressed", "concrete_spun", "pvc_new", "ductile_new"] | int | None = None,
    law: Literal["norm", "table", "hw", "dw", "cm", "table_no_k"] | int | None = None,
    loss_factor: float | None = None,
    max_v_ms: float | None = None,
    method: Literal["newton", "lobachev", "andriyashev"] | int | None = None,
    misclosure: float | None = None,
    max_rounds: int | None = None,
    freeze_resistances: bool | None = None,
    viscosity: float | None = None,
    demand_model: Literal["fixed", "pressure_driven"] | int | None = None,
    no_demand_m: float | None = None,
    full_demand_m: float | None = None,
    demand_exponent: float | None = None,
    emitter_exponent: float | None = None,
    backflow: Literal["allowed", "barred"] | int | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_loops: File | bool | None = None,
    output_table: File | bool | None = None,
    progress: Progress | None = None,
) -> BalanceResult:
    """Balance network.

    Finds the flow, velocity and head loss in every pipe of a sized network, branched or looped,
    with one source or several.

    Lobachev-Cross and Andriyashev work round by round from your first flows (first_ls) or from
    automatic ones, and give the textbooks' tables. Limit the rounds to step through them.

    Heads are written where a source has a stated head. Elsewhere each node gets its loss from the
    source, and Piezometry finds the heads.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        material: Material. For pipes that have no material of their own. Default: plastic.
        law: Friction law. For pipes that have no law of their own. Default: the norm formula.
        loss_factor: Local loss factor. Multiplies the friction loss of pipes, other than conduits,
            that have no loss_k. From 1 to 10. Default: 1.
        max_v_ms: Greatest velocity, m/s. Sizing keeps below it, and a faster pipe is a finding.
            From 0.1 to 20. Default: 2.5.
        method: Balancing method. Newton is exact and fast. The two hand methods give the textbooks'
            tables. Default: 'newton'.
        misclosure: Accepted misclosure, m. A hand method stops when every loop is within it. From
            1e-09 to 10. Default: 0.5 for Lobachev-Cross, 0.01 for Andriyashev.
        max_rounds: Rounds. Stops a hand method after this many corrections, for stepping through
            it. From 0 to 1e+06. Default: until it settles.
        freeze_resistances: Keep the first round's resistances. As is done by hand. The flows then
            differ a little from the exact ones. Default: False.
        viscosity: Relative viscosity. Against water at 20 °C. Only Darcy-Weisbach uses it. From
            1e-09 to 1e+06. Default: 1.
        demand_model: Demand model. Pressure-driven, a node that is short of pressure gets only a
            part of its draw. Default: fixed.
        no_demand_m: Free head that gives no water, m. When pressure-driven. From 0. Default: 0.
        full_demand_m: Free head that gives the whole draw, m. When pressure-driven. From 0.001.
            Default: 10.
        demand_exponent: Exponent of pressure-driven demand. The draw grows with this power of the
            pressure. From 0.05 to 5. Default: 0.5.
        emitter_exponent: Exponent of emitters. An emitter gives emitter_k times this power of the
            free head. From 0.05 to 5. Default: 0.5.
        backflow: Backflow through emitters. EPANET allows it unless told otherwise. Default:
            allowed.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_loops: Loops. A path writes it; False leaves it out.
        output_table: Balancing table. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        loops: Loops.
        table: Balancing table.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class PiezometryResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    isolines: GeoDataFrame
    """Isolines. Only if output_isolines is given."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_isolines: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def piezometry(
    *,
    pipes: Layer,
    nodes: Layer,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    storeys: int | None = None,
    first_storey_m: float | None = None,
    per_storey_m: float | None = None,
    max_free_m: float | None = None,
    heads_at_homes: bool | None = None,
    isoline_step_m: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_isolines: File | bool | None = None,
    progress: Progress | None = None,
) -> PiezometryResult:
    """Piezometry.

    Finds the dictating node, the head that the source must give, and every node's piezometric, free
    and excess head. Where the source's head is stated, any shortfall is reported instead. Nodes
    over the greatest free head are listed. The isolines show head and free head over the town; with
    a DEM or contours, the free head follows the terrain.

    The network is balanced again first, so that edits count, unless every pipe has a loss_m of your
    own.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        first_storey_m: Free head for one storey, m. Required at a node. From 0 to 500. Default: 10.
        per_storey_m: Free head per further storey, m. Added to that. From 0 to 50. Default: 4.
        max_free_m: Greatest free head, m. A consumer's node over it is a finding. From 0. Default:
            60.
        heads_at_homes: Count the ground under the homes. And along the pipes. Otherwise only the
            nodes' ground counts, as in the textbooks. Default: True.
        isoline_step_m: Isoline step, m. For both the head and the free head. From 0.001 to 1000.
            Default: a round step for each.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_isolines: Isolines. A path writes it; True makes it without a file.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        isolines: Isolines. Only if output_isolines is given.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class EnlargepipesResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    works: GeoDataFrame
    """Works on existing pipes. Only if output_works is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    whole_cost: float
    """Cost of the new pipes and equipment, and of the energy."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_works: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def enlargepipes(
    *,
    pipes: Layer,
    nodes: Layer,
    catalogue: Layer | None = None,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    check_fire: bool | None = None,
    check_failures: bool | None = None,
    check_night: bool | None = None,
    most_cases: int | None = None,
    fire_system: Literal["low_pressure", "high_pressure"] | int | None = None,
    fire_free_m: float | None = None,
    hose_m: float | None = None,
    storey_m: float | None = None,
    fire_pump_m: float | None = None,
    fire_spacing_m: float | None = None,
    failure_share: float | None = None,
    failure_free_m: float | None = None,
    most_cut_percent: float | None = None,
    repair_h: float | None = None,
    night_share: float | None = None,
    keep_sizes: bool | None = None,
    renew_existing: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_works: File | bool | None = None,
    progress: Progress | None = None,
) -> EnlargepipesResult:
    """Enlarge pipes for the cases.

    Enlarges the pipes of a sized network until it passes the peak hour, the fires and the bursts,
    each time where a larger size buys most head for its price. The column sized_by names the case
    that decided each size. Locked pipes stay as they are, and so do existing ones, unless you allow
    works on them.

    Where the source has no stated head, more head or fire pumps are chosen if they cost less. The
    sizes are then made to step down, within a short range, and each gets its pressure class.

    What no size can cure, such as a hilltop or a dead end, is a finding that says what would.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        check_fire: Design for fires. On top of the peak hour, anywhere in the town. Default: True.
        check_failures: Design for a burst pipe. With each pipe shut in turn. Default: True.
        check_night: Check the night. For heads over the limit. Default: True.
        most_cases: Most fires, and most bursts, to try. Only those that an estimate ranks worst are
            then tried, and the verdict says so. From 1. Default: all.
        fire_system: Fire system. At high pressure the node of a fire needs its buildings' height
            and the hose's head. Default: 'low_pressure'.
        fire_free_m: Free head in a fire, m. At every node that serves anybody. From 0 to 500.
            Default: 10.
        hose_m: Head for a hose, m. Above the roof, at high pressure. From 0 to 500. Default: 28.
        storey_m: Height of a storey, m. For the roof. From 0 to 50. Default: 3.
        fire_pump_m: Head that fire pumps add, m. To the sources' ordinary head, in a fire. From 0
            to 1000. Default: none; at high pressure, what is needed.
        fire_spacing_m: Least distance between fires, m. When they are placed automatically. From 0.
            Default: 400.
        failure_share: Share of the demand after a burst. With any one pipe shut. From 0 to 1.
            Default: 0.7.
        failure_free_m: Free head after a burst, m. At every node that serves anybody. From 0 to
            500. Default: 10.
        most_cut_percent: Demand that one burst may cut off, %. More fails the case. 100 accepts a
            branched network, and the note records that. From 0 to 100. Default: 5.
        repair_h: A repair lasts, h. A tank beyond a burst must hold the water for this long. From
            0.1 to 240. Default: 8.
        night_share: Share of the demand at night. The least hour's demand against the design flow.
            From 0 to 1. Default: by the least-day and least-hour factors.
        keep_sizes: Keep the stated sizes. Every size that you gave a pipe stays, as if it were
            locked. Default: False.
        renew_existing: Renew existing pipes. Where that is the cheapest cure, a new pipe is laid
            beside an existing one or in its place. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_works: Works on existing pipes. A path writes it; True makes it without a file.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        works: Works on existing pipes. Only if output_works is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        whole_cost: Cost of the new pipes and equipment, and of the energy.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CheckfireResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    hydrants: GeoDataFrame
    """Hydrants' flows. Only if output_hydrants is given."""
    unreached: GeoDataFrame
    """Out of the hydrants' reach. Only if output_unreached is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    fire_ls: float
    """Fire flow, l/s."""
    fire_head_m: float | None
    """Head that the source needs in the worst fire, m."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_hydrants: GeoDataFrame
    output_unreached: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checkfire(
    *,
    pipes: Layer,
    nodes: Layer,
    fire_nodes: str | None = None,
    fire_points: Layer | None = None,
    hydrants: Layer | None = None,
    buildings: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    fire_system: Literal["low_pressure", "high_pressure"] | int | None = None,
    fire_free_m: float | None = None,
    hose_m: float | None = None,
    storey_m: float | None = None,
    fire_pump_m: float | None = None,
    fire_spacing_m: float | None = None,
    map_fire_flows: bool | None = None,
    max_v_ms: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_hydrants: File | bool | None = None,
    output_unreached: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> CheckfireResult:
    """Check fires.

    Puts the town's fires on top of the peak hour, at the nodes that you choose or else at every
    hydrant or node in turn, and checks the free heads and velocities. It finds the head that the
    source needs in the worst fire, and the layers show that fire.

    The nodes also get the fire flow that each can give while the free head is kept everywhere.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        fire_nodes: Nodes on fire. Ids with commas between them. When none are chosen, the worst
            places are found.
        fire_points: Fires. Each point sets its nearest node on fire.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        buildings: Buildings. Those that no hydrant reaches are listed.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        fire_system: Fire system. At high pressure the node of a fire needs its buildings' height
            and the hose's head. Default: 'low_pressure'.
        fire_free_m: Free head in a fire, m. At every node that serves anybody. From 0 to 500.
            Default: 10.
        hose_m: Head for a hose, m. Above the roof, at high pressure. From 0 to 500. Default: 28.
        storey_m: Height of a storey, m. For the roof. From 0 to 50. Default: 3.
        fire_pump_m: Head that fire pumps add, m. To the sources' ordinary head, in a fire. From 0
            to 1000. Default: none; at high pressure, what is needed.
        fire_spacing_m: Least distance between fires, m. When they are placed automatically. From 0.
            Default: 400.
        map_fire_flows: Find the fire flow that each node can give. It takes about four times as
            long as the check itself. Default: True.
        max_v_ms: Greatest velocity, m/s. Sizing keeps below it, and a faster pipe is a finding.
            From 0.1 to 20. Default: 2.5.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_hydrants: Hydrants' flows. A path writes it; True makes it without a file.
        output_unreached: Out of the hydrants' reach. A path writes it; True makes it without a
            file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        hydrants: Hydrants' flows. Only if output_hydrants is given.
        unreached: Out of the hydrants' reach. Only if output_unreached is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        fire_ls: Fire flow, l/s.
        fire_head_m: Head that the source needs in the worst fire, m.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CheckfailuresResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    segments: GeoDataFrame
    """Segments. Only if output_segments is given."""
    valve_sites: GeoDataFrame
    """Where a valve helps most. Only if output_valve_sites is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_segments: GeoDataFrame
    output_valve_sites: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checkfailures(
    *,
    pipes: Layer,
    nodes: Layer,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    failure_share: float | None = None,
    failure_free_m: float | None = None,
    most_cut_percent: float | None = None,
    repair_h: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_segments: File | bool | None = None,
    output_valve_sites: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> CheckfailuresResult:
    """Check burst pipes.

    Shuts every pipe in turn, at 70 % of the design flow. Each pipe gets the least free head that
    its burst would leave, and the demand and the people that it would cut off. The style maps them.

    With valves, a burst shuts the whole segment between the nearest ones. The segments are then a
    layer, with the valves to close for each.

    The case passes if no burst cuts off over 5 % of the demand, and all who still get water keep 10
    m. Dead ends are findings, each with the new pipe that would close its loop.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        failure_share: Share of the demand after a burst. With any one pipe shut. From 0 to 1.
            Default: 0.7.
        failure_free_m: Free head after a burst, m. At every node that serves anybody. From 0 to
            500. Default: 10.
        most_cut_percent: Demand that one burst may cut off, %. More fails the case. 100 accepts a
            branched network, and the note records that. From 0 to 100. Default: 5.
        repair_h: A repair lasts, h. A tank beyond a burst must hold the water for this long. From
            0.1 to 240. Default: 8.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_segments: Segments. A path writes it; True makes it without a file.
        output_valve_sites: Where a valve helps most. A path writes it; True makes it without a
            file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        segments: Segments. Only if output_segments is given.
        valve_sites: Where a valve helps most. Only if output_valve_sites is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ChecknightResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checknight(
    *,
    pipes: Layer,
    nodes: Layer,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    night_share: float | None = None,
    storeys: int | None = None,
    first_storey_m: float | None = None,
    per_storey_m: float | None = None,
    max_free_m: float | None = None,
    heads_at_homes: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> ChecknightResult:
    """Check the night.

    Balances the network in the hour of least demand, when the heads are highest, and lists the
    nodes over the greatest free head. The layers show that hour.

    The sources keep the heads that they have in the peak hour, and towers are full.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        night_share: Share of the demand at night. The least hour's demand against the design flow.
            From 0 to 1. Default: by the least-day and least-hour factors.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        first_storey_m: Free head for one storey, m. Required at a node. From 0 to 500. Default: 10.
        per_storey_m: Free head per further storey, m. Added to that. From 0 to 50. Default: 4.
        max_free_m: Greatest free head, m. A consumer's node over it is a finding. From 0. Default:
            60.
        heads_at_homes: Count the ground under the homes. And along the pipes. Otherwise only the
            nodes' ground counts, as in the textbooks. Default: True.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class TowerResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    table: DataFrame
    """Tank by the hour."""
    transit_pipes: GeoDataFrame
    """Pipes in transit. Only if output_transit_pipes is given."""
    transit_nodes: GeoDataFrame
    """Nodes in transit. Only if output_transit_nodes is given."""
    output: Path
    """Step and cumulative charts. Only if its path is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    regulating_percent: float
    """Regulating volume, % of the peak day."""
    regulating_m3: float
    """Regulating volume, m³."""
    fire_m3: float
    """Fire reserve in the tower, m³."""
    tank_m3: float
    """Tank's volume, m³."""
    reservoir_m3: float
    """Clear-water reservoir's volume, m³."""
    floor_m: float | None
    """Height of the tank's floor above ground, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_table: DataFrame
    output_transit_pipes: GeoDataFrame
    output_transit_nodes: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def tower(
    *,
    pipes: Layer | None = None,
    nodes: Layer | None = None,
    tower_node: str | None = None,
    quarters: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    schedule: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    peak_day_m3: float | None = None,
    norm_pattern: Literal["k1_25", "k1_35", "k1_5", "k1_7", "k2_0"] | int | None = None,
    pumping: Literal["even", "stepped"] | int | None = None,
    pump_steps: int | None = None,
    tower_fire_min: float | None = None,
    tower_jets_ls: float | None = None,
    automatic_fire_pumps: bool | None = None,
    tank_height_ratio: float | None = None,
    fires: int | None = None,
    fire_each_ls: float | None = None,
    indoor_jets_ls: float | None = None,
    fire_h: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_table: File | bool | None = None,
    output_transit_pipes: File | bool | None = None,
    output_transit_nodes: File | bool | None = None,
    output: File | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> TowerResult:
    """Water tower.

    Sizes a water tower and the clear-water reservoir from the day's demand and the pumping: even,
    in the best steps, or by your own schedule. The day is that of the town that the network was
    designed for, or comes from the quarters or a stated volume.

    With a network, the tower is set at a node, high enough to give the dictating node its head.
    Away from the source it feeds the town at the peak and fills through it at night, and both hours
    are balanced. The result is ready for Pumps and for Simulate a day.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        tower_node: Tower's node. Its id. When empty, the node of kind 'tower', or else the source.
        quarters: Quarters. The land that people live on, or a table of its areas.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        schedule: Your own pumping schedule. 24 numbers from midnight, in any unit; they are scaled
            to the day's demand.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        peak_day_m3: Peak day's demand, m³. Of the whole town. From 0.001. Default: from the
            quarters or the network.
        norm_pattern: Hourly pattern. One of the norm's, for the residents. Default: the nearest to
            the town's hourly factor.
        pumping: Pumping. Of the second-lift station. Default: 'even'.
        pump_steps: Changes of step in a day. For stepped pumping. From 2 to 6. Default: 2.
        tower_fire_min: Fire reserve in the tower, min. Of one fire, at the peak draw. From 0 to
            600. Default: 10.
        tower_jets_ls: Indoor jets for the tower's reserve, l/s. Unless the town's are more. From 0.
            Default: 5.
        automatic_fire_pumps: Fire pumps start automatically. That lessens the tower's fire reserve.
            Default: False.
        tank_height_ratio: Tank's depth against its diameter. Unless it has tank_m2. From 0.05 to
            10. Default: 0.75.
        fires: Fires in the town. At one time. From 0 to 100. Default: by the norm.
        fire_each_ls: Outdoor flow of a fire, l/s. In the town. From 0. Default: by the norm.
        indoor_jets_ls: Indoor jets, l/s. Added to each town fire. From 0. Default: 0.
        fire_h: A fire lasts, h. Gives the fire volume. From 0 to 72. Default: 3.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_table: Tank by the hour. A path writes it; False leaves it out.
        output_transit_pipes: Pipes in transit. A path writes it; True makes it without a file.
        output_transit_nodes: Nodes in transit. A path writes it; True makes it without a file.
        output: Step and cumulative charts. Written only if given a path: png, svg, pdf.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        table: Tank by the hour.
        transit_pipes: Pipes in transit. Only if output_transit_pipes is given.
        transit_nodes: Nodes in transit. Only if output_transit_nodes is given.
        output: Step and cumulative charts. Only if its path is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        regulating_percent: Regulating volume, % of the peak day.
        regulating_m3: Regulating volume, m³.
        fire_m3: Fire reserve in the tower, m³.
        tank_m3: Tank's volume, m³.
        reservoir_m3: Clear-water reservoir's volume, m³.
        floor_m: Height of the tank's floor above ground, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class PumpsResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    table: DataFrame
    """Duty points."""
    output: Path
    """Chart of the pumps and the system. Only if its path is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    flow_ls: float | None
    """Flow that the station must give, l/s."""
    head_m: float | None
    """Head that the pumps must give, m."""
    conduit_dn_mm: float
    """Conduits' size, mm."""
    conduit_loss_m: float | None
    """Loss in the conduits, m."""
    duty_ls: float | None
    """Flow of the fewest pumps that suffice, l/s."""
    duty_m: float | None
    """Their head, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_table: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def pumps(
    *,
    pipes: Layer | None = None,
    nodes: Layer | None = None,
    pump_curve: Layer | None = None,
    station_node: str | None = None,
    catalogue: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    station_ls: float | None = None,
    town_head_m: float | None = None,
    reservoir_level_m: float | None = None,
    lift_m: float | None = None,
    conduit_m: float | None = None,
    conduits: int | None = None,
    conduit_material: Literal["cast_iron", "plastic", "asbestos_cement", "steel", "cast_iron_new", "steel_new", "concrete_pressed", "concrete_spun", "pvc_new", "ductile_new"] | int | None = None,
    conduit_v_ms: float | None = None,
    conduit_inner_mm: float | None = None,
    conduit_1000i: float | None = None,
    friction_factor: float | None = None,
    local_loss_sum: float | None = None,
    station_loss_m: float | None = None,
    outflow_margin_m: float | None = None,
    most_pumps: int | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_table: File | bool | None = None,
    output: File | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> PumpsResult:
    """Pumps.

    Sizes the conduits from the pumping station and finds the flow and head that its pumps must
    give. With a pump's curve it finds the duty points of one pump, and of several in parallel and
    in series, with their power and efficiency, and draws the chart.

    The system's curve is the network's own. Without a network, state the flow and the two levels;
    or state a static lift, for a simple pipeline.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        pump_curve: Pump's curve. A table with the columns flow_ls, head_m and perhaps efficiency.
        station_node: Station's source. Its id. When empty, the main one.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        station_ls: Station's flow, l/s. At the peak hour. From 1e-06. Default: the network's.
        town_head_m: Head where the conduits end, m. Above datum. From -500. Default: the network's.
        reservoir_level_m: Water level in the reservoir, m. The lowest, above datum. From -500.
            Default: the ground at the source.
        lift_m: Static lift of a simple pipeline, m. Replaces the network and both levels. From
            -1000. Default: by the levels.
        conduit_m: Length of the conduits, m. Of those not drawn in the network. From 0. Default: 0.
        conduits: Conduits. They share the flow. From 1 to 20. Default: by the norm; 1 for a simple
            pipeline.
        conduit_material: Conduits' material. For sizes and losses. Default: 'steel'.
        conduit_v_ms: Velocity in the conduits, m/s. The nearest size is taken. From 0.1 to 20.
            Default: by the norm; an economic size if they would lose much.
        conduit_inner_mm: Conduits' bore, mm. Of each. From 5 to 10000. Default: by the velocity.
        conduit_1000i: Conduits' slope 1000i, m/km. At the station's flow, as read from a table.
            From 0. Default: by the norm formula.
        friction_factor: Friction factor λ. A constant one for the conduits. From 0 to 1. Default:
            by the norm formula.
        local_loss_sum: Sum of local loss coefficients. Of each conduit. From 0. Default: by the
            norm's local loss factor.
        station_loss_m: Loss in the station, m. At the station's flow. From 0. Default: by the norm;
            none for a simple pipeline.
        outflow_margin_m: Margin for the outflow, m. Added to the head. From 0. Default: by the
            norm; none for a simple pipeline.
        most_pumps: Pumps working together. The most, in parallel and in series. From 1 to 8.
            Default: 2.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_table: Duty points. A path writes it; False leaves it out.
        output: Chart of the pumps and the system. Written only if given a path: png, svg, pdf.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        table: Duty points.
        output: Chart of the pumps and the system. Only if its path is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        flow_ls: Flow that the station must give, l/s.
        head_m: Head that the pumps must give, m.
        conduit_dn_mm: Conduits' size, mm.
        conduit_loss_m: Loss in the conduits, m.
        duty_ls: Flow of the fewest pumps that suffice, l/s.
        duty_m: Their head, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class SimulatedayResult(Result):
    pipes: GeoDataFrame
    """Pipes through the day."""
    nodes: GeoDataFrame
    """Nodes through the day."""
    findings: GeoDataFrame
    """Findings."""
    table: DataFrame
    """Tanks and totals by the hour."""
    output: Path
    """Chart of the day. Only if its path is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_table: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def simulateday(
    *,
    pipes: Layer,
    nodes: Layer,
    quarters: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    peak_day_m3: float | None = None,
    norm_pattern: Literal["k1_25", "k1_35", "k1_5", "k1_7", "k2_0"] | int | None = None,
    time_step: Literal["min_60", "min_30", "min_15", "min_5"] | int | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_table: File | bool | None = None,
    output: File | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> SimulatedayResult:
    """Simulate a day.

    Follows the network through 24 hours: the demand by its pattern, the sources by their hourly_ls,
    the pumps by their run_hours, and the tanks as they fill and empty. Water tower sets all that
    up; the day that it was sized for is used unless you give another.

    The layers have a feature for each time step. Turn on QGIS's temporal controller to play them.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        quarters: Quarters. The land that people live on, or a table of its areas.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        peak_day_m3: Peak day's demand, m³. Of the whole town. From 0.001. Default: from the
            quarters or the network.
        norm_pattern: Hourly pattern. One of the norm's, for the residents. Default: the nearest to
            the town's hourly factor.
        time_step: Time step. Of the calculation and of the layers. Default: 'min_60'.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes through the day. A path writes it; False leaves it out.
        output_nodes: Nodes through the day. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_table: Tanks and totals by the hour. A path writes it; False leaves it out.
        output: Chart of the day. Written only if given a path: png, svg, pdf.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes through the day.
        nodes: Nodes through the day.
        findings: Findings.
        table: Tanks and totals by the hour.
        output: Chart of the day. Only if its path is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class EnergyResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    table: DataFrame
    """Energy by main."""
    output: Path
    """Energy diagrams. Only if its path is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    phi: float
    """φ of the whole network."""
    phi_mains: float | None
    """Weighted mean of the mains' φ."""
    power_kw: float
    """Power given to the water, kW."""
    kwh_m3: float
    """Specific energy, kWh/m³."""
    year_cost: float
    """Cost of a year's energy."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_table: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def energy(
    *,
    pipes: Layer,
    nodes: Layer,
    quarters: Layer | None = None,
    catalogue: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    reservoir_level_m: float | None = None,
    stated_lift_m: float | None = None,
    head_follows_demand: bool | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_table: File | bool | None = None,
    output: File | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> EnergyResult:
    """Energy.

    Splits the power that the pumps give the water into useful, friction and excess, for each main
    and for the whole network. φ is the share that is not excess. It also finds the energy for a
    cubic metre and a year's cost, and draws the energy diagrams.

    The mains are those named in the pipes' column 'main', or else those of the greatest flows. The
    nodes' style maps where head is wasted.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        quarters: Quarters. The land that people live on, or a table of its areas.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        reservoir_level_m: Water level in the reservoir, m. The datum of the energy. From -500.
            Default: the ground at the source.
        stated_lift_m: Pumps' lift, m. Holds the lift the same in every variant. From 0.01. Default:
            computed.
        head_follows_demand: The pumps' head follows the demand. Otherwise it is the peak hour's all
            year. Default: True.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_table: Energy by main. A path writes it; False leaves it out.
        output: Energy diagrams. Written only if given a path: png, svg, pdf.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        table: Energy by main.
        output: Energy diagrams. Only if its path is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        phi: φ of the whole network.
        phi_mains: Weighted mean of the mains' φ.
        power_kw: Power given to the water, kW.
        kwh_m3: Specific energy, kWh/m³.
        year_cost: Cost of a year's energy.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ComparevariantsResult(Result):
    table: DataFrame
    """Variants."""
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    output: Path
    """Chart of the variants. Only if its path is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    summary: str
    """Summary."""
    output_table: DataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def comparevariants(
    *,
    pipes: Layer,
    nodes: Layer,
    more_pipes: Layers | None = None,
    more_nodes: Layers | None = None,
    terrains: Rasters | None = None,
    ground_columns: str | None = None,
    storey_plans: Layers | None = None,
    storey_columns: str | None = None,
    catalogue: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    reservoir_level_m: float | None = None,
    stated_lift_m: float | None = None,
    head_follows_demand: bool | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    payback_years: float | None = None,
    depreciation_percent: float | None = None,
    k_hour: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_table: File | bool | None = None,
    output_findings: File | bool | None = None,
    output: File | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> ComparevariantsResult:
    """Compare variants.

    Sets variants side by side in one table and chart: the dictating node, the pumps' head, φ, the
    cost of the pipes and the yearly cost.

    Every layout is tried on every terrain with every storey plan. Each layout keeps its own sizes
    and draws, and is judged in the cases that it was designed for.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        more_pipes: Pipes of other layouts. Each a sized network.
        more_nodes: Nodes of other layouts. In the same order.
        terrains: Terrains. Each raster is a variant of the ground.
        ground_columns: Columns of ground heights. Of the nodes, with commas between them. Each is a
            variant of the ground.
        storey_plans: Storey plans. Each layer of quarters with storeys is a variant.
        storey_columns: Columns of storeys. Of the nodes, with commas between them; a number means
            that many storeys everywhere.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        reservoir_level_m: Water level in the reservoir, m. The datum of the energy. From -500.
            Default: the ground at the source.
        stated_lift_m: Pumps' lift, m. Holds the lift the same in every variant. From 0.01. Default:
            computed.
        head_follows_demand: The pumps' head follows the demand. Otherwise it is the peak hour's all
            year. Default: True.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        payback_years: Payback time, years. For the economic factor. From 0.1. Default: 6.7.
        depreciation_percent: Depreciation, %. A year, with repairs. From 0 to 100. Default: 15.
        k_hour: Hourly factor. For the economic factor. From 1 to 10. Default: by the town's people.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_table: Variants. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; True makes it without a file.
        output: Chart of the variants. Written only if given a path: png, svg, pdf.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        table: Variants.
        findings: Findings. Only if output_findings is given.
        output: Chart of the variants. Only if its path is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class PressurezonesResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    output_zones: GeoDataFrame
    """Pressure zones."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    zones: int
    """Number of zones."""
    saving_percent: float
    """Energy saved, %."""
    ideal_percent: float
    """Energy that ideal zones would save, %."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    whole_cost: float
    """Cost of the new pipes and equipment, and of the energy."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def pressurezones(
    *,
    pipes: Layer,
    nodes: Layer,
    buildings: Layer | None = None,
    quarters: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    levels: int | None = None,
    most_levels: int | None = None,
    worthwhile_percent: float | None = None,
    standby_percent: float | None = None,
    zone_spare_m: float | None = None,
    zone_feeds: int | None = None,
    reservoir_level_m: float | None = None,
    stated_lift_m: float | None = None,
    head_follows_demand: bool | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    storeys: int | None = None,
    first_storey_m: float | None = None,
    per_storey_m: float | None = None,
    max_free_m: float | None = None,
    heads_at_homes: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_zones: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> PressurezonesResult:
    """Pressure zones.

    Divides a sized network into pressure zones, where one zone cannot keep both the required and
    the greatest free head, or where zones cost less in all. Gravity comes first: reducing valves,
    and trunks that cross low ground at full head. Boosters serve what is higher than that, and a
    few outlying homes may get their own boosters or valves.

    The zoned network is sized afresh for the cases that it has been designed for, and each zone is
    set to the least head that passes them. Give the buildings and the terrain to have the outlying
    homes counted and listed.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        buildings: Buildings. Polygons or points, perhaps with storeys.
        quarters: Quarters. The land that people live on, or a table of its areas.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        levels: Levels of pressure. Each may fall into several zones. From 1 to 30. Default: as the
            limits and the whole cost call for.
        most_levels: Most levels to try. When they are not stated. From 1 to 30. Default: 12.
        worthwhile_percent: Saving that justifies one more level, %. Of a year's energy. From 0 to
            100. Default: by the whole cost.
        standby_percent: Demand that one burst may cut off, %. Past this a zone gets a standby valve
            or a second line. 100 adds none. From 0.1 to 100. Default: as the burst case allows.
        zone_spare_m: Spare head in a zone, m. Behind a valve or booster, over the head that the
            peak hour requires. From 0 to 50. Default: 0.
        zone_feeds: Feeds of a zone. At most; the other pipes into it are closed. From 1 to 10.
            Default: 2.
        reservoir_level_m: Water level in the reservoir, m. The datum of the energy. From -500.
            Default: the ground at the source.
        stated_lift_m: Pumps' lift, m. Holds the lift the same in every variant. From 0.01. Default:
            computed.
        head_follows_demand: The pumps' head follows the demand. Otherwise it is the peak hour's all
            year. Default: True.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        first_storey_m: Free head for one storey, m. Required at a node. From 0 to 500. Default: 10.
        per_storey_m: Free head per further storey, m. Added to that. From 0 to 50. Default: 4.
        max_free_m: Greatest free head, m. A consumer's node over it is a finding. From 0. Default:
            60.
        heads_at_homes: Count the ground under the homes. And along the pipes. Otherwise only the
            nodes' ground counts, as in the textbooks. Default: True.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_zones: Pressure zones. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        output_zones: Pressure zones.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        zones: Number of zones.
        saving_percent: Energy saved, %.
        ideal_percent: Energy that ideal zones would save, %.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        whole_cost: Cost of the new pipes and equipment, and of the energy.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class EconomicfactorResult(Result):
    factor: float
    """Economic factor."""
    summary: str
    """Summary."""

def economicfactor(
    *,
    norms: File | None = None,
    prices: Layer | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    payback_years: float | None = None,
    depreciation_percent: float | None = None,
    k_hour: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    progress: Progress | None = None,
) -> EconomicfactorResult:
    """Economic factor.

    Finds the economic factor from the prices of energy and of pipes. Give it to Size pipes as
    ECONOMIC_FACTOR; or choose sizing with the factor from prices there, which does the same.

    A higher factor gives larger pipes. The hourly factor is 1.5 unless you state it.

    A setting that is left out is as stored with the network, else its default.

    Args:
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        payback_years: Payback time, years. For the economic factor. From 0.1. Default: 6.7.
        depreciation_percent: Depreciation, %. A year, with repairs. From 0 to 100. Default: 15.
        k_hour: Hourly factor. For the economic factor. From 1 to 10. Default: by the town's people.
        language: Language. Of messages, legends, charts and the note. Default: English.
        progress: Is called with the share done and the stage's title.

    Returns:
        factor: Economic factor.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class OptimisediametersResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    works: GeoDataFrame
    """Works on existing pipes. Only if output_works is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    cost: float
    """Cost of the pipes."""
    total_cost: float
    """Cost of the pipes and of the discounted energy."""
    dictating_node: str
    """Dictating node of the part with most demand."""
    source_head_m: float
    """Piezometric head at that part's main source, m."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_works: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def optimisediameters(
    *,
    pipes: Layer,
    nodes: Layer,
    catalogue: Layer | None = None,
    valves: Layer | None = None,
    hydrants: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    objective: Literal["with_energy", "pipes"] | int | None = None,
    min_free_m: float | None = None,
    time_limit_s: float | None = None,
    seed: int | None = None,
    keep_fire: bool | None = None,
    keep_failures: bool | None = None,
    limit_v_ms: float | None = None,
    limit_free_m: float | None = None,
    least_dn_mm: float | None = None,
    discount_percent: float | None = None,
    horizon_years: float | None = None,
    reservoir_level_m: float | None = None,
    stated_lift_m: float | None = None,
    head_follows_demand: bool | None = None,
    price_kwh: float | None = None,
    pipe_price: float | None = None,
    pipe_price_power: float | None = None,
    pump_efficiency: float | None = None,
    motor_efficiency: float | None = None,
    drive_efficiency: float | None = None,
    renew_existing: bool | None = None,
    keep_sizes: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_works: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> OptimisediametersResult:
    """Optimise diameters.

    Finds the cheapest catalogue sizes that keep the required heads in the peak hour and, if you
    ask, in every fire and after every burst. Locked pipes stay as they are. Where the source's head
    is free, it is chosen too, by weighing the pipes' cost against the energy's.

    Existing pipes stay too. If you allow works on them, it also chooses which get a second pipe.

    The search ends when it finds nothing more, or at the time limit. It gives the best design that
    the full solver has found to keep every limit.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm, cost (of a metre) and
            perhaps material.
        valves: Isolation valves. Points on or near the pipes. A burst then shuts all that lies
            between the nearest ones.
        hydrants: Hydrants. Points on or near the pipes. Fires are then tried at each in turn.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        objective: Cost to make least. Energy is discounted. Default: 'with_energy'.
        min_free_m: Least free head, m. At every junction that has no req_set of its own. From 0 to
            1000. Default: by the nodes' storeys.
        time_limit_s: Time limit, s. The search may end sooner. From 0.1. Default: 60.
        seed: Seed. The same seed repeats a search that ends within its time. From 0. Default: 0.
        keep_fire: Keep the heads in a fire. With its limit of velocity. Default: False.
        keep_failures: Keep the heads after a burst. In any pipe of a loop. Default: False.
        limit_v_ms: Greatest velocity in the peak hour, m/s. In any pipe. From 0.1 to 20. Default:
            no limit.
        limit_free_m: Greatest free head in the peak hour, m. Where anybody is served. From 0.
            Default: no limit.
        least_dn_mm: Least size, mm. No pipe is sized below it. From 0. Default: 100, or none with a
            catalogue.
        discount_percent: Discount rate, %. A year. From 0 to 100. Default: 8.
        horizon_years: Years of energy counted, years. From now. From 0 to 200. Default: 25.
        reservoir_level_m: Water level in the reservoir, m. The datum of the energy. From -500.
            Default: the ground at the source.
        stated_lift_m: Pumps' lift, m. Holds the lift the same in every variant. From 0.01. Default:
            computed.
        head_follows_demand: The pumps' head follows the demand. Otherwise it is the peak hour's all
            year. Default: True.
        price_kwh: Price of a kWh. In the currency of the pipes' prices. From 0. Default: 0.21.
        pipe_price: Price of a metre of 1 m bore. A laid pipe that no catalogue prices then costs
            this times a power of its bore in metres. From 1e-09. Default: by the price list.
        pipe_price_power: That power of the bore. Usually 1.4-1.9. From 0.5 to 3. Default: by the
            price list.
        pump_efficiency: Pump's efficiency. As a share. From 0.05 to 1. Default: 0.75.
        motor_efficiency: Motor's efficiency. As a share. From 0.05 to 1. Default: 1.
        drive_efficiency: Drive's efficiency. As a share. From 0.05 to 1. Default: 1.
        renew_existing: Renew existing pipes. Where that is the cheapest cure, a new pipe is laid
            beside an existing one or in its place. Default: False.
        keep_sizes: Keep the stated sizes. Every size that you gave a pipe stays, as if it were
            locked. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_works: Works on existing pipes. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        works: Works on existing pipes. Only if output_works is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        cost: Cost of the pipes.
        total_cost: Cost of the pipes and of the discounted energy.
        dictating_node: Dictating node of the part with most demand.
        source_head_m: Piezometric head at that part's main source, m.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class SewerflowsResult(Result):
    pipes: GeoDataFrame
    """Sewers."""
    nodes: GeoDataFrame
    """Manholes."""
    findings: GeoDataFrame
    """Findings."""
    parts: GeoDataFrame
    """Parts of the quarters."""
    quarters: GeoDataFrame
    """Quarters. Only if output_quarters is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    mean_ls: float
    """Mean flow, l/s."""
    peak_ls: float
    """Design flow, l/s."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_parts: GeoDataFrame
    output_quarters: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def sewerflows(
    *,
    pipes: Layer,
    nodes: Layer | None = None,
    outfalls: Layer | None = None,
    outfall_point: Position | None = None,
    quarters: Layer | None = None,
    streets: Layer | None = None,
    buildings: Layer | None = None,
    consumers: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    storeys: int | None = None,
    density: float | None = None,
    norm: float | None = None,
    street_width_m: float | None = None,
    min_block_ha: float | None = None,
    total_people: float | None = None,
    floor_m2: float | None = None,
    drainage: Literal["all_sides", "low_side"] | int | None = None,
    sewer_unaccounted: float | None = None,
    hot_shop_l: float | None = None,
    cold_shop_l: float | None = None,
    hot_shop_k: float | None = None,
    cold_shop_k: float | None = None,
    hot_shower_l: float | None = None,
    cold_shower_l: float | None = None,
    shower_head_lh: float | None = None,
    shift_start_h: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_parts: File | bool | None = None,
    output_quarters: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> SewerflowsResult:
    """Sewage flows.

    Turns the sewer lines toward their outfalls, however they were drawn, and opens any loop at its
    high point. It cuts the quarters into the parts that drain to each reach, and finds each reach's
    own, side, transit, concentrated and design flow.

    It needs lines and an outfall. The ground decides where loops are opened, and which is a
    quarter's low side. The pipes' attribute table is the usual table of flows.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        outfalls: Outfalls. Each point makes its nearest node an outfall.
        outfall_point: Outfall point. An outfall picked on the map, beside any others.
        quarters: Quarters. The land that people live on, or a table of its areas.
        streets: Streets. Without quarters, the blocks between these centre lines are used.
        buildings: Buildings. Polygons or points, perhaps with people or storeys. They stand in for
            quarters.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        storeys: Storeys. For quarters and nodes that have no storeys of their own. From 1 to 200.
            Default: 5.
        density: Density, people/ha. For quarters that have neither density nor people of their own.
            From 0 to 100000. Default: 200.
        norm: Norm, l/day. A resident's mean daily demand: 125-160 without baths, 160-230 with local
            heaters, 230-350 with central hot water, 30-50 at standpipes. From 0 to 5000. Default:
            250.
        street_width_m: Street width, m. For streets that have no width_m of their own. From 0 to
            500. Default: 20.
        min_block_ha: Least block, ha. Smaller blocks between streets are not quarters. From 0.
            Default: 0.05.
        total_people: People in the town. Shared among the buildings by floor area, where there are
            no quarters. From 1. Default: by floor area.
        floor_m2: Floor area for a person, m². Footprint times storeys. A building with no storeys
            has those of the setting, or else one. From 1 to 10000. Default: 35.
        drainage: Quarters drain. Each part to its nearest reach, or the whole quarter to the lowest
            reach beside it. Default: 'all_sides'.
        sewer_unaccounted: Unaccounted sewage. As a share of the quarters' flow. From 0 to 1.
            Default: 0.05.
        hot_shop_l: Hot-shop norm, l. Per worker and shift. From 0. Default: 45.
        cold_shop_l: Cold-shop norm, l. Per worker and shift. From 0. Default: 25.
        hot_shop_k: Hot-shop hourly factor. Within a shift. From 1 to 3. Default: 2.5.
        cold_shop_k: Cold-shop hourly factor. Within a shift. From 1 to 3. Default: 3.
        hot_shower_l: Hot-shop shower, l. Per user. From 0. Default: 60.
        cold_shower_l: Cold-shop shower, l. Per user. From 0. Default: 40.
        shower_head_lh: Shower head's flow, l/h. For consumers that give per_head. From 0. Default:
            500.
        shift_start_h: First shift starts at, h. Places the shifts in the hourly table. From 0 to
            24. Default: 8.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Sewers. A path writes it; False leaves it out.
        output_nodes: Manholes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_parts: Parts of the quarters. A path writes it; False leaves it out.
        output_quarters: Quarters. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Sewers.
        nodes: Manholes.
        findings: Findings.
        parts: Parts of the quarters.
        quarters: Quarters. Only if output_quarters is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        mean_ls: Mean flow, l/s.
        peak_ls: Design flow, l/s.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class SewerprofileResult(Result):
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    output: Path
    """Profile. Only if its path is given."""
    summary: str
    """Summary."""
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def sewerprofile(
    *,
    pipes: Layer,
    nodes: Layer,
    route: str | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    water_pipes: Layer | None = None,
    utilities: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    horizontal_scale: int | None = None,
    vertical_scale: int | None = None,
    water_depth_m: float | None = None,
    permeable: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_findings: File | bool | None = None,
    output: File | None = None,
    progress: Progress | None = None,
) -> SewerprofileResult:
    """Sewer profile.

    Draws a sewer's longitudinal profile to a horizontal and a vertical scale: the ground, the pipes
    and their water, manholes, drops, lift stations, crossings and the band of figures. The sheet is
    as large as the scales make it. It is written as PDF, SVG, DXF or PNG.

    The route is the longest way down to an outfall unless you name its nodes. Give other utilities
    to show where they cross.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        route: Route of the profile. Node ids with commas between them; one alone is followed down
            to its outfall. When empty, the longest way down.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        water_pipes: Water mains. With dn_mm, and perhaps depth_m.
        utilities: Other utilities. Gas, heating, power lines, rails, kerbs and ditches, each with
            its kind.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        horizontal_scale: Horizontal scale. 2000 means 1:2000. From 10 to 1e+06. Default: to fit the
            sheet.
        vertical_scale: Vertical scale. 100 means 1:100. From 10 to 1e+06. Default: to fit the
            sheet.
        water_depth_m: Depth of water mains, m. To their underside, for those with no depth_m. From
            0 to 50. Default: below the frost, by the norm.
        permeable: Permeable ground. Sand or gravel, which needs greater distances and longer
            casings than clay. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_findings: Findings. A path writes it; True makes it without a file.
        output: Profile. Written only if given a path: pdf, svg, dxf, png.
        progress: Is called with the share done and the stage's title.

    Returns:
        findings: Findings. Only if output_findings is given.
        output: Profile. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class CheckclearancesResult(Result):
    output: GeoDataFrame
    """Clearances."""
    findings: GeoDataFrame
    """Findings."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def checkclearances(
    *,
    pipes: Layer,
    nodes: Layer,
    water_pipes: Layer | None = None,
    utilities: Layer | None = None,
    objects: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    water_depth_m: float | None = None,
    permeable: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output: File | bool | None = None,
    output_findings: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> CheckclearancesResult:
    """Check clearances.

    Checks a designed sewer's clear distances to water mains, gas, heating, power lines, rails,
    kerbs, ditches, trees and poles: in plan, and at each crossing.

    A sewer must pass 0.4 m below a water main, or the main needs a casing, whose length is given.
    Other buried pipes need 0.2 m above or below. The result has a point for every crossing, and for
    every pipe that is too near to something.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        water_pipes: Water mains. With dn_mm, and perhaps depth_m.
        utilities: Other utilities. Gas, heating, power lines, rails, kerbs and ditches, each with
            its kind.
        objects: Trees and poles. Points, each with its kind.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        water_depth_m: Depth of water mains, m. To their underside, for those with no depth_m. From
            0 to 50. Default: below the frost, by the norm.
        permeable: Permeable ground. Sand or gravel, which needs greater distances and longer
            casings than clay. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output: Clearances. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        output: Clearances.
        findings: Findings.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ProfileResult(Result):
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    output: Path
    """Profile. Only if its path is given."""
    summary: str
    """Summary."""
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def profile(
    *,
    pipes: Layer,
    nodes: Layer,
    route: str | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_findings: File | bool | None = None,
    output: File | None = None,
    progress: Progress | None = None,
) -> ProfileResult:
    """Piezometric profile.

    Draws the ground, the piezometric lines and the required head along a route, with the band of
    figures beneath, as PNG, SVG or PDF. The peak hour is always drawn, and so are the fire, the
    greatest transit and the night if the network has been checked for them.

    The route runs from the source to the dictating node unless you list its nodes. With a DEM or
    contours, the ground between the nodes follows the terrain.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        route: Route of the profile. Node ids with commas between them. When empty, from the source
            to the dictating node.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_findings: Findings. A path writes it; True makes it without a file.
        output: Profile. Written only if given a path: png, svg, pdf.
        progress: Is called with the share done and the stage's title.

    Returns:
        findings: Findings. Only if output_findings is given.
        output: Profile. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ReportResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    report: Path
    """Calculation note. Only if its path is given."""
    report_docx: Path
    """Calculation note for Word. Only if its path is given."""
    report_xlsx: Path
    """Workbook of the note's tables. Only if its path is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def report(
    *,
    pipes: Layer,
    nodes: Layer,
    quarters: Layer | None = None,
    consumers: Layer | None = None,
    watered: Layer | None = None,
    pattern: Layer | None = None,
    dem: Raster | None = None,
    contours: Layer | None = None,
    contour_field: str | None = None,
    spot_heights: Layer | None = None,
    spot_field: str | None = None,
    route: str | None = None,
    pump_curve: Layer | None = None,
    catalogue: Layer | None = None,
    buildings: Layer | None = None,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    prices: Layer | None = None,
    isoline_step_m: float | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    height_unit: Literal["metres", "feet", "us_feet"] | int | None = None,
    note_style: Literal["plain", "dstu"] | int | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    report: File | None = None,
    report_docx: File | None = None,
    report_xlsx: File | None = None,
    progress: Progress | None = None,
) -> ReportResult:
    """Calculation note.

    Writes the calculation note of a designed network: every table, and each formula with its
    numbers put in. The note is one HTML file that prints on A4; it also comes as a Word document,
    and its tables as a workbook.

    The network is balanced again with the settings that the earlier steps stored in it. Give the
    same quarters as before to have their table and their map. The tower, the pumps and the other
    later steps that the network has been through get their chapters too.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        quarters: Quarters. The land that people live on, or a table of its areas.
        consumers: Large consumers. Factories and the like; each draws at its nearest node, or at
            the one that it names.
        watered: Watered areas. Streets and greenery as drawn, in place of a share of the quarters'
            area.
        pattern: Residents' hourly pattern. A table with the columns hour and percent, in place of
            the norm's nearest pattern.
        dem: Elevation raster (DEM). Ground heights, in band 1.
        contours: Contours. Give the ground wherever the DEM does not.
        contour_field: Contour height column. When empty, a column with a usual name (elev, height
            ...) is used, or else the lines' Z.
        spot_heights: Spot heights. Points that give the ground by themselves, or refine the
            contours.
        spot_field: Spot height column. Found like the contours' when empty.
        route: Route of the profile. Node ids with commas between them. When empty, from the source
            to the dictating node.
        pump_curve: Pump's curve. A table with the columns flow_ls, head_m and perhaps efficiency.
        catalogue: Pipe catalogue. A table with the columns dn_mm, inner_mm and perhaps material, in
            place of the built-in one.
        buildings: Buildings. Those that no hydrant reaches are listed.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        prices: Price list. A table with the columns item, material, dn_mm and price, for both
            networks in one currency. Copy the plugin's engine/norms/prices.csv and edit it. It is
            stored with the network.
        isoline_step_m: Isoline step, m. For both the head and the free head. From 0.001 to 1000.
            Default: a round step for each.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        height_unit: Heights are in. Of the DEM, the contours and the spot heights. Default: as the
            file says, else metres.
        note_style: Style of the Word note. The course work has a title page, an assignment sheet,
            contents, numbered formulas and sources. Default: 'plain'.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; True makes it without a file.
        report: Calculation note. Written only if given a path: html.
        report_docx: Calculation note for Word. Written only if given a path: docx.
        report_xlsx: Workbook of the note's tables. Written only if given a path: xlsx.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings. Only if output_findings is given.
        report: Calculation note. Only if its path is given.
        report_docx: Calculation note for Word. Only if its path is given.
        report_xlsx: Workbook of the note's tables. Only if its path is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ImportinpResult(Result):
    pipes: GeoDataFrame
    """Pipes."""
    nodes: GeoDataFrame
    """Nodes."""
    findings: GeoDataFrame
    """Findings."""
    demands: DataFrame
    """Demand categories. Only if output_demands is given."""
    passes: int | None
    """0 if a case fails, else 1; empty if none could be checked."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    output_demands: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def importinp(
    *,
    input: File,
    crs: Crs | None = None,
    encoding: str | None = None,
    norms: File | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    output_demands: File | bool | None = None,
    progress: Progress | None = None,
) -> ImportinpResult:
    """Import EPANET model.

    Reads an EPANET model as it stands at time zero: pipes, pumps, valves, tanks and emitters, with
    its demand categories, patterns, statuses and simple controls applied. Any of EPANET's units
    becomes litres per second and metres.

    The links stay joined as the model joins them, whatever its map shows. A model without
    coordinates gets a diagram. The findings list what is not imported, such as rules and water
    quality. Balance the result to get its flows and heads.

    A setting that is left out is as stored with the network, else its default.

    Args:
        input: EPANET model. An input file (.inp).
        crs: CRS of its coordinates. When empty, they are taken as a local grid.
        encoding: Encoding. Such as cp1250. When empty: Unicode, or else cp1251 or Latin-1,
            whichever fits.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Pipes. A path writes it; False leaves it out.
        output_nodes: Nodes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        output_demands: Demand categories. A path writes it; True makes it without a file.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Pipes.
        nodes: Nodes.
        findings: Findings.
        demands: Demand categories. Only if output_demands is given.
        passes: 0 if a case fails, else 1; empty if none could be checked.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ExportinpResult(Result):
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    ids: DataFrame
    """Changed ids. Only if output_ids is given."""
    output: Path
    """EPANET model. Only if its path is given."""
    summary: str
    """Summary."""
    output_findings: GeoDataFrame
    output_ids: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def exportinp(
    *,
    pipes: Layer,
    nodes: Layer,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    whole_day: bool | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_findings: File | bool | None = None,
    output_ids: File | bool | None = None,
    output: File | None = None,
    progress: Progress | None = None,
) -> ExportinpResult:
    """Export EPANET model.

    Writes a sized network as an EPANET input file that gives the same heads. A source with no
    stated head gets the head that the design needs.

    EPANET lacks the norm's friction laws, so such pipes get the Hazen-Williams roughness that gives
    the same loss at the design flow. An id that EPANET would refuse gets a safe one. The findings,
    and the file's first lines, say where either was done.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Pipes. The pipes' lines, or a table with from_node, to_node and length_set.
        nodes: Nodes. Nodes with names or values of their own. Any other pipe end gets a new node.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        whole_day: Write the whole day. With the hourly demand, the supplies and the pumps' hours,
            from midnight. Default: False.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_findings: Findings. A path writes it; True makes it without a file.
        output_ids: Changed ids. A path writes it; True makes it without a file.
        output: EPANET model. Written only if given a path: inp.
        progress: Is called with the share done and the stage's title.

    Returns:
        findings: Findings. Only if output_findings is given.
        ids: Changed ids. Only if output_ids is given.
        output: EPANET model. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ImportswmmResult(Result):
    pipes: GeoDataFrame
    """Sewers."""
    nodes: GeoDataFrame
    """Manholes."""
    findings: GeoDataFrame
    """Findings."""
    summary: str
    """Summary."""
    output_pipes: GeoDataFrame
    output_nodes: GeoDataFrame
    output_findings: GeoDataFrame
    network: Network
    """The arguments that give this to the next step."""

def importswmm(
    *,
    input: File,
    crs: Crs | None = None,
    encoding: str | None = None,
    norms: File | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_pipes: File | bool | None = None,
    output_nodes: File | bool | None = None,
    output_findings: File | bool | None = None,
    progress: Progress | None = None,
) -> ImportswmmResult:
    """Import SWMM model.

    Reads the sewer of a SWMM 5 model: junctions, outfalls, conduits with their offsets, pumps,
    weirs and orifices, and the dry-weather flows. Any of SWMM's units becomes litres per second and
    metres. The pipes are marked as existing, and keep their inverts and their directions.

    The findings list what is not imported, such as rain and control rules. Give the result to
    Design sewer to check it, or to extend it.

    A setting that is left out is as stored with the network, else its default.

    Args:
        input: SWMM model. An input file (.inp).
        crs: CRS of its coordinates. When empty, they are taken as a local grid.
        encoding: Encoding. Such as cp1250. When empty: Unicode, or else cp1251 or Latin-1,
            whichever fits.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_pipes: Sewers. A path writes it; False leaves it out.
        output_nodes: Manholes. A path writes it; False leaves it out.
        output_findings: Findings. A path writes it; False leaves it out.
        progress: Is called with the share done and the stage's title.

    Returns:
        pipes: Sewers.
        nodes: Manholes.
        findings: Findings.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """

class ExportswmmResult(Result):
    findings: GeoDataFrame
    """Findings. Only if output_findings is given."""
    ids: DataFrame
    """Changed ids. Only if output_ids is given."""
    output: Path
    """SWMM model. Only if its path is given."""
    summary: str
    """Summary."""
    output_findings: GeoDataFrame
    output_ids: DataFrame
    network: Network
    """The arguments that give this to the next step."""

def exportswmm(
    *,
    pipes: Layer,
    nodes: Layer,
    columns: str | None = None,
    forget: str | None = None,
    norms: File | None = None,
    tolerance: float | None = None,
    join_crossings: bool | None = None,
    near_miss_m: float | None = None,
    language: Literal["uk", "en"] | int | None = None,
    output_findings: File | bool | None = None,
    output_ids: File | bool | None = None,
    output: File | None = None,
    progress: Progress | None = None,
) -> ExportswmmResult:
    """Export SWMM model.

    Writes a designed sewer as a SWMM 5 input file that runs steadily at the design flows, by
    dynamic wave.

    Each pipe gets the Manning's n that gives its design fill, and each lift station becomes an
    ideal pump. Peak flows do not add up, so some junctions have a small negative inflow. The
    findings, and the file's first lines, say what was done.

    A setting that is left out is as stored with the network, else its default.

    Args:
        pipes: Sewers. The sewers' lines, drawn either way.
        nodes: Manholes. Nodes with names, heights or flows of their own.
        columns: Other column names. Such as 'pipes.dn_mm=inches*25.4; nodes.elev_set=top'. Nothing
            after = reads no column. Your codes go in braces: pipes.material=code {7: steel}.
        forget: Stored settings to forget. Such as 'TOTAL_LS, K_DAY', or ALL. They go back to their
            defaults. A stored input, such as CONSUMERS, may be named too.
        norms: Your own norms. A file that replaces any of the norm's figures and tables. Copy the
            plugin's engine/norms/ukraine.csv and edit it. It is stored with the network.
        tolerance: Snapping tolerance, m. A pipe end or a node this close to another end, node or
            pipe is joined to it. From 0 to 100. Default: 0.5.
        join_crossings: Join pipes where they cross. Otherwise crossings are only listed as
            findings. Default: False.
        near_miss_m: Near-miss distance, m. A dead end this close to a pipe that it does not join is
            listed as a finding. From 0 to 500. Default: 3.
        language: Language. Of messages, legends, charts and the note. Default: English.
        output_findings: Findings. A path writes it; True makes it without a file.
        output_ids: Changed ids. A path writes it; True makes it without a file.
        output: SWMM model. Written only if given a path: inp.
        progress: Is called with the share done and the stage's title.

    Returns:
        findings: Findings. Only if output_findings is given.
        ids: Changed ids. Only if output_ids is given.
        output: SWMM model. Only if its path is given.
        summary: Summary.

    Raises:
        DesignError: The input is refused, and nothing is written.
    """
