"""A fire at every node, and every pipe shut, beside the same cases looped through EPANET.

EPANET is given every advantage: it stays open, starts each case from the last one's flows, and
hands back its heads in one call.
"""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from epanet import toolkit

from ..engine.base.arrays import Floats
from ..engine.base.journal import Journal
from ..engine.water.cases.baseline import Baseline, Trials, baseline_of, outcomes_of
from ..engine.water.cases.cover import drawable
from ..engine.water.cases.failures import failure_trials
from ..engine.water.cases.fire_places import fire_trials, single_fires
from ..engine.water.cases.segments import segments_of
from ..engine.water.cases.settings import FailureSettings, FireCaseSettings
from ..engine.water.network.model import Model
from ..engine.water.network.required_heads import HeadSettings
from .support import best_seconds, epanet_project, epanet_units, model_of, print_table

FIRE_LS = 15.0
EPANET_ACCURACY = 1e-4


def run(data: Path) -> None:
    path = data / "inp" / "ky4.inp"
    if not path.exists():
        return
    (model, rules), journal = model_of(path), Journal()

    def fresh() -> Baseline:
        return baseline_of(Model(model.supply, rules.physics, journal), HeadSettings(), journal)

    base = fresh()
    places, pipes = np.flatnonzero(drawable(base)), np.flatnonzero(model.pipes.kind == "pipe")
    fires = fire_trials(single_fires(places, FIRE_LS), FireCaseSettings(), np.inf)
    bursts = failure_trials(segments_of(base), pipes, FailureSettings())
    # EPANET solves one moment. Vodohin also follows the tanks down for as long as a case lasts.
    at_once = [replace(one, hours=0) for one in (fires, bursts)]
    with epanet_project(path, EPANET_ACCURACY) as project:
        judge = _Loop(project, base)

        def row(name: str, trials: Trials, theirs: Callable[[], Floats]) -> dict[str, str]:
            def ours() -> Any:
                return outcomes_of(fresh(), trials, journal)

            our_s, their_s = best_seconds(ours, theirs, budget_s=8)
            found = ours()
            # EPANET pulls the draws of cut-off nodes through the shut pipe, so those differ.
            gap_m = np.abs(found.margin_m - theirs())[found.dry_ls == 0].max()
            return {
                "ky4": name,
                "Cases": f"{trials.count:,}",
                "Ours, ms": f"{1000 * our_s:.0f}",
                "EPANET, ms": f"{1000 * their_s:.0f}",
                "Ratio": f"{our_s / their_s:.2f}",
                "Worst gap, m": f"{gap_m:.4f}",
            }

        rows = [
            row(
                "A fire at every node",
                at_once[0],
                lambda: judge.fires(base.network.nodes.id[places]),
            ),
            row("Every pipe shut", at_once[1], lambda: judge.bursts(model.pipes.id[pipes])),
            row(
                "The same, to the repair's end", bursts, lambda: judge.bursts(model.pipes.id[pipes])
            )
            | {"Worst gap, m": ""},
        ]
    print_table("Sweeps", rows)


class _Loop:
    """Gives the least margin of head in each case."""

    def __init__(self, project: Any, base: Baseline) -> None:
        self._project, ids = project, base.network.nodes.id
        self._unit_ls, self._unit_m = epanet_units(project)
        self._wanted_m = np.empty(len(ids))
        self._wanted_m[[toolkit.getnodeindex(project, name) - 1 for name in ids]] = base.wanted_m(
            10
        )[:, 0]
        self._buffer = toolkit.doubleArray(len(ids))
        memory = (ctypes.c_double * len(ids)).from_address(int(self._buffer.cast()))
        self._heads = np.ctypeslib.as_array(memory)
        toolkit.addpattern(project, "steady")
        toolkit.openH(project)

    def _margin_m(self) -> float:
        toolkit.initH(self._project, 0)
        toolkit.runH(self._project)
        toolkit.getnodevalues(self._project, toolkit.HEAD, self._buffer)
        return np.fmin.reduce(self._heads * self._unit_m - self._wanted_m)

    def fires(self, names: Any) -> Floats:
        project, margins_m = self._project, []
        toolkit.setoption(project, toolkit.DEMANDMULT, 1)
        for name in names:
            index = toolkit.getnodeindex(project, name)
            ground_m = toolkit.getnodevalue(project, index, toolkit.ELEVATION) * self._unit_m
            toolkit.adddemand(project, index, FIRE_LS / self._unit_ls, "steady", name)
            usual_m, self._wanted_m[index - 1] = self._wanted_m[index - 1], ground_m + 10
            margins_m.append(self._margin_m())
            self._wanted_m[index - 1] = usual_m
            toolkit.deletedemand(project, index, toolkit.getnumdemands(project, index))
        return np.array(margins_m)

    def bursts(self, names: Any) -> Floats:
        project, margins_m = self._project, []
        toolkit.setoption(project, toolkit.DEMANDMULT, FailureSettings().failure_share)
        for name in names:
            index = toolkit.getlinkindex(project, name)
            toolkit.setlinkvalue(project, index, toolkit.INITSTATUS, toolkit.CLOSED)
            margins_m.append(self._margin_m())
            toolkit.setlinkvalue(project, index, toolkit.INITSTATUS, toolkit.OPEN)
        return np.array(margins_m)
