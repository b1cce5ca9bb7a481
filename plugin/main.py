"""The object that QGIS loads."""

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QMessageBox

from ..processing_provider.compat import QAction
from ..processing_provider.provider import Provider
from ..processing_provider.qgis_language import in_qgis_language

MENU = "&Vodohin"
DESIGN = "vodohin:designwater"


class VodohinPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface  # None in qgis_process
        self._provider: Any = None
        self._action: Any = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            if not self._provider.warningMessage():
                self._provider.refreshAlgorithms()  # now with the models

    def initGui(self) -> None:
        self.initProcessing()
        title = in_qgis_language("Design water network") + "…"
        self._action = QAction(self._provider.icon(), title, self._iface.mainWindow())
        self._action.setObjectName("vodohinDesignWater")
        self._action.triggered.connect(self._open_design)
        self._iface.addToolBarIcon(self._action)
        self._iface.addPluginToMenu(MENU, self._action)
        if self._provider.warningMessage():
            self._iface.messageBar().pushWarning("Vodohin", self._provider.warningMessage())

    def unload(self) -> None:
        if self._action is not None:
            self._iface.removeToolBarIcon(self._action)
            self._iface.removePluginMenu(MENU, self._action)
            self._action.deleteLater()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self._action = self._provider = None

    def _open_design(self) -> None:
        from qgis import processing

        obstacle = self._provider.warningMessage()
        if not hasattr(processing, "execAlgorithmDialog"):
            obstacle = in_qgis_language("Turn on the Processing plugin in the plugin manager.")
        if obstacle:
            QMessageBox.warning(self._iface.mainWindow(), "Vodohin", obstacle)
        else:
            processing.execAlgorithmDialog(DESIGN)
