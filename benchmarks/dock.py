"""How soon the dock's map answers an edit, and how long it ever holds up the window."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from ..plugin import tasks
from ..plugin.bench import Bench
from ..plugin.jobs import WATER
from ..plugin.stored import Stored
from .city import write_city
from .support import print_table
from .towns import towns_in

MAP_PIXELS, EDITS = (660, 570), 15  # the map beside the dock on a screen of 1366 x 768


def run(data: Path) -> None:
    application = QgsApplication([], True)
    application.initQgis()
    with tempfile.TemporaryDirectory() as folder:
        if town := towns_in(data).get("Sant Boi"):
            print_table(
                "An edit of Sant Boi",
                _edits(_bench(folder, town.site | town.sources | (town.drawn or {}))),
            )
        city = write_city(Path(folder), 10_000)
        print_table(
            "The 10,000-pipe city", _stalls(_bench(folder, {"SOURCES": city.pop("POINTS"), **city}))
        )


def _bench(folder: str, sources: dict[str, Any]) -> Bench:
    project, stored = QgsProject.instance(), Stored()
    project.clear()
    project.setFileName(f"{folder}/town.qgz")
    for role, source in sources.items():
        layer = project.addMapLayer(
            (QgsRasterLayer if role == "DEM" else QgsVectorLayer)(str(source), role)
        )
        (stored.of(WATER.key).linked if role == "PIPES" else stored.layers)[role] = layer.id()
    return Bench(project, stored)


def _waited(act: Callable[[], Any], is_done: Callable[[], bool]) -> tuple[float, float]:
    """The whole time, and the longest for which the main thread could answer nothing."""
    start = last = time.perf_counter()
    longest_s, _ = 0.0, act()
    while True:
        QgsApplication.processEvents()
        longest_s, last = max(longest_s, time.perf_counter() - last), time.perf_counter()
        if is_done():
            return last - start, longest_s
        time.sleep(0.001)


def _redraw_s(bench: Bench) -> float:
    root, settings, pipes = (
        bench.project.layerTreeRoot(),
        QgsMapSettings(),
        bench.work.results.layer("PIPES"),
    )
    settings.setLayers([one for one in root.layerOrder() if root.findLayer(one).isVisible()])
    settings.setDestinationCrs(pipes.crs())
    settings.setOutputSize(QSize(*MAP_PIXELS))
    settings.setExtent(pipes.extent())
    settings.setExpressionContext(_context(settings))
    job, start = QgsMapRendererParallelJob(settings), time.perf_counter()
    job.start()
    job.waitForFinished()
    return time.perf_counter() - start


def _context(settings: Any) -> Any:
    """The styles thin their labels by the map's scale."""
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    return context


def _resize(pipes: Any, count: int) -> None:
    pipe = sorted(pipes.getFeatures(), key=lambda one: one["id"])[7 * count]
    pipes.changeAttributeValue(pipe.id(), pipes.fields().indexOf("dn_mm"), 225.0)


def _bend(pipes: Any, count: int) -> None:
    pipe = sorted(pipes.getFeatures(), key=lambda one: -one.geometry().length())[count]
    line = pipe.geometry()
    first, second = line.vertexAt(0), line.vertexAt(1)
    line.insertVertex((first.x() + second.x()) / 2 + 0.3, (first.y() + second.y()) / 2 + 0.3, 1)
    pipes.changeGeometry(pipe.id(), line)


def _edits(bench: Bench) -> list[dict[str, str]]:
    _waited(partial(tasks.run, bench, WATER.design), lambda: bench.is_idle)
    pipes, rows = bench.town.design(WATER, "PIPES"), []
    for title, edit in (("A size", _resize), ("A bend", _bend)):
        times_s = []
        for count in range(EDITS):
            plain_s = _redraw_s(bench)
            edit(pipes, count)
            heads_s = _waited(lambda: None, lambda: bench.work.is_shown)[0]
            drawn_s = heads_s + _redraw_s(bench)
            times_s.append(
                (plain_s, drawn_s, drawn_s + _waited(lambda: None, lambda: bench.is_idle)[0])
            )
        plain_s, drawn_s, judged_s = map(statistics.median, zip(*times_s, strict=True))
        rows.append(
            {
                "Edit": title,
                "Plain redraw, ms": f"{1000 * plain_s:.0f}",
                "To new heads on the map, ms": f"{1000 * drawn_s:.0f}",
                "Ratio": f"{drawn_s / plain_s:.2f}",
                "To every verdict, ms": f"{1000 * judged_s:.0f}",
            }
        )
    bench.close()
    return rows


def _stalls(bench: Bench) -> list[dict[str, str]]:
    def resize() -> None:
        pipes = bench.town.design(WATER, "PIPES")
        pipes.changeAttributeValue(
            next(pipes.getFeatures()).id(), pipes.fields().indexOf("dn_mm"), 630.0
        )

    def undo_both() -> None:
        for _ in range(2):
            bench.history.undo(bench.edited_layers)

    acts: list[tuple[str, Callable[[], Any], Callable[[], bool]]] = [
        (
            "Design, and its verdicts",
            partial(tasks.run, bench, WATER.design),
            lambda: bench.is_idle,
        ),
        ("A size, to new heads", resize, lambda: bench.work.is_shown),
        ("The same, on to every verdict", lambda: None, lambda: bench.is_idle),
        (
            "Undo both, to new heads",
            undo_both,
            lambda: bench.work.is_shown,
        ),
    ]
    rows = []
    for title, act, is_done in acts:
        whole_s, longest_s = _waited(act, is_done)
        rows.append(
            {
                "Action": title,
                "Time, s": f"{whole_s:.1f}",
                "Longest pause of the window, s": f"{longest_s:.2f}",
                "Against a plain redraw": f"{longest_s / _redraw_s(bench):.2f}",
            }
        )
    bench.close()
    return rows
