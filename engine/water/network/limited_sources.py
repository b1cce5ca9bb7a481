"""Sources that cannot give whatever a fire or a burst asks of them.

A station of stated supply has a greatest head, and a tank that the sources fill has only so much
water. The solver sees each as a link from its node to a known head, with bounds on its flow.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...hydraulics.control_links import ControlLinks
from ...plan.network import Network


def is_true_source(network: Network) -> Bools:
    """The sources proper, as against the tanks and towers that they fill."""
    nodes = network.nodes
    gives = (nodes.kind == "source") | (nodes.hourly_ls != "") | (nodes.supply_ls > 0)
    return network.is_source & network.node_is_fed & gives


@dataclass(frozen=True)
class LimitedSources:
    """Rows of the nodes. The stations' links come first, then the tanks'."""

    stations: Ints
    tanks: Ints
    follows_tower: Bools  # by station: its supply is a tower's schedule, and no limit of its own
    depth_m: Floats  # by tank, from its stated level to its lowest; NaN if that is not known
    area_m2: Floats

    @classmethod
    def of(cls, network: Network, is_station: Bools, is_tank: Bools) -> "LimitedSources":
        nodes = network.nodes
        depth_m = np.where(nodes.tank_m2 > 0, nodes.head_set - nodes.head_min, np.nan)
        return cls(
            np.flatnonzero(is_station),
            np.flatnonzero(is_tank),
            nodes.hourly_ls[is_station] != "",
            depth_m[is_tank],
            nodes.tank_m2[is_tank],
        )

    @property
    def nodes(self) -> Ints:
        return np.append(self.stations, self.tanks)

    def __len__(self) -> int:
        return len(self.stations) + len(self.tanks)

    def is_empty(self, fall_m: Floats) -> Bools:
        """Tanks by cases, after their levels have fallen this far."""
        return (fall_m > 0) & (fall_m >= self.depth_m[:, None])

    def controls(
        self, first: int, has_limit: Bools, takes_over: Bools, fall_m: Floats, may_fill: bool
    ) -> ControlLinks:
        """For links numbered from `first`. A positive flow leaves the network.

        A station at its greatest head takes back the supply that it cannot push out, and one that
        takes over gives all that is drawn. A falling tank takes no water unless it `may_fill`, and
        an empty one gives none.
        """
        cases = np.zeros(max(one.shape[1] for one in (has_limit, takes_over, fall_m)))
        least = (np.where(takes_over, -np.inf, 0), np.where(self.is_empty(fall_m), 0, -np.inf))
        most = (np.where(has_limit, np.inf, 0), np.where((fall_m > 0) & (not may_fill), 0, np.inf))
        return ControlLinks(
            first + np.arange(len(self)),
            np.concatenate([one + cases for one in least]),
            np.concatenate([one + cases for one in most]),
            np.zeros((len(self), 1)),
            np.zeros(len(self), int),
            np.zeros(len(self)),
            np.empty(0, int),
            tuple(range(len(self.stations))),
        )
