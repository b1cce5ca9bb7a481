"""The step that finds each reach's mean and design flow."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, subtree_sums, sum_by
from ..columns import Consumers, QuarterParts, Quarters
from ..journal import Journal, error, warning
from ..norms.tables import column
from ..plan.drawing_checks import unfed_parts
from ..plan.nearness import nearest_nodes_to
from ..water.consumers import consumer_draws
from ..water.draws import M3H_PER_LS
from .catchments import parts_of
from .network import Sewer
from .settings import FlowRules

NO_WAY_OUT = error(
    "no_way_out",
    "Node {feature} and the {pipes} pipe(s) joined to it reach no outfall, so they are left out "
    "with their {mean_ls:.2f} l/s of mean flow. Join them to the sewer, or give them an outfall.",
)
NO_FLOW = warning(
    "no_flow",
    "No sewage enters the sewer. Give quarters or consumers, or fill own_ls, conc_ls or peak_ls.",
)


@dataclass(frozen=True)
class Drained:
    sewer: Sewer
    quarters: Quarters | None = None
    parts: QuarterParts | None = None


def peaking_factor(mean_ls: Floats) -> Floats:
    return np.interp(mean_ls, column("sewer_peaking", "mean_ls"), column("sewer_peaking", "k_max"))


def find_flows(
    sewer: Sewer,
    quarters: Quarters | None,
    consumers: Consumers | None,
    rules: FlowRules,
    journal: Journal,
) -> Drained:
    """Without quarters, or without consumers, the flows that an earlier run stored stand."""
    parts = None
    if quarters is not None:
        parts, reach = parts_of(sewer, quarters, rules.flows, journal)
        head, count = np.flatnonzero(sewer.heads_reach)[reach], len(sewer.pipes)
        pipes = sewer.pipes.derived("own_ls", sum_by(head, parts.mean_ls, count))
        sewer = sewer.with_pipes(pipes.updated(area_ha=sum_by(head, parts.area_ha, count)))
    if consumers is not None:
        peak_ls = np.zeros(len(consumers))
        for draw in consumer_draws(consumers, rules.factories, journal):
            peak_ls[draw.consumer] += draw.peak_m3h / M3H_PER_LS
        large_ls = sum_by(nearest_nodes_to(sewer, consumers, journal), peak_ls, len(sewer.nodes))
        sewer = sewer.with_nodes(sewer.nodes.updated(large_ls=large_ls))
    sewer = with_flows(sewer)
    at_nodes_ls = np.nan_to_num([sewer.nodes.conc_ls, sewer.nodes.peak_ls]).sum(axis=0)
    at_nodes_ls += sum_by(sewer.start, np.nan_to_num(sewer.pipes.own_ls), len(sewer.nodes))
    for rows in unfed_parts(sewer):
        values = {"pipes": len(rows) - 1, "mean_ls": at_nodes_ls[rows].sum()}
        if any(values.values()):
            sewer.nodes.report(journal, NO_WAY_OUT, rows[-1:], **values)
    if not sewer.pipes.flow_ls.any():
        journal.add(NO_FLOW)
    return Drained(sewer, quarters, parts)


def with_flows(sewer: Sewer) -> Sewer:
    pipes, nodes = sewer.pipes, sewer.nodes
    conc_ls = np.nan_to_num(nodes.conc_ls)[sewer.start]
    mean_ls = accumulated(sewer, np.nan_to_num(pipes.own_ls) + conc_ls)
    peak_ls = accumulated(sewer, (np.nan_to_num(nodes.peak_ls) + nodes.carried_ls)[sewer.start])
    k_max = peaking_factor(mean_ls)
    flow_ls = mean_ls * k_max + peak_ls
    transit_ls = np.append(mean_ls, 0)[sewer.main_entering(flow_ls)]
    return sewer.with_pipes(
        pipes.updated(
            side_ls=sum_by(sewer.end, mean_ls, len(nodes))[sewer.start] - transit_ls,
            transit_ls=transit_ls,
            conc_ls=conc_ls,
            mean_ls=mean_ls,
            k_max=k_max,
            peak_ls=peak_ls,
            flow_ls=flow_ls,
        )
    )


def accumulated(sewer: Sewer, own: Floats) -> Floats:
    """Each pipe's own value and those of all the pipes above it."""
    return subtree_sums(own, sewer.next_pipe, far_first=np.arange(len(own)))
