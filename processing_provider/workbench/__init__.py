"""The engine as the dock uses it: on copies of layers, in the background, with no files between."""
