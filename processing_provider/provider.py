"""The Processing provider. It loads even when a package is missing, to say which."""

import sys
from typing import Any

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..engine.base.language import speaking
from .icons import icon_path
from .qgis_language import qgis_language
from .requirements import obstacle


class Provider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        with speaking(qgis_language()):
            self._obstacle = obstacle()

    def id(self) -> str:
        return "vodohin"

    def name(self) -> str:
        return "Vodohin"

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path("vodohin")

    def warningMessage(self) -> str:
        return self._obstacle

    def loadAlgorithms(self) -> None:
        if self._obstacle:
            if sys.stderr is not None:  # qgis_process shows a provider's warning nowhere
                print(self._obstacle, file=sys.stderr)
            return
        from ..engine.steps.algorithms import ALGORITHMS
        from .algorithm import Algorithm

        for step in ALGORITHMS:
            self.addAlgorithm(Algorithm(step()))
        # A model finds its steps through the registry, which has no provider until it is loaded.
        if QgsApplication.processingRegistry().providerById(self.id()) is not None:
            from .models import MODELS, ShippedModel

            for key in MODELS:
                self.addAlgorithm(ShippedModel(key))
