from dataclasses import replace

from ...base.journal import Journal
from ...tracing.mains import MainsRules, trace_mains
from .. import interface as io
from ..outcome import Outcome, network_outcome, traced_outcome
from ..reader import Reader
from ..step import Step
from ..unused import (
    Unused,
)

EXISTING = replace(
    io.PIPES,
    label="Existing pipes",
    help="They are kept and count as mains. Those with sizes are marked as existing.",
    optional=True,
)


class TraceMains(Step):
    """Lays out a first network of water mains along the streets. Long mains run from the sources
    through the built-up land, and cross-links close them into loops, so that no single burst cuts
    off many people wherever the streets allow. Roads that serve nobody are left out.

    It needs streets, a source, and buildings or quarters. Streets join where they cross, but not on
    bridges or in tunnels. Paths and highways are used only where they help much. The terrain puts
    nodes on the high and low points.

    Given existing pipes, it extends them, and lays nothing in a street that has one.

    Edit the result as you wish, and give it with its quarters to Design water network.
    """

    key, title, group_key = "tracemains", "Lay out water mains", "design"
    inputs = (
        *io.SITE,
        io.SOURCES,
        io.SOURCE_POINT,
        *io.TERRAIN,
        EXISTING,
        replace(io.NODES, label="Existing nodes"),
    )
    settings = (MainsRules,)
    sinks = (*io.NETWORK_SINKS, io.OUTPUT_QUARTERS)
    values = io.TRACE_VALUES
    is_priced = True

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        streets = read.layers.filtered(io.STREETS, io.STREET_FILTER)  # its CRS is the result's
        nodes = read.remembering(io.NODES)
        site, sources = read.site(streets), read.layers.marks(io.SOURCES, io.SOURCE_POINT)
        existing = (read.table(EXISTING), nodes)
        traced = trace_mains(site, sources, *existing, read.settings(MainsRules), journal)
        Unused(read, journal).of_traced(traced.quarters)
        return network_outcome(traced.network) | traced_outcome(traced)
