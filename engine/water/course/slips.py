"""Finds where a hand calculation leaves the right one, in the order that it is worked."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...base.arrays import Floats, or_else
from ...base.language import tr
from ...columns import Slips
from ...norms.in_force import norm
from ...reading.own_figures import OwnFigures
from ..design import Design
from ..network.pipe_properties import curves_of

# What rounding by hand, and reading printed tables, may account for.
DRAW_SLACK_LS, DRAW_SLACK, LOSS_SLACK_M, LOSS_SLACK, HEAD_SLACK_M = 0.02, 0.005, 0.03, 0.04, 0.06
SAME_RATIO = 0.006

Slip = dict[str, Any]


def slips_in(design: Design, own: OwnFigures) -> Slips:
    """Each stage is judged by the student's own earlier figures, so one slip is named once."""
    work = _Work(design, own)
    stages = (
        work.path_draws,
        work.node_draws,
        work.flows,
        work.losses,
        work.heads,
        work.free_heads,
    )
    return Slips.from_rows([slip for find in stages for slip in find()])


def _slip(figure: str, feature: str, yours: float, expected: float, why: str) -> Slip:
    return {"figure": figure, "feature": feature, "yours": yours, "expected": expected, "why": why}


def _differ(yours: Any, expected: Any, least: float, share: Any = 0.0) -> Any:
    return np.abs(yours - expected) > least + share * np.abs(expected)


def _common_ratio(yours: Floats, expected: Floats) -> float:
    """NaN unless several figures are all off by one factor."""
    known = ~np.isnan(yours) & (expected > 0)
    ratio = yours[known].sum() / expected[known].sum() if known.sum() > 1 else np.nan
    is_off = _differ(yours[known], ratio * expected[known], DRAW_SLACK_LS, SAME_RATIO)
    return np.nan if is_off.any() else float(ratio)


class _Work:
    def __init__(self, design: Design, own: OwnFigures) -> None:
        self._design, self._network, self._own = design, design.network, own.columns
        self._pipes, self._nodes = pipes, nodes = design.network.pipes, design.network.nodes
        self._path_ls = or_else(own.columns["path_ls"], np.nan_to_num(pipes.path_ls))
        self._conc_ls = np.nan_to_num(nodes.demand_ls - nodes.spread_ls)
        self._shared_ls = self._network.sum_at_nodes(self._path_ls - np.nan_to_num(pipes.path_ls))
        self._draw_ls = or_else(own.columns["demand_ls"], nodes.demand_ls + self._shared_ls / 2)
        flow_ls = own.columns["flow_ls"]
        ways = [flow_ls, *[np.copysign(flow_ls, pipes.flow_ls)] * (not own.has_signs)]
        self._flow_ls = min(ways, key=lambda one: np.nansum(np.abs(self._unmet_ls(one))))
        self._loss_m = self._losses_at(or_else(self._flow_ls, pipes.flow_ls))

    def _unmet_ls(self, flow_ls: Floats) -> Floats:
        """NaN at a source, and wherever a flow is not given."""
        unmet_ls = self._network.outflow(flow_ls) + self._draw_ls
        return np.where(self._network.is_source, np.nan, unmet_ls)

    def _losses_at(self, flow_ls: Floats) -> Floats:
        wet, loss_m = self._network.carries_water, np.zeros(len(self._pipes))
        if self._design.working is None:
            return self._pipes.loss_m
        curves = curves_of(self._pipes.take(wet), self._design.rules.balance.physics.viscosity)
        loss_m[wet] = curves(np.abs(flow_ls[wet]) / 1000)[0]
        return loss_m

    def _scaled(self, ratio: float) -> str:
        """Why every share of the spread demand may be off by this factor."""
        spread_ls, k_day = np.nansum(self._pipes.path_ls), norm().k_day
        used = self._design.rules.demand.general.k_day
        causes = (
            (2, tr("A node takes half of each path draw, not the whole of it.")),
            (3.6, tr("They are in m³/h. Divide by 3.6 for l/s.")),
            (
                1 + self._conc_ls.sum() / spread_ls,
                tr("The concentrated draws must be taken off before the rest is spread."),
            ),
            (k_day / used, tr("The peak-day factor here is {k:g}, and yours is not.", k=used)),
            (1 / used, tr("The peak-day factor here is {k:g}, and yours is not.", k=used)),
        )
        factor, cause = min(causes, key=lambda one: abs(ratio / one[0] - 1))
        if abs(ratio / factor - 1) > 2 * SAME_RATIO:
            cause = tr(
                "You spread {yours:.2f} l/s, and the demand to spread is {ours:.2f} l/s.",
                yours=ratio * spread_ls,
                ours=spread_ls,
            )
        return tr("All are {ratio:.3f} times the right ones. {cause}", ratio=ratio, cause=cause)

    def path_draws(self) -> Iterator[Slip]:
        pipes, yours = self._pipes, self._own["path_ls"]
        ratio = _common_ratio(yours, pipes.path_ls)
        for row in np.flatnonzero(_differ(yours, pipes.path_ls, DRAW_SLACK_LS, DRAW_SLACK)):
            effective_m = pipes.length_m[row] * pipes.sides[row] / 2
            why = tr(
                "Its effective length is {length:.0f} m, and the unit draw is {unit:.6f} l/(s·m).",
                length=effective_m,
                unit=pipes.path_ls[row] / effective_m if effective_m else 0,
            )
            why = why if np.isnan(ratio) else self._scaled(ratio)
            yield _slip(tr("Path draw, l/s"), pipes.id[row], yours[row], pipes.path_ls[row], why)
            if not np.isnan(ratio):
                return

    def node_draws(self) -> Iterator[Slip]:
        nodes, yours, network = self._nodes, self._own["demand_ls"], self._network
        expected = nodes.demand_ls + self._shared_ls / 2
        ratio = _common_ratio(yours - self._conc_ls, expected - self._conc_ls)
        for row in np.flatnonzero(_differ(yours, expected, DRAW_SLACK_LS, DRAW_SLACK)):
            meeting = np.flatnonzero((network.start == row) | (network.end == row))
            lacking, conc_ls = expected[row] - yours[row], self._conc_ls[row]
            left_out = meeting[~_differ(lacking, self._path_ls[meeting] / 2, 0.05, 0.02)]
            if not np.isnan(ratio) and not np.isnan(nodes.spread_ls[row]):
                why = self._scaled(ratio)
            elif conc_ls and not _differ(lacking, conc_ls, 0.2, 0.02):
                why = tr("Its concentrated draw of {ls:.2f} l/s is left out.", ls=conc_ls)
            elif len(left_out):
                names = " / ".join(self._pipes.id[left_out])
                why = tr("Half the path draw of pipe {name} is left out.", name=names)
            elif np.isnan(nodes.spread_ls[row]) or nodes.is_own("demand_ls")[row]:
                why = tr("Its draw is given in the assignment.")
            else:
                why = tr(
                    "It takes half the path draws of {names}, which add up to {path:.2f} l/s, and "
                    "{conc:.2f} l/s of concentrated draw.",
                    names=", ".join(self._pipes.id[meeting]),
                    path=self._path_ls[meeting].sum(),
                    conc=conc_ls,
                )
            yield _slip(tr("Node draw, l/s"), nodes.id[row], yours[row], expected[row], why)
            if not np.isnan(ratio):
                return

    def flows(self) -> Iterator[Slip]:
        """Any flows are right that meet at the nodes and close the loops."""
        pipes, flow_ls, unmet_ls = self._pipes, self._flow_ls, self._unmet_ls(self._flow_ls)
        is_unmet = _differ(unmet_ls + self._draw_ls, self._draw_ls, 2 * DRAW_SLACK_LS, DRAW_SLACK)
        for row in np.flatnonzero(is_unmet):
            why = tr(
                "The flows that come to this node, less those that leave, must equal its draw."
            )
            draw_ls, title = self._draw_ls[row], tr("Flow left at the node, l/s")
            yield _slip(title, self._nodes.id[row], draw_ls - unmet_ls[row], draw_ls, why)
        if is_unmet.any() or self._design.working is None:
            return
        if np.isnan(flow_ls[self._network.carries_water]).any():
            for row in np.flatnonzero(_differ(flow_ls, pipes.flow_ls, 0.3, 0.03)):
                why = tr(
                    "Give the flows of all the pipes, to learn which node or loop is at fault."
                )
                yield _slip(tr("Flow, l/s"), pipes.id[row], flow_ls[row], pipes.flow_ls[row], why)
            return
        working = self._design.working()
        state = working.system.state(flow_ls[working.supply.pipes] / 1000)
        limit_m = working.settings.accepted_m
        for loop in np.flatnonzero(np.abs(state.misclosure_m) > limit_m + LOSS_SLACK_M):
            why = tr(
                "Your flows meet at the nodes, but their losses do not close this loop within "
                "{limit_m:g} m. Correct it again; a clockwise correction is −Δh / (2 ΣSq).",
                limit_m=limit_m,
            )
            name = tr("loop {number}", number=loop + 1)
            yield _slip(tr("Misclosure, m"), name, state.misclosure_m[loop], 0, why)

    def losses(self) -> Iterator[Slip]:
        pipes, yours, expected = self._pipes, np.abs(self._own["loss_m"]), self._loss_m
        flow_ls = np.abs(or_else(self._flow_ls, pipes.flow_ls))
        # The books keep the first round's resistances, and that is no slip either.
        kept_m = pipes.loss_m * (flow_ls / np.where(pipes.flow_ls == 0, np.inf, pipes.flow_ls)) ** 2
        is_off = [_differ(yours, one, LOSS_SLACK_M, LOSS_SLACK) for one in (expected, kept_m)]
        for row in np.flatnonzero(is_off[0] & is_off[1]):
            why = tr(
                "It has {dn:g} mm and {length:.0f} m, and at {flow:.2f} l/s its 1000i is "
                "{slope:.2f}, with a factor of {factor:g} for local losses.",
                dn=pipes.dn_mm[row],
                length=pipes.length_m[row],
                flow=flow_ls[row],
                slope=1000 * expected[row] / pipes.length_m[row] / pipes.loss_k[row],
                factor=pipes.loss_k[row],
            )
            tens = np.log10(yours[row] / expected[row]) if yours[row] and expected[row] else 0
            if round(tens) and abs(tens - round(tens)) < 0.03:
                why = f"{tr('The decimal point is misplaced; check the units.')} {why}"
            yield _slip(tr("Head loss, m"), pipes.id[row], yours[row], expected[row], why)

    def free_heads(self) -> Iterator[Slip]:
        nodes, head_m, free_m = self._nodes, self._own["head_m"], self._own["free_m"]
        for row in np.flatnonzero(_differ(free_m, head_m - nodes.elev_m, HEAD_SLACK_M)):
            why = tr("It is your head less the ground of {z:.2f} m.", z=nodes.elev_m[row])
            expected = head_m[row] - nodes.elev_m[row]
            yield _slip(tr("Free head, m"), nodes.id[row], free_m[row], expected, why)

    def _head_slip(self, row: int, expected_m: float, why: str) -> Slip:
        """In the terms that the student used for that node."""
        nodes, own = self._nodes, self._own
        if np.isnan(own["head_m"][row]):
            expected_m -= nodes.elev_m[row]
            return _slip(tr("Free head, m"), nodes.id[row], own["free_m"][row], expected_m, why)
        return _slip(tr("Piezometric head, m"), nodes.id[row], own["head_m"][row], expected_m, why)

    def heads(self) -> Iterator[Slip]:
        nodes, network = self._nodes, self._network
        head_m = or_else(self._own["head_m"], self._own["free_m"] + nodes.elev_m)
        loss_m = np.where(np.isnan(self._flow_ls), self._pipes.loss_m, self._loss_m)
        loss_m = or_else(np.abs(self._own["loss_m"]), loss_m)
        ahead = or_else(self._flow_ls, self._pipes.flow_ls) > 0
        above, below = np.where(ahead, [network.start, network.end], [network.end, network.start])
        slack_m = HEAD_SLACK_M + self._misclosure_m(np.where(ahead, loss_m, -loss_m))
        share = LOSS_SLACK * np.isnan(self._own["loss_m"])
        is_off = _differ(head_m[above] - head_m[below], loss_m, slack_m, share)
        off_m = np.abs(head_m - nodes.head_m - np.nanmedian([*(head_m - nodes.head_m), 0]))
        named = set()
        for pipe in np.flatnonzero(is_off & network.carries_water & ~self._pipes.is_device):
            is_upper = off_m[above[pipe]] > off_m[below[pipe]]
            row, other = (above[pipe], below[pipe])[:: 1 if is_upper else -1]
            expected = head_m[other] + loss_m[pipe] * (1 if is_upper else -1)
            why = tr(
                "The head falls with the flow, from node {above} to node {below}, by that pipe's "
                "loss of {loss:.2f} m.",
                above=nodes.id[above[pipe]],
                below=nodes.id[below[pipe]],
                loss=loss_m[pipe],
            )
            if row not in named:
                named.add(row)
                yield self._head_slip(row, expected, why)
        if not (named or np.isnan(head_m).all()):
            yield from self._level(head_m, slack_m)

    def _misclosure_m(self, loss_m: Floats) -> float:
        """What these losses leave round the worst loop, which some pipe's heads must then bear."""
        if self._design.working is None or not len((working := self._design.working()).loops):
            return 0.0
        pipes, rows = self._pipes, working.supply.pipes
        more_m = (loss_m - np.sign(pipes.flow_ls) * pipes.loss_m)[rows]
        left_m = working.last.state.misclosure_m + working.system.loops @ more_m
        return float(np.abs(left_m).sum())

    def _level(self, head_m: Floats, slack_m: float) -> Iterator[Slip]:
        """The heads agree among themselves, so only their common level can be wrong."""
        nodes = self._nodes
        known = np.flatnonzero(~np.isnan(head_m))
        dictating = np.flatnonzero(nodes.dictating == 1)[0]
        row = dictating if dictating in known else known[0]
        slack_m += LOSS_SLACK * abs(nodes.head_m[row] - nodes.head_m[dictating])
        if row == dictating and np.isnan(nodes.head_set).all():
            slack_m = HEAD_SLACK_M
        spare_m = head_m - nodes.elev_m - nodes.req_m
        is_level = np.nanmin([*spare_m, np.inf]) > -slack_m or not np.isnan(nodes.head_set).all()
        if _differ(head_m[row], nodes.head_m[row], slack_m) or not is_level:
            row = row if is_level else int(np.nanargmin(spare_m))
            why = tr(
                "Node {node} dictates: on its ground of {z:.2f} m it needs {req:.2f} m of free "
                "head. All the other heads follow from that.",
                node=nodes.id[dictating],
                z=nodes.elev_m[dictating],
                req=nodes.req_m[dictating],
            )
            if not np.isnan(nodes.head_set).all():
                why = tr("The source's head is stated, and all the other heads follow from it.")
            yield self._head_slip(row, nodes.head_m[row], why)
