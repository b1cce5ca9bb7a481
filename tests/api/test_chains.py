"""Random settings and random chains of steps, through both hosts and through files."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from installing import CLEAN
from qgis.core import QgsVectorFileWriter
from qgis_host import algorithm
from random_towns import RandomTown

from support import Result, assert_same, lines, points, polygons, rows, run

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ.get("VODOHIN_SEEDS", 3)))
ORIGIN, CRS = np.array([500_000, 5_500_000]), "EPSG:32636"
WATER = {
    **{"DENSITY": (120, 320), "NORM": (140, 330), "STOREYS": [2, 3, 9], "TOTAL_LS": (70, 160)},
    **{"K_DAY": (1.05, 1.5), "ALPHA_MAX": (1.1, 1.5), "ALPHA_MIN": (0.3, 0.7), "DESIGN_FLOW": [1]},
    **{"UNACCOUNTED_SHARE": (0, 0.2), "WATERED_SHARE": (0, 0.5), "HOT_SHOP_L": (20, 90)},
    **{"ALLOCATION": [1], "FRONTAGE_M": (30, 90), "SIZING": [1, 2], "ECONOMIC_FACTOR": (0.4, 2)},
    **{"MIN_DN_MM": [125, 150], "LINK_RATIO": (0.2, 0.8), "MATERIAL": [1, 3, 4], "LAW": [3, 4]},
    **{"LOSS_FACTOR": (1, 1.2), "MAX_V_MS": (1.6, 3), "METHOD": [1, 2], "PRICE_KWH": (0.1, 0.6)},
    **{"FIRES": [1, 3], "FIRE_EACH_LS": (8, 35), "INDOOR_JETS_LS": (2, 8), "FIRE_FREE_M": (4, 14)},
    **{"FIRE_SYSTEM": [1], "FIRE_PUMP_M": (3, 12), "FAILURE_SHARE": (0.5, 1), "KEEP_SIZES": [True]},
    **{"FAILURE_FREE_M": (5, 16), "MOST_CUT_PERCENT": (8, 100), "NIGHT_SHARE": (0.05, 0.4)},
    **{"FIRST_STOREY_M": (8, 16), "PER_STOREY_M": (3, 5), "MAX_FREE_M": (40, 70)},
    **{"CHECK_FIRE": [False], "CHECK_FAILURES": [False], "CHECK_NIGHT": [False]},
}
SEWER = {
    **{"DENSITY": (120, 320), "NORM": (140, 330), "SEWER_UNACCOUNTED": (0, 0.3), "DRAINAGE": [1]},
    **{"HOT_SHOP_L": (20, 90), "LAYING": [1], "SEWER_MATERIAL": [4, 5], "SEWER_LAW": [1, 2]},
    **{"FROST_M": (0.8, 2), "MIN_COVER_M": (0.5, 1.2), "JUSTIFIED_SLOPES": [True]},
    **{
        "KEPT_V_MS": (0, 1.5),
        "DIG_PRICE": (10, 80),
        "MAIN_V_MS": (1, 2),
        "YARD_DEPTH_M": (0.6, 1.5),
    },
}
NEED_QUARTERS = {"ALLOCATION", "FRONTAGE_M", "DRAINAGE"}
CHAIN = ("preparenetwork", "allocatedemand", "sizepipes", "balance", "piezometry", "enlargepipes")
# None of these is for sizes, draws or required heads.
LOOKS = (
    "preparenetwork",
    "allocatedemand",
    "balance",
    "piezometry",
    "checkfire",
    "checkfailures",
    "checknight",
    "energy",
    "pumps",
    "report",
)
DESIGN_COLUMNS = {
    "OUTPUT_PIPES": "id material dn_mm inner_mm law loss_k locked sized_by path_ls sides dn_stated",
    "OUTPUT_NODES": "id kind elev_m storeys demand_ls large_ls residents fire_ls req_set head_set",
}


@pytest.fixture(scope="module")
def worker(programs):
    words = [programs / "python", "-I", Path(__file__).with_name("package_worker.py")]
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=pipe, stdout=pipe, text=True, env=CLEAN) as process:
        yield process


class Hosts:
    """Each step runs in QGIS or in the package, by chance, and writes files of a chance format."""

    def __init__(self, seed, worker, folder):
        self.random, self._worker, self._folder, self._count = (
            np.random.default_rng(seed),
            worker,
            folder,
            0,
        )

    def path(self, suffix):
        self._count += 1
        return str(self._folder / f"{self._count}.{suffix}")

    def saved(self, layer):
        QgsVectorFileWriter.writeAsVectorFormat(
            layer, path := self.path("gpkg"), "utf-8", layer.crs()
        )
        return path

    def __call__(self, step, **arguments):
        suffix = self.random.choice(["gpkg", "geojson", "shp"])
        files = {"OUTPUT_PIPES": self.path(suffix), "OUTPUT_NODES": self.path(suffix)}
        if self.random.random() < 0.5:
            instance = algorithm(step)
            others = [one.name() for one in instance.destinationParameterDefinitions()]
            return run(step, **dict.fromkeys(others) | files | arguments)
        print(json.dumps([step, arguments | files]), file=self._worker.stdin, flush=True)
        values = json.loads(self._worker.stdout.readline())
        assert "ERROR" not in values, (step, values)
        return Result(values | files)

    def settings(self, ranges, count):
        def value(one):
            if isinstance(one, list):
                return one[self.random.integers(len(one))]
            return round(self.random.uniform(*one), 2)

        return {
            str(name): value(ranges[name])
            for name in self.random.choice(list(ranges), count, False)
        }

    def plan(self, root):
        town = RandomTown(int(self.random.integers(1000)), side=4, parallel=0)
        town.pipes[0][1]["dn_mm"] = 200
        town.nodes[town.source][1]["kind"] = root
        shops = {"hot_1": 200, "cold_2": 300, "day_m3": 150, "fire_ls": 15}
        layers = {
            "PIPES": lines(*((list(xy + ORIGIN), one) for xy, one in town.pipes), crs=CRS),
            "NODES": points(*((xy + ORIGIN, one) for xy, one in town.nodes), crs=CRS),
            "QUARTERS": polygons(*(list(xy + ORIGIN) for xy, _ in town.quarters), crs=CRS),
            "CONSUMERS": points((ORIGIN + self.random.uniform(0, 700, 2), shops), crs=CRS),
        }
        return {name: self.saved(layer) for name, layer in layers.items()}


def offered(step, settings):
    one = algorithm(step)
    return {name: value for name, value in settings.items() if one.parameterDefinition(name)}


def cells(result, name, columns=None):
    """By id, since a file may number its features."""
    found = sorted(rows(result[name]), key=lambda row: row["id"])
    left_out = {"auto", "made_with", "fid", "fid_1", "shape", "room_m", "relief"}
    kept = columns.split() if columns else found[0].keys() - left_out
    return [{key: row[key] for key in kept if not key.startswith("fid")} for row in found]


def assert_alike(one, other, columns=None):
    for name in DESIGN_COLUMNS:
        wanted = columns and columns[name]
        assert_same(cells(one, name, wanted), cells(other, name, wanted))
    assert one["PASSES"] == other["PASSES"]
    for case in one.verdicts:
        assert one.line(case) == other.line(case)


def stored_settings(result):
    entries = rows(result["OUTPUT_NODES"])[0]["made_with"].partition(";end")[0].split(";")[1:]
    return {entry for entry in entries if not entry.startswith("STEPS")}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_water_design_is_the_same_however_it_is_reached(seed, worker, tmp_path):
    hosts = Hosts(seed, worker, tmp_path)
    plan, settings, random = hosts.plan("source"), hosts.settings(WATER, 8), hosts.random
    whole = hosts("designwater", **plan, **settings)

    again = hosts("designwater", **whole.network)
    assert_alike(whole, again)
    assert whole["SUMMARY"].splitlines()[:-1] == again["SUMMARY"].splitlines()[:-1]

    # A check tries its own case even if that is turned off, so only the others must agree.
    result = whole
    for step in map(str, random.choice(LOOKS, 4)):
        result = hosts(step, **result.network)
        for name, columns in DESIGN_COLUMNS.items():
            assert_same(cells(whole, name, columns), cells(result, name, columns))
        assert stored_settings(result) == stored_settings(whole)
        for case, word in whole.verdicts.items():
            assert word == "not checked" or result.line(case) == whole.line(case), step
    assert_alike(whole, hosts("designwater", **result.network))

    late = {name: one for name, one in settings.items() if random.random() < 0.6}
    result = hosts(
        "designwater", **plan, **{name: settings[name] for name in settings.keys() - late}
    )
    for step in map(str, random.choice([*LOOKS, "sizepipes", "enlargepipes"], 2)):
        now = {name: late.pop(name) for name in offered(step, late).keys() - NEED_QUARTERS}
        result = hosts(step, **result.network, **now)
    quarters = {"QUARTERS": plan["QUARTERS"]} if NEED_QUARTERS & late.keys() else {}
    assert_alike(whole, hosts("designwater", **result.network, **late, **quarters))

    result = Result(OUTPUT_PIPES=plan["PIPES"], OUTPUT_NODES=plan["NODES"])
    for step in CHAIN:
        result = hosts(step, **offered(step, plan | settings) | result.network)
    assert_alike(whole, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sewer_is_the_same_however_it_is_reached(seed, worker, tmp_path):
    hosts = Hosts(seed, worker, tmp_path)
    plan, settings = hosts.plan("outfall"), hosts.settings(SEWER, 5)
    whole = hosts("designsewer", **plan, **settings)
    assert_alike(whole, hosts("designsewer", **whole.network))
    flows = hosts("sewerflows", **whole.network)
    assert stored_settings(flows) == stored_settings(whole)
    assert_alike(whole, hosts("designsewer", **flows.network))

    early = {name: one for name, one in settings.items() if name in NEED_QUARTERS}
    first = hosts("sewerflows", **plan, **early)
    assert_alike(whole, hosts("designsewer", **first.network, **settings))
