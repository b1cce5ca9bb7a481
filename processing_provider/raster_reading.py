"""A QGIS raster layer's first band."""

from typing import Any

import numpy as np
from osgeo import gdal

from ..engine.base.arrays import Floats
from ..engine.base.journal import Journal
from ..engine.plan.rasters import UNREADABLE_DEM, Raster
from .projector import stated_crs


def open_raster(layer: Any, journal: Journal) -> Raster:
    """Through GDAL, because QGIS resamples a rotated raster before showing its cells."""
    try:
        dataset = gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
    except RuntimeError:
        dataset = None
    if dataset is None or not dataset.RasterCount:
        raise journal.failure(UNREADABLE_DEM, layer.name())
    band, reference = dataset.GetRasterBand(1), dataset.GetSpatialRef()
    scale, offset = band.GetScale() or 1.0, band.GetOffset() or 0.0
    user_voids = [(one.min(), one.max()) for one in layer.dataProvider().userNoDataValues(1)]

    def read(column: int, row: int, width: int, height: int) -> Floats:
        source = dataset.GetRasterBand(1)  # through `dataset`, which must outlive its bands
        window = (column, row, width, height)
        try:
            data = source.ReadRaster(*window, buf_type=gdal.GDT_Float64)
            mask = source.GetMaskBand().ReadRaster(*window)
        except RuntimeError as cause:
            raise OSError from cause
        if data is None or mask is None:
            raise OSError
        values = np.frombuffer(data)
        void, shown = np.frombuffer(mask, np.uint8) == 0, values * scale + offset
        for low, high in user_voids:
            void |= (shown >= low) & (shown <= high)
        return np.where(void, np.nan, values).reshape(height, width)

    return Raster(
        layer.name(),
        stated_crs(layer.crs()),
        dataset.RasterXSize,
        dataset.RasterYSize,
        dataset.GetGeoTransform(),
        read,
        scale,
        offset,
        band.GetUnitType() or (reference and reference.GetAttrValue("VERT_CS|UNIT")) or "",
        band.DataType == gdal.GDT_Byte,
        band.GetColorInterpretation() in (gdal.GCI_RedBand, gdal.GCI_PaletteIndex),
    )
