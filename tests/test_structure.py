"""The rules that keep the code and its interface in shape."""

import ast
import configparser
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from texts import tables

from support import ROOT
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
        "python_calamine",
    },
}


# Each may import only those before it.
ORDERS = {
    "engine": "base norms columns hydraulics reading plan town water sewer tracing construction "
    "exchange report steps",
    "engine/water": "allocation network balancing heads sizing hours cases design pumping economy "
    "zoning optimiser existing course live summary",
}


def module_of(parts):
    """The file of the checkout that these names stand for, if there is one."""
    stem = ROOT.joinpath(*parts)
    return next(
        (one for one in (stem.with_suffix(".py"), stem / "__init__.py") if one.exists()), None
    )


def imports_of(path):
    """Each as the parts of its name; the project's own start from the checkout's root."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            base = (*package, *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                yield (*base, alias.name) if module_of((*base, alias.name)) else base


def imports_in(folder):
    return {name for path in (ROOT / folder).rglob("*.py") for name in imports_of(path)}


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    assert {name[0] for name in imports_in(part)} - set(sys.stdlib_module_names) <= MAY_IMPORT[part]


@pytest.mark.parametrize("folder", ORDERS)
def test_the_engines_folders_import_one_way(folder):
    order, top = ORDERS[folder].split(), tuple(folder.split("/"))
    files = [one for one in (ROOT / folder).rglob("*.py") if one != ROOT / folder / "__init__.py"]
    homes = {one: one.relative_to(ROOT / folder).parts[0].removesuffix(".py") for one in files}
    assert set(homes.values()) == set(order)
    for path, home in homes.items():
        for name in (one for one in imports_of(path) if one[: len(top)] == top):
            assert order.index(name[len(top)]) <= order.index(home), f"{path} imports {name}"


def test_sewers_and_water_know_nothing_of_each_other():
    assert ("engine", "water") not in {name[:2] for name in imports_in("engine/sewer")}


def test_no_files_import_each_other():
    files = [path for part in MAY_IMPORT for path in (ROOT / part).rglob("*.py")]
    graph = {path: {*map(module_of, imports_of(path))} - {None} for path in files}
    assert len([*TopologicalSorter(graph).static_order()]) >= len(files)


def test_the_tests_mirror_the_code():
    for path in (ROOT / "tests").rglob("test_*.py"):
        assert (ROOT / path.parent.relative_to(ROOT / "tests")).is_dir(), path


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


def test_the_reference_is_current():
    assert REFERENCE.read_text("utf-8") == reference(), "run scripts/reference.sh"
