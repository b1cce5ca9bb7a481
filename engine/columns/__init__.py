"""Every layer's columns. Schemas, aliases, input checks and the reference all come from here.

Names are public, ASCII, and at most 10 characters long, so that a shapefile keeps them.
"""

from .common import HIGHEST_GROUND_M, LOWEST_GROUND_M
from .drawn import SIZE_RANGE_MM, Joints, Links
from .economy import EnergyByMain, PressureZones, Variants
from .network import VALVE_KINDS, Nodes, Pipes, Sources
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
from .sewer import (
    Basins,
    Clearances,
    LiftStations,
    Outfalls,
    PointUtilities,
    QuarterParts,
    SewerNodes,
    SewerPipes,
    Utilities,
    WaterMains,
)
from .town import (
    AvoidedAreas,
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
    "AvoidedAreas",
    "BalanceRounds",
    "Basins",
    "Buildings",
    "Clearances",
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
    "Joints",
    "LiftStations",
    "Links",
    "LoopOutlines",
    "ModelDemands",
    "Nodes",
    "Outfalls",
    "Pipes",
    "Places",
    "PointUtilities",
    "PressureZones",
    "QuarterParts",
    "Quarters",
    "SewerNodes",
    "SewerPipes",
    "Sources",
    "SpotHeights",
    "Streets",
    "TowerHours",
    "Utilities",
    "Variants",
    "WaterMains",
    "WateredAreas",
]
