"""One solve from arrays, set-up included, beside EPANET's openH, initH and runH."""

import tempfile
from pathlib import Path

import numpy as np
from epanet import toolkit

from ..engine.base.journal import Journal
from ..engine.hydraulics.newton import ENGINEERING
from ..engine.water.network.model import Flows, Model
from .support import (
    best_seconds,
    epanet_project,
    epanet_units,
    model_of,
    print_table,
    write_street_grid,
)

MODELS = ("ky4", "Net6", "NJ1", "BWSN_Network_2")
GRIDS = {"grid, 3 pipes to a block": (130, 3), "grid, 1 pipe to a block": (225, 1)}
EPANET_ACCURACY = 1e-5


def run(data: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [data / "inp" / f"{name}.inp" for name in MODELS]
        paths += [
            write_street_grid(Path(folder) / f"{name}.inp", *one) for name, one in GRIDS.items()
        ]
        print_table("Cold solve", [_row(path) for path in paths if path.exists()])


def _row(path: Path) -> dict[str, str]:
    (model, rules), journal = model_of(path), Journal()

    def ours() -> Flows:
        fresh = Model(model.supply, rules.physics, journal)
        return fresh.solve(fresh.design_case, journal, tolerance=ENGINEERING)

    with epanet_project(path, EPANET_ACCURACY) as project:

        def theirs() -> None:
            toolkit.openH(project)
            toolkit.initH(project, 0)
            toolkit.runH(project)
            toolkit.closeH(project)

        our_s, their_s = best_seconds(ours, theirs)
        links = (toolkit.getlinkindex(project, name) for name in model.pipes.id)
        their_ls = np.array([toolkit.getlinkvalue(project, link, toolkit.FLOW) for link in links])
        their_ls *= epanet_units(project)[0]
    exact_ls = 1000 * model.solved(model.design_case, journal).flow_m3s[:, 0]
    return {
        "Model": path.stem,
        "Links": f"{len(model.supply.network.pipes):,}",
        "Ours, ms": f"{1000 * our_s:.1f}",
        "EPANET, ms": f"{1000 * their_s:.1f}",
        "Ratio": f"{our_s / their_s:.2f}",
        "Our error, l/s": f"{np.abs(1000 * ours().flow_m3s[:, 0] - exact_ls).max():.4f}",
        "EPANET's, l/s": f"{np.abs(their_ls - exact_ls).max():.4f}",
    }
