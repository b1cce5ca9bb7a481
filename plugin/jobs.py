"""The two networks that the dock designs, and the tasks that it offers for each."""

from dataclasses import dataclass
from typing import Any

GROUND = ("DEM", "CONTOURS", "SPOT_HEIGHTS")
HOMES = ("QUARTERS", "BUILDINGS", "STREETS")


@dataclass(frozen=True)
class Task:
    step: str
    title: str
    changes: bool = False  # the design's layers
    asks: tuple[str, ...] = ()  # settings, before it runs
    pick: str = ""  # the parameter that a click on the map gives
    shows: tuple[str, ...] = ()  # its other layers
    reads: str = ""  # the parameter of a file to open
    writes: str = ""  # that of a file to save
    opens: str = ""  # that of a file to make and open at once


SHEETS = (
    Task("drawings", "Save the sheets as a PDF", writes="OUTPUT"),
    Task("drawings", "Save the plan for CAD", writes="OUTPUT_DXF"),
    Task("drawings", "Save the priced specification", writes="OUTPUT_XLSX"),
)
ATLAS = Task("drawings", "Print layout", shows=("OUTPUT_SHEETS",))


@dataclass(frozen=True)
class Job:
    key: str
    title: str
    root: str  # the layer that marks where the network starts or ends
    roles: tuple[str, ...]  # of the town's layers, besides its homes and its ground
    tables: tuple[str, str]
    design_titles: tuple[str, str]
    result_titles: tuple[str, str, str]  # of the pipes, the nodes and the homes
    design: Task
    tasks: tuple[Task, ...]
    notes: tuple[Task, ...]
    profile: Task
    label_key: str

    @property
    def layers(self) -> tuple[str, ...]:
        return (self.root, *HOMES, *self.roles, *GROUND)

    @property
    def every_task(self) -> tuple[Task, ...]:
        return (self.design, *self.tasks, *self.notes, *SHEETS, self.profile, ATLAS)

    def task(self, step: str) -> Task:
        return next(one for one in self.every_task if one.step == step)


def _notes(step: str) -> tuple[Task, ...]:
    return (
        Task(step, "Read the note", opens="REPORT"),
        Task(step, "Save it for Word", writes="REPORT_DOCX"),
        Task(step, "Save its tables as a workbook", writes="REPORT_XLSX"),
    )


def _connect(step: str) -> Task:
    asks, shows = ("NEW_PEOPLE", "NEW_PEAK_LS"), ("OUTPUT_CONNECTIONS",)
    return Task(step, "Connect a new consumer", asks=asks, pick="APPLICANT_POINT", shows=shows)


WATER = Job(
    "water",
    "Water supply",
    "SOURCES",
    ("CONSUMERS", "VALVES", "HYDRANTS", "UTILITIES"),
    ("pipes", "nodes"),
    ("Water pipes", "Water nodes"),
    ("Flows", "Heads", "People"),
    Task("designwater", "Design", True),
    (
        Task("tracemains", "Lay out along the streets", True, ("MAIN_SPACING_M", "DISTRIBUTION")),
        Task("enlargepipes", "Enlarge the pipes", True),
        Task("optimisediameters", "Find the cheapest sizes", True, ("OBJECTIVE", "TIME_LIMIT_S")),
        Task("pressurezones", "Zone the town", True, shows=("OUTPUT_ZONES",)),
        Task("tower", "Add a water tower", True, ("PUMPING",), "TOWER_NODE"),
        Task("pumps", "Choose the pumps", True, ("PUMP_CURVE", "RESERVOIR_LEVEL_M", "CONDUIT_M")),
        Task(
            "placefittings",
            "Place the fittings",
            True,
            ("FROST_M",),
            shows=("OUTPUT_FITTINGS", "OUTPUT_CROSSINGS"),
        ),
        Task("simulateday", "Simulate a day", opens="OUTPUT"),
        Task("energy", "Find the energy", opens="OUTPUT"),
        Task(
            "checkwater",
            "Check as an existing network",
            True,
            shows=("OUTPUT_WORKS", "OUTPUT_VALVE_SITES", "OUTPUT_HYDRANTS", "OUTPUT_UNREACHED"),
        ),
        _connect("connectwater"),
        Task("checkwork", "Check my work", asks=("MY_PIPES", "MY_NODES"), shows=("OUTPUT_SLIPS",)),
        Task("importinp", "Import from EPANET", True, reads="INPUT"),
        Task("exportinp", "Export to EPANET", writes="OUTPUT"),
    ),
    _notes("report"),
    Task("profile", "Save the profile", writes="OUTPUT"),
    "Pipe labels\n  size – length, m – flow, l/s\n  loss, m – velocity, m/s\n\n"
    "Node labels\n  head, m\n  ground, m\n  free head, m",
)
SEWERS = Job(
    "sewers",
    "Sewerage",
    "OUTFALLS",
    ("CONSUMERS", "UTILITIES"),
    ("sewer_pipes", "sewer_nodes"),
    ("Sewers", "Manholes"),
    ("Flows and slopes", "Levels", "Catchments"),
    Task("designsewer", "Design", True),
    (
        Task("tracesewers", "Lay out along the streets", True, ("SOIL", "OPEN_LAND")),
        Task("checkclearances", "Check against the water pipes", shows=("OUTPUT",)),
        _connect("connectsewer"),
        Task("importswmm", "Import from SWMM", True, reads="INPUT"),
        Task("exportswmm", "Export to SWMM", writes="OUTPUT"),
    ),
    _notes("sewernote"),
    Task("sewerprofile", "Save the profile", writes="OUTPUT"),
    "Pipe labels\n  size – length, m – flow, l/s\n  slope\n\nManhole labels\n  ground, m\n  "
    "invert, m",
)
JOBS = (WATER, SEWERS)


def presets(settings: dict[str, Any]) -> dict[str, Any]:
    """What the dock sets unless the user does: stated sizes stay, and so do the design's cases."""
    kept = {f"KEEP_{case}": settings.get(f"CHECK_{case}", 1) for case in ("FIRE", "FAILURES")}
    return {"KEEP_SIZES": 1, **kept}


def setting_key(job: Job, name: str) -> str:
    """Both networks share every setting, but each has its own catalogue."""
    return "SEWER_CATALOGUE" if (job, name) == (SEWERS, "CATALOGUE") else name
