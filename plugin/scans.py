"""A scanned plan under the drawing, brought to scale by one known length."""

from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransform,
    QgsDistanceArea,
    QgsPointXY,
    QgsRasterLayer,
    QgsUnitTypes,
)

from ..processing_provider.qgis_language import in_qgis_language as tr
from .files import OWN, free_file, town_folder
from .guessing import PICTURE
from .legend import add_to_plan
from .town import Town

FIRST_SPAN_M, OPACITY = 2000.0, 0.6


def add_scan(town: Town, path: str, centre: Any) -> Any:
    """A copy of the picture, round this point of the project's map. Raises OSError."""
    crs, file = town.crs(), free_file(town_folder(town.project), "scan", ".tif")
    try:
        copy = gdal.Translate(str(file), path, creationOptions=["COMPRESS=DEFLATE"])
    except RuntimeError:
        copy = None
    if copy is None:
        raise OSError(tr("{path} cannot be read as a picture.", path=path))
    width, height = copy.RasterXSize, copy.RasterYSize
    pixel = FIRST_SPAN_M / max(width, height)
    if crs.isValid():
        centre = QgsCoordinateTransform(town.project.crs(), crs, town.project).transform(centre)
        copy.SetProjection(crs.toWkt())
    left, top = centre.x() - pixel * width / 2, centre.y() + pixel * height / 2
    copy.SetGeoTransform((left, pixel, 0, top, 0, -pixel))
    del copy  # closes the file
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsRasterLayer(str(file), tr("Scanned plan"), "gdal", options)
    layer.setCrs(crs)
    layer.setOpacity(OPACITY)
    for mark in (OWN, PICTURE):
        layer.setCustomProperty(mark, True)
    add_to_plan(town.project, layer)
    return layer


def set_scale(town: Town, layer: Any, ends: list[Any], length_m: float) -> None:
    """Stretches it about the first of two points of the project's map, until they lie this far
    apart on the ground. Raises OSError."""
    crs, source = layer.crs(), layer.source()
    first, second = map(QgsPointXY, ends)
    apart_m = first.distance(second)
    if crs.isValid():
        to_scan = QgsCoordinateTransform(town.project.crs(), crs, town.project)
        first, second, ruler = (
            to_scan.transform(first),
            to_scan.transform(second),
            QgsDistanceArea(),
        )
        ruler.setSourceCrs(crs, town.project.transformContext())
        ruler.setEllipsoid(crs.ellipsoidAcronym())
        metres = QgsUnitTypes.DistanceUnit.DistanceMeters
        apart_m = ruler.convertLengthMeasurement(ruler.measureLine(first, second), metres)
    factor, file = length_m / apart_m, free_file(town_folder(town.project), "scan", ".tif")
    # Into a new file, since Windows lets nobody write to one that QGIS has open.
    box = layer.extent()
    x = [first.x() + factor * (one - first.x()) for one in (box.xMinimum(), box.xMaximum())]
    y = [first.y() + factor * (one - first.y()) for one in (box.yMaximum(), box.yMinimum())]
    bounds = [x[0], y[0], x[1], y[1]]
    if not gdal.Translate(
        str(file), source, outputBounds=bounds, creationOptions=["COMPRESS=DEFLATE"]
    ):
        raise OSError(str(file))
    layer.setDataSource(str(file), layer.name(), "gdal")
    layer.setCrs(crs)
    layer.triggerRepaint()
