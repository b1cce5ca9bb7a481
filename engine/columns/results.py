"""Tables that only the steps write."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.table import Table, flag, number, text
from .common import RESULT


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
