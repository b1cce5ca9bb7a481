"""What a QGIS that lacks something is told."""

import ast
import sys
from types import SimpleNamespace

import pytest

from support import ROOT
from vodohin.processing_provider import requirements
from vodohin.processing_provider.provider import Provider

LOADED_FIRST = (
    *("__init__", "plugin/__init__", "plugin/main", "engine/__init__", "engine/base/__init__"),
    *("engine/base/language", "processing_provider/__init__"),
    *(
        f"processing_provider/{name}"
        for name in ("compat", "provider", "qgis_language", "requirements", "icons")
    ),
)


def test_python_3_9_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 5))
    assert "needs Python 3.10 or later, and this QGIS has 3.9" in Provider().warningMessage()


@pytest.mark.parametrize("name", LOADED_FIRST)
def test_what_loads_before_that_message_suits_python_3_9(name):
    tree = ast.parse((ROOT / f"{name}.py").read_text("utf-8"), feature_version=(3, 9))
    hints = [
        getattr(node, key, None) for node in ast.walk(tree) for key in ("annotation", "returns")
    ]
    assert not [one for one in filter(None, hints) if "|" in ast.unparse(one)]
    for node in (one for one in tree.body if isinstance(one, ast.ImportFrom) and one.level):
        assert "/".join([*name.split("/")[: -node.level], *node.module.split(".")]) in LOADED_FIRST


def test_shapely_is_known_by_what_it_can_do(monkeypatch):
    monkeypatch.setitem(
        sys.modules, "shapely", SimpleNamespace(__version__="0+unknown", get_coordinates=1)
    )
    assert requirements.obstacle() == ""


def test_an_old_shapely_is_not_to_be_installed_again(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", SimpleNamespace(__version__="1.8.5"))
    advice = requirements.obstacle()
    assert "python3-shapely" not in advice and "--no-binary shapely" in advice
    monkeypatch.setenv("FLATPAK_ID", "org.qgis.qgis")
    advice = requirements.obstacle()
    assert "flatpak run --command=pip3 org.qgis.qgis install" in advice and "apt" not in advice
