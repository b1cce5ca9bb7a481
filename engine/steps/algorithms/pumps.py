from ...columns import DutyPoints
from ...journal import Journal
from ...plan.ground import Terrain
from ...plan.topology import JoinSettings
from ...water.demand import Town
from ...water.design import DesignRules, review_design
from ...water.pumping.pumps import PumpRules, find_pumping
from ...water.summary import pumping_lines
from .. import interface as io
from ..outcome import (
    Outcome,
    chart_outcome,
    network_outcome,
    no_network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step

STATION_NODE = io.Input(
    "STATION_NODE", "Station's source", "Its id. When empty, the main one.", "text", advanced=True
)
OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Duty points", DutyPoints, "none")
OUTPUT = io.Document("OUTPUT", "Chart of the pumps and the system", io.CHART_TYPES)
VALUES = (
    io.Value("FLOW_LS", "Flow that the station must give, l/s"),
    io.Value("HEAD_M", "Head that the pumps must give, m"),
    io.Value("CONDUIT_DN_MM", "Conduits' size, mm"),
    io.Value("CONDUIT_LOSS_M", "Loss in the conduits, m"),
    io.Value("DUTY_LS", "Flow of the fewest pumps that suffice, l/s"),
    io.Value("DUTY_M", "Their head, m"),
)


class FindPumps(Step):
    """Sizes the conduits from the pumping station and finds the flow and head that its pumps must
    give. With a pump's curve it finds the duty points of one pump, and of several in parallel and
    in series, with their power and efficiency, and draws the chart.

    The system's curve is the network's own. Without a network, state the flow and the two levels;
    or state a static lift, for a simple pipeline.
    """

    key, title, group_key = "pumps", "Pumps", "cases"
    inputs = (*io.ANY_NETWORK, io.PUMP_CURVE, STATION_NODE, io.CATALOGUE)
    settings = (PumpRules, JoinSettings)
    sinks = (
        io.OUTPUT_PIPES.on_request(),
        io.OUTPUT_NODES.on_request(),
        io.OUTPUT_FINDINGS,
        OUTPUT_TABLE,
    )
    documents = (OUTPUT, *io.STEP_NOTE_FILES)
    values = VALUES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, outcome = read.any_network(), no_network_outcome()
        own, rules = read.settings(PumpRules), read.recorded(DesignRules)
        if network is not None:
            network = review_design(network, Terrain(), Town(), rules, journal).network
            outcome = Outcome(network_outcome(network).tables)
            read.note_step(self.key)
        node, catalogue = read.text(STATION_NODE).strip(), read.catalogue()
        found = find_pumping(network, node, read.pump(), own, rules.checks, catalogue, journal)
        station, duty = found.station, found.duty
        numbers = (station.flow_ls, station.head_m, station.dn_mm, station.design_loss_m, *duty)
        return (
            outcome
            | Outcome(
                {OUTPUT_TABLE.name: lambda: found.duties},
                values={one.name: number for one, number in zip(VALUES, numbers, strict=True)},
                summary=pumping_lines(found),
            )
            | chart_outcome(OUTPUT, found)
            | step_note_outcome([found], [own], journal)
        )
