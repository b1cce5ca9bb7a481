"""Energy, and variants side by side."""
