"""The dead ends that one burst cuts off, each with what would cure it."""

from typing import Any

import numpy as np
import shapely
from scipy.sparse import csgraph

from ...base.arrays import Bools, Ints
from ...base.journal import Journal, warning
from ...plan.drawing_checks import DETOUR_RATIO, WIDEST_SLIP_M
from ...plan.network import Network
from ...plan.rings import NOT_IN_A_LOOP, loop_runs
from .outages import Outages
from .segments import Segments

MOST_CURES = 200

GAP = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:# person|# people} and {flow_ls:.2f} l/s, "
    "whatever its size. Node {cut} stops {gap_m:.1f} m short of pipe {pipe}, and joining them "
    "would close a loop.",
)
CUTS_OFF = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:# person|# people} and {flow_ls:.2f} l/s, "
    "whatever its size. A new pipe from node {cut} to node {fed}, {gap_m:.0f} m apart, would "
    "close a loop.",
)
SOLE_CONDUIT = warning(
    "burst_cuts_off",
    "A burst in pipe {feature} cuts off {people:# person|# people} and {flow_ls:.2f} l/s, "
    "whatever its size. Lay it as two lines (put 2 in 'parallel'), or store water beyond it.",
)
STORE_TOO_SMALL = warning(
    "burst_cuts_off",
    "After a burst in pipe {feature}, {people:# person|# people} and {flow_ls:.2f} l/s depend on "
    "tanks that hold {stored_m3:.0f} m³, and need {needed_m3:.0f} m³ until the repair. Lay it as "
    "two lines (put 2 in 'parallel'), or store more. A tank holds (head_set − head_min) × tank_m2.",
)


def report_dead_ends(segments: Segments, shut: Ints, outages: Outages, journal: Journal) -> None:
    """Reports each dead end once, at the pipe by which it leaves the looped network."""
    base = segments.base
    model, network = base.model, base.network
    in_loop = network.sum_at_nodes((loop_runs(network) != NOT_IN_A_LOOP) * 1.0) > 0
    forward, cuts = base.flows.flow_m3s[shut, 0] > 0, outages.cut_ls > 0
    ends = [model.start[shut], model.end[shut]]
    upstream, downstream = np.where(forward, ends, ends[::-1])
    leaves = in_loop[upstream] | ~np.isin(upstream, downstream[cuts])
    first = np.flatnonzero(cuts & leaves)
    xy, ids, gaps = network.node_xy, network.nodes.id, _gaps(network) if len(first) else []
    zone = network.nodes.p_zone
    for row in first[np.argsort(-outages.cut_ls[first].round(6), kind="stable")][:MOST_CURES]:
        journal.advance()
        is_wet = model.wet_without(segments.shut(shut[[row]]))[:, 0]
        in_part = network.part == network.part[upstream[row]]
        others, cut = np.flatnonzero(is_wet & in_part & in_loop), np.flatnonzero(in_part & ~is_wet)
        others = others[others != upstream[row]]
        problem, values = SOLE_CONDUIT, {}
        if outages.stored_m3[row] < outages.needed_m3[row]:
            problem = STORE_TOO_SMALL
            values = {"stored_m3": outages.stored_m3[row], "needed_m3": outages.needed_m3[row]}
        elif gap := _least_gap(network, gaps, in_part & ~is_wet, is_wet):
            problem, values = GAP, gap
        elif len(others) and len(cut) and not outages.lacks_heads[row]:
            tip = cut[np.hypot(*(xy[cut] - xy[upstream[row]]).T).round(3).argmax()]
            others = others[zone[others] == zone[tip]]  # a pipe between zones would undo them
            gap_m = np.hypot(*(xy[others] - xy[tip]).T).round(3)
            if len(others):
                problem = CUTS_OFF
                values = {"cut": ids[tip], "fed": ids[others[gap_m.argmin()]], "gap_m": gap_m.min()}
        values |= {"people": outages.people[row], "flow_ls": outages.cut_ls[row]}
        network.pipes.report(
            journal, problem, model.supply.pipes[segments.longest[shut[[row]]]], **values
        )


def _gaps(network: Network) -> list[tuple[float, int, int]]:
    """From the least: each tip that stops just short of a pipe which is far by the network."""
    pipes, points = network.pipes, network.nodes.geometry
    tips = np.flatnonzero((network.degree == 1) & ~network.is_source)
    tip, pipe = shapely.STRtree(pipes.geometry).query(
        shapely.buffer(points[tips], WIDEST_SLIP_M, quad_segs=4), "intersects"
    )
    # Zones lie side by side on purpose, and a model's map may be only a diagram.
    tip, pipe = (one[~(pipes.is_tied | pipes.is_device)[pipe]] for one in (tips[tip], pipe))
    is_other = (network.start[pipe] != tip) & (network.end[pipe] != tip)
    graph, found = network.graph(), []
    for node, row in zip(tip[is_other].tolist(), pipe[is_other].tolist(), strict=True):
        gap_m = round(points[node].distance(pipes.geometry[row]), 3)
        way_m = csgraph.dijkstra(graph, False, node, limit=DETOUR_RATIO * max(gap_m, 5))
        if np.isinf(way_m[[network.start[row], network.end[row]]]).all():
            found.append((gap_m, node, row))
    return sorted(found)


def _least_gap(
    network: Network, gaps: list[tuple[float, int, int]], is_cut: Bools, is_wet: Bools
) -> dict[str, Any]:
    """The least that lies between those who are cut off and those who are not."""
    for gap_m, node, pipe in gaps:
        ends = [network.start[pipe], network.end[pipe]]
        if (is_cut[node] and is_wet[ends].all()) or (is_wet[node] and is_cut[ends].any()):
            return {"cut": network.nodes.id[node], "pipe": network.pipes.id[pipe], "gap_m": gap_m}
    return {}
