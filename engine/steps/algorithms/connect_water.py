from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.known import known
from ...base.language import tr
from ...columns import WaterConnections
from ...plan.topology import JoinSettings
from ...town.applicants import ApplicantSettings
from ...water.cases.baseline import Case
from ...water.design import DesignRules
from ...water.existing.connection import check_connections, with_spare_flows
from ...water.heads.piezometry import with_dictating
from ...water.summary.existing import connection_lines
from .. import interface as io
from ..asking import ASKING, CONNECTS, applicants_of
from ..judging import brief_for, judged
from ..outcome import Outcome, network_outcome, step_note_outcome
from ..reader import Reader
from ..step import Step

OUTPUT_CONNECTIONS = io.Sink("OUTPUT_CONNECTIONS", "Connections", WaterConnections, "line")


class ConnectWater(Step):
    """Answers whether a new building or quarter can connect to a water network. Each applicant is
    joined to its nearest main. It gets its free head in the peak hour and in a fire, and the list
    of those who fall short because of it. The network itself is not changed.

    The nodes also get their spare flow: how much more each could draw in the peak hour before
    anybody falls short. With no applicant, that map is the result.
    """

    key, title, group_key = "connectwater", "Connect to the water network", "existing"
    inputs = (*io.NETWORK, *ASKING, *io.TERRAIN, io.HYDRANTS)
    settings = (ApplicantSettings, JoinSettings)
    sinks = (
        io.OUTPUT_PIPES,
        replace(io.OUTPUT_NODES, look="spare"),
        io.OUTPUT_FINDINGS,
        OUTPUT_CONNECTIONS,
    )
    documents = io.STEP_NOTE_FILES
    values = (CONNECTS, io.PASSES)
    stores = (io.HYDRANTS,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        rules, applicants = (
            read.settings(DesignRules),
            applicants_of(read, terrain, np.fmax, journal),
        )
        with journal.stage("", until=0.3):
            found = judged(read, network, brief_for(read, network, [Case.PEAK], Case.PEAK), journal)
        base = known(found.judgement.base)
        with journal.stage("Finding the spare flows", until=0.7):
            network = with_dictating(base.shown(base.flows))
            network = with_spare_flows(network, base, rules.checks.limit_ms, journal)
        with journal.stage("", until=1):
            connections = check_connections(network, applicants, rules, journal)
        layers = network_outcome(found.judgement.written(network)).tables
        lines = [*connection_lines(connections), tr("The network before any connection:")]
        return (
            Outcome(layers | {OUTPUT_CONNECTIONS.name: lambda: connections.table}, summary=lines)
            | found.outcome
            | Outcome(values={CONNECTS.name: connections.passes})
            | step_note_outcome(
                [connections, found.judgement], [rules.heads, rules.cases.fire], journal
            )
        )
