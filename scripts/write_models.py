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

from ..processing_provider.models import FOLDER, MODELS, output_title, without_default
from ..processing_provider.provider import Provider

Source = QgsProcessingModelChildParameterSource
TOWN = ("STREETS", "STREET_FILTER", "BUILDINGS", "QUARTERS", "AVOID")
TERRAIN = ("DEM", "CONTOURS", "CONTOUR_FIELD")
PEOPLE = ("TOTAL_PEOPLE", "STOREYS", "NORM", "NORMS", "PRICES", "LANGUAGE")
EXISTING = ("PIPES", "NODES", "COLUMNS")
FOR_THE_NOTE = ("CONSUMERS", *TERRAIN, "LANGUAGE")
FOR_SEWERS = ("CONSUMERS", *TERRAIN, "SOIL", "FROST_M", "SEWER_MATERIAL", "LANGUAGE")
RESULTS = ("OUTPUT_PIPES", "OUTPUT_NODES", "OUTPUT_FINDINGS", "REPORT")


class Model:
    def __init__(self, key: str, **defaults: int) -> None:
        """`defaults` are for the settings that this model takes otherwise than its steps do."""
        title, help_text = MODELS[key]
        self._key, self._model = key, QgsProcessingModelAlgorithm(title, "Vodohin")
        self._asked: list[str] = []
        self._defaults = defaults
        self._model.setHelpContent({"ALG_DESC": help_text})

    def step(
        self,
        key: str,
        asked: tuple[str, ...],
        given: Mapping[str, Any],
        outputs: tuple[str, ...] = (),
        algorithm: str = "",
    ) -> dict[str, Any]:
        """`asked` are the model's inputs, and `outputs` its results. Gives the step's layers."""
        model, child = self._model, QgsProcessingModelChildAlgorithm(f"vodohin:{algorithm or key}")
        child.setChildId(key)
        child.setDescription(child.algorithm().displayName())
        place = QPointF(760, 90 + 190 * len(model.childAlgorithms()))
        child.setPosition(place)
        for name in asked:
            if model.parameterDefinition(name) is None:
                self._ask(child.algorithm().parameterDefinition(name).clone())
            child.addParameterSources(name, [self._source_of(name)])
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

    def _source_of(self, name: str) -> Any:
        if name not in self._defaults:
            return Source.fromModelParameter(name)
        # Only a dialog fills in a model's default. A script that leaves the input out gives NULL.
        return Source.fromExpression(
            f"coalesce(nullif(to_string(@{name}), ''), {self._defaults[name]})"
        )

    def _ask(self, definition: Any) -> None:
        if definition.name() in self._defaults:
            definition.setDefaultValue(self._defaults[definition.name()])
            definition.setDescription(without_default(definition.description()))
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


def _zoned_water(model: Model, existing: tuple[str, ...]) -> dict[str, Any]:
    asked = (*TOWN, "SOURCES", "SOURCE_POINT", *TERRAIN, *PEOPLE)
    # QGIS skips a model's output that is not asked for, so none may be a later step's input.
    layout = (*asked, "MAIN_SPACING_M", "DISTRIBUTION", *existing)
    traced = model.step("tracemains", layout, {}, ("OUTPUT_FINDINGS",))
    designed = model.step(
        "designwater",
        ("CONSUMERS", "BUILDINGS", *TERRAIN, *("VALVES", "HYDRANTS") * bool(existing), "LANGUAGE"),
        traced,
        ("OUTPUT_QUARTERS",),
    )
    zoned = model.step(
        "pressurezones",
        ("BUILDINGS", *TERRAIN, "LANGUAGE"),
        _network(designed) | {"QUARTERS": traced["QUARTERS"]},
        ("OUTPUT_ZONES", "REPORT"),
    )
    return _network(zoned) | {"QUARTERS": traced["QUARTERS"]}


def _traced_sewers(model: Model, existing: tuple[str, ...]) -> dict[str, Any]:
    asked = (*TOWN, "OUTFALLS", "OUTFALL_POINT", *TERRAIN, *PEOPLE, "SOIL", *existing)
    return model.step("tracesewers", asked, {}, ("OUTPUT_BASINS", "OUTPUT_FINDINGS"))


def write_water() -> None:
    model = Model("streetstowater")
    model.step("report", FOR_THE_NOTE, _zoned_water(model, EXISTING), RESULTS)
    model.write()


def write_sewers() -> None:
    model = Model("streetstosewers")
    model.step("designsewer", FOR_SEWERS, _traced_sewers(model, EXISTING), RESULTS)
    model.write()


def write_sheets() -> None:
    model = Model("streetstosheets", DISTRIBUTION=1)
    water, traced = _zoned_water(model, ()), _traced_sewers(model, ())
    sewer = model.step("sewerlevels", FOR_SEWERS, traced, algorithm="designsewer")
    # Again, since the layers that later steps read cannot be the model's own outputs.
    model.step("designsewer", FOR_SEWERS, traced, RESULTS)
    beside = {f"SEWER_{name}": one for name, one in _network(sewer).items()}
    asked = (*TERRAIN, "BUILDINGS", "QUARTERS", "FROST_M", "LANGUAGE")
    trial = model.step("trialfittings", asked, _network(water) | beside, algorithm="placefittings")
    enlarged = _network(model.step("enlargepipes", ("LANGUAGE",), _network(trial)))
    fitted = _network(model.step("placefittings", asked, enlarged | beside, ("OUTPUT_FITTINGS",)))
    model.step("report", (*FOR_THE_NOTE, "BUILDINGS"), water | fitted, RESULTS)
    model.step(
        "drawings",
        (*asked, "STREETS", "TITLE"),
        fitted | beside,
        ("OUTPUT", "OUTPUT_DXF", "OUTPUT_XLSX", "OUTPUT_FINDINGS"),
    )
    model.write()


if __name__ == "__main__":
    application, provider = QgsApplication([], False), Provider()
    application.initQgis()
    QgsApplication.processingRegistry().addProvider(provider)
    write_water()
    write_sewers()
    write_sheets()
    application.exitQgis()
