from ...base.journal import Journal
from ...exchange.inp.writing import ExportSettings, InpWriter
from ...plan.topology import JoinSettings
from ...water.design import DesignRules, exact_heads
from ...water.hours.day import DaySettings
from ...water.hours.timetable import timetable_of
from ...water.summary.design import network_lines
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step
from ..towers import town_of_the_day

OUTPUT = io.Document("OUTPUT", "EPANET model", ("inp",), needs_charts=False)


class ExportInp(Step):
    """Writes a sized network as an EPANET input file that gives the same heads. A source with no
    stated head gets the head that the design needs.

    EPANET lacks the norm's friction laws, so such pipes get the Hazen-Williams roughness that
    gives the same loss at the design flow. An id that EPANET would refuse gets a safe one. The
    findings, and the file's first lines, say where either was done.
    """

    key, title, group_key = "exportinp", "Export EPANET model", "exchange"
    inputs = io.NETWORK
    settings = (ExportSettings, JoinSettings)
    sinks = (io.OUTPUT_FINDINGS.on_request(), io.OUTPUT_IDS)
    documents = (OUTPUT,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        rules = read.settings(DesignRules)
        with journal.stage("Balancing", until=0.8):
            network = exact_heads(network, rules, journal)
        day = None
        if read.settings(ExportSettings).whole_day:
            town, settings = town_of_the_day(read, network, journal), read.settings(DaySettings)
            day = timetable_of(network, town, settings, rules.demand, journal)
        writer = InpWriter(
            network, rules.balance.physics, read.layers.frame.from_metres, journal, day
        )
        text = writer.as_bytes()
        return Outcome(
            {io.OUTPUT_IDS.name: lambda: writer.mapping},
            {OUTPUT.name: lambda _: text},
            summary=network_lines(network),
        )
