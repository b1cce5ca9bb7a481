"""A GeoPackage of empty layers to draw a town in, with their forms."""

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsEditorWidgetSetup,
    QgsFields,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..engine.base.language import speaking, tr
from ..engine.base.table import Role, columns_of
from ..engine.steps import interface as io
from .compat import make_field
from .features_out import WKB_TYPES
from .qgis_language import qgis_language
from .styles import drawing_style_of, empty_layer
from .styles.storage import store_style

# From the top of the legend. Of a long table, only what is usually filled in by hand.
BLANK: tuple[tuple[io.Layer[Any], str], ...] = (
    (io.SOURCES, ""),
    (io.OUTFALLS, ""),
    (io.CONSUMERS, ""),
    (io.NODES, "id kind elev_set storeys conc_ls demand_ls supply_ls head_set"),
    (io.SEWER_NODES, "id kind elev_set conc_ls peak_ls"),
    (io.PIPES, "id kind status length_set sides material dn_mm parallel locked"),
    (io.SEWER_PIPES, "id kind pressure material dn_mm locked inv_up_m inv_dn_m"),
    (io.STREETS, "width_m bridge tunnel"),
    (io.CONTOURS, ""),
    (io.QUARTERS, ""),
)


def write_blank_layers(path: Path, crs: Any) -> list[Any]:
    """Gives the layers, opened. Raises OSError."""
    layers: list[Any] = []
    with speaking(qgis_language()):
        for item, listed in BLANK:
            name, columns, fields = item.table.layer_name, columns_of(item.table), QgsFields()
            for column in listed.split() or [
                key for key, one in columns.items() if one.role is not Role.RESULT
            ]:
                fields.append(make_field(column, columns[column].type))
            blank = empty_layer(name, fields, WKB_TYPES[item.kind])
            blank.setCrs(crs)
            _write(blank, path, is_first=not layers)
            store_style(path, name, drawing_style_of(blank, item.table))
            layers.append((name, tr(item.label)))
    return [_opened(path, name, title) for name, title in layers]


def _opened(path: Path, name: str, title: str) -> Any:
    layer = QgsVectorLayer(f"{path}|layername={name}", title)
    layer.setEditorWidgetSetup(layer.fields().indexOf("fid"), QgsEditorWidgetSetup("Hidden", {}))
    return layer


def _write(layer: Any, path: Path, is_first: bool) -> None:
    options, actions = (
        QgsVectorFileWriter.SaveVectorOptions(),
        QgsVectorFileWriter.ActionOnExistingFile,
    )
    options.driverName, options.layerName = "GPKG", layer.name()
    options.actionOnExistingFile = (
        actions.CreateOrOverwriteFile if is_first else actions.CreateOrOverwriteLayer
    )
    code, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsCoordinateTransformContext(), options
    )
    if code != QgsVectorFileWriter.WriterError.NoError:
        raise OSError(message)
