"""The step that finds the flows: they meet at every node, and losses cancel round every loop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..arrays import Floats
from ..hydraulics.friction import area_m2
from ..hydraulics.newton import Solution
from ..journal import Journal, error, fatal, info, warning
from ..norms.catalogue import Catalogue
from ..plan.network import Network
from ..plan.routes import main_tree
from ..settings import Settings, setting
from .first_flows import first_flows_m3s, own_first_flows_m3s
from .pipe_properties import (
    PipeSettings,
    friction_of,
    report_unlisted_resistances,
    with_bores,
    with_friction_laws,
)
from .rounds import BalanceSettings, Method, Working, balance_by_hand, newton_working
from .supply import Supply, main_sources, supply_of

STILL_LS = 1e-6  # below the solver's accuracy, so shown as no flow
MOST_MISFIT_M = 0.5  # the misclosure that hand balancing accepts

OWN_LOSSES = info(
    "own_losses", "The pipes' own loss_m is used. Clear it to have the network balanced."
)
LOSSES_DO_NOT_CLOSE = fatal(
    "losses_do_not_close",
    "The loss_m of pipe {feature} is {misfit_m:.2f} m out with the others in its loop. Correct "
    "loss_m and the sign of flow_ls, or balance the network.",
)
NOT_SETTLED = fatal(
    "not_settled",
    "The {method} method has not settled after {rounds} round(s): loop {feature} is out by "
    "{misclosure_m:.3f} m, and {accepted_m:g} m is accepted. Choose Newton's method, or allow "
    "more rounds.",
)
STOPPED_EARLY = error(
    "not_settled",
    "Stopped after {rounds} round(s), with loop {feature} out by {misclosure_m:.3f} m: the flows "
    "are not yet balanced, and no heads are given. Allow more rounds, or choose Newton's method.",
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
    max_v_ms: float = setting(
        2.5,
        "Greatest velocity",
        "Sizing keeps below it, and a faster pipe is a finding.",
        unit="m/s",
        low=0.1,
        high=20,
    )


@dataclass(frozen=True)
class BalanceRules:
    pipes: PipeSettings = PipeSettings()
    velocity: VelocityLimit = VelocityLimit()
    loops: BalanceSettings = BalanceSettings()


@dataclass(frozen=True)
class Balanced:
    network: Network
    # Asked for only when it is to be shown. None if the losses were the user's own.
    working: Callable[[], Working] | None = None


def balance_network(
    network: Network,
    rules: BalanceRules,
    catalogue: Catalogue | None,
    journal: Journal,
    stepping: bool = False,
) -> Balanced:
    """With `stepping`, a hand method stopped by the user's limit gives its flows but no heads."""
    pipes = with_friction_laws(network.pipes, rules.pipes, catalogue, journal)
    pipes = with_bores(pipes, network.carries_water, catalogue, journal)
    supply = supply_of(network.with_pipes(pipes), journal)
    wet = pipes.take(supply.pipes)
    report_unlisted_resistances(wet, journal)
    friction = friction_of(wet)
    if rules.loops.method is Method.NEWTON:
        solution = supply.solve(friction, journal, own_first_flows_m3s(supply, journal))
        network = _with_flows(supply, solution, rules.velocity, journal)
        working = cache(lambda: newton_working(supply, friction, solution.flow_m3s, journal))
        return Balanced(network, working)

    by_hand = balance_by_hand(
        supply, friction, first_flows_m3s(supply, journal), rules.loops, journal
    )
    state, head_m = by_hand.last.state, np.full(len(network.nodes), np.nan)
    if by_hand.settled:
        # As by hand, heads follow the main flows, and the misclosures fall on the cross-links.
        tree = main_tree(network, supply.on_all_pipes(state.flow_m3s * 1000))
        head_m = supply.solver.fit_heads(state.loss_m, tree[supply.pipes])[1]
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
    solution = Solution(state.flow_m3s, state.loss_m, head_m)
    return Balanced(_with_flows(supply, solution, rules.velocity, journal), lambda: by_hand)


def rebalanced(network: Network, rules: BalanceRules, journal: Journal) -> Balanced:
    """For the steps after balancing: solved again as its columns say, so that edits count."""
    if network.pipes.is_own("loss_m")[network.carries_water].all():
        return Balanced(_from_own_losses(network, journal))
    return balance_network(network, replace(rules, pipes=PipeSettings()), None, journal)


def _with_flows(
    supply: Supply, solution: Solution, limit: VelocityLimit, journal: Journal
) -> Network:
    pipes = supply.network.pipes
    flow_ls = supply.on_all_pipes(solution.flow_m3s * 1000)
    flow_ls[np.abs(flow_ls) < STILL_LS] = 0
    v_ms = np.where(flow_ls == 0, 0, np.abs(flow_ls) / 1000 / area_m2(pipes.inner_mm / 1000))
    pipes.report(journal, TOO_FAST, v_ms > limit.max_v_ms, v_ms=v_ms, limit_ms=limit.max_v_ms)
    loss_m = np.where(flow_ls == 0, 0, supply.on_all_pipes(np.abs(solution.loss_m)))
    pipes = pipes.updated(flow_ls=flow_ls, v_ms=v_ms)
    pipes = pipes.overwritten("loss_m", np.ones(len(pipes), bool), loss_m)

    network = _with_heads(supply, solution.head_m, flow_ls).with_pipes(pipes)
    nodes = network.nodes
    fills = (nodes.kind == "source") & (nodes.inflow_ls < -0.005)
    nodes.report(journal, SOURCE_FILLS, fills, flow_ls=-nodes.inflow_ls)
    return network


def _from_own_losses(network: Network, journal: Journal) -> Network:
    """Stands in for balancing when the losses were worked out elsewhere.

    Such losses never close exactly, so the heads are their least-squares fit.
    """
    supply = supply_of(network, journal)
    pipes = network.pipes.take(supply.pipes)
    loss_m = np.where(pipes.flow_ls < 0, -pipes.loss_m, pipes.loss_m)
    misfit_m, head_m = supply.solver.fit_heads(loss_m)
    misfit_m = np.abs(misfit_m)
    pipes.report(journal, LOSSES_DO_NOT_CLOSE, misfit_m > MOST_MISFIT_M, misfit_m=misfit_m)
    journal.check()
    journal.add(OWN_LOSSES)
    return _with_heads(supply, head_m, network.pipes.flow_ls)


def _with_heads(supply: Supply, head_m: Floats, flow_ls: Floats) -> Network:
    """Supplies and losses from the source everywhere; heads only where a stated head fixes them."""
    network = supply.network
    nodes, fed = network.nodes, network.node_is_fed
    inflow_ls = network.outflow(np.nan_to_num(flow_ls)) + nodes.demand_ls
    nodes = nodes.updated(inflow_ls=np.where(network.is_source & fed, inflow_ls, np.nan))
    main = main_sources(network.with_nodes(nodes))
    head_m = np.where(fed, head_m, np.nan)
    known_m = np.where(supply.floating, np.nan, head_m)
    return network.with_nodes(
        nodes.updated(drop_m=head_m[main] - head_m, head_m=known_m, free_m=known_m - nodes.elev_m)
    )
