"""The works that relieve an existing sewer that runs too full."""

import numpy as np

from ..base.arrays import Floats, or_else
from ..base.table import Mark
from ..columns import SewerPipes, Works
from ..norms.catalogue import Catalogue
from ..norms.materials import SewerMaterial
from ..norms.pricing import trench_m2
from .capacity import flow_at_ls
from .checks import SLACK_FILL
from .design import SewerDesign
from .limits import least_sizes_mm, limits_of, sewer_sizes
from .part_full import Friction
from .splits import shares_by_level


def sewer_works(design: SewerDesign, catalogue: Catalogue | None) -> Works:
    """For each pipe, the least size in its place and the least beside it, on the same inverts.

    The cheapest comes first, each followed by the other way to do it.
    """
    sewer, rules = design.sewer, design.rules.laying
    pipes, material = sewer.pipes, (rules.pipes.material or SewerMaterial.PLASTIC).key
    most = limits_of(pipes.dn_mm, pipes.inner_mm, Friction.of(pipes.material, rules.pipes)).fill
    is_over = (
        pipes.is_existing
        & (pipes.spare_ls < 0)
        & (pipes.slope > 0)
        & (pipes.fill > most + SLACK_FILL)
    )
    sizes, friction = sewer_sizes(material, catalogue), Friction.of(material, rules.pipes)
    per_metre = or_else(
        sizes.cost_per_m, rules.prices.per_metre(material, sizes.dn_mm, sizes.inner_mm)
    )
    depth_m, least_mm, found = (
        (pipes.dep_up_m + pipes.dep_dn_m).clip(0) / 2,
        least_sizes_mm(sewer),
        [],
    )
    limits = limits_of(sizes.dn_mm, sizes.inner_mm, friction)
    for row in np.flatnonzero(is_over):
        carries_ls = flow_at_ls(sizes.inner_mm, pipes.slope[row], limits.fill, friction)
        # On these inverts a small pipe may lie too flat. If every size does, none is the worse.
        fits = (sizes.dn_mm >= least_mm[row]) & (
            (limits.slope <= pipes.slope[row]) | (limits.slope > pipes.slope[row]).all()
        )
        flow_ls, beside_ls = pipes.flow_ls[row], _taken_beside_ls(pipes, row, sizes.inner_mm)
        ways = []
        for work, serves in (
            ("replace", (carries_ls >= flow_ls) & (sizes.dn_mm >= pipes.dn_mm[row])),
            ("parallel", (carries_ls >= beside_ls) & (beside_ls >= -pipes.spare_ls[row])),
        ):
            for size in np.flatnonzero(serves & fits)[:1]:
                length_m = pipes.length_m[row]
                dig_m3 = length_m * trench_m2(sizes.inner_mm[size] / 1000, depth_m[row])
                cost = per_metre[size] * length_m + rules.prices.digging * dig_m3
                ways.append(
                    {"work": work, "dn_mm": sizes.dn_mm[size], "dig_m3": dig_m3, "cost": cost}
                )
        old = {"geometry": pipes.geometry[row], "pipe": pipes.id[row], "old_mm": pipes.dn_mm[row]}
        old |= {"cause": "fill", "material": material, "length_m": pipes.length_m[row]}
        ways.sort(key=lambda way: way["cost"])
        found.append([old | way | {"chosen": place == 0} for place, way in enumerate(ways)])
    ranked = sorted(filter(None, found), key=lambda ways: ways[0]["cost"])
    return Works.from_rows([way for ways in ranked for way in ways])


def _taken_beside_ls(pipes: SewerPipes, row: int, inner_mm: Floats) -> Floats:
    """What a second pipe of each bore would take, with the water at one level in both."""
    pair, flow_ls, is_new = (
        pipes.take(np.array([row, row])),
        pipes.flow_ls[row],
        np.array([False, True]),
    )
    each = (pair.overwritten("inner_mm", is_new, bore, Mark.GIVEN) for bore in inner_mm)
    return flow_ls * np.array([shares_by_level(one, np.zeros(2), flow_ls)[1] for one in each])
