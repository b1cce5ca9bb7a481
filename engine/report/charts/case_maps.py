"""Maps of one part of a network: its fires, its bursts, its works and its spare flows."""

from typing import Any

import numpy as np
import shapely

from ...base.arrays import Ints
from ...base.language import figure, fill, tr
from ...base.palette import (
    FIRE_BREAKS_LS,
    FIRE_COLOURS,
    SPARE_BREAKS_LS,
    UNREACHED_TINT,
    WORK_COLOURS,
)
from ...base.table import T, Table
from ...columns import HydrantFlows, Nodes, SewerConnections, Unreached, WaterConnections, Works
from ...plan.graph import Graph
from ...plan.lines import marker_on
from ...plan.network import Network
from ...town.answers import answer
from ...water.cases.segments import valve_links
from ...water.cases.valving import Valving
from .maps import PartMap
from .sheet import GREEN, PALE, RED, Sheet

SITES_SHOWN, SEGMENTS_NAMED = 5, 40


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


def hydrant_map(network: Network, part: int, hydrants: HydrantFlows, unreached: Unreached) -> Sheet:
    unreached, hydrants = _within(network, part, unreached), _within(network, part, hydrants)
    plan = PartMap(network, part, unreached.geometry)
    plan.draw_network(PALE, 1.4)
    if len(unreached):
        plan.fill_areas(plan.on_page(unreached.geometry), [UNREACHED_TINT])
        is_small = shapely.area(plan.on_page(unreached.geometry)) < 2  # mm²
        spots = shapely.get_coordinates(plan.on_page(marker_on(unreached.geometry[is_small])))
        plan.sheet.axes.plot(
            *spots.T, "s", color=UNREACHED_TINT, markersize=7, zorder=2, label=tr("Out of reach")
        )
    for rows, title, colour in (
        (hydrants.passes == 1, tr("Its fire passes"), "#1f5fa8"),
        (hydrants.passes == 0, tr("Its fire fails"), RED),
        (np.isnan(hydrants.passes), tr("Not tried"), "white"),
    ):
        plan.mark_points(hydrants.geometry[rows], title, "o", 5, colour)
    plan.add_legend()
    pairs = zip(hydrants.id, hydrants.avail_ls, strict=True)
    plan.label_points(
        hydrants.geometry, [fill("{name}\n{ls:.0f}", name=name, ls=ls) for name, ls in pairs]
    )
    return plan.sheet


def segment_map(found: Valving, network: Network, part: int) -> Sheet:
    plan, segments = PartMap(network, part), found.check.segments
    plan.draw_network(PALE, 0.8)
    segment = np.full(len(network.pipes), -1)
    segment[segments.base.model.supply.pipes] = segments.of_pipe
    own = found.segments.take(segment[network.part[network.start] == part])
    fails, cuts = own.burst_ok == 0, own.cut_ok == 0
    plan.mark_pipes((own.cut_ok == 1) & ~fails, tr("Within the limits"), "#3f7fc4", 1.1)
    plan.mark_pipes(cuts & ~fails, tr("Cuts off too much"), "#7b1040", 1.8)
    plan.mark_pipes(fails, tr("Heads fail"), RED, 1.8)
    taps, sites = segments.base.taps, _within(network, part, found.sites)
    links = marker_on(
        network.pipes.geometry[valve_links(taps) & (network.part[network.start] == part)]
    )
    valves = np.append(network.nodes.geometry[taps.is_valve & (network.part == part)], links)
    plan.mark_points(valves, tr("Valve"), "s", 2.8 if len(valves) < 150 else 1.3, "#ffd75e")
    plan.mark_points(sites.geometry[:SITES_SHOWN], tr("Add a valve"), "P", 6, "#2ca25f")
    plan.add_legend()
    plan.label_points(sites.geometry[:SITES_SHOWN], [f"№{rank:.0f}" for rank in sites.rank], GREEN)
    named = _within(network, part, found.segments)
    named = named.take(np.argsort(-named.cut_ls.round(6), kind="stable")[:SEGMENTS_NAMED])
    plan.label_points(marker_on(named.geometry), list(named.id))
    return plan.sheet


def works_map(network: Network, part: int, works: Works) -> Sheet:
    plan = PartMap(network, part)
    plan.draw_network(PALE, 1.0)
    for work, title in (("replace", tr("Replace")), ("parallel", tr("Lay a second pipe"))):
        names = set(works.pipe[works.work == work])
        rows = np.array([name in names for name in plan.pipes.id], bool)
        plan.mark_pipes(rows, title, WORK_COLOURS[work], 2.4)
    plan.add_legend()
    own = _within(network, part, works)
    plan.label_points(marker_on(own.geometry), [f"Ø{size:g}" for size in own.dn_mm])
    return plan.sheet


def spare_map(
    network: Graph[Any, Any], part: int, connections: WaterConnections | SewerConnections
) -> Sheet:
    """Of a water network by its nodes, or of a sewer by its pipes."""
    is_here = np.isin(np.arange(len(connections)), _rows_within(network, part, connections))
    plan = PartMap(network, part, connections.geometry[is_here])
    plan.draw_network(PALE, 1.0)
    is_water = isinstance(plan.nodes, Nodes)
    spare_ls = plan.nodes.spare_ls if is_water else plan.pipes.onward_ls
    level = np.where(
        np.isnan(spare_ls), -1, np.searchsorted(SPARE_BREAKS_LS, spare_ls, side="right")
    )
    titles = [tr("under {high:g} {unit}", high=SPARE_BREAKS_LS[0], unit=tr("l/s"))]
    titles += [tr("from {low:g} l/s", low=low) for low in SPARE_BREAKS_LS]
    for place, (title, colour) in enumerate(zip(titles, FIRE_COLOURS, strict=True)):
        if is_water:
            plan.mark_nodes(level == place, title, "o", 3.6, colour)
        else:
            plan.mark_pipes(level == place, title, colour, 1.6)
    if not is_water:
        plan.mark_pipes(plan.pipes.onward_ok == 0, tr("Unchecked links below"), "white", 0.5)
    ways = connections.geometry[is_here]
    plan.draw_lines(plan.on_page(ways), colors=GREEN, linewidths=1.0, zorder=5)
    words = np.array([*map(answer, connections.passes[is_here])], object)
    for passes, colour in ((1, "#2ca25f"), (0, RED), (np.nan, "white")):
        plan.mark_points(
            shapely.get_point(ways, 0)[words == answer(passes)], answer(passes), "p", 7, colour
        )
    plan.add_legend()
    plan.label_points(shapely.get_point(ways, 0), list(connections.id[is_here]))
    return plan.sheet


def _rows_within(network: Graph[Any, Any], part: int, table: Table) -> Ints:
    return np.flatnonzero(
        network.part_at(shapely.get_coordinates(marker_on(table.geometry))) == part
    )


def _within(network: Network, part: int, table: T) -> T:
    return table.take(_rows_within(network, part, table))
