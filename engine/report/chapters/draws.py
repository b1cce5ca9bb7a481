"""The chapter on path draws and node draws."""

from collections.abc import Iterator

import numpy as np

from ...base.language import tr
from ...plan.network import Network
from ...water.allocation.node_draws import Allocation
from ...water.design import Design
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of, sum_text
from .parts import in_users_order

MOST_QUARTERS_NAMED = 14


def draws_chapter(design: Design) -> Chapter:
    network, nodes = design.network, in_users_order(design.network.nodes)
    blocks: list[Block] = []
    if not np.isnan(network.pipes.path_ls).all():
        blocks += [*_path_draws(design), *_node_example(network)]
    else:
        blocks.append(Text(tr("The nodes' draws are given.")))
    parts = [
        name for name in ("spread_ls", "conc_ls", "large_ls") if np.nansum(getattr(nodes, name))
    ]
    fields = [field_of(nodes, name) for name in ("id", *parts, "demand_ls")]
    blocks.append(Grid(tr("Node draws"), fields).with_totals(*range(1, len(fields))))
    return Chapter(tr("Path and node draws"), blocks)


def _symbols() -> str:
    return tr(
        "q_{{spread}} – demand spread along the pipes, l/s; q – design flow, l/s; q_{{conc}} – "
        "concentrated draws, l/s; q_{{unit}} – unit draw, l/(s·m); l_{{eff}} – effective length of "
        "a pipe, m; l – length of a pipe, m; n – its built-up sides; q_{{path}} – path draw, l/s; "
        "q_{{node}} – node draw, l/s"
    )


def _path_draws(design: Design) -> Iterator[Block]:
    pipes, nodes, method = (
        in_users_order(design.network.pipes),
        design.network.nodes,
        design.rules.allocation.allocation,
    )
    spread_ls = float(np.nansum(pipes.path_ls))
    concentrated_ls = np.nansum(nodes.conc_ls) + np.nansum(nodes.large_ls)
    values = {"total": spread_ls + concentrated_ls, "conc": concentrated_ls, "spread": spread_ls}
    line = tr(
        "q_{{spread}} = q − q_{{conc}} = {total:.2f} − {conc:.2f} = {spread:.2f} l/s", **values
    )
    yield Formula(tr("The demand that is spread along the pipes:"), [line], _symbols())
    if method is not Allocation.LENGTH:
        if method is Allocation.AREA:
            yield Text(tr("Each bit of a quarter gives its share of that to the nearest pipe."))
        else:
            yield Text(tr("Each building gives its share of that to the nearest pipe."))
        fields = [field_of(pipes, name) for name in ("id", "length_m", "path_ls")]
        yield Grid(tr("Path draws"), fields).with_totals(1, 2)
        return

    effective_m = np.nan_to_num(pipes.length_m * pipes.sides / 2)
    unit_ls = pipes.path_ls / np.where(effective_m > 0, effective_m, np.nan)
    units = unit_ls[~np.isnan(unit_ls)]
    if len(units) and np.allclose(units, spread_ls / effective_m.sum(), rtol=1e-6, atol=0):
        values |= {"length": effective_m.sum(), "unit": units[0]}
        line = tr(
            "q_{{unit}} = q_{{spread}} / Σl_{{eff}} = {spread:.2f} / {length:.1f} = {unit:.6f} "
            "l/(s·m)",
            **values,
        )
        yield Formula(tr("The unit draw:"), [line], _symbols())
    else:
        yield Text(
            tr(
                "Each district of one density, in each separate part of the network, has its own "
                "unit draw: its share of the spread demand over its effective length. A pipe "
                "between two districts counts in each by its frontage."
            )
        )
        yield from _districts(design, spread_ls)
    if len(units):
        row = int(np.nanargmax(unit_ls * effective_m))
        terms = {"length": pipes.length_m[row], "sides": pipes.sides[row], "eff": effective_m[row]}
        terms |= {"unit": unit_ls[row], "path": pipes.path_ls[row]}
        yield Formula(
            tr(
                "Effective length and path draw, worked for pipe {name}:",
                name=pipes.id[row],
            ),
            [
                tr("l_{{eff}} = l · n / 2 = {length:.1f} · {sides:g} / 2 = {eff:.1f} m", **terms),
                tr(
                    "q_{{path}} = q_{{unit}} · l_{{eff}} = {unit:.6f} · {eff:.1f} = {path:.2f} l/s",
                    **terms,
                ),
            ],
            _symbols(),
        )
    fields = [field_of(pipes, name) for name in ("id", "length_m", "sides")]
    fields.append(Field(tr("Effective length, m"), effective_m.tolist(), 1))
    fields += [Field(tr("Unit draw, l/(s·m)"), unit_ls.tolist(), 6), field_of(pipes, "path_ls")]
    yield Grid(tr("Path draws"), fields).with_totals(1, 3, 5)


def _districts(design: Design, spread_ls: float) -> Iterator[Block]:
    quarters = design.quarters
    if quarters is None or not design.districts:
        return

    def named(rows: np.ndarray) -> str:
        more = ", …" if len(rows) > MOST_QUARTERS_NAMED else ""
        return ", ".join(quarters.id[rows[:MOST_QUARTERS_NAMED]]) + more

    draws_ls = [one.share * spread_ls for one in design.districts]
    lengths_m = [one.effective_m for one in design.districts]
    units = [
        draw / length if length else None for draw, length in zip(draws_ls, lengths_m, strict=True)
    ]
    fields = [
        Field(tr("Quarters"), [named(one.quarters) for one in design.districts]),
        Field(tr("Spread demand, l/s"), draws_ls, 2),
        Field(tr("Effective length, m"), lengths_m, 1),
        Field(tr("Unit draw, l/(s·m)"), units, 6),
    ]
    yield Grid(tr("Unit draws by district"), fields).with_totals(1, 2)


def _node_example(network: Network) -> Iterator[Block]:
    nodes, path_ls = network.nodes, np.nan_to_num(network.pipes.path_ls)
    by_rule = np.isclose(network.sum_at_nodes(path_ls / 2), nodes.spread_ls) & ~nodes.is_own(
        "demand_ls"
    )
    if nodes.is_own("demand_ls").any():
        yield Text(
            tr("Some nodes have draws of their own; the other nodes' shares keep the total.")
        )
    if by_rule.any():
        row = int(np.where(by_rule, nodes.demand_ls, -1).argmax())
        values = {
            "terms": sum_text(path_ls[(network.start == row) | (network.end == row)].tolist())
        }
        values |= {
            "conc": nodes.demand_ls[row] - nodes.spread_ls[row],
            "draw": nodes.demand_ls[row],
        }
        line = tr(
            "q_{{node}} = Σq_{{path}} / 2 + q_{{conc}} = ({terms}) / 2 + {conc:.2f} = {draw:.2f} "
            "l/s",
            **values,
        )
        yield Formula(
            tr("The node draw, worked for node {name}:", name=nodes.id[row]), [line], _symbols()
        )
