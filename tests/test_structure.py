"""The rules that keep the code and its interface in shape."""

import ast
import configparser
import json
import subprocess
import sys

import pytest
from qgis.core import QgsApplication
from texts import tables

from support import ROOT, algorithm
from vodohin.engine.base.table import columns_of
from vodohin.scripts.write_reference import REFERENCE, reference

MAY_IMPORT = {
    "engine": {"engine", "numpy", "scipy", "shapely", "matplotlib", "jinja2"},
    "processing_provider": {"processing_provider", "engine", "qgis", "osgeo", "numpy", "shapely"},
    "plugin": {"plugin", "processing_provider", "qgis"},
    "api": {
        "api",
        "engine",
        "numpy",
        "shapely",
        "pyproj",
        "pandas",
        "geopandas",
        "pyogrio",
        "rasterio",
    },
}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            yield (*package, *(node.module or "").split("."))[0]


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    used = {name for path in (ROOT / part).rglob("*.py") for name in imports_of(path)}
    assert used - set(sys.stdlib_module_names) <= MAY_IMPORT[part]


def test_importing_the_package_is_light():
    script = (
        f"import runpy, sys; runpy.run_path({str(ROOT / '__init__.py')!r});"
        "print({'qgis', 'numpy', 'shapely'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_column_names_fit_a_shapefile():
    names = {name for table in tables() for name in columns_of(table)}
    assert "flow_ls" in names
    assert all(name.isascii() and len(name) <= 10 for name in names)


def test_metadata():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", "utf-8")
    general = metadata["general"]
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert general.getboolean("hasProcessingProvider")
    assert (ROOT / general["icon"]).is_file()


def algorithms():
    return QgsApplication.processingRegistry().providerById("vodohin").algorithms()


def test_every_algorithm_has_an_icon_help_and_defaults():
    for one in algorithms():
        assert not one.icon().pixmap(24, 24).isNull(), one.id()
        assert len(one.shortHelpString()) > 100
        for parameter in one.parameterDefinitions():
            assert parameter.isDestination() or parameter.help()
            if parameter.type() not in ("source", "file"):
                assert parameter.checkValueIsAcceptable(parameter.defaultValue()), parameter.name()


def test_the_released_interface_is_still_offered():
    released = json.loads((ROOT / "tests" / "released_interface.json").read_text("utf-8"))
    for name, offered in released["algorithms"].items():
        one = algorithm(name)
        assert set(offered["parameters"].split()) <= {
            item.name() for item in one.parameterDefinitions()
        }
        assert set(offered["outputs"].split()) <= {item.name() for item in one.outputDefinitions()}
        for parameter, options in released["options"].items():
            if parameter in offered["parameters"].split():
                assert one.parameterDefinition(parameter).options()[: len(options)] == options
    by_name = {table.layer_name: table for table in tables()}
    for name, columns in released["columns"].items():
        assert set(columns.split()) <= set(columns_of(by_name[name]))


def test_the_reference_is_current():
    assert REFERENCE.read_text("utf-8") == reference(), "run scripts/reference.sh"
