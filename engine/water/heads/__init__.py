"""The dictating node, the free heads, their isolines and their profile."""
