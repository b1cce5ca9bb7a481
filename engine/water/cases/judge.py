"""The one judge of a sized network, whichever step wrote it.

It takes nothing from that step but the columns that the next run would read, and solves every case
afresh. Where the user limits the fires and bursts, a part of its sample is drawn from those that
the sizing passed over.
"""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, or_else
from ...base.journal import Finding, Journal, error, warning
from ...base.language import tr
from ...base.table import Role, T, columns_of
from ...plan.drawn_pipes import named_nodes
from ...plan.network import Network
from ...plan.tapping import tapped
from ...town.residents import residents_of, town_fires_of
from ..allocation.node_draws import SAME_DEMAND_LS, with_node_draws
from ..balancing.balance import TOO_FAST, has_own_losses, rebalanced
from ..balancing.rounds import Method
from ..heads.piezometry import SHORTFALL, find_heads
from ..network.model import DEVICE_NOT_SETTLED, NOT_CONVERGED
from ..network.required_heads import HEAD_SLACK_M
from ..network.source_heads import with_sources_raised
from .baseline import SPEED_SLACK_MS, Baseline, Case, Verdict, far_towers
from .checks import CheckRules, effort_for, night_share, stored_baseline
from .choosing import Effort
from .cover import cover_of
from .failures import FailureCheck, bursts_to_solve, check_failures
from .fire import FireCheck, check_fires, unreached_remark
from .fire_places import chosen_fires, fires_everywhere
from .judgement import Brief, Judgement
from .night import NightCheck, check_night
from .pressures import greatest_heads_m, report_over_class
from .segments import segments_of
from .transit import check_transit
from .whole_day import check_day

SWITCHES = {Case.FIRE: "CHECK_FIRE", Case.FAILURE: "CHECK_FAILURES", Case.NIGHT: "CHECK_NIGHT"}
UNLIKELY_SHARE = 0.25  # of a sample
MOST_BY_HAND = 300  # pipes

CARRIES_NOTHING = error(
    "no_flow",
    "The network carries no water, so it passes nothing. Allocate the demand, or fill demand_ls.",
)
WERE_UNREACHED = warning(
    "no_hydrant_near",
    "No hydrant reached {count:# building or quarter|# buildings or quarters} when those were last "
    "given. Give them again to have them listed.",
)
OUT_OF_BALANCE = error(
    "out_of_balance",
    "The sources give {supply_ls:.2f} l/s, but the nodes take {given_ls:.2f} l/s. Do not use this "
    "result, and report it with its layers.",
)


def judge(written: Network, rules: CheckRules, brief: Brief, journal: Journal) -> Judgement:
    """A verdict for every case, in their order."""
    if brief.why_not:
        return Judgement([Verdict(case, None, brief.why_not) for case in (Case.PEAK, *SWITCHES)])

    def failed(keeps_head: bool) -> set[Case]:
        return {*_Judge(written, rules, brief, journal.aside(), keeps_head).run().failed}

    # A hand method's head differs from the exact one by its misclosure. The other cases start from
    # it, so that the source has one head, unless that difference alone would fail them.
    by_hand = rules.balance.loops.method is not Method.NEWTON and len(written.pipes) <= MOST_BY_HAND
    if by_hand and brief.knows_heads and np.isnan(written.nodes.head_m).all():
        written = _worked_by_hand(written, rules, journal)
    keeps_head = by_hand and (not (cases := failed(True)) or cases <= failed(False))
    return _Judge(written, rules, brief, journal, keeps_head).run()


def _worked_by_hand(network: Network, rules: CheckRules, journal: Journal) -> Network:
    """For a step that solves nothing itself, so that its verdict has the design's own figures."""

    def worked(journal: Journal) -> Network:
        balanced = rebalanced(network, rules.balance, rules.heads, journal).network
        return find_heads(balanced, rules.heads, journal)

    aside = journal.aside()
    with aside.attempt() as reasons:
        worked(aside)
    return network if reasons else worked(journal)  # the judge says why it cannot be solved


def as_read(network: Network) -> Network:
    """The network as the next run would read it, without the columns that are only results."""

    def stripped(table: T) -> T:
        results = (item for item in columns_of(type(table)).items() if item[1].role is Role.RESULT)
        return table.updated(**{name: column.blank for name, column in results})

    pipes, nodes = stripped(network.pipes), stripped(network.nodes)
    pipes = pipes.updated(length_m=or_else(pipes.length_set, shapely.length(pipes.geometry)))
    start, end = named_nodes(pipes, nodes)
    return Network(pipes, nodes, start, end).with_fed_flags()


class _Judge:
    def __init__(
        self, written: Network, rules: CheckRules, brief: Brief, journal: Journal, keeps_head: bool
    ) -> None:
        self._written, self._rules, self._brief, self._journal = written, rules, brief, journal
        self._keeps_head = keeps_head
        self._in_transit: Network | None = None
        network = as_read(written)
        self._network = network.with_nodes(with_node_draws(network.nodes, journal))
        self._checks: dict[Case, Any] = {}
        self._fitted: Baseline | None = None

    def run(self) -> Judgement:
        network, rules, journal = self._network, self._rules, self._journal
        base, peak, why_not = None, None, tr("the pipes' losses are your own")
        with self._attempt(is_needed=self._brief.own is not None) as reasons:
            if has_own_losses(network) and self._brief.own is None:
                balanced = rebalanced(network, rules.balance, rules.heads, journal).network
                peak = find_heads(balanced, rules.heads, journal)
            else:
                base = stored_baseline(network, rules, journal)
                peak = base.shown(base.flows)
        why_not = _first_sentence(reasons) or why_not
        missing = self._missing(peak)
        verdicts = [_with_head_doubted(self._peak(peak, missing, why_not), base)]
        base = None if base is None else self._at_written_head(base)
        most_m = None if base is None else greatest_heads_m(base, rules.cases.fire, journal)
        if most_m is not None and (count := report_over_class(network.pipes, most_m, journal)):
            over = tr(
                "{count:# pipe is|# pipes are} over {count:its|their} pressure class", count=count
            )
            verdicts[0] = Verdict(Case.PEAK, False, f"{verdicts[0].detail}; {over}")
        for case in SWITCHES:
            verdict = _with_head_doubted(self._other(case, base, why_not), base)
            if missing and verdict.passes:
                verdict = replace(verdict, passes=False, detail=f"{missing}; {verdict.detail}")
            verdicts.append(verdict)
            if case in self._checks:
                self._checks[case] = replace(self._checks[case], verdict=verdict)
        for tower, station in far_towers(network):
            verdicts.append(self._transit(base, tower, station, why_not))
        if (network.nodes.hourly_k != "").any():
            verdicts.append(self._day(base, why_not))
        return Judgement(verdicts, base, self._checks, most_m, self._in_transit)

    def _at_written_head(self, base: Baseline) -> Baseline:
        if not self._keeps_head:
            return base
        written_m = np.full(len(base.network.nodes), np.nan)
        written_m[: len(self._written.nodes)] = self._written.nodes.head_m
        lift_m = np.where(base.unstated, written_m - base.cases.head_m[:, 0], 0)
        cases = with_sources_raised(base.cases, lift_m[:, None])
        return replace(base, cases=cases, flows=base.model.solved(cases, self._journal, base.flows))

    def _attempt(self, is_needed: bool) -> Any:
        return nullcontext([]) if is_needed else self._journal.attempt()

    def _missing(self, peak: Network | None) -> str:
        """Why some demand gets no water in any case, or ''. The last check of the balances."""
        network = peak or self._network
        nodes, fed = network.nodes, network.node_is_fed
        if missing_ls := nodes.demand_ls[~fed].sum() + self._brief.lost_ls:
            return tr("{flow_ls:.2f} l/s gets no water at all", flow_ls=missing_ls)
        flow_ls = (peak or self._written).pipes.flow_ls
        moves = np.nan_to_num(flow_ls).any() or has_own_losses(self._network)
        if not (moves or (np.isnan(flow_ls).all() and nodes.demand_ls.any())):
            self._journal.add(CARRIES_NOTHING)
            return tr("the network carries no water")
        if peak is None or has_own_losses(self._network):
            return ""
        unmet_ls = (peak.outflow(np.nan_to_num(flow_ls)) + nodes.given_ls)[fed & ~peak.is_source]
        if np.abs(unmet_ls).sum() > SAME_DEMAND_LS + 1e-5 * nodes.given_ls.sum():
            given_ls = nodes.given_ls.sum()
            self._journal.add(
                OUT_OF_BALANCE, supply_ls=given_ls - unmet_ls.sum(), given_ls=given_ls
            )
            return tr("the flows do not add up")
        return ""

    def _peak(self, peak: Network | None, missing: str, why_not: str) -> Verdict:
        """Judges the peak hour, both as solved and as written, since a hand method is not exact."""
        written, limit_ms = self._written, self._rules.limit_ms
        shown_ms = _speeds_ms(written)
        v_ms = shown_ms if peak is None else _speeds_ms(peak)
        too_fast = np.maximum(v_ms, shown_ms) > limit_ms + SPEED_SLACK_MS
        if peak is None:
            if missing or too_fast.any():
                fastest = tr("the greatest velocity is {v_ms:.2f} m/s", v_ms=v_ms.max())
                return Verdict(Case.PEAK, False, missing or fastest)
            return Verdict(Case.PEAK, None, why_not)
        nodes, journal = peak.nodes, self._journal
        req_m = nodes.req_m
        if not self._brief.knows_heads:
            req_m = np.where(nodes.demand_ls > 0, 0, np.nan)
        short_m, shown_short = req_m - nodes.free_m, written.nodes.excess_m < -HEAD_SLACK_M
        details = {"free_m": nodes.free_m, "req_m": req_m, "short_m": short_m}
        nodes.report(journal, SHORTFALL, (short_m > HEAD_SLACK_M) & ~shown_short, **details)
        unreported = too_fast & ~(shown_ms > limit_ms)
        peak.pipes.report(journal, TOO_FAST, unreported, v_ms=v_ms, limit_ms=limit_ms)
        short = (short_m > HEAD_SLACK_M) | shown_short
        unserved_ls = (nodes.demand_ls - nodes.given_ls).clip(0).sum() + self._brief.lost_ls
        heads = tr("every node has the head that it needs")
        if short.any():
            heads = tr("{count:# node is|# nodes are} short of head", count=short.sum())
        unserved = tr("{unserved_ls:.2f} l/s is not served", unserved_ls=unserved_ls)
        fastest_ms = (v_ms if too_fast.any() or not shown_ms.any() else shown_ms).max()
        fastest = tr("the greatest velocity is {v_ms:.2f} m/s", v_ms=fastest_ms)
        if too_fast.any():
            fastest += tr(", over the limit of {limit_ms:g} m/s", limit_ms=limit_ms)
        detail = "; ".join(
            [
                *[heads] * bool(short.any() or unserved_ls <= SAME_DEMAND_LS),
                *[unserved] * bool(unserved_ls > SAME_DEMAND_LS),
                fastest,
            ]
        )
        if missing and not unserved_ls:
            return Verdict(Case.PEAK, False, missing)
        if missing or short.any() or too_fast.any() or unserved_ls > SAME_DEMAND_LS:
            return Verdict(Case.PEAK, False, detail)
        if not self._brief.knows_heads:
            return Verdict(
                Case.PEAK, None, tr("the required heads are not set yet; run Piezometry")
            )
        return Verdict(Case.PEAK, True, detail)

    def _other(self, case: Case, base: Baseline | None, why_not: str) -> Verdict:
        if case not in self._brief.cases:
            name = SWITCHES[case]
            if getattr(self._rules.cases.choice, name.lower()):
                return Verdict(case, None, tr("no step has been asked for this case yet"))
            return Verdict(case, None, tr("this case is turned off in the settings"))
        if base is None:
            return Verdict(case, None, why_not)
        check, title, until = {
            Case.FIRE: (self._fires, tr("Checking the fires"), 0.55),
            Case.FAILURE: (self._bursts, tr("Shutting each pipe in turn"), 0.98),
            Case.NIGHT: (self._night, "", 1),
        }[case]
        with self._attempt(case is self._brief.own) as reasons, self._journal.stage(title, until):
            self._checks[case] = check(base)
        if reasons:
            return _refused(case, reasons, self._journal)
        return self._checks[case].verdict

    def _effort(self, case: Case, base: Baseline) -> Effort:
        effort = effort_for(base, self._rules)
        if case is self._brief.own or (self._brief.tries_all and not effort.is_sample):
            return effort.unlimited
        return replace(effort, others=int(UNLIKELY_SHARE * effort.most))

    def _with_fittings(self, base: Baseline) -> Baseline:
        if self._fitted is None:
            taps, aside = tapped(self._network), self._journal.aside()
            self._fitted = replace(base, taps=taps)
            if taps.is_cut:
                self._fitted = self._at_written_head(
                    stored_baseline(taps.network, self._rules, aside, taps)
                )
        return self._fitted

    def _fires(self, base: Baseline) -> FireCheck:
        base = self._with_fittings(base)
        rules, journal, choose = self._rules, self._journal, self._brief.fire_nodes
        demand = town_fires_of(base.network.nodes, rules.demand, journal)
        journal.found_settings |= {
            "FIRES": demand.town_fires,
            "FIRE_EACH_LS": demand.each_ls - rules.demand.fire.indoor_jets_ls,
        }
        cover = cover_of(base, demand.each_ls, rules.limit_ms)
        if choose is not None and len(chosen := choose(base)):
            fires = chosen_fires(base, chosen, demand)
        else:
            effort, own = self._effort(Case.FIRE, base), rules.cases.fire
            fires = fires_everywhere(
                base, cover.places, demand, own, rules.limit_ms, effort, journal
            )
        homes, known_of = self._brief.homes, self._brief.unreached
        check = check_fires(
            base, demand, fires, cover, homes, rules.cases.fire, rules.limit_ms, journal
        )
        if homes is None and known_of and cover.has_hydrants and not len(check.unreached):
            journal.add(WERE_UNREACHED, count=known_of)
            detail = f"{check.verdict.detail}; {unreached_remark(known_of)}"
            check = replace(check, verdict=replace(check.verdict, detail=detail, is_partial=True))
        return check

    def _bursts(self, base: Baseline) -> FailureCheck:
        segments = segments_of(self._with_fittings(base))
        segments = segments if segments.has_valves else segments_of(base)
        base, own = segments.base, self._rules.cases.failure
        chosen = bursts_to_solve(segments, own, self._effort(Case.FAILURE, base), self._journal)
        residents = residents_of(base.network.nodes, self._rules.demand, self._journal)
        return check_failures(segments, chosen, residents, own, self._journal)

    def _night(self, base: Baseline) -> NightCheck:
        share = night_share(base, self._rules, self._journal)
        self._journal.found_settings["NIGHT_SHARE"] = round(share, 4)
        limit_m, reported_m = self._rules.heads.max_free_m, self._written.nodes.over_m
        return check_night(base, share, limit_m, self._journal, reported_m)

    def _transit(self, base: Baseline | None, tower: int, station: int, why_not: str) -> Verdict:
        if base is None:
            return Verdict(Case.TRANSIT, None, why_not)
        with self._journal.attempt() as reasons:
            transit = check_transit(base, tower, station, self._rules, self._journal)
            verdict, self._in_transit = transit.verdict, self._in_transit or transit.network
        return _refused(Case.TRANSIT, reasons, self._journal) if reasons else verdict

    def _day(self, base: Baseline | None, why_not: str) -> Verdict:
        if base is None:
            return Verdict(Case.DAY, None, why_not)
        with self._journal.attempt() as reasons:
            verdict = check_day(self._network, self._rules, self._journal)
        return _refused(Case.DAY, reasons, self._journal) if reasons else verdict


def unknown_sources(base: Baseline) -> Bools:
    """Those that feed existing pipes, at a head that nobody has stated."""
    network = base.network
    is_old = np.isin(network.part, network.part[network.start[network.pipes.is_existing]])
    return is_old & base.unstated & base.model.is_known


def _with_head_doubted(verdict: Verdict, base: Baseline | None) -> Verdict:
    if base is None or not (verdict.passes and unknown_sources(base).any()):
        return verdict
    remark = tr("the source's real head is not known")
    return replace(verdict, detail=f"{verdict.detail}; {remark}", is_partial=True)


def _speeds_ms(network: Network) -> Floats:
    return np.nan_to_num(network.pipes.v_ms) * ~network.pipes.is_device


def _first_sentence(reasons: list[Finding]) -> str:
    return reasons[0].message.split(". ")[0].rstrip(".") if reasons else ""


def _refused(case: Case, reasons: list[Finding], journal: Journal) -> Verdict:
    """A case that does not balance fails. One that cannot be set up is not checked."""
    first = reasons[0]
    if first.problem not in (NOT_CONVERGED, DEVICE_NOT_SETTLED):
        return Verdict(case, None, _first_sentence(reasons))
    journal.add(replace(first.problem, stops_run=False), first.feature, first.place, **first.values)
    return Verdict(case, False, _first_sentence(reasons))
