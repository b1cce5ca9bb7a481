"""The tanks at the end of a fire or of a repair.

A tank falls by its outflow at the start times the event's length, over its area. That errs on the
safe side, since the outflow slackens as the level falls.
"""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal
from ...base.units import HOUR_S
from ...hydraulics.newton import ENGINEERING
from ..network.limited_sources import is_true_source
from ..network.model import Cases, Flows, Model
from ..network.required_heads import HEAD_SLACK_M

TRICKLE_M3S = 2e-5  # twice the solver's tolerance
MOST_ROUNDS = 4  # of one tank taking over from another


def at_the_end(
    model: Model, cases: Cases, start: Flows, wanted_m: Floats, hours: float, journal: Journal
) -> tuple[Cases, Flows]:
    """Each case stays as it starts, unless a tank runs dry or its fall leaves a node short."""
    limited = model.limited
    if not (hours and np.isfinite(limited.depth_m).any()):
        return cases, start
    start_m, flows = _least_margin_m(start, wanted_m), start
    fall_m = np.zeros((len(limited.tanks), len(start_m)))
    for _ in range(MOST_ROUNDS):
        given_m3s = model.from_tanks_m3s(flows) * flows.settled
        drawn_m = (given_m3s > TRICKLE_M3S) * given_m3s * hours * HOUR_S / limited.area_m2[:, None]
        more_m = np.fmax(fall_m, np.minimum(drawn_m, limited.depth_m[:, None].clip(1e-9)))
        # No head falls by more than the tanks do.
        may_fail = (start_m >= -HEAD_SLACK_M) & (more_m.max(axis=0) > start_m)
        more_m *= may_fail | limited.is_empty(more_m).any(axis=0)
        has_fallen = (more_m > fall_m + HEAD_SLACK_M) | (
            limited.is_empty(more_m) != limited.is_empty(fall_m)
        )
        again = np.flatnonzero(has_fallen.any(axis=0))
        if not len(again):
            break
        fall_m[:, again] = more_m[:, again]
        fallen = replace(cases, fall_m=fall_m).of_cases(again)
        flows = flows.with_cases(
            again, _solved_as_fallen(model, fallen, start.of_cases(again), journal)
        )
    if not fall_m.any():
        return cases, start
    end_m = _least_margin_m(flows, wanted_m)
    counts = limited.is_empty(fall_m).any(axis=0) | (end_m < -HEAD_SLACK_M) | ~flows.settled
    counts &= (start_m >= -HEAD_SLACK_M) | (end_m < start_m)
    as_at_start = np.flatnonzero(~counts)
    return (
        replace(cases, fall_m=fall_m * counts),
        flows.with_cases(as_at_start, start.of_cases(as_at_start)),
    )


def _solved_as_fallen(model: Model, cases: Cases, start: Flows, journal: Journal) -> Flows:
    """A node that loses its water with a tank, though no burst cuts it off, has no free head."""
    flows, network = model.solve(cases, journal, start, ENGINEERING), model.supply.network
    lost = np.isnan(flows.head_m) & ~np.isnan(start.head_m)
    if not lost.any():
        return flows
    lost &= model.reached_without(cases.shut, is_true_source(network))
    return replace(flows, head_m=np.where(lost, network.nodes.elev_m[:, None], flows.head_m))


def _least_margin_m(flows: Flows, wanted_m: Floats) -> Floats:
    return np.nan_to_num(flows.head_m - wanted_m, nan=np.inf).min(axis=0)
