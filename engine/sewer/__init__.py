"""Gravity sewers: flows, part-full pipes, levels and clearances."""
