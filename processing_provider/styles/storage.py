"""Getting a style onto a layer, and into the file it was written to."""

from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.PyQt.QtXml import QDomDocument

STYLE_TABLE = "layer_styles"
_STYLE_COLUMNS = {
    **dict.fromkeys(
        ("f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName"),
        ogr.OFTString,
    ),
    **dict.fromkeys(("styleQML", "styleSLD", "description", "owner", "ui"), ogr.OFTString),
    "useAsDefault": ogr.OFTInteger,
    "update_time": ogr.OFTDateTime,
}


def apply_style(layer: Any, style: str) -> None:
    document = QDomDocument()
    document.setContent(style)
    layer.importNamedStyle(document)


def store_style(path: Path, table: str, style: str) -> None:
    """As the default style inside a GeoPackage, and as a .qml file beside anything else."""
    if path.suffix.lower() == ".gpkg":
        _store_in_geopackage(path, table, style)
    elif not table:
        path.with_suffix(".qml").write_text(style, encoding="utf-8")


def _store_in_geopackage(path: Path, table: str, style: str) -> None:
    """Through GDAL: QGIS's own call may open a dialog, and holds the file open afterwards."""
    package = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
    if package is None:
        raise OSError(gdal.GetLastErrorMsg())
    layer = package.GetLayerByName(table) if table else package.GetLayer(0)
    styles = package.GetLayerByName(STYLE_TABLE)
    if styles is None:
        styles = package.CreateLayer(STYLE_TABLE, geom_type=ogr.wkbNone, options=["FID=id"])
        if layer is None or styles is None:
            raise OSError(gdal.GetLastErrorMsg())
        for name, kind in _STYLE_COLUMNS.items():
            field = ogr.FieldDefn(name, kind)
            if name == "useAsDefault":
                field.SetSubType(ogr.OFSTBoolean)
            styles.CreateField(field)
    for old in [row for row in styles if row["f_table_name"] == layer.GetName()]:
        if old["styleName"] == "vodohin":
            styles.DeleteFeature(old.GetFID())
        else:
            old["useAsDefault"] = 0
            styles.SetFeature(old)
    row = ogr.Feature(styles.GetLayerDefn())
    for name, value in {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": layer.GetName(),
        "f_geometry_column": layer.GetGeometryColumn(),
        "styleName": "vodohin",
        "styleQML": style,
        "useAsDefault": 1,
    }.items():
        row.SetField(name, value)
    if styles.CreateFeature(row) != ogr.OGRERR_NONE:
        raise OSError(gdal.GetLastErrorMsg())
