"""Maps of one part of the network in a fire, and of what each burst would do."""

import numpy as np

from ...base.language import figure, fill, tr
from ...base.palette import FIRE_BREAKS_LS, FIRE_COLOURS
from ...plan.network import Network
from .maps import PartMap
from .sheet import PALE, RED, Sheet


def fire_map(network: Network, part: int) -> Sheet:
    """Fire flows where they were found, and otherwise the free heads in the worst fire."""
    plan = PartMap(network, part)
    plan.draw_network(PALE, 1.4)
    nodes, burning = plan.nodes, plan.nodes.burning_ls > 0
    known = ~np.isnan(nodes.avail_ls)
    level = np.searchsorted(FIRE_BREAKS_LS, nodes.avail_ls, side="right")
    bounds = (0, *FIRE_BREAKS_LS)
    for place, colour in enumerate(FIRE_COLOURS):
        title = tr("from {low:g} l/s", low=bounds[place])
        plan.mark_nodes(known & (level == place), title, "o", 4.2, colour)
    plan.mark_nodes(burning, tr("Fire"), "^", 10, "none", RED)
    plan.add_legend()
    plan.label_nodes(
        [
            fill("{name}\n{m:.2f}", name=name, m=free_m)
            if key or np.isnan(flow_ls)
            else figure(flow_ls, ".0f")
            for name, free_m, flow_ls, key in zip(
                nodes.id, nodes.free_m, nodes.avail_ls, nodes.dictating == 1, strict=True
            )
        ]
    )
    return plan.sheet


def burst_map(network: Network, part: int) -> Sheet:
    plan = PartMap(network, part)
    plan.draw_network(PALE, 0.8)
    pipes = plan.pipes
    fails, cuts = pipes.burst_ok == 0, pipes.cut_ls > 0
    plan.mark_pipes((pipes.burst_ok == 1) & ~cuts, tr("Heads hold"), "#3f7fc4", 1.1)
    plan.mark_pipes(cuts & ~fails & (pipes.cut_ok == 1), tr("Cuts people off"), "#ec7f21", 2.0)
    plan.mark_pipes(~fails & (pipes.cut_ok == 0), tr("Cuts off too much"), "#7b1040", 2.4)
    plan.mark_pipes(fails, tr("Heads fail"), RED, 2.4)
    plan.add_legend()
    plan.label_nodes(list(plan.nodes.id), key_only=True)
    texts = [
        tr("{people:# person|# people}", people=people)
        if cut
        else ""
        if np.isnan(free_m)
        else tr("{free_m:.1f} m", free_m=free_m)
        for cut, people, free_m in zip(cuts, pipes.cut_people, pipes.burst_m, strict=True)
    ]
    plan.label_pipes(texts, [""] * len(texts))
    return plan.sheet
