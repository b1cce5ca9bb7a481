"""Layers to give the algorithms, and plain views of what they give back."""

import json
import os
import re
import shutil
import subprocess
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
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

from vodohin.api.calls import STEPS
from vodohin.processing_provider.compat import make_field, plain

ROOT = Path(__file__).parents[1]
TOWN = f"{ROOT}/examples/town.gpkg|layername="
EXAMPLE = {
    "PIPES": TOWN + "mains",
    "SOURCES": TOWN + "sources",
    "QUARTERS": TOWN + "quarters",
    "CONSUMERS": TOWN + "consumers",
    "DEM": str(ROOT / "examples" / "dem.tif"),
}
# True to scale at its origin, so that drawn metres are true ones to a part in ten million.
LOCAL = "PROJ:+proj=tmerc +lat_0=50 +lon_0=30 +k=1 +ellps=WGS84 +datum=WGS84 +units=m"
PEAK_ALONE = dict.fromkeys(("CHECK_FIRE", "CHECK_FAILURES", "CHECK_NIGHT"), False)
COURSE_FILE = f"{ROOT}/examples/course.gpkg|layername="
COURSE = {"PIPES": COURSE_FILE + "mains"} | {
    name: COURSE_FILE + name.lower() for name in ("SOURCES", "QUARTERS", "CONSUMERS", "CONTOURS")
}


def case(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text("utf-8"))


def outside_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"other people's data is not distributed with the project: {path} is absent")
    return path


def sant_boi():
    town = outside_data("towns/sant_boi")
    return {
        "PIPES": f"{town}/sant_boi.gpkg|layername=water_pipes",
        "QUARTERS": f"{town}/sant_boi.gpkg|layername=plots",
        "SOURCES": f"{town}/sources.geojson",
        "DEM": f"{town}/dem.tif",
    }


def sant_boi_sewers():
    town = outside_data("towns/sant_boi")
    inputs = sant_boi() | {"PIPES": f"{town}/sant_boi.gpkg|layername=sewer_pipes"}
    del inputs["SOURCES"]
    return inputs | {"OUTFALLS": f"{town}/outfalls.geojson"}


def layer(kind, features, crs=LOCAL):
    """Features are shapes, or (shape, values). A shape is WKT, x and y, or a list of those."""
    pairs = [one if isinstance(one[-1], dict) else (one, {}) for one in features]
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
            make = {"Point": shapely.Point, "Polygon": shapely.Polygon}.get(
                kind, shapely.LineString
            )
            feature.setGeometry(
                QgsGeometry.fromWkt(shape if isinstance(shape, str) else make(shape).wkt)
            )
        assert result.dataProvider().addFeature(feature)
    return result


def lines(*features, crs=LOCAL):
    return layer("LineString", features, crs)


def chain(*xs, **values):
    """Pipes from each x to the next. A list has a value for each pipe."""
    return lines(*(([(a, 0), (b, 0)], _nth(values, n)) for n, (a, b) in enumerate(pairwise(xs))))


def along(*xs, **values):
    return points(*(((x, 0), _nth(values, n)) for n, x in enumerate(xs)))


def _nth(values, n):
    return {name: one[n] if isinstance(one, list) else one for name, one in values.items()}


def points(*features, crs=LOCAL):
    return layer("Point", features, crs)


def polygons(*features, crs=LOCAL):
    return layer("Polygon", features, crs)


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def raster(path, heights, transform, crs=LOCAL, nodata=None, kind=gdal.GDT_Float64, **band):
    heights = np.asarray(heights, float)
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
    return str(path)


def rows(source):
    source = QgsVectorLayer(str(source)) if isinstance(source, str | Path) else source
    assert source.isValid()
    return [
        dict(zip(source.fields().names(), map(plain, feature.attributes()), strict=True))
        | {"shape": shapely.from_wkb(bytes(feature.geometry().asWkb()) or None)}
        for feature in source.getFeatures()
    ]


def column(table, name):
    values = table.values() if isinstance(table, dict) else table
    return [row[name] for row in values]


def edit(target, feature_id, **values):
    feature = next(one for one in target.getFeatures() if one["id"] == feature_id)
    provider = target.dataProvider()
    if "shape" in values:
        provider.changeGeometryValues({feature.id(): QgsGeometry.fromWkt(values.pop("shape"))})
    changes = {target.fields().indexOf(name): value for name, value in values.items()}
    provider.changeAttributeValues({feature.id(): changes})


def verdicts_in(summary):
    return dict(
        re.findall(r"^([^:\n]+): ((?:pass|FAIL|not checked)[^;\n]*)", summary, re.MULTILINE)
    )


def delete(target, feature_id):
    feature = next(one for one in target.getFeatures() if one["id"] == feature_id)
    assert target.dataProvider().deleteFeatures([feature.id()])


def draw(target, shape, **values):
    feature = QgsFeature(target.fields())
    feature.setGeometry(QgsGeometry.fromWkt(shape.wkt))
    for name, value in values.items():
        feature[name] = value
    assert target.dataProvider().addFeature(feature)


class Result(dict):
    def by_id(self, name):
        return {row["id"]: row for row in rows(self[name])}

    @property
    def pipes(self):
        return self.by_id("OUTPUT_PIPES")

    @property
    def nodes(self):
        return self.by_id("OUTPUT_NODES")

    @property
    def findings(self):
        return rows(self["OUTPUT_FINDINGS"])

    @property
    def codes(self):
        return Counter(column(self.findings, "code"))

    @property
    def verdicts(self):
        """Each case's word, such as {"Fire": "pass"}."""
        return verdicts_in(self["SUMMARY"])

    def line(self, start):
        (found,) = (one for one in self["SUMMARY"].splitlines() if one.startswith(start))
        return found

    def message(self, code):
        (found,) = (one["message"] for one in self.findings if one["code"] == code)
        return found

    @property
    def network(self):
        return {"PIPES": self["OUTPUT_PIPES"], "NODES": self["OUTPUT_NODES"]}

    def node_at(self, x, y):
        return min(self.nodes.values(), key=lambda row: row["shape"].distance(shapely.Point(x, y)))


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"vodohin:{name}")


def run(name, feedback=None, **parameters):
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
    assert_as_declared(name, values)
    return Result(values)


def assert_as_declared(name, values):
    """The package's types come from these declarations, so every run of every test checks them."""
    for one in STEPS[name].offered_values() if name in STEPS else ():
        value = plain(values[one.name])
        assert one.may_be_empty if value is None else isinstance(value, one.kind | int), one.name


class Watcher(QgsProcessingFeedback):
    """Keeps the progress that it is shown, and cancels once that passes `cancel_at`."""

    def __init__(self, cancel_at=101):
        super().__init__()
        self.shown = []
        self.progressChanged.connect(self.shown.append)
        self.progressChanged.connect(lambda percent: percent > cancel_at and self.cancel())


def refusal(name, **parameters):
    """The message that the run stops with."""
    with pytest.raises(QgsProcessingException) as caught:
        run(name, **parameters)
    assert "Traceback" not in str(caught.value)
    return str(caught.value)


def assert_same(one, other, skip=("auto",)):
    """Two layers' rows."""
    assert len(one) == len(other)
    for first, second in zip(one, other, strict=True):
        for name, value in first.items():
            if name == "shape" and value is not None:
                assert value.normalize().equals_exact(second[name].normalize(), 1e-4)
            elif name not in skip:
                expected = pytest.approx(value, abs=1e-5) if isinstance(value, float) else value
                assert second[name] == expected, name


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
