"""The step that shuts each pipe, or each segment between valves, in turn."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.arrays import Bools, Floats, Ints, Texts, least_in_group, max_by
from ...base.journal import Journal, error, info, warning
from ...base.language import tr
from ...norms.in_force import norm
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ..heads.piezometry import with_dictating
from ..network.model import Cases
from .baseline import (
    Baseline,
    Case,
    Outcomes,
    Trials,
    Verdict,
    outcomes_of,
    sampled,
    tank_remarks,
)
from .choosing import Chosen, Effort, chosen_by_screen, screen_remarks
from .dead_ends import MOST_CURES, report_dead_ends
from .outages import Outages, Supplies
from .screening import Events, screened
from .segments import Segments, valve_nodes
from .settings import FailureSettings

BURST_SHORT = error(
    "burst_shortfall",
    "With pipe {feature} shut, node {node} keeps {free_m:.2f} m of free head, {short_m:.2f} m too "
    "little. Enlarge the pipes that take over, or lay another link; a node that lies too high "
    "needs a booster, or more head at the source.",
)
OWN_STORE_TOO_SMALL = warning(
    "store_too_small",
    "The consumer's store at node {feature} holds {own_m3:g} m³ and a repair takes {needed_m3:.1f} "
    "m³, so it is not counted. Raise store_m3 if it holds more.",
)
CUTS_TOO_MUCH = error(
    "burst_cuts_too_much",
    "A burst cuts off over {most:g} % of the demand in {count:# pipe|# pipes}; in {feature} it "
    "cuts off {percent:.1f} %. Close loops, lay such pipes as two lines ('parallel') or store "
    "water beyond them; or accept a branched network by raising MOST_CUT_PERCENT.",
)
BURST_UNSETTLED = warning(
    "case_unsettled",
    "With pipe {feature} shut the network does not balance, so that burst counts as failed. Check "
    "the valves and pumps that would take over.",
)
SEGMENT_SHORT = error(
    "burst_shortfall",
    "With segment {segment} shut, which holds pipe {feature}, node {node} keeps {free_m:.2f} m of "
    "free head, {short_m:.2f} m too little. Enlarge the pipes that take over, or add a valve.",
)
SEGMENT_CUTS_TOO_MUCH = error(
    "burst_cuts_too_much",
    "Shutting segment {segment}, which holds pipe {feature}, cuts off {people:# person|# people} "
    "and {percent:.1f} % of the demand, where {most:g} % is allowed. Add valves or close a loop; "
    "or accept it by raising MOST_CUT_PERCENT.",
)
NO_VALVES = warning(
    "no_valves",
    "No valves are known, so each burst is taken to shut its own pipe alone. A real repair shuts "
    "more, and cuts more people off. Give VALVES.",
)
VALVE_AT_A_FORK = warning(
    "valve_at_fork",
    "Valve {feature} stands where three or more pipes meet, so it is not known which it shuts, and "
    "it is not counted. Move it onto its pipe.",
)
VALVES_ASSUMED = info(
    "valves_assumed",
    "{count:# new pipe|# new pipes} ({feature}{count:| and others}) {count:has|have} no valves "
    "yet, and {count:is|are} taken to get one at each end.",
)
SLACK_PERCENT = 1e-6


@dataclass(frozen=True)
class FailureCheck:
    network: Network  # in the peak hour
    settings: FailureSettings
    segments: Segments
    shut: Ints  # the segments that were tried
    cleared: Ints  # those of them whose heads hold by the screen, and were not solved
    outcomes: Outcomes
    outages: Outages
    cut_percent: Floats
    verdict: Verdict = Verdict(Case.FAILURE, None, "")

    @property
    def pipes(self) -> Ints:
        """For each burst, the row of the pipe that stands for it."""
        return self.segments.base.model.supply.pipes[self.segments.longest[self.shut]]

    @property
    def names(self) -> Texts:
        if self.segments.has_valves:
            return segment_ids(self.shut)
        return self.network.pipes.id[self.pipes]

    @property
    def cuts_too_much(self) -> Bools:
        return self.cut_percent > self.settings.most_cut_percent + SLACK_PERCENT

    @property
    def fails(self) -> Bools:
        return self.outcomes.is_short | self.outcomes.unsettled | self.cuts_too_much

    @property
    def is_accepted(self) -> bool:
        """Whether some burst passes only because the engineer allows more to be cut off."""
        unusual = self.cut_percent > norm().most_cut_percent + SLACK_PERCENT
        return bool((unusual & ~self.cuts_too_much).any())

    def with_verdict(self, remarks: list[str], is_partial: bool) -> "FailureCheck":
        outcomes, network = self.outcomes, self.network
        tried, every = int((~self.outages.lacks_heads).sum()), self.segments.count
        parts = [
            tr("{tried} of {all:# pipe was|# pipes were} shut in turn", tried=tried, all=every)
        ]
        if self.segments.has_valves:
            parts = [
                tr(
                    "{tried} of {all:# segment was|# segments were} shut in turn",
                    tried=tried,
                    all=every,
                )
            ]
        if np.isfinite(outcomes.margin_m).any():
            row = np.nanargmin(outcomes.margin_m.round(3))
            parts.append(
                tr(
                    "the heads fall most without {pipe}, when node {node} has {free_m:.2f} m",
                    pipe=self.names[row],
                    node=network.nodes.id[outcomes.node[row]],
                    free_m=outcomes.free_m[row],
                )
            )
        if self.cut_percent.any():
            row = self.cut_percent.round(6).argmax()
            parts.append(
                tr(
                    "a burst in {pipe} cuts off most: {people:# person|# people}, and "
                    "{percent:.1f} % of the demand where {most:g} % is allowed",
                    pipe=self.names[row],
                    people=self.outages.people[row],
                    percent=self.cut_percent[row],
                    most=self.settings.most_cut_percent,
                )
            )
        if self.is_accepted and not self.cuts_too_much.any():
            parts.append(tr("the engineer accepts that"))
        parts += screen_remarks(self.cleared) + remarks
        verdict = Verdict(
            Case.FAILURE, not self.fails.any(), "; ".join(parts), is_partial or tried < every
        )
        return replace(self, verdict=verdict)

    def written(self, network: Network) -> Network:
        """The network, with each pipe's columns on what its burst does."""
        outcomes, segments = self.outcomes, self.segments
        segment = np.full(len(self.network.pipes), -1)
        segment[segments.base.model.supply.pipes] = segments.of_pipe
        segment, burst = segment[: len(network.pipes)], np.full(segments.count + 1, -1)
        burst[self.shut] = np.arange(len(self.shut))

        def on_pipes(values: np.ndarray, blank: object = np.nan) -> np.ndarray:
            column = np.array([*values, blank], object if blank == "" else float)
            return column[burst[segment]]

        named = np.where(np.isnan(outcomes.free_m), "", self.network.nodes.id[outcomes.node])
        return network.with_pipes(
            network.pipes.updated(
                segment=np.where((segment >= 0) & segments.has_valves, segment_ids(segment), ""),
                burst_m=on_pipes(outcomes.free_m),
                burst_node=on_pipes(named, ""),
                burst_ok=on_pipes(~(outcomes.is_short | outcomes.unsettled)),
                cut_ok=on_pipes(~self.cuts_too_much),
                cut_ls=on_pipes(self.outages.cut_ls),
                cut_people=on_pipes(self.outages.people),
            )
        )


def segment_ids(segments: Ints) -> Texts:
    return np.array([f"S{one + 1}" for one in segments.tolist()], object)


def bursts_to_solve(
    segments: Segments, settings: FailureSettings, effort: Effort, journal: Journal
) -> Chosen:
    """Of more segments than the effort allows: a sample, or those that could fail."""
    base, every = segments.base, np.arange(segments.count)
    if segments.count <= effort.most:
        return Chosen(every, every[:0])
    if effort.is_sample:
        return Chosen(_likeliest_bursts(segments, effort.most, effort.others), every[:0])
    found = screened(base, burst_events(segments, every, settings), journal)
    trials_at = partial(failure_trials, segments, settings=settings)
    return chosen_by_screen(base, found, trials_at, np.inf, effort, journal.aside())


def burst_events(segments: Segments, shut: Ints, settings: FailureSettings) -> Events:
    base = segments.base
    cases = replace(base.at_share(settings.failure_share), head_m=base.greatest_heads_m)
    nodes, wanted_m = (
        base.model.start[segments.longest[shut]],
        base.wanted_m(settings.failure_free_m),
    )
    return Events(cases, wanted_m, nodes, settings.repair_h, bursts=(segments, shut))


def _likeliest_bursts(segments: Segments, most: int, others: int) -> Ints:
    """Those in loops that carry most, and some `others`."""
    base, count = segments.base, segments.count
    in_loop = loop_runs(base.network)[base.model.supply.pipes] != NOT_IN_A_LOOP
    flow_m3s = max_by(segments.of_pipe + 1, np.abs(base.flows.flow_m3s[:, 0]), count + 1)[1:]
    return sampled(
        np.lexsort((-flow_m3s.round(9), segments.total(1.0 * in_loop) == 0)), most, others
    )


def failure_trials(segments: Segments, shut: Ints, settings: FailureSettings) -> Trials:
    def build(base: Baseline, rows: Ints) -> tuple[Cases, Floats]:
        part, own = base.network.part, shut[rows]
        affected = part[:, None] == part[base.model.start[segments.longest[own]]]
        cases = replace(
            base.at_share(settings.failure_share),
            head_m=base.greatest_heads_m,
            shut=segments.shut(own),
            lost_line=segments.lost_line[own],
        )
        if segments.has_valves:  # a source within the segment keeps its head, but serves nobody
            affected &= segments.of_node[:, None] != own
        return cases, np.where(affected, base.wanted_m(settings.failure_free_m), np.nan)

    share, hours = settings.failure_share, settings.repair_h
    return Trials(Case.FAILURE, len(shut), build, share=share, key=shut.tobytes(), hours=hours)


def check_failures(
    segments: Segments,
    chosen: Chosen,
    residents: Floats,
    settings: FailureSettings,
    journal: Journal,
) -> FailureCheck:
    """Shuts each in turn. None may cut off too much, or leave a fed node short of head."""
    base, supplies = segments.base, Supplies(segments.base, settings)
    network, percent_per_ls = base.network, 100 / (supplies.served_ls.sum() or np.inf)
    solved, cleared = chosen.solved, chosen.cleared
    shut = np.union1d(solved, cleared)
    if len(shut) < segments.count:
        shut = _with_largest_cuts(segments, shut, supplies, settings.most_cut_percent, journal)
        solved = np.setdiff1d(shut, cleared)
    outcomes = outcomes_of(base, failure_trials(segments, solved, settings), journal)
    outcomes = outcomes.among(np.searchsorted(shut, solved), len(shut))
    asked = (outcomes.dry_ls > 0) | segments.has_valves
    if len(cleared):
        asked |= segments.may_cut[shut]
    outages = supplies.outages(segments, shut, asked, residents, journal)
    peak, percent = with_dictating(base.shown(base.flows)), outages.cut_ls * percent_per_ls
    check = FailureCheck(peak, settings, segments, shut, cleared, outcomes, outages, percent)

    pipes, ids = network.pipes.take(check.pipes), network.nodes.id
    details = {"node": ids[outcomes.node], "free_m": outcomes.free_m, "short_m": -outcomes.margin_m}
    problem = SEGMENT_SHORT if segments.has_valves else BURST_SHORT
    short = np.flatnonzero(outcomes.is_short)
    if segments.has_valves:  # a node that is short anyway would be named by every segment
        short = short[least_in_group(outcomes.node[short], outcomes.margin_m[short].round(3))]
    pipes.report(journal, problem, short, segment=check.names, **details)
    pipes.report(journal, BURST_UNSETTLED, outcomes.unsettled)
    limits = {"most": settings.most_cut_percent, "percent": percent}
    worst = np.argsort(-percent.round(6), kind="stable")[: check.cuts_too_much.sum()]
    if segments.has_valves:
        details = {"segment": check.names, "people": outages.people}
        pipes.report(journal, SEGMENT_CUTS_TOO_MUCH, worst, **limits, **details)
    else:
        pipes.report(journal, CUTS_TOO_MUCH, worst[:1], count=len(worst), **limits)
        report_dead_ends(segments, shut, outages, journal)
    own_m3, needed_m3 = network.nodes.store_m3, supplies.own_need_m3
    too_small = (own_m3 > 0) & (own_m3 < needed_m3)
    network.nodes.report(
        journal, OWN_STORE_TOO_SMALL, too_small, own_m3=own_m3, needed_m3=needed_m3
    )
    remarks = _valve_remarks(segments, journal)
    return check.with_verdict(remarks + tank_remarks(base, outcomes), bool(remarks))


def _valve_remarks(segments: Segments, journal: Journal) -> list[str]:
    """Reports what was assumed of the valves. The remarks are for a verdict that rests on that."""
    taps, pipes = segments.base.taps, segments.base.model.pipes
    nodes = taps.network.nodes.updated(id=taps.valve_id)
    nodes.report(journal, VALVE_AT_A_FORK, taps.is_valve & ~valve_nodes(taps))
    if segments.has_valves:
        new = np.flatnonzero(segments.is_assumed & (pipes.lines == 1))
        pipes.report(journal, VALVES_ASSUMED, new[:1], count=len(new))
    elif pipes.is_existing.any():
        journal.add(NO_VALVES)
        return [tr("the real valves are not known")]
    return []


def _with_largest_cuts(
    segments: Segments, shut: Ints, supplies: Supplies, most_percent: float, journal: Journal
) -> Ints:
    """Adds to a sample of bursts those outside it that cut off too much.

    A pipe cannot cut off more than enters it, unless it parts a tank from its source.
    """
    most_ls = min(most_percent, norm().most_cut_percent) / 100 * supplies.served_ls.sum()
    base = segments.base
    path_ls = np.nan_to_num(base.network.pipes.path_ls[base.model.supply.pipes])
    suspect = (1000 * np.abs(base.flows.flow_m3s[:, 0]) + path_ls / 2 > most_ls) | supplies.between
    others = np.setdiff1d(np.flatnonzero(segments.total(1.0 * suspect) + segments.has_valves), shut)
    nobody, asked = np.zeros(len(supplies.served_ls)), np.ones(len(others), bool)
    cut_ls = supplies.outages(segments, others, asked, nobody, journal).cut_ls
    worst = np.argsort(-cut_ls.round(6), kind="stable")[:MOST_CURES]
    return np.union1d(shut, others[worst[cut_ls[worst] > most_ls]])
