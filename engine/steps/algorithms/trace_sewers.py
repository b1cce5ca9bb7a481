from dataclasses import replace

from ...base.journal import Journal
from ...base.language import tr
from ...columns import Basins
from ...sewer.settings import DepthSettings, LayingRules
from ...tracing.sewers import SewerTraceRules, trace_sewers
from .. import interface as io
from ..outcome import Outcome, sewer_outcome, traced_outcome
from ..reader import Reader
from ..step import Step
from ..unused import (
    OVERRIDDEN,
    Unused,
)

OUTPUT_BASINS = io.Sink("OUTPUT_BASINS", "Basins", Basins, "polygon")

OLD_PIPES = replace(
    io.SEWER_PIPES,
    label="Existing sewers",
    help="They are kept, and new sewers run into them. Those with sizes are marked as existing.",
    optional=True,
)
OLD_NODES = replace(io.SEWER_NODES, label="Existing manholes")


class TraceSewers(Step):
    """Lays out a first tree of sewers along the streets that people live by, following the ground
    so as to dig little and lift seldom. A basin that cannot drain by gravity gets a lift station at
    its foot, and a pressure main to the crest.

    It needs streets, terrain, and buildings or quarters. With no outfall, it suggests one for each
    separate town. Streets join where they cross, but not on bridges or in tunnels.

    Given existing sewers, it runs the new ones into them, and lays nothing in a street that has
    one.

    Edit the result as you wish, and give it with its quarters to Design sewer.
    """

    key, title, group_key = "tracesewers", "Lay out sewers", "design"
    inputs = (*io.SITE, io.OUTFALLS, io.OUTFALL_POINT, *io.TERRAIN, OLD_PIPES, OLD_NODES)
    settings = (SewerTraceRules,)
    sinks = (*io.SEWER_SINKS, io.OUTPUT_QUARTERS, OUTPUT_BASINS)
    values = io.TRACE_VALUES
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        streets = read.layers.filtered(io.STREETS, io.STREET_FILTER)  # its CRS is the result's
        nodes, site = read.remembering(OLD_NODES), read.site(streets)
        outfalls = read.layers.marks(io.OUTFALLS, io.OUTFALL_POINT)
        rules = read.settings(SewerTraceRules), read.settings(LayingRules)
        traced = trace_sewers(site, outfalls, read.table(OLD_PIPES), nodes, *rules, journal)
        unused, depths = Unused(read, journal), read.settings(DepthSettings)
        unused.of_traced(traced.quarters)
        unused.unless(depths.max_depth_m is None, "SOIL", OVERRIDDEN, "MAX_DEPTH_M")
        counts = {"basins": len(traced.basins), "mains": traced.sewer.is_pumped.sum()}
        basins = Outcome(
            {OUTPUT_BASINS.name: lambda: traced.basins},
            summary=[tr("Basins: {basins}; pressure mains: {mains}", **counts)],
        )
        return sewer_outcome(traced.sewer) | traced_outcome(traced) | basins
