"""What the benchmarks share: models, EPANET beside them, and the clock."""

import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from epanet import toolkit

from ..engine.base.journal import Journal
from ..engine.exchange.inp.imported import imported_network
from ..engine.exchange.inp.reading import read_inp
from ..engine.plan.network import Network
from ..engine.water.balancing.balance import BalanceRules, sized_model
from ..engine.water.network.model import Model

ROOT, RELEASE = Path(__file__).resolve().parents[1], "0d3ff45"


def release_in(folder: Path) -> Path:
    """Unpacks the release from the checkout's history, and gives the folder that holds it."""
    (target := folder / "release" / "vodohin").mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "x"], input=archive, cwd=target, check=True)
    return target.parent


def best_seconds(*jobs: Callable[[], object], budget_s: float = 3.0) -> list[float]:
    """Each job's best time. They take turns, so that a busy moment slows them alike."""
    times: list[list[float]] = [[] for _ in jobs]
    while sum(map(sum, times)) < budget_s:
        for job, own in zip(jobs, times, strict=True):
            began = time.perf_counter()
            job()
            own.append(time.perf_counter() - began)
    return [min(own) for own in times]


def network_of(path: Path) -> tuple[Network, BalanceRules]:
    read = read_inp(path, "", Journal())
    network = imported_network(read, lambda geometry: geometry, Journal())
    return network, BalanceRules(physics=read.physics)


def model_of(path: Path) -> tuple[Model, BalanceRules]:
    network, rules = network_of(path)
    return sized_model(network, rules, None, Journal()), rules


@contextmanager
def epanet_project(path: Path, accuracy: float) -> Iterator[Any]:
    project = toolkit.createproject()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of negative pressures and the like
        toolkit.open(project, str(path), str(Path(folder) / "report.txt"), "")
        toolkit.setstatusreport(project, 0)
        toolkit.setreport(project, "MESSAGES NO")
        toolkit.setoption(project, toolkit.ACCURACY, accuracy)
        toolkit.setoption(project, toolkit.TRIALS, 200)
        try:
            yield project
        finally:
            toolkit.deleteproject(project)


def epanet_units(project: Any) -> tuple[float, float]:
    """One of its flows in l/s, and one of its heads in metres."""
    per_cfs = {toolkit.CFS: 1, toolkit.GPM: 448.831, toolkit.LPS: 28.317, toolkit.CMH: 101.94}
    units = toolkit.getflowunits(project)
    return 28.316846592 / per_cfs[units], 0.3048 if units < toolkit.LPS else 1.0


def write_street_grid(path: Path, side: int, pieces: int) -> Path:
    """Each street between two crossings is `pieces` pipes. Every tenth street has a main."""
    random, step_m = np.random.default_rng(0), 120 // pieces
    feeds = [
        (row * pieces, place * pieces)
        for row in range(10, side, 80)
        for place in range(10, side, 80)
    ]
    pipes = [f"R{x}_{y} R{x}_{y} {x}_{y} 100 800 120" for x, y in feeds]
    nodes = set()
    for street, place in np.ndindex(side, (side - 1) * pieces):
        bore_mm, across = 400 if street % 10 == 0 else random.choice([100, 150]), street * pieces
        for a, b in (
            ((across, place), (across, place + 1)),
            ((place, across), (place + 1, across)),
        ):
            pipes.append(f"{len(pipes)} {a[0]}_{a[1]} {b[0]}_{b[1]} {step_m} {bore_mm} 120")
            nodes |= {a, b}
    lines = ["[OPTIONS]", "Units LPS", "[JUNCTIONS]"]
    lines += [f"{x}_{y} 0 {random.uniform(0, 0.2 / pieces)}" for x, y in sorted(nodes)]
    lines += ["[RESERVOIRS]", *(f"R{x}_{y} 70" for x, y in feeds), "[PIPES]", *pipes]
    lines += ["[COORDINATES]", *(f"{x}_{y} {x * step_m} {y * step_m}" for x, y in nodes)]
    lines += [f"R{x}_{y} {x * step_m + 20} {y * step_m + 20}" for x, y in feeds]
    path.write_text("\n".join(lines))
    return path


def print_table(title: str, rows: list[dict[str, str]]) -> None:
    print(f"\n## {title}\n")
    for cells in (rows[0], ["---"] * len(rows[0]), *(row.values() for row in rows)) if rows else ():
        print("| " + " | ".join(cells) + " |", flush=True)
