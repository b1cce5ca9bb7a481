"""The tables of energy, variants and pressure zones."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Texts, or_else
from ..base.table import Table, number, text
from .common import RESULT


@dataclass(frozen=True, kw_only=True, eq=False)
class EnergyByMain(Table):
    layer_name, noun = "energy", "Main"

    main: Texts = text("Main", RESULT, help="The last two rows are the mean and the whole network.")
    nodes: Texts = text("Nodes", RESULT)
    flow_ls: Floats = number("Flow", "l/s", RESULT)
    total_kw: Floats = number("Whole power", "kW", RESULT)
    useful_kw: Floats = number("Useful power", "kW", RESULT)
    loss_kw: Floats = number("Friction power", "kW", RESULT)
    excess_kw: Floats = number("Excess power", "kW", RESULT)
    phi: Floats = number(
        "φ", "", RESULT, decimals=4, help="1 less the excess's share of the whole."
    )
    served_ha: Floats = number("Area served", "ha", RESULT, decimals=1)
    deviation: Floats = number("Deviation from the mean", "%", RESULT)


@dataclass(frozen=True, kw_only=True, eq=False)
class Variants(Table):
    layer_name, noun = "variants", "Variant"

    name: Texts = text("Variant", RESULT)
    dictating: Texts = text("Dictating node", RESULT)
    head_m: Floats = number("Source's head", "m", RESULT)
    excess_m: Floats = number("Excess head there", "m", RESULT, help="Negative for a shortfall.")
    lift_m: Floats = number(
        "Pumps' head", "m", RESULT, help="As computed, even if a lift is stated."
    )
    phi: Floats = number("φ", "", RESULT, decimals=4, help="Of the whole network.")
    phi_mains: Floats = number("Mains' φ", "", RESULT, decimals=4, help="Their weighted mean.")
    pipe_cost: Floats = number("Cost of the pipes", "", RESULT, decimals=0)
    year_kwh: Floats = number("Energy in a year", "kWh", RESULT, decimals=0)
    year_cost: Floats = number("Cost of a year's energy", "", RESULT, decimals=0)
    year_total: Floats = number(
        "Yearly cost in all",
        "",
        RESULT,
        decimals=0,
        help="With the pipes' payback and depreciation.",
    )
    fails: Texts = text("Cases that fail", RESULT)

    @property
    def is_comparable(self) -> Bools:
        """The variants that fail just the same cases as the one that fails fewest."""
        return np.asarray(
            self.fails == min(self.fails, key=lambda one: (bool(one), one.count(",")))
        )

    @property
    def compared_cost(self) -> Floats:
        """The yearly cost in all, or that of the energy alone where the pipes have no price."""
        return or_else(self.year_total, self.year_cost)


@dataclass(frozen=True, kw_only=True, eq=False)
class PressureZones(Table):
    layer_name, noun = "zones", "Zone"

    id: Texts = text("Zone", RESULT)
    fed_by: Texts = text("Fed by", RESULT, help="Its sources, reducing valves or boosters.")
    demand_ls: Floats = number("Demand", "l/s", RESULT)
    head_m: Floats = number("Greatest head", "m", RESULT, help="In the peak hour, above datum.")
    low_m: Floats = number("Lowest ground", "m", RESULT)
    high_m: Floats = number("Highest ground", "m", RESULT)
    least_m: Floats = number("Least free head", "m", RESULT, help="In the peak hour.")
    most_m: Floats = number("Greatest free head", "m", RESULT, help="At night.")
