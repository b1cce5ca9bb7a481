"""Every layer's columns. Schemas, aliases, input checks and the reference all come from here.

Names are public, ASCII, and at most 10 characters long, so that a shapefile keeps them.
"""

from .common import HIGHEST_GROUND_M, LOWEST_GROUND_M
from .construction import MainCrossings, MainFittings, SheetFrames
from .course import Slips
from .drawn import SIZE_RANGE_MM, Joints, Links
from .economy import EnergyByMain, PressureZones, Variants
from .existing import (
    Applicants,
    HydrantFlows,
    Hydrants,
    SegmentOutages,
    SewerConnections,
    Unreached,
    Valves,
    ValveSites,
    WaterConnections,
    Works,
)
from .network import SOURCE_KINDS, VALVE_KINDS, Nodes, Pipes, Sources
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
from .workbench import CaseMarks, Differences

__all__ = [
    "HIGHEST_GROUND_M",
    "LOWEST_GROUND_M",
    "SIZE_RANGE_MM",
    "SOURCE_KINDS",
    "VALVE_KINDS",
    "Applicants",
    "AvoidedAreas",
    "BalanceRounds",
    "Basins",
    "Buildings",
    "CaseMarks",
    "Clearances",
    "Consumers",
    "Contours",
    "DayNodes",
    "DayPipes",
    "DayTotals",
    "DemandSummary",
    "Differences",
    "DutyPoints",
    "EnergyByMain",
    "Findings",
    "HourlyDemand",
    "HydrantFlows",
    "Hydrants",
    "IdMapping",
    "Isolines",
    "Joints",
    "LiftStations",
    "Links",
    "LoopOutlines",
    "MainCrossings",
    "MainFittings",
    "ModelDemands",
    "Nodes",
    "Outfalls",
    "Pipes",
    "Places",
    "PointUtilities",
    "PressureZones",
    "QuarterParts",
    "Quarters",
    "SegmentOutages",
    "SewerConnections",
    "SewerNodes",
    "SewerPipes",
    "SheetFrames",
    "Slips",
    "Sources",
    "SpotHeights",
    "Streets",
    "TowerHours",
    "Unreached",
    "Utilities",
    "ValveSites",
    "Valves",
    "Variants",
    "WaterConnections",
    "WaterMains",
    "WateredAreas",
    "Works",
]
