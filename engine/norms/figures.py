"""The single figures of a norm: what each means and may be. Their values are in its file."""

from dataclasses import dataclass
from typing import Any, overload

from ..base.settings import Choice


class Topic(Choice):
    DEMAND = "Water demand"
    FIRE = "Fire"
    HEADS = "Heads and losses"
    SIZING = "Pipe sizes"
    BURSTS = "Burst pipe"
    PUMPING = "Pumps and towers"
    ECONOMY = "Energy and cost"
    PRICES = "Prices"
    SEWER = "Sewers"
    CLEARANCES = "Clearances"
    LAYOUT = "Layout"
    FITTINGS = "Fittings"


@dataclass
class Figure:
    """On the class it is the declaration, and on a norm that norm's value."""

    topic: Topic
    label: str
    unit: str = ""
    low: float = 0.0
    high: float = 1e9
    whole: bool = False
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, norm: None, owner: type) -> "Figure": ...
    @overload
    def __get__(self, norm: object, owner: type) -> float: ...
    def __get__(self, norm: Any, owner: type) -> Any:
        return self if norm is None else vars(norm)[self.name]


class Figures:
    """One that is the default of a setting has that setting's name."""

    density = Figure(Topic.DEMAND, "Density", "people/ha", high=100_000)
    norm = Figure(Topic.DEMAND, "Norm", "l/day", high=5000)
    storeys = Figure(Topic.DEMAND, "Storeys", low=1, high=200, whole=True)
    footprint_m2 = Figure(
        Topic.DEMAND, "Footprint of a building that is only a point", "m²", low=1, high=100_000
    )
    building_storeys = Figure(
        Topic.DEMAND, "Storeys of a building that states none", low=1, high=200, whole=True
    )
    floor_m2 = Figure(Topic.DEMAND, "Floor area for a person", "m²", low=1, high=10_000)
    k_day = Figure(Topic.DEMAND, "Peak-day factor", low=1, high=5)
    k_day_min = Figure(Topic.DEMAND, "Least-day factor", high=1)
    alpha_max = Figure(Topic.DEMAND, "Alpha max", low=1, high=5)
    alpha_min = Figure(Topic.DEMAND, "Alpha min", high=1)
    unaccounted_share = Figure(Topic.DEMAND, "Unaccounted", high=1)
    street_share = Figure(Topic.DEMAND, "Streets' area", high=10)
    green_share = Figure(Topic.DEMAND, "Green area", high=10)
    street_l_m2 = Figure(Topic.DEMAND, "Street watering", "l/m²", high=100)
    washing_l_m2 = Figure(Topic.DEMAND, "Street washing", "l/m²", high=100)
    hose_l_m2 = Figure(Topic.DEMAND, "Watering by hose", "l/m²", high=100)
    green_l_m2 = Figure(Topic.DEMAND, "Green watering", "l/m²", high=100)
    lawn_l_m2 = Figure(Topic.DEMAND, "Lawn watering", "l/m²", high=100)
    waterings = Figure(Topic.DEMAND, "Waterings a day", high=24)
    watered_share = Figure(Topic.DEMAND, "Share watered", high=1)
    watering_k = Figure(Topic.DEMAND, "Watering's hourly factor", low=2, high=12)
    morning_watering_h = Figure(Topic.DEMAND, "Middle of the morning watering", "h", high=24)
    evening_watering_h = Figure(Topic.DEMAND, "Middle of the evening watering", "h", high=24)
    hot_shop_l = Figure(Topic.DEMAND, "Hot-shop norm", "l")
    cold_shop_l = Figure(Topic.DEMAND, "Cold-shop norm", "l")
    hot_shop_k = Figure(Topic.DEMAND, "Hot-shop hourly factor", low=1, high=3)
    cold_shop_k = Figure(Topic.DEMAND, "Cold-shop hourly factor", low=1, high=3)
    hot_shower_l = Figure(Topic.DEMAND, "Hot-shop shower", "l")
    cold_shower_l = Figure(Topic.DEMAND, "Cold-shop shower", "l")
    shower_head_lh = Figure(Topic.DEMAND, "Shower head's flow", "l/h")
    shower_h = Figure(Topic.DEMAND, "Showers after a shift last", "h", low=0.1, high=8)
    shift_h = Figure(Topic.DEMAND, "A shift lasts", "h", low=3, high=24)
    shift_start_h = Figure(Topic.DEMAND, "First shift starts at", "h", high=24)

    fire_h = Figure(Topic.FIRE, "A fire lasts", "h", high=72)
    low_rise_storeys = Figure(Topic.FIRE, "Most storeys of low buildings", high=200)
    # This and large_factory_fires make a factory's fire flow as its demand is allocated.
    two_fires_over_ha = Figure(
        Topic.DEMAND, "Site of a factory that has two fires", "ha", high=100_000
    )
    large_factory_fires = Figure(
        Topic.DEMAND, "Fires at one time in such a factory", low=1, high=10, whole=True
    )
    lesser_fire_share = Figure(
        Topic.FIRE, "Share of the smaller of the town's and the factory's fires", high=1
    )
    fire_free_m = Figure(Topic.FIRE, "Free head in a fire", "m", high=500)
    hose_m = Figure(Topic.FIRE, "Head for a hose", "m", high=500)
    storey_m = Figure(Topic.FIRE, "Height of a storey", "m", high=50)
    hydrant_reach_m = Figure(Topic.FIRE, "Reach of a hydrant", "m", low=1, high=5000)
    hydrant_dn_mm = Figure(Topic.FIRE, "Least size of a pipe for hydrants", "mm", high=1000)
    hydrant_spacing_m = Figure(
        Topic.FITTINGS, "Greatest distance between hydrants", "m", low=20, high=2000
    )
    section_hydrants = Figure(
        Topic.FITTINGS, "Hydrants that one repair may shut", low=1, high=1000, whole=True
    )
    main_slope = Figure(Topic.FITTINGS, "Least slope of a water main", low=0.0001, high=0.01)
    most_fire_m = Figure(Topic.FIRE, "Greatest free head while fire pumps run", "m", high=500)
    fire_spacing_m = Figure(Topic.FIRE, "Least distance between fires", "m")

    first_storey_m = Figure(Topic.HEADS, "Free head for one storey", "m", high=500)
    per_storey_m = Figure(Topic.HEADS, "Free head per further storey", "m", high=50)
    max_free_m = Figure(Topic.HEADS, "Greatest free head", "m")
    max_v_ms = Figure(Topic.HEADS, "Greatest velocity", "m/s", low=0.1, high=20)
    loss_factor = Figure(Topic.HEADS, "Local loss factor", low=1, high=10)
    conduit_loss_factor = Figure(Topic.HEADS, "Local loss factor of a conduit", low=1, high=10)
    table_v_ms = Figure(
        Topic.HEADS,
        "Velocity at which the specific resistances of new pipes need no correction",
        "m/s",
        low=0.1,
        high=10,
    )
    rough_from_ms = Figure(
        Topic.HEADS,
        "Velocity from which used metal follows its second formula",
        "m/s",
        low=0.1,
        high=10,
    )
    cross_misclosure_m = Figure(
        Topic.HEADS, "Misclosure accepted by Lobachev-Cross", "m", low=1e-6, high=10
    )
    andriyashev_misclosure_m = Figure(
        Topic.HEADS, "Misclosure accepted by Andriyashev", "m", low=1e-6, high=10
    )

    economic_factor = Figure(Topic.SIZING, "Economic factor", low=0.01, high=100)
    small_v_ms = Figure(Topic.SIZING, "Velocity in small pipes", "m/s", low=0.1, high=20)
    large_v_ms = Figure(Topic.SIZING, "Velocity in large pipes", "m/s", low=0.1, high=20)
    large_from_mm = Figure(Topic.SIZING, "Least size of a large pipe", "mm", low=10, high=10_000)
    min_dn_mm = Figure(Topic.SIZING, "Least size", "mm")
    gentle_v_ms = Figure(
        Topic.SIZING, "Velocity under which no pipe is enlarged for a case", "m/s", low=0.05, high=3
    )
    head_room_m = Figure(
        Topic.SIZING,
        "Further head accepted at a source that must be raised for a case",
        "m",
        high=100,
    )
    size_step = Figure(
        Topic.SIZING, "Usual ratio between neighbouring sizes of one design", low=1, high=3
    )
    stagnant_ms = Figure(Topic.SIZING, "Peak velocity under which water is stagnant", "m/s", high=1)
    link_ratio = Figure(Topic.SIZING, "Least bore of a cross-link", high=1)

    failure_share = Figure(Topic.BURSTS, "Share of the demand after a burst", high=1)
    failure_free_m = Figure(Topic.BURSTS, "Free head after a burst", "m", high=500)
    most_cut_percent = Figure(Topic.BURSTS, "Demand that one burst may cut off", "%", high=100)
    repair_h = Figure(Topic.BURSTS, "A repair lasts", "h", low=0.1, high=240)

    tower_fire_min = Figure(Topic.PUMPING, "Fire reserve in the tower", "min", high=600)
    tower_jets_ls = Figure(Topic.PUMPING, "Indoor jets for the tower's reserve", "l/s")
    automatic_fire_share = Figure(
        Topic.PUMPING, "Share of the fire reserve with automatic fire pumps", high=1
    )
    tank_height_ratio = Figure(
        Topic.PUMPING, "Tank's depth against its diameter", low=0.05, high=10
    )
    conduit_v_ms = Figure(Topic.PUMPING, "Velocity in the conduits", "m/s", low=0.1, high=20)
    steep_conduit_m_km = Figure(
        Topic.PUMPING, "Loss past which a long conduit takes an economic size", "m/km", high=1000
    )
    long_conduit_m = Figure(Topic.PUMPING, "Length of a long conduit", "m")
    usual_conduits = Figure(Topic.PUMPING, "Conduits of a station", low=1, high=20, whole=True)
    usual_station_loss_m = Figure(Topic.PUMPING, "Loss in a pumping station", "m", high=100)
    usual_outflow_margin_m = Figure(Topic.PUMPING, "Margin for the outflow", "m", high=100)
    least_boost_m = Figure(Topic.PUMPING, "Least head of a booster", "m", high=100)
    boosted_homes_percent = Figure(
        Topic.PUMPING, "Homes that may have house boosters", "%", high=100
    )
    reduced_homes_percent = Figure(
        Topic.PUMPING, "Homes that may have their own reducing valves", "%", high=100
    )
    few_homes = Figure(Topic.PUMPING, "Homes that may have either in any town", whole=True)
    standby_margin_m = Figure(
        Topic.PUMPING, "Fall of a zone's head that opens its standby feed", "m", low=0.1, high=50
    )
    booster_droop = Figure(
        Topic.PUMPING, "Fall of a booster's head at twice its greatest flow", low=0.001, high=0.9
    )
    good_efficiency_drop = Figure(
        Topic.PUMPING, "Fall from the best efficiency within the good range", high=1
    )

    pipe_price = Figure(Topic.ECONOMY, "Price of a metre of 1 m bore", low=1e-09)
    pipe_price_power = Figure(Topic.ECONOMY, "That power of the bore", low=0.5, high=3)
    pump_efficiency = Figure(Topic.ECONOMY, "Pump's efficiency", low=0.05, high=1)
    payback_years = Figure(Topic.ECONOMY, "Payback time", "years", low=0.1)
    depreciation_percent = Figure(Topic.ECONOMY, "Depreciation", "%", high=100)
    loss_formula_k = Figure(Topic.ECONOMY, "k of the economic factor", low=1e-6, high=1)
    loss_formula_m = Figure(Topic.ECONOMY, "m of the economic factor", low=1, high=10)
    energy_gamma = Figure(
        Topic.ECONOMY, "γ of the economic factor, at an even demand", low=0.01, high=1
    )
    energy_years = Figure(
        Topic.ECONOMY, "Years of energy that count as much as a price paid now", "years", high=200
    )
    usual_k_hour = Figure(Topic.ECONOMY, "Hourly factor of an unknown town", low=1, high=10)

    sewer_unaccounted = Figure(Topic.SEWER, "Unaccounted sewage", high=1)
    manning_n = Figure(Topic.SEWER, "Manning's n", low=0.005, high=0.05)
    sewage_viscosity_mm2s = Figure(Topic.SEWER, "Viscosity of sewage", "mm²/s", low=0.1, high=10)
    small_flow_ls = Figure(
        Topic.SEWER, "Flow under which a reach is not calculated", "l/s", high=1000
    )
    street_sewer_mm = Figure(Topic.SEWER, "Least size in a street", "mm", low=10, high=10_000)
    yard_sewer_mm = Figure(
        Topic.SEWER, "Least size in a yard or a small town", "mm", low=10, high=10_000
    )
    small_town_m3 = Figure(Topic.SEWER, "A day's sewage of a small town", "m³", high=1e6)
    large_sewer_mm = Figure(
        Topic.SEWER, "Size over which a sewer is large", "mm", low=10, high=10_000
    )
    max_slope = Figure(Topic.SEWER, "Greatest slope", low=0.02, high=1)
    kept_v_ms = Figure(Topic.SEWER, "Velocity that is kept", "m/s", high=4)
    turn_xi = Figure(Topic.SEWER, "Loss coefficient of a turn", high=5)
    frost_m = Figure(Topic.SEWER, "Frost depth", "m", high=4)
    above_frost_m = Figure(Topic.SEWER, "Invert above the frost depth", "m", low=-2, high=2)
    large_above_frost_m = Figure(
        Topic.SEWER, "A large sewer's invert above the frost depth", "m", low=-2, high=2
    )
    below_frost_m = Figure(
        Topic.SEWER, "A full pipe's underside below the frost depth", "m", low=-2, high=2
    )
    min_cover_m = Figure(Topic.SEWER, "Least cover", "m", high=3)
    deepest_dry_m = Figure(Topic.SEWER, "Greatest depth in dry ground", "m", low=2, high=50)
    deepest_wet_m = Figure(Topic.SEWER, "Greatest depth in wet ground", "m", low=2, high=50)
    deepest_rock_m = Figure(Topic.SEWER, "Greatest depth in rock", "m", low=2, high=50)
    yard_depth_m = Figure(Topic.SEWER, "Yard sewer's start depth", "m", high=5)
    yard_length_m = Figure(Topic.SEWER, "Yard sewer's length", "m", high=500)
    yard_slope = Figure(Topic.SEWER, "Slope of a yard sewer", high=0.2)
    least_angle = Figure(Topic.SEWER, "Least angle between a sewer and the next", "°", high=120)
    daily_rain_mm = Figure(Topic.SEWER, "Greatest rain in a day", "mm", high=2000)
    new_inflow = Figure(Topic.SEWER, "Inflow factor of a new sewer", high=10)
    old_inflow = Figure(Topic.SEWER, "Inflow factor of an old sewer", high=10)
    rain_fill = Figure(Topic.SEWER, "Greatest fill in rain", low=0.5, high=1)
    depth_range_m = Figure(
        Topic.SEWER, "Most that the depth may vary between two manholes", "m", low=0.3, high=20
    )
    drop_m = Figure(Topic.SEWER, "Step that needs a drop manhole", "m", low=0.01, high=10)
    main_v_ms = Figure(Topic.SEWER, "Velocity in pressure mains", "m/s", low=0.7, high=4)
    scouring_ms = Figure(Topic.SEWER, "Least velocity in a pressure main", "m/s", high=4)
    main_loss_factor = Figure(Topic.SEWER, "Local loss factor of a pressure main", low=1, high=10)
    riser_m = Figure(Topic.SEWER, "Main of a station that discharges beside itself", "m", high=1000)
    wet_well_m = Figure(Topic.SEWER, "Wet well's level below its inlet", "m", high=10)
    lift_station_loss_m = Figure(Topic.SEWER, "Loss in a lift station", "m", high=100)
    trench_room_m = Figure(Topic.SEWER, "Trench's width beyond the bore", "m", high=10)
    trench_batter = Figure(Topic.SEWER, "Run of a trench's wall for each metre of depth", high=3)
    sewer_price = Figure(Topic.SEWER, "Price of a metre of 1 m sewer")
    sewer_price_power = Figure(Topic.SEWER, "Power of the bore in a sewer's price", low=0.5, high=3)

    large_main_mm = Figure(
        Topic.CLEARANCES, "Size over which a water main is large", "mm", low=10, high=10_000
    )
    large_main_clear_m = Figure(
        Topic.CLEARANCES, "Distance in plan from a large water main", "m", high=100
    )
    above_main_m = Figure(
        Topic.CLEARANCES,
        "Height of a sewer above a main that counts in permeable ground",
        "m",
        high=10,
    )
    lower_main_clear_m = Figure(
        Topic.CLEARANCES, "Distance in plan from such a main", "m", high=100
    )
    below_main_m = Figure(Topic.CLEARANCES, "Gap below a water main at a crossing", "m", high=10)
    crossing_clear_m = Figure(
        Topic.CLEARANCES, "Gap from another buried pipe at a crossing", "m", high=10
    )
    clay_casing_m = Figure(Topic.CLEARANCES, "Casing to each side in clay", "m", high=100)
    permeable_casing_m = Figure(
        Topic.CLEARANCES, "Casing to each side in permeable ground", "m", high=100
    )

    service_below_mm = Figure(
        Topic.LAYOUT, "Size under which a pipe is a house service", "mm", high=1000
    )
    main_spacing_m = Figure(Topic.LAYOUT, "Spacing of mains", "m", low=20, high=5000)
    street_side_m = Figure(
        Topic.LAYOUT, "Distance of a traced pipe from the street's centre line", "m", high=8
    )
    link_spacing_m = Figure(Topic.LAYOUT, "Spacing of cross-links", "m", low=20, high=20_000)

    # These come from the price list, and not from the norm's file.
    price_kwh = Figure(Topic.PRICES, "Price of a kWh")
    dig_price = Figure(Topic.PRICES, "Price of digging a m³")
    manhole_price = Figure(Topic.PRICES, "Price of a manhole")
    drop_price = Figure(Topic.PRICES, "Price of a drop")
    station_price = Figure(Topic.PRICES, "Price of a lift station")
    station_ls_price = Figure(Topic.PRICES, "Price of a station's l/s")
    lift_price = Figure(Topic.PRICES, "Price of lifting")
    booster_price = Figure(Topic.PRICES, "Price of a booster")
    fire_pumps_price = Figure(Topic.PRICES, "Price of fire pumps")
    pump_kw_price = Figure(Topic.PRICES, "Price of a pump's kW")
    house_booster_price = Figure(Topic.PRICES, "Price of a house booster")
    house_valve_price = Figure(Topic.PRICES, "Price of a house's reducing valve")
    tank_price = Figure(Topic.PRICES, "Price of a tank's m³")
    tower_price = Figure(Topic.PRICES, "Price of a tower's m³")


FIGURES = {name: one for name, one in vars(Figures).items() if isinstance(one, Figure)}
