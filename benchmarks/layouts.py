"""The traced layouts beside piping every street, and beside a tree of shortest paths."""

import tempfile
from pathlib import Path
from typing import Any

from .city import qgis_process
from .support import print_table

EXAMPLES = Path(__file__).parents[1] / "examples"


def _towns(data: Path) -> dict[str, tuple[dict[str, Any], dict[str, Any]]]:
    """Each town's site, and its sources."""
    example, towns = f"{EXAMPLES}/town.gpkg|layername=", data / "towns"
    site = {"STREETS": example + "streets", "QUARTERS": example + "quarters"}
    found: dict[str, Any] = {
        "Example": (site | {"DEM": EXAMPLES / "dem.tif"}, {"SOURCES": example + "sources"})
    }
    if towns.is_dir():
        layer = f"{towns}/sant_boi/sant_boi.gpkg|layername="
        site = {"STREETS": layer + "streets", "QUARTERS": layer + "plots"}
        sources = {"SOURCES": towns / "sant_boi/sources.geojson"}
        found["Sant Boi"] = (site | {"DEM": towns / "sant_boi/dem.tif"}, sources)
        layer = f"{towns}/swellendam/swellendam.gpkg|layername="
        site = {"STREETS": layer + "roads", "BUILDINGS": layer + "buildings"}
        source = {"SOURCE_POINT": "20.4575,-34.0085 [EPSG:4326]"}
        found["Swellendam"] = (site | {"DEM": towns / "swellendam/dem_4326.tif"}, source)
    return found


def run(data: Path) -> None:
    mains, sewers = [], []
    with tempfile.TemporaryDirectory() as folder:
        files = {name: f"{folder}/{name}.gpkg" for name in ("PIPES", "NODES", "QUARTERS")}
        outputs = {f"OUTPUT_{name}": path for name, path in files.items()}
        for town, (site, sources) in _towns(data).items():
            found = qgis_process("vodohin:tracemains", **site, **sources).results
            mains.append(
                {
                    "Town": town,
                    "Mains, km": f"{found['LENGTH_M'] / 1000:.1f}",
                    "Built-up streets, km": f"{found['BUILT_UP_M'] / 1000:.1f}",
                    "Every street, km": f"{found['STREETS_M'] / 1000:.1f}",
                    "Homes within 150 m, %": f"{found['SERVED_PERCENT']:.1f}",
                }
            )
            for tracing, route in enumerate(("by the terrain", "shortest paths")):
                found = qgis_process(
                    "vodohin:tracesewers", **site, **outputs, TRACING=tracing
                ).results
                design = qgis_process("vodohin:designsewer", **files, DEM=site["DEM"]).results
                sewers.append(
                    {
                        "Town": town,
                        "Routes": route,
                        "Length, km": f"{found['LENGTH_M'] / 1000:.1f}",
                        "Homes within 150 m, %": f"{found['SERVED_PERCENT']:.1f}",
                        "Lifts": f"{design['LIFTS']:.0f}",
                        "Digging, m³": f"{design['DIG_M3']:,.0f}",
                        "Cost": f"{design['COST']:,.0f}",
                    }
                )
    print_table("Traced mains", mains)
    print_table("Traced sewers", sewers)
