"""Vodohin designs a town's water supply and sewers from its plan.

The public interface is the algorithms, with their parameters, outputs and columns. In QGIS they
are Processing algorithms. Without it they are this package's functions, such as `designwater`,
which give a `Result` or raise a `DesignError`; and `OpenNetwork`, which answers each edit at once.
Every module below this one is internal.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.functions import *  # noqa: F403
    from .api.open_network import OpenNetwork as OpenNetwork
    from .api.result import Result as Result
    from .engine.base.journal import DesignError as DesignError

_FOLDER = Path(__file__).parent


def classFactory(iface: Any) -> Any:  # noqa: N802 - the name QGIS looks for
    """QGIS's entry point. The import is late so that the package loads without QGIS."""
    from .plugin.main import VodohinPlugin

    return VodohinPlugin(iface)


def example(name: str) -> str:
    """A layer of the example town, such as 'mains', 'quarters' or 'sources'; or its 'dem'.

    'norms' is the complete file of norms and 'prices' the price list, to copy and edit.
    """
    if file := {"norms": "ukraine.csv", "prices": "prices.csv"}.get(name):
        return str(_FOLDER / "engine" / "norms" / file)
    folder = _FOLDER / "examples"
    return str(folder / "dem.tif") if name == "dem" else f"{folder / 'town.gpkg'}|layername={name}"


def _offered() -> dict[str, Any]:
    if not (_FOLDER / "api").is_dir():  # the plugin's ZIP has none
        return {}
    from .api.calls import STEPS, function_of
    from .api.open_network import OpenNetwork
    from .api.result import Result, result_class
    from .engine.base.journal import DesignError

    functions = {key: function_of(step) for key, step in STEPS.items()}
    results = {one.__name__: one for one in map(result_class, STEPS.values())}
    return functions | results | {one.__name__: one for one in (OpenNetwork, Result, DesignError)}


if not TYPE_CHECKING:  # a checker would take any name for a function

    def __getattr__(name: str) -> Any:
        """The functions are made when first asked for, so that the import loads nothing."""
        if name == "__all__":
            return __dir__()
        if name.isalpha() and not (_FOLDER / name).exists():
            globals().update(_offered())
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return ["example", *_offered()]
