"""The chapters on energy, variants, pressure zones and the cheapest sizes."""

from collections.abc import Iterator

import numpy as np

from ...base.language import fill, tr
from ...base.table import columns_of
from ...columns import EnergyByMain, PressureZones, Variants
from ...plan.labelling import with_label_room
from ...water.economy.energy import KW_PER_LS_M, Energy
from ...water.economy.variants import Comparison
from ...water.optimiser.optimise import Optimised
from ...water.sizing.bill import Bill
from ...water.sizing.prices import KWH_PER_M3_M
from ...water.summary.economy import energy_lines, optimiser_lines, zoning_lines
from ...water.zoning.options import Zoning, ideal_percent, saving_percent
from ..charts.economy import deviations_chart, energy_diagrams, variants_chart, waste_map, zones_map
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of
from .parts import pictured_parts, pipe_fields


def _sentences(lines: list[str]) -> list[Block]:
    return [Text(f"{line}.") for line in lines]


def energy_chapter(energy: Energy) -> Chapter:
    network, table = with_label_room(energy.written), energy.table
    blocks = [*_energy_formulas(energy), *_sentences(energy_lines(energy))]
    names = [name for name in columns_of(EnergyByMain) if name != "nodes"]
    totals = frozenset({len(table) - 2, len(table) - 1})
    blocks.append(Grid(tr("Energy by main"), [field_of(table, name) for name in names], totals))
    if energy.mains:
        mains = table.take(np.arange(len(energy.mains)))
        blocks.append(
            Grid(tr("The mains' nodes"), [field_of(mains, name) for name in ("main", "nodes")])
        )
        blocks.append(energy_diagrams(energy).picture(tr("Energy diagrams")))
    if len(energy.mains) > 1:
        caption = tr("Each main's φ, and its deviation from their weighted mean")
        blocks.append(deviations_chart([("", energy)]).picture(caption))
    for _, part, caption in pictured_parts(network, tr("Excess head, m")):
        blocks.append(waste_map(network, part).picture(caption))
    return Chapter(tr("Energy"), blocks)


def _energy_formulas(energy: Energy) -> Iterator[Block]:
    terms = energy.row() | {"g": 1000 * KW_PER_LS_M, "h": energy.mean_lift_m}
    terms["q"] = terms["flow_ls"] / 1000
    lines = [
        tr("E = ρ g Q H = {g:g} · {q:.5f} · {h:.2f} = {total_kw:.2f} kW", **terms),
        tr(
            "E = E_{{useful}} + E_{{friction}} + E_{{excess}} = {useful_kw:.2f} + {loss_kw:.2f} + "
            "{excess_kw:.2f} = {total_kw:.2f} kW",
            **terms,
        ),
    ]
    if terms["phi"] > -np.inf:
        lines.append(
            tr(
                "φ = 1 − E_{{excess}} / E = 1 − {excess_kw:.3f} / {total_kw:.3f} = {phi:.4f}",
                **terms,
            )
        )
    where = tr(
        "E – whole power, kW; ρ – density of water, t/m³; g – acceleration of gravity, m/s²; Q – "
        "flow, m³/s; H – head of the pumps, m; E_{{useful}} – useful power, kW; E_{{friction}} – "
        "power lost to friction, kW; E_{{excess}} – excess power, kW; φ – share of the power that "
        "is not wasted; e – specific energy, kWh/m³; η – efficiency; K_{{N}} – unevenness of "
        "power; K – peak-hour factor; r – the mean hour's loss over the static lift"
    )
    yield Formula(
        tr(
            "From the reservoir's level, the useful power lifts each draw to its ground and its "
            "required head. The excess is the head that it has beyond that, and the rest is "
            "friction:"
        ),
        lines,
        where,
    )
    k_hour, ratio, factor = energy.unevenness
    terms |= {"c": KWH_PER_M3_M, "eta": energy.rules.prices.efficiency, "e": energy.kwh_m3}
    lines = [tr("e = {c:g} · H / η = {c:g} · {h:.2f} / {eta:.4g} = {e:.3f} kWh/m³", **terms)]
    if ratio >= 0:
        text = "K_{{N}} = K (1 + r K²) / (1 + r) = "
        text += "{k:.3f} · (1 + {r:.4f} · {k:.3f}²) / (1 + {r:.4f}) = {n:.2f}"
        lines.append(fill(text, k=k_hour, r=ratio, n=factor))
    yield Formula(tr("The specific energy, and the unevenness of power:"), lines, where)


def variants_chapter(comparison: Comparison) -> Chapter:
    table = comparison.table
    cheapest = int(np.where(table.is_comparable, table.compared_cost, np.inf).argmin())
    left_out = ("year_kwh", *["fails"] * (table.fails == "").all().item())
    fields = [field_of(table, name) for name in columns_of(Variants) if name not in left_out]
    unlike = tr("Variants that fail other cases than this one are left out of that choice.")
    return Chapter(
        tr("Variants"),
        [
            Text(
                tr(
                    "The variant that costs least in a year is {name}.",
                    name=table.name[cheapest],
                )
            ),
            *[Text(unlike)] * (not table.is_comparable.all()),
            Grid(tr("Variants"), fields, frozenset({cheapest})),
            variants_chart(comparison).picture(tr("Chart of the variants")),
            *_deviations(comparison),
        ],
    )


def _deviations(comparison: Comparison) -> Iterator[Block]:
    """Lysenko's chart, for variants that have the same mains."""
    energies = comparison.energies
    mains = {tuple(main.name for main in one.mains) for one in energies}
    if len(mains) == 1 and len(energies[0].mains) > 1:
        chart = deviations_chart([*zip(comparison.table.name, energies, strict=True)])
        yield chart.picture(tr("Each main's φ, and its deviation from their weighted mean"))


def zoning_chapter(zoning: Zoning) -> Chapter:
    chosen, tried, table = zoning.chosen, zoning.tried, zoning.table
    network, pipes = with_label_room(chosen.network), chosen.network.pipes
    terms = {"n": chosen.levels, "ideal": zoning.ideal_percent, "saving": zoning.saving_percent}
    terms |= {"zoned": chosen.energy.year_kwh, "single": zoning.single.energy.year_kwh}
    lines = [
        fill("e_{{0}} = 100 · (n − 1) / 2n = 100 · ({n} − 1) / (2 · {n}) = {ideal:.1f} %", **terms)
    ]
    if terms["single"]:
        lines.append(
            fill(
                "e = 100 · (1 − W_{{n}} / W_{{1}}) = 100 · (1 − {zoned:.0f} / {single:.0f}) = "
                "{saving:.1f} %",
                **terms,
            )
        )
    caption = tr(
        "What n equal zones would save of a year's energy, and what these do. Boosters save "
        "energy; valves only keep the limit:"
    )
    where = tr(
        "e_{{0}} – ideal saving, %; n – number of levels; e – real saving, %; W_{{n}} – energy "
        "with the zones, kWh a year; W_{{1}} – energy without them, kWh a year"
    )
    blocks = [*_sentences(zoning_lines(zoning)), Formula(caption, lines, where)]
    blocks += [
        zones_map(network, part).picture(title)
        for _, part, title in pictured_parts(network, tr("Pressure zones"))
    ]
    blocks.append(
        Grid(tr("Pressure zones"), [field_of(table, name) for name in columns_of(PressureZones)])
    )
    if pipes.is_directed.any():
        names = ("id", "from_node", "to_node", "valve_set", "flow_ls", "loss_m")
        blocks.append(
            Grid(
                tr("Pumps and valves"),
                [field_of(pipes.take(pipes.is_device), name) for name in names],
            )
        )
    fields = [
        Field(tr("Levels of pressure"), [one.levels for one in tried], 0),
        Field(tr("Number of zones"), [one.zones for one in tried], 0),
        Field(tr("Boosters"), [one.boosters for one in tried], 0),
        Field(tr("Whole cost"), [one.cost for one in tried], 0),
        Field(
            tr("Cases that fail"), [", ".join(case.label for case in one.failed) for one in tried]
        ),
        Field(tr("Nodes out of the limits"), [int(one.is_out.sum()) for one in tried], 0),
        Field(tr("Energy saved, %"), [saving_percent(zoning.single, one) for one in tried], 1),
        Field(tr("Ideal saving, %"), [ideal_percent(one.levels) for one in tried], 1),
    ]
    return Chapter(tr("Pressure zones"), [*blocks, Grid(tr("Zonings tried"), fields)])


def optimiser_chapter(found: Optimised) -> Chapter:
    wet = found.network.carries_water & ~found.network.pipes.is_device
    pipes = found.network.pipes.take(wet)
    fields = pipe_fields(pipes, ("id", "length_m", "dn_mm", "flow_ls", "v_ms", "loss_m"))
    fields.append(Field(tr("Cost"), found.costs[wet], 0))
    if found.before is not None:
        earlier_mm = np.append(found.earlier.pipes.dn_mm, np.full(len(found.works), np.nan))
        fields.insert(2, Field(tr("Earlier size, mm"), earlier_mm[wet], 0))
    text = tr(
        "For given flows the cheapest sizes follow from a linear programme. The flows are improved "
        "in turn with the sizes, and every design is checked by balancing the whole network."
    )
    grid = Grid(tr("Sizes and their cost"), fields).with_totals(1, len(fields) - 1)
    return Chapter(
        tr("The cheapest sizes"), [Text(text), *_sentences(optimiser_lines(found)), grid]
    )


def cost_chapter(bill: Bill) -> Chapter:
    lines = bill.lines
    fields = [
        Field(tr("Item"), [one.label for one in lines]),
        Field(tr("Quantity"), [float(one.quantity) for one in lines], 0),
        Field(tr("Unit"), [one.unit for one in lines]),
        Field(tr("Cost"), [float(one.cost) for one in lines], 0),
    ]
    text = tr(
        "Pipes are priced with their trenches. The cost is for comparing designs: it leaves out "
        "the source itself, house services and fittings."
    )
    return Chapter(
        tr("Whole cost"),
        [Text(text), Grid(tr("Whole cost"), fields).with_totals(3)] if lines else [],
    )
