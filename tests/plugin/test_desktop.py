"""The plugin's ZIP, and a newcomer's walk through it in a real QGIS window."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from qgis_host import qgis_environment

from support import ROOT, outside_data
from vodohin.scripts.build_plugin import build

LANGUAGES = ("en_US", "uk")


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


def walk(language, package, folder, **more):
    """The walk makes its own checks as it goes, and reports the first that fails."""
    environment = qgis_environment(folder) | more
    environment |= {"QT_QPA_PLATFORM": "xcb", "WALK_FOLDER": str(folder), "WALK_ZIP": str(package)}
    environment["WALK_MODEL"] = str(ROOT / "tests" / "stored" / "format_1.model3")
    environment["WALK_CODE"] = str(Path(__file__).parent)
    del environment["QGIS_PLUGINPATH"]
    program, code = shutil.which("qgis.bin") or "qgis", Path(__file__).with_name("desktop_walk.py")
    options = ["--nologo", "--noversioncheck", "--lang", language, "--code", code]
    screen = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1366x768x24",
        "timeout",
        os.environ.get("WALK_SECONDS", "700"),
    ]
    done = subprocess.run([*screen, program, *options], env=environment, check=False)
    if not (folder / "report.json").exists():
        shots = sorted(one.name for one in folder.glob("[0-9]*.png"))
        stacks = "".join(one.read_text() for one in folder.glob("stacks.txt"))
        pytest.fail(f"QGIS ended with {done.returncode} after {shots[-1:]}\n{stacks}")
    seen = json.loads((folder / "report.json").read_text())
    assert seen.get("error") is None, seen["error"]
    return seen


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.slow
def test_a_newcomers_walk(language, package, tmp_path):
    seen = walk(language, package, tmp_path)
    assert (seen["unset"], seen["set"]) == ([True] * 3, [0, 0, 10])
    assert seen["edited_model"] == ["FIRES_TOO", 0, 1, 1.3, True] and seen["batch"] == [True, True]
    assert (seen["unloaded"], seen["reloaded"]) == ([False, False, 0], [True, True, 1])


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.slow
def test_swellendam_is_mended_by_the_findings_buttons(language, package, tmp_path):
    town = str(outside_data("towns/swellendam"))
    assert walk(language, package, tmp_path, WALK_TOWN=town)["mended"] == ["pass"] * 4
