"""One file for each algorithm, and the order that they are offered in."""

from .allocate_demand import AllocateDemand
from .balance import Balance
from .blank_assignment import BlankAssignment
from .check_clearances import CheckClearances
from .check_failures import CheckFailures
from .check_fire import CheckFire
from .check_night import CheckNight
from .check_water import CheckWater
from .check_work import CheckWork
from .compare_variants import CompareVariants
from .connect_sewer import ConnectSewer
from .connect_water import ConnectWater
from .course_work import CourseWork
from .demand import FindDemand
from .design_sewer import DesignSewer
from .design_water import DesignWater
from .drawings import MakeDrawings
from .economic_factor import FindEconomicFactor
from .energy import FindEnergy
from .enlarge_pipes import EnlargePipes
from .export_inp import ExportInp
from .export_swmm import ExportSwmm
from .import_inp import ImportInp
from .import_swmm import ImportSwmm
from .optimise_diameters import OptimiseDiameters
from .piezometry import Piezometry
from .place_fittings import PlaceFittings
from .prepare_network import PrepareNetwork
from .pressure_zones import ProposeZones
from .profile import DrawProfile
from .pumps import FindPumps
from .quarters import FindQuarters
from .report import WriteReport
from .sewer_flows import SewerFlows
from .sewer_profile import DrawSewerProfile
from .simulate_day import SimulateDay
from .size_pipes import SizePipes
from .tower import DesignTower
from .trace_mains import TraceMains
from .trace_sewers import TraceSewers

ALGORITHMS = (
    DesignWater,
    DesignSewer,
    TraceMains,
    TraceSewers,
    PlaceFittings,
    MakeDrawings,
    CheckWater,
    ConnectWater,
    ConnectSewer,
    BlankAssignment,
    CourseWork,
    CheckWork,
    PrepareNetwork,
    FindQuarters,
    FindDemand,
    AllocateDemand,
    SizePipes,
    Balance,
    Piezometry,
    EnlargePipes,
    CheckFire,
    CheckFailures,
    CheckNight,
    DesignTower,
    FindPumps,
    SimulateDay,
    FindEnergy,
    CompareVariants,
    ProposeZones,
    FindEconomicFactor,
    OptimiseDiameters,
    SewerFlows,
    DrawSewerProfile,
    CheckClearances,
    DrawProfile,
    WriteReport,
    ImportInp,
    ExportInp,
    ImportSwmm,
    ExportSwmm,
)
