"""What pipes and energy cost, and the economic factor that follows."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, or_else
from ...base.journal import Journal, info
from ...base.settings import Settings, setting
from ...columns import Nodes, Pipes
from ...norms.catalogue import Catalogue
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...norms.lookups import beta
from ...town.demand import DemandRules
from ...town.residents import residents_of
from ..allocation.node_draws import with_node_draws
from ..network.pipe_properties import sizes_for
from .by_flow import Sizing, SizingSettings

KWH_PER_M3_M = 0.002725  # ρ g / 3600

FACTOR_FOUND = info(
    "economic_factor",
    "The prices give an economic factor of {factor:.3f}, at an hourly factor of {k_hour:.2f}.",
)


@dataclass(frozen=True)
class PriceSettings(Settings):
    price_kwh: float = norm_setting(Figures.price_kwh, "In the currency of the pipes' prices.")
    pipe_price: float = norm_setting(
        Figures.pipe_price,
        "A pipe that no catalogue prices costs this times a power of its bore in metres.",
    )
    pipe_price_power: float = norm_setting(Figures.pipe_price_power, "Usually 1.4-1.9.")
    pump_efficiency: float = norm_setting(Figures.pump_efficiency, "As a share.")
    motor_efficiency: float = setting(1.0, "Motor's efficiency", "As a share.", low=0.05, high=1)
    drive_efficiency: float = setting(1.0, "Drive's efficiency", "As a share.", low=0.05, high=1)

    @property
    def efficiency(self) -> float:
        return self.pump_efficiency * self.motor_efficiency * self.drive_efficiency

    def per_metre(self, inner_mm: Floats) -> Floats:
        return self.pipe_price * (inner_mm / 1000) ** self.pipe_price_power


@dataclass(frozen=True)
class PaybackSettings(Settings):
    payback_years: float = norm_setting(Figures.payback_years, "For the economic factor.")
    depreciation_percent: float = norm_setting(
        Figures.depreciation_percent, "A year, with repairs."
    )
    k_hour: float | None = setting(
        None,
        "Hourly factor",
        "For the economic factor.",
        low=1,
        high=10,
        unset_label="by the town's people",
    )


def economic_factor(prices: PriceSettings, payback: PaybackSettings, k_hour: float) -> float:
    """The textbooks' economic factor, which weighs the price of energy against that of pipe.

        E = (24 × 365 × 1000 / 102) × price of a kWh / (α η) × γ k m / (b (1/T + R/100))

    A metre of pipe costs b d^α, and loses i = k q² / d^m. T is the payback time, R the
    depreciation, and γ falls with the cube of the hourly factor.
    """
    energy = (
        24 * 365 * 1000 / 102 * prices.price_kwh / (prices.pipe_price_power * prices.efficiency)
    )
    capital = prices.pipe_price * (1 / payback.payback_years + payback.depreciation_percent / 100)
    k, m = norm().loss_formula_k, norm().loss_formula_m
    return energy * norm().energy_gamma / k_hour**3 * k * m / capital


def hourly_factor(
    nodes: Nodes, payback: PaybackSettings, rules: DemandRules, journal: Journal
) -> float:
    if payback.k_hour is not None:
        return payback.k_hour
    return rules.general.alpha_max * beta(residents_of(nodes, rules, journal).sum(), "beta_max")


@dataclass(frozen=True)
class PriceRules:
    prices: PriceSettings = PriceSettings()
    payback: PaybackSettings = PaybackSettings()


def priced_sizing(
    sizing: SizingSettings, nodes: Nodes, own: PriceRules, rules: DemandRules, journal: Journal
) -> SizingSettings:
    """The sizing settings, with the economic factor found from the prices if that is chosen."""
    if sizing.sizing is not Sizing.PRICES:
        return sizing
    k_hour = hourly_factor(with_node_draws(nodes, journal), own.payback, rules, journal)
    factor = economic_factor(own.prices, own.payback, k_hour)
    journal.add(FACTOR_FOUND, factor=factor, k_hour=k_hour)
    return replace(
        sizing, sizing=Sizing.ECONOMIC, economic_factor=float(np.clip(factor, 0.01, 100))
    )


def pipe_costs(pipes: Pipes, catalogue: Catalogue | None, prices: PriceSettings) -> Floats:
    """Each pipe's cost, interpolated in the catalogue. Devices and existing pipes cost nothing."""
    per_metre = np.full(len(pipes), np.nan)
    for material in set(pipes.material) - {""}:
        sizes, rows = sizes_for(material, catalogue), pipes.material == material
        listed = np.interp(pipes.inner_mm[rows], sizes.inner_mm, sizes.cost_per_m)
        beyond = pipes.inner_mm[rows] / np.clip(
            pipes.inner_mm[rows], sizes.inner_mm[0], sizes.inner_mm[-1]
        )
        per_metre[rows] = listed * beyond**prices.pipe_price_power
    per_metre = or_else(per_metre, prices.per_metre(or_else(pipes.inner_mm, pipes.dn_mm)))
    return np.where(pipes.is_device | pipes.is_existing, 0, per_metre * pipes.laid_m)
