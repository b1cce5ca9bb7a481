"""What a water design costs: its new pipes and equipment, and its energy as a price paid now."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, or_else
from ...base.journal import Journal, warning
from ...base.language import tr
from ...norms.catalogue import Catalogue
from ...norms.in_force import norm
from ...norms.materials import Material
from ...norms.price_list import FIGURE_OF
from ...norms.pricing import price_by_size, report_unpriced
from ...plan.network import Network
from ...town.demand import DemandRules
from .prices import PriceRules, mean_share, pipe_costs

MIXED_PRICES = warning(
    "mixed_prices",
    "Your own prices of pipes are weighed against Vodohin's prices of {feature}, which are in "
    "euros. If yours are in another currency, give PRICES too.",
)


class Line(NamedTuple):
    item: str  # of the price list
    label: str
    quantity: float
    unit: str
    cost: float
    material: str = ""
    dn_mm: float = 0.0


@dataclass(frozen=True)
class Bill:
    lines: list[Line]
    has_own_pipe_prices: bool

    @property
    def energy(self) -> float:
        return sum(one.cost for one in self.lines if one.item == "energy")

    @property
    def total(self) -> float:
        return sum(one.cost for one in self.lines)

    def report(self, journal: Journal) -> None:
        """Names what the user's prices leave out."""
        items = [one.item for one in self.lines if one.item in FIGURE_OF]
        sized = [(one.item, one.material, one.dn_mm) for one in self.lines if one.dn_mm]
        equipment = [
            one
            for one in (*items, *(one[0] for one in sized))
            if one not in ("energy", "water_pipe")
        ]
        items += ["pump_kw"] * bool({"booster", "fire_pumps"} & {*items})
        if self.has_own_pipe_prices:
            sized = [one for one in sized if one[0] != "water_pipe"]
            if equipment and "size_prices" not in norm().replaced:
                journal.add(MIXED_PRICES, ", ".join(dict.fromkeys(equipment)))
        report_unpriced(
            items + ["digging"] * any(one[0] == "water_pipe" for one in sized), sized, journal
        )


def bill_of(
    network: Network,
    money: PriceRules,
    demand: DemandRules,
    catalogue: Catalogue | None,
    journal: Journal,
) -> Bill:
    """Of a network with its heads. A source with no stated head pumps from its own ground."""
    pipes, nodes, prices = network.pipes, network.nodes, money.prices
    lines = [*_pipes(network, pipe_costs(pipes, catalogue, prices)), *_equipment(network, money)]
    has_tower = ~np.isnan(nodes.tank_m2) & ~nodes.is_own("head_set")
    pumps = network.is_source & (np.isnan(nodes.head_set) | has_tower) & (nodes.kind == "source")
    lifted = np.nansum((nodes.inflow_ls.clip(0) * nodes.free_m.clip(0))[pumps])
    lifted -= np.nansum((pipes.flow_ls * pipes.loss_m)[pipes.kind == "pump"])
    if lifted > 0:
        mean = float(lifted) * mean_share(nodes, money, demand, journal.aside())
        label = tr("Energy, counted for {years:g} years", years=norm().energy_years)
        kwh = prices.shaft_kw(mean, 1) * 24 * 365
        lines.append(Line("energy", label, kwh, tr("kWh a year"), prices.of_head(mean)))
    is_listed = catalogue and any(
        (one.cost_per_m >= 0).any() for one in catalogue.by_material.values()
    )
    return Bill(lines, prices.is_by_formula or bool(is_listed))


def _pipes(network: Network, costs: Floats) -> Iterator[Line]:
    pipes = network.pipes
    laid = network.pipe_is_fed & ~pipes.is_device & ~pipes.is_existing & ~np.isnan(costs)
    pn_bar = np.nan_to_num(pipes.pn_bar)
    for material, dn_mm, pn in sorted(
        {*zip(pipes.material[laid], pipes.dn_mm[laid], pn_bar[laid], strict=True)}
    ):
        rows = laid & (pipes.material == material) & (pipes.dn_mm == dn_mm) & (pn_bar == pn)
        if material and rows.any():
            label = tr(
                "{material}, {dn_mm:g} mm", material=Material[material.upper()].label, dn_mm=dn_mm
            )
            label += f", PN {pn:g}" if pn else ""
            yield Line(
                "water_pipe",
                label,
                pipes.laid_m[rows].sum(),
                tr("m"),
                costs[rows].sum(),
                material,
                dn_mm,
            )


def _equipment(network: Network, money: PriceRules) -> Iterator[Line]:
    pipes, nodes, figures = network.pipes, network.nodes, norm()
    is_new = ~(pipes.is_existing | pipes.is_from_model)
    for item, label, rows in (
        (
            "reducing_valve",
            "Reducing valve, {dn_mm:g} mm",
            pipes.is_device & (pipes.kind != "pump"),
        ),
        (
            "valve",
            "Boundary valve, {dn_mm:g} mm",
            (pipes.status == "closed") & (pipes.traced_as == "boundary"),
        ),
    ):
        for dn_mm in np.unique(pipes.dn_mm[rows & is_new & (pipes.dn_mm > 0)]):
            count = pipes.lines[rows & is_new & (pipes.dn_mm == dn_mm)].sum()
            cost = count * float(price_by_size(item, "", np.array(dn_mm)))
            yield Line(item, tr(label, dn_mm=dn_mm), count, "", cost, "", dn_mm)
    duties = [
        (
            "booster",
            tr("Booster {name}", name=pipes.id[row]),
            pipes.lines[row],
            pipes.flow_ls[row],
            -pipes.loss_m[row],
        )
        for row in np.flatnonzero(is_new & (pipes.kind == "pump"))
    ] + [
        (
            "fire_pumps",
            tr("Fire pumps at {name}", name=nodes.id[row]),
            1,
            nodes.fpump_ls[row],
            nodes.fpump_m[row],
        )
        for row in np.flatnonzero(nodes.fpump_ls > 0)
    ]
    for item, name, pumps, *duty in duties:
        flow_ls, head_m = np.nan_to_num(duty).clip(0)
        shaft_kw = pumps * money.prices.shaft_kw(flow_ls, head_m)  # each can do the whole duty
        cost = figures.parts[FIGURE_OF[item]].value + figures.pump_kw_price * shaft_kw
        label = tr(
            "{name}: {flow_ls:.2f} l/s at {head_m:.2f} m", name=name, flow_ls=flow_ls, head_m=head_m
        )
        yield Line(item, label, 1, "", cost)
    volume_m3 = nodes.tank_m2 * (nodes.head_max - nodes.head_min) * ~nodes.is_own("tank_m2")
    is_tower = or_else(nodes.head_min - nodes.elev_m, 0) > 1
    for item, label, quantity, unit in (
        (
            "house_booster",
            tr("House boosters"),
            np.nansum(pipes.n_boost[np.fmax(pipes.boost_m, pipes.boost_st) > -np.inf]),
            "",
        ),
        (
            "house_valve",
            tr("House valves"),
            np.nansum(pipes.n_reduce[pipes.reduce_m > -np.inf]),
            "",
        ),
        ("tower", tr("Tower"), np.nansum(volume_m3[is_tower]), tr("m³")),
        ("tank", tr("Tank"), np.nansum(volume_m3[~is_tower]), tr("m³")),
    ):
        if quantity > 0:
            yield Line(item, label, quantity, unit, quantity * figures.parts[FIGURE_OF[item]].value)
