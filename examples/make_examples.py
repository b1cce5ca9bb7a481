"""Draws the examples, both invented: the town with its DEM, and a course assignment."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal, ogr, osr

EPSG = 5564  # UCS-2000 / Gauss-Kruger zone 6
ORIGIN = np.array([6_420_000.0, 5_460_000.0])
COLUMNS, ROWS = 7, 5  # of blocks
BLOCK_M = np.array([270.0, 220.0])
STREET_WIDTH_M = 24.0
CELL_M = 20.0
UNBUILT = {(3, 2), (0, 4), (6, 0), (6, 4)}  # the park, and three corners of the town

Corner = tuple[float, float]
Features = list[tuple[Any, dict[str, Any]]]
Layers = dict[str, Features]


def place(column: float, row: float) -> np.ndarray:
    """Street corners lie on a gently bent and sheared grid."""
    x, y = np.array([column, row]) * BLOCK_M
    return (
        ORIGIN + np.array([x + 0.10 * y + 18 * np.sin(y / 380), y + 55 * np.sin(x / 640)])
    ).round(2)


def ground_m(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A slope down to a river in the south-east, with a knoll and a shallow valley."""
    x, y = x - ORIGIN[0], y - ORIGIN[1]
    knoll = 7 * np.exp(-((x - 1450) ** 2 + (y - 980) ** 2) / 330**2)
    valley = 3.5 * np.exp(-((x - 750 + 0.35 * y) ** 2) / 260**2)
    return 128 - 0.0055 * x + 0.006 * y + knoll - valley


def route(*corners: Corner) -> Any:
    """A line along the streets, through every corner on the way."""
    points = [place(*corners[0])]
    for start, end in zip(np.array(corners[:-1]), np.array(corners[1:]), strict=True):
        steps = int(np.ceil(np.abs(end - start).max()))
        points += [place(*(start + (end - start) * step / steps)) for step in range(1, steps + 1)]
    return shapely.LineString(points)


def quarter(column: int, row: int) -> tuple[Any, dict[str, Any]]:
    corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)]
    block = shapely.Polygon([place(*corner) for corner in corners])
    central = 2 <= column <= 4 and 1 <= row <= 3
    fringe = column == 6 or row in (0, ROWS - 1)
    density, norm_l, storeys = (
        (280, 280, 5) if central else (90, 180, 2) if fringe else (180, 230, 3)
    )
    values = {"density": density, "norm_l": norm_l, "storeys": storeys}
    return block.buffer(-STREET_WIDTH_M / 2, join_style="mitre"), values


def town_layers() -> Layers:
    streets = [route((column, 0), (column, ROWS)) for column in range(COLUMNS + 1)]
    streets += [route((0, row), (COLUMNS, row)) for row in range(ROWS + 1)]
    mains = [
        route((0, 3), (0, 1), (6, 1), (6, 4), (1, 4), (1, 3)),
        route((0, 3), (3, 3), (3, 2), (6, 2)),
        route((2, 1), (2, 3)),
        route((3, 3), (3, 4)),
        route((4, 1), (4, 2)),
        route((5, 2), (5, 4)),
        route((6, 2), (7, 2), (7.6, 2)),
    ]
    factory = {"id": "Cannery", "hot_1": 60, "hot_2": 40, "cold_1": 340, "cold_2": 210}
    factory |= {"shower_hot": 0.15, "shower_cld": 0.3, "output": 45, "m3_unit": 12}
    factory |= {"area_ha": 9, "fire_ls": 20, "jets_ls": 5}
    factory["store_m3"] = 300  # it stands on a dead end, and its own tank outlasts a repair
    blocks = [(column, row) for column in range(COLUMNS) for row in range(ROWS)]
    return {
        "streets": [(line, {"width_m": STREET_WIDTH_M}) for line in streets],
        "quarters": [quarter(*block) for block in blocks if block not in UNBUILT],
        "mains": [
            (route((-1.3, 3.6), (0, 3)), {"kind": "conduit", "parallel": 2}),
            *((line, {"kind": "pipe", "parallel": 1}) for line in mains),
        ],
        "sources": [(shapely.Point(place(-1.3, 3.6)), {"name": "Pumping station"})],
        "outfalls": [(shapely.Point(place(COLUMNS, 0)), {"name": "Treatment works"})],
        "consumers": [(shapely.Point(place(7.7, 2)), factory)],
    }


def course_layers() -> Layers:
    """Two loops, as a student would draw them: bare lines, quarters, a source and a factory."""
    factory = {"id": "Завод", "hot_1": 200, "hot_2": 150, "cold_1": 600, "cold_2": 450}
    factory |= {"shower_hot": 0.2, "shower_cld": 0.1, "output": 80, "m3_unit": 9}
    corners = [(1, 1), (1, 4), (3, 4), (6, 4), (6, 1), (3, 1), (1, 1)]
    mains = [*(route(*ends) for ends in pairwise(corners)), route((3, 1), (3, 4))]
    blocks = [(column, row) for column in range(1, 6) for row in range(1, 4)]
    return {
        "mains": [(line, {}) for line in mains],
        "quarters": [(quarter(*block)[0], {}) for block in blocks],
        "sources": [(shapely.Point(place(1, 1)), {})],
        "consumers": [(shapely.Point(place(6.2, 4)), factory)],
    }


def write_dem(path: Path, crs: Any) -> Any:
    west, north, columns, rows = ORIGIN[0] - 520, ORIGIN[1] + 1520, 146, 96
    x, y = np.meshgrid(
        west + CELL_M * (np.arange(columns) + 0.5), north - CELL_M * (np.arange(rows) + 0.5)
    )
    options = ["COMPRESS=DEFLATE", "PREDICTOR=3"]
    dem = gdal.GetDriverByName("GTiff").Create(
        str(path), columns, rows, 1, gdal.GDT_Float32, options
    )
    dem.SetGeoTransform((west, CELL_M, 0, north, 0, -CELL_M))
    dem.SetSpatialRef(crs)
    dem.WriteRaster(0, 0, columns, rows, ground_m(x, y).astype(np.float32).tobytes())
    return dem


def write_layer(package: Any, name: str, crs: Any, features: Features) -> None:
    shapes = [ogr.CreateGeometryFromWkb(shape.wkb) for shape, _ in features]
    layer = package.CreateLayer(name, crs, shapes[0].GetGeometryType(), ["SPATIAL_INDEX=NO"])
    for column, value in features[0][1].items():
        layer.CreateField(
            ogr.FieldDefn(column, ogr.OFTString if isinstance(value, str) else ogr.OFTReal)
        )
    for shape, (_, values) in zip(shapes, features, strict=True):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(shape)
        for column, value in values.items():
            feature.SetField(column, value)
        layer.CreateFeature(feature)


def write_package(path: Path, layers: Layers, dem: Any, crs: Any) -> None:
    path.unlink(missing_ok=True)
    package = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    for name, features in layers.items():
        write_layer(package, name, crs, features)
    contours = package.CreateLayer("contours", crs, ogr.wkbLineString, ["SPATIAL_INDEX=NO"])
    contours.CreateField(ogr.FieldDefn("elev", ogr.OFTReal))
    gdal.ContourGenerate(dem.GetRasterBand(1), 1, 0, [], 0, 0, contours, -1, 0)


def main() -> None:
    gdal.UseExceptions()
    folder, crs = Path(__file__).parent, osr.SpatialReference()
    crs.ImportFromEPSG(EPSG)
    dem = write_dem(folder / "dem.tif", crs)
    write_package(folder / "town.gpkg", town_layers(), dem, crs)
    write_package(folder / "course.gpkg", course_layers(), dem, crs)


if __name__ == "__main__":
    main()
