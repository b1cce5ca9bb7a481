"""The few homes that get their own boosters or reducing valves, in place of a zone."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, max_by, or_else, sum_by
from ...base.journal import Journal, warning
from ...columns import Buildings
from ...norms.in_force import norm
from ...plan.network import Network
from ..network.required_heads import HeadSettings, with_required_heads
from ..network.served_ground import ServedGround, with_served_ground
from .search import Layout
from .windows import Homes, Windows

TALLER_BY = 3  # storeys

HOUSE_BOOSTER = warning(
    "house_booster",
    "{noun} {feature}, on ground of {ground_m:.1f} m, lies too high for its zone and gets a house "
    "booster.",
)
TALL_BUILDING = warning(
    "house_booster",
    "{noun} {feature} has {storeys:g} storeys, far more than the rest, and gets a house booster.",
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


def with_tall_buildings_boosted(
    network: Network, served: ServedGround | None, heads: HeadSettings
) -> Network:
    """A few buildings that stand far above the rest would otherwise call for zones of their own."""
    if served is None or not isinstance(served.homes, Buildings):
        return network
    storeys, few = np.nan_to_num(served.storeys) * served.is_near, int(norm().few_homes)
    most = np.sort(storeys)[::-1][min(few, len(storeys) - 1)]
    if not most or storeys.max() < most + TALLER_BY or len(storeys) < 10 * few:
        return network
    pipes, nodes = network.pipes, network.nodes
    is_tall = (nodes.storeys > most) & ~nodes.is_own("storeys") & (nodes.storeys <= storeys.max())
    beside = is_tall[network.start] | is_tall[network.end]
    network = network.with_pipes(
        pipes.updated(boost_st=or_else(pipes.boost_st, np.where(beside, most, np.nan)))
    )
    return with_required_heads(with_served_ground(network, served, heads), heads)


@dataclass(frozen=True)
class Outliers:
    homes: Homes
    is_high: Bools
    is_low: Bools
    is_tall: Bools

    @classmethod
    def of(cls, windows: Windows, layouts: list[Layout]) -> "Outliers":
        level_m = np.full(len(windows.least_m), np.nan)
        for piece in (one for layout in layouts for one in layout.pieces):
            level_m[piece.elements] = piece.level_m
        homes, (is_high, is_low) = windows.homes, windows.outliers(level_m[windows.home_element])
        storeys = np.nan if homes.buildings is None else homes.buildings.storeys
        return cls(
            homes,
            is_high,
            is_low,
            (storeys > windows.network.pipes.boost_st[homes.pipe]) & ~is_high,
        )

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
        tall = sum_by(homes.pipe, 1.0 * self.is_tall, count)
        values["n_boost"] = np.where(
            tall > 0, np.nan_to_num(values["n_boost"]) + tall, values["n_boost"]
        )
        return network.with_pipes(pipes.updated(**values))

    def report(self, network: Network, journal: Journal) -> None:
        pipes, buildings, ground_m = network.pipes, self.homes.buildings, self.homes.ground_m
        if buildings is None:
            pipes.report(journal, HOUSE_BOOSTERS, pipes.n_boost > 0, ground_m=pipes.boost_m)
            pipes.report(journal, HOUSE_VALVES, pipes.n_reduce > 0, ground_m=pipes.reduce_m)
        else:
            buildings.report(journal, HOUSE_BOOSTER, self.is_high, ground_m=ground_m)
            buildings.report(journal, TALL_BUILDING, self.is_tall, storeys=buildings.storeys)
            buildings.report(journal, HOUSE_VALVE, self.is_low, ground_m=ground_m)
