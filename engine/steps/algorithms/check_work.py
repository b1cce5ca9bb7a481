from ...base.journal import Journal
from ...plan.topology import JoinSettings
from ...town.demand import Town
from ...water.design import DesignRules, review_design
from .. import interface as io
from ..marking import AGREES, MY_NODES, MY_PIPES, OUTPUT_SLIPS, marked
from ..outcome import Outcome
from ..reader import Reader
from ..step import Step


class CheckWork(Step):
    """Compares your own hand calculation with a designed network, and names the first figure that
    differs, with its likely cause. It goes in the order of the work: path draws, node draws,
    flows, losses and heads.

    Each stage is judged by your own earlier figures, and rounding is allowed for. Any flows are
    right that meet at the nodes and close the loops. Design the network with your own sizes first.
    """

    key, title, group_key = "checkwork", "Check my work", "course"
    inputs = (*io.NETWORK, MY_PIPES, MY_NODES)
    settings = (JoinSettings,)
    sinks = (OUTPUT_SLIPS, io.OUTPUT_FINDINGS.on_request())
    values = (AGREES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, terrain = read.network()
        design = review_design(network, terrain, Town(), read.settings(DesignRules), journal)
        return marked(read, design, journal, is_needed=True)
