from dataclasses import replace
from typing import Any

from ...base.journal import Journal
from ...town.demand import DemandRules, peopled_town, town_demand
from ...town.quarters import QuarterSettings
from .. import interface as io
from .. import unused_in_water
from ..layers import NOT_GIVEN
from ..outcome import (
    Outcome,
    demand_outcome,
)
from ..reader import Reader
from ..step import Step
from ..textbooks import TextbookSettings
from ..unused import (
    Unused,
)

OUTPUT_TABLE = replace(io.OUTPUT_DEMAND, name="OUTPUT_TABLE")


class FindDemand(Step):
    """Finds the town's demand by category: residents, watering, factories and other large
    consumers, unaccounted water, and fires.

    The design flow is the sum of the categories' peaks, the real peak hour of the hourly table,
    or a total that you state. The summary shows them side by side. With consumers and no quarters,
    it finds a factory's demand alone.
    """

    key, title = "demand", "Water demand"
    inputs = (io.QUARTERS, *io.TOWN)
    settings = (QuarterSettings, DemandRules, TextbookSettings)
    documents = io.STEP_NOTE_FILES
    sinks = (OUTPUT_TABLE, io.OUTPUT_HOURLY, io.OUTPUT_FINDINGS)
    values = io.DEMAND_VALUES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        if not read.is_given(io.QUARTERS, io.CONSUMERS):
            raise journal.failure(NOT_GIVEN, f"{io.QUARTERS.name} / {io.CONSUMERS.name}")
        town = peopled_town(read.town(), read.settings(QuarterSettings), journal)
        rules = read.settings(DemandRules)
        unused_in_water.of_town(Unused(read, journal), town, rules)
        demand = town_demand(town, rules, journal)

        def note() -> Any:
            from ...report.note import demand_note

            return demand_note(demand, rules, read.settings(QuarterSettings), journal)

        return demand_outcome(demand, OUTPUT_TABLE) | Outcome(note=note)
