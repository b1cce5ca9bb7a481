"""One changed size in an open network, beside EPANET's warm runH and our own cold solve."""

import time
from pathlib import Path

import numpy as np
from epanet import toolkit

from ..engine.base.journal import Journal
from ..engine.hydraulics.newton import ENGINEERING
from ..engine.water.balancing.balance import sized_model
from ..engine.water.live.open_network import OpenNetwork
from ..engine.water.network.model import Model
from ..engine.water.network.required_heads import HeadSettings
from .support import epanet_project, network_of, print_table
from .sweeps import EPANET_ACCURACY

EDITS, WIDER = 100, 1.25


def run(data: Path) -> None:
    paths = (data / "inp" / f"{name}.inp" for name in ("ky4", "NJ1"))
    print_table("One changed size", [_row(path) for path in paths if path.exists()])


def _row(path: Path) -> dict[str, str]:
    (network, rules), journal, times_ms = network_of(path), Journal(), []
    opened, pipes = OpenNetwork(network, rules, HeadSettings(), None, journal), network.pipes
    supply = sized_model(network, rules, None, journal).supply
    rows = np.random.default_rng(0).choice(np.flatnonzero(pipes.kind == "pipe"), EDITS, False)
    with epanet_project(path, EPANET_ACCURACY) as project:
        toolkit.openH(project)
        toolkit.initH(project, 0)
        toolkit.runH(project)
        for row in rows:
            link = toolkit.getlinkindex(project, pipes.id[row])
            bore = WIDER * toolkit.getlinkvalue(project, link, toolkit.DIAMETER)
            toolkit.setlinkvalue(project, link, toolkit.DIAMETER, bore)
            toolkit.initH(project, 0)  # it keeps the flows
            clock = [time.perf_counter()]
            opened.set_size(pipes.id[row], inner_mm=WIDER * pipes.inner_mm[row])
            clock.append(time.perf_counter())
            toolkit.runH(project)
            clock.append(time.perf_counter())
            fresh = Model(supply, rules.physics, journal)
            fresh.solve(fresh.design_case, journal, tolerance=ENGINEERING)
            times_ms.append(1000 * np.diff([*clock, time.perf_counter()]))
    our_ms, their_ms, cold_ms = np.median(times_ms, axis=0)
    return {
        "Model": path.stem,
        "Ours, ms": f"{our_ms:.1f}",
        "EPANET's runH, ms": f"{their_ms:.2f}",
        "Ratio": f"{our_ms / their_ms:.2f}",
        "Our cold solve, ms": f"{cold_ms:.1f}",
        "Ratio to that": f"{our_ms / cold_ms:.2f}",
    }
