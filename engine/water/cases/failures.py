"""The step that shuts each pipe in turn."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...journal import Journal, error, warning
from ...language import tr
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from ..model import Cases
from ..piezometry import with_dictating
from .baseline import Baseline, Case, Outcomes, Trials, Verdict, outcomes_of
from .settings import FailureSettings

BURST_SHORT = error(
    "burst_shortfall",
    "With pipe {feature} shut, node {node} keeps {free_m:.2f} m of free head, {short_m:.2f} m too "
    "little. Enlarge the pipes that take over, or lay another link; a node that lies too high "
    "needs a booster, or more head at the source.",
)
CUTS_OFF = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:.0f} people and {flow_ls:.2f} l/s, whatever its "
    "size. A new pipe from node {cut} to node {fed}, {gap_m:.0f} m apart, would close a loop.",
)
SOLE_CONDUIT = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:.0f} people and {flow_ls:.2f} l/s, whatever its "
    "size. Lay a second pipe from the source, or store water beyond it.",
)
BURST_UNSETTLED = warning(
    "case_unsettled",
    "With pipe {feature} shut the network does not balance, so that burst counts as failed. Check "
    "the valves and pumps that would take over.",
)
MOST_CURES = 200


@dataclass(frozen=True)
class FailureCheck:
    network: Network  # in the peak hour
    settings: FailureSettings
    pipes: Ints  # the rows of the network's that were shut
    outcomes: Outcomes
    verdict: Verdict

    def written(self, network: Network) -> Network:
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
                cut_ls=on_pipes(outcomes.cut_ls),
                cut_people=on_pipes(outcomes.cut_people),
            )
        )


def likeliest_bursts(base: Baseline, most: int) -> Ints:
    """Places among the model's pipes: all, or those in loops that carry most."""
    rows = base.model.supply.pipes
    if len(rows) <= most:
        return np.arange(len(rows))
    branch = loop_runs(base.network)[rows] == NOT_IN_A_LOOP
    return np.sort(np.lexsort((-np.abs(base.flows.flow_m3s[:, 0]).round(9), branch))[:most])


def failure_trials(shut: Ints, settings: FailureSettings) -> Trials:
    def build(base: Baseline, rows: Ints) -> tuple[Cases, Floats]:
        part = base.network.part
        affected = part[:, None] == part[base.model.start[shut[rows]]]
        cases = replace(base.at_share(settings.failure_share), shut=shut[rows])
        return cases, np.where(affected, base.wanted_m(settings.failure_free_m), np.nan)

    return Trials(Case.FAILURE, len(shut), build, share=settings.failure_share, key=shut.tobytes())


def check_failures(
    base: Baseline, shut: Ints, residents: Floats, settings: FailureSettings, journal: Journal
) -> FailureCheck:
    """It passes if all who still get water keep their head. Those cut off are findings."""
    network, rows = base.network, base.model.supply.pipes[shut]
    outcomes = outcomes_of(base, failure_trials(shut, settings), journal, residents)
    pipes, ids = network.pipes.take(rows), network.nodes.id
    details = {"node": ids[outcomes.node], "free_m": outcomes.free_m, "short_m": -outcomes.margin_m}
    pipes.report(journal, BURST_SHORT, outcomes.is_short, **details)
    pipes.report(journal, BURST_UNSETTLED, outcomes.unsettled)
    _report_dead_ends(base, shut, outcomes, journal)

    detail = tr("{tried} of {all} pipe(s) shut in turn", tried=len(shut), all=len(base.model.start))
    if np.isfinite(outcomes.margin_m).any():
        row = np.nanargmin(outcomes.margin_m.round(3))
        values = {
            "pipe": pipes.id[row],
            "node": ids[outcomes.node[row]],
            "free_m": outcomes.free_m[row],
        }
        detail += "; " + tr("the worst is {pipe}, when node {node} keeps {free_m:.2f} m", **values)
    if cutting := (outcomes.cut_ls > 0).sum():
        values = {"count": cutting, "people": outcomes.cut_people.max()}
        detail += "; " + tr("{count} outside the loops cut off up to {people:.0f} people", **values)
    peak = with_dictating(base.shown(base.flows))
    passes = not (outcomes.is_short | outcomes.unsettled).any()
    return FailureCheck(peak, settings, rows, outcomes, Verdict(Case.FAILURE, passes, detail))


def _report_dead_ends(base: Baseline, shut: Ints, outcomes: Outcomes, journal: Journal) -> None:
    """Once for each, at the pipe by which it leaves a loop or a source."""
    model, network = base.model, base.network
    in_loop = network.sum_at_nodes((loop_runs(network) != NOT_IN_A_LOOP) * 1.0) > 0
    upstream = np.where(base.flows.flow_m3s[:, 0] > 0, model.start, model.end)[shut]
    first = np.flatnonzero((outcomes.cut_ls > 0) & (in_loop | model.is_known)[upstream])
    xy, ids = network.node_xy, network.nodes.id
    for row in first[np.argsort(-outcomes.cut_ls[first].round(6), kind="stable")][:MOST_CURES]:
        journal.advance()
        pipe, is_wet = model.supply.pipes[shut[[row]]], model.is_wet_without(shut[row])
        amounts = {"people": outcomes.cut_people[row], "flow_ls": outcomes.cut_ls[row]}
        in_part = network.part == network.part[upstream[row]]
        others = np.flatnonzero(is_wet & in_part & in_loop)
        others = others[others != upstream[row]]
        if not len(others):
            network.pipes.report(journal, SOLE_CONDUIT, pipe, **amounts)
            continue
        cut = np.flatnonzero(in_part & ~is_wet)
        tip = cut[np.hypot(*(xy[cut] - xy[upstream[row]]).T).round(3).argmax()]
        gap_m = np.hypot(*(xy[others] - xy[tip]).T).round(3)
        names = {"cut": ids[tip], "fed": ids[others[gap_m.argmin()]], "gap_m": gap_m.min()}
        network.pipes.report(journal, CUTS_OFF, pipe, **names, **amounts)
