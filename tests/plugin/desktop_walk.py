"""Runs inside QGIS Desktop with a clean profile, and does what a newcomer would.

Each step is saved as a screenshot beside the report.
"""

import faulthandler
import json
import os
import sys
import time
import traceback
from pathlib import Path

import pyplugin_installer
from qgis import processing, utils
from qgis.core import (
    QgsApplication,
    QgsGeometry,
    QgsLayoutExporter,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsSettings,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QPoint, QSize, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QDockWidget, QMessageBox

FOLDER = Path(os.environ["WALK_FOLDER"])
iface, project, canvas = utils.iface, QgsProject.instance(), utils.iface.mapCanvas()
LEFT = Qt.MouseButton.LeftButton
seen, shots = {}, []


def leave():
    (FOLDER / "report.json").write_text(json.dumps(seen))
    os._exit(0)


def failed(*error):
    seen["error"] = "".join(traceback.format_exception(*error))
    iface.mainWindow().grab().save(str(FOLDER / "failed.png"))
    leave()


def wait_until(condition, seconds=90):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "waited too long"
        QTest.qWait(50)


def shoot(name, widget=None):
    QTest.qWait(400)
    wait_until(lambda: not canvas.isDrawing())
    shots.append(name)
    (widget or iface.mainWindow()).grab().save(str(FOLDER / f"{len(shots):02}-{name}.png"))


def button():
    actions = iface.pluginToolBar().actions()
    return next((one for one in actions if one.objectName() == "vodohinDesignWater"), None)


def press(dock, key):
    assert dock.buttons[key].isEnabled(), key
    dock.buttons[key].click()
    wait_until(lambda: dock.buttons["design"].isEnabled())


def in_dialog(name, fill_in):
    def answer():
        dialog = QgsApplication.activeModalWidget()
        fill_in(dialog)
        shoot(name, dialog)
        dialog.accept()

    QTimer.singleShot(500, answer)


def feature(layer, name):
    return next(one for one in layer.getFeatures() if one["id"] == name)


def picked(dock):
    return {
        name: box.currentLayer().name()
        for name, box in dock.layers.widgets.items()
        if box.currentLayer()
    }


def draw_profile(dock, *names):
    nodes = dock.work.result("OUTPUT_NODES")
    canvas.zoomToFeatureExtent(nodes.extent())
    press(dock, "profile")
    QTest.qWait(500)
    for name in names:
        place = canvas.getCoordinateTransform().transform(feature(nodes, name).geometry().asPoint())
        QTest.mouseClick(canvas.viewport(), LEFT, pos=QPoint(round(place.x()), round(place.y())))
    wait_until(lambda: [one for one in dock.findChildren(QDialog) if one.isVisible()])
    (window,) = [one for one in dock.findChildren(QDialog) if one.isVisible()]
    shoot("profile", window)
    window.close()
    iface.messageBar().clearWidgets()


def install():
    QgsSettings().setValue("app/plugin_installer/checkOnStart", False)
    pyplugin_installer.instance().installFromZipFile(os.environ["WALK_ZIP"])
    assert Path(sys.modules["vodohin"].__file__).is_relative_to(FOLDER)
    button().trigger()
    iface.messageBar().clearWidgets()
    shoot("installed")
    return iface.mainWindow().findChild(QDockWidget, "vodohinDock")


def design_water(dock):
    press(dock, "design")
    seen["with_no_layers"] = dock.outcome.summary.toPlainText()
    press(dock, "example")
    shoot("example")
    seen["guessed"] = picked(dock)
    dock.settings.widgets["MATERIAL"].setCurrentIndex(1)
    in_dialog("settings", lambda _: None)
    press(dock, "settings")
    press(dock, "design")
    shoot("designed")
    seen["summary"] = dock.outcome.summary.toPlainText()

    dock.outcome.setCurrentIndex(1)
    findings = dock.outcome.findings
    QTest.qWait(200)
    QTest.mouseClick(
        findings.viewport(), LEFT, pos=findings.visualItemRect(findings.item(0)).center()
    )
    shoot("finding")
    first = next(dock.work.result("OUTPUT_FINDINGS").getFeatures())
    seen["zoomed"] = [canvas.center().distance(first.geometry().asPoint()), canvas.scale()]
    dock.outcome.setCurrentIndex(0)
    draw_profile(dock, "1", "9")

    pipes, count = dock.work.result("OUTPUT_PIPES"), len(project.mapLayers())
    pipes.startEditing()
    pipes.changeAttributeValue(feature(pipes, "1-2").id(), pipes.fields().indexOf("dn_mm"), 600)
    wait_until(dock.live.isVisible)
    shoot("live")
    seen["live"] = [dock.live.text()]
    press(dock, "design")
    seen["live"].append(dock.live.isVisible())
    shoot("edited")
    edited = feature(dock.work.result("OUTPUT_PIPES"), "1-2")
    seen["edited"] = [
        edited["dn_mm"],
        edited["locked"],
        edited["material"],
        len(project.mapLayers()) - count,
    ]

    # The results store the material, and clearing it in the dock has them forget it.
    dock.settings.widgets["MATERIAL"].setCurrentIndex(0)
    press(dock, "design")
    seen["cleared"] = feature(dock.work.result("OUTPUT_PIPES"), "2-3")["material"]
    dock.settings.widgets["MATERIAL"].setCurrentIndex(1)


def print_the_plan(dock):
    press(dock, "print")
    (layout,) = project.layoutManager().layouts()
    QgsLayoutExporter(layout).renderPageToImage(0, QSize(), 90).save(str(FOLDER / "layout.png"))
    seen["layout"] = sorted({type(one).__name__ for one in layout.items()})
    for designer in iface.openLayoutDesigners():
        designer.close()


def design_sewers(dock):
    dock.tabs.setCurrentIndex(1)
    press(dock, "design")
    shoot("sewers")
    seen["sewers"] = dock.outcome.summary.toPlainText()
    manholes = dock.work.result("OUTPUT_NODES").getFeatures()
    draw_profile(dock, "1", next(one["id"] for one in manholes if one["kind"] == "outfall"))
    dock.tabs.setCurrentIndex(0)


def save_and_reopen(dock):
    before = (picked(dock), dock.outcome.summary.toPlainText())
    assert project.write(str(FOLDER / "town.qgz"))
    project.clear()
    QTest.qWait(200)
    seen["after_clearing"] = picked(dock)
    assert project.read(str(FOLDER / "town.qgz"))
    shoot("reopened")
    seen["kept"] = before == (picked(dock), dock.outcome.summary.toPlainText())
    seen["material"] = dock.settings.widgets["MATERIAL"].currentIndex()


def start_a_town(dock):
    project.clear()
    in_dialog("new", lambda dialog: dialog.file.setFilePath(str(FOLDER / "Моє місто.gpkg")))
    press(dock, "new")
    pipes = dock.work.layer("PIPES")
    line = QgsVectorLayerUtils.createFeature(pipes, QgsGeometry.fromWkt("LINESTRING(0 0, 500 0)"))
    pipes.startEditing()
    pipes.addFeature(line)
    form = iface.getFeatureForm(pipes, next(pipes.getFeatures()))
    shoot("form", form)
    assert form.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).isEnabled()
    press(dock, "design")
    shoot("refused")
    seen["new"] = {
        "layers": len(project.mapLayers()),
        "guessed": len(picked(dock)),
        "snapping": project.snappingConfig().enabled(),
        "drop_down": pipes.editorWidgetSetup(pipes.fields().indexOf("material")).type(),
        "alias": pipes.attributeAlias(pipes.fields().indexOf("dn_mm")),
        "refusal": dock.outcome.summary.toPlainText(),
    }


def use_processing():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    registry, examples = (
        QgsApplication.processingRegistry(),
        Path(sys.modules["vodohin"].__file__).parent / "examples",
    )
    for key in ("designsewer", "streetstowater"):
        dialog = processing.createAlgorithmDialog(f"vodohin:{key}")
        dialog.resize(1000, 900)
        dialog.show()
        shoot(key, dialog)
        dialog.close()
    batch = BatchAlgorithmDialog(
        registry.createAlgorithmById("vodohin:quarters"), iface.mainWindow()
    )
    batch.show()
    table = batch.mainWidget()
    while table.batchRowCount() < 2:
        table.addRow()
    for row, density in enumerate((100, 300)):
        values = {"QUARTERS": f"{examples}/course.gpkg|layername=quarters", "DENSITY": density}
        values |= {
            name: str(FOLDER / f"{name}{row}.gpkg")
            for name in ("OUTPUT_QUARTERS", "OUTPUT_FINDINGS")
        }
        for column, parameter in table.parameter_to_column.items():
            if column in values:
                widget = table.tblParameters.cellWidget(row + 1, parameter)
                if column.startswith("OUTPUT"):
                    widget.setValue(values[column])
                else:
                    table.wrappers[row][parameter].setParameterValue(
                        values[column], QgsProcessingContext()
                    )
    answering = QTimer(batch, interval=500)  # it goes with the dialog
    answering.timeout.connect(lambda: [one.accept() for one in batch.findChildren(QMessageBox)])
    answering.start()
    batch.runAlgorithm()
    QTest.qWait(300)  # newer QGIS runs the rows in the background
    wait_until(lambda: batch.runButton().isEnabled())
    seen["batch"] = [(FOLDER / f"OUTPUT_QUARTERS{row}.gpkg").exists() for row in (0, 1)]
    batch.close()


def leave_settings_unset():
    """In a step's dialog, and in the Model Designer with a model that format 1 saved."""
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    dialog = processing.createAlgorithmDialog("vodohin:enlargepipes")
    dialog.resize(900, 700)
    dialog.show()
    shoot("unset", dialog)
    widgets, names = dialog.mainWidget().wrappers, ("CHECK_FIRE", "FIRE_SYSTEM", "FIRE_FREE_M")
    seen["unset"] = [not isinstance(widgets[name].parameterValue(), int | float) for name in names]
    dialog.setParameters({"CHECK_FIRE": False, "FIRE_SYSTEM": 0, "FIRE_FREE_M": 10})
    seen["set"] = [widgets[name].parameterValue() for name in names]
    dialog.close()

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(os.environ["WALK_MODEL"])
    step = QgsApplication.processingRegistry().createAlgorithmById("vodohin:designwater")
    editor = ModelerParametersDialog(step, model, "design")
    sources = editor.createAlgorithm().parameterSources()
    seen["edited_model"] = [
        sources["CHECK_FIRE"][0].parameterName(),
        *(sources[name][0].staticValue() for name in ("CHECK_NIGHT", "ENLARGE", "K_DAY")),
        not isinstance(sources["KEEP_SIZES"][0].staticValue(), int),
    ]
    editor.close()


def reload():
    def present():
        QTest.qWait(300)
        provider = QgsApplication.processingRegistry().providerById("vodohin")
        docks = [
            one
            for one in iface.mainWindow().findChildren(QDockWidget, "vodohinDock")
            if one.isVisible()
        ]
        return [button() is not None, provider is not None, len(docks)]

    for layer in project.mapLayers().values():
        layer.rollBack()
    utils.unloadPlugin("vodohin")
    seen["unloaded"] = present()
    project.clear()
    assert utils.loadPlugin("vodohin") and utils.startPlugin("vodohin")
    button().trigger()
    seen["reloaded"] = present()


def walk():
    iface.mainWindow().resize(1600, 1000)
    dock = install()
    for step in (design_water, print_the_plan, design_sewers, save_and_reopen, start_a_town):
        step(dock)
    use_processing()
    leave_settings_unset()
    reload()
    leave()


def start():
    faulthandler.enable(sys.__stderr__)
    sys.excepthook = failed
    walk()


QTimer.singleShot(1000, start)
