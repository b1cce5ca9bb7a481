"""The tables of towers, pumps and a simulated day."""

from dataclasses import dataclass

from ..base.arrays import Floats, Texts
from ..base.table import Table, flag, number, text, time
from .common import RESULT


@dataclass(frozen=True, kw_only=True, eq=False)
class TowerHours(Table):
    layer_name, noun = "tower_hours", "Hour"

    hour: Floats = number("Hour from", "", RESULT, decimals=0)
    draw_pc: Floats = number("Demand", "%", RESULT, help="Of the peak day.")
    supply_pc: Floats = number("Supply", "%", RESULT)
    in_pc: Floats = number("Into the tank", "%", RESULT)
    out_pc: Floats = number("Out of the tank", "%", RESULT)
    running_pc: Floats = number("Running sum", "%", RESULT, help="At the end of the hour.")
    tank_m3: Floats = number("In the tank", "m³", RESULT, decimals=1, help="Above its reserve.")
    store_m3: Floats = number(
        "In the reservoir", "m³", RESULT, decimals=1, help="Above its reserve."
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class DutyPoints(Table):
    layer_name, noun = "duty_points", "Row"

    name: Texts = text("Pumps", RESULT)
    parallel: Floats = number("In parallel", "", RESULT, decimals=0)
    series: Floats = number("In series", "", RESULT, decimals=0)
    flow_ls: Floats = number("Flow", "l/s", RESULT)
    head_m: Floats = number("Head", "m", RESULT)
    flow_gain: Floats = number("Gain in flow", "%", RESULT, decimals=1, help="Over one pump.")
    head_gain: Floats = number("Gain in head", "%", RESULT, decimals=1)
    efficiency: Floats = number("Efficiency", "", RESULT, decimals=3)
    useful_kw: Floats = number("Useful power", "kW", RESULT)
    shaft_kw: Floats = number("Shaft power", "kW", RESULT, help="Of all the pumps together.")
    in_range: Floats = flag("In the good range", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Timed(Table):
    id: Texts = text("Name", RESULT)
    kind: Texts = text("Kind", RESULT)
    hour: Floats = number("Hour from", "", RESULT)
    time_from: Floats = time("From", RESULT, help="On 1 January 2000, which stands for any day.")
    time_to: Floats = time("Until", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class DayNodes(_Timed):
    layer_name, noun = "day_nodes", "Node"

    given_ls: Floats = number("Water given", "l/s", RESULT)
    inflow_ls: Floats = number("Supply", "l/s", RESULT)
    head_m: Floats = number("Piezometric head", "m", RESULT)
    free_m: Floats = number("Free head", "m", RESULT)
    excess_m: Floats = number("Excess head", "m", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class DayPipes(_Timed):
    layer_name, noun = "day_pipes", "Pipe"

    length_m: Floats = number("Length", "m", RESULT, decimals=1)
    flow_ls: Floats = number("Flow", "l/s", RESULT)
    v_ms: Floats = number("Velocity", "m/s", RESULT)
    loss_m: Floats = number("Head loss", "m", RESULT, decimals=3)


@dataclass(frozen=True, kw_only=True, eq=False)
class DayTotals(Table):
    layer_name, noun = "day", "Hour"

    hour: Floats = number("Hour from", "", RESULT)
    draw_ls: Floats = number("Demand", "l/s", RESULT)
    supply_ls: Floats = number("Supply", "l/s", RESULT)
    tank: Texts = text("Tank", RESULT)
    filling_ls: Floats = number("Into the tank", "l/s", RESULT)
    level_m: Floats = number(
        "Water level", "m", RESULT, help="Above datum, at the start of the step."
    )
    least_m: Floats = number("Least free head", "m", RESULT, help="Where anybody is served.")
    most_m: Floats = number("Greatest free head", "m", RESULT)
