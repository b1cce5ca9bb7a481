"""Layers, rasters and tables as users give them, stored records, and other programs' files."""
