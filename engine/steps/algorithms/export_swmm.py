from ...base.journal import Journal
from ...exchange.swmm import SwmmWriter
from ...plan.topology import JoinSettings
from ...sewer.summary import flow_lines
from .. import interface as io
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step

OUTPUT = io.Document("OUTPUT", "SWMM model", ("inp",), needs_charts=False)


class ExportSwmm(Step):
    """Writes a designed sewer as a SWMM 5 input file that runs steadily at the design flows, by
    dynamic wave.

    Each pipe gets the Manning's n that gives its design fill, and each lift station becomes an
    ideal pump. Peak flows do not add up, so some junctions have a small negative inflow. The
    findings, and the file's first lines, say what was done.
    """

    key, title, group_key = "exportswmm", "Export SWMM model", "exchange"
    inputs = io.SEWER
    settings = (JoinSettings,)
    sinks = (io.OUTPUT_FINDINGS.on_request(), io.OUTPUT_IDS)
    documents = (OUTPUT,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        design = read.designed_sewer()
        writer = SwmmWriter(
            design.sewer, design.rules.laying.pipes, read.layers.frame.from_metres, journal
        )
        text = writer.as_bytes()
        return Outcome(
            {io.OUTPUT_IDS.name: lambda: writer.mapping},
            {OUTPUT.name: lambda _: text},
            summary=flow_lines(design.sewer),
        )
