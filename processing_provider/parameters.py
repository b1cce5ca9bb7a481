"""Declared inputs, settings and outputs as Processing parameters."""

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..engine.base.language import tr, with_unit
from ..engine.base.settings import Setting
from ..engine.steps.interface import Document, Input, Sink, Value
from .switches import SwitchParameter

LAYER_TYPES = {
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "lines": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
    "any": QgsProcessing.SourceType.TypeVectorAnyGeometry,
    "table": QgsProcessing.SourceType.TypeVector,
    "none": QgsProcessing.SourceType.TypeVector,
}
LAYER_LISTS = {f"{kind}s": LAYER_TYPES[kind] for kind in ("point", "line", "polygon")}
LAYER_LISTS["rasters"] = QgsProcessing.SourceType.TypeRaster


def _finished(parameter: Any, help: str, advanced: bool) -> Any:
    parameter.setHelp(tr(help))
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def file_filter(file_types: tuple[str, ...]) -> str:
    patterns = " ".join(f"*.{one} *.{one.upper()}" for one in file_types)
    return f"{', '.join(file_types).upper()} ({patterns});;* (*.*)"


def input_parameter(item: Input) -> Any:
    others: dict[str, tuple[Any, dict[str, Any]]] = {
        "raster": (QgsProcessingParameterRasterLayer, {}),
        "position": (QgsProcessingParameterPoint, {}),
        "file": (QgsProcessingParameterFile, {"fileFilter": file_filter(item.file_types)}),
        "crs": (QgsProcessingParameterCrs, {}),
        "text": (QgsProcessingParameterString, {}),
        "field": (QgsProcessingParameterField, {"parentLayerParameterName": item.parent}),
        "expression": (QgsProcessingParameterExpression, {"parentLayerParameterName": item.parent}),
    }
    others |= {
        kind: (QgsProcessingParameterMultipleLayers, {"layerType": layer_type})
        for kind, layer_type in LAYER_LISTS.items()
    }
    make, details = others.get(item.kind) or (
        QgsProcessingParameterFeatureSource,
        {
            "types": [
                LAYER_TYPES[item.kind],
                *[LAYER_TYPES["table"]] * getattr(item, "may_be_a_table", False),
            ]
        },
    )
    parameter = make(item.name, tr(item.label), optional=item.optional, **details)
    return _finished(parameter, item.help, item.advanced)


def setting_parameter(name: str, spec: Setting) -> Any:
    """It has no default value, so that a dialog or a model can leave it unset."""
    title = with_unit(spec.label, spec.unit)
    unset = tr("as stored, else {default}", default=spec.shown(spec.default))
    label = f"{title} ({unset})"
    if spec.options:
        blank = tr(spec.blank_option)
        options = [one.label if one else blank[:1].upper() + blank[1:] for one in spec.choices]
        if spec.default is None:
            parameter = QgsProcessingParameterEnum(name, title, options, False, 0)
        else:
            parameter = QgsProcessingParameterEnum(name, label, options, optional=True)
    elif spec.is_switch:
        parameter = SwitchParameter(name, label)
    else:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Integer if spec.whole else kinds.Double
        parameter = QgsProcessingParameterNumber(name, label, kind, None, True, spec.low, spec.high)
        parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    return _finished(parameter, spec.help, spec.advanced)


def sink_parameter(sink: Sink) -> Any:
    return QgsProcessingParameterFeatureSink(
        sink.name,
        tr(sink.label),
        LAYER_TYPES[sink.geometry],
        optional=True,
        createByDefault=sink.by_default,
    )


def document_parameter(document: Document) -> Any:
    kinds = ";;".join(f"{kind.upper()} (*.{kind})" for kind in document.file_types)
    return QgsProcessingParameterFileDestination(
        document.name,
        tr(document.label),
        kinds,
        optional=True,
        createByDefault=document.by_default,
    )


def value_output(value: Value) -> Any:
    make = QgsProcessingOutputString if value.kind is str else QgsProcessingOutputNumber
    return make(value.name, tr(value.label))
