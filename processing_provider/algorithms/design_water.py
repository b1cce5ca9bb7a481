from dataclasses import replace

from ...engine.columns import Quarters
from ...engine.journal import Journal
from ...engine.water.design import DesignRules, Plan, design_water
from .. import interface as io
from ..algorithm import Algorithm, Outcome
from ..reader import Reader
from .demand import DEMAND_VALUES, OUTPUT_TABLE, demand_outcome
from .piezometry import HEAD_VALUES, heads_outcome

OUTPUT_DEMAND = replace(OUTPUT_TABLE, name="OUTPUT_DEMAND", by_default=False)


class DesignWater(Algorithm):
    """Designs a water network from the town's plan in one run: it joins and measures the pipes,
    reads the ground, finds and allocates the demand, sizes and balances the network, and finds
    the head at every node.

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
    )
    settings = (DesignRules,)
    sinks = (
        *io.NETWORK_SINKS,
        io.OUTPUT_QUARTERS,
        OUTPUT_DEMAND,
        replace(io.OUTPUT_HOURLY, by_default=False),
    )
    values = (*DEMAND_VALUES, *HEAD_VALUES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        plan = Plan(
            read.drawing(),
            read.town(),
            read.table(io.STREETS),
            read.table(io.BUILDINGS),
            read.catalogue(),
        )
        design = design_water(plan, read.settings(DesignRules), journal)
        quarters = design.demand.town.quarters or Quarters.from_rows([])
        total = {io.PEAK_LS.name: float(design.network.nodes.demand_ls.sum())}
        return (
            demand_outcome(design.demand, OUTPUT_DEMAND)
            | heads_outcome(design.network)
            | Outcome({io.OUTPUT_QUARTERS.name: quarters}, total)
        )
