import numpy as np
import pytest
import shapely
from scipy.sparse import coo_matrix, csgraph

from support import assert_same, box, column, lines, points, polygons, raster, refusal, rows, run

SIDE_M, BLOCK_M = 1200, 150


def grid(*more):
    ticks = range(0, SIDE_M + 1, BLOCK_M)
    return [*([(n, 0), (n, SIDE_M)] for n in ticks), *([(0, n), (SIDE_M, n)] for n in ticks), *more]


def houses(seed=0, count=600):
    return [tuple(xy) for xy in np.random.default_rng(seed).uniform(0, SIDE_M, (count, 2))]


def town(**more):
    return {
        "STREETS": lines(*grid()),
        "BUILDINGS": points(*houses()),
        "SOURCES": points((0, 0)),
    } | more


def drawn(result):
    return shapely.multilinestrings(column(result.pipes, "shape"))


def worst_cut_share(result, homes):
    """Of the homes, each on its nearest pipe: those on a burst pipe, and those beyond it."""
    pipes, names = list(result.pipes.values()), list(result.nodes)
    start, end = ([names.index(one[key]) for one in pipes] for key in ("from_node", "to_node"))
    load = np.bincount(shapely.STRtree(column(pipes, "shape")).nearest(homes), minlength=len(pipes))
    sources = [row for row, one in enumerate(result.nodes.values()) if one["kind"] == "source"]
    shares = []
    for burst in range(len(pipes)):
        whole = np.arange(len(pipes)) != burst
        graph = coo_matrix(
            (whole[whole], (np.array(start)[whole], np.array(end)[whole])), shape=(len(names),) * 2
        )
        part = csgraph.connected_components(graph, directed=False)[1]
        shares.append(load[~whole | ~np.isin(part[start], part[sources])].sum() / len(homes))
    return np.sort(shares)[::-1]


@pytest.mark.parametrize("seed", range(4))
def test_mains_serve_a_grid_town_in_loops(seed):
    homes = shapely.points(houses(seed))
    result = run("tracemains", **town(BUILDINGS=points(*houses(seed))))
    far = shapely.distance(homes, drawn(result)) > 150
    assert far.mean() < 0.02 and far.sum() == result.codes["not_served"]
    assert result["SERVED_PERCENT"] == pytest.approx(100 - 100 * far.mean())
    assert worst_cut_share(result, homes)[0] <= 0.05
    assert shapely.multilinestrings(grid()).buffer(2.51).contains(drawn(result))
    assert (
        result["LENGTH_M"] == pytest.approx(drawn(result).length)
        and result["LENGTH_M"] < 0.45 * 18 * SIDE_M
    )


def test_spacing_and_distribution_lines():
    usual, wide, every = (
        run("tracemains", **town(), **more)
        for more in ({}, {"MAIN_SPACING_M": 600}, {"DISTRIBUTION": True})
    )
    assert wide["LENGTH_M"] < 0.8 * usual["LENGTH_M"] < 0.5 * every["LENGTH_M"]
    homes = shapely.points(houses())
    nearest_m = shapely.distance(homes, shapely.multilinestrings(grid()))
    assert (shapely.distance(homes, drawn(every)) < nearest_m + 40).all()
    assert set(column(every.pipes, "traced_as")) == {"main", "distribution"}


def test_the_order_of_streets_and_buildings_changes_nothing():
    backward = town(
        STREETS=lines(*(one[::-1] for one in grid()[::-1])), BUILDINGS=points(*houses()[::-1])
    )
    assert_same(
        *(rows(run("tracemains", **inputs)["OUTPUT_PIPES"]) for inputs in (town(), backward))
    )


def test_roads_that_serve_nobody_and_a_far_farm_are_left_out():
    result = run(
        "tracemains",
        **town(
            STREETS=lines(*grid([(SIDE_M, 600), (5000, 600)], [(600, SIDE_M), (600, 4000)])),
            BUILDINGS=points(*houses(), ((4900, 620), {"id": "farm"})),
        ),
    )
    assert max(drawn(result).bounds) < SIDE_M + 1
    assert "farm" in column(result.findings, "feature")
    assert result["PEOPLE"] == pytest.approx((601 - result.codes["not_served"]) * 100 / 35)


def test_a_filter_and_areas_to_avoid_are_honoured():
    streets = lines(
        *((one, {"kind": "lane" if one[0] == (0, 600) else "street"}) for one in grid())
    )
    park = box(280, 280, 470, 470)
    result = run(
        "tracemains", **town(STREETS=streets), STREET_FILTER="kind <> 'lane'", AVOID=polygons(park)
    )
    assert not drawn(result).intersects(shapely.Polygon(park))
    assert drawn(result).intersection(shapely.box(0, 599.9, SIDE_M, 600.1)).length < 5
    assert "cannot be evaluated" in refusal("tracemains", **town(), STREET_FILTER="no_such = 1")
    assert "No street is left" in refusal(
        "tracemains", **town(), AVOID=polygons(box(-9, -9, 2000, 2000))
    )


@pytest.mark.parametrize(
    "tag", [{"bridge": "yes"}, {"tunnel": "yes"}, {"highway": "primary", "layer": "1"}]
)
def test_bridges_and_tunnels_make_no_junction(tag):
    def traced(values):
        streets = lines(
            [(0, 0), (800, 0), (800, 400), (400, 400)], ([(400, 400), (400, -800)], values)
        )
        return run(
            "tracemains", STREETS=streets, BUILDINGS=points((400, -790)), SOURCES=points((0, 0))
        )

    assert traced({})["LENGTH_M"] < 1200 < 2500 < traced(tag)["LENGTH_M"]
    assert traced(tag).node_at(400, 0)["shape"].distance(shapely.Point(400, 0)) > 1


def test_existing_pipes_are_kept_and_not_doubled():
    old = lines(([(0, 303), (SIDE_M, 303)], {"dn_mm": 400, "locked": 1, "year": 1975}))
    result = run("tracemains", **town(), PIPES=old)
    kept = [one for one in result.pipes.values() if one["year"] == 1975]
    assert sum(column(kept, "length_m")) == pytest.approx(SIDE_M) and all(
        column(result.pipes, "fed")
    )
    beside = drawn(result).intersection(shapely.box(0, 299, SIDE_M, 301))
    assert beside.length < 60 and result["LENGTH_M"] < run("tracemains", **town())["LENGTH_M"]


def test_people_come_from_buildings():
    buildings = polygons(
        (box(0, 0, 10, 7), {}),
        (box(20, 0, 30, 7), {"building:levels": "5"}),
        (box(500, 0, 510, 7), {"people": 8}),
    )
    result = run("quarters", BUILDINGS=buildings)
    made = rows(result["OUTPUT_QUARTERS"])
    assert [(one["people"], one["storeys"]) for one in made] == [pytest.approx((12, 5)), (8, 1)]
    shared = rows(run("quarters", BUILDINGS=buildings, TOTAL_PEOPLE=68)["OUTPUT_QUARTERS"])
    assert column(shared, "people") == pytest.approx([60, 8])
    assert (
        len(
            rows(
                run("quarters", BUILDINGS=buildings, STREETS=lines([(15, -99), (15, 99)]))[
                    "OUTPUT_QUARTERS"
                ]
            )
        )
        == 3
    )
    assert run("quarters", QUARTERS=result["OUTPUT_QUARTERS"])["PEOPLE"] == pytest.approx(20)
    pipes = {
        "PIPES": lines([(0, -9), (510, -9)]),
        "NODES": points(*(((x, -9), {"elev_set": 9}) for x in (0, 510))),
    }
    water = run("designwater", **pipes, SOURCES=points((0, -9)), BUILDINGS=buildings)
    sewer = run("designsewer", **pipes, OUTFALLS=points((0, -9)), BUILDINGS=buildings)
    assert (water["PEOPLE"], sewer["MEAN_LS"]) == pytest.approx((20, 1.05 * 20 * 250 / 86400))


def ground(folder, heights):
    x, y = np.meshgrid(np.arange(-90, 1300, 20), np.arange(1290, -100, -20))
    return raster(folder / "dem.tif", heights(x, y), (-100, 20, 0, 1300, 0, -20))


def sewers(dem, **more):
    traced = run(
        "tracesewers",
        STREETS=lines(*grid()),
        BUILDINGS=points(*houses(count=3000)),
        DEM=dem,
        **more,
    )
    return traced, run("designsewer", **traced.network, QUARTERS=traced["OUTPUT_QUARTERS"], DEM=dem)


def test_sewers_go_round_a_hill_to_a_suggested_outfall(tmp_path):
    def heights(x, y):
        return 100 + 0.012 * (x + y) + 14 * np.exp(-((x - 450) ** 2 + (y - 450) ** 2) / 200**2)

    dem = ground(tmp_path, heights)
    (traced, designed), (_, shortest) = sewers(dem), sewers(dem, TRACING=1, OUTFALLS=points((0, 0)))
    (outfall,) = [one for one in traced.nodes.values() if one["kind"] == "outfall"]
    assert outfall["shape"].distance(shapely.Point(0, 0)) < 50 and traced.codes == {
        "outfall_suggested": 1
    }
    assert len(traced.pipes) == len(traced.nodes) - 1 and traced["SERVED_PERCENT"] == 100
    assert (designed["LIFTS"], designed["PASSES"]) == (0, 1) and not designed.findings
    assert designed["COST"] < 0.9 * shortest["COST"]


def test_a_basin_behind_a_ridge_gets_one_station_and_a_main(tmp_path):
    dem = ground(tmp_path, lambda x, y: 130 - 0.04 * np.abs(x - 600) + 0.012 * y)
    traced, designed = sewers(dem, OUTFALLS=points((0, 0)))
    basins = {one["kind"]: one for one in rows(traced["OUTPUT_BASINS"])}
    assert basins["lift"]["people"] == pytest.approx(traced["PEOPLE"] / 2, rel=0.2)
    assert basins["lift"]["shape"].centroid.x > 600 > basins["outfall"]["shape"].centroid.x
    (station,) = rows(designed["OUTPUT_LIFTS"])
    assert station["shape"].distance(shapely.Point(SIDE_M, 0)) < 4 and station["main_m"] > 500
    assert designed["PASSES"] == 1 and "not known" in refusal("tracesewers", STREETS=lines(*grid()))
