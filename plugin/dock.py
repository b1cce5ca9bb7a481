"""The dock: one bench for the open project, and a panel for the network in hand."""

from html import escape
from typing import Any

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QMenu, QTabBar, QToolButton, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from .bench import Bench
from .course_menu import add_course_actions
from .jobs import JOBS, WATER
from .map_tools import MapTools
from .panel import Panel
from .plan_layout import extent_of
from .saving import save_result, save_town
from .starting import add_example, turn_snapping_on
from .stored import NewerFormatError, Stored, read_stored, write_stored
from .widgets import AMBER, button, column_in, icon, row, text_label

LEAST_WIDTH = 400


class Dock(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__("Vodohin", iface.mainWindow())
        self.setObjectName("vodohinDock")
        self._iface, self._project = iface, QgsProject.instance()
        self._may_store, self.hint, self.tabs = True, text_label(colour=AMBER), QTabBar()
        self.tools = MapTools(iface, self._design_crs, self._show_hint)
        self.buttons = {
            "new": button(tr("New town"), self._new_town, "mActionFileNew.svg"),
            "example": button(tr("Example town"), self._open_example, "vodohin"),
            "course": button(tr("Course work")),
        }
        course = QMenu(self)
        add_course_actions(course, lambda: self.panel.drawing.trace_scan())
        self.buttons["course"].setMenu(course)
        self.buttons["course"].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        for job in JOBS:
            self.tabs.addTab(icon(job.design.step), tr(job.title))
        self.tabs.currentChanged.connect(self._turn_to)
        page, self._starters = QWidget(), row(*self.buttons.values(), is_even=True)
        self._column = column_in(page)
        for widget in (self._starters, self.tabs, self.hint):
            self._column.addWidget(widget)
        self.setWidget(page)
        self.setMinimumWidth(LEAST_WIDTH)
        # Layers arrive in numbers, and reach the legend only after the project has announced them.
        self._soon = QTimer(self, singleShot=True, timeout=self._layers_changed)
        project = self._project
        self._links = [
            (project.readProject, self._reload),
            (project.cleared, self._reload),
            (project.layersAdded, lambda _: self._soon.start(0)),
            (project.layersRemoved, lambda _: self._soon.start(0)),
            (project.layerWillBeRemoved[str], lambda layer_id: self.bench.layer_going(layer_id)),
            (
                project.writeMapLayer,
                lambda layer, element, _: save_result(self.bench, layer, element),
            ),
            (project.writeProject, self._store),
            (project.projectSaved, lambda: QTimer.singleShot(0, self._saved)),
            (QgsApplication.instance().aboutToQuit, lambda: self.bench.close()),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self._load()

    def release(self) -> None:
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._soon.stop()
        self._drop_panel()
        self.bench.close()
        self.tools.release()

    def _design_crs(self) -> Any:
        pipes = self.bench.town.design(self.bench.work.job, "PIPES")
        return QgsCoordinateReferenceSystem() if pipes is None else pipes.crs()

    def _show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self.hint.setVisible(bool(text))

    def _say(self, text: str) -> None:
        self._iface.messageBar().pushInfo("Vodohin", escape(text))

    def _reload(self, *_: Any) -> None:
        self._drop_panel()
        self.bench.close()
        self._load()

    def _load(self) -> None:
        try:
            stored, self._may_store = read_stored(self._project), True
        except NewerFormatError:
            stored, self._may_store = Stored(), False
            self._say(
                tr("A newer Vodohin saved this project. Its choices are kept, but not shown.")
            )
        self.bench = bench = Bench(self._project, stored, self.tools.canvas.center)
        bench.said.connect(self._say)
        bench.chosen.connect(self._store)
        bench.changed.connect(self._show_starters)
        if stored.rivals:
            text = tr(
                "Both networks now share their settings. They differed in {names}, and the water "
                "supply's are used.",
                names=", ".join(stored.rivals),
            )
            self._say(text)
            stored.rivals = []
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(JOBS.index(bench.work.job))
        self.tabs.blockSignals(False)
        self._add_panel()
        self._known: Any = None
        self._file: str = self._project.fileName()
        self._soon.start(0)

    def _store(self, *_: Any) -> None:
        """Nothing is written into a project in which the dock has not been used."""
        if self._may_store and any(map(self.bench.town.is_started, JOBS)) | bool(
            self.bench.stored.settings
        ):
            write_stored(self._project, self.bench.stored)

    def _saved(self) -> None:
        before, self._file = self._file, self._project.fileName()
        if self._may_store:
            save_town(self.bench, before not in ("", self._file))

    def _show_starters(self) -> None:
        self._starters.setVisible(not any(map(self.bench.town.is_started, JOBS)))

    def _add_panel(self) -> None:
        self.panel = Panel(self._iface, self.bench, self.tools)
        self._column.insertWidget(self._column.indexOf(self.hint), self.panel, 1)
        self._show_hint("")
        self._show_starters()

    def _drop_panel(self) -> None:
        self.panel.release()
        self.panel.hide()
        self.panel.deleteLater()

    def _turn_to(self, place: int) -> None:
        page = self.panel.pages.currentIndex()
        self._drop_panel()
        self.bench.turn_to(JOBS[place])
        self._add_panel()
        self.panel.pages.setCurrentIndex(page)
        if (pipes := self.bench.town.design(JOBS[place], "PIPES")) is not None:
            self._iface.setActiveLayer(pipes)

    def _layers_changed(self) -> None:
        bench, town = self.bench, self.bench.town
        if not self._may_store:
            return
        for title, layer in town.guess():
            if any(map(town.is_started, JOBS)):
                self._say(tr("“{layer}” is now used for “{role}”.", layer=layer.name(), role=title))
        for job in (one for one in JOBS if bench.stored.of(one.key).earlier):
            bench.guarded(lambda job=job: town.start(job))  # type: ignore[misc]
        if (in_use := town.in_use()) != self._known:
            self._known = in_use
            bench.choices_changed()
        elif bench.work.view is not None and bench.work.results.layer("PIPES") is None:
            bench.show_case(bench.work.case, bench.work.place)
        bench.changed.emit()

    def _new_town(self) -> None:
        self.panel.drawing.draw("PIPES")

    def _open_example(self) -> None:
        def act() -> None:
            layers = add_example(self.bench.town)
            turn_snapping_on(self._project)
            self.tabs.setCurrentIndex(JOBS.index(WATER))
            self.bench.choices_changed()
            self.tools.look_at(extent_of(self._project, layers))

        self.bench.guarded(act)
