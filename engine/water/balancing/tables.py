"""A balance's working as its two tables."""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...columns import BalanceRounds, LoopOutlines
from ...plan.loops import nodes_along, signs_of
from ..network.pipe_properties import reference_resistance
from .rounds import Round, Working


def loop_names(rows: Any) -> str:
    return ", ".join(str(row + 1) for row in rows)


def loops_table(working: Working) -> LoopOutlines:
    network, walks = working.supply.network, working.loops.walks
    return LoopOutlines(
        geometry=working.loops.shapes,
        id=np.array([str(row + 1) for row in range(len(walks))], object),
        nodes=np.array(
            ["-".join(network.nodes.id[nodes_along(network, walk)]) for walk in walks], object
        ),
        length_m=abs(working.system.loops) @ network.pipes.length_m[working.supply.pipes],
        first_dh_m=working.rounds[0].state.misclosure_m,
        dh_m=working.last.state.misclosure_m,
    )


def rounds_table(working: Working, rounds: list[Round] | None = None) -> BalanceRounds:
    """A row for each pipe of each loop in each round; then the pipes outside loops, once."""
    supply = working.supply
    pipes = supply.network.pipes.take(supply.pipes)
    loop, steps = working.loops.steps()
    in_loops = np.searchsorted(supply.pipes, steps // 2)
    branches = np.setdiff1d(np.arange(len(pipes)), in_loops)

    reference_s, section_m2 = reference_resistance(pipes) / pipes.lines**2, pipes.section_m2
    counted_m = np.where(pipes.is_device, np.nan, pipes.length_m * pipes.loss_k)

    def block(one: Round, rows: Any, signs: Floats) -> dict[str, Any]:
        flow_m3s, loss_m = one.state.flow_m3s[rows], one.state.loss_m[rows]
        moving = np.abs(flow_m3s) >= 5e-6  # k grows without bound as the flow dies away
        resistance = np.abs(loss_m) / np.where(moving, flow_m3s, np.nan) ** 2
        return {
            "round": np.full(len(rows), one.number),
            "pipe": pipes.id[rows],
            "length_m": pipes.length_m[rows],
            "dn_mm": pipes.dn_mm[rows],
            "a_s2m6": (reference_s / counted_m)[rows],
            "flow_ls": signs * flow_m3s * 1000,
            "v_ms": np.abs(flow_m3s) / section_m2[rows],
            "k": resistance / reference_s[rows],
            "s": resistance / 1e6,
            "i_1000": 1000 * np.abs(loss_m) / counted_m[rows],
            "loss_m": signs * loss_m,
            "sq": one.state.loss_per_flow[rows] / 1000,
        }

    blocks = []
    for one in working.rounds if rounds is None else rounds:
        values = block(one, in_loops, signs_of(steps))
        values |= {"loop": (loop + 1).astype(str), "dh_m": one.state.misclosure_m[loop]}
        if one.correction is not None:
            per_loop_ls = one.correction.per_loop_m3s * 1000
            values["loop_dq_ls"] = per_loop_ls[loop]
            values["dq_ls"] = signs_of(steps) * (working.system.loops.T @ per_loop_ls)[in_loops]
            values["contour"] = np.full(len(loop), loop_names(one.correction.contour), object)
        blocks.append(BalanceRounds(geometry=np.full(len(loop), None), **values))
    along_pipes = block(working.last, branches, np.ones(len(branches)))
    blocks.append(BalanceRounds(geometry=np.full(len(branches), None), **along_pipes))
    return BalanceRounds.joined(blocks)
