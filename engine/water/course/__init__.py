"""Help with course work."""
