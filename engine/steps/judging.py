"""How a step that writes a sized water network ends: with the judge, and what its verdict means."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..base.journal import Journal, error, warning
from ..base.language import tr
from ..plan.fittings import HYDRANT, VALVE, placed_fittings
from ..plan.network import Network
from ..water.allocation.node_draws import lost_ls, report_edited_draws
from ..water.cases.baseline import Case
from ..water.cases.judge import SWITCHES, judge, unknown_sources
from ..water.cases.judgement import Brief, Judgement
from ..water.design import DesignRules
from ..water.summary.design import verdict_line
from . import interface as io
from . import unused_in_water
from .allocating import stored_spread
from .memory import CHOSEN_FIRES, FITTINGS, UNREACHED, VERDICT
from .outcome import Outcome
from .reader import Reader
from .towers import report_outdated_tower
from .unused import Unused

EVERY_CASE = (Case.PEAK, *SWITCHES)

CASE_BROKEN = warning(
    "case_broken",
    "The case '{feature}' passed before this run, and now fails. The errors say where, and how to "
    "cure it.",
)
DEMAND_LOST = error(
    "demand_lost",
    "{flow_ls:.2f} l/s of the town's demand was at nodes that are gone. Give QUARTERS to Allocate "
    "demand or Design water network again; or name QUARTERS in FORGET there, to keep "
    "the draws that are left.",
)
CONSUMER_LOST = error(
    "demand_lost",
    "Consumer {feature} had its {flow_ls:.2f} l/s at node {node}, which is gone. Give CONSUMERS "
    "again, or name it in FORGET.",
)
FITTINGS_LOST = warning(
    "fittings_lost",
    "{count:# valve or hydrant was|# valves or hydrants were} stored with nodes or pipes that are "
    "gone, and {count:is|are} not counted. Give VALVES and HYDRANTS again.",
)
HEAD_NOT_KNOWN = warning(
    "source_head_unknown",
    "Source {feature} feeds existing pipes but has no head_set, so it is given whatever head the "
    "peak hour needs. State its real head, or the verdict says little of the network as it is.",
)
NO_SHARE = warning(
    "no_share",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:was|were} added after the "
    "demand was allocated, and {count:has|have} no share of it. Give QUARTERS to Allocate demand "
    "or Design water network again.",
)


@dataclass(frozen=True)
class Judged:
    judgement: Judgement
    broken: list[Case]

    @property
    def outcome(self) -> Outcome:
        lines = [*map(verdict_line, self.judgement.verdicts)]
        if self.broken:
            names = ", ".join(case.label for case in self.broken)
            lines.append(tr("Passed before this run, and now failing: {cases}", cases=names))
        return Outcome(values={io.PASSES.name: self.judgement.passes}, summary=lines)


def brief_for(
    read: Reader, network: Network, asked: Collection[Case], own: Case | None = None
) -> Brief:
    """The cases to judge: those asked, and those judged before, unless they are turned off."""
    choice = read.settings(DesignRules).cases.choice
    on = [case for case, name in SWITCHES.items() if getattr(choice, name.lower())]
    cases = {*asked, *_before(read)} & {Case.PEAK, *on}
    lost = read.memory.lost_consumers(network.nodes)
    missing_ls = lost_ls(network.nodes, stored_spread(read)) + sum(one["draw_ls"] for one in lost)
    is_same = not (read.is_given(io.HYDRANTS) or io.HYDRANTS.name in read.in_force.forgotten)
    unreached = read.memory.parts.get(UNREACHED, 0) * is_same
    return Brief(cases | {own} if own else cases, own, lost_ls=missing_ls, unreached=unreached)


def judged(
    read: Reader, network: Network, brief: Brief, journal: Journal, earlier: Judgement | None = None
) -> Judged:
    """Judges the network, stores the verdict, and warns of cases that this step has broken.

    `earlier` is the judgement of the network as it came, where the step has one.
    """
    rules, before = read.settings(DesignRules), _before(read)
    _report_losses(read, network, journal)
    report_outdated_tower(read, network, journal)
    _count_fittings(read, network, journal)
    judgement = judge(network, rules.checks, brief, journal)
    if judgement.base is not None:
        network.nodes.report(journal, HEAD_NOT_KNOWN, unknown_sources(judgement.base))
    if judgement.fire is not None:
        count = brief.unreached if brief.homes is None else len(judgement.fire.unreached)
        read.memory.keep(UNREACHED, count)
        read.memory.keep(CHOSEN_FIRES, [])
    passed, now = earlier.states if earlier else before, judgement.states
    broken = [case for case in judgement.failed if passed.get(case)]
    for case in broken:
        journal.add(CASE_BROKEN, case.label)
    tried = {*before, *brief.cases, *(case for case in now if now[case] is not None)}
    read.memory.keep(VERDICT, {case.key: now.get(case) for case in tried})
    unused = Unused(read, journal)
    unused_in_water.of_network(unused, network, rules)
    unused_in_water.of_cases(unused, judgement, rules)
    return Judged(judgement, broken)


def judged_if_designed(read: Reader, network: Network, journal: Journal) -> Outcome:
    """Judges a network that has been judged before, for the steps that solve nothing."""
    pipes = network.pipes
    if np.isnan(pipes.dn_mm).all() and np.isnan(pipes.inner_mm).all():
        _report_losses(read, network, journal)
        return Outcome(values={io.PASSES.name: None})
    brief = brief_for(read, network, ())
    if not brief.cases:
        brief = replace(brief, why_not=tr("the network has not been balanced yet"))
    return judged(read, network, brief, journal).outcome


def _before(read: Reader) -> dict[Case, bool | None]:
    """The stored verdict. Layers of format 1 hold none, but show whether they were designed."""
    if VERDICT in read.memory.parts:
        return {Case[key.upper()]: state for key, state in read.memory.parts[VERDICT].items()}
    return dict.fromkeys(EVERY_CASE if read.was_designed else ())


def _count_fittings(read: Reader, network: Network, journal: Journal) -> None:
    """The count is stored, so that a fitting cannot vanish with its node in silence."""
    kinds = placed_fittings(network, journal).kind
    counts = dict(read.memory.parts.get(FITTINGS, {}))
    for kind, layer in ((VALVE, io.VALVES), (HYDRANT, io.HYDRANTS)):
        if read.is_given(layer) or layer.name in read.in_force.forgotten:
            counts[kind] = list(kinds).count(kind)
    if (lost := sum(counts.values()) - len(kinds)) > 0:
        journal.add(FITTINGS_LOST, count=lost)
    read.memory.keep(FITTINGS, counts)


def _report_losses(read: Reader, network: Network, journal: Journal) -> None:
    nodes, pipes, spread = network.nodes, network.pipes, stored_spread(read)
    if flow_ls := lost_ls(nodes, spread):
        journal.add(DEMAND_LOST, flow_ls=flow_ls)
    for one in read.memory.lost_consumers(nodes):
        journal.add(CONSUMER_LOST, one["id"], flow_ls=one["draw_ls"], node=one["node"])
    report_edited_draws(nodes, journal)
    serving = ~(pipes.is_kind("conduit") | pipes.is_device) & (pipes.sides != 0)
    added = np.isnan(nodes.spread_ls) & ~nodes.is_own("demand_ls") & (nodes.storeys != 0)
    rows = np.flatnonzero(added & (network.sum_at_nodes(serving * 1.0) > 0) & (spread is not None))
    nodes.report(journal, NO_SHARE, rows[:1], count=len(rows))
