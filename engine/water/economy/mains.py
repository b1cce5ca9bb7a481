"""A network's mains: those that the user names, or those that the greatest flows take."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints, sum_by
from ...base.cells import as_names
from ...base.journal import Journal, info
from ...columns import Quarters
from ...plan.network import Network
from ...plan.routes import main_tree
from ..allocation.path_draws import area_catchment

MOST_FOUND, LEAST_SHARE = 6, 0.1  # of the longest main's length

BY_DRAWS = info(
    "mains_by_draws",
    "The mains are weighted by their draws. To weight them by area, give the quarters, or fill "
    "served_ha on their pipes.",
)


@dataclass(frozen=True)
class Main:
    name: str
    pipes: Ints
    nodes: Ints  # from the highest head down


def mains_of(network: Network) -> list[Main]:
    """The mains of a network with its heads: those named in the column, or else those found."""
    rows_of: dict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero((network.pipes.main != "") & network.carries_water).tolist():
        for name in dict.fromkeys(as_names(network.pipes.main[row])):
            rows_of[name].append(row)
    names = sorted(rows_of, key=lambda name: (len(name), name))
    runs = {name: rows_of[name] for name in names} or _found(network)
    mains = []
    for name, rows in runs.items():
        nodes = np.union1d(network.start[rows], network.end[rows])
        mains.append(
            Main(
                name,
                np.array(rows),
                nodes[np.argsort(-network.nodes.head_m[nodes].round(6), kind="stable")],
            )
        )
    return mains


def _found(network: Network) -> dict[str, list[int]]:
    """Finds mains by flow. At each fork the greatest flow carries the main on."""
    pipes = network.pipes
    flow_ls = np.nan_to_num(pipes.flow_ls)
    rows = np.flatnonzero(main_tree(network, flow_ls) & (flow_ls != 0))
    rows = rows[np.argsort(-np.abs(flow_ls[rows]).round(6), kind="stable")].tolist()
    tail, head = np.where(flow_ls > 0, [network.start, network.end], [network.end, network.start])
    exits: dict[int, list[int]] = defaultdict(list)
    for row in reversed(rows):
        exits[tail[row]].append(row)
    runs, taken = [], set()
    for row in sorted(rows, key=lambda row: network.nodes.drop_m[tail[row]].round(6)):
        run = []
        while row not in taken:
            run.append(row)
            taken.add(row)
            row = next((one for one in reversed(exits[head[row]]) if one not in taken), row)
        runs.append(run)
    longest_m = max((pipes.length_m[run].sum() for run in runs), default=0)
    runs = [run for run in runs if run and pipes.length_m[run].sum() >= LEAST_SHARE * longest_m]
    runs.sort(key=lambda run: -round(float(np.abs(flow_ls[run]) @ pipes.length_m[run]), 3))
    return {str(number): run for number, run in enumerate(runs[:MOST_FOUND], 1)}


def served_ha(
    network: Network, mains: list[Main], quarters: Quarters | None, journal: Journal
) -> Floats:
    """The area that each main serves: as stated, else the land nearest to it, else NaN."""
    area_ha, uses = network.pipes.served_ha, np.zeros(len(network.pipes))
    for main in mains:
        uses[main.pipes] += 1
    if np.isnan(area_ha[uses > 0]).all() and mains:
        if quarters is None:
            journal.add(BY_DRAWS)
            return np.full(len(mains), np.nan)
        by_area = quarters.updated(day_m3=quarters.area_ha)
        land = area_catchment(network, uses > 0, by_area, journal.aside())
        area_ha = sum_by(land.pipe, land.weight, len(uses))
    return np.array([np.nansum(area_ha[main.pipes] / uses[main.pipes]) for main in mains])
