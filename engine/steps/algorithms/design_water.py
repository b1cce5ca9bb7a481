from dataclasses import replace

from ...columns import Quarters
from ...journal import Journal
from ...water.design import DesignRules, Plan, behind_the_draws, design_water
from ...water.isolines import IsolineSettings
from .. import interface as io
from ..outcome import (
    Outcome,
    balance_outcome,
    demand_outcome,
    heads_outcome,
    isolines_when_asked,
    note_outcome,
    verdicts_outcome,
)
from ..reader import Reader
from ..step import Step


class DesignWater(Step):
    """Designs a water network from the town's plan in one run: it joins and measures the pipes,
    reads the ground, finds and allocates the demand, sizes and balances the network, and finds
    the head at every node. The calculation note shows the working.

    It needs pipes; a source; a DEM, contours or nodes with heights; and quarters, streets or a
    total demand. Everything else has a default.

    To change the design, edit the result and run again with it as the pipes and nodes. Your edits
    are kept, and all the rest is worked out afresh.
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

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = Plan(
            read.drawing(),
            read.town(),
            read.table(io.STREETS),
            read.table(io.BUILDINGS),
            read.catalogue(),
        )
        earlier = read.recorded(DesignRules)
        design = design_water(plan, read.settings(DesignRules), journal)
        settings = read.settings(IsolineSettings)
        isolines = isolines_when_asked(design.network, design.terrain, settings, journal)
        outcome = Outcome()
        if design.demand is not None:
            quarters = design.quarters or Quarters.from_rows([])
            outcome = demand_outcome(design.demand, io.OUTPUT_DEMAND)
            outcome |= Outcome({io.OUTPUT_QUARTERS.name: lambda: quarters})
            design = replace(design, rules=behind_the_draws(design.rules, earlier, design.demand))
            read.remember(design.rules)
        return (
            outcome
            | heads_outcome(design.network, isolines)
            | verdicts_outcome(design.verdicts)
            | balance_outcome(design.working, io.OUTPUT_ROUNDS)
            | note_outcome(design, isolines, read.text(io.ROUTE), journal)
        )
