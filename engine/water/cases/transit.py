"""The hour in which most water passes through the town to a tower, which is taken as full."""

from dataclasses import dataclass

import numpy as np

from ...base.journal import Journal, error, warning
from ...base.language import tr
from ...plan.network import Network
from ..network.required_heads import HEAD_SLACK_M
from .baseline import SPEED_SLACK_MS, Baseline, Case, Verdict
from .checks import CheckRules

TRANSIT_FAST = error(
    "transit_too_fast",
    "While the tower fills, pipe {feature} runs at {v_ms:.2f} m/s. Make it larger, or pump in "
    "steps.",
)
TRANSIT_OVER = warning(
    "transit_over_limit",
    "While the tower fills, node {feature} has {free_m:.2f} m of free head, over the limit of "
    "{limit_m:g} m. Enlarge the mains to the tower, or pump in steps.",
)


@dataclass(frozen=True)
class Transit:
    hour: int
    network: Network
    verdict: Verdict


def check_transit(
    base: Baseline, tower: int, station: int, rules: CheckRules, journal: Journal
) -> Transit:
    in_part = base.network.part == base.network.part[tower]
    hour, cases = base.in_transit(tower, station)
    network = base.shown(base.model.solved(cases, journal, base.flows))
    pipes, found, limit_m = network.pipes, network.nodes, rules.heads.max_free_m
    v_ms = np.nan_to_num(pipes.v_ms) * ~pipes.is_device * in_part[network.start]
    fast = v_ms > rules.limit_ms + SPEED_SLACK_MS
    over = in_part & base.serves & (found.free_m > limit_m + HEAD_SLACK_M)
    pipes.report(journal, TRANSIT_FAST, fast, v_ms=v_ms)
    found.report(journal, TRANSIT_OVER, over, free_m=found.free_m, limit_m=limit_m)
    detail = tr(
        "from {hour}:00 the tower takes {flow_ls:.2f} l/s and the station needs a head of "
        "{head_m:.2f} m; {count:# node is|# nodes are} over the limit; the greatest velocity is "
        "{v_ms:.2f} m/s",
        hour=hour,
        flow_ls=-found.inflow_ls[tower],
        head_m=found.head_m[station],
        count=over.sum(),
        v_ms=v_ms.max(),
    )
    passes = not (fast.any() or over.any() or (found.excess_m[in_part] < -HEAD_SLACK_M).any())
    found = found.updated(over_m=over * (found.free_m - limit_m))
    return Transit(hour, network.with_nodes(found), Verdict(Case.TRANSIT, passes, detail))
