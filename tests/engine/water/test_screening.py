"""The screen of fires and bursts, against solving every one."""

import os
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from random_towns import RandomTown
from scipy import sparse
from seeded_models import seeded_model

from support import column, outside_data, run
from vodohin.engine.base.journal import Journal
from vodohin.engine.exchange.inp.imported import imported_network
from vodohin.engine.exchange.inp.reading import read_inp
from vodohin.engine.hydraulics.substitution import Substitution
from vodohin.engine.water.balancing.balance import BalanceRules
from vodohin.engine.water.cases.baseline import outcomes_of
from vodohin.engine.water.cases.checks import CheckRules, stored_baseline
from vodohin.engine.water.cases.choosing import Effort
from vodohin.engine.water.cases.cover import drawable
from vodohin.engine.water.cases.failures import burst_events, failure_trials
from vodohin.engine.water.cases.fire_places import (
    doubtful_fires,
    fire_events,
    fire_trials,
    single_fires,
)
from vodohin.engine.water.cases.screening import screened
from vodohin.engine.water.cases.segments import segments_of
from vodohin.engine.water.cases.settings import CaseChoice, FailureSettings, FireCaseSettings
from vodohin.engine.water.network.source_heads import with_sources_raised


def baseline(path):
    model = read_inp(path, "", Journal())
    network = imported_network(model, lambda shapes: shapes, Journal())
    return stored_baseline(
        network, CheckRules(balance=BalanceRules(physics=model.physics)), Journal()
    )


def assert_bounded(base, events, trials):
    """No solved case is worse than the screen's bound, so no choice of limits hides a failure.

    Gives the share of the cases that the screen would clear.
    """
    found, exact = screened(base, events, Journal()), outcomes_of(base, trials, Journal())
    is_told = np.isfinite(found.least_m)
    assert not exact.unsettled[is_told].any()
    assert (found.least_m[is_told] <= exact.margin_m[is_told] + 1e-3).all()
    is_cleared = ~found.could_fail(events.limit_ms)
    assert (exact.v_ms[is_cleared] <= events.limit_ms).all()
    return is_cleared.sum() / max((~exact.is_short & (exact.v_ms <= events.limit_ms)).sum(), 1)


def screened_shares(base, fire_ls, free_m, hours, every=1):
    own, burst = FireCaseSettings(fire_free_m=free_m), FailureSettings(failure_free_m=free_m)
    fires, segments = (
        single_fires(np.flatnonzero(drawable(base))[::every], fire_ls),
        segments_of(base),
    )
    shut = np.arange(segments.count)[::every]
    bursts = burst_events(segments, shut, burst), failure_trials(segments, shut, burst)
    burning = fire_events(base, fires, own, 2.5, hours), fire_trials(fires, own, 2.5, hours)
    return [
        assert_bounded(base, *(replace(one, hours=hours) for one in pair))
        for pair in (burning, bursts)
    ]


@pytest.mark.parametrize("seed", range(int(os.environ.get("VODOHIN_SEEDS", 12))))
def test_the_screen_misses_no_failure(seed, tmp_path):
    base = baseline(seeded_model(seed, tmp_path))
    least_m = np.nanmin((base.flows.head_m - base.wanted_m(0))[base.serves])
    for fire_ls, spare_m, hours in ((10, 0.3, 0), (25, 4, 3), (15, 15, 0)):
        screened_shares(base, fire_ls, max(least_m - spare_m, 0), hours)


def test_it_clears_most_of_the_cases_that_pass(tmp_path):
    assert min(screened_shares(baseline(seeded_model(0, tmp_path)), 15, 10, 0)) > 0.8


@pytest.mark.parametrize("name", ["Net3", "ky4", "ky10", "L-TOWN", "Richmond_standard"])
def test_nor_does_it_among_real_pumps_valves_and_tanks(name):
    base = baseline(outside_data(f"inp/{name}.inp"))
    screened_shares(base, 15, 10, 3 * (name == "Net3"), 1 if name == "Net3" else 3)


def test_fires_are_screened_on_top_of_the_others_that_burn(tmp_path):
    base, settings = baseline(seeded_model(0, tmp_path)), FireCaseSettings(fire_free_m=25)
    places = np.flatnonzero(drawable(base))
    nodes = np.column_stack([places, np.where(places % 2, places[20], places[-1])])
    fires = replace(single_fires(places, 12), nodes=nodes, flow_ls=np.full(nodes.shape, 12.0))
    exact = outcomes_of(base, fire_trials(fires, settings, 2.0), Journal())
    fails = exact.is_short | (exact.v_ms > 2)
    chosen = doubtful_fires(base, fires, settings, 2.0, 0, Effort(10, 10, worst=1), Journal())
    assert 0 < fails.sum() <= len(chosen) < len(places) - 10
    assert {*places[fails], places[exact.margin_m.argmin()]} <= {*chosen.places}


@pytest.fixture
def screening(monkeypatch):
    """Call it, and every network counts as large."""
    return lambda: monkeypatch.setattr(CaseChoice, "most_for", lambda *_: 20)


@pytest.mark.parametrize("seed", range(2))
def test_a_screened_verdict_is_that_of_the_full_sweep(seed, screening):
    town = RandomTown(seed, side=9)
    xy = town.xy[np.argmax(town.xy.sum(axis=1))]
    town.pipes.append(([xy, xy + 200], {"id": "spur"}))
    town.nodes.append((xy + 200, {"elev_set": 100, "conc_ls": 1}))
    plan = town.plan | {"ENLARGE": False, "FIRES": 1, "FIRE_EACH_LS": 30}
    whole = run("designwater", **plan)
    screening()
    quick = run("designwater", **plan)
    assert quick.verdicts == whole.verdicts and "safe estimate" in quick.line("Burst pipe")
    for case in ("Fire", "Burst pipe"):
        assert quick.line(case).split("; ")[:3] == whole.line(case).split("; ")[:3]
    for name in ("burst_ok", "cut_ok", "cut_ls", "cut_people"):
        assert column(quick.pipes, name) == column(whole.pipes, name)
    for code in ("fire_shortfall", "fire_too_fast", "burst_shortfall", "burst_cuts_off"):
        assert quick.codes[code] == whole.codes[code]
    for name, pipe in quick.pipes.items():
        assert pipe["burst_m"] in (None, approx(whole.pipes[name]["burst_m"], abs=1e-3))


@pytest.mark.parametrize("seed", range(2))
def test_a_design_by_the_screen_passes_the_full_sweeps(seed, screening):
    screening()
    plan = RandomTown(seed, side=9).plan
    design = run("designwater", **plan, FIRES=2, FIRE_EACH_LS=40, MOST_CUT_PERCENT=100)
    assert "fire" in column(design.pipes, "sized_by")
    assert design.verdicts["Fire"] == design.verdicts["Burst pipe"] == "pass"
    solved = run("checkfire", **design.network, MAP_FIRE_FLOWS=False)
    assert solved.line("Fire").split("; ")[:3] == design.line("Fire").split("; ")[:3]
    assert run("checkfailures", **design.network).verdicts["Burst pipe"] == "pass"


@pytest.mark.parametrize("side", [1, 3, 30])
def test_many_sets_of_inflows_are_solved_as_one_by_one(side):
    random, count = np.random.default_rng(side), side * side
    ends = np.arange(count), (np.arange(count) + random.choice([1, side], count)) % count
    links = sparse.coo_matrix((10 ** random.uniform(-3, 3, count), ends), (count, count))
    links = (
        links + links.T + sparse.diags([1.0, 1.0], [-1, 1], (count, count))
        if side > 1
        else 0 * links
    )
    matrix = (sparse.diags(np.ravel(links.sum(axis=0)) + 0.01) - links).tocsc()
    system, inflow = Substitution(matrix), random.normal(size=(count, 5))
    system.solve(head := inflow[system.order])
    assert head == approx(np.linalg.solve(matrix.toarray(), inflow)[system.order], abs=1e-7)


def test_a_run_reuses_a_screen_only_for_the_same_question(tmp_path):
    base, journal = baseline(seeded_model(0, tmp_path)), Journal()
    fires = single_fires(np.flatnonzero(drawable(base)), 15)
    events = fire_events(base, fires, FireCaseSettings(), 2.5, 0)
    pipes = base.model.pipes
    thinner = base.model.resized(
        pipes.updated(inner_mm=pipes.inner_mm * (1 - 0.1 * (pipes.id == pipes.id[9])))
    )
    for asked, count in (
        ((base, events), 1),
        ((base, events), 1),
        ((base, replace(events, cases=with_sources_raised(events.cases, np.array(3.0)))), 1),
        ((base, replace(events, fire_ls=16)), 2),
        ((base, replace(events, wanted_m=events.wanted_m + 0.01)), 3),
        ((replace(base, model=thinner), events), 4),
    ):
        found = screened(*asked, journal.aside())
        assert len(journal.worked_out) == count
        assert found.least_m == approx(screened(*asked, Journal()).least_m, abs=1e-4)
