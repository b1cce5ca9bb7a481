"""The part of the walk through QGIS Desktop that uses Processing's own dialogs."""

import os
import sys
from pathlib import Path

from qgis import processing
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox
from walking import (
    FOLDER,
    iface,
    seen,
    shoot,
    wait_until,
)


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
    answering = QTimer(batch, interval=500)  # it goes with the dialog
    answering.timeout.connect(lambda: [one.accept() for one in batch.findChildren(QMessageBox)])
    answering.start()
    # One row at a time, as QGIS 3.40 now and then never starts the row after one that has ended.
    for run, density in enumerate((100, 300)):
        values = {"QUARTERS": f"{examples}/course.gpkg|layername=quarters", "DENSITY": density}
        for name, value in values.items():
            wrapper = table.wrappers[0][table.parameter_to_column[name]]
            wrapper.setParameterValue(value, QgsProcessingContext())
        for name in ("OUTPUT_QUARTERS", "OUTPUT_FINDINGS"):
            cell = table.tblParameters.cellWidget(1, table.parameter_to_column[name])
            cell.setValue(str(FOLDER / f"{name}{run}.gpkg"))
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
