"""Head loss against flow for a set of links, as a sum of terms.

Arrays have a row for each link and a column for each case. A term's values may have one column,
which then serves every case.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import Floats, Ints

# Flow -> loss in metres, signed like the flow, and its derivative by the flow.
LossCurves = Callable[[Floats], tuple[Floats, Floats]]
Formula = Callable[..., tuple[Floats, Floats]]  # the same, from the flow and a term's values


@dataclass(frozen=True)
class Term:
    rows: Ints  # ascending
    formula: Formula
    values: tuple[Floats, ...]


def term(rows: Ints, formula: Formula, *values: Floats | float) -> Term:
    """Each value is one number, one for each row, or one for each row and case."""
    arrays = (np.full(len(rows), one) if np.ndim(one) == 0 else np.asarray(one) for one in values)
    return Term(rows, formula, tuple(one[:, None] if one.ndim == 1 else one for one in arrays))


class Curves:
    def __init__(self, count: int, terms: Sequence[Term]) -> None:
        self.count = count
        self.terms = sorted((one for one in terms if len(one.rows)), key=lambda one: -len(one.rows))

    def __call__(self, flow_m3s: Floats) -> tuple[Floats, Floats]:
        flow = flow_m3s[:, None] if flow_m3s.ndim == 1 else flow_m3s
        others = self.terms
        if others and len(others[0].rows) == self.count:
            first, *others = others
            loss_m, gradient = first.formula(flow, *first.values)
        else:
            loss_m, gradient = np.zeros(flow.shape), np.zeros(flow.shape)
        for one in others:
            more_m, steeper = one.formula(flow[one.rows], *one.values)
            loss_m[one.rows] += more_m
            gradient[one.rows] += steeper
        return loss_m.reshape(flow_m3s.shape), gradient.reshape(flow_m3s.shape)

    def take(self, rows: Ints) -> "Curves":
        terms = []
        for one in self.terms:
            place = np.full(self.count, -1)
            place[one.rows] = np.arange(len(one.rows))
            place = place[rows]
            kept = np.flatnonzero(place >= 0)
            values = tuple(value.take(place[kept], axis=0) for value in one.values)
            terms.append(Term(kept, one.formula, values))
        return Curves(len(rows), terms)

    def with_links(self, rows: Ints, others: "Curves") -> "Curves":
        """These rows, in ascending order, follow the other curves instead."""
        terms = [Term(rows[one.rows], one.formula, one.values) for one in others.terms]
        stays = np.ones(self.count, bool)
        stays[rows] = False
        for one in self.terms:
            kept = np.flatnonzero(stays[one.rows])
            values = tuple(value.take(kept, axis=0) for value in one.values)
            terms.append(Term(one.rows[kept], one.formula, values))
        return Curves(self.count, terms)

    def of_cases(self, cases: Ints) -> "Curves":
        return Curves(
            self.count,
            [
                Term(one.rows, one.formula, tuple(of_cases(value, cases) for value in one.values))
                for one in self.terms
            ],
        )

    def with_flows_times(self, factor: Floats) -> "Curves":
        """Each link loses what it would at this multiple of its flow; links by cases."""
        terms = [
            one
            if (factor[one.rows] == 1).all()
            else Term(one.rows, partial(_at_multiple, one.formula), (factor[one.rows], *one.values))
            for one in self.terms
        ]
        return Curves(self.count, terms)


def _at_multiple(
    formula: Formula, flow: Floats, factor: Floats, *values: Floats
) -> tuple[Floats, Floats]:
    loss_m, gradient = formula(flow * factor, *values)
    return loss_m, gradient * factor


def of_cases(values: Floats, cases: Ints) -> Floats:
    """The columns of the chosen cases. A single column serves them all."""
    return values if values.shape[1] == 1 else values.take(cases, axis=1)


def power_law(
    flow: Floats, factor: Floats, exponent: Floats | float, creeping: Floats
) -> tuple[Floats, Floats]:
    """The loss h = factor × q^exponent, and its derivative.

    Below the flow `creeping` it is linear, so that a still link keeps a finite conductance.
    """
    size = np.abs(flow)
    moving = size > creeping
    per_flow = np.maximum(size, creeping, out=size) ** (exponent - 1)
    per_flow *= factor
    return per_flow * flow, per_flow * (1 + (exponent - 1) * moving)


def tabulated(rows: Ints, tables: Sequence[Floats]) -> Term:
    """A loss that is interpolated between points of flow and loss, and extended beyond them."""
    longest = max(map(len, tables), default=2)
    starts = np.full((len(tables), longest - 1, 3), np.inf)  # flow, loss and gradient
    for place, points in enumerate(tables):
        steps = np.diff(points, axis=0)
        starts[place, : len(steps)] = np.column_stack([points[:-1], steps[:, 1] / steps[:, 0]])
    return term(rows, partial(_from_table, starts), np.arange(len(tables)) * 1.0)


def _from_table(starts: Floats, flow: Floats, table: Floats) -> tuple[Floats, Floats]:
    which = table.astype(int)
    stretch = (flow[:, :, None] > starts[which, 1:, 0]).sum(axis=2)
    from_flow, from_loss, gradient = np.moveaxis(starts[which, stretch], 2, 0)
    return from_loss + gradient * (flow - from_flow), gradient
