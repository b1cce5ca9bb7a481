from ...base.journal import Journal
from ...base.language import tr
from ...plan.topology import JoinSettings
from ...sewer.clearances import ClearanceSettings, crossings_of
from ...sewer.profile import ScaleSettings, route_of
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Document("OUTPUT", "Profile", ("pdf", "svg", "dxf", "png"))


class DrawSewerProfile(Step):
    """Draws a sewer's longitudinal profile to a horizontal and a vertical scale: the ground, the
    pipes and their water, manholes, drops, lift stations, crossings and the band of figures. The
    sheet is as large as the scales make it. It is written as PDF, SVG, DXF or PNG.

    The route is the longest way down to an outfall unless you name its nodes. Give other
    utilities to show where they cross.
    """

    key, title, group_key = "sewerprofile", "Sewer profile", "sewer"
    inputs = (*io.SEWER, io.SEWER_ROUTE, *io.TERRAIN, *io.NEIGHBOURS[:2])
    settings = (ScaleSettings, ClearanceSettings, JoinSettings)
    sinks = (io.OUTPUT_FINDINGS.on_request(),)
    documents = (OUTPUT,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        design = read.designed_sewer()
        route = route_of(design.sewer, read.text(io.SEWER_ROUTE), journal)
        crossings = crossings_of(design, read.utilities(design))
        scales = read.settings(ScaleSettings)

        def drawn(file_type: str) -> bytes:
            from ...report.charts.dxf import as_dxf
            from ...report.charts.sewer_profile import SewerProfile

            sheet = SewerProfile(design, route, crossings).at_scales(scales, journal)
            return as_dxf(sheet) if file_type == "dxf" else sheet.saved(file_type)

        pipes = design.sewer.pipes
        ends = {"first": pipes.from_node[route[0]], "last": pipes.to_node[route[-1]]}
        line = tr("Profile from node {first} to node {last}", **ends)
        return Outcome(documents={OUTPUT.name: drawn}, summary=[line])
