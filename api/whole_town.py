"""`vodohin streetstosheets`: the steps of the shipped model of that name, into one folder."""

import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..engine.base.journal import Journal
from ..engine.base.staging import Staging, check_files
from .calls import STEPS, Progress, run
from .result import Result

KEY, TITLE = "streetstosheets", "Streets to sheets"
TEXT = (
    "Lays out and designs both networks from the streets, places the fittings, and writes their "
    "layers and notes, the sheets, the plan for CAD and the priced specification to one folder."
)
GROUND = ("DEM", "CONTOURS", "CONTOUR_FIELD", "LANGUAGE")
PEOPLE = ("TOTAL_PEOPLE", "STOREYS", "NORM", "NORMS", "PRICES")
TOWN = ("STREETS", "STREET_FILTER", "BUILDINGS", "QUARTERS", "AVOID", *GROUND, *PEOPLE)
# The user's arguments that each step takes, in the order of the steps.
TAKES: dict[str, tuple[str, ...]] = {
    "tracemains": (*TOWN, "SOURCES", "SOURCE_POINT", "MAIN_SPACING_M", "DISTRIBUTION"),
    "designwater": ("CONSUMERS", "BUILDINGS", *GROUND),
    "pressurezones": ("BUILDINGS", *GROUND),
    "tracesewers": (*TOWN, "OUTFALLS", "OUTFALL_POINT", "SOIL"),
    "designsewer": ("CONSUMERS", "SOIL", "FROST_M", "SEWER_MATERIAL", *GROUND),
    "placefittings": ("BUILDINGS", "QUARTERS", "FROST_M", *GROUND),
    "enlargepipes": ("LANGUAGE",),
    "report": ("CONSUMERS", "BUILDINGS", *GROUND),
    "drawings": ("STREETS", "BUILDINGS", "QUARTERS", "TITLE", "FROST_M", *GROUND),
}
FILES = {
    "tracemains": {"OUTPUT_FINDINGS": "water-layout-findings.gpkg"},
    "pressurezones": {"OUTPUT_ZONES": "water-zones.gpkg"},
    "tracesewers": {"OUTPUT_FINDINGS": "sewer-layout-findings.gpkg"},
    "designsewer": {
        **{f"OUTPUT_{one.upper()}": f"sewer-{one}.gpkg" for one in ("pipes", "nodes", "findings")},
        "REPORT": "sewer-note.html",
    },
    "placefittings": {"OUTPUT_FITTINGS": "water-fittings.gpkg"},
    "report": {
        **{f"OUTPUT_{one.upper()}": f"water-{one}.gpkg" for one in ("pipes", "nodes", "findings")},
        "REPORT": "water-note.html",
    },
    "drawings": {
        "OUTPUT": "sheets.pdf",
        "OUTPUT_DXF": "plan.dxf",
        "OUTPUT_XLSX": "specification.xlsx",
        "OUTPUT_FINDINGS": "sheets-findings.gpkg",
    },
}
DEFAULTS = {"DISTRIBUTION": True}  # what is built must serve every house, and put out its fire
FINAL = ("designsewer", "report", "drawings")  # whose verdicts are those of what is written


def whole_town(
    arguments: Mapping[str, Any], folder: Path, progress: Progress | None
) -> dict[str, Result]:
    """Nothing reaches the folder unless every step ends."""
    journal, names = Journal(), [name for files in FILES.values() for name in files.values()]
    given = (str(one).partition("|")[0] for one in arguments.values() if isinstance(one, str))
    inputs = [(Path(one).resolve(), "") for one in given if Path(one).suffix]
    check_files({name: ((folder / name).resolve(), "") for name in names}, inputs, journal)
    with tempfile.TemporaryDirectory() as scratch, Staging(journal) as staging:
        results = _steps(arguments, Path(scratch), progress)
        for file in Path(scratch).iterdir():
            with staging.writing(file.name, folder / file.name) as staged:
                shutil.copyfile(file, staged)
        staging.move_in()
    return results


def _network(layers: Mapping[str, Any]) -> dict[str, Any]:
    return {name: layers[name] for name in ("PIPES", "NODES")}


def _steps(
    arguments: Mapping[str, Any], folder: Path, progress: Progress | None
) -> dict[str, Result]:
    made: dict[str, Result] = {}

    def step(key: str, **given: Any) -> dict[str, Any]:
        given |= {name: arguments.get(name) for name in TAKES[key]}
        given |= {name: folder / file for name, file in FILES.get(key, {}).items()}
        made[key] = run(STEPS[key](), given, progress)
        layers = ("PIPES", "NODES", "QUARTERS")
        return {name: made[key].outputs.get(name.lower()) for name in layers}

    traced = step("tracemains")
    quarters = {"QUARTERS": traced["QUARTERS"]}
    water = step("pressurezones", **step("designwater", **traced) | quarters)
    sewer = step("designsewer", **step("tracesewers"))
    beside = {"SEWER_PIPES": sewer["PIPES"], "SEWER_NODES": sewer["NODES"]}
    water = step("placefittings", **_network(water), **beside)
    # A fire at a hydrant, or a whole section shut, can ask more of the pipes than the design did.
    water = step("placefittings", **_network(step("enlargepipes", **_network(water))), **beside)
    step("report", **water | quarters)
    fittings = folder / FILES["placefittings"]["OUTPUT_FITTINGS"]
    step("drawings", **water, **beside, FITTINGS=fittings)
    return made
