"""Layers and runs in the real QGIS."""

import os
import shutil
import subprocess
from pathlib import Path

import shapely
from osgeo import gdal, osr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from vodohin.processing_provider.compat import make_field, plain

ROOT = Path(__file__).parents[2]
Refused = QgsProcessingException


def layer_of(kind, pairs, crs):
    result = QgsVectorLayer(kind, "test", "memory")
    result.setCrs(QgsCoordinateReferenceSystem(crs))
    names = list(dict.fromkeys(name for _, values in pairs for name in values))
    is_text = {
        name: any(isinstance(values.get(name), str) for _, values in pairs) for name in names
    }
    fields = [make_field(name, "text" if is_text[name] else "number") for name in names]
    result.dataProvider().addAttributes(fields)
    result.updateFields()
    for shape, values in pairs:
        feature = QgsFeature(result.fields())
        cells = [values.get(name) for name in names]
        feature.setAttributes([one if isinstance(one, str | None) else float(one) for one in cells])
        if shape is not None:
            feature.setGeometry(QgsGeometry.fromWkt(shape))
        assert result.dataProvider().addFeature(feature)
    return result


def write_raster(path, heights, transform, crs, nodata, kind, band):
    kind = gdal.GetDataTypeByName("Byte" if kind == "uint8" else kind)
    rows, columns = heights.shape
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), columns, rows, 1, kind)
    dataset.SetGeoTransform(transform)
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs.removeprefix("PROJ:"))
    dataset.SetSpatialRef(reference)
    dataset.WriteRaster(0, 0, columns, rows, heights.tobytes(), buf_type=gdal.GDT_Float64)
    for name, value in band.items():
        getattr(dataset.GetRasterBand(1), f"Set{name}")(value)
    if nodata is not None:
        dataset.GetRasterBand(1).SetNoDataValue(nodata)


def rows(source):
    source = QgsVectorLayer(str(source)) if isinstance(source, str | Path) else source
    assert source.isValid()
    return [
        dict(zip(source.fields().names(), map(plain, feature.attributes()), strict=True))
        | {"shape": shapely.from_wkb(bytes(feature.geometry().asWkb()) or None)}
        for feature in source.getFeatures()
    ]


def edit(target, feature_id, **values):
    feature = next(one for one in target.getFeatures() if one["id"] == feature_id)
    provider = target.dataProvider()
    if "shape" in values:
        provider.changeGeometryValues({feature.id(): QgsGeometry.fromWkt(values.pop("shape"))})
    changes = {target.fields().indexOf(name): value for name, value in values.items()}
    provider.changeAttributeValues({feature.id(): changes})


def delete(target, feature_id):
    feature = next(one for one in target.getFeatures() if one["id"] == feature_id)
    assert target.dataProvider().deleteFeatures([feature.id()])


def draw(target, shape, **values):
    feature = QgsFeature(target.fields())
    feature.setGeometry(QgsGeometry.fromWkt(shape.wkt))
    for name, value in values.items():
        feature[name] = value
    assert target.dataProvider().addFeature(feature)


def drop_column(target, name):
    target.dataProvider().deleteAttributes([target.fields().indexOf(name)])
    target.updateFields()


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"vodohin:{name}")


def outputs_of(name, feedback, parameters):
    """Layers that are not sent elsewhere come back in memory."""
    instance, context = algorithm(name), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    sinks = [
        one.name() for one in instance.destinationParameterDefinitions() if one.type() == "sink"
    ]
    parameters = dict.fromkeys(sinks, "memory:") | {
        key: str(value) if isinstance(value, Path) else value for key, value in parameters.items()
    }
    unknown = set(parameters) - {one.name() for one in instance.parameterDefinitions()}
    assert not unknown
    ok, message = instance.checkParameterValues(parameters, context)
    if not ok:
        raise QgsProcessingException(message)
    values, _ = instance.run(parameters, context, feedback or QgsProcessingFeedback(), {}, False)
    for sink in sinks:
        if parameters[sink] == "memory:":
            made = QgsProcessingUtils.mapLayerFromString(values[sink], context)
            values[sink] = context.temporaryLayerStore().takeMapLayer(made)
    return {name: one if name in sinks else plain(one) for name, one in values.items()}


class Watcher(QgsProcessingFeedback):
    """Keeps the progress that it is shown, and cancels once that passes `cancel_at`."""

    def __init__(self, cancel_at=101):
        super().__init__()
        self.shown = []
        self.progressChanged.connect(self.shown.append)
        self.progressChanged.connect(lambda percent: percent > cancel_at and self.cancel())


def qgis_environment(folder):
    """A clean profile that finds this checkout as a plugin."""
    plugins = folder / "plugins"
    plugins.mkdir(exist_ok=True)
    if not (plugins / "vodohin").exists():
        (plugins / "vodohin").symlink_to(ROOT)
    return os.environ | {
        "QGIS_PLUGINPATH": str(plugins),
        "QGIS_CUSTOM_CONFIG_PATH": str(folder / "profile"),
        "PYTHONPATH": str(Path(shapely.__file__).parents[1]),
        "PATH": f"/usr/bin:{os.environ['PATH']}",
    }


def qgis_process(folder, *arguments, **environment):
    program = shutil.which("qgis_process.bin") or "qgis_process"
    options = {"env": qgis_environment(folder) | environment, "capture_output": True, "text": True}
    subprocess.run([program, "plugins", "enable", "vodohin"], check=False, **options)
    return subprocess.run([program, *map(str, arguments)], check=False, **options)
