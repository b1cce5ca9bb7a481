"""Sizes a zoned network for its cases, and gives each zone the least head that passes them."""

import numpy as np

from ...base.arrays import Floats, max_by
from ...base.journal import Journal
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...plan.tapping import tapped
from ..cases.baseline import Case, batches
from ..cases.checks import stored_baseline, trials_of
from ..cases.enlarging import enlarge_pipes
from ..design import DesignRules, exact_heads
from ..sizing.by_flow import size_pipes
from .devices import Zoned
from .standby import with_standby

KEPT_M = 0.02  # so that a rounded setting leaves nobody short


def fitted(
    made: Zoned,
    rules: DesignRules,
    catalogue: Catalogue | None,
    cut_share: float,
    spare_m: float,
    journal: Journal,
) -> Zoned:
    """No burst may cut off more than `cut_share` of the demand."""
    made = _sized(made, rules, catalogue, journal)
    if cut_share < 1:
        solved = exact_heads(made.network, rules, journal)
        made = with_standby(made, solved.pipes.flow_ls, solved.nodes.head_m, cut_share, journal)
        made = _sized(made, rules, catalogue, journal)
    made = made.with_network(enlarge_pipes(made.network, rules.growth(catalogue), journal))
    if (made.parent >= 0).any():
        made = made.set_to(made.setting_m - _spare_heads_m(made, rules, spare_m, journal))
        made = made.with_network(enlarge_pipes(made.network, rules.growth(catalogue), journal))
    network = exact_heads(made.network, rules, journal)
    pipes, is_border = network.pipes, np.isin(np.arange(len(network.pipes)), made.borders)
    is_idle = is_border & pipes.is_device & (pipes.flow_ls == 0)
    return made.with_network(
        network.with_pipes(pipes.updated(status=np.where(is_idle, "standby", pipes.status)))
    )


def _sized(made: Zoned, rules: DesignRules, catalogue: Catalogue | None, journal: Journal) -> Zoned:
    """Afresh, but that a size of the user's own never falls."""
    before, sizing = made.network.pipes, rules.sizing_for(made.network, journal)
    network = size_pipes(made.network, sizing, rules.balance, rules.heads, catalogue, journal)
    pipes, stays = (
        network.pipes,
        before.is_own("dn_mm") & ~(network.pipes.inner_mm > before.inner_mm),
    )
    for name in ("dn_mm", "inner_mm", "sized_by"):
        pipes = pipes.overwritten(name, stays, getattr(before, name), before.marked(name))
    return made.with_network(network.with_pipes(pipes))


def _spare_heads_m(made: Zoned, rules: DesignRules, spare_m: float, journal: Journal) -> Floats:
    """How far each zone's setting can fall, with every case still passing in it and beyond it."""
    taps, network, count = tapped(made.network), made.network, len(made.parent)
    base = stored_baseline(taps.network, rules.checks, journal, taps)
    valves = made.borders[network.pipes.kind[made.borders] == "prv"]
    inlet, outlet = network.start[valves], network.end[valves]
    margin_m, inlet_m = np.full(len(base.network.nodes), np.inf), np.full(len(valves), np.inf)
    for trials in trials_of(base, rules.checks, journal):
        for batch in batches(base, trials, np.arange(trials.count), journal):
            own_m = batch.margin_m[:, batch.flows.settled].min(axis=1, initial=np.inf)
            margin_m = np.minimum(margin_m, own_m - spare_m * (trials.case is Case.PEAK))
            inlet_m = np.fmin(inlet_m, np.fmin.reduce(batch.flows.head_m[inlet], axis=1))
    # A tap lies in the zone of the pipe that it was cut into.
    zone = np.zeros(len(margin_m), int)
    zone[base.network.end] = made.zone[network.end[taps.pipe]]
    zone[: len(made.zone)] = made.zone
    room_m = (np.nan_to_num(-max_by(zone, -margin_m, count), posinf=0) - KEPT_M).clip(0)
    over_m, fall_m = (
        inlet_m - network.nodes.elev_m[outlet] - network.pipes.valve_set[valves],
        np.zeros(count),
    )
    for one in np.flatnonzero(made.parent >= 0)[::-1]:
        feeds = made.zone[inlet] == one
        fall_m[one] = (over_m + fall_m[made.zone[outlet]])[feeds].clip(0).min(initial=room_m[one])
        if (made.is_boosted & (made.parent == one)).any():
            fall_m[one] = 0
        if made.is_boosted[one]:
            fall_m[one] = min(fall_m[one], max(made.setting_m[one] - norm().least_boost_m, 0))
    return fall_m
