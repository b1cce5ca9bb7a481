"""The guard against a layer of new quarters alone, given in the place of the whole town."""

import numpy as np

from ..base.arrays import Floats
from ..base.journal import Journal, fatal, warning
from ..columns import Links

MOST_LOST_SHARE, NOTABLE_SHARE = 0.5, 0.05

OLD_TOWN_MISSING = fatal(
    "old_town_missing",
    "{count:# existing pipe|# existing pipes} ({feature}{count:| and others}) served "
    "{flow_ls:.2f} l/s, and {count:serves|serve} nobody in the layer that is given now. Give the "
    "earlier quarters and the new ones in one layer; or name QUARTERS in FORGET, if they are "
    "really gone.",
)


def require_old_town(pipes: Links, before_ls: Floats, now_ls: Floats, journal: Journal) -> None:
    """Takes each pipe's flow from the quarters, as it was stored and as it is found now."""
    before_ls = np.nan_to_num(before_ls) * pipes.is_existing
    rows = np.flatnonzero((before_ls > 0) & ~(now_ls > 0))
    lost_ls = before_ls[rows].sum()
    if lost_ls > NOTABLE_SHARE * before_ls.sum():
        problem = OLD_TOWN_MISSING
        if lost_ls <= MOST_LOST_SHARE * before_ls.sum():
            problem = warning(problem.code, problem.text)
        pipes.report(journal, problem, rows[:1], count=len(rows), flow_ls=lost_ls)
        journal.check()
