from dataclasses import replace

from ...base.journal import Journal
from ...base.known import known
from ...columns import Quarters
from ...plan.topology import JoinSettings
from ...town.buildings import PeopleSettings
from ...town.demand import DemandRules
from ...town.quarters import BlockSettings, QuarterSettings
from ...water.allocation.node_draws import AllocationSettings
from ...water.balancing.balance import BalanceRules
from ...water.cases.settings import CaseRules
from ...water.design import DesignRules, check_water
from ...water.heads.isolines import IsolineSettings
from ...water.network.required_heads import HeadSettings
from .. import interface as io
from ..allocating import STORED_INPUTS
from ..designing import finished, plan_of
from ..outcome import Outcome, demand_outcome
from ..reader import Reader
from ..step import Step

MOST_PIPES_TRIED_WHOLE = 20_000


class CheckWater(Step):
    """Checks a water network as it is, in the peak hour, in a fire at each hydrant, with each
    segment between valves shut, and at night. It changes no pipe. The calculation note shows the
    working.

    It needs pipes with their sizes; a source with its head; the ground; and quarters, buildings or
    draws at the nodes. An imported model has all of these. Give the valves and the hydrants too,
    or a burst is taken to shut one pipe, and fires are tried at the nodes.

    Where an existing pipe causes a failure, a layer of works proposes its replacement or a second
    pipe beside it. Other layers show who each repair cuts off, and where one more valve helps most.
    """

    key, title, group_key = "checkwater", "Check water network", "existing"
    inputs = (
        *io.DRAWING,
        *(replace(one, advanced=False) for one in io.FITTINGS),
        io.QUARTERS,
        replace(io.STREETS, advanced=True),
        *io.TOWN,
        *io.TERRAIN,
        io.BUILDINGS,
        io.CATALOGUE,
        replace(io.ROUTE, advanced=True),
    )
    settings = (
        *(JoinSettings, QuarterSettings, BlockSettings, PeopleSettings, DemandRules),
        *(AllocationSettings, BalanceRules, HeadSettings, CaseRules, IsolineSettings),
    )
    sinks = (
        *io.NETWORK_SINKS,
        *(*io.VALVE_SINKS, *io.HYDRANT_SINKS, io.OUTPUT_WORKS),
        *(io.OUTPUT_QUARTERS.on_request(), io.OUTPUT_DEMAND.on_request(), io.OUTPUT_ISOLINES),
    )
    documents = io.NOTE_FILES
    values = (*io.DEMAND_VALUES, *io.HEAD_VALUES, io.PASSES)
    stores = (*STORED_INPUTS, io.CATALOGUE, *io.FITTINGS)
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = plan_of(read, read.drawing(is_laid=True), journal)
        with journal.stage("", until=0.2):
            design = check_water(plan, read.settings(DesignRules), journal)
        quarters = design.quarters or Quarters.from_rows([])
        return (
            demand_outcome(known(design.demand), io.OUTPUT_DEMAND)
            | Outcome({io.OUTPUT_QUARTERS.name: lambda: quarters})
            | finished(
                read,
                plan,
                design,
                len(design.network.pipes) <= MOST_PIPES_TRIED_WHOLE,
                journal,
                is_a_check=True,
            )
        )
