"""What both layouts start from."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..base.arrays import Floats, Geometries, Ints
from ..base.journal import Journal, warning
from ..base.settings import Settings, setting
from ..base.table import Table
from ..columns import AvoidedAreas, Buildings, Quarters, Streets
from ..plan.ground import Terrain
from ..plan.lines import parts_of_type
from ..plan.nearness import NO_POINT, report_distances
from ..town.buildings import HomeRules
from .homes import Homes, homes_of, town_parts
from .sides import on_one_side
from .streets import StreetGraph, StreetSettings, street_graph

LONG_SPUR_M = 50.0

OFF_THE_STREETS = warning(
    "off_the_streets",
    "{noun} {feature} is tied to the nearest street by a straight line of {distance_m:.0f} m, "
    "whatever lies between. Check that route.",
)


@dataclass(frozen=True)
class ServiceSettings(Settings):
    most_m_per_person: float = setting(
        30.0,
        "Pipe worth laying for a person",
        "Outlying buildings that need more are left out and listed, while 97 % of all are served.",
        unit="m",
        low=0.1,
    )


@dataclass(frozen=True)
class SiteRules:
    homes: HomeRules = HomeRules()
    streets: StreetSettings = StreetSettings()
    service: ServiceSettings = ServiceSettings()


@dataclass(frozen=True)
class Site:
    streets: Streets
    buildings: Buildings | None = None
    quarters: Quarters | None = None
    avoid: AvoidedAreas | None = None
    terrain: Terrain = Terrain()


@dataclass(frozen=True)
class Lengths:
    """Of the layout, of every street that somebody lives by, and of every street."""

    traced_m: float
    built_up_m: float
    streets_m: float


def surveyed(
    site: Site,
    marks: Table,
    existing: Geometries,
    side: int,
    reach_m: float,
    rules: SiteRules,
    journal: Journal,
) -> tuple[StreetGraph, Homes, Ints]:
    """The street graph, the homes, and the node of each source or outfall."""
    homes = homes_of(site.streets, site.buildings, site.quarters, rules.homes, journal)
    points, row = parts_of_type(marks.geometry, shapely.GeometryType.POINT)
    marks.report(journal, NO_POINT, np.setdiff1d(np.arange(len(marks)), row))
    journal.check()
    xy, each = shapely.get_coordinates(points), marks.take(row).updated(geometry=points)
    avoid = np.empty(0, object) if site.avoid is None else site.avoid.geometry
    streets = street_graph(site.streets, existing, avoid, xy, rules.streets, journal)
    built = np.empty(0, object) if site.buildings is None else site.buildings.geometry
    streets = on_one_side(streets, side, np.append(avoid, built[shapely.area(built) > 0]))
    graph, roots = streets.with_spurs(xy, town_parts(streets, homes, reach_m)[0])
    spur_m = np.zeros(len(roots))
    spur_m[roots >= len(streets.xy)] = graph.length_m[len(streets) :]
    report_distances(each, spur_m, journal, far_m=np.inf)
    each.report(journal, OFF_THE_STREETS, spur_m > LONG_SPUR_M, distance_m=spur_m)
    return graph, homes, roots


def lengths_of(site: Site, graph: StreetGraph, people_at: Floats, traced_m: float) -> Lengths:
    lived_by = ((people_at > 0)[graph.start] | (people_at > 0)[graph.end]) & ~graph.is_piped
    streets_m = np.nansum(shapely.length(site.streets.geometry))
    return Lengths(traced_m, float(graph.length_m[lived_by].sum()), float(streets_m))
