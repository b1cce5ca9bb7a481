"""The step that shuts each pipe in turn."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.journal import Journal, error, warning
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
from .outages import Outages, Supplies
from .settings import FailureSettings

BURST_SHORT = error(
    "burst_shortfall",
    "With pipe {feature} shut, node {node} keeps {free_m:.2f} m of free head, {short_m:.2f} m too "
    "little. Enlarge the pipes that take over, or lay another link; a node that lies too high "
    "needs a booster, or more head at the source.",
)
CUTS_OFF = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:# person|# people} and {flow_ls:.2f} l/s, "
    "whatever its size. A new pipe from node {cut} to node {fed}, {gap_m:.0f} m apart, would "
    "close a loop.",
)
SOLE_CONDUIT = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:# person|# people} and {flow_ls:.2f} l/s, "
    "whatever its size. Lay it as two lines (put 2 in 'parallel'), or store water beyond it.",
)
STORE_TOO_SMALL = warning(
    "burst_cuts_off",
    "After a burst in pipe {feature}, {people:# person|# people} and {flow_ls:.2f} l/s depend on "
    "tanks that hold {stored_m3:.0f} m³, and need {needed_m3:.0f} m³ until the repair. Lay it as "
    "two lines (put 2 in 'parallel'), or store more. A tank holds (head_set − head_min) × tank_m2.",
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
MOST_CURES = 200
SLACK_PERCENT = 1e-6


@dataclass(frozen=True)
class FailureCheck:
    network: Network  # in the peak hour
    settings: FailureSettings
    pipes: Ints  # the rows of the network's that were shut
    outcomes: Outcomes
    outages: Outages
    cut_percent: Floats
    verdict: Verdict = Verdict(Case.FAILURE, None, "")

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

    def with_verdict(self, remarks: list[str]) -> "FailureCheck":
        outcomes, network = self.outcomes, self.network
        tried, every = int((~self.outages.lacks_heads).sum()), int(network.carries_water.sum())
        parts = [tr("{tried} of {all:# pipe|# pipes} shut in turn", tried=tried, all=every)]
        if np.isfinite(outcomes.margin_m).any():
            row = np.nanargmin(outcomes.margin_m.round(3))
            parts.append(
                tr(
                    "the worst is {pipe}, when node {node} keeps {free_m:.2f} m",
                    pipe=network.pipes.id[self.pipes[row]],
                    node=network.nodes.id[outcomes.node[row]],
                    free_m=outcomes.free_m[row],
                )
            )
        if self.cut_percent.any():
            row = self.cut_percent.round(6).argmax()
            parts.append(
                tr(
                    "{pipe} cuts off most: {people:# person|# people}, and {percent:.1f} % of the "
                    "demand where {most:g} % is allowed",
                    pipe=network.pipes.id[self.pipes[row]],
                    people=self.outages.people[row],
                    percent=self.cut_percent[row],
                    most=self.settings.most_cut_percent,
                )
            )
        if self.is_accepted:
            parts.append(tr("the engineer accepts that"))
        parts += remarks
        verdict = Verdict(Case.FAILURE, not self.fails.any(), "; ".join(parts), tried < every)
        return replace(self, verdict=verdict)

    def written(self, network: Network) -> Network:
        """The network, with each pipe's columns on what its burst does."""
        outcomes = self.outcomes

        def on_pipes(values: np.ndarray, blank: object = np.nan) -> np.ndarray:
            column = np.full(len(network.pipes), blank, object if blank == "" else float)
            column[self.pipes] = values
            return column

        named = np.where(np.isnan(outcomes.free_m), "", network.nodes.id[outcomes.node])
        return network.with_pipes(
            network.pipes.updated(
                burst_m=on_pipes(outcomes.free_m),
                burst_node=on_pipes(named, ""),
                burst_ok=on_pipes(~(outcomes.is_short | outcomes.unsettled)),
                cut_ok=on_pipes(~self.cuts_too_much),
                cut_ls=on_pipes(self.outages.cut_ls),
                cut_people=on_pipes(self.outages.people),
            )
        )


def likeliest_bursts(base: Baseline, most: int, others: int = 0) -> Ints:
    """The pipes to shut, as places among the model's.

    Past the `most`, those in loops that carry most are taken, and some `others`.
    """
    rows = base.model.supply.pipes
    if len(rows) <= most:
        return np.arange(len(rows))
    branch = loop_runs(base.network)[rows] == NOT_IN_A_LOOP
    ranked = np.lexsort((-np.abs(base.flows.flow_m3s[:, 0]).round(9), branch))
    return sampled(ranked, most, others)


def failure_trials(shut: Ints, settings: FailureSettings) -> Trials:
    def build(base: Baseline, rows: Ints) -> tuple[Cases, Floats]:
        part = base.network.part
        affected = part[:, None] == part[base.model.start[shut[rows]]]
        cases = base.at_share(settings.failure_share)
        cases = replace(cases, head_m=base.greatest_heads_m, shut=shut[rows])
        return cases, np.where(affected, base.wanted_m(settings.failure_free_m), np.nan)

    share, hours = settings.failure_share, settings.repair_h
    return Trials(Case.FAILURE, len(shut), build, share=share, key=shut.tobytes(), hours=hours)


def check_failures(
    base: Baseline, shut: Ints, residents: Floats, settings: FailureSettings, journal: Journal
) -> FailureCheck:
    """Shuts each pipe in turn. None may cut off too much, or leave a fed node short of head."""
    supplies = Supplies(base, settings)
    percent_per_ls = 100 / (supplies.served_ls.sum() or np.inf)
    shut = _with_largest_cuts(base, shut, supplies, settings.most_cut_percent, journal)
    network, rows = base.network, base.model.supply.pipes[shut]
    outcomes = outcomes_of(base, failure_trials(shut, settings), journal)
    outages = supplies.outages(shut, outcomes.dry_ls > 0, residents, journal)
    peak = with_dictating(base.shown(base.flows))
    check = FailureCheck(peak, settings, rows, outcomes, outages, outages.cut_ls * percent_per_ls)

    pipes, ids = network.pipes.take(rows), network.nodes.id
    details = {"node": ids[outcomes.node], "free_m": outcomes.free_m, "short_m": -outcomes.margin_m}
    pipes.report(journal, BURST_SHORT, outcomes.is_short, **details)
    pipes.report(journal, BURST_UNSETTLED, outcomes.unsettled)
    if count := check.cuts_too_much.sum():
        worst = check.cut_percent.round(6).argmax(keepdims=True)
        limits = {"most": settings.most_cut_percent, "percent": check.cut_percent}
        pipes.report(journal, CUTS_TOO_MUCH, worst, count=count, **limits)
    _report_dead_ends(base, shut, check, journal)
    own_m3, needed_m3 = network.nodes.store_m3, supplies.own_need_m3
    too_small = (own_m3 > 0) & (own_m3 < needed_m3)
    network.nodes.report(
        journal, OWN_STORE_TOO_SMALL, too_small, own_m3=own_m3, needed_m3=needed_m3
    )
    return check.with_verdict(tank_remarks(base, outcomes))


def _with_largest_cuts(
    base: Baseline, shut: Ints, supplies: Supplies, most_percent: float, journal: Journal
) -> Ints:
    """Adds to a sample of bursts those outside it that cut off too much.

    A pipe cannot cut off more than it carries, unless it parts a tank from its source.
    """
    most_ls = min(most_percent, norm().most_cut_percent) / 100 * supplies.served_ls.sum()
    suspect = (1000 * np.abs(base.flows.flow_m3s[:, 0]) > most_ls) | supplies.between
    others = np.setdiff1d(np.flatnonzero(suspect), shut)
    nobody = np.zeros(len(supplies.served_ls))
    cut_ls = supplies.outages(others, np.ones(len(others), bool), nobody, journal).cut_ls
    worst = np.argsort(-cut_ls.round(6), kind="stable")[:MOST_CURES]
    return np.union1d(shut, others[worst[cut_ls[worst] > most_ls]])


def _report_dead_ends(base: Baseline, shut: Ints, check: FailureCheck, journal: Journal) -> None:
    """Reports each dead end once, at the pipe by which it leaves the looped network."""
    model, network, outages = base.model, base.network, check.outages
    in_loop = network.sum_at_nodes((loop_runs(network) != NOT_IN_A_LOOP) * 1.0) > 0
    forward, cuts = base.flows.flow_m3s[shut, 0] > 0, outages.cut_ls > 0
    ends = [model.start[shut], model.end[shut]]
    upstream, downstream = np.where(forward, ends, ends[::-1])
    leaves = in_loop[upstream] | ~np.isin(upstream, downstream[cuts])
    first = np.flatnonzero(cuts & leaves)
    xy, ids = network.node_xy, network.nodes.id
    for row in first[np.argsort(-outages.cut_ls[first].round(6), kind="stable")][:MOST_CURES]:
        journal.advance()
        is_wet = model.wet_without(shut[[row]])[:, 0]
        in_part = network.part == network.part[upstream[row]]
        others, cut = np.flatnonzero(is_wet & in_part & in_loop), np.flatnonzero(in_part & ~is_wet)
        others = others[others != upstream[row]]
        problem, values = SOLE_CONDUIT, {}
        if outages.stored_m3[row] < outages.needed_m3[row]:
            problem = STORE_TOO_SMALL
            values = {"stored_m3": outages.stored_m3[row], "needed_m3": outages.needed_m3[row]}
        elif len(others) and len(cut) and not outages.lacks_heads[row]:
            tip = cut[np.hypot(*(xy[cut] - xy[upstream[row]]).T).round(3).argmax()]
            gap_m = np.hypot(*(xy[others] - xy[tip]).T).round(3)
            problem = CUTS_OFF
            values = {"cut": ids[tip], "fed": ids[others[gap_m.argmin()]], "gap_m": gap_m.min()}
        values |= {"people": outages.people[row], "flow_ls": outages.cut_ls[row]}
        network.pipes.report(journal, problem, check.pipes[[row]], **values)
