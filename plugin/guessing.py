"""Which of the project's layers is meant for which input, by its name and its shapes."""

from typing import Any

from qgis.core import QgsRasterLayer, QgsVectorLayer, QgsWkbTypes

from .jobs import SEWERS, Job
from .results import is_result

_KINDS = QgsWkbTypes.GeometryType
POINT, LINE, AREA = _KINDS.PointGeometry, _KINDS.LineGeometry, _KINDS.PolygonGeometry
SEWER_WORDS = ("sewer", "manhole", "каналіз", "колект", "колодяз")
PICTURE = "vodohin/picture"  # marks a raster that is only to be looked at
PICTURE_WORDS = ("shade", "ortho", "scan", "slope", "відмив", "орто", "скан")
# Each input's shapes, or None for a raster, and the words that its name may hold.
WANTED: dict[str, tuple[Any, tuple[str, ...]]] = {
    "PIPES": ((LINE,), ("pipe", "main", "water", "труб", "водо", "мереж", "магістр", *SEWER_WORDS)),
    "NODES": ((POINT,), ("node", "junction", "вуз", *SEWER_WORDS)),
    "SOURCES": ((POINT,), ("source", "reservoir", "station", "джерел", "насос")),
    "OUTFALLS": ((POINT,), ("outfall", "outlet", "випуск", "очисн")),
    "STREETS": ((LINE,), ("street", "road", "highway", "вулиц", "дорог")),
    "QUARTERS": ((AREA,), ("quarter", "block", "plot", "district", "квартал")),
    "BUILDINGS": ((AREA, POINT), ("building", "house", "будів", "будин")),
    "CONSUMERS": ((POINT,), ("consumer", "factor", "спожив", "підприєм", "завод")),
    "CONTOURS": ((LINE,), ("contour", "горизонтал", "рельєф")),
    "SPOT_HEIGHTS": ((POINT,), ("spot", "позначк", "пікет")),
    "VALVES": ((POINT,), ("valves", "засув", "задвиж")),
    "HYDRANTS": ((POINT,), ("hydrant", "гідрант", "гидрант")),
    "UTILITIES": ((LINE,), ("utilit", "комунікац")),
    "DEM": (None, ("dem", "dtm", "elev", "srtm", "height", "terrain", "цмр", "рельєф")),
}


def _words(layer: Any) -> str:
    table = layer.source().rpartition("layername=")[2] if "layername=" in layer.source() else ""
    return f"{layer.name()} {table}".casefold()


def guess(project: Any, job: Job, name: str, in_use: set[str], has_design: bool) -> Any:
    """The topmost layer that fits, or None. What a toolbox adds later is not taken unasked."""
    shapes, words = WANTED[name]
    layers = [
        one
        for one in project.layerTreeRoot().layerOrder()
        if one.isValid() and not is_result(one) and one.id() not in in_use
    ]
    if shapes is None:
        fitting = [
            one
            for one in layers
            if isinstance(one, QgsRasterLayer)
            and one.providerType() == "gdal"
            and one.bandCount() == 1
            and not one.customProperty(PICTURE)
            and not any(word in _words(one) for word in PICTURE_WORDS)
        ]
    else:
        fitting = [
            one
            for one in layers
            if isinstance(one, QgsVectorLayer)
            and one.geometryType() in shapes
            and not (has_design and one.fields().lookupField("auto") >= 0)
        ]
    if name in ("PIPES", "NODES"):
        fitting = [
            one
            for one in fitting
            if any(word in _words(one) for word in SEWER_WORDS) == (job is SEWERS)
        ]
    named = [one for one in fitting if any(word in _words(one) for word in words)]
    return next(iter(named or fitting * (shapes is None and len(fitting) == 1)), None)
