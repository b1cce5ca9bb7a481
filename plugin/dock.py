"""The dock that walks through a design. It calls the algorithms, and holds no engineering."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingUtils, QgsProject
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsDockWidget
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from ..processing_provider.icons import icon_path
from ..processing_provider.qgis_language import in_qgis_language as tr
from .forms import LayersForm, SettingsForm, ask_all_settings
from .jobs import JOBS, algorithm
from .live import LiveHeads
from .outcome_view import OutcomeView
from .plan_layout import extent_of, plan_layout
from .profile_tool import NodePicker, ProfileWindow
from .results import show_only
from .running import Runner
from .starting import NewTownDialog, add_blank_layers, add_example
from .stored import NewerFormatError, Stored, read_stored, write_stored
from .work import Work


class Dock(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__("Vodohin", iface.mainWindow())
        self.setObjectName("vodohinDock")
        self._iface, self._project, self._runner = iface, QgsProject.instance(), Runner(self)
        self._stored, self._may_store = Stored(), True
        self._picker: NodePicker | None = None
        self.buttons: dict[str, Any] = {}
        self._build()
        self._runner.busy.connect(self._show_state)
        self._runner.progressed.connect(lambda percent: self._progress.setValue(round(percent)))
        self._runner.staged.connect(lambda title: self._progress.setFormat(f"{title}  %p%"))
        # Layers arrive in numbers, and reach the legend only after the project has announced them.
        self._soon = QTimer(self, singleShot=True, timeout=self._show_layers)
        self._links = [
            (self._project.readProject, self._load),
            (self._project.cleared, self._load),
            (self._project.layersAdded, self._layers_changed),
            (self._project.layersRemoved, self._layers_changed),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self._load()

    def release(self) -> None:
        self._runner.stop()
        self._drop_picker()
        self.live.watch(None, None)
        for signal, slot in self._links:
            signal.disconnect(slot)

    @property
    def work(self) -> Work:
        job = JOBS[self.tabs.currentIndex()]
        return Work(self._project, job, self._stored.of(job.key), self._runner)

    def _row(self, *buttons: tuple[str, str, str, Callable[[], None]]) -> Any:
        row = QHBoxLayout()
        for key, title, icon, act in buttons:
            picture = (
                QgsApplication.getThemeIcon(icon)
                if icon.endswith(".svg")
                else QIcon(icon_path(icon))
            )
            self.buttons[key] = button = QPushButton(picture, title)
            button.clicked.connect(lambda _, act=act: self._guarded(act))
            row.addWidget(button)
        return row

    def _guarded(self, act: Callable[[], None]) -> None:
        try:
            act()
        except OSError as cause:
            self.outcome.show_failure(str(cause))

    def _build(self) -> None:
        page, self.tabs, self._progress = QWidget(), QTabBar(), QProgressBar()
        self._column, self.outcome = QVBoxLayout(page), OutcomeView(self._iface.mapCanvas())
        for job in JOBS:
            self.tabs.addTab(QIcon(icon_path(job.design)), tr(job.title))
        self.tabs.currentChanged.connect(self._job_changed)
        self._boxes = [QgsCollapsibleGroupBoxBasic(one) for one in (tr("Layers"), tr("Settings"))]
        self._column.addLayout(
            self._row(
                ("new", tr("New town") + "…", "mActionNewGeoPackageLayer.svg", self._new_town),
                ("example", tr("Example town"), "vodohin", self._open_example),
            )
        )
        self._column.addWidget(self.tabs)
        for box in self._boxes:
            QVBoxLayout(box).addWidget(QWidget())
            self._column.addWidget(box)
        self._boxes[1].layout().addLayout(
            self._row(
                ("settings", tr("All settings") + "…", "mActionOptions.svg", self._ask_settings)
            )
        )
        self._column.addLayout(
            self._row(
                ("design", tr("Run the design"), "mActionStart.svg", self._design),
                ("cancel", tr("Cancel"), "mTaskCancel.svg", self._runner.cancel),
            )
        )
        self._column.addWidget(self._progress)
        self.live = LiveHeads(self._project)
        self._column.addWidget(self.live)
        self._column.addWidget(self.outcome, 1)
        self._column.addLayout(
            self._row(
                ("note", tr("Note"), "report", self._open_note),
                ("profile", tr("Profile"), "profile", self._pick_ends),
                ("print", tr("Print layout"), "mActionNewLayout.svg", self._open_layout),
            )
        )
        scroll = QScrollArea()
        scroll.setWidget(page)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidget(scroll)
        self.setMinimumWidth(400)

    def _load(self, *_: Any) -> None:
        self._runner.stop()
        try:
            self._stored, self._may_store = read_stored(self._project), True
        except NewerFormatError:
            self._stored, self._may_store = Stored(), False
            text = tr("A newer Vodohin saved this project. Its choices are kept, but not shown.")
            self._iface.messageBar().pushWarning("Vodohin", text)
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(
            next((n for n, job in enumerate(JOBS) if job.key == self._stored.job), 0)
        )
        self.tabs.blockSignals(False)
        self._show_job()

    def _store(self) -> None:
        self._stored.job = self.work.job.key
        if self._may_store:
            write_stored(self._project, self._stored)

    def _job_changed(self) -> None:
        self._store()
        show_only(self._project, self.work.job)
        self._show_job()

    def _show_job(self) -> None:
        work = self.work
        design = algorithm(work.job.design)
        self.layers = LayersForm(
            map(design.parameterDefinition, work.job.layers), self._layer_chosen
        )
        usual = map(design.parameterDefinition, work.job.usual_settings)
        self.settings = SettingsForm(usual, work.choices.settings, self._setting_changed)
        for box, form in zip(self._boxes, (self.layers, self.settings), strict=True):
            was_collapsed, old = box.isCollapsed(), box.layout().itemAt(0).widget()
            box.setCollapsed(False)
            box.layout().replaceWidget(old, form)
            old.hide()
            old.deleteLater()
            box.setCollapsed(was_collapsed and bool(work.choices.results))
        self._drop_picker()
        self._show_layers()
        self.outcome.show_outcome(work.choices.summary, work.result("OUTPUT_FINDINGS"))
        pipes = work.result("OUTPUT_PIPES") if work.job.key == "water" else None
        self.live.watch(pipes, work.result("OUTPUT_NODES"))

    def _layers_changed(self, *_: Any) -> None:
        self._soon.start(0)

    def _show_layers(self) -> None:
        self.layers.show_layers(self.work.layer)
        self._show_state()

    def _show_state(self, *_: Any) -> None:
        is_busy, work = self._runner.is_busy, self.work
        has_result = all(work.result(name) is not None for name in ("OUTPUT_PIPES", "OUTPUT_NODES"))
        for key, button in self.buttons.items():
            button.setEnabled(
                not is_busy and (has_result or key not in ("note", "profile", "print"))
            )
        for widget in (self._progress, self.buttons["cancel"]):
            widget.setVisible(is_busy)
            widget.setEnabled(True)
        for widget in (self.tabs, *self._boxes):
            widget.setEnabled(not is_busy)
        self._progress.setValue(0)

    def _layer_chosen(self, name: str, layer: Any) -> None:
        layers = self.work.choices.layers
        layers[name] = "" if layer is None else layer.id()
        if name == "PIPES" and layers.get("NODES") == self.work.choices.results.get("OUTPUT_NODES"):
            layers.pop("NODES", None)  # a result's nodes belong to its own pipes
        self._store()
        self._show_layers()

    def _setting_changed(self, name: str, value: Any) -> None:
        choices = self.work.choices
        choices.set_to(choices.settings | {name: value})
        self._store()

    def _ask_settings(self) -> None:
        job, choices = self.work.job, self.work.choices
        settings = ask_all_settings(
            [algorithm(job.design), algorithm(job.trace)], job.presets | choices.settings, self
        )
        if settings is not None:
            choices.set_to(settings)
            self._job_changed()

    def _new_town(self) -> None:
        dialog = NewTownDialog(self._project, self)
        if dialog.exec():
            add_blank_layers(self._project, dialog.path, dialog.crs.crs())
            self._guess_afresh()

    def _open_example(self) -> None:
        layers, canvas = add_example(self._project), self._iface.mapCanvas()
        self._guess_afresh()
        # QGIS zooms to the first layer of a project once this has returned.
        extent = extent_of(self._project, layers[:-3])
        QTimer.singleShot(50, lambda: canvas.zoomToFeatureExtent(extent))

    def _guess_afresh(self) -> None:
        for choices in self._stored.jobs.values():
            choices.layers = {}
        self._job_changed()

    def _design(self) -> None:
        def done() -> None:
            for box in self._boxes:
                box.setCollapsed(True)
            self._iface.setActiveLayer(self.work.result("OUTPUT_PIPES"))
            self._job_changed()

        self._drop_picker()
        if self.work.layer("PIPES") is None and self.work.layer("STREETS") is None:
            self.outcome.show_failure(
                tr("Choose a layer of pipes, or of streets to lay them along.")
            )
        else:
            self.work.design(done, self.outcome.show_failure)

    def _open_note(self) -> None:
        path = Path(self.work.result("OUTPUT_PIPES").source().partition("|")[0])
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.with_name("note.html"))))

    def _pick_ends(self) -> None:
        def picked(ends: list[str]) -> None:
            if len(ends) == 2:
                QTimer.singleShot(0, lambda: self._draw_profile(ends))

        self._drop_picker()
        self._picker = NodePicker(self._iface.mapCanvas(), self.work.result("OUTPUT_NODES"), picked)
        self._iface.mapCanvas().setMapTool(self._picker)
        self._iface.messageBar().pushInfo(
            "Vodohin", tr("Click the node where the profile starts, then the one where it ends.")
        )

    def _drop_picker(self) -> None:
        if self._picker is not None:
            with suppress(RuntimeError):  # the canvas may be gone already
                self._iface.mapCanvas().unsetMapTool(self._picker)
        self._picker = None

    def _draw_profile(self, ends: list[str]) -> None:
        work = self.work
        drawing = algorithm(work.job.profile)  # it owns its parameters, so must outlive their use
        file_filter = drawing.parameterDefinition("OUTPUT").fileFilter()
        bar = self._iface.messageBar()

        def failed(message: str) -> None:  # not in the summary, which still holds
            if message:
                bar.pushWarning("Vodohin", message)

        def save_as(path: str) -> None:
            work.profile(ends, path, lambda _: bar.pushSuccess("Vodohin", path), failed)

        def show(made: dict[str, Any]) -> None:
            ProfileWindow(made["OUTPUT"], file_filter, save_as, self).show()

        self._drop_picker()
        work.profile(ends, QgsProcessingUtils.generateTempFilename("profile.png"), show, failed)

    def _open_layout(self) -> None:
        work, root = self.work, self._project.layerTreeRoot()
        visible = [one for one in root.layerOrder() if root.findLayer(one).isVisible()]
        own = [one for one in map(work.result, work.job.shown[1:]) if one is not None]
        title = tr("{job}: plan", job=tr(work.job.title))
        layout = plan_layout(self._project, visible, own, title, tr(work.job.label_key))
        manager = self._project.layoutManager()
        if manager.layoutByName(title) is not None:  # it may hold the user's own work
            layout.setName(f"{title} ({len(manager.layouts()) + 1})")
        manager.addLayout(layout)
        self._iface.openLayoutDesigner(layout)
