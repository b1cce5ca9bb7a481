"""The piezometric map: isolines of head and of free head over the town."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, or_else, round_up_to_1_2_5, rows_by_group
from ...base.journal import Journal, fatal
from ...base.settings import Settings, setting
from ...columns import Isolines
from ...plan.ground import Terrain
from ...plan.network import Network
from ...plan.surfaces import Surface

CELLS_ACROSS, FEWEST_CELLS_ACROSS = 110, 30
USUAL_LINES, MOST_LINES = 12, 500
FINEST_USUAL_STEP_M = 0.01

STEP_TOO_FINE = fatal(
    "step_too_fine",
    "An isoline step of {step_m:g} m would give {count:# level|# levels}. Raise it, or leave it "
    "unset.",
)


@dataclass(frozen=True)
class IsolineSettings(Settings):
    isoline_step_m: float | None = setting(
        None,
        "Isoline step",
        "For both the head and the free head.",
        unit="m",
        low=0.001,
        high=1000,
        unset_label="a round step for each",
    )


def isolines_of(
    network: Network, terrain: Terrain, settings: IsolineSettings, journal: Journal
) -> Isolines:
    """Free head is the head less the terrain or, without terrain, less the nodes' ground."""
    nodes, wet = network.nodes, np.flatnonzero(network.carries_water)
    parts, rows = rows_by_group(network.part[network.start[wet]]), []
    at_nodes_m = np.full(len(nodes), np.nan)
    if terrain.is_given:
        at_nodes_m = terrain.heights_m(network.node_xy, journal)[0]
    cells = max(int(CELLS_ACROSS / np.sqrt(max(len(parts) / 2, 1))), FEWEST_CELLS_ACROSS)
    for done, part in enumerate(parts):
        journal.advance(done / len(parts))
        surface = Surface(network, wet[part], cells)
        head_m, ground_m = surface.spread(nodes.head_m), surface.spread(nodes.elev_m)
        if terrain.is_given:
            raised_m = surface.spread(np.nan_to_num(nodes.elev_m - at_nodes_m))
            ground_m = or_else(terrain.heights_m(surface.xy, journal)[0] + raised_m, ground_m)
        for kind, values in (("head", head_m), ("free", head_m - ground_m)):
            for level_m in _levels_m(values, settings.isoline_step_m, journal):
                lines = surface.isolines(values, level_m)
                rows += [{"geometry": line, "kind": kind, "level_m": level_m} for line in lines]
    return Isolines.from_rows(rows)


def _levels_m(values: Floats, step_m: float | None, journal: Journal) -> Floats:
    if step_m is None:
        step_m = round_up_to_1_2_5(max(float(np.ptp(values)) / USUAL_LINES, FINEST_USUAL_STEP_M))
    if np.ptp(values) / step_m > MOST_LINES:
        raise journal.failure(STEP_TOO_FINE, step_m=step_m, count=int(np.ptp(values) / step_m))
    return (np.arange(np.ceil(values.min() / step_m), values.max() / step_m) * step_m).round(6)
