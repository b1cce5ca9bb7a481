"""What must be bought: each item with its class, amount, mass, standard and price."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal
from ..base.language import figure, tr
from ..columns import Clearances
from ..norms.in_force import norm
from ..norms.materials import Material, SewerMaterial
from ..norms.pricing import price_by_size, report_unpriced
from ..plan.fittings import HYDRANT, VALVE
from ..sewer.clearances import TRACKS
from ..sewer.design import SewerDesign
from .details import Detail, Part, bends_in_pipes
from .fitted import AIR_VALVE, WASHOUT, Fitted
from .levels import Levels
from .sizes import casing_mm, nominal_mm

WATER_MARK, SEWER_MARK = "В1", "К1"
FLOOR_BELOW_M = 0.3  # of a chamber, under the main
LEAST_PN_BAR, M_PER_BAR = 10.0, 10.2
# Density in kg/m³. Then the wall in mm, as a + b × size, where size and bore do not give it.
WALLS = {
    "plastic": (955, 0, 1 / 26),
    "polypropylene": (905, 0, 1 / 29),
    "pvc": (1400, 0, 1 / 34),
    "steel": (7850, 3.5, 0.008),
    "ductile": (7050, 5.5, 0.009),
    "cast": (7200, 6.3, 0.019),
    "asbestos": (2000, 6, 0.06),
    "ceramic": (2200, 10, 0.06),
    "concrete": (2400, 25, 0.07),
}
# Against a flanged tee of ductile iron, which weighs about 0.018 × size^1.5 kg.
AGAINST_A_TEE = {
    **{"tee": 1.0, "cross": 1.3, "stand": 1.4, "reducer": 0.5},
    **{"bend": 0.6, "adaptor": 0.3, "blank": 0.22},
}
HYDRANT_KG = 90.0
STANDARDS = {
    **{"plastic": "EN 12201-2", "pvc": "EN ISO 1452-2", "ductile": "EN 545", "steel": "EN 10224"},
    **dict.fromkeys(("cast", "asbestos", "concrete"), ""),
    **{"sewer_plastic": "EN 12666-1", "sewer_pvc": "EN 1401-1", "sewer_ceramic": "EN 295-1"},
    **{"sewer_polypropylene": "EN 1852-1", "sewer_concrete": "EN 1916"},
    **dict.fromkeys(("sewer_cast", "sewer_asbestos", "sewer_steel"), ""),
    **{"valve": "EN 1074-2", "hydrant": "EN 14339", "air_valve": "EN 1074-4"},
    **{
        "reducing_valve": "EN 1074-5",
        "fitting": "EN 545",
        "chamber": "EN 1917",
        "manhole": "EN 1917",
    },
}

BAD_STANDARD = fatal(
    "bad_setting",
    "STANDARDS has '{feature}'. Write an item, = and its standard. The items: {items}.",
)


@dataclass(frozen=True)
class Item:
    mark: str  # of its network
    kind: str  # pipe, casing, chamber, manhole, equipment, or that of a part
    name: str
    unit: str
    amount: float
    price: float  # of one unit
    material: str = ""
    dn_mm: float = np.nan
    pn_bar: float = np.nan
    mass_kg: float = np.nan  # of one unit, and only an estimate
    standard: str = ""  # at first, its key in STANDARDS
    part: Part | None = None


def standards_in(text: str, journal: Journal) -> dict[str, str]:
    """From 'plastic=DSTU EN 12201-2; valve=...', over the usual ones."""
    found = dict(STANDARDS)
    for entry in filter(str.strip, text.split(";")):
        item, sign, standard = (one.strip() for one in entry.partition("="))
        if not sign or item.casefold() not in found:
            raise journal.failure(BAD_STANDARD, entry.strip(), items=", ".join(STANDARDS))
        found[item.casefold()] = standard
    return found


def _stuff(material: str) -> str:
    return material.partition("_")[0]


def pipe_kg_m(material: str, dn_mm: float, inner_mm: float) -> float:
    """m = π (d + t) t ρ."""
    density, least_mm, share = WALLS[_stuff(material)]
    is_outside = not least_mm and dn_mm - inner_mm > 0.03 * dn_mm
    wall_mm = (dn_mm - inner_mm) / 2 if is_outside else least_mm + share * dn_mm
    return float(np.pi * (inner_mm + wall_mm) * wall_mm * density / 1e6)


def _price(item: str, dn_mm: float, material: str = "") -> float:
    return round(float(price_by_size(item, material, np.array(float(dn_mm)))), 2)


def _summed(keys: Sequence[Any], amounts: Any) -> list[tuple[Any, float]]:
    sums: dict[Any, float] = defaultdict(float)
    for key, amount in zip(keys, amounts, strict=True):
        sums[key] += amount
    return sorted(sums.items())


def water_label(material: str) -> str:
    return Material[material.upper()].label if material else ""


def part_name(part: Part) -> str:
    sizes = {"dn": part.dn_mm, "other": part.other_mm, "angle": part.degrees}
    if part.kind == "bend" and part.material:
        return tr("Bend in the pipe, Ø{dn:g}, {angle:g}°", **sizes)
    return {
        "tee": tr("Flanged tee, DN {dn:g}×{other:g}", **sizes),
        "cross": tr("Flanged cross, DN {dn:g}×{other:g}", **sizes),
        "stand": tr("Hydrant stand, DN {dn:g}", **sizes),
        "reducer": tr("Flanged reducer, DN {dn:g}×{other:g}", **sizes),
        "bend": tr("Flanged bend, DN {dn:g}, {angle:g}°", **sizes),
        "adaptor": tr("Flange adaptor, DN {dn:g}, for a pipe of Ø{other:g}", **sizes),
        "blank": tr("Blank flange, DN {dn:g}", **sizes),
        VALVE: tr("Gate valve, DN {dn:g}", **sizes),
        WASHOUT: tr("Washout valve, DN {dn:g}", **sizes),
        AIR_VALVE: tr("Air valve, DN {dn:g}", **sizes),
        HYDRANT: tr("Underground fire hydrant, DN {dn:g}", **sizes),
    }[part.kind]


def _part_item(part: Part, count: int, pn_bar: float) -> Item:
    share = AGAINST_A_TEE.get(part.kind, 1)
    priced_as = (
        "fitting" if part.kind in AGAINST_A_TEE else VALVE if part.kind == WASHOUT else part.kind
    )
    mass_kg = {"fitting": share * 0.018 * part.dn_mm**1.5, HYDRANT: HYDRANT_KG}.get(
        priced_as, 0.0075 * part.dn_mm**1.72 + 3
    )
    item = Item(
        *(WATER_MARK, part.kind, part_name(part), tr("pcs"), count),
        price=round(share * _price(priced_as, part.dn_mm), 2),
        material=water_label(part.material) or tr("Ductile iron"),
        dn_mm=part.dn_mm,
        pn_bar=pn_bar,
        mass_kg=mass_kg,
        standard=priced_as,
        part=part,
    )
    if part.kind == "bend" and part.material:  # it weighs about as much as three diameters of pipe
        mass_kg = pipe_kg_m(part.material, part.dn_mm, 0.88 * part.dn_mm) * 0.003 * part.dn_mm
        return replace(item, mass_kg=mass_kg, standard="")
    return item


def water_items(levels: Levels, fittings: Fitted, details: Sequence[Detail]) -> Iterator[Item]:
    samples, pipes = levels.samples, levels.samples.network.pipes
    new = pipes.take(samples.is_laid & ~pipes.is_existing)
    keys = zip(
        new.material, new.dn_mm, np.nan_to_num(new.pn_bar), new.inner_mm.round(1), strict=True
    )
    for (material, dn_mm, pn_bar, inner_mm), length_m in _summed([*keys], new.laid_m):
        yield Item(
            *(WATER_MARK, "pipe", tr("Pressure pipe, Ø{dn:g}", dn=dn_mm), tr("m"), length_m),
            *(
                _price("water_pipe", dn_mm, material),
                water_label(material),
                dn_mm,
                pn_bar or np.nan,
            ),
            mass_kg=pipe_kg_m(material, dn_mm, inner_mm),
            standard=_stuff(material),
        )
    pipe, is_cased = (
        levels.crossed[0],
        (levels.crossings.casing_m > 0) & ~pipes.is_existing[levels.crossed[0]],
    )
    lengths_m = levels.crossings.casing_m * pipes.lines[pipe]
    yield from _casings(WATER_MARK, pipes.dn_mm[pipe][is_cased], lengths_m[is_cased])
    parts = Counter([*(part for one in details for part in one.parts), *bends_in_pipes(samples)])
    order = [VALVE, WASHOUT, HYDRANT, AIR_VALVE, *AGAINST_A_TEE]
    pn_bar = float(np.nanmax(new.pn_bar, initial=LEAST_PN_BAR))
    for part in sorted(parts, key=lambda one: (order.index(one.kind), one.material, one)):
        yield _part_item(part, parts[part], pn_bar)
    yield from _equipment(levels)
    depths_m = np.array(
        [depth_m for _, depth_m in chamber_levels(levels, fittings, details).values()]
    )
    yield from _wells(WATER_MARK, "chamber", tr("Chamber"), depths_m)


def _casings(mark: str, pipes_mm: Floats, lengths_m: Floats) -> Iterator[Item]:
    for dn_mm, length_m in _summed(casing_mm(pipes_mm).tolist(), lengths_m):
        yield Item(
            *(mark, "casing", tr("Casing, DN {dn:g}", dn=dn_mm), tr("m"), length_m),
            *(_price("water_pipe", dn_mm, "steel_new"), water_label("steel_new"), dn_mm),
            mass_kg=pipe_kg_m("steel", dn_mm, dn_mm),
            standard="steel",
        )


def chamber_levels(
    levels: Levels, fittings: Fitted, details: Sequence[Detail]
) -> dict[str, tuple[float, float]]:
    """Of those that are to be built: the ground at its middle, and its depth from there."""
    table, node_m = fittings.table, levels.samples.network.nodes.elev_m
    built, found = {one.chamber for one in details}, dict[str, tuple[float, float]]()
    for row in (one for one in range(len(table)) if table.chamber[one] in built):
        own_m = node_m[fittings.node[row]] if fittings.node[row] >= 0 else table.elev_m[row]
        ground_m, depth_m = found.get(table.chamber[row], (own_m, 0.0))
        floor_m = table.elev_m[row] - table.depth_m[row] - FLOOR_BELOW_M
        found[table.chamber[row]] = ground_m, max(depth_m, ground_m - floor_m)
    return found


def _equipment(levels: Levels) -> Iterator[Item]:
    network = levels.samples.network
    pipes, sizes_mm = network.pipes, nominal_mm(network.pipes)
    is_new = pipes.is_device & network.pipe_is_fed & ~(pipes.is_existing | pipes.is_from_model)
    valves = is_new & (pipes.kind != "pump")
    for dn_mm, count in _summed(sizes_mm[valves].tolist(), pipes.lines[valves]):
        name, price = (
            tr("Reducing valve, {dn_mm:g} mm", dn_mm=dn_mm),
            _price("reducing_valve", dn_mm),
        )
        yield Item(
            WATER_MARK,
            "equipment",
            name,
            tr("pcs"),
            count,
            price,
            dn_mm=dn_mm,
            standard="reducing_valve",
        )
    for row in np.flatnonzero(is_new & ~valves):
        duty = {"flow_ls": pipes.flow_ls[row], "head_m": -pipes.loss_m[row]}
        name = tr(
            "{name}: {flow_ls:.2f} l/s at {head_m:.2f} m",
            name=tr("Booster {name}", name=pipes.id[row]),
            **duty,
        )
        name += tr(", with {count:# pump|# pumps}", count=pipes.lines[row])
        yield Item(WATER_MARK, "equipment", name, tr("pcs"), 1, norm().booster_price)


def _wells(mark: str, kind: str, title: str, depths_m: Any, more: float = 0.0) -> Iterator[Item]:
    """By half metres of depth, each priced at its group's mean."""
    steps_m = np.ceil(2 * depths_m.round(3)) / 2
    for step_m in np.unique(steps_m):
        own_m = depths_m[steps_m == step_m]
        name = tr("{title}, up to {depth} m deep", title=title, depth=figure(step_m))
        price = round(float(own_m.mean()) * norm().manhole_price + more, 2)
        yield Item(mark, kind, name, tr("pcs"), len(own_m), price, tr("Concrete"), standard=kind)


def sewer_items(design: SewerDesign, crossings: Clearances | None) -> Iterator[Item]:
    """The bore is named, as plastic pipes are sold by their outside."""
    pipes, nodes = design.sewer.pipes, design.sewer.nodes
    new = pipes.take(~pipes.is_existing & ~pipes.is_regulator)
    head_bar = np.nanmax(design.result.stations.head_m, initial=0) / M_PER_BAR
    pn_bar = max(float(np.ceil(head_bar)), LEAST_PN_BAR)
    keys = zip(new.pressure == 1, new.material, new.dn_mm, new.inner_mm.round(1), strict=True)
    for (is_pumped, material, dn_mm, inner_mm), length_m in _summed([*keys], new.length_m):
        sizes = {"dn": dn_mm, "inner": inner_mm}
        name = (
            tr("Pressure pipe, Ø{dn:g}, with a bore of at least {inner:g} mm", **sizes)
            if is_pumped
            else tr("Gravity pipe, Ø{dn:g}, with a bore of at least {inner:g} mm", **sizes)
        )
        yield Item(
            *(SEWER_MARK, "pipe", name, tr("m"), length_m, _price("sewer_pipe", dn_mm, material)),
            *(SewerMaterial[material.upper()].label, dn_mm, pn_bar if is_pumped else np.nan),
            mass_kg=pipe_kg_m(material, dn_mm, inner_mm),
            standard=_stuff(material) if is_pumped else f"sewer_{_stuff(material)}",
        )
    if crossings is not None:
        size_of = dict(zip(new.id, new.dn_mm, strict=True))
        cased = crossings.take(np.isin(crossings.kind, TRACKS) & np.isin(crossings.pipe, new.id))
        cased = cased.take(cased.casing_m > 0)
        yield from _casings(
            SEWER_MARK, np.array([size_of[one] for one in cased.pipe]), cased.casing_m
        )
    built = nodes.take(design.sewer.sum_at_nodes(1.0 * ~pipes.is_existing) > 0)
    built = built.take(~np.isnan(built.cost))
    for kind, title, more in (
        ("manhole", tr("Manhole"), 0.0),
        ("drop", tr("Drop manhole"), norm().drop_price),
    ):
        yield from _wells(SEWER_MARK, "manhole", title, built.depth_m[built.kind == kind], more)
    stations = design.result.stations
    for row in np.flatnonzero(stations.cost > 0):
        duty = {"flow_ls": stations.flow_ls[row], "head_m": stations.head_m[row]}
        name = f"{tr('Lift station')} {stations.id[row]}"
        name = tr("{name}: {flow_ls:.2f} l/s at {head_m:.2f} m", name=name, **duty)
        price = norm().station_price + norm().station_ls_price * stations.flow_ls[row]
        yield Item(SEWER_MARK, "equipment", name, tr("pcs"), 1, round(price, 2))


def specification_of(
    items: Sequence[Item], standards: Mapping[str, str], journal: Journal
) -> list[Item]:
    """With the standards put in. Warns of what the user's prices leave out."""
    by_size = ("valve", "hydrant", "air_valve", "fitting", "reducing_valve")
    sized = [(one.standard, "", one.dn_mm) for one in items if one.standard in by_size]
    wells = ["manhole"] * any(one.kind in ("chamber", "manhole") for one in items)
    report_unpriced(wells, sized, journal)
    return [replace(one, standard=standards.get(one.standard, "")) for one in items]
