"""The optimiser against trying everything, and against EPANET. No test counts on its speed."""

from itertools import product

import numpy as np
import pytest
from epanet import toolkit
from epanet_judge import epanet
from pytest import approx
from random_models import RandomModel
from random_towns import RandomTown

from support import Watcher, column, layer, lines, outside_data, points, refusal, run
from vodohin.engine.water.optimiser import search

pytestmark = pytest.mark.slow

PRICES = {100: 10, 150: 17, 200: 29, 300: 55}
UNHURRIED = {"TIME_LIMIT_S": 600}


@pytest.fixture
def impatient(monkeypatch):
    """Ends the search after a count of idle steps, where a time limit would make it vary."""
    monkeypatch.setattr(search, "IDLE_CALLS", 200)
    monkeypatch.setattr(search, "IDLE_CALLS_PER_PIPE", 0)


def catalogue(prices=PRICES):
    return layer(
        "None",
        [(None, {"dn_mm": size, "inner_mm": size, "cost": cost}) for size, cost in prices.items()],
    )


def small_ring(seed, head_m=45, **first_pipe):
    random, corners = np.random.default_rng(seed), [(0, 0), (700, 0), (900, 800), (100, 600)]
    routes = [
        *zip(corners, np.roll(corners, 1, axis=0), strict=True),
        (corners[1], corners[3]),
        ((-400, 0), (0, 0)),
    ]
    pipes = [([start, tuple(end)], {"law": "hw", "roughness": 120}) for start, end in routes]
    pipes[0][1].update(first_pipe)
    nodes = [
        (xy, {"elev_set": random.uniform(0, 12), "demand_ls": random.uniform(5, 22)})
        for xy in corners
    ]
    return {
        "PIPES": lines(*pipes),
        "NODES": points(((-400, 0), {"kind": "source", "head_set": head_m, "elev_set": 0}), *nodes),
    }


@pytest.mark.parametrize("seed", range(8))
def test_nothing_is_cheaper_than_what_it_finds(seed, impatient, tmp_path):
    result = run(
        "optimisediameters", **small_ring(seed), CATALOGUE=catalogue(), MIN_FREE_M=25, **UNHURRIED
    )
    pipes, least_m = (
        result.pipes,
        {name: node["elev_m"] + node["req_m"] for name, node in result.nodes.items()},
    )
    run("exportinp", **result.network, OUTPUT=tmp_path / "ring.inp")

    def cost(sizes):
        return sum(
            PRICES[size] * pipe["length_m"]
            for size, pipe in zip(sizes, pipes.values(), strict=True)
        )

    with epanet(tmp_path / "ring.inp") as judge:

        def holds(sizes):
            for name, size in zip(pipes, sizes, strict=True):
                toolkit.setlinkvalue(judge.project, judge.links[name], toolkit.DIAMETER, size)
            return all(head_m >= least_m[name] for name, head_m in judge.solve().heads.items())

        assert holds(column(pipes, "inner_mm"))
        cheapest = next(filter(holds, sorted(product(PRICES, repeat=len(pipes)), key=cost)))
    assert result["COST"] == approx(cost(cheapest))


def test_a_free_head_is_weighed_against_the_energy(impatient):
    network = {
        "PIPES": lines(([(0, 0), (5000, 0)], {"id": "main", "law": "hw", "roughness": 120})),
        "NODES": points(
            ((0, 0), {"kind": "source", "elev_set": 0}),
            ((5000, 0), {"elev_set": 9, "demand_ls": 20}),
        ),
    }
    for price in (0.01, 0.5, 9):
        totals = {}
        for size, cost in PRICES.items():
            sized = {
                **network,
                "PIPES": lines(
                    ([(0, 0), (5000, 0)], {"inner_mm": size, "law": "hw", "roughness": 120})
                ),
            }
            totals[size] = (
                5000 * cost + 10.6748 * run("energy", **sized, PRICE_KWH=price)["YEAR_COST"]
            )  # 25 years at 8 %
        result = run(
            "optimisediameters", **network, CATALOGUE=catalogue(), PRICE_KWH=price, **UNHURRIED
        )
        assert result.pipes["main"]["dn_mm"] == min(totals, key=totals.get)
        assert result["TOTAL_COST"] == approx(min(totals.values()), rel=1e-3)


def test_locks_limits_and_seeds(impatient):
    given = (
        small_ring(0, 60, id="kept", dn_mm=250, inner_mm=250, locked=1)
        | {"CATALOGUE": catalogue()}
        | UNHURRIED
    )
    free, slow = (run("optimisediameters", **given, **more) for more in ({}, {"LIMIT_V_MS": 0.9}))
    assert free.pipes["kept"]["inner_mm"] == slow.pipes["kept"]["inner_mm"] == 250
    assert max(column(slow.pipes, "v_ms")) <= 0.9 < max(column(free.pipes, "v_ms"))
    assert column(run("optimisediameters", **given).pipes, "dn_mm") == column(free.pipes, "dn_mm")
    limit_m = max(node["free_m"] for node in free.nodes.values() if node["req_m"]) - 3
    low = run("optimisediameters", **given, MIN_FREE_M=10, LIMIT_FREE_M=limit_m)
    assert max(node["free_m"] for node in low.nodes.values() if node["req_m"]) <= limit_m


def test_fires_and_bursts_are_kept_if_asked(example_design):
    network = example_design.network
    plain = run("optimisediameters", **network, OBJECTIVE=1, TIME_LIMIT_S=2)
    assert not run("checkfire", **plain.network)["PASSES"]
    kept = run(
        "optimisediameters",
        **network,
        OBJECTIVE=1,
        KEEP_FIRE=True,
        KEEP_FAILURES=True,
        TIME_LIMIT_S=4,
    )
    assert (
        run("checkfire", **kept.network)["PASSES"]
        and run("checkfailures", **kept.network)["PASSES"]
    )


def test_however_short_the_time_the_result_is_feasible():
    network = run("sizepipes", **RandomTown(0, side=9).with_sizes_and_draws().network).network
    result = run("optimisediameters", **network, TIME_LIMIT_S=0.1)
    assert min(column(result.nodes, "excess_m")) >= 0
    assert "Cancelled" in refusal(
        "optimisediameters", feedback=Watcher(cancel_at=36), **network, TIME_LIMIT_S=20
    )


@pytest.mark.parametrize("seed", [1, 4])
def test_a_model_with_pumps_and_valves(seed, tmp_path):
    (tmp_path / "model.inp").write_text(RandomModel(seed, devices=5).text)
    network = run("importinp", INPUT=tmp_path / "model.inp").network
    result = run(
        "optimisediameters", **network, CATALOGUE=catalogue(), MIN_FREE_M=10, TIME_LIMIT_S=2
    )
    assert min(column(run("piezometry", **result.network).nodes, "excess_m")) >= 0


def test_what_cannot_be_done_is_refused(impatient):
    given = {"CATALOGUE": catalogue(), "TIME_LIMIT_S": 1}
    assert "No sizes were found" in refusal("optimisediameters", **small_ring(0, 20), **given)
    assert "row 3" in refusal(
        "optimisediameters", **small_ring(0), CATALOGUE=catalogue({100: 10, 150: None})
    )


def test_the_two_loop_problem():
    folder = outside_data("sizing/two_loop")
    table = np.loadtxt(folder / "costs.csv", delimiter=",", skiprows=1) * [25.4, 1]
    network = run("importinp", INPUT=folder / "TLN.inp").network
    result = run(
        "optimisediameters", **network, CATALOGUE=catalogue(dict(table)), MIN_FREE_M=30, **UNHURRIED
    )
    assert result["COST"] == approx(419_000)
