"""What pipes and energy cost, and the economic factor that follows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Floats, Texts, or_else
from ...base.journal import Journal, info
from ...base.settings import Settings, setting
from ...base.units import M3H_PER_LS
from ...columns import Nodes, Pipes
from ...norms.catalogue import Catalogue, norm_sizes
from ...norms.figures import Figures
from ...norms.in_force import norm, norm_setting
from ...norms.lookups import beta
from ...norms.materials import Material
from ...norms.pricing import price_by_size, trench_m2
from ...town.demand import DemandRules
from ...town.residents import residents_of
from ..allocation.node_draws import with_node_draws
from ..network.pipe_properties import sizes_for
from ..network.pressure_classes import wall_factor
from .by_flow import Sizing, SizingSettings
from .size_options import SizeOptions

KWH_PER_M3_M = 0.002725  # ρ g / 3600

FACTOR_FOUND = info(
    "economic_factor",
    "The prices give an economic factor of {factor:.3f}, at an hourly factor of {k_hour:.2f}.",
)


@dataclass(frozen=True)
class PriceSettings(Settings):
    price_kwh: float = norm_setting(Figures.price_kwh, "In the currency of the pipes' prices.")
    pipe_price: float | None = norm_setting(
        Figures.pipe_price,
        "A laid pipe that no catalogue prices then costs this times a power of its bore in metres.",
        unset_label="by the price list",
    )
    pipe_price_power: float | None = norm_setting(
        Figures.pipe_price_power, "Usually 1.4-1.9.", unset_label="by the price list"
    )
    pump_efficiency: float = norm_setting(Figures.pump_efficiency, "As a share.")
    motor_efficiency: float = setting(1.0, "Motor's efficiency", "As a share.", low=0.05, high=1)
    drive_efficiency: float = setting(1.0, "Drive's efficiency", "As a share.", low=0.05, high=1)

    @property
    def efficiency(self) -> float:
        return self.pump_efficiency * self.motor_efficiency * self.drive_efficiency

    @property
    def is_by_formula(self) -> bool:
        return not (self.pipe_price is None and self.pipe_price_power is None)

    @property
    def formula(self) -> tuple[float, float]:
        """b and α of the price b d^α: as set, else fitted to PRICES, else the textbook's."""
        if self.is_by_formula or "size_prices" not in norm().replaced:
            return (
                self.pipe_price or norm().pipe_price,
                self.pipe_price_power or norm().pipe_price_power,
            )
        sizes, power = norm_sizes(Material.PLASTIC.key), norm().pipe_price_power
        usual = (sizes.dn_mm >= 100) & (sizes.dn_mm <= 500)
        dn_mm, inner_mm = sizes.dn_mm[usual], sizes.inner_mm[usual]
        laid = self.per_metre(Material.PLASTIC.key, dn_mm, inner_mm)
        return max(float(np.polyfit((inner_mm / 1000) ** power, laid, 1)[0]), 1e-9), power

    def per_metre(
        self, material: Texts | str, dn_mm: Floats, inner_mm: Floats, wall: Floats | float = 1.0
    ) -> Floats:
        """Of a pipe in its trench. `wall` is its thickness against the usual class's."""
        if self.is_by_formula:
            price, power = self.formula
            return price * (inner_mm / 1000) ** power
        dig_m2 = trench_m2(inner_mm / 1000, norm().frost_m + norm().below_frost_m)
        return wall * price_by_size("water_pipe", material, dn_mm) + norm().dig_price * dig_m2

    def shaft_kw(self, flow_ls: Any, head_m: Any) -> Any:
        return flow_ls * M3H_PER_LS * KWH_PER_M3_M * head_m / self.efficiency

    def of_head(self, mean_ls: Any) -> Any:
        """What one more metre of head costs in energy, as a price paid now."""
        return self.shaft_kw(mean_ls, 1) * 24 * 365 * self.price_kwh * norm().energy_years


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
    price, power = prices.formula
    energy = 24 * 365 * 1000 / 102 * prices.price_kwh / (power * prices.efficiency)
    capital = price * (1 / payback.payback_years + payback.depreciation_percent / 100)
    k, m = norm().loss_formula_k, norm().loss_formula_m
    return energy * norm().energy_gamma / k_hour**3 * k * m / capital


def hourly_factor(
    nodes: Nodes, payback: PaybackSettings, rules: DemandRules, journal: Journal
) -> float:
    if payback.k_hour is not None:
        return payback.k_hour
    return rules.general.alpha_max * beta(residents_of(nodes, rules, journal).sum(), "beta_max")


def mean_share(nodes: Nodes, own: "PriceRules", rules: DemandRules, journal: Journal) -> float:
    """The year's mean flow against the design flow."""
    return 1 / (rules.general.k_day * hourly_factor(nodes, own.payback, rules, journal))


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
        per_metre[rows] = listed * beyond ** prices.formula[1]
    sizes_mm = or_else(pipes.dn_mm, pipes.inner_mm), or_else(pipes.inner_mm, pipes.dn_mm)
    per_metre = or_else(per_metre, prices.per_metre(pipes.material, *sizes_mm, wall_factor(pipes)))
    return np.where(pipes.is_device | pipes.is_existing, 0, per_metre * pipes.laid_m)


def priced_options(options: SizeOptions, pipes: Pipes, prices: PriceSettings) -> SizeOptions:
    """Every option with its price: the catalogue's, or else the list's."""
    walls = wall_factor(pipes)[:, None]
    listed = prices.per_metre(pipes.material, options.dn_mm, options.inner_mm, walls)
    per_metre = or_else(options.cost_per_m, listed)
    return replace(options, cost_per_m=np.where(options.is_free[:, None], per_metre, 0))
