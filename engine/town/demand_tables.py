"""The demand as its two tables."""

from typing import Any

import numpy as np

from ..base.settings import Choice
from ..base.units import M3H_PER_LS
from ..columns import DemandSummary, HourlyDemand
from .demand import Demand
from .draws import Category


class Total(Choice):
    SUM_OF_PEAKS = "Total, by the sum of peaks"
    PEAK_HOUR = "Total, in the real peak hour"
    STATED_TOTAL = "Total, as stated"
    DESIGN_FLOW = "Design flow"
    LEAST_HOUR = "Residents in the least hour"
    FIRE_TOWN = "Fire: town"
    FIRE_FACTORY = "Fire: factory"
    FIRE_TOTAL = "Fire: total"


def _row(kind: Choice, m3h: float, **values: Any) -> dict[str, Any]:
    flows = {"peak_m3h": m3h, "peak_ls": m3h / M3H_PER_LS}
    return {"category": kind.key, "name": kind.label, **flows, **values}


def summary_table(demand: Demand) -> DemandSummary:
    rows = [
        _row(
            draw.category,
            draw.peak_m3h,
            consumer=demand.town.consumers.name_of(draw.consumer) if draw.consumer >= 0 else "",
            mean_m3=draw.day_m3 * draw.mean_share,
            day_m3=draw.day_m3,
            least_m3=draw.day_m3 * draw.least_share,
            k_hour=24 * draw.peak_m3h / draw.day_m3 if draw.day_m3 else np.nan,
        )
        for draw in demand.draws
    ]
    days = {name: sum(row[name] for row in rows) for name in ("mean_m3", "day_m3", "least_m3")}
    rows.append(_row(Total.SUM_OF_PEAKS, sum(draw.peak_m3h for draw in demand.draws), **days))
    rows.append(_row(Total.PEAK_HOUR, demand.hourly_m3.max(), **days))
    if demand.settings.total_ls is not None:
        rows.append(_row(Total.STATED_TOTAL, demand.settings.total_ls * M3H_PER_LS))
    rows.append(_row(Total.DESIGN_FLOW, demand.total_ls * M3H_PER_LS))
    rows.append(_row(Total.LEAST_HOUR, demand.least_hour_m3h))
    fire = demand.fire
    for kind, count, flow_ls in (
        (Total.FIRE_TOWN, fire.town_fires, fire.town_ls),
        (Total.FIRE_FACTORY, fire.factory_fires, fire.factory_ls),
        (Total.FIRE_TOTAL, np.nan, fire.total_ls),
    ):
        flow_m3h = flow_ls * M3H_PER_LS
        rows.append(_row(kind, flow_m3h, count=count, day_m3=flow_m3h * fire.hours))
    return DemandSummary.from_rows(rows)


def hourly_table(demand: Demand) -> HourlyDemand:
    by_category: dict[str, Any] = {category.key: np.zeros(24) for category in Category}
    for draw in demand.draws:
        by_category[draw.category.key] += draw.hourly_m3
    hour, total_m3 = np.arange(24.0), demand.hourly_m3
    return HourlyDemand(
        geometry=np.full(24, None),
        hour=hour,
        total_m3=total_m3,
        total_ls=total_m3 / M3H_PER_LS,
        percent=100 * total_m3 / (total_m3.sum() or 1),
        peak=(hour == demand.peak_hour) * 1.0,
        **by_category,
    )
