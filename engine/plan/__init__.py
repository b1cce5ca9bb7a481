"""The plan: topology, terrain and quarters."""
