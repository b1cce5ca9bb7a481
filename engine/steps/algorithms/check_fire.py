from dataclasses import replace

from ...columns import Places
from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.balance import VelocityLimit
from ...water.cases.checks import CheckRules, stored_baseline
from ...water.cases.fire import check_fires
from ...water.cases.fire_capacity import CapacitySettings, fire_capacity_ls
from ...water.cases.fire_places import chosen_fires, chosen_nodes, fires_everywhere
from ...water.cases.settings import FireCaseSettings
from ...water.fire_demand import FireSettings
from ...water.residents import town_fires_of
from .. import interface as io
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
    verdicts_outcome,
)
from ..reader import Reader
from ..step import Step

FIRE_NODES = io.Input(
    "FIRE_NODES",
    "Nodes on fire",
    "Ids with commas between them. When none are chosen, the worst places are found.",
    "text",
)
FIRE_POINTS = io.Layer(
    "FIRE_POINTS", "Fires", "Each point sets its nearest node on fire.", "point", table=Places
)
FIRE_HEAD_M = io.Value("FIRE_HEAD_M", "Head that the source needs in the worst fire, m")


class CheckFire(Step):
    """Puts the town's fires on top of the peak hour, at the nodes that you choose or else at every
    node in turn, and checks the free heads and velocities. It finds the head that the source needs
    in the worst fire, and the layers show that fire.

    The nodes also get the fire flow that each can give while the free head is kept everywhere.
    """

    key, title, group_key = "checkfire", "Check fires", "cases"
    inputs = (*io.NETWORK, FIRE_NODES, FIRE_POINTS)
    settings = (FireSettings, FireCaseSettings, CapacitySettings, VelocityLimit, JoinSettings)
    sinks = (io.OUTPUT_PIPES, replace(io.OUTPUT_NODES, look="fire"), io.OUTPUT_FINDINGS)
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES, io.FIRE_LS, FIRE_HEAD_M)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        own: list[object] = [
            *map(read.settings_over_record, (FireSettings, FireCaseSettings, VelocityLimit))
        ]
        rules, maps = read.recorded(CheckRules), read.settings(CapacitySettings).map_fire_flows
        base, settings = stored_baseline(network, rules, journal), rules.cases.fire
        demand = town_fires_of(base.network.nodes, rules.demand, journal)
        chosen = chosen_nodes(base, read.text(FIRE_NODES), read.table(FIRE_POINTS), journal)
        with journal.stage("Checking the fires", until=0.4 if maps else 1):
            if len(chosen):
                fires = chosen_fires(base, chosen, demand)
            else:
                fires = fires_everywhere(base, demand, settings, len(network.nodes), journal)
            check = check_fires(base, demand, fires, settings, rules.limit_ms, journal)
        if maps:
            with journal.stage("Finding the fire flow at each node", until=1):
                check = check.with_capacity(fire_capacity_ls(base, settings, journal))
        first = check.network.nodes.inflow_ls[check.sources].argmax()
        values = {io.FIRE_LS.name: float(check.fires.flow_ls.sum(axis=1).max())}
        values[FIRE_HEAD_M.name] = float(check.needed_m[first])
        return (
            Outcome(network_outcome(check.network).tables, values=values, summary=check.head_lines)
            | verdicts_outcome([check.verdict])
            | step_note_outcome([check], own, journal)
        )
