"""The shipped Processing models, offered beside the algorithms."""

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm
from qgis.PyQt.QtGui import QIcon

from .compat import plain
from .icons import icon_path
from .qgis_language import in_qgis_language

FOLDER = Path(__file__).parents[1] / "models"
GROUP = "From the streets, in one run"
MODELS = {
    "streetstowater": (
        "Streets to water design",
        "From streets, buildings or quarters, terrain and a source to a finished water design. It "
        "lays out the mains, designs them for fires and bursts, divides them into pressure zones, "
        "and writes the note.",
    ),
    "streetstosewers": (
        "Streets to sewer design",
        "From streets, buildings or quarters, and terrain to a finished sewer design. It lays out "
        "the sewers, suggests an outfall if none is given, finds sizes, levels and lift stations, "
        "and writes the note.",
    ),
    "streetstosheets": (
        "Streets to sheets",
        "From streets, buildings or quarters, terrain and a source to all the papers of both "
        "networks. It lays out and designs the water supply and the sewers, places the fittings, "
        "and writes the two notes, the sheets, the plan for CAD and the priced specification.",
    ),
}
ICONS = {
    "streetstowater": "tracemains",
    "streetstosewers": "tracesewers",
    "streetstosheets": "drawings",
}


def output_title(child: Any, name: str) -> str:
    """Several steps have findings and a note, so those say whose they are."""
    step = child.algorithm()
    title = step.parameterDefinition(name).description()
    is_common = name in ("OUTPUT_FINDINGS", "REPORT") and step.displayName() != title
    return f"{title}: {step.displayName()}" if is_common else str(title)


def without_default(label: str) -> str:
    """A setting's label ends with its default in brackets, untrue if a model has its own."""
    return label.rpartition(" (")[0]


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model's name is its title; this one has a fixed id, and speaks the user's language."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self._key = key
        self.fromFile(str(FOLDER / f"{key}.model3"))
        for child in self.childAlgorithms().values():
            for theirs in child.algorithm().parameterDefinitions():
                if ours := self.parameterDefinition(theirs.name()):
                    label = theirs.description()
                    is_own = plain(ours.defaultValue()) != plain(theirs.defaultValue())
                    ours.setDescription(without_default(label) if is_own else label)
                    ours.setHelp(theirs.help())
                    if hasattr(ours, "setOptions"):
                        ours.setOptions(theirs.options())
                if ours := self.parameterDefinition(f"{child.childId()}:{theirs.name()}"):
                    ours.setDescription(output_title(child, theirs.name()))

    def name(self) -> str:
        return self._key

    def displayName(self) -> str:
        return in_qgis_language(MODELS[self._key][0])

    def shortHelpString(self) -> str:
        return in_qgis_language(MODELS[self._key][1])

    def group(self) -> str:
        return in_qgis_language(GROUP)

    def groupId(self) -> str:
        return "models"

    def icon(self) -> Any:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(ICONS[self._key])

    def createInstance(self) -> "ShippedModel":
        return ShippedModel(self._key)
