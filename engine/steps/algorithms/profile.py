from ...base.journal import Journal
from ...base.language import tr
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.design import DesignRules, review_design
from ...water.heads.profile import profile_of
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Document("OUTPUT", "Profile", io.CHART_TYPES)


class DrawProfile(Step):
    """Draws the ground, the piezometric line and the required head along a route, with the band of
    figures beneath, as PNG, SVG or PDF.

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

        def drawn(file_type: str) -> bytes:
            from ...report.charts.profile import PAGE_SIZE_MM, profile_chart

            return profile_chart(profile, PAGE_SIZE_MM).saved(file_type)

        route = tr("Route: {nodes}", nodes=", ".join(network.nodes.id[profile.nodes]))
        return Outcome(documents={OUTPUT.name: drawn}, summary=[route])
