"""Settings that are on, off or not set.

QGIS's tick box cannot be left unset, so each is a drop-down of No and Yes. It takes all that a tick
box takes, since scripts and saved models give it true and false.
"""

from typing import Any

from qgis.core import QgsProcessingParameterEnum

from ..engine.base.language import tr
from .compat import plain

OFF_WORDS = ("0", "0.0", "false", "no", "off")
ON_WORDS = ("1", "1.0", "true", "yes", "on")
# The kinds of a model's input, and of an earlier step's output, that may feed one.
MODEL_INPUTS = ["boolean", "enum", "number", "string"]
MODEL_OUTPUTS = ["outputBoolean", "outputNumber", "outputString"]


def is_on(value: Any) -> bool:
    return str(value).strip().lower() not in OFF_WORDS


class SwitchParameter(QgsProcessingParameterEnum):
    def __init__(self, name: str, label: str) -> None:
        super().__init__(name, label, [tr("No"), tr("Yes")], optional=True)
        self.setMetadata({"widget_wrapper": {"class": f"{__name__}.SwitchWidget"}})

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        word = "" if plain(value) is None else str(value).strip().lower()
        if word in ("", *OFF_WORDS, *ON_WORDS) or isinstance(value, int | float):
            return True
        return bool(super().checkValueIsAcceptable(value, context))


class SwitchWidget:
    """QGIS's own drop-down. In the Model Designer it also takes a model's tick box.

    Processing calls this like a class, and keeps what it gives.
    """

    def __new__(cls, parameter: Any, dialog: Any, *_: Any, **__: Any) -> Any:
        from qgis.gui import QgsGui, QgsProcessingGui

        registry, kinds = QgsGui.processingGuiRegistry(), QgsProcessingGui.WidgetType
        if hasattr(dialog, "childId"):
            place = (dialog.model, dialog.childId)
            widget = registry.createModelerParameterWidget(*place, parameter, dialog.context)
            widget.populateSources(MODEL_INPUTS, MODEL_OUTPUTS, [])
        else:
            kind = kinds.Batch if "Batch" in type(dialog).__name__ else kinds.Standard
            widget = registry.createParameterWidgetWrapper(parameter, kind)
        widget.setDialog(dialog)
        return widget
