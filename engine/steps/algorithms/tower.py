from dataclasses import replace

from ...base.journal import Journal
from ...columns import TowerHours
from ...plan.topology import JoinSettings
from ...town.demand import peopled_town
from ...town.fire_demand import FireSettings
from ...water.cases.baseline import Case
from ...water.design import DesignRules
from ...water.pumping.storage import PumpingMode
from ...water.pumping.tables import tower_hours
from ...water.pumping.tower import TowerRules, tower_alone, tower_in_network
from ...water.summary.design import tower_lines
from .. import interface as io
from ..judging import brief_for, judged
from ..outcome import (
    Outcome,
    chart_outcome,
    network_outcome,
    no_network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..towers import keep_tower, town_of_the_day
from ..unused import (
    NEEDS_SETTING,
    OVERRIDDEN,
    OWN_VALUES,
    Unused,
)

TOWER_NODE = io.Input(
    "TOWER_NODE",
    "Tower's node",
    "Its id. When empty, the node of kind 'tower', or else the source.",
    "text",
)
SCHEDULE = io.Input(
    "SCHEDULE",
    "Your own pumping schedule",
    "24 numbers from midnight, in any unit; they are scaled to the day's demand.",
    "text",
    advanced=True,
)
OUTPUT_TABLE = io.Sink("OUTPUT_TABLE", "Tank by the hour", TowerHours, "none")
TRANSIT_PIPES = replace(io.OUTPUT_PIPES, name="OUTPUT_TRANSIT_PIPES", label="Pipes in transit")
TRANSIT_NODES = replace(io.OUTPUT_NODES, name="OUTPUT_TRANSIT_NODES", label="Nodes in transit")
OUTPUT = io.Document("OUTPUT", "Step and cumulative charts", io.CHART_TYPES)
VALUES = {
    "regulating_percent": io.Value("REGULATING_PERCENT", "Regulating volume, % of the peak day"),
    "regulating_m3": io.Value("REGULATING_M3", "Regulating volume, m³"),
    "fire_m3": io.Value("FIRE_M3", "Fire reserve in the tower, m³"),
    "tank_m3": io.Value("TANK_M3", "Tank's volume, m³"),
    "reservoir_m3": io.Value("RESERVOIR_M3", "Clear-water reservoir's volume, m³"),
}
FLOOR_M = io.Value("FLOOR_M", "Height of the tank's floor above ground, m", may_be_empty=True)


class DesignTower(Step):
    """Sizes a water tower and the clear-water reservoir from the day's demand and the pumping:
    even, in the best steps, or by your own schedule. The day is that of the town that the network
    was designed for, or comes from the quarters or a stated volume.

    With a network, the tower is set at a node, high enough to give the dictating node its head.
    Away from the source it feeds the town at the peak and fills through it at night, and both
    hours are balanced. The result is ready for Pumps and for Simulate a day.
    """

    key, title, group_key = "tower", "Water tower", "cases"
    inputs = (*io.ANY_NETWORK, TOWER_NODE, io.QUARTERS, *io.TOWN, SCHEDULE)
    settings = (TowerRules, FireSettings, JoinSettings)
    sinks = (
        *io.NETWORK_SINKS,
        OUTPUT_TABLE,
        TRANSIT_PIPES.on_request(),
        TRANSIT_NODES.on_request(),
    )
    documents = (OUTPUT, *io.STEP_NOTE_FILES)
    values = (*VALUES.values(), FLOOR_M, io.PASSES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, own = read.any_network(), read.settings(TowerRules)
        fire, rules = read.settings(FireSettings), read.settings(DesignRules)
        town = peopled_town(town_of_the_day(read, network, journal), rules.quarters, journal)
        schedule, peak, transit = read.text(SCHEDULE), no_network_outcome(), no_network_outcome()
        verdict, results = Outcome(values={io.PASSES.name: None}), list[object]()
        if network is None:
            tower = tower_alone(town, schedule, own, rules.checks, journal)
        else:
            node = read.text(TOWER_NODE).strip()
            tower = tower_in_network(network, node, town, schedule, own, rules.checks, journal)
        if placed := tower.placed:
            keep_tower(read, placed.network, journal)
            brief = brief_for(read, placed.network, [Case.PEAK])
            found = judged(read, placed.network, brief, journal)
            verdict, results = found.outcome, [found.judgement]
            peak = network_outcome(found.judgement.written(placed.network))
            transit = network_outcome(placed.transit.network) if placed.transit else transit
        unused, is_stepped = Unused(read, journal), own.storage.pumping is PumpingMode.STEPPED
        unused.unless(not schedule.strip(), "PUMPING PUMP_STEPS", OVERRIDDEN, SCHEDULE.name)
        unused.unless(is_stepped, "PUMP_STEPS", NEEDS_SETTING, "PUMPING=stepped")
        if placed:
            nodes = placed.network.nodes
            by_rule = not nodes.is_own("hourly_ls")[placed.station]
            unused.unless(by_rule, "PUMPING PUMP_STEPS", OWN_VALUES, "hourly_ls")
            by_rule = not nodes.is_own("tank_m2")[placed.tower]
            unused.unless(by_rule, "TANK_HEIGHT_RATIO", OWN_VALUES, "tank_m2")
        tables = {
            OUTPUT_TABLE.name: lambda: tower_hours(tower.storage),
            TRANSIT_PIPES.name: transit.tables[io.OUTPUT_PIPES.name],
            TRANSIT_NODES.name: transit.tables[io.OUTPUT_NODES.name],
        }
        values = {value.name: getattr(tower.storage, name) for name, value in VALUES.items()}
        values[FLOOR_M.name] = placed.floor_m if placed else None
        return (
            peak
            | Outcome(tables, values=values, summary=tower_lines(tower))
            | verdict
            | chart_outcome(OUTPUT, tower)
            | step_note_outcome([tower, *results], [own, fire], journal)
        )
