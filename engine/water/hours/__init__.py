"""What changes through the day: draws, supplies and running pumps."""
