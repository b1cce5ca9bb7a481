"""A sized network as the solver takes it, and the solution written back to its columns."""
