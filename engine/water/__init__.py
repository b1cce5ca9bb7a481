"""The steps of a water supply design."""
