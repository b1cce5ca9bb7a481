from ...engine.journal import Journal
from ...engine.plan.topology import JoinSettings
from ...engine.water.design import DesignRules, review_design
from ...engine.water.isolines import IsolineSettings
from .. import interface as io
from ..algorithm import Algorithm
from ..outcome import Outcome, isolines_when_asked, note_outcome
from ..reader import Reader


class WriteReport(Algorithm):
    """Writes the calculation note of a designed network: every table, and each formula with its
    numbers put in. The note is one HTML file that prints on A4; it also comes as a Word document,
    and its tables as a workbook.

    The network is balanced again with the settings that the earlier steps stored in it. Give the
    same quarters and consumers as before to have the chapters on demand.
    """

    key, title, group_key = "report", "Calculation note", "working"
    inputs = (*io.NETWORK, io.QUARTERS, *io.TOWN, *io.TERRAIN, io.ROUTE)
    settings = (IsolineSettings, JoinSettings)
    sinks = (io.OUTPUT_FINDINGS.on_request(),)
    documents = io.NOTE_FILES

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        design = review_design(network, terrain, read.town(), read.recorded(DesignRules), journal)
        isolines = isolines_when_asked(
            design.network, terrain, read.settings(IsolineSettings), journal
        )
        return note_outcome(design, isolines, read.text(io.ROUTE), journal)
