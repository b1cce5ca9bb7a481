"""Uniform flow in a round pipe that runs part full. Flows are in l/s and bores in metres."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, Texts
from ..base.units import GRAVITY_MS2
from ..norms.in_force import norm
from .settings import PipeSettings, SewerLaw

FULLEST = 0.92  # by Fedorov or Manning a round pipe carries most near here; past it, it surcharges
TRICKLE = 0.3  # Fedorov's logarithm is held here, as it has no meaning for a trickle


def section(inner_m: Any, fill: Any) -> tuple[Floats, Floats]:
    """The water's area and hydraulic radius in a round pipe.

    θ = 2 arccos(1 − 2 fill),  ω = d² (θ − sin θ) / 8,  R = 2ω / (d θ)
    """
    angle = 2 * np.arccos(1 - 2 * fill)
    area_m2 = inner_m**2 * (angle - np.sin(angle)) / 8
    return area_m2, 2 * area_m2 / (inner_m * angle)


def _ratios() -> Floats:
    """Logarithms of fill, flow and velocity, with a first row far toward an empty pipe.

    Below the table's least fill, that row carries on the power law of its first two rows.
    """
    names = ("fill", "flow_ratio", "velocity_ratio")
    table = np.log([*map(norm().table("sewer_part_full").column, names)])
    return np.column_stack([table[:, 0] - 20 * (table[:, 1] - table[:, 0]), table])


@dataclass(frozen=True)
class Friction:
    """The law of part-full flow. Its roughness may be one pipe's, or an array for many."""

    settings: PipeSettings
    roughness_m: Any
    a2: Any

    @classmethod
    def of(cls, material: Texts | str, settings: PipeSettings) -> "Friction":
        return cls(
            settings, property_of(material, "roughness_mm") / 1000, property_of(material, "a2")
        )

    def slope(self, v_ms: Any, radius_m: Any) -> Floats:
        """The slope that gives this velocity, by Fedorov or by Manning, as in the practicum.

        Fedorov: i = λ v² / (8 g R),  1/√λ = −2 lg(Δ / 13.68R + a₂ / Re),  Re = 4 R v / ν
        Manning: i = (n v)² / R^(4/3)
        """
        if self.settings.law is SewerLaw.MANNING:
            return (self.settings.manning_n * v_ms) ** 2 / radius_m ** (4 / 3)
        reynolds = np.maximum(4 * radius_m * v_ms / (norm().sewage_viscosity_mm2s / 1e6), 1e-9)
        term = np.minimum(self.roughness_m / (13.68 * radius_m) + self.a2 / reynolds, TRICKLE)
        return v_ms**2 / (8 * GRAVITY_MS2 * radius_m * (2 * np.log10(term)) ** 2)

    def at_fill(self, flow_ls: Any, inner_m: Any, fill: Any) -> tuple[Floats, Floats]:
        """The slope at which the flow runs at this fill, and its velocity.

        The table's law takes Fedorov's formula for the full pipe, and Konstantinov and Sapukhin's
        ratios for the fill, read linearly between their logarithms.
        """
        flow_ratio = v_ratio = np.ones(1)
        if self.settings.law is SewerLaw.TABLE:
            fills, *ratios = _ratios()
            flow_ratio, v_ratio = (np.exp(np.interp(np.log(fill), fills, one)) for one in ratios)
            fill = 1.0
        area_m2, radius_m = section(inner_m, fill)
        v_ms = flow_ls / 1000 / flow_ratio / area_m2
        return self.slope(v_ms, radius_m), v_ms * v_ratio

    def at_slope(self, flow_ls: Floats, inner_m: Floats, slope: Floats) -> tuple[Floats, Floats]:
        """The fill and the velocity, by halving. A pipe that cannot carry its flow runs full."""
        low, high = np.full(len(slope), 1e-5), np.full(len(slope), FULLEST)
        surcharged = (self.at_fill(flow_ls, inner_m, high)[0] > slope) & (flow_ls > 0)
        for _ in range(36):
            fill = (low + high) / 2
            needed, v_ms = self.at_fill(flow_ls, inner_m, fill)
            low, high = np.where(needed > slope, [fill, high], [low, fill])
        full_ms = flow_ls / 1000 / section(inner_m, 1.0)[0]
        return np.where(surcharged, 1, fill * (flow_ls > 0)), np.where(surcharged, full_ms, v_ms)


def property_of(material: Texts | str, name: str) -> Any:
    rows = norm().table("sewer_roughness").by_key
    if isinstance(material, str):
        return rows[material][name]
    return np.array([rows[one][name] for one in material], float)
