"""Pressure zones, with their reducing valves and boosters."""
