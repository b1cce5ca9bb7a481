"""The step that lays out a looped system of water mains along the streets."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, sum_by
from ..base.journal import Journal, fatal, warning
from ..base.settings import Settings, setting
from ..columns import SOURCE_KINDS, Nodes, Pipes, Quarters, Sources
from ..norms.figures import Figures
from ..norms.in_force import norm, norm_setting
from ..plan.existing import taken_as_existing
from ..plan.lines import line_parts
from ..plan.network import Network
from ..plan.prepare import Drawing, reopen_network
from ..plan.topology import JoinSettings
from .chains import chains_of, in_reaches, lines_of, steps_along, without_idle_tips
from .homes import Coverage, Homes, Scope, scope_of, served_quarters
from .old_pipes import joined_to
from .rings import (
    exposure_of,
    with_cross_links,
    with_loops,
    with_tips_joined,
    without_needless,
)
from .sides import WATER
from .site import Lengths, Site, SiteRules, lengths_of, surveyed
from .streets import JOIN_M
from .trunks import trunk_mains_of

LONGEST_REACH_M = 500.0
TO_OLD_NODE_M = 10.0
CUT_MARGIN = 0.7  # the design shares people among the pipes in its own way
SPARED_SHARE, LEAST_SERVED = 0.01, 0.975
SHORT_GAP_M = 90.0  # that a distribution line closes rather than end blind

NO_SOURCE = fatal("no_source", "There is no source. Give a source point.")
ALL_AT_THE_SOURCE = fatal(
    "nothing_to_trace",
    "Everybody lives within {reach_m:g} m of a source, so no main is needed. Lower the spacing of "
    "mains, or ask for distribution lines.",
)
SOLE_FEED = warning(
    "sole_feed",
    "A burst here would cut off {percent:.0f} % of the people, and the streets offer no other way. "
    "New pipe on this stretch is laid as two lines. Draw a second way instead, or accept one line "
    "by raising MOST_CUT_PERCENT.",
)


@dataclass(frozen=True)
class MainsSettings(Settings):
    main_spacing_m: float = norm_setting(
        Figures.main_spacing_m,
        "Homes lie within half of this from a main. Usually 300-600.",
        advanced=False,
    )
    link_spacing_m: float = norm_setting(
        Figures.link_spacing_m, "The length of a usual loop. Usually 400-1000.", advanced=False
    )
    distribution: bool = setting(
        False,
        "Distribution lines",
        "Also lays a pipe in every street that people live by.",
        advanced=False,
    )
    most_cut_percent: float = norm_setting(
        Figures.most_cut_percent,
        "A dead end that feeds more is closed into a loop, wherever the streets allow.",
        label="People that one burst may cut off",
    )

    @property
    def reach_m(self) -> float:
        return self.main_spacing_m / 2


@dataclass(frozen=True)
class MainsRules:
    mains: MainsSettings = MainsSettings()
    site: SiteRules = SiteRules()


@dataclass(frozen=True)
class TracedMains:
    network: Network
    quarters: Quarters
    served_share: float
    lengths: Lengths


def trace_mains(
    site: Site,
    sources: Sources | None,
    pipes: Pipes | None,
    nodes: Nodes | None,
    rules: MainsRules,
    journal: Journal,
) -> TracedMains:
    """Existing pipes are kept as they are, and count as mains unless they are house services."""
    settings, marks = rules.mains, sources or _sources_among(nodes)
    if not marks:
        raise journal.failure(NO_SOURCE)
    existing = taken_as_existing(pipes or Pipes.from_rows([]), journal)
    is_main = existing.is_device | ~(existing.dn_mm < norm().service_below_mm)
    old_mains = existing.geometry[is_main]
    with journal.stage("Joining the streets", until=0.2):
        graph, homes, roots = surveyed(
            site, marks, old_mains, WATER, settings.reach_m, rules.site, journal
        )
        scope = scope_of(
            graph, homes, roots, settings.reach_m, rules.site.service.most_m_per_person, journal
        )
    with journal.stage("Laying the mains", until=0.85):
        reach = scope.within(settings.reach_m)
        most_people = CUT_MARGIN * settings.most_cut_percent / 100 * scope.people.sum()
        mains = _looped_mains(scope, reach, homes, roots, most_people, settings, journal)
        laid = mains
        if settings.distribution:
            laid = _with_distribution(scope, mains, roots, settings)
            laid = with_loops(scope, laid, roots, most_people, journal)
        if not (laid.any() or len(existing)):
            raise journal.failure(ALL_AT_THE_SOURCE, reach_m=settings.reach_m)
        _report_sole_feeds(scope, laid, roots, settings, journal)
    with journal.stage("", until=1):
        ground_m = site.terrain.heights_m(graph.xy, journal.aside())[0]
        new = _as_pipes(scope, settings.reach_m, laid, mains, roots, ground_m, most_people)
        new = new.updated(
            geometry=joined_to(new.geometry, line_parts(old_mains)[0], 2 * JOIN_M, TO_OLD_NODE_M)
        )
        drawing = Drawing(existing.followed_by(new), nodes, sources or None, site.terrain)
        network = reopen_network(drawing, JoinSettings(), journal)
        lines = network.pipes.geometry[network.pipe_is_fed]
        quarters, share = served_quarters(
            homes, lines, settings.reach_m, site.streets, rules.site.homes, journal
        )
    traced_m = float(shapely.length(new.geometry).sum())
    return TracedMains(network, quarters, share, lengths_of(site, graph, scope.people_at, traced_m))


def _sources_among(nodes: Nodes | None) -> Sources:
    if nodes is None:
        return Sources.from_rows([])
    feeds = np.isin(nodes.kind.astype(str), SOURCE_KINDS) | ~np.isnan(nodes.head_set)
    return Sources(geometry=nodes.geometry[feeds])


def _looped_mains(
    scope: Scope,
    reach: Coverage,
    homes: Homes,
    roots: Ints,
    most_people: float,
    settings: MainsSettings,
    journal: Journal,
) -> Bools:
    graph, spacing_m = scope.graph, settings.main_spacing_m
    stays = np.isin(np.arange(len(graph.xy)), roots) | (graph.degree(graph.is_piped) > 0)
    round_m = 1.5 * settings.link_spacing_m + spacing_m
    with journal.stage("", until=0.5):
        laid = without_idle_tips(
            graph, trunk_mains_of(scope, reach, roots, settings.reach_m, journal), stays, reach
        )
    # Stubs for a last few homes are left to the distribution lines, if nearly all are served.
    served = min(scope.people.sum() / homes.people.sum(), len(scope.xy) / len(homes.xy))
    spare_people = (
        np.clip(served - LEAST_SERVED, 0, SPARED_SHARE) * len(homes.xy) * np.median(scope.people)
    )
    laid = without_needless(scope, reach, laid, roots, round_m, spare_people, journal)
    laid = with_loops(scope, laid, roots, most_people, journal)
    laid = with_cross_links(graph, laid, roots, 2 * spacing_m, round_m, journal)
    laid = with_tips_joined(graph, laid, roots, 0.85 * spacing_m)
    journal.advance(0.7)
    return without_needless(scope, reach, laid, roots, round_m, 0, journal)


def _with_distribution(scope: Scope, mains: Bools, roots: Ints, settings: MainsSettings) -> Bools:
    graph, wanted = scope.graph, scope.people_at > 0
    stays = np.isin(np.arange(len(wanted)), roots) | (graph.degree(mains) > 0)
    lived_by = wanted[graph.start] & wanted[graph.end]
    back = csgraph.dijkstra(
        graph.matrix(graph.cost_m * np.where(lived_by, 0.1, 1)),
        directed=False,
        indices=np.flatnonzero(stays),
        min_only=True,
        return_predecessors=True,
    )[1]
    in_tree = (back[graph.start] == graph.end) | (back[graph.end] == graph.start)
    laid = without_idle_tips(graph, mains | in_tree, stays, scope.by_frontage(settings.reach_m))
    return with_tips_joined(graph, laid, roots, SHORT_GAP_M)


def _report_sole_feeds(
    scope: Scope, laid: Bools, roots: Ints, settings: MainsSettings, journal: Journal
) -> None:
    exposure, xy = exposure_of(scope, laid, roots), scope.graph.xy
    percent = 100 * exposure.cut_people / scope.people.sum()
    is_vital = percent > settings.most_cut_percent
    for node in np.flatnonzero(is_vital & ~is_vital[exposure.below]):
        place = shapely.points((xy[node] + xy[exposure.below[node]]) / 2)
        journal.add(SOLE_FEED, "", place, percent=percent[node])


def _as_pipes(
    scope: Scope,
    reach_m: float,
    laid: Bools,
    mains: Bools,
    roots: Ints,
    ground_m: Floats,
    most_people: float,
) -> Pipes:
    graph = scope.graph
    new, is_lonely = laid & ~graph.is_piped, cKDTree(scope.xy).query(graph.xy)[0] > reach_m
    stops = np.isin(np.arange(len(graph.xy)), roots) | (graph.degree(graph.is_piped) > 0)
    stops |= (graph.degree(new & mains) > 0) & (graph.degree(new & ~mains) > 0)
    idle = new & is_lonely[graph.start] & is_lonely[graph.end]
    stops |= (graph.degree(idle) > 0) & (graph.degree(new & ~idle) > 0)
    on_network = np.flatnonzero(graph.degree(laid) > 0)
    people = sum_by(
        on_network[cKDTree(graph.xy[on_network]).query(scope.xy)[1]], scope.people, len(stops)
    )
    load = people / max(most_people, 1e-9) * ~stops
    reaches = [
        one
        for chain in chains_of(graph, new, stops)
        for one in in_reaches(graph.xy, chain, LONGEST_REACH_M, load, ground_m)
    ]
    first = np.array([steps_along(graph, one[:2])[0] for one in reaches], int)
    exposure = exposure_of(scope, laid, roots)
    is_vital = exposure.cut_people > most_people / CUT_MARGIN
    # Where a step is a sole feed, its outer node knows whom a burst in it cuts off.
    is_doubled = [
        any(
            is_vital[a] and exposure.below[a] == b
            for pair in pairwise(one)
            for a, b in (pair, pair[::-1])
        )
        for one in reaches
    ]
    return Pipes(
        parallel=np.where(is_doubled, 2, np.nan),
        geometry=lines_of([graph.xy[one] for one in reaches]),
        kind=np.where(idle[first], "conduit", "pipe").astype(object),
        traced_as=np.where(mains[first], "main", "distribution").astype(object),
    )
