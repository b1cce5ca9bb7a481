"""A made-up city of any size as files, and runs of qgis_process on it."""

import json
import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal, ogr, osr

from ..examples.make_examples import write_layer

BLOCK_M, STREET_M, CELL_M = 100.0, 16.0, 10.0
BLOCKS_TO_A_DISTRICT = 24  # each has a source and an outfall
ORIGIN, EPSG = np.array([400_000.0, 5_500_000.0]), 32636


def write_city(folder: Path, pipes: int) -> dict[str, str]:
    """A shaken street grid with a pipe along each block's side, on rolling ground."""
    gdal.UseExceptions()
    side, random = round((pipes / 2) ** 0.5 + 0.5), np.random.default_rng(0)
    corner = ORIGIN + BLOCK_M * np.moveaxis(np.indices((side, side)), 0, -1)
    corner += random.uniform(-12, 12, corner.shape)
    ends = [(corner[:-1], corner[1:]), (corner[:, :-1], corner[:, 1:])]
    lines = [shapely.linestrings(np.stack(pair, axis=2).reshape(-1, 2, 2)) for pair in ends]
    around = [corner[:-1, :-1], corner[1:, :-1], corner[1:, 1:], corner[:-1, 1:]]
    blocks = shapely.polygons(np.stack(around, axis=2).reshape(-1, 4, 2))
    districts = max(round(side / BLOCKS_TO_A_DISTRICT), 1)
    centres = ((np.arange(districts) + 0.5) * side / districts).astype(int)
    layers = {
        "PIPES": np.concatenate(lines),
        "QUARTERS": shapely.buffer(blocks, -STREET_M / 2, join_style="mitre"),
        "POINTS": shapely.points(corner[np.ix_(centres, centres)].reshape(-1, 2)),
    }
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(EPSG)
    path = folder / f"city{pipes}.gpkg"
    package = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    package.StartTransaction()
    for name, shapes in layers.items():
        write_layer(package, name, crs, [(shape, {}) for shape in shapes])
    package.CommitTransaction()
    files = {name: f"{path}|layername={name}" for name in layers}
    return files | {"DEM": _write_dem(path.with_suffix(".tif"), side * BLOCK_M, crs)}


def _write_dem(path: Path, side_m: float, crs: Any) -> str:
    cells = int((side_m + 2 * BLOCK_M) / CELL_M)
    y, x = np.indices((cells, cells)) * CELL_M
    heights_m = 150 + 6 * np.sin(x / 700) * np.cos(y / 900) + 1.5 * np.sin((x + 2 * y) / 260)
    dem = gdal.GetDriverByName("GTiff").Create(str(path), cells, cells, 1, gdal.GDT_Float32)
    west, north = ORIGIN + np.array([-BLOCK_M, side_m + BLOCK_M])
    dem.SetGeoTransform((west, CELL_M, 0, north, 0, -CELL_M))
    dem.SetSpatialRef(crs)
    dem.WriteRaster(0, 0, cells, cells, heights_m.astype(np.float32).tobytes())
    return str(path)


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float
    results: dict[str, Any]


def qgis_process(algorithm: str, *listed: str, **parameters: Any) -> Run:
    """The whole process is timed, from its start to its end."""
    program = shutil.which("qgis_process.bin") or "qgis_process"
    environment = os.environ | {"PATH": f"/usr/bin:{os.environ['PATH']}"}
    options: dict[str, Any] = {
        "env": environment,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.DEVNULL,
    }
    subprocess.run([program, "plugins", "enable", "vodohin"], check=False, **options)
    given = [f"{name}={value}" for name, value in parameters.items()]
    began = time.perf_counter()
    with subprocess.Popen(
        [program, "run", algorithm, "--json", "--", *listed, *given], **options
    ) as child:
        text = child.stdout.read().decode() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{algorithm} failed:\n{text}")
    results = json.loads(text[text.index("{") :])["results"]
    return Run(time.perf_counter() - began, usage.ru_maxrss / 1024, results)
