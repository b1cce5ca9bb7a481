"""The dock's face for one network. It holds no engineering."""

from functools import partial
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMenu, QProgressBar, QTabWidget, QToolButton, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.offers import described
from .asking import ask_and_run
from .bench import Bench
from .drawing_bar import DrawingBar
from .findings_page import FindingsPage
from .jobs import SHEETS, Task
from .layers_page import LayersPage
from .map_tools import MapTools
from .needs import needs_of
from .plan_layout import open_plan_layout
from .profile_dock import ProfileDock
from .results_page import ResultsPage
from .settings_page import SettingsPage
from .variants_page import VariantsPage
from .widgets import button, column_in, icon, row

PROFILE_HEIGHT = 210


class Panel(QWidget):
    def __init__(self, iface: Any, bench: Bench, tools: MapTools) -> None:
        super().__init__()
        self._iface, self._bench, self._tools, job = iface, bench, tools, bench.work.job
        self.profile: ProfileDock | None = None
        self.drawing, self.pages, self._progress = (
            DrawingBar(bench, tools),
            QTabWidget(),
            QProgressBar(),
        )
        self.results = ResultsPage(bench, tools, self.drawing.buttons_for, self._open_profile)
        self.findings = FindingsPage(bench, tools.go_to)
        self.layers, self.settings, self.variants = (
            LayersPage(bench),
            SettingsPage(bench),
            VariantsPage(bench),
        )
        titles = (tr("Results"), tr("Findings"), tr("Layers"), tr("Settings"), tr("Variants"))
        for page, title in zip(
            (self.results, self.findings, self.layers, self.settings, self.variants),
            titles,
            strict=True,
        ):
            self.pages.addTab(page, title)
        self.pages.setStyleSheet("QTabBar::tab { padding: 4px 4px; }")
        self.pages.setUsesScrollButtons(False)
        self.pages.currentChanged.connect(self.show_state)
        self.tasks: dict[Task, Any] = {}
        self.buttons = {
            "design": button(
                tr("Design"),
                partial(self.run, job.design),
                "mActionStart.svg",
                tr("Choose the sizes. Until you press this, none changes."),
            ),
            "tasks": self._menu(tr("Tasks"), job.tasks),
            "papers": self._menu(tr("Papers"), (*job.notes, *SHEETS)),
            "undo": button(tr("Undo"), self._undo, "mActionUndo.svg"),
        }
        self.print = (
            self.buttons["papers"]
            .menu()
            .addAction(
                icon("mActionNewLayout.svg"),
                tr("Print layout"),
                partial(bench.guarded, partial(open_plan_layout, iface, bench)),
            )
        )
        self.buttons["cancel"] = button(tr("Cancel"), bench.cancel)
        self._running, column = row(self._progress, self.buttons["cancel"]), column_in(self, 0)
        for widget in (
            self.drawing,
            row(*list(self.buttons.values())[:4], is_even=True),
            self.pages,
            self._running,
        ):
            column.addWidget(widget)
        policy = self._running.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the page would jump at each edit
        self._running.setSizePolicy(policy)
        self._links = [
            (bench.changed, self.show_state),
            (bench.slow.progressed, lambda share: self._progress.setValue(round(100 * share))),
            (bench.slow.staged, lambda title: self._progress.setFormat(f"{title}  %p%")),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self.show_state()

    def release(self) -> None:
        for signal, slot in self._links:
            signal.disconnect(slot)
        if self.profile is not None:
            self.profile.release()
            self._iface.removeDockWidget(self.profile)
            self.profile.deleteLater()
        self._tools.clear()

    def _menu(self, title: str, tasks: tuple[Task, ...]) -> Any:
        made, menu = button(title), QMenu(self)
        for task in tasks:
            dots = "…" * bool(task.asks or task.reads or task.writes)
            picture = "report" if task in self._bench.work.job.notes else task.step
            self.tasks[task] = menu.addAction(
                icon(picture), tr(task.title) + dots, partial(self.run, task)
            )
            self.tasks[task].setToolTip(f"<p>{described(picture)[1]}</p>")
        menu.setToolTipsVisible(True)
        made.setMenu(menu)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return made

    def run(self, task: Task, values: dict[str, Any] | None = None) -> None:
        self.pages.setCurrentWidget(self.results)
        self.results.drop_card()
        self._bench.guarded(partial(ask_and_run, self._bench, self._tools, task, self, values))

    def _undo(self) -> None:
        self._bench.history.undo(self._bench.edited_layers)

    def _open_profile(self) -> None:
        if self.profile is None:
            window, task = self._iface.mainWindow(), self._bench.work.job.profile
            self.profile = ProfileDock(
                self._bench, self._tools, lambda route: self.run(task, {"ROUTE": route}), window
            )
            self._iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.profile)
            window.resizeDocks([self.profile], [PROFILE_HEIGHT], Qt.Orientation.Vertical)
        self.profile.setUserVisible(True)

    def show_state(self, *_: Any) -> None:
        bench, work = self._bench, self._bench.work
        is_free, has_answer = bench.asked is None, work.answer is not None
        needs = [] if has_answer else needs_of(bench.town, work.job)
        can_design = not any(one.stops or one.role == "PIPES" for one in needs)
        self.buttons["design"].setEnabled(is_free and can_design)
        for task, action in self.tasks.items():
            is_ready = (
                has_answer
                or task.reads
                or (can_design and task.step.startswith(("trace", "checkwater")))
            )
            action.setEnabled(is_free and bool(is_ready))
        self.print.setEnabled(is_free and has_answer)
        undone = bench.history.undo_text(bench.edited_layers)
        self.buttons["undo"].setEnabled(is_free and undone is not None)
        self.buttons["undo"].setToolTip(f"<p>{escape(undone)}</p>" if undone else "")
        self._running.setVisible(bench.slow.is_busy or not is_free)
        self.buttons["cancel"].setEnabled(not is_free)
        if not bench.slow.is_busy:
            self._progress.reset()
        count = f" ({len(work.remarks)})" if work.whole_answer else ""
        self.pages.setTabText(1, tr("Findings") + count)
        self.pages.currentWidget().show_state()
