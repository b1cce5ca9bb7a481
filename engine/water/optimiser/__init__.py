"""The search for the cheapest sizes that work."""
