"""The step that finds the flows: they meet at every node, and losses cancel round every loop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...base.journal import Journal, error, fatal, info, warning
from ...base.settings import Settings
from ...norms.catalogue import Catalogue
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...plan.network import Network
from ...plan.routes import main_tree
from ..network.model import Model, Physics
from ..network.pipe_properties import (
    PipeSettings,
    report_unlisted_resistances,
    with_bores,
    with_friction_laws,
)
from ..network.required_heads import HeadSettings
from ..network.results import (
    blocked_pumps,
    report_devices,
    signed_losses_m,
    with_case,
    with_flows,
    with_heads,
)
from ..network.source_heads import design_flows
from ..network.supply import supply_of
from .first_flows import first_flows_m3s, own_first_flows_m3s
from .rounds import BalanceSettings, Method, Working, balance_by_hand, newton_working

OWN_LOSSES = info(
    "own_losses", "The pipes' own loss_m is used. Clear it to have the network balanced."
)
LOSSES_DO_NOT_CLOSE = fatal(
    "losses_do_not_close",
    "The loss_m of pipe {feature} is {misfit_m:.2f} m out with the others in its loop. Correct "
    "loss_m and the sign of flow_ls, or balance the network.",
)
NEGATIVE_LOSS = fatal(
    "bad_value",
    "Pipe {feature} has a negative loss_m. Give the loss as a positive number, and its direction "
    "by the sign of flow_ls.",
)
NOT_BY_HAND = fatal(
    "not_by_hand",
    "{noun} {feature} has a pump, a valve, a tank's limit or a draw that depends on pressure, "
    "which the {method} method cannot take. Choose Newton's method.",
)
BY_NEWTON = warning(
    "newton_instead",
    "The network has a pump, a valve, a tank's limit or a draw that depends on pressure, which the "
    "{method} method cannot take. It is balanced by Newton's method instead.",
)
PUMP_BLOCKED = warning(
    "pump_blocked",
    "Pump {feature} has a constant power and nowhere to deliver, so it is taken as stopped. Check "
    "the valves beyond it.",
)
NOT_SETTLED = fatal(
    "not_settled",
    "The {method} method has not settled after {rounds:# round|# rounds}: loop {feature} is out "
    "by {misclosure_m:.3f} m, and {accepted_m:g} m is accepted. Choose Newton's method, or allow "
    "more rounds (MAX_ROUNDS).",
)
STOPPED_EARLY = error(
    "not_settled",
    "Stopped after {rounds:# round|# rounds}, with loop {feature} out by {misclosure_m:.3f} m: "
    "the flows are not yet balanced, and no heads are given. Allow more rounds, or choose "
    "Newton's method.",
)
TOO_FAST = warning(
    "too_fast",
    "Pipe {feature} runs at {v_ms:.2f} m/s, over the limit of {limit_ms:g} m/s. Make it larger, or "
    "lay a second pipe.",
)
SOURCE_FILLS = warning(
    "source_fills",
    "Source {feature} takes {flow_ls:.2f} l/s from the network instead of feeding it. Check the "
    "sources' heads and supplies, or make its kind 'tank' or 'tower'.",
)


@dataclass(frozen=True)
class VelocityLimit(Settings):
    max_v_ms: float = norm_setting(
        Figures.max_v_ms, "Sizing keeps below it, and a faster pipe is a finding."
    )


@dataclass(frozen=True)
class BalanceRules:
    pipes: PipeSettings = PipeSettings()
    velocity: VelocityLimit = VelocityLimit()
    loops: BalanceSettings = BalanceSettings()
    physics: Physics = Physics()

    @property
    def exact(self) -> "BalanceRules":
        return replace(self, loops=BalanceSettings())


@dataclass(frozen=True)
class Balanced:
    network: Network
    # Asked for only when it is to be shown. None if the losses were the user's own.
    working: Callable[[], Working] | None = None


def sized_model(
    network: Network,
    rules: BalanceRules,
    catalogue: Catalogue | None,
    journal: Journal,
    levels_vary: bool = False,
) -> Model:
    """The model of a network, once its pipes have their friction laws and bores."""
    pipes = with_friction_laws(network.pipes, rules.pipes, catalogue, journal)
    pipes = with_bores(pipes, network.carries_water, catalogue, journal)
    model = Model(
        supply_of(network.with_pipes(pipes), journal, levels_vary), rules.physics, journal
    )
    report_unlisted_resistances(model.pipes, journal)
    return model


def balance_network(
    network: Network,
    rules: BalanceRules,
    heads: HeadSettings,
    catalogue: Catalogue | None,
    journal: Journal,
    stepping: bool = False,
    insists: bool = False,
) -> Balanced:
    """Finds the flows, and the heads as far as the sources fix them.

    With `stepping`, a hand method that the user's limit stops gives its flows but no heads.
    Newton's method stands in where a hand method cannot serve, unless the caller `insists`.
    """
    model = sized_model(network, rules, catalogue, journal)
    if rules.loops.method is not Method.NEWTON:
        if insists or not (len(model.controls.links) or len(model.pressure_draws)):
            return _by_hand(model, rules, journal, stepping)
        journal.add(BY_NEWTON, method=rules.loops.method.label)
        journal.found_settings["METHOD"] = Method.NEWTON
    own_first_flows_m3s(model.supply, journal)
    flows, floating = design_flows(model, heads, journal)
    supply = replace(model.supply, floating=floating)
    blocked = supply.on_all_pipes(blocked_pumps(model, flows)) == 1
    if blocked.any():
        network.pipes.report(journal, PUMP_BLOCKED, blocked)
        return balance_network(network.with_shut(blocked), rules, heads, catalogue, journal)
    network = with_case(model, flows, floating)
    _report(network, rules.velocity, journal)
    report_devices(network, journal)
    flow_m3s, loss_m = flows.flow_m3s[:, 0], signed_losses_m(model, flows)
    working = cache(
        lambda: newton_working(supply, lambda _: (loss_m, 0 * loss_m), flow_m3s, journal)
    )
    return Balanced(network, working)


def _by_hand(model: Model, rules: BalanceRules, journal: Journal, stepping: bool) -> Balanced:
    supply, network = model.supply, model.supply.network
    model.pipes.report(
        journal, NOT_BY_HAND, model.controls.links[:1], method=rules.loops.method.label
    )
    network.nodes.report(
        journal, NOT_BY_HAND, model.pressure_draws.nodes[:1], method=rules.loops.method.label
    )
    journal.check()
    by_hand = balance_by_hand(
        supply, model.curves, first_flows_m3s(supply, journal), rules.loops, journal
    )
    state, head_m = by_hand.last.state, np.full(len(network.nodes), np.nan)
    if by_hand.settled:
        # As by hand, heads follow the main flows, and the misclosures fall on the cross-links.
        tree = main_tree(network, supply.on_all_pipes(state.flow_m3s * 1000))
        head_m = supply.fit_heads(state.loss_m, tree[supply.pipes])[1]
    else:
        worst = int(np.abs(state.misclosure_m).argmax())
        journal.add(
            STOPPED_EARLY
            if stepping and by_hand.last.number == rules.loops.max_rounds
            else NOT_SETTLED,
            str(worst + 1),
            by_hand.loops.shapes[worst],
            method=rules.loops.method.label,
            rounds=by_hand.last.number,
            misclosure_m=state.misclosure_m[worst],
            accepted_m=rules.loops.accepted_m,
        )
        journal.check()
    network = with_heads(with_flows(supply, state.flow_m3s, state.loss_m), head_m, supply.floating)
    _report(network, rules.velocity, journal)
    return Balanced(network, lambda: by_hand)


def rebalanced(
    network: Network, rules: BalanceRules, heads: HeadSettings, journal: Journal
) -> Balanced:
    """Solves the network again as its columns say, so that the user's edits count."""
    if has_own_losses(network):
        return Balanced(_from_own_losses(network, journal))
    return balance_network(network, rules, heads, None, journal)


def has_own_losses(network: Network) -> bool:
    return bool(network.pipes.is_own("loss_m")[network.carries_water].all())


def _report(network: Network, limit: VelocityLimit, journal: Journal) -> None:
    pipes, nodes = network.pipes, network.nodes
    fast = (pipes.v_ms > limit.max_v_ms) & ~pipes.is_device
    pipes.report(journal, TOO_FAST, fast, v_ms=pipes.v_ms, limit_ms=limit.max_v_ms)
    fills = (nodes.kind == "source") & (nodes.inflow_ls < -0.005)
    nodes.report(journal, SOURCE_FILLS, fills, flow_ls=-nodes.inflow_ls)


def _from_own_losses(network: Network, journal: Journal) -> Network:
    """Finds the heads from losses that the user worked out elsewhere.

    Such losses never close exactly, so the heads are their least-squares fit.
    """
    supply = supply_of(network, journal)
    pipes = network.pipes.take(supply.pipes)
    pipes.report(journal, NEGATIVE_LOSS, (pipes.loss_m < 0) & ~pipes.is_device)
    loss_m = np.where(pipes.flow_ls < 0, -pipes.loss_m, pipes.loss_m)
    misfit_m, head_m = supply.fit_heads(loss_m)
    misfit_m = np.abs(misfit_m)
    pipes.report(
        journal, LOSSES_DO_NOT_CLOSE, misfit_m > norm().cross_misclosure_m, misfit_m=misfit_m
    )
    journal.check()
    journal.add(OWN_LOSSES)
    return with_heads(supply.network, head_m, supply.floating)
