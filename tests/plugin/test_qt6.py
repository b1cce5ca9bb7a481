"""What would break under Qt 6 and QGIS 4, found by reading the source."""

import ast
import enum
import importlib

import pytest

from support import ROOT

SOURCES = [
    path
    for part in ("plugin", "processing_provider", "scripts")
    for path in sorted((ROOT / part).rglob("*.py"))
]
ONLY_IN_COMPAT = {"QVariant", "NULL", "QMetaType", "QGIS_VERSION_INT"}
GONE = {"exec_", "QRegExp", "QDesktopWidget", "qRegisterResourceData", "toTime_t"}


def is_enum_member(value):
    return isinstance(value, enum.Enum) or type(type(value)).__name__ == "enumtype"


def faults_in(source, is_compat=False):
    tree, classes = ast.parse(source), {}
    for node in ast.walk(tree):
        modules = [one.name for one in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom) and not node.level:
            modules = [node.module]
            if node.module.startswith("qgis."):
                module = importlib.import_module(node.module)
                classes |= {one.name: getattr(module, one.name) for one in node.names}
                yield from (one.name for one in node.names if one.name == "QAction")
        yield from (
            one for one in modules if one.split(".")[0] in ("PyQt5", "PyQt6", "processing", "sip")
        )
    for node in ast.walk(tree):
        name = getattr(node, "attr", None) or getattr(node, "id", None)
        if name in GONE or (name in ONLY_IN_COMPAT and not is_compat):
            yield name
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = classes.get(node.value.id)
            if owner is not None and is_enum_member(getattr(owner, node.attr, None)):
                yield f"unscoped {ast.unparse(node)}"


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_nothing_needs_qt5(path):
    assert not list(faults_in(path.read_text("utf-8"), path.name == "compat.py"))


@pytest.mark.parametrize(
    "source",
    [
        "from qgis.PyQt.QtCore import Qt\nQt.AlignLeft",
        "from qgis.core import QgsWkbTypes\nQgsWkbTypes.Point",
        "from PyQt5.QtCore import Qt",
        "from processing.gui.wrappers import WidgetWrapper",
        "from qgis.PyQt.QtWidgets import QAction",
        "value == NULL",
        "dialog.exec_()",
    ],
)
def test_the_check_finds_each_kind_of_fault(source):
    assert list(faults_in(source))
