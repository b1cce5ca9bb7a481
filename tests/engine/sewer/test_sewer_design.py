import math

import numpy as np
import pytest
from random_sewers import TERRAINS, RandomSewer, line_of
from sewer_judge import fedorov_ms, judge, wetted

from support import (
    Watcher,
    assert_same,
    case,
    column,
    drop_column,
    edit,
    lines,
    points,
    raster,
    refusal,
    rows,
    run,
)
from vodohin.engine.norms.in_force import BUILT_IN

TEXTBOOK = {"LAYING": 1}

# Some random branches carry nothing, and some meet at any angle.
OF_THE_DRAWING = {"sharp_turn", "dry_station"}


def existing(dn_mm, slope, flow_ls, material="ceramic", **more):
    pipe = {"dn_mm": dn_mm, "inv_up_m": 97, "inv_dn_m": 97 - 50 * slope, "material": material}
    return run("designsewer", **line_of([100, 100], head={"peak_ls": flow_ls}, pipe=pipe, **more))


@pytest.mark.parametrize("row", case("small_problems")["sewer_fedorov"]["rows"])
def test_fedorov_rows(row):
    inner_mm, slope, fill, v_ms, flow_ls = row
    (pipe,) = existing(inner_mm, slope, flow_ls).pipes.values()
    assert pipe["fill"] == pytest.approx(fill, abs=0.0005)
    assert pipe["v_ms"] == pytest.approx(v_ms, abs=0.0005)


def test_manning_and_the_table_by_hand():
    # Half full, the radius is a quarter of the bore.
    v_ms = 0.1 ** (2 / 3) * math.sqrt(0.004) / 0.014
    (pipe,) = existing(400, 0.004, 1000 * v_ms * math.pi * 0.02, SEWER_LAW=1).pipes.values()
    assert (pipe["fill"], pipe["v_ms"]) == pytest.approx((0.5, v_ms), abs=1e-5)
    full_ms = fedorov_ms(0.1, 0.004, "ceramic")
    (pipe,) = existing(
        400, 0.004, 0.589 * 1000 * full_ms * math.pi * 0.04, SEWER_LAW=2
    ).pipes.values()
    assert (pipe["fill"], pipe["v_ms"]) == pytest.approx((0.6, 0.945 * full_ms), abs=1e-5)


def test_a_flat_street_by_hand():
    result = run("designsewer", **line_of([100, 100], 100, head={"conc_ls": 4}), **TEXTBOOK)
    first, second = result.pipes.values()
    assert (first["dn_mm"], first["slope"], first["flow_ls"]) == pytest.approx((200, 0.007, 10))
    # The yard sewer: 0.9 + 0.008 * 50, and 0.05 for the difference of sizes.
    assert column(result.nodes, "depth_m") == pytest.approx([1.35, 1.70, 2.05], abs=1e-4)
    assert second["dig_m3"] == pytest.approx(50 * 1.875 * (0.2 + 0.6 + 0.25 * 1.875), rel=1e-4)
    assert list(result.nodes) == ["N0", "N0.1", "N1"] and result["PASSES"] == 1
    assert result["COST"] == pytest.approx(
        100 * 260 * 0.2**1.6 + 25 * result["DIG_M3"] + 150 * (1.35 + 1.70), rel=1e-4
    )


@pytest.mark.parametrize("terrain", TERRAINS)
@pytest.mark.parametrize("seed", range(7))
def test_every_rule_is_kept_and_the_optimum_is_no_dearer(seed, terrain, tmp_path):
    town = RandomSewer(seed, terrain, tmp_path)
    soil, deepest_m = [(0, 7), (0, 7), (1, 5), (2, 4)][seed % 4]
    frost_m = 1.9 if seed == 5 else 1.2
    best, book = (
        run("designsewer", **town.inputs(), LAYING=n, SOIL=soil, FROST_M=frost_m) for n in (0, 1)
    )
    for result in (best, book):
        judge(result, town.ground, deepest_m, frost_m)
        assert result["PASSES"] == 1 and set(result.codes) <= OF_THE_DRAWING
        parts = column(result.pipes, "cost") + column(result.nodes, "cost")
        assert result["COST"] == pytest.approx(sum(filter(None, parts)))
    assert best["COST"] <= book["COST"] * (1 if terrain == "steep" else 0.995)


@pytest.mark.parametrize(
    "change", [{"inv_dn_m": 0.4}, {"inv_up_m": 0.2}, {"dn_mm": -50}, {"fill": 0.01}]
)
def test_the_judge_can_fail(change, tmp_path):
    town = RandomSewer(0, "flat", tmp_path)
    result = run("designsewer", **town.inputs())
    last = list(result.pipes.values())[-1]
    edit(
        result["OUTPUT_PIPES"], last["id"], **{name: last[name] + by for name, by in change.items()}
    )
    with pytest.raises((AssertionError, KeyError)):
        judge(result, town.ground)


@pytest.mark.parametrize("terrain", TERRAINS)
def test_drawing_order_and_a_second_run_change_nothing(terrain, tmp_path):
    town = RandomSewer(11, terrain, tmp_path)
    first = run("designsewer", **town.inputs())
    flows = run("sewerflows", **town.inputs())
    for inputs in (town.inputs(shuffle=1), first.network, flows.network):
        other = run("designsewer", **inputs | {"DEM": town.dem})
        for layer in ("OUTPUT_PIPES", "OUTPUT_NODES"):
            assert_same(rows(first[layer]), rows(other[layer]))


def test_manholes_placed_at_a_crossing_do_not_join_its_lines(tmp_path):
    crossing = lines([(0, 0), (200, 0)], [(100, -100), (100, 100)], [(50, -20), (50, 20)])
    dem = raster(tmp_path / "dem.tif", [[100]], (-500, 1000, 0, 500, 0, -1000))
    first = run(
        "designsewer", PIPES=crossing, OUTFALLS=points((0, 0), (100, 100), (50, 20)), DEM=dem
    )
    assert first.codes["crossing"] == 2
    again = run("designsewer", **first.network, DEM=dem)
    assert_same(rows(first["OUTPUT_PIPES"]), rows(again["OUTPUT_PIPES"]))


def test_cover_holds_in_a_hollow_between_two_manholes(tmp_path):
    heights = np.full((3, 12), 100.0)
    heights[:, 6] = 98.6
    dem = raster(tmp_path / "dem.tif", heights, (-7.5, 5, 0, 7.5, 0, -5))
    inputs = {"PIPES": lines([(0, 0), (50, 0)]), "OUTFALLS": points((50, 0)), "DEM": dem}
    (pipe,) = run("designsewer", **inputs).pipes.values()
    assert 0.7 <= 98.6 - (pipe["inv_up_m"] + pipe["inv_dn_m"]) / 2 - 0.2 < 1.0


def test_a_steep_street_gets_drops():
    result = run("designsewer", **line_of([130, 100], 100, head={"conc_ls": 3}))
    assert max(column(result.pipes, "slope")) == pytest.approx(0.15)
    drops = [one["drop_m"] for one in result.nodes.values() if one["kind"] == "drop"]
    assert len(drops) >= 5 and max(drops) <= 2.5


def test_a_long_climb_gets_one_station_and_its_main():
    inputs = line_of([100, 100, 120, 115], 400, head={"conc_ls": 10}, SEWER_MATERIAL=1)
    result = run("designsewer", **inputs)
    (station,) = rows(result["OUTPUT_LIFTS"])
    main = [one for one in result.pipes.values() if one["pressure"]]
    assert station["to_node"] == "N2" and station["main_m"] == pytest.approx(
        sum(column(main, "length_m"))
    )
    area_m2, radius_m = wetted(0.15, 1)
    assert (station["main_mm"], station["v_ms"]) == pytest.approx((150, 0.021 / area_m2))
    gradient = station["loss_m"] / 1.1 / station["main_m"]
    assert fedorov_ms(radius_m, gradient, "plastic") == pytest.approx(station["v_ms"], rel=1e-4)
    inlet_m = result.nodes[station["id"]]["invert_m"]
    assert station["lift_m"] == pytest.approx(main[-1]["inv_dn_m"] + 0.15 - (inlet_m - 1))
    assert station["head_m"] == pytest.approx(station["lift_m"] + station["loss_m"] + 2.5)


def test_stated_lifts_mains_and_outfall_levels_are_obeyed():
    flat = {"heights": [100] * 5, "length_m": 100, "head": {"conc_ls": 2}}
    assert run("designsewer", **line_of(**flat))["LIFTS"] == 0
    kept = run("designsewer", **line_of(**flat, outfall={"inv_min": 98}))
    assert kept["LIFTS"] == 1 and kept.nodes["N4"]["invert_m"] >= 98 and kept["PASSES"] == 1
    impossible = run("designsewer", **line_of(**flat, outfall={"inv_min": 99.5}))
    assert impossible.codes["arrives_low"] == 1 and impossible["PASSES"] == 0
    pumped = run("designsewer", **line_of(**flat, pipe=[{}, {"pressure": 1}, {}, {}]))
    assert pumped.nodes["N1"]["kind"] == "lift" and pumped.pipes["N1-N2"]["dn_mm"] == 80
    edit(pumped["OUTPUT_NODES"], "N3", kind="lift")
    assert column(rows(run("designsewer", **pumped.network)["OUTPUT_LIFTS"]), "id") == ["N1", "N3"]


def test_an_edited_size_or_invert_is_kept_and_the_rest_follows():
    result = run("designsewer", **line_of([100] * 5, head={"conc_ls": 4}))
    edit(result["OUTPUT_PIPES"], "N1-N2", dn_mm=300)
    edit(result["OUTPUT_PIPES"], "N2-N3", inv_dn_m=96.5)
    again = run("designsewer", **result.network, **TEXTBOOK)
    assert column(again.pipes, "dn_mm") == [200, 300, 300, 300] == column(again.pipes, "inner_mm")
    assert again.pipes["N2-N3"]["inv_dn_m"] == 96.5 >= again.pipes["N3-N4"]["inv_up_m"]
    assert again["PASSES"] == 1


def test_an_existing_sewer_is_checked_not_changed():
    levels = [(300, 99.5, 99.0), (200, 99.1, 99.05), (200, 99.05, 99.2), (200, 99.0, 91.0)]
    pipes = [dict(zip(("dn_mm", "inv_up_m", "inv_dn_m"), one, strict=True)) for one in levels]
    result = run("designsewer", **line_of([100] * 5, 80, head={"peak_ls": 15}, pipe=pipes))
    assert [
        (one["dn_mm"], one["inv_up_m"], one["inv_dn_m"]) for one in result.pipes.values()
    ] == levels
    assert {(one["code"], one["feature"]) for one in result.findings} >= {
        *(("too_shallow", "N0-N1"), ("invert_rises", "N0-N1"), ("size_falls", "N1-N2")),
        *(("too_flat", "N1-N2"), ("too_full", "N1-N2"), ("too_slow", "N1-N2")),
        *(("adverse_slope", "N2-N3"), ("too_deep", "N3-N4")),
    }
    assert (result["PASSES"], result["LIFTS"]) == (0, 0)
    assert existing(300, 0.3, 50).codes["too_fast"] == 1
    assert not existing(200, 0.007, 10).findings


def test_a_design_given_back_as_an_existing_sewer_passes(tmp_path):
    town = RandomSewer(3, "rolling", tmp_path)
    designed = run("designsewer", **town.inputs())
    for layer in designed.network.values():
        drop_column(layer, "auto")
    as_given = run("designsewer", **designed.network, DEM=town.dem)
    assert as_given["COST"] == pytest.approx(designed["COST"])
    assert as_given.codes == designed.codes and set(designed.codes) <= OF_THE_DRAWING


def test_a_new_branch_joins_an_existing_pipe_between_its_inverts():
    old = ([(200, 0), (0, 0)], {"id": "old", "dn_mm": 300, "inv_up_m": 97.0, "inv_dn_m": 96.0})
    heights = [(xy, {"elev_set": 100}) for xy in ((0, 0), (200, 0), (50, 0), (50, 600))]
    result = run(
        "designsewer",
        PIPES=lines(old, ([(50, 600), (50, 0)], {"own_ls": 1})),
        NODES=points(*heights),
        OUTFALLS=points((200, 0)),
    )
    pieces = [one for one in result.pipes.values() if one["dn_mm"] == 300]
    assert [one["inv_dn_m"] for one in pieces] == pytest.approx([96.75, 96.0])
    # 600 m at 0.008 would arrive too low, so the branch is lifted on its way.
    assert result["LIFTS"] == 1 and "invert_rises" not in result.codes


def test_a_catalogue_gives_sizes_bores_and_prices(tmp_path):
    (tmp_path / "pvc.csv").write_text("dn_mm;inner_mm;cost\n200;188;30\n315;297;70\n")
    result = run(
        "designsewer", **line_of([100, 100], head={"peak_ls": 40}), CATALOGUE=tmp_path / "pvc.csv"
    )
    (pipe,) = result.pipes.values()
    assert (pipe["dn_mm"], pipe["inner_mm"]) == (315, 297)
    assert pipe["cost"] == pytest.approx(50 * 70 + 25 * pipe["dig_m3"], rel=1e-5)


def test_missing_ground_stops_the_run_and_a_run_can_be_cancelled(tmp_path):
    assert "no ground height" in refusal(
        "designsewer", PIPES=lines([(0, 0), (9, 0)]), OUTFALLS=points((0, 0))
    )
    inputs = RandomSewer(0, "flat", tmp_path).inputs()
    assert "Cancelled" in refusal("designsewer", feedback=Watcher(cancel_at=45), **inputs)


def test_every_material_has_its_roughness():
    for row in BUILT_IN.table("sewer_roughness").rows:
        (pipe,) = existing(300, 0.005, 30, row["material"]).pipes.values()
        assert 0.85 < pipe["v_ms"] < 1.3
