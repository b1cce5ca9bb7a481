from ...engine.columns import DemandSummary
from ...engine.journal import Journal
from ...engine.plan.quarters import QuarterSettings
from ...engine.water.demand import Demand, DemandRules, settled_town, town_demand
from ...engine.water.demand_tables import hourly_table, summary_table
from ...engine.water.summary import demand_lines
from .. import interface as io
from ..algorithm import Algorithm, Outcome
from ..reader import Reader

OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Demand summary", DemandSummary, "none")
DEMAND_VALUES = (io.PEOPLE, io.PEAK_LS, io.DAY_M3, io.FIRE_LS)


def demand_outcome(demand: Demand, summary_sink: io.Sink) -> Outcome:
    return Outcome(
        {summary_sink.name: summary_table(demand), io.OUTPUT_HOURLY.name: hourly_table(demand)},
        {
            io.PEOPLE.name: demand.people,
            io.PEAK_LS.name: demand.total_ls,
            io.DAY_M3.name: float(demand.hourly_m3.sum()),
            io.FIRE_LS.name: float(demand.fire.total_ls),
        },
        demand_lines(demand),
    )


class FindDemand(Algorithm):
    """Finds the town's demand by category: residents, watering, factories and other large
    consumers, unaccounted water, and fires.

    The design flow is the sum of the categories' peaks, the real peak hour of the hourly table,
    or a total that you state. The summary shows them side by side.
    """

    key, title = "demand", "Water demand"
    inputs = (io.QUARTERS.required(), *io.TOWN)
    settings = (QuarterSettings, DemandRules)
    sinks = (OUTPUT_TABLE, io.OUTPUT_HOURLY, io.OUTPUT_FINDINGS)
    values = DEMAND_VALUES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        town = settled_town(read.town(), read.settings(QuarterSettings), journal)
        return demand_outcome(town_demand(town, read.settings(DemandRules), journal), OUTPUT_TABLE)
