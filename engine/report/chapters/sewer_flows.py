"""The chapters on where a sewer's flows come from, and how they add up."""

from typing import Any

import numpy as np

from ...base.language import tr
from ...base.units import DAY_S
from ...columns import SewerPipes
from ...norms.in_force import norm
from ...sewer.flows import Drained, sewage_ls
from ...sewer.settings import Drainage, FlowRules
from ..document import Block, Chapter, Formula, Grid, Text, field_of

FLOW_COLUMNS = (
    *("reach", "area_ha", "own_ls", "side_ls", "transit_ls", "conc_ls", "mean_ls"),
    *("k_max", "peak_ls", "flow_ls"),
)


def _own_flow_lines(values: dict[str, Any], factor: float) -> list[str]:
    return [
        tr(
            "q_{{0}} = n · P / 86400 = {norm_l:g} · {density:g} / 86400 = {modulus:.3f} l/(s·ha)",
            **values,
        ),
        tr(
            "q_{{own}} = q_{{0}} · F · (1 + u) = {modulus:.3f} · {area_ha:.2f} · {factor:g} = "
            "{mean_ls:.2f} l/s",
            factor=factor,
            **values,
        ),
    ]


def by_own_area(pipes: SewerPipes, rules: FlowRules) -> dict[str, Any] | None:
    """The terms for the largest area, if it and the settings give its reach's flow."""
    row, homes = int(np.nan_to_num(pipes.area_ha).argmax()), rules.homes.quarters
    density = norm().density if homes.density_per_ha is None else homes.density_per_ha
    norm_l = norm().norm if homes.norm_l is None else homes.norm_l
    modulus, area_ha, mean_ls = norm_l * density / DAY_S, pipes.area_ha[row], pipes.own_ls[row]
    if not (
        mean_ls > 0 and np.isclose(modulus * area_ha * (1 + rules.flows.unaccounted_share), mean_ls)
    ):
        return None
    terms = {"density": density, "norm_l": norm_l, "modulus": modulus, "area_ha": area_ha}
    return terms | {"mean_ls": mean_ls, "reach": pipes.reach[row]}


def flows_chapter(drained: Drained, rules: FlowRules) -> Chapter:
    sewer, parts, settings = drained.sewer, drained.parts, rules.flows
    blocks: list[Block] = []
    where = tr(
        "q_{{0}} – runoff modulus, l/(s·ha); n – norm for one person, l/day; P – density, "
        "people/ha; q_{{own}} – a reach's own flow, l/s; F – area, ha; u – unaccounted share; "
        "q_{{mean}} – mean flow, l/s; q_{{side}} – side flow, l/s; q_{{transit}} – transit flow, "
        "l/s; q_{{conc}} – concentrated mean flow, l/s; q – design flow, l/s; K – peaking factor; "
        "q_{{peak}} – flows that are given as peaks, l/s"
    )
    if parts is not None and drained.quarters is not None:
        if settings.drainage is Drainage.ALL_SIDES:
            text = tr("Each part of a quarter drains to its nearest reach.")
        else:
            text = tr("Each quarter drains whole to the lowest reach beside it.")
        row, quarters = parts.area_ha.round(6).argmax(), drained.quarters
        own = int(np.argmax(quarters.id == parts.quarter[row]))
        values = {name: getattr(parts, name)[row] for name in ("modulus", "area_ha", "mean_ls")}
        values |= {"norm_l": quarters.norm_l[own], "density": quarters.density[own]}
        lines = _own_flow_lines(values, 1 + settings.unaccounted_share)
        caption = tr(
            "Runoff modulus and mean flow, worked for the part of "
            "quarter {quarter} that drains to reach {reach}:",
            quarter=parts.quarter[row],
            reach=parts.reach[row],
        )
        names = ("quarter", "reach", "area_ha", "people", "modulus", "mean_ls")
        grid = Grid(tr("Parts of the quarters"), [field_of(parts, name) for name in names])
        blocks += [Text(text), Formula(caption, lines, where), grid.with_totals(2, 3, 5)]
    elif (reach := by_own_area(sewer.pipes, rules)) is not None:
        caption = tr("Runoff modulus and mean flow, worked for reach {reach}:", **reach)
        lines = _own_flow_lines(reach, 1 + settings.unaccounted_share)
        blocks.append(Formula(caption, lines, where))
    adds = (sewer.pipes.own_ls > 0) | (np.diff(sewer.pipes.flow_ls, prepend=0) != 0)
    reaches = sewer.pipes.take((sewer.heads_reach | adds) & sewer.pipe_is_fed)
    last = reaches.flow_ls.argmax()
    values = {name: np.nan_to_num(getattr(reaches, name)[last]) for name in FLOW_COLUMNS[1:]}
    values["flow_ls"] = sewage_ls(reaches)[last]
    worked = Formula(
        tr(
            "A reach takes its own flow at its head. Mean and design flow, worked for reach "
            "{reach}:",
            reach=reaches.reach[last],
        ),
        [
            tr(
                "q_{{mean}} = q_{{own}} + q_{{side}} + q_{{transit}} + q_{{conc}} = "
                "{own_ls:.2f} + {side_ls:.2f} + "
                "{transit_ls:.2f} + {conc_ls:.2f} = {mean_ls:.2f} l/s",
                **values,
            ),
            tr(
                "q = q_{{mean}} · K + q_{{peak}} = {mean_ls:.2f} · {k_max:.3f} + {peak_ls:.2f} = "
                "{flow_ls:.2f} l/s",
                **values,
            ),
        ],
        where,
    )
    shown = (*FLOW_COLUMNS[:-1], *["pumps_ls"] * bool((reaches.pumps_ls > 0).any()), "flow_ls")
    grid = Grid(tr("Flows in the reaches"), [field_of(reaches, name) for name in shown])
    return Chapter(tr("Sewage flows"), [*blocks, worked, grid])
