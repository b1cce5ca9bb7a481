"""Reads a network once and keeps it open, for whichever program holds its layers."""

from ..base.journal import Journal
from ..base.table import Table
from ..columns import Nodes
from ..norms.in_force import BUILT_IN, following
from ..norms.norm import Norm
from ..plan.labelling import with_label_room
from ..plan.stated_sizes import with_only_users_locks
from ..plan.topology import JoinSettings
from ..reading.settings_record import write_record
from ..water.balancing.balance import BalanceRules
from ..water.live.open_network import OpenNetwork
from ..water.network.model import Physics
from ..water.network.pipe_properties import PipeSettings
from ..water.network.required_heads import HeadSettings
from . import interface as io
from .algorithms import import_inp
from .guesses import with_safe_guesses
from .outcome import Outcome
from .reader import Reader
from .step import Step


class Opening(Step):
    """It is no algorithm, as it writes nothing. It takes a network's layers, or an EPANET model."""

    key, title = "OpenNetwork", ""
    inputs = (*io.NETWORK, io.CATALOGUE, import_inp.INPUT, import_inp.CRS, import_inp.ENCODING)
    settings = (PipeSettings, Physics, HeadSettings, JoinSettings)
    stores = (io.CATALOGUE,)

    network: OpenNetwork
    norm: Norm  # to be followed whenever the network is used

    def open(self, read: Reader, journal: Journal) -> None:
        def compute() -> Outcome:
            read.follow_norm()
            return self.compute(read, journal)

        with following(BUILT_IN):
            with_safe_guesses(compute, read, journal)
        self._read, self._journal, self.norm = read, journal, read.in_force.norm

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        if read.is_given(import_inp.INPUT):
            network = import_inp.network_in_model(read, journal)[0]
        else:
            network = read.network()[0]
        rules, heads = read.settings(BalanceRules), read.settings(HeadSettings)
        joins = read.settings(JoinSettings).join_crossings
        self.network = OpenNetwork(network, rules, heads, read.catalogue(), journal, joins)
        journal.check()
        return Outcome()

    def tables(self) -> dict[io.Sink, Table]:
        """As the network stands now, for the next step."""
        network = with_label_room(self.network.solved())
        cells = write_record(self._read.record, len(network.nodes), False, self._journal)
        nodes: Nodes = network.nodes.updated(made_with=cells)
        return {io.OUTPUT_PIPES: with_only_users_locks(network.pipes), io.OUTPUT_NODES: nodes}
