"""The linear programme of sizes: exact for given flows, and first-order in a change of them.

Each pipe is shared among some sizes. Its loss is their losses in those shares, plus its gradient
times the change of its flow. With whole shares it is a mixed-integer programme.

    minimise    Σ price × share + the cost of the head added at free sources
    subject to  Σ shares = 1 in each pipe, fall of head = loss along each pipe, continuity at each
                node, and each node's head within its limits
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, sparse

from ...base.arrays import Bools, Floats, Ints
from ...base.integer_programs import milp
from ...base.units import area_m2
from ...hydraulics.control_links import FREE, HOLDING
from .problem import Candidate, HeadConstraints, SizingProblem

SLOWEST_MS = 0.3  # a still pipe's flow may change as if it ran at this
FAULT_PRICE = 1.0  # of a metre of missing head, against the price of the design in hand
HUGE_LOSS_M = 1e4
NEGLIGIBLE_M = 1e-6
GAP, MOST_NODES = 2e-4, 150


@dataclass(frozen=True)
class AllowedChange:
    """The sizes and the changes of flow that one programme may choose."""

    allowed: Bools  # pipes by sizes
    flow_share: float  # of each pipe's flow
    whole: bool = False
    flow_m3s: Floats | None = None  # in place of the design's own
    loose: Bools | None = None  # pipes whose loss need not match the heads at their ends


def proposed(
    problem: SizingProblem, design: Candidate, freedom: AllowedChange, seconds: float
) -> tuple[Floats, float] | None:
    """The sizes that the programme chooses, and what it expects them to cost."""
    model, options = design.base.model, problem.options
    pipes, nodes = len(model.start), len(model.is_known)
    own_flows = freedom.flow_m3s is None
    flow_m3s = design.base.flows.flow_m3s[:, 0] if freedom.flow_m3s is None else freedom.flow_m3s
    loss_m, gradient = problem.losses_m(flow_m3s)
    needed_m2 = design.fastest_m3s if own_flows else np.abs(flow_m3s) / problem.limit_ms
    line_m2 = (needed_m2 / model.pipes.lines)[:, None]
    fits = (area_m2(options.inner_mm / 1000) >= line_m2) & (np.abs(loss_m) < HUGE_LOSS_M)
    allowed = freedom.allowed & (fits | ~options.is_free[:, None])
    stuck = np.flatnonzero(~allowed.any(axis=1))
    allowed[stuck, np.minimum((~fits[stuck]).sum(axis=1), options.largest[stuck])] = True
    pipe, size_index = np.nonzero(allowed)

    # The columns: shares, changes of flow in l/s, heads, the parts' lifts, and the head missing.
    change, head, lift, missing = np.cumsum([len(pipe), pipes, nodes, len(problem.free_sources)])
    lift_of = np.full(nodes, -1)
    for place, source in enumerate(problem.free_sources):
        lift_of[design.base.network.part == design.base.network.part[source]] = lift + place
    rows, every, shares = _Rows(missing + 1), np.arange(pipes), np.arange(len(pipe))
    reach_ls = (
        1000
        * freedom.flow_share
        * (np.abs(flow_m3s) + SLOWEST_MS * np.nan_to_num(model.pipes.section_m2))
    )
    slope = (
        np.maximum(
            problem.between(gradient, design.size_index),
            problem.between(problem.losses_m(reach_ls / 2000)[1], design.size_index),
        )
        / 1000
    )
    least_m, most_m, head_bounds = _control_bounds(problem, design, reach_ls)
    if freedom.loose is not None:
        least_m[freedom.loose], most_m[freedom.loose] = -np.inf, np.inf

    rows.add(np.ones(pipes), np.ones(pipes), (pipe, shares, 1.0))
    ends = (every, head + model.start, 1.0), (every, head + model.end, -1.0)
    rows.add(
        least_m,
        most_m,
        *ends,
        (pipe, shares, -loss_m[pipe, size_index]),
        (every, change + every, -slope),
    )
    is_open = np.where(model.is_known, np.inf, 0)
    rows.add(
        -is_open, is_open, (model.start, change + every, 1.0), (model.end, change + every, -1.0)
    )
    # Heads are those with the sources where they stand now, so a lift is added to them here.
    node, lifted = np.arange(nodes), np.flatnonzero(lift_of >= 0)
    for side, limit_m in ((1.0, problem.wanted_m), (-1.0, problem.highest_m)):
        least = np.nan_to_num(side * limit_m, nan=-np.inf, neginf=-np.inf)
        terms = (
            (node, head + node, side),
            (lifted, lift_of[lifted], side),
            (node, missing + 0 * node, 1.0),
        )
        rows.add(least, np.full(nodes, np.inf), *terms)
    for cut in problem.cuts(design):
        _add_cut(rows, cut, pipe, size_index, lift_of, missing)

    scale = abs(design.cost) / 1e4 or 1.0
    free = np.full(len(problem.free_sources), np.inf)
    prices = [
        problem.price[pipe, size_index],
        np.zeros(pipes + nodes),
        problem.metre_cost[problem.free_sources],
    ]
    found = milp(
        np.concatenate([*prices, [FAULT_PRICE * 1e4 * scale]]) / scale,
        constraints=rows.constraint(),
        integrality=(np.arange(missing + 1) < change) * freedom.whole,
        bounds=optimize.Bounds(
            np.concatenate([np.zeros(change), -reach_ls, head_bounds[0], -free, [0]]),
            np.concatenate([np.ones(change), reach_ls, head_bounds[1], free, [np.inf]]),
        ),
        options={"time_limit": max(seconds, 0.01), "mip_rel_gap": GAP, "node_limit": MOST_NODES},
    )
    if found.x is None:
        return None
    chosen = np.bincount(pipe, found.x[:change] * size_index, pipes)
    near_whole = freedom.whole | (np.abs(chosen - chosen.round()) < 1e-6)
    return np.clip(
        np.where(near_whole, chosen.round(), chosen), 0, options.largest
    ), found.fun * scale


def _control_bounds(
    problem: SizingProblem, design: Candidate, reach_ls: Floats
) -> tuple[Floats, Floats, Floats]:
    """Bounds each link's spare head, and the heads. Pumps and valves keep their states."""
    model, flows = design.base.model, design.base.flows
    controls, state = model.controls, flows.solution.state[: len(model.controls.links), 0]
    least_m, most_m = np.zeros((2, len(model.start)))
    most_m[controls.links[state != FREE]] = np.inf
    stopped = controls.links[(state != FREE) & (state != HOLDING)]
    least_m[stopped], reach_ls[stopped] = -np.inf, 0
    known_m = np.where(model.is_known, flows.head_m[:, 0], np.nan)
    holding = state == HOLDING
    held = np.where(controls.side > 0, model.end[controls.links], model.start[controls.links])
    known_m[held[holding]] = controls.head_m[holding]
    is_free = np.isnan(known_m)
    return least_m, most_m, np.where(is_free, [[-np.inf], [np.inf]], known_m)


def _add_cut(
    rows: "_Rows", cut: HeadConstraints, pipe: Ints, size_index: Ints, lift_of: Ints, missing: int
) -> None:
    gain_m, own = cut.gain_m[:, pipe, size_index], np.arange(len(cut.node))
    row, share = np.nonzero(np.abs(gain_m) > NEGLIGIBLE_M)
    lifted = own[lift_of[cut.node] >= 0]
    terms = (row, share, gain_m[row, share]), (lifted, lift_of[cut.node[lifted]], 1.0)
    rows.add(-cut.margin_m, np.full(len(own), np.inf), *terms, (own, missing + 0 * own, 1.0))


class _Rows:
    def __init__(self, columns: int) -> None:
        self._columns, self._count = columns, 0
        self._terms: list[tuple[Ints, Ints, Floats]] = []
        self._bounds: list[tuple[Floats, Floats]] = []

    def add(self, least: Floats, most: Floats, *terms: tuple[Ints, Ints, Floats | float]) -> None:
        """Each term is rows within this block, columns, and values."""
        for row, column, values in terms:
            self._terms.append((self._count + row, column, values + np.zeros(len(row))))
        self._bounds.append((least, most))
        self._count += len(least)

    def constraint(self) -> Any:
        row, column, values = map(np.concatenate, zip(*self._terms, strict=True))
        least, most = map(np.concatenate, zip(*self._bounds, strict=True))
        binds = np.isfinite(least) | np.isfinite(most)
        number, kept = (np.cumsum(binds) - 1).astype(np.int32), binds[row]
        places = number[row[kept]], column[kept].astype(np.int32)
        matrix = sparse.csc_matrix((values[kept], places), shape=(binds.sum(), self._columns))
        return optimize.LinearConstraint(matrix, least[binds], most[binds])
