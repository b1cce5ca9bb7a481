"""Runs inside QGIS Desktop with a clean profile, and does what a newcomer would.

Each step is saved as a screenshot beside the report.
"""

import json
import os
import shutil
import sys
from pathlib import Path

sys.path.insert(0, os.environ["WALK_CODE"])

from processing_walk import leave_settings_unset, use_processing
from qgis import processing, utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.gui import QgsAttributeDialog, QgsFileWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSize, Qt, QTimer
from qgis.PyQt.QtGui import QImage, QPainter
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QLineEdit
from walking import (
    FOLDER,
    button,
    canvas,
    clear_project,
    click,
    click_map,
    design_of,
    fail_on_a_frozen_window,
    fail_on_a_stray_dialog,
    failed,
    feature,
    hover,
    iface,
    in_dialog,
    install,
    leave,
    pixel_of,
    press,
    project,
    said,
    seen,
    settle,
    shoot,
    titled,
    tr,
    turn_to,
    type_in,
    wait_until,
    wheel,
)


def task(dock, step):
    next(action for one, action in dock.panel.tasks.items() if one.step == step).trigger()


def cure(dock, title):
    cards = turn_to(dock, "findings").cards
    press(
        dock, next(one.cure for one in cards if one.cure and one.cure.text().startswith(tr(title)))
    )


def draw_a_town(dock):
    shoot("empty")
    assert len(dock.panel.results.needs) == 4 and not dock.panel.buttons["design"].isEnabled()
    press(dock, dock.buttons["new"])
    shoot("new")
    assert project.crs().authid() == "EPSG:32636" and 1500 < canvas.extent().height() < 4000
    x, y = canvas.center().x(), canvas.center().y()

    def at(*steps):
        return [(x + east, y + north) for east, north in steps]

    click_map(*at((-400, -400), (600, -400), (600, 400), (-400, 400), (-400, -400)), finish=True)
    click_map(*at((100, -400), (100, 400)), finish=True)
    click_map(*at((-800, 0), (-400, 0)), finish=True)
    settle(dock)
    shoot("pipes")
    assert [one.role for one in dock.panel.results.needs] == ["SOURCES", "QUARTERS", "SPOT_HEIGHTS"]
    press(dock, dock.panel.drawing.buttons["SOURCES"])
    click_map(*at((-800, 0)))
    press(dock, dock.panel.drawing.buttons["QUARTERS"])
    for west in (-330, 170):
        click_map(
            *at((west, -330), (west + 360, -330), (west + 360, 330), (west, 330)), finish=True
        )
    settle(dock)
    press(dock, titled(dock.panel.results, "Level ground"))
    shoot("trial")
    assert design_of(dock).isModified() and "✔" not in said(dock)
    press(dock, dock.panel.buttons["design"])
    shoot("failing")
    assert said(dock).count("✘") == 1
    turn_to(dock, "findings")
    shoot("findings")
    cure(dock, "Lay a second line")
    assert said(dock).count("✔") == 4
    shoot("passing")
    press(dock, dock.panel.buttons["undo"])
    assert said(dock).count("✘") == 1
    cure(dock, "Lay a second line")

    # The toolbox takes the same unsaved layers, and its result is not hidden.
    hidden = project.layerTreeRoot().insertGroup(0, "Hidden")
    hidden.addLayer(
        spare := project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:32636", "x", "memory"), False)
    )
    hidden.setItemVisibilityChecked(False)
    iface.setActiveLayer(spare)
    given = {
        "PIPES": design_of(dock),
        "NODES": design_of(dock, "NODES"),
        "OUTPUT_PIPES": "TEMPORARY_OUTPUT",
    }
    made = processing.runAndLoadResults("vodohin:balance", given)["OUTPUT_PIPES"]
    assert project.layerTreeRoot().findLayer(made).isVisible()
    project.removeMapLayers([made, spare.id()])
    project.layerTreeRoot().removeChildNode(hidden)

    iface.setActiveLayer(nodes := design_of(dock, "NODES"))
    iface.actionMoveFeature().trigger()
    node = min(
        nodes.getFeatures(), key=lambda one: one.geometry().asPoint().distance(*at((100, 400))[0])
    )
    click_map(node.geometry().asPoint(), *at((100, 520)))
    settle(dock)
    shoot("moved")
    shown = feature(dock.bench.work.results.layer("NODES"), node["id"])
    assert abs(shown.geometry().asPoint().y() - y - 520) < 15


def save_move_and_reopen(dock):
    before, home = said(dock), FOLDER / "Моє місто"
    home.mkdir()
    assert project.write(str(home / "town.qgz"))
    settle(dock)
    assert Path(design_of(dock).source()).is_relative_to(home) and not design_of(dock).isModified()
    clear_project()
    shutil.move(home, moved := FOLDER / "elsewhere" / "deeper")
    assert project.read(str(moved / "town.qgz"))
    flows = dock.bench.work.results.layer("PIPES")
    assert flows.providerType() == "ogr" and flows.featureCount() > 4  # as with no Vodohin
    settle(dock)
    shoot("reopened")
    assert said(dock) == before and dock.bench.work.results.layer("PIPES") is flows

    pipes = design_of(dock)
    count = pipes.featureCount()
    pipes.startEditing()
    pipes.deleteFeature(next(pipes.getFeatures()).id())
    assert project.write(str(moved / "copy.qgz"))
    settle(dock)
    assert "town-2" in design_of(dock).source() and design_of(dock).featureCount() == count - 1
    clear_project()
    assert project.read(str(moved / "town.qgz"))
    settle(dock)
    assert said(dock) == before
    flows = dock.bench.work.results.layer("PIPES")

    project.removeMapLayer(dock.bench.town.layer("QUARTERS"))
    settle(dock)
    shoot("deleted")
    assert "✔" not in said(dock) and not flows.featureCount()
    press(dock, titled(dock.panel.results, "Bring it back"))
    project.removeMapLayer(flows)
    settle(dock)
    assert said(dock) == before and dock.bench.work.results.layer("PIPES").featureCount()

    click(dock.panel.buttons["design"])
    wait_until(lambda: dock.bench.slow.is_busy)
    clear_project()
    assert dock.bench.is_idle and not project.mapLayers()


def trace_a_scan(dock):
    """A quarter of 300 by 200 pixels, on a picture where 100 pixels are 150 m."""
    picture = QImage(1000, 800, QImage.Format.Format_Grayscale8)
    picture.fill(235)
    painter = QPainter(picture)
    painter.drawRect(300, 300, 300, 200)
    painter.drawLine(100, 700, 900, 700)
    painter.end()
    picture.save(path := str(FOLDER / "план.png"))
    dock.panel.drawing.lay_scan(path)
    QTest.qWait(400)
    scan = next(one for one in project.mapLayers().values() if isinstance(one, QgsRasterLayer))

    def at(*pixels):
        box = scan.extent()
        size = box.width() / 1000
        return [(box.xMinimum() + x * size, box.yMaximum() - y * size) for x, y in pixels]

    click_map(*at((100, 700)))
    in_dialog("scale", lambda dialog: dialog.setDoubleValue(1200))
    click_map(*at((900, 700)))
    QTest.qWait(400)
    click_map(*at((300, 300), (600, 300), (600, 500), (300, 500)), finish=True)
    for x, height_m in ((150, "101"), (850, "108")):
        dock.panel.drawing.draw("CONTOURS")
        click_map(*at((x, 100), (x, 650)))
        QTest.mouseClick(canvas.viewport(), Qt.MouseButton.RightButton)
        QTest.qWait(500)
        windows = (one for one in QgsApplication.topLevelWidgets() if one.isVisible())
        (form,) = (one for one in windows if one.inherits("QgsAttributeDialog"))
        sip.cast(form, QgsAttributeDialog).attributeForm().changeAttribute("height_m", height_m)
        shoot("contour", form)
        form.accept()
    press(dock, dock.panel.drawing.buttons["PIPES"])
    click_map(*at((250, 520), (650, 520)), finish=True)
    press(dock, dock.panel.drawing.buttons["SOURCES"])
    click_map(*at((250, 520)))
    settle(dock)
    shoot("scan")
    answer = dock.bench.work.answer
    # The method bends the straight readings, 102 and 106, inward by up to 2 % of the interval.
    inward_m = (answer.network.nodes.elev_m - [102, 106]) * [1, -1]
    assert ((inward_m > 0) & (inward_m < 0.02 * 7)).all(), said(dock)
    people = next(one for one in answer.lines if one.startswith(tr("People")))
    assert abs(int(people.split()[-1]) - 200 * 13.5) < 100
    clear_project()


def study_the_example(dock):
    press(dock, dock.buttons["example"])
    press(dock, dock.panel.buttons["design"])
    results, pipes, nodes = dock.panel.results, design_of(dock), design_of(dock, "NODES")
    assert said(dock).count("✔") == 4
    shoot("example")
    main = feature(pipes, "2-3").geometry()
    middle = main.interpolate(main.length() / 2).asPoint()
    for case, place in (
        ("night", None),
        ("fire", feature(nodes, "9").geometry().asPoint()),
        ("burst", middle),
    ):
        press(dock, results.buttons[case])
        if place:
            click_map(place)
            settle(dock)
        shoot(case)
        assert tr("✔ This case holds") in said(dock)
    press(dock, results.buttons["peak"])

    press(dock, results.buttons["profile"])
    chart = dock.panel.profile.chart
    wait_until(lambda: chart.levels)
    canvas.zoomToFeatureExtent(pipes.extent())
    click(dock.panel.profile.buttons["route"])
    click_map(*(feature(nodes, name).geometry().asPoint() for name in ("1", "3", "13")))
    wait_until(lambda: chart.levels.node_ids[-1] == "13")
    hover(canvas.viewport(), pixel_of(middle))
    assert abs(chart.cursor_m - sum(chart.levels.node_at_m[1:3]) / 2) < 15
    shoot("profile")
    wheel(chart)
    assert chart.span_m[1] - chart.span_m[0] < 0.9 * chart.levels.node_at_m[-1]
    dock.panel.profile.close()

    type_in(turn_to(dock, "variants").name, "<First>")
    settle(dock)
    canvas.zoomToFeatureExtent(pipes.extent())
    press(dock, turn_to(dock, "results").buttons["pipe"])
    click_map(middle)
    shoot("pipe")
    type_in(results.size, "110")
    assert "✔" not in results.text.toPlainText()
    settle(dock)
    shoot("edited")
    assert (
        "✘" in said(dock) and feature(dock.bench.work.results.layer("PIPES"), "2-3")["dn_mm"] == 110
    )
    press(dock, turn_to(dock, "variants").buttons["compare"])
    dock.panel.variants.table.selectColumn(1)
    shoot("variants")
    assert dock.bench.work.results.layer("DIFFERENCES").featureCount() == 1
    press(dock, dock.panel.variants.buttons["open"])
    assert said(dock).count("✔") == 4

    form = iface.getFeatureForm(
        flows := dock.bench.work.results.layer("PIPES"), feature(flows, "2-3")
    )
    form.show()
    shoot("form", form)
    form.close()
    assert [one.name for one in flows.attributeTableConfig().columns()[:3]] == [
        "id",
        "dn_mm",
        "flow_ls",
    ]


def set_and_print(dock):
    settings, stored = turn_to(dock, "settings"), dock.bench.stored
    shoot("settings")
    settings.search.setText("material")
    assert settings.fields["MATERIAL"].isVisible() and not settings.fields["NORM"].isVisible()
    shoot("search")
    for field in settings.fields.values():
        wheel(field.input)
    for box in turn_to(dock, "layers").boxes.values():
        before = box.currentLayer()
        wheel(box)
        assert box.currentLayer() is before
    shoot("layers")
    turn_to(dock, "settings").search.clear()
    type_in(settings.fields["NORM"].input, "many")
    assert not stored.settings and settings.fields["NORM"].fault.isVisible()
    type_in(settings.fields["K_DAY"].input, "1,25")
    assert stored.settings == {"K_DAY": 1.25}
    iface.messageBar().clearWidgets()
    settle(dock)

    in_dialog("fittings", lambda dialog: None)
    task(dock, "placefittings")
    settle(dock)
    shoot("fittings")
    dock.panel.print.trigger()
    settle(dock)
    (layout,) = project.layoutManager().layouts()
    for designer in iface.openLayoutDesigners():
        designer.close()
    plan = next(one for one in layout.items() if isinstance(one, QgsLayoutItemMap))
    layers = plan.layers()
    press(dock, dock.panel.buttons["design"])
    assert layout.atlas().beginRender() and layout.atlas().first()
    assert round(plan.scale()) == next(layout.atlas().coverageLayer().getFeatures())["scale"]
    QgsLayoutExporter(layout).renderPageToImage(0, QSize(), 90).save(str(FOLDER / "layout.png"))
    layout.atlas().endRender()
    assert plan.layers() == layers and dock.bench.work.results.layer("PIPES") in layers

    in_dialog("connect", lambda dialog: dialog.findChild(QLineEdit).setText("500"))
    task(dock, "connectwater")
    near = feature(design_of(dock, "NODES"), "9").geometry().asPoint()
    click_map((near.x() + 100, near.y() - 120))
    settle(dock)
    shoot("connected")
    assert dock.bench.work.results.layer("OUTPUT_CONNECTIONS").featureCount() == 1
    in_dialog("export", lambda dialog: dialog.findChild(QLineEdit).setText(str(FOLDER / "town")))
    task(dock, "exportinp")
    settle(dock)
    in_dialog("import", lambda dialog: dialog.findChild(QgsFileWidget).setFilePath(""))
    task(dock, "importinp")
    assert (FOLDER / "town.inp").is_file()


def design_sewers(dock):
    dock.tabs.setCurrentIndex(1)
    shoot("no-sewers")
    press(dock, dock.panel.buttons["design"])
    assert said(dock).count("✔") == 1
    shoot("sewers")
    press(dock, dock.panel.results.buttons["profile"])
    wait_until(lambda: dock.panel.profile.chart.levels)
    shoot("sewer-profile")
    clear_project()


def open_a_released_project(dock):
    stored = Path(os.environ["WALK_MODEL"]).parent
    ids = {
        role: project.addMapLayer(
            QgsVectorLayer(str(stored / f"format_1_{role.lower()}.geojson"), role.title())
        ).id()
        for role in ("PIPES", "NODES")
    }
    project.setCrs(project.mapLayer(ids["PIPES"]).crs())
    results = {f"OUTPUT_{role}": one for role, one in ids.items()}
    water = {"layers": ids, "results": results, "settings": {}, "summary": ""}
    project.writeEntry(
        "vodohin", "dock", json.dumps({"format": 1, "job": "water", "jobs": {"water": water}})
    )
    assert project.write(str(FOLDER / "released.qgz"))
    clear_project()
    assert project.read(str(FOLDER / "released.qgz"))
    settle(dock)
    canvas.zoomToFullExtent()
    shoot("released")
    assert design_of(dock).featureCount() == project.mapLayer(ids["PIPES"]).featureCount()
    assert "✔" in said(dock)
    clear_project()


def mend_a_hill_town(dock):
    """From its streets to a pass, by the findings' buttons alone."""
    town = os.environ["WALK_TOWN"]
    layers = [
        QgsVectorLayer(f"{town}/swellendam.gpkg|layername={name}", name)
        for name in ("roads", "buildings")
    ]
    project.addMapLayers([QgsRasterLayer(f"{town}/dem_4326.tif", "dem"), *layers])
    settle(dock)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    canvas.setExtent(type(canvas.extent())(20.40, -34.06, 20.48, -34.0))
    shoot("hill-town")
    press(dock, dock.panel.drawing.buttons["SOURCES"])
    click_map((20.4575, -34.0085))
    settle(dock)
    press(dock, dock.panel.buttons["design"])
    shoot("designed")
    assert "✘" in said(dock)
    for _ in range(4):
        if "✘" in said(dock):
            first = next(one.cure for one in turn_to(dock, "findings").cards if one.cure)
            shoot("findings")
            press(dock, first)
    turn_to(dock, "results")
    shoot("mended")
    seen["mended"] = [one.state for one in dock.bench.work.answer.verdicts]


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

    dock = iface.mainWindow().findChild(QDockWidget, "vodohinDock")
    press(dock, dock.buttons["example"])
    click(dock.panel.buttons["design"])
    wait_until(lambda: dock.bench.slow.is_busy)
    utils.unloadPlugin("vodohin")
    seen["unloaded"] = present()
    clear_project()
    assert utils.loadPlugin("vodohin") and utils.startPlugin("vodohin")
    button().trigger()
    seen["reloaded"] = present()


def walk():
    dock = install()
    if "WALK_TOWN" in os.environ:
        mend_a_hill_town(dock)
        leave()
    for step in (
        draw_a_town,
        save_move_and_reopen,
        trace_a_scan,
        study_the_example,
        set_and_print,
        design_sewers,
        open_a_released_project,
    ):
        step(dock)
    use_processing()
    leave_settings_unset()
    reload()
    leave()


def start():
    fail_on_a_frozen_window()
    fail_on_a_stray_dialog()
    sys.excepthook = failed
    walk()


QTimer.singleShot(1000, start)
