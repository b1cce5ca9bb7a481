"""Pumps, towers and the day that they work through."""
