"""Why a pipe has its size, in words."""

import numpy as np

from ...base.language import tr
from ...columns import Pipes


def _reason(pipes: Pipes, row: int) -> str:
    if pipes.is_device[row]:
        return tr("It is a pump or a valve, and is not sized by its flow.")
    if pipes.sized_by[row] == "neighbours":
        return tr("It is in the ground, and its size is guessed from its neighbours.")
    if pipes.is_existing[row]:
        return tr("It is in the ground, and stays as it is.")
    if pipes.locked[row] == 1 or pipes.is_own("dn_mm")[row]:
        return tr("You gave it this size, and a design keeps it.")
    return {
        "trial": tr("It is not designed yet. This is a trial size for its flow."),
        "flow": tr(
            "The last design chose it for its flow in the peak hour, and no case needed more."
        ),
        "loop": tr("It backs up a larger main in its loop, and may not be much smaller than that."),
        "peak": tr("It was enlarged to keep the heads or the velocity in the peak hour."),
        "fire": tr("It was enlarged to keep the heads or the velocity in a fire."),
        "failure": tr("It was enlarged to take over when another pipe bursts."),
        "step": tr("It was enlarged so that it is no smaller than a pipe that it feeds."),
        "range": tr("It was rounded up, so that the design uses few sizes."),
        "cost": tr("The search for the cheapest sizes chose it."),
    }.get(pipes.sized_by[row], tr("An earlier run chose it."))


def size_lines(pipes: Pipes, row: int) -> list[str]:
    values = {
        name: getattr(pipes, name)[row] for name in ("length_m", "inner_mm", "v_ms", "loss_m")
    }
    lines = [_reason(pipes, row)]
    if not np.isnan(pipes.v_ms[row] + pipes.inner_mm[row]):
        text = tr(
            "In the peak hour: {flow_ls:.2f} l/s at {v_ms:.2f} m/s in a bore of {inner_mm:.1f} mm, "
            "losing {loss_m:.2f} m over {length_m:.0f} m.",
            flow_ls=abs(pipes.flow_ls[row]),
            **values,
        )
        lines.append(text)
    if not np.isnan(pipes.most_m[row] + pipes.pn_bar[row]):
        values = {"most_m": pipes.most_m[row], "pn_bar": pipes.pn_bar[row]}
        lines.append(
            tr("Its greatest head is {most_m:.1f} m, in a class of {pn_bar:g} bar.", **values)
        )
    return lines
