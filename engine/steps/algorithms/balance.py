from dataclasses import replace

import numpy as np

from ...base.journal import Journal
from ...base.language import tr
from ...plan.topology import JoinSettings
from ...water.balancing.balance import BalanceRules, balance_network
from ...water.balancing.rounds import Method
from ...water.cases.baseline import Case
from ...water.network.required_heads import HeadSettings
from ...water.summary.design import balance_line
from .. import interface as io
from ..judging import brief_for, judged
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
    values = (io.PASSES,)
    stores = (io.CATALOGUE,)

    def compute(self, read: Reader, journal: Journal) -> Outcome:
        network, _ = read.network()
        rules, heads = read.settings(BalanceRules), read.settings(HeadSettings)
        insists, catalogue = "METHOD" in read.in_force.given, read.catalogue()
        with journal.stage("Balancing", until=0.6):
            balanced = balance_network(network, rules, heads, catalogue, journal, True, insists)
        network, nodes, lines = balanced.network, network.nodes, []
        stated = (
            bool(np.isfinite([nodes.storeys, nodes.req_set]).any()) or heads.storeys is not None
        )
        brief = replace(
            brief_for(read, network, [Case.PEAK]), knows_heads=stated or read.was_designed
        )
        if balanced.working is not None and rules.loops.method is not Method.NEWTON:
            lines.append(balance_line(working := balanced.working()))
            if not working.settled:
                brief = replace(brief, why_not=tr("the network has not been balanced yet"))
        found = judged(read, network, brief, journal)
        return (
            network_outcome(found.judgement.written(network))
            | balance_outcome(balanced.working, OUTPUT_TABLE)
            | Outcome(summary=lines)
            | found.outcome
        )
