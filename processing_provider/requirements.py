"""Whether the packages that the engine needs are present, and how to get them if not."""

import importlib
import os
import re
import sys
from pathlib import Path

from qgis.core import QgsApplication

from ..engine.base.language import tr

LEAST_PYTHON = (3, 10)
BUILD_TOOLS = "python3-pip python3-dev libgeos-dev pkg-config g++"
FOR_ENGINE = {"numpy": (1, 21), "scipy": (1, 8), "shapely": (2, 0)}
FOR_DOCUMENTS = {"matplotlib": (3, 5), "jinja2": (2, 11)}


def obstacle() -> str:
    """Why the algorithms cannot be loaded, or ''. What runs before this must suit Python 3.9."""
    if sys.version_info[:2] < LEAST_PYTHON:
        return tr(
            "Vodohin needs Python {least} or later, and this QGIS has {found}. Install a current "
            "QGIS from qgis.org.",
            least="{}.{}".format(*LEAST_PYTHON),
            found="{}.{}".format(*sys.version_info[:2]),
        )
    missing = missing_packages(FOR_ENGINE)
    return advice(missing) if missing else ""


def missing_packages(least_versions: dict[str, tuple[int, int]]) -> dict[str, str]:
    """Each package that is absent or too old, with its requirement as pip writes it."""
    return {
        name: f"{name}>={least[0]}.{least[1]}"
        for name, least in least_versions.items()
        if not _suffices(name, least)
    }


def _suffices(name: str, least: tuple[int, int]) -> bool:
    try:
        package = importlib.import_module(name)
    except ImportError:
        return False
    if name == "shapely":  # some builds report no version
        return hasattr(package, "get_coordinates")
    return tuple(map(int, re.findall(r"\d+", package.__version__)[:2])) >= least


def advice(missing: dict[str, str]) -> str:
    """The profile's python folder comes first on QGIS's path, so nothing else is disturbed."""
    target = Path(QgsApplication.qgisSettingsDirPath()) / "python"
    quoted = " ".join(f'"{requirement}"' for requirement in missing.values())
    pip = f'install --no-deps --target "{target}" {quoted}'
    absent = " ".join(f"python3-{name}" for name in missing if not sys.modules.get(name))
    if sys.platform == "win32":
        how = tr(
            "Select {packages} in OSGeo4W Setup, or run in the OSGeo4W Shell: {pip}",
            packages=" ".join(f"python3-{name}" for name in missing),
            pip=f"python3 -m pip {pip}",
        )
    elif sys.platform == "darwin":
        how = tr(
            "Install a current QGIS, or run with the Python inside QGIS.app: {pip}",
            pip=f"python3 -m pip {pip}",
        )
    elif "FLATPAK_ID" in os.environ or Path("/.flatpak-info").exists():
        name = os.environ.get("FLATPAK_ID", "org.qgis.qgis")
        how = tr(
            "Run: {command}", command=f"flatpak run --command=pip3 {name} install --user {quoted}"
        )
    else:
        # A shapely wheel brings a second GEOS, whose symbols get mixed with QGIS's.
        pip = f"/usr/bin/python3 -m pip {pip} --no-binary shapely"
        if any(sys.modules.get(name) for name in missing):
            tools = f"sudo apt install {BUILD_TOOLS} {absent}".strip()
            how = tr("The system's own is too old. Run: {command}", command=f"{tools} && {pip}")
        else:
            how = tr(
                "Run: sudo apt install {packages}. If that version is too old, install "
                "python3-pip, python3-dev, libgeos-dev, pkg-config and g++, and run: {pip}",
                packages=absent,
                pip=pip,
            )
    return tr(
        "Vodohin needs {wanted}. {how}\nThen restart QGIS.",
        wanted=", ".join(missing.values()),
        how=how,
    )
