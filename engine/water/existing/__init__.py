"""Work on a network that is in the ground: its repair, and those who ask to join it."""
