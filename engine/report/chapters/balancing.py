"""The chapter on balancing, with the tables that each method's textbook prints."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...base.arrays import rows_by_group
from ...base.language import fill, tr
from ...base.table import columns_of
from ...columns import BalanceRounds
from ...water.balancing.rounds import Method, Round, Working
from ...water.balancing.tables import loop_names, loops_table, rounds_table
from ...water.design import Design
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of, sum_text

ROUNDS_PRINTED = 6
LOOPS_WORKED = 4


def balancing_chapter(design: Design) -> Chapter:
    title = tr("Balancing")
    if design.working is None:
        return Chapter(title)
    working = design.working()
    if not len(working.loops):
        title = tr("Flows in the pipes")
        text = tr(
            "The network is branched: each pipe carries the draws of all the nodes beyond it."
        )
        return Chapter(title, [Text(text), _branches(working)])
    blocks: list[Block] = [
        Text(
            tr(
                "Flows meet at every node, and the head losses round every loop must add up to "
                "nothing. Clockwise is positive, and a loop's misclosure is Δh = Σh."
            )
        )
    ]
    if any(shape is None for shape in working.loops.shapes):
        text = tr(
            "A path between two known heads counts as a loop; its Δh is less the fall between them."
        )
        blocks.append(Text(text))
    method = working.settings.method
    if method is Method.NEWTON:
        blocks.append(
            Text(
                tr("Newton's method solves all the equations together. The table shows the result.")
            )
        )
        blocks.append(_state(working, working.last, tr("Flows and losses round the loops")))
    else:
        given = not np.isnan(design.network.pipes.first_ls).all()
        automatic = tr("The first flows are those that pipes of one size would carry.")
        blocks.append(
            Text(tr("The first flows are given, and meet at every node.") if given else automatic)
        )
        blocks.append(_state(working, working.rounds[0], tr("First flows")))
        blocks += _lobachev(working) if method is Method.LOBACHEV else _andriyashev(working)
        blocks.append(
            Text(tr("The accepted misclosure is {m:g} m.", m=working.settings.accepted_m))
        )
        every = rounds_table(working)
        fields = [field_of(every, name) for name in columns_of(BalanceRounds)]
        blocks.append(Grid(tr("All the rounds"), fields, workbook_only=True))
    loops = loops_table(working)
    names = (
        "id",
        "nodes",
        "length_m",
        *(() if method is Method.NEWTON else ("first_dh_m",)),
        "dh_m",
    )
    blocks += [
        Grid(tr("Loops"), [field_of(loops, name) for name in names]),
        Text(_closure(working)),
    ]
    branches = _branches(working)
    return Chapter(title, [*blocks, branches] if len(branches) else blocks)


def _closure(working: Working) -> str:
    worst_m, rounds = working.last.state.worst_m, working.last.number
    if working.settings.method is Method.NEWTON:
        return tr("The greatest misclosure that is left is {worst_m:.3f} m.", worst_m=worst_m)
    return tr(
        "After {rounds:# round|# rounds} of corrections the greatest misclosure is "
        "{worst_m:.3f} m.",
        rounds=rounds,
        worst_m=worst_m,
    )


def _where() -> str:
    return tr(
        "S – resistance of a pipe, m/(l/s)²; A – specific resistance, s²/m⁶; k – correction for "
        "the velocity; l – length of a pipe, m; K_{{loc}} – factor for local losses; h – head "
        "loss in a pipe, m; q – flow in a pipe, l/s; Δq – correction, l/s; Δh – misclosure, m; "
        "p – number of pipes in the contour"
    )


def _symbols() -> dict[str, tuple[str, int]]:
    """Short headings, as the textbooks have them, and decimals."""
    return {
        "length_m": (tr("l, m"), 0),
        "dn_mm": (tr("d, mm"), 0),
        "a_s2m6": (tr("A, s²/m⁶"), 4),
        "dq_ls": (tr("Δq, l/s"), 2),
        "flow_ls": (tr("q, l/s"), 2),
        "v_ms": (tr("v, m/s"), 2),
        "k": ("k", 3),
        "s": (tr("S, m/(l/s)²"), 6),
        "i_1000": ("1000i", 2),
        "loss_m": (tr("h, m"), 3),
        "sq": (tr("Sq, m/(l/s)"), 4),
    }


def _in_loops(working: Working, one: Round) -> BalanceRounds:
    table = rounds_table(working, [one])
    return table.take(table.loop != "")


def _by_loop(title: str, parts: Sequence[tuple[BalanceRounds, Sequence[str], str]]) -> Grid:
    """Columns from several rounds side by side, with a line of sums under each loop."""
    first = parts[0][0]
    loops = rows_by_group(first.loop.astype(int))

    def column(values: Any, sums: Sequence[Any]) -> list[Any]:
        return [
            cell for rows, last in zip(loops, sums, strict=True) for cell in (*values[rows], last)
        ]

    fields = [
        Field(tr("Loop"), column(first.loop, [""] * len(loops))),
        Field(tr("Pipe"), column(first.pipe, ["Σ"] * len(loops))),
    ]
    for table, names, group in parts:
        totals = {
            "loss_m": [table.dh_m[rows[0]] for rows in loops],
            "sq": [table.sq[rows].sum() for rows in loops],
        }
        for name in names:
            heading, decimals = _symbols()[name]
            values = column(getattr(table, name), totals.get(name, [None] * len(loops)))
            fields.append(Field(heading, values, decimals, group))
    sum_rows = np.cumsum([len(rows) + 1 for rows in loops]) - 1
    return Grid(title, fields, frozenset(sum_rows.tolist()))


def _state(working: Working, one: Round, title: str) -> Grid:
    names: Sequence[str] = (
        "length_m",
        "dn_mm",
        "a_s2m6",
        "flow_ls",
        "v_ms",
        "k",
        "s",
        "loss_m",
        "sq",
    )
    if working.settings.method is not Method.LOBACHEV:
        names = ("length_m", "dn_mm", "flow_ls", "v_ms", "i_1000", "loss_m")
    return _by_loop(title, [(_in_loops(working, one), names, "")])


def _branches(working: Working) -> Grid:
    table = rounds_table(working, [])
    names = ("pipe", "length_m", "dn_mm", "flow_ls", "v_ms", "i_1000", "loss_m")
    return Grid(tr("Pipes outside the loops"), [field_of(table, name) for name in names])


def _printed_steps(working: Working) -> list[tuple[Round, Round]]:
    """Each printed correction, with the round that it leads to."""
    pairs = zip(working.rounds[:ROUNDS_PRINTED], working.rounds[1:], strict=False)
    return [(before, after) for before, after in pairs if after.number == before.number + 1]


def _last_round(working: Working, printed: int) -> Iterator[Block]:
    if working.last.number > printed:
        yield _state(working, working.last, tr("After round {number}", number=working.last.number))


def _lobachev(working: Working) -> Iterator[Block]:
    yield Formula(
        tr(
            "Every loop is corrected at once, and a shared pipe takes the corrections of both its "
            "loops. The resistances, losses and corrections are:"
        ),
        [
            fill(tr("S = A · k · l · K_{{loc}} / 10^{{6}}")),
            "h = S · q²",
            "Δq = −Δh / (2 ΣSq)",
        ],
        _where(),
    )
    steps = _printed_steps(working)
    for first in range(0, len(steps), 2):
        parts = []
        for before, after in steps[first : first + 2]:
            table, number = _in_loops(working, before), after.number
            divisor = 2**before.correction.halvings if before.correction else 1
            lines = [
                tr(
                    "Δq_{{{loop}}} = −({dh:.3f}) / (2 · {sq:.4f}) = {dq:.2f} l/s",
                    loop=table.loop[rows[0]],
                    dh=table.dh_m[rows[0]],
                    sq=table.sq[rows].sum(),
                    dq=table.loop_dq_ls[rows[0]] * divisor,
                )
                for rows in rows_by_group(table.loop.astype(int))[:LOOPS_WORKED]
            ]
            group = tr("Round {number}", number=number)
            yield Formula(f"{group}:", lines + ["…"] * (len(working.loops) > LOOPS_WORKED))
            if divisor > 1:
                yield Text(
                    tr("Together those would overshoot, so each is divided by {n}.", n=divisor)
                )
            corrected = _in_loops(working, after).updated(dq_ls=table.dq_ls)
            parts.append((corrected, ("dq_ls", "flow_ls", "loss_m", "sq"), group))
        yield _by_loop(tr("Lobachev-Cross corrections"), parts)
    yield from _last_round(working, len(steps))


def _andriyashev(working: Working) -> Iterator[Block]:
    yield Text(
        tr(
            "Each round corrects one contour of p pipes: the outline of the adjacent loops whose "
            "misclosures have one sign and the largest sum."
        )
    )
    pipes = working.supply.network.pipes.take(working.supply.pipes)
    steps, log = _printed_steps(working), []
    for before in working.rounds[:-1]:
        state, correction = before.state, before.correction
        if correction is None:
            continue
        direction = np.asarray(working.system.loops[correction.contour].sum(axis=0)).ravel()
        rows = np.flatnonzero(direction)
        terms = {
            "number": before.number + 1,
            "loops": loop_names(correction.contour),
            "dh": state.misclosure_m[correction.contour].sum(),
            "p": len(rows),
            "q": np.abs(state.flow_m3s[rows]).sum() * 1000,
            "h": np.abs(state.loss_m[rows]).sum(),
            "dq": correction.per_loop_m3s[correction.contour[0]] * 1000,
        }
        log.append(terms)
        if before.number >= len(steps):
            continue
        signs, after = direction[rows], steps[before.number][1].state
        full_ls = terms["dq"] * 2**correction.halvings
        lines = [
            tr(
                "Δh = {terms} = {dh:.3f} m",
                terms=sum_text(state.misclosure_m[correction.contour].tolist(), ".3f"),
                **terms,
            ),
            tr(
                "Δq = −Δh · Σ|q| / (2 · p · Σ|h|) = −({dh:.3f}) · {q:.2f} / (2 · {p} · {h:.3f}) = "
                "{full:.3f} l/s",
                full=full_ls,
                **terms,
            ),
        ]
        if len(correction.contour) == 1:
            del lines[0]  # a sum of one term
        if correction.halvings:
            lines.append(tr("That would overshoot, so {dq:.3f} l/s is taken.", **terms))
        caption = tr("Round {number}: the contour round loops {loops}", **terms)
        if len(correction.contour) == 1:
            caption = tr("Round {number}: loop {loops}", **terms)
        yield Formula(f"{caption}.", lines, _where())
        fields = [Field(tr("Pipe"), list(pipes.id[rows]))]
        for one, group in ((state, tr("Before")), (after, tr("After"))):
            fields.append(Field(tr("q, l/s"), signs * one.flow_m3s[rows] * 1000, 2, group))
            fields.append(Field(tr("h, m"), signs * one.loss_m[rows], 3, group))
        yield Grid(caption, fields).with_totals(2, 4)
    if log:
        headings = {
            "number": (tr("Round"), 0),
            "loops": (tr("Contour"), None),
            "dh": (tr("Δh, m"), 3),
            "p": ("p", 0),
            "q": (tr("Σ|q|, l/s"), 2),
            "h": (tr("Σ|h|, m"), 3),
            "dq": (tr("Δq, l/s"), 3),
        }
        fields = [
            Field(text, [row[key] for row in log], decimals)
            for key, (text, decimals) in headings.items()
        ]
        yield Grid(tr("Andriyashev's corrections"), fields)
    yield from _last_round(working, 0)
