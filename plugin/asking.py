"""Asks for what a task needs, be it settings, a file or a click, and then sets it going."""

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFileDialog

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Place
from ..processing_provider.workbench.offers import described, document_types
from . import tasks
from .bench import Bench
from .jobs import Task
from .map_tools import MapTools
from .settings_page import ask_settings
from .widgets import column_in, text_label


def ask_and_run(
    bench: Bench, tools: MapTools, task: Task, parent: Any, values: dict[str, Any] | None = None
) -> None:
    """`values` are those of its parameters that are known already."""
    run = partial(tasks.run, bench, task)
    if task.asks and not ask_settings(bench, task, parent):
        return
    if task.reads:
        if model := _model_to_read(bench, task, parent):
            job = bench.work.job
            run(model, then=lambda: tools.look_at_design(bench.town.design(job, "PIPES")))
    elif task.writes:
        if path := _file_to_write(bench, task, parent):
            run(values, path)
    elif task.opens:
        kind = document_types(task.step, task.opens)[0]
        path = Path(QgsProcessingUtils.generateTempFilename(f"{task.step}.{kind}"))
        run(values, path, lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))))
    elif task.pick:
        is_a_node = task.pick.endswith("_NODE")

        def picked(place: Place) -> None:
            tools.drop()
            if not is_a_node or (answer := bench.work.answer):
                run({task.pick: answer.node_at(place)[0] if is_a_node and answer else place})

        tools.pick(picked, tr("Click its node.") if is_a_node else tr("Click where it stands."))
    else:
        run(values)


def _filter(kinds: tuple[str, ...]) -> str:
    return ";;".join(f"{kind.upper()} (*.{kind} *.{kind.upper()})" for kind in kinds)


def _file_to_write(bench: Bench, task: Task, parent: Any) -> Path | None:
    kinds, dialog = (
        document_types(task.step, task.writes),
        QFileDialog(parent, tr(task.title), bench.project.homePath()),
    )
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilter(_filter(kinds))
    dialog.setDefaultSuffix(kinds[0])
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kind.split()[0].lower()))
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path


def _model_to_read(bench: Bench, task: Task, parent: Any) -> dict[str, Any] | None:
    dialog, file, crs = QDialog(parent), QgsFileWidget(), QgsProjectionSelectionWidget()
    dialog.setWindowTitle(tr(task.title))
    dialog.setMinimumWidth(440)
    file.setFilter(_filter(document_types(task.step, task.reads)))
    crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
    kinds = QDialogButtonBox.StandardButton
    buttons, column = QDialogButtonBox(kinds.Ok | kinds.Cancel), column_in(dialog, 10)
    column.addWidget(
        text_label(
            tr("The model takes the place of the design's pipes and nodes. This can be undone.")
        )
    )
    for widget in (file, text_label(". ".join(described(task.step, "CRS"))), crs, buttons):
        column.addWidget(widget)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    values = (
        {task.reads: file.filePath(), "CRS": crs.crs()}
        if dialog.exec() and file.filePath()
        else None
    )
    dialog.deleteLater()
    return values
