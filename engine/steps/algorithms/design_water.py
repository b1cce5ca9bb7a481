from dataclasses import replace

from ...base.journal import Journal
from ...base.known import known
from ...columns import Quarters
from ...plan.stated_sizes import report_replaced_sizes
from ...water.design import DesignRules, Plan, design_water
from ...water.heads.isolines import IsolineSettings
from .. import interface as io
from .. import unused_in_water
from ..allocating import STORED_INPUTS, keep_town, stored_spread, town_to_allocate
from ..judging import EVERY_CASE, brief_for, judged
from ..outcome import (
    Outcome,
    balance_outcome,
    demand_outcome,
    heads_outcome,
    isolines_when_asked,
    note_outcome,
)
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
)


class DesignWater(Step):
    """Designs a water network from the town's plan in one run: it joins and measures the pipes,
    reads the ground, finds and allocates the demand, sizes and balances the network, and finds
    the head at every node. The calculation note shows the working.

    It needs pipes; a source; a DEM, contours or nodes with heights; and quarters, streets or a
    total demand. Everything else has a default.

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
    )
    settings = (DesignRules, IsolineSettings)
    sinks = (
        *io.NETWORK_SINKS,
        io.OUTPUT_QUARTERS,
        io.OUTPUT_ISOLINES,
        *(
            sink.on_request()
            for sink in (io.OUTPUT_LOOPS, io.OUTPUT_DEMAND, io.OUTPUT_HOURLY, io.OUTPUT_ROUNDS)
        ),
    )
    documents = io.NOTE_FILES
    values = (*io.DEMAND_VALUES, *io.HEAD_VALUES, io.PASSES)
    stores = (*STORED_INPUTS, io.CATALOGUE)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = Plan(
            read.drawing(keeps_imposed=False),
            town_to_allocate(read, True, journal),
            read.table(io.STREETS),
            read.table(io.BUILDINGS),
            read.catalogue(),
            stored_spread(read),
            "METHOD" in read.in_force.given,
        )
        rules = read.settings(DesignRules)
        with journal.stage("", until=0.8):
            design = design_water(plan, rules, journal)
        network, demand, unused = design.network, known(design.demand), Unused(read, journal)
        keep_town(read, demand, known(design.allocated), journal)
        report_replaced_sizes(network.pipes, journal)
        unused_in_water.of_allocation(unused, network, demand.town, rules)
        unused_in_water.of_sizing(unused, network, rules)
        with journal.stage("", until=1):
            found = judged(read, network, brief_for(read, network, EVERY_CASE), journal)
        design, settings = design.judged(found.judgement), read.settings(IsolineSettings)
        isolines = isolines_when_asked(design.network, design.terrain, settings, journal)
        quarters = design.quarters or Quarters.from_rows([])
        return (
            demand_outcome(demand, io.OUTPUT_DEMAND)
            | Outcome({io.OUTPUT_QUARTERS.name: lambda: quarters})
            | heads_outcome(design.network, isolines)
            | found.outcome
            | balance_outcome(design.working, io.OUTPUT_ROUNDS)
            | note_outcome(design, isolines, read.text(io.ROUTE), journal)
        )
