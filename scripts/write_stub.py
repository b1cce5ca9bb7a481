"""Writes api/functions.pyi from the declarations: run it through scripts/reference.sh."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import indent

from ..api.signatures import arguments_of, docstring_of, has_network, results_of
from ..engine.steps.algorithms import ALGORITHMS
from ..engine.steps.step import Step

STUB = Path(__file__).parents[1] / "api" / "functions.pyi"
OPENING = """\
# The package's functions, for editors and type checkers. scripts/reference.sh writes this file.

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict, type_check_only

from geopandas import GeoDataFrame
from pandas import DataFrame
from pyproj import CRS
from rasterio import DatasetReader
from shapely import Point

from .result import Result

File: TypeAlias = str | Path
Layer: TypeAlias = DataFrame | File
Layers: TypeAlias = Sequence[Layer] | Mapping[str, Layer]
Raster: TypeAlias = DatasetReader | File
Rasters: TypeAlias = Sequence[Raster] | Mapping[str, Raster]
Position: TypeAlias = Point | Sequence[float] | str
Crs: TypeAlias = CRS | str
Progress: TypeAlias = Callable[[float, str], object]

@type_check_only
class Network(TypedDict):
    pipes: Layer
    nodes: Layer
"""


def _step_lines(step: type[Step]) -> Iterator[str]:
    result = f"{step.key.capitalize()}Result"
    yield f"\nclass {result}(Result):"
    results = {one.name: one for one in results_of(step)}
    for one in results.values():
        yield f'    {one.name}: {one.annotation}\n    """{one.meaning}"""'
    for sink in (one for one in step.sinks if one.name.lower() not in results):
        yield f"    {sink.name.lower()}: {'Geo' * (sink.geometry != 'none')}DataFrame"
    if has_network(step):
        yield '    network: Network\n    """The arguments that give this to the next step."""'
    yield f"\ndef {step.key}(\n    *,"
    for one in arguments_of(step):
        yield f"    {one.name}: {one.annotation}{'' if one.is_required else ' = None'},"
    yield f") -> {result}:"
    yield indent(f'"""{docstring_of(step)}\n"""', " " * 4)


def stub() -> str:
    names = "".join(
        f'    "{step.key}",\n    "{step.key.capitalize()}Result",\n' for step in ALGORITHMS
    )
    lines = (line for step in ALGORITHMS for line in _step_lines(step))
    return "\n".join([OPENING, f"__all__ = [\n{names}]", *lines]) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
