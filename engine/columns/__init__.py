"""Every layer's columns. Schemas, aliases, input checks and the reference all come from here.

Names are public, ASCII, and at most 10 characters long, so that a shapefile keeps them.
"""

from .common import HIGHEST_GROUND_M, LOWEST_GROUND_M
from .economy import EnergyByMain, PressureZones, Variants
from .network import SIZE_RANGE_MM, VALVE_KINDS, Nodes, Pipes, Sources
from .pumping import DayNodes, DayPipes, DayTotals, DutyPoints, TowerHours
from .results import (
    BalanceRounds,
    DemandSummary,
    Findings,
    HourlyDemand,
    IdMapping,
    Isolines,
    LoopOutlines,
    ModelDemands,
)
from .town import (
    Buildings,
    Consumers,
    Contours,
    Places,
    Quarters,
    SpotHeights,
    Streets,
    WateredAreas,
)

__all__ = [
    "HIGHEST_GROUND_M",
    "LOWEST_GROUND_M",
    "SIZE_RANGE_MM",
    "VALVE_KINDS",
    "BalanceRounds",
    "Buildings",
    "Consumers",
    "Contours",
    "DayNodes",
    "DayPipes",
    "DayTotals",
    "DemandSummary",
    "DutyPoints",
    "EnergyByMain",
    "Findings",
    "HourlyDemand",
    "IdMapping",
    "Isolines",
    "LoopOutlines",
    "ModelDemands",
    "Nodes",
    "Pipes",
    "Places",
    "PressureZones",
    "Quarters",
    "Sources",
    "SpotHeights",
    "Streets",
    "TowerHours",
    "Variants",
    "WateredAreas",
]
