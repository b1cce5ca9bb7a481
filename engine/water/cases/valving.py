"""The segments as a layer, and the places where one more valve helps most."""

from dataclasses import dataclass

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Geometries, Ints, components, rows_by_group
from ...base.journal import Journal
from ...columns import SegmentOutages, ValveSites
from .baseline import batch_width
from .failures import FailureCheck, segment_ids
from .outages import Outages, Supplies, Users
from .segments import Segments, valve_links, valve_nodes

MOST_SITES, LEAST_GAIN_PERCENT = 20, 0.1
MOST_TRIED = 300  # places in one segment
BESIDE_NODE_M = 1.0

ASSUMED_ASIDE_M = 20.0  # from its node, so that a map shows which pipe it shuts


@dataclass(frozen=True)
class Valving:
    check: FailureCheck
    segments: SegmentOutages
    sites: ValveSites


def valving_of(check: FailureCheck, residents: Floats, journal: Journal) -> Valving:
    """For a network whose valves are known."""
    outages = every_outage(check, residents, journal)
    sites = valve_sites(check, outages, residents, journal)
    return Valving(check, segments_table(check, outages), sites)


def every_outage(check: FailureCheck, residents: Floats, journal: Journal) -> Outages:
    """Of all the segments, even where only some were solved for their heads."""
    segments, each = check.segments, np.arange(check.segments.count)
    if len(check.shut) == len(each):
        return check.outages
    supplies = Supplies(segments.base, check.settings)
    return supplies.outages(segments, each, each >= 0, residents, journal)


def segments_table(check: FailureCheck, outages: Outages) -> SegmentOutages:
    segments, outcomes = check.segments, check.outcomes
    network, pipes, count = segments.base.network, segments.base.model.pipes, segments.count
    rows = np.flatnonzero(segments.of_pipe >= 0)
    rows = rows[np.argsort(segments.of_pipe[rows], kind="stable")]
    valves, sources = valves_of(segments), [list[str]() for _ in range(count + 1)]
    for node in np.flatnonzero(network.is_source):
        sources[segments.of_node[node]].append(network.nodes.id[node])
    burst = np.full(count, -1)
    burst[check.shut] = np.arange(len(check.shut))
    named = np.where(np.isnan(outcomes.free_m), "", network.nodes.id[outcomes.node])
    cut_ok = np.append(~check.cuts_too_much, True)  # those that cut off most are always tried
    return SegmentOutages(
        geometry=shapely.multilinestrings(pipes.geometry[rows], indices=segments.of_pipe[rows]),
        id=segment_ids(np.arange(count)),
        length_m=segments.length_m,
        n_valves=np.array([*map(len, valves)], float),
        valves=np.array([*map(", ".join, valves)], object),
        sources=np.array([*map(", ".join, sources[:-1])], object),
        cut_people=outages.people,
        cut_ls=outages.cut_ls,
        beyond_ls=outages.beyond_ls,
        hydrants=outages.hydrants,
        burst_m=np.append(outcomes.free_m, np.nan)[burst],
        burst_node=np.append(named, "")[burst],
        burst_ok=np.append(~(outcomes.is_short | outcomes.unsettled), np.nan)[burst],
        cut_ok=cut_ok[burst] * 1.0,
    )


def valves_of(segments: Segments) -> list[list[str]]:
    """For each segment, the valves on its border. An assumed one is named pipe@node."""
    base, taps = segments.base, segments.base.taps
    model, ids = base.model, base.network.nodes.id
    is_valve, is_link = valve_nodes(taps), valve_links(taps)[model.supply.pipes]
    sides: dict[str, set[int]] = {}
    for pipe, name in enumerate(model.pipes.id.tolist()):
        own = segments.of_pipe[pipe]
        for node in (model.start[pipe], model.end[pipe]):
            if is_link[pipe]:
                sides.setdefault(name, set()).add(segments.of_node[node])
            elif segments.is_assumed[pipe]:
                sides[f"{name}@{ids[node]}"] = {own, segments.of_node[node]}
            if is_valve[node] and not (is_link[pipe] or segments.is_assumed[pipe]):
                sides.setdefault(taps.valve_id[node], set()).add(own)
                sides[taps.valve_id[node]] |= {-1} if base.network.is_source[node] else set()
    found: list[list[str]] = [[] for _ in range(segments.count + 1)]
    for name in sorted(sides, key=lambda one: (len(one), one)):
        for segment in sides[name] if len(sides[name]) > 1 else ():
            found[segment].append(name)
    return found[:-1]


def valve_places(segments: Segments, segment: int) -> tuple[Geometries, list[str]]:
    """Where one segment is shut, with each valve's name. An assumed valve has none."""
    base, pipes = segments.base, segments.base.model.pipes
    places = dict(zip(base.taps.valve_id.tolist(), base.network.nodes.geometry, strict=True))
    names = valves_of(segments)[segment] if segments.has_valves else []
    links = {
        name: line for name, line in zip(pipes.id, pipes.geometry, strict=True) if name in names
    }
    known = [name for name in names if name in places or name in links]
    points = [links[name].centroid if name in links else places[name] for name in known]
    for line in pipes.geometry[(segments.of_pipe == segment) & segments.is_assumed]:
        aside_m = min(ASSUMED_ASIDE_M, line.length / 4)
        points += [line.interpolate(aside_m), line.interpolate(-aside_m)]
    return np.array(points, object), known + [""] * (len(points) - len(known))


def valve_sites(
    check: FailureCheck, outages: Outages, residents: Floats, journal: Journal
) -> ValveSites:
    """The best place in each segment, ranked by its gain.

        gain = L q − (L₁ q₁ + L₂ q₂)

    L is the length that may burst and q the demand then cut off: of the segment, and of the two
    that the valve makes of it. No valve gains more than L q, so most segments need no trial.
    """
    segments = check.segments
    supplies, risk = Supplies(segments.base, check.settings), segments.length_m * outages.cut_ls
    users, model = supplies.users(segments, residents), segments.base.model
    found: list[dict[str, object]] = []
    gains = [0.0] * MOST_SITES
    for segment in np.argsort(-risk.round(6), kind="stable"):
        if risk[segment] <= sorted(gains)[-MOST_SITES]:
            break
        journal.advance()
        if (best := _best_site(segments, segment, supplies, users)) is None:
            continue
        pipe, node, (after_ls, people) = best
        if (gain := risk[segment] - segments.length_m[segment] * after_ls) > 1e-6 * risk.sum():
            line = model.pipes.geometry[pipe]
            along_m = min(BESIDE_NODE_M, line.length / 3) * (1 if node == model.start[pipe] else -1)
            gains.append(gain)
            found.append(
                {
                    "geometry": shapely.line_interpolate_point(line, along_m),
                    "segment": segment_ids(np.array([segment]))[0],
                    "pipe": model.pipes.id[pipe],
                    "node": segments.base.network.nodes.id[node],
                    "before_ls": outages.cut_ls[segment],
                    "after_ls": after_ls,
                    "people": outages.people[segment] - people,
                    "percent": 100 * gain / risk.sum(),
                }
            )
    sites = ValveSites.from_rows(found)
    sites = sites.take(np.flatnonzero(sites.percent >= LEAST_GAIN_PERCENT))
    sites = sites.take(np.argsort(-sites.percent.round(6), kind="stable")[:MOST_SITES])
    return sites.updated(rank=1.0 + np.arange(len(sites)))


def _best_site(
    segments: Segments, segment: int, supplies: Supplies, users: Users
) -> tuple[int, int, Floats] | None:
    """The pipe, the node beside which its valve stands, and the mean demand and people cut off."""
    model, is_inside = segments.base.model, segments.of_node == segment
    pipes = np.flatnonzero(segments.of_pipe == segment)
    # The segment as a graph of its pipes and nodes, each of whose edges is a place for a valve.
    pipe, node = np.tile(np.arange(len(pipes)), 2), np.append(model.start[pipes], model.end[pipes])
    pipe, (nodes, node) = (
        pipe[is_inside[node]],
        np.unique(node[is_inside[node]], return_inverse=True),
    )
    places = np.flatnonzero((np.bincount(node)[node] > 1) & ~model.pipes.is_device[pipes[pipe]])
    best: tuple[int, int, Floats] | None = None
    places = places[:: len(places) // MOST_TRIED + 1]
    for rows in rows_by_group(np.arange(len(places)) // max(batch_width(model) // 2, 1)):
        halves, parting = [], []
        for place in places[rows]:
            kept = np.arange(len(pipe)) != place
            piece = components(pipe[kept], len(pipes) + node[kept], len(pipes) + len(nodes))
            if piece.any():
                halves += [piece == 0, piece == 1]
                parting.append(place)
        if not parting:
            continue
        lost = _mean_losses(segments, pipes, nodes, np.transpose(halves), supplies, users)
        least = lost[0].round(9).argmin()
        if best is None or lost[0, least] < best[2][0] - 1e-9:
            best = pipes[pipe[parting[least]]], nodes[node[parting[least]]], lost[:, least]
    return best


def _mean_losses(
    segments: Segments,
    pipes: Ints,
    nodes: Ints,
    halves: Bools,
    supplies: Supplies,
    users: Users,
) -> Floats:
    """`halves` has a row for each of the pipes and nodes, and two columns for each valve."""
    model = segments.base.model
    emptied = np.zeros((len(model.start), halves.shape[1]), bool)
    emptied_nodes = np.zeros((len(model.is_known), halves.shape[1]), bool)
    emptied[pipes], emptied_nodes[nodes] = halves[: len(pipes)], halves[len(pipes) :]
    shut = emptied | emptied_nodes[model.start] | emptied_nodes[model.end]
    share = model.pipes.length_m @ emptied / model.pipes.length_m[pipes].sum()
    lost = supplies.losses(shut, emptied, emptied_nodes, users)[:2] * share
    return lost[:, ::2] + lost[:, 1::2]
