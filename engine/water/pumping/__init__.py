"""Pumping stations, towers and reservoirs."""
