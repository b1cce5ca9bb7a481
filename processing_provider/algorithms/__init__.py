"""One file for each algorithm."""

from .allocate_demand import AllocateDemand
from .balance import Balance
from .demand import FindDemand
from .design_water import DesignWater
from .export_inp import ExportInp
from .import_inp import ImportInp
from .piezometry import Piezometry
from .prepare_network import PrepareNetwork
from .profile import DrawProfile
from .quarters import FindQuarters
from .report import WriteReport
from .size_pipes import SizePipes

ALGORITHMS = (
    DesignWater,
    PrepareNetwork,
    FindQuarters,
    FindDemand,
    AllocateDemand,
    SizePipes,
    Balance,
    Piezometry,
    DrawProfile,
    WriteReport,
    ImportInp,
    ExportInp,
)
