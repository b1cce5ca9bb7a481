"""Towers, pumps and the simulated day."""

from itertools import combinations

import numpy as np
import pytest
from epanet import toolkit
from epanet_judge import epanet
from pytest import approx

from support import EXAMPLE, case, column, edit, lines, points, refusal, rows, run
from vodohin.engine.norms.lookups import hourly_shares

SMALL, CITY = case("small_problems"), case("city_16_loops")
HAZEN_WILLIAMS, STEPPED = 3, 1


@pytest.mark.parametrize(("place", "name"), list(enumerate(SMALL["tower"]["computed_percent"], 1)))
def test_the_tower_problem(place, name):
    result = run("tower", PEAK_DAY_M3=1000, NORM_PATTERN=place)
    assert result["REGULATING_PERCENT"] == approx(
        SMALL["tower"]["computed_percent"][name], abs=0.0005
    )


def test_the_volumes_by_hand():
    """Pattern k1.5 peaks at 6.25 %. The pumps run from 4 to 24 h, at 5 % an hour."""
    given = {"PEAK_DAY_M3": 7200, "NORM_PATTERN": 3, "FIRES": 2, "FIRE_EACH_LS": 15}
    result = run("tower", **given, SCHEDULE=" ".join("0" * 4 + "1" * 20))
    assert result["REGULATING_M3"] == approx(72 * 10)  # lowest at 18 h, highest at 0 h
    assert result["FIRE_M3"] == approx(0.6 * (15 + 5 + 125))
    assert result["RESERVOIR_M3"] == approx(7200 * 4 / 24 + 3 * 3.6 * 30)
    assert run("tower", **given, AUTOMATIC_FIRE_PUMPS=True)["FIRE_M3"] == approx(
        result["FIRE_M3"] / 2
    )
    assert "24 numbers" in refusal("tower", **given, SCHEDULE="1 2 3")
    assert "unknown" in refusal("tower")


@pytest.mark.parametrize(("place", "name"), [(2, "k1.35"), (4, "k1.7")])
def test_no_two_steps_beat_those_found(place, name):
    result = run("tower", PEAK_DAY_M3=1000, NORM_PATTERN=place, PUMPING=STEPPED)
    supply = np.array(column(rows(result["OUTPUT_TABLE"]), "supply_pc"))
    assert (np.abs(supply - np.roll(supply, 1)) > 1e-6).sum() == 2
    extra, best = np.linspace(-8, 8, 3201)[:, None], np.inf
    for start, end in combinations(range(25), 2):
        step = (np.arange(24) >= start) & (np.arange(24) < end)
        tried = 100 / 24 + extra * (step - step.mean())
        best = min(best, np.ptp(np.cumsum(tried - 100 * hourly_shares(name), axis=1), axis=1).min())
    assert best - 0.02 <= result["REGULATING_PERCENT"] <= best + 1e-3


@pytest.fixture
def curve(tmp_path):
    pump = SMALL["pump"]
    table = zip(pump["flow_ls"], pump["head_m"], pump["efficiency"], strict=True)
    text = "flow_ls,head_m,efficiency\n" + "\n".join(",".join(map(str, row)) for row in table)
    (tmp_path / "pump.csv").write_text(text)
    return tmp_path / "pump.csv"


PIPELINE = {
    "LIFT_M": 6,
    "CONDUIT_M": 700,
    "CONDUIT_INNER_MM": 150,
    "FRICTION_FACTOR": 0.03,
    "LOCAL_LOSS_SUM": 12,
}


def test_the_pump_problem(curve):
    one, *two = table = rows(run("pumps", PUMP_CURVE=curve, **PIPELINE)["OUTPUT_TABLE"])
    for row, expected in zip(table, SMALL["pump"]["computed_monotone_cubic"].values(), strict=True):
        assert [row["flow_ls"], row["head_m"]] == approx(expected, abs=0.005)
    printed = SMALL["pump"]["printed_from_a_graph"]["one"]
    assert one["efficiency"] == approx(printed["efficiency"], abs=0.01)
    assert one["shaft_kw"] == approx(printed["shaft_kw"], abs=0.05)
    assert two[0]["flow_gain"] == approx(100 * (12.67 / 11.07 - 1), abs=0.1)
    assert column(table, "in_range") == [0, 0, 1]  # at efficiencies of 0.61, 0.43 and 0.62


def test_pumps_that_do_not_meet_the_system_get_no_duty_point(curve):
    result = run("pumps", PUMP_CURVE=curve, **PIPELINE | {"LIFT_M": 15})
    assert [row["flow_ls"] is None for row in rows(result["OUTPUT_TABLE"])] == [True, True, False]
    assert result.codes["no_duty_point"] == 2
    assert (
        run("pumps", PUMP_CURVE=curve, **PIPELINE | {"LIFT_M": -5}).codes["duty_past_the_curve"]
        == 2
    )
    assert "flow is unknown" in refusal("pumps", LIFT_M=6)


def test_the_citys_conduits_and_pump_head():
    conduits, pump = CITY["conduits"], CITY["pump"]
    given = {"STATION_LS": CITY["peak_ls"], "CONDUIT_M": conduits["length_m"]}
    given |= {"TOWN_HEAD_M": 127.5, "RESERVOIR_LEVEL_M": pump["reservoir_level_m"]}
    result = run("pumps", **given, CONDUIT_1000I=conduits["printed_1000i"])
    assert result["CONDUIT_DN_MM"] == conduits["printed_dn_mm"]
    assert result["CONDUIT_LOSS_M"] == approx(conduits["printed_loss_m"], abs=0.005)
    assert result["HEAD_M"] == approx(pump["printed_head_m_for_A1"], abs=0.005)
    # The book reads its slope from a table; by the formula, used steel of 800 mm loses 2 % more.
    assert run("pumps", **given)["CONDUIT_LOSS_M"] == approx(
        1.1 * 4000 * 0.00107 * 1.8668**2 / 0.8**1.3, rel=1e-4
    )


@pytest.fixture(scope="module")
def design():
    return run("designwater", **EXAMPLE, LAW=HAZEN_WILLIAMS)


def test_the_duty_point_lies_on_the_networks_own_curve(design, tmp_path):
    (tmp_path / "big.csv").write_text("flow_ls;head_m\n0;50\n100;46\n250;25")
    result = run("pumps", **design.network, PUMP_CURVE=tmp_path / "big.csv", RESERVOIR_LEVEL_M=130)
    assert result["HEAD_M"] == approx(design["SOURCE_HEAD_M"] - 130 + 3)
    share = result["DUTY_LS"] / design["PEAK_LS"]
    needed_m = max(
        one["elev_m"] + one["req_m"] + one["drop_m"] * share**1.852 for one in design.nodes.values()
    )
    assert share > 1.05
    assert result["DUTY_M"] == approx(needed_m - 130 + 2 * share**2 + 1, abs=0.005)


def test_a_tower_at_the_start_stands_at_the_sources_head(design):
    result = run("tower", **design.network)
    tower = result.nodes["1"]
    assert (tower["kind"], tower["head_min"]) == ("tower", approx(design["SOURCE_HEAD_M"]))
    assert tower["tank_m2"] * (tower["head_max"] - tower["head_min"]) == approx(result["TANK_M3"])
    assert result["FLOOR_M"] == approx(design.nodes["1"]["free_m"])
    assert not rows(result["OUTPUT_TRANSIT_PIPES"])


def test_a_tower_at_the_far_end_feeds_at_the_peak_and_fills_in_transit(design):
    result = run("tower", **design.network, TOWER_NODE="13")
    hours_ls = column(rows(design["OUTPUT_HOURLY"]), "total_ls")
    assert result.nodes["13"]["inflow_ls"] == approx(design["PEAK_LS"] - np.mean(hours_ls))
    assert min(column(result.nodes, "excess_m")) == approx(
        result.nodes["13"]["head_set"] - result.nodes["13"]["head_min"]
    )
    transit = result.by_id("OUTPUT_TRANSIT_NODES")
    assert transit["13"]["inflow_ls"] == approx(min(hours_ls) - np.mean(hours_ls), abs=1e-3)
    assert transit["13"]["head_m"] == approx(result.nodes["13"]["head_max"])
    assert run("pumps", **result.network).codes["more_head_in_transit"] == 1


def test_running_the_tower_again_forgets_the_earlier_one(design):
    moved = run("tower", **run("tower", **design.network, TOWER_NODE="13").network, TOWER_NODE="10")
    direct = run("tower", **design.network, TOWER_NODE="10")
    for name in ("kind", "head_set", "head_max", "supply_ls", "head_m"):
        found, expected = (
            {key: row[name] for key, row in one.nodes.items()} for one in (moved, direct)
        )
        assert found == approx(expected, abs=1e-3)


def epanet_day(network, tank, folder):
    run("exportinp", **network, WHOLE_DAY=True, OUTPUT=folder / "day.inp")
    with epanet(folder / "day.inp") as judge:
        toolkit.initH(judge.project, 0)
        hours, step_s = [], 1
        while step_s:
            if toolkit.runH(judge.project) % 3600 == 0:
                hours.append(judge.heads)
            step_s = toolkit.nextH(judge.project)
    return [heads[tank] for heads in hours[:24]], hours


@pytest.mark.parametrize(
    ("node", "pumping"), [("1", 0), ("3", STEPPED), ("10", 0), ("13", STEPPED)]
)
def test_a_days_levels_and_heads_match_epanet(node, pumping, design, tmp_path):
    tower = run("tower", **design.network, TOWER_NODE=node, PUMPING=pumping)
    day = run("simulateday", **tower.network)
    levels_m, heads = epanet_day(tower.network, node, tmp_path)
    assert column(rows(day["OUTPUT_TABLE"]), "level_m") == approx(levels_m, abs=0.001)
    assert (min(levels_m), max(levels_m)) == approx(
        (tower.nodes[node]["head_set"], tower.nodes[node]["head_max"]), abs=0.001
    )
    for row in rows(day["OUTPUT_NODES"]):
        assert row["head_m"] == approx(heads[round(row["hour"])][row["id"]], abs=0.005)
    assert not day.codes


def pumped_tank(hours, **tank):
    size = {"dn_mm": 200, "law": "hw"}
    levels = {"head_min": 40, "head_set": 42, "head_max": 44, "tank_m2": 90} | tank
    return {
        "PIPES": lines(
            ([(0, 0), (10, 0)], {"kind": "pump", "curve_qh": "30 50", "run_hours": hours}),
            *(([(x, 0), (x + 500, 0)], size) for x in (10, 510)),
        ),
        "NODES": points(
            ((0, 0), {"head_set": 0, "elev_set": 0}),
            ((10, 0), {"elev_set": 0}),
            ((510, 0), {"elev_set": 0, "demand_ls": 20}),
            ((1010, 0), {"id": "T", "kind": "tank", "elev_set": 35} | levels),
        ),
    }


def test_a_pump_on_a_timetable_fills_its_tank_as_in_epanet(tmp_path):
    network = pumped_tank("22-9; 12-19")
    day = run("simulateday", **network)
    levels_m = epanet_day(network, "T", tmp_path)[0]
    assert column(rows(day["OUTPUT_TABLE"]), "level_m") == approx(levels_m, abs=0.002)
    assert max(levels_m) == approx(44)


def test_a_tank_that_runs_dry_is_a_finding_and_gives_no_heads(design):
    assert run("simulateday", **pumped_tank("0-3")).codes["day_unserved"] == 1
    assert "run_hours" in refusal("simulateday", **pumped_tank("mornings"))
    tower = run("tower", **design.network)
    edit(tower["OUTPUT_NODES"], "1", hourly_ls=" ".join(["70"] * 24))
    day = run("simulateday", **tower.network)
    assert day.codes["tank_runs_dry"] == 1
    assert {row["head_m"] for row in rows(day["OUTPUT_NODES"]) if row["hour"] == 18} == {None}
