"""Fittings, checked from the layers alone."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy import sparse
from scipy.sparse import csgraph
from seeded_towns import SeededTown

from support import along, chain, column, lines, points, raster, rows, run


class Cut:
    """The pipes, cut at every fitting. A piece is two ends, a length, a demand and its pipe."""

    def __init__(self, result):
        on_pipe, self.at, self.pieces = defaultdict(list), defaultdict(list), []
        for one in rows(result["OUTPUT_FITTINGS"]):
            on_pipe[one["pipe"]].append(one)
        numbers = {}
        for name, pipe in result.pipes.items():
            line = pipe["shape"]
            stops = {0.0: line.coords[0], round(line.length, 3): line.coords[-1]}
            stops = {
                at: numbers.setdefault(tuple(np.round(xy, 2)), len(numbers))
                for at, xy in stops.items()
            }
            for one in on_pipe[name]:
                at = round(line.project(one["shape"]), 3)
                stop = stops.setdefault(at, None)
                stops[at] = numbers.setdefault((name, at), len(numbers)) if stop is None else stop
                self.at[one["kind"]].append(stops[at])
            self.pieces += [
                (stops[a], stops[b], b - a, (pipe["path_ls"] or 0) * (b - a) / line.length, pipe)
                for a, b in pairwise(sorted(stops))
            ]
        self.count = len(numbers)
        (source,) = (one for one in result.nodes.values() if one["kind"] == "source")
        self.source = numbers[tuple(np.round(source["shape"].coords[0], 2))]

    def distances_m(self, starts, pieces):
        a, b, length_m = np.array([one[:3] for one in pieces]).T
        graph = sparse.csr_matrix((length_m, (a.astype(int), b.astype(int))), (self.count,) * 2)
        return csgraph.dijkstra(graph, False, starts, min_only=True)

    def sections(self):
        found, valves = [], set(self.at["valve"])
        for piece in self.pieces:
            ends = set(piece[:2]) - valves
            met = [one for one in found if one[0] & ends]
            found = [one for one in found if not one[0] & ends]
            found.append(
                (
                    ends.union(*(one[0] for one in met)),
                    [piece, *(it for one in met for it in one[1])],
                )
            )
        return found

    def cut_off_ls(self, shut):
        ids = set(map(id, shut))
        left = [one for one in self.pieces if id(one) not in ids]
        is_fed = np.isfinite(self.distances_m(self.source, left))
        return sum(one[3] for one in self.pieces if id(one) in ids or not is_fed[one[0]])


@pytest.mark.parametrize("seed", [10, 14, 18])
def test_a_seeded_towns_fittings_keep_the_spacing_and_the_sections(seed, tmp_path):
    town = SeededTown(seed, tmp_path)
    traced = run("tracemains", **town.plan, SOURCES=town.sources)
    design = run("designwater", **traced.network, **town.site)
    result = run("placefittings", **design.network, DEM=town.dem)
    cut, limit_ls = Cut(result), 0.05 * design["PEAK_LS"]
    reach_m = cut.distances_m(cut.at["hydrant"], cut.pieces)
    served = [one for one in cut.pieces if one[4]["sides"] and one[4]["dn_mm"] >= 100]
    assert max(reach_m[a] + reach_m[b] + length_m for a, b, length_m, *_ in served) <= 150.01
    assert len(cut.at["hydrant"]) < sum(one[2] for one in served) / 90
    for ends, pieces in cut.sections():
        assert sum(one in ends for one in cut.at["hydrant"]) <= 5
        assert sum(one[3] for one in pieces) <= limit_ls
        is_a_chamber = max(one[2] for one in pieces) < 2  # with a valve on every pipe
        if cut.cut_off_ls(pieces) > limit_ls and not is_a_chamber:
            # No valve helps a sole feed.
            assert max(cut.cut_off_ls([one]) for one in pieces) > 0.7 * limit_ls
        if sum(one[2] for one in pieces) >= 10:
            assert sum(one in ends for one in cut.at["washout"]) == 1
    assert min(column(rows(result["OUTPUT_FITTINGS"]), "depth_m")) >= 1.5
    checked = run("checkwater", **result.network, DEM=town.dem)
    assert checked.verdicts["Fire"] == result.verdicts["Fire"] == "pass"


@pytest.fixture
def over_a_hill(tmp_path):
    """A main of 600 m, with a top at 205 m and a dip at 405 m."""
    x = np.arange(-100, 700, 10) + 5.0
    ground = np.interp(x, (-95, 205, 405, 695), (97, 106, 96, 101))
    dem = raster(tmp_path / "dem.tif", np.tile(ground, (20, 1)), (-100, 10, 0, 100, 0, -10))
    design = run("designwater", PIPES=chain(0, 600), SOURCES=along(0), TOTAL_LS=10, DEM=dem)
    return design.network | {"DEM": dem}


def places(result, kind):
    return [one["shape"].x for one in rows(result["OUTPUT_FITTINGS"]) if one["kind"] == kind]


def test_an_air_valve_stands_on_the_top_and_a_washout_in_the_dip(over_a_hill):
    result = run("placefittings", **over_a_hill, FROST_M=1.4)
    assert any(abs(x - 205) <= 5 for x in places(result, "air_valve"))
    assert any(abs(x - 405) <= 5 for x in places(result, "washout"))
    depths_m = column(rows(result["OUTPUT_FITTINGS"]), "depth_m")
    assert min(depths_m) >= 1.9 and max(depths_m) < 2.4


def test_the_users_own_fittings_stay_and_a_second_run_changes_nothing(over_a_hill):
    own = {"VALVES": along(333, id="З-1"), "HYDRANTS": along(20, id="ПГ-7")}
    first = run("placefittings", **over_a_hill, **own)
    found = first.by_id("OUTPUT_FITTINGS")
    assert [found[name]["shape"].x for name in ("З-1", "ПГ-7")] == approx([333, 20], abs=0.01)
    again = run("placefittings", **first.network, DEM=over_a_hill["DEM"])
    assert again.by_id("OUTPUT_FITTINGS").keys() == found.keys()
    assert places(again, "valve") == approx(places(first, "valve"), abs=0.01)


@pytest.mark.parametrize("end_y", [30, 900])
def test_a_valve_where_two_pipes_cross_stays_on_its_own(end_y):
    """A main of two lines has a valve 1.5 m from each end. Another pipe passes over the first."""
    twin = [(0, 0), (400, 0)], {"id": "twin", "parallel": 2}
    over = [(0, 0), (-20, -20), (1.5, -20), (1.5, end_y)], {"id": "over", "parallel": 1}
    ends = (((0, 0), {"kind": "source"}), ((400, 0), {}), ((1.5, end_y), {}))
    nodes = points(*((xy, {"elev_m": 100, **more}) for xy, more in ends))
    design = run("designwater", PIPES=lines(twin, over), NODES=nodes, TOTAL_LS=10)
    placed = run("placefittings", **design.network)
    is_there = shapely.Point(1.5, 0).buffer(0.01).contains
    (valve,) = (it for it in rows(placed["OUTPUT_FITTINGS"]) if is_there(it["shape"]))
    assert (valve["kind"], valve["pipe"]) == ("valve", "twin")
    checked = run("checkwater", **placed.network)
    segments = column(rows(checked["OUTPUT_SEGMENTS"]), "shape")

    def segment_at(x, y):
        return np.argmin(shapely.distance(shapely.Point(x, y), segments))

    assert segment_at(1, 0) != segment_at(2, 0)
    assert segment_at(1.5, -0.5) == segment_at(1.5, 0.5)
    assert "fittings_moved" not in checked.codes


def test_a_main_dips_under_a_utility_at_its_own_depth(over_a_hill):
    gas = lines(([(100, -20), (100, 20)], {"kind": "gas_low", "depth_m": 1.8, "dn_mm": 200}))
    result = run("placefittings", **over_a_hill, UTILITIES=gas, FROST_M=1.0)
    (crossing,) = rows(result["OUTPUT_CROSSINGS"])
    (pipe,) = result.pipes.values()
    assert crossing["other_m"] == approx(97 + 9 * 195 / 300 - 1.8, abs=0.01)
    assert crossing["other_m"] - crossing["under_m"] - pipe["dn_mm"] / 1000 >= 0.2 - 1e-6
    assert min(abs(one["shape"].x - 100) for one in rows(result["OUTPUT_FITTINGS"])) >= 2.4


def main_by_a_sewer(aside_m, **columns):
    """A main of 315 mm needs 3 m of clear ground between it and a sewer."""
    ends = points(((0, 0), {"elev_m": 103}), ((300, 0), {"elev_m": 100, "kind": "outfall"}))
    sewer = run("designsewer", PIPES=lines(([(0, 0), (300, 0)], {"own_ls": 5})), NODES=ends)
    way, size = [(-50, 40), (0, aside_m), (300, aside_m), (350, 40)], {"dn_mm": 315, "locked": 1}
    nodes = points(((-50, 40), {"elev_m": 103, "kind": "source"}), ((350, 40), {"elev_m": 100}))
    water = run("designwater", PIPES=lines((way, size | columns)), NODES=nodes, TOTAL_LS=10)
    beside = {f"SEWER_{name}": one for name, one in sewer.network.items()}
    return run("placefittings", **water.network, **beside), beside


def test_a_traced_main_gives_way_to_a_sewer_and_then_stays():
    result, beside = main_by_a_sewer(2.0, traced_as="main")
    (pipe,) = result.pipes.values()
    apart_m = pipe["shape"].distance(shapely.LineString([(0, 0), (300, 0)]))
    assert 3 + (0.315 + 0.2) / 2 <= apart_m < 3.5
    assert pipe["length_m"] == approx(pipe["shape"].length, rel=2e-3)
    assert "main_moved" in result.codes and "too_near" not in result.codes
    again = run("placefittings", **result.network, **beside)
    assert again.pipes[pipe["id"]]["shape"].equals_exact(pipe["shape"], 1e-3)


def test_a_main_that_the_user_drew_is_only_reported():
    result, _ = main_by_a_sewer(2.0)
    (pipe,) = result.pipes.values()
    assert pipe["shape"].bounds[1] == approx(2.0) and "too_near" in result.codes
    assert result["PASSES"] == 0


def test_homes_far_from_the_main_get_hydrants_that_reach_them(over_a_hill):
    homes = points(*(((x, 148), {}) for x in (35, 180, 330, 480)), ((300, 400), {"id": "far"}))
    result = run("placefittings", **over_a_hill, BUILDINGS=homes)
    hydrants_x = np.array(places(result, "hydrant"))
    assert all(np.hypot(hydrants_x - x, 148).min() <= 150 for x in (35, 180, 330, 480))
    assert column(rows(result["OUTPUT_UNREACHED"]), "id") == ["far"]
