"""The step that finds the heads in the hour of least demand."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, or_else
from ...base.journal import Journal, warning
from ...base.language import tr
from ...norms.lookups import beta
from ...plan.network import Network
from ...town.demand import DemandSettings
from ..network.required_heads import HEAD_SLACK_M
from .baseline import Baseline, Case, Verdict

OVER_AT_NIGHT = warning(
    "night_over_limit",
    "At night node {feature} gives {free_m:.2f} m of free head, over the limit of {limit_m:g} m. "
    "It needs a pressure reducer or a lower zone, or less head at night.",
)


@dataclass(frozen=True)
class NightCheck:
    share: float
    limit_m: float
    network: Network
    verdict: Verdict


def least_hour_share(people: float, settings: DemandSettings) -> float:
    """The residents' least hour against their peak hour, by the textbooks' factors.

    K_day.min α_min β_min / (K_day.max α_max β_max)
    """
    least = settings.k_day_min * settings.alpha_min * beta(people, "beta_min")
    return least / (settings.k_day * settings.alpha_max * beta(people, "beta_max"))


def check_night(
    base: Baseline, share: float, limit_m: float, journal: Journal, reported: Floats | float = 0
) -> NightCheck:
    """Solves the hour of least demand, with the sources at their heads and the towers full.

    `reported` is the peak hour's over_m, whose nodes already have their findings.
    """
    nodes, model = base.network.nodes, base.model
    cases = base.at_share(share)
    top_m = np.where(model.is_known & (nodes.kind == "tower"), nodes.head_max, np.nan)
    cases = replace(cases, head_m=or_else(top_m[:, None], cases.head_m))
    network = base.shown(model.solved(cases, journal, base.flows))
    free_m = network.nodes.head_m - or_else(nodes.low_m, nodes.elev_m)  # at the lowest home
    counts = (base.serves | (nodes.demand_ls > 0)) & network.node_is_fed
    over_m = np.where(counts, np.maximum(free_m - limit_m, 0), 0 * free_m)
    is_over = over_m > HEAD_SLACK_M
    nodes.report(
        journal,
        OVER_AT_NIGHT,
        is_over & ~np.greater(reported, HEAD_SLACK_M),
        free_m=free_m,
        limit_m=limit_m,
    )
    row = np.nanargmax(np.where(counts | ~counts.any(), free_m.round(3), np.nan))
    detail = tr(
        "at {percent:.0f} % of the design flow node {node} has the greatest free head, "
        "{free_m:.2f} m; {over}",
        over=tr(
            "{count:# node is|# nodes are} over {limit_m:g} m", count=is_over.sum(), limit_m=limit_m
        )
        if is_over.any()
        else tr("that is within the limit of {limit_m:g} m", limit_m=limit_m),
        percent=100 * share,
        node=nodes.id[row],
        free_m=free_m[row],
    )
    network = network.with_nodes(network.nodes.updated(over_m=over_m, night_m=network.nodes.free_m))
    return NightCheck(share, limit_m, network, Verdict(Case.NIGHT, not is_over.any(), detail))
