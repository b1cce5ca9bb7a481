"""The profile under the map. It follows the edits, the case that is shown, and the cursor."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsGeometry
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtWidgets import QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Place
from ..processing_provider.workbench.lane import Lane
from ..processing_provider.workbench.profiles import Levels, levels_along
from .bench import Bench
from .map_tools import MapTools, geometry_of
from .profile_chart import ProfileChart
from .widgets import GREY, button, column_in, row, text_label

NEAR_PIXELS = 20


class ProfileDock(QgsDockWidget):
    def __init__(
        self, bench: Bench, tools: MapTools, save: Callable[[str], None], parent: Any
    ) -> None:
        """`save` hears the route."""
        super().__init__(tr("Profile"), parent)
        self.setObjectName("vodohinProfile")
        self._bench, self._tools, self._lane = bench, tools, Lane(self)
        self.route: list[str] = []
        self._legs: list[Any] = []
        self.chart, self.note, page = ProfileChart(), text_label(colour=GREY), QWidget()
        self.buttons = {
            "route": button(tr("Choose the route"), self._pick_route),
            "save": button(tr("Save") + "…", lambda: save(", ".join(self.route))),
        }
        column = column_in(page, 2)
        column.addWidget(row(self.note, *self.buttons.values()))
        column.addWidget(self.chart, 1)
        self.setWidget(page)
        self.chart.pointed.connect(self._mark)
        self._links = [
            (bench.viewed, self.renew),
            (bench.changed, self._blank_if_stale),
            (tools.canvas.xyCoordinates, self._follow),
            (self.visibilityChanged, self.renew),
        ]
        for signal, slot in self._links:
            signal.connect(slot)

    def release(self) -> None:
        for signal, slot in self._links:
            signal.disconnect(slot)
        self._lane.close()
        self._show(None)

    def _pick_route(self) -> None:
        stops: list[str] = []

        def picked(place: Place) -> None:
            if (answer := self._bench.work.answer) is not None:
                name, wkb = answer.node_at(place)
                stops.extend({name} - {*stops[-1:]})
                self._tools.highlight("cursor", [wkb])
                self.route = list(stops)
                self.renew()

        self._tools.pick(
            picked,
            tr("Click the node where the profile starts, and then each that it should pass."),
        )

    def _blank_if_stale(self) -> None:
        self.chart.setEnabled(self._bench.work.is_shown)
        if not self._bench.work.is_shown:
            self.note.setText(tr("Out of date. Working it out again…"))

    def renew(self, *_: Any) -> None:
        work, route = self._bench.work, ", ".join(self.route)
        answer, view = work.answer, work.view
        if answer is None or view is None or not self.isVisible():
            self._lane.cancel()
            self._show(None)
            return

        def refused(lines: list[str]) -> None:
            self._show(None)
            self.note.setText(lines[0])

        self._lane.start(
            lambda journal, _: levels_along(answer, view, route, journal), self._show, refused
        )

    def _show(self, levels: Levels | None) -> None:
        self._legs = [*map(geometry_of, levels.legs)] if levels else []
        self._tools.highlight("route", levels.legs if levels else [])
        self._tools.highlight("cursor", [])
        self.chart.show_levels(levels)
        self.note.setText(tr("Wheel to zoom, drag to pan.") * bool(levels))

    def _mark(self, at_m: float) -> None:
        if (levels := self.chart.levels) is not None:
            leg = min(bisect_right(levels.node_at_m, at_m), len(self._legs)) - 1
            first_m, last_m = levels.node_at_m[leg : leg + 2]
            share = min((at_m - first_m) / (last_m - first_m), 1 - 1e-9)
            point = self._legs[leg].interpolate(share * self._legs[leg].length())
            self._tools.highlight("cursor", [bytes(point.asWkb())])

    def _follow(self, point: Any) -> None:
        if (levels := self.chart.levels) is None:
            return
        transform = self._tools.transform()
        back = QgsCoordinateTransform(
            transform.destinationCrs(), transform.sourceCrs(), transform.context()
        )
        place = QgsGeometry.fromPointXY(back.transform(point))
        leg = min(range(len(self._legs)), key=lambda one: self._legs[one].distance(place))
        line, at_m = self._legs[leg], math.nan
        gap = transform.transform(line.nearestPoint(place).asPoint()).distance(point)
        if gap <= NEAR_PIXELS * self._tools.canvas.mapUnitsPerPixel():
            first_m, last_m = levels.node_at_m[leg : leg + 2]
            at_m = first_m + (last_m - first_m) * line.lineLocatePoint(place) / line.length()
        self.chart.point_at(at_m)
