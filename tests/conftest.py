"""Loads the checkout as the package `vodohin`, and starts a real QGIS with the plugin in it."""

import importlib.util
import os
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_profile = tempfile.TemporaryDirectory()
os.environ["LC_ALL"] = "C.UTF-8"  # QGIS, and so the plugin, speaks English
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["QGIS_CUSTOM_CONFIG_PATH"] = _profile.name

_spec = importlib.util.spec_from_file_location("vodohin", ROOT / "__init__.py")
sys.modules["vodohin"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["vodohin"])


@pytest.fixture(scope="session", autouse=True)
def qgis_application():
    from qgis.core import QgsApplication, QgsProject

    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
    plugin = sys.modules["vodohin"].classFactory(None)
    plugin.initProcessing()
    yield application
    QgsProject.instance().clear()
    plugin.unload()
    application.exitQgis()


@pytest.fixture(scope="session")
def programs(tmp_path_factory):
    """The folder of a clean environment's programs, with the package's wheel installed."""
    from installing import installed

    return installed(tmp_path_factory.mktemp("wheel"), "wheel")
