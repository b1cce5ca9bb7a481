"""Runs in an environment that has the package and WNTR, and prints one job's times as JSON."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

ROUNDS = 5
vodohin: Any = import_module("vodohin")  # the checkout or the release, as the caller chooses


def best(**jobs: Callable[[], object]) -> dict[str, float]:
    """They take turns, so that a busy moment slows them alike."""
    times = dict.fromkeys(jobs, float("inf"))
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            times[name] = min(times[name], time.perf_counter() - began)
    return times


def model(path: str) -> dict[str, float]:
    wntr: Any = import_module("wntr")

    def by_wntr() -> Any:
        network = wntr.network.WaterNetworkModel(path)
        network.options.time.duration = 0
        return wntr.sim.EpanetSimulator(network).run_sim().node["head"]

    def by_steps(**outputs: bool) -> Any:
        return vodohin.balance(**vodohin.importinp(input=path).network, **outputs).nodes.head_m

    return best(
        wntr=by_wntr,
        opened=lambda: vodohin.OpenNetwork(input=path).head_m,
        steps=by_steps,
        bare=lambda: by_steps(output_loops=False, output_table=False),
    )


def town(folder: str) -> dict[str, float]:
    layer = f"{folder}/sant_boi.gpkg|layername="
    plan = {"pipes": layer + "water_pipes", "sources": Path(folder, "sources.geojson")}
    plan["dem"], plots = Path(folder, "dem.tif"), layer + "plots"
    total_ls = vodohin.designwater(**plan, quarters=plots).peak_ls
    return best(
        plots=lambda: vodohin.designwater(**plan, quarters=plots),
        total=lambda: vodohin.designwater(**plan, total_ls=total_ls),
        noted=lambda: vodohin.designwater(**plan, quarters=plots, report="note.html"),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps({"model": model, "town": town}[sys.argv[1]](sys.argv[2])))
