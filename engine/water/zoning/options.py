"""A zoning as it is judged: its cases, its cost, and the energy that it saves."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...base.arrays import Bools, Floats, Ints, max_by, or_else
from ...base.journal import Journal
from ...columns import PressureZones
from ...norms.catalogue import Catalogue
from ...plan.ground import Terrain
from ...plan.network import Network
from ...town.demand import Town
from ..cases.baseline import Case
from ..cases.judge import judge
from ..cases.judgement import Brief
from ..design import DesignRules, exact_heads
from ..economy.energy import Energy, energy_of
from ..heads.piezometry import find_heads
from ..network.required_heads import HEAD_SLACK_M
from ..network.served_ground import ServedGround
from ..sizing.bill import bill_of
from .outliers import Outliers
from .settings import ZoningRules

OUTLINE_SHARE = 0.35  # of a usual pipe: how far a zone's outline stands from its pipes


@dataclass(frozen=True)
class Basis:
    """What every zoning of one network is made from and judged by."""

    own: ZoningRules
    rules: DesignRules
    town: Town
    catalogue: Catalogue | None
    brief: Brief  # its cases are those to design for
    served: ServedGround | None
    terrain: Terrain


@dataclass(frozen=True)
class Option:
    """One zoning, judged in every case."""

    levels: int
    network: Network
    zone: Ints
    energy: Energy
    is_out: Bools  # nodes short of head, or over the limit
    out_m: float
    failed: list[Case]
    cost: float  # the whole
    outliers: Outliers | None = None

    @property
    def boosters(self) -> int:
        return int((self.network.pipes.kind == "pump").sum())

    @property
    def zones(self) -> int:
        return len(np.unique(self.zone[self.network.node_is_fed]))


@dataclass(frozen=True)
class Zoning:
    single: Option
    chosen: Option
    tried: list[Option]
    breaks_a_case: bool = False

    @property
    def saving_percent(self) -> float:
        return saving_percent(self.single, self.chosen)

    @property
    def ideal_percent(self) -> float:
        return ideal_percent(self.chosen.levels)

    @property
    def table(self) -> PressureZones:
        network = self.chosen.network
        pipes, nodes, rows = network.pipes, network.nodes, []
        reach_m = OUTLINE_SHARE * np.median(pipes.length_m)
        for name in dict.fromkeys(nodes.p_zone[network.node_is_fed]):
            inside = nodes.p_zone == name
            served = inside & (nodes.serves | ~nodes.serves[inside].any())
            feeds = pipes.is_directed & inside[network.end] & ~inside[network.start]
            own = inside[network.start] & inside[network.end]
            shapes = shapely.buffer(
                [*pipes.geometry[own], *nodes.geometry[inside]], reach_m, quad_segs=3
            )
            rows.append(
                {
                    "geometry": shapely.union_all(shapes),
                    "id": name,
                    "fed_by": ", ".join([*nodes.id[inside & network.is_source], *pipes.id[feeds]]),
                    "demand_ls": nodes.demand_ls[inside].sum(),
                    "head_m": nodes.head_m[inside].max(),
                    "low_m": or_else(nodes.low_m, nodes.elev_m)[served].min(),
                    "high_m": or_else(nodes.high_m, nodes.elev_m)[served].max(),
                    "least_m": nodes.free_m[served].min(),
                    "most_m": nodes.night_m[served].max(),
                }
            )
        return PressureZones.from_rows(sorted(rows, key=lambda row: int(row["id"])))


def saving_percent(single: Option, zoned: Option) -> float:
    return (
        100 * (1 - zoned.energy.year_kwh / single.energy.year_kwh)
        if single.energy.year_kwh
        else 0.0
    )


def ideal_percent(levels: int) -> float:
    """The energy that n equal zones save, which the textbooks give as (n − 1) / 2n."""
    return 100 * (levels - 1) / (2 * levels)


def judged_option(
    levels: int, network: Network, zone: Ints, basis: Basis, journal: Journal
) -> Option:
    rules = basis.rules
    network = find_heads(exact_heads(network, rules, journal), rules.heads, journal)
    judgement = judge(network, rules.checks, basis.brief, journal)
    network = judgement.written(network)
    nodes = network.nodes
    over_m = judgement.night.network.nodes.over_m if judgement.night else nodes.over_m
    out_m = np.nan_to_num(np.fmax(-nodes.excess_m, np.fmax(over_m, nodes.over_m)))
    is_out = out_m > HEAD_SLACK_M
    top_m = np.nan_to_num(max_by(zone, nodes.head_m, zone.max() + 1), nan=np.inf)
    names = (np.argsort(np.argsort(top_m.round(3), kind="stable")) + 1).astype(str)[zone]
    nodes = nodes.updated(p_zone=np.where(network.node_is_fed, names, ""))
    network = network.with_nodes(nodes)
    energy = _energy(network, 0, basis, journal)
    cost = bill_of(network, rules.money, rules.demand, basis.catalogue, journal).total
    return Option(
        levels, network, zone, energy, is_out, float(out_m[is_out].sum()), judgement.failed, cost
    )


def without_reserve(single: Option, basis: Basis, journal: Journal) -> Option:
    """Fire pumps would spare one zone its reserve of head too, so that is no saving of zoning."""
    network = single.network
    reserve_m = max_by(network.part, np.nan_to_num(network.nodes.reserve_m), len(network.nodes))
    return replace(single, energy=_energy(network, -reserve_m[network.part], basis, journal))


def _energy(network: Network, more_m: Floats | float, basis: Basis, journal: Journal) -> Energy:
    """With `more_m` on every head. A zoning that falls short is charged for what it lacks."""
    nodes, own = network.nodes, basis.own.energy
    lacking_m = np.maximum(max_by(network.part, -nodes.excess_m, len(nodes)), 0)[network.part]
    served = network.with_nodes(nodes.updated(head_m=nodes.head_m + lacking_m + more_m))
    return energy_of(served, basis.town, own, None, basis.rules.demand, journal.aside())
