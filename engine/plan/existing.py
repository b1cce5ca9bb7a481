"""Pipes that are in the ground: which they are, and the sizes that they keep."""

import numpy as np

from ..base.arrays import Bools, or_else
from ..base.journal import Journal, fatal, info, warning
from ..base.table import Mark
from ..columns import Links, Pipes
from .graph import L
from .network import Network

GUESSED = "neighbours"  # in sized_by
MOST_GUESSED_SHARE = 0.05

TAKEN_AS_EXISTING = info(
    "taken_as_existing",
    "The column 'existing' is empty, so {count:# pipe is|# pipes are} marked as in the ground. "
    "Later steps leave {count:it|them} as {count:it is|they are}; put 0 where a pipe is only "
    "planned.",
)
TAKEN_AS_PLANNED = info(
    "taken_as_planned",
    "A design chose these sizes, so the pipes are checked as planned ones, which a later design "
    "may change. Put 1 in 'existing' where a pipe is in the ground.",
)
NO_OLD_SIZE = fatal(
    "no_size",
    "Pipe {feature} is in the ground, but has no size. Fill dn_mm, or put 0 in 'existing' to have "
    "it designed.",
)
NO_MATERIAL = warning(
    "material_assumed",
    "{count:# existing pipe|# existing pipes} ({feature}{count:| and others}) {count:has|have} no "
    "material and {count:is|are} taken as plastic, which is the smoothest. Fill 'material', or the "
    "capacity may be overstated.",
)
SIZE_GUESSED = warning(
    "size_guessed",
    "Pipe {feature} is in the ground, but has no size. It is taken as {dn_mm:g} mm, like the "
    "smallest pipe beside it. Fill dn_mm.",
)


def taken_as_existing(pipes: L, journal: Journal) -> L:
    """Marks the pipes that have sizes, unless the user has said which of them exist.

    Where nearly all have one, the rest are gaps in a register, and are marked too.
    """
    is_laid = ~np.isnan(or_else(pipes.dn_mm, pipes.inner_mm)) | pipes.is_device
    if not (np.isnan(pipes.existing).all() and is_laid.any()):
        return pipes
    is_laid |= (~is_laid).mean() <= MOST_GUESSED_SHARE
    journal.add(TAKEN_AS_EXISTING, count=is_laid.sum())
    return pipes.derived("existing", np.where(is_laid, 1.0, np.nan))


def with_existing_locked(pipes: Pipes) -> Pipes:
    """An existing pipe's size is a fact, even if a run once chose it. A guess is made again."""
    old = pipes.is_existing
    if not old.any():
        return pipes
    guessed = old & (pipes.sized_by == GUESSED) & ~pipes.is_own("dn_mm") & ~pipes.is_own("inner_mm")
    pipes = pipes.overwritten("dn_mm", guessed, np.nan).overwritten("inner_mm", guessed, np.nan)
    is_fact = old & ~np.isnan(pipes.dn_mm) & (pipes.marked("dn_mm") != Mark.ASSUMED)
    pipes = pipes.overwritten("dn_mm", is_fact, pipes.dn_mm, Mark.GIVEN)
    pipes = pipes.updated(sized_by=np.where(old & (pipes.sized_by == GUESSED), "", pipes.sized_by))
    return pipes.overwritten("locked", old & (pipes.locked != 1), 1)


def with_old_sizes(network: Network, journal: Journal) -> Network:
    """A register's few gaps are filled from the pipes beside them. Many gaps are refused."""
    pipes = network.pipes
    is_old = pipes.is_existing & (pipes.kind != "pump")
    dn_mm = or_else(pipes.dn_mm, pipes.inner_mm)
    lacks = is_old & np.isnan(dn_mm) & network.pipe_is_fed
    if not lacks.any():
        return network
    while lacks.sum() <= MOST_GUESSED_SHARE * is_old.sum():
        least_mm = -network.max_at_nodes(np.where(is_old, -dn_mm, np.nan))
        found_mm = or_else(dn_mm, np.fmin(least_mm[network.start], least_mm[network.end]))
        if np.array_equal(found_mm, dn_mm, equal_nan=True):
            break
        dn_mm = found_mm
    pipes.report(journal, NO_OLD_SIZE, lacks & np.isnan(dn_mm))
    journal.check()
    pipes.report(journal, SIZE_GUESSED, lacks, dn_mm=dn_mm)
    pipes = pipes.overwritten("dn_mm", lacks, dn_mm)
    return network.with_pipes(pipes.updated(sized_by=np.where(lacks, GUESSED, pipes.sized_by)))


def report_assumed_materials(pipes: Links, counts: Bools, journal: Journal) -> None:
    rows = np.flatnonzero(
        counts & (pipes.marked("material") == Mark.ASSUMED) & (pipes.material == "plastic")
    )
    pipes.report(journal, NO_MATERIAL, rows[:1], count=len(rows))
