"""What both networks serve: people, large consumers, their demand and their fires."""
