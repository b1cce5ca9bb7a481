"""The Python package, installed into clean environments outside the checkout."""

import json
import os
import shutil
from pathlib import Path

import pytest
import shapely
from installing import call, installed
from seeded_models import seeded_model

from support import EXAMPLE, TOWN, assert_same, column, rows, run

pytestmark = pytest.mark.slow

TOWN_FLAGS = [word for name, value in EXAMPLE.items() for word in (f"--{name.lower()}", value)]


def test_the_functions_give_the_plugins_results(programs, tmp_path):
    script = shutil.copy(Path(__file__).with_name("package_use.py"), tmp_path)
    found = json.loads(call(programs / "python", script, folder=tmp_path).stdout)
    town = {name: EXAMPLE[name] for name in ("QUARTERS", "DEM")}
    water = run("designwater", **EXAMPLE, MATERIAL=1)
    sewers = run(
        "designsewer", **run("tracesewers", STREETS=TOWN + "streets", **town).network, **town
    )
    for key, ours, value in (("water", water, "SOURCE_HEAD_M"), ("sewers", sewers, "COST")):
        *tables, number = found[key]
        assert number == pytest.approx(ours[value], rel=1e-6)
        for name, table in zip(("OUTPUT_PIPES", "OUTPUT_NODES"), tables, strict=True):
            theirs = [row | {"shape": shapely.from_wkt(row["shape"])} for row in table]
            assert_same(rows(ours[name]), theirs, skip=("auto", "made_with"))
    assert set(column(found["water"][0], "laid")) == {1975}
    assert found["loops"] == len(found["water"][0]) - len(found["water"][1]) + 1
    assert found["people"][0] == pytest.approx(found["people"][1], rel=1e-6)
    assert found["shares"] == sorted(found["shares"]) and found["shares"][-1] == pytest.approx(1)
    assert found["lifts"] == [1, 1]
    assert "джерел" in found["refusal"] and not found["qgis"]


def test_one_command_goes_from_the_streets_to_the_sheets(programs, tmp_path):
    words = [
        one for name in ("streets", "quarters", "sources") for one in (f"--{name}", TOWN + name)
    ]
    words += ["--dem", EXAMPLE["DEM"], "--folder", "out", "--json"]
    done = call(programs / "vodohin", "streetstosheets", *words, folder=tmp_path)
    assert json.loads(done.stdout)["drawings"]["PASSES"] == 1
    papers = {"sheets.pdf", "plan.dxf", "specification.xlsx", "water-note.html", "sewer-note.html"}
    papers |= {f"{one}-findings.gpkg" for one in ("water", "sewer", "sheets")}
    assert papers <= {one.name for one in (tmp_path / "out").iterdir()}


def test_the_command_and_its_exit_codes(programs, tmp_path):
    def vodohin(*words):
        return call(programs / "vodohin", *words, folder=tmp_path, check=False)

    outputs = ["--output-pipes", "p.gpkg", "--output-nodes", "n.shp", "--report", "note.html"]
    done = vodohin("designwater", *TOWN_FLAGS, *outputs, "--progress")
    assert done.returncode == 0 and "Fire: pass" in done.stdout and "100%" in done.stderr
    assert (tmp_path / "note.html").stat().st_size > 100_000
    network = {"PIPES": tmp_path / "p.gpkg", "NODES": tmp_path / "n.shp"}
    assert f"head {run('piezometry', **network)['SOURCE_HEAD_M']:.2f} m" in done.stdout

    flags = ["--pipes", "p.gpkg", "--nodes", "n.shp"]
    tables = ["--output-pipes", "p.csv", "--output-nodes", "n.xlsx"]
    assert vodohin("piezometry", *flags, *tables).returncode == 0
    again = vodohin("piezometry", "--pipes", "p.csv", "--nodes", "n.xlsx", "--json")
    assert f"head {json.loads(again.stdout)['SOURCE_HEAD_M']:.2f} m" in done.stdout
    failing = vodohin("checknight", *flags, "--max-free-m", "30", "--json")
    assert failing.returncode == 1 and json.loads(failing.stdout)["PASSES"] == 0
    assert vodohin("designwater", "--no-such-flag").returncode == 2
    for words in (
        ["--pipes", "absent.gpkg"],
        [*flags, "--output-pipes", "p.gpkg"],
        [*flags, "--tolerance", "-1"],
    ):
        refused = vodohin("preparenetwork", *words)
        assert refused.returncode == 3 and "Traceback" not in refused.stderr
    piped = call(
        "env",
        "PYTHONIOENCODING=cp1251",
        programs / "vodohin",
        "demand",
        "--quarters",
        EXAMPLE["QUARTERS"],
        folder=tmp_path,
    )
    assert " m3" in piped.stdout
    assert "--k-day" in vodohin("designwater", "--help").stdout


def test_a_git_url_installs_and_designs_the_town(example_design, tmp_path):
    command = installed(tmp_path, "git") / "vodohin"
    values = json.loads(call(command, "designwater", *TOWN_FLAGS, "--json", folder=tmp_path).stdout)
    assert values["SOURCE_HEAD_M"] == pytest.approx(example_design["SOURCE_HEAD_M"])


@pytest.mark.parametrize("group", ["design", "sewer", "later"])
def test_each_setting_changes_the_result_or_is_warned_of(group, programs, tmp_path):
    script = shutil.copy(Path(__file__).with_name("each_setting.py"), tmp_path)
    found = json.loads(
        call(programs / "python", script, group, folder=tmp_path).stdout.splitlines()[-1]
    )
    assert len(found["tried"]) > 40 and found["silent"] == []


def test_an_open_network_gives_the_numbers_of_a_full_run(programs, tmp_path):
    script = shutil.copy(Path(__file__).with_name("open_network.py"), tmp_path)
    models = [seeded_model(seed, tmp_path) for seed in (2, 9)]
    call(programs / "python", script, os.environ.get("VODOHIN_SEEDS", 1), *models, folder=tmp_path)


def test_what_a_solver_prints_from_c_stays_off_standard_output(programs, tmp_path):
    script = (
        "import ctypes; from scipy import optimize\n"
        "from vodohin.engine.base.integer_programs import milp\n"
        "optimize.milp = lambda: ctypes.CDLL(None).puts(b'from C')\n"
        "print('before'); milp(); print('after')"
    )
    done = call(programs / "python", "-c", script, folder=tmp_path)
    assert (done.stdout, done.stderr) == ("before\nafter\n", "from C\n")
