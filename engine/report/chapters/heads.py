"""The chapters on the dictating node and on the profile."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

import numpy as np

from ...base.language import tr
from ...columns import Isolines
from ...plan.network import Network
from ...water.cases.baseline import Case
from ...water.design import Design
from ...water.heads.piezometry import FedPart
from ...water.heads.profile import Profile
from ...water.network.required_heads import HEAD_SLACK_M, served_storeys
from ..charts.maps import isoline_map
from ..charts.profile import profile_chart
from ..document import (
    LONGEST_PRINTED,
    Block,
    Chapter,
    Field,
    Formula,
    Grid,
    Heading,
    Text,
    field_of,
)
from .parts import in_users_order, pictured_parts


def heads_chapter(design: Design, isolines: Isolines) -> Chapter:
    network = design.network
    blocks: list[Block] = [
        Text(
            tr(
                "Each node needs the source to give its ground z, plus its required free head, "
                "plus the loss Σh on the way to it. The node that needs most is the dictating one. "
                "A node that serves nobody needs no free head."
            )
        )
    ]
    if has_rises := bool((network.nodes.rise_m > 0).any()):
        text = tr(
            "Where a home beside a node's pipes, or one of those pipes, lies higher than the node, "
            "the node's required head is raised by what that takes."
        )
        blocks.append(Text(text))
    for fed_part, _, _ in pictured_parts(network, ""):
        blocks += _source_head(design, fed_part)
    nodes = in_users_order(network.nodes.take(network.node_is_fed))
    if len(nodes) > LONGEST_PRINTED:
        blocks.append(Text(tr("The table begins with the nodes that have least head to spare.")))
        nodes = nodes.take(np.argsort(nodes.excess_m.round(6), kind="stable"))
    needed = Field(
        tr("Source head needed, m"), (nodes.elev_m + nodes.req_m + nodes.drop_m).tolist(), 2
    )
    names = ("id", "elev_m", "storeys", *["rise_m"] * has_rises, "req_m", "drop_m")
    fields = [field_of(nodes, name) for name in names]
    fields += [needed, *(field_of(nodes, name) for name in ("head_m", "free_m", "excess_m"))]
    dictating = frozenset(np.flatnonzero(nodes.dictating == 1).tolist())
    blocks += [Grid(tr("Heads at the nodes"), fields, dictating), Heading(tr("Piezometric map"))]
    for kind, title in (
        ("head", tr("Isolines of head, and the head at each node, m")),
        ("free", tr("Isolines of free head, and the free head at each node, m")),
    ):
        for _, part, caption in pictured_parts(network, title):
            blocks.append(isoline_map(network, part, isolines, kind).picture(caption))
    return Chapter(tr("Dictating node and heads"), blocks)


def head_symbols() -> str:
    return tr(
        "H_{{req}} – required free head, m; n – number of storeys; H_{{node}} – free head that "
        "the node needs for the homes above it, m; Δz – their rise above it, m; H_{{needed}} – "
        "piezometric head that the source needs, m; z – ground at the node, m; h – head loss in "
        "a pipe on the way from the source, m; H_{{free}} – free head, m; H_{{source}} – "
        "piezometric head at the source, m"
    )


def needed_head_line(z: float, req: float, drop: float, is_raised: bool = False) -> str:
    terms = {"z": z, "req": req, "drop": drop, "needed": z + req + drop}
    sums = tr("{z:.2f} + {req:.2f} + {drop:.2f} = {needed:.2f} m", **terms)
    if is_raised:
        return tr("H_{{needed}} = z + H_{{node}} + Σh = {sums}", sums=sums)
    return tr("H_{{needed}} = z + H_{{req}} + Σh = {sums}", sums=sums)


def _source_head(design: Design, fed_part: FedPart) -> Iterator[Block]:
    nodes, row = design.network.nodes, fed_part.dictating
    terms = asdict(design.rules.heads) | {
        "n": np.ceil(served_storeys(design.network, nodes.storeys)[row]),
        "req": nodes.req_m[row],
    }
    terms |= {"z": nodes.elev_m[row], "drop": nodes.drop_m[row], "free": nodes.free_m[row]}
    terms["head"] = nodes.head_m[fed_part.source]
    lines, rise_m = [], np.nan_to_num(nodes.rise_m[row])
    if nodes.storeys[row] > 0 and np.isnan(nodes.req_set[row]):
        lines.append(
            tr(
                "H_{{req}} = {first_storey_m:g} + {per_storey_m:g} · (n − 1) = {first_storey_m:g} "
                "+ {per_storey_m:g} · ({n:g} − 1) = {req:.2f} m",
                **terms | {"req": terms["req"] - rise_m},
            )
        )
    if rise_m > 0:
        text = tr(
            "H_{{node}} = H_{{req}} + Δz = {own:.2f} + {rise:.2f} = {req:.2f} m",
            own=terms["req"] - rise_m,
            rise=rise_m,
            req=terms["req"],
        )
        lines.append(text)
    lines += [
        needed_head_line(terms["z"], terms["req"], terms["drop"], rise_m > 0),
        tr(
            "H_{{free}} = H_{{source}} − Σh − z = {head:.2f} − {drop:.2f} − {z:.2f} = {free:.2f} m",
            **terms,
        ),
    ]
    names = {"node": nodes.id[row], "source": nodes.id[fed_part.source]}
    yield Formula(
        tr("Node {node} dictates the head at source {source}:", **names), lines, head_symbols()
    )
    in_part = design.network.part == design.network.part[row]
    if not np.isnan(nodes.head_set[in_part]).all():
        short = nodes.excess_m[row] < -HEAD_SLACK_M
        text = tr(
            "The source's head is stated, and leaves {m:.2f} m to spare.", m=nodes.excess_m[row]
        )
        if short:
            text = tr(
                "The source's head is stated, and falls {m:.2f} m short.", m=-nodes.excess_m[row]
            )
        elif not nodes.is_own("head_set")[in_part].any() and (nodes.hourly_k[in_part] != "").any():
            text = tr(
                "The tower's lowest working level leaves {m:.2f} m to spare.", m=nodes.excess_m[row]
            )
        yield Text(text, alarm=short)
    elif (reserve_m := nodes.reserve_m[fed_part.source]) > 0:
        yield Text(tr("The source keeps {m:.2f} m more, for fires and bursts.", m=reserve_m))


def profile_chapter(profiles: list[Profile], others: Mapping[Case, Network]) -> Chapter:
    blocks: list[Block] = []
    for profile in profiles:
        first, last = profile.network.nodes.id[profile.nodes[[0, -1]]]
        caption = tr("Profile from node {first} to node {last}", first=first, last=last)
        blocks.append(profile_chart(profile, others).picture(caption))
    return Chapter(tr("Piezometric profile"), blocks)
