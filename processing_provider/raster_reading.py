"""A QGIS raster layer as the engine's DEM."""

from typing import Any

import numpy as np
from osgeo import gdal

from ..engine.arrays import Floats
from ..engine.hydraulics.friction import FOOT_M
from ..engine.journal import Journal, fatal
from ..engine.plan.dem import Dem
from .frame import Frame

FEET = {"ft": FOOT_M, "foot": FOOT_M, "feet": FOOT_M, "us survey foot": 1200 / 3937}

UNREADABLE_DEM = fatal(
    "unreadable_dem", "The DEM '{feature}' cannot be read as a file of heights. Save it as GeoTIFF."
)
PICTURE_AS_DEM = fatal(
    "picture_as_dem",
    "The DEM '{feature}' is a colour picture, not heights. Choose a single-band elevation raster.",
)


def open_dem(layer: Any, frame: Frame, journal: Journal) -> Dem:
    """Through GDAL, because QGIS resamples a rotated raster before showing its cells."""
    name, crs = layer.name(), layer.crs()
    try:
        dataset = gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
    except RuntimeError:
        dataset = None
    if dataset is None or not dataset.RasterCount:
        raise journal.failure(UNREADABLE_DEM, name)
    band = dataset.GetRasterBand(1)
    if band.GetColorInterpretation() in (gdal.GCI_RedBand, gdal.GCI_PaletteIndex):
        raise journal.failure(PICTURE_AS_DEM, name)
    frame.note_missing_crs("DEM", crs)
    to_cells = np.reshape(gdal.InvGeoTransform(dataset.GetGeoTransform()), (2, 3))
    scale, offset = band.GetScale() or 1.0, band.GetOffset() or 0.0
    unit_m = FEET.get(band.GetUnitType().casefold(), 1.0)
    user_voids = [(one.min(), one.max()) for one in layer.dataProvider().userNoDataValues(1)]

    def locate(xy: Floats) -> Floats:
        return frame.xy_from_metres(xy, crs) @ to_cells[:, 1:].T + to_cells[:, 0]

    def read(column: int, row: int, width: int, height: int) -> Floats:
        source = dataset.GetRasterBand(1)  # through `dataset`, which must outlive its bands
        window = (column, row, width, height)
        try:
            data = source.ReadRaster(*window, buf_type=gdal.GDT_Float64)
            mask = source.GetMaskBand().ReadRaster(*window)
        except RuntimeError:
            data = mask = None
        if data is None or mask is None:
            raise journal.failure(UNREADABLE_DEM, name)
        values = np.frombuffer(data) * scale + offset
        void = np.frombuffer(mask, np.uint8) == 0
        for low, high in user_voids:
            void |= (values >= low) & (values <= high)
        return np.where(void, np.nan, values * unit_m).reshape(height, width)

    return Dem(dataset.RasterXSize, dataset.RasterYSize, locate, read)
