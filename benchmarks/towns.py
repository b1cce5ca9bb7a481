"""The example town and the public ones, as parameters."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).parents[1] / "examples"


@dataclass(frozen=True)
class Town:
    streets: str
    site: dict[str, Any]  # its people and its ground
    sources: dict[str, Any]
    drawn: dict[str, Any] | None = None  # its own water network


def towns_in(data: Path) -> dict[str, Town]:
    layer = f"{EXAMPLES}/town.gpkg|layername="
    found = {
        "Example": Town(
            layer + "streets",
            {"QUARTERS": layer + "quarters", "DEM": EXAMPLES / "dem.tif"},
            {"SOURCES": layer + "sources"},
            {"PIPES": layer + "mains", "CONSUMERS": layer + "consumers"},
        )
    }
    if (folder := data / "towns/sant_boi").is_dir():
        layer = f"{folder}/sant_boi.gpkg|layername="
        found["Sant Boi"] = Town(
            layer + "streets",
            {"QUARTERS": layer + "plots", "DEM": folder / "dem.tif"},
            {"SOURCES": folder / "sources.geojson"},
            {"PIPES": layer + "water_pipes"},
        )
    if (folder := data / "towns/swellendam").is_dir():
        layer = f"{folder}/swellendam.gpkg|layername="
        found["Swellendam"] = Town(
            layer + "roads",
            {"BUILDINGS": layer + "buildings", "DEM": folder / "dem_4326.tif"},
            {"SOURCE_POINT": "20.4575,-34.0085 [EPSG:4326]"},
        )
    return found
