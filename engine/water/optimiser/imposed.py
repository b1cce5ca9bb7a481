"""The heads and sizes that the optimiser wrote into a network for its own purpose."""

import numpy as np

from ...base.arrays import Bools
from ...base.journal import Journal, warning
from ...base.table import Mark
from ...columns import Nodes, Pipes

LEAST_HEAD_HOLDS = warning(
    "imposed_head",
    "{count:# node|# nodes} ({feature}{count:| and others}) {count:needs|need} the {req_m:g} m "
    "that Optimise diameters was given as MIN_FREE_M, whatever the storeys. Design water network "
    "gives each node its own head again; so does clearing req_set.",
)
SOURCE_HELD = warning(
    "imposed_head",
    "Source {feature} is held at the {head_m:.2f} m that Optimise diameters chose. Design water "
    "network frees it again; so does clearing head_set.",
)
IMPOSED_DROPPED = warning(
    "imposed_head_dropped",
    "The heads that Optimise diameters set at {count:# node|# nodes} "
    "({feature}{count:| and others}) are dropped, as the pipes are sized afresh. Put a head in "
    "req_set or head_set yourself to keep it.",
)


OPTIMUM_DROPPED = warning(
    "optimised_sizes_dropped",
    "The sizes that Optimise diameters chose for {count:# pipe|# pipes} "
    "({feature}{count:| and others}) are chosen afresh. Tick 'locked' to keep them, or run "
    "Calculation note to only check them.",
)


def report_optimum_dropped(pipes: Pipes, journal: Journal) -> None:
    rows = np.flatnonzero((pipes.sized_by == "cost") & (pipes.locked != 1) & ~pipes.is_own("dn_mm"))
    pipes.report(journal, OPTIMUM_DROPPED, rows[:1], count=len(rows))


def _imposed(nodes: Nodes) -> tuple[Bools, Bools]:
    """The required heads, and the sources' heads."""
    required = ~np.isnan(nodes.req_set) & ~nodes.is_own("req_set")
    return required, ~np.isnan(nodes.head_set) & (nodes.marked("head_set") == Mark.ASSUMED)


def report_imposed(nodes: Nodes, journal: Journal) -> None:
    required, held = _imposed(nodes)
    first = np.flatnonzero(required)[:1]
    nodes.report(journal, LEAST_HEAD_HOLDS, first, count=required.sum(), req_m=nodes.req_set)
    nodes.report(journal, SOURCE_HELD, held, head_m=nodes.head_set)


def without_imposed(nodes: Nodes, journal: Journal) -> Nodes:
    required, held = _imposed(nodes)
    rows = np.flatnonzero(required | held)
    nodes.report(journal, IMPOSED_DROPPED, rows[:1], count=len(rows))
    return nodes.overwritten("req_set", required, np.nan).overwritten("head_set", held, np.nan)
