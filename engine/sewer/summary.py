"""A sewer's results in a few lines."""

import numpy as np

from ..base.language import tr
from .design import SewerDesign
from .flows import at_outfalls_ls
from .limits import least_sizes_mm
from .network import Sewer

LEAST_SAVING = 0.0005  # that shows in one decimal of a percentage


def flow_lines(sewer: Sewer) -> list[str]:
    mean_ls, _, flow_ls = at_outfalls_ls(sewer)
    return [
        tr(
            "Sewer: {reaches:# reach|# reaches}, {km:.2f} km, {outfalls:# outfall|# outfalls}",
            reaches=sewer.heads_reach.sum(),
            km=sewer.pipes.length_m.sum() / 1000,
            outfalls=sewer.is_root.sum(),
        ),
        tr(
            "At the outfalls: mean flow {mean_ls:.2f} l/s, design flow {flow_ls:.2f} l/s",
            mean_ls=mean_ls,
            flow_ls=flow_ls,
        ),
    ]


def design_lines(design: SewerDesign) -> list[str]:
    pipes, nodes = design.sewer.pipes, design.sewer.nodes
    lines = [
        *flow_lines(design.sewer),
        balance_line(design),
        tr(
            "Sizes: {least:g} to {most:g} mm; greatest depth {depth_m:.2f} m; digging "
            "{dig_m3:.0f} m³",
            least=pipes.dn_mm.min(),
            most=pipes.dn_mm.max(),
            depth_m=nodes.depth_m.max(),
            dig_m3=pipes.dig_m3.sum(),
        ),
        tr(
            "Manholes: {manholes}, of which {drops} with a drop; lift stations: {lifts}",
            manholes=np.isin(nodes.kind.astype(str), ["manhole", "drop"]).sum(),
            drops=(nodes.kind == "drop").sum(),
            lifts=len(design.result.stations),
        ),
    ]
    if pipes.is_existing.any():
        old_km, new_km = (
            pipes.length_m[pipes.is_existing == old].sum() / 1000 for old in (True, False)
        )
        lines.insert(
            1, tr("Existing: {old_km:.2f} km; new: {new_km:.2f} km", old_km=old_km, new_km=new_km)
        )
    if design.textbook_cost and design.cost < (1 - LEAST_SAVING) * design.textbook_cost:
        saving = 100 * (1 - design.cost / design.textbook_cost)
        text = tr(
            "Cost: {cost:.0f}, which is {percent:.1f} % less than by the textbook's rule",
            cost=design.cost,
            percent=saving,
        )
        return [*lines, text]
    return [*lines, tr("Cost: {cost:.0f}", cost=design.cost)]


def balance_line(design: SewerDesign) -> str:
    return tr(
        "Sewage before peaking: {put_in_ls:.2f} l/s is put in, and {out_ls:.2f} l/s leaves",
        put_in_ls=design.balance.put_in_ls,
        out_ls=design.balance.out_ls,
    )


def rules_case() -> str:
    return tr("The norm's rules: {verdict}", verdict="").rstrip(": ")


def rules_line(design: SewerDesign) -> str:
    word = tr("pass") if design.is_checked else tr("not checked")
    return tr("The norm's rules: {verdict}", verdict=word if design.passes else tr("FAIL"))


def size_lines(sewer: Sewer, row: int, is_stated: bool) -> list[str]:
    """Why a pipe has its size, and how it then runs."""
    pipes = sewer.pipes
    above_mm = pipes.dn_mm[(sewer.end == sewer.start[row]) & ~sewer.is_pumped].max(initial=0)
    if pipes.is_existing[row]:
        reason = tr("It is in the ground, and stays as it is.")
    elif is_stated:
        reason = tr("You gave it this size, and a design keeps it.")
    elif sewer.is_pumped[row]:
        reason = tr("It is a pressure main, sized for the velocity that keeps it clean.")
    elif pipes.dn_mm[row] <= least_sizes_mm(sewer)[row]:
        reason = tr("It has the least size that the norm allows.")
    elif pipes.dn_mm[row] <= above_mm:
        reason = tr("It may not be smaller than the pipe above it.")
    else:
        reason = tr("A smaller pipe would be too full, or would lie steeper and cost more to dig.")
    names = ("flow_ls", "v_ms", "fill", "slope", "dep_up_m", "dep_dn_m")
    figures = tr(
        "It carries {flow_ls:.2f} l/s at {v_ms:.2f} m/s, filled to {fill:.2f}, at a slope of "
        "{slope:.4f} and {dep_up_m:.2f} to {dep_dn_m:.2f} m deep.",
        **{name: getattr(pipes, name)[row] for name in names},
    )
    return [reason, *[figures] * (not np.isnan(pipes.slope[row]))]
