"""The step that finds each reach's mean and design flow."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, or_else, subtree_sums, sum_by
from ..base.journal import Journal, error, warning
from ..base.units import DAY_S, M3H_PER_LS
from ..columns import Consumers, QuarterParts, Quarters, SewerPipes
from ..norms.in_force import norm
from ..plan.drawing_checks import unfed_parts
from ..town.consumers import consumer_draws
from .catchments import parts_of
from .network import Sewer
from .settings import FlowRules
from .splits import carried, first_shares, report_splits, shares_for, sills_m

SAME_LS = 0.005
MOST_SPLIT_ROUNDS = 60

NO_WAY_OUT = error(
    "no_way_out",
    "Node {feature} and the {pipes:# pipe|# pipes} joined to it reach no outfall, so they are "
    "left out with their {mean_ls:.2f} l/s. Join them to the sewer, or give them an outfall.",
)
DEAD_END = error(
    "no_way_out",
    "{mean_ls:.2f} l/s runs into manhole {feature}, and no pipe leaves it. Make its kind "
    "'outfall', or correct the from_node and to_node of its pipes.",
)
NO_FLOW = error(
    "no_flow",
    "No sewage enters the sewer. Give quarters or consumers, or fill own_ls on the pipes, or "
    "conc_ls or peak_ls on the nodes.",
)
OWN_FLOW_KEPT = warning(
    "own_flow_kept",
    "Pipe {feature} keeps its own own_ls of {own_ls:.2f} l/s, in place of the {parts_ls:.2f} l/s "
    "that the quarters give it. Clear own_ls to have that; to add to it, use a node's conc_ls.",
)


@dataclass(frozen=True)
class Inflows:
    """What drains to a sewer, besides the flows that its layers state."""

    quarters: Quarters | None = None
    scale: float = 1.0  # without quarters, of the flows that they gave in an earlier run
    consumers: Consumers = Consumers.from_rows([])
    inlets: Ints | None = None  # each consumer's node; None if the nodes' large_ls stands


@dataclass(frozen=True)
class Drained:
    sewer: Sewer
    inflows: Inflows
    parts: QuarterParts | None
    consumers_ls: Floats  # each one's peak
    put_in_ls: float  # mean flows and peaks together, counted where they are given

    @property
    def quarters(self) -> Quarters | None:
        return self.inflows.quarters


def peaking_factor(mean_ls: Floats) -> Floats:
    table = norm().table("sewer_peaking")
    return np.interp(mean_ls, table.column("mean_ls"), table.column("k_max"))


def find_flows(sewer: Sewer, inflows: Inflows, rules: FlowRules, journal: Journal) -> Drained:
    pipes, nodes, parts, quarters = sewer.pipes, sewer.nodes, None, inflows.quarters
    pipes = pipes.derived("own_ls", pipes.own_ls * inflows.scale, pipes.marked("own_ls"))
    put_in_ls = float(np.nansum(pipes.own_ls))
    if quarters is not None:
        parts, reach = parts_of(sewer, quarters, rules.flows, journal)
        head, count = np.flatnonzero(sewer.heads_reach)[reach], len(pipes)
        parts_ls, own = sum_by(head, parts.mean_ls, count), pipes.is_own("own_ls")
        differs = own & (parts_ls > SAME_LS) & (np.abs(pipes.own_ls - parts_ls) > SAME_LS)
        pipes.report(journal, OWN_FLOW_KEPT, differs, own_ls=pipes.own_ls, parts_ls=parts_ls)
        mean_ls = float(quarters.day_m3.sum()) * 1000 / DAY_S
        put_in_ls = mean_ls * (1 + rules.flows.unaccounted_share)
        put_in_ls += (pipes.own_ls - parts_ls)[own].sum()
        pipes = pipes.derived("own_ls", parts_ls).updated(
            area_ha=sum_by(head, parts.area_ha, count)
        )
    peak_ls = np.zeros(len(inflows.consumers))
    for draw in consumer_draws(inflows.consumers, rules.factories, journal):
        peak_ls[draw.consumer] += draw.peak_m3h / M3H_PER_LS
    if inflows.inlets is None:
        put_in_ls += float(np.nansum(nodes.large_ls))
    elif len(peak_ls) or (nodes.large_ls > 0).any():
        large_ls = sum_by(inflows.inlets, peak_ls, len(nodes))
        nodes = nodes.updated(large_ls=np.where(large_ls > 0, large_ls, 0 * nodes.large_ls))
    put_in_ls += peak_ls.sum() + np.nansum([nodes.conc_ls, nodes.peak_ls])
    sewer = with_flows(sewer.with_pipes(pipes).with_nodes(nodes))
    at_nodes_ls = np.nan_to_num([nodes.conc_ls, nodes.peak_ls, nodes.large_ls]).sum(axis=0)
    at_nodes_ls += sum_by(sewer.start, np.nan_to_num(pipes.own_ls), len(nodes))
    for rows in unfed_parts(sewer):
        values = {"pipes": len(rows) - 1, "mean_ls": at_nodes_ls[rows].sum()}
        if any(values.values()):
            nodes.report(journal, NO_WAY_OUT, rows[-1:], **values)
    nodes.report(journal, DEAD_END, (lost_ls := stuck_ls(sewer)) > 0, mean_ls=lost_ls)
    report_splits(sewer, journal)
    if not sewer.pipes.flow_ls.any():
        journal.add(NO_FLOW)
    return Drained(sewer, inflows, parts, peak_ls, float(put_in_ls))


def at_outfalls_ls(sewer: Sewer) -> tuple[float, float, float]:
    """The mean flow, the peaks and the design flow, with what enters at the outfalls themselves."""
    pipes, nodes = sewer.pipes.take(sewer.is_root[sewer.end]), sewer.nodes.take(sewer.is_root)
    mean_ls, peak_ls = np.nan_to_num(nodes.conc_ls), np.nansum([nodes.peak_ls, nodes.large_ls])
    return (
        float(pipes.mean_ls.sum() + mean_ls.sum()),
        float(pipes.peak_ls.sum() + peak_ls),
        float(sewage_ls(pipes).sum() + mean_ls @ peaking_factor(mean_ls) + peak_ls),
    )


def with_flows(sewer: Sewer) -> Sewer:
    """Adds up the flows downstream, as in the practicum.

    mean   = own + side + transit + concentrated
    design = mean × peaking factor + the flows that are peaks already
    """
    pipes, nodes = sewer.pipes, sewer.nodes
    conc_ls, own_ls = np.nan_to_num(nodes.conc_ls), np.nan_to_num(pipes.own_ls)
    share, peaks_ls = np.ones(len(pipes)), np.nan_to_num(nodes.peak_ls) + nodes.carried_ls
    if sewer.has_splits:
        share, mean_ls, peak_ls = _shared_out(sewer, conc_ls, own_ls, peaks_ls)
    else:
        mean_ls = accumulated(sewer, own_ls + conc_ls[sewer.start])
        peak_ls = accumulated(sewer, peaks_ls[sewer.start])
    k_max = peaking_factor(mean_ls)
    flow_ls = mean_ls * k_max + peak_ls
    transit_ls = share * np.append(mean_ls, 0)[sewer.main_entering(flow_ls)]
    pipes = pipes.derived("share", np.where(sewer.at_split, share.round(6), np.nan))
    return sewer.with_pipes(
        pipes.updated(
            side_ls=share * sum_by(sewer.end, mean_ls, len(nodes))[sewer.start] - transit_ls,
            transit_ls=transit_ls,
            conc_ls=share * conc_ls[sewer.start],
            mean_ls=mean_ls,
            k_max=k_max,
            peak_ls=peak_ls,
            pumps_ls=0.0,
            flow_ls=flow_ls,
        )
    )


def sewage_ls(pipes: SewerPipes) -> Floats:
    """The design flow without what the pumps add."""
    return pipes.mean_ls * pipes.k_max + pipes.peak_ls


def passed_on(sewer: Sewer, own: Floats) -> Floats:
    """Each pipe's own value, and its share of those of the pipes above it."""
    if not sewer.has_splits:
        return accumulated(sewer, own)
    return carried(sewer, or_else(sewer.pipes.share, 1), np.zeros(len(sewer.nodes)), own)


def with_rain(sewer: Sewer, daily_rain_mm: float) -> Sewer:
    """The rain and ground water that leak into the gravity pipes (as quoted from SP 32, 5.1.10).

    inflow = a × length in km × √(greatest rain in a day, in mm), with a by the sewer's age
    """
    pipes = sewer.pipes
    factor = np.where(pipes.is_existing, norm().old_inflow, norm().new_inflow)
    factor *= ~(pipes.is_device | sewer.is_pumped)
    rain_ls = passed_on(sewer, factor * pipes.length_m / 1000 * daily_rain_mm**0.5)
    return sewer.with_pipes(pipes.updated(rain_ls=rain_ls.round(9)))


def _shared_out(
    sewer: Sewer, conc_ls: Floats, own_ls: Floats, peaks_ls: Floats
) -> tuple[Floats, Floats, Floats]:
    """The shares, mean flows and peaks. Each round settles at least the next split downstream."""
    share, sill_m, count = first_shares(sewer), sills_m(sewer), len(conc_ls)
    for _ in range(MOST_SPLIT_ROUNDS):
        mean_ls, peak_ls = (
            carried(sewer, share, conc_ls, own_ls),
            carried(sewer, share, peaks_ls, 0 * own_ls),
        )
        through_ls, used = conc_ls + sum_by(sewer.end, mean_ls, count), share
        flow_ls = (
            through_ls * peaking_factor(through_ls) + peaks_ls + sum_by(sewer.end, peak_ls, count)
        )
        share = shares_for(sewer, sill_m, flow_ls)
        if np.abs(share - used).max() < 1e-7:
            break
    return used, mean_ls, peak_ls


def stuck_ls(sewer: Sewer) -> Floats:
    """At each dead end, the mean flow and the peaks that come to it."""
    pipes, nodes = sewer.pipes, sewer.nodes
    own_ls = np.nan_to_num([nodes.conc_ls, nodes.peak_ls, nodes.large_ls]).sum(axis=0)
    return (
        own_ls + sum_by(sewer.end, pipes.mean_ls + pipes.peak_ls, len(nodes))
    ) * sewer.is_dead_end


def accumulated(sewer: Sewer, own: Floats) -> Floats:
    """Each pipe's own value and those of all the pipes above it."""
    return subtree_sums(own, sewer.next_pipe, far_first=np.arange(len(own)))
