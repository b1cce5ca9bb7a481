"""Empty layers to draw a town in, each a GeoPackage of its own with its form and style."""

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFields,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..engine.base.language import speaking
from ..engine.base.table import Role, columns_of
from ..engine.columns import Joints, Links
from ..engine.reading.provenance import NOTE_COLUMN
from ..engine.steps import interface as io
from .compat import make_field
from .features_out import WKB_TYPES
from .qgis_language import qgis_language
from .styles import drawing_style_of
from .styles.forms import DRAWN_AS, filled_by_hand
from .styles.storage import store_style
from .writer import UNDEFINED_GRID

BLANK: dict[str, io.Layer[Any]] = {
    one.table.layer_name: one
    for one in (
        *(io.SOURCES, io.OUTFALLS, io.CONSUMERS, io.VALVES, io.HYDRANTS),
        *(io.SPOT_HEIGHTS, io.CONTOURS),
        *(io.NODES, io.SEWER_NODES, io.PIPES, io.SEWER_PIPES, io.STREETS, io.QUARTERS),
    )
}


def file_writer(path: Path, name: str, fields: Any, wkb_type: Any, crs: Any) -> Any:
    """Of a new GeoPackage, which is closed when the writer is deleted. Raises OSError."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", name
    crs = crs if crs.isValid() else QgsCoordinateReferenceSystem.fromWkt(UNDEFINED_GRID)
    writer = QgsVectorFileWriter.create(
        str(path), fields, wkb_type, crs, QgsCoordinateTransformContext(), options
    )
    if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        raise OSError(writer.errorMessage())
    return writer


def blank_layer(path: Path, name: str, crs: Any, title: str) -> Any:
    """`name` is that of its table. A network's layer has room for all that a design stores."""
    table, fields = BLANK[name].table, QgsFields()
    columns, is_network = columns_of(table), issubclass(table, Links | Joints)
    others = [key for key, one in columns.items() if is_network and one.role is not Role.RESULT]
    for column in dict.fromkeys([*filled_by_hand(table), *others]):
        fields.append(make_field(column, columns[column].type))
    if is_network:
        fields.append(make_field(NOTE_COLUMN, "text"))
        fields.append(make_field(DRAWN_AS, "text"))
    file_writer(path, name, fields, WKB_TYPES[BLANK[name].kind], crs)
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{path}|layername={name}", title, "ogr", options)
    with speaking(qgis_language()):
        store_style(path, name, drawing_style_of(layer, table))
    layer.setCrs(crs)
    return layer


def write_features(path: Path, fields: Any, wkb_type: Any, crs: Any, features: list[Any]) -> None:
    """As a GeoPackage of one layer. Raises OSError."""
    writer = file_writer(path, path.stem, fields, wkb_type, crs)
    is_written, cause = writer.addFeatures(features), writer.errorMessage()
    del writer  # closes the file
    if not is_written:
        raise OSError(cause)
