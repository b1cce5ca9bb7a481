from dataclasses import replace

from ...base.journal import Journal
from ...town.demand import DemandRules, peopled_town, town_demand
from ...town.quarters import QuarterSettings
from .. import interface as io
from .. import unused_in_water
from ..outcome import (
    Outcome,
    demand_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
)

OUTPUT_TABLE = replace(io.OUTPUT_DEMAND, name="OUTPUT_TABLE")


class FindDemand(Step):
    """Finds the town's demand by category: residents, watering, factories and other large
    consumers, unaccounted water, and fires.

    The design flow is the sum of the categories' peaks, the real peak hour of the hourly table,
    or a total that you state. The summary shows them side by side.
    """

    key, title = "demand", "Water demand"
    inputs = (io.QUARTERS.required(), *io.TOWN)
    settings = (QuarterSettings, DemandRules)
    sinks = (OUTPUT_TABLE, io.OUTPUT_HOURLY, io.OUTPUT_FINDINGS)
    values = io.DEMAND_VALUES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        town = peopled_town(read.town(), read.settings(QuarterSettings), journal)
        rules = read.settings(DemandRules)
        unused_in_water.of_town(Unused(read, journal), town, rules)
        return demand_outcome(town_demand(town, rules, journal), OUTPUT_TABLE)
