"""The chapters on quarters and on the town's demand."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from ...base.language import tr
from ...base.units import M3H_PER_LS
from ...columns import Quarters
from ...norms.in_force import norm
from ...norms.lookups import beta, nearest_pattern
from ...town.demand import Demand, DemandRules, DesignFlow
from ...town.demand_tables import hourly_table, summary_table
from ...town.draws import Category, Draw
from ...town.population import Population
from ...water.allocation.node_draws import SAME_DEMAND_LS
from ...water.design import Design
from ..charts.hourly import hourly_chart
from ..document import Block, Chapter, Field, Formula, Grid, Heading, Text, field_of, sum_text

MOST_CONSUMERS_WORKED = 6


def quarters_chapter(quarters: Quarters | None) -> Chapter:
    if quarters is None:
        return Chapter(tr("Quarters"))
    names = ("id", "area_ha", "density", "people", "storeys", "norm_l", "day_m3")
    row = quarters.area_ha.round(6).argmax()  # the one that rounding disturbs least
    example = {name: getattr(quarters, name)[row] for name in names}
    lines = [tr("N = F · P = {area_ha:.2f} · {density:g} = {people:# person|# people}", **example)]
    worked = Formula(
        tr("People and mean daily demand, worked for quarter {id}:", **example),
        [
            *([] if quarters.is_own("people")[row] else lines),
            tr(
                "Q = N · q / 1000 = {people:.0f} · {norm_l:g} / 1000 = {day_m3:.1f} m³/day",
                **example,
            ),
        ],
    )
    grid = Grid(tr("Quarters"), [field_of(quarters, name) for name in names]).with_totals(1, 3, 6)
    return Chapter(tr("Quarters"), [worked, grid])


def demand_chapter(design: Design) -> Chapter:
    demand, rules, title = design.demand, design.rules.demand, tr("Water demand")
    if demand is None or not demand.hourly_m3.any():
        return Chapter(title)
    if abs(demand.total_ls - design.network.nodes.demand_ls.sum()) > SAME_DEMAND_LS:
        return Chapter(title)  # the rest was stored in the nodes, so this is no design flow
    blocks: list[Block] = []
    if (population := demand.town.population) is not None:
        if demand.town.quarters is None:
            text = tr(
                "As stored with the network, the quarters have {people:# person|# people} on "
                "{area_ha:.2f} ha, who take {mean_m3:.1f} m³ on the mean day.",
                **asdict(population),
            )
            blocks.append(Text(text))
        blocks += _town(demand, population, rules)
    blocks += _consumers(demand, rules)
    table = summary_table(demand)
    names = [
        f"{name} ({who})" if who else name
        for name, who in zip(table.name, table.consumer, strict=True)
    ]
    columns = ("mean_m3", "day_m3", "least_m3", "k_hour", "peak_m3h", "peak_ls")
    fields = [Field(tr("Category"), names), *(field_of(table, name) for name in columns)]
    design_row = frozenset(np.flatnonzero(table.category == "design_flow").tolist())
    blocks += [Heading(tr("Design flow")), _design_flow(demand), *_fire(demand)]
    blocks += [Grid(tr("Demand summary"), fields, design_row), *_hours(demand)]
    return Chapter(title, blocks)


def _town(demand: Demand, population: Population, rules: DemandRules) -> Iterator[Block]:
    draws = {draw.category: draw for draw in demand.draws if draw.consumer < 0}
    residents = draws[Category.RESIDENTS]
    values = asdict(rules.general) | asdict(rules.watering) | _results(residents)
    values |= {name: beta(demand.people, name) for name in ("beta_max", "beta_min")}
    values |= {"mean": population.mean_m3, "people": demand.people, "k": demand.k_hour}
    values |= {
        "least": population.mean_m3 * rules.general.k_day_min,
        "night": demand.least_hour_m3h,
    }
    yield Heading(Category.RESIDENTS.label)
    yield Formula(
        tr("The peak day and the least day:"),
        [
            tr(
                "Q_{{day.max}} = K_{{day.max}} · ΣQ = {k_day:g} · {mean:.1f} = {day:.1f} m³",
                **values,
            ),
            tr(
                "Q_{{day.min}} = K_{{day.min}} · ΣQ = {k_day_min:g} · {mean:.1f} = {least:.1f} m³",
                **values,
            ),
        ],
    )
    yield Formula(
        tr("The peak hour and the least hour, with β for {people:# person|# people}:", **values),
        [
            tr(
                "K_{{h.max}} = α_{{max}} · β_{{max}} = {alpha_max:g} · {beta_max:.3f} = {k:.3f}",
                **values,
            ),
            tr(
                "q_{{h.max}} = K_{{h.max}} · Q_{{day.max}} / 24 = {k:.3f} · {day:.1f} / 24 = "
                "{peak:.2f} m³/h",
                **values,
            ),
            tr(
                "q_{{h.min}} = α_{{min}} · β_{{min}} · Q_{{day.min}} / 24 = {alpha_min:g} · "
                "{beta_min:.3f} · {least:.1f} / 24 = {night:.2f} m³/h",
                **values,
            ),
        ],
    )
    extra = draws[Category.UNACCOUNT].peak_m3h
    line = tr("q = {unaccounted_share:g} · {peak:.2f} = {extra:.2f} m³/h", extra=extra, **values)
    yield Formula(tr("Unaccounted water, as a share of that:"), [line])
    yield Heading(tr("Watering"))
    for draw in (draws[Category.STREETS], draws[Category.GREEN]):
        terms = values | _results(draw) | {"area_ha": population.area_ha}
        if "area_m2" in terms:
            day = tr(
                "Q = Σ F · q · n · w / 1000 = {day:.2f} m³/day over {area_m2:.0f} m² as drawn",
                **terms,
            )
        else:
            day = tr(
                "Q = 10 · F · a · q · n · w = 10 · {area_ha:.2f} · {area_share:g} · {l_m2:g} · "
                "{waterings:g} · {watered_share:g} = {day:.2f} m³/day",
                **terms,
            )
        peak = tr("q = K · Q / 24 = {watering_k:g} · {day:.2f} / 24 = {peak:.2f} m³/h", **terms)
        yield Formula(f"{draw.category.label}:", [day, peak])
    yield Text(
        tr(
            "Here F is the area, a the share of it that is street or greenery, q the water for one "
            "watering in l/m², n the waterings a day, and w the share watered from the mains."
        )
    )


def _results(draw: Draw) -> dict[str, float]:
    return draw.terms | {"day": draw.day_m3, "peak": draw.peak_m3h}


def _consumers(demand: Demand, rules: DemandRules) -> Iterator[Block]:
    rows = list(dict.fromkeys(draw.consumer for draw in demand.draws if draw.consumer >= 0))
    for row in rows[:MOST_CONSUMERS_WORKED]:
        yield Heading(tr("Consumer {name}", name=demand.town.consumers.name_of(row)))
        for draw in demand.draws:
            if draw.consumer == row:
                lines = _consumer_lines(draw.category, asdict(rules.factories) | _results(draw))
                yield Formula(f"{draw.category.label}:", lines)
    if len(rows) > MOST_CONSUMERS_WORKED:
        yield Text(tr("The other consumers are worked out alike; the summary lists them all."))


def _consumer_lines(category: Category, terms: dict[str, float]) -> list[str]:
    if category is Category.DOMESTIC:
        return [
            tr(
                "Q = ({hot_shop_l:g} · {all_hot:g} + {cold_shop_l:g} · {all_cold:g}) / 1000 = "
                "{day:.2f} m³/day",
                **terms,
            ),
            tr(
                "q = ({hot_shop_l:g} · {hot_shop_k:g} · {hot:g} + {cold_shop_l:g} · "
                "{cold_shop_k:g} · {cold:g}) / (1000 · {shift_h:g}) = {peak:.2f} m³/h",
                **terms,
            ),
        ]
    if category is Category.PROCESS:
        return [tr("q = {output:g} · {m3_unit:g} / {work_h:g} = {peak:.2f} m³/h", **terms)]
    if category is Category.STATED:
        return [tr("q = {peak:.2f} m³/h; Q = {day:.2f} m³/day", **terms)]
    if "heads" in terms:
        return [tr("q = {heads:g} · {shower_head_lh:g} / 1000 = {peak:.2f} m³/h", **terms)]
    return [
        tr(
            "q = ({hot_shower_l:g} · {hot:g} + {cold_shower_l:g} · {cold:g}) / (1000 · "
            "{hours:g}) = {peak:.2f} m³/h",
            hours=norm().shower_h,
            **terms,
        )
    ]


def _design_flow(demand: Demand) -> Formula:
    if demand.settings.total_ls is not None:
        return Formula(
            tr("The design flow is stated:"), [tr("q = {ls:.2f} l/s", ls=demand.total_ls)]
        )
    by_category = dict.fromkeys(Category, 0.0)
    for draw in demand.draws:
        by_category[draw.category] += demand.design_ls(draw) * M3H_PER_LS
    terms = sum_text([m3h for m3h in by_category.values() if m3h])
    caption = tr("The sum of the categories' peaks:")
    if demand.settings.design_flow is DesignFlow.PEAK_HOUR:
        caption = tr("The real peak hour, from {hour} h:", hour=demand.peak_hour)
    return Formula(
        caption, [tr("q = ({terms}) / 3.6 = {ls:.2f} l/s", terms=terms, ls=demand.total_ls)]
    )


def _fire(demand: Demand) -> Iterator[Block]:
    fire = demand.fire
    values = asdict(fire) | {"town": fire.town_ls, "total": fire.total_ls}
    lines = [tr("q_{{town}} = {town_fires:g} · {each_ls:g} = {town:g} l/s", **values)]
    if fire.factory_ls:
        small, large = sorted((fire.town_ls, fire.factory_ls))
        values |= {"small": small, "large": large, "share": norm().lesser_fire_share}
        lines.append(
            tr(
                "q_{{factory}} = {factory_ls:g} l/s; q = {large:g} + {share:g} · {small:g} = "
                "{total:g} l/s",
                **values,
            )
        )
    volume = fire.total_ls * M3H_PER_LS * fire.hours
    lines.append(tr("W = 3.6 · {total:g} · {hours:g} = {volume:.0f} m³", volume=volume, **values))
    yield Formula(tr("Fires, which the design flow does not include:"), lines)


def _hours(demand: Demand) -> Iterator[Block]:
    hours = hourly_table(demand)
    yield Heading(tr("Hourly demand"))
    if demand.town.pattern is None and demand.people:
        k = float(nearest_pattern(demand.k_hour)[1:])
        yield Text(
            tr("Residents follow the tabulated pattern for K = {k:g}, the nearest to theirs.", k=k)
        )
    yield hourly_chart(hours).picture(tr("Demand through the peak day"))
    names = [category.key for category in Category if getattr(hours, category.key).any()]
    fields = [Field(tr("Hours"), [f"{hour}–{hour + 1}" for hour in range(24)])]
    fields += [field_of(hours, name) for name in (*names, "total_m3", "percent", "total_ls")]
    grid = Grid(tr("Hourly demand"), fields, frozenset({demand.peak_hour}))
    yield grid.with_totals(*range(1, len(fields) - 1))
