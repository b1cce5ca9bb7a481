"""Helpers for a walk through QGIS Desktop: the mouse, the dock's buttons and screenshots."""

import faulthandler
import json
import os
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
from qgis import utils
from qgis.core import QgsApplication, QgsPointXY, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent, QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QToolButton

FOLDER = Path(os.environ["WALK_FOLDER"])
SCREEN = (1366, 768)
TITLE_AND_TASK_BAR = 70
FROZEN_S = 120
iface, project, canvas = utils.iface, QgsProject.instance(), utils.iface.mapCanvas()
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NO_KEY = Qt.KeyboardModifier.NoModifier
seen, shots = {}, []


def leave():
    (FOLDER / "report.json").write_text(json.dumps(seen))
    os._exit(0)


def failed(*error):
    seen["error"] = "".join(traceback.format_exception(*error))
    iface.mainWindow().grab().save(str(FOLDER / "failed.png"))
    leave()


def fail_on_a_stray_dialog():
    """It would wait for ever."""
    before = [None]

    def look():
        if (dialog := QgsApplication.activeModalWidget()) is not None and dialog is before[0]:
            dialog.grab().save(str(FOLDER / "stray.png"))
            raise AssertionError(f"a dialog waits: {dialog.windowTitle()}")
        before[0] = dialog

    QTimer(iface.mainWindow(), interval=15_000, timeout=look).start()


def fail_on_a_frozen_window():
    """Leaves every thread's stack behind, even if the window's thread never lets Python go."""
    stacks = (FOLDER / "stacks.txt").open("w")
    faulthandler.enable(stacks)

    def wind_up():
        faulthandler.dump_traceback_later(FROZEN_S, file=stacks, exit=True)

    wind_up()
    QTimer(iface.mainWindow(), interval=5000, timeout=wind_up).start()


def wait_until(condition, seconds=240):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "waited too long"
        QTest.qWait(30)


def shoot(name, widget=None):
    """Nothing of the window may lie off the screen."""
    QTest.qWait(250)
    wait_until(lambda: not canvas.isDrawing())
    shots.append(name)
    (widget or iface.mainWindow()).grab().save(str(FOLDER / f"{len(shots):02}-{name}.png"))
    if widget is not None:
        return
    size = iface.mainWindow().size()
    assert size.width() <= SCREEN[0] and size.height() <= SCREEN[1] - TITLE_AND_TASK_BAR, size


def button():
    actions = iface.pluginToolBar().actions()
    return next((one for one in actions if one.objectName() == "vodohinDesignWater"), None)


def install():
    iface.mainWindow().resize(SCREEN[0], SCREEN[1] - TITLE_AND_TASK_BAR)
    QgsSettings().setValue("app/plugin_installer/checkOnStart", False)
    pyplugin_installer.instance().installFromZipFile(os.environ["WALK_ZIP"])
    assert Path(sys.modules["vodohin"].__file__).is_relative_to(FOLDER)
    button().trigger()
    iface.messageBar().clearWidgets()
    return iface.mainWindow().findChild(QDockWidget, "vodohinDock")


def tr(text, **values):
    return sys.modules["vodohin.plugin.dock"].tr(text, **values)


def settle(dock):
    for _ in range(2):
        QTest.qWait(60)
        wait_until(lambda: dock.bench.is_idle)


def click(widget):
    """Only what the user could see and press."""
    middle = widget.mapTo(iface.mainWindow(), widget.rect().center())
    assert widget.isEnabled() and widget.isVisible() and not widget.visibleRegion().isEmpty()
    assert iface.mainWindow().rect().contains(middle)
    QTest.mouseClick(widget, LEFT)


def press(dock, widget):
    click(widget)
    settle(dock)


def titled(parent, text):
    return next(
        one
        for one in parent.findChildren(QToolButton)
        if one.text() == tr(text) and one.isVisible()
    )


def turn_to(dock, page):
    dock.panel.pages.setCurrentWidget(getattr(dock.panel, page))
    QTest.qWait(100)
    return getattr(dock.panel, page)


def pixel_of(place):
    at = canvas.getCoordinateTransform().transform(
        QgsPointXY(*place) if isinstance(place, tuple) else place
    )
    return QPoint(round(at.x()), round(at.y()))


def hover(widget, at):
    none = Qt.MouseButton.NoButton
    QgsApplication.sendEvent(
        widget, QMouseEvent(QEvent.Type.MouseMove, QPointF(at), none, none, NO_KEY)
    )


def click_map(*places, finish=False):
    for place in places:
        hover(canvas.viewport(), pixel_of(place))
        QTest.qWait(80)
        QTest.mouseClick(canvas.viewport(), LEFT, pos=pixel_of(place))
    if finish:
        QTest.mouseClick(canvas.viewport(), RIGHT, pos=pixel_of(places[-1]))


def wheel(widget, at=None):
    at, phase = QPointF(at or widget.rect().center()), Qt.ScrollPhase.NoScrollPhase
    for turn in (120, 120, -120):
        event = QWheelEvent(
            at, at, QPoint(), QPoint(0, turn), Qt.MouseButton.NoButton, NO_KEY, phase, False
        )
        QgsApplication.sendEvent(widget, event)


def type_in(line, text):
    line.setFocus()
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def in_dialog(name, fill_in):
    def answer():
        dialog = QgsApplication.activeModalWidget()
        fill_in(dialog)
        shoot(name, dialog)
        dialog.accept()

    QTimer.singleShot(500, answer)


def feature(layer, name):
    return next(one for one in layer.getFeatures() if one["id"] == name)


def said(dock):
    return turn_to(dock, "results").text.toPlainText()


def design_of(dock, role="PIPES"):
    return dock.bench.town.design(dock.bench.work.job, role)


def clear_project():
    for layer in project.mapLayers().values():
        if layer.isEditable():
            layer.rollBack()
    project.clear()
    iface.messageBar().clearWidgets()
    QTest.qWait(200)
