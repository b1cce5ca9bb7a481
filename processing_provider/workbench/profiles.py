"""A route's levels as plain lists, for the dock's own chart."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...engine.base.journal import Journal
from ...engine.base.language import tr
from ...engine.base.palette import SEWER_BROWN
from ...engine.sewer.profile import route_of
from ...engine.water.heads.profile import profile_of
from .answers import Answer, SewerAnswer, View, WaterAnswer

GROUND, WATER, NEEDED = "#8a6f50", "#1a70c4", "#d7191c"


@dataclass(frozen=True)
class Curve:
    title: str
    colour: str
    at_m: list[float]
    level_m: list[float]  # NaN where it is broken
    is_dashed: bool = False


@dataclass(frozen=True)
class Levels:
    curves: list[Curve]  # the ground first
    node_ids: list[str]
    node_at_m: list[float]
    legs: list[bytes]  # the line of each pipe, in the route's direction


def levels_along(answer: Answer, view: View, route: str, journal: Journal) -> Levels:
    """With no route, the one that matters most."""
    with answer.plan.in_force():
        if isinstance(answer, SewerAnswer):
            return _of_a_sewer(answer, route, journal)
        terrain = answer.terrain if isinstance(answer, WaterAnswer) else None
        return _of_a_main(answer, view.network, terrain, route, journal)


def _of_a_main(answer: Answer, shown: Any, terrain: Any, route: str, journal: Journal) -> Levels:
    """The route is found in the peak hour, so that it stays the same from case to case."""
    network: Any = answer.network
    profile = profile_of(network, route, terrain, journal)
    at_m, node_at_m = profile.sample_at_m.tolist(), profile.node_at_m.tolist()
    curves = [Curve(tr("Ground"), GROUND, at_m, profile.ground_m.tolist())]
    head_m = network.nodes.head_m[profile.nodes].tolist()
    if (shown_m := shown.nodes.head_m[profile.nodes]).tolist() == head_m:
        needed_m = (profile.ground_m + profile.required_m).tolist()
        curves.append(Curve(tr("Required head"), NEEDED, at_m, needed_m, is_dashed=True))
        nodes = network.nodes.take(profile.nodes)
        if (nodes.rise_m[nodes.serves] > 0.05).any():
            above_m = np.where(nodes.serves, nodes.elev_m + nodes.req_m, np.nan).tolist()
            title = tr("Required for the homes above")
            curves.append(Curve(title, "#23804f", node_at_m, above_m, is_dashed=True))
    else:
        curves.append(Curve(tr("Peak hour"), "#8793a0", node_at_m, head_m, is_dashed=True))
    curves.append(Curve(tr("Piezometric head"), WATER, node_at_m, shown_m.tolist()))
    lines = network.pipes.geometry[profile.pipes]
    lines = np.where(
        network.start[profile.pipes] == profile.nodes[:-1], lines, shapely.reverse(lines)
    )
    return _levels(answer, curves, profile.nodes, node_at_m, lines)


def _of_a_sewer(answer: SewerAnswer, route: str, journal: Journal) -> Levels:
    sewer, relief = answer.design.sewer, answer.design.result.relief
    rows = route_of(sewer, route, journal)
    pipes, leg = sewer.pipes.take(rows), np.full(len(sewer.pipes), -1)
    leg[rows], node_at_m = np.arange(len(rows)), np.append(0, np.cumsum(pipes.length_m))
    own = np.flatnonzero(leg[relief.pipe] >= 0)
    own = own[np.argsort(leg[relief.pipe[own]], kind="stable")]
    at_m = (
        node_at_m[leg[relief.pipe[own]]]
        + relief.share[own] * sewer.pipes.length_m[relief.pipe[own]]
    )

    def along(title: str, colour: str, up_m: Any, down_m: Any, is_dashed: bool = False) -> Curve:
        level_m = np.column_stack([up_m, down_m]).ravel().tolist()
        return Curve(title, colour, np.repeat(node_at_m, 2)[1:-1].tolist(), level_m, is_dashed)

    bore_m = pipes.inner_mm / 1000
    curves = [
        Curve(tr("Ground"), GROUND, at_m.tolist(), relief.ground_m[own].tolist()),
        along(tr("Crown"), "#8793a0", pipes.inv_up_m + bore_m, pipes.inv_dn_m + bore_m),
        along(tr("Water level"), WATER, pipes.wat_up_m, pipes.wat_dn_m, True),
        along(tr("Invert"), SEWER_BROWN, pipes.inv_up_m, pipes.inv_dn_m),
    ]
    nodes = np.append(sewer.start[rows], sewer.end[rows[-1]])
    return _levels(answer, curves, nodes, node_at_m.tolist(), pipes.geometry)


def _levels(
    answer: Answer, curves: list[Curve], nodes: Any, at_m: list[float], lines: Any
) -> Levels:
    legs = shapely.to_wkb(answer.plan.on_the_map(lines)).tolist()
    return Levels(curves, answer.network.nodes.id[nodes].tolist(), at_m, legs)
