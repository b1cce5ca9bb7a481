"""What a reviewer would return in a sewer: forgotten pumps, flat pipes, hairpins and lifts."""

import numpy as np
import pytest
import shapely
from pytest import approx
from seeded_towns import SeededTown
from sewer_judge import judge
from small_dems import surface
from swmm_judge import assert_swmm_agrees

from support import EXAMPLE, TOWN, along, box, chain, column, lines, points, polygons, rows, run


def test_the_pipe_below_a_station_carries_its_pumps_rate(tmp_path):
    dem = surface(tmp_path, lambda x, y: np.interp(x, [0, 50, 250, 300], [101, 100, 110, 109]))
    nodes = along(0, 300, conc_ls=[0.2, None], kind=[None, "outfall"])
    result = run(
        "designsewer", PIPES=chain(0, 50, 250, 300, pressure=[0, 1, 0]), NODES=nodes, DEM=dem
    )
    below = [one["flow_ls"] for one in result.pipes.values() if one["shape"].bounds[0] > 249]
    assert below == approx([0.7 * np.pi / 4 * 0.08**2 * 1000] * len(below)) and below
    assert result["MEAN_LS"] == approx(0.2)


def test_250_mm_lies_no_flatter_than_300_mm_may():
    nodes = along(0, 300, elev_set=100, kind=[None, "outfall"])
    result = run("designsewer", PIPES=chain(0, 300, own_ls=6, dn_mm=250, locked=1), NODES=nodes)
    assert min(column(result.pipes, "slope")) >= 0.0033 - 1e-9


@pytest.mark.parametrize(("end", "count"), [((2, 14), 1), ((40, 40), 0)])
def test_a_hairpin_with_no_drop_is_a_finding(end, count):
    nodes = points(
        ((0, 0), {"elev_set": 100, "conc_ls": 10}),
        ((40, 0), {"elev_set": 99.6}),
        (end, {"elev_set": 99.2, "kind": "outfall"}),
    )
    result = run("designsewer", PIPES=lines([(0, 0), (40, 0)], [(40, 0), end]), NODES=nodes)
    assert result.codes["sharp_turn"] == count


def test_swmm_runs_one_lift_into_another(tmp_path):
    xs = (0, 100, 200, 300, 400)
    kinds = [None, "lift", "lift", None, "outfall"]
    nodes = along(*xs, elev_set=[100, 99, 120, 140, 139], conc_ls=[10] + [None] * 4, kind=kinds)
    result = run("designsewer", PIPES=chain(*xs, pressure=[0, 1, 1, 0]), NODES=nodes)
    run("exportswmm", **result.network, OUTPUT=tmp_path / "lifts.inp")
    assert result["LIFTS"] == 2
    assert_swmm_agrees(tmp_path / "lifts.inp", result.pipes)


@pytest.mark.parametrize(("dn_mm", "spans"), [(150, 9), (300, 6), (600, 4), (800, 3), (1200, 2)])
def test_manholes_are_spaced_by_size(dn_mm, spans):
    nodes = along(0, 300, elev_set=[103, 100], kind=[None, "outfall"], conc_ls=[1, None])
    result = run("designsewer", PIPES=chain(0, 300, dn_mm=dn_mm, locked=1), NODES=nodes)
    assert len(result.pipes) == spans


def test_rain_leaks_in_by_the_length_above():
    nodes = along(0, 2000, elev_set=[120, 100], kind=[None, "outfall"], conc_ls=[6, None])
    given = {"PIPES": chain(0, 2000), "NODES": nodes}
    result = run("designsewer", **given, DAILY_RAIN_MM=100)
    assert 0.15 * 2 * 10 <= max(column(result.pipes, "rain_ls")) <= 0.25 * 2 * 10
    assert result["PASSES"] == 1


def test_the_examples_networks_are_clear_in_plan_and_need_no_lift():
    site = {name: EXAMPLE[name] for name in ("QUARTERS", "DEM")}
    mains = run("tracemains", STREETS=TOWN + "streets", SOURCES=EXAMPLE["SOURCES"], **site)
    water = run("designwater", **mains.network, **site)
    traced = run("tracesewers", STREETS=TOWN + "streets", OUTFALLS=TOWN + "outfalls", **site)
    sewer = run("designsewer", **traced.network, **site)
    assert (sewer["LIFTS"], sewer["PASSES"], sewer.codes["sharp_turn"]) == (0, 1, 0)
    found = run("checkclearances", **sewer.network, WATER_PIPES=water["OUTPUT_PIPES"])
    assert found.codes["too_near"] == 0 and rows(found["OUTPUT"])


@pytest.mark.parametrize("seed", [9, 10, 11])
def test_a_seeded_towns_traced_sewers_keep_every_rule(seed, tmp_path):
    town = SeededTown(seed, tmp_path)
    traced = run("tracesewers", **town.plan)
    result = run("designsewer", **traced.network, **town.site)
    judge(result, town.ground)
    assert result["PASSES"] == 1
    assert all(one["flow_ls"] > 0 for one in rows(result["OUTPUT_LIFTS"]))


def test_an_outfall_that_nothing_needs_is_not_moved_into_the_town(tmp_path):
    dem = surface(tmp_path, lambda x, y: 100 + 0.03 * np.abs(x - 200) + 0.03 * y.clip(0))
    homes = points(*(((x, -15), {"people": 30}) for x in range(10, 390, 25)))
    streets, outfalls = lines([(0, 0), (400, 0)], [(200, 0), (200, 700)]), [(400, 0), (200, 700)]
    traced = run(
        "tracesewers", STREETS=streets, BUILDINGS=homes, DEM=dem, OUTFALLS=points(*outfalls)
    )
    (outfall,) = (one["shape"] for one in traced.nodes.values() if one["kind"] == "outfall")
    assert outfall.x == approx(400, abs=3) and traced.codes["outfall_unused"] == 1


def test_a_traced_sewer_keeps_out_of_the_houses_in_a_lane(tmp_path):
    houses = [box(x, 2 * side, x + 20, 12 * side) for x in range(10, 390, 25) for side in (-1, 1)]
    site = {"BUILDINGS": polygons(*houses), "DEM": surface(tmp_path, lambda x, y: 110 - x / 100)}
    traced = run("tracesewers", STREETS=chain(0, 400), OUTFALLS=along(400), **site)
    drawn = shapely.multilinestrings(column(traced.pipes, "shape"))
    assert drawn.length > 300 and not shapely.intersects(drawn, shapely.polygons(houses)).any()


def test_a_dry_station_and_a_main_through_a_sewer_are_findings(tmp_path):
    dem = surface(tmp_path, lambda x, y: 110 - 0.01 * x - 0.04 * y)
    pipes, nodes = lines([(0, 0), (200, 0)], [(100, 300), (100, 0)]), along(0, conc_ls=3)
    dry = run("designsewer", PIPES=pipes, NODES=nodes, OUTFALLS=along(200), DEM=dem)
    assert dry.codes["dry_station"] == dry["LIFTS"] > 0
    main = [(10, 30), (10, -10), (200, -10), (200, 0)]
    pipes = lines(([(0, 0), (200, 0)], {"dn_mm": 500, "locked": 1}), (main, {"pressure": 1}))
    nodes = points(((0, 0), {"conc_ls": 3}), ((10, 30), {"conc_ls": 3}))
    crossed = run("designsewer", PIPES=pipes, NODES=nodes, OUTFALLS=along(200), DEM=dem)
    assert crossed.codes["main_meets_sewer"] == 1


def test_a_large_sewer_gets_its_own_spacing():
    nodes = along(0, 900, elev_set=100, kind=[None, "outfall"], conc_ls=[900, None])
    result = run("designsewer", PIPES=chain(0, 900), NODES=nodes)
    assert min(column(result.pipes, "dn_mm")) > 600 and len(result.pipes) <= 9


def test_swmm_keeps_its_water_where_the_peak_falls_at_a_station(tmp_path):
    heads = [((0, y), {"conc_ls": 20, "elev_set": 101}) for y in (-50, 50)]
    rest = [((50, 0), {"kind": "lift", "elev_set": 100}), ((100, 0), {"elev_set": 100})]
    pipes = lines([(0, -50), (50, 0)], [(0, 50), (50, 0)], [(50, 0), (100, 0)])
    result = run("designsewer", PIPES=pipes, NODES=points(*heads, *rest), OUTFALLS=along(100))
    run("exportswmm", **result.network, OUTPUT=tmp_path / "lift.inp")
    assert_swmm_agrees(tmp_path / "lift.inp", result.pipes)
    (station,) = rows(result["OUTPUT_LIFTS"])
    rain_ls = 0.2 * 2 * np.hypot(0.05, 0.05) * 70**0.5
    assert station["wet_ls"] == approx(station["flow_ls"] + rain_ls, abs=0.1)
