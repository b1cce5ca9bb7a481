"""The drawings that a contractor gets: plans, profiles, details and tables."""
