from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx

from support import along, chain, column, lines, points, raster, run

HOMES = [((x, 15), {"people": 20}) for x in range(10, 1200, 20)]


@pytest.fixture
def dem(tmp_path):
    """It falls to the west by 1 in 100."""
    x = np.arange(-200, 1400, 10) + 5.0
    return raster(
        tmp_path / "dem.tif", np.tile(100 + 0.01 * x, (120, 1)), (-200, 10, 0, 900, 0, -10)
    )


def new_lines(result):
    return [one["shape"] for one in result.pipes.values() if not one["existing"]]


def over_old_m(result):
    """The length of new pipe that runs beside an old one, less what it takes to get away."""
    old = shapely.union_all([one["shape"] for one in result.pipes.values() if one["existing"]])
    return max(one.intersection(old.buffer(8)).length for one in new_lines(result)) - 2 * 8


@pytest.mark.parametrize("aside_m", [0, 0.7, 5])
@pytest.mark.parametrize("distribution", [False, True])
def test_new_mains_continue_the_old_one(aside_m, distribution, dem):
    old = lines(
        ([(0, aside_m), (600, aside_m)], {"id": "old", "dn_mm": 80, "material": "cast_iron"})
    )
    given = {
        "STREETS": chain(0, 1200),
        "BUILDINGS": points(*HOMES),
        "DEM": dem,
        "SOURCES": along(0),
    }
    traced = run("tracemains", **given, PIPES=old, DISTRIBUTION=distribution)
    assert traced.pipes["old"]["length_m"] == approx(600) and all(column(traced.pipes, "fed"))
    assert min(one.bounds[0] for one in new_lines(traced)) == approx(600, abs=0.01)
    result = run("designwater", **traced.network, QUARTERS=traced["OUTPUT_QUARTERS"])
    assert result.pipes["old"]["dn_mm"] == 80


def grid():
    ways = [[(x, 0), (x, 600)] for x in (0, 300, 600, 900)] + [
        [(0, y), (900, y)] for y in (0, 300, 600)
    ]
    homes = [
        ((x + dx, y + 12), {"people": 30})
        for x in (0, 300, 600)
        for dx in range(40, 300, 40)
        for y in (0, 300, 600)
    ]
    return {"STREETS": lines(*ways), "BUILDINGS": points(*homes)}


@pytest.mark.parametrize("seed", range(4))
def test_no_main_is_laid_in_a_street_that_has_one(seed, dem):
    dx, dy = np.random.default_rng(seed).uniform(-6, 6, 2)
    corners = [(dx, dy), (600 + dx, dy), (600 + dx, 300 + dy), (dx, 300 + dy), (dx, dy)]
    old = lines(*(([a, b], {"dn_mm": 160}) for a, b in pairwise(corners)))
    source = points((corners[0], {"head_set": 150}))
    traced = run("tracemains", **grid(), DEM=dem, PIPES=old, NODES=source, DISTRIBUTION=True)
    kept = [one["shape"] for one in traced.pipes.values() if one["existing"]]
    assert shapely.union_all(kept).hausdorff_distance(shapely.LineString(corners)) < 1e-4
    assert all(column(traced.pipes, "fed")) and over_old_m(traced) < 5
    assert not {"crossing", "near_miss"} & set(traced.codes)


@pytest.mark.parametrize("aside_m", [0, 4])
def test_new_sewers_run_into_the_old_ones_manholes(aside_m, dem):
    old = lines(
        *(
            (
                [(x + 100, aside_m), (x, aside_m)],
                {
                    "id": f"old{x}",
                    "dn_mm": 300,
                    "inv_up_m": 97 + x / 100 + 1,
                    "inv_dn_m": 97 + x / 100,
                },
            )
            for x in range(0, 600, 100)
        )
    )
    traced = run("tracesewers", **grid(), DEM=dem, PIPES=old, OUTFALLS=points((0, aside_m)))
    result = run("designsewer", **traced.network, QUARTERS=traced["OUTPUT_QUARTERS"], DEM=dem)
    kept = {name: one for name, one in result.pipes.items() if one["existing"]}
    assert {name: one["inv_dn_m"] for name, one in kept.items()} == {
        f"old{x}": 97 + x / 100 for x in range(0, 600, 100)
    }
    assert all(column(result.pipes, "fed")) and over_old_m(traced) < 5 and result["PASSES"] == 1
