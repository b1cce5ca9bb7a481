"""Layers to give the algorithms, and plain views of what they give back.

The algorithms run in QGIS where there is one, and else in the Python package.
"""

import json
import re
from collections import Counter
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely

from vodohin.api.calls import STEPS

host = import_module("qgis_host" if find_spec("qgis") else "package_host")
rows, Watcher = host.rows, host.Watcher
edit, delete, draw, drop_column = host.edit, host.delete, host.draw, host.drop_column

ROOT = Path(__file__).parents[2]
TOWN = f"{ROOT}/examples/town.gpkg|layername="
EXAMPLE = {
    "PIPES": TOWN + "mains",
    "SOURCES": TOWN + "sources",
    "QUARTERS": TOWN + "quarters",
    "CONSUMERS": TOWN + "consumers",
    "DEM": str(ROOT / "examples" / "dem.tif"),
}
EXAMPLE_CRS = "EPSG:5564"
# True to scale at its origin, so that drawn metres are true ones to a part in ten million.
LOCAL = "PROJ:+proj=tmerc +lat_0=50 +lon_0=30 +k=1 +ellps=WGS84 +datum=WGS84 +units=m"
PEAK_ALONE = dict.fromkeys(("CHECK_FIRE", "CHECK_FAILURES", "CHECK_NIGHT"), False)
COURSE_FILE = f"{ROOT}/examples/course.gpkg|layername="
COURSE = {"PIPES": COURSE_FILE + "mains"} | {
    name: COURSE_FILE + name.lower() for name in ("SOURCES", "QUARTERS", "CONSUMERS", "CONTOURS")
}


def case(name):
    return json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text("utf-8"))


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
    make = {"Point": shapely.Point, "Polygon": shapely.Polygon}.get(kind, shapely.LineString)
    pairs = [one if isinstance(one[-1], dict) else (one, {}) for one in features]
    return host.layer_of(
        kind,
        [(one if isinstance(one, str | None) else make(one).wkt, values) for one, values in pairs],
        crs,
    )


def raster(path, heights, transform, crs=LOCAL, nodata=None, kind="float64", **band):
    host.write_raster(path, np.asarray(heights, float), transform, crs, nodata, kind, band)
    return str(path)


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


def column(table, name):
    values = table.values() if isinstance(table, dict) else table
    return [row[name] for row in values]


def verdicts_in(summary):
    return dict(
        re.findall(r"^([^:\n]+): ((?:pass|FAIL|not checked)[^;\n]*)", summary, re.MULTILINE)
    )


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


def run(name, feedback=None, **parameters):
    values = host.outputs_of(name, feedback, parameters)
    assert_as_declared(name, values)
    return Result(values)


def assert_as_declared(name, values):
    """The package's types come from these declarations, so every run of every test checks them."""
    for one in STEPS[name].offered_values() if name in STEPS else ():
        value = values[one.name]
        assert one.may_be_empty if value is None else isinstance(value, one.kind), one.name


def refusal(name, **parameters):
    """The message that the run stops with."""
    with pytest.raises(host.Refused) as caught:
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
                assert second[name] == expected, (name, value, second[name])


def assert_same_network(one, other):
    for name in ("OUTPUT_PIPES", "OUTPUT_NODES"):
        assert_same(rows(one[name]), rows(other[name]), skip=("auto", "made_with"))
