"""A profile that zooms by the wheel, pans by dragging, and reads its levels at the cursor."""

import math
from bisect import bisect_right
from typing import Any

from qgis.PyQt.QtCore import QLocale, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath, QPen
from qgis.PyQt.QtWidgets import QWidget

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.profiles import Curve, Levels
from .widgets import GREY, RED

LEFT, TOP, RIGHT, BOTTOM = 52, 38, 14, 20  # margins, in pixels
ZOOM_STEP, LEAST_SPAN_M = 1.25, 5.0


def level_at(curve: Curve, at_m: float) -> float:
    after = min(max(bisect_right(curve.at_m, at_m), 1), len(curve.at_m) - 1)
    span_m = curve.at_m[after] - curve.at_m[after - 1]
    share = (at_m - curve.at_m[after - 1]) / span_m if span_m else 0.0
    return curve.level_m[after - 1] + share * (curve.level_m[after] - curve.level_m[after - 1])


def _ticks(low: float, high: float, most: float) -> list[float]:
    power = 10 ** math.floor(math.log10((high - low) / max(most, 1)))
    step = next(
        one * power for one in (1, 2, 5, 10) if (high - low) / (one * power) <= max(most, 1)
    )
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


class ProfileChart(QWidget):
    pointed = pyqtSignal(float)  # the distance along the route

    def __init__(self) -> None:
        super().__init__()
        self.levels: Levels | None = None
        self.span_m, self.cursor_m = (0.0, 1.0), math.nan
        self._dragged_from: float | None = None
        self.setMouseTracking(True)
        self.setMinimumSize(240, 130)

    def show_levels(self, levels: Levels | None) -> None:
        """The zoom stays while the route does."""
        if levels and (self.levels is None or levels.node_at_m != self.levels.node_at_m):
            self.span_m = (0.0, levels.node_at_m[-1])
        self.levels = levels
        self.update()

    def point_at(self, at_m: float) -> None:
        self.cursor_m = at_m
        self.update()

    def _at_m(self, event: Any) -> float:
        x = event.position().x() if hasattr(event, "position") else event.x()
        first_m, last_m = self.span_m
        return float(first_m + (x - LEFT) / (self.width() - LEFT - RIGHT) * (last_m - first_m))

    def _show_span(self, first_m: float, span_m: float) -> None:
        if self.levels is not None:
            whole_m = self.levels.node_at_m[-1]
            span_m = min(max(span_m, LEAST_SPAN_M), whole_m)
            first_m = min(max(first_m, 0), whole_m - span_m)
            self.span_m = (first_m, first_m + span_m)
            self.update()

    def wheelEvent(self, event: Any) -> None:
        at_m, (first_m, last_m) = self._at_m(event), self.span_m
        factor = ZOOM_STEP ** (-event.angleDelta().y() / 120)
        self._show_span(at_m - (at_m - first_m) * factor, (last_m - first_m) * factor)

    def mousePressEvent(self, event: Any) -> None:
        self._dragged_from = self._at_m(event)

    def mouseReleaseEvent(self, event: Any) -> None:
        self._dragged_from = None

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self._show_span(0, math.inf)

    def mouseMoveEvent(self, event: Any) -> None:
        first_m, last_m = self.span_m
        if self._dragged_from is not None:
            self._show_span(first_m + self._dragged_from - self._at_m(event), last_m - first_m)
        self.point_at(min(max(self._at_m(event), self.span_m[0]), self.span_m[1]))
        self.pointed.emit(self.cursor_m)

    def _range_m(self, levels: Levels) -> tuple[float, float]:
        first_m, last_m = self.span_m
        seen = [level_at(one, end) for one in levels.curves for end in self.span_m]
        for one in levels.curves:
            seen += (
                level
                for at, level in zip(one.at_m, one.level_m, strict=True)
                if first_m <= at <= last_m
            )
        seen = [one for one in seen if not math.isnan(one)]
        margin_m = 0.08 * (max(seen) - min(seen)) + 0.25
        return min(seen) - margin_m, max(seen) + margin_m

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        if (levels := self.levels) is None:
            return
        box = QRectF(LEFT, TOP, self.width() - LEFT - RIGHT, self.height() - TOP - BOTTOM)
        (first_m, last_m), (low_m, high_m) = self.span_m, self._range_m(levels)

        def place(at_m: float, level_m: float) -> Any:
            x, y = (at_m - first_m) / (last_m - first_m), (level_m - low_m) / (high_m - low_m)
            return QPointF(box.left() + x * box.width(), box.bottom() - y * box.height())

        def rule(start: Any, end: Any, text: str, x: float, y: float) -> None:
            painter.setPen(QColor("#e3e6ea"))
            painter.drawLine(start, end)
            painter.setPen(QColor(GREY))
            painter.drawText(QRectF(x - 40, y - 9, 80, 18), int(Qt.AlignmentFlag.AlignCenter), text)

        for level_m in _ticks(low_m, high_m, box.height() / 26):
            start = place(first_m, level_m)
            rule(
                start,
                place(last_m, level_m),
                QLocale().toString(float(level_m), "g", 7),
                LEFT / 2,
                start.y(),
            )
        for at_m in _ticks(first_m, last_m, box.width() / 90):
            start = place(at_m, low_m)
            rule(start, start, tr("{at_m:g} m", at_m=at_m), start.x(), box.bottom() + 10)
        free_from = -math.inf
        for name, at_m in zip(levels.node_ids, levels.node_at_m, strict=True):
            top, half = place(at_m, high_m), painter.fontMetrics().horizontalAdvance(name) / 2
            if first_m <= at_m <= last_m:
                has_room = top.x() - half > free_from
                rule(place(at_m, low_m), top, name * has_room, top.x(), TOP - 8)
                free_from = top.x() + half + 8 if has_room else free_from
        self._draw_key(painter, levels)
        painter.setClipRect(box)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for curve in levels.curves:
            path, is_broken = QPainterPath(), True
            for at_m, level_m in zip(curve.at_m, curve.level_m, strict=True):
                if not math.isnan(level_m):
                    (path.moveTo if is_broken else path.lineTo)(place(at_m, level_m))
                is_broken = math.isnan(level_m)
            style = Qt.PenStyle.DashLine if curve.is_dashed else Qt.PenStyle.SolidLine
            painter.strokePath(
                path, QPen(QColor(curve.colour), 1.2 if curve.is_dashed else 2, style)
            )
        if not math.isnan(self.cursor_m):
            painter.setPen(QColor(RED))
            painter.drawLine(place(self.cursor_m, low_m), place(self.cursor_m, high_m))

    def _draw_key(self, painter: Any, levels: Levels) -> None:
        """Each curve's name, with its level at the cursor."""
        x = 6
        for curve in levels.curves:
            level_m = math.nan if math.isnan(self.cursor_m) else level_at(curve, self.cursor_m)
            text = curve.title + (
                "" if math.isnan(level_m) else " " + tr("{level_m:.2f} m", level_m=level_m)
            )
            painter.setPen(QColor(curve.colour))
            painter.drawText(x, 15, text)
            x += painter.fontMetrics().horizontalAdvance(text) + 14
