"""The dock's steps: a design worked out as it stands now, with none of its sizes changed.

They are no algorithms. Each takes all that its design step takes, so that what it gives is ready
for any later step.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ..base.journal import Journal, warning
from ..base.known import known
from ..base.table import Mark, Table, is_blank
from ..columns import Joints, Links, Quarters
from ..plan.prepare import with_edited_sizes_locked
from ..plan.stated_sizes import with_only_users_locks
from ..sewer.design import SewerDesign, SewerPlan
from ..water.cases.pressures import report_stagnant
from ..water.design import TRIAL, Design, DesignRules, follow_water
from . import interface as io
from . import unused_in_water
from .algorithms.design_sewer import DesignSewer
from .algorithms.design_water import DesignWater
from .allocating import keep_town
from .billing import billed
from .designing import plan_of
from .draining import sewer_plan
from .judging import EVERY_CASE, brief_for, judged
from .outcome import Outcome, demand_outcome, heads_outcome
from .reader import Reader
from .step import Step
from .unused import Unused

NOT_DESIGNED_YET = warning(
    "not_designed_yet",
    "{count:# pipe|# pipes} ({feature}{count:| and others}) {count:is|are} not designed yet, and "
    "{count:has|have} trial figures that may change with any edit. Design the network.",
)
SEWER_FIGURES = ("dn_mm", "inner_mm", "inv_up_m", "inv_dn_m", "pressure")


class FollowWater(Step):
    """`at_peak` hears of the peak hour before the other cases are tried."""

    sinks = (*io.NETWORK_SINKS, io.OUTPUT_QUARTERS)
    key, title, is_priced = "follow", "", True
    inputs, settings, stores = DesignWater.inputs, DesignWater.settings, DesignWater.stores
    values = (io.PASSES,)

    def __init__(self, at_peak: Callable[[Reader], None] = lambda read: None) -> None:
        self._at_peak = at_peak

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan, rules = plan_of(read, read.drawing(), journal), read.settings(DesignRules)
        with journal.stage("", until=0.4):
            design = follow_water(plan, rules, journal)
        self.design: Design = design
        self.drawn, self.catalogue, network = plan.drawing.pipes, plan.catalogue, design.network
        self.trials = _report_trials(network.pipes, network.pipes.sized_by == TRIAL, journal)
        self._at_peak(read)
        demand = known(design.demand)
        keep_town(read, demand, known(design.allocated), journal)
        unused_in_water.of_allocation(Unused(read, journal), network, demand.town, rules)
        homes = plan.buildings or design.quarters or plan.town.quarters
        brief = replace(brief_for(read, network, EVERY_CASE), homes=homes)
        with journal.stage("", until=1):
            self.design = design.judged(judged(read, network, brief, journal).judgement)
        report_stagnant(self.design.network.pipes, journal)
        self.bill, priced = billed(read, self.design.network, journal)
        return (
            demand_outcome(demand, io.OUTPUT_DEMAND)
            | Outcome({io.OUTPUT_QUARTERS.name: lambda: design.quarters or Quarters.from_rows([])})
            | heads_outcome(self.design.network)
            | priced
            | Outcome(values={io.PASSES.name: known(self.design.judgement).passes})
        )


class FollowSewer(DesignSewer):
    """The sizes, levels and stations that a design chose are checked, as a survey's would be."""

    def planned(self, read: Reader, journal: Journal) -> SewerPlan:
        plan = sewer_plan(read, journal)
        pipes, nodes = with_edited_sizes_locked(plan.drawing.pipes, journal)[0], plan.drawing.nodes
        self.drawn = pipes
        is_designed = ~np.isnan(pipes.dn_mm + pipes.inv_up_m + pipes.inv_dn_m)
        is_trial = ~(is_designed | pipes.is_existing | pipes.is_regulator)
        self.trials = _report_trials(pipes, is_trial, journal)
        for name in SEWER_FIGURES:
            values = getattr(pipes, name)
            pipes = pipes.overwritten(name, is_designed & ~is_blank(values), values, Mark.GIVEN)
        if nodes is not None:
            nodes = nodes.overwritten("kind", nodes.kind == "lift", "lift", Mark.GIVEN)
        return replace(plan, drawing=replace(plan.drawing, pipes=pipes, nodes=nodes))

    def designed(self, design: SewerDesign) -> None:
        self.design = design


def _report_trials(pipes: Links, is_trial: np.ndarray, journal: Journal) -> int:
    rows = np.flatnonzero(is_trial)
    pipes.report(journal, NOT_DESIGNED_YET, rows[:1], count=len(rows))
    return len(rows)


class Taking(Step):
    """Reads pipes and nodes into Vodohin's columns, feature by feature, and joins nothing."""

    key, title, settings, sinks = "take", "", (), ()
    inputs: ClassVar[tuple[Any, ...]] = (replace(io.PIPES, optional=True), io.NODES)

    def __init__(self) -> None:
        self.taken: dict[str, Table] = {}

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        lines, points = self.inputs
        nodes: Joints | None
        if read.is_given(lines):
            pipes, nodes = read.drawn(lines, points)
            pipes = with_only_users_locks(with_edited_sizes_locked(pipes, journal.aside())[0])
            self.taken[lines.name] = pipes
        else:
            nodes = read.remembering(points)
        if nodes is not None:
            self.taken[points.name] = nodes
        return Outcome()


class TakingSewers(Taking):
    inputs = (replace(io.SEWER_PIPES, optional=True), io.SEWER_NODES)
