"""The chapters on a sewer's sizes, levels, lift stations and quantities."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Ints, components, rows_by_group
from ...base.language import fill, tr
from ...base.table import columns_of
from ...base.units import GRAVITY_MS2
from ...columns import LiftStations
from ...norms.in_force import norm
from ...norms.materials import SewerMaterial
from ...sewer.design import SewerDesign
from ...sewer.limits import least_depth_m, limits_of
from ...sewer.network import Sewer
from ...sewer.part_full import Friction, section
from ...sewer.settings import Laying, SewerLaw
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of


def runs_of(sewer: Sewer) -> list[Ints]:
    """The pipes of each reach in their order, parted wherever one row cannot describe them."""
    pipes, below = sewer.pipes, sewer.next_pipe
    own, other = pipes, pipes.take(below)
    goes_on = (below >= 0) & (own.reach == other.reach) & ~sewer.heads_reach[below]
    for ours, theirs, slack in (
        (own.dn_mm, other.dn_mm, 0),
        (own.slope, other.slope, 1e-6),
        (own.flow_ls, other.flow_ls, 0.005),
        (own.inv_dn_m, other.inv_up_m, 0.001),
    ):
        goes_on &= np.isclose(ours, theirs, rtol=0, atol=slack, equal_nan=True)
    rows = np.flatnonzero(goes_on)
    run = components(rows, below[rows], len(pipes))
    return sorted(rows_by_group(run), key=lambda one: one[0])


def _ends_field(sewer: Sewer, runs: list[Ints]) -> Field:
    pipes = sewer.pipes
    names = [f"{pipes.from_node[rows[0]]}-{pipes.to_node[rows[-1]]}" for rows in runs]
    return Field(tr("Reach"), names)


def hydraulics_chapter(design: SewerDesign) -> Chapter:
    pipes, rules = design.sewer.pipes, design.rules.laying
    if pipes.is_surveyed.all():
        text = tr("The sizes and inverts were given, and are only checked.")
    elif rules.layout.laying is Laying.TEXTBOOK:
        text = tr(
            "Each pipe takes the least size that carries its flow at the ground's slope or at its "
            "own least slope, and lies as shallow as the rules allow."
        )
    else:
        text = tr(
            "Sizes, slopes and lift stations are chosen over each whole tree for the least cost of "
            "pipes, digging, manholes and lifting."
        )
    small = tr(
        "A pipe under {flow_ls:g} l/s has the least size and no velocity check.",
        flow_ls=norm().small_flow_ls,
    )
    if pipes.is_existing.any() and not pipes.is_surveyed.all():
        text += " " + tr("The existing pipes are only checked.")
    gravity = pipes.take(~design.sewer.is_pumped & ~pipes.is_regulator)
    kinds = gravity.take(np.unique(gravity.dn_mm, return_index=True)[1])
    limits = limits_of(kinds.dn_mm, kinds.inner_mm, Friction.of(kinds.material, rules.pipes))
    allowed = [
        field_of(kinds, "dn_mm"),
        Field(tr("Greatest fill"), limits.fill, 2),
        Field(tr("Least velocity, m/s"), limits.v_ms, 2),
        Field(tr("Least slope"), limits.slope, 4),
        Field(tr("Least depth, m"), least_depth_m(kinds.dn_mm, kinds.inner_mm, rules.depths), 2),
    ]
    parted = tr("A reach takes several rows where its size, slope or flow changes, or it drops.")
    runs = runs_of(design.sewer)
    added = [name for name in ("pumps_ls", "rain_ls") if (getattr(pipes, name) > 0).any()]
    length_m = np.array([pipes.length_m[rows].sum() for rows in runs])
    last = pipes.take(np.array([rows[-1] for rows in runs]))
    fields = [
        _ends_field(design.sewer, runs),
        replace(field_of(pipes, "length_m"), values=length_m),
        *(field_of(last, name) for name in ("flow_ls", *added, "dn_mm", "slope", "fill", "v_ms")),
        *[field_of(last, "spare_ls")] * bool(pipes.is_existing.any()),
        Field(tr("Fall, m"), last.slope * length_m, 3),
    ]
    return Chapter(
        tr("Sizes and slopes"),
        [
            Text(f"{text} {small}"),
            Grid(tr("Limits for the sizes used"), allowed),
            *_worked_pipe(design),
            *[Text(parted)] * (len(runs) > int(design.sewer.heads_reach.sum())),
            Grid(tr("Flow by reach"), fields),
        ],
    )


def _worked_pipe(design: SewerDesign) -> list[Block]:
    pipes, settings = design.sewer.pipes, design.rules.laying.pipes
    row = np.where((pipes.slope > 0) & (pipes.fill < 1), pipes.flow_ls, 0).argmax()
    if not 0 < pipes.fill[row] < 1:
        return []
    by_table, friction = settings.law is SewerLaw.TABLE, Friction.of(pipes.material[row], settings)
    area_m2, radius_m = section(pipes.inner_mm[row] / 1000, pipes.fill[row])
    values = {
        name: getattr(pipes, name)[row]
        for name in ("reach", "dn_mm", "slope", "fill", "v_ms", "flow_ls")
    }
    values |= {"radius_m": radius_m, "area_m2": area_m2, "n": settings.manning_n, "a2": friction.a2}
    values |= {"rough_mm": 1000 * friction.roughness_m}
    values["factor"] = 8 * GRAVITY_MS2 * radius_m * pipes.slope[row] / pipes.v_ms[row] ** 2
    flow = tr("q = 1000 · ω · v = 1000 · {area_m2:.5f} · {v_ms:.3f} = {flow_ls:.2f} l/s", **values)
    fedorov = [
        fill(tr("1 / √λ = −2 lg(Δ / (13.68 R) + a_{{2}} / Re)")),
        tr("Δ = {rough_mm:g} mm", **values),
        fill("a_{{2}} = {a2:g}", **values),
    ]
    if by_table:
        lines = [
            *fedorov,
            tr("The full pipe's flow and velocity are multiplied by the ratios for its fill."),
        ]
    elif settings.law is SewerLaw.MANNING:
        lines = [
            tr(
                "v = R^{{2/3}} · √i / n = {radius_m:.4f}^{{2/3}} · √{slope:.5f} / {n:g} = "
                "{v_ms:.3f} m/s",
                **values,
            ),
            flow,
        ]
    else:
        speed = tr(
            "v = √(8 g R i / λ) = √(8 · 9.81 · {radius_m:.4f} · {slope:.5f} / {factor:.4f}) = "
            "{v_ms:.3f} m/s",
            **values,
        )
        lines = [*fedorov, speed, flow]
    where = tr(
        "λ – friction factor; Δ – roughness of the wall; R – hydraulic radius, m; a_{{2}} – factor "
        "for the kind of roughness; Re – Reynolds number; v – velocity, m/s; g – acceleration of "
        "gravity, m/s²; i – slope; n – Manning's roughness; q – design flow, l/s; ω – area of the "
        "flow, m²"
    )
    caption = tr("Worked for reach {reach}, of {dn_mm:g} mm, at a fill of {fill:.3f}:", **values)
    return [Formula(caption, lines, where)]


def levels_chapter(design: SewerDesign) -> Chapter:
    sewer, depths = design.sewer, design.rules.laying.depths
    pipes, elev_m = sewer.pipes, sewer.nodes.elev_m
    text = tr(
        "Pipes join crown to crown, or by water level where that would back the water up. The "
        "least depth holds all along each pipe, and none lies deeper than {deepest_m:g} m. A head "
        "manhole also takes the yard sewer.",
        deepest_m=depths.deepest_m,
    )
    pairs = {
        tr("Ground, m"): (elev_m[sewer.start], elev_m[sewer.end]),
        tr("Water level, m"): (pipes.wat_up_m, pipes.wat_dn_m),
        tr("Invert, m"): (pipes.inv_up_m, pipes.inv_dn_m),
        tr("Depth, m"): (pipes.dep_up_m, pipes.dep_dn_m),
    }
    runs = runs_of(sewer)
    first, last = np.array([(rows[0], rows[-1]) for rows in runs]).T
    fields = [_ends_field(sewer, runs)]
    for group, (upper, lower) in pairs.items():
        fields += [
            Field(tr("start"), upper[first], 2, group),
            Field(tr("end"), lower[last], 2, group),
        ]
    cover_m = [pipes.cover_m[rows].min() for rows in runs]
    fields.append(replace(field_of(pipes, "cover_m"), values=cover_m))
    blocks: list[Block] = [] if pipes.is_surveyed.all() else [Text(text)]
    blocks.append(Grid(tr("Levels"), fields))
    drops = sewer.nodes.take(sewer.nodes.kind == "drop")
    if len(drops):
        names = ("id", "elev_m", "invert_m", "depth_m", "drop_m")
        blocks.append(Text(tr("A drop is measured from crown to crown.")))
        blocks.append(Grid(tr("Drop manholes"), [field_of(drops, name) for name in names]))
    return Chapter(tr("Levels"), blocks)


def manholes_chapter(design: SewerDesign) -> Chapter:
    nodes, title = design.sewer.nodes, tr("Manholes")
    fields = [field_of(nodes, name) for name in ("id", "elev_m", "invert_m", "depth_m")]
    fields.insert(1, Field(tr("Kind"), [*map(tr, nodes.kind)]))
    fields += [field_of(nodes, "drop_m")] * bool((nodes.drop_m > 0).any())
    return Chapter(title, [Grid(title, fields)], is_appendix=True)


def lifts_chapter(design: SewerDesign) -> Chapter:
    stations, title = design.result.stations, tr("Lift stations")
    if not len(stations):
        return Chapter(title)
    text = tr(
        "The pumps give the design flow, or enough for {scouring_ms:g} m/s in their main. They "
        "lift from {well_m:g} m below the lowest inlet. The head is the lift, the main's friction "
        "times {factor:g}, and {station_m:g} m lost in the station.",
        scouring_ms=norm().scouring_ms,
        well_m=norm().wet_well_m,
        factor=norm().main_loss_factor,
        station_m=norm().lift_station_loss_m,
    )
    fields = [field_of(stations, name) for name in columns_of(LiftStations)]
    return Chapter(title, [Text(text), Grid(title, fields)])


def quantities_chapter(design: SewerDesign) -> Chapter:
    pipes, nodes = design.sewer.pipes.take(~design.sewer.pipes.is_existing), design.sewer.nodes
    if not len(pipes):
        return Chapter(tr("Bill of quantities"))
    keys = np.array([pipes.material, pipes.pressure == 1, pipes.dn_mm + 1e6], str).T
    groups = rows_by_group(np.unique(keys, axis=0, return_inverse=True)[1].ravel())
    items = pipes.take(np.array([rows[0] for rows in groups]))
    names = [
        SewerMaterial[material.upper()].label + (f" ({tr('pressure')})" if pressure == 1 else "")
        for material, pressure in zip(items.material, items.pressure, strict=True)
    ]
    summed = [
        replace(field_of(pipes, name), values=[getattr(pipes, name)[rows].sum() for rows in groups])
        for name in ("length_m", "dig_m3", "cost")
    ]
    laid = Grid(
        tr("Pipes and earthworks"),
        [Field(tr("Material"), names), field_of(items, "dn_mm"), *summed],
    )
    text = tr(
        "A trench is {room_m:g} m wider than its pipe at the bottom, and each wall leans out by "
        "{batter:g} of its depth. Costs are by the prices in the settings, and serve to compare "
        "designs.",
        room_m=norm().trench_room_m,
        batter=norm().trench_batter,
    )
    if len(pipes) < len(design.sewer.pipes):
        text += " " + tr("Only new pipes are listed. The existing ones stay as they are.")
    built = nodes.take(~np.isnan(nodes.cost))
    keys = np.array([built.kind, np.ceil(built.depth_m.round(3)) + 1e6], str).T
    groups = rows_by_group(np.unique(keys, axis=0, return_inverse=True)[1].ravel())
    fields = [
        Field(tr("Kind"), [tr(built.kind[rows[0]]) for rows in groups]),
        Field(
            tr("Depth up to, m"), [np.ceil(built.depth_m[rows[0]].round(3)) for rows in groups], 0
        ),
        Field(tr("Number"), [len(rows) for rows in groups], 0),
        Field(tr("Cost"), [built.cost[rows].sum() for rows in groups], 0),
    ]
    wells = Grid(tr("Manholes and stations"), fields).with_totals(2, 3)
    return Chapter(tr("Bill of quantities"), [Text(text), laid.with_totals(2, 3, 4), wells])
