"""Water for streets and greenery."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import or_else
from ..base.journal import Journal, warning
from ..base.settings import Settings
from ..base.units import M2_PER_HA
from ..columns import WateredAreas
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..plan.polygons import valid_polygons
from .draws import Category, Draw, window

STREET_KINDS = ("street", "washing", "hose")

NO_WATERED_AREA = warning(
    "no_geometry", "Watered area {feature} has no polygon and is left out. Draw or delete it."
)


@dataclass(frozen=True)
class WateringSettings(Settings):
    street_share: float = norm_setting(
        Figures.street_share, "As a share of the quarters' area, if no streets are drawn."
    )
    green_share: float = norm_setting(
        Figures.green_share, "As a share of the quarters' area, if none is drawn."
    )
    street_l_m2: float = norm_setting(Figures.street_l_m2, "Usually 0.3-0.4.")
    green_l_m2: float = norm_setting(Figures.green_l_m2, "Usually 3-4.")
    waterings: float = norm_setting(Figures.waterings, "Of streets and greenery.")
    watered_share: float = norm_setting(Figures.watered_share, "Of the area, from the mains.")
    watering_k: float = norm_setting(Figures.watering_k, "4, or 2 in a large city.")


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
    rates = {"washing": norm().washing_l_m2, "hose": norm().hose_l_m2, "lawn": norm().lawn_l_m2}
    rates |= {"street": settings.street_l_m2, "green": settings.green_l_m2}
    day_l = (
        area_m2
        * or_else(watered.l_m2, np.array([rates[kind or "green"] for kind in watered.kind]))
        * or_else(watered.times, settings.waterings)
        * or_else(watered.share, settings.watered_share)
    )
    is_street = np.isin(watered.kind.astype(str), STREET_KINDS)
    # A morning and an evening spell of 12 / K hours each give the hourly factor K.
    hours = 12 / settings.watering_k
    shares = (
        window(norm().morning_watering_h - hours / 2, hours)
        + window(norm().evening_watering_h - hours / 2, hours)
    ) / 2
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
