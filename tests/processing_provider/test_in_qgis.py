"""The plugin inside the real qgis_process."""

import json
import re
import subprocess

import pytest
from pytest import approx
from qgis.core import (
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QImage
from qgis_host import qgis_process
from swmm_judge import assert_swmm_agrees

from support import (
    COURSE,
    ROOT,
    Result,
    column,
    outside_data,
    rows,
    run,
    sant_boi_sewers,
    verdicts_in,
)


@pytest.mark.slow
def test_the_readme_command_designs_the_example_town(tmp_path):
    done = subprocess.run(
        ["bash", ROOT / "scripts" / "example.sh", tmp_path],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    last = dict(re.findall(r"^([\w' ]+): (pass|FAIL)", done.stdout, re.MULTILINE))
    cases = ("Peak hour", "Fire", "Burst pipe", "Night", "The norm's rules")
    assert last == dict.fromkeys(cases, "pass")
    for name in ("water/findings.gpkg", "sheets-findings.gpkg"):
        found = QgsVectorLayer(str(tmp_path / name))
        assert found.isValid() and {one["severity"] for one in found.getFeatures()} <= {"remark"}
    assert QImage(str(tmp_path / "water" / "map.png")).width() > 1000
    assert QgsVectorLayer(str(tmp_path / "water" / "pipes.gpkg")).labelsEnabled()
    papers = ("sheets.pdf", "plan.dxf", "specification.xlsx", "water/note.html", "sewers/note.html")
    assert all((tmp_path / one).stat().st_size > 10_000 for one in papers)


@pytest.mark.parametrize("terrain", ["DEM={}/dem.tif", "CONTOURS={}/contours_2m.gpkg"])
@pytest.mark.slow
def test_sant_boi_with_nothing_else_set(terrain, tmp_path):
    town = outside_data("towns/sant_boi")
    done = qgis_process(
        tmp_path,
        *("run", "vodohin:designwater", "--json", "--"),
        f"PIPES={town}/sant_boi.gpkg|layername=water_pipes",
        f"QUARTERS={town}/sant_boi.gpkg|layername=plots",
        f"SOURCES={town}/sources.geojson",
        terrain.format(town),
        f"OUTPUT_NODES={tmp_path}/nodes.gpkg",
    )
    assert done.returncode == 0, done.stderr
    results, nodes = json.loads(done.stdout)["results"], rows(tmp_path / "nodes.gpkg")
    assert results["PEOPLE"] == approx(200 * 28.82, rel=0.002)
    assert sum(column(nodes, "demand_ls")) == approx(results["PEAK_LS"])
    assert sum(column(nodes, "dictating")) == 2
    assert min(column(nodes, "excess_m")) == approx(0, abs=1e-6)


def test_a_missing_package_is_named_and_the_plugin_still_loads(tmp_path):
    (tmp_path / "shapely.py").write_text("__version__ = '1.8.5'")
    done = qgis_process(tmp_path, "list", PYTHONPATH=str(tmp_path))
    assert done.returncode == 0
    assert "shapely>=2.0" in done.stderr and "pip install" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_sant_boi_through_qgis_process_and_swmm(tmp_path):
    files = {name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT_PIPES", "OUTPUT_NODES")}
    given = [f"{name}={value}" for name, value in (sant_boi_sewers() | files).items()]
    done = qgis_process(tmp_path, "run", "vodohin:designsewer", "--json", "--", *given)
    assert json.loads(done.stdout[done.stdout.index("{") :])["results"]["PASSES"] == 1
    designed = Result(files)
    run("exportswmm", **designed.network, OUTPUT=tmp_path / "town.inp")
    assert_swmm_agrees(tmp_path / "town.inp", designed.pipes)


def test_switches_through_qgis_process(tmp_path):
    given = [f"{name}={value}" for name, value in COURSE.items()]
    words = ("CHECK_FIRE=false", "CHECK_FAILURES=0", "CHECK_NIGHT=true")
    done = qgis_process(tmp_path, "run", "vodohin:designwater", "--json", "--", *given, *words)
    found = verdicts_in(json.loads(done.stdout)["results"]["SUMMARY"])
    assert list(found.values()) == ["pass", "not checked", "not checked", "pass"]
