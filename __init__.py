"""Vodohin designs a town's water supply from its plan.

The public interface is the Processing algorithms, with their parameters, outputs and columns.
Every Python module below this one is internal.
"""

from typing import Any


def classFactory(iface: Any) -> Any:  # noqa: N802 - the name QGIS looks for
    """QGIS's entry point. The import is late so that the package loads without QGIS."""
    from .plugin.main import VodohinPlugin

    return VodohinPlugin(iface)
