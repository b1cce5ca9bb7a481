"""Rasters as GDAL makes them."""

import tracemalloc

import numpy as np
import pytest
from osgeo import gdal
from small_dems import COARSE, heights_on

from support import EXAMPLE, column, lines, raster, refusal, run


def test_a_hillshade_a_scan_or_a_picture_is_no_dem(tmp_path):
    gdal.DEMProcessing(str(tmp_path / "shade.tif"), EXAMPLE["DEM"], "hillshade")
    assert "hillshade" in refusal("designwater", **EXAMPLE | {"DEM": tmp_path / "shade.tif"})
    gdal.Translate(
        str(tmp_path / "rgb.tif"),
        str(tmp_path / "shade.tif"),
        bandList=[1, 1, 1],
        creationOptions=["PHOTOMETRIC=RGB"],
    )
    assert "colour picture" in refusal("designwater", **EXAMPLE | {"DEM": tmp_path / "rgb.tif"})
    ink = np.random.default_rng(0).choice([10, 110], (20, 20))
    scan = raster(tmp_path / "scan.tif", ink, (0, 10, 0, 200, 0, -10), kind="uint8")
    assert "scanned" in refusal("preparenetwork", PIPES=lines([(50, 50), (150, 50)]), DEM=scan)
    lowland = raster(tmp_path / "low.tif", [[14, 17]], COARSE, kind="uint8")
    heights, codes = heights_on(lowland)
    assert heights == pytest.approx([14, 17]) and codes["byte_dem"] == 1


def test_a_huge_dem_is_read_in_little_memory(tmp_path):
    small = raster(
        tmp_path / "small.tif", [[100, 100], [120, 120]], (0, 10_000, 0, 20_000, 0, -10_000)
    )
    huge = gdal.Translate(
        str(tmp_path / "huge.vrt"), small, width=20_000, height=20_000, resampleAlg="near"
    )
    del huge
    across = lines(*([(n, n), (n + 500, n + 500)] for n in range(250, 19_500, 500)))
    tracemalloc.start()
    result = run("preparenetwork", PIPES=across, DEM=tmp_path / "huge.vrt")
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    assert sorted(set(np.round(column(result.nodes, "elev_m"), 6))) == [100, 120] and peak_mb < 30
