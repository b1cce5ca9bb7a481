"""The traced layouts beside piping every street, and beside a tree of shortest paths."""

import tempfile
from pathlib import Path

from .city import qgis_process
from .support import print_table
from .towns import towns_in


def run(data: Path) -> None:
    mains, sewers = [], []
    with tempfile.TemporaryDirectory() as folder:
        files = {name: f"{folder}/{name}.gpkg" for name in ("PIPES", "NODES", "QUARTERS")}
        outputs = {f"OUTPUT_{name}": path for name, path in files.items()}
        for town, given in towns_in(data).items():
            site = {"STREETS": given.streets, **given.site}
            found = qgis_process("vodohin:tracemains", **site, **given.sources).results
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
