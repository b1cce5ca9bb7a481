"""Every main and collector as a route for a profile: its stations, and what lies between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats, Ints, or_else
from ..base.language import figure, fill, tr
from ..columns import Streets, Utilities
from ..norms.materials import SewerMaterial
from ..plan.fittings import HYDRANT, VALVE
from ..sewer.clearances import crossings_of, levels_at
from ..sewer.design import SewerDesign
from .details import LEAST_BEND, turn_between, turns_along
from .fitted import AIR_VALVE, WASHOUT, Fitted
from .levels import SEWER, Levels
from .specification import SEWER_MARK, WATER_MARK, water_label

SAME_PLACE_M, BY_A_STREET_M, LONGEST_SPAN_M = 0.05, 12.0, 200.0
BEDDED = ("plastic", "pvc", "polypropylene")


@dataclass(frozen=True)
class Station:
    at_m: float
    ground_m: float
    levels_m: tuple[float, float]  # of the underside, as it arrives and as it leaves
    name: str = ""
    remark: str = ""
    turn: float = 0.0  # degrees, in plan
    is_well: bool = False
    crossed: tuple[float, float] | None = None  # the underside and the size of what crosses, in m


@dataclass(frozen=True)
class Span:
    """From one station to the next."""

    pipe: str  # its material and size
    size_m: float
    bedding: str
    middle: tuple[float, float]
    surface: str = ""
    street: str = ""


@dataclass(frozen=True)
class Route:
    mark: str
    stations: list[Station]
    spans: list[Span]
    ground: Floats  # rows of distance and height


def _bedding(material: str) -> str:
    return tr("Sand, 100 mm") if material.partition("_")[0] in BEDDED else tr("Natural ground")


def kind_in_words(kind: str) -> str:
    return tr(kind).replace("_", ", ")


def _crossing_text(kind: str, dn_mm: float, under_m: float, casing_m: float = np.nan) -> str:
    text = {SEWER: SEWER_MARK, "water": WATER_MARK}.get(kind) or kind_in_words(kind)
    text += fill(" Ø{dn:g}", dn=dn_mm) if dn_mm > 0 else ""
    text += "" if np.isnan(under_m) else f" {figure(under_m, '.2f')}"
    return text + (tr(", casing {m:.1f} m", m=casing_m) if casing_m > 0 else "")


def _heading(line: shapely.LineString, at_start: bool) -> float:
    """Away from that end."""
    xy = shapely.get_coordinates(line)[:: 1 if at_start else -1]
    return float(np.degrees(np.arctan2(*(xy[1] - xy[0])[::-1])))


def _chains(levels: Levels) -> Iterator[list[tuple[int, bool]]]:
    """Pipes, each with whether it is walked as drawn. A chain keeps to the straightest way."""
    network, left = levels.samples.network, set(np.flatnonzero(levels.samples.is_laid).tolist())
    lines, ends = network.pipes.geometry, defaultdict(list)
    for pipe in sorted(left):
        ends[network.start[pipe]].append((pipe, True))
        ends[network.end[pipe]].append((pipe, False))
    for node in sorted(ends):
        chain: list[tuple[int, bool]] = []
        here, back = node, None
        while ways := [one for one in ends[here] if one[0] in left]:
            pipe, forward = max(
                ways,
                key=lambda one, back=back: (  # type: ignore[misc]
                    0
                    if back is None
                    else round(float(turn_between(back, _heading(lines[one[0]], one[1]))) / 60),
                    network.pipes.dn_mm[one[0]],
                    -one[0],
                ),
            )
            left.remove(pipe)
            chain.append((pipe, forward))
            here = (network.end if forward else network.start)[pipe]
            back = _heading(lines[pipe], not forward)
            if not any(one[0] in left for one in ends[here]):
                yield chain
                chain, here, back = [], node, None


def water_routes(levels: Levels, fittings: Fitted) -> list[Route]:
    samples, table = levels.samples, fittings.table
    network, pipes = samples.network, samples.network.pipes
    words = {
        VALVE: tr("Valve"),
        HYDRANT: tr("Hydrant"),
        AIR_VALVE: tr("Air valve"),
        WASHOUT: tr("Washout"),
    }
    held: dict[Any, list[str]] = defaultdict(list)
    marks, node_chamber = defaultdict(list), {}
    for row, chamber in enumerate(table.chamber):
        if fittings.node[row] >= 0:
            node_chamber[fittings.node[row]] = chamber
        elif chamber not in held:
            marks[fittings.pipe[row]].append(
                (fittings.along_m[row], {"name": chamber, "is_well": True})
            )
        held[chamber] += {words[table.kind[row]]}.difference(held[chamber])
    found = levels.crossings
    for row, (pipe, along_m) in enumerate(zip(*levels.crossed, strict=True)):
        size_mm = np.nan_to_num(levels.other_mm[row])
        text = _crossing_text(found.kind[row], size_mm, found.other_m[row], found.casing_m[row])
        marks[pipe].append(
            (along_m, {"remark": text, "crossed": (found.other_m[row], size_mm / 1000)})
        )

    def at_node(node: int) -> dict[str, object]:
        chamber = node_chamber.get(node, "")
        remark = ", ".join([chamber, *held[chamber]]) if chamber else ""
        return {"name": network.nodes.id[node], "remark": remark, "is_well": bool(chamber)}

    routes = []
    for chain in _chains(levels):
        stations: list[Station] = []
        spans, ground, start_m, back = [], [], 0.0, None
        for pipe, forward in chain:
            own, drawn_m = samples.of_pipe(pipe), samples.lines.length_m[pipe]
            places = [(0.0, at_node(network.start[pipe])), (drawn_m, at_node(network.end[pipe]))]
            places += [
                (at_m, {"remark": ", ".join(held.get(one.get("name"), ())), **one})
                for at_m, one in marks[pipe]
            ]
            places += [
                (at_m, {"turn": turn})
                for at_m, turn in zip(*turns_along(samples, pipe), strict=True)
            ]
            places += [(at_m, {}) for at_m in samples.along_m[own][levels.is_break[own]]]
            places = _merged(places)[:: 1 if forward else -1]
            along_m = np.array([at_m for at_m, _ in places])

            def on_route(
                at_m: Floats, pipe: int = pipe, forward: bool = forward, start_m: float = start_m
            ) -> Floats:
                share = at_m / samples.lines.length_m[pipe]
                return start_m + pipes.length_m[pipe] * (share if forward else 1 - share)

            heights = (
                np.interp(along_m, samples.along_m[own], one[own])
                for one in (samples.ground_m, levels.under_m)
            )
            new = [
                Station(at_m, ground_m, (under_m, under_m), **details)
                for at_m, ground_m, under_m, (_, details) in zip(
                    on_route(along_m), *heights, places, strict=True
                )
            ]
            if stations:
                turn = 180 - float(
                    turn_between(back or 0.0, _heading(pipes.geometry[pipe], forward))
                )
                stations[-1] = replace(stations[-1], turn=turn * (turn >= LEAST_BEND))
            stations += new[bool(stations) :]
            lines = f"{pipes.lines[pipe]:g}×" * int(pipes.lines[pipe] > 1)
            name = fill(
                "{material} {lines}Ø{dn:g}",
                material=water_label(pipes.material[pipe]),
                lines=lines,
                dn=pipes.dn_mm[pipe],
            )
            name += fill(" PN {pn:g}", pn=pipes.pn_bar[pipe]) if pipes.pn_bar[pipe] > 0 else ""
            middles = samples.lines.points_at(
                np.full(len(new) - 1, pipe), (along_m[1:] + along_m[:-1]) / 2
            )
            spans += [
                Span(name, pipes.dn_mm[pipe] / 1000, _bedding(pipes.material[pipe]), (x, y))
                for x, y in middles
            ]
            ground.append(
                np.column_stack([on_route(samples.along_m[own]), samples.ground_m[own]])[
                    :: 1 if forward else -1
                ]
            )
            start_m, back = (
                start_m + pipes.length_m[pipe],
                _heading(pipes.geometry[pipe], not forward),
            )
        routes.append(Route(WATER_MARK, stations, spans, np.vstack(ground)))
    return routes


def _merged(places: list[tuple[float, dict[str, object]]]) -> list[tuple[float, dict[str, object]]]:
    """In order. A mere break or corner joins a station that is at the same place."""
    kept: list[tuple[float, dict[str, object]]] = []
    for at_m, details in places:
        same = (own for own_m, own in kept if abs(own_m - at_m) < SAME_PLACE_M)
        if "remark" not in details and (other := next(same, None)) is not None:
            other |= details
        else:
            kept.append((at_m, dict(details)))
    first, last, *inner = kept
    return [first, *sorted(inner, key=lambda one: one[0]), last]


def sewer_routes(
    design: SewerDesign, levels: Levels | None, utilities: Utilities | None
) -> list[Route]:
    """Each runs from its head down to one that is drawn already."""
    sewer, relief = design.sewer, design.result.relief
    pipes, nodes = sewer.pipes, sewer.nodes
    marks: dict[int, list[tuple[float, dict[str, object]]]] = defaultdict(list)
    if utilities is not None:
        met = crossings_of(design, utilities.updated(dn_mm=np.nan_to_num(utilities.dn_mm)))
        for row, pipe in enumerate(met.pipe):
            size_mm, under_m = met.others.dn_mm[row], met.underside_m[row]
            text = _crossing_text(met.others.kind[row], size_mm, under_m)
            marks[pipe].append(
                (met.share[row], {"remark": text, "crossed": (under_m, size_mm / 1000)})
            )
    if levels is not None:
        found, row_of = levels.crossings, {name: row for row, name in enumerate(pipes.id)}
        sizes_mm = levels.samples.network.pipes.dn_mm[levels.crossed[0]]
        for row in np.flatnonzero(found.kind == SEWER):
            pipe, under_m = row_of[found.other[row]], found.under_m[row]
            share = shapely.line_locate_point(
                pipes.geometry[pipe], found.geometry[row], normalized=True
            )
            text = _crossing_text("water", sizes_mm[row], under_m, found.casing_m[row])
            marks[pipe].append(
                (share, {"remark": text, "crossed": (under_m, sizes_mm[row] / 1000)})
            )
    words = {"lift": tr("Lift station"), "outfall": tr("Outfall"), "drop": tr("Drop")}
    first_sample = np.searchsorted(relief.pipe, np.arange(len(pipes) + 1))

    def at_node(
        node: int, at_m: float, levels_m: tuple[float, float], turn: float = 0.0
    ) -> Station:
        kind, turn = nodes.kind[node], turn * (turn >= 1)
        return Station(
            at_m,
            nodes.elev_m[node],
            levels_m,
            nodes.id[node],
            words.get(kind, ""),
            turn,
            kind != "joint",
        )

    routes = []
    for chain in _collectors(design):
        start_m = np.append(0, np.cumsum(pipes.length_m[chain]))
        stations = [at_node(sewer.start[chain[0]], 0, (pipes.inv_up_m[chain[0]],) * 2)]
        spans, ground = [], []
        for place, pipe in enumerate(chain):
            length_m, own = pipes.length_m[pipe], slice(*first_sample[pipe : pipe + 2])
            # A pressure main follows the ground, so it needs levels on its way.
            steps = int(
                length_m // (LONGEST_SPAN_M / 8 if sewer.is_pumped[pipe] else LONGEST_SPAN_M)
            )
            inner: list[tuple[float, dict[str, Any]]] = [
                (one, {}) for one in np.linspace(0, 1, steps + 2)[1:-1]
            ]
            inner = sorted([*marks[pipe], *inner], key=lambda one: one[0])
            shares = np.array([one for one, _ in inner])
            ground_m, invert_m, _ = levels_at(design, np.full(len(inner), pipe), shares)
            stations += [
                Station(start_m[place] + share * length_m, top_m, (low_m, low_m), **details)
                for (share, details), top_m, low_m in zip(inner, ground_m, invert_m, strict=True)
            ]
            leaves_m, turn = pipes.inv_dn_m[pipe], 0.0
            for after in chain[place + 1 : place + 2]:
                ways = _heading(pipes.geometry[pipe], False), _heading(pipes.geometry[after], True)
                leaves_m, turn = pipes.inv_up_m[after], 180 - float(turn_between(*ways))
            stations.append(
                at_node(sewer.end[pipe], start_m[place + 1], (pipes.inv_dn_m[pipe], leaves_m), turn)
            )
            name = fill(
                "{material} Ø{dn:g}",
                material=SewerMaterial[pipes.material[pipe].upper()].label,
                dn=pipes.dn_mm[pipe],
            )
            name += f", {tr('pressure')}" * int(
                sewer.is_pumped[pipe]
            ) + f", {tr('Existing').lower()}" * int(pipes.is_existing[pipe])
            middle = pipes.geometry[pipe].interpolate(0.5, normalized=True)
            span = Span(
                name, pipes.dn_mm[pipe] / 1000, _bedding(pipes.material[pipe]), (middle.x, middle.y)
            )
            spans += [span] * (len(inner) + 1)
            ground.append(
                np.column_stack(
                    [start_m[place] + relief.share[own] * length_m, relief.ground_m[own]]
                )
            )
        routes.append(Route(SEWER_MARK, stations, spans, np.vstack(ground)))
    return routes


def _collectors(design: SewerDesign) -> Iterator[Ints]:
    sewer, pipes = design.sewer, design.sewer.pipes
    is_wanted = ~np.isnan(pipes.inv_up_m + pipes.inv_dn_m) & ~pipes.is_regulator
    left = is_wanted & ~pipes.is_existing if (is_wanted & ~pipes.is_existing).any() else is_wanted
    for pipe in np.flatnonzero(left).tolist():
        chain = []
        while pipe >= 0 and left[pipe]:
            left[pipe] = False
            chain.append(pipe)
            pipe = sewer.next_pipe[pipe]
        if chain:
            yield np.array(chain)


def with_streets(routes: list[Route], streets: Streets | None) -> list[Route]:
    """Says which street each span lies in, and what it is paved with."""
    if not streets or not routes:
        return routes
    middles = shapely.points([span.middle for route in routes for span in route.spans])
    (rows, nearest), gap_m = shapely.STRtree(streets.geometry).query_nearest(
        middles, return_distance=True, all_matches=False
    )
    street = np.full(len(middles), -1)
    street[rows] = np.where(
        gap_m <= or_else(streets.width_m[nearest] / 2, BY_A_STREET_M), nearest, -1
    )
    found = streets.take(street)
    surfaces = np.where(
        street < 0, tr("Open ground"), np.where(found.surface == "", tr("Road"), found.surface)
    )
    edges = np.append(0, np.cumsum([len(route.spans) for route in routes]))
    return [
        replace(
            route,
            spans=[
                replace(span, surface=surfaces[row], street=found.name[row])
                for row, span in enumerate(route.spans, first)
            ],
        )
        for route, (first, _) in zip(routes, pairwise(edges), strict=True)
    ]
