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
from .parts import in_users_order
from .plan import measured_area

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
        tr(
            "N – number of people; F – area, ha; P – density, people/ha; Q – mean daily demand, "
            "m³/day; q – norm for one person, l/day"
        ),
    )
    fields = [field_of(in_users_order(quarters), name) for name in names]
    grid = Grid(tr("Quarters"), fields).with_totals(1, 3, 6)
    return Chapter(tr("Quarters"), [*measured_area(quarters), worked, grid])


def drawn_demand_chapter(design: Design) -> Chapter:
    """Empty if the rest was stored in the nodes, since the town's is then no design flow."""
    demand, draws_ls = design.demand, design.network.nodes.demand_ls.sum()
    if demand is None or abs(demand.total_ls - draws_ls) > SAME_DEMAND_LS:
        return Chapter("")
    return demand_chapter(demand, design.rules.demand)


def demand_chapter(demand: Demand, rules: DemandRules) -> Chapter:
    title = tr("Water demand")
    if not demand.hourly_m3.any():
        return Chapter(title)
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
        f"{name} ({who})" if who and len(demand.town.consumers) > 1 else name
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
        tr(
            "Q_{{day.max}} – demand of the peak day, m³; Q_{{day.min}} – demand of the least day, "
            "m³; K_{{day.max}} – peak-day factor; K_{{day.min}} – least-day factor; "
            "Q – mean daily demand, m³/day"
        ),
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
        tr(
            "K_{{h.max}} – peak-hour factor; α_{{max}} – factor for the homes' amenities; "
            "β_{{max}} – factor for the number of people; α_{{min}} – the amenities' factor for "
            "the least hour; β_{{min}} – the people's factor for the least hour; q_{{h.max}} – "
            "demand of the peak hour, m³/h; q_{{h.min}} – demand of the least hour, m³/h"
        ),
    )
    extra = draws[Category.UNACCOUNT].peak_m3h
    line = tr(
        "q_{{un}} = u · q_{{h.max}} = {unaccounted_share:g} · {peak:.2f} = {extra:.2f} m³/h",
        extra=extra,
        **values,
    )
    where = tr("q_{{un}} – unaccounted draw, m³/h; u – unaccounted share")
    yield Formula(tr("Unaccounted water, as a share of that:"), [line], where)
    yield Heading(tr("Watering"))
    for draw in (draws[Category.STREETS], draws[Category.GREEN]):
        terms = values | _results(draw) | {"area_ha": population.area_ha}
        if "area_m2" in terms:
            day = tr(
                "Q = Σ f · p · n · w / 1000 = {day:.2f} m³/day over {area_m2:.0f} m² as drawn",
                **terms,
            )
        else:
            day = tr(
                "Q = 10 · F · a · p · n · w = 10 · {area_ha:.2f} · {area_share:g} · {l_m2:g} · "
                "{waterings:g} · {watered_share:g} = {day:.2f} m³/day",
                **terms,
            )
        peak = tr("q = K · Q / 24 = {watering_k:g} · {day:.2f} / 24 = {peak:.2f} m³/h", **terms)
        where = tr(
            "Q – demand for watering, m³/day; F – area of the quarters, ha; f – watered area as "
            "drawn, m²; a – share of the area that is street or greenery; p – water for one "
            "watering, l/m²; n – waterings a day; w – share watered from the mains; q – draw in "
            "the peak hour, m³/h; K – peak-hour factor"
        )
        yield Formula(f"{draw.category.label}:", [day, peak], where)


def _results(draw: Draw) -> dict[str, float]:
    return draw.terms | {"day": draw.day_m3, "peak": draw.peak_m3h}


def _consumers(demand: Demand, rules: DemandRules) -> Iterator[Block]:
    rows = list(dict.fromkeys(draw.consumer for draw in demand.draws if draw.consumer >= 0))
    for row in rows[:MOST_CONSUMERS_WORKED]:
        yield Heading(tr("Large consumer: {name}", name=demand.town.consumers.name_of(row)))
        for draw in demand.draws:
            if draw.consumer == row:
                lines = _consumer_lines(draw.category, asdict(rules.factories) | _results(draw))
                yield Formula(f"{draw.category.label}:", lines, _factory_symbols(draw.category))
    if len(rows) > MOST_CONSUMERS_WORKED:
        yield Text(tr("The other consumers are worked out alike; the summary lists them all."))


def _factory_symbols(category: Category) -> str:
    if category is Category.DOMESTIC:
        return tr(
            "Q – the workers' demand, m³/day; p_{{hot}} – norm in hot shops, l a shift; "
            "p_{{cold}} – norm in cold shops, l a shift; N_{{hot}} – workers in hot shops, in all "
            "shifts; N_{{cold}} – workers in cold shops, in all shifts; q – draw in the peak "
            "hour, m³/h; K_{{hot}} – peak-hour factor in hot shops; K_{{cold}} – peak-hour factor "
            "in cold shops; n_{{hot}} – workers in hot shops, in the largest shift; n_{{cold}} – "
            "workers in cold shops, in the largest shift; T – length of a shift, h"
        )
    if category is Category.PROCESS:
        return tr("M – output a day; p – water for a unit of output, m³; T – working hours a day")
    return tr(
        "s_{{hot}} – water for a shower in hot shops, l; s_{{cold}} – water for a shower in cold "
        "shops, l; m_{{hot}} – shower users from hot shops, in the largest shift; m_{{cold}} – "
        "shower users from cold shops, in the largest shift; t – time of showering, h; "
        "m – number of shower heads; s – flow of a shower head, l/h"
    )


def _consumer_lines(category: Category, terms: dict[str, float]) -> list[str]:
    if category is Category.DOMESTIC:
        return [
            tr(
                "Q = (p_{{hot}} · N_{{hot}} + p_{{cold}} · N_{{cold}}) / 1000 = ({hot_shop_l:g} · "
                "{all_hot:g} + {cold_shop_l:g} · {all_cold:g}) / 1000 = {day:.2f} m³/day",
                **terms,
            ),
            tr(
                "q = (p_{{hot}} · K_{{hot}} · n_{{hot}} + p_{{cold}} · K_{{cold}} · n_{{cold}}) / "
                "(1000 · T) = ({hot_shop_l:g} · {hot_shop_k:g} · {hot:g} + {cold_shop_l:g} · "
                "{cold_shop_k:g} · {cold:g}) / (1000 · {shift_h:g}) = {peak:.2f} m³/h",
                **terms,
            ),
        ]
    if category is Category.PROCESS:
        return [
            tr("q = M · p / T = {output:g} · {m3_unit:g} / {work_h:g} = {peak:.2f} m³/h", **terms)
        ]
    if category is Category.STATED:
        return [tr("q = {peak:.2f} m³/h", **terms), tr("Q = {day:.2f} m³/day", **terms)]
    if "heads" in terms:
        return [
            tr(
                "q = m · s / 1000 = {heads:g} · {shower_head_lh:g} / 1000 = {peak:.2f} m³/h",
                **terms,
            )
        ]
    return [
        tr(
            "q = (s_{{hot}} · m_{{hot}} + s_{{cold}} · m_{{cold}}) / (1000 · t) = "
            "({hot_shower_l:g} · {hot:g} + {cold_shower_l:g} · {cold:g}) / (1000 · {hours:g}) = "
            "{peak:.2f} m³/h",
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
    line = tr(
        "q = Σq_{{h}} / 3.6 = ({terms}) / 3.6 = {ls:.2f} l/s", terms=terms, ls=demand.total_ls
    )
    return Formula(caption, [line], tr("q – design flow, l/s; q_{{h}} – a category's draw, m³/h"))


def _fire(demand: Demand) -> Iterator[Block]:
    fire = demand.fire
    values = asdict(fire) | {"town": fire.town_ls, "total": fire.total_ls}
    line = tr("q_{{town}} = n · q_{{1}} = {town_fires:g} · {each_ls:g} = {town:g} l/s", **values)
    lines = [line] * bool(fire.town_ls)
    if fire.factory_ls:
        small, large = sorted((fire.town_ls, fire.factory_ls))
        values |= {"small": small, "large": large, "share": norm().lesser_fire_share}
        lines += [
            tr("q_{{factory}} = {factory_ls:g} l/s", **values),
            tr(
                "q_{{fire}} = q_{{max}} + {share:g} · q_{{min}} = {large:g} + {share:g} · "
                "{small:g} = {total:g} l/s",
                **values,
            ),
        ]
    values["volume"] = fire.total_ls * M3H_PER_LS * fire.hours
    lines.append(
        tr("W = 3.6 · q_{{fire}} · t = 3.6 · {total:g} · {hours:g} = {volume:.0f} m³", **values)
    )
    where = tr(
        "q_{{town}} – flow for the town's fires, l/s; n – fires at one time; q_{{1}} – flow of one "
        "fire, l/s; q_{{fire}} – whole fire flow, l/s; q_{{max}} – the larger of the town's and "
        "the factory's flows, l/s; q_{{min}} – the smaller of them, l/s; W – water for fires, m³; "
        "t – length of a fire, h"
    )
    if fire.total_ls:
        yield Formula(tr("Fires, which the design flow does not include:"), lines, where)


def _hours(demand: Demand) -> Iterator[Block]:
    hours = hourly_table(demand)
    yield Heading(tr("Hourly demand"))
    if demand.town.pattern is None and demand.people:
        k = float(nearest_pattern(demand.k_hour)[1:])
        yield Text(
            tr("Residents follow the tabulated pattern for K = {k:g}, the nearest to theirs.", k=k)
        )
    yield Text(
        tr(
            "The table spreads each category's day over the hours by its pattern. Its greatest "
            "hours may therefore differ from the peaks above, which need not last a whole hour."
        )
    )
    yield hourly_chart(hours).picture(tr("Demand through the peak day"))
    names = [category.key for category in Category if getattr(hours, category.key).any()]
    fields = [Field(tr("Hours"), [f"{hour}–{hour + 1}" for hour in range(24)])]
    fields += [field_of(hours, name) for name in (*names, "total_m3", "percent", "total_ls")]
    grid = Grid(tr("Hourly demand"), fields, frozenset({demand.peak_hour}))
    yield grid.with_totals(*range(1, len(fields) - 1))
