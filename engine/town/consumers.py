"""The draws of factories and other large consumers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal, warning
from ..base.settings import Settings
from ..base.units import M3H_PER_LS
from ..columns import Consumers
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..norms.lookups import hourly_shares
from .draws import Category, Draw, window
from .shifts import doubt_shares, workers_of

HALF_A_PROCESS = fatal(
    "half_a_process",
    "Consumer {feature} has only one of 'output' and 'm3_unit'. Give both, or neither.",
)
HALF_THE_SHOWERS = fatal(
    "half_the_showers",
    "Consumer {feature} has shower columns without workers, or 'per_head' without shower users. "
    "Give the workers by shift, and shower_hot or shower_cld.",
)
NO_DRAW = warning(
    "consumer_without_draw",
    "Consumer {feature} draws nothing. Fill conc_ls, day_m3, or its workers and output.",
)


@dataclass(frozen=True)
class FactorySettings(Settings):
    hot_shop_l: float = norm_setting(Figures.hot_shop_l, "Per worker and shift.")
    cold_shop_l: float = norm_setting(Figures.cold_shop_l, "Per worker and shift.")
    hot_shop_k: float = norm_setting(Figures.hot_shop_k, "Within a shift.")
    cold_shop_k: float = norm_setting(Figures.cold_shop_k, "Within a shift.")
    hot_shower_l: float = norm_setting(Figures.hot_shower_l, "Per user.")
    cold_shower_l: float = norm_setting(Figures.cold_shower_l, "Per user.")
    shower_head_lh: float = norm_setting(
        Figures.shower_head_lh, "For consumers that give per_head."
    )
    shift_start_h: float = norm_setting(
        Figures.shift_start_h, "Places the shifts in the hourly table."
    )


def consumer_draws(consumers: Consumers, settings: FactorySettings, journal: Journal) -> list[Draw]:
    """Each large consumer's domestic, shower, process and stated draws, where it has them."""
    consumers.report(journal, HALF_A_PROCESS, (consumers.output > 0) != (consumers.m3_unit > 0))
    hot, cold = workers_of(consumers, journal)
    doubt_shares(consumers, hot, cold, journal)
    showers = (consumers.shower_hot > 0) | (consumers.shower_cld > 0)
    unmanned = (hot + cold).sum(axis=1) == 0
    consumers.report(journal, HALF_THE_SHOWERS, np.where(showers, unmanned, consumers.per_head > 0))
    journal.check()
    draws = []
    for row in range(len(consumers)):
        parts = [*_factory(consumers, row, hot[row], cold[row], settings), _stated(consumers, row)]
        draws += [draw for draw in parts if draw.peak_m3h > 0]
        if not any(draw.peak_m3h > 0 for draw in parts) and not consumers.fire_ls[row] > 0:
            consumers.report(journal, NO_DRAW, np.array([row]))
    return draws


def _given(value: float, otherwise: float = 0.0) -> float:
    return otherwise if math.isnan(value) else float(value)


def _stated(consumers: Consumers, row: int) -> Draw:
    """The draw of a consumer that states its peak, its day or both, spread by its pattern."""
    shares = hourly_shares(consumers.pattern[row] or "even")
    peak_m3h = _given(consumers.conc_ls[row]) * M3H_PER_LS
    day_m3 = _given(consumers.day_m3[row]) or peak_m3h / shares.max()
    return Draw(Category.STATED, day_m3 * shares, peak_m3h or day_m3 * shares.max(), row)


def _factory(
    consumers: Consumers, row: int, hot: Floats, cold: Floats, settings: FactorySettings
) -> Iterator[Draw]:
    """A factory's three draws, as the practicum works them out. Flows are in m³/h.

        domestic = (hot norm × K_hot × hot workers + cold norm × K_cold × cold workers) / shift
        showers  = litres a user × users / showering time
                   or, by shower heads, l/h a head × ceil(users / users per head)
        process  = output × m³ a unit / working hours

    The first two are those of the largest shift. Users are shares of all that shift's workers.
    """
    shift_h = _given(consumers.shift_h[row], norm().shift_h)
    ends_h = settings.shift_start_h + shift_h * np.arange(1, 4)

    day_m3 = (settings.hot_shop_l * hot + settings.cold_shop_l * cold) / 1000
    peak_m3h = (
        settings.hot_shop_l * settings.hot_shop_k * hot
        + settings.cold_shop_l * settings.cold_shop_k * cold
    ) / (1000 * shift_h)
    # A shift draws most in its last hour, and evenly before it.
    hourly_m3 = peak_m3h @ [window(end_h - 1, 1) for end_h in ends_h]
    hourly_m3 += (day_m3 - peak_m3h) @ [window(end_h - shift_h, shift_h - 1) for end_h in ends_h]
    top = peak_m3h.argmax()
    terms = {"hot": hot[top], "cold": cold[top], "shift_h": shift_h}
    terms |= {"all_hot": hot.sum(), "all_cold": cold.sum()}
    yield Draw(Category.DOMESTIC, hourly_m3, peak_m3h[top], row, terms=terms)

    hot_users = (hot + cold) * _given(consumers.shower_hot[row])
    cold_users = (hot + cold) * _given(consumers.shower_cld[row])
    showers_m3 = (settings.hot_shower_l * hot_users + settings.cold_shower_l * cold_users) / 1000
    top = showers_m3.argmax()
    terms = {"hot": hot_users[top], "cold": cold_users[top]}
    if consumers.per_head[row] > 0:
        heads = np.ceil(((hot_users + cold_users) / consumers.per_head[row]).round(9))
        showers_m3 = heads * settings.shower_head_lh * norm().shower_h / 1000
        terms = {"heads": heads.max()}
    hourly_m3 = showers_m3 @ [window(end_h, norm().shower_h) for end_h in ends_h]
    yield Draw(Category.SHOWERS, hourly_m3, showers_m3.max() / norm().shower_h, row, terms=terms)

    manned = np.flatnonzero(hot + cold)
    work_h = _given(consumers.work_h[row], min(len(manned) * shift_h, 24) or 24)
    start_h = ends_h[manned[0] if len(manned) else 0] - shift_h
    process_m3 = _given(consumers.output[row]) * _given(consumers.m3_unit[row])
    terms = {"output": consumers.output[row], "m3_unit": consumers.m3_unit[row], "work_h": work_h}
    hourly_m3 = process_m3 * window(start_h, work_h)
    yield Draw(Category.PROCESS, hourly_m3, process_m3 / work_h, row, terms=terms)
