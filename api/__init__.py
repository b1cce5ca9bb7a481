"""The algorithms without QGIS: on GeoDataFrames and rasterio datasets, and as a command."""
