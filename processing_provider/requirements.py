"""Whether the packages that the engine needs are present, and how to get them if not."""

import importlib
import re
import sys
from pathlib import Path

LEAST_VERSIONS = {"numpy": (1, 21), "scipy": (1, 8), "shapely": (2, 0)}


def missing_packages() -> list[str]:
    missing = []
    for name, least in LEAST_VERSIONS.items():
        try:
            found = re.findall(r"\d+", importlib.import_module(name).__version__)
        except ImportError:
            found = []
        if tuple(map(int, found[:2])) < least:
            missing.append(name)
    return missing


def advice(missing: list[str], profile: str, platform: str = sys.platform) -> str:
    """The profile's python folder comes first on QGIS's path, so nothing else is disturbed."""
    wanted = [f"{name}>={'.'.join(map(str, LEAST_VERSIONS[name]))}" for name in missing]
    quoted = " ".join(f'"{name}"' for name in wanted)
    pip = f'python3 -m pip install --no-deps --target "{Path(profile) / "python"}" {quoted}'
    if platform == "win32":
        packages = ", ".join(f"python3-{name}" for name in missing)
        how = f"Run OSGeo4W Setup and select {packages}, or in the OSGeo4W Shell run: {pip}"
    elif platform == "darwin":
        how = f"Install a current QGIS, or with the Python inside QGIS.app run: {pip}"
    else:
        packages = " ".join(f"python3-{name}" for name in missing)
        # A shapely wheel brings a second GEOS, whose symbols get mixed with QGIS's.
        how = (
            f"Run: sudo apt install {packages}. If that version is too old, install python3-pip, "
            f"python3-dev, libgeos-dev and g++, run: /usr/bin/{pip} --no-binary shapely"
        )
    return f"Vodohin needs the Python package(s) {', '.join(wanted)}. {how} and restart QGIS."
