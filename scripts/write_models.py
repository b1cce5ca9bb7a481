"""Writes the shipped Processing models: run it through scripts/reference.sh."""

from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.PyQt.QtCore import QPointF

from ..processing_provider.models import FOLDER, MODELS, output_title
from ..processing_provider.provider import Provider

Source = QgsProcessingModelChildParameterSource
TOWN = ("STREETS", "STREET_FILTER", "BUILDINGS", "QUARTERS", "AVOID")
TERRAIN = ("DEM", "CONTOURS", "CONTOUR_FIELD")
PEOPLE = ("TOTAL_PEOPLE", "STOREYS", "NORM", "NORMS", "PRICES", "LANGUAGE")
EXISTING = ("PIPES", "NODES", "COLUMNS")
RESULTS = ("OUTPUT_PIPES", "OUTPUT_NODES", "OUTPUT_FINDINGS", "REPORT")


class Model:
    def __init__(self, key: str) -> None:
        title, help_text = MODELS[key]
        self._key, self._model = key, QgsProcessingModelAlgorithm(title, "Vodohin")
        self._asked: list[str] = []
        self._model.setHelpContent({"ALG_DESC": help_text})

    def step(
        self,
        key: str,
        asked: tuple[str, ...],
        given: Mapping[str, Any],
        outputs: tuple[str, ...] = (),
    ) -> dict[str, Any]:
        """`asked` are the model's inputs, and `outputs` its results. Gives the step's layers."""
        model, child = self._model, QgsProcessingModelChildAlgorithm(f"vodohin:{key}")
        child.setChildId(key)
        child.setDescription(child.algorithm().displayName())
        place = QPointF(760, 90 + 190 * len(model.childAlgorithms()))
        child.setPosition(place)
        for name in asked:
            if model.parameterDefinition(name) is None:
                self._ask(child.algorithm().parameterDefinition(name).clone())
            child.addParameterSources(name, [Source.fromModelParameter(name)])
        for name, value in given.items():
            source = value if isinstance(value, Source) else Source.fromStaticValue(value)
            child.addParameterSources(name, [source])
        results = {}
        for count, name in enumerate(outputs):
            results[name] = output = QgsProcessingModelOutput(name, output_title(child, name))
            output.setChildId(key)
            output.setChildOutputName(name)
            output.setPosition(place + QPointF(330, 36 * count - 40))
        child.setModelOutputs(results)
        model.addChildAlgorithm(child)
        names = ("PIPES", "NODES", "QUARTERS")
        return {name: Source.fromChildOutput(key, f"OUTPUT_{name}") for name in names}

    def _ask(self, definition: Any) -> None:
        component = QgsProcessingModelParameter(definition.name())
        component.setPosition(QPointF(160, 50 + 55 * len(self._model.parameterComponents())))
        self._model.addModelParameter(definition, component)
        self._asked.append(definition.name())
        self._model.setParameterOrder(self._asked)

    def write(self) -> None:
        if not self._model.toFile(str(FOLDER / f"{self._key}.model3")):
            raise SystemExit(f"Cannot write {self._key}")


def _network(layers: Mapping[str, Any]) -> dict[str, Any]:
    return {name: layers[name] for name in ("PIPES", "NODES")}


def write_water() -> None:
    model, asked = Model("streetstowater"), (*TOWN, "SOURCES", "SOURCE_POINT", *TERRAIN, *PEOPLE)
    # QGIS skips a model's output that is not asked for, so none may be a later step's input.
    layout = (*asked, "MAIN_SPACING_M", "DISTRIBUTION", *EXISTING)
    traced = model.step("tracemains", layout, {}, ("OUTPUT_FINDINGS",))
    designed = model.step(
        "designwater",
        ("CONSUMERS", "BUILDINGS", *TERRAIN, "VALVES", "HYDRANTS", "LANGUAGE"),
        traced,
        ("OUTPUT_QUARTERS",),
    )
    zoned = model.step(
        "pressurezones",
        ("BUILDINGS", *TERRAIN, "LANGUAGE"),
        _network(designed) | {"QUARTERS": traced["QUARTERS"]},
        (
            "OUTPUT_ZONES",
            "REPORT",
        ),
    )
    given = _network(zoned) | {"QUARTERS": traced["QUARTERS"]}
    model.step("report", ("CONSUMERS", *TERRAIN, "LANGUAGE"), given, RESULTS)
    model.write()


def write_sewers() -> None:
    model = Model("streetstosewers")
    traced = model.step(
        "tracesewers",
        (*TOWN, "OUTFALLS", "OUTFALL_POINT", *TERRAIN, *PEOPLE, "SOIL", *EXISTING),
        {},
        (
            "OUTPUT_BASINS",
            "OUTPUT_FINDINGS",
        ),
    )
    model.step(
        "designsewer",
        ("CONSUMERS", *TERRAIN, "SOIL", "FROST_M", "SEWER_MATERIAL", "LANGUAGE"),
        traced,
        RESULTS,
    )
    model.write()


if __name__ == "__main__":
    application, provider = QgsApplication([], False), Provider()
    application.initQgis()
    QgsApplication.processingRegistry().addProvider(provider)
    write_water()
    write_sewers()
    application.exitQgis()
