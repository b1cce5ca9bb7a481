"""What a reviewer would return: dry houses, oversized pipes, needless boosters."""

import numpy as np
import pytest
import shapely
from pytest import approx
from seeded_towns import COUNT, SeededTown
from small_dems import surface

from support import (
    PEAK_ALONE,
    along,
    chain,
    column,
    edit,
    lines,
    points,
    run,
)


def terraces(folder):
    """Forty houses beside the street at 100 m, and forty 100 m up the slope at 120 m."""
    homes = [((x, y), {"people": 4}) for x in range(10, 800, 20) for y in (-15, 100)]
    dem = surface(folder, lambda x, y: 100 + 0.2 * np.maximum(y, 0))
    return {"BUILDINGS": points(*homes), "DEM": dem}


def test_the_highest_house_dictates(tmp_path):
    site = terraces(tmp_path)
    traced = run("tracemains", STREETS=chain(0, 800), SOURCES=along(0), **site)
    result = run("designwater", **traced.network, **site)
    assert min(column(result.nodes, "head_m")) >= 130 - 0.005
    assert result.verdicts["Peak hour"] == "pass"
    by_nodes = run("designwater", **traced.network, **site, **PEAK_ALONE, HEADS_AT_HOMES=False)
    assert by_nodes["SOURCE_HEAD_M"] < 112


def test_houses_that_a_stated_head_misses_are_named(tmp_path):
    nodes = along(0, head_set=125)
    result = run("designwater", PIPES=chain(0, 800), NODES=nodes, **terraces(tmp_path))
    short = [one["shape"] for one in result.findings if one["code"] == "home_short"]
    assert result.verdicts["Peak hour"] == "FAIL"
    assert [one.y for one in short] == approx([100] * 40, abs=0.01)


def test_the_lowest_house_sets_the_nights_limit(tmp_path):
    site = terraces(tmp_path) | {"DEM": surface(tmp_path, lambda x, y: 100 - 0.2 * y.clip(0))}
    plan = {"PIPES": chain(0, 800), "NODES": along(0, head_set=145), **site}
    assert run("designwater", **plan).verdicts["Night"] == "FAIL"  # 145 - 80 is over 60
    assert run("designwater", **plan, HEADS_AT_HOMES=False).verdicts["Night"] == "pass"


def test_a_crest_between_nodes_is_kept_full(tmp_path):
    dem = surface(tmp_path, lambda x, y: 130 - 0.1 * np.abs(x - 405).clip(0, 300))
    nodes = along(0, 800, kind=["source", None], demand_ls=[None, 1], storeys=1)
    result = run("designwater", PIPES=chain(0, 800), NODES=nodes, DEM=dem, **PEAK_ALONE)
    assert 129 < result["SOURCE_HEAD_M"] < 142


def test_a_curable_fire_is_cured_with_what_the_result_has():
    pipes = lines([(0, 0), (600, 0)], [(600, 0), (600, 200)], [(600, 0), (2600, 0)])
    places = {(0, 0): (100, 0), (600, 0): (100, 1), (600, 200): (120, 0.5), (2600, 0): (100, 1)}
    nodes = [(xy, {"elev_set": z, "demand_ls": q, "storeys": 1}) for xy, (z, q) in places.items()]
    given = {"PIPES": pipes, "NODES": points(*nodes), "SOURCES": along(0)}
    result = run("designwater", **given, CHECK_FAILURES=False)
    assert result.verdicts["Fire"] == "pass" and result.pipes["2-4"]["dn_mm"] <= 160
    assert run("checkfire", **result.network).verdicts["Fire"] == "pass"


def test_fire_pumps_are_chosen_where_they_cost_less_and_get_their_duty():
    nodes = along(0, 3000, 6000, elev_set=100, kind=["source", None, None], storeys=1)
    given = {"PIPES": chain(0, 3000, 6000), "NODES": nodes, "CHECK_FAILURES": False}
    result = run("designwater", **given, TOTAL_LS=6, FIRE_EACH_LS=10, FIRES=1, PRICE_KWH=2)
    source = result.node_at(0, 0)
    assert result.verdicts["Fire"] == "pass" and source["fire_add_m"] > 0
    assert source["fpump_ls"] == approx(16)
    assert source["fpump_m"] == approx(source["free_m"] + source["fire_add_m"], abs=0.01)
    edit(result["OUTPUT_NODES"], source["id"], fire_add_m=0.0)
    assert run("checkfire", **result.network).verdicts["Fire"] == "FAIL"


def test_martynovs_village_stays_small():
    """The book has 100 and 125 mm, and no check of bursts."""
    places = [(0, 430), (450, 430), (910, 430), (910, 0), (450, 0), (0, 0)]
    at = dict(zip("123456", places, strict=True))
    draws, heights = [2.28, 10.49, 6.34, 0, 3.28, 12.15], [30.23, 34.11, 40.58, 42, 38.7, 40]
    nodes = [
        (xy, {"demand_ls": q, "elev_set": z, "storeys": 1})
        for xy, q, z in zip(places, draws, heights, strict=True)
    ]
    pipes = lines(*([at[a], at[b]] for a, b in ("12", "25", "56", "16", "23", "34", "45")))
    result = run(
        "designwater", PIPES=pipes, NODES=points(*nodes), SOURCES=points(at["4"]), MATERIAL=1
    )
    assert max(column(result.pipes, "dn_mm")) <= 200 and result["PASSES"] == 1


def test_long_conduits_take_dushkins_economic_size():
    given = {"STATION_LS": 146.3, "TOWN_HEAD_M": 143.4, "RESERVOIR_LEVEL_M": 100}
    assert run("pumps", **given, CONDUIT_M=2000)["HEAD_M"] == approx(52, abs=1)


def test_sizes_are_few_and_step_down(example_design):
    pipes = example_design.pipes.values()
    assert len(set(column(example_design.pipes, "dn_mm"))) <= 5
    for name, node in example_design.nodes.items():
        into, out = (
            [one["dn_mm"] for one in pipes if one[ends[one["flow_ls"] < 0]] == name]
            for ends in (("to_node", "from_node"), ("from_node", "to_node"))
        )
        assert node["kind"] == "source" or max(into) >= max(out, default=0), name


def test_a_stated_economic_factor_is_kept_to(tmp_path):
    town = SeededTown(28, tmp_path)
    traced = run("tracemains", **town.plan, SOURCES=town.sources)
    lean, usual = (
        run("designwater", **traced.network, **town.site, ECONOMIC_FACTOR=one) for one in (None, 1)
    )
    assert (lean.codes["leaner_sizes"], usual.codes["leaner_sizes"]) == (1, 0)
    assert lean["WHOLE_COST"] < 0.97 * usual["WHOLE_COST"]
    assert lean.verdicts == usual.verdicts


def test_a_pipes_class_follows_its_greatest_head():
    nodes = along(0, 500, 1000, elev_set=[195, 150, 70], head_set=[200, None, None], demand_ls=1)
    result = run("designwater", PIPES=chain(0, 500, 1000), NODES=nodes, CHECK_FAILURES=False)
    upper, lower = sorted(result.pipes.values(), key=lambda one: one["most_m"])
    assert (upper["most_m"], lower["most_m"]) == approx((50, 130), abs=0.01)
    assert (upper["pn_bar"], lower["pn_bar"]) == (10, 16)
    assert lower["inner_mm"] == approx(lower["dn_mm"] * (1 - 2 / 11), abs=0.5)  # PE100 SDR 11
    edit(result["OUTPUT_PIPES"], lower["id"], pn_bar=10.0)
    assert run("designwater", **result.network).codes["over_pressure_class"] == 1


def test_stagnant_pipes_are_marked():
    nodes = along(0, 100, 200, elev_set=100, kind=["source", None, None], demand_ls=[0, 5, 0.1])
    result = run("designwater", PIPES=chain(0, 100, 200), NODES=nodes, CHECK_FAILURES=False)
    assert column(result.pipes, "stagnant") == [0, 1] and result.codes["stagnant"] == 1


def test_a_trunk_crosses_the_valley_and_nothing_is_pumped_back():
    xs = range(0, 2801, 200)
    heights = np.interp(xs, [0, 1000, 1800, 2800], [200, 110, 110, 170]).tolist()
    nodes = along(*xs, elev_set=heights, kind=["source"] + [None] * 14, demand_ls=0.5, storeys=1)
    single = run("designwater", PIPES=chain(*xs), NODES=nodes)
    zoned = run("pressurezones", **single.network, ZONE_SPARE_M=6)
    kinds = set(column(zoned.pipes, "kind"))
    assert "pump" not in kinds and {"conduit", "prv"} <= kinds
    assert [zoned.verdicts[case] for case in ("Peak hour", "Fire", "Night")] == ["pass"] * 3


@pytest.mark.parametrize("seed", [1, 2])
def test_a_zoned_valley_is_the_same_network_when_it_is_read_again(seed, tmp_path):
    random, ticks = np.random.default_rng(seed), range(0, 1001, 250)
    streets = [*([(n, 0), (n, 500)] for n in ticks), *([(0, n), (1000, n)] for n in ticks[:3])]
    homes = [(tuple(xy), {"people": 6}) for xy in random.uniform(0, (1000, 500), (150, 2))]
    dem = surface(tmp_path, lambda x, y: 100 + 0.14 * np.abs(x - 520) + 0.01 * y)
    site = {"BUILDINGS": points(*homes), "DEM": dem}
    traced = run("tracemains", STREETS=lines(*streets), SOURCES=along(0), **site)
    zoned = run("pressurezones", **run("designwater", **traced.network, **site).network, **site)
    assert zoned["PASSES"] == 1 and "trunk" in column(zoned.pipes, "traced_as")
    assert {*filter(None, column(zoned.pipes, "cut_from"))} <= set(zoned.pipes)
    assert "pump" not in column(zoned.pipes, "kind") and zoned["SAVING_PERCENT"] < 20
    for step in ("checkwater", "piezometry"):
        again = run(step, **zoned.network, DEM=dem, TOLERANCE=1)
        assert list(again.pipes) == list(zoned.pipes) and again["PASSES"] == 1
        assert column(again.nodes, "free_m") == approx(column(zoned.nodes, "free_m"), abs=0.01)


def test_a_tall_home_dictates_once_the_highest_has_a_booster(tmp_path):
    homes = [((x, -15), {"people": 4, "storeys": 1}) for x in range(10, 800, 10)]
    homes += [((x, 20), {"people": 9, "storeys": 3}) for x in range(260, 340, 10)]
    homes += [((300, 120), {"people": 4, "storeys": 1})]
    site = {"BUILDINGS": points(*homes), "DEM": surface(tmp_path, lambda x, y: 100 + y.clip(0) / 2)}
    single = run("designwater", PIPES=chain(0, 400, 800), SOURCES=along(0), **site)
    zoned = run("pressurezones", **single.network, **site)
    assert zoned.codes["house_booster"] == 1 and zoned["PASSES"] == 1
    assert heads_at(zoned, shapely.points([(310, 20)]))[0] >= 110 + 18 - 0.01


def test_one_high_house_gets_a_booster_and_no_zone(tmp_path):
    homes = [((x, -15), {"people": 4}) for x in range(10, 800, 10)] + [((400, 120), {"people": 4})]
    site = {"BUILDINGS": points(*homes), "DEM": surface(tmp_path, lambda x, y: 100 + y.clip(0) / 2)}
    single = run("designwater", PIPES=chain(0, 400, 800), SOURCES=along(0), **site)
    assert single.verdicts["Night"] == "FAIL"
    zoned = run("pressurezones", **single.network, **site)
    (house,) = (one["shape"] for one in zoned.findings if one["code"] == "house_booster")
    assert (house.x, house.y) == approx((400, 120), abs=0.01) and zoned["ZONES"] == 1
    assert zoned.verdicts["Peak hour"] == zoned.verdicts["Night"] == "pass"


@pytest.mark.parametrize(
    "seed",
    [one if one % 7 == 0 else pytest.param(one, marks=pytest.mark.slow) for one in range(COUNT)],
)
def test_a_seeded_town_passes_and_its_homes_have_their_heads(seed, tmp_path):
    town = SeededTown(seed, tmp_path)
    traced = run("tracemains", **town.plan, SOURCES=town.sources)
    result = run("designwater", **traced.network, **town.site)
    assert [case for case, word in result.verdicts.items() if word != "pass"] in ([], ["Night"])
    if result["PASSES"] == 0:
        result = run("pressurezones", **result.network, **town.site)
    assert set(result.verdicts.values()) == {"pass"}
    centres = [np.mean(ring, axis=0) for ring, _ in town.quarters]
    free_m = heads_at(result, shapely.points(centres)) - town.ground(*np.transpose(centres))
    needed_m = np.array([6 + 4 * values["storeys"] for _, values in town.quarters])
    assert (free_m > needed_m - 0.3).all() or result.codes["house_booster"]


def heads_at(result, places):
    """On the nearest pipe that serves homes, straight between the heads at its ends."""
    nodes = result.nodes
    pipes = [one for one in result.pipes.values() if one["kind"] in (None, "", "pipe")]
    shapes = np.array(column(pipes, "shape"))
    nearest = shapely.STRtree(shapes).nearest(places)
    share = shapely.line_locate_point(shapes[nearest], places, normalized=True)
    start_m, end_m = (
        np.array([nodes[pipes[row][end]]["head_m"] for row in nearest])
        for end in ("from_node", "to_node")
    )
    return start_m + share * (end_m - start_m)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [13, 28])
def test_the_default_design_is_near_the_optimisers(seed, tmp_path):
    town = SeededTown(seed, tmp_path)
    traced = run("tracemains", **town.plan, SOURCES=town.sources)
    usual = run("designwater", **traced.network, **town.site)
    kept = {"KEEP_FIRE": True, "KEEP_FAILURES": True, "TIME_LIMIT_S": 3}
    assert (
        usual["WHOLE_COST"] < 1.1 * run("optimisediameters", **usual.network, **kept)["TOTAL_COST"]
    )
