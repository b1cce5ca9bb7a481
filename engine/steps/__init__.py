"""The algorithms as QGIS and the Python package both offer them: inputs, settings and outputs."""
