"""Loads the checkout as the package `vodohin`, and starts QGIS with the plugin if there is one."""

import gc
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


HAS_QGIS = importlib.util.find_spec("qgis") is not None
collect_ignore = [] if HAS_QGIS else ["api", "plugin", "processing_provider", "test_structure.py"]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption("--one-seed", action="store_true", help="run each seeded test just once")


def pytest_collection_modifyitems(config, items):
    kept, left_out, seeded = [], [], set()
    for one in items:
        is_left_out = "slow" in one.keywords and not config.getoption("--slow")
        if config.getoption("--one-seed") and "seed" in one.fixturenames and not is_left_out:
            is_left_out = one.function in seeded
            seeded.add(one.function)
        (left_out if is_left_out else kept).append(one)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


@pytest.fixture(scope="session", autouse=True)
def qgis_application(pytestconfig):
    if not HAS_QGIS:
        return None
    from qgis.core import QgsApplication, QgsProject

    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
    plugin = sys.modules["vodohin"].classFactory(None)
    plugin.initProcessing()

    def leave():
        QgsProject.instance().clear()
        plugin.unload()
        gc.collect()  # a project or a layer that outlives QGIS crashes as it goes
        application.exitQgis()

    # Not at the fixture's own end, as pytest then still holds the last test's layers.
    pytestconfig.add_cleanup(leave)
    return application


@pytest.fixture(scope="session")
def example_design():
    """The example town's water supply. Many tests share it, so none may edit it."""
    from support import EXAMPLE, run

    result = run("designwater", **EXAMPLE)
    yield result
    result.clear()  # its layers must go before QGIS does


@pytest.fixture(scope="session")
def programs(tmp_path_factory):
    """The folder of a clean environment's programs, with the package's wheel installed."""
    from installing import installed

    return installed(tmp_path_factory.mktemp("wheel"), "wheel")
