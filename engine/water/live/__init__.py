"""A network that is kept open, to answer each edit at once."""
