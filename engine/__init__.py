"""All the engineering, free of QGIS and Qt. Geometry here is always in true metres."""
