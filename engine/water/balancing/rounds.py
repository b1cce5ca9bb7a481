"""The working of a balance: its loops, and the flows round by round."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, rows_by_group
from ...base.journal import Journal, info
from ...base.settings import Choice, Settings, setting
from ...hydraulics.curves import LossCurves
from ...hydraulics.loop_methods import (
    Correction,
    LoopSystem,
    State,
    andriyashev,
    frozen_at,
    lobachev_cross,
)
from ...norms.in_force import norm
from ...plan.loops import Loops, find_loops
from ...plan.routes import shortest_walk
from ..network.supply import Supply

ROUNDS_BEFORE_GIVING_UP = 5000
KEPT_CELLS = 30_000  # rounds times pipes
SLOWEST_FROZEN_MS = 0.2  # where the printed tables of the correction k begin

ROUNDS_LEFT_OUT = info(
    "rounds_left_out", "Of {rounds:# round|# rounds}, the table has the first {kept} and the last."
)


class Method(Choice):
    NEWTON = "Newton (global gradient)"
    LOBACHEV = "Lobachev-Cross"
    ANDRIYASHEV = "Andriyashev"


@dataclass(frozen=True)
class BalanceSettings(Settings):
    method: Method = setting(
        Method.NEWTON,
        "Balancing method",
        "Newton is exact and fast. The two hand methods give the textbooks' tables.",
        advanced=False,
    )
    misclosure_m: float | None = setting(
        None,
        "Accepted misclosure",
        "A hand method stops when every loop is within it.",
        unit="m",
        low=1e-9,
        high=10,
        name="MISCLOSURE",
        unset_label="0.5 for Lobachev-Cross, 0.01 for Andriyashev",
    )
    max_rounds: int | None = setting(
        None,
        "Rounds",
        "Stops a hand method after this many corrections, for stepping through it.",
        high=1_000_000,
        whole=True,
        unset_label="until it settles",
    )
    freeze_resistances: bool = setting(
        False,
        "Keep the first round's resistances",
        "As is done by hand. The flows then differ a little from the exact ones.",
    )

    @property
    def accepted_m(self) -> float:
        if self.method is Method.ANDRIYASHEV:
            return self.misclosure_m or norm().andriyashev_misclosure_m
        return self.misclosure_m or norm().cross_misclosure_m


@dataclass(frozen=True)
class Round:
    number: int  # corrections made so far; 0 is the first flows
    state: State
    correction: Correction | None  # what is applied next


@dataclass(frozen=True)
class Working:
    """Flows and losses run over `supply.pipes`."""

    supply: Supply
    settings: BalanceSettings
    loops: Loops
    system: LoopSystem
    rounds: list[Round]

    @property
    def last(self) -> Round:
        return self.rounds[-1]

    @property
    def settled(self) -> bool:
        return self.last.state.worst_m <= self.settings.accepted_m


def newton_working(
    supply: Supply, losses: LossCurves, flow_m3s: Floats, journal: Journal
) -> Working:
    """The loops of a network that Newton's method solved, to show that they close."""
    loops, system = _loop_system(supply, losses, journal)
    return Working(
        supply, BalanceSettings(), loops, system, [Round(0, system.state(flow_m3s), None)]
    )


def balance_by_hand(
    supply: Supply,
    losses: LossCurves,
    flow_m3s: Floats,
    settings: BalanceSettings,
    journal: Journal,
) -> Working:
    if settings.freeze_resistances:
        section_m2 = supply.network.pipes.section_m2[supply.pipes]
        losses = frozen_at(losses, np.maximum(np.abs(flow_m3s), SLOWEST_FROZEN_MS * section_m2))
    loops, system = _loop_system(supply, losses, journal)
    rule = lobachev_cross if settings.method is Method.LOBACHEV else andriyashev
    limit = ROUNDS_BEFORE_GIVING_UP if settings.max_rounds is None else settings.max_rounds
    rounds: list[Round] = []
    number, state = 0, system.state(flow_m3s)
    while number < limit and settings.accepted_m < state.worst_m < 1e12:
        journal.advance(number / limit)
        correction = rule(system, state)
        if number < max(KEPT_CELLS // len(flow_m3s), 1):
            rounds.append(Round(number, state, correction))
        state = system.state(state.flow_m3s + system.loops.T @ correction.per_loop_m3s)
        number += 1
    if len(rounds) < number:
        journal.add(ROUNDS_LEFT_OUT, rounds=number, kept=len(rounds))
    return Working(supply, settings, loops, system, [*rounds, Round(number, state, None)])


def _loop_system(supply: Supply, losses: LossCurves, journal: Journal) -> tuple[Loops, LoopSystem]:
    """The plan's loops, then a path for each further known head: the textbooks' fictitious loop."""
    network = supply.network
    loops = find_loops(network, journal)
    walks, fall_m = list(loops.walks), [0.0] * len(loops)
    held = np.flatnonzero(~np.isnan(supply.held_head_m) & network.node_is_fed)
    for rows in rows_by_group(network.part[held]):
        first, *others = held[rows].tolist()
        for other in others:
            walks.append(shortest_walk(network, first, other, network.carries_water) or [])
            fall_m.append(supply.held_head_m[first] - supply.held_head_m[other])
    loops = Loops(walks, np.append(loops.shapes, np.full(len(walks) - len(loops), None)))
    matrix = loops.matrix(len(network.pipes))[:, supply.pipes]
    return loops, LoopSystem(matrix, np.array(fall_m), losses)
