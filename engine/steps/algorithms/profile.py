from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.language import tr
from ...plan.network import Network
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.cases.baseline import Case
from ...water.cases.judge import judge
from ...water.design import Design, DesignRules, review_design
from ...water.heads.profile import profile_of
from .. import interface as io
from ..judging import brief_for
from ..memory import CHOSEN_FIRES
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Document("OUTPUT", "Profile", io.CHART_TYPES)


class DrawProfile(Step):
    """Draws the ground, the piezometric lines and the required head along a route, with the band of
    figures beneath, as PNG, SVG or PDF. The peak hour is always drawn, and so are the fire, the
    greatest transit and the night if the network has been checked for them.

    The route runs from the source to the dictating node unless you list its nodes. With a DEM or
    contours, the ground between the nodes follows the terrain.
    """

    key, title, group_key = "profile", "Piezometric profile", "working"
    inputs = (*io.NETWORK, io.ROUTE, *io.TERRAIN)
    settings = (JoinSettings,)
    sinks = (io.OUTPUT_FINDINGS.on_request(),)
    documents = (OUTPUT,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        design = review_design(network, terrain, Town(), read.settings(DesignRules), journal)
        profile = profile_of(design.network, read.text(io.ROUTE), terrain, journal)
        others = _other_hours(read, design, journal)

        def drawn(file_type: str) -> bytes:
            from ...report.charts.profile import PAGE_SIZE_MM, profile_chart

            return profile_chart(profile, others, PAGE_SIZE_MM).saved(file_type)

        route = tr("Route: {nodes}", nodes=", ".join(network.nodes.id[profile.nodes]))
        cases = ", ".join(case.label.lower() for case in (Case.PEAK, *others))
        lines = tr("Piezometric lines: {cases}", cases=cases)
        return Outcome(documents={OUTPUT.name: drawn}, summary=[route, lines])


def _other_hours(read: Reader, design: Design, journal: Journal) -> dict[Case, Network]:
    """Those that the network was judged in. The result of Check fires has its own fire drawn."""
    brief = brief_for(read, design.network, ())
    brief = replace(brief, cases={*brief.cases} - {Case.FAILURE})
    if burning := read.memory.parts.get(CHOSEN_FIRES):
        brief = replace(
            brief, fire_nodes=lambda base: np.flatnonzero(np.isin(base.place_ids, burning))
        )
    return judge(design.network, design.rules.checks, brief, journal.aside()).hours
