"""Sizes, levels and lifts for whole trees: by dynamic programming, or by the textbook's rule.

Working downstream, each node keeps those designs of everything above it that no other beats in
cost, size and height at once. The textbook keeps one.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal
from ..norms.in_force import norm
from .choices import Chooser, SizeChoice
from .laying import FAULT_COST, Arrival, Gravity, Laid, lifted, pumped
from .network import Sewer
from .settings import LayingRules
from .spans import Span

BROKEN_BY_M = 0.001
WORTH_LIFTING_M = 0.3  # the search tries a station only where it would gain this much height
HEIGHT_STEP_M = 0.05  # a design must be this much higher than a cheaper one to be kept
MOST_KEPT = 16  # for each size among them, up to four sizes
STEEPEST_EXTRA = 0.02  # no size is tried that needs this much more slope than the ground has

Step = Callable[[int, Span, list[Arrival], list[SizeChoice], LayingRules], list[Arrival]]


def lay(
    sewer: Sewer,
    spans: Sequence[Span],
    step: Step,
    chooser: Chooser,
    rules: LayingRules,
    journal: Journal,
) -> Floats:
    """Lays every pipe, working downstream. Returns a row for each field of `Laid`."""
    waiting: dict[int, dict[int, list[Arrival]]] = {}
    laid: list[Laid | None] = [None] * len(spans)
    for pipe, (span, below) in enumerate(zip(spans, sewer.next_pipe.tolist(), strict=True)):
        if pipe % 100 == 0:
            journal.advance(pipe / len(spans))
        branches = waiting.pop(pipe, {})
        arrivals = branches.pop(span.main_entering, [Arrival()])
        for branch in branches.values():
            arrivals = _best(one.beside(other) for one in arrivals for other in branch)
        choices = chooser.of(span.flow_ls, span.material, span.least_mm, span.kept, span.rain_ls)
        arrivals = step(pipe, span, arrivals, choices, rules)
        if below >= 0:
            waiting.setdefault(below, {})[pipe] = arrivals
            continue
        chosen = [min(arrivals, key=lambda one: one.cost)]
        while chosen:
            arrival = chosen.pop()
            chosen += arrival.above
            if arrival.laid is not None:
                laid[arrival.pipe] = arrival.laid
    return np.array(laid, float).T


def least_cost_step(
    pipe: int, span: Span, arrivals: list[Arrival], choices: list[SizeChoice], rules: LayingRules
) -> list[Arrival]:
    """Tries each arrival with each size, by gravity and by lifting, and keeps the best."""
    lifts: dict[float, Arrival] = {}
    shallow_m = span.ground[0][1] - choices[0].least_depth_m - WORTH_LIFTING_M
    for arrival in arrivals:
        gains = span.may_lift and (arrival.invert_m < shallow_m or span.may_pump)
        if span.must_lift or span.must_pump or gains:
            one = lifted(arrival, span)
            if one.cost < lifts.setdefault(one.dn_mm, one).cost:
                lifts[one.dn_mm] = one
    found = []
    if span.must_pump or span.may_pump:
        found += [pumped(pipe, span, one, True) for one in lifts.values()]
        found += [pumped(pipe, span, one, False) for one in arrivals if _still_pumped(one, span)]
    if not span.must_pump:
        for from_station, starts in ((True, lifts.values()), (False, arrivals)):
            for start in starts if from_station or not span.must_lift else ():
                for choice in _worth_trying(span, choices, start.dn_mm):
                    found += Gravity(span, choice, start, rules).ways(pipe, from_station)
    return _best(found)


def textbook_step(
    pipe: int, span: Span, arrivals: list[Arrival], choices: list[SizeChoice], rules: LayingRules
) -> list[Arrival]:
    """The least size that serves at the ground's or its own least slope; a lift if too deep."""
    (arrival,) = arrivals

    def by_gravity(start: Arrival, from_station: bool) -> Arrival:
        for choice in _worth_trying(span, choices, start.dn_mm):
            gravity = Gravity(span, choice, start, rules)
            fall_m = gravity.highest_up_m - span.ground[-1][1] + choice.least_depth_m
            if choice.least_slope <= max(choice.cleansing_slope, fall_m / span.length_m):
                break
        return min(gravity.ways(pipe, from_station), key=lambda one: one.cost)

    is_pumped = span.must_pump or span.may_pump
    if is_pumped and _still_pumped(arrival, span):
        return [pumped(pipe, span, arrival, False)]
    ways = [] if span.must_lift or span.must_pump else [by_gravity(arrival, False)]
    if not ways or (span.may_lift and ways[0].cost - arrival.cost > FAULT_COST * BROKEN_BY_M):
        start = lifted(arrival, span)
        ways.append(pumped(pipe, span, start, True) if is_pumped else by_gravity(start, True))
    return [min(ways, key=lambda one: one.cost)]


def _still_pumped(arrival: Arrival, span: Span) -> bool:
    return span.passes_through and arrival.main_invert_m < math.inf


def _worth_trying(span: Span, choices: list[SizeChoice], above_mm: float) -> list[SizeChoice]:
    """The sizes from that of the pipes above up to the one that may lie flattest."""
    wide = [one for one in choices if one.dn_mm >= above_mm] or choices[-1:]
    if span.flow_ls < norm().small_flow_ls:
        return wide[:1]
    able = [one for one in wide if one.least_slope <= one.most_slope] or wide[-1:]
    flattest = min(range(len(able)), key=lambda size: able[size].least_slope)
    steepest = max(span.ground[0][1] - span.ground[-1][1], 0) / span.length_m + STEEPEST_EXTRA
    return [*(one for one in able[:flattest] if one.least_slope <= steepest), able[flattest]]


def _best(arrivals: Iterable[Arrival]) -> list[Arrival]:
    """The arrivals that no other beats in cost, size and height. If many, they are thinned by
    height.
    """
    ranked, step_m = sorted(arrivals, key=lambda one: one.cost), HEIGHT_STEP_M
    while True:
        kept: list[Arrival] = []
        for one in ranked:
            if not any(
                other.dn_mm <= one.dn_mm and other.crown_m + step_m >= one.crown_m for other in kept
            ):
                kept.append(one)
        if len(kept) <= MOST_KEPT * min(len({one.dn_mm for one in kept}), 4) or step_m > 10:
            return kept
        ranked, step_m = kept, 2 * step_m
