"""The sizes that the user stated: remembered, kept if asked, and never replaced in silence."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import or_else
from ..base.journal import Journal, Problem, warning
from ..base.settings import Settings, setting
from ..base.table import Mark
from ..columns import Links
from .graph import L

SIZES_REPLACED = warning(
    "sizes_replaced",
    "The stated size of {count:# pipe|# pipes} is replaced (in {feature}, from {stated:g} to "
    "{dn_mm:g} mm). The column dn_stated has the old sizes. Turn on KEEP_SIZES to keep them all, "
    "or tick 'locked' to keep some.",
)
SEWER_SIZES_REPLACED = warning(
    "sizes_replaced",
    "The stated size of {count:# pipe|# pipes} is replaced (in {feature}, from {stated:g} to "
    "{dn_mm:g} mm). The column dn_stated has the old sizes. Tick 'locked' to keep a size.",
)


@dataclass(frozen=True)
class KeptSizes(Settings):
    keep_sizes: bool = setting(
        False,
        "Keep the stated sizes",
        "Every size that you gave a pipe stays, as if it were locked.",
        advanced=False,
    )


def with_stated_sizes(pipes: L, keep: bool = False) -> L:
    """Records the user's sizes in dn_stated. With `keep`, it restores and locks them too.

    A pipe whose size the user has cleared has no stated size any more.
    """
    own_mm, own_bore_mm = pipes.own("dn_mm"), pipes.own("inner_mm")
    is_own = ~np.isnan(or_else(own_mm, own_bore_mm))
    is_cleared = np.isnan(pipes.dn_mm) | pipes.is_device & ~is_own
    pipes = pipes.updated(
        dn_stated=np.where(is_own | is_cleared, own_mm, pipes.dn_stated),
        in_stated=np.where(is_own | is_cleared, own_bore_mm, pipes.in_stated),
    )
    if not keep:
        return pipes
    # An edited size is locked for good, by the step that joins the pipes.
    is_edited = (pipes.marked("dn_mm") == Mark.EDITED) | (pipes.marked("inner_mm") == Mark.EDITED)
    kept = ~np.isnan(or_else(pipes.dn_stated, pipes.in_stated)) & (pipes.locked != 1)
    kept &= ~(is_edited & is_own)
    pipes = pipes.overwritten("dn_mm", kept & ~is_own, pipes.dn_stated, Mark.GIVEN)
    pipes = pipes.overwritten("inner_mm", kept & ~is_own, pipes.in_stated, Mark.GIVEN)
    return pipes.overwritten("locked", kept, 1)


def with_only_users_locks(pipes: L) -> L:
    """Clears the locks that KEEP_SIZES set for this run, before the pipes are written."""
    return pipes.overwritten("locked", pipes.marked("locked") == Mark.DERIVED, 0)


def report_replaced_sizes(
    pipes: Links, journal: Journal, problem: Problem = SIZES_REPLACED
) -> None:
    by_size = ~np.isnan(pipes.dn_stated)
    stated_mm = np.where(by_size, pipes.dn_stated, pipes.in_stated)
    now_mm = np.where(by_size, pipes.dn_mm, pipes.inner_mm)
    rows = np.flatnonzero(np.abs(stated_mm - now_mm) > 1e-6 * stated_mm)
    pipes.report(journal, problem, rows[:1], count=len(rows), stated=stated_mm, dn_mm=now_mm)
