"""The few homes that get their own boosters or reducing valves, in place of a zone."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, max_by, sum_by
from ...base.journal import Journal, warning
from ...plan.network import Network
from .search import Layout
from .windows import Homes, Windows

HOUSE_BOOSTER = warning(
    "house_booster",
    "{noun} {feature}, on ground of {ground_m:.1f} m, lies too high for its zone and gets a house "
    "booster.",
)
HOUSE_VALVE = warning(
    "house_valve",
    "{noun} {feature}, on ground of {ground_m:.1f} m, lies too low for its zone and gets its own "
    "reducing valve.",
)
HOUSE_BOOSTERS = warning(
    "house_booster",
    "The homes above {ground_m:.1f} m along pipe {feature} get house boosters. Give BUILDINGS and "
    "the terrain to have them listed.",
)
HOUSE_VALVES = warning(
    "house_valve",
    "The homes below {ground_m:.1f} m along pipe {feature} get their own reducing valves. Give "
    "BUILDINGS and the terrain to have them listed.",
)


@dataclass(frozen=True)
class Outliers:
    homes: Homes
    is_high: Bools
    is_low: Bools

    @classmethod
    def of(cls, windows: Windows, layouts: list[Layout]) -> "Outliers":
        level_m = np.full(len(windows.least_m), np.nan)
        for piece in (one for layout in layouts for one in layout.pieces):
            level_m[piece.elements] = piece.level_m
        return cls(windows.homes, *windows.outliers(level_m[windows.home_element]))

    def marked_on(self, network: Network) -> Network:
        """Each pipe gets the ground beyond which its homes are outliers, and their number."""
        homes, pipes, count = self.homes, network.pipes, len(network.pipes)
        ends_m, values = network.nodes.elev_m[[network.start, network.end]], {}
        for name, counted, rows, sign in (
            ("boost_m", "n_boost", self.is_high, 1),
            ("reduce_m", "n_reduce", self.is_low, -1),
        ):
            number = np.ceil(sum_by(homes.pipe, homes.count * rows, count).round(6))
            rest_m = max_by(homes.pipe[~rows], sign * homes.ground_m[~rows], count)
            limit_m = sign * (np.fmax(rest_m, (sign * ends_m).min(axis=0)) + 0.001).round(3)
            values[name] = np.where(number > 0, limit_m, getattr(pipes, name))
            values[counted] = np.where(number > 0, number, getattr(pipes, counted))
        return network.with_pipes(pipes.updated(**values))

    def report(self, network: Network, journal: Journal) -> None:
        pipes, buildings, ground_m = network.pipes, self.homes.buildings, self.homes.ground_m
        if buildings is None:
            pipes.report(journal, HOUSE_BOOSTERS, pipes.n_boost > 0, ground_m=pipes.boost_m)
            pipes.report(journal, HOUSE_VALVES, pipes.n_reduce > 0, ground_m=pipes.reduce_m)
        else:
            buildings.report(journal, HOUSE_BOOSTER, self.is_high, ground_m=ground_m)
            buildings.report(journal, HOUSE_VALVE, self.is_low, ground_m=ground_m)
