"""Runs inside QGIS Desktop: presses the toolbar button, runs the design, and reports."""

import json
import os
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtCore import QTimer

REPORT = Path(os.environ["WALK_REPORT"])
EXAMPLES = Path(os.environ["QGIS_PLUGINPATH"]) / "vodohin" / "examples"
seen = {}


def guarded(step):
    def call(*arguments):
        try:
            step(*arguments)
        except Exception:
            seen["error"] = traceback.format_exc()
            leave()

    return call


def leave():
    REPORT.write_text(json.dumps(seen))
    os._exit(0)


def button():
    actions = utils.iface.pluginToolBar().actions()
    return next((one for one in actions if one.objectName() == "vodohinDesignWater"), None)


@guarded
def start():
    assert utils.loadPlugin("vodohin") and utils.startPlugin("vodohin")
    utils.iface.mainWindow().resize(1600, 1000)
    layers = {
        key: QgsVectorLayer(f"{EXAMPLES}/town.gpkg|layername={name}", name)
        for key, name in {"PIPES": "mains", "SOURCES": "sources", "QUARTERS": "quarters"}.items()
    }
    layers["DEM"] = QgsRasterLayer(str(EXAMPLES / "dem.tif"), "dem")
    QgsProject.instance().addMapLayers(list(layers.values()))
    for node in QgsProject.instance().layerTreeRoot().children():
        node.setItemVisibilityChecked(False)
    utils.iface.mapCanvas().setDestinationCrs(layers["DEM"].crs())
    utils.iface.mapCanvas().setExtent(layers["DEM"].extent())
    QTimer.singleShot(1000, lambda: fill_in(layers))
    button().trigger()


@guarded
def fill_in(layers):
    windows = QgsApplication.topLevelWidgets()
    (dialog,) = [one for one in windows if isinstance(one, QgsProcessingAlgorithmDialogBase)]
    seen["title"] = dialog.windowTitle()
    dialog.setParameters({key: layer.id() for key, layer in layers.items()})
    dialog.resize(950, 950)
    QgsApplication.processEvents()
    dialog.grab().save(str(REPORT.with_name("dialog.png")))
    dialog.algorithmFinished.connect(
        lambda *_: QTimer.singleShot(2500, lambda: finish(dialog, layers))
    )
    dialog.runButton().click()


@guarded
def finish(dialog, inputs):
    dialog.grab().save(str(REPORT.with_name("log.png")))
    utils.iface.mainWindow().grab().save(str(REPORT.with_name("window.png")))
    results = [
        one for one in QgsProject.instance().mapLayers().values() if one not in inputs.values()
    ]
    seen["styled"] = {one.name(): one.renderer().type() == "RuleRenderer" for one in results}
    seen["order"] = [one.name() for one in QgsProject.instance().layerTreeRoot().children()]
    utils.unloadPlugin("vodohin")
    provider = QgsApplication.processingRegistry().providerById("vodohin")
    seen["after_unload"] = {"button": button() is not None, "provider": provider is not None}
    leave()


QTimer.singleShot(1000, start)
