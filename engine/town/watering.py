"""Water for streets and greenery."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import or_else
from ..base.journal import Journal, warning
from ..base.settings import Settings, setting
from ..base.units import M2_PER_HA
from ..columns import WateredAreas
from ..plan.polygons import valid_polygons
from .draws import Category, Draw, window

# The other two kinds, street and green, take their rates from the settings.
RATE_L_M2 = {"washing": 1.35, "hose": 0.45, "lawn": 5.0}
STREET_KINDS = ("street", "washing", "hose")
MORNING_H, EVENING_H = 4.5, 21.5  # the middles of the waterings, clear of the day's peak

NO_WATERED_AREA = warning(
    "no_geometry", "Watered area {feature} has no polygon and is left out. Draw or delete it."
)


@dataclass(frozen=True)
class WateringSettings(Settings):
    street_share: float = setting(
        0.15, "Streets' area", "As a share of the quarters' area, if no streets are drawn.", high=10
    )
    green_share: float = setting(
        0.08, "Green area", "As a share of the quarters' area, if none is drawn.", high=10
    )
    street_l_m2: float = setting(0.3, "Street watering", "Usually 0.3-0.4.", unit="l/m²", high=100)
    green_l_m2: float = setting(4.0, "Green watering", "Usually 3-4.", unit="l/m²", high=100)
    waterings: float = setting(2.0, "Waterings a day", "Of streets and greenery.", high=24)
    watered_share: float = setting(0.1, "Share watered", "Of the area, from the mains.", high=1)
    watering_k: float = setting(
        4.0, "Watering's hourly factor", "4, or 2 in a large city.", low=2, high=12
    )


def watering_draws(
    quarters_ha: float, watered: WateredAreas | None, settings: WateringSettings, journal: Journal
) -> list[Draw]:
    """The draws for streets and for greenery (Dushkin 2025).

        day       = area × litres a m² × waterings × share watered
        peak hour = day / 24 × K

    Drawn areas replace the share of the quarters, for streets and greenery separately.
    """
    watered = WateredAreas.from_rows([]) if watered is None else watered
    area_m2 = np.nan_to_num(shapely.area(valid_polygons(watered.geometry)))
    watered.report(journal, NO_WATERED_AREA, area_m2 == 0)
    rates = {**RATE_L_M2, "street": settings.street_l_m2, "green": settings.green_l_m2}
    day_l = (
        area_m2
        * or_else(watered.l_m2, np.array([rates[kind or "green"] for kind in watered.kind]))
        * or_else(watered.times, settings.waterings)
        * or_else(watered.share, settings.watered_share)
    )
    is_street = np.isin(watered.kind.astype(str), STREET_KINDS)
    hours = 12 / settings.watering_k
    shares = (window(MORNING_H - hours / 2, hours) + window(EVENING_H - hours / 2, hours)) / 2
    wetted_m2 = quarters_ha * M2_PER_HA * settings.waterings * settings.watered_share
    draws = []
    for category, drawn, area_share, l_m2 in (
        (Category.STREETS, is_street, settings.street_share, settings.street_l_m2),
        (Category.GREEN, ~is_street, settings.green_share, settings.green_l_m2),
    ):
        day_m3 = wetted_m2 * area_share * l_m2 / 1000
        terms = {"area_share": area_share, "l_m2": l_m2}
        if area_m2[drawn].any():
            day_m3, terms = day_l[drawn].sum() / 1000, {"area_m2": area_m2[drawn].sum()}
        peak_m3h = day_m3 / 24 * settings.watering_k
        draws.append(Draw(category, day_m3 * shares, peak_m3h, terms=terms))
    return draws
