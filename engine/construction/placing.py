"""Places the hydrants, the valves, the air valves and the washouts, beside the user's own."""

import numpy as np
import shapely

from ..base.arrays import Floats, Ints, least_in_group, sum_by
from ..base.journal import Journal
from ..columns import MainFittings
from ..plan.fittings import HYDRANT, VALVE, pipes_under, stored_fittings, with_placed
from ..plan.lines import marker_on
from ..plan.network import Network
from ..water.cases.baseline import Case
from ..water.cases.checks import CheckRules
from ..water.cases.judge import Brief, judge
from .fitted import AIR_VALVE, WASHOUT, Fitted, fitted, located
from .hydrants import hydrant_places
from .levels import Levels
from .sections import Pieces, Places, Sectioning, pieces_of

MOST_TRIES = 4
SPARE_SHARE = 0.99  # of the demand that may be cut off, against rounding
LEAST_DRAINED_M, INSIDE_M = 10.0, 1.0  # a section that needs a washout; and how far from its valve


def own_fittings(network: Network) -> MainFittings:
    """Those that the network stores, and its marked nodes."""
    stored, nodes = stored_fittings(network), network.nodes
    stored = stored.take(~stored.is_placed)
    nodes = nodes.take((nodes.kind == VALVE) | (nodes.kind == HYDRANT))
    return MainFittings(
        geometry=np.append(shapely.points(stored.xy), nodes.geometry),
        id=np.append(stored.id, nodes.id),
        kind=np.append(stored.kind, nodes.kind),
    ).updated(own=1.0)


def place_fittings(levels: Levels, rules: CheckRules, journal: Journal) -> tuple[Network, Fitted]:
    """The network then stores the valves and the hydrants.

    Shutting a junction takes several pipes at once. Where that leaves too little head, the
    junctions of that section get a valve on every pipe.
    """
    samples, network = levels.samples, levels.samples.network
    own, own_pipe, own_m = located(samples, own_fittings(network), journal)
    own_valves, own_hydrants = (
        (own_pipe[it], own_m[it]) for it in (own.kind == VALVE, own.kind != VALVE)
    )
    with journal.stage("Placing the hydrants", until=0.1):
        hydrants = hydrant_places(samples, own_hydrants, journal)
    every = np.append(own_hydrants[0], hydrants[0]), np.append(own_hydrants[1], hydrants[1])
    demand_ls = np.nansum(network.nodes.demand_ls[network.node_is_fed])
    most_ls = SPARE_SHARE * rules.cases.failure.most_cut_percent / 100 * demand_ls or np.inf
    pieces = pieces_of(samples, own_valves, every, most_ls)
    sectioning, apart = Sectioning(samples, pieces, every, most_ls), set[int]()

    def with_valves(section: Ints) -> tuple[Network, Fitted]:
        places = {
            HYDRANT: hydrants,
            VALVE: sectioning.valves(section),
            AIR_VALVE: (samples.pipe[levels.high], samples.along_m[levels.high]),
            WASHOUT: _low_points(levels, pieces, section[pieces.block]),
        }
        kinds = np.array([kind for kind, (rows, _) in places.items() for _ in rows], object)
        new = MainFittings(geometry=np.full(len(kinds), None), kind=kinds).updated(own=0.0)
        pipe, along_m = map(np.concatenate, zip((own_pipe, own_m), *places.values(), strict=True))
        found = fitted(levels, own.followed_by(new), pipe, along_m, journal)
        table = found.table
        is_stored = (table.own == 0) & ((table.kind == VALVE) | (table.kind == HYDRANT))
        return with_placed(network, table.take(is_stored), found.pipe[is_stored]), found

    tries = []
    with journal.stage("Placing the valves", until=1):
        for _ in range(MOST_TRIES):
            section = sectioning.sections(apart, journal)
            result = with_valves(section)
            failing, failing_m = _failing(result[0], levels, rules, journal)
            tries.append((failing_m, len(tries), result))
            at_fault = np.isin(section, section[pieces.block[pieces.holding(*failing)]])
            more = set(np.flatnonzero(at_fault & sectioning.is_node).tolist()) - apart
            if not more:
                break
            apart |= more
    return min(tries)[2]


def _failing(
    network: Network, levels: Levels, rules: CheckRules, journal: Journal
) -> tuple[Places, float]:
    """A place in each section whose repair fails, and the length of all those."""
    if not rules.cases.choice.check_failures:
        return (np.empty(0, int), np.empty(0)), 0.0
    brief = Brief({Case.PEAK, Case.FAILURE})
    if (check := judge(network, rules, brief, journal.aside()).failures) is None:
        return (np.empty(0, int), np.empty(0)), 0.0
    points = marker_on(check.network.pipes.geometry[check.pipes[check.fails]])
    pipe = pipes_under(network, shapely.get_coordinates(points), 1.0)
    points, pipe = points[pipe >= 0], pipe[pipe >= 0]
    along_m = shapely.line_locate_point(levels.samples.lines.geometry[pipe], points)
    # A chamber's few metres must not count as a gain.
    return (pipe, along_m), round(check.segments.length_m[check.shut[check.fails]].sum() / 50)


def _low_points(levels: Levels, pieces: Pieces, section: Ints) -> tuple[Ints, Floats]:
    """The lowest place of each section. `section` is that of each piece."""
    samples = levels.samples
    inside_m = np.minimum(INSIDE_M, (pieces.to_m - pieces.from_m) / 2)
    is_first, is_last = pieces.from_m == 0, pieces.to_m == samples.lines.length_m[pieces.pipe]
    breaks = np.flatnonzero(levels.is_break)
    pipe = np.concatenate([pieces.pipe, pieces.pipe, samples.pipe[breaks]])
    along_m = np.concatenate(
        [
            pieces.from_m + inside_m * ~is_first,
            pieces.to_m - inside_m * ~is_last,
            samples.along_m[breaks],
        ]
    )
    own = section[pieces.holding(pipe, along_m)]
    laid_m = sum_by(
        section, (pieces.to_m - pieces.from_m) * samples.is_laid[pieces.pipe], section.max() + 1
    )
    rows = np.flatnonzero(samples.is_laid[pipe] & (laid_m[own] >= LEAST_DRAINED_M))
    under_m = samples.at(levels.under_m, pipe[rows], along_m[rows])
    rows = rows[least_in_group(own[rows], under_m.round(6))]
    return pipe[rows], along_m[rows]
