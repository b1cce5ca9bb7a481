"""The published least-cost problems, each result checked in EPANET. It takes about 20 minutes."""

import csv
import time
from pathlib import Path

from epanet import toolkit

from ..engine.base.journal import Journal
from ..engine.norms.catalogue import ANY_MATERIAL, Catalogue, Sizes
from ..engine.plan.network import Network
from ..engine.water.design import DesignRules
from ..engine.water.optimiser.optimise import OptimiserRules, OptimiserSettings, optimise_sizes
from .support import epanet_project, network_of, print_table

# Millimetres in the price list's unit, least pressure, best known cost, seconds, and seeds.
PROBLEMS = {
    "two_loop": (25.4, 30, 419_000, 60, 10),
    "hanoi": (25.4, 30, 6_081_151, 60, 10),
    "balerma": (1, 20, 1_923_000, 300, 1),
}


def run(data: Path) -> None:
    folders = [data / "sizing" / name for name in PROBLEMS]
    print_table("Least-cost sizes", [_row(folder) for folder in folders if folder.exists()])


def _row(folder: Path) -> dict[str, str]:
    unit_mm, least_m, known, seconds, seeds = PROBLEMS[folder.name]
    with (folder / "costs.csv").open(encoding="utf-8-sig") as file:
        prices = {float(size) * unit_mm: float(cost) for size, cost in list(csv.reader(file))[1:]}
    catalogue = Catalogue({ANY_MATERIAL: Sizes.of({size: size for size in prices}, prices)})
    path, costs, pressures_m, times_s = next(folder.glob("*.inp")), [], [], []
    for seed in range(seeds):
        settings = OptimiserSettings(min_free_m=least_m, time_limit_s=seconds, seed=seed)
        began, network = time.perf_counter(), network_of(path)[0]
        found = optimise_sizes(
            network, OptimiserRules(settings), DesignRules(), catalogue, Journal()
        )
        times_s.append(time.perf_counter() - began)
        costs.append(round(found.after.pipes))
        pressures_m.append(_least_pressure_m(path, found.network))
    return {
        "Problem": folder.name,
        "Best known": f"{known:,}",
        "Our worst": f"{max(costs):,}",
        "Ratio": f"{max(costs) / known:.4f}",
        "Seeds at or under": f"{sum(cost <= known for cost in costs)} of {seeds}",
        "Longest, s": f"{max(times_s):.0f}",
        "Least pressure in EPANET, m": f"{min(pressures_m):.4f} of {least_m}",
    }


def _least_pressure_m(path: Path, network: Network) -> float:
    """In the problem's own file, with only the diameters changed."""
    with epanet_project(path, 1e-6) as project:
        for name, inner_mm in zip(network.pipes.id, network.pipes.inner_mm, strict=True):
            toolkit.setlinkvalue(
                project, toolkit.getlinkindex(project, name), toolkit.DIAMETER, inner_mm
            )
        toolkit.openH(project)
        toolkit.initH(project, 0)
        toolkit.runH(project)
        junctions = (
            toolkit.getnodeindex(project, name) for name in network.nodes.id[~network.is_source]
        )
        return min(toolkit.getnodevalue(project, index, toolkit.PRESSURE) for index in junctions)
