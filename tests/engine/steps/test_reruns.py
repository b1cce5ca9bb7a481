"""What a design remembers: its settings, its town and its tables."""

import numpy as np
import pytest
import shapely
from notes import Written
from pytest import approx
from random_towns import RandomTown

from support import (
    COURSE,
    EXAMPLE,
    PEAK_ALONE,
    ROOT,
    along,
    assert_same,
    assert_same_network,
    box,
    chain,
    column,
    delete,
    draw,
    edit,
    polygons,
    raster,
    refusal,
    rows,
    run,
)

TOWN = {name: value for name, value in EXAMPLE.items() if name != "CONSUMERS"}
CATALOGUE = "dn_mm,inner_mm\n120,111\n190,177\n270,251\n420,399\n"
PATTERN = "hour,percent\n" + "".join(f"{hour},{54 if hour == 13 else 2}\n" for hour in range(24))


def table(folder, text):
    (path := folder / f"{len(text)}.csv").write_text(text)
    return path


def test_a_value_that_equals_the_default_is_still_given():
    lax = run("designwater", **TOWN, FIRE_FREE_M=3)
    assert run("checkfire", **lax.network).verdicts["Fire"] == "pass"
    assert run("checkfire", **lax.network, FIRE_FREE_M=10).verdicts["Fire"] == "FAIL"
    unchecked = run("designwater", **TOWN, CHECK_FIRE=False)
    assert run("enlargepipes", **unchecked.network).verdicts["Fire"] == "not checked"
    enlarged = run("enlargepipes", **unchecked.network, CHECK_FIRE=True)
    assert run("checkfire", **enlarged.network).verdicts["Fire"] == "pass"


def test_later_steps_keep_the_settings():
    first = run("designwater", **TOWN, FIRST_STOREY_M=14, FIRE_EACH_LS=40)
    dictating = first.nodes[first["DICTATING_NODE"]]
    assert dictating["req_m"] - dictating["rise_m"] == approx(14 + 4 * 4)
    for step in ("piezometry", "designwater"):
        again = run(step, **first.network)
        assert again["SOURCE_HEAD_M"] == approx(first["SOURCE_HEAD_M"])
        assert "80 l/s" in again.line("Fire")


def test_a_rerun_keeps_the_factory_and_follows_a_new_peak_day(example_design):
    assert run("designwater", **example_design.network)["SUMMARY"] == example_design["SUMMARY"]
    again = run("designwater", **example_design.network, QUARTERS=EXAMPLE["QUARTERS"])
    assert again["PEAK_LS"] == approx(152.00, abs=0.005)
    late = run("designwater", **example_design.network, K_DAY=1.5, HOT_SHOP_L=90)
    assert_same_network(late, run("designwater", **EXAMPLE, K_DAY=1.5, HOT_SHOP_L=90))


def test_a_new_density_and_norm_count_without_the_quarters():
    first = run("designwater", **COURSE, **PEAK_ALONE)
    late = run("designwater", **first.network, DENSITY=300, NORM=200, STOREYS=3)
    assert late["PEOPLE"] == approx(1.5 * first["PEOPLE"])
    assert_same_network(
        late, run("designwater", **COURSE, **PEAK_ALONE, DENSITY=300, NORM=200, STOREYS=3)
    )
    assert_same_network(first, run("designwater", **late.network, FORGET="density, NORM storeys"))


def test_a_norm_that_only_some_quarters_took_needs_them_again(tmp_path):
    town = RandomTown(0)
    town.quarters[0][1]["norm_l"] = 120
    first = run("designwater", **town.plan, **PEAK_ALONE, NORM=200)
    note = Written(tmp_path, **first.network, NORM=400)
    assert note.result["PEAK_LS"] == approx(first["PEAK_LS"])
    assert "Give QUARTERS" in note.result.message("setting_held")
    assert {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}["NORM"] == 200


def test_a_stored_total_is_kept_until_it_is_forgotten(example_design):
    stated = run("designwater", **example_design.network, TOTAL_LS=200)
    assert sum(column(stated.nodes, "demand_ls")) == approx(200)
    again = run("designwater", **stated.network, QUARTERS=EXAMPLE["QUARTERS"])
    assert again["PEAK_LS"] == approx(200) and "152.00" in again.message("total_still_stated")
    assert_same_network(example_design, run("designwater", **stated.network, FORGET="TOTAL_LS"))
    assert "'K_DAY'" in refusal("checkfire", **stated.network, FORGET="K_DAY")


def test_consumers_can_be_forgotten(example_design):
    without = run("designwater", **example_design.network, FORGET="CONSUMERS")
    assert without["PEAK_LS"] == approx(138.39, abs=0.005) and without["FIRE_LS"] == 30


def test_the_users_tables_and_watered_areas_are_stored(tmp_path):
    town = RandomTown(1)
    given = {"CATALOGUE": table(tmp_path, CATALOGUE), "PATTERN": table(tmp_path, PATTERN)}
    given["WATERED"] = polygons((box(0, 0, 300, 300), {"kind": "lawn"}), box(400, 0, 500, 90))
    first = run("designwater", **town.plan, **given, DESIGN_FLOW=1)
    assert set(column(first.pipes, "dn_mm")) <= {120, 190, 270, 420}
    assert_same_network(first, run("designwater", **run("piezometry", **first.network).network))
    name = next(name for name, pipe in first.pipes.items() if pipe["dn_mm"] == 120)
    edit(first["OUTPUT_PIPES"], name, dn_mm=190)
    assert run("piezometry", **first.network).pipes[name]["inner_mm"] == 177


def test_a_pumps_curve_and_its_station_are_stored(example_design, tmp_path):
    curve = table(tmp_path, "flow_ls,head_m\n0,60\n150,45\n300,10\n")
    first = run("pumps", **example_design.network, PUMP_CURVE=curve, CONDUIT_M=500)
    again = run("pumps", **run("balance", **first.network).network)
    assert again["DUTY_LS"] == approx(first["DUTY_LS"]) and again["CONDUIT_LOSS_M"] > 0


def test_the_day_is_the_towns_own(example_design):
    given = {name: EXAMPLE[name] for name in ("QUARTERS", "CONSUMERS")}
    hours_m3 = np.array(column(rows(example_design["OUTPUT_HOURLY"]), "total_m3"))
    by_hand_m3 = np.ptp(np.append(0, np.cumsum(hours_m3.mean() - hours_m3)))
    for town in ({}, given):
        assert run("tower", **example_design.network, **town)["REGULATING_M3"] == approx(by_hand_m3)


def test_a_tower_outlives_a_new_design_but_not_unnoticed(example_design):
    tower = run("tower", **example_design.network, TOWER_NODE="12")
    same = run("designwater", **EXAMPLE | tower.network)
    assert same.nodes["12"]["head_max"] == tower.nodes["12"]["head_max"]
    assert "tower_outdated" not in same.codes and "Greatest transit" in same.verdicts
    larger = run("designwater", **tower.network, K_DAY=1.5)
    assert (
        larger.codes["tower_outdated"]
        == run("pumps", **larger.network).codes["tower_outdated"]
        == 1
    )
    again = run("tower", **larger.network)
    early = run("tower", **run("designwater", **EXAMPLE, K_DAY=1.5).network, TOWER_NODE="12")
    assert again["TANK_M3"] == approx(early["TANK_M3"]) and "tower_outdated" not in again.codes


def test_the_optimisers_least_head_does_not_stay_unnoticed():
    first = run("designwater", **COURSE, **PEAK_ALONE)
    trial = run("optimisediameters", **first.network, MIN_FREE_M=12, TIME_LIMIT_S=1)
    later = run("piezometry", **trial.network)
    assert "12 m" in later.message("imposed_head")
    again = run("designwater", **later.network)
    assert again.codes["imposed_head_dropped"] == 1
    assert_same_network(first, again)


def test_steps_after_a_far_tower_use_newtons_method_and_say_so(tmp_path):
    tower = run("tower", **run("designwater", **TOWN, METHOD=1).network, TOWER_NODE="12")
    note = Written(tmp_path, "report", **tower.network)
    assert "Lobachev" in note.result.message("newton_instead") and tower.codes["newton_instead"]
    settings = {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}
    assert settings["METHOD"].startswith("Newton")
    assert "Newton's method" in refusal("balance", **tower.network, METHOD=1)


def test_an_edited_draw_counts_and_is_noticed():
    first = run("designwater", **COURSE, **PEAK_ALONE)
    factory = next(name for name, node in first.nodes.items() if node["large_ls"])
    edit(first["OUTPUT_NODES"], "2", demand_ls=first.nodes["2"]["demand_ls"] + 10)
    edit(first["OUTPUT_NODES"], factory, large_ls=first.nodes[factory]["large_ls"] + 5)
    again = run("designwater", **first.network)
    assert again["PEAK_LS"] == approx(first["PEAK_LS"] + 15) and again.codes["draws_edited"] == 1


def test_a_renamed_node_keeps_its_consumer():
    first = run("designwater", **EXAMPLE, **PEAK_ALONE)
    edit(first["OUTPUT_NODES"], "13", id="Cannery")
    again = run("designwater", **first.network)
    assert (again["PEAK_LS"], again["FIRE_LS"], again["PASSES"]) == (
        approx(first["PEAK_LS"]),
        42.5,
        1,
    )


def test_demand_at_a_deleted_node_fails_every_step_until_it_is_placed_again():
    first = run("designwater", **EXAMPLE)
    delete(first["OUTPUT_NODES"], "13")
    delete(first["OUTPUT_PIPES"], "12-13")
    result = first
    for step in ("piezometry", "designwater", "checknight"):
        result = run(step, **result.network)
        assert set(result.verdicts.values()) == {"FAIL"} and result.codes["demand_lost"] == 2
    town = {name: EXAMPLE[name] for name in ("QUARTERS", "CONSUMERS")}
    placed = run("designwater", **result.network, **town)
    assert (placed["PEAK_LS"], placed["PASSES"]) == (approx(first["PEAK_LS"]), 1)
    assert run("designwater", **result.network, FORGET="QUARTERS, CONSUMERS")["PASSES"] == 1


def test_a_new_pipe_takes_the_stored_material_and_asks_for_the_quarters():
    first = run("designwater", **COURSE, **PEAK_ALONE, MATERIAL=1, STOREYS=2, HEADS_AT_HOMES=False)
    start = first.nodes["2"]["shape"]
    draw(first["OUTPUT_PIPES"], shapely.LineString([start, (start.x, start.y - 150)]))
    again = run("designwater", **first.network, CONTOURS=COURSE["CONTOURS"])
    assert set(column(again.pipes, "material")) == {"cast_iron"} and again.codes["no_share"] == 1
    assert set(column(again.nodes, "req_m")) == {14}


def test_the_record_survives_a_deleted_node_and_tells_when_it_cannot(tmp_path):
    town = RandomTown(2)
    first = run("designwater", **town.plan, **PEAK_ALONE, CATALOGUE=table(tmp_path, CATALOGUE))
    cells = column(first.nodes, "made_with")
    assert len(set(cells)) > 1 and max(map(len, cells)) <= 254
    edit(first["OUTPUT_NODES"], "1", made_with=None)
    assert_same_network(first, run("designwater", **first.network))
    for name, node in first.nodes.items():
        if node["made_with"] == cells[1]:
            edit(first["OUTPUT_NODES"], name, made_with=cells[1][:-9])
    again = run("piezometry", **first.network)
    assert again.codes["record_incomplete"] == 1 and again.verdicts["Fire"] == "not checked"


def sewer():
    return {
        "PIPES": chain(0, 500),
        "NODES": along(0, 500, elev_set=[103, 100], kind=[None, "outfall"]),
    }


def test_a_sewer_follows_a_new_norm_without_its_quarters(tmp_path):
    first = run(
        "designsewer", **sewer(), QUARTERS=polygons((box(0, 10, 500, 200), {"people": 1e4}))
    )
    note = Written(tmp_path, "designsewer", **first.network, NORM=400, SEWER_UNACCOUNTED=0.3)
    assert note.result["MEAN_LS"] == approx(10_000 * 400 * 1.3 / 86_400)
    assert {row["Parameter"]: row["Value"] for row in note.sheet("Settings used")}["NORM"] == 400
    held = run("designsewer", **first.network, DRAINAGE=1, MANHOLE_SPACING_M=100, DENSITY=90)
    assert (held.codes["setting_held"], held.codes["setting_unused"]) == (2, 1)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_sewer_remembers_the_ground_between_its_manholes(suffix, tmp_path):
    x = np.arange(-20, 420, 2) + 1.0
    ground_m = np.tile(100 - 0.004 * x + 0.5 * np.sin(x / 7), (20, 1))
    dem = raster(tmp_path / "dem.tif", ground_m, (-20, 2, 0, 20, 0, -2))
    plan = {
        "PIPES": chain(0, 400),
        "NODES": along(0, 400, conc_ls=[8, None], kind=[None, "outfall"]),
    }
    files = {f"OUTPUT_{name}": tmp_path / f"{name}.{suffix}" for name in ("PIPES", "NODES")}
    first = run("designsewer", **plan, DEM=dem, **files)
    again = run("designsewer", **first.network)
    for name in ("inv_up_m", "inv_dn_m", "cover_m", "dig_m3"):
        assert column(again.pipes, name) == approx(column(first.pipes, name), abs=1e-6)
    assert again.codes == first.codes
    assert run("designsewer", **first.network, MANHOLE_SPACING_M=20).codes["relief_unknown"] == 1


def stored(kind):
    return {
        name: ROOT / "tests" / "stored" / f"format_1_{kind}_{name.lower()}.geojson"
        for name in ("PIPES", "NODES")
    }


def test_a_design_with_a_tower_stored_in_format_1_opens_whole():
    """The course example with K_DAY=1.3, FIRE_EACH_LS=20 and FIRST_STOREY_M=12; a tower at 4."""
    layers = stored("tower")
    nodes = {row["id"]: row for row in rows(layers["NODES"])}
    again = run("piezometry", **layers)
    for name, node in again.nodes.items():
        assert node["head_m"] == approx(nodes[name]["head_m"], abs=1e-4)
    assert "40 l/s" in again.line("Fire")
    tank = nodes["4"]
    tank_m3 = tank["tank_m2"] * (tank["head_max"] - tank["head_min"])
    assert run("tower", **layers)["TANK_M3"] == approx(tank_m3, rel=1e-5)
    total_ls = sum(column(nodes, "demand_ls"))
    held = run("designwater", **layers, K_DAY=1.5)
    assert held["PEAK_LS"] == approx(total_ls) and "(1.3)" in held.message("setting_held")
    with_quarters = run("designwater", **layers, QUARTERS=COURSE["QUARTERS"])
    assert with_quarters["PEAK_LS"] == approx(total_ls) and with_quarters.codes["consumer_unknown"]


def test_a_sewer_stored_in_format_1_opens_whole():
    """3,000 people at NORM=200 and a consumer of 4 l/s, with FROST_M=1.8 and SEWER_MATERIAL=4."""
    layers = stored("sewer")
    again, listed = (run("designsewer", **layers, SEWER_PRICE=price) for price in (260, None))
    for name, path in layers.items():
        assert_same(rows(path), rows(again[f"OUTPUT_{name}"]), skip=("auto", "made_with"))
        assert_same(rows(path), rows(listed[f"OUTPUT_{name}"]), skip=("auto", "made_with", "cost"))
    assert listed["COST"] == approx(again["COST"], rel=0.005)  # the list has three figures
    later = run("designsewer", **layers, NORM=400, SEWER_UNACCOUNTED=0.2)
    assert later["MEAN_LS"] == approx(3000 * 200 * 1.2 / 86_400) and later.codes["setting_held"]
