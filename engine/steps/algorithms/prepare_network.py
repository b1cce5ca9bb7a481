from ...base.journal import Journal
from ...plan.prepare import prepare_network
from ...plan.topology import JoinSettings
from .. import interface as io
from ..judging import judged_if_designed
from ..outcome import (
    Outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step


class PrepareNetwork(Step):
    """Turns drawn lines into a network. Ends are snapped, pipes are cut at T-junctions and at your
    nodes, and the other nodes are made and numbered outward from the source.

    Lengths are true metres in any CRS. Ground heights come from the DEM or the contours.

    The findings layer shows duplicates, near misses, crossings, parts that no source reaches, and
    nodes without a height.
    """

    key, title, group_key = "preparenetwork", "Prepare network", "plan"
    inputs = (*io.DRAWING, *io.TERRAIN)
    settings = (JoinSettings,)
    values = (io.PASSES,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        drawing = read.drawing()
        with journal.stage("", until=0.8):
            network = prepare_network(drawing, read.settings(JoinSettings), journal)
        return network_outcome(network) | judged_if_designed(read, network, journal)
