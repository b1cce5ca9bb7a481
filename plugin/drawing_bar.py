"""The buttons that draw the town, each in its right layer and with no form."""

from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QFileDialog, QInputDialog, QMenu, QToolButton, QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Place
from . import tasks
from .bench import Bench
from .course_menu import add_course_actions
from .jobs import WATER
from .layers_page import choose
from .map_tools import MapTools
from .needs import Need
from .scans import add_scan, set_scale
from .starting import add_level_ground, first_view, turn_snapping_on
from .stored import NETWORK_ROLES
from .town import role_title
from .widgets import button, column_in, row

OTHER_ROLES = ("CONTOURS", "SPOT_HEIGHTS", "CONSUMERS", "NODES", "VALVES", "HYDRANTS", "STREETS")


class DrawingBar(QWidget):
    def __init__(self, bench: Bench, tools: MapTools) -> None:
        super().__init__()
        self._bench, self._tools, job = bench, tools, bench.work.job
        usual = {
            "PIPES": (tr("Pipes"), "mActionCaptureLine.svg"),
            job.root: (tr("Source") if job is WATER else tr("Outfall"), "mActionCapturePoint.svg"),
            "QUARTERS": (tr("Quarters"), "mActionCapturePolygon.svg"),
        }
        self.buttons = {
            role: button(title, partial(self.draw, role), picture, tr("Draw on the map"))
            for role, (title, picture) in usual.items()
        }
        more, menu = button("…", tip=tr("Draw on the map")), QMenu(self)
        for role in (one for one in OTHER_ROLES if one in (*job.layers, *NETWORK_ROLES)):
            menu.addAction(role_title(job, role), partial(self.draw, role))
        menu.addSeparator()
        menu.addAction(tr("Move nodes and bends"), partial(bench.guarded, self._reshape))
        menu.addSeparator()
        add_course_actions(menu, self.trace_scan)
        more.setMenu(menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        column_in(self, 0).addWidget(row(*self.buttons.values(), more, is_even=True))

    def begin(self) -> None:
        """Raises OSError."""
        if (view := first_view(self._bench.town)) is not None:
            self._tools.look_at(view)
        turn_snapping_on(self._bench.project)
        tasks.start(self._bench)

    def draw(self, role: str) -> None:
        def act() -> None:
            self.begin()
            bench = self._bench
            is_new = role not in NETWORK_ROLES and bench.town.layer(role) is None
            layer = bench.town.to_draw_in(bench.work.job, role)
            if is_new:
                bench.choices_changed()
            is_a_point = role not in ("PIPES", "STREETS", "QUARTERS", "CONTOURS")
            hint = (
                tr("Click where it stands.")
                if is_a_point
                else tr("Click at each corner, and right-click to finish.")
            )
            self._tools.draw_in(layer, hint)

        self._bench.guarded(act)

    def trace_scan(self) -> None:
        pictures = f"{tr('Pictures')} (*.png *.jpg *.jpeg *.tif *.tiff *.bmp *.PNG *.JPG)"
        path = QFileDialog.getOpenFileName(self, tr("Scanned plan"), "", pictures)[0]
        if path:
            self._bench.guarded(partial(self.lay_scan, path))

    def lay_scan(self, path: str) -> None:
        """Raises OSError."""
        self.begin()
        town, tools, ends = self._bench.town, self._tools, list[Any]()
        scan = add_scan(town, path, tools.canvas.center())

        def show() -> None:
            tools.look_at(tools.canvas.mapSettings().layerExtentToOutputExtent(scan, scan.extent()))

        def picked(place: Place) -> None:
            if not ends or place[0].distance(ends[0]) == 0:
                ends[:] = [place[0]]
                tools.pick(picked, tr("Click the other end of that length."))
                return
            question = (tr("Scanned plan"), tr("Its length on the ground, m"))
            length_m, is_given = QInputDialog.getDouble(self, *question, 100, 1, 100_000, 1)
            if is_given:
                self._bench.guarded(partial(set_scale, town, scan, [ends[0], place[0]], length_m))
                show()
                self.draw("QUARTERS")
            else:
                ask()

        def ask() -> None:
            ends.clear()
            tools.pick(picked, tr("To set the scale, click one end of a length that you know."))

        show()
        ask()

    def _reshape(self) -> None:
        self.begin()
        pipes = self._bench.town.design(self._bench.work.job, "PIPES")
        self._tools.reshape(pipes, tr("Click a corner of a pipe, and then its new place."))

    def _level(self) -> None:
        self.begin()
        add_level_ground(self._bench.town, self._bench.work.job, self._tools.canvas.extent())
        self._bench.choices_changed()

    def _bring_back(self, role: str) -> None:
        self._bench.town.bring_back(self._bench.work.job, role)
        self._bench.choices_changed()

    def _do_without(self, role: str) -> None:
        if role in NETWORK_ROLES:
            self._bench.town.start(self._bench.work.job)
            self._bench.choices_changed()
        else:
            choose(self._bench, role, None)

    def buttons_for(self, need: Need) -> list[Any]:
        bench, role = self._bench, need.role
        if need.is_filtered:
            layer = bench.town.design(bench.work.job, role)
            return [button(tr("Clear the filter"), lambda: layer.setSubsetString(""))]
        if need.is_gone:
            back = button(
                tr("Bring it back"), partial(bench.guarded, partial(self._bring_back, role))
            )
            title = tr("Start it afresh") if role in NETWORK_ROLES else tr("Do without")
            without = button(title, partial(bench.guarded, partial(self._do_without, role)))
            return [back] * bench.town.can_bring_back(bench.work.job, role) + [without]
        level = button(
            tr("Level ground"),
            partial(bench.guarded, self._level),
            tip=tr("Four spot heights of 100 m round the map, which you can edit."),
        )
        return [level] * (role == "SPOT_HEIGHTS") + [
            button(tr("Draw it"), partial(self.draw, role))
        ]
