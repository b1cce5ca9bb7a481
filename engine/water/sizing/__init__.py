"""Pipe sizes for the flows of the peak hour, and what pipes and energy cost."""
