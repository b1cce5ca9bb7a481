"""Every table and figure that comes from a norm or a textbook, each with its source.

`ukraine.csv` holds the values, `figures` and `tables` declare them, and `in_force.norm()` gives the
norm that a run follows.
"""
