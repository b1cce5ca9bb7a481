"""The note's map of one tree of a sewer."""

import numpy as np

from ...base.language import fill, tr
from ...base.palette import PART_TINTS, SEWER_BROWN
from ...columns import QuarterParts
from ...sewer.network import Sewer
from .maps import PartMap
from .sheet import RED, Sheet


def sewer_map(sewer: Sewer, part: int, parts: QuarterParts | None) -> Sheet:
    if parts is not None:
        reaches = set(sewer.pipes.reach[sewer.part[sewer.start] == part])
        parts = parts.take(np.array([one in reaches for one in parts.reach], bool))
    plan = PartMap(sewer, part, None if parts is None else parts.geometry)
    if parts is not None:
        plan.fill_areas(plan.on_page(parts.geometry), [PART_TINTS[int(one)] for one in parts.tint])
    plan.draw_network(SEWER_BROWN)
    plan.draw_arrows(SEWER_BROWN)
    nodes = plan.nodes
    plan.mark_pipes(plan.pipes.pressure == 1, tr("Pressure main"), RED, 1.2)
    plan.mark_pipes(
        plan.pipes.is_existing & (plan.pipes.spare_ls < -0.005),
        tr("Over its greatest fill"),
        "#7b1040",
        2.4,
    )
    plan.mark_nodes(nodes.kind == "drop", tr("Drop"), "v", 3.5, "#f0a04b")
    plan.mark_nodes(nodes.kind == "lift", tr("Lift station"), "^", 6, RED)
    plan.mark_nodes(nodes.kind == "outfall", tr("Outfall"), "s", 6.5, SEWER_BROWN)
    plan.add_legend()
    depths = zip(nodes.id, nodes.depth_m, strict=True)
    plan.label_nodes([fill("{name}\n{m:.2f}", name=name, m=depth_m) for name, depth_m in depths])
    return plan.sheet
