"""The cases that a design must hold in: fires, burst pipes, the night and the whole day."""
