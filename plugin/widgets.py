"""Small pieces that the dock's pages are built from."""

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..processing_provider.icons import icon_path

GREEN, AMBER, RED, GREY = "#1b7a3d", "#a86500", "#c8191e", "#66707a"
SIGNS = {
    "pass": ("✔", GREEN),
    "partial": ("◐", AMBER),
    "trial": ("◐", AMBER),
    "fail": ("✘", RED),
    "unchecked": ("○", GREY),
}


def icon(name: str) -> Any:
    """One of QGIS's, by its file's name, or else one of ours."""
    return QgsApplication.getThemeIcon(name) if name.endswith(".svg") else QIcon(icon_path(name))


def button(
    title: str, act: Callable[[], Any] | None = None, picture: str = "", tip: str = ""
) -> Any:
    """It takes the focus, so that a setting being typed counts before it acts."""
    made = QToolButton()
    made.setText(title.replace("&", "&&"))
    made.setToolTip(tip)
    made.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    if picture:
        made.setIcon(icon(picture))
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if act is not None:
        made.clicked.connect(lambda _: act())
    return made


def text_label(text: str = "", colour: str = "") -> Any:
    """It shows any text as it is, and wraps."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setMinimumWidth(40)
    label.setStyleSheet(f"color: {colour}" * bool(colour))
    return label


def row(*widgets: Any, is_even: bool = False) -> Any:
    """With `is_even` they share the width; else a label takes what is left."""
    line = QWidget()
    layout = QHBoxLayout(line)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(3)
    for widget in widgets:
        if is_even:
            widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        layout.addWidget(widget, int(isinstance(widget, QLabel)))
    return line


def column_in(widget: Any, margin: int = 4) -> Any:
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    return layout


def scrolled(page: Any) -> Any:
    area = QScrollArea()
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


def empty(layout: Any) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


class _NoWheel(QObject):
    def eventFilter(self, watched: Any, event: Any) -> bool:
        if is_wheel := event.type() == QEvent.Type.Wheel:
            event.ignore()  # so that the page scrolls instead
        return bool(is_wheel)


def drop_down(box: Any) -> Any:
    """The same box, kept narrow, and deaf to the mouse wheel."""
    box.installEventFilter(_NoWheel(box))
    box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    return box
