from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.language import tr
from ...columns import MainCrossings, MainFittings
from ...construction.fitted import PREFIXES
from ...construction.levels import LevelSettings
from ...construction.neighbours import check_chambers
from ...construction.placing import place_fittings
from ...plan.fittings import stored_fittings
from ...plan.topology import JoinSettings
from ...water.design import DesignRules
from .. import interface as io
from ..building import (
    BUILDINGS,
    QUARTERS,
    UTILITIES,
    has_errors,
    homes_in,
    keep_neighbours,
    main_levels,
)
from ..inspecting import Inspection, with_hydrant_flows
from ..judging import EVERY_CASE, brief_for, judged
from ..memory import FITTINGS
from ..outcome import Outcome, network_outcome
from ..reader import Reader
from ..step import Step

OUTPUT_FITTINGS = io.Sink("OUTPUT_FITTINGS", "Fittings", MainFittings, "point")
OUTPUT_CROSSINGS = io.Sink("OUTPUT_CROSSINGS", "Crossings", MainCrossings, "point", False)


class PlaceFittings(Step):
    """Places the fittings of a designed water network: hydrants at their spacing, the fewest valves
    that keep each repair within its limits, air valves at the mains' high points, and a washout at
    the low point of each repair section. Your own valves and hydrants are kept.

    The mains lie below the frost and clear of what they cross, so give the terrain, and any sewers
    and other utilities. A traced main that is too near to a sewer is moved aside. The network then
    stores its valves and hydrants, and is judged with them.
    """

    key, title, group_key = "placefittings", "Place fittings", "building"
    inputs = (
        *io.NETWORK,
        *io.TERRAIN,
        *(replace(one, advanced=False) for one in io.FITTINGS),
        *io.SEWERS_BESIDE,
        UTILITIES,
        BUILDINGS,
        QUARTERS,
    )
    stores = io.FITTINGS
    settings = (LevelSettings, JoinSettings)
    sinks = (
        *io.NETWORK_SINKS,
        OUTPUT_FITTINGS,
        OUTPUT_CROSSINGS,
        *(one.on_request() for one in (io.OUTPUT_SEGMENTS, *io.HYDRANT_SINKS)),
    )
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        with journal.stage("", until=0.2):
            levels, sewer, utilities = main_levels(read, journal, may_move=True)
        homes, rules = homes_in(read), read.settings(DesignRules).checks
        with journal.stage("", until=0.6):
            network, fittings = place_fittings(levels, homes, rules, journal)
        table, crossings = fittings.table, levels.crossings
        check_chambers(table, sewer, utilities, journal)
        keep_neighbours(read)
        stored = stored_fittings(network).kind.tolist()
        read.memory.keep(FITTINGS, {kind: stored.count(kind) for kind in sorted(set(stored))})
        with journal.stage("", until=1):
            brief = replace(brief_for(read, network, EVERY_CASE), homes=homes)
            found = judged(read, network, brief, journal)
            judgement = with_hydrant_flows(found.judgement, journal)
        depths_m = (levels.samples.ground_m - levels.under_m)[
            levels.samples.is_laid[levels.samples.pipe]
        ]
        lines = [
            tr(
                "Valves: {valve:g}; hydrants: {hydrant:g}; air valves: {air_valve:g}; washouts: "
                "{washout:g}; chambers: {chambers}",
                chambers=len(set(table.chamber)),
                **{kind: table.count[table.kind == kind].sum() for kind in PREFIXES},
            ),
            tr(
                "The mains lie {least:.2f} to {most:.2f} m deep; crossings: {crossings}, of which "
                "{cased} in casings",
                least=np.min(depths_m),
                most=np.max(depths_m),
                crossings=len(crossings),
                cased=(crossings.casing_m > 0).sum(),
            ),
        ]
        tables = {OUTPUT_FITTINGS.name: lambda: table, OUTPUT_CROSSINGS.name: lambda: crossings}
        return (
            Outcome(network_outcome(judgement.written(network)).tables)
            | Outcome(dict(tables), summary=lines)
            | found.outcome
            | Inspection(read, judgement, journal).outcome
            | Outcome(values={io.PASSES.name: 0} if has_errors(journal) else {})
        )
