"""The works on existing pipes that cure the peak hour, the fires and the bursts.

The search that enlarges new pipes chooses them, on equivalent bores. Then each is tried with real
pipes: left out, made smaller, or laid in the old pipe's place.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Texts
from ...base.journal import DesignError, Journal
from ...columns import Works
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...plan.network import Network
from ...plan.tapping import tapped
from ..balancing.balance import sized_model
from ..cases.baseline import SPEED_SLACK_MS, Case, batches
from ..cases.checks import stored_baseline, trials_of
from ..cases.enlarging import enlarge_pipes
from ..cases.judge import judge
from ..cases.judgement import Brief, Judgement
from ..design import DesignRules
from ..network.required_heads import HEAD_SLACK_M
from ..sizing.prices import pipe_costs
from ..sizing.renewals import Chosen, Renewals

CURABLE = (Case.PEAK, Case.FIRE, Case.FAILURE)
# A proposal comes unasked, so its effort is bounded. A cell is one pipe in one solved case.
ROUND_CELLS, SEARCH_CELLS = 300_000, 1e7
MOST_TRIES, MOST_CELLS = 80, 4e6  # with real pipes
UNSETTLED_M, SAME_FAULT = 1e6, 1e-9


@dataclass(frozen=True)
class Proposal:
    network: Network  # with the works carried out
    works: Works  # the cheapest first, each followed by the other way to do it
    after: Judgement | None = None

    @property
    def chosen(self) -> Works:
        return self.works.take(self.works.chosen == 1)


def proposed_works(
    network: Network,
    rules: DesignRules,
    catalogue: Catalogue | None,
    brief: Brief,
    now: Judgement,
    journal: Journal,
) -> Proposal:
    """For a judged network, whose other pipes stay as they are."""
    if now.base is None or not (network.pipes.is_existing.any() and _wants_larger_pipes(now)):
        return Proposal(network, Works.from_rows([]))
    aside, held = journal.aside(), network.with_pipes(network.pipes.updated(locked=1.0))
    choice, count = rules.cases.choice, len(network.pipes)
    choice = replace(choice, most_cases=min(choice.most_for(count), max(ROUND_CELLS // count, 8)))
    found = renewed(
        held,
        replace(rules, cases=replace(rules.cases, choice=choice)),
        catalogue,
        aside,
        SEARCH_CELLS,
    )
    after = judge(found.network, rules.checks, brief, aside) if len(found.works) else now
    return Proposal(found.network, found.works, after)


def _wants_larger_pipes(now: Judgement) -> bool:
    """No size helps those whom a repair cuts off."""
    lacks_head = now.failures is not None and now.failures.outcomes.is_short.any()
    return bool(lacks_head or {*now.failed} & {Case.PEAK, Case.FIRE})


def renewed(
    network: Network,
    rules: DesignRules,
    catalogue: Catalogue | None,
    journal: Journal,
    most_cells: float = np.inf,
) -> Proposal:
    """Enlarges the new pipes and renews the existing ones, whichever is cheaper."""
    balance = rules.balance
    network = sized_model(network, balance, catalogue, journal).supply.network
    renewals = Renewals.of(
        network, balance.pipes, catalogue, rules.sizing.min_dn_mm, balance.physics.viscosity
    )
    enlarged = enlarge_pipes(network, rules.growth(catalogue), journal, renewals, most_cells)
    network, grown = network.with_nodes(enlarged.nodes), enlarged.pipes
    pipes, is_new = network.pipes, ~network.pipes.is_existing
    for name in ("dn_mm", "inner_mm", "pn_bar", "sized_by"):
        pipes = pipes.overwritten(name, is_new, getattr(grown, name), grown.marked(name))
    trier = _Trier(network.with_pipes(pipes), renewals, rules, catalogue, journal.aside())
    return trier.refined(renewals.chosen(grown.inner_mm), grown.sized_by)


class _Trier:
    def __init__(
        self,
        network: Network,
        renewals: Renewals,
        rules: DesignRules,
        catalogue: Catalogue | None,
        journal: Journal,
    ) -> None:
        self._network, self._renewals, self._rules = network, renewals, rules
        self._catalogue, self._journal = catalogue, journal
        self._tries, self._cells, self._allowed = 0, 0.0, np.zeros(0)

    def refined(self, chosen: Chosen, causes: Texts) -> Proposal:
        renewals = self._renewals
        dearest = np.flatnonzero(chosen.size_index >= 0)[
            np.argsort(-self._costs(chosen), kind="stable")
        ]
        if len(dearest):
            self._allowed = self._faults(chosen)
            is_thin = renewals.old.dn_mm < norm().hydrant_dn_mm
            if is_thin[dearest].any() and self._serves(
                instead := Chosen(chosen.size_index, is_thin)
            ):
                chosen = instead
        for pipe in dearest:
            if self._serves(without := chosen.with_work(pipe, -1, False)):
                chosen = without
            chosen = self._least(chosen, pipe)
        for pipe in dearest[chosen.size_index[dearest] >= 0]:
            # At one price a replacement is better, as it leaves one pipe to look after.
            instead = chosen.with_work(pipe, chosen.size_index[pipe], True)
            if not chosen.replaces[pipe] and self._serves(instead):
                chosen = instead
        others = Chosen(np.full(len(causes), -1), ~chosen.replaces)
        for pipe in dearest[chosen.size_index[dearest] >= 0]:
            size_index = chosen.size_index[pipe]
            if not chosen.replaces[pipe]:
                other = chosen.with_work(pipe, renewals.replacing(pipe, size_index), True)
                size_index = self._least(other, pipe).size_index[pipe]
            others.size_index[pipe] = size_index
        works, rest = (renewals.works(one, causes, self._costs(one)) for one in (chosen, others))
        rank = {
            name: place
            for place, name in enumerate(works.pipe[np.argsort(works.cost, kind="stable")])
        }
        both = works.followed_by(rest.updated(chosen=0.0))
        order = np.argsort([rank[name] for name in both.pipe], kind="stable")
        return Proposal(renewals.carried_out(self._network, chosen), both.take(order))

    def _costs(self, chosen: Chosen) -> Floats:
        return pipe_costs(self._renewals.laid(chosen), self._catalogue, self._rules.money.prices)

    def _least(self, chosen: Chosen, pipe: int) -> Chosen:
        """Makes the work on this pipe smaller for as long as it serves."""
        while chosen.size_index[pipe] > 0 and self._serves(
            smaller := chosen.with_work(pipe, chosen.size_index[pipe] - 1, chosen.replaces[pipe])
        ):
            chosen = smaller
        return chosen

    def _serves(self, chosen: Chosen) -> bool:
        """Whether it is no worse than the search's own works. False once out of tries."""
        if self._tries >= MOST_TRIES or self._cells >= MOST_CELLS:
            return False
        try:
            return bool(
                (self._faults(chosen) <= self._allowed + SAME_FAULT + 1e-5 * self._allowed).all()
            )
        except DesignError:
            return False

    def _faults(self, chosen: Chosen) -> Floats:
        """For each case: the heads that its trials lack, and how far they run too fast."""
        taps, rules = tapped(self._renewals.carried_out(self._network, chosen)), self._rules.checks
        base, faults = stored_baseline(taps.network, rules, self._journal.aside(), taps), []
        for trials in trials_of(base, rules, self._journal.aside()):
            short_m = fast_ms = 0.0
            for batch in batches(base, trials, np.arange(trials.count), self._journal):
                settled = batch.flows.settled
                short_m += (-batch.margin_m[:, settled] - HEAD_SLACK_M).clip(0).sum()
                short_m += UNSETTLED_M * (~settled).sum()
                fast_ms += (batch.v_ms[:, settled] - trials.limit_ms - SPEED_SLACK_MS).clip(0).sum()
            faults += [short_m, fast_ms]
            self._cells += trials.count * len(base.model.start)
        self._tries += 1
        return np.array(faults)
