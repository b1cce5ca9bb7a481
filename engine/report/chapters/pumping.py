"""The chapters on the tower, the pumps and the simulated day."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.language import fill, tr
from ...base.table import columns_of
from ...base.units import GRAVITY_MS2, M3H_PER_LS
from ...columns import DayTotals, TowerHours
from ...norms.in_force import norm
from ...water.cases.simulation import Simulated
from ...water.pumping.pumps import Pumping
from ...water.pumping.station import Station
from ...water.pumping.storage import Storage
from ...water.pumping.tables import day_totals, tower_hours
from ...water.pumping.tower import Placed, Tower
from ...water.summary.design import day_lines, pumping_lines
from ..charts.pumping import day_chart, pump_chart, storage_chart
from ..document import Block, Chapter, Field, Formula, Grid, Text, field_of
from .cases import case_schemes, verdict_text
from .scheme import friction_symbols


def tower_chapter(tower: Tower) -> Chapter:
    storage, hours = tower.storage, tower_hours(tower.storage)
    steps = "; ".join(
        tr("{start}–{end} h, {ls:.2f} l/s", start=start, end=end, ls=m3h / M3H_PER_LS)
        for start, end, m3h in storage.steps
    )
    fields = [field_of(hours, name) for name in columns_of(TowerHours)]
    blocks: list[Block] = [
        Text(
            tr(
                "The second-lift station supplies: {steps}. The tank takes up the difference.",
                steps=steps,
            )
        ),
        storage_chart(storage).picture(tr("Demand and supply through the peak day")),
        Grid(tr("Tank by the hour"), fields).with_totals(1, 2, 3, 4),
        *_volumes(storage, tower.area_m2),
    ]
    if tower.placed:
        blocks += _in_the_network(tower.placed)
    return Chapter(tr("Water tower and reservoir"), blocks)


def _volumes(storage: Storage, area_m2: float) -> Iterator[Block]:
    running, stored = (
        100 * one / storage.day_m3 for one in (storage.running_m3, storage.reservoir_running_m3)
    )
    terms = {"most": running.max(), "least": -running.min(), "day": storage.day_m3}
    terms |= {"reg": storage.regulating_m3, "fire": storage.fire_m3, "tank": storage.tank_m3}
    terms |= {"t": storage.reserve_min, "out": storage.outdoor_ls, "jets": storage.indoor_ls}
    terms |= {"peak": storage.peak_ls, "area": area_m2, "depth": storage.tank_m3 / area_m2}
    yield Formula(
        tr("The tank holds the regulating volume, and a reserve for one fire at the peak draw:"),
        [
            _regulating_line(terms),
            tr(
                "W_{{fire}} = 60 · t · (q_{{out}} + q_{{in}} + q) / 1000 = 60 · {t:g} · ({out:g} + "
                "{jets:g} + {peak:.2f}) / 1000 = {fire:.1f} m³",
                **terms,
            ),
            tr("W = W_{{reg}} + W_{{fire}} = {reg:.1f} + {fire:.1f} = {tank:.1f} m³", **terms),
            tr("h = W / F = {tank:.1f} / {area:.2f} = {depth:.2f} m", **terms),
        ],
        _tank_symbols(),
    )
    terms |= {"most": stored.max(), "least": -stored.min(), "tank": storage.reservoir_m3}
    terms |= {
        "fire": storage.reservoir_fire_m3,
        "reg": storage.reservoir_m3 - storage.reservoir_fire_m3,
    }
    terms |= {"t": storage.fire.hours, "q": storage.fire.total_ls}
    yield Formula(
        tr("The clear-water reservoir lies between an even first lift and the second:"),
        [
            _regulating_line(terms),
            tr("W_{{fire}} = 3.6 · q_{{fire}} · T = 3.6 · {q:g} · {t:g} = {fire:.1f} m³", **terms),
            tr("W = W_{{reg}} + W_{{fire}} = {reg:.1f} + {fire:.1f} = {tank:.1f} m³", **terms),
        ],
        _tank_symbols(),
    )


def _regulating_line(terms: dict[str, float]) -> str:
    return tr(
        "W_{{reg}} = (a + b) / 100 · Q = ({most:.3f} + {least:.3f}) / 100 · {day:.1f} = "
        "{reg:.1f} m³",
        **terms,
    )


def _tank_symbols() -> str:
    return tr(
        "W_{{reg}} – regulating volume, m³; a – greatest surplus, % of the day; b – greatest "
        "deficit, % of the day; Q – demand of the peak day, m³; W_{{fire}} – reserve for fires, "
        "m³; t – time that it lasts, min; q_{{out}} – outdoor fire flow, l/s; q_{{in}} – indoor "
        "jets, l/s; q – draw in the peak hour, l/s; q_{{fire}} – whole fire flow, l/s; T – length "
        "of a fire, h; W – whole volume, m³; h – depth of the water, m; F – area of the tank, m²; "
        "H_{{tower}} – height of the tank's floor, m; z_{{floor}} – level of the floor, m; "
        "z_{{top}} – top water level, m; z – ground at the node, m"
    )


def _in_the_network(placed: Placed) -> Iterator[Block]:
    network, row = placed.network, placed.tower
    nodes = network.nodes
    terms = {"floor": nodes.head_min[row], "z": nodes.elev_m[row], "height": placed.floor_m}
    terms |= {"area": nodes.tank_m2[row], "top": nodes.head_max[row]}
    terms["held"] = terms["area"] * (terms["top"] - terms["floor"])
    yield Formula(
        tr("The tower at node {node}, as it stands in the network:", node=nodes.id[row]),
        [
            tr("H_{{tower}} = z_{{floor}} − z = {floor:.2f} − {z:.2f} = {height:.2f} m", **terms),
            tr(
                "W = F · (z_{{top}} − z_{{floor}}) = {area:.2f} · ({top:.3f} − {floor:.3f}) = "
                "{held:.0f} m³",
                **terms,
            ),
        ],
        _tank_symbols(),
    )
    if placed.transit is None:
        return
    yield verdict_text(placed.transit.verdict)
    yield from case_schemes(
        placed.transit.network, tr("Calculation scheme for the greatest transit")
    )
    ends, wet = np.array([placed.station, row]), network.carries_water
    hours = ((tr("Peak hour"), network), (tr("Greatest transit"), placed.transit.network))
    for title, first, columns in (
        (
            tr("Station and tower"),
            field_of(nodes.take(ends), "id"),
            [(one.nodes.take(ends), group, ("inflow_ls", "head_m")) for group, one in hours],
        ),
        (
            tr("Pipes at the peak and in transit"),
            field_of(network.pipes.take(wet), "id"),
            [(one.pipes.take(wet), group, ("flow_ls", "v_ms", "loss_m")) for group, one in hours],
        ),
    ):
        fields = [
            replace(field_of(table, name), group=group)
            for table, group, names in columns
            for name in names
        ]
        yield Grid(title, [first, *fields])


def pumps_chapter(pumping: Pumping) -> Chapter:
    station, duties = pumping.station, pumping.duties
    blocks: list[Block] = [*_required_head(station)] if station.flow_ls > 0 else []
    if pumping.source and station.settings.lift_m is None:
        blocks.append(
            Text(
                tr(
                    "The system's curve is that of the network at source {source}.",
                    source=pumping.source,
                )
            )
        )
    if station.settings.lift_m is not None:
        text = tr("The system needs its static lift, and the loss in the pipeline at each flow.")
        blocks.append(Text(text))
    blocks.append(pump_chart(pumping).picture(tr("Chart of the pumps and the system")))
    if len(duties):
        names = (
            "name",
            "flow_ls",
            "head_m",
            "flow_gain",
            "head_gain",
            "efficiency",
            "useful_kw",
            "shaft_kw",
        )
        words = ["" if np.isnan(one) else tr("yes") if one else tr("no") for one in duties.in_range]
        fields = [
            *(field_of(duties, name) for name in names),
            Field(tr("In the good range"), words),
        ]
        blocks.append(
            Grid(
                tr("Duty points"),
                fields,
                frozenset(() if pumping.chosen is None else [pumping.chosen]),
            )
        )
    if (row := pumping.chosen) is not None:
        terms = {
            "q": duties.flow_ls[row] / 1000,
            "h": duties.head_m[row],
            "n": duties.useful_kw[row],
        }
        terms |= {"eta": duties.efficiency[row], "shaft": duties.shaft_kw[row]}
        lines = [tr("N = ρ g Q H = {g:g} · {q:.5f} · {h:.2f} = {n:.2f} kW", g=GRAVITY_MS2, **terms)]
        if terms["eta"] > 0:
            lines.append(tr("N_{{shaft}} = N / η = {n:.2f} / {eta:.3f} = {shaft:.2f} kW", **terms))
        where = tr(
            "N – useful power, kW; ρ – density of water, t/m³; g – acceleration of gravity, m/s²; "
            "Q – flow, m³/s; H – head of the pumps, m; N_{{shaft}} – power at the shaft, kW; "
            "η – efficiency"
        )
        blocks.append(Formula(f"{duties.name[row]}:", lines, where))
    return Chapter(tr("Pumps"), [*blocks, *(Text(f"{line}.") for line in pumping_lines(pumping))])


def _required_head(station: Station) -> Iterator[Block]:
    settings, flow_ls = station.settings, np.array([station.flow_ls])
    terms = {
        "q": station.flow_ls / 1000 / station.conduits,
        "v": settings.conduit_v_ms or norm().conduit_v_ms,
    }
    terms |= {
        "d": station.wanted_mm / 1000,
        "i": station.slope(flow_ls)[0],
        "l": settings.conduit_m,
    }
    terms |= {"h": station.design_loss_m, "lift": station.lift_m, "inside": station.loss_m}
    terms |= {"margin": station.margin_m, "head": station.head_m, "speed": station.v_ms(flow_ls)[0]}
    if station.is_economic:
        text = tr(
            "At the usual velocity the conduits would lose over {most:g} m in a kilometre, so "
            "they take the economic size for their flow, {dn_mm:g} mm.",
            most=norm().steep_conduit_m_km,
            dn_mm=station.dn_mm,
        )
        yield Text(text)
    if settings.conduit_m:
        lines = [tr("d = √(4q / (πv)) = √(4 · {q:.5f} / (π · {v:g})) = {d:.3f} m", **terms)]
        if settings.local_loss_sum is None:
            lines.append(
                tr(
                    "h = K_{{loc}} · i · l = {factor:g} · {i:.6f} · {l:.1f} = {h:.3f} m",
                    factor=norm().conduit_loss_factor,
                    **terms,
                )
            )
        else:
            text = "h = i · l + Σξ · v² / 2g = {i:.6f} · {l:.1f} + {xi:g} · {speed:.3f}² / {g:g}"
            text += " = {h:.3f} "
            lines.append(
                fill(text, xi=settings.local_loss_sum, g=2 * GRAVITY_MS2, **terms) + tr("m")
            )
        values = {"count": station.conduits, "dn": station.dn_mm, "v": terms["speed"]}
        caption = tr(
            "{count:# conduit|# conduits} of {dn:g} mm {count:runs|run} at {v:.2f} m/s:", **values
        )
        yield Formula(caption, lines[bool(settings.conduit_inner_mm) :], friction_symbols())
    yield Formula(
        tr("The pumps give the lift, the losses in the station and the conduits, and a margin:"),
        [
            tr(
                "H = H_{{lift}} + h_{{st}} + h + h_{{out}} = {lift:.2f} + {inside:g} + {h:.2f} + "
                "{margin:g} = {head:.2f} m",
                **terms,
            )
        ],
        tr(
            "H – head of the pumps, m; H_{{lift}} – static lift, m; h_{{st}} – loss in the "
            "station, m; h – loss in the conduits, m; h_{{out}} – margin for the outflow, m"
        ),
    )


def day_chapter(day: Simulated) -> Chapter:
    totals = day_totals(day)
    names = [
        name
        for name in columns_of(DayTotals)
        if len(day.tanks) or name not in ("tank", "filling_ls", "level_m")
    ]
    return Chapter(
        tr("The day, hour by hour"),
        [
            Text(
                tr(
                    "The network is balanced at each step, and the tanks' levels follow from "
                    "their inflows."
                )
            ),
            *(Text(f"{line}.") for line in day_lines(day)),
            day_chart(day).picture(tr("Chart of the day")),
            Grid(tr("Tanks and totals by the hour"), [field_of(totals, name) for name in names]),
        ],
    )
