"""The last guard on a sewer: all the sewage that is put in must reach an outfall."""

from dataclasses import dataclass

import numpy as np

from ..base.journal import Journal, error
from .flows import SAME_LS, Drained, at_outfalls_ls, stuck_ls
from .network import Sewer

OUT_OF_BALANCE = error(
    "out_of_balance",
    "{put_in_ls:.2f} l/s enters the sewer, but {out_ls:.2f} l/s reaches its outfalls. Do not use "
    "this result, and report it with its layers.",
)


@dataclass(frozen=True)
class Balance:
    """The sewage put in and let out, as mean flows plus peaks. Design flows would not add up."""

    put_in_ls: float
    out_ls: float
    carries_any: bool

    @property
    def holds(self) -> bool:
        return self.carries_any and _agree(self.put_in_ls, self.out_ls)


def _agree(one_ls: float, other_ls: float) -> bool:
    return bool(abs(one_ls - other_ls) <= SAME_LS + 1e-9 * one_ls)


def balance_of(drained: Drained, written: Sewer, lost_ls: float, journal: Journal) -> Balance:
    """Compares the two. `lost_ls` is what the town gives but no pipe takes."""
    out_ls, drawn = sum(at_outfalls_ls(written)[:2]), drained.sewer
    nodes = drawn.nodes.take(~drawn.node_is_fed)
    stranded_ls = np.nansum([nodes.conc_ls, nodes.peak_ls, nodes.large_ls])
    stranded_ls += np.nansum(drawn.pipes.own_ls[~drawn.pipe_is_fed]) + stuck_ls(written).sum()
    if not _agree(drained.put_in_ls, stranded_ls + out_ls):
        journal.add(OUT_OF_BALANCE, put_in_ls=drained.put_in_ls, out_ls=out_ls)
    return Balance(drained.put_in_ls + lost_ls, out_ls, bool(written.pipes.flow_ls.any()))
