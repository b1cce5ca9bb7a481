"""Copies of a picture, laid on the map."""

from pathlib import Path

from osgeo import gdal


def laid_copy(
    source: str, target: Path, corners: tuple[float, float, float, float], wkt: str
) -> bool:
    """As a GeoTIFF between these left, top, right and bottom. Tells whether it could be made."""
    options = {"outputBounds": corners, "outputSRS": wkt or None}
    try:
        return bool(
            gdal.Translate(str(target), source, creationOptions=["COMPRESS=DEFLATE"], **options)
        )
    except RuntimeError:
        return False
