"""Users' cells, layers and tables as the engine's, and the records that a result stores."""
