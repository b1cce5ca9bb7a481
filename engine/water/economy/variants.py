"""The step that sets several layouts, terrains and storey plans side by side."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from ...base.arrays import Floats, max_by, or_else
from ...base.journal import DesignError, Journal, fatal, warning
from ...base.table import Mark
from ...columns import Pipes, Quarters, Variants
from ...norms.catalogue import Catalogue
from ...norms.in_force import following
from ...norms.norm import Norm
from ...plan.crests import with_ground_moved
from ...plan.ground import Terrain
from ...plan.network import Network
from ...town.demand import Town
from ..cases.judge import judge
from ..cases.judgement import Brief
from ..design import DesignRules, review_design
from ..heads.piezometry import fed_parts_of
from ..pumping.station import Conduits
from ..sizing.prices import PaybackSettings, pipe_costs
from .energy import Energy, EnergyRules, energy_of

MOST_VARIANTS = 200

TOO_MANY = fatal(
    "too_many_variants",
    "Those make {count:# variant|# variants}, and at most {most} are compared. Give fewer.",
)
IN_VARIANT = fatal("variant_failed", "Variant {feature}: {cause}")
UNLIKE = warning(
    "unlike_variants",
    "Variant {feature} fails other cases than the best of the rest ({cases}), so its cost is not "
    "comparable with theirs. Enlarge its pipes for its own ground and storeys first.",
)


@dataclass(frozen=True)
class Layout:
    name: str
    network: Network
    rules: DesignRules
    town: Town
    conduits: Conduits | None
    catalogue: Catalogue | None
    brief: Brief
    norm: Norm
    numbers: Callable[[str], Floats]  # by node, from one of the user's columns


@dataclass(frozen=True)
class Change:
    """A terrain or a storey plan: what it gives each node of a layout; NaN keeps the node's."""

    name: str
    values: Callable[[Layout], Floats]


@dataclass(frozen=True)
class Comparison:
    table: Variants
    energies: list[Energy]


def from_column(name: str) -> Change:
    return Change(name, lambda layout: layout.numbers(name))


def everywhere(name: str, storeys: float) -> Change:
    return Change(name, lambda layout: np.full(len(layout.network.nodes), storeys))


def from_terrain(name: str, terrain: Terrain, journal: Journal) -> Change:
    """A node that the terrain does not cover has no ground, rather than another terrain's."""

    def heights_m(layout: Layout) -> Floats:
        return or_else(terrain.heights_m(layout.network.node_xy, journal)[0], np.inf)

    return Change(name, heights_m)


def from_quarters(name: str, quarters: Quarters) -> Change:
    """A node takes the highest storeys within the frontage reach, or else the nearest quarter's."""

    def storeys(layout: Layout) -> Floats:
        points, tree = layout.network.nodes.geometry, shapely.STRtree(quarters.geometry)
        reach = shapely.buffer(points, layout.rules.allocation.frontage_m, quad_segs=4)
        node, quarter = np.hstack(
            [tree.query(reach, predicate="intersects"), tree.query_nearest(points)]
        )
        return max_by(node, quarters.storeys[quarter], len(points))

    return Change(name, storeys)


def compare_variants(
    layouts: list[Layout],
    terrains: list[Change],
    plans: list[Change],
    own: EnergyRules,
    payback: PaybackSettings,
    journal: Journal,
) -> Comparison:
    """Every layout on every terrain with every plan. Each layout keeps its sizes and draws."""
    if len({one.name for one in layouts}) < len(layouts):
        layouts = [replace(one, name=f"{one.name} {place}") for place, one in enumerate(layouts, 1)]
    none: list[Change | None] = [None]
    every = list(product(layouts, terrains or none, plans or none))
    if len(every) > MOST_VARIANTS:
        raise journal.failure(TOO_MANY, count=len(every), most=MOST_VARIANTS)
    yearly_share = 1 / payback.payback_years + payback.depreciation_percent / 100
    rows, energies, cases = [], [], {case for one in layouts for case in one.brief.cases}
    for done, (layout, terrain, plan) in enumerate(every):
        journal.advance(done / len(every))
        named = (layout if len(layouts) > 1 or not (terrain or plan) else None, terrain, plan)
        name, aside = ", ".join(one.name for one in named if one), journal.aside()
        network = _changed(layout, terrain, plan)
        rules, brief = layout.rules, replace(layout.brief, cases=cases)
        try:
            with following(layout.norm):
                network = review_design(network, Terrain(), Town(), rules, aside).network
                energy = energy_of(network, layout.town, own, layout.conduits, rules.demand, aside)
                failed = judge(network, rules.checks, brief, aside).failed
        except DesignError as cause:
            raise journal.failure(IN_VARIANT, name, cause=str(cause)) from cause
        fed_part, nodes = fed_parts_of(network)[0], network.nodes
        laid = _cost_of_pipes(network.pipes, layout.catalogue, own)
        energies.append(energy)
        rows.append(
            {
                "name": name,
                "dictating": nodes.id[fed_part.dictating],
                "head_m": nodes.head_m[fed_part.source],
                "excess_m": nodes.excess_m[fed_part.dictating],
                "lift_m": energy.computed_lift_m,
                "phi": energy.row()["phi"],
                "phi_mains": energy.weighted_phi,
                "pipe_cost": laid,
                "year_kwh": energy.year_kwh,
                "year_cost": energy.year_cost,
                "year_total": energy.year_cost + yearly_share * laid,
                "fails": ", ".join(case.label for case in failed),
            }
        )
    table = Variants.from_rows(rows)
    for row in np.flatnonzero(~table.is_comparable):
        journal.add(UNLIKE, table.name[row], cases=table.fails[row])
    return Comparison(table, energies)


def _cost_of_pipes(pipes: Pipes, catalogue: Catalogue | None, own: EnergyRules) -> float:
    """A pipe is paid for whether or not it is open. NaN if one that carries water has no size."""
    costs = pipe_costs(pipes, catalogue, own.prices)
    return float(costs[~(np.isnan(costs) & ~(np.abs(pipes.flow_ls) > 0))].sum())


def _changed(layout: Layout, terrain: Change | None, plan: Change | None) -> Network:
    nodes = layout.network.nodes
    if terrain:
        ground_m = or_else(terrain.values(layout), nodes.elev_m)
        nodes = nodes.updated(elev_m=np.where(np.isinf(ground_m), np.nan, ground_m))
    if plan:
        storeys = plan.values(layout)
        nodes = nodes.overwritten(
            "storeys", ~np.isnan(storeys) & (nodes.storeys != 0), storeys, Mark.GIVEN
        )
    return with_ground_moved(layout.network.with_nodes(nodes), layout.network.nodes.elev_m)
