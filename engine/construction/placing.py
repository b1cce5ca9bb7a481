"""Places the hydrants, the valves, the air valves and the washouts, beside the user's own."""

import numpy as np
import shapely

from ..base.arrays import Floats, Ints, components, least_in_group, sum_by
from ..base.journal import Journal, Problem, error, warning
from ..columns import Buildings, MainFittings, Quarters
from ..plan.fittings import HYDRANT, VALVE, stored_fittings, with_placed
from ..plan.lines import marker_on
from ..plan.network import Network
from ..water.cases.baseline import Case
from ..water.cases.checks import CheckRules
from ..water.cases.judge import judge
from ..water.cases.judgement import Brief
from .fitted import AIR_VALVE, WASHOUT, Fitted, fitted, located
from .hydrants import hydrant_places, places_for_homes
from .levels import Levels
from .samples import STEP_M
from .sections import FROM_A_NODE_M, Pieces, Places, Sectioning, pieces_of

MOST_TRIES = 4
NOWHERE: Places = np.empty(0, int), np.empty(0)
SPARE_SHARE = 0.99  # of the demand that may be cut off, against rounding
LEAST_DRAINED_M, INSIDE_M = 10.0, 1.0  # a section that needs a washout; and how far from its valve

FEW_HYDRANTS = error(
    "few_hydrants",
    "The hydrants are too far apart: {count} more would be needed, the first on pipe {feature}. "
    "Add them, or place the fittings again.",
)
NO_VALVES = error(
    "no_valves", "FITTINGS has no valve, so any repair shuts the whole network. Place them again."
)
NO_WASHOUT = warning(
    "no_washout",
    "Repair sections with no washout: {count}. The lowest point of the first is on pipe {feature}.",
)


def own_fittings(network: Network) -> MainFittings:
    """Those that the network stores, and its marked nodes."""
    stored, nodes = stored_fittings(network), network.nodes
    stored = stored.take(~stored.is_placed)
    nodes = nodes.take((nodes.kind == VALVE) | (nodes.kind == HYDRANT))
    return MainFittings(
        geometry=np.append(shapely.points(stored.xy), nodes.geometry),
        id=np.append(stored.id, nodes.id),
        kind=np.append(stored.kind, nodes.kind),
    ).updated(by_user=1.0)


def place_fittings(
    levels: Levels, homes: Buildings | Quarters | None, rules: CheckRules, journal: Journal
) -> tuple[Network, Fitted]:
    """The network then stores the valves and the hydrants.

    Shutting a junction takes several pipes at once. Where that leaves too little head, or cuts off
    too much behind a pump or a reducing valve, the junctions there get a valve on every pipe.
    """
    samples, network = levels.samples, levels.samples.network
    own, own_pipe, own_m = located(samples, own_fittings(network), journal)
    own_valves, own_hydrants = (
        (own_pipe[it], own_m[it]) for it in (own.kind == VALVE, own.kind != VALVE)
    )
    with journal.stage("Placing the hydrants", until=0.1):
        hydrants = places_for_homes(levels, own_hydrants, homes, journal) if homes else NOWHERE
        hydrants = _both(hydrants, hydrant_places(levels, _both(own_hydrants, hydrants), journal))
    every = _both(own_hydrants, hydrants)
    demand_ls = np.nansum(network.nodes.demand_ls[network.node_is_fed])
    most_ls = SPARE_SHARE * rules.cases.failure.most_cut_percent / 100 * demand_ls or np.inf
    pieces = pieces_of(levels, own_valves, every, most_ls)
    sectioning, apart = Sectioning(samples, pieces, every, most_ls), set[int]()

    def with_valves(section: Ints) -> tuple[Network, Fitted]:
        places = {
            HYDRANT: hydrants,
            VALVE: sectioning.valves(section),
            AIR_VALVE: (samples.pipe[levels.high], samples.along_m[levels.high]),
            WASHOUT: _low_points(levels, pieces, section[pieces.block]),
        }
        kinds = np.array([kind for kind, (rows, _) in places.items() for _ in rows], object)
        new = MainFittings(geometry=np.full(len(kinds), None), kind=kinds).updated(by_user=0.0)
        pipe, along_m = map(np.concatenate, zip((own_pipe, own_m), *places.values(), strict=True))
        found = fitted(levels, own.followed_by(new), pipe, along_m, journal)
        table = found.table
        is_stored = (table.by_user == 0) & ((table.kind == VALVE) | (table.kind == HYDRANT))
        return with_placed(network, table.take(is_stored), found.pipe[is_stored]), found

    tries: list[tuple[float, int, tuple[Network, Fitted]]] = []
    with journal.stage("Placing the valves", until=1):
        for _ in range(MOST_TRIES):
            section = sectioning.sections(apart, journal)
            result = with_valves(section)
            failing, failing_m = _failing(result[0], levels, rules, journal)
            # The few metres that each valve takes out of a section must not count as a gain.
            valves = (result[1].table.kind == VALVE).sum()
            tries.append((failing_m + 2 * FROM_A_NODE_M * valves, len(tries), result))
            at_fault = np.isin(section, section[pieces.block[pieces.holding(*failing)]])
            more = set(np.flatnonzero(at_fault & sectioning.is_node).tolist()) - apart
            if not more:
                break
            apart |= more
    return min(tries)[2]


def _both(one: Places, other: Places) -> Places:
    return np.append(one[0], other[0]), np.append(one[1], other[1])


def _failing(
    network: Network, levels: Levels, rules: CheckRules, journal: Journal
) -> tuple[Places, float]:
    """A place in each section whose repair fails, and the length of all those."""
    if not rules.cases.choice.check_failures:
        return NOWHERE, 0.0
    brief = Brief({Case.PEAK, Case.FAILURE})
    if (check := judge(network, rules, brief, journal.aside()).failures) is None:
        return NOWHERE, 0.0
    points = marker_on(check.network.pipes.geometry[check.pipes[check.fails]])
    pipe = check.segments.base.taps.pipe[check.pipes[check.fails]]
    along_m = shapely.line_locate_point(levels.samples.lines.geometry[pipe], points)
    return (pipe, along_m), float(check.segments.length_m[check.shut[check.fails]].sum())


def _low_points(levels: Levels, pieces: Pieces, section: Ints) -> tuple[Ints, Floats]:
    """The lowest place of each section that has room for a chamber. `section` is by piece."""
    samples = levels.samples
    inside_m = np.minimum(INSIDE_M, (pieces.to_m - pieces.from_m) / 2)
    is_first, is_last = pieces.from_m == 0, pieces.to_m == samples.lines.length_m[pieces.pipe]
    breaks = np.flatnonzero(levels.is_break)
    pipe = np.concatenate(
        [pieces.pipe, pieces.pipe, samples.pipe[breaks], *[levels.crossed[0]] * 2]
    )
    along_m = np.concatenate(
        [
            pieces.from_m + inside_m * ~is_first,
            pieces.to_m - inside_m * ~is_last,
            samples.along_m[breaks],
            *(levels.crossed[1] + way * levels.aside_m for way in (-1, 1)),
        ]
    )
    along_m = np.clip(along_m, 0, samples.lines.length_m[pipe])
    own = section[pieces.holding(pipe, along_m)]
    laid_m = sum_by(
        section, (pieces.to_m - pieces.from_m) * samples.is_laid[pieces.pipe], section.max() + 1
    )
    rows = np.flatnonzero(samples.is_laid[pipe] & (laid_m[own] >= LEAST_DRAINED_M))
    under_m = samples.at(levels.under_m, pipe[rows], along_m[rows])
    is_taken = ~levels.has_room(pipe[rows], along_m[rows])
    rows = rows[least_in_group(own[rows], under_m.round(6) + 1e4 * is_taken)]
    return pipe[rows], along_m[rows]


def report_missing(levels: Levels, fittings: Fitted, journal: Journal) -> None:
    """Of fittings that the user has edited."""
    samples, ids = levels.samples, levels.samples.network.pipes.id
    valves, hydrants, washouts = (
        (fittings.pipe[fittings.table.kind == kind], fittings.along_m[fittings.table.kind == kind])
        for kind in (VALVE, HYDRANT, WASHOUT)
    )

    def report(problem: Problem, pipe: Ints, along_m: Floats) -> None:
        if len(pipe):
            journal.add(problem, ids[pipe[0]], samples.points(pipe, along_m)[0], count=len(pipe))

    report(FEW_HYDRANTS, *hydrant_places(levels, hydrants, journal, spare_m=-STEP_M))
    if not len(valves[0]):  # the burst's case would take every pipe to have two
        journal.add(NO_VALVES)
    pieces = pieces_of(levels, valves, hydrants, np.inf)
    free = pieces.joints[~pieces.is_own]
    count = max(pieces.block.max(), pieces.node_block.max()) + 1
    section = components(pieces.block[free - 1], pieces.block[free], count)[pieces.block]
    pipe, along_m = _low_points(levels, pieces, section)
    is_bare = ~np.isin(section[pieces.holding(pipe, along_m)], section[pieces.holding(*washouts)])
    report(NO_WASHOUT, pipe[is_bare], along_m[is_bare])
