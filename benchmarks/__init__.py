"""Timings beside other programs, as ratios from one run. See docs/benchmarks.md."""
