from dataclasses import replace

from ...base.journal import Journal
from ...base.known import known
from ...columns import Quarters
from ...plan.stated_sizes import report_replaced_sizes
from ...water.design import Design, DesignRules, design_water
from ...water.heads.isolines import IsolineSettings
from .. import interface as io
from .. import unused_in_water
from ..allocating import STORED_INPUTS
from ..designing import finished, plan_of
from ..outcome import (
    Outcome,
    balance_outcome,
    demand_outcome,
)
from ..reader import Reader
from ..step import Step
from ..textbooks import TextbookSettings
from ..unused import (
    Unused,
)


class DesignWater(Step):
    """Designs a water network from the town's plan in one run: it joins and measures the pipes,
    reads the ground, finds and allocates the demand, sizes and balances the network, and finds
    the head at every node. The calculation note shows the working.

    It needs pipes; a source; a DEM, contours or nodes with heights; and quarters, streets or a
    total demand. Everything else has a default.

    Pipes marked 'existing' stay as they are. Where one causes a failure, works on it are proposed.

    To change the design, edit the result and run again with it as the pipes and nodes. Your edits
    are kept, and so are the settings and the town, unless you give others.
    """

    key, title, group_key = "designwater", "Design water network", "design"
    inputs = (
        *io.DRAWING,
        io.QUARTERS,
        replace(io.STREETS, advanced=True),
        *io.TOWN,
        *io.TERRAIN,
        io.BUILDINGS,
        io.CATALOGUE,
        replace(io.ROUTE, advanced=True),
        *io.FITTINGS,
    )
    settings = (DesignRules, IsolineSettings, TextbookSettings)
    sinks = (
        *io.NETWORK_SINKS,
        io.OUTPUT_QUARTERS,
        io.OUTPUT_ISOLINES,
        *(
            sink.on_request()
            for sink in (
                io.OUTPUT_LOOPS,
                io.OUTPUT_DEMAND,
                io.OUTPUT_HOURLY,
                io.OUTPUT_ROUNDS,
                io.OUTPUT_WORKS,
                *io.VALVE_SINKS,
                *io.HYDRANT_SINKS,
            )
        ),
    )
    documents = io.NOTE_FILES
    values = (*io.DEMAND_VALUES, *io.HEAD_VALUES, io.PASSES, io.WHOLE_COST)
    stores = (*STORED_INPUTS, io.CATALOGUE, *io.FITTINGS)
    is_priced = True

    def added(self, read: Reader, design: Design, journal: Journal) -> Outcome:
        """For a subclass that does more with the design."""
        return Outcome()

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = plan_of(read, read.drawing(keeps_imposed=False), journal)
        rules = read.settings(DesignRules)
        with journal.stage("", until=0.8):
            design = design_water(plan, rules, journal)
        report_replaced_sizes(design.network.pipes, journal)
        unused_in_water.of_sizing(Unused(read, journal), design.network, rules)
        quarters = design.quarters or Quarters.from_rows([])
        return (
            demand_outcome(known(design.demand), io.OUTPUT_DEMAND)
            | Outcome({io.OUTPUT_QUARTERS.name: lambda: quarters})
            | finished(read, plan, design, False, journal)
            | balance_outcome(design.working, io.OUTPUT_ROUNDS)
            | self.added(read, design, journal)
        )
