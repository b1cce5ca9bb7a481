"""The cases that a design must hold in: fires, burst pipes and the night."""
