"""Whether the packages that the engine needs are present, and how to get them if not."""

import importlib
import re
import sys
from pathlib import Path

from qgis.core import QgsApplication

from ..engine.base.language import tr

FOR_ENGINE = {"numpy": (1, 21), "scipy": (1, 8), "shapely": (2, 0)}
FOR_DOCUMENTS = {"matplotlib": (3, 5), "jinja2": (2, 11)}


def missing_packages(least_versions: dict[str, tuple[int, int]]) -> dict[str, str]:
    """Each package that is absent or too old, with its requirement as pip writes it."""
    missing = {}
    for name, least in least_versions.items():
        try:
            found = re.findall(r"\d+", importlib.import_module(name).__version__)
        except ImportError:
            found = []
        if tuple(map(int, found[:2])) < least:
            missing[name] = f"{name}>={least[0]}.{least[1]}"
    return missing


def advice(missing: dict[str, str]) -> str:
    """The profile's python folder comes first on QGIS's path, so nothing else is disturbed."""
    target = Path(QgsApplication.qgisSettingsDirPath()) / "python"
    quoted = " ".join(f'"{requirement}"' for requirement in missing.values())
    pip = f'python3 -m pip install --no-deps --target "{target}" {quoted}'
    packages = " ".join(f"python3-{name}" for name in missing)
    if sys.platform == "win32":
        how = tr(
            "Select {packages} in OSGeo4W Setup, or run in the OSGeo4W Shell: {pip}",
            packages=packages,
            pip=pip,
        )
    elif sys.platform == "darwin":
        how = tr("Install a current QGIS, or run with the Python inside QGIS.app: {pip}", pip=pip)
    else:
        # A shapely wheel brings a second GEOS, whose symbols get mixed with QGIS's.
        how = tr(
            "Run: sudo apt install {packages}. If that version is too old, install python3-pip, "
            "python3-dev, libgeos-dev, pkg-config and g++, and run: {pip}",
            packages=packages,
            pip=f"/usr/bin/{pip} --no-binary shapely",
        )
    return tr(
        "Vodohin needs {wanted}. {how}\nThen restart QGIS.",
        wanted=", ".join(missing.values()),
        how=how,
    )
