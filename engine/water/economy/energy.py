"""The step that splits the pumps' power into useful, friction and excess."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Floats, Ints, components, sum_by
from ...base.journal import Journal, fatal, warning
from ...base.language import tr
from ...base.settings import Settings, setting
from ...base.units import GRAVITY_MS2, M3H_PER_LS
from ...columns import EnergyByMain
from ...plan.network import Network
from ...town.demand import DemandRules, Town
from ..heads.piezometry import fed_parts_of
from ..hours.day import DaySettings, town_day_m3
from ..pumping.pumps import LEVEL_ASSUMED
from ..pumping.station import Conduits, station_for
from ..sizing.prices import KWH_PER_M3_M, PriceSettings
from .mains import Main, mains_of, served_ha

KW_PER_LS_M = GRAVITY_MS2 / 1000
DAYS = 365

NO_DRAWS = fatal("no_demand", "No node draws any water. Allocate the demand first.")
NO_LIFT = warning(
    "no_lift",
    "Source {feature} gives its water no lift above the reservoir's level, so no share of a "
    "pump's power can be found there. State RESERVOIR_LEVEL_M, or the lift.",
)


@dataclass(frozen=True)
class EnergySettings(Settings):
    reservoir_level_m: float | None = setting(
        None,
        "Water level in the reservoir",
        "The datum of the energy.",
        unit="m",
        low=-500,
        advanced=False,
        unset_label="the ground at the source",
    )
    stated_lift_m: float | None = setting(
        None,
        "Pumps' lift",
        "Holds the lift the same in every variant.",
        unit="m",
        low=0.01,
        advanced=False,
        unset_label="computed",
    )
    head_follows_demand: bool = setting(
        True, "The pumps' head follows the demand", "Otherwise it is the peak hour's all year."
    )


@dataclass(frozen=True)
class EnergyRules:
    energy: EnergySettings = EnergySettings()
    prices: PriceSettings = PriceSettings()


@dataclass(frozen=True)
class Energy:
    """The power that the pumps give each node's draw, in kW (Lysenko 2020).

    whole    = ρ g q H
    useful   = ρ g q (ground + required head − datum)
    friction = ρ g q (datum + H − head)
    excess   = ρ g q (head − ground − required head)
    φ        = 1 − excess / whole
    """

    network: Network
    rules: EnergyRules
    datum_m: Floats
    lift_m: Floats
    computed_lift_m: float  # the mean over the draws
    static_m: Floats  # the part of the lift that does not fall with the demand
    hourly: Floats  # the mean day's demand, as shares of the design flow
    mains: list[Main]
    served_ha: Floats

    @cached_property
    def draw_ls(self) -> Floats:
        return np.nan_to_num(self.network.nodes.given_ls)

    def _kw(self, head_m: Floats) -> Floats:
        return KW_PER_LS_M * self.draw_ls * np.nan_to_num(head_m)

    @cached_property
    def parts_kw(self) -> dict[str, Floats]:
        nodes = self.network.nodes
        return {
            "total_kw": self._kw(self.lift_m),
            "useful_kw": self._kw(nodes.elev_m + nodes.req_m - self.datum_m),
            "loss_kw": self._kw(self.datum_m + self.lift_m - nodes.head_m),
            "excess_kw": self._kw(nodes.excess_m),
        }

    def row(self, nodes: Ints | slice = slice(None)) -> dict[str, float]:
        sums = {name: float(values[nodes].sum()) for name, values in self.parts_kw.items()}
        phi = 1 - sums["excess_kw"] / sums["total_kw"] if sums["total_kw"] > 1e-9 else np.nan
        return sums | {"phi": phi, "flow_ls": float(self.draw_ls[nodes].sum())}

    @property
    def mean_lift_m(self) -> float:
        return self.row()["total_kw"] / KW_PER_LS_M / self.draw_ls.sum()

    @cached_property
    def weighted_phi(self) -> float:
        rows = [self.row(main.nodes) for main in self.mains]
        phi, draws_ls = (np.array([row[name] for row in rows]) for name in ("phi", "flow_ls"))
        weight = (draws_ls if np.isnan(self.served_ha).any() else self.served_ha) * ~np.isnan(phi)
        return float(np.nansum(phi * weight) / weight.sum()) if weight.any() else np.nan

    @property
    def table(self) -> EnergyByMain:
        rows: list[dict[str, object]] = []
        for main, area_ha in zip(self.mains, self.served_ha, strict=True):
            sums = self.row(main.nodes)
            names = {"main": main.name, "nodes": "-".join(self.network.nodes.id[main.nodes])}
            deviation = 100 * (sums["phi"] / self.weighted_phi - 1)
            rows.append({**sums, **names, "served_ha": area_ha, "deviation": deviation})
        rows.append({"main": tr("Weighted mean"), "phi": self.weighted_phi})
        return EnergyByMain.from_rows([*rows, {"main": tr("Whole network"), **self.row()}])

    @property
    def loss_weights(self) -> Floats:
        """By the hour: the share of the design loss that the pumps then have to make up."""
        return self.hourly**2 if self.rules.energy.head_follows_demand else np.ones(24)

    @property
    def year_m3(self) -> float:
        return DAYS * M3H_PER_LS * float(self.draw_ls.sum() * self.hourly.sum())

    def year_cost_per_m(self, draw_ls: Floats) -> Floats:
        """What one more metre of loss at the design flow costs in a year."""
        volume_m3 = DAYS * M3H_PER_LS * draw_ls * (self.hourly @ self.loss_weights)
        prices = self.rules.prices
        return volume_m3 * KWH_PER_M3_M / prices.efficiency * prices.price_kwh

    @property
    def mean_static_m(self) -> float:
        return float(np.nansum(self.draw_ls * self.static_m) / self.draw_ls.sum())

    @property
    def year_kwh(self) -> float:
        lifts_m = self.mean_static_m + (self.mean_lift_m - self.mean_static_m) * self.loss_weights
        mean_m = float(self.hourly @ lifts_m / self.hourly.sum())
        return self.year_m3 * KWH_PER_M3_M * max(mean_m, 0) / self.rules.prices.efficiency

    @property
    def year_cost(self) -> float:
        return self.year_kwh * self.rules.prices.price_kwh

    @property
    def kwh_m3(self) -> float:
        """The specific energy at the design flow, which the textbooks give as ρ g H / η."""
        return KWH_PER_M3_M * self.mean_lift_m / self.rules.prices.efficiency

    @property
    def unevenness(self) -> tuple[float, float, float]:
        """K, r, and the peak hour's power over the mean hour's, K (1 + r K²) / (1 + r).

        K is the hourly factor, and r the mean hour's loss over the static lift.
        """
        k_hour, static_m = self.hourly.max() / self.hourly.mean(), self.mean_static_m
        mean_loss_m = (self.mean_lift_m - static_m) * self.hourly.mean() ** 2
        ratio = mean_loss_m / static_m if static_m > 0 else np.nan
        return k_hour, ratio, k_hour * (1 + ratio * k_hour**2) / (1 + ratio)

    @property
    def written(self) -> Network:
        network = self.network
        pipes, excess_kw = network.pipes, self.parts_kw["excess_kw"]
        loss_kw = KW_PER_LS_M * np.abs(pipes.flow_ls) * pipes.loss_m
        nodes = network.nodes.updated(excess_kw=np.where(network.node_is_fed, excess_kw, np.nan))
        return network.with_nodes(nodes).with_pipes(pipes.updated(loss_kw=loss_kw))


def energy_of(
    network: Network,
    town: Town,
    own: EnergyRules,
    conduits: Conduits | None,
    rules: DemandRules,
    journal: Journal,
) -> Energy:
    """Splits the pumps' power in a network with its heads.

    A station's conduits and losses count in the lift. A part with several sources, or with pumps in
    it, has the lift that is their mean by flow.
    """
    nodes, pipes, part, count = network.nodes, network.pipes, network.part, len(network.nodes)
    draw_ls = sum_by(part, np.nan_to_num(nodes.given_ls), count)
    if not draw_ls.any():
        raise journal.failure(NO_DRAWS)
    boost = np.where(pipes.kind == "pump", -np.nan_to_num(pipes.flow_ls * pipes.loss_m), 0)
    given = sum_by(part, np.nan_to_num(nodes.inflow_ls * nodes.head_m), count)
    given += sum_by(part[network.start], boost, count)
    datum_m, lift_m, static_m = np.full((3, count), np.nan)
    joins = network.carries_water & ~pipes.is_kind("prv", "psv")
    zone = components(network.start[joins], network.end[joins], count)
    for place, fed_part in enumerate(
        one for one in fed_parts_of(network) if draw_ls[part[one.source]]
    ):
        own_part, source = part[fed_part.source], fed_part.source
        level_m = own.energy.reservoir_level_m
        if level_m is None:
            level_m = nodes.elev_m[source]
            nodes.report(journal, LEVEL_ASSUMED, np.array([source]), level_m=level_m)
        beyond_m = 0.0
        if conduits is not None and place == 0 and nodes.inflow_ls[source] > 0:
            given_ls = nodes.inflow_ls[source]
            beyond_m = station_for(
                given_ls, 0, conduits.settings, conduits.catalogue, journal
            ).head_m
        datum_m[own_part] = level_m
        lift_m[own_part] = (given[own_part] + beyond_m * nodes.inflow_ls[source]) / draw_ls[
            own_part
        ] - level_m
        # What a reducing valve sheds does not fall with the demand, as friction does.
        drop_m = min(nodes.drop_m[fed_part.dictating], nodes.drop_m[zone == zone[source]].max())
        static_m[own_part] = lift_m[own_part] - beyond_m - max(drop_m, 0)
        if lift_m[own_part] < 0.01 and own.energy.stated_lift_m is None:
            nodes.report(journal, NO_LIFT, np.array([source]))
    computed_m = float(np.nansum(lift_m * draw_ls) / draw_ls.sum())
    if own.energy.stated_lift_m is not None:
        lift_m = np.full(count, own.energy.stated_lift_m)
    hourly_m3 = town_day_m3(nodes, town, DaySettings(), rules, journal.aside())
    hourly = hourly_m3 / M3H_PER_LS / nodes.demand_ls.sum() / rules.general.k_day
    mains = mains_of(network)
    levels = (datum_m[part], lift_m[part], computed_m, np.minimum(static_m, lift_m)[part])
    return Energy(
        network, own, *levels, hourly, mains, served_ha(network, mains, town.quarters, journal)
    )
