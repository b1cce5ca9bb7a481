from ...base.journal import Journal
from ...columns import DayNodes, DayPipes, DayTotals
from ...plan.topology import JoinSettings
from ...town.demand import peopled_town
from ...water.cases.simulation import SimulationSettings, simulate_day
from ...water.design import DesignRules
from ...water.hours.day import DaySettings
from ...water.hours.timetable import timetable_of
from ...water.pumping.tables import day_nodes, day_pipes, day_totals
from ...water.summary.design import day_lines
from .. import interface as io
from ..outcome import (
    Outcome,
    chart_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..towers import report_outdated_tower, town_of_the_day

OUTPUT_PIPES = io.Sink("OUTPUT_PIPES", "Pipes through the day", DayPipes, "line")
OUTPUT_NODES = io.Sink("OUTPUT_NODES", "Nodes through the day", DayNodes, "point")
OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Tanks and totals by the hour", DayTotals, "none")
OUTPUT = io.Document("OUTPUT", "Chart of the day", io.CHART_TYPES)


class SimulateDay(Step):
    """Follows the network through 24 hours: the demand by its pattern, the sources by their
    hourly_ls, the pumps by their run_hours, and the tanks as they fill and empty. Water tower sets
    all that up; the day that it was sized for is used unless you give another.

    The layers have a feature for each time step. Turn on QGIS's temporal controller to play them.
    """

    key, title, group_key = "simulateday", "Simulate a day", "cases"
    inputs = (*io.NETWORK, io.QUARTERS, *io.TOWN)
    settings = (DaySettings, SimulationSettings, JoinSettings)
    sinks = (OUTPUT_PIPES, OUTPUT_NODES, io.OUTPUT_FINDINGS, OUTPUT_TABLE)
    documents = (OUTPUT, *io.STEP_NOTE_FILES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        rules, stepping = read.settings(DesignRules), read.settings(SimulationSettings)
        town = peopled_town(town_of_the_day(read, network, journal), rules.quarters, journal)
        own = read.settings(DaySettings)
        report_outdated_tower(read, network, journal)
        timetable = timetable_of(network, town, own, rules.demand, journal)
        with journal.stage("Simulating the day", until=1):
            day = simulate_day(network, timetable, stepping, rules.checks, journal)
        tables = {
            OUTPUT_PIPES.name: lambda: day_pipes(day),
            OUTPUT_NODES.name: lambda: day_nodes(day),
            OUTPUT_TABLE.name: lambda: day_totals(day),
        }
        return (
            Outcome(tables, summary=day_lines(day))
            | chart_outcome(OUTPUT, day)
            | step_note_outcome([day], [own, stepping], journal)
        )
