from dataclasses import replace

from ...journal import Journal
from ...plan.topology import JoinSettings
from ...water.balance import BalanceRules, balance_network
from ...water.required_heads import HeadSettings
from ...water.rounds import Method
from ...water.summary import balance_line
from .. import interface as io
from ..outcome import (
    Outcome,
    balance_outcome,
    network_outcome,
)
from ..reader import Reader
from ..step import Step

OUTPUT_TABLE = replace(io.OUTPUT_ROUNDS, name="OUTPUT_TABLE")


class Balance(Step):
    """Finds the flow, velocity and head loss in every pipe of a sized network, branched or looped,
    with one source or several.

    Lobachev-Cross and Andriyashev work round by round from your first flows (first_ls) or from
    automatic ones, and give the textbooks' tables. Limit the rounds to step through them.

    Heads are written where a source has a stated head. Elsewhere each node gets its loss from the
    source, and Piezometry finds the heads.
    """

    key, title = "balance", "Balance network"
    inputs = (*io.NETWORK, io.CATALOGUE)
    settings = (BalanceRules, JoinSettings)
    sinks = (*io.NETWORK_SINKS, io.OUTPUT_LOOPS, OUTPUT_TABLE)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        rules, catalogue = read.settings(BalanceRules), read.catalogue()
        with journal.stage("Balancing", until=1):
            balanced = balance_network(
                network, rules, read.recorded(HeadSettings), catalogue, journal, stepping=True
            )
        outcome = network_outcome(balanced.network) | balance_outcome(
            balanced.working, OUTPUT_TABLE
        )
        if balanced.working is not None and rules.loops.method is not Method.NEWTON:
            return outcome | Outcome(summary=[balance_line(balanced.working())])
        return outcome
