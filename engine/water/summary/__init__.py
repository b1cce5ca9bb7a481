"""Each step's results in a few lines of text."""
