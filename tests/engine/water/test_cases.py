"""Fires, bursts and the night, against EPANET run case by case."""

import numpy as np
import pytest
from epanet_cases import in_epanet
from pytest import approx
from random_models import RandomModel
from random_towns import RandomTown

from support import (
    EXAMPLE,
    EXAMPLE_CRS,
    Watcher,
    along,
    chain,
    column,
    lines,
    points,
    refusal,
    run,
    sant_boi,
)

HAZEN_WILLIAMS = 3
ONE_FIRE = {"FIRES": 1, "FIRE_EACH_LS": 25}


def cut_off(design, shut):
    pipes = [one for one in design.pipes.values() if one["id"] != shut]
    wet, count = {name for name, node in design.nodes.items() if node["kind"] != "junction"}, 0
    while count != (count := len(wet)):
        for ends in ({one["from_node"], one["to_node"]} for one in pipes):
            wet |= ends if ends & wet else set()
    return set(design.nodes) - wet


def sized_town(seed):
    return run("piezometry", **RandomTown(seed, side=6).with_sizes_and_draws(law="hw").network)


@pytest.mark.parametrize("seed", range(3))
def test_a_fire_at_each_node_matches_epanet(seed, tmp_path):
    design = sized_town(seed)
    result = run("checkfire", **design.network, **ONE_FIRE)
    nodes = {name: node for name, node in result.nodes.items() if node["kind"] == "junction"}
    with in_epanet(design, tmp_path) as judge:
        for name, node in nodes.items():
            assert node["fire_m"] == approx(judge.least(fires={name: 25})[1], abs=0.002)
            margin_m = judge.least(fires={name: node["avail_ls"]})[0]
            assert margin_m > 0 if node["avail_ls"] == 1000 else margin_m == approx(0, abs=0.02)
        (worst,) = (name for name, node in nodes.items() if node["burning_ls"])
        free_m = judge.free_m(fires={worst: 25})
    least_m = min(column(nodes, "fire_m"))
    assert nodes[worst]["fire_m"] == approx(least_m, abs=0.002)
    assert column(nodes, "free_m") == approx([free_m[name] for name in nodes], abs=0.002)
    assert result["FIRE_HEAD_M"] == approx(design["SOURCE_HEAD_M"] - (least_m - 10), abs=0.002)


@pytest.mark.parametrize("seed", [0, 2, 3])  # towns that have dead ends
def test_each_burst_matches_epanet(seed, tmp_path):
    design = sized_town(seed)
    result = run("checkfailures", **design.network)
    total_ls, people = sum(column(design.nodes, "demand_ls")), []
    with in_epanet(design, tmp_path) as judge:
        for name, pipe in result.pipes.items():
            dry = cut_off(design, name)
            margin_m, free_m = judge.least(share=0.7, shut=name, dry=dry)
            assert pipe["burst_m"] == approx(free_m, abs=0.002)
            assert pipe["burst_ok"] == (margin_m > -0.005)
            assert pipe["cut_ls"] == approx(sum(design.nodes[one]["demand_ls"] for one in dry))
            people += [pipe["cut_people"] / pipe["cut_ls"] * total_ls] if pipe["cut_ls"] else []
    assert people and np.ptp(people) < 1e-6


def test_a_burst_in_a_dead_end_cuts_off_all_who_live_along_it():
    """10 l/s are spread over 100 m and then 300 m of pipe."""
    design = run(
        "designwater",
        PIPES=chain(0, 100, 400),
        SOURCES=along(0),
        TOTAL_LS=10,
        NODES=along(0, 100, 400, elev_m=100),
    )
    assert column(run("checkfailures", **design.network).pipes, "cut_ls") == approx([10, 7.5])


@pytest.mark.parametrize("seed", [2, 5, 9])
def test_fires_among_pumps_and_valves_match_epanet(seed, tmp_path):
    (tmp_path / "model.inp").write_text(RandomModel(seed, devices=10).text.replace("PDA", "DDA"))
    design = run("piezometry", **run("importinp", INPUT=tmp_path / "model.inp").network)
    # EPANET solves one instant, in which no tank runs dry.
    nodes = run("checkfire", **design.network, FIRES=1, FIRE_EACH_LS=12, FIRE_H=0).nodes
    tried = {name: node["fire_m"] for name, node in nodes.items() if node["fire_m"] is not None}
    with in_epanet(design, tmp_path) as judge:
        assert len(tried) > 20
        assert tried == approx({name: judge.least(fires={name: 12})[1] for name in tried}, abs=0.02)


def test_chosen_fires_and_the_night_match_epanet(tmp_path):
    design = run("designwater", **EXAMPLE, LAW=HAZEN_WILLIAMS, HEADS_AT_HOMES=False)
    spot = points(design.nodes["6"]["shape"].wkt, crs=EXAMPLE_CRS)
    fire = run("checkfire", **design.network, FIRE_NODES="10", FIRE_POINTS=spot)
    night = run("checknight", **design.network, NIGHT_SHARE=0.2, MAX_FREE_M=40)
    with in_epanet(design, tmp_path) as judge:
        # The factory needs 25 l/s, which is halved beside the town's 30.
        burning, quiet = (
            judge.free_m(fires={"10": 15, "6": 15, "13": 12.5}),
            judge.free_m(share=0.2),
        )
    assert column(fire.nodes, "free_m") == approx(list(burning.values()), abs=0.002)
    assert column(night.nodes, "free_m") == approx(list(quiet.values()), abs=0.002)
    assert night.codes["night_over_limit"] == sum(free_m > 40 for free_m in quiet.values()) > 0
    assert (fire["PASSES"], night["PASSES"]) == (1, 0)
    assert "'nowhere'" in refusal("checkfire", **design.network, FIRE_NODES="nowhere")


def test_the_least_hour_follows_the_norm():
    """At 20,000 people beta is 1.2 at most and 0.5 at least."""
    network = one_main(1000, residents=20_000, demand_ls=78)
    night = run("checknight", **run("sizepipes", **network).network)
    assert night.nodes["far"]["given_ls"] == approx(78 * (0.8 * 0.5 * 0.5) / (1.2 * 1.3 * 1.2))


def one_main(length_m, source=(), pipe=(), **far):
    return {
        "PIPES": lines(([(0, 0), (length_m, 0)], {"id": "main"} | dict(pipe))),
        "NODES": points(
            ((0, 0), {"id": "s", "kind": "source", "elev_set": 0} | dict(source)),
            ((length_m, 0), {"id": "far", "elev_set": 0, "demand_ls": 2} | far),
        ),
    }


def test_high_pressure_needs_the_roof_and_the_hose():
    network = one_main(500, pipe={"dn_mm": 225}, storeys=4)
    result = run("checkfire", **network, **ONE_FIRE, FIRE_SYSTEM=1)
    assert result.nodes["far"]["free_m"] == approx(4 * 3 + 28) and result["PASSES"]
    assert result["FIRE_HEAD_M"] == approx(40 + result.pipes["main"]["loss_m"])
    assert not run("checkfire", **network, **ONE_FIRE, FIRE_SYSTEM=1, FIRE_PUMP_M=5)["PASSES"]


def test_a_dead_end_gets_the_least_size_that_passes_the_fire():
    result = run("designwater", **one_main(2000), **ONE_FIRE)
    assert result.verdicts["Fire"] == "pass" and result.pipes["main"]["sized_by"] == "fire"
    sizes = [90, 110, 125, 140, 160, 180, 200, 225, 250]
    smaller = sizes[sizes.index(result.pipes["main"]["dn_mm"]) - 1]
    assert not run("checkfire", **one_main(2000, pipe={"dn_mm": smaller}), **ONE_FIRE)["PASSES"]
    locked = run("designwater", **one_main(2000, pipe={"dn_mm": 110, "locked": 1}), **ONE_FIRE)
    assert (locked["PASSES"], locked.pipes["main"]["dn_mm"]) == (0, 110)
    assert locked.codes["fire_shortfall"] == locked.codes["fire_too_fast"] == 1


def test_a_stated_head_has_pipes_enlarged_for_the_peak_hour():
    result = run("designwater", **one_main(3000, {"head_set": 29}, demand_ls=12), CHECK_FIRE=False)
    assert result.verdicts["Peak hour"] == "pass" and result.pipes["main"]["sized_by"] == "peak"


def test_a_hilltop_is_a_finding_and_no_reason_for_large_pipes():
    result = run(
        "designwater", **one_main(500, {"head_set": 30}, elev_set=25), FIRES=1, FIRE_EACH_LS=10
    )
    assert (result["PASSES"], result.pipes["main"]["dn_mm"]) == (0, 110)
    assert "booster" in next(
        one["message"] for one in result.findings if one["code"] == "fire_shortfall"
    )


def test_one_storey_needs_fire_pumps():
    network = one_main(500, storeys=1)
    chosen = run("designwater", **network)
    assert chosen.verdicts["Fire"] == "pass" and chosen.nodes["s"]["head_m"] > 10
    assert run("designwater", **one_main(500, {"head_set": 10.5}, storeys=1))["PASSES"] == 0
    pumped = run("designwater", **network, FIRE_PUMP_M=15)
    assert pumped.verdicts["Fire"] == "pass" and "add 15.00 m" in pumped.line("Fire")


def test_a_ring_is_sized_for_a_burst():
    ring = lines([(0, 0), (300, 0)], [(300, 0), (300, 3000), (0, 3000), (0, 0)])
    nodes = points(
        ((0, 0), {"kind": "source", "elev_set": 0}), ((300, 0), {"elev_set": 0, "demand_ls": 40})
    )
    result = run("designwater", PIPES=ring, NODES=nodes, CHECK_FIRE=False)
    assert result["PASSES"] and set(column(result.pipes, "sized_by")) == {"flow", "failure"}
    assert not run("designwater", PIPES=ring, NODES=nodes, CHECK_FIRE=False, ENLARGE=False)[
        "PASSES"
    ]


def assert_holds_in_epanet(design, fire_ls, folder):
    with in_epanet(design, folder) as judge:
        for name, node in design.nodes.items():
            if node["req_m"] > 0 and node["kind"] == "junction":
                assert judge.least(fires={name: fire_ls})[0] > -0.01
        for name in design.pipes:
            assert judge.least(share=0.7, shut=name, dry=cut_off(design, name))[0] > -0.01


@pytest.mark.parametrize("seed", range(3))
def test_an_enlarged_design_holds_in_epanet(seed, tmp_path):
    town = RandomTown(seed, side=6)
    settings = {"LAW": HAZEN_WILLIAMS, "TOTAL_LS": 60, "STOREYS": 3, "FIRES": 1, "FIRE_EACH_LS": 30}
    design = run("designwater", **town.network, **settings)
    assert "fire" in column(design.pipes, "sized_by")
    assert_holds_in_epanet(design, 30, tmp_path)


@pytest.mark.slow
def test_sant_boi_passes_the_fire_and_every_burst_in_a_loop(tmp_path):
    design = run("designwater", **sant_boi())
    assert design.verdicts["Fire"] == "pass"
    assert set(column(design.pipes, "burst_ok")) == {1}
    assert_holds_in_epanet(design, design["FIRE_LS"], tmp_path)


def test_a_large_network_tries_the_likeliest_cases_and_says_so():
    network, feedback = RandomTown(1, side=8).plan, Watcher()
    whole = run("designwater", **network, ENLARGE=False, FIRES=1)
    few = run("designwater", feedback, **network, ENLARGE=False, FIRES=1, MOST_CASES=12)
    least_m = [min(filter(None, column(one.nodes, "fire_m"))) for one in (whole, few)]
    assert least_m[0] == approx(least_m[1])
    assert "tried at 12 of 63 places" in feedback.textLog()


@pytest.mark.parametrize("name", ["checkfire", "checkfailures"])
def test_a_sweep_shows_progress_and_can_be_cancelled(name):
    network, watcher = RandomTown(0, side=26).with_sizes_and_draws().network, Watcher()
    run(name, watcher, **network)
    assert len([percent for percent in watcher.shown if 32 < percent < 80]) >= 3
    assert "Cancelled" in refusal(name, feedback=Watcher(cancel_at=45), **network)
