"""The piezometric profile, with its band of figures."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.language import figure, fill, tr
from ...plan.network import Network
from ...water.cases.baseline import Case
from ...water.heads.profile import Profile
from .band import INSET_MM, TITLES_MM, Row, draw_band, with_room
from .maps import times
from .sheet import BLUE, BROWN, GREEN, GREY, INK, NOTE_WIDTH_MM, RED, Sheet, legend_above

NOTE_SIZE_MM, PAGE_SIZE_MM = (NOTE_WIDTH_MM, 190.0), (287.0, 195.0)
CASE_LINES = {Case.FIRE: (RED, "-."), Case.TRANSIT: ("#7a3fa0", "-"), Case.NIGHT: (INK, ":")}


def profile_chart(
    profile: Profile, others: Mapping[Case, Network], size_mm: tuple[float, float] = NOTE_SIZE_MM
) -> Sheet:
    """The peak hour, and the same network in the `others`."""
    heads_m = {case: one.nodes.head_m[profile.nodes] for case, one in others.items()}
    sheet = Sheet(*size_mm)
    left, right = TITLES_MM, size_mm[0] - 1
    mm_per_m = (right - left - 2 * INSET_MM) / profile.node_at_m[-1]
    x_mm = left + INSET_MM + profile.node_at_m * mm_per_m
    shown = with_room(x_mm, np.flatnonzero(profile.network.nodes.dictating[profile.nodes] == 1))
    axes = sheet.plot_area(
        left, _band(sheet, profile, heads_m, x_mm, shown), right, size_mm[1] - 12, tr("Height, m")
    )
    axes.set(xlim=(-INSET_MM / mm_per_m, profile.node_at_m[-1] + INSET_MM / mm_per_m), xticks=[])
    _lines(axes, profile, heads_m, shown)
    return sheet


def _lines(axes: Any, profile: Profile, heads_m: Mapping[Case, Floats], shown: list[int]) -> None:
    nodes = profile.network.nodes.take(profile.nodes)
    at_m, ground_m = profile.sample_at_m, profile.ground_m
    required_m = ground_m + profile.required_m
    levels_m = np.concatenate([ground_m, required_m, nodes.head_m, *heads_m.values()])
    low_m, high_m = np.nanmin(levels_m), np.nanmax(levels_m)
    floor_m = low_m - 0.12 * (high_m - low_m) - 0.5
    axes.set_ylim(floor_m, high_m + 0.07 * (high_m - low_m) + 0.5)
    axes.fill_between(at_m, floor_m, ground_m, color="#efe4d2", linewidth=0)
    axes.vlines(profile.node_at_m[shown], floor_m, nodes.head_m[shown], color=GREY, linewidth=0.4)
    look = {"color": BLUE, "marker": "o", "markersize": 2.5, "linewidth": 1.5}
    axes.plot(profile.node_at_m, nodes.head_m, label=Case.PEAK.label, **look)
    for case, head_m in heads_m.items():
        colour, dashes = CASE_LINES[case]
        axes.plot(profile.node_at_m, head_m, dashes, color=colour, linewidth=1.1, label=case.label)
    axes.plot(at_m, required_m, "--", color=GREEN, linewidth=1, label=tr("Required head"))
    served, has_homes_above = nodes.serves, (nodes.rise_m[nodes.serves] > 0.05).any()
    axes.plot(
        profile.node_at_m[served],
        (nodes.elev_m + nodes.req_m)[served],
        ".",
        color=GREEN,
        markersize=5 if has_homes_above else 3,
        label=tr("Required for the homes above") if has_homes_above else None,
    )
    axes.plot(at_m, ground_m, color=BROWN, linewidth=1.2, label=tr("Ground"))
    dictating = nodes.dictating == 1
    if dictating.any():
        look = {"color": RED, "markersize": 9, "label": tr("Dictating node")}
        axes.plot(profile.node_at_m[dictating], nodes.head_m[dictating], "*", **look)
    legend_above(axes, 4)


def _band_title(case: Case) -> str:
    return {
        Case.FIRE: tr("Head in\nthe fire, m"),
        Case.TRANSIT: tr("Head in\ntransit, m"),
        Case.NIGHT: tr("Head at\nnight, m"),
    }[case]


def _band(
    sheet: Sheet, profile: Profile, heads_m: Mapping[Case, Floats], x_mm: Floats, shown: list[int]
) -> float:
    """Gives the band's top."""
    nodes = profile.network.nodes.take(profile.nodes[shown])
    pipes = profile.network.pipes.take(profile.pipes)
    spans = list(pairwise(shown))

    def over_span(values: Floats, spec: str) -> list[str]:
        """One figure, or the range where several pipes lie between two shown nodes."""
        ends = ((values[a:b][0], values[a:b][-1]) for a, b in spans)
        texts = ([figure(value, spec) for value in pair if not np.isnan(value)] for pair in ends)
        return ["–".join(dict.fromkeys(pair)) for pair in texts]

    def at_nodes(values: Floats, spec: str = ".2f") -> list[str]:
        return [figure(value, spec) for value in values]

    lengths = at_nodes(np.diff(profile.node_at_m[shown]), ".0f")
    losses = [fill("{loss:.2f}", loss=pipes.loss_m[a:b].sum()) for a, b in spans]
    sizes = [
        times(pipes.lines[a:b].min()) + size
        for (a, b), size in zip(spans, over_span(pipes.dn_mm, "g"), strict=True)
    ]
    rows = (
        (tr("Node"), list(nodes.id)),
        (tr("Distance, m"), at_nodes(profile.node_at_m[shown], ".0f")),
        (tr("Length, m"), lengths),
        (tr("Size, mm"), sizes),
        (tr("Flow, l/s"), over_span(np.abs(pipes.flow_ls), ".2f")),
        (tr("Head loss, m"), losses),
        (tr("Ground, m"), at_nodes(nodes.elev_m)),
        (tr("Required free\nhead, m"), at_nodes(nodes.req_m)),
        (tr("Free head, m"), at_nodes(nodes.free_m)),
        (tr("Piezometric\nhead, m"), at_nodes(nodes.head_m)),
        *((_band_title(case), at_nodes(one[shown])) for case, one in heads_m.items()),
    )
    return draw_band(sheet, [Row(title, texts, x_mm[shown]) for title, texts in rows])
