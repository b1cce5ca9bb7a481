"""Fires and bursts where a tank can run dry, and a station has only so much head."""

import pytest
from notes import Written
from pytest import approx

from support import EXAMPLE, along, chain, column, edit, lines, points, rows, run

HW = {"law": "hw", "roughness": 130}


def loss_m(flow_ls, bore_mm, length_m):
    """Hazen-Williams, with C = 130."""
    return 10.667 * length_m * (flow_ls / 1000 / 130) ** 1.852 / (bore_mm / 1000) ** 4.871


def pipe(*places, bore_mm):
    return (list(places), {"dn_mm": bore_mm, "inner_mm": bore_mm, **HW})


def town_with_a_tank(tank, bypass_mm=None):
    """20 l/s between a source and a tank; perhaps with a second, 1000 m way from the source."""
    pipes = [pipe((0, 0), (600, 0), bore_mm=250), pipe((600, 0), (700, 0), bore_mm=250)]
    pipes += [pipe((0, 0), (0, 200), (600, 200), (600, 0), bore_mm=bypass_mm)] if bypass_mm else []
    nodes = points(
        ((0, 0), {"id": "S", "elev_set": 100, "head_set": 140}),
        ((600, 0), {"id": "A", "elev_set": 100, "demand_ls": 20}),
        ((700, 0), {"id": "T", "elev_set": 100, "head_set": 139.9, "kind": "tank"} | tank),
    )
    return {"PIPES": lines(*pipes), "NODES": nodes}


def main_of(result):
    return next(one for one in result.pipes.values() if one["length_m"] == approx(600, abs=0.1))


@pytest.mark.parametrize(("bypass_mm", "verdict"), [(60, "FAIL"), (150, "pass")])
def test_a_tank_that_runs_dry_leaves_the_town_to_its_other_pipes(bypass_mm, verdict):
    result = run("checkfailures", **town_with_a_tank({"head_min": 139, "tank_m2": 5}, bypass_mm))
    assert result.verdicts["Burst pipe"] == verdict
    assert "run dry shut off: T" in result.line("Burst pipe")
    assert main_of(result)["burst_m"] == approx(40 - loss_m(14, bypass_mm, 1000), rel=1e-3)


@pytest.mark.parametrize(("area_m2", "verdict"), [(13, "FAIL"), (14, "pass")])
def test_water_too_low_to_serve_is_no_store(area_m2, verdict):
    result = run("checkfailures", **town_with_a_tank({"head_min": 100, "tank_m2": area_m2}))
    left_m = 39.9 - 0.014 * 8 * 3600 / area_m2 - loss_m(14, 250, 100)
    assert (left_m >= 10) == (result.verdicts["Burst pipe"] == "pass") == (verdict == "pass")
    assert verdict == "pass" or main_of(result)["burst_m"] == approx(left_m, abs=0.01)


def test_a_tank_of_unknown_volume_is_named_in_the_verdict():
    result = run("checkfailures", **town_with_a_tank({}, 60))
    assert "tank T has no head_min and tank_m2" in result.line("Burst pipe")


def test_a_station_of_stated_supply_gives_no_more_head_after_a_burst():
    plan = town_with_a_tank({"head_min": 139, "tank_m2": 1}, 50)
    plan["NODES"] = points(
        ((0, 0), {"id": "S", "elev_set": 100, "supply_ls": 20}),
        ((600, 0), {"id": "A", "elev_set": 100, "demand_ls": 20}),
        (
            (700, 0),
            {"id": "T", "elev_set": 100, "head_set": 139.9, "kind": "tank"}
            | {"head_min": 139, "tank_m2": 1},
        ),
    )
    result = run("checkfailures", **plan)
    assert (result.verdicts["Burst pipe"], main_of(result)["burst_ok"]) == ("FAIL", 0)


def test_the_source_gives_the_fire_flow_too():
    nodes = along(0, 500, elev_set=100, head_set=[150, None], demand_ls=[0, 20])
    result = run("checkfire", PIPES=chain(0, 500, dn_mm=280), NODES=nodes, FIRES=1, FIRE_EACH_LS=15)
    assert result.nodes["1"]["inflow_ls"] == approx(35)


@pytest.fixture(scope="module")
def far_tower(example_design):
    return run("tower", **example_design.network, TOWER_NODE=example_design["DICTATING_NODE"])


def test_a_far_tower_is_shut_off_in_a_fire_and_its_station_gives_all(far_tower):
    result = run("checkfire", **far_tower.network, MAP_FIRE_FLOWS=False)
    (tower,) = (one for one in result.nodes.values() if one["kind"] == "tower")
    (station,) = (one for one in result.nodes.values() if one["kind"] == "source")
    drawn_ls = sum(column(result.nodes, "demand_ls")) + result["FIRE_LS"]
    assert (tower["inflow_ls"], station["inflow_ls"]) == approx((0, drawn_ls), abs=0.01)
    assert f"a head of {station['head_m']:.2f} m" in result.line("Greatest transit")
    assert tower["fire_m"] is not None


def test_the_note_shows_the_tower_that_was_judged(far_tower, tmp_path):
    larger = run("enlargepipes", **far_tower.network, FAILURE_FREE_M=30)
    (tower,) = (one for one in larger.nodes.values() if one["kind"] == "tower")
    note = Written(tmp_path, "report", **larger.network)
    assert f"{tower['head_min']:.2f}−{tower['elev_m']:.2f}" in note.text


def test_a_tower_that_its_town_has_outgrown_fails_the_day():
    tower = run("tower", **run("designwater", **EXAMPLE).network)
    assert tower.verdicts["Whole day"] == "pass"
    (node,) = (one for one in tower.nodes.values() if one["kind"] == "tower")
    raised = {name: node[name] + 3 for name in ("head_min", "head_set", "head_max")}
    edit(tower["OUTPUT_NODES"], node["id"], **raised)
    assert run("piezometry", **tower.network).verdicts["Whole day"] == "pass"
    grown = run("designwater", **tower.network, TOTAL_LS=220)
    assert (grown.verdicts["Whole day"], grown["PASSES"]) == ("FAIL", 0)


def test_a_head_over_the_limit_in_any_hour_fails_the_day(example_design):
    tower = run("tower", **example_design.network)
    day = run("simulateday", **tower.network)
    most_m = max(one["free_m"] for one in rows(day["OUTPUT_NODES"]) if one["given_ls"])
    for limit_m, verdict in ((most_m + 10, "pass"), (most_m - 1, "FAIL")):
        result = run("piezometry", **tower.network, MAX_FREE_M=limit_m)
        assert result.verdicts["Whole day"] == verdict
        assert ("day_over_limit" in result.codes) == (verdict == "FAIL")


def test_fire_pumps_beside_a_tower_add_their_head(example_design):
    tower = run("tower", **example_design.network)
    least_m = [
        min(filter(None, column(run("checkfire", **tower.network, **more).nodes, "fire_m")))
        for more in ({"MAP_FIRE_FLOWS": False}, {"MAP_FIRE_FLOWS": False, "FIRE_PUMP_M": 12})
    ]
    assert least_m[1] - least_m[0] == approx(12, abs=0.01)
