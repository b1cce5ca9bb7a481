"""The chapter with the calculation scheme: sizes, friction laws and the table of pipes."""

from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats
from ...base.journal import Journal
from ...base.language import fill, tr
from ...base.table import Mark
from ...columns import Pipes
from ...hydraulics.friction import GRAVITY_MS2, HAZEN_WILLIAMS_SI, MANNING_SI, norm_terms
from ...norms.in_force import norm
from ...norms.laws import TABLE_LAWS, Law
from ...norms.lookups import economic_bore_mm
from ...norms.materials import Material
from ...water.balancing.balance import BalanceRules
from ...water.balancing.tables import loops_table
from ...water.design import Design
from ...water.network.pipe_properties import friction_of, reference_resistance
from ...water.sizing.by_flow import Sizing
from ..charts.maps import scheme_map
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of
from .parts import in_users_order, pictured_parts, pipe_fields


def scheme_chapter(design: Design) -> Chapter:
    network = design.network
    pipes = in_users_order(network.pipes.take(network.carries_water & ~network.pipes.is_device))
    loops = None if design.working is None else loops_table(design.working())
    blocks: list[Block] = []
    for _, part, caption in pictured_parts(network, tr("Calculation scheme for the peak hour")):
        blocks.append(scheme_map(network, part, loops).picture(caption))
    blocks += [
        Text(
            tr(
                "Above a pipe stand its size in mm and length in m; below it, its flow in l/s and "
                "head loss in m. The supply and the draws, in l/s, stand by arrows or in "
                "brackets."
            )
            + (" " + tr("The sign ↻ marks a loop's number.")) * bool(loops)
        )
    ]
    if design.working is None:
        blocks.append(Text(tr("The pipes' head losses are given.")))
    else:
        blocks += [
            *_sizing(design, pipes),
            *_friction(pipes, design.rules.balance),
        ]
    friction_m = pipes.loss_m - _local_m(pipes)
    slope = Field("1000i", (1000 * friction_m / pipes.length_m / pipes.loss_k).tolist(), 2)
    before = ("id", "from_node", "to_node", "length_m", "dn_mm", "inner_mm", "flow_ls", "v_ms")
    fields = [*pipe_fields(pipes, before), slope, field_of(pipes, "loss_m")]
    if (pipes.lines > 1).any():
        text = tr(
            "The n parallel lines of a pipe share its flow equally. The tables give their whole "
            "flow, and the formulas that of one line. In a loop their resistance is one line's "
            "over n²."
        )
        blocks.append(Text(text))
    if np.isin(pipes.sized_by.astype(str), ("peak", "fire", "failure", "cost")).any():
        fields.append(Field(tr("Size decided by"), [*map(tr, pipes.sized_by)]))
    blocks.append(Grid(tr("Hydraulic calculation of the pipes"), fields))
    if network.pipes.is_device.any():
        devices = network.pipes.take(network.pipes.is_device)
        names = ("id", "from_node", "to_node", "valve_set", "flow_ls", "loss_m")
        fields = [field_of(devices, name) for name in names]
        fields.insert(1, Field(tr("Kind"), [*map(tr, devices.kind)]))
        fields.append(Field(tr("State found"), [*map(tr, devices.run_state)]))
        blocks.append(Grid(tr("Pumps and valves"), fields))
        blocks.append(Text(tr("A pump's gain of head is shown as a negative loss.")))
    return Chapter(tr("Calculation scheme"), blocks)


def _local_m(pipes: Pipes) -> Floats:
    return np.nan_to_num(pipes.minor_k * pipes.v_ms**2 / (2 * GRAVITY_MS2))


def _sizing(design: Design, pipes: Pipes) -> Iterator[Block]:
    sized = (pipes.marked("dn_mm") == Mark.DERIVED) & (pipes.locked != 1)
    settings = design.rules.sizing_for(design.network, Journal())
    if not sized.any():
        yield Text(tr("The pipes' sizes are given."))
        return
    by_flow = np.abs(pipes.flow_ls) + 1e9 * (pipes.sized_by == "flow")
    economic_mm = economic_bore_mm(np.abs(pipes.flow_ls) / pipes.lines * settings.factor ** (1 / 3))
    by_flow += 1e6 * np.isclose(economic_mm, pipes.inner_mm, rtol=0.05)  # the plainest example
    row = int(np.where(sized, by_flow, -1).argmax())
    line_ls = abs(pipes.flow_ls[row]) / pipes.lines[row]
    values = {"name": pipes.id[row], "q": line_ls, "e": settings.factor}
    values |= {"dn": pipes.dn_mm[row], "inner": pipes.inner_mm[row]}
    if (pipes.sized_by == "cost").any() and pipes.sized_by[row] != "flow":
        yield Text(tr("The sizes were chosen by the whole cost of the pipes and the energy."))
    elif settings.sizing is Sizing.ECONOMIC:
        reduced_ls = values["q"] * settings.factor ** (1 / 3)
        values |= {"reduced": reduced_ls, "bore": economic_bore_mm(np.array([reduced_ls]))[0]}
        yield Formula(
            tr("Sizes follow from the limiting economic flows. For pipe {name}:", **values),
            [
                tr(
                    "q_{{red}} = q · E^{{1/3}} = {q:.2f} · {e:g}^{{1/3}} = {reduced:.2f} l/s",
                    **values,
                ),
                tr(
                    "The economic size for that is {bore:g} mm. The pipe is given {dn:g} mm, with "
                    "a bore of {inner:g} mm.",
                    **values,
                ),
            ],
            tr("q_{{red}} – reduced flow, l/s; q – flow in a pipe, l/s; E – economic factor"),
        )
    else:
        limits = {
            "small": settings.small_v_ms,
            "large": settings.large_v_ms,
            "dn": norm().large_from_mm,
        }
        yield Text(
            tr(
                "Each pipe has the least size that keeps it within {small:g} m/s, or {large:g} "
                "m/s from {dn:g} mm.",
                **limits,
            )
        )
    yield Text(
        tr(
            "The network was sized and balanced in turn until no size changed. The least size is "
            "{dn:g} mm, and a pipe in a loop has at least {ratio:g} of the bore of the mains that "
            "it backs up.",
            dn=settings.min_dn_mm,
            ratio=settings.link_ratio,
        )
        + (" " + tr("The sizes that were given are kept.")) * (not sized.all())
    )


def _friction(pipes: Pipes, rules: BalanceRules) -> Iterator[Block]:
    """One pipe is worked for each law and material in use."""
    for law, material in sorted(set(zip(pipes.law, pipes.material, strict=True))):
        alike = (pipes.law == law) & (pipes.material == material)
        pipe = pipes.take(np.array([np.where(alike, np.abs(pipes.flow_ls), -1).argmax()]))
        if not pipe.flow_ls[0]:
            continue
        flow_m3s = np.abs(pipe.flow_ls) / 1000 / pipe.lines
        counted_m = pipe.length_m[0] * pipe.loss_k[0]
        loss_m = friction_of(pipe, rules.physics.viscosity)(flow_m3s)[0][0]
        terms = {"q": flow_m3s[0], "d": pipe.inner_mm[0] / 1000, "v": pipe.v_ms[0], "h": loss_m}
        terms |= {"i": loss_m / counted_m, "l": pipe.length_m[0], "factor": pipe.loss_k[0]}
        names = {"law": Law[law.upper()].label, "material": Material[material.upper()].label}
        yield Formula(
            tr("{law}; {material}. For pipe {name}:", name=pipe.id[0], **names),
            [
                tr("v = 4q / (πd²) = 4 · {q:.5f} / (π · {d:g}²) = {v:.3f} m/s", **terms),
                _slope_line(pipe, terms),
                tr("h = K_{{loc}} · i · l = {factor:g} · {i:.6f} · {l:.1f} = {h:.3f} m", **terms),
            ],
            friction_symbols(),
        )
    if _local_m(pipes).any():
        yield Text(tr("A pipe with local loss coefficients also loses Σξ · v² / 2g."))
    if rules.loops.freeze_resistances:
        yield Text(
            tr("The tables keep the first round's resistances, so their losses differ a little.")
        )


def friction_symbols() -> str:
    return tr(
        "v – velocity, m/s; q – flow, m³/s; d – bore, m; i – hydraulic slope; A – specific "
        "resistance, s²/m⁶; k – factor of the friction law; a_{{0}} – term for the roughness; "
        "c – term for the viscosity, m/s; m – exponent of the friction law; C – Hazen-Williams "
        "coefficient; n – Manning's roughness; λ – friction factor; g – acceleration of gravity, "
        "m/s²; h – head loss in a pipe, m; K_{{loc}} – factor for local losses; l – length of a "
        "pipe, m; ξ – coefficient of a local loss"
    )


def _slope_line(pipe: Pipes, terms: dict[str, float]) -> str:
    law, terms = pipe.law[0], terms | {"r": pipe.roughness[0]}
    if law == Law.NORM.key:
        return fill(
            "i = k · (a_{{0}} + c / v)^{{m}} · v² / d^{{m+1}} = {k:g} · ({a0:g} + {c:g} / {v:.3f})"
            "^{{{m:g}}} · {v:.3f}² / {d:g}^{{{m:g}+1}} = {i:.6f}",
            **norm_terms(pipe.material[0], terms["v"]),
            **terms,
        )
    if law in TABLE_LAWS:
        a = reference_resistance(pipe)[0] / (terms["l"] * terms["factor"])
        k = terms["i"] / (a * terms["q"] ** 2)
        return fill("i = A · k · q² = {a:.4g} · {k:.3f} · {q:.5f}² = {i:.6f}", a=a, k=k, **terms)
    if law == Law.HW.key:
        return fill(
            "i = {c:.3f} · (q / C)^{{{x:g}}} / d^{{{y:g}}} = {c:.3f} · ({q:.5f} / {r:g})^{{{x:g}}} "
            "/ {d:g}^{{{y:g}}} = {i:.6f}",
            **terms | {"c": HAZEN_WILLIAMS_SI, "x": 1.852, "y": 4.871},
        )
    if law == Law.CM.key:
        return fill(
            "i = {c:.3f} · (n · q)² / d^{{{y:g}}} = {c:.3f} · ({r:g} · {q:.5f})² / {d:g}^{{{y:g}}} "
            "= {i:.6f}",
            **terms | {"c": MANNING_SI, "y": 5.333},
        )
    factor = terms["i"] * 2 * GRAVITY_MS2 * terms["d"] / terms["v"] ** 2
    return fill(
        "i = λ · v² / (2g · d) = {f:.5f} · {v:.3f}² / (2 · {g:.3f} · {d:g}) = {i:.6f}",
        **terms | {"f": factor, "g": GRAVITY_MS2},
    )
