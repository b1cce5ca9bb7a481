"""A scanned plan under the drawing, brought to scale by one known length."""

from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsDistanceArea,
    QgsPointXY,
    QgsRasterLayer,
    QgsUnitTypes,
)

from ..processing_provider.pictures import laid_copy
from ..processing_provider.qgis_language import in_qgis_language as tr
from .files import OWN, free_file, town_folder
from .guessing import PICTURE
from .legend import add_to_plan
from .town import Town

FIRST_SPAN_M, OPACITY = 2000.0, 0.6


def add_scan(town: Town, path: str, centre: Any) -> Any:
    """A copy of the picture, round this point of the project's map. Raises OSError."""
    crs, file = town.crs(), free_file(town_folder(town.project), "scan", ".tif")
    options = QgsRasterLayer.LayerOptions()
    options.skipCrsValidation = True
    picture = QgsRasterLayer(path, "", "gdal", options)
    if crs.isValid():
        centre = QgsCoordinateTransform(town.project.crs(), crs, town.project).transform(centre)
    half = FIRST_SPAN_M / 2 / max(picture.width(), picture.height(), 1)
    across, up = half * picture.width(), half * picture.height()
    corners = (centre.x() - across, centre.y() + up, centre.x() + across, centre.y() - up)
    if not (picture.isValid() and laid_copy(path, file, corners, crs.toWkt())):
        raise OSError(tr("{path} cannot be read as a picture.", path=path))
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
    if not laid_copy(source, file, (x[0], y[0], x[1], y[1]), crs.toWkt()):
        raise OSError(str(file))
    layer.setDataSource(str(file), layer.name(), "gdal")
    layer.setCrs(crs)
    layer.triggerRepaint()
