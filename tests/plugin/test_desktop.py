"""The plugin's ZIP, and a newcomer's walk through it in a real QGIS window."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from qgis.core import QgsProject
from qgis_host import qgis_environment

from support import ROOT
from vodohin.plugin.stored import NewerFormatError, read_stored, write_stored
from vodohin.scripts.build_plugin import build

WORDS = {
    "en_US": (
        "Water mains",
        "Peak hour: pass",
        "Laid out",
        "Size, mm",
        "No source",
        "Choose a layer",
    ),
    "uk": ("Водопров", "✔", "км", "мм", "джерел", "шар"),
}


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    return build(tmp_path_factory.mktemp("zip"))


def test_the_zip_is_fit_for_the_plugin_repository(package, tmp_path):
    with zipfile.ZipFile(package) as archive:
        names = archive.namelist()
        archive.extractall(tmp_path)
    assert {name.split("/")[0] for name in names} == {"vodohin"} and package.stat().st_size < 25e6
    assert {"vodohin/LICENSE", "vodohin/metadata.txt", "vodohin/i18n/uk.json"} <= set(names)
    assert not [
        name for name in names if name.endswith((".sh", ".pyc")) or "test" in name or "/." in name
    ]
    bandit = [sys.executable, "-m", "bandit", "-q", "-r", tmp_path]
    done = subprocess.run(bandit, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("language", WORDS)
@pytest.mark.slow
def test_a_newcomers_walk(language, package, tmp_path):
    environment = qgis_environment(tmp_path) | {
        "QT_QPA_PLATFORM": "xcb",
        "WALK_FOLDER": str(tmp_path),
    }
    environment["WALK_ZIP"] = str(package)
    environment["WALK_MODEL"] = str(ROOT / "tests" / "stored" / "format_1.model3")
    del environment["QGIS_PLUGINPATH"]
    program = shutil.which("qgis.bin") or "qgis"
    options = [
        "--nologo",
        "--noversioncheck",
        "--lang",
        language,
        "--code",
        Path(__file__).with_name("desktop_walk.py"),
    ]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "timeout", "400"]
    subprocess.run([*screen, program, *options], env=environment, check=False)
    seen = json.loads((tmp_path / "report.json").read_text())
    assert seen.get("error") is None, seen["error"]

    mains, passes, laid_out, alias, no_source, no_layers = WORDS[language]
    assert no_layers in seen["with_no_layers"] and mains in seen["guessed"]["PIPES"]
    assert set(seen["guessed"]) == {
        "PIPES",
        "SOURCES",
        "STREETS",
        "QUARTERS",
        "CONSUMERS",
        "DEM",
        "CONTOURS",
    }
    assert passes in seen["summary"] and seen["summary"].count("✔") == 4
    assert seen["zoomed"] == pytest.approx([0, 2500], abs=1)
    line, is_left_shown = seen["live"]
    assert ("peak hour holds" in line or "година забезпечена" in line) and not is_left_shown
    assert seen["edited"] == [600, 1, "cast_iron", 0]
    assert {"QgsLayoutItemMap", "QgsLayoutItemLegend", "QgsLayoutItemScaleBar"} <= set(
        seen["layout"]
    )
    assert laid_out in seen["sewers"] and seen["sewers"].count("✔") == 1
    assert (seen["after_clearing"], seen["kept"], seen["material"]) == ({}, True, 1)
    new = seen["new"]
    assert (new["layers"], new["guessed"], new["snapping"], new["drop_down"]) == (
        10,
        7,
        True,
        "ValueMap",
    )
    assert alias in new["alias"] and no_source in new["refusal"]
    assert (seen["unset"], seen["set"]) == ([True] * 3, [0, 0, 10])
    assert seen["edited_model"] == ["FIRES_TOO", 0, 1, 1.3, True] and seen["cleared"] == "plastic"
    assert seen["batch"] == [True, True]
    assert (seen["unloaded"], seen["reloaded"]) == ([False, False, 0], [True, True, 1])


def test_the_docks_choices_in_format_1_open_whole_and_newer_ones_are_refused():
    project, text = (
        QgsProject(),
        (ROOT / "tests" / "stored" / "format_1_dock.json").read_text("utf-8"),
    )
    project.writeEntry("vodohin", "dock", text)
    stored = read_stored(project)
    assert stored.job == "sewers" and stored.of("water").settings == {"MATERIAL": 1, "NORM": 180.0}
    write_stored(project, stored)
    assert json.loads(project.readEntry("vodohin", "dock")[0]) == json.loads(text)
    project.writeEntry("vodohin", "dock", '{"format": 2}')
    with pytest.raises(NewerFormatError):
        read_stored(project)
