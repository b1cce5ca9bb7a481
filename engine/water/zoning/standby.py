"""What keeps one burst from leaving a zone without water: a standby valve, or a second line."""

from dataclasses import replace

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph

from ...base.arrays import Bools, Floats
from ...base.journal import Journal
from ...norms.in_force import norm
from ...plan.network import Network
from .devices import Zoned
from .trunks import free_ids

BYPASS_M = 1.5  # how far aside a bypass is drawn


def _wet(network: Network, burst: int, more: int | None = None) -> Bools:
    """The nodes that water reaches after this burst, with one `more` node as a source too."""
    count, usable = len(network.nodes), network.is_open & (np.arange(len(network.pipes)) != burst)
    back = usable & ~network.pipes.is_directed
    sources = np.append(np.flatnonzero(network.is_source), [] if more is None else more).astype(int)
    tail = np.concatenate([network.start[usable], network.end[back], np.full(len(sources), count)])
    head = np.concatenate([network.end[usable], network.start[back], sources])
    ways = sparse.csr_matrix((np.ones(len(tail)), (tail, head)), shape=(count + 1,) * 2)
    return np.isin(
        np.arange(count), csgraph.breadth_first_order(ways, count, return_predecessors=False)
    )


def with_standby(
    made: Zoned, flow_ls: Floats, head_m: Floats, most_share: float, journal: Journal
) -> Zoned:
    """Until no burst cuts off over this share of the demand. Flows and heads are the peak hour's.

    A closed link becomes a standby valve where that lets a higher zone feed a lower. Otherwise the
    pipe or device is doubled.
    """
    draw_ls = np.nan_to_num(made.network.nodes.demand_ls) * made.network.node_is_fed
    most_ls, margin_m = most_share * draw_ls.sum(), norm().standby_margin_m
    # Half of a pipe's own consumers are counted at its fed end, but go dry with it.
    half_ls = np.nan_to_num(made.network.pipes.path_ls) / 2
    flow_ls = np.nan_to_num(np.abs(flow_ls)) + half_ls
    order = np.argsort(-flow_ls.round(6), kind="stable")
    for burst in order[
        (flow_ls[order] > most_ls) & (made.network.pipes.lines[order] == 1)
    ].tolist():
        journal.advance()
        while True:
            wet = _wet(network := made.network, burst)
            is_sole_way = wet[network.start[burst]] != wet[network.end[burst]]
            if draw_ls[~wet].sum() + half_ls[burst] * is_sole_way <= most_ls:
                break
            options = []
            for border, row in enumerate(made.borders.tolist()):
                giver, taker = sorted(
                    (network.start[row], network.end[row]), key=lambda node: not wet[node]
                )
                is_fit = network.pipes.status[row] == "closed" and wet[giver] and not wet[taker]
                is_fit &= (
                    made.parent[made.zone[taker]] >= 0 and not made.is_boosted[made.zone[taker]]
                )
                if is_fit and head_m[giver] > head_m[taker]:
                    saved_ls = draw_ls[_wet(network, burst, taker) & ~wet].sum()
                    options.append((-round(saved_ls, 6), border, giver, taker))
            if not options or min(options)[0] == 0:
                made = _doubled(made, burst)
                break
            _, border, giver, taker = min(options)
            below_m = made.below_m.copy()
            below_m[border] = max(made.setting_m[made.zone[taker]] - head_m[taker], 0) + margin_m
            made = replace(made, below_m=below_m).opened(
                np.array([border]), np.array([giver]), ["prv"]
            )
    return made


def _doubled(made: Zoned, row: int) -> Zoned:
    """A pipe gets a second line, a booster a second pump, and a valve another in a bypass."""
    network, pipes = made.network, made.network.pipes
    if pipes.kind[row] != "prv":
        doubles = (np.arange(len(pipes)) == row) & ~pipes.is_existing
        return made.with_network(
            network.with_pipes(pipes.updated(parallel=np.where(doubles, 2, pipes.parallel)))
        )
    first, last = network.node_xy[[network.start[row], network.end[row]]] @ np.array([1, 1j])
    way = np.array(
        [first, (first + last) / 2 + BYPASS_M * 1j * (last - first) / abs(last - first), last]
    )
    line = shapely.linestrings([np.column_stack([way.real, way.imag])])
    bypass = pipes.take(np.array([row])).updated(
        geometry=line, id=free_ids(pipes, ["PRV"]), length_m=shapely.length(line)
    )
    start, end = (np.append(ends, ends[row]) for ends in (network.start, network.end))
    return replace(
        made,
        network=Network(pipes.followed_by(bypass), network.nodes, start, end),
        borders=np.append(made.borders, len(pipes)),
        below_m=np.append(
            made.below_m, made.below_m[made.borders == row] + norm().standby_margin_m
        ),
    ).set_to(made.setting_m)
