"""Friction laws and the network solver, in metres and m³/s."""
