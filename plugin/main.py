"""The object that QGIS loads."""

from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QMessageBox

from ..processing_provider.compat import QAction
from ..processing_provider.provider import Provider
from ..processing_provider.qgis_language import in_qgis_language as tr

MENU = "&Vodohin"


class VodohinPlugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface  # None in qgis_process
        self._provider: Any = None
        self._action: Any = None
        self._dock: Any = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            if not self._provider.warningMessage():
                self._provider.refreshAlgorithms()  # now with the models

    def initGui(self) -> None:
        self.initProcessing()
        title = tr("Design water supply and sewers")
        self._action = QAction(self._provider.icon(), title, self._iface.mainWindow())
        self._action.setObjectName("vodohinDesignWater")
        self._action.triggered.connect(self._show_dock)
        self._iface.addToolBarIcon(self._action)
        self._iface.addPluginToMenu(MENU, self._action)
        if self._provider.warningMessage():
            self._iface.messageBar().pushWarning("Vodohin", self._provider.warningMessage())
        QgsProject.instance().readProject.connect(self._project_read)
        self._project_read()

    def _project_read(self, *_: Any) -> None:
        """A design's results follow its edits only while the dock is there."""
        if self._dock is None and not self._provider.warningMessage():
            from .stored import has_a_design  # it needs the newer Python that was just checked for

            if has_a_design(QgsProject.instance()):
                self._show_dock()

    def unload(self) -> None:
        if self._dock is not None:
            self._dock.release()
            self._iface.removeDockWidget(self._dock)
            self._dock.deleteLater()
        if self._action is not None:
            QgsProject.instance().readProject.disconnect(self._project_read)
            self._iface.removeToolBarIcon(self._action)
            self._iface.removePluginMenu(MENU, self._action)
            self._action.deleteLater()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self._dock = self._action = self._provider = None

    def _show_dock(self) -> None:
        if obstacle := self._provider.warningMessage():
            QMessageBox.warning(self._iface.mainWindow(), "Vodohin", obstacle)
            return
        if self._dock is None:
            from .dock import Dock  # late, since it needs the packages that may be missing

            self._dock = Dock(self._iface)
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._dock)
        self._dock.setUserVisible(True)
