"""Every layer's columns. Schemas, aliases, input checks and the reference all come from here.

Names are public, ASCII, and at most 10 characters long, so that a shapefile keeps them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Bools, Floats, Ints, Texts
from .hydraulics.friction import Law
from .norms.materials import MATERIAL_SPELLINGS
from .table import Role, Table, flag, number, text

GIVEN, EITHER, CARRIED, RESULT = Role.GIVEN, Role.EITHER, Role.CARRIED, Role.RESULT
LOWEST_GROUND_M, HIGHEST_GROUND_M = -500.0, 9000.0
SIZE_RANGE_MM = (10.0, 10_000.0)
VALVE_KINDS = ("prv", "psv", "fcv", "tcv", "pbv", "gpv")

NODE_KINDS = {
    "junction": ("вузол",),
    "source": ("reservoir", "джерело"),
    "tower": ("башта",),
    "tank": ("резервуар",),
}


def _height(label: str, role: Role, **details: Any) -> Any:
    return number(label, "m", role, low=LOWEST_GROUND_M, high=HIGHEST_GROUND_M, **details)


def _draw(label: str, role: Role, **details: Any) -> Any:
    return number(label, "l/s", role, low=0, additive=True, **details)


def _storeys(role: Role, **details: Any) -> Any:
    return number("Storeys", "", role, low=0, high=200, decimals=0, **details)


def _workers(label: str) -> Any:
    return number(label, "people", GIVEN, low=0, decimals=0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Pipes(Table):
    layer_name, noun = "pipes", "Pipe"

    id: Texts = text("Pipe", EITHER, help="Named after its nodes when blank.")
    from_node: Texts = text("From node", CARRIED)
    to_node: Texts = text("To node", CARRIED)
    kind: Texts = text(
        "Kind",
        GIVEN,
        choices={
            "pipe": ("труба",),
            "conduit": ("водовід", "водогін"),
            "cv": ("check", "зворотний клапан"),
            "pump": ("насос",),
            "prv": ("редуктор", "регулятор тиску"),
            **dict.fromkeys(VALVE_KINDS[1:], ()),
        },
        help="A conduit gives no water on its way. cv is a pipe with a check valve. It, the pump "
        "and the valves work in the direction of their line.",
    )
    status: Texts = text(
        "Status",
        GIVEN,
        choices={"open": ("active", "відкрита"), "closed": ("shut", "закрита"), "full": ()},
        help="full holds a valve wide open, so that it does not regulate.",
    )
    length_set: Floats = number(
        "Stated length", "m", GIVEN, low=1e-6, additive=True, help="Replaces the drawn length."
    )
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    sides: Floats = number("Built-up sides", "", EITHER, low=0, high=2, decimals=0)
    path_ls: Floats = _draw("Path draw", CARRIED)
    material: Texts = text("Material", EITHER, choices=MATERIAL_SPELLINGS)
    dn_mm: Floats = number(
        "Size", "mm", EITHER, low=SIZE_RANGE_MM[0], high=SIZE_RANGE_MM[1], decimals=0
    )
    inner_mm: Floats = number(
        "Bore", "mm", EITHER, low=1e-12, decimals=1, basis=("material", "dn_mm")
    )
    locked: Floats = flag("Size locked", GIVEN, help="Sizing leaves the pipe as it is.")
    sized_by: Texts = text(
        "Size decided by",
        CARRIED,
        help="flow, loop (the rule for cross-links), peak, fire, failure, cost or locked.",
    )
    law: Texts = text("Friction law", EITHER, choices={law.key: () for law in Law})
    roughness: Floats = number(
        "Roughness",
        "",
        EITHER,
        low=0,
        decimals=4,
        help="C for hw, millimetres for dw, n for cm; by material when blank.",
    )
    loss_k: Floats = number("Local loss factor", "", EITHER, low=0.01, high=100)
    minor_k: Floats = number(
        "Sum of local loss coefficients", "", GIVEN, low=0, additive=True, help="Of v²/2g."
    )
    valve_set: Floats = number(
        "Valve setting",
        "",
        GIVEN,
        help="Free head in m for prv and psv, loss in m for pbv, l/s for fcv, and the local loss "
        "coefficient for tcv.",
    )
    curve_qh: Texts = text(
        "Curve",
        GIVEN,
        help="A pump's head, or a gpv's loss, in m against l/s: [0 40; 25 36.5; 50 22].",
    )
    power_kw: Floats = number(
        "Pump's useful power", "kW", GIVEN, low=1e-12, help="For a pump that has no curve."
    )
    speed_rel: Floats = number("Pump's relative speed", "", GIVEN, low=0, help="1 when blank.")
    run_hours: Texts = text(
        "Pump's hours", GIVEN, help="When it runs in a simulated day: 0-6; 22-24. Always, if blank."
    )
    from_inp: Floats = flag(
        "From a model",
        GIVEN,
        help="The link joins the nodes that it names, whatever else touches it.",
    )
    first_ls: Floats = number(
        "First flow",
        "l/s",
        GIVEN,
        directed=True,
        help="Where sizing and the hand methods start. Positive along the line.",
    )
    flow_ls: Floats = number(
        "Flow", "l/s", CARRIED, directed=True, help="Positive from from_node to to_node."
    )
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    loss_m: Floats = number(
        "Head loss",
        "m",
        EITHER,
        additive=True,
        decimals=3,
        help="Negative in a pump. Piezometry takes your own losses if every pipe has one.",
    )
    run_state: Texts = text(
        "State found", RESULT, help="open, shut, or active for a valve that is throttling."
    )
    burst_m: Floats = number(
        "Least free head if it bursts", "m", RESULT, help="Among the nodes that still get water."
    )
    burst_node: Texts = text("Node with that head", RESULT)
    burst_ok: Floats = flag("Heads hold if it bursts", RESULT)
    cut_ls: Floats = number(
        "Demand cut off if it bursts", "l/s", RESULT, help="Of the design flow."
    )
    cut_people: Floats = number("People cut off if it bursts", "", RESULT, decimals=0)
    fed: Floats = flag("Reached by a source", RESULT)

    def is_kind(self, *kinds: str) -> Bools:
        found = np.zeros(len(self), bool)
        for name in self._rows_by_kind.keys() & kinds:
            found[self._rows_by_kind[name]] = True
        return found

    @cached_property
    def _rows_by_kind(self) -> dict[str, Ints]:
        """Of all but plain pipes. Comparing text is slow, and kinds are asked about often."""
        rows = np.flatnonzero(self.kind != "pipe")
        kinds = self.kind[rows]
        return {name: rows[kinds == name] for name in set(kinds.tolist()) - {""}}

    @property
    def is_device(self) -> Bools:
        """Pumps and valves, which have no friction and serve nobody."""
        return self.is_kind("pump", *VALVE_KINDS)

    @property
    def is_directed(self) -> Bools:
        return self.is_kind("cv", "pump", "prv", "psv", "fcv", "pbv")


@dataclass(frozen=True, kw_only=True, eq=False)
class Nodes(Table):
    layer_name, noun = "nodes", "Node"

    id: Texts = text("Node", EITHER, help="Numbered outward from the source when blank.")
    kind: Texts = text("Kind", EITHER, choices=NODE_KINDS)
    elev_set: Floats = _height("Stated ground", GIVEN, help="Replaces the terrain's height.")
    elev_m: Floats = _height("Ground", CARRIED)
    storeys: Floats = _storeys(EITHER, help="0 means that the node serves nobody.")
    req_set: Floats = number(
        "Stated required head", "m", GIVEN, low=0, high=1000, help="Replaces the storeys' rule."
    )
    conc_ls: Floats = _draw("Concentrated draw", GIVEN)
    large_ls: Floats = _draw("Large consumers' draw", CARRIED)
    spread_ls: Floats = _draw("Share of path draws", CARRIED)
    demand_ls: Floats = _draw(
        "Node draw", EITHER, help="The whole draw: conc_ls + large_ls + spread_ls when blank."
    )
    residents: Floats = number(
        "Residents",
        "",
        EITHER,
        low=0,
        decimals=0,
        additive=True,
        help="Shared like the path draws.",
    )
    fire_ls: Floats = _draw("Factory's fire flow", EITHER)
    supply_ls: Floats = number("Stated supply", "l/s", EITHER, low=0, help="A source's set flow.")
    head_set: Floats = _height("Stated head", EITHER, help="A source's water level, above datum.")
    head_min: Floats = _height("Tank's lowest level", EITHER, help="Above datum.")
    head_max: Floats = _height("Tank's highest level", EITHER, help="Above datum.")
    tank_m2: Floats = number("Tank's area", "m²", EITHER, low=1e-12)
    head_0h: Floats = _height("Tank's level at midnight", EITHER, help="head_set when blank.")
    hourly_ls: Texts = text(
        "Supply by the hour", EITHER, help="24 flows in l/s, from midnight: [20 20 35 ...]."
    )
    hourly_k: Texts = text(
        "Demand by the hour",
        CARRIED,
        help="At a tower: the demand that it was sized for, as shares of the design flow.",
    )
    spills: Floats = flag("Tank may spill", GIVEN, help="Otherwise a full tank takes no water.")
    emitter_k: Floats = number(
        "Emitter", "l/s", GIVEN, low=0, additive=True, help="What it gives at 1 m of free head."
    )
    given_ls: Floats = number(
        "Water given", "l/s", RESULT, help="With emitters, and less what low pressure withholds."
    )
    inflow_ls: Floats = number("Supply", "l/s", RESULT)
    drop_m: Floats = number("Loss from the source", "m", RESULT)
    head_m: Floats = number("Piezometric head", "m", RESULT)
    free_m: Floats = number("Free head", "m", RESULT)
    req_m: Floats = number("Required free head", "m", RESULT)
    excess_m: Floats = number("Excess head", "m", RESULT, help="Negative for a shortfall.")
    over_m: Floats = number("Head over the limit", "m", RESULT)
    fire_m: Floats = number(
        "Least free head with a fire here", "m", RESULT, help="At the node that is then worst off."
    )
    avail_ls: Floats = number("Fire flow available", "l/s", RESULT, decimals=1, help="Up to 1000.")
    burning_ls: Floats = number("Fire flow drawn", "l/s", RESULT, help="In the fire that is shown.")
    night_m: Floats = number("Free head at night", "m", RESULT)
    dictating: Floats = flag("Dictating node", RESULT)
    fed: Floats = flag("Reached by a source", RESULT)
    made_with: Texts = text(
        "Settings used",
        CARRIED,
        hidden=True,
        help="The earlier steps' settings that were not the defaults.",
    )
    room_m: Floats = number(
        "Room for a label",
        "m",
        RESULT,
        hidden=True,
        help="Distance to the nearest more important node; the style thins labels by it.",
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Sources(Table):
    layer_name, noun = "sources", "Source"

    kind: Texts = text(
        "Kind", GIVEN, choices={key: NODE_KINDS[key] for key in ("source", "tower", "tank")}
    )
    supply_ls: Floats = number("Stated supply", "l/s", GIVEN, low=0)
    head_set: Floats = _height("Stated head", GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class Contours(Table):
    layer_name, noun = "contours", "Contour line"

    height_m: Floats = _height("Height", GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class SpotHeights(Contours):
    layer_name, noun = "spot_heights", "Spot height"


@dataclass(frozen=True, kw_only=True, eq=False)
class Streets(Table):
    layer_name, noun = "streets", "Street"

    width_m: Floats = number("Width", "m", GIVEN, low=0, high=500)


@dataclass(frozen=True, kw_only=True, eq=False)
class Quarters(Table):
    layer_name, noun = "quarters", "Quarter"

    id: Texts = text("Quarter", EITHER, help="Numbered like lines of text when blank.")
    district: Texts = text(
        "District", GIVEN, help="Quarters that share a unit draw; by density and norm when blank."
    )
    area_ha: Floats = number("Area", "ha", RESULT)
    density: Floats = number("Density", "people/ha", EITHER, low=0, decimals=0)
    people: Floats = number("People", "", EITHER, low=0, decimals=0, basis=("density",))
    norm_l: Floats = number("Norm", "l/day", EITHER, low=0, high=5000, decimals=0)
    storeys: Floats = _storeys(EITHER)
    day_m3: Floats = number("Mean day's demand", "m³", RESULT, decimals=1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Buildings(Table):
    layer_name, noun = "buildings", "Building"

    people: Floats = number("People", "", GIVEN, low=0, decimals=0)
    storeys: Floats = _storeys(GIVEN)


@dataclass(frozen=True, kw_only=True, eq=False)
class WateredAreas(Table):
    layer_name, noun = "watered", "Watered area"

    kind: Texts = text(
        "Kind",
        GIVEN,
        choices={
            "street": ("вулиця",),
            "washing": ("миття",),
            "hose": ("шланг",),
            "green": ("зелень",),
            "lawn": ("газон",),
        },
        help="green when blank.",
    )
    l_m2: Floats = number("Water per watering", "l/m²", GIVEN, low=0, high=100)
    times: Floats = number("Waterings a day", "", GIVEN, low=0, high=24)
    share: Floats = number("Share watered", "", GIVEN, low=0, high=1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Consumers(Table):
    layer_name, noun = "consumers", "Consumer"

    id: Texts = text("Consumer", GIVEN)
    conc_ls: Floats = _draw("Stated peak draw", GIVEN, help="Added to the factory's parts, if any.")
    day_m3: Floats = number("Stated day's demand", "m³", GIVEN, low=0)
    pattern: Texts = text(
        "Hourly pattern",
        GIVEN,
        choices={"even": (), "hospital_hotel": (), "bath_laundry": ()},
        help="Of the stated demand; even when blank.",
    )
    hot_1: Floats = _workers("Hot shops, shift 1")
    hot_2: Floats = _workers("Hot shops, shift 2")
    hot_3: Floats = _workers("Hot shops, shift 3")
    cold_1: Floats = _workers("Cold shops, shift 1")
    cold_2: Floats = _workers("Cold shops, shift 2")
    cold_3: Floats = _workers("Cold shops, shift 3")
    shift_h: Floats = number("Shift", "h", GIVEN, low=3, high=24, help="8 when blank.")
    shower_hot: Floats = number(
        "Shower users from hot shops", "", GIVEN, low=0, high=1, help="Share of the whole shift."
    )
    shower_cld: Floats = number(
        "Shower users from cold shops", "", GIVEN, low=0, high=1, help="Share of the whole shift."
    )
    per_head: Floats = number(
        "Users per shower head", "", GIVEN, low=1, help="15, 7, 5 or 3; counts showers by heads."
    )
    output: Floats = number("Output", "units/day", GIVEN, low=0)
    m3_unit: Floats = number("Process water", "m³/unit", GIVEN, low=0)
    work_h: Floats = number(
        "Working hours", "h", GIVEN, low=1, high=24, help="The manned shifts, or 24, when blank."
    )
    area_ha: Floats = number("Site area", "ha", GIVEN, low=0, help="Over 150 ha has two fires.")
    fire_ls: Floats = number("Outdoor fire flow", "l/s", GIVEN, low=0)
    jets_ls: Floats = number("Indoor jets", "l/s", GIVEN, low=0)


@dataclass(frozen=True, kw_only=True, eq=False)
class DemandSummary(Table):
    layer_name, noun = "demand", "Row"

    category: Texts = text("Category", RESULT)
    name: Texts = text("Name", RESULT)
    consumer: Texts = text("Consumer", RESULT)
    mean_m3: Floats = number("Mean day", "m³", RESULT, decimals=1)
    day_m3: Floats = number("Peak day", "m³", RESULT, decimals=1, help="For a fire, its volume.")
    least_m3: Floats = number("Least day", "m³", RESULT, decimals=1)
    k_hour: Floats = number("Hourly factor", "", RESULT, decimals=3)
    count: Floats = number("Fires", "", RESULT, decimals=0)
    peak_m3h: Floats = number("Flow", "m³/h", RESULT)
    peak_ls: Floats = number("Flow", "l/s", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class HourlyDemand(Table):
    layer_name, noun = "hourly", "Hour"

    hour: Floats = number("Hour from", "", RESULT, decimals=0)
    residents: Floats = number("Residents", "m³", RESULT)
    streets: Floats = number("Street watering", "m³", RESULT)
    green: Floats = number("Green watering", "m³", RESULT)
    domestic: Floats = number("Factories: domestic", "m³", RESULT)
    showers: Floats = number("Factories: showers", "m³", RESULT)
    process: Floats = number("Factories: process", "m³", RESULT)
    stated: Floats = number("Other large consumers", "m³", RESULT)
    unaccount: Floats = number("Unaccounted", "m³", RESULT)
    total_m3: Floats = number("Total", "m³", RESULT)
    total_ls: Floats = number("Total", "l/s", RESULT)
    percent: Floats = number("Share of the day", "%", RESULT)
    peak: Floats = flag("Peak hour", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class LoopOutlines(Table):
    layer_name, noun = "loops", "Loop"

    id: Texts = text("Loop", RESULT)
    nodes: Texts = text("Nodes, clockwise", RESULT)
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    first_dh_m: Floats = number("First misclosure", "m", RESULT, decimals=3)
    dh_m: Floats = number("Misclosure", "m", RESULT, decimals=3)


@dataclass(frozen=True, kw_only=True, eq=False)
class BalanceRounds(Table):
    layer_name, noun = "rounds", "Row"

    round: Floats = number("Round", "", RESULT, decimals=0, help="Corrections made so far.")
    loop: Texts = text("Loop", RESULT, help="Blank for a pipe that is in no loop.")
    pipe: Texts = text("Pipe", RESULT)
    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    dn_mm: Floats = number("Size", "mm", RESULT, decimals=0)
    a_s2m6: Floats = number("Specific resistance A", "s²/m⁶", RESULT, decimals=4)
    flow_ls: Floats = number("Flow", "l/s", RESULT, help="Positive clockwise.")
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    k: Floats = number("Velocity correction k", "", RESULT, decimals=3)
    s: Floats = number("Resistance S", "m/(l/s)²", RESULT, decimals=6)
    i_1000: Floats = number("Slope 1000i", "m/km", RESULT)
    loss_m: Floats = number("Head loss", "m", RESULT, decimals=3, help="Positive clockwise.")
    sq: Floats = number("Sq", "m/(l/s)", RESULT, decimals=4)
    dh_m: Floats = number("Misclosure", "m", RESULT, decimals=3)
    contour: Texts = text("Contour", RESULT, help="The loops that Andriyashev's method takes next.")
    loop_dq_ls: Floats = number("Loop's correction", "l/s", RESULT, decimals=3)
    dq_ls: Floats = number(
        "Pipe's correction", "l/s", RESULT, decimals=3, help="With the adjacent loop's."
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Isolines(Table):
    layer_name, noun = "isolines", "Row"

    kind: Texts = text("Kind", RESULT, help="head or free.")
    level_m: Floats = number("Level", "m", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class ModelDemands(Table):
    layer_name, noun = "model_demands", "Row"

    node: Texts = text("Node", RESULT)
    category: Texts = text("Category", RESULT)
    base_ls: Floats = number("Base demand", "l/s", RESULT, decimals=3)
    pattern: Texts = text("Pattern", RESULT)
    factor: Floats = number("Factor at time zero", "", RESULT, help="With the demand multiplier.")
    demand_ls: Floats = number("Node draw", "l/s", RESULT, decimals=3)


@dataclass(frozen=True, kw_only=True, eq=False)
class IdMapping(Table):
    layer_name, noun = "ids", "Row"

    layer: Texts = text("Layer", RESULT, help="pipes or nodes.")
    id: Texts = text("Id in the layer", RESULT)
    inp_id: Texts = text("Id in the file", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings(Table):
    layer_name, noun = "findings", "Finding"

    severity: Texts = text("Severity", RESULT, help="error, warning or info.")
    code: Texts = text("Code", RESULT)
    feature: Texts = text("Feature", RESULT)
    message: Texts = text("Message", RESULT)
