"""The sizes that could carry a flow, each with the slopes that keep it within the limits."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from ..base.arrays import Floats, or_else
from ..columns import SewerPipes
from ..norms.catalogue import Catalogue, Sizes
from ..norms.in_force import norm
from .limits import least_depth_m, limits_of, sewer_sizes
from .part_full import FULLEST, Friction, property_of
from .settings import LayingRules

FILLS = np.geomspace(FULLEST, 0.002, 96)
LOG_FILLS = np.log(FILLS)
MARGIN = 1.004  # covers reading between those fills
SLOPE_STEP = 1e-4
SAME_V_MS = 0.002


def _rounded_up(slope: float) -> float:
    return math.ceil(slope / SLOPE_STEP - 1e-6) * SLOPE_STEP


@dataclass(frozen=True)
class SizeChoice:
    dn_mm: float
    inner_mm: float
    least_depth_m: float
    cost_per_m: float
    cleansing_slope: float  # the least by the norm's slope and velocity, whatever the fill
    least_slope: float
    most_slope: float
    log_slopes: Floats  # at FILLS
    log_speeds: Floats

    def fill(self, slope: float) -> float:
        return math.exp(np.interp(math.log(max(slope, 1e-12)), self.log_slopes, LOG_FILLS))

    def v_ms(self, slope: float) -> float:
        return math.exp(np.interp(math.log(max(slope, 1e-12)), self.log_slopes, self.log_speeds))

    def slope_keeping(self, v_ms: float) -> float:
        """The least slope at which the flow is also no slower than this."""
        if v_ms <= SAME_V_MS:
            return self.least_slope
        needed = math.exp(np.interp(math.log(v_ms - SAME_V_MS), self.log_speeds, self.log_slopes))
        return max(self.least_slope, min(_rounded_up(needed), self.most_slope))


class Chooser:
    def __init__(self, rules: LayingRules, catalogue: Catalogue | None) -> None:
        self._rules, self._catalogue = rules, catalogue
        self.of = lru_cache(maxsize=64)(self._choices)  # the pipes of a reach ask in turn
        self._listed = cache(self._sizes)

    def _sizes(self, material: str, least_mm: float) -> Sizes:
        sizes = sewer_sizes(material, self._catalogue)
        kept = sizes.dn_mm >= min(least_mm, sizes.dn_mm.max())
        return Sizes(sizes.dn_mm[kept], sizes.inner_mm[kept], sizes.cost_per_m[kept])

    def _choices(
        self,
        flow_ls: float,
        material: str,
        least_mm: float,
        kept: tuple[float, ...],
        rain_ls: float = 0.0,
    ) -> list[SizeChoice]:
        """The sizes from the smallest up. `kept` is a fixed size, bore and price, or empty."""
        rules = self._rules
        sizes = Sizes(*np.array(kept)[:, None]) if kept else self._listed(material, least_mm)
        friction, inner_m = Friction.of(material, rules.pipes), sizes.inner_mm / 1000
        limits = limits_of(sizes.dn_mm, sizes.inner_mm, friction)
        log_slopes, log_speeds = np.log(
            friction.at_fill(max(flow_ls, 1e-6), inner_m[:, None], FILLS)
        )
        by_fill = friction.at_fill(flow_ls, inner_m, limits.fill)[0] * (1 + 1e-9)
        in_rain = friction.at_fill(flow_ls + rain_ls, inner_m, norm().rain_fill)[0]
        by_fill = np.maximum(by_fill, in_rain * (1 + 1e-9) * (rain_ls > 0))
        depth_m = least_depth_m(sizes.dn_mm, sizes.inner_mm, rules.depths)
        cost = or_else(
            sizes.cost_per_m, rules.prices.per_metre(material, sizes.dn_mm, sizes.inner_mm)
        )
        speeds = np.log([limits.v_ms, np.full(len(cost), property_of(material, "max_v_ms"))]).T
        found = []
        for size, bore in enumerate(sizes.inner_mm.tolist()):
            slowest, fastest = np.exp(np.interp(speeds[size], log_speeds[size], log_slopes[size]))
            usual = _rounded_up(
                max(limits.slope[size], MARGIN * slowest * (flow_ls >= norm().small_flow_ls))
            )
            most = rules.pipes.max_slope
            if log_speeds[size, -1] > speeds[size, 1]:
                most = min(most, float(fastest) / MARGIN)
            found.append(
                SizeChoice(
                    float(sizes.dn_mm[size]),
                    bore,
                    float(depth_m[size]),
                    float(cost[size]),
                    usual,
                    max(usual, _rounded_up(by_fill[size])),
                    most,
                    log_slopes[size],
                    log_speeds[size],
                )
            )
        return found


def listed_bores(pipes: SewerPipes, catalogue: Catalogue | None) -> tuple[Floats, Floats]:
    """The bore and the catalogue's price of each pipe's size. An unlisted size is its own bore."""
    inner_mm, cost = pipes.dn_mm.copy(), np.full(len(pipes), np.nan)
    for material in set(pipes.material):
        sizes = sewer_sizes(material, catalogue)
        rows = np.flatnonzero((pipes.material == material) & np.isin(pipes.dn_mm, sizes.dn_mm))
        size = sizes.nearest_size(pipes.dn_mm[rows])
        inner_mm[rows], cost[rows] = sizes.inner_mm[size], sizes.cost_per_m[size]
    return inner_mm, cost
