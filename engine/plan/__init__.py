"""The plan: measuring, topology, terrain and loops."""
