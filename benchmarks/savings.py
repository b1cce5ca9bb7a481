"""What the optimiser saves over sizing by economic flows, under the same limits."""

import re
import tempfile
from pathlib import Path

from .city import qgis_process
from .support import print_table
from .towns import towns_in

OBJECTIVES = {"pipes": 1, "pipes and energy": 0}


def run(data: Path) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        network = {name: f"{folder}/{name}.gpkg" for name in ("PIPES", "NODES")}
        outputs = {f"OUTPUT_{name}": path for name, path in network.items()}
        for name, town in towns_in(data).items():
            for cases in ("false", "true") if town.drawn else ():
                plan = {**(town.drawn or {}), **town.site, **town.sources, **outputs}
                qgis_process("vodohin:designwater", **plan, CHECK_FIRE=cases, CHECK_FAILURES=cases)
                kept = "peak, fires, bursts" if cases == "true" else "peak"
                for title, objective in OBJECTIVES.items():
                    costs = _costs(
                        network, KEEP_FIRE=cases, KEEP_FAILURES=cases, OBJECTIVE=objective
                    )
                    rows.append({"Town": name, "Cases": kept, "Cost of": title, **costs})
    print_table("Savings over economic flows", rows)


def _costs(network: dict[str, str], **settings: object) -> dict[str, str]:
    found = qgis_process("vodohin:optimisediameters", **network, **settings).results
    compared = re.search(r"%\D+(\d+)$", found["SUMMARY"], re.MULTILINE)
    if compared is None:
        raise SystemExit(f"The economic sizes break the limits:\n{found['SUMMARY']}")
    before, after = float(compared[1]), found["TOTAL_COST"]
    return {
        "Economic flows": f"{before:,.0f}",
        "Optimised": f"{after:,.0f}",
        "Saving, %": f"{100 * (1 - after / before):.1f}",
    }
