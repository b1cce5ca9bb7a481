from ...base.journal import Journal
from ...columns import DutyPoints
from ...plan.ground import Terrain
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.cases.baseline import Case
from ...water.design import DesignRules, review_design
from ...water.pumping.pumps import Pumping, PumpRules, find_pumping
from ...water.summary.design import pumping_lines
from .. import interface as io
from ..judging import brief_for, judged
from ..memory import STATION_CATALOGUE
from ..outcome import (
    Outcome,
    chart_outcome,
    network_outcome,
    no_network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..towers import town_of_the_day
from ..unused import (
    NEEDS_INPUT,
    NEEDS_SETTING,
    OVERRIDDEN,
    Unused,
)

STATION_NODE = io.Input(
    "STATION_NODE", "Station's source", "Its id. When empty, the main one.", "text", advanced=True
)
OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Duty points", DutyPoints, "none")
OUTPUT = io.Document("OUTPUT", "Chart of the pumps and the system", io.CHART_TYPES)
VALUES = (
    io.Value("FLOW_LS", "Flow that the station must give, l/s", may_be_empty=True),
    io.Value("HEAD_M", "Head that the pumps must give, m", may_be_empty=True),
    io.Value("CONDUIT_DN_MM", "Conduits' size, mm"),
    io.Value("CONDUIT_LOSS_M", "Loss in the conduits, m", may_be_empty=True),
    io.Value("DUTY_LS", "Flow of the fewest pumps that suffice, l/s", may_be_empty=True),
    io.Value("DUTY_M", "Their head, m", may_be_empty=True),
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
    values = (*VALUES, io.PASSES)
    stores = (io.PUMP_CURVE, STATION_NODE, io.CATALOGUE)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, outcome = read.any_network(), no_network_outcome()
        own, rules = read.settings(PumpRules), read.settings(DesignRules)
        verdict, results = Outcome(values={io.PASSES.name: None}), list[object]()
        if network is not None:
            network = review_design(network, Terrain(), Town(), rules, journal).network
            judging = judged(read, network, brief_for(read, network, [Case.PEAK]), journal)
            outcome = Outcome(network_outcome(judging.judgement.written(network)).tables)
            verdict, results = judging.outcome, [judging.judgement]
            read.memory.keep_step(self.key)
        node = read.text(STATION_NODE).strip() or read.memory.parts.get(STATION_NODE.name, "")
        read.memory.keep(STATION_NODE.name, node)
        town, catalogue = (
            town_of_the_day(read, network, journal),
            read.catalogue(name=STATION_CATALOGUE),
        )
        found = find_pumping(
            network, town, node, read.pump(), own, rules.checks, catalogue, journal
        )
        _report_unused(Unused(read, journal), found)
        station, duty = found.station, found.duty
        numbers = (station.flow_ls, station.head_m, station.dn_mm, station.design_loss_m, *duty)
        return (
            outcome
            | Outcome(
                {OUTPUT_TABLE.name: lambda: found.duties},
                values={one.name: number for one, number in zip(VALUES, numbers, strict=True)},
                summary=pumping_lines(found),
            )
            | verdict
            | chart_outcome(OUTPUT, found)
            | step_note_outcome([found, *results], [own], journal)
        )


def _report_unused(unused: Unused, found: Pumping) -> None:
    settings = found.station.settings
    unused.unless(found.pump, "MOST_PUMPS", NEEDS_INPUT, io.PUMP_CURVE.name)
    unused.unless(settings.conduit_m, "CONDUIT_1000I FRICTION_FACTOR", NEEDS_SETTING, "CONDUIT_M")
    for names, other in (
        ("TOWN_HEAD_M RESERVOIR_LEVEL_M", "lift_m"),
        ("CONDUIT_V_MS", "conduit_inner_mm"),
        ("FRICTION_FACTOR", "conduit_1000i"),
    ):
        unused.unless(getattr(settings, other) is None, names, OVERRIDDEN, other.upper())
