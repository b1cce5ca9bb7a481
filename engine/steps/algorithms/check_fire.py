from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.known import known
from ...columns import Places
from ...plan.topology import JoinSettings
from ...town.fire_demand import FireSettings
from ...water.balancing.balance import VelocityLimit
from ...water.cases.baseline import Case
from ...water.cases.fire_capacity import CapacitySettings
from ...water.cases.fire_places import chosen_nodes
from ...water.cases.settings import FireCaseSettings
from .. import interface as io
from ..inspecting import hydrants_outcome, with_available_flows
from ..judging import brief_for, judged
from ..memory import CHOSEN_FIRES
from ..outcome import (
    Outcome,
    network_outcome,
    step_note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    FOR_ANOTHER_STEP,
    Unused,
)

FIRE_NODES = io.Input(
    "FIRE_NODES",
    "Nodes on fire",
    "Ids with commas between them. When none are chosen, the worst places are found.",
    "text",
)
FIRE_POINTS = io.Layer(
    "FIRE_POINTS", "Fires", "Each point sets its nearest node on fire.", "point", table=Places
)
FIRE_HEAD_M = io.Value(
    "FIRE_HEAD_M", "Head that the source needs in the worst fire, m", may_be_empty=True
)


class CheckFire(Step):
    """Puts the town's fires on top of the peak hour, at the nodes that you choose or else at every
    hydrant or node in turn, and checks the free heads and velocities. It finds the head that the
    source needs in the worst fire, and the layers show that fire.

    The nodes also get the fire flow that each can give while the free head is kept everywhere.
    """

    key, title, group_key = "checkfire", "Check fires", "cases"
    inputs = (
        *io.NETWORK,
        FIRE_NODES,
        FIRE_POINTS,
        replace(io.HYDRANTS, advanced=False),
        io.HOMES_IN_A_FIRE,
    )
    stores = (io.HYDRANTS,)
    settings = (FireSettings, FireCaseSettings, CapacitySettings, VelocityLimit, JoinSettings)
    sinks = (
        io.OUTPUT_PIPES,
        replace(io.OUTPUT_NODES, look="fire"),
        io.OUTPUT_FINDINGS,
        *(one.on_request() for one in io.HYDRANT_SINKS),
    )
    documents = io.STEP_NOTE_FILES
    values = (io.PASSES, io.FIRE_LS, FIRE_HEAD_M)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        own = [read.settings(kind) for kind in (FireSettings, FireCaseSettings, VelocityLimit)]
        names, points = read.text(FIRE_NODES), read.table(FIRE_POINTS)
        brief = replace(
            brief_for(read, network, [Case.PEAK], Case.FIRE),
            fire_nodes=lambda base: chosen_nodes(base, names, points, journal),
            homes=read.table(io.HOMES_IN_A_FIRE),
        )
        maps = read.settings(CapacitySettings).map_fire_flows
        with journal.stage("", until=0.5 if maps else 1):
            found = judged(read, network, brief, journal)
        base, check = known(found.judgement.base), known(found.judgement.fire)
        with journal.stage("Finding the fire flow at each node", until=1):
            check = with_available_flows(check, maps, journal)
        chosen = chosen_nodes(check.base, names, points, journal.aside())
        read.memory.keep(CHOSEN_FIRES, list(check.base.place_ids[chosen]))
        has_tanks = np.isfinite(base.model.limited.depth_m).any()
        Unused(read, journal).unless(has_tanks, "FIRE_H", FOR_ANOTHER_STEP, "tower")
        first = check.network.nodes.inflow_ls[check.sources].argmax()
        values = {io.FIRE_LS.name: float(check.fires.flow_ls.sum(axis=1).max())}
        values[FIRE_HEAD_M.name] = float(check.needed_m[first])
        layers = network_outcome(
            found.judgement.written(check.base.taps.untapped(check.network))
        ).tables
        return (
            Outcome(layers, values=values, summary=check.head_lines)
            | found.outcome
            | hydrants_outcome(check)
            | step_note_outcome([check, found.judgement], own, journal)
        )
