from dataclasses import replace
from functools import cache

import numpy as np

from ...base.journal import Journal
from ...base.language import tr
from ...columns import SewerConnections
from ...plan.topology import JoinSettings
from ...sewer.connection import check_drains
from ...sewer.summary import rules_line
from ...town.applicants import ApplicantSettings
from .. import interface as io
from ..asking import ASKING, CONNECTS, applicants_of
from ..outcome import Outcome, step_note_outcome
from ..reader import Reader
from ..step import Step

OUTPUT_CONNECTIONS = io.Sink("OUTPUT_CONNECTIONS", "Connections", SewerConnections, "line")


class ConnectSewer(Step):
    """Answers whether a new building or quarter can connect to a sewer that has its sizes and
    inverts. Each applicant is joined to its nearest manhole, and its sewage is followed down to the
    outfall. The answer names the tightest pipe, and any that it would overload. The sewer itself is
    not changed.

    The pipes are shown by the spare flow from each down to its outfall. With no applicant, that map
    is the result.
    """

    key, title, group_key = "connectsewer", "Connect to the sewer", "existing"
    inputs = (*io.SEWER, *ASKING, *io.TERRAIN)
    settings = (ApplicantSettings, JoinSettings)
    sinks = (
        replace(io.SEWER_SINKS[0], look="spare_sewer"),
        replace(io.SEWER_SINKS[1], look="plain_manholes"),
        io.OUTPUT_FINDINGS,
        OUTPUT_CONNECTIONS,
    )
    documents = io.STEP_NOTE_FILES
    values = (CONNECTS, io.PASSES)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        design = read.designed_sewer()
        drains = check_drains(
            design, applicants_of(read, design.terrain, np.fmin, journal), journal
        )
        layers = cache(design.layers)
        outcome = Outcome(
            {
                io.OUTPUT_PIPES.name: lambda: layers()[0],
                io.OUTPUT_NODES.name: lambda: layers()[1],
                OUTPUT_CONNECTIONS.name: lambda: drains.table,
            },
            values={CONNECTS.name: drains.passes, io.PASSES.name: design.verdict},
            summary=[*drains.lines, tr("The network before any connection:"), rules_line(design)],
        )
        return outcome | step_note_outcome([drains], [design.rules.flows.flows], journal)
