"""A fire at every node, and every pipe or segment shut, beside the same cases looped through
EPANET.

EPANET is given every advantage: it stays open, starts each case from the last one's flows, and
hands back its heads in one call.
"""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from epanet import toolkit

from ..engine.base.arrays import Floats, Ints
from ..engine.base.journal import Journal
from ..engine.hydraulics.devices import GREATEST_LIFT_M
from ..engine.water.cases.baseline import (
    Baseline,
    Outcomes,
    Trials,
    baseline_of,
    batches,
    outcomes_of,
)
from ..engine.water.cases.choosing import Effort, chosen_by_screen
from ..engine.water.cases.cover import drawable
from ..engine.water.cases.failures import burst_events, failure_trials
from ..engine.water.cases.fire_places import doubtful_fires, fire_trials, single_fires
from ..engine.water.cases.screening import screened
from ..engine.water.cases.segments import segments_of
from ..engine.water.cases.settings import FailureSettings, FireCaseSettings
from ..engine.water.network.model import Model
from ..engine.water.network.required_heads import HeadSettings
from .support import best_seconds, epanet_project, epanet_units, model_of, print_table

FIRE_LS, EFFORT = 15.0, Effort(1000, 1000)
EPANET_ACCURACY = 1e-4


def run(data: Path) -> None:
    _pipes_and_fires(data / "inp" / "ky4.inp")
    _segments(data / "valves" / "ky8_v.inp")


def _segments(path: Path) -> None:
    if not path.exists():
        return
    (model, rules), journal = model_of(path), Journal()
    base = baseline_of(model, HeadSettings(), journal)
    segments = segments_of(base)
    each = np.arange(segments.count)

    def ours(hours: float) -> Any:
        fresh = baseline_of(Model(model.supply, rules.physics, journal), HeadSettings(), journal)
        trials = failure_trials(segments_of(fresh), each, FailureSettings())
        return outcomes_of(fresh, replace(trials, hours=hours), journal)

    # EPANET is told which links to shut and which nodes go dry. Finding those is in our time alone.
    shut, ids = segments.shut(each), base.network.nodes.id
    is_dry = ~base.model.wet_without(shut) | (segments.of_node[:, None] == each)
    shut |= is_dry[base.model.start] | is_dry[base.model.end]  # or its matrix can be singular
    # A pump of constant power with nowhere to deliver has no head to compare, in either program.
    at_once = replace(failure_trials(segments, each, FailureSettings()), hours=0)
    heads_m = np.hstack([one.flows.head_m for one in batches(base, at_once, each, journal)])
    compared = ~(heads_m > GREATEST_LIFT_M).any(axis=0)
    rows = []
    with epanet_project(path, EPANET_ACCURACY) as project:
        theirs = _Loop(project, base).segments(
            [base.model.pipes.id[one] for one in shut.T], [ids[one] for one in is_dry.T]
        )
        for name, hours in (
            ("Every segment shut", 0),
            ("The same, to the repair's end", FailureSettings().repair_h),
        ):
            our_s, their_s = best_seconds(partial(ours, hours), theirs, budget_s=8)
            gap_m = np.abs(ours(hours).margin_m - theirs())
            rows.append(
                {
                    "ky8_v": name,
                    "Cases": f"{segments.count:,}",
                    "Ours, ms": f"{1000 * our_s:.0f}",
                    "EPANET, ms": f"{1000 * their_s:.0f}",
                    "Ratio": f"{our_s / their_s:.2f}",
                    "Worst gap, m": "" if hours else f"{gap_m[compared].max():.4f}",
                    "Cases compared": "" if hours else f"{compared.sum():,}",
                }
            )
    print_table("Segments", rows)


def _pipes_and_fires(path: Path) -> None:
    if not path.exists():
        return
    (model, rules), journal = model_of(path), Journal()

    def fresh() -> Baseline:
        return baseline_of(Model(model.supply, rules.physics, journal), HeadSettings(), journal)

    base = fresh()
    places, pipes = np.flatnonzero(drawable(base)), np.flatnonzero(model.pipes.kind == "pipe")
    fires = fire_trials(single_fires(places, FIRE_LS), settings := FireCaseSettings(), np.inf)
    bursts = failure_trials(segments_of(base), pipes, FailureSettings())
    # EPANET solves one moment. Vodohin also follows the tanks down for as long as a case lasts.
    at_once = [replace(one, hours=0) for one in (fires, bursts)]
    with epanet_project(path, EPANET_ACCURACY) as project:
        judge = _Loop(project, base)

        def all_solved(trials: Trials) -> tuple[Ints, Outcomes]:
            return np.arange(trials.count), outcomes_of(fresh(), trials, journal)

        def screened_fires() -> tuple[Ints, Outcomes]:
            base, journal = fresh(), Journal()  # one that remembers no earlier screen
            some = doubtful_fires(
                base, single_fires(places, FIRE_LS), settings, np.inf, 0, EFFORT, journal
            )
            outcomes = outcomes_of(base, fire_trials(some, settings, np.inf), journal)
            return np.searchsorted(places, some.places), outcomes

        def screened_bursts() -> tuple[Ints, Outcomes]:
            segments = segments_of(base := fresh())
            events = replace(burst_events(segments, pipes, FailureSettings()), hours=0)

            def trials_at(rows: Ints) -> Trials:
                return replace(failure_trials(segments, pipes[rows], FailureSettings()), hours=0)

            found = screened(base, events, Journal())
            rows = chosen_by_screen(base, found, trials_at, np.inf, EFFORT, journal).solved
            return rows, outcomes_of(base, trials_at(rows), journal)

        def row(name: str, ours: Callable[[], Any], theirs: Callable[[], Floats]) -> dict[str, str]:
            our_s, their_s = best_seconds(ours, theirs, budget_s=6)
            (solved, found), their_m = ours(), theirs()
            # EPANET pulls the draws of cut-off nodes through the shut pipe, so those differ.
            gap_m = np.abs(found.margin_m - their_m[solved])[found.dry_ls == 0].max()
            return {
                "ky4": name,
                "Cases": f"{len(their_m):,}",
                "Solved": f"{len(solved):,}",
                "Failures": f"{found.is_short.sum():,}",
                "Ours, ms": f"{1000 * our_s:.0f}",
                "EPANET, ms": f"{1000 * their_s:.0f}",
                "Ratio": f"{our_s / their_s:.2f}",
                "Worst gap, m": f"{gap_m:.4f}",
            }

        burning = partial(judge.fires, base.network.nodes.id[places])
        bursting = partial(judge.bursts, model.pipes.id[pipes])
        rows = [
            row("A fire at every node, screened", screened_fires, burning),
            row("The same, all solved", partial(all_solved, at_once[0]), burning),
            row("Every pipe shut, screened", screened_bursts, bursting),
            row("The same, all solved", partial(all_solved, at_once[1]), bursting),
            row("The same, to the repair's end", partial(all_solved, bursts), bursting)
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

    def segments(self, shut: list[Any], dry: list[Any]) -> Callable[[], Floats]:
        project, wanted_m = self._project, self._wanted_m
        links = [[toolkit.getlinkindex(project, name) for name in names] for names in shut]
        nodes = [[toolkit.getnodeindex(project, name) for name in names] for names in dry]
        draws = [
            {
                node: draw
                for node in own
                if (draw := toolkit.getnodevalue(project, node, toolkit.BASEDEMAND))
            }
            for own in nodes
        ]
        settings = {
            link: toolkit.getlinkvalue(project, link, toolkit.INITSETTING)
            for own in links
            for link in own
        }
        states = {
            link: toolkit.getlinkvalue(project, link, toolkit.INITSTATUS) > 0 for link in settings
        }
        valves = {link for link in settings if toolkit.getlinktype(project, link) == toolkit.TCV}
        rows = [np.array(own, int) - 1 for own in nodes]

        def sweep() -> Floats:
            toolkit.setoption(project, toolkit.DEMANDMULT, FailureSettings().failure_share)
            margins_m = []
            for closed, drawn, unwatched in zip(links, draws, rows, strict=True):
                for link in closed:
                    toolkit.setlinkvalue(project, link, toolkit.INITSTATUS, toolkit.CLOSED)
                for node in drawn:
                    toolkit.setnodevalue(project, node, toolkit.BASEDEMAND, 0)
                usual_m, wanted_m[unwatched] = wanted_m[unwatched], np.nan
                margins_m.append(self._margin_m())
                wanted_m[unwatched] = usual_m
                for node, draw in drawn.items():
                    toolkit.setnodevalue(project, node, toolkit.BASEDEMAND, draw)
                for link in closed:
                    toolkit.setlinkvalue(project, link, toolkit.INITSTATUS, states[link])
                    if link in valves:
                        toolkit.setlinkvalue(project, link, toolkit.INITSETTING, settings[link])
            return np.array(margins_m)

        return sweep
