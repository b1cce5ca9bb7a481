"""Disks that fail, files that are held, runs side by side, and inputs that are too large."""

import resource
import sqlite3
import sys
import time
from pathlib import Path

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis_host import algorithm

from support import (
    EXAMPLE,
    PEAK_ALONE,
    TOWN,
    assert_same,
    lines,
    points,
    refusal,
    rows,
    run,
)
from vodohin.engine.reading import features

TOWN_PLAN = {name: EXAMPLE[name] for name in ("PIPES", "SOURCES", "DEM")}


def contents(folder):
    return {one.name: one.read_bytes() for one in folder.iterdir()}


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_a_full_disk_keeps_the_earlier_result(suffix, tmp_path):
    path = tmp_path / f"pipes.{suffix}"
    run("preparenetwork", PIPES=lines([(0, 0), (9, 0)]), OUTPUT_PIPES=path)
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    many = lines(*([(n, 0), (n + 1, 0)] for n in range(1500)))
    resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, limits[1]))
    try:
        message = refusal("preparenetwork", PIPES=many, OUTPUT_PIPES=path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "OUTPUT_PIPES cannot be written" in message and contents(tmp_path) == before


def test_a_read_only_destination(tmp_path):
    (path := tmp_path / "pipes.gpkg").write_text("earlier")
    path.chmod(0o444)
    assert "not a writable file" in refusal("preparenetwork", **TOWN_PLAN, OUTPUT_PIPES=path)
    assert path.read_text() == "earlier"


def test_a_geopackage_that_another_program_holds(tmp_path):
    table = f"ogr:dbname='{tmp_path}/town.gpkg' table=\"pipes\" (geom)"
    earlier = rows(
        run("preparenetwork", PIPES=lines([(0, 0), (9, 0)]), OUTPUT_PIPES=table)["OUTPUT_PIPES"]
    )
    holder = sqlite3.connect(tmp_path / "town.gpkg", isolation_level=None)
    holder.execute("BEGIN IMMEDIATE")
    message = refusal(
        "preparenetwork", **TOWN_PLAN, OUTPUT_PIPES=table, OUTPUT_NODES=tmp_path / "nodes.gpkg"
    )
    holder.close()
    assert "OUTPUT_PIPES cannot be written" in message and not (tmp_path / "nodes.gpkg").exists()
    assert_same(earlier, rows(f"{tmp_path}/town.gpkg|layername=pipes"))


def test_a_file_that_cannot_be_replaced_puts_the_others_back(tmp_path, monkeypatch):
    """As on Windows, where a file that is open elsewhere cannot be moved."""
    files = {"OUTPUT_PIPES": tmp_path / "pipes.shp", "OUTPUT_NODES": tmp_path / "nodes.gpkg"}
    run("preparenetwork", PIPES=lines([(0, 0), (9, 0)]), **files)
    before, replace = contents(tmp_path), Path.replace

    def held(source, target):
        if source == files["OUTPUT_NODES"]:
            raise PermissionError(13, "The file is in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    assert "is in use" in refusal("preparenetwork", **TOWN_PLAN, **files)
    assert contents(tmp_path) == before


def test_paths_with_spaces_and_cyrillic(tmp_path):
    folder = tmp_path / "Курсовий проєкт (2026) #1"
    files = {"OUTPUT_PIPES": folder / "труби.gpkg", "OUTPUT_NODES": folder / "вузли мережі.shp"}
    result = run(
        "designwater", **EXAMPLE, **files, **PEAK_ALONE, REPORT=folder / "пояснювальна записка.html"
    )
    run("exportinp", **result.network, OUTPUT=folder / "модель.inp")
    assert len(run("importinp", INPUT=folder / "модель.inp").pipes) == len(result.pipes) + 1


def test_runs_side_by_side_do_not_disturb_each_other(tmp_path):
    sewers = {"PIPES": TOWN + "streets", "OUTFALLS": TOWN + "outfalls", "JOIN_CROSSINGS": True}
    sewers |= {name: EXAMPLE[name] for name in ("QUARTERS", "DEM")}
    jobs = [("designwater", EXAMPLE | {"LANGUAGE": n}) for n in (1, 2)] + [("designsewer", sewers)]

    def started(number):
        name, inputs = jobs[number % len(jobs)]
        files = {"OUTPUT_PIPES": f"{tmp_path}/{number}.gpkg", "REPORT": f"{tmp_path}/{number}.html"}
        kept = (algorithm(name), QgsProcessingContext(), QgsProcessingFeedback())
        task = QgsProcessingAlgRunnerTask(kept[0], inputs | files, *kept[1:])
        task.executed.connect(lambda ok, _: ended.append(ok))
        QgsApplication.taskManager().addTask(task)
        return kept, task

    def finish(numbers):
        running = [*map(started, numbers)]
        while len(ended) <= numbers[-1]:
            QgsApplication.processEvents()
            time.sleep(0.01)
        return running

    ended = []
    finish([0, 1, 2])
    for number in (3, 4, 5):
        finish([number])
        assert_same(*(rows(f"{tmp_path}/{n}.gpkg") for n in (number, number - 3)))
        assert len({(tmp_path / f"{n}.html").read_bytes() for n in (number, number - 3)}) == 1
    assert all(ended)


def test_too_large_an_input_is_refused_before_it_is_worked_on(monkeypatch):
    endless = lines(([(0, 0), (9, 0)], {"length_set": 2e7}))
    assert "20000 km" in refusal("designsewer", PIPES=endless, OUTFALLS=points((0, 0)))
    monkeypatch.setattr(features, "MOST_OF_OTHERS", 5)
    assert "pipes layer has 8 features" in refusal("designwater", **EXAMPLE)


def test_without_jinja2_only_the_note_is_refused(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "jinja2", None)
    assert "python3-jinja2" in refusal("designwater", **EXAMPLE, REPORT=tmp_path / "note.html")
    assert run("designwater", **EXAMPLE)["SOURCE_HEAD_M"] > 0
